import numpy as np
import pytest

from isogui import engine
from isogui.engine.facade import centred_curve, crossing_level, neighbour_range

DOSES = [0, 1, 2, 4, 8, 16]


def shares(events, trials=40, **options):
    return engine.binomial(DOSES, events, [trials] * 6, **options)


def test_pooled_and_tied_doses_stand_at_their_weighted_mean():
    fit = engine.binomial(DOSES, [0, 0, 3, 1, 3, 6], [5, 5, 5, 15, 5, 10], scale="plain")
    x, y = centred_curve(fit)
    assert x == pytest.approx([0, 1, 3.5, 40 / 3, 16])
    assert y == pytest.approx([0, 0, 0.2, 0.6, 0.6])
    assert fit.crossing(0.1).estimate == pytest.approx(2.25)
    assert fit.crossing(0.4).estimate == pytest.approx((3.5 + 40 / 3) / 2)


@pytest.mark.parametrize("smooth", [False, True])
@pytest.mark.parametrize("rising", [True, False])
def test_the_interval_is_where_the_band_holds_the_level(smooth, rising):
    rng = np.random.default_rng(3)
    x = rng.random(150)
    y = rng.normal(6 * (x if rising else 1 - x))
    fit = engine.regression(x, y, increasing=rising, smooth=smooth)
    found, places = fit.crossing(3), fit.points[:, 0]
    inside = (found.lower < places) & (places < found.upper)
    assert ((fit.lower <= 3) & (fit.upper >= 3))[inside].all()
    assert ((fit.lower > 3) | (fit.upper < 3))[places <= found.lower].all()
    assert found.lower < found.estimate < found.upper < 0.8


def test_a_smooth_curve_has_the_level_at_its_crossing():
    events = [1, 4, 10, 22, 33, 39]
    found = shares(events, smooth=True).crossing(0.5)
    there = shares(events, smooth=True, at=list(found))
    assert [there.estimate[0], there.upper[1], there.lower[2]] == pytest.approx([0.5] * 3, 1e-4)


def test_a_level_that_is_not_reached_has_no_estimate_and_an_open_limit():
    fit = shares([10, 11, 13, 15, 18, 20], 100)
    assert fit.crossing(0.9) == pytest.approx((np.nan, 16, np.inf), nan_ok=True)
    assert fit.crossing(0.01) == pytest.approx((np.nan, -np.inf, 0), nan_ok=True)
    assert fit.crossing(0.19).upper == np.inf


@pytest.mark.parametrize(
    ("relative", "value", "level"),
    [("range", 0.5, 0.5), ("extra-risk", 0.5, 0.6), ("control", 2, 0.4)],
)
def test_relative_levels(relative, value, level):
    fit = shares([8, 10, 14, 22, 28, 32])
    assert crossing_level(fit, value, relative) == pytest.approx(level)
    assert fit.crossing(value, relative=relative)[0] == pytest.approx(fit.crossing(level)[0])


def test_extra_risk_of_a_falling_share_mirrors():
    events = np.array([8, 10, 14, 22, 28, 32])
    falling = shares(40 - events, increasing=False).crossing(0.3, relative="extra-risk")
    assert falling == pytest.approx(shares(events).crossing(0.3, relative="extra-risk"))


def test_an_uncertain_control_widens_a_relative_crossing():
    x = np.repeat(np.arange(21.0), [1] + [30] * 20)
    fit = engine.regression(x, np.where(x, 20 + x, 10), sigma=2)
    relative, absolute = fit.crossing(3, relative="control"), fit.crossing(30)
    assert relative.estimate == absolute.estimate == pytest.approx(10)
    assert relative.lower < absolute.lower < absolute.upper < relative.upper


def test_a_flat_curve_has_no_effect_dose():
    assert np.isnan(shares([10] * 6).crossing(0.5, relative="range").estimate)
    assert np.isnan(shares([40] * 6).crossing(0.1, relative="extra-risk").estimate)


def test_the_one_sided_limit_is_that_of_an_interval_with_twice_the_error():
    events = [1, 4, 10, 22, 33, 39]
    found = shares(events, smooth=True).crossing(0.1, relative="extra-risk", one_sided=True)
    two_sided = shares(events, smooth=True, level=0.9).crossing(0.1, relative="extra-risk")
    assert found == pytest.approx((*two_sided[:2], np.inf))


def test_beside_a_jump_the_estimate_stays_in_the_band():
    x = np.arange(100.0)
    found = engine.regression(x, 10.0 * (x >= 90), sigma=0.5).crossing(5)
    assert found == pytest.approx((89.5, 89, 90), abs=0.02)


def test_the_neighbours_bound_a_point_between_rows():
    x = [(0, 0), (1, 0), (0, 1), (1, 1)]
    fit = engine.regression(x, [2, 5, 1, 3.0], increasing=[True, False], sigma=1, at=[(0, 0)])
    low, high = neighbour_range(fit, np.array([(0.5, 0.5), (0.5, 0), (2, 0)]))
    assert [*low, *high] == pytest.approx([1, 2, 5, 5, 5, np.nan], nan_ok=True)
