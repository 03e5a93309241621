"""The parts that the answers' sentences share. The size comes first, and the p-value after it."""

import math
from dataclasses import replace

import numpy as np

from isogui.analysis import digits
from isogui.analysis.axis import Axis
from isogui.analysis.outcome import Group, Outcome
from isogui.analysis.phrases import interval_called
from isogui.analysis.questions.answer import AnswerRow
from isogui.sheets.table import Kind

RATIO = Axis("Ratio")
# With more groups than this, an answer has one sentence for all, and its table has the rest.
MOST_GROUPS_WORDED = 4


def with_interval(outcome: Outcome, row: AnswerRow, unit: str = "") -> str:
    """Such as "4.9 mg (95% interval 3.4 to 7.1)"."""
    return f"{row.text(row.estimate)}{unit} ({interval_called(outcome)} {limits(row)})"


def limits(row: AnswerRow) -> str:
    low, high = row.text(row.lower), row.text(row.upper)
    if math.isfinite(row.upper):
        return f"{low} to {high}" if math.isfinite(row.lower) else f"up to {high}, no lower limit"
    bounded = math.isfinite(row.lower) and not (row.scale is RATIO and row.lower == 0)
    return f"from {low}, no upper limit" if bounded else "not bounded by the data"


def gap_with_interval(outcome: Outcome, row: AnswerRow) -> str:
    """A difference on the estimate's scale."""
    return with_interval(outcome, row.in_points(), gap_unit(row.scale))


def gap_unit(scale: Axis) -> str:
    return " percentage points" if scale.percent else scale.unit_suffix


def mirrored(row: AnswerRow) -> AnswerRow:
    """For "falls by 3" in place of "changes by -3"."""
    return replace(row, estimate=-row.estimate, lower=-row.upper, upper=-row.lower)


def dose_with_interval(outcome: Outcome, row: AnswerRow) -> str:
    """Such as "dose = 4.9 mg (95% interval 3.4 to 7.1)", or "grade between low and high (...)"."""
    between_labels = row.scale.levels and round(row.estimate, 9) % 1
    dose = with_interval(outcome, row, row.scale.unit_suffix)
    return f"{row.scale.title} {'' if between_labels else '= '}{dose}"


def beyond(axis: Axis, group: Group, level: float) -> str:
    """For a level that the fit does not pass: "above 10", or "below 0.1" if it starts past it."""
    x, start = group.fit.points[:, 0], group.fit.estimate[0]
    below, above = ("before", "after") if axis.kind is Kind.DATE else ("below", "above")
    if (start > level) != axis.increasing:
        return f"{above} {axis.format(x[-1])}"
    return "at or below 0" if x[0] == 0 and not axis.levels else f"{below} {axis.format(x[0])}"


def out_to_labels(row: AnswerRow) -> AnswerRow:
    """On an axis of labels nothing lies between two, so a limit goes out to the next one."""
    if not row.scale.levels:
        return row
    lower, upper, one_sided = np.round([row.lower, row.upper, row.one_sided], 9)
    return replace(row, lower=np.floor(lower), upper=np.ceil(upper), one_sided=np.floor(one_sided))


def p_clause(p_value: float) -> str:
    text = digits.p_value(p_value)
    return f"p {text}" if text.startswith("<") else f"p = {text}"


def is_clear(outcome: Outcome, p_value: float) -> bool:
    return p_value <= 1 - outcome.settings.level
