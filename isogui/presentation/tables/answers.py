"""The answers to an outcome's questions, as one table for scripts."""

import math

import pandas as pd

from isogui.analysis.outcome import Outcome
from isogui.analysis.questions.answer import AnswerRow
from isogui.analysis.questions.catalog import QUESTIONS
from isogui.sheets.table import number_text

_WORDS = ["question", "group", "detail"]
_NUMBERS = ["estimate", "lower", "upper", "p_value", "lowest_effect"]


def answers_frame(outcome: Outcome) -> pd.DataFrame:
    """An answer on an axis of dates or labels holds those. An open limit is infinite."""
    lines = [
        _line(row)
        for key, answer in outcome.answers.items()
        if QUESTIONS[key].listed
        for row in answer.rows
    ]
    frame = pd.DataFrame(lines, columns=_WORDS + _NUMBERS)
    return frame if lines else frame.astype(dict.fromkeys(_NUMBERS, float))


def _line(row: AnswerRow) -> tuple[object, ...]:
    def cell(value: float) -> object:
        return row.scale.cell(value) if math.isfinite(value) else value

    detail = row.detail
    if math.isfinite(row.one_sided):
        limit = cell(row.one_sided)
        detail += "; one-sided lower limit "
        detail += number_text(limit) if isinstance(limit, float) else str(limit)
    values = map(cell, (row.estimate, row.lower, row.upper))
    return row.question, row.group, detail, *values, row.p_value, cell(row.lowest_effect)
