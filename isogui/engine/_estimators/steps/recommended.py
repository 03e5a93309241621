"""The default interval: calibrated limits in each cell, tightened into a monotone band."""

import numpy as np

from isogui.array_types import Floats, Progress
from isogui.engine._blocks import best_above, best_below, block_totals
from isogui.engine._choices import LONGEST_SIMULATED_LINE
from isogui.engine._estimators.steps.calibration import calibrate
from isogui.engine._estimators.steps.critical_values import critical_value
from isogui.engine._estimators.steps.limits import Interval
from isogui.engine._estimators.steps.thinning import thinning_error
from isogui.engine._families import GAMMA, normal_quantile, student_quantile
from isogui.engine._noise.model import NoiseModel
from isogui.engine._noise.shape import skew_factors
from isogui.engine._observations import sums_by
from isogui.engine._pilots import smooth_and_rough_pilots
from isogui.engine._sample import Estimates, Sample


class RecommendedBand:
    """If the truth rises, a lower limit in one cell holds at every point above it.

    Only the observed cells set limits, so no point's numbers depend on the other points asked for.
    """

    def __init__(
        self, sample: Sample, noise: NoiseModel, level: float, seed: int, progress: Progress | None
    ) -> None:
        self._sample, self._noise, self._level = sample, noise, level
        self._critical = _simulated_critical(noise, level, seed, progress)
        self._thinning = None
        if sample.grid.thinned:
            self._thinning = normal_quantile(level) * thinning_error(noise.sample)
        self._lower, self._upper, self._multipliers = self._cell_limits(sample)
        if noise.sample is not sample:
            # A lone wild value may be a mistake or real, so the limits hold either way.
            lower, upper, _ = self._cell_limits(noise.sample)
            self._lower = np.minimum(self._lower, lower)
            self._upper = np.maximum(self._upper, upper)

    def at(self, found: Estimates, _: Progress | None) -> Interval:
        grid, queries, estimate = self._sample.grid, found.queries, found.average
        lower = np.minimum(best_below(grid, self._lower, queries), estimate)
        upper = np.maximum(best_above(grid, self._upper, queries), estimate)
        multipliers = self._multipliers
        if queries.below is not grid.cells:
            own_cell = best_below(grid, np.arange(len(grid.cells), dtype=float), queries)
            multipliers = multipliers[np.nan_to_num(own_cell).astype(np.int64)]
        scale = self._noise.scale_at(found.points)
        return Interval(lower, upper, scale * self._sample.family.spread(estimate), multipliers)

    def _cell_limits(self, sample: Sample) -> tuple[Floats, Floats, Floats]:
        """Each cell's own limits, and its margin in units of sigma over the root of its size."""
        noise, family, found = self._noise, sample.family, sample.at_cells()
        blocks, estimate, z = found.blocks, found.average, normal_quantile(self._level)
        own, c = noise.uncertainty[sample.cell_points], self._critical
        scale, shared = _block_scales(noise, found), np.zeros(1)
        if noise.clusters is not None:
            # Error that a cluster's points share does not steer the block, so it is plainly normal.
            shared = noise.clusters.shared(blocks.lower, blocks.upper, blocks.size)
            c = np.sqrt(c**2 + z**2 * shared)
        if noise.serial is not None:
            lengths = blocks.upper[:, 0] - blocks.lower[:, 0] + 1
            scale = scale * np.sqrt(noise.serial.effect(lengths))
        uncertainty = noise.with_dependence(own, shared)
        # An estimated sigma widens the interval as Student's t widens a normal one.
        multipliers = c * student_quantile(uncertainty, self._level) / z

        below = above = multipliers
        if noise.shape.skewness:
            rows = sample.block_total(np.ones(len(sample.means)), blocks)
            down, up = skew_factors(noise.mean_skewness(rows, own), c)
            below, above = multipliers * down, multipliers * up
        size = _telling_size(sample, found) / scale**2
        lower, upper = family.score_limits(estimate, size, below)
        if above is not below:
            upper = family.score_limits(estimate, size, above)[1]
        if family is GAMMA and own.any():
            # Wild amounts make the shape tiny and its quantiles astronomical. This is about the
            # limit that the largest amount would give alone, were it exponential.
            upper = np.minimum(upper, sample.range[1] * 2 / (1 - self._level))
        if self._thinning is not None:
            lower = estimate - np.hypot(estimate - lower, self._thinning)
            upper = estimate + np.hypot(upper - estimate, self._thinning)
        lower, upper = np.minimum(lower, estimate), np.maximum(upper, estimate)
        own_scale = noise.scale_at(found.points)
        return family.clip(lower), family.clip(upper), multipliers * scale / own_scale


def _block_scales(noise: NoiseModel, found: Estimates) -> Floats:
    """The root of the weighted mean variance over each cell's block."""
    sample, squares = noise.sample, noise.point_scales**2
    if np.ptp(squares) <= 1e-12 * squares[0]:
        return noise.point_scales[sample.cell_points]
    cells = sums_by(sample.cell_of_point, squares * sample.point_weights)
    totals = block_totals(sample.grid, cells, found.blocks.lower, found.blocks.upper)
    return np.sqrt(totals / found.blocks.size)


def _simulated_critical(
    noise: NoiseModel, level: float, seed: int, progress: Progress | None
) -> Floats:
    """Each cell's critical value for independent normal noise of known size."""
    sample = noise.sample
    # Whole numbers tie, which merges blocks that the simulation's normal noise keeps apart.
    least = critical_value("published", sample.dimension, level) if sample.family.discrete else 0.0
    if least and sample.dimension <= 1:
        # On a line the published value is the largest already; simulating would only add noise.
        return np.full(len(sample.cell_weights), least)
    if sample.dimension == 1 and len(sample.points) > LONGEST_SIMULATED_LINE:
        # A point that is its own step has a normal error.
        z, limit = normal_quantile(level), critical_value("published", 1, level)
        pooled = np.mean(np.diff(sample.observed().average) == 0)
        return np.full(len(sample.points), z + (limit - z) * pooled)
    pilots = smooth_and_rough_pilots(sample)
    scales = noise.point_scales * (1 if noise.serial is None else noise.serial.long_run**0.5)
    simulated = calibrate(sample, scales, pilots, level, seed, progress, as_band=True)
    return np.maximum(simulated(sample.places[sample.cell_points]), least)


def _telling_size(sample: Sample, found: Estimates) -> Floats:
    """The block's size, discounted where every corner ties because it holds no events.

    Such a block takes in all the empty ground below the point, though only its part above the
    point can bound the rate there. The geometric mean of the two stands for the block that
    untied data would have chosen. The same goes, upside down, for a share of 1.
    """
    blocks, queries, size = found.blocks, found.queries, found.blocks.size.copy()
    for tied, lower, upper in (
        (found.max_min == sample.family.lowest, queries.above, blocks.upper),
        (found.min_max == sample.family.highest, blocks.lower, queries.below),
    ):
        if tied.any():
            part = block_totals(sample.grid, sample.cell_weights, lower[tied], upper[tied])
            size[tied] = np.sqrt(size[tied] * np.maximum(part, sample.cell_weights.min()))
    return size
