"""The error of giving every point in a thinned cell the same estimate."""

import numpy as np

from isogui.array_types import Floats
from isogui.engine._kernels.loess import loess
from isogui.engine._pilots import standardised
from isogui.engine._sample import Sample


def thinning_error(sample: Sample) -> Floats:
    """How far the truth in each cell typically lies from its mean, going by the local slope."""
    span = float(np.clip(200 / len(sample.points), 0.03, 0.75))  # Some 200 points give a slope.
    observed = standardised(sample, sample.points)
    smooth = loess(observed, sample.point_means, sample.point_weights, span, 1)
    slopes = np.maximum(smooth.slope_at(observed[sample.cell_points]), 0)

    squares = np.zeros(len(slopes))
    bins = sample.observed().queries.below
    for axis, levels in enumerate(sample.grid.shape):
        weights = np.bincount(bins[:, axis], sample.point_weights, levels)[bins[:, axis]]
        shares = sample.point_weights / weights
        middles = np.bincount(bins[:, axis], shares * observed[:, axis], levels)
        steps = observed[:, axis] - middles[bins[:, axis]]
        variances = np.bincount(bins[:, axis], shares * steps**2, levels)
        squares += slopes[:, axis] ** 2 * variances[sample.grid.cells[:, axis]]
    return np.sqrt(squares)
