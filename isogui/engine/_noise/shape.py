"""Skewness and tails of the noise, each shrunk towards a normal distribution's."""

from dataclasses import dataclass

import numpy as np

from isogui.array_types import Floats
from isogui.engine._noise.residuals import Residuals

_LEAST_RESIDUALS, _MOST_RESIDUALS = 8, 100_000
# In standard errors: a moment counts for nothing below the first, and in full above the second.
_THRESHOLDS = (1.0, 3.0)
# The shorter margin shrinks by this power of the factor by which the longer one grows.
_SHORT_SIDE = 0.5


def evidence_weight(score: float, none_at: float, full_at: float) -> float:
    """A ramp from 0 to 1, as in Gao and Bruce's (1997) firm thresholding.

    An allowance that a test switched on would undercover just below the test's threshold.
    """
    return min(max((score - none_at) / (full_at - none_at), 0.0), 1.0)


@dataclass(frozen=True)
class NoiseShape:
    skewness: float = 0.0
    kurtosis: float = 0.0
    """Excess kurtosis, never below 0."""
    square_variance: float = 1.0
    """1 + kurtosis / 2 of the residuals: the variance of their squares, over normal ones'."""
    outlier_excess: float = 0.0
    """By how many standard deviations the wildest observation exceeds normal noise's."""


def skew_factors(skewness: Floats | float, c: Floats | float) -> tuple[Floats, Floats]:
    """Factors on the lower and the upper margin, of `c` standard errors, of a studentised mean.

    By the Edgeworth expansion (Hall 1992) both limits move by skewness (2c² + 1) / 6 standard
    errors, towards the long tail. The factors agree with that to first order on the long side.
    """
    shift = np.arcsinh(skewness * (2 * c**2 + 1) / (6 * c))
    lower, upper = (np.maximum(each, _SHORT_SIDE * each) for each in (-shift, shift))
    return np.exp(lower), np.exp(upper)


def estimate_shape(residuals: Residuals) -> NoiseShape:
    """By the method of moments, from residuals that were scaled by the local spread.

    Under normal noise the two moments have variances 6 / n and 24 / n, and the largest of n
    residuals is about sqrt(2 log n).
    """
    telling = slice(None) if residuals.tails_kept.all() else residuals.tails_kept > 0
    values, weights = residuals.values[telling], residuals.freedom[telling]
    skew_kept, tails_kept = residuals.skew_kept[telling], residuals.tails_kept[telling]
    if len(values) < _LEAST_RESIDUALS or not (weights * values).any():
        return NoiseShape()
    squares = values * values
    variance = np.average(squares, weights=weights)
    squares /= variance
    largest = np.sqrt((squares / np.sqrt(tails_kept)).max())
    beyond_normal = max(0.0, float(largest - np.sqrt(2 * np.log(1 + len(values)))))
    some = slice(None, None, -(-len(values) // _MOST_RESIDUALS))
    values, squares, weights = values[some], squares[some], weights[some]
    skew_kept, tails_kept = skew_kept[some], tails_kept[some]
    count = weights.sum()

    excess = float(np.average(squares * squares, weights=weights)) - 3
    excess *= evidence_weight(excess / np.sqrt(24 / count), *_THRESHOLDS)
    skewness = 0.0
    if (information := (weights * skew_kept**2).sum()) > 1e-6:
        cubes = squares * values / np.sqrt(variance)
        skewness = float((weights * skew_kept * cubes).sum() / information)
        skewness *= evidence_weight(abs(skewness) / np.sqrt(6 / information), *_THRESHOLDS)
    kurtosis = excess / float(np.average(tails_kept, weights=weights))
    return NoiseShape(skewness, kurtosis, 1 + excess / 2, beyond_normal)
