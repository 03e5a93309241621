"""Ordinary tables on which an iteration, an optional check or a covariate could go wrong."""

import numpy as np
import pandas as pd
import pytest
from scipy import special

from isogui import engine
from isogui.engine import facade
from isogui.engine._errors import ConvergenceError
from isogui.engine._estimators.smooth import curve, fitting
from isogui.engine._families import POISSON
from isogui.engine._linear.irls import irls
from isogui.engine._noise import spread

X = np.arange(60.0)


def codes(fit):
    return [note.code for note in fit.notes]


def fail(error):
    def raising(*_):
        raise error

    return raising


@pytest.mark.parametrize("serial", [None, True])
def test_large_overdispersed_rates_are_fitted_near_the_data(serial):
    rng = np.random.default_rng(0)
    exposure, truth = rng.uniform(0.5, 30, 60), 1000 + 10 * X
    counts = rng.poisson(exposure * truth * rng.gamma(12, 1 / 12, 60))
    fit = engine.poisson(X, counts, exposure, smooth=True, serial=serial)
    assert fit.estimate == pytest.approx(truth, rel=0.2)


def test_an_iteration_that_never_settles_raises():
    with pytest.raises(ConvergenceError):
        irls(POISSON, X + 1, np.ones(60), np.log(X + 1), lambda each: each.predictor + 0.4, 1e-6)


def test_a_smooth_fit_that_does_not_converge_is_refused_in_words(monkeypatch):
    monkeypatch.setattr(fitting, "irls", fail(ConvergenceError()))
    with pytest.raises(engine.InputError, match=r"did not converge.*Use the steps") as refusal:
        engine.poisson(X, X, smooth=True)
    assert (refusal.value.argument, refusal.value.code) == ("smooth", "needs-steps")


def test_a_variance_function_that_does_not_converge_gives_way_to_a_constant(monkeypatch):
    y = np.random.default_rng(0).normal(X, 1 + X)
    assert np.ptp(engine.regression(X, y).sigma) > 0
    monkeypatch.setattr(spread, "irls", fail(ConvergenceError()))
    fit = engine.regression(X, y)
    assert np.ptp(fit.sigma) == 0
    assert "spread-not-fitted" in codes(fit)


def test_the_search_for_a_jump_cannot_sink_the_fit(monkeypatch):
    y = np.random.default_rng(0).normal(X)
    expected = engine.regression(X, y, smooth=True)
    monkeypatch.setattr(curve, "rounded_break", fail(np.linalg.LinAlgError()))
    np.testing.assert_array_equal(engine.regression(X, y, smooth=True).upper, expected.upper)


@pytest.mark.parametrize("smooth", [False, True])
def test_no_events_at_all_show_no_noise_to_allow_for(smooth):
    fit = engine.poisson(np.repeat(X[:30], 6), np.zeros(180), smooth=smooth)
    assert not fit.notes
    assert not fit.estimate.any()


@pytest.mark.parametrize("smooth", [False, True])
@pytest.mark.parametrize("empty", ["a", "c"])
def test_a_level_without_events_is_named_and_leaves_the_others_curve(empty, smooth):
    rng, dose = np.random.default_rng(0), np.arange(300) % 5
    site = pd.DataFrame({"site": rng.choice(list("abc"), 300)})
    others = (site["site"] != empty).to_numpy()
    y = rng.binomial(1, special.expit(dose - 2)) * others
    fit = engine.binomial(dose, y, adjust=site, smooth=smooth)
    alone = engine.binomial(dose[others], y[others], adjust=site[others], smooth=smooth)
    np.testing.assert_allclose([fit.lower, fit.upper], [alone.lower, alone.upper], atol=0.02)
    assert f"site = {empty} have no events" in fit.notes[-2].text
    assert fit.effects.loc[f"site: {empty}", "estimate"] == 0
    assert empty not in fit.effects["reference"].tolist()


def test_counts_and_their_rows_give_one_fit():
    rng = np.random.default_rng(0)
    x, age = np.c_[np.arange(16) % 4, rng.random(16)], rng.normal(size=16)
    yes = rng.binomial(20, special.expit(x[:, 0] - 1.5))
    row, outcome = np.repeat(np.arange(16), 20), (np.arange(20) < yes[:, None]).ravel()
    counted = engine.binomial(x, yes, [20] * 16, adjust=age)
    single = engine.binomial(x[row], outcome, adjust=age[row])
    assert single.estimate == pytest.approx(counted.estimate)
    assert single.trend_test(1).p_value == pytest.approx(counted.trend_test(1).p_value, rel=0.3)


def test_a_new_case_of_huge_counts_has_a_range():
    counts = np.random.default_rng(0).poisson(1e15 * (1 + X))
    lower, upper = engine.poisson(X, counts).prediction()
    assert (upper - lower) / np.sqrt(counts) == pytest.approx(2 * 1.96 * 2**0.5, rel=0.1)


def test_a_dilution_series_is_read_on_the_log_scale():
    copies = 10.0 ** np.arange(1, 6)
    options = {"increasing": False, "sigma": 0.1}
    cycles, at_300 = 38 - 3.32 * np.log10(copies), 38 - 3.32 * np.log10(300)
    fit = engine.regression(copies, cycles, **options)
    assert fit.crossing(at_300).estimate == pytest.approx(300)
    assert facade.read_unknowns(fit, [[at_300]])[0].estimate == pytest.approx(300)
    assert np.interp(300, *facade.centred_curve(fit)) == pytest.approx(at_300, abs=0.01)
    plain = engine.regression(copies, cycles, scale="plain", **options)
    assert plain.crossing(at_300).estimate == pytest.approx(100 + 900 * np.log10(3))


def test_standards_that_follow_beers_law_are_read_on_the_plain_scale():
    amounts = 2.0 ** np.arange(6)
    assert engine.regression(amounts, amounts / 10, sigma=0.01).crossing(
        1.2
    ).estimate == pytest.approx(12)


def test_a_crossing_lies_where_the_fit_passes_the_level():
    dose = np.repeat(np.arange(13.0), 3)
    fit = engine.regression(dose, np.where(dose, 20.0, 100.0), increasing=False, sigma=2)
    assert 0 < fit.crossing(0.5, relative="range").estimate < 1
    line = np.interp(fit.points[:, 0], *facade.centred_curve(fit))
    assert ((fit.lower <= line + 1e-9) & (line - 1e-9 <= fit.upper)).all()


def test_a_trend_is_sized_between_places_with_rows_beyond_them():
    x = np.arange(1, 1001) / 1000
    found = engine.regression(x, np.random.default_rng(0).normal(size=1000)).trend_test()
    assert (found.start[0], found.end[0]) == (0.1, 0.901)
    assert found.estimate < 0.3
    rare = np.repeat([0, 1, 2, 9.0], [800, 150, 48, 2])
    assert engine.binomial(rare, (rare == 9) | (np.arange(1000) % 20 == 0)).trend_test().end == 1
