"""What every smooth fit promises, whatever the data."""

import pickle

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.special import expit

from isogui import engine

DOSES = np.array([0, 1, 2, 4, 8, 16, 32.0])


def numbers(fit):
    return np.array([fit.estimate, fit.lower, fit.upper])


def rising_rows(rows=60, width=1, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.random((rows, width))
    return x, np.exp(2 * x.mean(axis=1)) + rng.normal(size=rows)


def awkward_call(seed):
    """A model and its arguments, with ties, wild scales, no noise or the wrong direction."""
    rng = np.random.default_rng(seed)
    rows, width = int(rng.choice([5, 9, 30, 80])), int(rng.choice([1, 1, 1, 1, 2, 3]))
    unit = rng.random((rows, width))
    if rng.random() < 0.5:
        unit = np.floor(unit * rng.choice([2, 3, 6])) / 6
    unit[0], unit[1] = 0, 1
    x = [unit, 10 ** (9 * unit), 1e9 + unit, -(1e-9 * unit**4)][rng.integers(4)]
    trend = rng.choice([0, 1, 8, -8, 60]) * (unit.mean(axis=1) - 0.4)
    sizes = rng.choice([1, 1, 10, 10**6]) * rng.integers(1, rng.choice([2, 9]), rows)
    call = {"x": x, "smooth": True, "increasing": list(rng.random(width) < 0.7)}
    call["interval"] = rng.choice(["recommended", "simultaneous"]).item()
    call["level"] = rng.choice([0.5, 0.95, 0.999]).item()
    if rng.random() < 0.25:
        call["cluster"] = rng.integers(rng.choice([1, 2, 6]), size=rows)
    elif width == 1:
        call["serial"] = [None, None, True, False][rng.integers(4)]
    noise = rng.choice([0, 1e-6, 1]) * rng.standard_t(2, rows)
    model = ["regression", "binomial", "poisson", "gamma"][rng.integers(4)]
    if model == "regression":
        call |= {"y": rng.choice([1e-30, 1, 1e30]) * (trend + noise), "weights": sizes}
    elif model == "binomial":
        call |= {
            "successes": rng.binomial(sizes, expit(trend - rng.choice([0, 9]))),
            "trials": sizes,
        }
    elif model == "poisson":
        rates = np.exp(np.clip(trend, -9, 9) - rng.choice([0, 9]))
        call |= {"counts": rng.poisson(sizes * rates), "exposure": sizes}
    else:
        call["y"] = np.exp(np.clip(trend / 4 + noise, -20, 20))
    return model, call


def check_promises(model, call):
    x, signs = call["x"], np.where(call["increasing"], 1, -1)
    rng = np.random.default_rng(0)
    between = rng.random((60, 1))
    at = np.vstack([x, between * x[rng.integers(len(x), size=60)] + (1 - between) * x[0]])
    fit = getattr(engine, model)(**call, at=at)
    assert np.isfinite(numbers(fit)[:, : len(x)]).all()
    inside = ~np.isnan(fit.estimate)
    points, (estimate, lower, upper) = at[inside] * signs, numbers(fit)[:, inside]
    assert (lower <= estimate).all()
    assert (estimate <= upper).all()
    assert model == "regression" or lower.min() >= 0
    assert model != "binomial" or upper.max() <= 1
    below, above = np.nonzero((points[:, None] <= points).all(axis=2))
    for values in (estimate, lower, upper):
        assert (values[below] <= values[above] + 1e-12 * np.abs(values).max()).all()


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.integers(0, 10**6))
def test_the_band_is_finite_monotone_and_within_range(seed):
    try:
        check_promises(*awkward_call(seed))
    except engine.InputError as refusal:
        # Amounts that span e^40 can defeat the iteration, which must then say so.
        assume("did not converge" not in refusal.cause)
        raise


def test_six_predictors_interact():
    rng = np.random.default_rng(0)
    x = rng.random((300, 6))
    truth = 6 * x[:, 0] * x[:, 5] + x[:, 2]
    fit = engine.regression(x, truth + rng.normal(0, 0.2, 300), smooth=True, at=x)
    # The best additive surface would be out by 0.5.
    assert np.std(fit.estimate - truth) < 0.1


@pytest.mark.parametrize("width", [1, 2])
def test_a_point_does_not_depend_on_the_others_asked(width):
    x, y = rising_rows(width=width)
    observed = engine.regression(x, y, smooth=True)
    at = np.vstack([np.random.default_rng(1).random((500, width)), observed.points[::-1]])
    among_others = engine.regression(x, y, smooth=True, at=at)
    np.testing.assert_array_equal(numbers(among_others)[:, :499:-1], numbers(observed))


@pytest.mark.parametrize("width", [1, 2])
def test_row_order_units_and_mirroring_change_nothing(width):
    x, y = rising_rows(width=width)
    plain = numbers(engine.regression(x, y, smooth=True, at=x))
    changed = engine.regression(
        5 - 1000 * x[::-1], 7 + 3 * y[::-1], increasing=False, smooth=True, at=5 - 1000 * x
    )
    np.testing.assert_allclose((numbers(changed) - 7) / 3, plain, atol=1e-4)


def test_another_seed_moves_the_limits_only_a_little():
    x, y = rising_rows()
    first, second = (engine.regression(x, y, smooth=True, seed=seed) for seed in (0, 1))
    moved = np.abs(numbers(first) - numbers(second)) / (first.upper - first.lower)
    assert 0 < moved.max() < 0.06


def test_it_gives_estimates_exactly_where_the_steps_do():
    x, y = rising_rows(30, 2)
    at = np.random.default_rng(1).uniform(-0.1, 1.1, (300, 2))
    smooth = engine.regression(x, y, smooth=True, at=at)
    steps = engine.regression(x, y, interval="published", at=at)
    np.testing.assert_array_equal(np.isnan(numbers(smooth)), [np.isnan(steps.estimate)] * 3)
    assert "outside-data" in [note.code for note in smooth.notes]


