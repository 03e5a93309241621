"""At what dose is a level reached? In several predictors: in which region?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from isogui import engine
from isogui.analysis import digits
from isogui.analysis.axis import Axis
from isogui.analysis.estimators.smooth import SMOOTH
from isogui.analysis.outcome import Group, Outcome
from isogui.analysis.phrases import for_group, group_briefly, group_named, interval_called
from isogui.analysis.questions import answer_phrases as words
from isogui.analysis.questions.answer import Answer, AnswerRow
from isogui.analysis.questions.controls import is_amount, own_control, stand_ins
from isogui.analysis.questions.declaration import Question, QuestionContext
from isogui.analysis.questions.groups import VERSUS, reference_of
from isogui.analysis.questions.inputs import Scope, ValuesInput, estimates, needs_one_predictor
from isogui.analysis.questions.marks import AnswerMark, CrossingMark, LevelMark
from isogui.analysis.questions.regions import region_sentence
from isogui.analysis.questions.trend import directions_guessed
from isogui.engine import facade

_MOST_SENTENCES, _FEW_DOSES = 8, 12
_BLUNT_STEPS = (
    "Steps assume nothing between the values tested, so the limits go out to those. "
    "A smooth fit usually gives closer ones."
)
_NO_CHANGE, _TOO_SMALL, _OTHER_WAY = "no change shown", "change too small", "not reached"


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
    rows, sentences, targets = [], [], list(_targets(outcome))
    for target in targets:
        comparable = []
        for position, group, progress in context.groups():
            with context.skipping(group):
                control = own_control(outcome, group, progress) if target.relative else None
                row, height = _crossing(outcome, group, target, control)
                rows.append(row)
                text = _sentence(outcome, target, row, control and control[0], group)
                sentences.append(for_group(outcome, group, text))
                if row.instead not in (_NO_CHANGE, _TOO_SMALL, _OTHER_WAY):
                    label = target.name if target.relative else "Where it is reached"
                    marks.append(
                        CrossingMark(position, height, row.estimate, row.lower, row.upper, label)
                    )
                    comparable += [] if control else [group]
        for row, sentence in _ratios(context, target, comparable):
            rows.append(row)
            sentences.append(sentence)
    context.need(rows)
    if len(sentences) > _MOST_SENTENCES:
        sentences = [f"The table gives the {outcome.axes[0].title} at which each level is reached."]
    is_blunt = _is_blunt(outcome, rows)
    return Answer(
        sentences=(*sentences, *context.skipped, *context.turns, *[_BLUNT_STEPS] * is_blunt),
        rows=tuple(rows),
        marks=tuple(marks),
        method=_method(outcome, has_ratios=any(row.question == "ratio" for row in rows)),
        notes=stand_ins(outcome) if any(target.relative for target in targets) else (),
        offer=("Use Smooth", lambda now: replace(now, curve=SMOOTH.key)) if is_blunt else None,
    )


def _method(outcome: Outcome, *, has_ratios: bool) -> str:
    how = outcome.estimator.reading
    title = outcome.axes[0].title
    text = (
        f"The value of {title} at which a level is reached was {how}, and its limits were found "
        "by inverting the curve's confidence limits."
    )
    if any(target.relative for target in _targets(outcome)):
        text += (
            f" Relative levels take the fit at the lowest {title} as the control, or its own mean "
            "where the fit pools it with a peak or a dip."
        )
    if has_ratios:
        text += " The limits of a ratio combine those of its two terms on the log scale."
    return text


def _is_blunt(outcome: Outcome, rows: list[AnswerRow]) -> bool:
    if not outcome.estimator.has_blocks or outcome.model.steps_only or outcome.axes[0].levels:
        return False
    few = all(len(group.fit.points) <= _FEW_DOSES for group in outcome.groups)
    return any(few or row.one_sided == 0 for row in rows if math.isfinite(row.estimate))


def _crossing(
    outcome: Outcome, group: Group, target: _Target, control: tuple[float, float] | None
) -> tuple[AnswerRow, float]:
    """With the level itself. `control` is a mean and its margin, to use in place of the fit's."""
    fit, axis, relative = group.fit, outcome.axes[0], target.relative
    start, level = fit.estimate[0], facade.crossing_level(fit, target.value, relative)
    if relative == "control" and (control[0] if control else start) < 0:
        cause = "is below 0 at the control, so a percent of that means nothing. Ask for a share of"
        raise engine.InputError("fit", f"{cause} its change, such as the ED50", code="not-offered")
    asked = [(target.value, relative)]
    if control:
        share = target.value if relative == "control" else 1 - target.value
        start, level = control[0], level + share * (control[0] - start)
        asked = [(level + side * share * control[1], None) for side in (0, -1, 1)]
    found = [fit.crossing(value, relative=kind) for value, kind in asked]
    row = AnswerRow(
        question="crossing",
        group=group.label,
        detail=target.name,
        estimate=found[0].estimate,
        lower=min(each.lower for each in found),
        upper=max(each.upper for each in found),
        one_sided=min(fit.crossing(v, relative=kind, one_sided=True).lower for v, kind in asked),
        scale=axis,
    )
    if relative == "control" and not (target.value > 1 if axis.increasing else target.value < 1):
        return _withheld(row, _OTHER_WAY), level
    # An upper limit shows the change by itself. A level that the fit never reaches needs no test.
    if relative and row.upper == math.inf and (relative == "range" or math.isfinite(row.estimate)):
        if not _has_trend(outcome, group):
            return _withheld(row, _NO_CHANGE), level
        if relative == "range" and row.lower <= fit.points[0, 0]:
            return _withheld(row, _TOO_SMALL), level
    if math.isnan(row.estimate):
        is_flat = relative and level == start
        row = replace(row, instead=_NO_CHANGE if is_flat else words.beyond(axis, group, level))
    return words.out_to_labels(row), level


