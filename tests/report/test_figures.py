import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from isogui.analysis.figure_settings import FigureSettings
from isogui.analysis.run import analyze
from isogui.presentation.charts.marks import Annotation, Ribbon
from isogui.presentation.charts.plots import figure_of
from isogui.project.examples import EXAMPLES, load_example
from isogui.report.workbook import save_workbook
from isogui.report.xlsx.labels import annotation_series
from isogui.report.xlsx.series import MOST_DOTS, STROKE_PIXELS
from tests.report.analyses import doses, fitted, numbers, table_of, texts


class Chart:
    """A chart's XML, with its series read from the cells that they point to."""

    def __init__(self, xml, workbook):
        self.root, self._workbook = ElementTree.fromstring(xml), workbook

    def values(self, path):
        return [
            found.get("val") for found in self.root.iterfind(".//{*}" + path.replace("/", "/{*}"))
        ]

    @property
    def titles(self):
        return [text.text for text in self.root.iterfind(".//{*}t")]

    def series(self, name):
        """The x and y of the longest of that name."""
        named = [s for s in self.root.iterfind(".//{*}ser") if s.findtext("{*}tx/{*}v") == name]
        found = [[self.cells(part) for part in each.iterfind(".//{*}numRef")] for each in named]
        return max(found, key=lambda pair: len(pair[0]))

    def cells(self, reference):
        sheet, cells = reference.findtext("{*}f").split("!")
        return np.array([cell.value for (cell,) in self._workbook[sheet.strip("'")][cells]], float)

    @property
    def tick_labels(self):
        """Those drawn below the plot, with their places."""
        return {
            each.findtext("{*}tx/{*}v"): self.cells(each.find("{*}xVal/{*}numRef"))[0]
            for each in self.root.iterfind(".//{*}ser")
            if each.find(".//{*}dLblPos[@val='b']") is not None
        }


@pytest.fixture
def charts(tmp_path):
    def drawn(outcome):
        path = tmp_path / "report.xlsx"
        save_workbook({"": outcome}, path)
        workbook = openpyxl.load_workbook(path)
        with zipfile.ZipFile(path) as package:
            names = [name for name in package.namelist() if name.startswith("xl/charts/")]
            return [Chart(package.read(name), workbook) for name in names]

    return drawn


def test_the_line_the_band_and_the_dots_are_the_fit_and_the_data(charts, fine_bands):
    outcome = doses()
    group, chart = outcome.groups[0], charts(outcome)[0]
    corners = set(zip(*chart.series("Estimate"), strict=True))
    assert corners >= set(zip(group.fit.points[:, 0], group.fit.estimate, strict=True))
    seen = group.observations
    assert np.array_equal(chart.series("Observed"), [seen.x[:, 0], seen.y])
    (described,) = figure_of(outcome).charts
    band = next(mark for mark in described.marks if isinstance(mark, Ribbon))
    x, y = chart.series(band.label)
    edges, *limits = band.vertices(described.x.columns(100))
    expected = np.transpose([np.interp(x[::2], edges, limit) for limit in limits])
    assert np.allclose(np.sort(y.reshape(-1, 2)), expected)
    # The strokes still touch on a plot as wide as a 4K screen.
    assert np.diff(x).max() / np.ptp(described.x.span) * 3840 < STROKE_PIXELS


def test_every_series_stores_the_values_of_its_cells(charts):
    for chart in charts(doses(group="batch", inputs=(("threshold", (3.0,)),)))[:2]:
        references = chart.root.findall(".//{*}numRef")
        assert len(references) == 2 * len(chart.values("ser"))
        for reference in references:
            cached = np.full(int(reference.find(".//{*}ptCount").get("val")), np.nan)
            for point in reference.iterfind(".//{*}pt"):
                cached[int(point.get("idx"))] = float(point.findtext("{*}v"))
            np.testing.assert_array_equal(cached, chart.cells(reference))


def test_every_switch_that_excel_takes_for_yes_when_absent_is_set(charts):
    for chart in charts(doses(inputs=(("threshold", (3.0,)),))):
        assert chart.values("valAx/delete") == ["0", "0"]
        assert chart.values("valAx/axPos") == ["b", "l"]
        assert chart.values("overlay") == ["0"] * len(
            chart.values("title") + chart.values("legend")
        )
        assert chart.values("roundedCorners") == chart.values("varyColors") == ["0"]
        count = len(chart.values("ser"))
        assert chart.values("ser/smooth") == ["0"] * count
        assert len(list(filter(None, chart.values("ser/marker/symbol")))) == count


def test_edited_titles_and_log_axes_reach_the_chart(charts):
    title = "=1+1 <b>\x01 _x0041_"
    figure = FigureSettings(
        title=title,
        labels=(("dose", "Dose (mg)"),),
        value_label="😀" * 200,
        log_axes=("dose",),
        log_value=True,
    )
    chart = charts(doses(figure=figure))[1]
    assert [unescape(text) for text in chart.titles[:2]] == [title, "Dose (mg)"]
    assert chart.titles[2].endswith("[cut to fit]")
    assert len(chart.titles[2].encode("utf-16-le")) <= 2 * 255
    assert chart.values("logBase") == ["10", "10"]


