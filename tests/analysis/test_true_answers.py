"""Ordinary tables on which a plausible answer would be a wrong one."""

from dataclasses import replace

import numpy as np
import pytest

from isogui.analysis.run import analyze, restate
from isogui.analysis.settings import Predictor
from isogui.presentation.tables.answers import answers_frame
from isogui.report.answers import overview_sentences
from tests.analysis.tables import codes, note, settings_of, table_of

WOBBLE = np.array([-2, -1, 0, 1, 2])


def wells(doses, means, **more):
    """Five wells at each dose, whose mean is exactly the one given."""
    y = np.repeat(means, 5) + np.tile(WOBBLE, len(doses))
    return {"x": np.repeat(doses, 5), "y": y, **more}


def run(data, *predictors, **rest):
    rest.setdefault("interval", "recommended")
    return analyze(table_of(**data), settings_of(*predictors, **rest))


def quantal(doses, dead, size, predictor="x", **rest):
    data = {"x": doses, "y": dead, "n": [size] * len(doses)}
    return run(data, predictor, model="binomial", trials="n", **rest)


def test_a_trend_is_two_levels_and_their_difference_between_stated_places():
    outcome = quantal([0, 1, 2, 4], [2, 15, 35, 48], 50)
    assert outcome.answers["trend"].headline.startswith(
        "The share of y out of n rises from 4.0% to 96.0% as x goes from 0 to 4: by 92.0 percen"
    )


def test_two_rows_at_an_end_give_no_size_in_the_headline_or_the_report():
    x = np.repeat([0, 1, 2, 9], [600, 300, 100, 2])
    y = np.r_[np.arange(1000) % 20 == 0, True, False].astype(int)
    outcome = run({"x": x, "y": y}, "x", model="binomial")
    headline = outcome.answers["trend"].headline
    assert headline.startswith("The share with y = 1 is not shown to rise with x; p = ")
    assert not overview_sentences(outcome)


def test_each_predictors_own_effect_has_its_levels():
    a, b, well = np.mgrid[:3, :3, :5].reshape(3, -1)
    data = {"a": a, "b": b, "y": 100 + 20 * a - 10 * b + WOBBLE[well]}
    _, _, of_b = run(data, "a", "-b").answers["trend"].sentences
    assert "falls from 120.0 to 100.0 as b goes from 0 to 2, with the others at their" in of_b


def test_a_thinned_fit_is_labelled_by_its_ranges_and_keeps_within_its_intervals():
    rng = np.random.default_rng(0)
    x = rng.lognormal(5, 0.5, (5, 3000)).round()
    data = dict(zip("abcde", x, strict=True)) | {"y": (x.sum(0) + rng.normal(0, 300, 3000)).round()}
    outcome = run(data, *"abcde")
    assert "thinned" in codes(outcome)
    assert outcome.answers["trend"].rows[1].detail.startswith(f"a from {x[0].min():g}–")
    surface = outcome.groups[0].surface
    low, high = surface.neighbours
    assert not ((low < surface.fit.lower) | (high > surface.fit.upper)).any()


def test_yes_no_rows_answer_as_their_counts_do():
    rng = np.random.default_rng(0)
    x, z = np.repeat([0, 1, 2], 6), rng.random(18).round(2)
    dead = rng.binomial(20, 0.1 + 0.25 * x + 0.2 * z)
    counts = run(
        {"x": x, "z": z, "y": dead, "n": [20] * 18}, "x", "z", model="binomial", trials="n"
    )
    y = (np.arange(20) < dead[:, None]).ravel().astype(int)
    rows = run({"x": x.repeat(20), "z": z.repeat(20), "y": y}, "x", "z", model="binomial")
    for a, b in zip(counts.answers["trend"].rows, rows.answers["trend"].rows, strict=True):
        assert (a.detail, a.estimate) == (b.detail, pytest.approx(b.estimate))


def test_both_headlines_count_the_same_groups():
    data = wells([1, 2, 4] * 3 + [0], [90, 50, 10] * 2 + [90] * 4)
    outcome = run(data | {"arm": np.repeat([*"aaabbbcccd"], 5)}, "-x", group="arm")
    assert "in 2 of the 4 groups" in outcome.answers["trend"].headline
    assert "1 could not be tested" in outcome.answers["trend"].headline
    assert "the 4 groups" in outcome.answers["difference"].headline


def test_the_no_effect_dose_names_its_test_and_ignores_a_guess():
    stated = quantal([0, 1, 2, 4], [2, 2, 8, 30], 40, no_effect=True)
    guess = replace(stated.settings, predictors=(Predictor("x", True, guessed=True),))
    guessed = restate(stated, guess)
    for outcome in (stated, guessed):
        line = answers_frame(outcome).iloc[-1]
        assert (line.estimate, line.lowest_effect) == (1, 2)
        assert line.detail == "Step-down Cochran-Armitage test"
    assert codes(guessed) - codes(stated) == {"direction-guessed"}
    assert guessed.answers["no-effect"].offer[1](guess) == stated.settings


