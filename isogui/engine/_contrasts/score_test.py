"""Whether any of several patterns shows in the rows, beyond what a null model explains."""

import numpy as np

from isogui.array_types import Floats
from isogui.engine._contrasts.variance import ContrastVariance
from isogui.engine._families import BINOMIAL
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
    extra = interpolation_variance(rows, fitted.means, contrasts, along)
    if rows.family is BINOMIAL:
        # The variance p (1 - p) at a fitted share is too small, as in Mantel and Haenszel's test.
        absorbed = (fitted.projection.leverages() / rows.weights).clip(0, 0.5)
        extra = extra + (absorbed / (1 - absorbed)) @ contrasts**2
    handicaps = np.where(np.flatnonzero(lengths) > 0, handicap, 0.0)
    pivots = noise.pivots(contrasts, fitted.means, extra)
    weights = 1.0 if standardised else lengths[lengths > 0] / lengths.max()
    return pivots.largest_p_value(values, sides, seed, handicaps, weights)


def interpolation_variance(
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