def test_on_a_log_axis_a_zero_dose_has_its_own_place_and_the_top_dose_is_clear(charts):
    table = table_of(numbers("x", [0, 1, 10, 100]), numbers("y", [1, 2, 3, 4]))
    chart = charts(fitted(table, "y", "x", figure=FigureSettings(log_axes=("x",))))[0]
    x, y = chart.series("Estimate")
    low, high = (float(chart.values(end)[0]) for end in ("min", "max"))
    assert low < x[0] == chart.tick_labels["0"] < 1
    assert (x[1:].tolist(), y.tolist()) == ([1, 10, 100], [1, 2, 3, 4])
    assert high > 110


@pytest.mark.parametrize(("side_by_side", "count"), [(False, 5), (True, 6)])
def test_groups_share_one_scale(charts, side_by_side, count):
    drawn = charts(doses(group="batch", figure=FigureSettings(side_by_side=side_by_side)))
    fits = [chart for chart in drawn if chart.titles and "residuals" not in chart.titles[0]]
    assert len(fits) == count
    scales = [(*chart.values("min"), *chart.values("max")) for chart in fits]
    # The Summary's narrow charts have fewer ticks to start on.
    assert len(set(scales[:3])) == len(set(scales[3:])) == 1


def test_the_summary_keeps_groups_side_by_side_over_one_legend(tmp_path):
    outcome = doses(group="batch", figure=FigureSettings(side_by_side=True))
    save_workbook({"": outcome}, tmp_path / "report.xlsx")
    *panels, legend = openpyxl.load_workbook(tmp_path / "report.xlsx")["Summary"]._charts
    assert [each.anchor._from.col for each in panels] == [0, 5, 10]
    assert {each.anchor._from.row for each in panels} == {panels[0].anchor._from.row}
    assert [each.legend is None for each in (*panels, legend)] == [True, True, True, False]


def test_labels_on_the_edge_of_a_log_axis_lie_strictly_inside_it(charts):
    project = load_example("resistance")
    chart = charts(analyze(project.table, project.settings))[0]
    (left,), _ = chart.series("40%")
    assert 1e-10 < left / float(chart.values("min")[0]) - 1 < 1e-8


def test_close_annotations_keep_their_order_a_line_apart():
    chart = figure_of(doses()).charts[0]
    x, y = float(chart.x.at_share(0.5)), float(chart.y.at_share(0.99))
    close = [Annotation(x, y - k * chart.y.length / 300, f"ED{k}") for k in range(4)]
    alone = Annotation(float(chart.x.at_share(0.1)), y, "alone")
    placed = annotation_series(replace(chart, marks=[*close, alone]), (600, 300))
    pixels = {each.name: (each.y[0] - y) / chart.y.length * 300 for each in placed}
    assert pixels.pop("alone") == pytest.approx(0, abs=1e-9)
    assert np.diff([pixels[f"ED{k}"] for k in range(4)]) == pytest.approx([-11] * 3)
    assert max(pixels.values()) < 3


def test_ordered_labels_are_the_ticks(charts):
    table = table_of(texts("dose", ["low", "medium", "high"], [2, 0, 1]), numbers("y", [9, 4, 1]))
    chart = charts(fitted(table, "y", "dose"))[0]
    assert chart.tick_labels == {"low": 0, "medium": 1, "high": 2}
    assert np.array_equal(chart.series("Observed"), [[2, 0, 1], [9, 4, 1]])


def test_a_long_table_gives_a_chart_of_bounded_size(charts):
    x = np.arange(MOST_DOTS + 500.0)
    chart = charts(fitted(table_of(numbers("x", x), numbers("y", x)), "y", "x"))[0]
    assert len(chart.series("Observed")[0]) == MOST_DOTS
    _, y = chart.series("Estimate")
    assert y[0] == x[0]
    assert y[-1] >= x[-2]
    assert len(y) <= len(x)


@pytest.mark.parametrize("name", [example.name for example in EXAMPLES])
def test_every_example_has_a_chart_within_its_axes(charts, name):
    project = load_example(name)
    quick = {} if project.settings.curve == "smooth" else {"interval": "published"}
    chart = charts(analyze(project.table, replace(project.settings, **quick)))[0]
    for low, high in zip(chart.values("min"), chart.values("max"), strict=True):
        assert float(low) < float(high)
    floor = float(chart.values("min")[1])
    assert all(chart.series(label)[1].min() >= floor for label in chart.tick_labels)
    assert chart.values("ser")


def test_the_users_axis_limits_are_kept_exactly(charts):
    figure = FigureSettings(limits=(("dose", (1.5, 7.5)),), value_limits=(0.0, 9.0))
    chart = charts(doses(figure=figure))[0]
    assert list(map(float, chart.values("min") + chart.values("max"))) == [1.5, 0, 7.5, 9]


def test_a_log_axis_over_a_few_doses_has_its_ticks_at_them(charts):
    table = table_of(numbers("x", [1, 2, 4, 8, 16, 32]), numbers("y", range(6)))
    chart = charts(fitted(table, "y", "x", figure=FigureSettings(log_axes=("x",))))[0]
    assert chart.tick_labels == {str(2**power): 2**power for power in range(6)}
