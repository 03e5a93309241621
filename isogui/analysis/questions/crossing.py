"""At what dose is a level reached? In several predictors: in which region?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from isogui import engine
from isogui.analysis import digits
from isogui.analysis.axis import Axis
from isogui.analysis.outcome import Group, Outcome
from isogui.analysis.phrases import for_group, group_briefly, group_named, interval_called, is_flat
from isogui.analysis.questions import answer_phrases as words
from isogui.analysis.questions.answer import Answer, AnswerRow
from isogui.analysis.questions.declaration import Question, QuestionContext
from isogui.analysis.questions.groups import VERSUS, reference_of
from isogui.analysis.questions.inputs import Scope, ValuesInput, estimates, needs_one_predictor
from isogui.analysis.questions.marks import AnswerMark, CrossingMark, LevelMark
from isogui.analysis.questions.regions import region_sentence
from isogui.engine import facade
from isogui.sheets.table import Kind

_MOST_SENTENCES, _FEW_DOSES = 8, 12
_BLUNT_STEPS = (
    "Steps assume nothing between the values tested, so the limits go out to those. "
    "A smooth fit usually gives closer ones."
)


@dataclass(frozen=True)
class _Target:
    """A level to reach: absolute, or relative to the control in one of the engine's senses."""

    value: float
    relative: str | None
    name: str  # for the table: "ED10"
    wording: str  # completes "The mean Y reaches ..."


def _targets(outcome: Outcome) -> Iterator[_Target]:
    for value in THRESHOLD.values(outcome.settings):
        shown = outcome.value.format(value)
        yield _Target(value, None, f"Level {shown}", shown + outcome.value.unit_suffix)
    for given, relative, name, wording in (
        (EFFECT_DOSE, "range", "ED{0}", "{0}% of its whole change (ED{0})"),
        (EXTRA_RISK, "extra-risk", "{0}% extra risk", "{0}% extra risk"),
        (OF_CONTROL, "control", "{0}% of control", "{0}% of the control"),
    ):
        for value in given.values(outcome.settings) if given.in_force(outcome) else ():
            percent = f"{100 * value:.10g}"
            yield _Target(value, relative, name.format(percent), wording.format(percent))


def _answer(context: QuestionContext) -> Answer:
    outcome = context.outcome
    marks: list[AnswerMark] = [
        LevelMark(value, f"Threshold {outcome.value.format(value)}", THRESHOLD.key, index)
        for index, value in enumerate(THRESHOLD.values(outcome.settings))
    ]
    if len(outcome.axes) > 1:
        regions = [
            for_group(outcome, group, region_sentence(outcome, group.fit, value))
            for value in THRESHOLD.values(outcome.settings)
            for group in outcome.groups
        ]
        return Answer(sentences=tuple(regions), marks=tuple(marks))
    rows, sentences = [], []
    for target in _targets(outcome):
        for position, group, _ in context.groups():
            with context.skipping(group):
                row = _crossing(outcome, group, target)
                height = facade.crossing_level(group.fit, target.value, target.relative)
                label = target.name if target.relative else "Where it is reached"
                marks.append(
                    CrossingMark(position, height, row.estimate, row.lower, row.upper, label)
                )
                rows.append(row)
                sentences.append(for_group(outcome, group, _sentence(outcome, group, target, row)))
        for row, sentence in _ratios(context, target):
            rows.append(row)
            sentences.append(sentence)
    context.need(rows)
    if len(sentences) > _MOST_SENTENCES:
        sentences = [f"The table gives the {outcome.axes[0].title} at which each level is reached."]
    advice = [_BLUNT_STEPS] if _is_blunt(outcome) else []
    return Answer(
        sentences=(*sentences, *context.skipped, *advice),
        rows=tuple(rows),
        marks=tuple(marks),
        method=_method(outcome, has_ratios=any(row.question == "ratio" for row in rows)),
    )


def _method(outcome: Outcome, *, has_ratios: bool) -> str:
    how = outcome.estimator.reading
    title = outcome.axes[0].title
    text = (
        f"The value of {title} at which a level is reached was {how}, and its limits were found "
        "by inverting the curve's confidence limits."
    )
    if any(target.relative for target in _targets(outcome)):
        text += f" Relative levels take the fit at the lowest {title} as the control."
    if has_ratios:
        text += " The limits of a ratio combine those of its two terms on the log scale."
    return text


def _is_blunt(outcome: Outcome) -> bool:
    few = all(len(group.fit.points) <= _FEW_DOSES for group in outcome.groups)
    by_choice = outcome.estimator.has_blocks and not outcome.model.steps_only
    return few and by_choice and not outcome.axes[0].levels


def _crossing(outcome: Outcome, group: Group, target: _Target) -> AnswerRow:
    found = group.fit.crossing(target.value, relative=target.relative)
    one_sided = group.fit.crossing(target.value, relative=target.relative, one_sided=True)
    row = AnswerRow(
        question="crossing",
        group=group.label,
        detail=target.name,
        one_sided=one_sided.lower,
        scale=outcome.axes[0],
        **found._asdict(),
    )
    return words.out_to_labels(row)


