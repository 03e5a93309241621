"""The Plot tab."""

from dataclasses import replace
from typing import cast

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QMenu, QWidget

from isogui.analysis.figure_settings import FigureSettings
from isogui.analysis.outcome import Outcome, Selection
from isogui.analysis.questions.marks import LevelMark
from isogui.presentation.charts.figure import Figure
from isogui.presentation.charts.map import MapPlot
from isogui.presentation.charts.marks import ReferenceLine
from isogui.presentation.charts.outcome_plot import OutcomePlot
from isogui.presentation.charts.plots import asked_layers, figure_of, layers_of, plot_of
from isogui.presentation.charts.view import Layer, View
from isogui.window.appearance.theme import LIGHT, Theme
from isogui.window.components.widgets import column
from isogui.window.plots import menus, picking
from isogui.window.plots.figure_dialog import FigureDialog
from isogui.window.plots.plot_bar import PlotBar
from isogui.window.plots.rendering.canvas import Canvas
from isogui.window.plots.rendering.frame import Pointer
from isogui.window.plots.rendering.printing import preview
from isogui.window.plots.slice_bar import SliceBar

_LEAST_HEIGHT_FOR_SLICES = 340
_KEYS_HINT = "Arrow keys move the selection; plus, minus and 0 zoom."


class PlotArea(QWidget):
    """Draws an outcome. `settings_edited` carries that outcome's settings with one change."""

    selected = Signal(object)
    settings_edited = Signal(object)
    copy_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._plot: OutcomePlot | None = None
        self._view = View()
        self._wanted = Layer.ESTIMATE  # the view has another layer while this one cannot be shown
        self._theme = LIGHT
        self._stale = False

        self.canvas = Canvas("Figure", self._printed)
        self._options, self._context = QMenu(self), QMenu(self)
        self._bar, self._slices = PlotBar(self._options), SliceBar()
        bars = column(self._bar, self._slices, spacing=4, margin=(8, 6, 8, 2))
        self.setLayout(column(bars, self.canvas, spacing=0, grow=self.canvas))

        self._options.aboutToShow.connect(self._fill_options)
        self._bar.layer_chosen.connect(self._choose_layer)
        self._bar.settings_edited.connect(self.settings_edited)
        self._slices.view_edited.connect(self._look)
        self.canvas.item.clicked.connect(self._click)
        self.canvas.item.line_dragged.connect(self._drag_level)
        self.canvas.item.geometryChanged.connect(self._mind_room)
        self.canvas.tip_for = self._tip
        self.canvas.key_pressed.connect(self._step)
        self.canvas.menu_requested.connect(self._show_context_menu)
        self.canvas.margin_double_clicked.connect(self._edit_figure)
        self._draw()

    def set_outcome(self, outcome: Outcome | None) -> None:
        """Show `outcome`, with nothing selected. The zoom and the slice stay where they apply."""
        before = self._plot.outcome if self._plot else None
        if outcome is before:
            return
        for menu in (self._options, self._context):
            menu.close()
        view = self._view = replace(self._view, selection=None, dragged_level=None)
        if outcome is None:
            self._plot = None
            self._draw()
            return
        asked = asked_layers(outcome)
        if before is None or before.table is not outcome.table or _names(before) != _names(outcome):
            self._view, self._wanted = replace(view, across=0, up=1, cell=()), Layer.ESTIMATE
            self.canvas.item.zoom = {}
        else:
            asked = [layer for layer in asked if layer not in asked_layers(before)]
        self._wanted = asked[-1] if asked else self._wanted
        self._build(outcome)

    def set_stale(self, stale: bool) -> None:
        self._stale = stale
        self.canvas.set_veiled(stale)

    def set_selection(self, selection: Selection | None) -> None:
        if self._plot and selection != self._view.selection:
            self._view = replace(self._view, selection=selection)
            self._follow_selection()
            self._draw()

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
        if self._plot:
            self._build(self._plot.outcome)
        else:
            self._draw()

    def _printed(self, style: FigureSettings | None = None) -> Figure:
        if self._plot is None:
            return Figure()
        outcome, style = self._plot.outcome, style or self._plot.style
        outcome = replace(outcome, settings=outcome.settings.with_figure(style))
        view = replace(self._view, marks_selection=style.show_selection, cramped=False)
        return figure_of(outcome, view)

    def _preview(self, style: FigureSettings) -> QImage:
        zoom = {} if self._sets_limits(style) else self.canvas.item.zoom
        return preview(self._printed(style), zoom)

    def _sets_limits(self, new: FigureSettings) -> bool:
        """New ends for an axis take the place of the zoom."""
        old = self._plot.style if self._plot else new
        return (old.limits, old.value_limits) != (new.limits, new.value_limits)

    def _build(self, outcome: Outcome) -> None:
        before, cell = self._plot, self._view.cell
        layer = self._wanted if self._wanted in layers_of(outcome) else Layer.ESTIMATE
        self._view = replace(self._view, layer=layer)
        self._plot = plot = plot_of(outcome, self._view.layer, self._theme)
        if isinstance(plot, MapPlot):
            if cell and isinstance(before, MapPlot):
                cell = plot.grid.cell_near(before.grid.point_in(cell))
            else:
                cell = plot.middle_cell()
            self._view = replace(self._view, cell=cell)
        self._follow_selection()
        self._draw()

    def _follow_selection(self) -> None:
        if self._view.selection and isinstance(self._plot, MapPlot):
            point = self._plot.outcome.point_of(self._view.selection)
            self._view = replace(self._view, cell=self._plot.grid.cell_near(point))

    def _draw(self) -> None:
        plot, view = self._plot, self._view
        self._bar.setVisible(plot is not None)
        self._slices.setVisible(isinstance(plot, MapPlot) and len(plot.axes) > 2)
        if plot is None:
            self._bar.clear()
            self.canvas.set_figure(Figure(), self._theme)
            self.canvas.setAccessibleDescription("")
            return
        outcome = plot.outcome
        self._bar.show_outcome(outcome, view.layer)
        if isinstance(plot, MapPlot):
            self._slices.show_map(plot, view)
        self.canvas.set_figure(plot.figure(view), self._theme)
        about = f"{view.layer.value}: {outcome.value.name} against {', '.join(_names(outcome))}."
        chosen = picking.describe(plot, view.selection) if view.selection else ""
        self.canvas.setAccessibleDescription("\n".join(filter(None, [about, chosen, _KEYS_HINT])))

    def _mind_room(self) -> None:
        cramped = self.canvas.height() < _LEAST_HEIGHT_FOR_SLICES
        if cramped != self._view.cramped:
            self._look(replace(self._view, cramped=cramped))

    def _choose_layer(self, layer: Layer) -> None:
        self._wanted = layer
        if self._plot:
            self._build(self._plot.outcome)

    def _look(self, view: View) -> None:
        moved, self._view = view.cell != self._view.cell, view
        if moved and view.selection and isinstance(self._plot, MapPlot):
            self._select(picking.select_cell(self._plot, view.cell, view.selection.group))
        else:
            self._draw()

    def _select(self, selection: Selection | None) -> None:
        if selection:
            self.set_selection(selection)
            self.selected.emit(selection)

    def _click(self, pointer: Pointer) -> None:
        if self._plot and self.canvas.is_drawn:
            self._select(picking.pick(self._plot, pointer, self._view))

    def _tip(self, pointer: Pointer) -> str:
        selection = self._plot and picking.pick(self._plot, pointer, self._view)
        return picking.describe(self._plot, selection) if self._plot and selection else ""

    def _step(self, key: Qt.Key, far: bool) -> None:
        if plot := self._plot:
            selection = picking.step(plot, key, far, self._view)
            for axis, at in zip(plot.axes, plot.outcome.point_of(selection), strict=True):
                self.canvas.item.reveal(axis.key, float(axis.scale.position(at)))
            self._select(selection)

    def _drag_level(self, line: ReferenceLine, value: float, released: bool) -> None:
        """The line stays where it was let go until the answer for that value arrives."""
        if self._plot is None:
            return
        self._look(replace(self._view, dragged_level=(line.value, value)))
        level = next((m for m in self._plot.answers(LevelMark) if m.value == line.value), None)
        if released and level and value != level.value:
            settings = self._plot.outcome.settings
            values = list(cast(tuple[float, ...], settings.input(level.input_key)))
            values[level.index] = value
            self.settings_edited.emit(settings.with_input(level.input_key, tuple(values)))
        elif released:
            self._look(replace(self._view, dragged_level=None))

    def _edit_figure(self) -> None:
        if self._plot is None:
            return
        dialog = FigureDialog(self._plot.outcome, self._view, self._preview, self)
        dialog.accepted.connect(lambda: self._take_figure(dialog.figure))
        dialog.open()

    def _take_figure(self, style: FigureSettings) -> None:
        if self._plot:
            if self._sets_limits(style):
                self.canvas.item.set_zoom({})
            self.settings_edited.emit(self._plot.outcome.settings.with_figure(style))

    def _fill_options(self) -> None:
        self._options.clear()
        self._add_options(self._options)

    def _add_options(self, menu: QMenu) -> None:
        if self._plot is None:
            return
        menus.add_entry(menu, "Words, axes, colours and size…", self._edit_figure)
        menu.addSeparator()
        menus.add_figure_options(menu, self._plot, self._view, self.settings_edited.emit)
        if isinstance(self._plot, MapPlot):
            menu.addSeparator()
            blocks = self._plot.outcome.estimator.has_blocks
            menus.add_map_options(menu, self._view, blocks, self._look)

    def _show_context_menu(self, pointer: Pointer | None, where: QPoint) -> None:
        plot, menu = self._plot, self._context
        if plot is None:
            return
        menu.clear()
        used, excluded = picking.rows_at(plot, pointer, self._view)
        place = "here" if pointer else "at the selected point"
        menus.add_row_entries(menu, plot.outcome, used, excluded, place, self.settings_edited.emit)
        menu.addSeparator()
        final = not (self._stale or plot.outcome.provisional)
        menus.add_entry(menu, "Copy figure", self.copy_requested.emit, enabled=final)
        menu.addSeparator()
        self._add_options(menu)
        menu.popup(where)


def _names(outcome: Outcome) -> list[str]:
    return [axis.name for axis in outcome.axes]
