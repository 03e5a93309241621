"""What if I allow for other columns?"""

import math

from isogui.analysis import digits
from isogui.analysis.models.declaration import ADJUST
from isogui.analysis.outcome import Outcome
from isogui.analysis.phrases import for_group
from isogui.analysis.problems import OutcomeNote
from isogui.analysis.questions import answer_phrases as words
from isogui.analysis.questions.answer import Answer, AnswerRow
from isogui.analysis.questions.declaration import Question, QuestionContext
from isogui.analysis.questions.inputs import Scope

_MOST_EFFECTS_WORDED = 6
_SEE_TABLE = "The table gives each effect with its interval."
_SEPARATED = {0.0: "no events", math.inf: "nothing but events"}


def _answer(context: QuestionContext) -> Answer:
    outcome, rows, sentences, idle = context.outcome, [], [], []
    multiplied, covariates = outcome.model.effects_multiply, outcome.prepared.covariates
    assert covariates is not None
    # The engine moves a factor's reference off a level that has no events.
    taken: dict[str, list[str]] = {}
    for _, group, _ in context.groups():
        for term in group.fit.effects.to_dict("records"):
            name = outcome.settings.display_name(term["covariate"])
            if term["covariate"] in covariates.factors:
                taken.setdefault(term["covariate"], []).append(term["reference"])
                detail = f"{name} = {term['level']} against {term['reference']}"
            else:
                detail = f"Each {covariates.step(term['covariate'])} more of {name}"
            row = AnswerRow(
                question="effect",
                group=group.label,
                detail=detail,
                estimate=term["estimate"],
                lower=term["lower"],
                upper=term["upper"],
                p_value=term["p_value"],
                instead=_SEPARATED.get(term["estimate"], "") if math.isnan(term["p_value"]) else "",
                scale=words.RATIO if multiplied else outcome.value,
            )
            rows.append(row)
            if row.instead:
                level = f"The rows with {name} = {term['level']} had {row.instead}"
                idle.append(for_group(outcome, group, f"{level}, and took no part in the curve."))
            sentences.append(for_group(outcome, group, _sentence(outcome, row)))
    names = digits.listed([outcome.settings.display_name(c.name) for c in covariates.columns])
    how = f"multiply {multiplied}" if multiplied else "add to the response"
    references = [
        f"{outcome.settings.display_name(name)} = "
        + " or ".join(dict.fromkeys(taken.get(name, [own])))
        for name, own in covariates.references.items()
    ]
    reference = digits.listed(references, len(references))
    shown = f"The fit is adjusted, and shown for {reference}."
    return Answer(
        notes=(OutcomeNote("adjusted", shown),),
        sentences=tuple(sentences if len(sentences) <= _MOST_EFFECTS_WORDED else [_SEE_TABLE]),
        rows=tuple(rows),
        method=(
            f"The fit was adjusted for {names}, whose effects {how}, and is given for "
            f"{reference}. Their uncertainty is part of the intervals."
            + "".join(f" {each}" for each in idle)
        ),
    )


def _sentence(outcome: Outcome, row: AnswerRow) -> str:
    if row.instead:
        return f"{row.detail} has no estimate, as that level has {row.instead}."
    if multiplied := outcome.model.effects_multiply:
        effect = f"multiplies {multiplied} by {words.with_interval(outcome, row)}"
    else:
        effect = f"shifts {outcome.the_quantity} by {words.gap_with_interval(outcome, row)}"
    return f"{row.detail} {effect}; {words.p_clause(row.p_value)}."


def _unavailable(scope: Scope) -> str | None:
    if ADJUST in scope.model.roles:
        return None
    return "Only quantities, yes/no outcomes, counts and amounts can be adjusted for other columns."


EFFECTS = Question(
    key="effect",
    title="What if I allow for other columns?",
    hint="Adjusts for batches, sites or numbers with no direction, and gives each one's effect.",
    role=ADJUST,
    unavailable=_unavailable,
    answer=_answer,
)
