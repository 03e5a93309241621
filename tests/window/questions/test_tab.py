import math

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from isogui.analysis.axis import Axis
from isogui.analysis.models.declaration import Choice
from isogui.analysis.questions.answer import Answer, AnswerRow
from isogui.analysis.questions.catalog import QUESTIONS
from isogui.analysis.questions.declaration import Question, When
from isogui.analysis.questions.inputs import ChoiceInput, CountInput, SwitchInput
from tests.window.user import doses, write_csv


def cells(view, columns=None):
    model = view.model()
    across = range(columns or model.columnCount())
    return [[model.index(r, c).data() for c in across] for r in range(model.rowCount())]


def paste(box, text):
    QGuiApplication.clipboard().setText(text)
    QTest.keyClick(box, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)


@pytest.fixture
def points(user, tmp_path):
    user.open(doses(tmp_path))
    return user.ask("estimate").points


def test_points_typed_faster_than_they_are_answered_all_count(user, points):
    with user.worker_held():
        for text in ("2", "3,5; 99"):
            user.type(points.entries[0], text)
    user.wait()
    assert [float(line[0]) for line in cells(points.view, 1)] == [2, 3.5, 99]
    assert cells(points.view, 2)[2][1] == "outside the data"


def test_a_bad_value_is_named_and_stays_to_be_corrected(user, points):
    user.type(points.entries[0], "<b>six")
    assert '"<b>six"' in points.problem.text()
    assert (user.document.can_undo, points.entries[0].text()) == (False, "<b>six")
    user.type(points.entries[0], "6")
    assert not points.problem.isVisible()


def test_pasted_cells_become_points_and_a_line_can_be_removed(user, points):
    paste(points.entries[0], "dose\r\n4\r\n9\r\n16\r\n")
    user.wait()
    points.view.select_row(1)
    QTest.keyClick(points.view, Qt.Key.Key_Delete)
    assert user.wait().asked_points.tolist() == [[4], [16]]
    points.clear_button.click()
    assert not len(user.wait().asked_points)


def test_enter_adds_a_point_from_a_list_of_labels_too(user, tmp_path):
    sizes = ["small", "medium", "large"] * 4
    user.open(write_csv(tmp_path / "a.csv", size=sizes, y=[n % 3 + n / 20 for n in range(12)]))
    entry = user.ask("estimate").points.entries[0]
    entry.setCurrentIndex(1)
    QTest.keyClick(entry, Qt.Key.Key_Return)
    assert user.wait().asked_points.tolist() == [[1]]


def test_questions_are_closed_until_they_are_wanted(user, tmp_path):
    user.open(doses(tmp_path))
    user.commands.tabs[3].trigger()
    cards = user.workspace.questions.cards
    assert not any(card.fold.isChecked() for card in cards.values())
    user.document.edit(user.settings.with_input("threshold", (4.0,)))
    assert cards["crossing"].fold.isChecked()
    assert cards["crossing"].body.form.editors["threshold"].box.text() == "4"


def test_the_tab_key_follows_the_cards_from_top_to_bottom(user, tmp_path):
    user.open(doses(tmp_path))
    points, crossing = user.ask("estimate").points, user.ask("crossing")
    cards = user.workspace.questions.cards
    user.workspace.tabs.tabBar().setFocus()
    reached = []
    for _ in range(30):
        QTest.keyClick(user.window.focusWidget(), Qt.Key.Key_Tab)
        reached.append(user.window.focusWidget())
    wanted = [cards["trend"].fold, cards["crossing"].fold, crossing.form.editors["threshold"].box]
    wanted += [cards["estimate"].fold, points.entries[0], points.add_button, points.file_button]
    wanted += [cards["direction"].fold]
    assert sorted(wanted, key=reached.index) == wanted


def test_values_are_typed_or_pasted_and_answered_without_a_new_fit(user, tmp_path):
    before = user.open(doses(tmp_path))
    card = user.ask("crossing")
    box = card.form.editors["threshold"].box
    assert user.window.focusWidget() is box
    with user.worker_held():
        paste(box, "4\r\n6\r\n")
        QTest.keyClick(box, Qt.Key.Key_Return)
        assert "still to come" in card.status.text()
    outcome = user.wait()
    assert outcome.groups[0].fit is before.groups[0].fit
    assert (box.text(), len(cells(card.table))) == ("4; 6", 2)
    user.commands.tabs[0].trigger()
    assert outcome.answers["crossing"].sentences[0] in user.workspace.point.answers.text()
    user.ask("crossing")
    user.type(box, "high")
    assert (card.form.problem.isVisible(), box.text()) == (True, "high")
    card.form.editors["threshold"].clear_button.click()
    assert "crossing" not in user.wait().answers
    user.commands.undo.trigger()
    assert len(cells(card.table)) == 2


