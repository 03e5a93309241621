import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from isogui import engine
from isogui.engine._choices import ALL_INTERVALS, INTERVALS_WITHOUT_LIKELIHOOD
from isogui.engine._estimators.steps import calibration
from isogui.engine._simulation.coverage import simulate_coverage
from isogui.engine._simulation.results import KnownTruth
from tests.engine.definition import codes, lattice

GROWTH = KnownTruth(
    lambda x: np.exp(2 * x.mean(axis=1)),
    lambda x: np.exp(2 * x.mean(axis=1, keepdims=True)) * np.full_like(x, 2 / x.shape[1]),
)
FLAT = KnownTruth(lambda x: np.zeros(len(x)), np.zeros_like)


@pytest.fixture
def quick_calibration(monkeypatch):
    monkeypatch.setattr(calibration, "_MOST_REPLICATES", 200)


def noisy(*shape):
    x = lattice(*shape)
    return x, np.random.default_rng(0).normal(GROWTH.function(x))


def one_of_each_model():
    rng = np.random.default_rng(1)
    x = np.linspace(0.05, 1, 60)
    visits = {"subject": np.arange(240) % 40, "time": rng.random(240), "cumulative": False}
    return [
        (engine.regression, {"x": -x, "y": rng.normal(3 * x), "increasing": False}),
        (engine.binomial, {"x": x, "successes": rng.binomial(3, x), "trials": np.full(60, 3)}),
        (engine.poisson, {"x": x, "counts": rng.poisson(4 * x)}),
        (engine.gamma, {"x": x, "y": rng.gamma(2, x)}),
        (engine.density, {"sample": rng.exponential(size=100)}),
        (engine.current_status, {"time": x, "happened": rng.random(60) < x}),
        (engine.panel_count, {**visits, "count": rng.poisson(1, 240)}),
    ]


every_model = pytest.mark.parametrize(("model", "arguments"), one_of_each_model())


@pytest.mark.usefixtures("quick_calibration")
def test_recommended_keeps_its_level_on_a_small_table_where_published_does_not():
    x = np.repeat(lattice(4, 4, 3), 30, axis=0)
    kinds = simulate_coverage(
        engine.regression(x, x[:, 0]),
        intervals=["recommended", "published"],
        replicates=100,
        truth=GROWTH,
    ).kinds
    recommended, published = kinds.values()
    assert 0.935 <= recommended.mean <= 0.975
    assert published.mean < 0.91
    assert np.median(recommended.length) <= 1.3 * np.median(published.length)


@every_model
@pytest.mark.usefixtures("quick_calibration")
def test_every_model_keeps_its_level_on_its_own_smoothed_fit(model, arguments):
    intervals = ["recommended", "simultaneous"]
    kinds = simulate_coverage(model(**arguments), intervals=intervals, replicates=80).kinds
    assert 0.93 <= kinds["recommended"].mean <= 0.985
    assert kinds["simultaneous"].everywhere >= 0.95


@every_model
@pytest.mark.parametrize("interval", INTERVALS_WITHOUT_LIKELIHOOD)
def test_a_point_does_not_depend_on_the_others_asked_for(model, arguments, interval):
    whole = model(**arguments, interval=interval)
    some = model(**arguments, interval=interval, at=whole.points[[40, 3, 17]])
    assert_allclose([some.lower, some.upper], np.array([whole.lower, whole.upper])[:, [40, 3, 17]])


@pytest.mark.parametrize("interval", ALL_INTERVALS)
def test_limits_hold_the_estimate_and_widen_with_the_level(interval):
    x, y = noisy(40)
    fits = [engine.regression(x, y, interval=interval, level=at) for at in (0.5, 0.9, 0.999)]
    assert (np.diff([fit.upper - fit.lower for fit in fits], axis=0) > 0).all()
    assert ((fits[2].lower < fits[2].estimate) & (fits[2].estimate < fits[2].upper)).all()


@pytest.mark.parametrize("interval", ALL_INTERVALS)
def test_limits_follow_the_units(interval):
    x, y = noisy(40)
    fit = engine.regression(x, y, interval=interval)
    rescaled = engine.regression(1e3 * x + 7, 1e-4 * y + 5, interval=interval)
    assert_allclose((rescaled.upper - 5) * 1e4, fit.upper, atol=1e-5)


