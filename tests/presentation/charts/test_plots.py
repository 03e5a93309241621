from dataclasses import replace

import numpy as np
import pytest

from isogui.analysis.figure_settings import FigureSettings
from isogui.analysis.outcome import Selection
from isogui.analysis.questions.marks import DifferenceMark, FlagMarks
from isogui.presentation.charts.marks import (
    Annotation,
    ErrorBars,
    Heatmap,
    Line,
    Points,
    Rectangles,
    ReferenceLine,
    Ribbon,
)
from isogui.presentation.charts.plots import figure_of, layers_of
from isogui.presentation.charts.scales import DateScale, LogScale
from isogui.presentation.charts.view import Layer, View
from tests.report import analyses
from tests.window.plots.outcomes import MARKUP, density, fitted, legend, marks, panel, shares


def figure(outcome, selection=None, **view):
    return figure_of(outcome, View(selection=selection, **view))


def chart(outcome, selection=None, **view):
    return figure(outcome, selection, **view).charts[0]


def symbols(drawn, shape):
    return next(mark for mark in marks(drawn, Points) if mark.shape == shape)


def test_the_curve_is_the_fit_and_its_band_holds_both_neighbours_intervals():
    outcome = fitted("spread")
    fit, drawn = outcome.groups[0].fit, chart(outcome)
    line, (band,) = marks(drawn, Line)[-1], marks(drawn, Ribbon)
    np.testing.assert_equal(line.y, fit.estimate)
    np.testing.assert_equal(band.x, fit.points[:, 0])
    for side in (slice(None, -1), slice(1, None)):
        assert np.all((band.lower <= fit.lower[side]) & (band.upper >= fit.upper[side]))
    assert np.isin(band.lower, fit.lower).all()


@pytest.mark.parametrize("smooth", [False, True])
@pytest.mark.parametrize("log_axes", [(), ("dose",)])
def test_the_line_on_a_few_doses_passes_through_the_crossing_that_is_written(smooth, log_axes):
    style = FigureSettings(log_axes=log_axes)
    outcome = shares(
        "dose",
        threshold=0.5,
        figure=style,
        curve="smooth" if smooth else "steps",
        interval="recommended",
    )
    (found,), (line,) = outcome.answers["crossing"].rows, marks(chart(outcome), Line)
    scale = chart(outcome).x.scale
    assert not line.steps
    at = np.interp(scale.position(found.estimate), scale.position(line.x), line.y)
    assert at == pytest.approx(0.5, abs=0.003)


@pytest.mark.parametrize("count", [8, 20, 200])
@pytest.mark.parametrize("jumps", [False, True])
def test_on_any_number_of_steps_a_line_passes_through_each_crossing(count, jumps):
    x = np.arange(float(count))
    y = 10 * (x >= count / 2) if jumps else 10 * x / count + np.sin(x)
    settings = {"inputs": (("threshold", (2.0, 7.0)),), "sigma": 0.1}
    outcome = analyses.fitted(
        analyses.table_of(analyses.numbers("x", x), analyses.numbers("y", y)), "y", "x", **settings
    )
    (line,) = (mark for mark in marks(chart(outcome), Line) if mark.label == "Interpolated")
    found = [row.estimate for row in outcome.answers["crossing"].rows]
    np.testing.assert_allclose(np.interp(found, line.x, line.y), [2, 7])
    assert np.all(np.diff(line.y) >= -1e-12)


def test_the_steps_go_behind_a_smooth_curve_on_request():
    style = FigureSettings(show_steps=True)
    outcome = fitted("dose", curve="smooth", interval="recommended", figure=style)
    steps, curve = marks(chart(outcome), Line)
    np.testing.assert_equal(steps.y, fitted("dose").groups[0].fit.estimate)
    np.testing.assert_equal(curve.y, outcome.groups[0].curve.estimate)


