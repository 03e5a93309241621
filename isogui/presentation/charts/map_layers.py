"""The colours of a map for each thing that it can show."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from isogui.analysis import digits
from isogui.analysis.axis import Axis
from isogui.analysis.phrases import weighted
from isogui.analysis.questions.marks import DifferenceMark
from isogui.analysis.questions.regions import ABOVE, BELOW, zones
from isogui.array_types import Floats
from isogui.engine import Fit
from isogui.presentation.charts.axes import ChartAxis, axis_over, extent, padded
from isogui.presentation.charts.figure import Chart, colour_bar
from isogui.presentation.charts.marks import SOLID, ColourScale, Mark, Rectangles, ReferenceLine
from isogui.presentation.charts.outcome_plot import OutcomePlot
from isogui.presentation.charts.palette import BLUE_TO_ORANGE, CIVIDIS, COLOUR_MAPS, MAGMA
from isogui.presentation.charts.view import Layer, View

# From values at all points of a surface to those in the cells on show.
Plane = Callable[[Floats], Floats]
# What colours a group's cells, and what colours their stripes.
Cells = tuple[Floats, Floats | None]


@dataclass(frozen=True)
class Colouring:
    """One colour scale for all groups and all slices, so that they can be compared."""

    cells: Callable[[int, Plane], Cells]
    scale: ColourScale
    bar: Chart | None = None
    keys: list[Mark] = field(default_factory=list)
    footnotes: list[str] = field(default_factory=list)
    stripes_mean: str = ""


def colouring(plot: OutcomePlot, fits: list[Fit], view: View) -> Colouring:
    outcome, layer, levels = plot.outcome, view.layer, plot.level_lines(view)
    if layer is Layer.ZONES and levels:
        return _zones(plot, fits, levels[-1].value)
    if layer is Layer.DIFFERENCE:
        return _difference(plot)
    level, stops = digits.percent(outcome.settings.level), COLOUR_MAPS[plot.style.colour_map]
    spanned = values = [np.where(np.isnan(f.estimate), np.nan, _values(f, layer)) for f in fits]
    if layer is Layer.WIDTH:
        spanned = plot.tamed(values, lambda fit: fit.upper - fit.lower)
        axis = axis_over("", f"Width of the {level} interval", outcome.value, values)
        stops, levels = MAGMA, []
    elif layer is Layer.BLOCK_SIZE:
        title = f"Block size ({outcome.model.block_unit(outcome.settings)[1]}{weighted(outcome)})"
        axis, stops, levels = axis_over("", title, Axis(""), values), CIVIDIS, []
    elif layer in (Layer.LOWER, Layer.UPPER):
        # The two limits share their colours, so that switching between them shows the gap.
        spanned = plot.tamed([fit.lower for fit in fits], lambda fit: fit.lower)
        spanned += plot.tamed([fit.upper for fit in fits], lambda fit: fit.upper)
        axis = plot.value_axis(spanned)
        axis = replace(axis, title=f"{axis.title}: {layer.value.lower()} {level} limit")
    else:
        spanned = plot.tamed(values, lambda fit: fit.estimate)
        axis = plot.value_axis(spanned)
    axis = replace(axis, span=padded(extent(axis.scale.position(extent(*spanned))), 0))
    if layer not in (Layer.WIDTH, Layer.BLOCK_SIZE):
        axis = axis.limited(plot.style.value_limits)

    def cells(group: int, plane: Plane) -> Cells:
        surface = outcome.groups[group].surface
        if layer is not Layer.ESTIMATE or not (surface and surface.neighbours):
            return plane(values[group]), None
        low, high = surface.neighbours
        return plane(np.where(np.isnan(low), values[group], low)), plane(high)

    note = "Where the data give no limit, the map has the last colour of its scale."
    footnotes = [note] * any(np.isinf(each).any() for each in values)
    for end, shown, side in zip(extent(*values), extent(*spanned), (-1, 1), strict=True):
        if side * end > side * shown and plot.style.value_limits == (None, None):
            value = outcome.value.format(float(f"{end:.3g}"))
            footnotes.append(f"Cells with little of the data go beyond the colours, to {value}.")
    return replace(
        _with_bar(plot, cells, axis, stops, levels),
        footnotes=footnotes,
        stripes_mean="no row stands behind it; the two colours span what its neighbours allow",
    )


def _with_bar(
    plot: OutcomePlot,
    cells: Callable[[int, Plane], Cells],
    axis: ChartAxis,
    stops: tuple[str, ...],
    levels: list[ReferenceLine],
) -> Colouring:
    scale = ColourScale(stops, axis.span, axis.scale)
    halos = [replace(line, colour=plot.palette.surface, width=3.5) for line in levels]
    lines = [replace(line, text="", dashes=SOLID) for line in halos + levels]
    return Colouring(cells, scale, colour_bar(replace(axis, key="colours"), scale, *lines))


def _values(fit: Fit, layer: Layer) -> Floats:
    if layer is Layer.WIDTH:
        return fit.upper - fit.lower
    fields = {Layer.LOWER: fit.lower, Layer.UPPER: fit.upper, Layer.BLOCK_SIZE: fit.block_size}
    return fields.get(layer, fit.estimate)


def _zones(plot: OutcomePlot, fits: list[Fit], threshold: float) -> Colouring:
    def cells(group: int, plane: Plane) -> Cells:
        fit = fits[group]
        estimate, lower, upper = map(plane, (fit.estimate, fit.lower, fit.upper))
        cut = {"estimate": estimate.ravel(), "lower": lower.ravel(), "upper": upper.ravel()}
        on_plane = replace(fit, points=np.empty((estimate.size, 0)), **cut)  # type: ignore[arg-type]
        return zones(on_plane, threshold).reshape(estimate.shape), None

    shown, colours = plot.outcome.value.format(threshold), plot.palette.zones
    labels = (f"Surely below {shown}", "Uncertain", f"Surely above {shown}")
    keys: list[Mark] = [
        Rectangles(np.empty((0, 4)), fill=1, colour=colour, label=label)
        for label, colour in zip(labels, colours, strict=True)
    ]
    interval = plot.interval_label(plot.outcome.settings.interval)
    note = f"“Surely”: the whole {interval} is on that side."
    return Colouring(cells, ColourScale(colours, (BELOW, ABOVE)), None, keys, [note])


def _difference(plot: OutcomePlot) -> Colouring:
    found = {mark.group: mark for mark in plot.answers(DifferenceMark)}

    def cells(group: int, plane: Plane) -> Cells:
        mark = found[group]
        estimate, lower, upper = map(plane, (mark.estimate, mark.lower, mark.upper))
        return estimate, np.where((lower <= 0) & (upper >= 0), 0.0, np.nan)

    largest = max(map(abs, extent(*(mark.estimate for mark in found.values())))) or 1.0
    axis = axis_over("", plot.difference_title(), plot.outcome.value, [np.zeros(1)])
    made = _with_bar(plot, cells, replace(axis, span=(-largest, largest)), BLUE_TO_ORANGE, [])
    interval = plot.interval_label(plot.outcome.settings.interval)
    return replace(made, stripes_mean=f"the {interval} includes zero")
