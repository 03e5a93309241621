"""Do the groups differ?"""

import math
from dataclasses import astuple

import numpy as np

from isogui import engine
from isogui.analysis.guessing.suggestions import suggested_column
from isogui.analysis.models.declaration import CLUSTER, Choice
from isogui.analysis.outcome import Outcome
from isogui.analysis.phrases import group_briefly, group_named, point_named, split_by
from isogui.analysis.preparation.evaluation_points import points_to_list
from isogui.analysis.problems import AnalysisError, OutcomeNote, Severity
from isogui.analysis.questions import answer_phrases as words
from isogui.analysis.questions.answer import Answer, AnswerRow
from isogui.analysis.questions.declaration import Question, QuestionContext, When, stage
from isogui.analysis.questions.inputs import ChoiceInput, Scope, SwitchInput
from isogui.analysis.questions.marks import DifferenceMark
from isogui.array_types import Floats
from isogui.engine import InputError, facade

_MOST_POINTS_DRAWN = 500
_PAIRS_HANDICAP = 5  # so that they add at most a fifth to the overall test's false alarms


def reference_of(outcome: Outcome) -> int:
    return outcome.group_labels.index(VERSUS.chosen(outcome)[0])


def _answer(context: QuestionContext) -> Answer:
    outcome, reference = context.outcome, reference_of(context.outcome)
    if len(outcome.groups) < 2:
        raise AnalysisError("Only one group could be fitted, so there is nothing to compare.")
    versus = group_briefly(outcome, outcome.groups[reference].label)
    fits = [group.fit for group in outcome.groups]
    try:
        found = facade.compare_groups(fits, reference, stage(context.progress, 0, 0.5))
    except InputError as error:
        raise AnalysisError(f"A group {error.cause}.", error.code, control="group") from error
    # One noisy group can swamp the overall test, so a very clear pair counts too.
    pairs = [_PAIRS_HANDICAP * each.p_value for each in found.averages if each]
    overall = min([found.p_value, *pairs])
    averages = [
        _average(outcome, group.label, versus, overall, *astuple(average))
        for group, average in zip(outcome.groups, found.averages, strict=True)
        if average
    ]
    rows = list(averages)
    if len(fits) == 2 and averages:
        headline = _gap(outcome, averages[0], versus, bounds=False)
        sentences = [_gap(outcome, averages[0], versus)]
    else:
        whole = AnswerRow(
            question="difference", detail="All curves", p_value=overall, scale=outcome.value
        )
        headline = _all_groups(outcome, averages, versus, overall)
        worded = averages if len(averages) <= words.MOST_GROUPS_WORDED else []
        sentences = [headline, *(_gap(outcome, row, versus) for row in worded)]
        if len(fits) > 2:
            sentences.append("The intervals and p-values allow for the number of groups.")
        rows.insert(0, whole)
    sentences += [
        f"{group_named(outcome, group.label)} shares too little of its range with {versus} to be "
        "compared."
        for position, group in enumerate(outcome.groups)
        if position != reference and not found.averages[position]
    ][: words.MOST_GROUPS_WORDED]
    if (
        VERSUS.given(outcome.settings)
        and outcome.settings.input(VERSUS.key) not in outcome.group_labels
    ):
        sentences.append(f"The group chosen as the reference has no fit, so {versus} stands in.")
    method = f"The whole curves of the groups were compared in one test, with {versus} as reference"
    if found.paired:
        sentences.append("Subjects that appear in several groups are compared with themselves.")
        method += ", pairing the subjects that appear in several groups"
    marks = []
    for position, group, progress in context.groups() if ALONG.given(outcome.settings) else ():
        if found.averages[position]:
            progress(0.0)
            with context.skipping(group):
                mark, listed = _along_the_curve(outcome, position, reference)
                marks.append(mark)
                rows += listed
    return Answer(
        headline=headline,
        sentences=(*sentences, *context.skipped),
        rows=tuple(rows),
        marks=tuple(marks),
        method=f"{method}{', allowing for their number' * (len(fits) > 2)}.",
        notes=() if found.paired else _shared_subjects(outcome),
    )


def _average(outcome: Outcome, label: str, versus: str, overall: float, *found: float) -> AnswerRow:
    """A gap counts as shown only after the tests of all curves and of this pair's have passed."""
    estimate, lower, upper, p_value = *_within_shares(outcome, np.array(found[:3])), found[3]
    p_value = p_value if words.is_clear(outcome, overall) else max(p_value, overall)
    detail = f"Minus {versus}, on average over their shared range"
    if math.isnan(estimate):
        detail = f"Against {versus}, over the whole curve"
    elif not words.is_clear(outcome, p_value):
        lower, upper = min(lower, 0.0), max(upper, 0.0)
    elif lower <= 0 <= upper:
        detail += "; p is for the whole curves"
    return AnswerRow(
        question="difference",
        group=label,
        detail=detail,
        estimate=estimate,
        lower=lower,
        upper=upper,
        p_value=p_value,
        scale=outcome.value,
    )


def _within_shares(outcome: Outcome, gaps: Floats) -> Floats:
    return gaps.clip(-1, 1) if outcome.model.percent else gaps


