import gc
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QColorDialog,
    QComboBox,
    QDialog,
    QLineEdit,
    QSlider,
    QToolTip,
)

from isogui.analysis.figure_settings import FigureSettings
from isogui.analysis.outcome import Selection
from isogui.analysis.run import analyze, restate
from isogui.presentation.charts.plots import layers_of
from isogui.presentation.charts.view import Layer
from isogui.window.appearance.theme import DARK, LIGHT
from isogui.window.plots.plot_area import PlotArea
from tests.window.plots.outcomes import MARKUP, density, fitted, legend, panel, shares, table

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def area(qtbot):
    made = PlotArea()
    qtbot.addWidget(made)
    made.resize(740, 520)
    made.show()
    made.selections, made.edits = [], []
    made.selected.connect(made.selections.append)
    made.settings_edited.connect(made.edits.append)
    return made


def pixel(area, x, y, panel=0):
    QApplication.processEvents()
    shown = area.canvas.item.views[panel]
    inside = QPointF(float(shown.frame.x(x)), float(shown.frame.y(y)))
    return (shown.pos() + inside).toPoint()


def settle(area):
    """Each chart may take a turn of the event loop."""
    for _ in range(len(area.canvas.figure.charts) + 6):
        QApplication.processEvents()


def named(parent, kind, name):
    return next(each for each in parent.findChildren(kind) if each.accessibleName() == name)


def show(area, layer):
    listed = named(area, QComboBox, "What the figure shows")
    listed.setCurrentIndex(listed.findText(layer.value))
    listed.activated.emit(listed.currentIndex())


def drag(qtbot, area, start, end):
    viewport = area.canvas.viewport()
    qtbot.mouseMove(viewport, start)
    qtbot.mousePress(viewport, LEFT, pos=start)
    for point in ((start + end) / 2, end):
        qtbot.wait(15)
        qtbot.mouseMove(viewport, point)
    qtbot.mouseRelease(viewport, LEFT, pos=end)


def enter(field, text):
    field.selectAll()
    field.insert(text)
    field.editingFinished.emit()


def roll(area, point):
    at, none = QPointF(point), Qt.KeyboardModifier.NoModifier
    wheel = QWheelEvent(
        at, at, QPoint(), QPoint(0, 240), Qt.MouseButton.NoButton, none, Qt.ScrollPhase(0), False
    )
    QApplication.sendEvent(area.canvas.viewport(), wheel)


def choose(area, text, point=None):
    """Pick an entry of the context menu, opened by the mouse at `point` or else by the keyboard."""
    reason = QContextMenuEvent.Reason.Mouse if point else QContextMenuEvent.Reason.Keyboard
    QApplication.sendEvent(
        area.canvas.viewport(), QContextMenuEvent(reason, point or QPoint(), QPoint())
    )
    menu = QApplication.activePopupWidget()
    actions = {action.text(): action for action in menu.actions()}
    menu.close()
    actions[text].trigger()


@pytest.mark.parametrize(
    "make",
    [
        lambda: shares("grade", group="site", threshold=0.5, compared="conservative"),
        lambda: density(interval="simultaneous", figure=FigureSettings(log_value=True)),
        lambda: panel(
            group="site", figure=FigureSettings(side_by_side=True), excluded=frozenset({3})
        ),
        lambda: fitted("dose", "day", "-heat", group="site", threshold=20.0),
        lambda: fitted("dose", group="subject", sigma=1.0),
        lambda: fitted(
            "dose", "age", figure=FigureSettings(log_axes=("age", "dose"), log_value=True)
        ),
    ],
)
def test_every_layer_is_painted_on_the_themes_background(area, make):
    outcome = make()
    area.set_outcome(outcome)
    area.set_selection(Selection(0, "fit", 1))
    pictures = []
    for theme in (LIGHT, DARK):
        area.set_theme(theme)
        for layer in layers_of(outcome):
            show(area, layer)
            settle(area)
            pictures.append(area.canvas.grab().toImage())
            assert pictures[-1].pixelColor(3, 3).name() == theme.surface
            assert pictures[-1] not in pictures[:-1]


def test_a_click_selects_and_the_arrow_keys_move_on(area, qtbot):
    area.set_outcome(fitted("dose", group="site"))
    qtbot.mouseClick(area.canvas.viewport(), LEFT, pos=pixel(area, 12, 25))
    group = area.selections[0].group
    for key in ("Right", "Right", "Home", "Down"):
        qtbot.keyClick(area.canvas, getattr(Qt.Key, f"Key_{key}"))
    assert [each.index for each in area.selections] == [2, 3, 3, 0, 0]
    assert area.selections[-1].group == 1 - group


