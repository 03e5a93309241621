"""Projects, undo, the prompt before losing changes, recovery, reloading and closing."""

import shlex
import sys

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from isogui.project.file import load_project
from tests.window.user import doses, write_csv


def edited(user, folder):
    user.open(doses(folder))
    user.choose(user.form.level, "90%")
    return user.wait()


def test_a_project_reopens_from_the_recent_files_without_its_source(launch, tmp_path):
    first = launch()
    before = edited(first, tmp_path)
    first.save(tmp_path / "work")
    assert not first.window.isWindowModified()
    assert first.window.close()
    (tmp_path / "doses.csv").unlink()
    second = launch()
    second.click("work.isogui")
    after = second.wait()
    assert after.settings == before.settings
    assert np.array_equal(after.groups[0].fit.lower, before.groups[0].fit.lower)


def test_undo_and_redo_restore_the_form_and_the_fit_at_once(user, tmp_path):
    edited(user, tmp_path)
    user.commands.undo.trigger()
    assert (user.form.level.currentText(), user.fitting.outcome.settings.level) == ("95%", 0.95)
    assert not user.session.work.busy
    assert not user.document.modified
    user.commands.redo.trigger()
    assert user.fitting.outcome.settings.level == 0.9
    assert not user.commands.redo.isEnabled()


def test_excluded_rows_are_restored_even_where_nothing_can_be_fitted(user, tmp_path):
    user.open(doses(tmp_path))
    user.document.edit(user.settings.with_excluded(range(30)))
    assert user.wait() is None
    assert user.workspace.placeholder.isVisible()
    user.commands.restore_rows.trigger()
    assert user.wait().rows_used == 30


def test_opening_over_changes_asks_first(user, tmp_path):
    edited(user, tmp_path)
    other = doses(tmp_path, "other.csv")
    user.open(other)
    user.answer("Cancel")
    assert user.wait().table.name == "doses.csv"
    user.open(other)
    user.answer("Discard")
    assert user.wait().table.name == "other.csv"


def test_closing_saves_when_asked_to(user, tmp_path):
    edited(user, tmp_path)
    assert not user.window.close()
    user.answer("Save")
    user.pick(tmp_path / "work.isogui")
    user.wait()
    user.wait()
    assert not user.window.isVisible()
    assert load_project(tmp_path / "work.isogui").settings.level == 0.9


def test_an_edit_during_a_save_stays_unsaved(user, tmp_path):
    edited(user, tmp_path)
    with user.worker_held(user.session.files):
        user.window.saving.save_to(tmp_path / "work.isogui")
        user.choose(user.form.level, "80%")
    user.wait()
    assert load_project(tmp_path / "work.isogui").settings.level == 0.9
    assert user.document.modified


def test_closing_during_a_job_ends_it(user, tmp_path):
    user.open(doses(tmp_path))
    with user.worker_held():
        assert user.window.close()
        assert not user.session.work.jobs


def test_closing_waits_for_an_export_and_stays_open_if_it_fails(user, tmp_path):
    user.open(doses(tmp_path))
    for path, stays in ((tmp_path / "gone" / "a.xlsx", True), (tmp_path / "b.xlsx", False)):
        user.window.saving.export_to(path)
        assert not user.window.close()
        user.wait()
        user.wait()
        assert user.window.isVisible() == stays == (not path.exists())
        assert user.workspace.isEnabled() == stays


def test_unsaved_work_is_offered_after_a_crash_but_not_while_it_is_open(launch, tmp_path, home):
    first = launch()
    edited(first, tmp_path)
    first.session.recovery.write_copy()
    first.wait()
    assert "recovery" not in launch().messages
    (copy,) = home.glob("recovery/*.isogui")
    # What a crash leaves is a copy that no living process has locked.
    copy.with_stem("crashed").write_bytes(copy.read_bytes())
    second = launch()
    second.click("Recover it")
    assert second.wait().settings.level == 0.9
    assert second.document.modified
    assert "recovery" not in second.messages
    second.save(tmp_path / "work.isogui")
    first.window.close()
    first.answer("Discard")
    first.wait()
    assert not list(home.glob("recovery/*.isogui"))


def test_reload_keeps_the_settings_and_no_exclusion_slips_to_another_row(user, tmp_path):
    edited(user, tmp_path)
    user.document.edit(user.settings.with_excluded([1, 20]))
    path = tmp_path / "doses.csv"
    lines = path.read_text().splitlines(keepends=True)
    path.write_text("".join(lines[:2] + lines[3:]))
    user.commands.reload.trigger()
    outcome = user.wait()
    assert (outcome.table.row_count, outcome.settings.level) == (29, 0.9)
    assert outcome.settings.excluded == {19}
    assert "1 excluded row" in user.messages["reloaded"].text
    user.commands.undo.trigger()
    assert user.wait().settings.excluded == {1, 20}


def test_the_copied_command_repeats_the_analysis(user, tmp_path, capsys):
    from isogui.cli.main import main

    outcome = edited(user, tmp_path)
    user.commands.copy_command.trigger()
    words = shlex.shlex(QGuiApplication.clipboard().text(), posix=True)
    words.whitespace_split, words.commenters = True, ""
    if sys.platform == "win32":
        words.escape, words.quotes = "", '"'
    program, *arguments = words
    assert (program, main(arguments)) == ("isogui", 0)
    printed = np.genfromtxt(capsys.readouterr().out.splitlines(), delimiter=",", names=True)
    assert np.allclose(printed["lower"], outcome.groups[0].fit.lower, rtol=1e-11)


def test_the_layout_and_theme_are_remembered(launch, tmp_path):
    first = launch()
    first.open(doses(tmp_path))
    first.workspace.panels.moveSplitter(330, 1)
    first.form.fold.click()
    first.commands.themes["dark"].trigger()
    widths = first.workspace.panels.sizes()
    assert widths[0] > 320
    first.window.close()
    second = launch()
    second.open(doses(tmp_path))
    assert second.workspace.panels.sizes() == widths
    assert second.form.more.isVisible()
    assert second.window.palette().window().color().lightness() < 128
    second.commands.themes["light"].trigger()


def test_editing_a_cell_keeps_the_users_place_and_can_be_undone(user, tmp_path):
    dose = np.tile(np.arange(1, 11), 12)
    user.open(write_csv(tmp_path / "a.csv", dose=dose, effect=dose + np.arange(120) % 7 / 4))
    user.commands.tabs[2].trigger()
    view = user.workspace.data.view
    view.setCurrentIndex(view.model().index(71, 1))
    selection, top = user.fitting.selection, view.verticalScrollBar().value()
    QTest.keyClick(view, Qt.Key.Key_F2)
    with user.worker_held():
        user.type(view.findChild(QLineEdit), "2.6")
        QTest.qWait(1)
        assert user.fitting.stale
    assert user.wait().table.column("effect").values[71] == 2.6
    assert user.fitting.selection == selection
    assert view.verticalScrollBar().value() in (top, top + 1)
    assert view.currentIndex().row() in (71, 72)
    user.commands.undo.trigger()
    assert user.wait().table.column("effect").values[71] == 2.25
