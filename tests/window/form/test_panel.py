from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QDialog

from isogui.analysis.models.catalog import MODELS
from isogui.analysis.settings import Predictor
from isogui.window.state.fitting import State
from tests.window.user import doses, write_csv


def test_the_fields_follow_each_models_declaration(user, tmp_path):
    user.open(doses(tmp_path))
    keys = {role.key for model in MODELS.values() for role in model.roles}
    with user.worker_held():
        for model in MODELS.values():
            user.choose(user.form.model, model.label)
            shown = {key: field.title.text() for key in keys if (field := user.form.field(key))}
            assert shown == {role.key: role.label for role in model.roles}
            assert (user.form.field("predictors") is None) == (model.most_predictors == 0)
            assert (user.form.field("sigma") is None) == (model.option("sigma") is None)


def test_clicking_a_guessed_direction_confirms_it_without_a_new_fit(user, tmp_path):
    before = user.open(doses(tmp_path))
    line = user.form.predictors[0]
    line.rises.click()
    assert user.settings.predictors == (Predictor("dose", increasing=True, guessed=False),)
    assert line.rises.isChecked()
    assert not line.guessed.isVisible()
    assert user.fitting.outcome.groups[0].fit is before.groups[0].fit
    line.falls.click()
    assert not user.wait().axes[0].increasing


def test_choosing_a_predictor_as_the_response_swaps_the_two(user, tmp_path):
    user.open(doses(tmp_path))
    user.choose(user.form.field("response").menu, "dose")
    assert [axis.name for axis in user.wait().axes] == ["effect"]


