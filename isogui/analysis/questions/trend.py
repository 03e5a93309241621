"""Is there a trend?"""

import math
from dataclasses import dataclass

import numpy as np

from isogui.analysis import digits
from isogui.analysis.axis import Axis
from isogui.analysis.outcome import Group, Outcome
from isogui.analysis.phrases import for_group, group_briefly, interval_called
from isogui.analysis.questions import answer_phrases as words
from isogui.analysis.questions.answer import Answer, AnswerRow
from isogui.analysis.questions.declaration import Question, QuestionContext, When, stage
from isogui.analysis.questions.inputs import Scope
from isogui.analysis.questions.turns import turn_of
from isogui.array_types import Progress
from isogui.engine import Fit, facade
from isogui.sheets.table import Kind

_NARROW_RANGES = 30  # a predictor thinned to this many ranges is as good as exact


@dataclass(frozen=True)
class _Trend:
    """One test, with the parts of its sentence."""

    row: AnswerRow
    is_clear: bool
    rising: bool
    verb: str  # "rise" or "fall"; with several predictors "change"
    along: str  # "with dose"
    ends: tuple[float, ...]  # the fit at the two points, if there are two
    span: str  # "as dose goes from 0 to 8"
    extreme: set[bool]  # for each coordinate of those points, whether the data end there
    turn: str  # "a peak near dose = 2"

    @property
    def noun(self) -> str:
        return "rise" if self.rising else "fall"

    def levels(self, places: int | None) -> str:
        """Such as "from 4% to 96%"."""
        first, last = (self.row.scale.format(each, places) for each in self.ends)
        return f"from {first} to {last}{self.row.scale.unit_suffix}"

    @property
    def change(self) -> AnswerRow:
        return (self.row if self.rising else words.mirrored(self.row)).in_points()


def directions_guessed(outcome: Outcome) -> list[bool]:
    if outcome.model.axis_role:
        return [False]
    return [predictor.guessed for predictor in outcome.settings.predictors]


def _answer(context: QuestionContext) -> Answer:
    outcome, overall, rows, sentences = context.outcome, [], [], []
    count, extreme = len(outcome.axes), set[bool]()
    predictors = [None, *range(count)] if count > 1 else [None]
    for _, group, progress in context.groups():
        for done, predictor in enumerate(predictors):
            share = stage(progress, done / len(predictors), (done + 1) / len(predictors))
            with context.skipping(group):
                trend = _test(outcome, group, predictor, share)
                rows.append(trend.row)
                extreme |= trend.extreme
                text = _finding(outcome, trend) + _not_ruled_out(trend)
                sentences.append(for_group(outcome, group, text))
                overall += [trend] if predictor is None else []
    context.need(overall)
    headline = (
        _all_groups(outcome, overall) if outcome.groups[1:] else _finding(outcome, overall[0])
    )
    if len(outcome.groups) > words.MOST_GROUPS_WORDED:
        caveat = "A trend that is not shown may still exist: see its interval."
        sentences = [headline, *context.turns, caveat]
    sided = "one-sided in the stated direction"
    if any(directions_guessed(outcome)):
        sided = "allowing for a direction that was chosen from the data"
        sentences.append("The direction was guessed from the data. The p-value allows for that.")
    between = "a low and a high point" if True in extreme else "two points with rows beyond them"
    if extreme == {True}:
        between = f"the lowest and the highest {digits.listed([a.title for a in outcome.axes])}"
    method = (
        "The trend was tested against a flat response by the largest of several monotone "
        f"contrasts, {sided}. Its size is the fit's change between {between}"
        f"{', for one predictor with the others at their medians' * (count > 1)}."
    )
    return Answer(
        headline=headline,
        sentences=(*sentences, *context.skipped),
        rows=tuple(rows),
        method=method,
    )


def _test(outcome: Outcome, group: Group, predictor: int | None, progress: Progress) -> _Trend:
    found = group.fit.trend_test(predictor, guessed=directions_guessed(outcome), progress=progress)
    tested = [k for k in range(len(outcome.axes)) if predictor in (None, k)]
    tested = [k for k in tested if np.ptp(group.fit.points[:, k])]
    names = digits.listed([outcome.axes[k].title for k in tested])
    held = "" if predictor is None else ", given the others"
    moves = [
        (
            outcome.axes[k].title,
            _places(outcome.axes[k], group.fit, k, found.start[k], found.end[k]),
        )
        for k in tested
        if abs(found.end[k] - found.start[k]) > 0
    ]
    row = AnswerRow(
        question="trend",
        group=group.label,
        detail=(digits.listed([" ".join(each) for each in moves], len(tested)) or names) + held,
        estimate=found.estimate,
        lower=found.lower,
        upper=found.upper,
        p_value=found.p_value,
        scale=outcome.value,
    )
    ends, span, two = (), "", (found.start, found.end) if moves else ()
    if moves:
        ends = tuple(facade.evaluated_at(group.fit, np.array([found.start, found.end])).estimate)
        parts = [" goes ".join(moves[0]), *map(" ".join, moves[1:])]
        span = f"as {digits.listed(parts, len(parts))}"
        span += "" if predictor is None else ", with the others at their medians"
    return _Trend(
        row=row,
        is_clear=words.is_clear(outcome, row.p_value),
        rising=(rising := len(tested) > 1 or outcome.axes[tested[0]].increasing),
        verb="change" if len(tested) > 1 else "rise" if rising else "fall",
        along=f"with {names}{held}",
        ends=ends,
        span=span,
        extreme={at[k] in np.sort(group.fit.points[:, k])[[0, -1]] for at in two for k in tested},
        turn=turn_of(outcome, group, lambda _: progress(1.0)),
    )