def test_a_map_follows_clicks_keys_and_its_slider(area, qtbot):
    outcome = fitted("dose", "age", "heat")
    area.set_outcome(outcome)
    slider = named(area, QSlider, "Slice at heat")
    slider.setValue(0)
    qtbot.mouseClick(area.canvas.viewport(), LEFT, pos=pixel(area, 40, 35))
    qtbot.keyClick(area.canvas, Qt.Key.Key_Down)
    slider.setValue(1)
    named(area, QComboBox, "Vertical axis").setFocus()
    qtbot.keyClick(named(area, QComboBox, "Vertical axis"), Qt.Key.Key_Down)
    qtbot.keyClick(area.canvas, Qt.Key.Key_Down)
    points = [outcome.point_of(each).tolist() for each in area.selections]
    assert points == [[10, 30, 5], [10, 2, 5], [10, 2, 6], [10, 2, 5]]
    area.set_selection(Selection(0, "fit", 23))
    assert named(area, QSlider, "Slice at age").value() == 2
    assert len(area.selections) == 4


def test_the_threshold_is_added_dragged_and_removed(area, qtbot):
    outcome = shares("dose")
    area.set_outcome(outcome)
    named(area, QAbstractButton, "Threshold").click()
    assert area.edits == [outcome.settings.with_input("threshold", (0.5,))]
    area.set_outcome(restate(outcome, area.edits.pop()))
    drag(qtbot, area, pixel(area, 50, 0.5), pixel(area, 50, 0.3))
    assert [edit.input("threshold")[0] for edit in area.edits] == [pytest.approx(0.3, abs=0.006)]
    assert area.canvas.item.zoom == {}
    named(area, QAbstractButton, "Threshold").click()
    assert area.edits[-1].input("threshold") is None


def test_a_drag_works_after_a_menu_has_swallowed_the_right_buttons_release(area, qtbot):
    area.set_outcome(shares("dose", threshold=0.5))
    at, right = QPointF(pixel(area, 20, 0.9)), Qt.MouseButton.RightButton
    press = QMouseEvent(
        QMouseEvent.Type.MouseButtonPress, at, at, right, right, Qt.KeyboardModifier.NoModifier
    )
    QApplication.sendEvent(area.canvas.viewport(), press)
    drag(qtbot, area, pixel(area, 50, 0.5), pixel(area, 50, 0.3))
    assert [edit.input("threshold")[0] for edit in area.edits] == [pytest.approx(0.3, abs=0.006)]


def test_a_row_is_excluded_and_restored_from_the_plot(area):
    outcome = fitted("dose")
    y = outcome.table.column("y").values
    row = int(y.argmax())
    area.set_outcome(outcome)
    choose(area, f"Exclude row {row + 2}", pixel(area, 100, y[row]))
    assert area.edits[-1].excluded == {row}
    area.set_outcome(fitted("dose", excluded=frozenset({row})))
    choose(area, f"Restore row {row + 2}", pixel(area, 100, y[row]))
    assert area.edits[-1].excluded == set()


def test_the_keyboard_excludes_the_selected_point(area):
    area.set_outcome(fitted("dose", "age"))
    area.set_selection(Selection(0, "fit", 1))
    choose(area, "Exclude the 8 rows at the selected point")
    assert area.edits[-1].excluded == set(range(8, 16))


def test_titles_and_log_axes_are_edits_of_the_settings(area):
    area.set_outcome(fitted("dose"))
    choose(area, "Log scale for dose")
    assert area.edits[-1].figure == FigureSettings(log_axes=("dose",))
    choose(area, "Words, axes, colours and size…")
    dialog = area.findChild(QDialog)
    enter(named(dialog, QLineEdit, "Title"), "Growth")
    enter(named(dialog, QLineEdit, "dose"), "Dose (mg)")
    dialog.accept()
    assert area.edits[-1].figure == FigureSettings(title="Growth", labels=(("dose", "Dose (mg)"),))


def test_zoom_is_shared_outlives_a_new_result_and_can_be_reset(area, qtbot):
    outcome = fitted("dose", "age")
    area.set_outcome(outcome)
    roll(area, pixel(area, 10, 10))
    area.set_outcome(replace(outcome))
    QApplication.processEvents()
    heatmap, along_dose, along_age, _ = area.canvas.item.views
    assert heatmap.frame.across.span == along_dose.frame.across.span != heatmap.chart.x.span
    assert heatmap.frame.up.span == along_age.frame.across.span
    named(area, QAbstractButton, "Reset zoom").click()
    assert heatmap.frame.across.span == heatmap.chart.x.span


