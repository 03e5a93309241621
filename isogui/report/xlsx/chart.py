"""A described chart as a native Excel one.

Excel reads an element that is left out as "yes": delete the axis, smooth the line, vary the
colours, round the corners, lay the title over the plot. So each is set here, where LibreOffice
would show the same chart without.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from openpyxl.chart import ScatterChart
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumFmt, NumRef
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.legend import Legend
from openpyxl.chart.legend import LegendEntry as UnlistedSeries
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.colors import ColorChoice
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import (
    CharacterProperties,
    Font,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
    RichTextProperties,
)
from openpyxl.xml.constants import DRAWING_NS

from isogui.presentation.charts import marks
from isogui.presentation.charts.figure import Chart, Figure, LegendEntry
from isogui.presentation.charts.palette import LIGHT_PALETTE
from isogui.report.xlsx.cells import FONT, MUTED, TEXT, cell_text, rgb, tint
from isogui.report.xlsx.chart_data import ChartData
from isogui.report.xlsx.labels import annotation_series
from isogui.report.xlsx.scale import ExcelAxis, excel_axis, tick_series
from isogui.report.xlsx.series import POINTS_A_PIXEL, Series, chart_series

_EMU_A_PIXEL = 9_525
# The pixels that a chart's lettering takes from its plot.
_BESIDE_PLOT, _UNDER_PLOT, _LEGEND = 80, 100, 50
# Excel's limits.
_LONGEST_LABEL = _MOST_SERIES = 255
_UPRIGHT = -90 * 60_000
_SYMBOLS: dict[str | None, Any] = {
    None: "none",
    "cross": "x",
    "tick": "plus",
    "left": "triangle",
    "right": "triangle",
}


def excel_chart(
    chart: Chart, figure: Figure, data: ChartData, most_dots: int, pixels: tuple[float, float]
) -> ScatterChart:
    """One of the figure's charts, with the figure's title and legend, at about that size."""
    plot = pixels[0] - _BESIDE_PLOT, pixels[1] - _UNDER_PLOT - _LEGEND * bool(figure.legend)
    x = excel_axis(chart.x, upright=False, keep_ends=bool(figure.style.limits), pixels=plot[0])
    y = excel_axis(chart.y, upright=True, keep_ends=figure.style.value_limits != (None, None))
    drawn = [each for each in tick_series(x, y) if len(each.x)] + chart_series(chart, most_dots)
    made = _scatter([*drawn, *annotation_series(chart, plot)], figure, x, y, data)
    title = ": ".join(filter(None, (figure.title, chart.heading)))
    made.title = _title(title, 11 if plot[0] > 400 else 9, bold=True) if title else None
    result: ScatterChart = made
    return result


def excel_legend(figure: Figure, data: ChartData) -> ScatterChart:
    """A chart that is only the legend, for charts side by side to share."""
    x, y = (excel_axis(axis, upright=True) for axis in (figure.charts[0].x, figure.charts[0].y))
    made = _scatter([], figure, x, y, data)
    for axis in (made.x_axis, made.y_axis):
        axis.delete, axis.title, axis.majorGridlines = True, None, None
    result: ScatterChart = made
    return result


def _scatter(
    drawn: list[Series], figure: Figure, x: ExcelAxis, y: ExcelAxis, data: ChartData
) -> Any:
    keys = [_legend_key(entry, x, y) for entry in figure.legend]
    drawn = drawn[: _MOST_SERIES - len(keys)]
    made: Any = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    made.series = [_series(place, each, x, y, data) for place, each in enumerate(drawn + keys)]
    made.roundedCorners = False
    made.graphical_properties = GraphicalProperties(solidFill="FFFFFF", ln=_line(TEXT, 0))
    made.plot_area.spPr = GraphicalProperties(noFill=True, ln=_line(TEXT, 0))
    unlisted = [UnlistedSeries(place, delete=True) for place in range(len(drawn))]
    made.legend = Legend("b", unlisted, overlay=False, txPr=_lettering(MUTED)) if keys else None
    _set_axis(made.x_axis, x, "b")
    _set_axis(made.y_axis, y, "l")
    return made


def _legend_key(entry: LegendEntry, x: ExcelAxis, y: ExcelAxis) -> Series:
    """A series that draws nothing but its key: a line of one point, or a symbol on a blank."""
    mark, left = entry.marks[0], np.array(x.span[:1])
    if isinstance(mark, marks.Points):
        return Series(entry.label, left, left * np.nan, mark, mark.shape, 7)
    if isinstance(mark, marks.Rectangles):
        mark = replace(mark, opacity=mark.fill or mark.opacity)
    width = 10 if isinstance(mark, marks.Ribbon | marks.Rectangles) else mark.width
    return Series(entry.label, left, np.array(y.span[:1]), mark, size=width)


def _series(place: int, series: Series, x: ExcelAxis, y: ExcelAxis, data: ChartData) -> XYSeries:
    name, style = cell_text(series.name, _LONGEST_LABEL), series.style
    colour, is_line = rgb(style.colour), not (series.symbol or series.text_side)
    made: Any = XYSeries(place, place, SeriesLabel(v=name or "Line"), smooth=False)
    # A gap is a blank y. A blank x could make Excel number the points 1, 2, 3 instead.
    blank = np.isnan(series.x)
    # Hatching that the chart had to cut would fall into pieces, whose overlaps show as stripes.
    inside = not is_line or isinstance(style, marks.Ribbon)
    across = x.numbers(np.where(blank, x.span[0], series.x), inside=inside)
    heights = y.numbers(np.where(blank, np.nan, series.y), inside=inside)
    made.xVal = AxDataSource(NumRef(data.reference(x.title, across)))
    made.yVal = NumDataSource(NumRef(data.reference(series.name, heights)))
    line = _line(colour, series.size * is_line, style.opacity)
    if is_line:
        line.prstDash = {marks.SOLID: "solid", marks.DOTTED: "sysDot"}.get(style.dashes, "dash")  # type: ignore[assignment]
        # A round or mitred corner would reach past the value.
        line.bevel = True
    made.spPr = GraphicalProperties(ln=line)
    made.marker = Marker(_SYMBOLS.get(series.symbol, series.symbol))
    if series.symbol:
        # Not every program draws see-through symbols, so they are tinted.
        stroked = series.symbol in ("cross", "tick")
        made.marker.size = max(2, round(series.size * POINTS_A_PIXEL))
        made.marker.spPr = GraphicalProperties(
            noFill=stroked or None,
            solidFill=None if stroked else tint(colour, style.opacity),
            ln=_line(colour, style.width * stroked),
        )
    if series.text_side:
        unshown = ("showLegendKey", "showVal", "showCatName", "showPercent", "showBubbleSize")
        made.dLbls = DataLabelList(
            txPr=_lettering(colour),
            dLblPos=series.text_side,
            showSerName=True,
            **dict.fromkeys(unshown, False),
        )
    result: XYSeries = made
    return result


def _set_axis(made: Any, axis: ExcelAxis, side: str) -> None:
    upright = side == "l"
    made.delete = False
    made.axPos = side
    made.title = _title(axis.title, 9, upright=upright) if axis.title else None
    made.txPr = _lettering(MUTED)
    made.spPr = GraphicalProperties(ln=_line(MUTED, 1))
    made.majorTickMark = "out" if axis.step else "none"
    made.minorTickMark = "none"
    made.tickLblPos = "low"
    made.crosses = "min"
    made.crossBetween = "midCat"
    faint = GraphicalProperties(ln=_line(rgb(LIGHT_PALETTE.grid), 1))
    made.majorGridlines = ChartLines(faint) if upright and axis.step else None
    made.numFmt = NumFmt(axis.number_format, sourceLinked=False)
    made.scaling.orientation = "minMax"
    made.scaling.min, made.scaling.max = axis.written_ends
    made.scaling.logBase = 10 if axis.is_log else None
    made.majorUnit = axis.step


def _line(colour: str, pixels: float, opacity: float = 1.0) -> LineProperties:
    if not pixels:
        return LineProperties(noFill=True)
    return LineProperties(round(pixels * _EMU_A_PIXEL), "flat", solidFill=_fill(colour, opacity))


def _fill(colour: str, opacity: float) -> ColorChoice:
    fill = _SeeThrough(srgbClr=colour)  # type: ignore[arg-type]
    fill.opacity = opacity
    return fill


class _SeeThrough(ColorChoice):
    """openpyxl has no opacity for a colour given as RGB."""

    __elements__ = ColorChoice.__elements__
    __nested__ = ColorChoice.__nested__
    opacity = 1.0

    def to_tree(self, *arguments: Any, **options: Any) -> Any:
        tree: Any = super().to_tree(*arguments, **options)
        if self.opacity < 1:
            alpha = {"val": str(round(100_000 * self.opacity))}
            tree[0].append(tree.makeelement(f"{{{DRAWING_NS}}}alpha", alpha))
        return tree


def _letters(size: int, colour: str, bold: bool = False) -> CharacterProperties:
    return CharacterProperties(sz=100 * size, b=bold, solidFill=colour, latin=Font(FONT))


def _lettering(colour: str) -> RichText:
    letters = _letters(8, colour)
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=letters), endParaRPr=letters)
    paragraph.r = []
    return RichText(p=[paragraph])


def _title(text: str, size: int, bold: bool = False, upright: bool = False) -> Title:
    letters = _letters(size, TEXT, bold)
    paragraph = Paragraph(
        ParagraphProperties(defRPr=letters),
        r=[RegularTextRun(letters, cell_text(text, _LONGEST_LABEL))],
    )
    body = RichTextProperties(rot=_UPRIGHT, vert="horz") if upright else RichTextProperties()
    return Title(Text(rich=RichText(body, p=[paragraph])), overlay=False)