def test_the_steps_go_behind_a_smooth_maps_slices_on_request():
    plain = fitted("dose", "age", curve="smooth", interval="recommended")
    style = FigureSettings(show_steps=True)
    outcome = fitted("dose", "age", curve="smooth", interval="recommended", figure=style)
    assert "Steps" not in legend(figure(plain))
    assert not plain.settings.same_fit(outcome.settings)
    at = Selection(0, "surface", outcome.groups[0].surface.index_near(np.array([10, 2])))
    cell = np.unravel_index(at.index, outcome.groups[0].surface.shape)
    steps = fitted("dose", "age").groups[0].fit.estimate.reshape(4, 3)
    slices = figure(outcome, at, cell=cell).details
    for drawn, expected in zip(slices, (steps[:, 1], steps[2]), strict=True):
        (line,) = (mark for mark in marks(drawn, Line) if mark.label == "Steps")
        np.testing.assert_equal(line.y, expected)


@pytest.mark.parametrize("role", ["sd", "se"])
def test_means_have_the_error_bars_that_the_table_gave(role):
    outcome = fitted("dose", roles=(("response", "y"), (role, "sd"), ("weights", "trials")))
    bars = marks(chart(outcome), ErrorBars)[0]
    np.testing.assert_allclose((bars.high - bars.low) / 2, outcome.table.column("sd").values)
    assert f"Observed mean ± {role.upper()}" in legend(figure(outcome))


def test_the_crossings_of_overlaid_groups_lie_in_lanes_below_all_data_and_ticks():
    drawn = chart(shares("dose", group="site", threshold=0.5))
    lanes = {float(mark.at[0]) for mark in marks(drawn, ErrorBars) if mark.horizontal}
    lowest = min(mark.low.min() for mark in marks(drawn, ErrorBars) if "interval" in mark.label)
    assert len(lanes) == 2
    assert drawn.y.span[0] < min(lanes) < max(lanes) < min(lowest, drawn.y.ticks(20)[0].position)


def test_a_new_cases_range_is_dashed_and_fits_the_axis():
    outcome = fitted("dose", inputs=(("prediction", True),))
    drawn, (lower, upper) = chart(outcome), outcome.groups[0].fit.prediction()
    low, high = (line for line in marks(drawn, Line) if line.dashes)
    assert (low.y.min(), high.y.max()) == (lower.min(), upper.max())
    assert drawn.y.span[0] < lower.min() < upper.max() < drawn.y.span[1]


def test_the_difference_is_the_answers_as_a_curve_and_as_a_map():
    for predictors in (("dose",), ("dose", "age")):
        outcome = fitted(*predictors, group="site", inputs=(("difference", True),))
        (found,) = [mark for mark in outcome.marks if isinstance(mark, DifferenceMark)]
        (drawn,) = figure(outcome, layer=Layer.DIFFERENCE).charts
        first = drawn.marks[0]
        shown = first.values.ravel() if isinstance(first, Heatmap) else first.y
        np.testing.assert_equal(shown, found.estimate)
        assert drawn.heading == "south less north"
    np.testing.assert_equal(first.stripes.ravel() == 0, (found.lower <= 0) & (found.upper >= 0))


def test_a_cell_that_no_row_stands_behind_shows_what_its_neighbours_allow():
    outcome = fitted("dose", "age", excluded=frozenset(range(32, 40)))
    shown = figure(outcome, Selection(0, "surface", 4), cell=(1, 1))
    (cells,), known = marks(shown.charts[0], Heatmap), marks(chart(outcome), Heatmap)[0].values
    assert np.argwhere(cells.values != cells.stripes).tolist() == [[1, 1]]
    assert cells.values[1, 1] == max(known[0, 1], known[1, 0])
    assert cells.stripes[1, 1] == min(known[2, 1], known[1, 2])
    assert np.isnan(marks(shown.details[0], Line)[0].y).tolist() == [False, True, False, False]
    assert "Striped" in shown.footnotes[0]


