"""Labels, amounts and percentages as places on an axis."""

import numpy as np
import pytest

from isogui.analysis import phrases
from isogui.analysis.axis import Axis
from isogui.analysis.outcome import Selection
from isogui.analysis.problems import AnalysisError
from isogui.analysis.questions.point_lists import (
    points_from_fields,
    points_from_table,
    points_from_text,
)
from isogui.analysis.run import analyze
from isogui.analysis.settings import RowFilter
from tests.analysis.tables import note, settings_of, table_of

SCALE = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]
SURVEY = {"q": [*SCALE[::-1], *SCALE, "Don't know"], "y": [5, 4, 3, 2, 1, 2, 3, 4, 5, 6, 9]}


def test_a_stray_label_is_named_with_an_offer_to_leave_it_out():
    with pytest.raises(AnalysisError, match='but "Don\'t know" has no place') as refusal:
        analyze(table_of(**SURVEY), settings_of("q"))
    assert refusal.value.offers[0].value == (("q", "Don't know"),)


@pytest.mark.parametrize(
    "without",
    [{"excluded": frozenset({10})}, {"filters": (RowFilter("q", "!=", ("Don't know",)),)}],
)
def test_rows_set_aside_take_no_part_in_ordering(without):
    outcome = analyze(table_of(**SURVEY), settings_of("q", **without))
    assert outcome.axes[0].levels == tuple(SCALE)
    assert outcome.groups[0].fit.estimate.tolist() == [1.5, 2.5, 3.5, 4.5, 5.5]
    assert not any("Don't know" in each.text for each in outcome.notes if each.reading)


def test_amounts_get_values_and_keep_their_spelling():
    doses = ["control", "100 nM", "1 uM", "3 uM", "10 uM"]
    outcome = analyze(table_of(dose=doses * 2, y=range(10)), settings_of("dose"))
    (axis,), points = outcome.axes, outcome.groups[0].fit.points[:, 0]
    assert points.tolist() == [0, 0.1, 1, 3, 10]
    assert [axis.cell(value) for value in points] == doses
    assert [axis.parse(text) for text in ("Control", "250 nM", "2")] == [0, 0.25, 2]
    assert axis.cell(0.25) == "0.25 uM"
    assert "amounts in uM" in note(outcome, "labels-as-amounts").text


@pytest.mark.parametrize(
    ("unit", "text", "value"),
    [("hours", "1:30", 1.5), ("minutes", "1:30", 1.5), ("minutes", "1:30:00", 90)],
)
def test_a_duration_can_be_typed_as_a_clock(unit, text, value):
    assert Axis("Time", unit=unit).parse(text) == value


def test_a_response_may_be_amounts():
    table = table_of(x=[1, 1, 2, 2], y=["900 ug", "1.1 mg", "2 mg", "4 mg"])
    outcome = analyze(table, settings_of("x"))
    assert outcome.groups[0].fit.estimate.tolist() == pytest.approx([1, 3])
    assert outcome.value.unit == "mg"


@pytest.mark.parametrize(
    ("span", "text", "value"),
    [
        ((0, 1), "1", 1),
        ((0, 1), "0.9", 0.9),
        ((0, 1), "50", 0.5),
        ((0, 1), "1%", 0.01),
        ((0.001, 0.02), "0.9", 0.009),
        ((0, 2), "1.5", 1.5),
        ((0.2, 0.4), "50", 0.5),
    ],
)
def test_typed_pasted_and_listed_percentages_are_read_alike(span, text, value):
    axes = [Axis("mix", percent=True, span=span)]
    found = [
        axes[0].parse(text),
        points_from_fields(axes, [text]).item(),
        points_from_text(axes, text).item(),
        points_from_table(axes, table_of(mix=[text], other=[1])).item(),
    ]
    assert np.allclose(found, value)


@pytest.mark.parametrize(("name", "value"), [("x", 1 / 50), ("dilution", 50)])
def test_a_typed_dilution_is_on_the_scale_of_its_column(name, value):
    table = table_of(**{name: ["1/1000", "1/100", "1/10"]}, y=[1, 2, 3])
    assert analyze(table, settings_of(name, sigma=1.0)).axes[0].parse("1/50") == value


def test_a_display_name_is_used_in_words_and_not_in_headers():
    table = table_of(x=[1, 2, 3], y=[1, 5, 9], n=[10] * 3)
    settings = settings_of("x", model="binomial", trials="n")
    settings = settings.with_display_name("y", "Mortality").with_display_name("x", "Dose")
    outcome = analyze(table, settings)
    assert (outcome.value.name, outcome.axes[0].title) == ("Mortality", "Dose")
    assert outcome.axes[0].name == "x"
    assert outcome.answers["trend"].headline.startswith("Mortality rises from ")
    assert phrases.question(outcome).startswith("What is Mortality, ")
    card = phrases.point_card(outcome, Selection(0, "fit", 0))
    assert card.sentence.startswith("At Dose = 1, Mortality is estimated")