def test_with_many_answers_no_sentence_is_lost(user, tmp_path):
    user.open(doses(tmp_path))
    card = user.ask("crossing")
    user.type(card.form.editors["threshold"].box, "; ".join(str(n / 2) for n in range(4, 16)))
    sentences = user.wait().answers["crossing"].sentences
    assert (len(cells(card.table)), card.sentences.text()) == (12, "\n".join(sentences))


def test_an_input_given_during_a_fit_is_answered_after_it(user, tmp_path):
    user.open(doses(tmp_path))
    with user.worker_held():
        user.choose(user.form.level, "90%")
        user.type(user.ask("crossing").form.editors["threshold"].box, "4")
    assert len(user.wait().answers["crossing"].rows) == 1


def test_a_new_question_needs_only_its_declaration(launch, tmp_path, monkeypatch):
    times = CountInput(key="times", label="Times", hint="", default=2, least=1, most=9)
    sides = (Choice("up", "Up", ""), Choice("down", "Down", ""))
    side = ChoiceInput(key="side", label="Side", hint="", choices=lambda _: sides)

    def answer(asking):
        value = times.value(asking.outcome.settings) / 3
        row = AnswerRow(
            question="third",
            detail=f"={side.chosen(asking.outcome)[0]}",
            estimate=value,
            lower=value - 0.5,
            upper=math.inf,
            scale=Axis("x"),
        )
        return Answer(sentences=("A third.",), rows=(row,))

    switch = SwitchInput(key="third", label="Take a third", hint="")
    new = [
        Question(
            key="third",
            title="A",
            hint="",
            asked_by=(switch,),
            options=(times, side),
            answer=answer,
        ),
        Question(key="slow", title="B", hint="", when=When.ON_DEMAND, answer=answer),
        Question(key="never", title="C", hint="", unavailable=lambda _: "Not so.", answer=answer),
    ]
    for question in new:
        monkeypatch.setitem(QUESTIONS, question.key, question)
    user = launch()
    user.open(doses(tmp_path))
    card = user.ask("third")
    card.form.editors["third"].box.click()
    user.type(card.form.editors["times"].box, "4")
    user.choose(card.form.editors["side"].menu, "Down")
    user.wait()
    ((detail, estimate, _, upper),) = cells(card.table)
    assert (detail, estimate[:3], upper) == ("=down", "1.3", "no limit")
    card.copy_button.click()
    copied = QGuiApplication.clipboard().text().splitlines()[1].split("\t")
    assert not copied[0].startswith("=")
    assert float(copied[1]) == pytest.approx(4 / 3, rel=1e-12)

    slow = user.ask("slow")
    assert not slow.sentences.isVisible()
    slow.run.start.click()
    user.wait()
    assert slow.sentences.text() == "A third."
    assert not user.workspace.questions.cards["never"].isVisible()
    assert "Not so." in user.workspace.questions.reasons.text()


def test_two_groups_give_their_doses_a_ratio_and_a_test_in_three_clicks(user, tmp_path):
    dead = [1, 4, 9, 14, 18, 20, 0, 1, 3, 8, 12, 17]
    columns = {"sex": ["M"] * 6 + ["F"] * 6, "dose": [1, 2, 4, 8, 16, 32] * 2}
    user.open(write_csv(tmp_path / "moths.csv", **columns, dead=dead, total=[20] * 12))
    trend, groups = user.workspace.findings.text.text().splitlines()
    assert "as dose goes from 1 to 32" in trend
    assert groups.split() == user.fitting.outcome.answers["difference"].headline.split()
    user.ask("crossing")
    user.type(user.window.focusWidget(), "50")
    rows = user.wait().answers["crossing"].rows
    assert [row.question for row in rows] == ["crossing", "crossing", "ratio"]
    shown = cells(user.ask("crossing").table, 3)
    assert shown == [[row.group, row.detail, row.estimate_text] for row in rows]


def test_columns_to_adjust_for_are_chosen_in_their_question(user, tmp_path):
    user.open(doses(tmp_path, batch=["a", "b", "c"] * 10))
    user.choose(user.form.group, "Nothing")
    user.wait()
    card = user.ask("effect")
    user.tick(card.role.several, "batch")
    user.wait()
    assert len(cells(card.table)) >= 2
    assert user.form.field("adjust").isVisible()


def test_an_answers_offer_is_taken_with_one_click(user, tmp_path):
    columns = {"dose": [0, 1, 2, 4], "dead": [1, 8, 12, 18], "total": [20] * 4}
    user.open(write_csv(tmp_path / "fish.csv", **columns))
    card = user.ask("no-effect")
    card.form.apply(lambda _, settings: settings.with_input("no-effect", True))
    user.wait()
    assert "Confirm the direction" in card.sentences.text()
    card.offer.click()
    assert not user.wait().settings.predictors[0].guessed
    assert not card.offer.isVisible()