def _places(axis: Axis, fit: Fit, k: int, start: float, end: float) -> str:
    """Such as "from 0 to 8". In a thinned fit each value stands for its whole range."""
    ranges: list[tuple[float, ...]] = [(start,), (end,)]
    if any(note.code == "thinned" for note in fit.notes):
        lows, highs = np.unique(fit.block_lower[:, k]), np.unique(fit.block_upper[:, k])
        if len(lows) < _NARROW_RANGES:
            ranges = [(lows[lows <= at].max(), highs[highs >= at].min()) for (at,) in ranges]
    places = digits.decimals_for(0, 0, end - start) + 1
    is_plain = axis.kind is Kind.NUMBER and not axis.spellings

    def shown(value: float) -> str:
        own = max(places, digits.decimals_for(0, 0, value) + 1)
        return axis.format(round(value, own) if is_plain else value)

    return "from " + " to ".join("–".join(dict.fromkeys(map(shown, each))) for each in ranges)


def _finding(outcome: Outcome, trend: _Trend) -> str:
    test, change = words.p_clause(trend.row.p_value), trend.change
    but = f", but the data have {trend.turn}" * bool(trend.turn)
    if not trend.is_clear:
        return f"{outcome.subject} is not shown to {trend.verb} {trend.along}; {test}{but}."
    subject = "The fit" if trend.turn else outcome.subject
    if not change.estimate > 0:
        size = "by an amount that these data cannot give"
        return f"{subject} {trend.verb}s {trend.along}, {size}; {test}{but}."
    # The test has ruled out 0, so it is not quoted as a limit.
    limits = words.limits(change)
    if change.lower == 0 and math.isfinite(change.upper):
        limits = f"up to {change.text(change.upper)}"
    size = f"{change.estimate_text}{words.gap_unit(outcome.value)}"
    return (
        f"{subject} {trend.noun}s {trend.levels(trend.row.places)} {trend.span}: by {size} "
        f"({interval_called(outcome)} {limits}); {test}{but}."
    )


def _not_ruled_out(trend: _Trend) -> str:
    change = trend.change
    if trend.is_clear or not 0 < change.upper < math.inf:
        return ""
    most = change.text(change.upper) + words.gap_unit(trend.row.scale)
    return f" A {trend.noun} of up to {most} is not ruled out {trend.span}."


def _all_groups(outcome: Outcome, trends: list[_Trend]) -> str:
    first, count = trends[0], len(outcome.groups)
    clear = [each for each in trends if each.is_clear]
    sized = [each for each in clear if each.change.estimate > 0]
    tests = list(dict.fromkeys(words.p_clause(each.row.p_value) for each in clear))
    subject = "The fit" if any(each.turn for each in clear) else outcome.subject
    rest = f"; {count - len(trends)} could not be tested" * (count > len(trends))
    if turns := sum(bool(each.turn) for each in trends):
        rest += f"; {digits.counted(turns, 'group has', 'groups have')} a peak or a dip"
    if not clear:
        return f"{subject} is not shown to {first.verb} {first.along} in any group{rest}."
    spans = {each.span for each in clear}
    if count > 2 or len(sized) < len(clear) or (len(spans) > 1 and len(outcome.axes) > 1):
        gaps = sorted((each.change for each in sized), key=lambda row: row.estimate)
        ends = dict.fromkeys(gaps[0].text(gap.estimate) for gap in gaps[:1] + gaps[-1:])
        size = f", by {' to '.join(ends)}{words.gap_unit(outcome.value)}" * bool(gaps)
        some = "each" if len(clear) == count else len(clear)
        return (
            f"{subject} {first.verb}s {first.along} in {some} of the {count} groups "
            f"(p ≤ {1 - outcome.settings.level:.3g}){size}{rest}."
        )
    places = max(each.row.places or 0 for each in clear)
    parts = [
        f"{each.levels(places)} for {group_briefly(outcome, each.row.group)}"
        + (f" ({each.row.detail})" if len(spans) > 1 else f" {each.span}" * (each is clear[-1]))
        for each in clear
    ]
    verdict = digits.listed(tests) + " for each" * (len(tests) < len(clear))
    for each in trends:
        if not each.is_clear:
            whose = group_briefly(outcome, each.row.group)
            verdict += f"; no {each.noun} is shown for {whose}, {words.p_clause(each.row.p_value)}"
    return f"{subject} {first.noun}s {' and '.join(parts)}; {verdict}{rest}."


def untestable(scope: Scope) -> str | None:
    if scope.model.may_be_flat:
        return None
    verb = "rises" if scope.model.increasing else "falls"
    return f"With this model the curve {verb} by definition, so there is no trend to test."


TREND = Question(
    key="trend",
    title="Is there a trend?",
    hint="Two levels and the change between them, with its interval and a p-value.",
    when=When.ALWAYS,
    minds_guesses=True,
    unavailable=untestable,
    answer=_answer,
)
