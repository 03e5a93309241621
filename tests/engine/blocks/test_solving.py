import numpy as np
import pytest
from numba.core.dispatcher import Dispatcher
from scipy.optimize import isotonic_regression

from isogui.engine import _blocks
from isogui.engine._blocks import compile_kernels, make_grid, solve, solve_work
from isogui.engine._fit import InputError


def fit(x, y, **options):
    grid = make_grid(np.reshape(x, (len(y), -1)).astype(float), exact=True)
    return solve(grid, grid.pool(y), grid.pool(np.ones(len(y))), grid.own_queries(), **options)


def test_one_axis_is_scipys_isotonic_regression():
    y = np.linspace(0, 2, 5000) + np.random.default_rng(0).normal(size=5000)
    blocks = fit(np.arange(5000), y)
    np.testing.assert_allclose(blocks.max_min, isotonic_regression(y).x, atol=1e-12)
    assert blocks.min_max is blocks.max_min


def test_equal_neighbours_make_one_piece_despite_rounding():
    blocks = fit(np.arange(4), np.array([0.3, 0.1 + 0.2, 0.30000000000000004, 1.0]))
    assert blocks.size.tolist() == [3, 3, 3, 1]


def test_one_huge_value_merges_no_small_pieces():
    assert fit(np.arange(4), np.array([1e-9, 2e-9, 3e-9, 1e13])).size.tolist() == [1] * 4


def test_scale_tells_rounding_noise_from_signal():
    x, noise = np.indices((2, 2)).reshape(2, -1).T, np.arange(4) * 1e-17
    assert fit(x, noise).size.tolist() == [1] * 4
    assert fit(x, noise, scale=1.0).size.tolist() == [4] * 4


def test_least_size_on_a_long_line_equals_the_definition():
    y = np.linspace(0, 3, 300) + np.random.default_rng(1).normal(size=300)
    sums, lengths = np.append(0, y.cumsum()), np.arange(1, 301) - np.arange(300)[:, None]
    means = np.where(lengths >= 25, (sums[1:] - sums[:-1, None]) / np.maximum(lengths, 1), np.nan)
    least = np.fmin.accumulate(means[:, ::-1], axis=1)[:, ::-1]
    expected = np.fmax.accumulate(least, axis=0).diagonal()
    np.testing.assert_allclose(fit(np.arange(300), y, least_size=25).max_min, expected, atol=1e-12)


@pytest.mark.parametrize("axes", [1, 2])
def test_no_queries_and_none_covered(axes):
    grid, ones = make_grid(np.arange(3.0 * axes).reshape(3, axes)), np.ones(3)
    assert solve(grid, ones, ones, grid.locate(np.empty((0, axes)))).lower.shape == (0, axes)
    outside = solve(grid, np.ones((2, 3)), ones, grid.locate(np.full((1, axes), 99.0)))
    assert np.isnan(outside.max_min).all()
    assert outside.upper.tolist() == [[[-1] * axes]] * 2


@pytest.mark.parametrize("axes", [1, 2])
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_totals_must_be_finite(axes, bad):
    with pytest.raises(ValueError, match="finite"):
        fit(np.arange(3 * axes), np.array([bad, 1.0, 2.0]))


def test_an_exact_fit_that_is_out_of_reach_is_refused():
    with pytest.raises(InputError, match="exact"):
        fit(np.random.default_rng(2).random((600, 6)), np.zeros(600))


def test_progress_rises_to_one_and_may_cancel():
    x = np.random.default_rng(3).random((400, 2))
    seen = []
    fit(x, x.sum(axis=1), progress=seen.append)
    assert len(seen) > 2
    assert seen == sorted(seen)
    assert seen[-1] == 1
    with pytest.raises(ZeroDivisionError):
        fit(x, x.sum(axis=1), progress=lambda done: done / 0)


def test_thinning_lessens_the_work():
    x = np.random.default_rng(4).random((1000, 2))
    assert solve_work(make_grid(x, most_levels=16), 256) < solve_work(make_grid(x), 256) / 100


def test_compile_kernels_leaves_each_kernel_compiled_in_its_only_form():
    compile_kernels()
    x = np.asfortranarray(np.random.default_rng(5).random((90, 3)))
    for axes in (1, 2, 3):
        y = x[:, 0].copy()
        y.flags.writeable = False
        fit(x[:, :axes], y, least_size=3)
    modules = [module for module in vars(_blocks).values() if isinstance(module, type(_blocks))]
    kernels = {k for module in modules for k in vars(module).values() if isinstance(k, Dispatcher)}
    assert len(kernels) > 10
    assert [k.__name__ for k in kernels if len(k.signatures) != 1] == []
