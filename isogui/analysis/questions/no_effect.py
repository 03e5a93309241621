"""Up to what dose is nothing seen?"""

import math

from isogui.analysis.phrases import for_group
from isogui.analysis.questions import answer_phrases as words
from isogui.analysis.questions.answer import Answer, AnswerRow
from isogui.analysis.questions.declaration import Question, QuestionContext
from isogui.analysis.questions.inputs import Scope, SwitchInput, needs_one_predictor
from isogui.analysis.questions.marks import PositionMark
from isogui.analysis.questions.trend import directions_guessed, untestable
from isogui.engine import facade


def _answer(context: QuestionContext) -> Answer:
    outcome, axis = context.outcome, context.outcome.axes[0]
    rows, marks, sentences, all_tested = [], [], [], True
    for position, group, progress in context.groups():
        with context.skipping(group):
            found = facade.no_effect_dose(group.fit, directions_guessed(outcome)[0], progress)
            all_tested &= len(found.doses) >= len(group.fit.points) - 1
            dose = f"{axis.title} = {axis.format(found.dose)}"
            if math.isnan(found.first_effect):
                p_value, detail = math.nan, "No effect is seen at any dose"
                text = f"No effect is seen up to {dose}, the highest tested."
            else:
                first = axis.format(found.first_effect)
                p_value = float(found.p_values[list(found.doses).index(found.first_effect)])
                detail = f"An effect is first seen at {first}"
                seen = f"at {first} ({words.p_clause(p_value)})"
                text = f"No effect is seen up to {dose}. One is first seen {seen}."
                if found.dose == group.fit.points[0, 0]:
                    text = f"An effect is seen already {seen}, the first dose tried above {dose}."
            sentences.append(for_group(outcome, group, text))
            marks.append(PositionMark(position, found.dose, "No effect seen up to here"))
            rows.append(
                AnswerRow(
                    question="no-effect",
                    group=group.label,
                    detail=detail,
                    estimate=found.dose,
                    p_value=p_value,
                    scale=axis,
                )
            )
    context.need(rows)
    caveat = (
        "The no-effect dose depends on the sample size: a smaller study sees less. It does not "
        "show that lower doses have no effect."
    )
    if not all_tested:
        caveat += f" As {axis.title} has many values, only some, evenly ranked, were tried."
    worded = sentences if len(rows) <= words.MOST_GROUPS_WORDED else []
    return Answer(
        sentences=(*worded, *context.skipped, caveat),
        rows=tuple(rows),
        marks=tuple(marks),
        method=(
            "The no-effect dose was found by step-down trend tests, dropping the highest dose "
            "until no trend was seen."
        ),
    )


def _unavailable(scope: Scope) -> str | None:
    return untestable(scope) or needs_one_predictor(scope)


NO_EFFECT = Question(
    key="no-effect",
    title="Up to what dose is nothing seen?",
    hint="The no-effect dose (NOEL or NOEC), by step-down trend tests.",
    asked_by=(
        SwitchInput(
            key="no-effect",
            label="Find the no-effect dose",
            hint="The highest dose up to which no trend is seen.",
        ),
    ),
    for_doses=True,
    minds_guesses=True,
    unavailable=_unavailable,
    answer=_answer,
)
