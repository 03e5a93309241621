"""Each question's rows, sentences and marks. The engine's own tests check the numbers' levels."""

from dataclasses import replace

import numpy as np
import pytest

from isogui import engine
from isogui.analysis.models.catalog import MODELS
from isogui.analysis.questions import marks
from isogui.analysis.questions.answer import Answer
from isogui.analysis.questions.catalog import QUESTIONS
from isogui.analysis.questions.declaration import Question
from isogui.analysis.questions.inputs import SwitchInput
from isogui.analysis.questions.regions import ABOVE, BELOW, UNCERTAIN, zones
from isogui.analysis.run import analyze, restate
from isogui.analysis.settings import Predictor
from tests.analysis.tables import codes, note, rising, settings_of, table_of
from tests.analysis.test_run import DIRECT_CALLS, SUBJECT, TIME, N, Y

DOSES = [1, 2, 4, 8, 16]
DEAD = {"a": [2, 10, 25, 35, 39], "b": [0, 2, 10, 20, 32]}
ASSAY = {"x": DOSES * 2, "y": DEAD["a"] + DEAD["b"], "n": [40] * 10, "arm": [*"aaaaabbbbb"]}


def assay(**rest):
    settings = settings_of("x", model="binomial", trials="n", group="arm", **rest)
    return analyze(table_of(**ASSAY), replace(settings, interval="recommended"))


def direct(arm):
    return engine.binomial(DOSES, DEAD[arm], [40] * 5)


def numbers(row):
    return row.estimate, row.lower, row.upper


def standards(**extra):
    x = np.repeat([0, 1, 2, 4, 8], 4)
    y = (10 * x + np.random.default_rng(1).normal(0, 1, 20)).round(2)
    return {"x": x.tolist() + extra.get("x", []), "y": y.tolist() + extra.get("y", [])}


def test_the_trend_and_the_comparison_come_unasked_with_the_size_first():
    outcome = assay()
    assert list(outcome.answers) == ["trend", "difference", "direction"]
    trend, difference = outcome.answers["trend"], outcome.answers["difference"]
    assert [row.estimate for row in trend.rows] == pytest.approx([37 / 40, 32 / 40])
    assert trend.rows[1].p_value == direct("b").trend_test().p_value
    assert trend.headline.index("%") < trend.headline.index("p < 0.001")
    assert difference.rows[0].estimate == pytest.approx(-47 / 200)
    assert "arm = b lies 2" in difference.headline
    assert "below a; the curves differ" in difference.headline


def test_no_clear_result_is_worded_as_no_effect():
    noise = np.random.default_rng(5).normal(size=40).round(3)
    table = table_of(x=np.repeat(range(5), 8), y=noise, arm=["a", "b"] * 20)
    outcome = analyze(table, settings_of("x", group="arm"))
    for key in ("trend", "difference"):
        answer = outcome.answers[key]
        assert answer.rows[0].p_value > 0.05
        assert "is not ruled out" in answer.sentences[0]
        assert " shown " in answer.headline


def test_a_guessed_direction_costs_evidence_until_it_is_confirmed():
    stated = settings_of("x")
    guessed = replace(stated, predictors=(Predictor("x", True, guessed=True),))
    outcome = analyze(table_of(**rising(noise=15)), guessed)
    before, after = (each.answers["trend"].rows[0] for each in (outcome, restate(outcome, stated)))
    assert before.p_value == pytest.approx(2 * after.p_value, rel=0.1)


def test_each_predictor_is_tested_given_the_others():
    a, b = np.mgrid[:6, :6].reshape(2, -1)
    y = (a + np.random.default_rng(0).normal(0, 0.5, 36)).round(3)
    rows = analyze(table_of(a=a, b=b, y=y), settings_of("a", "b")).answers["trend"].rows
    assert [row.p_value < 0.01 for row in rows] == [True, True, False]


def test_the_trend_of_a_map_names_its_corners():
    a, b = np.mgrid[:4, :4].reshape(2, -1)
    outcome = analyze(table_of(a=a, b=b, y=a - b), settings_of("a", "-b", sigma=0.1))
    assert "as a goes from 0 to 3 and b from 3 to 0:" in outcome.answers["trend"].headline


def test_effect_doses_and_their_ratios_are_the_engines():
    answer = assay(threshold=(0.5, 0.25), extra_risk=0.1).answers["crossing"]
    assert [(row.question, row.group) for row in answer.rows] == [
        ("crossing", "a"),
        ("crossing", "b"),
        ("ratio", "b"),
    ] * 3
    first, _, ratio = answer.rows[:3]
    assert first.estimate == pytest.approx(2 * 2 ** (10 / 15))
    assert numbers(first) == direct("a").crossing(0.5)
    assert numbers(ratio) == engine.crossing_ratio(direct("a"), direct("b"), 0.5)
    benchmark = direct("a").crossing(0.1, relative="extra-risk", one_sided=True)
    assert answer.rows[6].one_sided == benchmark.lower
    levels = [mark.value for mark in answer.marks if isinstance(mark, marks.LevelMark)]
    assert levels == [0.5, 0.25]