def _sentence(outcome: Outcome, group: Group, target: _Target, row: AnswerRow) -> str:
    axis, x = outcome.axes[0], group.fit.points[:, 0]
    if math.isnan(row.estimate) and target.relative and is_flat(group.fit):
        return f"The fit is flat, so there is no estimate of where it reaches {target.wording}."
    if math.isnan(row.estimate):
        level = facade.crossing_level(group.fit, target.value, target.relative)
        side = "above" if group.fit.estimate[0] > level else "below"
        return (
            f"{outcome.subject} is estimated to stay {side} {target.wording} from "
            f"{axis.title} = {axis.format(x[0])} to {axis.format(x[-1])} "
            f"({interval_called(outcome)} for reaching it: {words.limits(row)})."
        )
    verb = "reaches" if axis.increasing or target.relative == "range" else "falls to"
    dose = words.dose_with_interval(outcome, row)
    text = f"{outcome.subject} {verb} {target.wording} at {dose}"
    if target.relative == "extra-risk" and math.isfinite(row.one_sided):
        text += f"; the one-sided lower limit (BMDL) is {row.text(row.one_sided)}"
    return f"{text}."


def _ratios(context: QuestionContext, target: _Target) -> list[tuple[AnswerRow, str]]:
    """Relative potencies, on a scale where a ratio means something."""
    outcome, axis, found = context.outcome, context.outcome.axes[0], []
    if len(outcome.groups) < 2 or axis.kind is not Kind.NUMBER or axis.span[0] < 0:
        return []
    base = outcome.groups[reference_of(outcome)]
    versus = group_briefly(outcome, base.label)
    for _, group, _ in context.groups():
        if group is base:
            continue
        with context.skipping(group):
            ratio = engine.crossing_ratio(
                base.fit,
                group.fit,
                target.value,
                relative=target.relative,
                comparisons=len(outcome.groups) - 1,
            )
            row = AnswerRow(
                question="ratio",
                group=group.label,
                detail=f"{target.name}: its {axis.title} divided by that of {versus}",
                scale=words.RATIO,
                **ratio._asdict(),
            )
            whose = group_named(outcome, group.label)
            times = words.with_interval(outcome, row, " times")
            needs = f"{whose} needs {times} the {axis.title} of {versus}"
            text = f"To reach {target.wording}, {needs}."
            if math.isnan(row.estimate):
                text = (
                    f"For reaching {target.wording}, the ratio of {whose} to {versus} has no "
                    f"estimate ({interval_called(outcome)} {words.limits(row)})."
                )
            found.append((row, text))
    return found


def _check_threshold(scope: Scope, value: float) -> str | None:
    outside = scope.model.percent and not 0 <= value <= 1
    return "A share lies between 0% and 100%. Give one such as 50% or 0.5." if outside else None


def _check_part(scope: Scope, value: float) -> str | None:
    return (
        None
        if 0 < value < 1
        else f"Give more than 0% and less than 100%, not {digits.percent(value)}."
    )


def _without_control(scope: Scope) -> str | None:
    if scope.model.axis_role == "response":
        return "A density has no control to measure from."
    return needs_one_predictor(scope)


def _without_risk(scope: Scope) -> str | None:
    return _without_control(scope) if scope.model.percent else "Extra risk is for yes/no outcomes."


THRESHOLD = ValuesInput(
    key="threshold",
    label="Reaches",
    hint="A value of the response, or several with semicolons between them.",
    scale=estimates,
    example=lambda scope: scope.value.typed(float(f"{sum(scope.value.span) / 2:.2g}")),
    check=_check_threshold,
)
# The spans make a bare 1 mean 1% of a change, and 100% of the control.
EFFECT_DOSE = ValuesInput(
    key="effect-dose",
    label="Share of its change (ED)",
    hint="A share of the whole change from the control: 10% for the ED10.",
    scale=lambda _: Axis("the effect", percent=True, span=(0.001, 0.999)),
    example=lambda _: "10%; 50%",
    check=_check_part,
    unavailable=_without_control,
    for_doses=True,
)
EXTRA_RISK = ValuesInput(
    key="extra-risk",
    label="Extra risk",
    hint="The share of those unaffected in the control who are affected: the benchmark dose.",
    scale=lambda _: Axis("the extra risk", percent=True, span=(0.001, 0.999)),
    example=lambda _: "10%",
    check=_check_part,
    unavailable=_without_risk,
    for_doses=True,
)
OF_CONTROL = ValuesInput(
    key="percent-of-control",
    label="Percent of control",
    hint="The response as a share of that at the lowest dose: 50% for an IC50.",
    scale=lambda _: Axis("the percent of control", percent=True, span=(0.011, 3.0)),
    example=lambda scope: "150%" if scope.axes[0].increasing else "50%",
    check=lambda scope, value: None if value > 0 else "Give more than 0% of the control.",
    unavailable=_without_control,
    for_doses=True,
)
CROSSING = Question(
    key="crossing",
    title="At what dose, or where, is a level reached?",
    hint="Effect doses such as an LD50, ED10 or benchmark dose, and their ratios between groups.",
    without_doses=("Where is a level reached?", "Where the estimate passes a value of yours."),
    asked_by=(THRESHOLD, EFFECT_DOSE, EXTRA_RISK, OF_CONTROL),
    also_reads=(VERSUS,),
    answer=_answer,
)
