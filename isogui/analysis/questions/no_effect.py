"""Up to what dose is nothing seen?"""

import math
from dataclasses import replace

from isogui.analysis import digits
from isogui.analysis.phrases import directions, for_group
from isogui.analysis.problems import OutcomeNote, Severity
from isogui.analysis.questions import answer_phrases as words
from isogui.analysis.questions.answer import Answer, AnswerRow
from isogui.analysis.questions.controls import stand_ins
from isogui.analysis.questions.declaration import Question, QuestionContext
from isogui.analysis.questions.inputs import Scope, SwitchInput, needs_one_predictor
from isogui.analysis.questions.marks import PositionMark
from isogui.analysis.questions.trend import directions_guessed, untestable
from isogui.analysis.settings import Settings
from isogui.engine import facade

_CAVEAT = (
    "The no-effect dose depends on the sample size: a smaller study sees less. It does not show "
    "that lower doses have no effect."
)


def _answer(context: QuestionContext) -> Answer:
    outcome, axis = context.outcome, context.outcome.axes[0]
    rows, marks, sentences, tests, all_tested = [], [], [], [], True
    for position, group, progress in context.groups():
        with context.skipping(group):
            found = facade.no_effect_dose(group.fit, progress=progress)
            all_tested &= len(found.doses) >= len(group.fit.points) - 1
            tests.append(f"{found.test}{' trend' * (found.test == 'linear')} test")
            dose, first = axis.format(found.dose), axis.format(found.first_effect)
            p_value, instead = math.nan, ""
            text = f"No effect is seen up to {axis.title} = {dose}, the highest tested."
            if first:
                p_value = float(found.p_values[list(found.doses).index(found.first_effect)])
                seen = f"{first} ({words.p_clause(p_value)})"
                text = (
                    f"No effect is seen up to {axis.title} = {dose}. One is first seen at {seen}."
                )
            if first and found.dose == group.fit.points[0, 0]:
                instead = f"Below {'the lowest dose' if found.dose == 0 else first}"
                text = f"{instead}: an effect is seen already at {axis.title} = {seen}."
            else:
                marks.append(PositionMark(position, found.dose, "No effect seen up to here"))
            sentences.append(for_group(outcome, group, text))
            rows.append(
                AnswerRow(
                    question="no-effect",
                    group=group.label,
                    detail=f"Step-down {tests[-1]}",
                    estimate=found.dose,
                    lowest_effect=found.first_effect,
                    instead=instead,
                    p_value=p_value,
                    scale=axis,
                )
            )
    context.need(rows)
    method = (
        f"The no-effect dose is that of the step-down {' or '.join(dict.fromkeys(tests))} for a "
        f"{'rise' if axis.increasing else 'fall'}, one-sided at "
        f"{digits.percent(1 - outcome.settings.level)}."
    )
    if not all_tested:
        method += f" As {axis.title} has many values, only some, evenly ranked, were tried."
    notes, guessed = stand_ins(outcome), directions_guessed(outcome)[0]
    if guessed:
        text = (
            f"The no-effect dose takes it as known that {outcome.the_quantity} "
            f"{directions(outcome)}, which was guessed from the data. Confirm the direction."
        )
        notes += (OutcomeNote("direction-guessed", text, Severity.WARNING),)
    worded = sentences if len(rows) <= words.MOST_GROUPS_WORDED else []
    return Answer(
        sentences=(*worded, *context.skipped, *context.turns, method, _CAVEAT),
        rows=tuple(rows),
        marks=tuple(marks),
        method=method,
        notes=notes,
        offer=(f"Confirm that it {directions(outcome)}", _confirmed) if guessed else None,
    )


def _confirmed(settings: Settings) -> Settings:
    return replace(settings, predictors=(replace(settings.predictors[0], guessed=False),))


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
