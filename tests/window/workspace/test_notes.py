import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from isogui.window.components.messages import Message, MessageLine
from tests.window.user import doses, write_csv


def link(user, words):
    """The one link under the plot, or in its place, that has these words."""
    messages = [*user.workspace.notes.messages, user.workspace.placeholder.message]
    (found,) = [act for each in messages for text, act in each.offers if words in text]
    return found


def test_one_click_declares_a_missing_code_and_undo_takes_it_back(user, tmp_path):
    effect = np.round(np.arange(30) / 3 + np.arange(30) % 4, 2)
    effect[[4, 17]] = -999
    assert user.open(doses(tmp_path, effect=effect)).rows_used == 30
    first = user.workspace.notes.messages[0]
    assert first.code == "missing-code"
    user.click(first.offers[0][0])
    assert user.wait().rows_used == 28
    assert user.document.modified
    user.commands.undo.trigger()
    assert user.wait().rows_used == 30


def test_one_click_leaves_out_a_stray_label(user, tmp_path):
    sizes = ["small", "medium", "large"] * 8 + ["oops"]
    user.open(write_csv(tmp_path / "a.csv", size=sizes, y=[n % 3 + n / 50 for n in range(25)]))
    link(user, "oops")()
    assert user.wait().axes[0].levels == ("small", "medium", "large")


def test_one_click_takes_the_order_that_labels_come_in(user, tmp_path):
    feed, rows = ["oats", "hay", "corn"] * 4, np.arange(12)
    user.open(write_csv(tmp_path / "a.csv", feed=feed, y=rows % 3 + rows / 30))
    user.choose(user.form.predictors[0].menu, "feed")
    user.wait()
    user.click("Use oats → hay → corn")
    assert user.wait().axes[0].levels == ("oats", "hay", "corn")


def test_a_pasted_correction_keeps_the_analysis(user, tmp_path):
    path = doses(tmp_path)
    user.open(path)
    user.choose(user.form.level, "90%")
    QGuiApplication.clipboard().setText(path.read_text().replace(",", "\t") + "31\t11\n")
    user.commands.paste.trigger()
    outcome = user.wait()
    assert (outcome.rows_used, outcome.settings.level) == (31, 0.9)
    user.click("Open them as new data")
    user.wait()
    user.answer("Discard")
    outcome = user.wait()
    assert (outcome.rows_used, outcome.settings.level) == (31, 0.95)


def test_notes_take_one_line_that_shows_a_warning_and_opens(user, tmp_path):
    user.open(doses(tmp_path))
    notes, long = user.workspace.notes, "A long note. " * 30
    warning = Message("w", f"<b>Mind</b> this. {long}", "caution")
    notes.set_messages([*(Message(str(n), long) for n in range(4)), warning])
    QTest.qWait(1)
    assert notes.height() < 2.5 * notes.fontMetrics().lineSpacing()
    (shown,) = [each for each in notes.findChildren(QLabel) if each.isVisible()]
    assert shown.text().startswith("<b>Mind</b>")
    assert shown.textFormat() is Qt.TextFormat.PlainText
    user.click("▸ 1 warning, 4 notes")
    assert sum(line.isVisible() for line in notes.findChildren(MessageLine)) == 5


def test_between_rows_the_card_gives_a_range_and_offers_smooth(user, tmp_path):
    x = np.repeat([1, 2, 4, 8, 16], 4)
    user.open(write_csv(tmp_path / "a.csv", dose=x, y=x + np.arange(20) % 4 / 10))
    user.type(user.ask("estimate").points.entries[0], "5")
    user.wait()
    card = user.workspace.point
    assert not card.estimate.isVisible()
    assert list(map(float, card.between.text().split(" to "))) == pytest.approx([4.15, 8.15], 0.02)
    card.smooth.click()
    assert user.wait().estimator.key == "smooth"
    assert float(card.estimate.text()) == pytest.approx(5.15, abs=0.3)
    assert not card.smooth.isVisible()


def test_a_lone_wild_value_can_be_seen_and_excluded(user, tmp_path):
    effect = np.round(np.arange(30) / 3 + np.arange(30) % 4 / 2, 2)
    effect[12] = 431
    user.open(doses(tmp_path, effect=effect))
    (note,) = [each for each in user.workspace.notes.messages if each.code == "outlier"]
    links = dict(note.offers)
    links["Show the row"]()
    assert user.workspace.data.model.shown.rows.tolist() == [12]
    links["Exclude"]()
    assert user.wait().settings.excluded == {12}


def test_a_warning_on_the_papers_interval_offers_the_recommended_one(user, tmp_path):
    x = np.arange(200)
    y = x / 20 + np.random.default_rng(0).normal(size=200) * (0.1 + x / 40)
    user.open(write_csv(tmp_path / "a.csv", x=x, y=y.round(3)))
    user.document.edit(replace(user.settings, interval="published", compared="recommended"))
    user.wait()
    link(user, "Allow for it")()
    assert (user.wait().settings.interval, user.settings.compared) == ("recommended", None)


def test_a_project_of_the_first_format_says_once_that_its_limits_changed(user, tmp_path):
    stored = Path(__file__).parents[2] / "project" / "fixtures" / "version-1-cross-table.isogui"
    path = Path(shutil.copy(stored, tmp_path))
    user.open(path)
    assert "recalculated" in user.messages["migrated"].text
    user.commands.save.trigger()
    user.wait()
    user.open(path)
    assert "migrated" not in user.messages
