"""A change of model or response keeps the settings, or says what it cannot keep."""

import numpy as np

from tests.window.user import write_csv


def patients(folder):
    rng = np.random.default_rng(0)
    age = rng.integers(20, 80, 120)
    ill = (rng.random(120) < age / 100) * 1
    columns = {"age": age, "wt": rng.integers(1, 5, 120), "ill": ill}
    return write_csv(folder / "a.csv", **columns, score=(age + rng.normal(0, 9, 120)).round(1))


def asked(user, **inputs):
    settings = user.settings
    for key, value in inputs.items():
        settings = settings.with_input(key.replace("_", "-"), value)
    user.document.edit(settings)


def test_yes_no_keeps_the_questions_and_names_the_weight_that_it_drops(user, tmp_path):
    user.open(patients(tmp_path))
    user.choose(user.form.model, "A quantity")
    user.choose(user.form.field("response").menu, "ill")
    user.choose(user.form.field("weights").menu, "wt")
    asked(user, threshold=(0.5,), effect_dose=(0.1,), no_effect=True)
    before = user.settings
    user.choose(user.form.model, "A yes/no outcome")
    assert user.settings.inputs == before.inputs
    assert user.messages["lost"].text == "This change could not keep wt as “Weight”."
    user.click("Undo")
    assert (user.settings, "lost" in user.messages) == (before, False)


def test_a_new_response_keeps_relative_levels_and_names_the_one_in_its_old_units(user, tmp_path):
    user.open(patients(tmp_path))
    asked(user, threshold=(50.0,), effect_dose=(0.1,))
    user.choose(user.form.field("response").menu, "ill")
    assert (user.settings.model, user.settings.inputs) == ("binomial", (("effect-dose", (0.1,)),))
    assert "Reaches" in user.messages["lost"].text
    user.choose(user.form.field("response").menu, "score")
    assert (user.settings.model, "lost" in user.messages) == ("regression", False)


def test_a_level_stays_the_same_rate_when_it_is_given_per_thousand(user, tmp_path):
    columns = {"age": [40, 50, 60, 70], "deaths": [9, 21, 44, 90], "population": [9000] * 4}
    user.open(write_csv(tmp_path / "a.csv", **columns))
    asked(user, threshold=(0.003,))
    user.choose(user.form.options["per"].menu, "1000")
    assert user.settings.input("threshold") == (3.0,)
    assert user.wait().groups[0].fit.estimate[0] == 1


def test_a_response_that_the_new_model_cannot_take_is_named(user, tmp_path):
    x = np.arange(40)
    sold = np.where(x % 9 < x / 5, "yes", "no")
    user.open(write_csv(tmp_path / "a.csv", x=x, size=x % 7, Sold=sold))
    user.choose(user.form.model, "A quantity")
    assert "Sold" in user.messages["lost"].text


def test_a_share_that_was_asked_for_holds_for_another_yes_no_outcome(user, tmp_path):
    columns = {"dose": [1, 2, 4, 8], "dead": [1, 3, 6, 9], "total": [10] * 4, "ill": [2, 5, 9, 10]}
    user.open(write_csv(tmp_path / "a.csv", **columns))
    asked(user, threshold=(0.5,))
    user.choose(user.form.field("response").menu, "ill")
    assert (user.settings.column("trials"), user.settings.input("threshold")) == ("total", (0.5,))
