"""A chart's marks as series of lines and symbols, which is all that a scatter chart can hold."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from isogui.array_types import Floats
from isogui.presentation.charts import marks
from isogui.presentation.charts.figure import Chart

MOST_DOTS = 3_000
POINTS_A_PIXEL = 0.75
_COLUMNS = 750
_MOST_VERTICES = 4 * _COLUMNS
# Excel fills no area over a number axis, so one line runs up and down inside a band. These strokes
# overlap until the plot is a metre wide.
_STROKES, STROKE_PIXELS = 2_000, 2.0
_PLOT_PIXELS = 620, 320
_ACROSS = np.array([-np.inf, np.inf])


@dataclass(frozen=True, eq=False)
class Series:
    """In positions along the axes. NaN leaves a gap; with `text_side` the name labels the point."""

    name: str
    x: Floats
    y: Floats
    style: marks.Mark
    symbol: marks.Shape | None = None
    size: float = 0.0  # of the symbol, or else of the line, in pixels
    text_side: Literal["l", "r", "t", "b", "ctr"] | None = None


def chart_series(chart: Chart, most_dots: int) -> list[Series]:
    """Marks that look alike share a series, since a chart holds only so many."""
    alike: dict[object, list[Series]] = {}
    for mark in chart.marks:
        for each in _series_of(mark, chart, most_dots):
            style = type(each.style), mark.colour, each.style.opacity, mark.dashes
            if not (np.isnan(each.x) | np.isnan(each.y)).all():
                key = each if each.text_side else (each.name, each.symbol, each.size, *style)
                alike.setdefault(key, []).append(each)
    return [
        replace(
            first, x=_joined(p.x for p in (first, *rest)), y=_joined(p.y for p in (first, *rest))
        )
        for first, *rest in alike.values()
    ]


def _joined(parts: Iterable[Floats]) -> Floats:
    return np.concatenate([np.append(part, np.nan) for part in parts])[:-1]


def _series_of(mark: marks.Mark, chart: Chart, most_dots: int) -> Iterator[Series]:
    across, up = chart.x.scale.position, chart.y.scale.position

    def line(x: ArrayLike, y: ArrayLike, width: float = mark.width) -> Series:
        return Series(mark.label, np.ravel(x), np.ravel(y), mark, size=width)

    match mark:
        case marks.Line():
            x, y = mark.vertices(chart.x.columns(_COLUMNS))
            kept = _thinned(y)
            yield line(across(x[kept]), up(y[kept]))
        case marks.Ribbon():
            yield _hatching(mark, chart)
        case marks.Points():
            yield from _dots(mark, chart, most_dots)
        case marks.ErrorBars():
            yield line(*_bars(mark, chart, most_dots // 3))
        case marks.Rectangles():
            left, right, bottom, top = mark.sides.T
            gap = left * np.nan
            if mark.fill and len(left):
                floor, ceiling = (np.c_[side, gap].ravel()[:-1] for side in (bottom, top))
                inside = marks.Ribbon(np.c_[left, right].ravel(), floor, ceiling, steps=True)
                yield _hatching(replace(inside, colour=mark.colour, opacity=mark.fill), chart)
            x = np.column_stack([left, left, right, right, left, gap])
            yield line(across(x), up(np.column_stack([bottom, top, top, bottom, bottom, gap])))
        case marks.ReferenceLine(vertical=True):
            yield line(across([mark.value] * 2), _ACROSS)
            if mark.text:
                place = across([mark.value]), np.ravel(up(chart.y.at_share(0.95)))
                yield Series(mark.text, *place, mark, text_side="r")
        case marks.ReferenceLine():
            yield line(_ACROSS, up([mark.value] * 2))


def _thinned(y: Floats) -> np.ndarray:
    """Which vertices to keep: evenly spaced ones of a curve, or the first paths of many."""
    if len(y) > _MOST_VERTICES and not np.isnan(y).any():
        return np.linspace(0, len(y) - 1, _MOST_VERTICES).astype(np.int64)
    return np.arange(min(len(y), 10 * _MOST_VERTICES))


def _hatching(ribbon: marks.Ribbon, chart: Chart) -> Series:
    x, *limits = ribbon.vertices(chart.x.columns(_COLUMNS))
    if not len(x):
        return Series(ribbon.label, x, x, ribbon)
    # Interpolation needs finite numbers.
    x = np.clip(chart.x.scale.position(x), -1e300, 1e300)
    places = np.linspace(*chart.x.span, _STROKES)
    places = places[(places > x[0]) & (places < x[-1])]
    heights = np.clip(chart.y.scale.position(limits), -1e300, 1e300)
    ends = np.column_stack([np.interp(places, x, each) for each in heights])
    ends[~(ends[:, 0] <= ends[:, 1])] = np.nan
    ends[1::2] = ends[1::2, ::-1]
    return Series(ribbon.label, np.repeat(places, 2), ends.ravel(), ribbon, size=STROKE_PIXELS)


def _dots(points: marks.Points, chart: Chart, most: int) -> Iterator[Series]:
    """A series has one size of symbol, in whole points."""
    some = marks.sampled(len(points.x), most)
    x, y = chart.x.scale.position(points.x[some]), chart.y.scale.position(points.y[some])
    sizes = np.round(np.broadcast_to(points.size, points.x.shape)[some] * POINTS_A_PIXEL)
    if len(chart.groups) > 4:
        sizes = 2 * np.ceil(sizes / 2)
    inside = (np.clip(x, *chart.x.span) == x) & (np.clip(y, *chart.y.span) == y)
    if points.shape == "tick":
        reach = chart.y.length * np.array([-0.012, 0.012, np.nan])
        strokes = np.repeat(x[inside], 3), (y[inside, None] + reach).ravel()
        yield Series(points.label, *strokes, points, size=points.width)
        return
    for size in np.unique(sizes[inside])[::-1]:
        these = inside & (sizes == size)
        yield Series(points.label, x[these], y[these], points, points.shape, size / POINTS_A_PIXEL)


def _bars(bars: marks.ErrorBars, chart: Chart, most: int) -> tuple[Floats, Floats]:
    """Each bar with its two caps, in one stroke.

    Bars alone are shifted apart. Dots and lines keep the very numbers of the tables.
    """
    base, along = (chart.y, chart.x) if bars.horizontal else (chart.x, chart.y)
    some = marks.sampled(len(bars.at), most)
    cap = bars.cap / _PLOT_PIXELS[bars.horizontal] * base.length
    at = base.scale.position(bars.at[some])[:, None] + cap * np.array([-1, 1, 0, 0, -1, 1, 0])
    ends = np.column_stack([bars.low[some], bars.high[some], some * np.nan])
    ends = along.scale.position(ends)[:, [0, 0, 0, 1, 1, 1, 2]]
    shift = bars.shift / _PLOT_PIXELS[0] * chart.x.length
    return (ends + shift, at) if bars.horizontal else (at + shift, ends)