@pytest.mark.parametrize("age", ["age", "-age"])
def test_contours_of_a_smooth_map_lie_where_the_fit_has_their_value(age):
    settings = {"curve": "smooth", "interval": "recommended", "threshold": 22.5}
    drawn = chart(fitted("dose", age, **settings))
    (line,) = (mark for mark in marks(drawn, Line) if mark.dashes)
    assert np.all(np.diff(line.x) >= 0)
    at = (("at", (("dose", "age"), *zip(line.x[::20], line.y[::20], strict=True))),)
    asked = fitted("dose", age, inputs=at, **settings).groups[0].asked
    np.testing.assert_allclose(asked.estimate, 22.5, atol=0.1)
    assert "22.5" in [mark.text for mark in marks(drawn, Annotation)]


def test_the_figures_settings_reach_the_description():
    style = FigureSettings(
        legend_labels=(("Observed", ""), ("site: north", "North")),
        limits=(("dose", (None, 50.0)),),
        value_limits=(0.0, 40.0),
        colours=(("south", "#123456"),),
        show_title=False,
    )
    shown = figure(fitted("dose", group="site", figure=style))
    (drawn,) = shown.charts
    assert (shown.title, drawn.x.span[1], drawn.y.span) == ("", 50, (0, 40))
    assert legend(shown)[:3] == ["North", "site: south", "95% interval (published formula)"]
    assert marks(drawn, Line)[1].colour == "#123456"
    assert not figure(fitted("dose", "age", figure=FigureSettings(show_slices=False))).details


@pytest.mark.parametrize(
    "wrong", [{"dpi": 0}, {"colours": (("", "red"),)}, {"value_limits": (2.0, 2.0)}]
)
def test_settings_that_cannot_be_drawn_are_refused(wrong):
    with pytest.raises(ValueError, match="has to"):
        FigureSettings(**wrong)


def test_the_selected_block_is_shaded():
    drawn = chart(fitted("-dose"), Selection(0, "fit", 1))
    assert marks(drawn, Rectangles)[0].sides[0, :2].tolist() == [0, 100]


def test_shares_are_pooled_on_a_percent_axis():
    outcome = shares("dose")
    drawn = chart(outcome)
    died, trials = (outcome.table.column(name).values.reshape(4, -1) for name in ("died", "trials"))
    assert drawn.y.scale.percent
    np.testing.assert_allclose(marks(drawn, Points)[0].y, died.sum(1) / trials.sum(1))


def test_a_share_that_comes_near_zero_has_zero_on_its_axis():
    outcome = shares("dose")
    assert chart(outcome).y.span[0] < 0 < outcome.groups[0].fit.lower.min() - 0.03


def test_a_footnote_says_when_intervals_reach_beyond_the_chart():
    for limits, said in (((None, None), False), ((None, 20.0), True)):
        shown = figure(fitted("dose", figure=FigureSettings(value_limits=limits)))
        assert ("Some intervals reach beyond the chart." in shown.footnotes) == said


def test_a_dots_area_is_its_trials():
    dots = marks(chart(shares("repeat")), Points)[0]
    np.testing.assert_allclose(dots.size**2 / dots.size[0] ** 2, [1, 2, 3, 4])


@pytest.mark.parametrize("log_axes", [(), ("wait",)])
def test_a_density_and_its_histogram_each_cover_an_area_of_one(log_axes):
    drawn = chart(density(figure=FigureSettings(log_axes=log_axes)))
    (line,), bars = marks(drawn, Line), marks(drawn, Rectangles)[0].sides
    assert np.diff(line.x) @ line.y == pytest.approx(1)
    assert np.diff(bars[:, :2]).ravel() @ bars[:, 3] == pytest.approx(1)
    assert len(symbols(drawn, "tick").x) == 96
    assert Layer.RESIDUALS not in layers_of(density())


def test_each_subject_has_a_rising_path():
    paths = marks(chart(panel()), Line)[0]
    assert np.isnan(paths.x).sum() == 23
    assert np.nanmin(np.diff(paths.x)) > 0
    assert np.nanmin(np.diff(paths.y)) >= 0


def test_dates_and_labels_get_their_own_scales():
    drawn = chart(fitted("day", "grade"))
    assert isinstance(drawn.x.scale, DateScale)
    assert [tick.label for tick in drawn.y.ticks(9)] == ["<5", "5-19", "20-99", "100+"]


