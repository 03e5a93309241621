"""The smooth fit follows covariates, dependence and breaks in the data."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from scipy.special import expit, logit

from isogui import engine
from isogui.engine._covariates import Covariates
from isogui.engine._families import POISSON
from isogui.engine._fit import analysis_of

X = np.arange(1, 201) / 200


def codes(fit):
    return {note.code for note in fit.notes}


def width(fit):
    return np.median(fit.upper - fit.lower)


def noise(seed=0, rows=200):
    return np.random.default_rng(seed).normal(size=rows)


def test_the_band_is_the_middle_of_monotone_draws():
    fit = engine.regression(X, noise() - 3 * X, increasing=False, smooth=True)
    draws = analysis_of(fit).curve.draws(fit.points)
    assert (np.diff(draws, axis=1) <= 0).all()
    limits = np.quantile(draws, [0.025, 0.975], axis=0)
    np.testing.assert_allclose(limits, [fit.lower, fit.upper], atol=0.05 * width(fit))


@pytest.mark.parametrize("model", ["regression", "binomial", "poisson", "gamma"])
@pytest.mark.parametrize("predictors", [1, 2])
def test_a_confounded_covariate_adds_on_the_link_scale(model, predictors):
    rng = np.random.default_rng(0)
    x = rng.random((200, predictors))
    batch = 1.0 * (rng.random(200) < x[:, 0])
    inverse = {"regression": lambda each: each, "binomial": expit}.get(model, np.exp)
    mean, sizes = inverse(x[:, 0] ** 2 + 0.7 * batch), np.full(200, 100)
    arguments = {
        "regression": lambda: [rng.normal(mean, 0.1)],
        "binomial": lambda: [rng.binomial(sizes, mean), sizes],
        "poisson": lambda: [rng.poisson(sizes * mean), sizes],
        "gamma": lambda: [rng.gamma(100, mean / 100)],
    }[model]()
    names = np.where(batch, "b", "a")
    fit = getattr(engine, model)(
        x, *arguments, adjust=pd.DataFrame({"batch": names}), smooth=True, at=x
    )
    # Ignoring the batch would steepen the curve by 0.7, whichever batch is the reference.
    link = {"regression": lambda each: each, "binomial": logit}.get(model, np.log)
    assert np.std(link(fit.estimate) - x[:, 0] ** 2) < 0.05


def test_a_far_reference_widens_the_band():
    ages = pd.DataFrame({"age": 50 + noise(1)})
    near, far = (
        engine.regression(
            X, X + noise(), adjust=Covariates(ages, {"age": age}).take(slice(None)), smooth=True
        )
        for age in (50, 45)
    )
    assert width(far) > 2 * width(near)


def test_copying_rows_within_clusters_adds_no_information():
    doses = np.repeat(np.arange(6), 5)
    y = doses + noise(rows=30)
    copies = np.repeat(y, 8)
    cluster = np.repeat(np.arange(30), 8)
    clustered = engine.regression(np.repeat(doses, 8), copies, cluster=cluster, smooth=True)
    assert width(clustered) == pytest.approx(width(engine.regression(doses, y, smooth=True)), 0.15)


@pytest.mark.parametrize("rows", [200, 20_000])
def test_a_series_is_allowed_for_unless_ruled_out(rows):
    x = np.arange(rows) / rows
    y = 3 * x + lfilter([1], [1, -0.7], noise(rows=rows))
    found, forced, ignored = (
        width(engine.regression(x, y, serial=serial, smooth=True)) for serial in (None, True, False)
    )
    assert found == pytest.approx(forced, rel=0.15)
    assert found > 1.3 * ignored


def test_the_band_follows_the_spread_unless_told_it_is_even():
    y = 20 * X + (0.2 + 2 * X) * noise()
    fit = engine.regression(X, y, smooth=True)
    np.testing.assert_allclose(fit.sigma[20::40], 0.2 + 2 * X[20::40], rtol=0.3)
    assert np.ptp(engine.regression(X, y, noise="difference", smooth=True).sigma) == 0


def test_overdispersion_is_measured():
    counts = 5 * np.random.default_rng(0).poisson(np.exp(1 + X))
    fit = engine.poisson(X, counts, smooth=True)
    assert np.median(fit.sigma / POISSON.spread(fit.estimate)) ** 2 == pytest.approx(5, rel=0.25)


def test_a_jump_is_noted_where_it_is():
    fit = engine.regression(X, noise() - 3 * (X > 0.3), increasing=False, smooth=True)
    (note,) = [note for note in fit.notes if note.code == "rounded-jump"]
    assert X[note.rows[0]] == pytest.approx(0.3, abs=0.02)


def test_a_jump_in_a_surface_is_noted():
    x = np.random.default_rng(1).random((200, 2))
    assert "rounded-jump" in codes(engine.regression(x, 4 * (x[:, 1] > 0.5) + noise(), smooth=True))


def test_a_corner_is_noted():
    fit = engine.regression(X, 400 * np.maximum(X - 0.55, 0) + noise(), smooth=True)
    assert "rounded-bend" in codes(fit)


@pytest.mark.parametrize("seed", range(4))
def test_a_smooth_truth_with_plain_noise_has_no_note(seed):
    assert not engine.regression(X, np.exp(2 * X) + noise(seed), smooth=True).notes


def test_a_peak_is_noted_and_not_taken_for_correlation():
    fit = engine.regression(X, 5 * np.sin(3 * X) + noise(), smooth=True)
    assert codes(fit) == {"peak"}


def test_a_wild_value_is_named():
    y = 3 * X + noise()
    y[70] = 99
    notes = engine.regression(X, y, smooth=True).notes
    assert [note.rows for note in notes if note.code == "outlier"] == [(70,)]
    assert not any("without it" in note.text for note in notes)


def test_data_without_noise_are_met_exactly():
    fit = engine.regression(X, 2 * X, smooth=True)
    np.testing.assert_allclose([fit.lower, fit.upper], [2 * X] * 2, atol=1e-5)
    assert codes(fit) == {"no-noise"}


def test_the_allowances_are_told():
    fit = engine.regression(X, 9 * X + (0.1 + X) * noise(), cluster=np.arange(200) % 4, smooth=True)
    assert codes(fit) == {"allowed-for", "few-clusters"}
    assert "scatter" in fit.notes[0].text