def test_a_stale_figure_is_veiled_until_it_is_current(area):
    area.set_outcome(fitted("dose"))
    settle(area)
    current = area.canvas.grab().toImage()
    area.set_stale(True)
    assert area.canvas.grab().toImage() != current
    area.set_stale(False)
    assert area.canvas.grab().toImage() == current


def test_a_selection_from_other_predictors_is_dropped(area):
    area.set_outcome(fitted("dose", "age", "heat"))
    area.set_selection(Selection(0, "surface", 23))
    area.set_outcome(fitted("dose"))
    assert "Selected block" not in [key.label for key in area.canvas.figure.legend]
    area.set_outcome(None)
    QApplication.processEvents()
    assert area.canvas.item.views == []


def test_a_tooltip_shows_markup_as_text(area):
    area.set_outcome(fitted("dose", roles=(("response", MARKUP),)))
    help_event = QHelpEvent(QHelpEvent.Type.ToolTip, pixel(area, 10, 0), QPoint())
    QApplication.sendEvent(area.canvas.viewport(), help_event)
    assert "dose = 10" in QToolTip.text()
    assert "&lt;b&gt;a&amp;b" in QToolTip.text()
    QToolTip.hideText()


def test_the_figure_is_copied_in_the_light_theme_at_print_resolution(area):
    area.set_outcome(fitted("dose"))
    area.set_theme(DARK)
    area.canvas.copy()
    image = QApplication.clipboard().image()
    QApplication.clipboard().clear()
    assert image.width() == 2100
    assert image.pixelColor(3, 3).name() == "#ffffff"


def test_a_worker_saves_the_figure_as_it_was_when_asked(area, tmp_path):
    area.set_outcome(fitted("dose"))
    area.canvas.writer(tmp_path / "now.png")()
    write = area.canvas.writer(tmp_path / "later.png")
    area.set_outcome(None)
    with ThreadPoolExecutor(1) as worker:
        worker.submit(write).result()
    assert (tmp_path / "later.png").read_bytes() == (tmp_path / "now.png").read_bytes()


def test_controls_have_names_and_fit_a_small_window(area):
    area.set_outcome(fitted("dose", "age", "heat", threshold=20.0))
    controls = [
        w for kind in (QAbstractButton, QComboBox, QSlider) for w in area.findChildren(kind)
    ]
    assert all(each.accessibleName() for each in [area.canvas, *controls] if each.isVisible())
    assert area.minimumSizeHint().width() <= 420


def test_a_layer_that_cannot_be_shown_is_listed_with_what_it_needs(area):
    area.set_outcome(fitted("dose", "age"))
    entries = named(area, QComboBox, "What the figure shows").model()
    off = [
        item.text() for n in range(entries.rowCount()) if not (item := entries.item(n)).isEnabled()
    ]
    assert off == ["Above/below (needs a threshold)", "Difference (needs groups)"]
    show(area, Layer.LOWER)
    assert "lower" in area.canvas.figure.colour_bar.y.title


def test_choosing_the_difference_asks_for_it_and_it_outlasts_a_provisional_result(area):
    outcome = fitted("dose", group="site")
    area.set_outcome(outcome)
    show(area, Layer.DIFFERENCE)
    answered = restate(outcome, area.edits[-1])
    for each in (answered, replace(answered, answers={}, provisional=True), replace(answered)):
        area.set_outcome(each)
        assert ("No difference" in legend(area.canvas.figure)) != each.provisional


def test_the_switch_asks_for_a_smooth_fit_where_the_model_has_one(area):
    area.set_outcome(fitted("dose"))
    named(area, QAbstractButton, "Smooth").click()
    assert area.edits[-1].curve == "smooth"
    area.set_outcome(density())
    switch = named(area, QAbstractButton, "Smooth")
    assert (switch.isVisible(), switch.isEnabled(), switch.isChecked()) == (True, False, False)
    assert "Smooth is not for this model" in switch.toolTip()


def test_thresholds_are_typed_beside_their_button_and_each_can_be_dragged(area, qtbot):
    outcome = shares("dose", threshold=0.5)
    area.set_outcome(outcome)
    field = named(area, QLineEdit, "Threshold value")
    enter(field, "lots")
    assert (area.edits, field.text()) == ([], "50%")
    assert "lots" in QToolTip.text()
    QToolTip.hideText()
    enter(field, "20; 60%")
    assert area.edits[-1].input("threshold") == (0.2, 0.6)
    area.set_outcome(restate(outcome, area.edits[-1]))
    drag(qtbot, area, pixel(area, 50, 0.2), pixel(area, 50, 0.3))
    assert area.edits[-1].input("threshold") == pytest.approx((0.3, 0.6), abs=0.006)