def test_a_dose_of_zero_stays_in_view_on_a_log_axis():
    shown = figure(fitted("dose", figure=FigureSettings(log_axes=("dose",))))
    drawn = shown.charts[0]
    assert isinstance(drawn.x.scale, LogScale)
    x = drawn.x.scale.position(marks(drawn, Points)[0].x)
    assert np.all((x > drawn.x.span[0]) & (x < drawn.x.span[1]))
    assert "Zero" in shown.footnotes[0]


def test_negative_values_refuse_a_log_axis_and_say_so():
    shown = figure(
        fitted("dose", roles=(("response", MARKUP),), figure=FigureSettings(log_value=True))
    )
    assert not isinstance(shown.charts[0].y.scale, LogScale)
    assert "not on a log scale" in shown.footnotes[0]


def test_two_kinds_of_interval_are_both_drawn_and_named():
    outcome = fitted("dose", compared="conservative")
    lower = marks(chart(outcome), Line)[0]
    np.testing.assert_equal(lower.y, outcome.groups[0].compared.fit.lower[:-1])
    assert {"95% interval (published formula)", "95% interval (conservative)"} <= set(
        legend(figure(outcome))
    )


def test_provisional_limits_say_so():
    assert "95% interval (provisional)" in legend(figure(replace(fitted("dose"), provisional=True)))


def test_groups_are_overlaid_or_side_by_side_on_one_scale():
    lines = marks(chart(fitted("dose", group="site")), Line)
    assert len({line.colour for line in lines}) == 2
    left, right = figure(
        fitted("dose", group="site", figure=FigureSettings(side_by_side=True))
    ).charts
    assert (left.heading, right.heading) == ("site: north", "site: south")
    assert (left.x, left.y.span) == (right.x, right.y.span)


def test_many_groups_side_by_side_are_shown_in_batches_that_follow_the_selection():
    outcome = fitted("dose", group="subject", sigma=1.0, figure=FigureSettings(side_by_side=True))
    shown = figure(outcome, Selection(20, "fit", 0))
    assert [each.groups for each in shown.charts] == [[g] for g in range(18, 24)]
    assert "19 to 24 of 24" in shown.footnotes[0]


def test_of_many_overlaid_groups_only_the_selected_has_its_band():
    outcome = fitted("dose", group="subject", sigma=1.0)
    drawn = chart(outcome, Selection(20, "fit", 0))
    (bars,) = (mark for mark in marks(drawn, ErrorBars) if mark.label)
    np.testing.assert_equal(bars.low, outcome.groups[20].fit.lower)
    assert len(marks(drawn, Line)) == 24


@pytest.mark.parametrize("predictors", [("dose",), ("dose", "age")])
def test_excluded_rows_far_from_the_rest_stay_in_view_without_stretching_the_axis(predictors):
    shown = figure(fitted(*predictors, excluded=frozenset(range(72, 96))))
    drawn = shown.charts[0]
    x = symbols(drawn, "cross").x
    assert len(x) == 24
    assert 10 < x.min() <= x.max() < drawn.x.span[1] < 20
    assert "at the edge" in " ".join(shown.footnotes)


def test_the_crossing_is_the_outcomes_own():
    outcome = shares("dose", threshold=0.5)
    (found,), drawn = outcome.answers["crossing"].rows, chart(outcome)
    (bar,) = [mark for mark in marks(drawn, ErrorBars) if mark.horizontal]
    assert (bar.low, bar.high, bar.at) == (found.lower, found.upper, 0.5)
    assert symbols(drawn, "square").x.tolist() == [found.estimate]


@pytest.mark.parametrize("predictors", [("-dose",), ("-dose", "age")])
def test_contradictions_asked_points_and_excluded_rows_are_marked(predictors):
    asked = (("at", (("dose", "age"), (5.0, 2.0))),)
    outcome = fitted(*predictors, inputs=asked, excluded=frozenset({95}))
    drawn, group = chart(outcome), outcome.groups[0]
    (against,) = [mark.indices for mark in outcome.marks if isinstance(mark, FlagMarks)]
    np.testing.assert_equal(symbols(drawn, "triangle").x, group.fit.points[against, 0])
    assert symbols(drawn, "diamond").x.tolist() == [5]
    assert symbols(drawn, "cross").x.tolist() == [100]
    assert {"Asked for", "Excluded row"} <= set(legend(figure(outcome)))