def test_the_seed_alone_decides_the_numbers(monkeypatch):
    x, y = noisy(12, 12)
    uppers = []
    for threads, seed in ((1, 0), (3, 0), (3, 1)):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        uppers.append(engine.regression(x, y, seed=seed).upper)
    assert_array_equal(uppers[0], uppers[1])
    assert 0 < abs(uppers[0] - uppers[2]).max() < 0.3


def test_max_min_has_its_own_estimate_and_block():
    x, y = noisy(7, 7)
    fit = engine.regression(x, y, sigma=1, interval="max-min")
    inside = ((x >= fit.block_lower[:, None]) & (x <= fit.block_upper[:, None])).all(axis=2)
    assert_allclose(fit.estimate, [y[rows].mean() for rows in inside])
    assert_allclose(fit.upper, fit.max_min + fit.critical_value / np.sqrt(inside.sum(axis=1)))


@pytest.mark.parametrize(("points", "noted"), [(6, True), (500, False)])
def test_likelihood_ratio_warns_on_a_coarse_design(points, noted):
    fit = engine.regression(*noisy(points), sigma=1, interval="likelihood-ratio")
    assert ("coarse-design" in codes(fit)) == noted


def test_conservative_is_wider_than_published():
    x, y = noisy(7, 7)
    wide, plain = (engine.regression(x, y, interval=kind) for kind in ("conservative", "published"))
    assert (wide.upper > plain.upper).all()


def test_adjusted_values_near_the_papers_in_a_long_line():
    x, y = noisy(2000)
    fit = engine.regression(x, y, sigma=1, interval="adjusted")
    assert fit.critical_value[400:1600].mean() == pytest.approx(2.11, abs=0.05)


@pytest.mark.parametrize("shape", [(60,), (6, 5)])
def test_the_band_is_tight_on_a_flat_truth_its_worst_case(shape):
    x = lattice(*shape)
    coverage = simulate_coverage(
        engine.regression(x, x[:, 0], sigma=1, level=0.8),
        intervals=["simultaneous"],
        replicates=400,
        truth=FLAT,
    )
    assert coverage.kinds["simultaneous"].everywhere == pytest.approx(0.8, abs=0.05)


def test_crossing_limits_show_a_wrong_direction():
    x, y = noisy(80)
    assert "limits-cross" not in codes(engine.regression(x, y, interval="simultaneous"))
    wrong = engine.regression(x, y, increasing=False, interval="simultaneous")
    assert "limits-cross" in codes(wrong)
    assert wrong.lower[40] > wrong.upper[40]


def test_one_outlier_does_not_break_the_band():
    x, y = noisy(100)
    y[30] += 12
    fit = engine.regression(x, y, interval="simultaneous")
    assert ((fit.lower < GROWTH.function(x)) & (GROWTH.function(x) < fit.upper)).all()


def test_the_band_is_finite_at_scattered_rows():
    rng = np.random.default_rng(2)
    x = rng.random((120, 2))
    fit = engine.regression(x, rng.normal(GROWTH.function(x)), interval="simultaneous")
    truth = GROWTH.function(fit.points)
    assert np.isfinite([fit.lower, fit.upper]).all()
    assert ((fit.lower < truth) & (truth < fit.upper)).all()


@pytest.mark.usefixtures("quick_calibration")
def test_the_error_of_thinning_is_part_of_the_interval():
    rng = np.random.default_rng(3)
    x = rng.random((3000, 2))
    fit = engine.regression(x, rng.normal(x.sum(axis=1), 0.001))
    truth = fit.points.sum(axis=1)
    assert "thinned" in codes(fit)
    assert np.mean((fit.lower <= truth) & (truth <= fit.upper)) > 0.93


def test_the_oracle_length_is_the_papers():
    coverage = simulate_coverage(
        engine.regression(lattice(1000), np.zeros(1000), sigma=1, interval="published"),
        intervals=["published"],
        replicates=2,
        truth=GROWTH,
        at=np.array([[0.5]]),
    )
    assert_allclose(coverage.oracle_length, 2 * 1.9964 * (np.e / 1000) ** (1 / 3))


@pytest.mark.parametrize("interval", ALL_INTERVALS)
def test_progress_rises_to_one_and_can_end_the_work(interval):
    x, y = noisy(40)
    seen = []
    engine.regression(x, y, interval=interval, at=[0.51], progress=seen.append)
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)

    def cancel(done):
        if done > 0:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        engine.regression(x, y, interval=interval, progress=cancel)
