"""Do the data go against the chosen direction?"""

import numpy as np

from isogui.analysis import digits
from isogui.analysis.guessing import rank_correlation
from isogui.analysis.outcome import Group, Outcome
from isogui.analysis.phrases import group_named
from isogui.analysis.problems import OutcomeNote, Severity
from isogui.analysis.questions.answer import Answer
from isogui.analysis.questions.declaration import Question, QuestionContext, When
from isogui.analysis.questions.marks import FlagMarks
from isogui.analysis.questions.turns import contradicted, turn_of
from isogui.array_types import Bools


def _answer(context: QuestionContext) -> Answer:
    outcome, marks, notes, unchecked = context.outcome, [], [], False
    for position, group, progress in context.groups():
        against = contradicted(outcome, group, progress)
        unchecked |= against is None
        if against is not None and against.any():
            marks.append(FlagMarks(position, np.flatnonzero(against), "Against the direction"))
            notes.append(_warning(outcome, group, against))
    if notes or any(note.code in ("peak", "limits-cross") for note in outcome.fit_notes):
        finding = "In places the data go against the chosen direction."
    elif unchecked:
        finding = "There are too few rows to check the direction."
    else:
        finding = (
            "A check found nothing in the data that contradicts the chosen direction. "
            "That does not prove it."
        )
    return Answer(sentences=(finding,), marks=tuple(marks), notes=tuple(notes))


def _warning(outcome: Outcome, group: Group, against: Bools) -> OutcomeNote:
    whose = f" for {group_named(outcome, group.label)}" if group.label else ""
    text = (
        f"The data{whose} go against the chosen direction by more than chance explains, "
        f"{_where(outcome, group, against)}. Do not rely on the fit there. "
        f"{_advice(outcome, group)}"
    )
    rows = group.observations.rows[against[group.observations.point]]
    return OutcomeNote("not-monotone", text, Severity.WARNING, rows, about_intervals=True)


def _where(outcome: Outcome, group: Group, marked: Bools) -> str:
    points = group.fit.points

    def span(k: int, low: float, high: float) -> str:
        axis = outcome.axes[k]
        return axis.format(low) if low == high else f"{axis.format(low)} to {axis.format(high)}"

    if len(outcome.axes) == 1:
        edges = np.flatnonzero(np.diff(np.r_[False, marked, False])).reshape(-1, 2)
        edges = edges if len(edges) <= 3 else np.array([[edges[0, 0], edges[-1, 1]]])
        spans = [span(0, points[first, 0], points[stop - 1, 0]) for first, stop in edges]
        return f"at {outcome.axes[0].title} = {digits.listed(spans)}"
    low, high = points[marked].min(axis=0), points[marked].max(axis=0)
    box = [f"{a.title} = {span(k, low[k], high[k])}" for k, a in enumerate(outcome.axes)]
    return f"at {marked.sum():,} of the {len(points):,} observed points ({', '.join(box)})"


def _advice(outcome: Outcome, group: Group) -> str:
    if not outcome.model.most_predictors:
        return "This model may not suit the data."
    if turn := turn_of(outcome, group, lambda _: None):
        return f"The response has {turn}."
    seen = group.adjusted
    rows = rank_correlation.some_rows(len(seen.rows))
    noticeable = 2 / np.sqrt(max(len(rows), 16))
    against = [
        f"{'fall' if axis.increasing else 'rise'} with {axis.title}"
        for axis, slope in zip(
            outcome.axes, rank_correlation.slopes(seen.x[rows], seen.y[rows]), strict=True
        )
        if (-slope if axis.increasing else slope) > noticeable
    ]
    if against:
        return f"The response seems to {digits.listed(against)}: check the direction."
    return (
        "Look for a peak or a dip, an outlier, a missing predictor, or errors that run in streaks."
    )


DIRECTION = Question(
    key="direction",
    title="Do the data go against the direction?",
    hint="Looks for a dip or a peak that chance cannot explain, with a simultaneous band.",
    when=When.ALWAYS,
    answer=_answer,
    listed=False,
)
