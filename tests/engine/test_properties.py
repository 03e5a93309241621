"""What no result may depend on, and what no table may cause."""

import warnings
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal, special

from isogui import engine
from isogui.engine import facade
from tests.engine.smooth.test_promises import awkward_call

RESPONSES = {"regression": "y", "gamma": "y", "binomial": "successes", "poisson": "counts"}


def seeded(examples):
    def decorate(test):
        test = given(seed=st.integers(0, 10**6))(test)
        return settings(max_examples=examples, derandomize=True, deadline=None)(test)

    return decorate


def ordinary_call(seed, models=tuple(RESPONSES)):
    """A model and its arguments, with noise of some real kind."""
    rng = np.random.default_rng(seed)
    model, width = models[rng.integers(len(models))], int(rng.choice([1, 1, 2]))
    x = rng.random((48, width))
    if rng.random() < 0.6:
        x = rng.permuted(np.tile(np.arange(48)[:, None] % 6 / 5, width), axis=0)
    call = {"x": x, "curve": rng.choice(["steps", "smooth"]).item(), "scale": "plain"}
    call["increasing"] = rng.random(width) < 0.7
    errors, kind = rng.gamma(2, size=48) * (0.3 + x[:, 0]) / 3, rng.integers(5)
    if kind == 0:
        call["cluster"] = rng.integers(8, size=48)
        errors += rng.normal(size=8)[call["cluster"]] / 2
    elif kind == 1 and width == 1:
        errors[x[:, 0].argsort()] += signal.lfilter([0.3], [1, -0.7], rng.normal(size=48))
    elif kind == 2:
        call["adjust"] = pd.DataFrame({"site": rng.choice(list("ab"), 48), "age": rng.random(48)})
    linear = (x - 0.5) @ np.where(call["increasing"], 2, -2) + errors
    if model == "binomial":
        call["trials"] = rng.integers(5, 30, 48)
        call["successes"] = rng.binomial(call["trials"], special.expit(linear))
    elif model == "poisson":
        call["counts"] = rng.poisson(5 * np.exp(linear))
    else:
        call["y"] = np.exp(linear) if model == "gamma" else linear
    return model, call


def outputs(model, call):
    """The band at the rows; the trend's p-value and size; the notes; the effects' p-values."""
    fit = getattr(engine, model)(**call, at=call["x"])
    trend = fit.trend_test()
    return {
        "band": np.array([fit.estimate, fit.lower, fit.upper]),
        "p_values": np.log([trend.p_value, *fit.effects["p_value"]]),
        "change": np.sort(np.abs([trend.estimate, trend.lower, trend.upper])),
        "notes": [note.code for note in fit.notes],
    }


def assert_alike(found, expected):
    width = np.median(expected["band"][2] - expected["band"][1])
    assert found["notes"] == expected["notes"]
    np.testing.assert_allclose(found["band"], expected["band"], atol=0.01 * width)
    np.testing.assert_allclose(found["change"], expected["change"], atol=0.02 * width)
    np.testing.assert_allclose(found["p_values"], expected["p_values"], atol=0.01, rtol=1e-3)


def rows_of(call, rows):
    by_row = ("x", "cluster", "adjust", "trials", *RESPONSES.values())
    return call | {name: call[name].take(rows, axis=0) for name in by_row if name in call}


@seeded(12)
def test_row_order_changes_nothing(seed):
    model, call = ordinary_call(seed)
    order = np.random.default_rng(seed).permutation(48)
    expected = outputs(model, call)
    expected["band"] = expected["band"][:, order]
    assert_alike(outputs(model, rows_of(call, order)), expected)


@seeded(12)
def test_mirroring_the_response_mirrors_the_results(seed):
    model, call = ordinary_call(seed, ("regression", "binomial"))
    name, top = RESPONSES[model], model == "binomial"
    mirrored = {name: call.get("trials", 0) - call[name], "increasing": ~call["increasing"]}
    found = outputs(model, call | mirrored)
    found["band"] = top - found["band"][[0, 2, 1]]
    assert_alike(found, outputs(model, call))


@seeded(12)
def test_a_predictors_units_and_origin_change_nothing(seed):
    model, call = ordinary_call(seed)
    assert_alike(outputs(model, call | {"x": 300 + 40 * call["x"]}), outputs(model, call))


