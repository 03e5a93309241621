"""The main job, from Open to the report."""

import threading
import weakref

import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QFileOpenEvent, QGuiApplication
from PySide6.QtTest import QTest

from isogui import engine
from isogui.analysis.figure_settings import FigureSettings
from isogui.sheets.options import ReadOptions
from isogui.window.app import FileOpener
from isogui.window.components.messages import MessageLine
from isogui.window.state.fitting import State
from tests.window.user import doses, write_csv


def reported(path, column):
    header, *rows = openpyxl.load_workbook(path)["Results"].values
    return [row[header.index(column)] for row in rows]


def test_a_csv_file_becomes_a_report_with_the_engines_numbers(user, tmp_path):
    path = doses(tmp_path)
    assert user.page is user.window.start
    assert not user.commands.export.isEnabled()
    user.open(path, by_dialog=True)
    assert user.page is user.workspace
    assert user.form.field("response").menu.currentText() == "effect"
    assert user.form.predictors[0].guessed.isVisible()
    user.export(tmp_path / "report")
    user.wait()
    expected = engine.regression(*np.loadtxt(path, delimiter=",", skiprows=1).T)
    for name in ("estimate", "lower", "upper"):
        assert reported(tmp_path / "report.xlsx", name) == pytest.approx(getattr(expected, name))
    assert "written" in user.messages


@pytest.mark.parametrize("name", ["cars", "lidar", "iowa_gpa_albert", "concrete"])
def test_public_data_go_from_open_to_a_report(user, shared, tmp_path, name):
    outcome = user.open(shared / "data" / f"{name}.csv", by_dialog=True)
    user.export(tmp_path / "report.xlsx")
    user.wait()
    assert reported(tmp_path / "report.xlsx", "upper") == pytest.approx(outcome.groups[0].fit.upper)


def test_one_selection_everywhere(user, tmp_path):
    outcome = user.open(doses(tmp_path))
    panel = user.workspace.point
    user.workspace.data.selected.emit(outcome.select_row(3))
    assert "dose 4" in user.card
    QTest.keyClick(user.window.focusWidget(), Qt.Key.Key_Right)
    assert user.fitting.selection == outcome.select_row(4)
    assert float(panel.estimate.text()) == pytest.approx(outcome.by_row("estimate")[4], abs=0.05)
    user.choose(user.form.level, "90%")
    user.wait()
    assert "dose 5" in user.card
    assert panel.interval.text().startswith("90%")


def test_a_stale_result_is_marked_and_never_copied(user, tmp_path):
    before = user.open(doses(tmp_path))
    QGuiApplication.clipboard().setText("untouched")
    with user.worker_held():
        user.choose(user.form.level, "80%")
        assert user.fitting.outcome is before
        assert user.workspace.point.status.isVisible()
        assert not user.commands.copy_figure.isEnabled()
        user.commands.tabs[1].trigger()
        user.commands.copy.trigger()
        user.window.saving.save_figure_to(tmp_path / "stale.png")
    assert user.wait().settings.level == 0.8
    assert QGuiApplication.clipboard().text() == "untouched"
    assert not (tmp_path / "stale.png").exists()
    assert not user.workspace.point.status.isVisible()


def test_the_fit_comes_first_and_the_calibrated_limits_follow(user, tmp_path):
    seen = []

    def note():
        if outcome := user.fitting.outcome:
            seen.append((outcome.provisional, user.commands.save_figure.isEnabled()))

    user.fitting.changed.connect(note)
    user.open(doses(tmp_path))
    assert seen == [(True, False), (False, True)]


def test_an_export_keeps_the_settings_it_was_asked_with(user, tmp_path):
    user.open(doses(tmp_path))
    with user.worker_held():
        user.choose(user.form.level, "80%")
        user.export(tmp_path / "report.xlsx")
        user.choose(user.form.level, "99%")
    assert user.wait().settings.level == 0.99
    user.commands.undo.trigger()
    at_80 = user.wait().groups[0].fit
    assert reported(tmp_path / "report.xlsx", "lower") == pytest.approx(at_80.lower)


