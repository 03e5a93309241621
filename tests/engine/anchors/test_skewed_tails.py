"""Each tail apart, on simulated data, so that a skew correction with the wrong sign fails.

A sample that misses the long tail has a low mean and looks quiet too. So where the spread is
estimated, the limit on the side of the long tail must move out, and a change away from that tail
is the one that chance produces more easily.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from isogui import engine
from isogui.engine import facade
from isogui.engine._analysis import Analysis
from isogui.engine._fit import analysis_of, fit_of

each_tail = pytest.mark.parametrize("tail", [1, -1], ids=["long upper", "long lower"])
each_direction = pytest.mark.parametrize("direction", [1, -1], ids=["rising", "falling"])


def skewed(count, tail):
    return tail * (np.random.default_rng(1).exponential(size=count) - 1)


def without_skew(fit):
    """The same fit and noise model, but for the skewness."""
    own = analysis_of(fit)
    noise = replace(own.noise(), shape=replace(own.noise().shape, skewness=0.0))
    plain = Analysis(own.problem)
    plain.sample, plain.noise = own.sample, lambda progress=None: noise
    return fit_of(plain, fit.points)


def long_and_short(estimate, lower, upper, tail):
    return np.array([upper - estimate, estimate - lower])[::tail]


def mean_margins(fit, tail):
    margins = long_and_short(fit.estimate, fit.lower, fit.upper, tail)
    return margins[:, np.isfinite(margins).all(axis=0)].mean(axis=1)


@each_tail
@each_direction
# The engine mirrors its draws by the responses' third moment, which here is the curve's.
@pytest.mark.parametrize("bend", [1, -1], ids=["convex", "concave"])
@pytest.mark.parametrize("interval", ["recommended", "simultaneous"])
@pytest.mark.parametrize("curve", ["steps", "smooth"])
def test_a_band_moves_out_on_the_side_of_the_long_tail(curve, interval, bend, direction, tail):
    x = np.repeat(np.arange(10.0), 15)
    y = bend * 12 * np.exp(bend * direction * (x - 4.5) / 3 - 1.5) + skewed(len(x), tail)
    fit = engine.regression(x, y, increasing=direction > 0, curve=curve, interval=interval)
    assert analysis_of(fit).sample.handedness == bend
    long, short = mean_margins(fit, tail) / mean_margins(without_skew(fit), tail)
    assert long > 1.02
    if (curve, interval) == ("steps", "simultaneous"):
        assert short == pytest.approx(1)
    else:
        assert short < 0.995


def few_against_many(direction, tail, **options):
    """The contrast of 12 rows with 188 has nearly the skew of their mean."""
    x, errors = np.repeat([0, 1], [188, 12]), skewed(200, tail)
    errors -= pd.Series(errors).groupby(x).transform("mean").to_numpy()
    return engine.regression(x, errors + direction * x, increasing=direction > 0, **options)


@each_tail
@each_direction
@pytest.mark.parametrize("cluster", [None, np.arange(200) // 2], ids=["rows", "clusters"])
@pytest.mark.parametrize(
    "p_value",
    [facade.trend_p_value, lambda fit: facade.no_effect_dose(fit).p_values[0]],
    ids=["trend", "no effect"],
)
def test_a_change_away_from_the_long_tail_is_weaker_evidence(p_value, cluster, direction, tail):
    fit = few_against_many(direction, tail, cluster=cluster)
    ratio = p_value(fit) / p_value(without_skew(fit))
    assert ratio == pytest.approx(1) if direction == tail else ratio > 1.5


@each_tail
@each_direction
def test_an_effects_limit_moves_out_on_the_side_of_the_long_tail(direction, tail):
    x, rare = np.repeat(np.arange(5.0), 40), np.arange(200) % 20 == 0
    y = direction * x + 0.5 * rare + skewed(200, tail)
    fit = engine.regression(x, y, increasing=direction > 0, adjust=pd.DataFrame({"rare": rare}))
    with_skew, without = (
        long_and_short(*each.effects.iloc[0, :3], tail) for each in (fit, without_skew(fit))
    )
    long, short = with_skew / without
    assert long > 1.15
    assert short == pytest.approx(1)


@each_tail
@each_direction
def test_a_small_groups_average_difference_reaches_towards_the_long_tail(direction, tail):
    xs = np.repeat([0.0, 1.0], 150), np.repeat([0.0, 1.0], 15)
    fits = [
        engine.regression(x, direction * x + skewed(len(x), tail), increasing=direction > 0)
        for x in xs
    ]
    found = facade.compare_groups(fits).averages[1]
    long, short = long_and_short(found.estimate, found.lower, found.upper, tail)
    assert long > 1.1 * short


# Where the family fixes the spread, a sum keeps its long tail on the side of its skew.


def as_tail(events, trials, tail):
    """Rare successes have a long upper tail, and rare failures a long lower one."""
    return np.array(events) if tail > 0 else np.subtract(trials, events)


@each_tail
def test_rare_outcomes_in_a_small_group_get_nearly_fishers_mid_p_value(tail):
    events, trials = [40, 6], [2000, 100]
    fit = engine.binomial([0, 1], as_tail(events, trials, tail), trials, increasing=tail > 0)
    exact = stats.hypergeom(2100, 46, 100)
    # Without the correction it would be 0.004, a third of this.
    assert facade.trend_p_value(fit) == pytest.approx(exact.sf(6) + exact.pmf(6) / 2, rel=0.15)


def test_rare_counts_in_a_small_group_get_nearly_the_exact_mid_p_value():
    fit, exact = engine.poisson([0, 1], [40, 6], [20, 1]), stats.binom(46, 1 / 21)
    assert facade.trend_p_value(fit) == pytest.approx(exact.sf(6) + exact.pmf(6) / 2, rel=0.15)


@each_direction
def test_amounts_of_known_shape_get_nearly_the_f_tests_p_value_or_more(direction):
    x = np.repeat([0, 1], [200, 4])
    ratio = stats.f.ppf(0.5 + 0.48 * direction, 8, 400)
    fit = engine.gamma(x, ratio**x, shape=1, increasing=direction > 0)
    # The short tail is not corrected, which errs on the safe side.
    assert 0.017 < facade.trend_p_value(fit) < (0.025 if direction > 0 else 0.08)


@each_tail
@each_direction
def test_an_odds_ratio_from_few_outcomes_is_least_sure_towards_none(direction, tail):
    trials, rare = [2000, 60] * 2, pd.DataFrame({"rare": [False, True] * 2})
    events = as_tail([40, 2, 80, 4], trials, tail)
    x = np.repeat([0, direction * tail], 2)
    fit = engine.binomial(x, events, trials, increasing=direction > 0, adjust=rare)
    towards_more, towards_none = long_and_short(
        *np.log(fit.effects.iloc[0, :3].astype(float)), tail
    )
    assert towards_none > 1.05 * towards_more