@pytest.mark.parametrize(
    ("layer", "values"),
    [
        (Layer.ESTIMATE, lambda fit: fit.estimate),
        (Layer.LOWER, lambda fit: fit.lower),
        (Layer.UPPER, lambda fit: fit.upper),
        (Layer.WIDTH, lambda fit: fit.upper - fit.lower),
        (Layer.BLOCK_SIZE, lambda fit: fit.block_size),
    ],
)
def test_each_cell_has_the_colour_bars_colour_for_its_value(layer, values):
    outcome = fitted("dose", "age", "heat", excluded=frozenset({4, 30}))
    shown = figure(outcome, layer=layer, across=1, up=0, cell=(0, 0, 1))
    (mesh,), (ramp,) = marks(shown.charts[0], Heatmap), marks(shown.colour_bar, Heatmap)
    np.testing.assert_equal(mesh.x_edges, [0.5, 1.5, 16, 44])
    cells = values(outcome.groups[0].surface.fit).reshape(4, 3, 2)[:, :, 1].T
    np.testing.assert_equal(mesh.values, cells)
    assert mesh.colours == ramp.colours
    assert mesh.colours.span == shown.colour_bar.y.span
    assert shown.charts[0].heading == "At heat = 6"


def test_the_map_is_blank_outside_the_data():
    shown = figure(fitted("dose", "age", excluded=frozenset(range(8))))
    (mesh,) = marks(shown.charts[0], Heatmap)
    assert np.argwhere(np.isnan(mesh.values)).tolist() == [[0, 0]]
    assert "Blank" in shown.footnotes[0]


def test_zones_follow_the_limits():
    threshold = float(fitted("dose", "age").groups[0].fit.estimate[4])
    outcome = fitted("dose", "age", threshold=threshold)
    shown, fit = figure(outcome, layer=Layer.ZONES), outcome.groups[0].fit
    (mesh,) = marks(shown.charts[0], Heatmap)
    cells = mesh.colours.rgba(mesh.values.ravel())
    below, above = fit.upper < threshold, fit.lower > threshold
    for key, where in zip(shown.legend, (below, ~below & ~above, above), strict=False):
        assert {f"#{bytes(cell[:3]).hex()}" for cell in cells[where]} == {key.marks[0].colour}


def test_the_block_and_the_slices_pass_through_the_selected_cell():
    outcome = fitted("dose", "age")
    shown = figure(outcome, Selection(0, "fit", 7), cell=(2, 1), both_blocks=True)
    boxes = marks(shown.charts[0], Rectangles)
    assert [box.sides.tolist() for box in boxes] == [[[5.5, 55, 1.5, 16]]] * 3
    upper = outcome.groups[0].fit.upper.reshape(4, 3)
    along_dose, along_age = shown.details
    np.testing.assert_equal(marks(along_dose, Ribbon)[0].upper, upper[:, 1])
    np.testing.assert_equal(marks(along_age, Ribbon)[0].upper, upper[2])
    assert (along_dose.heading, along_age.heading) == ("At age = 2", "At dose = 10")


def test_residuals_are_shown_against_each_predictor_and_the_estimate():
    outcome = fitted("dose", "age")
    charts = figure(outcome, layer=Layer.RESIDUALS).charts
    assert [each.x.title for each in charts] == ["dose", "age", "Estimate"]
    residuals = outcome.groups[0].residuals
    np.testing.assert_allclose(marks(charts[1], Points)[0].y, residuals)


def test_the_crossing_follows_a_dragged_line_to_the_answer_that_it_will_get():
    dragged = chart(shares("dose", threshold=0.5), dragged_level=(0.5, 0.3))
    (found,) = shares("dose", threshold=0.3).answers["crossing"].rows
    assert symbols(dragged, "square").x.tolist() == [found.estimate]
    assert marks(dragged, ReferenceLine)[0].text == "Threshold 30%"
