"""One curve against another: their difference, and the ratio of their crossings."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from isogui.array_types import Floats, Progress
from isogui.engine import _inputs
from isogui.engine._analysis import Analysis
from isogui.engine._errors import InputError
from isogui.engine._observations import codes_of
from isogui.engine._questions.combining import correlation_between, limits_of, weighted_sum
from isogui.engine._questions.crossing import ResponseTarget, crossing, crossing_of
from isogui.engine._questions.groups import same_curve_p_value
from isogui.engine._questions.refusals import refuse_unlike
from isogui.engine._results import CurveDifference, IntervalEstimate
from isogui.engine._threads import part_of


class Comparison:
    """`b` against `a`, as one of `comparisons` that are to hold together (Bonferroni)."""

    def __init__(
        self, a: Analysis, b: Analysis, comparisons: int, progress: Progress | None
    ) -> None:
        refuse_unlike([a, b], "b")
        if not _inputs.is_whole(comparisons) or comparisons < 1:
            cause = f"must be a whole number, 1 or more, not {comparisons!r}"
            raise InputError("comparisons", cause)
        self._pair, self._count = (a, _at_reference_of(b, a)), comparisons
        level = a.problem.level
        self._level = level if comparisons == 1 else 1 - (1 - level) / comparisons
        self._stages = part_of(progress, 0, 0.5), part_of(progress, 0.5, 1)

    def difference(self, at: ArrayLike | None) -> CurveDifference:
        a, b = self._pair
        if (points := _inputs.points(at, len(a.problem.rising))) is None:
            x = np.concatenate([a.problem.rows.x, b.problem.rows.x])
            points = x[np.unique(codes_of(*x.T), return_index=True)[1]]
        of_a, of_b = (
            limits_of(each.band(points, "recommended", self._level, stage))
            for each, stage in zip(self._pair, self._stages, strict=True)
        )
        correlation = correlation_between(a, points, b, points)
        limits = weighted_sum([(1, of_b), (-1, of_a)], {(0, 1): correlation})
        kept, p_value = ~np.isnan(limits[0]) | (at is not None), np.nan
        try:
            p_value = same_curve_p_value(a, b, self._count)
        except InputError:
            if np.isnan(limits[0]).all():
                raise
        estimate, lower, upper = a.family.clip_difference(limits[:, kept])
        return CurveDifference(points[kept], estimate, lower, upper, p_value)

    def crossing_ratio(self, value: float, relative: str | None) -> IntervalEstimate:
        doses = np.empty((2, 3))
        for row, analysis, name, stage in zip(doses, self._pair, "ab", self._stages, strict=True):
            target = ResponseTarget(analysis.problem, value, relative)
            if analysis.problem.rows.x.min() < 0:
                cause = "has a predictor with negative values, for which a ratio has no meaning"
                raise InputError(name, cause, code="not-offered")
            row[:] = crossing_of(analysis, target, "recommended", self._level, stage)
            if self._count > 1:
                row[0] = crossing(analysis, value, relative, False, None).estimate
        with np.errstate(divide="ignore", invalid="ignore"):
            logs = np.log(doses.clip(0))
            limits = logs[1] - logs[0, [0, 2, 1]]
            if np.isfinite(limits[0]):
                limits = self._log_ratio(doses[:, 0], logs)
        lower, upper = np.exp(np.where(np.isnan(limits[1:]), [-np.inf, np.inf], limits[1:]))
        ratio = float(doses[1, 0] / doses[0, 0]) if doses[0, 0] > 0 else np.nan
        return IntervalEstimate(ratio, float(np.fmin(lower, ratio)), float(np.fmax(upper, ratio)))

    def _log_ratio(self, doses: Floats, logs: Floats) -> Floats:
        a, b = self._pair
        correlation = correlation_between(a, doses[:1, None], b, doses[1:, None])
        correlation *= 1 if a.problem.rising[0] == b.problem.rising[0] else -1
        terms = [(1, logs[1]), (-1, logs[0])]
        estimate, lower, upper = weighted_sum(terms, {(0, 1): correlation[0]})
        # Steps place a crossing no closer than its two doses, and that error does not average out.
        gap_a, gap_b = np.log([_gap_around(a, doses[0]), _gap_around(b, doses[1])])
        least, most = gap_b - gap_a[::-1]
        return np.array([estimate, min(lower, least), max(upper, most)])


def _gap_around(analysis: Analysis, dose: float) -> list[float]:
    if analysis.curve.is_continuous:
        return [dose, dose]
    x = analysis.problem.rows.x
    return [x.max(where=x <= dose, initial=0), x.min(where=x >= dose, initial=np.inf)]


def _at_reference_of(analysis: Analysis, other: Analysis) -> Analysis:
    if analysis.adjustment is None or other.adjustment is None:
        return analysis
    own, wanted = analysis.adjustment.covariates, other.adjustment.covariates.reference
    if own.reference == wanted:
        return analysis
    frame = replace(own, reference=wanted).take(slice(None))
    moved = Analysis(replace(analysis.problem, adjust=frame))
    assert moved.adjustment is not None
    for name, level in moved.adjustment.covariates.lacking().items():
        what = "events" if level in own.levels(name) else "row"
        cause = f"has no {what} with {name} = {level}, for which the other curve is shown"
        raise InputError("b", cause, code="too-few")
    return moved
