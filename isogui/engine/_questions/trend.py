"""Is there a trend, and how large is it?"""

from collections.abc import Sequence

import numpy as np

from isogui.array_types import Floats, Progress
from isogui.engine import _inputs
from isogui.engine._analysis import Analysis
from isogui.engine._contrasts.inference import contrast_limits, score_test
from isogui.engine._errors import InputError
from isogui.engine._families import BINOMIAL
from isogui.engine._linear.glm import Projection, any_curve_in
from isogui.engine._linear.splines import candidate_scales
from isogui.engine._observations import codes_of, mid_ranks, sums_by
from isogui.engine._questions.combining import correlation_within, limits_of, weighted_sum
from isogui.engine._questions.refusals import refuse_models
from isogui.engine._results import TrendTest
from isogui.engine._threads import part_of, reached

# Where along a predictor's ranks a rise may begin or end.
_CUTS = np.array([1 / 16, 1 / 8, 1 / 4, 3 / 8, 1 / 2, 5 / 8, 3 / 4, 7 / 8, 15 / 16])
# In standard errors. On equal terms, many unusual shapes would hide the commonest one, a line.
_HANDICAP_A_SHAPE, _MOST_HANDICAP = 0.05, 0.7
# Margins towards shares of 0 and 1 are cut short, so they are joined as if this correlated.
_TOWARDS_BOUNDS = -0.5
_OVERSHOOT = -1.0
# A predictor with at most this many values may be a series of designed doses.
MOST_DOSES = 25


def trend_p_value(
    analysis: Analysis, predictor: int | None = None, guessed: bool | Sequence[bool] = False
) -> float:
    """For no change along the tested predictors, whatever the others and the covariates do."""
    axes, problem = tested_axes(analysis, predictor), analysis.problem
    flags = np.asarray(guessed)
    if flags.dtype != bool or flags.shape not in ((), problem.rising.shape):
        cause = f"must be True or False, once or for each of the {len(problem.rising)} predictors"
        raise InputError("guessed", cause)
    rows, side = analysis.contrasts.rows, analysis.sample.handedness
    others = np.delete(rows.x, axes, axis=1)
    saturated = bool(others.size) and 2 * (codes_of(*others.T).max() + 1) <= rows.pattern_count
    places = [mid_ranks(side * _rising(analysis, rows.x)[:, axis]) for axis in axes]
    patterns = _rises(places[0], _CUTS)
    if len(axes) > 1:
        together = _rises(mid_ranks(np.sum(places, axis=0).round(12)), _CUTS)
        patterns = np.hstack([together, *(_rises(each, _CUTS[2:-1:2]) for each in places)])
    null = any_curve_in(rows, others, saturated=saturated)
    if not Projection(null, np.sqrt(rows.weights)).unexplained(patterns[:, :1])[1][0]:
        cause = "has a predictor that moves with the other columns, so its own trend is unknown"
        raise InputError("fit", cause, code="too-few")
    handicap = min(_HANDICAP_A_SHAPE * (patterns.shape[1] - 1), _MOST_HANDICAP)
    noise, seed = analysis.contrasts, problem.seed
    p_value = score_test(noise, null, patterns, (side,), seed, handicap=handicap)
    return min(1.0, p_value * 2.0 ** int(np.broadcast_to(flags, problem.rising.shape)[axes].sum()))


def trend_test(
    analysis: Analysis,
    predictor: int | None,
    guessed: bool | Sequence[bool],
    progress: Progress | None,
) -> TrendTest:
    p_value, axes = trend_p_value(analysis, predictor, guessed), tested_axes(analysis, predictor)
    reached(progress, 0.5)
    ends, change = _ends(analysis, axes), np.array([np.nan, -np.inf, np.inf])
    if not np.isnan(ends).any():
        both = limits_of(analysis.band(ends, progress=part_of(progress, 0.5, 1)))
        correlation = correlation_within(analysis, ends[:1], ends[1])[0]
        terms = [(1, both[:, 1]), (-1, both[:, 0])]
        change = weighted_sum(terms, {(0, 1): correlation})
        if analysis.curve.is_continuous:
            # Smoothing overshoots at both ends of an S-shaped curve, and those errors add.
            change[1] = weighted_sum(terms, {(0, 1): np.array(_OVERSHOOT)})[1]
        if analysis.family is BINOMIAL:
            change[2] = weighted_sum(terms, {(0, 1): np.minimum(correlation, _TOWARDS_BOUNDS)})[2]
        is_whole = axes == tested_axes(analysis, None) and analysis.adjustment is None
        change = _consistent(analysis, change, ends, p_value, is_whole)
    if len(axes) == 1 and not analysis.problem.rising[axes[0]]:
        ends, change = ends[::-1], (0.0 - change)[[0, 2, 1]]
    estimate, lower, upper = map(float, analysis.family.clip_difference(change))
    return TrendTest(p_value, estimate, lower, upper, *ends)


def tested_axes(analysis: Analysis, predictor: int | None) -> list[int]:
    refuse_models(analysis.problem, ("density",), "which has no response to test for a trend")
    refuse_models(analysis.problem, ("panel_count",), "which rises by definition")
    varies = analysis.sample.orientation.varies
    if predictor is not None and not (_inputs.is_whole(predictor) and 0 <= predictor < len(varies)):
        cause = f"must be None or a column of x, from 0 to {len(varies) - 1}, not {predictor!r}"
        raise InputError("predictor", cause)
    if not (axes := [int(axis) for axis in np.flatnonzero(varies) if predictor in (None, axis)]):
        cause = "has one value of the predictor in every row, so there is no trend to test"
        raise InputError("fit", cause, code="too-few")
    return axes


