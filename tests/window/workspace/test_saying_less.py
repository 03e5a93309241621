import numpy as np
import pytest
from PySide6.QtWidgets import QAbstractButton, QLabel

from tests.window.user import doses, write_csv


def loans(folder):
    rng = np.random.default_rng(0)
    balance = rng.integers(0, 3000, 400)
    default = np.where(rng.random(400) < (balance / 3000) ** 3, "Yes", "No")
    return write_csv(folder / "loans.csv", Balance=balance, Default=default)


def on_view(widget):
    parts = widget.findChildren(QLabel) + widget.findChildren(QAbstractButton)
    return " ".join(each.text() for each in parts if each.isVisible())


def test_loans_are_offered_no_doses_until_those_are_wanted(user, tmp_path):
    user.open(loans(tmp_path))
    user.ask("crossing")
    words = on_view(user.workspace.questions).replace("Show the questions for doses", "")
    assert not any(word in words for word in ("dose", "LD50", "control", "Extra risk"))
    user.click("Show the questions for doses")
    assert "Extra risk" in on_view(user.workspace.questions)
    user.open(doses(tmp_path))
    user.ask("crossing")
    assert "LD50" in on_view(user.workspace.questions)


@pytest.mark.parametrize(
    ("typed", "shown"),
    [("0.5; 1; 2; 5", "0.5%; 1%; 2%; 5%"), ("0.1; 0.5", "10%; 50%"), ("0.5; 5%", "0.5%; 5%")],
)
def test_a_list_of_levels_has_one_unit_and_is_shown_back(user, tmp_path, typed, shown):
    user.open(loans(tmp_path))
    box = user.ask("crossing").form.editors["threshold"].box
    user.type(box, typed)
    assert box.text() == shown


def test_the_card_says_its_estimate_once(user, tmp_path):
    user.open(doses(tmp_path))
    assert user.card.split().count(user.workspace.point.estimate.text()) == 1


def test_technical_columns_wait_until_they_are_asked_for(user, tmp_path):
    user.open(doses(tmp_path))
    user.commands.tabs[1].trigger()
    model = user.workspace.results.view.fields_model
    user.wait()
    assert model.columnCount() == 5
    user.click("Technical columns")
    user.wait()
    assert model.columnCount() > 8


def test_a_censored_time_is_said_to_be_one(user, tmp_path):
    days = np.random.default_rng(0).exponential(500, 80).round()
    path = write_csv(tmp_path / "a.csv", Days=np.minimum(days, 700), Died=(days < 700) * 1)
    assert user.open(path) is None
    assert "censored time" in user.workspace.placeholder.message.text
