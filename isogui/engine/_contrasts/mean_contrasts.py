"""Differences between the means of sets of rows, in the response's own units."""

import numpy as np

from isogui.array_types import Floats
from isogui.engine._contrasts.score_test import interpolation_variance
from isogui.engine._contrasts.variance import ContrastVariance
from isogui.engine._families import GAUSSIAN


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
    extra = interpolation_variance(rows, means, contrasts, along)
    pivots = noise.pivots(contrasts, means, extra, at_estimate=True)
    below, above = (lengths * pivots.margins(tail, side) for side in (1, -1))
    return np.array([estimates, estimates - below, estimates + above])
