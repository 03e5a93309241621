"""Score tests for patterns in the rows, and intervals for differences between their means."""

import numpy as np

from isogui.array_types import Floats
from isogui.engine._contrasts.variance import ContrastVariance
from isogui.engine._families import BINOMIAL, GAUSSIAN
from isogui.engine._linear.glm import LinearDesign, fit_glm, pearson_residuals
from isogui.engine._observations import Observations, codes_of, sums_by

# Between two observed values, the curve's rise is taken to be known to within this share.
_UNKNOWN_RISE = 0.5


def score_test(
    noise: ContrastVariance,
    null: LinearDesign,
    patterns: Floats,
    sides: tuple[int, ...],
    seed: int,
    *,
    along: Floats | None = None,
    handicap: float = 0.0,
    standardised: bool = True,
) -> float:
    """The p-value of the clearest of the (n, k) `patterns`; NaN if all are confounded.

    `along` is the predictor in which the null model is a spline, whose error between observed
    values is then allowed for. `handicap` is taken from the normal score of all but the first.
    Unless they are `standardised`, the patterns compete by their sizes and not by their scores.
    """
    rows = noise.rows
    fitted = fit_glm(rows, null)
    contrasts, lengths = fitted.projection.unexplained(patterns)
    if not lengths.any():
        return np.nan
    if np.ptp(rows.means) == 0:
        return 1.0
    contrasts = contrasts[:, lengths > 0]
    values = pearson_residuals(rows, fitted.means) @ contrasts
    extra = _interpolation_variance(rows, fitted.means, contrasts, along)
    if rows.family is BINOMIAL:
        # The variance p (1 - p) at a fitted share is too small, as in Mantel and Haenszel's test.
        absorbed = (fitted.projection.leverages() / rows.weights).clip(0, 0.5)
        extra = extra + (absorbed / (1 - absorbed)) @ contrasts**2
    handicaps = np.where(np.flatnonzero(lengths) > 0, handicap, 0.0)
    pivots = noise.pivots(contrasts, fitted.means, extra)
    if not standardised:
        # Each pattern's bar is the score that it would have at the largest size seen.
        (side,), lengths = sides, lengths[lengths > 0]
        values = side * (side * values * lengths).max() / lengths
        handicaps = pivots.scores(values, side) - pivots.scores(values, side).min()
    return pivots.largest_p_value(values, sides, seed, handicaps)


def contrast_limits(
    noise: ContrastVariance, coefficients: Floats, tail: float, along: Floats | None = None
) -> Floats:
    """(3, k) estimates and limits for (n, k) `coefficients` on the rows, which add up to 0.

    Each limit fails with probability `tail`. For `along`, see `score_test`.
    """
    rows, family = noise.rows, noise.rows.family
    means = rows.means if family is GAUSSIAN and along is None else noise.sandwich.means
    if family.discrete:
        # As in Agresti and Caffo's (2000) interval, no events must not look like no noise.
        least = family.with_half_event(np.zeros(1), rows.weights.sum() / 4)
        means = means.clip(least, family.highest - least)
    estimates = (rows.means - rows.means[0]) @ coefficients
    contrasts = coefficients * (family.spread(means) / np.sqrt(rows.weights))[:, None]
    lengths = np.linalg.norm(contrasts, axis=0)
    contrasts /= lengths
    extra = _interpolation_variance(rows, means, contrasts, along)
    pivots = noise.pivots(contrasts, means, extra, at_estimate=True)
    below, above = (lengths * pivots.margins(tail, side) for side in (1, -1))
    return np.array([estimates, estimates - below, estimates + above])


def _interpolation_variance(
    rows: Observations, means: Floats, contrasts: Floats, x: Floats | None
) -> Floats | float:
    """What contrasts may pick up by comparing rows at different `x`, on a curve like `means`."""
    if x is None:
        return 0.0
    point = codes_of(x)
    coefficients = contrasts * (np.sqrt(rows.weights) / rows.family.spread(means))[:, None]
    carried = np.cumsum(sums_by(point, coefficients), axis=0)[:-1]
    rises = np.diff(sums_by(point, means) / np.bincount(point))
    return np.asarray((_UNKNOWN_RISE * rises) ** 2 @ carried**2)
