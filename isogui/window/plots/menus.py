"""The entries of the figure's Options menu and of its context menu."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtWidgets import QMenu

from isogui.analysis.estimators.smooth import SMOOTH
from isogui.analysis.estimators.steps import STEPS
from isogui.analysis.figure_settings import FigureSettings
from isogui.analysis.outcome import Outcome
from isogui.analysis.settings import Settings
from isogui.array_types import Ints
from isogui.presentation.charts.axes import allows_log
from isogui.presentation.charts.outcome_plot import OutcomePlot
from isogui.presentation.charts.view import View
from isogui.window.components.text import one_line, without_mnemonic

Edit = Callable[[Settings], None]
_LONGEST_NAME = 40
_POSITIVE = "numbers above zero"


def add_figure_options(menu: QMenu, plot: OutcomePlot, view: View, edit: Edit) -> None:
    """The options that are kept with the settings. One that does not apply says what it needs."""
    outcome, figure = plot.outcome, plot.style

    def offer(text: str, checked: bool, toggled: FigureSettings, needs: str = "") -> None:
        act = partial(edit, outcome.settings.with_figure(toggled))
        text += f" (needs {needs})" if needs else ""
        add_entry(menu, text, act, checked=checked, enabled=checked or not needs)

    def toggle(text: str, name: str, needs: str = "") -> None:
        checked = getattr(figure, name)
        offer(text, checked, replace(figure, **{name: not checked}), needs)  # type: ignore[arg-type]

    for position, axis in enumerate(outcome.axes):
        log, name = axis.name in figure.log_axes, axis.title[:_LONGEST_NAME]
        needs = "" if allows_log(axis, plot.coordinates(position)) else _POSITIVE
        offer(f"Log scale for {name}", log, figure.with_log_axis(axis.name, not log), needs)
    values = [each for g in outcome.groups for each in (g.adjusted.y, g.fit.estimate)]
    needs = "" if allows_log(outcome.value, values) else _POSITIVE
    toggle("Log scale for the estimate", "log_value", needs)
    menu.addSeparator()
    toggle("Show the title", "show_title")
    toggle("Show the observations", "show_observations")
    behind = "the slices" if len(outcome.axes) > 1 else "the curve"
    is_steps = outcome.estimator is STEPS
    toggle(f"Show the steps behind {behind}", "show_steps", SMOOTH.label * is_steps)
    if len(outcome.axes) > 1:
        when = " (when saved, or given more room)" if view.cramped else ""
        toggle(f"Show the slices{when}", "show_slices")
    else:
        toggle("Groups side by side", "side_by_side", "groups" * (len(outcome.groups) < 2))
    toggle("Keep the selection in a saved or copied figure", "show_selection")


def add_map_options(menu: QMenu, view: View, blocks: bool, look: Callable[[View], None]) -> None:
    text = "Show the max-min and min-max blocks" + " (needs Steps)" * (not blocks)
    toggled = replace(view, both_blocks=not view.both_blocks)
    add_entry(menu, text, partial(look, toggled), checked=view.both_blocks, enabled=blocks)
    add_entry(menu, "Swap the axes", partial(look, replace(view, across=view.up, up=view.across)))


def add_row_entries(
    menu: QMenu, outcome: Outcome, used: Ints, excluded: Ints, where: str, edit: Edit
) -> None:
    """Exclude the rows `used`, or restore those `excluded`, which lie `where`."""
    settings = outcome.settings

    def offer(verb: str, rows: Ints, exclude: bool) -> None:
        number = outcome.table.source_rows[rows[0]]
        which = f"row {number}" if len(rows) == 1 else f"the {len(rows):,} rows {where}"
        add_entry(menu, f"{verb} {which}", lambda: edit(settings.with_excluded(rows, exclude)))

    if len(used):
        offer("Exclude", used, True)
    if len(excluded):
        offer("Restore", excluded, False)
    if len(settings.excluded) > len(np.unique(excluded)):
        restored = replace(settings, excluded=frozenset())
        add_entry(menu, "Restore all excluded rows", lambda: edit(restored))


def add_entry(
    menu: QMenu,
    text: str,
    act: Callable[[], object],
    *,
    checked: bool | None = None,
    enabled: bool = True,
) -> None:
    action = menu.addAction(without_mnemonic(one_line(text)))
    action.setCheckable(checked is not None)
    action.setChecked(bool(checked))
    action.setEnabled(enabled)
    action.triggered.connect(lambda: act())
