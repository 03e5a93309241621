import numpy as np
import pytest
from scipy import special, stats

from isogui import engine
from isogui.engine.facade import read_unknowns

X = np.repeat([1.0, 2, 3, 4], 1000)
LEVELS = np.array([1.0, 2, 3, 4])


@pytest.mark.parametrize("smooth", [False, True])
def test_the_range_follows_a_skew(smooth):
    y = 5 * X + np.random.default_rng(0).exponential(size=len(X))
    lower, upper = engine.regression(X, y, smooth=smooth).prediction()
    assert lower == pytest.approx(5 * LEVELS + stats.expon.ppf(0.025), abs=0.2)
    assert upper == pytest.approx(5 * LEVELS + stats.expon.ppf(0.975), abs=0.4)


def test_counts_and_amounts_get_their_own_quantiles():
    rng, tails = np.random.default_rng(0), [[0.025], [0.975]]
    counts = engine.poisson(X, rng.poisson(4 * X)).prediction()
    assert np.array(counts) == pytest.approx(stats.poisson.ppf(tails, 4 * LEVELS), abs=1)
    amounts = engine.gamma(X, rng.gamma(4, X)).prediction()
    assert np.array(amounts) == pytest.approx(stats.gamma.ppf(tails, 4, scale=LEVELS), rel=0.12)


def test_a_rare_event_is_not_expected_in_one_unit_of_exposure():
    counts = np.random.default_rng(0).negative_binomial(20, 20 / (20 + 100 * X[::100]))
    assert engine.poisson(X[::100], counts, np.full(40, 1e5)).prediction()[1].max() == 0
    assert engine.poisson(X[::100], np.zeros(40)).prediction()[1].max() <= 2


def test_there_is_no_range_outside_the_data():
    fit = engine.poisson([1, 2, 3], [1, 4, 9], at=[0, 2])
    assert np.isnan(fit.prediction()).tolist() == [[True, False]] * 2


@pytest.mark.parametrize("sign", [1, -1])
def test_an_unknown_carries_its_readings_noise(sign):
    fit = engine.regression(
        LEVELS, sign * 10 * LEVELS, weights=[1e6] * 4, sigma=1, increasing=sign > 0
    )
    one, four, beyond = read_unknowns(
        fit, [[sign * v for v in each] for each in ([25], [24, 26, 25, 25], [99])]
    )
    assert one == pytest.approx((2.5, 2.304, 2.696), abs=1e-3)
    assert four == pytest.approx((2.5, 2.402, 2.598), abs=1e-3)
    assert beyond == pytest.approx((np.nan, 4, np.inf), nan_ok=True)


def test_steps_allow_for_a_bend_between_precise_standards():
    doses = 2.0 ** np.arange(7)
    fit = engine.regression(doses, doses / (doses + 5), sigma=1e-5)
    truth = np.array([1.5, 3, 6, 11, 23, 45])
    _, lower, upper = np.transpose(read_unknowns(fit, truth / (truth + 5)))
    assert ((lower <= truth) & (truth <= upper) & (upper < 1.25 * lower)).all()


def test_replicates_from_one_run_share_its_error():
    rng, run = np.random.default_rng(0), np.arange(400) % 20
    x = X[::10]
    fit = engine.regression(x, rng.normal(10 * x + rng.normal(size=20)[run], 0.1), cluster=run)
    one, many = read_unknowns(fit, [[25], [25] * 9])
    assert many.upper - many.lower > 0.8 * (one.upper - one.lower)


def test_an_unknown_of_several_counts_has_the_poisson_range_of_their_mean():
    # With so many standards the curve is known, and four readings of mean m sum to Poisson(4m).
    dose = np.repeat(np.arange(1.0, 41), 400)
    fit = engine.poisson(dose, np.rint(5 * dose))
    (found,) = read_unknowns(fit, [[100] * 4])
    exact = special.gammaincinv([400, 401], [0.025, 0.975]) / 20
    assert [found.lower, found.upper] == pytest.approx(exact, rel=0.01)
