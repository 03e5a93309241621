"""What dose gave this reading? Unknowns read off a standard curve."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from isogui.analysis import digits
from isogui.analysis.models.declaration import Choice
from isogui.analysis.outcome import Group, Outcome
from isogui.analysis.phrases import for_group, interval_called
from isogui.analysis.problems import OutcomeNote
from isogui.analysis.questions import answer_phrases as words
from isogui.analysis.questions.answer import Answer, AnswerRow
from isogui.analysis.questions.declaration import Question, QuestionContext
from isogui.analysis.questions.inputs import (
    ChoiceInput,
    Scope,
    SwitchInput,
    ValuesInput,
    estimates,
    needs_one_predictor,
)
from isogui.analysis.questions.marks import CrossingMark
from isogui.analysis.questions.new_case import without_single_readings
from isogui.array_types import Floats, Ints
from isogui.engine import facade
from isogui.sheets.table import Kind

_MOST_STANDARDS = 30  # a predictor with more values than this is no series of standards
_MOST_UNKNOWNS, _MOST_WORDED = 2_000, 4
_EACH, _ALL = "each", "all"


class _Unknown(NamedTuple):
    name: str
    readings: Floats


def _answer(context: QuestionContext) -> Answer:
    outcome, axis = context.outcome, context.outcome.axes[0]
    rows, marks, sentences = [], [], []
    table_rows = _rows_to_read(outcome)
    for position, group, progress in context.groups():
        unknowns = [*_typed(outcome), *_from_rows(outcome, group, table_rows)]
        if len(unknowns) > _MOST_UNKNOWNS:
            raise READINGS.refusal(f"At most {_MOST_UNKNOWNS:,} unknowns can be read at once.")
        with context.skipping(group):
            readings = [unknown.readings.tolist() for unknown in unknowns]
            doses = facade.read_unknowns(group.fit, readings, progress) if readings else []
            for unknown, dose in zip(unknowns, doses, strict=True):
                shown = digits.listed([outcome.value.format(v) for v in unknown.readings], 4)
                level = unknown.readings.mean()
                row = AnswerRow(
                    question="unknown",
                    group=group.label,
                    detail=f"{unknown.name}: {shown}" if unknown.name else shown,
                    instead=words.beyond(axis, group, level) if math.isnan(dose.estimate) else "",
                    scale=axis,
                    **dose._asdict(),
                )
                rows.append(row := words.out_to_labels(row))
                marks.append(CrossingMark(position, level, *dose, "Unknown"))
                sentences.append(for_group(outcome, group, _sentence(outcome, unknown, shown, row)))
    context.need(rows)
    if len(rows) > _MOST_WORDED:
        beyond = sum(math.isnan(row.estimate) for row in rows)
        outside = (
            f"; {digits.counted(beyond, 'lies', 'lie')} beyond the standards" if beyond else ""
        )
        sentences = [f"{len(rows):,} unknowns were read off the curve{outside}."]
    sentences += context.turns
    return Answer(
        sentences=(*sentences, *context.skipped, "The intervals include each reading's own noise."),
        rows=tuple(rows),
        marks=tuple(marks),
        method=(
            "Unknowns were read off the curve by inverse prediction, with intervals that include "
            "the noise of the readings."
        ),
        notes=tuple(_note(outcome, table_rows)),
    )


def _sentence(outcome: Outcome, unknown: _Unknown, shown: str, row: AnswerRow) -> str:
    one = len(unknown.readings) == 1
    whose = f" ({unknown.name})" if unknown.name else ""
    subject = f"A reading of {shown}{whose}" if one else f"Readings of {shown}{whose}"
    if math.isnan(row.estimate):
        return (
            f"{subject} {'lies' if one else 'lie'} beyond the standards: {row.scale.title} is "
            f"{row.instead} ({interval_called(outcome)} {words.limits(row)})."
        )
    return f"{subject} {'means' if one else 'mean'} {words.dose_with_interval(outcome, row)}."


def _note(outcome: Outcome, rows: Ints) -> Iterator[OutcomeNote]:
    if len(rows):
        text = (
            f"{digits.counted(len(rows), 'row has', 'rows have')} no {outcome.axes[0].title}. "
            "Such rows take no part in the fit, and are read off the curve as unknowns."
        )
        yield OutcomeNote("missing", text, rows=rows)


def _typed(outcome: Outcome) -> list[_Unknown]:
    values = np.array(READINGS.values(outcome.settings))
    if len(values) and SAMPLES.chosen(outcome) == (_ALL,):
        return [_Unknown("", values)]
    return [_Unknown("", values[k : k + 1]) for k in range(len(values))]


def _from_rows(outcome: Outcome, group: Group, rows: Ints) -> list[_Unknown]:
    import pandas as pd

    table, columns, (samples,) = outcome.table, outcome.prepared.columns, SAMPLES.chosen(outcome)
    if split := columns.group:
        rows = rows[[split.text(row) in (group.label, "") for row in rows]]
    naming = None if samples in (_EACH, _ALL) else table.find(samples)
    names = [
        "All rows" if samples == _ALL else (naming and naming.text(row)) or _place(outcome, row)
        for row in rows
    ]
    readings = pd.Series(columns.roles["response"].values[rows]).groupby(
        np.array(names), sort=False
    )
    return [_Unknown(str(name), np.asarray(values, np.float64)) for name, values in readings]


def _place(outcome: Outcome, row: int) -> str:
    return outcome.table.address(row, outcome.prepared.columns.roles["response"])


def _rows_without_dose(outcome: Outcome) -> Ints:
    name = outcome.axes[0].name
    lacking = [e.rows for e in outcome.left_out if e.code == "missing" and e.column == name]
    return lacking[0] if lacking else np.empty(0, np.int64)


def _rows_to_read(outcome: Outcome) -> Ints:
    wanted = FROM_ROWS.given(outcome.settings) or _is_standard_curve(outcome)
    return _rows_without_dose(outcome)[: None if wanted else 0]


def _is_standard_curve(outcome: Outcome) -> bool:
    """A few doses, and rows with a reading alone that are not doses typed once above blanks."""
    return (
        0 < len(_rows_without_dose(outcome)) <= _MOST_UNKNOWNS
        and outcome.axes[0].kind is Kind.NUMBER
        and outcome.model.in_response_units
        and all(len(group.fit.points) <= _MOST_STANDARDS for group in outcome.groups)
        and not any(note.code == "fill-down" for note in outcome.table.notes)
    )


def _unavailable(scope: Scope) -> str | None:
    if without_single_readings(scope) or scope.model.axis_role:
        return "Only a quantity, a count or an amount can be read off a standard curve."
    if scope.settings.column("exposure"):
        return "A reading cannot be matched to a rate without its own exposure."
    return needs_one_predictor(scope)


def _ways_to_pool(scope: Scope) -> tuple[Choice, ...]:
    used = {name for _, name in scope.settings.roles} | {axis.name for axis in scope.axes}
    return (
        Choice(_EACH, "Each is its own sample", ""),
        Choice(_ALL, "All are one sample", "Replicates give a narrower interval."),
        *(
            Choice(name, f"Same {name}, same sample", "For the rows with no dose.")
            for name in scope.table.names
            if name not in used
        ),
    )


READINGS = ValuesInput(
    key="reading",
    label="Readings",
    hint="The responses of the unknown samples, typed or pasted.",
    scale=estimates,
)
FROM_ROWS = SwitchInput(
    key="unknowns",
    label="Read the rows that have no dose",
    hint="Beside a few standards this is done without being asked.",
)
SAMPLES = ChoiceInput(
    key="samples",
    label="Replicates",
    hint='Which readings are of one sample: "each" on its own, "all", or those alike in a column.',
    choices=_ways_to_pool,
)
UNKNOWNS = Question(
    key="unknown",
    title="What dose gave this reading?",
    hint="Reads unknown samples off a standard curve (inverse prediction).",
    asked_by=(READINGS, FROM_ROWS),
    options=(SAMPLES,),
    for_doses=True,
    asked_by_data=_is_standard_curve,
    unavailable=_unavailable,
    answer=_answer,
)