def test_a_predictor_is_added_with_a_guess_and_removed(user, tmp_path):
    user.open(doses(tmp_path, cold=np.arange(30, 0, -1) // 6))
    while len(user.settings.predictors) > 1:
        user.form.predictors[1].remove.click()
    user.choose(user.form.predictors[0].menu, "dose")
    user.form.add_predictor.click()
    assert user.settings.predictors[1].column == "cold"
    assert user.settings.predictors[1].guessed
    assert not user.form.add_predictor.isVisible()
    assert not user.form.cannot_add.isVisible()
    user.form.fold.click()
    assert user.form.cannot_add.isVisible()
    assert user.form.cannot_add.hint.text() == "No column is left over."
    user.form.predictors[0].remove.click()
    assert [axis.name for axis in user.wait().axes] == ["cold"]


def test_any_level_can_be_typed_and_a_wrong_one_changes_nothing(user, tmp_path):
    user.open(doses(tmp_path))
    with user.worker_held():
        for text, level in (("97.5", 0.975), ("99.9%", 0.999), ("0,8", 0.8), ("50", 0.5)):
            user.type(user.form.level.box, text)
            assert user.settings.level == level
        for text in ("100", "abc", "5"):
            user.type(user.form.level.box, text)
            assert user.settings.level == 0.5
            assert user.form.field("level").problem.isVisible()
        user.type(user.form.level.box, "50")
        assert not user.form.field("level").problem.isVisible()


def test_a_yes_no_response_prompts_its_model(user, tmp_path):
    user.open(doses(tmp_path, died=(np.arange(30) + np.arange(30) * 7 % 11 > 20).astype(int)))
    user.choose(user.form.model, MODELS["regression"].label)
    user.choose(user.form.field("response").menu, "died")
    assert user.form.suggestion.isVisible()
    user.form.switch_model[0].click()
    assert user.wait().model.key == "binomial"
    assert not user.form.suggestion.isVisible()


def test_text_with_no_natural_order_asks_for_one(user, tmp_path):
    user.open(doses(tmp_path, metal=np.repeat(["tin", "iron", "gold"], 10)))
    line = user.form.predictors[0]
    user.choose(line.menu, "metal")
    user.wait()
    assert user.fitting.error.code == "order-needed"
    assert user.workspace.placeholder.message.tone == "info"
    assert line.order.isVisible()
    assert not user.commands.export.isEnabled()
    user.click("Use this order")
    assert user.wait().axes[0].levels == ("tin", "iron", "gold")


def test_sigma_is_asked_for_beside_its_field(user, tmp_path):
    user.open(write_csv(tmp_path / "two.csv", x=[1, 2], y=[1.5, 2.5]))
    assert user.fitting.state is State.FAILED
    sigma = user.form.options["sigma"]
    assert sigma.problem.isVisible()
    user.type(sigma.number, "0.5")
    assert user.wait().groups[0].fit.sigma == pytest.approx(0.5)
    assert not sigma.problem.isVisible()


def test_a_refusal_offers_its_way_out(user, tmp_path):
    visits = {"id": np.repeat(range(10), 3), "time": [1, 2, 3] * 10, "count": np.arange(30) * 5 % 4}
    user.open(write_csv(tmp_path / "visits.csv", **visits))
    user.choose(user.form.model, MODELS["panel-count"].label)
    user.choose(user.form.options["counts"].menu, "Totals so far")
    assert user.wait() is None
    user.click("Read as new at each visit")
    assert user.wait().settings.counts == "new"


def test_guesses_are_marked_until_they_are_confirmed(user, tmp_path):
    before = user.open(doses(tmp_path))
    fields = [user.form.field(key) for key in ("model", "response", "predictors")]
    assert all(each.guessed.isVisible() for each in fields)
    user.choose(user.form.model, "A quantity")
    fields[1].guessed.click()
    user.choose(user.form.predictors[0].menu, "dose")
    assert not any(each.guessed.isVisible() for each in fields)
    assert user.wait().groups[0].fit is before.groups[0].fit


def test_with_no_good_guess_the_window_asks(user, tmp_path):
    noise = np.random.default_rng(1).normal(size=(3, 60)).round(3)
    assert user.open(write_csv(tmp_path / "a.csv", a=noise[0], b=noise[1], c=noise[2])) is None
    assert user.workspace.placeholder.message.tone == "info"
    user.click("b")
    assert user.wait() is None
    user.click("c")
    assert user.wait().settings.column("response") == "b"


def test_clusters_are_offered_at_first_sight_only_where_a_column_looks_like_one(user, tmp_path):
    user.open(doses(tmp_path))
    assert user.form.more.isAncestorOf(user.form.field("cluster"))
    user.open(doses(tmp_path, "b.csv", litter=[f"L{n // 3}" for n in range(30)]))
    assert user.form.field("cluster").isVisible()
    user.choose(user.form.field("cluster").menu, "None")
    user.click("Use the column litter")
    assert user.settings.column("cluster") == "litter"


def test_a_role_takes_several_columns(user, tmp_path):
    user.open(doses(tmp_path, u=np.arange(30) * 7 % 5, v=np.arange(30) * 3 % 4))
    user.document.edit(user.settings.with_predictor(1, None))
    user.form.fold.click()
    with user.worker_held():
        for name in "uv":
            user.tick(user.form.field("adjust").several, name)
        assert user.settings.columns("adjust") == ("u", "v")
        user.choose(user.form.predictors[0].menu, "u")
        assert user.settings.columns("adjust") == ("v",)


def test_what_does_not_apply_stays_in_view_and_says_why(user, tmp_path):
    user.open(doses(tmp_path, heat=np.arange(30) % 3))
    user.form.fold.click()
    more = user.form.more
    with user.worker_held():
        user.document.edit(user.settings.with_predictor(1, None))
        assert (more.exact.isVisible(), more.exact.isEnabled()) == (True, False)
        assert "one predictor" in more.fields["exact"].hint.text()
        user.choose(more.serial, "Yes, allow for it")
        assert user.settings.serial is True
        user.form.add_predictor.click()
        assert not more.serial.isEnabled()
        ratio = more.interval.model().item(more.interval.findText("Likelihood ratio"))
        assert not ratio.isEnabled()
        assert "single predictor" in ratio.toolTip()


def test_a_display_name_reaches_the_card_and_can_be_undone(user, tmp_path):
    user.open(doses(tmp_path))
    user.commands.names.trigger()
    user.type(user.form.findChild(QDialog).boxes["dose"], "Dosage")
    user.wait()
    assert "Dosage " in user.card
    user.commands.undo.trigger()
    assert "dose " in user.card


def test_the_scale_is_offered_only_for_steps_along_one_number(user, tmp_path):
    user.open(doses(tmp_path))
    assert user.form.more.isAncestorOf(user.form.field("scale"))
    user.form.fold.click()
    user.choose(user.form.field("scale").menu, "The log scale")
    assert user.wait().groups[0].on_log_scale
    user.form.edited.emit(replace(user.settings, curve="smooth"))
    assert user.wait().settings.scale == "log"
    assert user.form.field("scale") is None