def _withheld(row: AnswerRow, why: str) -> AnswerRow:
    blank = math.nan
    return replace(row, estimate=blank, lower=blank, upper=blank, one_sided=blank, instead=why)


def _has_trend(outcome: Outcome, group: Group) -> bool:
    return not outcome.model.may_be_flat or words.is_clear(
        outcome, facade.trend_p_value(group.fit, guessed=directions_guessed(outcome))
    )


def _sentence(
    outcome: Outcome, target: _Target, row: AnswerRow, control: float | None, group: Group
) -> str:
    axis, goal = outcome.axes[0], target.wording
    if row.instead in (_NO_CHANGE, _TOO_SMALL, _OTHER_WAY):
        why = {
            _NO_CHANGE: f"No change in {outcome.the_quantity} is shown",
            _TOO_SMALL: f"The change in {outcome.the_quantity} is small beside the noise",
            _OTHER_WAY: f"The fit can only {'rise' if axis.increasing else 'fall'}",
        }
        return f"{why[row.instead]}, so no {axis.title} is given for {goal}."
    verb = "reaches" if axis.increasing or target.relative not in (None, "control") else "falls to"
    text = f"{outcome.subject} {verb} {goal} at {words.dose_with_interval(outcome, row)}"
    if row.instead:
        limits = f"{interval_called(outcome)} {words.limits(row)}"
        text = f"The fit does not reach {goal} in the data: if at all, it does so at {axis.title}"
        if row.instead.startswith(("below", "before", "at or below")):
            text = f"The fit is past {goal} from the first {axis.title}: it is reached"
        text += f" {row.instead} ({limits})"
    if target.relative == "extra-risk" and math.isfinite(row.one_sided):
        text += f"; the one-sided lower limit (BMDL) is {row.text(row.one_sided)}"
        text += ", the control itself" if row.one_sided == group.fit.points[0, 0] else ""
    if control is not None:
        mean = outcome.value.format(control, digits.decimals_for(0, 0, control))
        text += f", measured from the control's own mean of {mean}"
    return f"{text}."


def _ratios(
    context: QuestionContext, target: _Target, comparable: list[Group]
) -> list[tuple[AnswerRow, str]]:
    """Relative potencies, on a scale where a ratio means something."""
    outcome, axis, found = context.outcome, context.outcome.axes[0], []
    if len(comparable) < 2 or not is_amount(axis):
        return []
    base = outcome.groups[reference_of(outcome)]
    versus = group_briefly(outcome, base.label)
    for _, group, _ in context.groups():
        if group is base or not {group, base} <= set(comparable):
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
    minds_guesses=True,
    answer=_answer,
)
