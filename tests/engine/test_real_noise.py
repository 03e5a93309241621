"""What the recommended interval makes of single data sets. Its coverage is tested in `study`."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from isogui import engine
from isogui.engine._fit import analysis_of
from isogui.engine._kernels.noise import autoregress, band_pivots, shared_variance
from isogui.engine._simulation.simulators import own_noise

LINE = np.arange(1, 201) / 200
DOSES = np.repeat(np.arange(1.0, 7), 40)


def noise(count, seed=0):
    return np.random.default_rng(seed).standard_normal(count)


def notes(fit):
    return {note.code: note for note in fit.notes}


def width(fit):
    return np.median(fit.upper - fit.lower)


def test_shared_variance_matches_a_sum_over_pairs():
    rng = np.random.default_rng(2)
    cells, clusters, sds = rng.integers(0, 4, (30, 2)), rng.integers(0, 5, 30), rng.random(30)
    lower, upper = np.array([[0, 0], [1, 0], [2, 2]]), np.array([[3, 3], [2, 1], [3, 3]])
    expected = []
    for low, high in zip(lower, upper, strict=True):
        inside = sds * ((low <= cells) & (cells <= high)).all(axis=1)
        expected.append(inside @ (clusters[:, None] == clusters) @ inside / (inside @ inside) - 1)
    runs = np.tile([0, 30], (3, 1))
    assert_allclose(shared_variance(cells, clusters, sds, runs, lower, upper), expected)


def test_band_pivots_are_where_the_tightened_band_starts_to_hold():
    rng = np.random.default_rng(3)
    cells = np.unique(rng.integers(0, 5, (15, 2)), axis=0)
    truths = np.tile(0.2 * cells.sum(axis=1, keepdims=True), 6)
    estimates, margins = truths + rng.normal(size=truths.shape), 0.5 + rng.random(truths.shape)
    below = (cells[:, None] <= cells).all(axis=2)[..., None]
    lower = np.where(below, (estimates - margins)[:, None], -np.inf).max(axis=0)
    upper = np.where(below, (estimates + margins)[None], np.inf).min(axis=1)
    holds = (lower <= truths) & (truths <= upper)
    assert_array_equal(band_pivots(cells, estimates, truths, margins) <= 1, holds)


def test_autoregression_has_unit_variance_and_the_stated_correlation():
    series = autoregress(noise((20_000, 3)), 0.6)
    assert_allclose(np.cov(series.T), 0.6 ** abs(np.arange(3)[:, None] - np.arange(3)), atol=0.03)


@pytest.mark.parametrize("width", [1, 2, 3])
def test_limits_follow_the_directions_at_any_points(width):
    rng = np.random.default_rng(width)
    x, signs = rng.random((50, width)), np.array([-1, 1, -1])[:width]
    y = x @ signs + rng.exponential(size=50) * x[:, 0]
    at = np.vstack([x, rng.random((100, width))])
    fit = engine.regression(x, y, increasing=signs > 0, at=at)
    ordered = ((at * signs)[:, None] <= at * signs).all(axis=2)
    for limit in (fit.lower, fit.upper):
        assert not (ordered & (limit[:, None] > limit)).any()
    assert not ((fit.lower > fit.estimate) | (fit.estimate > fit.upper)).any()


def test_plain_noise_gets_no_note():
    assert not engine.regression(LINE, np.exp(2 * LINE) + noise(200)).notes
    assert not engine.poisson(DOSES, np.random.default_rng(0).poisson(DOSES)).notes


def test_duplicates_with_few_degrees_of_freedom_are_not_called_wild():
    x, rng = np.tile(np.arange(5.0), 2), np.random.default_rng(1)
    fits = (
        engine.regression(x, x + rng.normal(size=10), interval="simultaneous") for _ in range(150)
    )
    assert sum("outlier" in notes(fit) for fit in fits) <= 1


def test_a_bend_in_precise_shares_is_not_overdispersion():
    fit = engine.binomial(range(6), [10, 20, 300, 9000, 9900, 9950], [10_000] * 6)
    assert not fit.notes
    assert width(fit) < 0.01


@pytest.mark.parametrize(
    ("x", "counts"),
    [
        ([0, 1], [80, 20]),
        (range(7), [10, 30, 80, 150, 90, 40, 15]),
        (range(12), [round(2000 * np.exp(-((k - 6) ** 2) / 8)) for k in range(12)]),
        (
            np.indices((6, 2)).reshape(2, -1).T,
            [50 * 3**a // 2**b for a in range(6) for b in (0, 1)],
        ),
    ],
)
def test_counts_against_the_direction_are_not_taken_for_overdispersion(x, counts):
    found = notes(engine.poisson(x, counts, interval="simultaneous"))
    assert "limits-cross" in found
    assert "allowed-for" not in found


def test_one_note_names_all_that_is_allowed_for():
    y = DOSES * np.exp(0.6 * noise(240))
    (note,) = engine.regression(DOSES, y, cluster=np.arange(240) % 40).notes
    assert note.code == "allowed-for"
    assert all(word in note.text for word in ("scatter", "skewed", "40 clusters"))


@pytest.mark.parametrize(("x", "row"), [(LINE, 77), (LINE, 0), (DOSES, 100)])
def test_a_lone_wild_value_is_named_and_leaves_the_noise_alone(x, row):
    y = 4 * x / x.max() + noise(len(x))
    wild, weights = y.copy(), np.ones(len(x))
    wild[row] += 60
    weights[5] = 0
    clean, fit = (engine.regression(x, each, weights=weights) for each in (y, wild))
    assert [(note.code, note.rows) for note in fit.notes] == [("outlier", (row,))]
    assert_allclose(fit.sigma, clean.sigma, rtol=0.03)
    assert np.mean((fit.lower <= clean.estimate) & (clean.estimate <= fit.upper)) == 1


@pytest.mark.parametrize("sd", [0.001, 0.1])
@pytest.mark.parametrize("interval", ["recommended", "published"])
@pytest.mark.parametrize(
    ("truth", "named"),
    [
        (np.sin(2.8 * LINE), "a peak,"),
        ((2 * LINE - 0.8) ** 2, "a dip,"),
        (-LINE, "against the chosen direction"),
        (LINE - np.exp(-((LINE - 0.5) ** 2) / 0.005), "a peak and a dip"),
    ],
)
def test_a_shape_against_the_direction_is_not_taken_for_correlation(truth, named, interval, sd):
    y = truth + sd * noise(200)
    found = notes(engine.regression(LINE, y, interval=interval))
    assert named in found["peak"].text
    assert not any("correlation" in note.text for note in found.values())
    assert "limits-cross" in notes(engine.regression(LINE, y, interval="simultaneous"))


@pytest.mark.parametrize("seed", range(6))
def test_several_wild_values_leave_the_limits_near_the_data(seed):
    y = LINE + noise(200, seed)
    y[np.random.default_rng(seed).choice(200, 4)] = 1000
    fit = engine.regression(LINE, y)
    assert -2000 < fit.lower.min() < fit.upper.max() < 4000


def test_a_long_line_keeps_the_level_without_a_simulation():
    x = np.arange(30_000) / 30_000
    fit = engine.regression(x, 40 * x + noise(30_000))
    assert np.mean((fit.lower <= 40 * x) & (40 * x <= fit.upper)) == pytest.approx(0.95, abs=0.015)


def test_serial_can_be_forced_on_or_off():
    y = np.exp(2 * LINE) + autoregress(noise((1, 200)), 0.6)[0]
    free, on, off = (engine.regression(LINE, y, serial=each) for each in (None, True, False))
    assert "serial correlation 0." in notes(free)["allowed-for"].text
    assert width(free) == width(on) > 2 * width(off)


def test_summary_rows_give_the_raw_rows_fit():
    raw = (DOSES / 3 + noise(240) * DOSES**0.5).reshape(6, 40)
    summary = {"sd": raw.std(axis=1, ddof=1), "weights": [40] * 6}
    for interval, tolerance in (("published", 1e-9), ("recommended", 0.1)):
        whole = engine.regression(DOSES, raw.ravel(), interval=interval)
        short = engine.regression(DOSES[::40], raw.mean(axis=1), **summary, interval=interval)
        assert_allclose(short.estimate, whole.estimate)
        assert_allclose(short.upper - short.lower, whole.upper - whole.lower, rtol=tolerance)


def test_cells_in_dishes_count_as_their_dishes():
    dish = np.arange(240) // 10
    y = DOSES + noise(24)[dish] + noise(240, 1)
    cells = engine.regression(DOSES, y, cluster=[f"dish {each}" for each in dish])
    dishes = engine.regression(DOSES[::10], y.reshape(24, 10).mean(axis=1))
    assert_allclose(cells.upper - cells.lower, dishes.upper - dishes.lower, rtol=0.05)


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"cluster": np.arange(240) % 3}, "few-clusters"),
        ({"cluster": np.zeros(240)}, "few-clusters"),
        ({"cluster": np.arange(240) % 30, "interval": "published"}, "dependence-ignored"),
        ({"serial": True}, "short-series"),
    ],
)
def test_what_cannot_be_mended_gets_a_warning(options, code):
    assert code in notes(engine.regression(DOSES, DOSES + noise(240), **options))


@pytest.mark.parametrize(
    ("options", "argument"),
    [
        ({"cluster": [1, 2]}, "cluster"),
        ({"cluster": [1, 2, None, 2]}, "cluster"),
        ({"serial": "yes"}, "serial"),
        ({"sd": [1, 1, 1, 1]}, "weights"),
        ({"sd": [1, 1, 1, 1], "weights": [2, 2, 2.5, 2]}, "weights"),
        ({"sd": [1, -1, 1, 1], "weights": [2, 2, 2, 2]}, "sd"),
        ({"sd": [1, np.nan, 1, 1], "weights": [2, 2, 2, 2]}, "sd"),
        ({"smooth": True, "interval": "published"}, "interval"),
    ],
)
def test_bad_options_name_their_argument(options, argument):
    with pytest.raises(engine.InputError) as refusal:
        engine.regression([1, 2, 3, 4], [1, 3, 2, 4], **options)
    assert refusal.value.argument == argument


def redrawn(fit, count):
    simulator, rng = own_noise(analysis_of(fit)), np.random.default_rng(0)
    return np.array([simulator.draw(rng).rows.y for _ in range(count)])


def test_simulated_noise_has_the_datas_spread_and_skew():
    y = DOSES * np.random.default_rng(0).gamma(2, 0.5, 240)
    fit = engine.regression(DOSES, y)
    draws = redrawn(fit, 200).reshape(200, 6, 40).swapaxes(0, 1).reshape(6, -1)
    assert_allclose(draws.std(axis=1), fit.sigma, rtol=0.1)
    skewness = analysis_of(fit).noise().shape.skewness
    assert 0.8 < skewness == pytest.approx(stats.skew(draws, axis=1).mean(), rel=0.15)


@pytest.mark.parametrize("model", [engine.regression, engine.poisson, engine.gamma])
def test_simulated_noise_keeps_clusters_and_streaks(model):
    def likeness(latent, lag, **options):
        y = np.rint(30 * np.exp(LINE + 0.3 * latent))
        draws = redrawn(model(LINE, y, **options), 100)
        standard = (draws - draws.mean(axis=0)) / draws.std(axis=0)
        return np.mean(standard[:, lag:] * standard[:, :-lag])

    subject = np.arange(200) % 25
    assert 0.3 < likeness((noise(25)[subject] + noise(200, 1)) / 2**0.5, 25, cluster=subject) < 0.7
    assert 0.4 < likeness(autoregress(noise((1, 200)), 0.6)[0], 1) < 0.8
    assert abs(likeness(noise(200), 1)) < 0.05
