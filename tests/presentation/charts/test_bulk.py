import numpy as np
import pytest

from isogui.analysis.run import analyze
from isogui.presentation.charts.marks import Heatmap, Line, Points, ReferenceLine
from isogui.presentation.charts.plots import figure_of
from tests.analysis.tables import settings_of, table_of


def drawn(*predictors, model="regression", roles=None, **columns):
    settings = settings_of(*predictors, model=model, **(roles or {}))
    return figure_of(analyze(table_of(**columns), settings))


def labelled(figure, start, kind=Points):
    marks = figure.charts[0].marks
    return [mark for mark in marks if isinstance(mark, kind) and mark.label.startswith(start)]


def test_yes_no_rows_show_as_shares_in_bins():
    rng = np.random.default_rng(0)
    x = rng.random(4000).round(4)
    figure = drawn("x", model="binomial", x=x, y=(rng.random(4000) < 0.1 + 0.2 * x) * 1)
    (bins,) = labelled(figure, "Observed")
    assert 10 < len(bins.x) < 30
    assert bins.y == pytest.approx(0.1 + 0.2 * bins.x, abs=0.1)
    assert np.average(bins.y, weights=bins.size**2) == pytest.approx(0.2, abs=0.02)


def test_a_step_on_two_rows_is_tentative_and_leaves_the_axis_to_the_rest():
    x, y = np.repeat([0, 1, 2], [2000, 500, 2]), np.arange(2502) % 20 == 0
    figure = drawn("x", model="binomial", x=x, y=(y | (x == 2)) * 1)
    (faint,) = labelled(figure, "Tentative")
    np.testing.assert_equal(faint.y, [np.nan, np.nan, 1])
    assert figure.charts[0].y.limits[1] < 0.2
    assert "to 100%" in " ".join(figure.footnotes)
    assert labelled(figure, "Observed beyond")[0].origin.indices.tolist() == [2]


def test_the_firm_line_stops_where_the_steps_rest_on_few_rows():
    y = np.append(np.tile([1.0, 0], 150), [2, 3])
    figure = drawn("x", x=np.arange(302), y=y)
    assert np.flatnonzero(np.isnan(labelled(figure, "Estimate", Line)[0].y)).tolist() == [300, 301]


def test_a_small_experiment_is_drawn_whole_and_firm():
    figure = drawn("x", x=[1, 2, 3, 4, 5, 6], y=[1, 2, 2.5, 4, 5, 90])
    assert not labelled(figure, "Tentative")
    assert figure.charts[0].y.limits[1] > 90


def test_one_far_off_row_does_not_squeeze_the_axis_and_is_told_of():
    x = np.append(np.arange(300), 9000)
    figure = drawn("x", x=x, y=np.arange(301) / 50 + np.arange(301) % 3)
    assert figure.charts[0].x.limits[1] < 400
    assert "9,000" in " ".join(figure.footnotes).replace("9000", "9,000")


def test_one_row_does_not_make_a_map_one_colour():
    a, b = np.random.default_rng(0).integers(0, 5, (2, 1000))
    y = np.append(a + b + np.arange(1000) % 2, 500)
    figure = drawn("a", "b", a=np.append(a, 5), b=np.append(b, 5), y=y)
    (cells,) = [mark for mark in figure.charts[0].marks if isinstance(mark, Heatmap)]
    assert cells.colours.span[1] < 10
    assert "to 500" in " ".join(figure.footnotes)


def test_close_thresholds_share_one_text():
    x = np.arange(100)
    figure = drawn("x", roles={"threshold": (1.0, 2.0, 60.0)}, x=x, y=x + x % 3)
    texts = [mark.text for mark in labelled(figure, "", ReferenceLine) if mark.text]
    assert texts == ["Threshold 1; 2", "Threshold 60"]
