"""Do the groups' whole curves differ, and by how much on average?"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from isogui.array_types import Bools, Floats, Progress
from isogui.engine._analysis import Analysis
from isogui.engine._contrasts.inference import contrast_limits, score_test
from isogui.engine._contrasts.pooling import MOST_ROWS
from isogui.engine._contrasts.variance import ContrastVariance
from isogui.engine._covariates import code_covariates
from isogui.engine._errors import InputError
from isogui.engine._linear.glm import LinearDesign, Projection, any_curve_in
from isogui.engine._observations import Observations, binned, codes_of, joined, mid_ranks
from isogui.engine._problem import FitProblem
from isogui.engine._questions.combining import shared_clusters
from isogui.engine._questions.refusals import refuse_unlike
from isogui.engine._results import AverageDifference, GroupComparison
from isogui.engine._threads import reached

# The work of the overall test, in patterns and in rows times patterns.
_MOST_PATTERNS, _MOST_ENTRIES = 200, 1_000_000


def compare_groups(
    analyses: Sequence[Analysis], reference: int, progress: Progress | None
) -> GroupComparison:
    """One test for all the curves, and each against the `reference`.

    The latter's p-values and intervals allow for their number. Rows of one cluster are paired
    wherever they lie, and covariates are taken to act alike in every group.
    """
    refuse_unlike(analyses, "fits")
    if not 0 <= reference < len(analyses) or len(analyses) < 2:
        raise InputError("reference", "must be the index of one of two or more fits")
    noise, problem, count = _together(analyses), analyses[reference].problem, len(analyses) - 1
    averages: list[AverageDifference | None] = [None] * len(analyses)
    for group in (each for each in range(len(analyses)) if each != reference):
        pair = noise.take(np.isin(noise.rows.groups, [group, reference]))
        try:
            averages[group] = found = _against(pair, pair.rows.groups == group, problem, count)
        except InputError:
            if count == 1:
                raise
        reached(progress, 0.7 * (group + 1) / len(analyses))
    p_value = found.p_value if count == 1 else _overall(noise, analyses[0].problem.seed)
    reached(progress, 1)
    return GroupComparison(p_value, shared_clusters(analyses) is not None, tuple(averages))


def same_curve_p_value(a: Analysis, b: Analysis, comparisons: int) -> float:
    noise = _together([a, b])
    return _against(noise, noise.rows.groups == 1, a.problem, comparisons).p_value


def _together(analyses: Sequence[Analysis]) -> ContrastVariance:
    """The groups' rows as one table, each group with its own noise model."""
    rows, first = joined([each.problem.rows for each in analyses]), analyses[0].problem
    if first.model == "density":
        # Each sample's counts in common bins are Poisson, with its size as the exposure.
        bins = binned(rows.x[:, 0], 32)
        sizes, count = np.bincount(rows.groups).astype(float), bins.max() + 1
        counts = np.bincount(rows.groups * count + bins, minlength=len(sizes) * count)
        group, place = np.divmod(np.arange(len(counts)), count)
        x, y = place[:, None].astype(float), counts.astype(float)
        rows = Observations(rows.family, x, y, sizes[group], group=group)
        return ContrastVariance.of(rows, [])
    if first.adjust is not None:
        import pandas as pd

        frame = pd.concat([each.problem.adjust for each in analyses], ignore_index=True)
        if (values := code_covariates(frame).coded()[1]).size:
            rows = replace(rows, covariates=values)
    most = min(MOST_ROWS, _MOST_ENTRIES // min(len(analyses) * 7, _MOST_PATTERNS))
    return ContrastVariance.of(rows, [each.noise() for each in analyses], most)


def _against(
    pair: ContrastVariance, marked: Bools, reference: FitProblem, comparisons: int
) -> AverageDifference:
    """The `marked` group against the other, where both have data."""
    x = pair.rows.x
    shared = _within_range(x, x[marked]) & _within_range(x, x[~marked])
    marked, p_value = marked[shared], np.nan
    if marked.any() and not marked.all():
        noise = pair.take(shared)
        null, along = _common_curve(noise.rows)
        patterns = _windows(noise.rows.x) * marked[:, None]
        p_value = score_test(noise, null, patterns, (1, -1), reference.seed, along=along)
    if np.isnan(p_value):
        raise _nothing_shared()
    # The group's least-squares coefficient beside the common curve.
    root, average = np.sqrt(noise.rows.weights), np.full(3, np.nan)
    contrast, length = Projection(null, root).unexplained(marked[:, None].astype(float))
    if reference.model != "density" and length[0]:
        tail = (1 - reference.level) / (2 * comparisons)
        average = contrast_limits(noise, contrast * root[:, None] / length, tail, along)[:, 0]
    estimate, lower, upper = map(float, noise.rows.family.clip_difference(average))
    return AverageDifference(estimate, lower, upper, min(1.0, p_value * comparisons))


def _overall(noise: ContrastVariance, seed: int) -> float:
    """Each group against all the others."""
    rows, groups = noise.rows, np.unique(noise.rows.groups)
    windows = _windows(rows.x)[:, : max(_MOST_PATTERNS // len(groups), 1)]
    patterns = []
    for group in groups:
        marked = rows.groups == group
        own = marked.copy()
        own[marked] = _within_range(rows.x[marked], rows.x[~marked])
        patterns.append(windows * own[:, None])
    null, along = _common_curve(rows)
    p_value = score_test(noise, null, np.hstack(patterns), (1, -1), seed, along=along)
    if np.isnan(p_value):
        raise _nothing_shared()
    return p_value


def _nothing_shared() -> InputError:
    cause = "has no range of the predictors, or no level of a covariate, in common with the others"
    return InputError("fit", cause, code="too-few")


def _within_range(x: Floats, of: Floats) -> Bools:
    return np.asarray(((x >= of.min(axis=0)) & (x <= of.max(axis=0))).all(axis=1))


def _common_curve(rows: Observations) -> tuple[LinearDesign, Floats | None]:
    """One curve for all groups, and the predictor along which it interpolates, if it must.

    Where most rows share their point with another group's, only such rows are compared.
    """
    points = codes_of(*rows.x.T)
    first = np.unique(points, return_index=True)[1]
    mixed = np.bincount(points, rows.groups != rows.groups[first][points])
    saturated = bool((mixed[points] > 0).mean() >= 0.75)
    along = None if saturated or rows.x.shape[1] > 1 else rows.x[:, 0]
    return any_curve_in(rows, rows.x, saturated=saturated), along


def _windows(x: Floats) -> Floats:
    """Shapes that a difference may take, the likeliest first: constant, tilted, or local."""
    places = [mid_ranks(column) for column in x.T if np.ptp(column) > 0]
    shapes = [np.ones(len(x)), *(each - 0.5 for each in places)]
    shapes += [(side * (each - 0.5) + 0.1).clip(0) for each in places for side in (1, -1)]
    if len(places) == 1:
        shapes.append((0.35 - abs(places[0] - 0.5)).clip(0))
    return np.column_stack(shapes)
