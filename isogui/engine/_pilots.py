"""Pilot estimates: smooth stand-ins for the true curve, to simulate from."""

import numpy as np

from isogui.array_types import Floats, Progress
from isogui.engine._blocks import LevelGrid, solve
from isogui.engine._kernels.loess import loess
from isogui.engine._sample import Sample

# The defaults of R's `loess`, which the paper uses.
_SPAN = 0.75
_DEGREE = 2


def standardised(sample: Sample, points: Floats) -> Floats:
    """Points in standard deviations of the observed ones."""
    spread = sample.points.std(axis=0)
    scaled: Floats = (points - sample.points.mean(axis=0)) / np.where(spread > 0, spread, 1)
    return scaled


def papers_pilot(sample: Sample) -> Floats:
    """LOESS of the fit. Like all pilots it is at the distinct points, on the stabilised scale."""
    stable = sample.family.stabilise(sample.observed().average)
    return _smooth(sample, standardised(sample, sample.points), stable)


def smooth_and_rough_pilots(sample: Sample) -> list[Floats]:
    """LOESS of the data, and the fit itself.

    A direction in which the truth is flat needs a larger critical value. Smoothing rounds off
    flat stretches, and the fit has too many; the truth is usually between the two.
    """
    fitted = sample.observed().average
    stable, spread = sample.family.stabilise(fitted), sample.family.spread(fitted)
    residuals = (sample.point_means - (fitted - sample.centre)) / np.where(spread > 0, spread, 1)
    return [_smooth(sample, sample.places, stable + residuals), stable]


def _smooth(sample: Sample, places: Floats, values: Floats) -> Floats:
    smooth = loess(places, values - values[0], sample.point_weights, _SPAN, _DEGREE)
    smoothed: Floats = values[0] + smooth.at(places)
    return smoothed


def isotonise(
    grid: LevelGrid, values: Floats, weights: Floats, progress: Progress | None = None
) -> Floats:
    """The block average of the cells' `values`."""
    lowest = values.min()
    totals = (values - lowest) * weights
    blocks = solve(grid, totals, weights, grid.own_queries(), own_corners=False, progress=progress)
    monotone: Floats = lowest + (blocks.max_min + blocks.min_max) / 2
    return monotone


def smoothed_rows(sample: Sample) -> Floats:
    """Each row's mean under the smoothed fit, in the response's own units."""
    grid, weights = sample.grid, sample.weights
    fitted = sample.observed().average
    rows = _smooth(sample, sample.places, fitted)[sample.distinct.cell_of_row]
    cells = grid.pool(rows * weights) / sample.cell_weights
    rows += (isotonise(grid, cells, sample.cell_weights) - cells)[grid.cell_of_row]
    return np.clip(rows, fitted.min(), fitted.max())