@seeded(8)
def test_the_names_and_order_of_groups_and_clusters_change_nothing(seed):
    model, call = ordinary_call(seed)
    call.pop("adjust", None)
    renamed = call | (
        {"cluster": np.char.mod("s%d", 9 - call["cluster"])} if "cluster" in call else {}
    )
    thirds = np.arange(48).reshape(3, 16)
    fits, others = (
        [getattr(engine, model)(**rows_of(each, rows)) for rows in thirds]
        for each in (call, renamed)
    )
    expected, found = facade.compare_groups(fits, 0), facade.compare_groups(others[::-1], 2)
    assert found.p_value == pytest.approx(expected.p_value, rel=1e-3)
    assert vars(found.averages[0]) == pytest.approx(vars(expected.averages[2]), rel=1e-3)


def assert_ordered(estimate, lower, upper, lowest=-np.inf, highest=np.inf):
    assert not np.any((np.isnan(lower) | np.isnan(upper)) & ~np.isnan(estimate))
    for low, high in ((lowest, lower), (lower, estimate), (estimate, upper), (upper, highest)):
        assert not np.any(low > high)


def ask_everything(model, call):
    lowest, highest = {"regression": (-np.inf, np.inf), "binomial": (0, 1)}.get(model, (0, np.inf))
    fit, other = (getattr(engine, model)(**each) for each in (call, call | {"seed": 1}))
    if "limits-cross" not in [note.code for note in fit.notes]:
        assert lowest <= fit.lower.min() <= fit.upper.max() <= highest
        assert (fit.lower <= fit.upper).all()
    middle, widest = float(np.median(fit.estimate)), highest - lowest

    def limits(found):
        return found.estimate, found.lower, found.upper

    for ask in (
        lambda: assert_ordered(*limits(fit.trend_test()), -widest, widest),
        lambda: assert_ordered(*limits(fit.trend_test(0)), -widest, widest),
        lambda: assert_ordered(*fit.crossing(middle)),
        lambda: assert_ordered(*fit.crossing(0.5, relative="range")),
        lambda: assert_ordered(np.nan, *fit.prediction(), lowest, highest),
        lambda: assert_ordered(*facade.read_unknowns(fit, [[middle]])[0]),
        lambda: assert_ordered(*limits(engine.difference(fit, other)), -widest, widest),
        lambda: assert_ordered(
            *limits(facade.compare_groups([fit, other]).averages[1]), -widest, widest
        ),
        lambda: assert_ordered(*engine.crossing_ratio(fit, other, middle), 0),
        lambda: assert_ordered(*(fit.effects[name] for name in ("estimate", "lower", "upper"))),
        lambda: facade.no_effect_dose(fit),
    ):
        with suppress(engine.InputError):
            ask()


def awkward_table(seed):
    rng, (model, call) = np.random.default_rng([seed, 1]), awkward_call(seed)
    call |= {"smooth": bool(rng.random() < 0.4), "level": min(call["level"], 0.95)}
    if rng.random() < 0.3:
        call["adjust"] = pd.DataFrame({"site": rng.choice(list("abc"), len(call["x"]))})
    return model, call


@seeded(25)
def test_no_table_gives_a_traceback_a_warning_or_a_limit_out_of_range(seed):
    with warnings.catch_warnings(), suppress(engine.InputError):
        warnings.simplefilter("error")
        ask_everything(*awkward_table(seed))


@pytest.mark.parametrize("curve", ["steps", "smooth"])
def test_clean_data_seldom_get_a_note_of_something_allowed_for(curve):
    doses, rng = 2.0 ** np.arange(20), np.random.default_rng(0)
    fits = (
        engine.regression(doses, rng.normal(doses / (doses + 700), 0.03), curve=curve)
        for _ in range(60)
    )
    assert sum("allowed-for" in [note.code for note in fit.notes] for fit in fits) <= 9


@seeded(6)
def test_steps_and_smooth_report_the_same_findings(seed):
    model, call = ordinary_call(seed)
    steps, smooth = (
        getattr(engine, model)(**call | {"curve": each}) for each in ("steps", "smooth")
    )
    assert [note for note in steps.notes if note.code == "allowed-for"] == [
        note for note in smooth.notes if note.code == "allowed-for"
    ]
    assert steps.trend_test().p_value == smooth.trend_test().p_value
    pd.testing.assert_frame_equal(steps.effects, smooth.effects)