def test_the_dialog_sets_limits_legend_colours_and_size_and_refuses_nonsense(area):
    area.set_outcome(fitted("dose", group="site"))
    choose(area, "Words, axes, colours and size…")
    dialog = area.findChild(QDialog)
    enter(named(dialog, QLineEdit, "Legend: site: north"), "North")
    enter(named(dialog, QLineEdit, "Legend: Observed"), "")
    enter(named(dialog, QLineEdit, "dose from"), "60")
    enter(named(dialog, QLineEdit, "dose to"), "50")
    dialog.accept()
    assert not area.edits
    enter(named(dialog, QLineEdit, "dose from"), "")
    named(dialog, QAbstractButton, "Colour of south").click()
    chooser = dialog.findChild(QColorDialog)
    chooser.setCurrentColor("#123456")
    chooser.accept()
    presets = named(dialog, QComboBox, "Preset size")
    presets.activated.emit(presets.findText("Journal column"))
    dialog.accept()
    assert area.edits[-1].figure == FigureSettings(
        legend_labels=(("Observed", ""), ("site: north", "North")),
        limits=(("dose", (None, 50.0)),),
        colours=(("south", "#123456"),),
        width_mm=89,
        dpi=600,
        text_pt=7,
    )


@pytest.mark.parametrize("kept", [False, True])
def test_a_saved_figure_shows_the_selection_only_on_request(area, tmp_path, kept):
    area.set_outcome(fitted("dose", figure=FigureSettings(show_selection=kept)))
    area.set_selection(Selection(0, "fit", 1))
    area.canvas.writer(tmp_path / "figure.svg")()
    assert (LIGHT.highlight in (tmp_path / "figure.svg").read_text("utf-8")) == kept


def test_in_a_small_window_no_control_is_cut_and_the_map_keeps_its_room(area, qtbot):
    area.set_outcome(fitted("dose", "age", "heat", threshold=20.0))
    area.resize(420, 330)
    qtbot.waitUntil(lambda: len(area.canvas.item.views) == 1)
    assert area.size().toTuple() == (420, 330)
    for control in area.findChildren(QAbstractButton):
        assert not control.isVisible() or control.width() >= control.sizeHint().width()
    assert area.canvas.item.views[0].height() > 70
    area.resize(740, 520)
    qtbot.waitUntil(lambda: len(area.canvas.figure.details) == 2)


def test_the_wheel_zooms_about_the_pointer_and_a_drag_carries_the_data_along(area, qtbot):
    area.set_outcome(fitted("dose"))
    at = pixel(area, 60, 20)
    roll(area, at)
    shown = area.canvas.item.views[0]
    assert np.ptp(shown.frame.across.span) < 0.7 * np.ptp(shown.chart.x.span)
    assert (pixel(area, 60, 20) - at).manhattanLength() <= 2
    drag(qtbot, area, at, at + QPoint(80, -40))
    assert (pixel(area, 60, 20) - at - QPoint(80, -40)).manhattanLength() <= 2


def test_one_area_shows_any_run_of_outcomes_and_then_lets_go_of_their_data(area, qtbot):
    rows = analyze(table(), fitted("dose").settings)
    kept = weakref.ref(rows.groups[0].fit.lower)
    side_by_side = FigureSettings(side_by_side=True)
    others = fitted("dose", "age", "heat"), density(), panel(group="site", figure=side_by_side)
    for outcome in (*others, *others[::-1], rows):
        area.set_outcome(outcome)
        qtbot.keyClick(area.canvas, Qt.Key.Key_Right)
        settle(area)
        assert area.canvas.item.views[0].chart is area.canvas.figure.charts[0]
    area.set_outcome(None)
    settle(area)
    del rows, outcome
    gc.collect()
    assert kept() is None


def test_an_asked_point_between_doses_is_a_range_that_can_be_clicked(area, qtbot):
    outcome = fitted("dose", inputs=(("at", (("dose",), (50.0,))),))
    area.set_outcome(outcome)
    bar = next(m for m in area.canvas.figure.charts[0].marks if "neighbours" in m.label)
    assert [*bar.low, *bar.high] == outcome.groups[0].fit.estimate[2:].tolist()
    middle = outcome.groups[0].asked.estimate[0]
    qtbot.mouseClick(area.canvas.viewport(), LEFT, pos=pixel(area, 50, middle))
    assert area.selections == [Selection(0, "asked", 0)]