def test_the_reference_group_can_be_chosen():
    outcome = assay(threshold=0.5, difference=True)
    turned = restate(outcome, outcome.settings.with_input("versus", "b"))
    ratios = [each.answers["crossing"].rows[2].estimate for each in (outcome, turned)]
    assert ratios[0] * ratios[1] == pytest.approx(1)
    (curve,) = turned.answers["difference"].marks
    assert curve.estimate == pytest.approx((np.array(DEAD["a"]) - DEAD["b"]) / 40)
    assert turned.answers["trend"] is outcome.answers["trend"]


def test_a_level_that_is_not_reached_has_an_open_limit():
    answer = assay(threshold=0.9).answers["crossing"]
    assert np.isnan(answer.rows[1].estimate)
    assert answer.rows[1].upper == np.inf
    assert "x above 16" in answer.sentences[1]
    assert "no upper limit" in answer.sentences[1]


def test_a_map_says_where_the_sure_regions_are():
    a, b = np.mgrid[1:5, 1:5].reshape(2, -1)
    table = table_of(a=a, b=b, y=10 * ((a >= 3) & (b <= 2)))
    outcome = analyze(table, settings_of("a", "-b", sigma=0.1, threshold=5.0))
    assert outcome.answers["crossing"].sentences == (
        "The mean y is surely above 5 where a ≥ 3 and b ≤ 2. "
        "It is surely below where a ≤ 2, or b ≥ 3.",
    )


def test_zones_follow_each_points_own_limits():
    fit = analyze(table_of(**rising(5)), settings_of("x", sigma=1.0)).groups[0].fit
    fit = replace(
        fit,
        estimate=np.array([1, 5, 9, 5, np.nan]),
        lower=np.array([0, 5, 8, 6, np.nan]),
        upper=np.array([2, 6, np.inf, 4, np.nan]),
    )
    np.testing.assert_array_equal(zones(fit, 5), [BELOW, UNCERTAIN, ABOVE, UNCERTAIN, np.nan])


def test_the_no_effect_dose_comes_with_its_caveat():
    table = table_of(x=[0, 1, 2, 4], y=[2, 1, 2, 20], n=[40] * 4)
    settings = settings_of("x", model="binomial", trials="n", no_effect=True)
    answer = analyze(table, settings).answers["no-effect"]
    assert answer.rows[0].estimate == 2
    assert answer.sentences[0].startswith("No effect is seen up to x = 2. One is first seen at 4")
    assert "sample size" in answer.sentences[-1]


def test_numbered_batches_are_categories_and_other_numbers_are_slopes():
    data, rng = rising(90, noise=0.2), np.random.default_rng(2)
    batch, heat = np.tile([1, 2, 3], 30), rng.normal(20, 2, 90).round(1)
    data["y"] = (np.array(data["y"]) / 10 + 4 * (batch == 2) + 0.5 * heat).round(3)
    settings = settings_of("x").with_columns("adjust", ["batch", "heat"])
    outcome = analyze(table_of(**data, batch=batch, heat=heat), settings)
    rows = outcome.answers["effect"].rows
    assert [row.detail for row in rows[:2]] == ["batch = 2 against 1", "batch = 3 against 1"]
    assert [row.estimate for row in rows] == pytest.approx([4, 0, 0.5], abs=0.05)
    assert "batch = 1 and heat = " in note(outcome, "adjusted").text


def test_a_new_case_has_a_wider_range_than_the_mean():
    outcome = analyze(table_of(**standards()), settings_of("x", prediction=True))
    (band,), fit = outcome.answers["prediction"].marks, outcome.groups[0].fit
    assert (band.lower < fit.lower).all()
    assert [row.upper for row in outcome.answers["prediction"].rows] == band.upper.tolist()


def test_rows_with_no_dose_are_read_off_the_curve():
    data = standards(x=["", "", ""], y=[30, 32, 500]) | {"tube": [""] * 20 + ["p", "p", "q"]}
    outcome = analyze(table_of(**data), settings_of("x"))
    rows = outcome.answers["unknown"].rows
    assert [row.detail for row in rows] == ["B22: 30", "B23: 32", "B24: 500"]
    assert rows[0].lower < 3 < rows[0].upper
    assert (np.isnan(rows[2].estimate), rows[2].upper) == (True, np.inf)
    assert "as unknowns" in note(outcome, "missing").text
    pooled = restate(outcome, outcome.settings.with_input("samples", "tube")).answers["unknown"]
    assert [row.detail for row in pooled.rows] == ["p: 30 and 32", "q: 500"]
    assert pooled.rows[0].estimate == pytest.approx(3.1, abs=0.1)


def test_subjects_in_two_groups_are_paired_once_they_are_named():
    rng = np.random.default_rng(4)
    subject, arm, x = np.mgrid[:12, :2, :4].reshape(3, -1)
    y = (x + 5 * rng.normal(size=12)[subject] + 0.5 * arm + rng.normal(0, 0.3, 96)).round(3)
    table = table_of(subject=subject, arm=np.array(["a", "b"])[arm], x=x, y=y)
    settings = settings_of("x", group="arm", interval="recommended")
    assert "shared-subjects" in codes(analyze(table, settings))
    paired = analyze(table, settings.with_role("cluster", "subject"))
    assert "shared-subjects" not in codes(paired)
    assert paired.answers["difference"].rows[0].p_value < 0.01


