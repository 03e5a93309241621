"""Two predictors or more: a heatmap for each group, and the two slices through one cell."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from isogui.analysis.outcome import Outcome
from isogui.analysis.questions.marks import (
    DifferenceMark,
    FlagMarks,
    LevelMark,
    PointMarks,
    RangeMark,
)
from isogui.array_types import Floats, Ints
from isogui.presentation.charts.axes import extent, inspected
from isogui.presentation.charts.contours import contour
from isogui.presentation.charts.figure import Chart, Figure
from isogui.presentation.charts.joining import Joining, faint_steps
from isogui.presentation.charts.map_layers import Colouring, colouring
from isogui.presentation.charts.marks import (
    DASHED,
    DOTTED,
    MOST_POINTS,
    SOLID,
    Annotation,
    Heatmap,
    Line,
    Mark,
    Origin,
    Points,
    Rectangles,
    Ribbon,
)
from isogui.presentation.charts.outcome_plot import OutcomePlot
from isogui.presentation.charts.palette import LIGHT_PALETTE, Palette
from isogui.presentation.charts.scales import Scale
from isogui.presentation.charts.surface_grid import SurfaceGrid
from isogui.presentation.charts.view import Layer, View

# Marks on the map have these colours in either theme: the map's own colours do not change.
_INK, _HALO = LIGHT_PALETTE.text, LIGHT_PALETTE.surface
_MOST_MAPS = 6
_MOST_LATTICE_DOTS = 1000
_CONTOURS = 8


class MapPlot(OutcomePlot):
    def __init__(self, outcome: Outcome, palette: Palette) -> None:
        super().__init__(outcome, palette)
        surfaces = [group.surface for group in outcome.groups if group.surface]
        self._fits = [surface.fit for surface in surfaces]
        self.grid = SurfaceGrid(surfaces[0].levels, self.axes, outcome.estimator.is_continuous)
        for k, axis in enumerate(self.axes):
            data = axis.scale.position(extent(*self.coordinates(k)))
            data = data + np.ptp(data) * np.array([-0.012, 0.012])
            span = extent(axis.scale.position(self.grid.drawn_edges[k]), data)
            if type(axis.scale) is Scale and self.bulk_along(k):
                span = max(span[0], axis.span[0]), min(span[1], axis.span[1])
            self.axes[k] = self.limited(replace(axis, span=span))
        self._samples = inspected(group.fit.points for group in outcome.groups)
        pairs = zip(self._samples.T, self.grid.levels, strict=True)
        self._on_levels = [bool(np.isin(values, levels).all()) for values, levels in pairs]
        # One axis for every slice, or the curve would seem to stand still as the selection moves.
        value = self.value_axis(self.tamed([f.estimate for f in self._fits], lambda f: f.estimate))
        self._value = value.reaching([level.value for level in self.answers(LevelMark)])
        self._kept: tuple[View, Colouring, dict[int, list[Mark]]] | None = None

    def middle_cell(self) -> tuple[int, ...]:
        """Where to start: at the observed point nearest the middle of the data."""
        ranks = self._samples.argsort(axis=0).argsort(axis=0)
        distance = np.square(ranks - (len(ranks) - 1) / 2).sum(axis=1)
        return self.grid.cell_near(self._samples[distance.argmin()])

    def hidden(self, view: View) -> list[int]:
        """The predictors that the map holds at one level."""
        return [k for k in range(len(self.axes)) if k not in (view.across, view.up)]

    def _figure(self, view: View) -> Figure:
        view = replace(view, cell=view.cell or self.middle_cell())
        differences = self.answers(DifferenceMark) if view.layer is Layer.DIFFERENCE else []
        names = {mark.group: mark.label for mark in differences}
        groups, footnotes = self.groups_shown(view, _MOST_MAPS, list(names))
        colours, planes = self._planes(groups, view)
        charts = [self._map(g, planes[g], names.get(g, self.heading(g)), view) for g in groups]
        sliced = [*(mark.reference for mark in differences[:1]), *groups]
        slices = self._slices(sliced, view) if self.style.show_slices and not view.cramped else []

        keys = [*colours.keys, *(mark for chart in slices + charts for mark in chart.marks)]
        cells = [mark for chart in charts for mark in chart.marks if isinstance(mark, Heatmap)]
        if any(np.isnan(each.values).any() for each in cells):
            footnotes.append("Blank: outside the data, so no estimate.")
        if any(each.stripes is not None for each in cells):
            footnotes.append(f"Striped: {colours.stripes_mean}.")
        footnotes += colours.footnotes + self.axis_footnotes(charts[0].x, charts[0].y)
        footnotes += self._value.log_footnotes(self.style.log_value)
        legend, below = self.legend(keys, neutral=len(self._fits) > 1), len(charts) in (2, 3)
        return Figure(charts, self.title(), legend, footnotes, colours.bar, slices, below)

    def _planes(self, groups: Sequence[int], view: View) -> tuple[Colouring, dict[int, list[Mark]]]:
        """The marks that stay as the selection moves within one slice, and are kept till then."""
        across, up = view.across, view.up
        cell = tuple(level * (k not in (across, up)) for k, level in enumerate(view.cell))
        view = replace(view, cell=cell, groups=tuple(groups), selection=None)
        if self._kept is None or self._kept[0] != view:
            colours, planes, edges = colouring(self, self._fits, view), {}, self.grid.drawn_edges
            plane = partial(self.grid.plane, cell=cell, across=across, up=up)
            for group in groups:
                values, stripes = colours.cells(group, plane)
                if stripes is not None:
                    stripes = np.where(np.isnan(stripes), values, stripes)
                    stripes = None if np.array_equal(stripes, values, equal_nan=True) else stripes
                cells = Heatmap(edges[across], edges[up], values, colours.scale, stripes)
                planes[group] = [cells, *self._point_marks(group, view)]
                planes[group] += self._contours(cells, colours, view)
            self._kept = view, colours, planes
        return self._kept[1:]

    def _map(self, group: int, plane: list[Mark], name: str, view: View) -> Chart:
        marks = list(plane)
        if view.marked and view.marked.group == group:
            x, y = self.outcome.point_of(view.marked)[[view.across, view.up], np.newaxis]
            marks += [*self._blocks(view), self.symbols("selected", x, y)]
        point = self.grid.point_in(view.cell)
        held = ", ".join(self.at(k, point[k]) for k in self.hidden(view))
        heading = " · ".join(filter(None, [name, held and f"At {held}"]))
        return Chart(self.axes[view.across], self.axes[view.up], marks, heading, [group])

    def _contours(self, cells: Heatmap, colours: Colouring, view: View) -> Iterator[Mark]:
        """At the colour bar's round values and the thresholds, each with its value written on."""
        shown = [self.outcome.axes[k] for k in (view.across, view.up)]
        monotone = view.layer in (Layer.ESTIMATE, Layer.LOWER, Layer.UPPER)
        continuous = self.outcome.estimator.is_continuous and not all(a.levels for a in shown)
        if not (continuous and monotone and colours.bar):
            return
        bar, value = colours.bar.y, self.outcome.value
        ticks = [(float(bar.scale.value(at)), text) for at, text in bar.ticks(_CONTOURS) if text]
        thresholds = [line.value for line in self.level_lines(view)]
        for level, text in {**dict(ticks), **{v: value.format(v) for v in thresholds}}.items():
            indices = contour(cells.values, level, shown[0].increasing == shown[1].increasing)
            x, y = (
                np.interp(index + 0.5, np.arange(len(edges)), edges)
                for index, edges in zip(indices, (cells.x_edges, cells.y_edges), strict=True)
            )
            rgb = cells.colours.rgba(np.array([level]))[0, :3]
            ink, bold = _INK if rgb @ [0.3, 0.59, 0.11] > 135 else _HALO, level in thresholds
            yield Line(x, y, colour=ink, width=1.8 if bold else 0.8, dashes=DASHED * bold)
            if len(known := np.flatnonzero(~np.isnan(x))) > 40:
                middle, behind = known[len(known) // 2], f"#{bytes(rgb).hex()}"
                yield Annotation(x[middle], y[middle], text, background=behind, colour=ink)

    def _slices(self, groups: Sequence[int], view: View) -> list[Chart]:
        """The curves through the view's cell, along each of the map's two axes."""
        along = {
            k: [mark for group in groups for mark in self._slice_marks(group, k, view.cell)]
            for k in (view.across, view.up)
        }
        drawn = [mark for marks in along.values() for mark in marks]
        limits = [end for m in drawn if isinstance(m, Ribbon) for end in (m.lower, m.upper)]
        limits += [mark.y for mark in drawn if isinstance(mark, Line)]
        y = self._value.with_room_for(*limits, reach=0.5)
        y, charts = replace(self.limited(y), title="Estimate"), []
        for k, other in ((view.across, view.up), (view.up, view.across)):
            marks = sorted(along[k], key=lambda mark: isinstance(mark, Line))
            marks += [replace(line, text="", label=line.text) for line in self.level_lines(view)]
            marks += self.selected_marks(view, k)
            held = self.at(other, self.grid.point_in(view.cell)[other], brief=True)
            charts.append(Chart(self.axes[k], y, marks, f"At {held}", groups))
        return charts

    def _slice_marks(self, group: int, k: int, cell: tuple[int, ...]) -> Iterator[Mark]:
        settings, fit, x = self.outcome.settings, self._fits[group], self.grid.levels[k]
        joining = Joining(self.axes[k], self.outcome.estimator.is_continuous, cells=True)
        several = len(self._fits) > 1
        colour, label = self.colour(group), self.interval_label(settings.interval)

        def cut(values: Floats) -> Floats:
            return self.grid.cut(values, cell, k)

        band = joining.ribbon(x, cut(fit.lower), cut(fit.upper))
        yield replace(band, colour=colour, opacity=0.12 if several else 0.2, label=label)
        estimate = cut(fit.estimate)
        if (surface := self.outcome.groups[group].surface) and surface.neighbours:
            low, high = map(cut, surface.neighbours)
            estimate = np.where(high > low, np.nan, estimate)
            allowed = joining.ribbon(x, np.where(high > low, low, np.nan), high)
            # The mark stays where it is blank, or the legend would change with the selection.
            name = "Range the neighbours allow" * bool((fit.block_size == 0).any())
            yield replace(allowed, colour=colour, opacity=0.15 if several else 0.4, label=name)
        ink = colour if several else self.palette.text
        if (steps := self.outcome.groups[group].steps) and self.style.show_steps:
            heights = steps.estimates_along(k, self.grid.point_in(cell))
            yield faint_steps(self.axes[k], steps.levels[k], heights, ink)
        line = replace(joining.line(x, estimate), colour=colour, width=1.8)
        yield replace(line, dashes=self.dashes(group), label=self.heading(group) or label)
        line = replace(line, colour=ink, width=1.2)
        if (other := self.outcome.groups[group].compared) and other.surface and settings.compared:
            like = replace(line, dashes=DOTTED, label=self.interval_label(settings.compared))
            second = other.surface.fit
            yield from joining.limits(x, cut(second.lower), cut(second.upper), like)
        for case in self.answers(RangeMark, group):
            like = replace(line, dashes=DASHED, width=1, label=case.label)
            yield from joining.limits(x, cut(case.lower), cut(case.upper), like)

    def _in_slice(self, points: Floats, view: View) -> tuple[Ints, Floats, Floats]:
        index = self.grid.in_slice(points, view.cell, self.hidden(view))
        return index, points[index, view.across], points[index, view.up]

    def _point_marks(self, group: int, view: View) -> Iterator[Mark]:
        points, excluded = self.outcome.groups[group].fit.points, self.outcome.excluded
        if self.style.show_observations:
            dots = self._observed(group, view)
            cells = len(self.grid.levels[view.across]) * len(self.grid.levels[view.up])
            # On a fine lattice without holes, a dot in every cell would only veil the colours.
            if not (all(self._on_levels) and len(dots.x) == cells > _MOST_LATTICE_DOTS):
                yield dots
        for flags in self.answers(FlagMarks, group):
            _, x, y = self._in_slice(points[flags.indices], view)
            yield self.symbols("flagged", x, y, flags.label)
        for asked in self.answers(PointMarks, group):
            index, x, y = self._in_slice(asked.points, view)
            yield self.symbols("asked", x, y, asked.label, Origin("asked", group, index))
        own = np.flatnonzero(np.isin(excluded.group, (-1, group)))
        index, x, y = self._in_slice(excluded.x[own], view)
        x, y = self.axes[view.across].pinned(x), self.axes[view.up].pinned(y)
        yield self.symbols("excluded", x, y, "Excluded row", Origin("excluded", -1, own[index]))

    def _observed(self, group: int, view: View) -> Points:
        index, x, y = self._in_slice(self.outcome.groups[group].fit.points, view)
        size = float(np.interp(len(x), [60, 600, 3000], [3.5, 2, 1.5]))
        opacity = float(np.interp(len(x), [100, 5000], [0.9, 0.55]))
        label = "A sample of points" if len(x) > MOST_POINTS else "Observed"
        label += "" if all(self._on_levels[k] for k in self.hidden(view)) else " near this slice"
        dots = Points(x, y, "circle", size, _INK, Origin("fit", group, index))
        return replace(dots, colour=_HALO, opacity=opacity, label=label)

    def _blocks(self, view: View) -> Iterator[Rectangles]:
        """Around whole cells where the rows lie on a lattice; else through the corners."""
        if view.marked is None or not self.outcome.estimator.has_blocks:
            return
        fit, index = self.outcome.fit_of(view.marked), view.marked.index
        shown = [view.across, view.up]
        # The mark stays where there is no block, or the legend would change with the selection.
        own = np.array([fit.block_lower[index], fit.block_upper[index]])
        blocks = [("Selected", own if fit.block_size[index] > 0 else own * np.nan, SOLID, 1)]
        if view.both_blocks:
            blocks += [("Max-min", fit.max_min_block[index], DASHED, 5)]
            blocks += [("Min-max", fit.min_max_block[index], DOTTED, 9)]
        for name, corners, dashes, inset in reversed(blocks):
            sides = corners[:, shown].T
            for ends, k in zip(sides, shown, strict=True):
                if self._on_levels[k] and not np.isnan(ends).any():
                    ends[:] = self.grid.edges[k][self.grid.level_of(k, ends) + np.array([0, 1])]
            grow = -inset if all(self._on_levels[k] for k in shown) else inset + 2
            colour, width = (_INK, 1.4) if dashes else (LIGHT_PALETTE.highlight, 2.2)
            box = Rectangles(sides.reshape(1, 4), 0, grow, _HALO, colour=colour, width=width)
            yield replace(box, dashes=dashes, label=f"{name} block")
