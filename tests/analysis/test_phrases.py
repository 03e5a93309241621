from dataclasses import replace

import numpy as np
import pytest

from isogui.analysis import digits, phrases
from isogui.analysis.models.catalog import MODELS
from isogui.analysis.outcome import Selection
from isogui.analysis.run import analyze
from isogui.presentation import method
from tests.analysis.tables import rising, scattered, settings_of, table_of
from tests.analysis.test_run import DIRECT_CALLS, SUBJECT, TIME, N, Y


@pytest.mark.parametrize(
    ("value", "decimals", "text"),
    [
        (41.23456, None, "41.23"),
        (1234567.8, None, "1,234,568"),
        (0.00012345678, None, "0.0001235"),
        (1.5e-12, None, "1.5e-12"),
        (2.0, None, "2"),
        (2.0, 2, "2.00"),
        (-0.001, 1, "0.0"),
        (np.nan, None, ""),
    ],
)
def test_numbers_have_sensible_digits(value, decimals, text):
    assert digits.number(value, decimals) == text


def test_digits_follow_the_interval_not_the_size_of_the_estimate():
    places = digits.decimals_for(1e9 + 0.001, 1e9 + 0.005)
    assert digits.number(1e9 + 0.003, places) == "1,000,000,000.0030"


def test_the_sentence_for_a_point():
    # 2.11 × 2 / √4 = 2.11 either side.
    table = table_of(x=[1] * 4 + [2] * 4, y=[9, 11, 9, 11, 19, 21, 19, 21])
    outcome = analyze(table, settings_of("x", sigma=2.0, at=(("x",), (1.5,), (3.0,))))
    assert phrases.point_card(outcome, Selection(0, "fit", 1)).sentence == (
        "At x = 2, the mean y is estimated at 20.0 (95% interval 17.9 to 22.1), "
        "from 4 observations."
    )
    assert "No row stands behind" in phrases.point_card(outcome, Selection(0, "asked", 0)).sentence
    assert "outside the data" in phrases.point_card(outcome, Selection(0, "asked", 1)).sentence
    assert "point alone" in phrases.interval_caveat(outcome)


def test_a_point_with_no_rows_gets_its_neighbours_range_and_no_single_number():
    table = table_of(x=[4, 8], y=[45, 65], n=[100, 100])
    settings = settings_of("x", model="binomial", trials="n", at=(("x",), (4.1,)))
    outcome = analyze(table, settings)
    card = phrases.point_card(outcome, Selection(0, "asked", 0))
    assert (card.estimate, card.is_range) == ("45% to 65%", True)
    assert "55" not in card.sentence
    assert outcome.answers["estimate"].rows[0].estimate_text == "45% to 65%"
    assert outcome.groups[0].asked.estimate == pytest.approx([0.55])
    assert not phrases.point_card(outcome, Selection(0, "fit", 0)).is_range


def test_a_smooth_point_has_no_block():
    settings = settings_of("x", interval="recommended", curve="smooth")
    card = phrases.point_card(analyze(table_of(**rising()), settings), Selection(0, "fit", 9))
    assert card.details == []
    assert card.sentence.startswith("At x = 10, the mean y is estimated at ")


def test_an_overview_has_one_precision():
    table = table_of(x=[1, 2], y=[0, 10], w=[10_000, 1], arm=["a", "a"])
    outcome = analyze(table, settings_of("x", sigma=1.0, weights="w", group="arm"))
    assert phrases.overview(outcome, outcome.groups[0]) == (
        "For arm = a: the mean y rises from 0.000 (95% interval -0.021 to 0.021) at x = 1 "
        "to 10.000 (95% interval 7.890 to 12.110) at x = 2."
    )


def test_the_question_names_each_direction():
    outcome = analyze(table_of(**scattered()), settings_of("a", "-b"))
    assert "rises with a, and falls with b" in phrases.question(outcome)


@pytest.mark.parametrize("model", MODELS)
def test_every_model_has_its_own_words_with_no_gaps(model):
    settings = replace(DIRECT_CALLS[model][0], model=model, interval="simultaneous")
    settings = settings.with_input("threshold", (0.3,))
    outcome = analyze(table_of(x=TIME, y=Y, n=N, id=SUBJECT), settings.with_excluded([11]))
    listed = dict(method.settings_listed(outcome))
    texts = [
        phrases.overview(outcome, outcome.groups[0]),
        method.method_paragraph(outcome),
        *listed.values(),
    ]
    texts += [line for answer in outcome.answers.values() for line in answer.sentences]
    texts.append(phrases.point_card(outcome, Selection(0, "fit", 0)).sentence)
    assert not [text for text in texts if any(gap in text for gap in ("{", "None", " nan", "∞"))]
    assert outcome.quantity in method.method_paragraph(outcome)
    assert listed["Rows excluded"] == "13"
    assert all(role.label in listed for role in outcome.model.roles if settings.column(role.key))