@pytest.mark.parametrize("model", MODELS)
def test_every_question_is_answered_or_not_offered_for_every_model(model):
    settings = replace(DIRECT_CALLS[model][0], model=model)
    everything = {"threshold": (0.3,), "effect-dose": (0.5,), "extra-risk": (0.1,), "reading": (2,)}
    for key, value in (everything | dict.fromkeys(["no-effect", "prediction"], True)).items():
        settings = settings.with_input(key, value)
    outcome = analyze(table_of(x=TIME, y=Y, n=N, id=SUBJECT), settings)
    for key in ("trend", "crossing", "no-effect", "prediction", "unknown"):
        assert (key in outcome.answers) != bool(QUESTIONS[key].unavailable(outcome))
    for answer in outcome.answers.values():
        assert answer.problem is None
        assert not any(gap in " ".join(answer.sentences) for gap in ("{", "None", "nan", "∞"))


def test_a_new_question_needs_only_its_declaration(monkeypatch):
    question = Question(
        key="rows",
        title="How many?",
        hint="",
        asked_by=(SwitchInput(key="count", label="Count", hint=""),),
        answer=lambda context: Answer(sentences=(f"{context.outcome.rows_used} rows.",)),
    )
    monkeypatch.setitem(QUESTIONS, "rows", question)
    outcome = analyze(table_of(**rising()), settings_of("x"))
    asked = restate(outcome, outcome.settings.with_input("count", True))
    assert asked.answers["rows"].sentences == ("40 rows.",)
    assert "rows" not in restate(asked, outcome.settings).answers


def test_a_crossing_in_years_has_no_thousands_mark():
    data = rising() | {"x": list(range(1961, 2001))}
    (row,) = analyze(table_of(**data), settings_of("x", threshold=10)).answers["crossing"].rows
    assert row.estimate_text.startswith("19")


def test_limits_on_an_axis_of_labels_are_labels():
    data = standards() | {"x": np.repeat(["none", "low", "medium", "high", "very high"], 4)}
    settings = settings_of(
        "x", interval="recommended", curve="smooth", threshold=30, reading=(30.0,)
    )
    outcome = analyze(table_of(**data), settings)
    for key in ("crossing", "unknown"):
        sentence = outcome.answers[key].sentences[0]
        assert "x between medium and high (95% interval medium to high)" in sentence


def test_a_headline_claims_no_trend_that_is_not_shown():
    table = table_of(x=DOSES * 2, y=[0] * 10, n=[9] * 10, arm=[0] * 5 + [1] * 5)
    outcome = analyze(table, settings_of("x", model="binomial", trials="n", group="arm"))
    trend = outcome.answers["trend"]
    assert trend.headline.endswith("is not shown to rise with x in any group.")
    assert "arm = 0;" in outcome.answers["difference"].headline


def test_a_trend_that_is_only_just_shown_has_no_limit_below_zero():
    noise = np.tile([-1.5, -0.5, 0.5, 1.5], 4)
    table = table_of(x=[0] * 8 + [1] * 8, y=noise + np.repeat([0, 1.15], 8))
    answer = analyze(table, settings_of("x")).answers["trend"]
    assert answer.rows[0].lower == 0 < answer.rows[0].p_value < 0.05
    assert "(95% interval up to 2.4)" in answer.headline


def test_a_new_case_between_doses_shows_no_guess():
    at = {"at": (("x",), (3.0,))}
    outcome = analyze(table_of(**standards()), settings_of("x", prediction=True, **at))
    assert " to " in outcome.answers["prediction"].rows[0].estimate_text


def test_two_groups_share_one_precision_in_the_headline():
    x, noise = np.tile(np.repeat([0, 1], 8), 2), np.tile([-1, 1], 16) * np.repeat([0.1, 3], 16)
    table = table_of(x=x, y=10 * x + noise, arm=["a"] * 16 + ["b"] * 16)
    headline = analyze(table, settings_of("x", group="arm")).answers["trend"].headline
    assert headline.count("to 10.00 for") == 2


def test_groups_with_no_shared_range_say_so_and_keep_their_fits():
    table = table_of(**rising(), arm=["a"] * 20 + ["b"] * 20)
    outcome = analyze(table, settings_of("x", group="arm"))
    assert outcome.answers["difference"].problem.text.startswith("A group has no range")
    assert len(outcome.answers["trend"].rows) == 2


def test_the_headline_of_many_groups_names_the_clearest_gap_and_not_the_largest():
    arm, x, side = np.mgrid[:3, :5, :4].reshape(3, -1)
    y = x + np.array([0, 1, 2])[arm] + (side - 1.5) * np.array([0.2, 0.2, 8])[arm]
    table = table_of(x=x, y=y.round(2), arm=np.array([*"abc"])[arm])
    assert "for b:" in analyze(table, settings_of("x", group="arm")).answers["difference"].headline
