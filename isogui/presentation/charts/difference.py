"""How each group's curve differs from that of the reference group."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from isogui.analysis.questions.marks import DifferenceMark
from isogui.presentation.charts.axes import axis_over
from isogui.presentation.charts.figure import Chart, Figure
from isogui.presentation.charts.joining import FEW_POINTS, Joining
from isogui.presentation.charts.marks import ErrorBars, Mark, Points, ReferenceLine
from isogui.presentation.charts.outcome_plot import OutcomePlot
from isogui.presentation.charts.view import View

_MOST_CHARTS = 9


class DifferencePlot(OutcomePlot):
    """One chart for each group, so that each band can be read against zero."""

    def _figure(self, view: View) -> Figure:
        found = {mark.group: mark for mark in self.answers(DifferenceMark)}
        groups, footnotes = self.groups_shown(view, _MOST_CHARTS, list(found))
        values = [np.zeros(1), *(mark.estimate for mark in found.values())]
        y = axis_over("difference", self.difference_title(), self.outcome.value, values)
        y = y.with_room_for(*(end for m in found.values() for end in (m.lower, m.upper)), reach=4)
        zero = ReferenceLine(0, colour=self.palette.text, label="No difference")
        charts = [
            Chart(self.axes[0], y, [*self._marks(found[g]), zero], found[g].label, [g])
            for g in groups
        ]
        legend = self.legend(charts[0].marks, neutral=len(found) > 1)
        title = self.title(": difference between groups")
        return Figure(charts, title, legend, footnotes + self.axis_footnotes(self.axes[0]))

    def _marks(self, mark: DifferenceMark) -> Iterator[Mark]:
        x, colour = mark.points[:, 0], self.colour(mark.group)
        name, interval = "Difference", self.interval_label(self.outcome.settings.interval)
        if len(x) <= FEW_POINTS:
            yield Points(x, mark.estimate, size=7.0, colour=colour, label=name)
            yield ErrorBars(x, mark.lower, mark.upper, colour=colour, width=1.4, label=interval)
            return
        joining = Joining(self.axes[0], self.outcome.estimator.is_continuous)
        yield replace(joining.line(x, mark.estimate), colour=colour, width=2, label=name)
        band = joining.ribbon(x, mark.lower, mark.upper)
        yield replace(band, colour=colour, opacity=0.2, label=interval)
