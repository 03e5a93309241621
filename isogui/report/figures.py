"""The figures that the window shows, as charts on a sheet."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from isogui.analysis import digits, phrases
from isogui.analysis.axis import Axis
from isogui.analysis.outcome import Group, Outcome
from isogui.presentation.charts.figure import Chart, Figure
from isogui.presentation.charts.marks import Heatmap, Points
from isogui.presentation.charts.plots import layers_of, plot_of
from isogui.presentation.charts.view import Layer, View
from isogui.presentation.tables.fields import Field, labels
from isogui.report.xlsx.document_sheet import SMALL, DocumentSheet
from isogui.report.xlsx.grid import pale_fills, write_grid
from isogui.report.xlsx.series import MOST_DOTS

TALL, SHORT = 20, 14  # rows
_MOST_GROUPS, _MOST_APART = 12, 6


def write_overview(page: DocumentSheet, outcome: Outcome, rows: int) -> None:
    """One predictor: the groups together, overlaid or side by side as the window has them."""
    apart = len(outcome.groups) > 1 and outcome.settings.figure.side_by_side
    figure = replace(next(_curves(outcome, _MOST_APART if apart else _MOST_GROUPS)), title="")
    if not apart:
        write_figure(page, figure, rows)
        return
    count = len(figure.charts)
    across, most = 2 if count in (2, 4) else 3, MOST_DOTS // count
    for first in range(0, count, across):
        charts, bare = figure.charts[first : first + across], replace(figure, legend=[])
        page.charts(charts, bare, rows - 2 if count == across else 12, most, across)
        page.keep_with_next()
    page.legend(figure)
    page.paragraph(_caption(figure, figure.charts, most), SMALL)


def _curves(outcome: Outcome, most: int) -> Iterator[Figure]:
    """The first groups in one figure, and then each alone unless that has them apart."""
    plot, groups = plot_of(outcome), tuple(range(min(len(outcome.groups), most)))
    notes = [phrases.interval_caveat(outcome)]
    if len(groups) < len(outcome.groups):
        notes.append(f"The first {len(groups)} of {len(outcome.groups)} groups are drawn.")
    together = plot.figure(View(groups=groups))
    yield replace(together, footnotes=[*notes, *together.footnotes])
    for group in groups if len(together.charts) < len(groups) else ():
        yield plot.figure(View(groups=(group,)))


def write_charts(page: DocumentSheet, outcome: Outcome) -> None:
    """The curves, where there is one predictor, differences between groups and residuals."""
    for figure in _curves(outcome, _MOST_GROUPS) if len(outcome.axes) == 1 else ():
        is_one_of_several = len(figure.charts[0].groups) < len(outcome.groups)
        write_figure(page, figure, SHORT if is_one_of_several else TALL)
    if Layer.DIFFERENCE in layers_of(outcome):
        figure = plot_of(outcome, Layer.DIFFERENCE).figure(View(Layer.DIFFERENCE, cramped=True))
        write_figure(page, figure, TALL)
    if Layer.RESIDUALS in layers_of(outcome) and any(map(_has_residuals, outcome.groups)):
        figure = plot_of(outcome, Layer.RESIDUALS).figure(View(Layer.RESIDUALS))
        advice = (
            "A long run of dots on one side of zero suggests that the direction does not hold "
            "there; a fan shape, that the spread changes."
        )
        # With several predictors, the last chart is against the estimate.
        figure = replace(figure, charts=figure.charts[-1:], footnotes=[advice, *figure.footnotes])
        write_figure(page, figure, SHORT)


def write_figure(page: DocumentSheet, figure: Figure, rows: int) -> None:
    for chart in figure.charts:
        if cells := next((mark for mark in chart.marks if isinstance(mark, Heatmap)), None):
            page.heading(chart.heading or figure.title)
            _write_heatmap(page, chart, cells, figure.colour_bar)
            notes = [figure.colour_bar.y.title + "."] if figure.colour_bar else []
            notes += [note.replace("Striped:", "Grey:") for note in figure.footnotes]
            page.paragraph(" ".join(notes), SMALL)
            continue
        most = MOST_DOTS // max(1, len(chart.groups))
        page.charts([chart], figure, rows + len(figure.legend) // 4, most)
        page.paragraph(_caption(figure, [chart], most), SMALL)
    for chart in figure.details:
        page.charts([chart], Figure(), SHORT, MOST_DOTS)


def _caption(figure: Figure, charts: Sequence[Chart], most_dots: int) -> str:
    dots = [len(mark.x) for chart in charts for mark in chart.marks if isinstance(mark, Points)]
    notes = list(figure.footnotes)
    if max(dots, default=0) > most_dots:
        drawn = sum(min(count, most_dots) for count in dots)
        notes.append(f"A random {drawn:,} of the {sum(dots):,} dots are drawn.")
    return " ".join(notes)


def _has_residuals(group: Group) -> bool:
    """False where the fit passes through every row, and a chart would show only rounding."""
    return bool(np.abs(group.residuals).max() > 1e-13 * np.abs(group.fit.estimate).max())


def _write_heatmap(page: DocumentSheet, chart: Chart, cells: Heatmap, bar: Chart | None) -> None:
    """Excel has no such chart, so cells show the map at the ticks of its axes."""
    across, up = (
        [tick for tick in axis.ticks(most) if tick.label][:most]
        for axis, most in ((chart.x, len(page.widths) - 2), (chart.y, 12))
    )
    columns, rows = (
        np.searchsorted(edges[1:-1], axis.scale.value([tick.position for tick in ticks]), "right")
        for edges, axis, ticks in ((cells.x_edges, chart.x, across), (cells.y_edges, chart.y, up))
    )
    shown = np.ix_(columns, rows[::-1])
    values = cells.values[shown].T
    scale = Axis("", percent=bool(bar and bar.y.scale.percent))
    field = Field("", values.ravel(), scale, digits.decimals_for(*cells.colours.span))
    fills = pale_fills(cells.colours, field)
    if cells.stripes is not None:
        fills = np.where((values != cells.stripes[shown].T).ravel(), "E3E5E8", fills).tolist()
    top = labels(chart.x.title, [tick.label for tick in across])
    write_grid(page, top, labels(chart.y.title, [tick.label for tick in up[::-1]]), field, fills)