def test_it_has_the_steps_points_and_no_blocks():
    x, y = rising_rows(30, 2)
    fit = engine.regression(x, y, increasing=[False, True], smooth=True)
    steps = engine.regression(x, y, increasing=[False, True], interval="published")
    np.testing.assert_array_equal(fit.points, steps.points)
    for name in ("block_lower", "block_upper", "block_size", "max_min", "min_max_block"):
        assert getattr(fit, name).shape == getattr(steps, name).shape
        assert np.isnan(getattr(fit, name)).all()
    np.testing.assert_array_equal(numbers(pickle.loads(pickle.dumps(fit))), numbers(fit))


def test_bands_nest_by_level_and_kind():
    x, y = rising_rows()
    options = [{"level": 0.5}, {}, {"interval": "simultaneous"}]
    options.append({"interval": "simultaneous", "level": 0.999})
    fits = [engine.regression(x, y, smooth=True, **each) for each in options]
    assert (np.diff([fit.lower for fit in fits], axis=0) < 0).all()
    assert (np.diff([fit.upper for fit in fits], axis=0) > 0).all()
    assert all(np.array_equal(fit.estimate, fits[0].estimate) for fit in fits)


def test_doubling_doses_with_a_zero_dose_are_read_on_a_log_scale():
    def truth(dose):
        return dose**2 / (dose**2 + 25)

    trials = np.full(7, 10**5)
    between = np.sqrt(DOSES[1:-1] * DOSES[2:])
    fit = engine.binomial(DOSES, np.round(trials * truth(DOSES)), trials, smooth=True, at=between)
    np.testing.assert_allclose(fit.estimate, truth(between), atol=0.01)


def test_no_events_give_a_limit_of_zero_and_an_honest_upper_one():
    fit = engine.binomial(DOSES, np.zeros(7), np.full(7, 10), smooth=True)
    assert not numbers(fit)[:2].any()
    # The exact upper limits for 0 of 70 and 0 of 10 are 0.05 and 0.31.
    assert 0.02 < fit.upper[0] < fit.upper[-1] < 0.35


def test_below_a_threshold_the_band_holds_zero():
    fit = engine.binomial(range(8), [0, 0, 0, 3, 10, 18, 26, 33], [40] * 8, smooth=True)
    np.testing.assert_array_equal(fit.lower > 0, np.arange(8) > 2)


def test_two_doses_keep_their_own_shares():
    fit = engine.binomial([0, 1], [40, 110], [200, 200], smooth=True)
    exact = [[0.2, 0.55], [0.147, 0.478], [0.262, 0.620]]  # Clopper and Pearson's limits
    np.testing.assert_allclose(numbers(fit), exact, atol=0.012)


def test_separated_doses_stay_apart():
    fit = engine.binomial(range(6), [0, 0, 0, 10, 10, 10], [10] * 6, smooth=True)
    assert fit.upper[2] < 0.5 < fit.lower[3]


def test_summary_rows_give_the_fit_of_their_raw_rows():
    y = np.sqrt(DOSES)[:, None] + np.random.default_rng(0).normal(size=(7, 6))
    raw = engine.regression(np.repeat(DOSES, 6), y.ravel(), smooth=True)
    summary = engine.regression(
        DOSES, y.mean(axis=1), weights=[6] * 7, sd=y.std(axis=1, ddof=1), smooth=True
    )
    assert np.abs((numbers(summary) - numbers(raw)) / (raw.upper - raw.lower)).max() < 0.07


def test_current_status_is_the_share_that_it_has_happened_to():
    time, happened = np.arange(1, 9), [0, 1, 1, 4, 3, 7, 9, 9]
    status = engine.current_status(time, happened, [10] * 8, smooth=True)
    shares = engine.binomial(time, happened, [10] * 8, smooth=True)
    np.testing.assert_array_equal(numbers(status), numbers(shares))


def test_a_known_sigma_sets_the_width():
    x = np.arange(30.0)
    narrow, wide = (engine.regression(x, 9 * x, sigma=each, smooth=True) for each in (0.1, 0.2))
    np.testing.assert_allclose(wide.upper - wide.lower, 2 * (narrow.upper - narrow.lower), rtol=0.1)
    np.testing.assert_allclose(wide.sigma, 0.2)


def test_rows_of_no_weight_and_constant_predictors_take_no_part():
    x, y = rising_rows()
    padded = np.column_stack([np.append(x, 9), np.ones(61)])
    fit = engine.regression(padded, np.append(y, 99), weights=[1] * 60 + [0], smooth=True)
    np.testing.assert_allclose(numbers(fit), numbers(engine.regression(x, y, smooth=True)))
    assert "constant-predictor" in [note.code for note in fit.notes]


@pytest.mark.parametrize(
    ("call", "argument"),
    [
        ({"x": range(9), "y": range(9), "interval": "published"}, "interval"),
        ({"x": [1] * 9, "y": range(9)}, "smooth"),
        ({"x": [1, 2], "y": [1, 3]}, "smooth"),
    ],
)
def test_what_needs_steps_is_refused(call, argument):
    with pytest.raises(engine.InputError) as refusal:
        engine.regression(**call, smooth=True)
    assert (refusal.value.argument, refusal.value.code) == (argument, "needs-steps")


def test_progress_rises_to_one_and_can_cancel():
    x, y = rising_rows(width=2)
    seen = []
    engine.regression(x, y, smooth=True, progress=seen.append)
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)

    def cancel(done):
        if done > 0.2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        engine.regression(x, y, smooth=True, progress=cancel)
