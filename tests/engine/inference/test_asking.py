"""What all the questions share: any fit will do, and refusals are clear."""

import copy
import dataclasses
import doctest
import pickle

import numpy as np
import pytest

from isogui import engine
from isogui.engine import _comparing, _fit, facade

X = np.repeat([1.0, 2, 4, 8], 5)
Y = np.random.default_rng(0).normal(X)


def answers(fit, adjust=None):
    other = engine.regression(X, Y[::-1] * 0.1 + X, adjust=adjust)
    trend, gap = fit.trend_test(), engine.difference(other, fit)
    return [
        *(trend.p_value, trend.estimate, trend.lower, trend.upper, gap.p_value, *gap.lower),
        *fit.crossing(0.5, relative="range"),
        *engine.crossing_ratio(other, fit, 3),
        *facade.read_unknowns(fit, [[3]])[0],
    ]


@pytest.mark.parametrize(
    "options",
    [{}, {"smooth": True}, {"adjust": np.arange(20) % 2}],
    ids=["steps", "smooth", "adjusted"],
)
def test_answers_are_for_the_whole_curve(options):
    fit, elsewhere = (engine.regression(X, Y, at=at, **options) for at in (None, [3, 99]))
    expected = answers(fit, options.get("adjust"))
    for each in (elsewhere, facade.take(fit, slice(1)), pickle.loads(pickle.dumps(fit))):
        assert answers(each, options.get("adjust")) == expected


def test_answers_rest_on_the_recommended_interval():
    assert answers(engine.regression(X, Y, interval="published")) == answers(
        engine.regression(X, Y)
    )


def test_rows_of_weight_zero_take_no_part():
    padded = engine.regression(np.r_[0, X, 9], np.r_[50, Y, 0], weights=[0, *[1] * 20, 0])
    assert answers(padded) == pytest.approx(answers(engine.regression(X, Y)))


def test_a_fit_has_only_its_released_fields():
    fit = engine.regression(X, Y)
    rebuilt = engine.Fit(**{f.name: getattr(fit, f.name) for f in dataclasses.fields(fit)})
    assert list(dataclasses.asdict(fit))[-2:] == ["min_max_block", "notes"]
    assert repr(copy.deepcopy(rebuilt)) == repr(fit)
    with pytest.raises(engine.InputError, match="model functions"):
        rebuilt.trend_test()


def shares():
    return engine.binomial([1, 2], [1, 5], [9, 9])


def line(x=X, **options):
    return engine.regression(x, Y, interval="published", **options)


@pytest.mark.parametrize(
    ("ask", "argument", "code"),
    [
        (lambda: engine.density(X).trend_test(), "fit", "not-offered"),
        (lambda: engine.panel_count(X, Y, X).trend_test(), "fit", "not-offered"),
        (lambda: engine.density(X).crossing(0.5, relative="range"), "fit", "not-offered"),
        (lambda: shares().prediction(), "fit", "not-offered"),
        (lambda: line(np.c_[X, Y]).crossing(1), "fit", "not-offered"),
        (lambda: line().crossing(0.1, relative="extra-risk"), "relative", "not-offered"),
        (lambda: engine.crossing_ratio(line(), line(X - 2), 3), "b", "not-offered"),
        (
            lambda: engine.regression(X, Y - 9).crossing(2, relative="control"),
            "relative",
            "not-offered",
        ),
        (lambda: line(0 * X).trend_test(), "fit", "too-few"),
        (lambda: line(np.c_[X, X]).trend_test(0), "fit", "too-few"),
        (lambda: line().trend_test(1), "predictor", "invalid"),
        (lambda: line().trend_test(guessed="yes"), "guessed", "invalid"),
        (lambda: line().crossing(np.nan), "value", "invalid"),
        (lambda: line().crossing(50, relative="range"), "value", "invalid"),
        (lambda: line().crossing(0.5, relative="half"), "relative", "invalid"),
        (lambda: engine.difference(line(), shares()), "b", "invalid"),
        (lambda: engine.difference(line(), line(level=0.9)), "b", "invalid"),
        (lambda: engine.difference(Y, line()), "a", "invalid"),
        (lambda: engine.difference(line(), line(), comparisons=0), "comparisons", "invalid"),
        (lambda: facade.read_unknowns(line(), [[np.nan]]), "readings", "not-finite"),
    ],
)
def test_refusals(ask, argument, code):
    with pytest.raises(engine.InputError) as caught:
        ask()
    assert (caught.value.argument, caught.value.code) == (argument, code)


def test_progress_can_cancel():
    def cancel(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        facade.compare_groups([line(), line(), line()], progress=cancel)


@pytest.mark.parametrize("module", [_fit, _comparing])
def test_the_examples_in_the_help(module):
    failed, tried = doctest.testmod(module)
    assert tried > 5
    assert not failed
