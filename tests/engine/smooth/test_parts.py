"""The smooth fit's fast algebra, against slow and obvious versions."""

import numpy as np
import pytest
from scipy import linalg, optimize, signal

from isogui import engine
from isogui.engine._estimators.smooth import design
from isogui.engine._estimators.smooth.averaging import ModelAverage, NormalEquations, Priors
from isogui.engine._estimators.smooth.axes import SmoothAxis
from isogui.engine._estimators.smooth.fitting import UnconstrainedFit
from isogui.engine._estimators.smooth.kernels.monotone import make_monotone
from isogui.engine._fit import analysis_of


def test_on_a_line_the_kernel_is_isotonic_regression():
    rng = np.random.default_rng(0)
    draws, weights = rng.normal(size=(20, 30)) + np.arange(30) / 9, rng.uniform(0.01, 1, 30)
    expected = [optimize.isotonic_regression(each, weights=weights).x for each in draws]
    make_monotone(draws, weights, np.array([30]))
    np.testing.assert_allclose(draws, expected)


@pytest.mark.parametrize("shape", [(5, 4), (2, 3, 4), (2, 2, 3, 2, 2, 2)])
def test_on_a_lattice_the_kernel_is_its_twin(shape):
    rng = np.random.default_rng(0)
    values, weights = rng.normal(size=shape), rng.uniform(0.01, 1, shape)
    found = values.reshape(1, -1).copy()
    make_monotone(found, weights.ravel(), np.array(shape))

    for axis in [*range(len(shape))] * 3:
        lines, masses = np.moveaxis(values, axis, -1), np.moveaxis(weights, axis, -1)
        for line in np.ndindex(lines.shape[:-1]):
            lines[line] = optimize.isotonic_regression(lines[line], weights=masses[line]).x
    for node, value in np.ndenumerate(found.reshape(shape)):
        below = values[tuple(slice(at + 1) for at in node)]
        above = values[tuple(slice(at, None) for at in node)]
        assert value == pytest.approx((below.max() + above.min()) / 2)


def test_the_model_average_is_the_mixture_of_its_normal_posteriors():
    rng = np.random.default_rng(0)
    x, features = rng.normal(size=(12, 5)), rng.normal(size=(2, 5, 5))
    y = x @ rng.normal(size=5) + rng.normal(size=12)
    priors = Priors(features, np.array([0.1, 0.2]), np.log([0.3, 0.7]))
    average = ModelAverage(NormalEquations(x.T @ x, x.T @ y, y @ y, 12, known=1), priors)

    weights, means, seconds = [], [], []
    for own, chance in zip(features.copy(), (0.3, 0.7), strict=True):
        own[:, 2:] -= own[:, :2] @ np.linalg.lstsq(x @ own[:, :2], x @ own[:, 2:])[0]
        values = np.linalg.svd(x @ own[:, 2:], compute_uv=False)[::-1] ** 2
        strengths = np.exp(np.arange(-4, 20, 0.6)) / values[-1]
        density = np.array([(each * values / (1 + each * values) ** 2).sum() for each in strengths])
        for strength, share in zip(strengths, density / density.sum(), strict=True):
            prior = own * [10, 5, strength, strength, strength] @ own.T
            marginal = x @ prior @ x.T + np.eye(12)
            log_density = -(y @ np.linalg.solve(marginal, y) + np.linalg.slogdet(marginal)[1]) / 2
            weights.append(chance * share * np.exp(log_density))
            covariance = np.linalg.inv(x.T @ x + np.linalg.inv(prior))
            means.append(covariance @ x.T @ y)
            seconds.append(covariance + np.outer(means[-1], means[-1]))
    mean = np.average(means, axis=0, weights=weights)
    covariance = np.average(seconds, axis=0, weights=weights) - np.outer(mean, mean)
    np.testing.assert_allclose(average.mean, mean, atol=1e-3)
    np.testing.assert_allclose(average.covariance, covariance, atol=1e-3)
    draws = average.draw(rng, 4000)
    np.testing.assert_allclose(draws.mean(axis=0), mean, atol=0.01)
    np.testing.assert_allclose(np.cov(draws.T), covariance, atol=0.01)


@pytest.mark.parametrize("kept", [10**9, 0], ids=["kept", "streamed"])
@pytest.mark.parametrize("dependence", ["clusters", "series"])
def test_the_evidence_is_that_of_generalised_least_squares(dependence, kept, monkeypatch):
    monkeypatch.setattr(design, "_CHUNK", 7)
    monkeypatch.setattr(design, "_MOST_KEPT", kept)
    rng, x = np.random.default_rng(0), np.arange(40.0)
    cluster, errors = rng.integers(6, size=40), rng.normal(size=40)
    if dependence == "clusters":
        fit = engine.regression(x, x / 9 + errors + rng.normal(size=6)[cluster], cluster=cluster)
    else:
        fit = engine.regression(x, x / 9 + signal.lfilter([1], [1, -0.7], errors), serial=True)
    sample, noise = analysis_of(fit).sample, analysis_of(fit).noise()
    smooth = UnconstrainedFit(sample, noise, False, None)
    if dependence == "clusters":
        rho, alike = noise.clusters.correlation, smooth.rows.cluster[:, None] == smooth.rows.cluster
        correlation = np.eye(40) + rho / (1 - rho) * alike
    else:
        rho = noise.serial.correlation
        correlation = noise.serial.inflation * linalg.toeplitz(rho**x)
    assert rho > 0.2
    lines = smooth.basis(smooth.matrix.points)[smooth.matrix.cell_of_row]
    table = np.c_[lines, smooth.responses] * np.sqrt(smooth.working.weights)[:, None]
    products = table.T @ np.linalg.solve(correlation, table)
    found = smooth.evidence(smooth.matrix, smooth.responses)
    np.testing.assert_allclose(found.gram, products[:-1, :-1], atol=1e-9)
    np.testing.assert_allclose([*found.moment, found.squares], products[-1], atol=1e-9)


@pytest.mark.parametrize("doses", [np.arange(6.0), 2.0 ** np.arange(6), -(10.0 ** -np.arange(6))])
def test_the_first_scale_spaces_a_dilution_series_evenly(doses):
    axis = SmoothAxis.of(doses, 100)
    np.testing.assert_array_equal(axis.nodes[axis.anchors], doses)
    np.testing.assert_allclose(axis.scales[0, axis.anchors], np.linspace(0, 1, 6), atol=1e-9)