def test_cancel_leaves_the_old_plot_marked_until_resumed(user, tmp_path):
    user.open(doses(tmp_path))
    with user.worker_held():
        user.choose(user.form.level, "80%")
        user.window.status.cancel.click()
    user.wait()
    assert user.fitting.state is State.STOPPED
    assert user.fitting.stale
    user.click("Resume")
    assert user.wait().settings.level == 0.8


def test_a_failed_export_says_why_and_the_source_is_never_replaced(user, tmp_path):
    path = doses(tmp_path)
    original = path.read_bytes()
    user.open(path)
    user.window.saving.export_to(tmp_path / "gone" / "report.xlsx")
    user.wait()
    assert "does not exist" in user.messages["not-written"].text
    user.commands.export_csv.trigger()
    user.pick(path)
    user.wait()
    assert "holds your data" in user.messages["not-written"].text
    assert path.read_bytes() == original


def test_a_figure_too_large_to_copy_is_refused_in_words(user, tmp_path):
    user.open(doses(tmp_path))
    user.document.edit(user.settings.with_figure(FigureSettings(width_mm=400, dpi=1200)))
    user.commands.copy_figure.trigger()
    assert "Nothing was copied. The figure would be" in user.window.status.currentMessage()


def test_paste_from_the_menu_goes_to_the_field_that_has_the_focus(user, tmp_path):
    user.open(doses(tmp_path))
    box = user.ask("crossing").form.editors["threshold"].box
    QGuiApplication.clipboard().setText("4")
    user.commands.paste.trigger()
    assert (box.text(), len(user.wait().asked_points)) == ("4", 0)


def test_left_out_rows_are_counted_and_shown(user, tmp_path):
    user.open(doses(tmp_path, effect=["NA", "", *np.arange(28) ** 1.1 + np.arange(28) % 3]))
    assert "28" in user.window.status.summary.text()
    user.click("Show them")
    assert user.workspace.tabs.currentWidget() is user.workspace.data


@pytest.mark.parametrize("name", ["cut.xlsx", "damaged.isogui", "absent.csv"])
def test_the_open_analysis_survives_a_failed_load(user, tmp_path, name):
    outcome = user.open(doses(tmp_path))
    if name != "absent.csv":
        (tmp_path / name).write_bytes(b"PK\x03\x04" + bytes(40))
    user.window.opening.open_file(tmp_path / name)
    assert user.wait() is outcome
    assert name in user.messages["open"].text
    assert user.page is user.workspace


def test_a_file_arrives_by_drop_or_from_the_finder(user, tmp_path):
    held = QMimeData()
    held.setUrls([QUrl.fromLocalFile(doses(tmp_path, "dropped.csv"))])
    plain = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    user.window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, held, *plain))
    assert user.wait().table.name == "dropped.csv"
    event = QFileOpenEvent(str(doses(tmp_path, "clicked.csv")))
    assert FileOpener(user.window).eventFilter(user.window, event)
    assert user.wait().table.name == "clicked.csv"


def test_pasted_cells_open_as_unsaved_work(user, tmp_path):
    QGuiApplication.clipboard().setText(doses(tmp_path).read_text().replace(",", "\t"))
    user.click("Paste cells")
    assert user.wait().rows_used == 30
    assert user.window.isWindowModified()
    assert not user.commands.reload.isEnabled()


def test_another_sheet_is_chosen_and_undone(user, tmp_path):
    book = openpyxl.Workbook()
    for sheet, names in ((book.active, ["x", "y"]), (book.create_sheet("Ages"), ["age", "height"])):
        for row in [names, *([n, n + n * 7 % 5 / 3] for n in range(20))]:
            sheet.append(row)
    book.save(tmp_path / "two.xlsx")
    user.open(tmp_path / "two.xlsx")
    if user.page is user.window.preview:
        user.window.preview.accepted.emit()
    user.commands.duplicate.trigger()
    user.choose(user.form.sheet, "Ages")
    assert user.wait().settings.column("response") == "height"
    assert "without your analyses" in user.messages["reloaded"].text
    user.commands.undo.trigger()
    assert user.wait().settings.column("response") == "y"