def _rising(analysis: Analysis, x: Floats) -> Floats:
    """With the falling predictors mirrored, or back again."""
    return x if analysis.problem.rising.all() else np.where(analysis.problem.rising, x, 0.0 - x)


def _rises(places: Floats, cuts: Floats) -> Floats:
    """Rising shapes: a line, and for each cut a step at it, a ramp up to it and one from it."""
    levels = np.unique(places)
    if len(levels) < 3:
        return places[:, None]
    after = np.unique(np.searchsorted(levels, cuts).clip(1, len(levels) - 1))
    column, knots = places[:, None], levels[after[1:-1] if len(after) > 5 else after[:-1]]
    return np.hstack(
        [column, column >= levels[after], np.minimum(column, knots), np.maximum(column, knots)]
    )


def _ends(analysis: Analysis, axes: list[int]) -> Floats:
    """A low and a high point, each with rows beyond it; NaN if there are none.

    A monotone fit spikes where few rows lie beyond a point. So a tenth of the weight lies beyond
    each, or half as much for each further predictor. The ends of designed doses are kept.
    """
    rows = analysis.problem.rows
    x, ends = _rising(analysis, rows.x), np.empty((2, rows.x.shape[1]))
    # Precision weights say nothing of how many rows stand behind a point.
    weights = rows.weights if rows.family.discrete else rows.within_freedom + 1
    sides = np.ones((2, len(x)), bool)
    for other in np.delete(np.arange(x.shape[1]), axes):
        middle = (len(x) - analysis.problem.rising[other]) // 2  # The lower of two medians.
        ends[:, other] = median = np.partition(x[:, other], middle)[middle]
        sides &= [x[:, other] <= median, x[:, other] >= median]
    if not sides.any(axis=1).all():
        return ends * np.nan
    grid, used = analysis.sample.distinct, np.cumsum(analysis.sample.orientation.used)[axes] - 1
    levels, codes = [grid.low[k] for k in used], grid.cells[:, used][grid.cell_of_row].T
    sizes = [sums_by(each, weights) for each in codes]
    ranks = np.array([(np.cumsum(n) - n / 2)[each] for n, each in zip(sizes, codes, strict=True)])
    share, cells = 0.2 / 2 ** len(axes), np.prod([float(len(each)) for each in levels])
    count = weights.sum() if rows.family is BINOMIAL else len(x)
    if cells <= count and all(_is_designed(each, count) for each in levels):
        share = min(share, 1 / (4 * cells))  # A quarter of an average dose's or cell's weight.
    for fraction in (share, share / 4, share / 16, 0):
        for end, side, sign in zip(ends, sides, (1, -1), strict=True):
            depth = codes_of((sign * ranks[:, side]).max(axis=0))
            totals = np.cumsum(sums_by(depth, weights[side]))
            beyond = depth <= np.searchsorted(totals, fraction * totals[-1] * (1 - 1e-9))
            end[axes] = sign * (sign * x[side][beyond][:, axes]).max(axis=0)
        if (ends[0] <= ends[1]).all() and (ends[0] < ends[1]).any():
            return _rising(analysis, ends)
    return ends * np.nan


def _is_designed(levels: Floats, rows: float) -> bool:
    """Few values, which are replicated or lie within 4% of even steps on some scale."""
    is_few = len(levels) <= MOST_DOSES
    return is_few and (2 * len(levels) <= rows or bool(candidate_scales(levels)[1][0] < 0.04))


def _consistent(
    analysis: Analysis, change: Floats, ends: Floats, p_value: float, is_whole: bool
) -> Floats:
    """The change, with a lower limit that agrees with the test.

    `is_whole` says that no predictor or covariate is held fixed.
    """
    (estimate, lower, upper), tail = change, (1 - analysis.problem.level) / 2
    # A monotone fit rises by chance too, so only the test can say whether 0 is ruled out.
    if p_value > 2 * tail:
        lower = min(lower, 0)
    else:
        # Where the rows differ by more than the fit, the estimate must still keep a margin.
        least = min(_least_rise(analysis, ends, tail), 0.9 * estimate) if is_whole else 0
        lower = max(lower, 0, least)
    return np.array([estimate, min(lower, estimate), upper])


def _least_rise(analysis: Analysis, ends: Floats, tail: float) -> float:
    """A monotone curve rises between two points at least as much as any rows between them differ.

    The lowest and highest half, quarter and so on of the rows are compared, by Bonferroni's rule.
    """
    noise = analysis.contrasts
    rows, (start, end) = noise.rows, _rising(analysis, ends)
    x = _rising(analysis, rows.x)
    places = mid_ranks(np.sum([mid_ranks(column) for column in x.T], axis=0).round(12))
    above_start, below_end = (x >= start).all(axis=1), (x <= end).all(axis=1)
    contrasts = {}
    for share in 0.5 ** np.arange(1, 5):
        low = above_start & (places <= places.min(where=above_start, initial=1) + share * 0.8)
        high = below_end & (places >= places.max(where=below_end, initial=0) - share * 0.8)
        below, above = rows.weights * (low & ~high), rows.weights * (high & ~low)
        if below.any() and above.any():
            contrasts[low.sum(), high.sum()] = above / above.sum() - below / below.sum()
    if not contrasts:
        return 0.0
    coefficients = np.column_stack(list(contrasts.values()))
    return float(contrast_limits(noise, coefficients, tail / len(contrasts))[1].max())
