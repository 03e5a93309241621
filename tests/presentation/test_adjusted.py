"""An adjusted fit is shown at the reference, and each row with its own effects."""

import numpy as np
import pytest

from isogui.analysis.run import analyze
from isogui.presentation.charts.marks import Points
from isogui.presentation.charts.plots import figure_of, plot_of
from isogui.presentation.charts.view import Layer, View
from isogui.presentation.tables.columns import fitted_fields
from tests.analysis.tables import settings_of, table_of

X = np.tile(np.repeat([1, 2, 3, 4], 3), 2)
IS_B = np.repeat([0, 1], 12)
WOBBLE = np.tile([-1, 0, 1], 8)
ODDS = X / 4 * 3.0**IS_B
# The rows, the options, each row's true mean, and the curve at site A.
CASES = {
    "regression": (X + 10 * IS_B + WOBBLE / 100, {}, X + 10 * IS_B, X),
    "gamma": (X * 3.0**IS_B * (1 + WOBBLE / 500), {}, X * 3.0**IS_B, X),
    "poisson": (1000 * X * 3**IS_B + WOBBLE, {"exposure": "n"}, X * 3.0**IS_B, X),
    "binomial": (
        (1000 * ODDS / (1 + ODDS)).round() + WOBBLE,
        {"trials": "n"},
        ODDS / (1 + ODDS),
        X / (4 + X),
    ),
}


def adjusted(model, more=(), **options):
    """`more` are further rows, as x, y and site."""
    y, roles, *_ = CASES[model]
    x, y, site = zip(*zip(X, y, np.array(["A", "B"])[IS_B], strict=True), *more, strict=True)
    table = table_of(x=x, y=y, site=site, n=[1000] * len(x))
    return analyze(table, settings_of("x", model=model, adjust="site", **roles, **options))


def dots_of(figure):
    marks = figure.charts[0].marks
    return next(m for m in marks if isinstance(m, Points) and m.label.startswith("Observed"))


@pytest.mark.parametrize("model", CASES)
def test_the_figure_shows_the_observations_at_the_reference(model):
    # Rows just against the direction, or the dots would hide behind their estimates.
    y = CASES[model][0][[4, 1]]
    figure = figure_of(adjusted(model, [(2.1, y[0] - (y[0] > 100), "A"), (1.1, y[1], "A")]))
    dots = dots_of(figure)
    np.testing.assert_allclose(dots.y, CASES[model][3][3 * (dots.x.astype(int) - 1)], 0.02)
    assert dots.label.startswith("Observed (adjusted)")
    assert figure.footnotes[0] == "The fit is adjusted, and shown for site = A."


@pytest.mark.parametrize("model", CASES)
def test_each_row_has_its_own_estimate_and_residual(model):
    outcome = adjusted(model)
    estimate, lower, upper, residual = (field.values for field in fitted_fields(outcome))
    np.testing.assert_allclose(estimate, CASES[model][2], 0.005)
    np.testing.assert_allclose(estimate + residual, outcome.groups[0].observations.y)
    assert ((lower < estimate) & (estimate < upper)).all()
    figure = plot_of(outcome, Layer.RESIDUALS).figure(View(Layer.RESIDUALS))
    assert abs(dots_of(figure).y).max() < 0.03


@pytest.mark.parametrize(("model", "y"), [("poisson", 0), ("binomial", 0), ("binomial", 1000)])
def test_a_level_with_an_infinite_effect_takes_no_part(model, y):
    outcome = adjusted(model, [(x, y, "C") for x in (1, 2, 2.5, 3, 4)])
    dots = dots_of(figure_of(outcome))
    np.testing.assert_allclose(dots.y[dots.x != 2.5], CASES[model][3][:12:3], 0.02)
    assert np.isnan(dots.y[dots.x == 2.5]).all()
    assert (outcome.by_row("estimate")[24:] == y / 1000).all()
    assert np.isnan(outcome.by_row("upper")[24:]).all()
    figure = plot_of(outcome, Layer.RESIDUALS).figure(View(Layer.RESIDUALS))
    assert np.nanmax(abs(dots_of(figure).y)) < 0.03


def test_a_number_is_moved_to_its_mean_and_an_excluded_row_has_no_height():
    age = np.append(np.arange(24) * 7 % 11, 5)
    x = np.append(X, 2)
    table = table_of(x=x, y=x + 2 * age + np.append(WOBBLE, 0) / 100, age=age)
    outcome = analyze(table, settings_of("x", adjust="age", excluded=frozenset([24])))
    np.testing.assert_allclose(dots_of(figure_of(outcome)).y, X + 2 * age[:24].mean(), atol=0.03)
    assert abs(outcome.groups[0].residuals).max() < 0.03
    assert np.isnan(outcome.excluded.y).all()


def test_bins_are_adjusted_too():
    rng, x = np.random.default_rng(0), np.arange(3000)
    odds = np.array([0.25, 4, 0])[x % 3]
    y = (rng.random(3000) < odds / (1 + odds)).astype(int)
    table = table_of(x=x, y=y, site=np.array(["A", "B", "C"])[x % 3])
    dots = dots_of(figure_of(analyze(table, settings_of("x", model="binomial", adjust="site"))))
    assert dots.label == "Observed (adjusted) share, in bins"
    assert dots.y.mean() == pytest.approx(0.2, abs=0.03)