def test_ambiguous_dates_are_asked_about_in_the_preview(user, tmp_path):
    days = [f"0{day}/0{month}/2024" for month in (1, 2, 3) for day in range(1, 8)]
    user.open(write_csv(tmp_path / "dates.csv", day=days, sales=np.arange(21) ** 1.5))
    assert user.page is user.window.preview
    assert user.document.project is None
    user.window.preview.options_edited.emit(ReadOptions(day_first=True))
    user.window.preview.accepted.emit()
    assert user.wait().table.column("day").text(1) == "2024-01-02"
    assert user.page is user.workspace


def test_the_notes_of_a_stale_result_are_greyed(user, tmp_path):
    user.open(doses(tmp_path, effect=["", *range(29)]))
    user.workspace.notes.toggle.click()

    def live():
        lines = user.workspace.notes.findChildren(MessageLine)
        return {line.isEnabled() for line in lines if line.isVisible()}

    with user.worker_held():
        user.choose(user.form.level, "90%")
        assert live() == {False}
    user.wait()
    assert live() == {True}


def test_new_data_show_the_settings_from_their_top(user, tmp_path):
    user.window.resize(1280, 500)
    user.open(doses(tmp_path))
    user.form.fold.setChecked(True)
    QTest.qWait(1)
    scroll = user.form.verticalScrollBar()
    scroll.setValue(scroll.maximum())
    assert scroll.value() > 0
    user.open(doses(tmp_path, "other.csv"))
    assert scroll.value() == 0


def test_the_side_panel_answers_for_a_point_just_asked(user, tmp_path):
    user.open(doses(tmp_path))
    user.ask("estimate")
    for dose in ("7.5", "2.5"):
        user.type(user.workspace.questions.points.entries[0], dose)
        user.wait()
        assert f"dose {dose}" in user.card
    user.workspace.questions.points.file_button.click()
    user.pick(write_csv(tmp_path / "points.csv", dose=[4.5, 9.5]))
    assert user.wait().asked_points.ravel().tolist() == [7.5, 2.5, 4.5, 9.5]
    assert "dose 9.5" in user.card


def test_a_question_about_a_file_names_it(user, tmp_path):
    user.open(write_csv(tmp_path / "trial.csv", day=["02/01/2024", "03/01/2024"], loss=[1, 2]))
    assert user.page is user.window.preview
    assert "trial.csv" in user.window.preview.title.text()


def test_a_fit_does_not_wait_for_the_warm_up(user, tmp_path, qtbot, monkeypatch):
    user.open(doses(tmp_path))
    compiling, released = threading.Event(), threading.Event()

    def deaf_to_cancelling(_progress):
        compiling.set()
        released.wait(60)

    monkeypatch.setattr("isogui.engine._warm_up.warm_up", deaf_to_cancelling)
    user.session.warm_up()
    try:
        qtbot.waitUntil(compiling.is_set, timeout=30_000)
        user.choose(user.form.level, "90%")
        qtbot.waitUntil(lambda: user.fitting.state is State.CURRENT, timeout=30_000)
        assert user.fitting.outcome.settings.level == 0.9
        assert not user.session.warm
    finally:
        released.set()
    user.wait()
    assert user.session.warm


def test_the_keyboard_waits_in_view_for_the_first_plot(user, tmp_path, qtbot):
    with user.worker_held():
        user.window.start.file_chosen.emit(doses(tmp_path))
        qtbot.waitUntil(lambda: user.page is user.workspace)
        assert user.window.focusWidget().isVisible()
    user.wait()
    assert user.window.focusWidget() is user.workspace.plot.canvas


def test_a_large_fit_is_let_go_while_its_plot_stays_on_show(user, tmp_path, monkeypatch):
    monkeypatch.setattr("isogui.window.state.fitting._MOST_ROWS_KEPT", 10)
    fit = weakref.ref(user.open(doses(tmp_path)).groups[0].fit)
    with user.worker_held():
        user.choose(user.form.level, "90%")
        QTest.qWait(20)
        assert fit() is None
        assert user.workspace.plot.isVisible()
        assert user.workspace.point.interval.text().startswith("95%")
    assert user.wait().settings.level == 0.9