def _gap(outcome: Outcome, row: AnswerRow, versus: str, bounds: bool = True) -> str:
    whose, test = group_named(outcome, row.group), words.p_clause(row.p_value)
    if not words.is_clear(outcome, row.p_value):
        text = f"No difference is shown between {whose} and {versus}; {test}."
        if bounds and math.isfinite(row.upper - row.lower):
            limits = words.limits(row.in_points()) + words.gap_unit(row.scale)
            text += f" An average gap of {limits} is not ruled out."
        return text
    if row.lower > 0 or row.upper < 0:
        return (
            f"On average, {whose} lies {_offset(outcome, row)} {versus}; the curves differ, {test}."
        )
    return f"The curves of {whose} and {versus} differ in places; {test}."


def _offset(outcome: Outcome, row: AnswerRow) -> str:
    """Such as "3 (95% interval 1 to 5) below"."""
    if row.estimate >= 0:
        return f"{words.gap_with_interval(outcome, row)} above"
    return f"{words.gap_with_interval(outcome, words.mirrored(row))} below"


def _all_groups(outcome: Outcome, rows: list[AnswerRow], versus: str, p_value: float) -> str:
    groups = f"the {len(outcome.groups)} groups of {split_by(outcome)}"
    if not words.is_clear(outcome, p_value):
        return f"No difference is shown among {groups}; {words.p_clause(p_value)}."
    verdict = f"The curves differ among {groups} ({words.p_clause(p_value)})"
    if not (sized := [row for row in rows if row.lower > 0 or row.upper < 0]):
        return f"{verdict}."
    # The largest gap may be that of a group that barely overlaps the reference, and mean little.
    clearest = min(sized, key=lambda row: (row.p_value, -_sharpness(row)))
    return (
        f"{verdict}, most clearly for {group_briefly(outcome, clearest.group)}: on average "
        f"{_offset(outcome, clearest)} {versus}."
    )


def _sharpness(row: AnswerRow) -> float:
    """The estimate in widths of its interval, to choose among p-values that tie."""
    return abs(row.estimate) / (row.upper - row.lower) if row.upper > row.lower else math.inf


def _along_the_curve(
    outcome: Outcome, position: int, reference: int
) -> tuple[DifferenceMark, list[AnswerRow]]:
    base, group = outcome.groups[reference], outcome.groups[position]
    if drawn := group.surface.fit if group.surface else group.curve:
        points = drawn.points
    else:
        points = np.unique(np.concatenate([base.fit.points, group.fit.points]), axis=0)
    if not group.surface:
        points = points[:: 1 + len(points) // _MOST_POINTS_DRAWN]
    listed = points_to_list(group.fit.points, outcome.asked_points)
    found = engine.difference(
        base.fit, group.fit, np.concatenate([points, listed]), comparisons=len(outcome.groups) - 1
    )
    count, (lower, upper) = (
        len(points),
        _within_shares(outcome, np.array([found.lower, found.upper])),
    )
    mark = DifferenceMark(
        position,
        reference,
        points,
        found.estimate[:count],
        lower[:count],
        upper[:count],
        label=f"{group.label} less {base.label}",
        levels=group.surface.levels if group.surface else (),
    )
    return mark, [
        AnswerRow(
            question="difference",
            group=group.label,
            detail=f"Minus {group_briefly(outcome, base.label)}, at {point_named(outcome, point)}",
            estimate=found.estimate[k],
            lower=lower[k],
            upper=upper[k],
            scale=outcome.value,
        )
        for k, point in enumerate(listed, count)
        if not np.isnan(found.estimate[k])
    ]


def _shared_subjects(outcome: Outcome) -> tuple[OutcomeNote, ...]:
    """A warning where a column looks like subjects who appear in more than one group."""
    if CLUSTER not in outcome.model.roles or outcome.settings.column(CLUSTER.key):
        return ()
    column = outcome.table.find(suggested_column(outcome.table, outcome.settings, "cluster") or "")
    if column is None:
        return ()
    first, second = (column.values[group.observations.rows] for group in outcome.groups[:2])
    if not np.isin(first, second).any():
        return ()
    text = (
        f"The same values of {column.name} appear in several groups. If they are the same "
        f'subjects, choose {column.name} as "{CLUSTER.label}": until then the groups are compared '
        "as if they were independent."
    )
    return (OutcomeNote("shared-subjects", text, Severity.WARNING, about_intervals=True),)


def _not_split(scope: Scope) -> str | None:
    return None if scope.settings.group else "Split the rows by a column to compare its groups."


VERSUS = ChoiceInput(
    key="versus",
    label="Compared with",
    hint="The group that the others are compared with.",
    choices=lambda scope: tuple(Choice(label, label, "") for label in scope.group_labels),
    unavailable=_not_split,
)
ALONG = SwitchInput(
    key="difference",
    label="Show the difference at each point",
    hint="Each group less the reference, as a curve or a map with its interval.",
    unavailable=_not_split,
)
GROUPS = Question(
    key="difference",
    title="Do the groups differ?",
    hint="One test for the whole curves, and each group's difference from a reference.",
    when=When.ALWAYS,
    options=(VERSUS, ALONG),
    unavailable=_not_split,
    answer=_answer,
)
