"""What the fit leaves over, against each predictor and against the estimate."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from isogui.analysis.outcome import Outcome
from isogui.analysis.questions.marks import FlagMarks
from isogui.presentation.charts.axes import ChartAxis, extent, padded
from isogui.presentation.charts.figure import Chart, Figure
from isogui.presentation.charts.marks import Mark, Points, ReferenceLine
from isogui.presentation.charts.observed import observed_dots
from isogui.presentation.charts.outcome_plot import OutcomePlot
from isogui.presentation.charts.palette import Palette
from isogui.presentation.charts.scales import Scale
from isogui.presentation.charts.view import View


class ResidualPlot(OutcomePlot):
    def __init__(self, outcome: Outcome, palette: Palette) -> None:
        super().__init__(outcome, palette)
        self._across = list(self.axes)
        if len(self.axes) > 1:
            axis = self.value_axis([group.by_row("estimate") for group in outcome.groups])
            self._across.append(replace(axis, key="estimate", title="Estimate"))
        self._dots: list[list[Points]] = []  # by group, then by chart
        self._points = []  # by group: each dot's place in the fit
        for position, dots in enumerate(observed_dots(outcome)):
            group = outcome.groups[position]
            fit, seen, left = group.fit, group.observations, group.residuals
            pooled = dots.origin is not None and dots.origin.kind == "fit"
            x, point = (fit.points, np.arange(len(dots.x))) if pooled else (seen.x, seen.point)
            fitted, label = group.by_row("estimate"), self.heading(position) or dots.label
            if pooled:
                fitted, left = (group.pooled(each, seen.size) for each in (fitted, left))
            dots = replace(dots, y=left, colour=self.colour(position), label=label)
            self._dots.append([replace(dots, x=values) for values in (*x.T, fitted)])
            self._points.append(point)
        largest = max(map(abs, extent(*(dots[0].y for dots in self._dots))))
        scale = Scale(percent=outcome.value.percent)
        self._y = ChartAxis("residual", "Observed − estimate", scale, padded((-largest, largest)))

    def _figure(self, view: View) -> Figure:
        zero, groups = ReferenceLine(0, colour=self.palette.muted), range(len(self._dots))
        charts = [
            Chart(axis, self._y, [zero, *(dots[k] for dots in self._dots), *self._noted(k, view)])
            for k, axis in enumerate(self._across)
        ]
        charts = [replace(chart, groups=groups) for chart in charts]
        legend = self.legend(charts[0].marks, neutral=False)
        return Figure(charts, self.title(": residuals"), legend, self.axis_footnotes(*self.axes))

    def _noted(self, chart: int, view: View) -> Iterator[Mark]:
        noted = [("flagged", m.group, m.indices, m.label) for m in self.answers(FlagMarks)]
        if view.marked and view.marked.source == "fit":
            index = np.array([view.marked.index])
            noted.append(("selected", view.marked.group, index, "At the selected point"))
        for kind, group, points, label in noted:
            dots = self._dots[group][chart]
            chosen = np.isin(self._points[group], points, kind="table")
            yield replace(self.symbols(kind, dots.x[chosen], dots.y[chosen], label), size=8.0)