def test_an_effect_at_the_first_dose_puts_the_no_effect_dose_below_it():
    (row,) = run(wells([0, 1, 2], [90, 70, 50]), "-x", no_effect=True).answers["no-effect"].rows
    assert (row.estimate, row.estimate_text) == (0, "Below the lowest dose")
    assert "Williams" in row.detail


def test_tenfold_doses_and_standards_are_read_on_the_log_scale():
    data = wells([10, 100, 1000, 10000], [100, 75, 25, 0])
    answers = run(data, "-x", threshold=50, reading=(50.0, 120.0)).answers
    assert answers["crossing"].rows[0].estimate == pytest.approx(10**2.5)
    assert answers["unknown"].rows[0].estimate == pytest.approx(10**2.5)
    assert answers["unknown"].rows[1].estimate_text == "below 10"


def test_a_level_outside_the_data_says_on_which_side():
    answer = run(wells([0.0015, 1, 10], [80, 60, 40]), "-x", threshold=(20, 90)).answers["crossing"]
    assert [row.estimate_text for row in answer.rows] == ["above 10", "below 0.0015"]
    assert np.isnan([row.estimate for row in answer.rows]).all()


def test_no_effect_dose_or_ratio_is_given_for_a_flat_compound():
    data = wells([0, 1, 3, 10] * 2, [100, 80, 30, 0, 100, 99, 99.5, 99])
    outcome = run(data | {"arm": np.repeat([*"ab"], 20)}, "-x", group="arm", effect_dose=0.5)
    active, flat = outcome.answers["crossing"].rows
    assert 1 < active.estimate < 3
    assert (np.isnan(flat.estimate), flat.estimate_text) == (True, "no change shown")


def test_a_plateau_is_reached_before_its_first_dose():
    data = wells([0, 1, 3, 10, 30], [100, 55, 56, 54, 55])
    assert 0 < run(data, "-x", effect_dose=0.5).answers["crossing"].rows[0].estimate < 1


def test_a_bmdl_at_the_control_says_so_and_offers_smooth():
    outcome = quantal([0, 1, 2, 4], [1, 8, 12, 18], 20, extra_risk=0.1)
    answer = outcome.answers["crossing"]
    assert answer.rows[0].one_sided == 0
    assert "the control itself" in answer.sentences[0]
    smooth = analyze(outcome.table, answer.offer[1](outcome.settings)).answers["crossing"]
    assert smooth.rows[0].one_sided > 0
    assert smooth.offer is None


def test_a_dose_that_stands_in_for_the_control_is_named_once():
    data, asked = wells([1, 3, 10], [75, 50, 22]), {"percent_of_control": 0.5, "no_effect": True}
    assert "x = 1 stands in" in note(run(data, "-x", **asked), "no-control").text
    assert "no-control" not in codes(run(data, "-x", threshold=50))
    assert "no-control" not in codes(run(wells([0, 3, 10], [75, 50, 22]), "-x", **asked))


@pytest.mark.parametrize("curve", ["steps", "smooth"])
def test_a_peak_is_named_beside_each_answer_and_leaves_the_control_its_own_mean(curve):
    data = wells([0, 1, 2, 4, 8, 16, 32], [100, 115, 130, 122, 95, 70, 40])
    asked = {"percent_of_control": 0.9, "no_effect": True, "reading": 60.0}
    answers = run(data, "-x", curve=curve, **asked).answers
    assert answers["crossing"].rows[0].estimate == pytest.approx(
        8 * 2**0.2, rel=0.15 if curve == "smooth" else 1e-9
    )
    for key in ("trend", "crossing", "no-effect", "unknown"):
        assert "a peak near x = 2" in " ".join(answers[key].sentences)


@pytest.mark.parametrize(("name", "ratios"), [("log10 Conc", 0), ("LogDose", 0), ("Analog", 1)])
def test_doses_that_are_logarithms_have_no_ratio(name, ratios):
    data = wells([1, 2, 3, 4] * 2, [0, 50, 90, 100, 0, 10, 50, 100], arm=np.repeat([*"ab"], 20))
    data[name] = data.pop("x")
    rows = run(data, name, group="arm", threshold=50).answers["crossing"].rows
    assert sum(row.question == "ratio" for row in rows) == ratios


def test_a_negative_control_is_refused_in_the_users_words():
    outcome = run(wells([0, 1, 2], [-50, -40, -10]), "x", percent_of_control=0.5)
    assert outcome.answers["crossing"].problem.text.startswith("The fit is below 0 at the control")


def test_a_level_with_no_events_is_not_the_reference():
    data = {"x": [0, 1, 2] * 3, "y": [0, 0, 0, 3, 9, 15, 4, 8, 16], "n": [20] * 9}
    data["site"] = [*"AAABBBCCC"]
    outcome = run(data, "x", model="binomial", trials="n", adjust="site")
    assert note(outcome, "adjusted").text.endswith("shown for site = B.")
    assert outcome.answers["effect"].sentences[0].endswith("as that level has no events.")


def test_limits_that_cross_are_warned_of():
    outcome = quantal([0, 1, 2, 3], [12, 60, 39, 90], 100, level=0.5, interval="simultaneous")
    assert (outcome.groups[0].fit.lower > outcome.groups[0].fit.upper).any()
    assert "limits-cross" in codes(outcome)
