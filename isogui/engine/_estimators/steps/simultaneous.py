"""A band that holds at all points at once.

A block wholly below x has a true mean of at most f(x), so its lower limit is one for f(x); the
same goes above. The blocks' margins are calibrated together on pure noise, with more margin for
the small blocks, of which there are many (Dümbgen and Spokoiny 2001).
"""

import numpy as np
from scipy import special

from isogui.array_types import Floats, Ints, Progress
from isogui.engine._blocks import Queries, best_above, best_below, make_grid
from isogui.engine._estimators.steps.limits import Interval
from isogui.engine._families import Limits
from isogui.engine._noise.model import NoiseModel
from isogui.engine._noise.shape import skew_factors
from isogui.engine._sample import Estimates, Sample
from isogui.engine._threads import reached

# Levels on each axis, by number of axes, that give some 30,000 to 100,000 blocks.
_MOST_LEVELS = (4096, 48, 12, 6, 4, 3)
# The least number of replicates, in all and beyond the quantile.
_LEAST_REPLICATES, _TAIL_REPLICATES = 199, 10
# The share of the error rate spent on single points, where the blocks are built from bins.
_SINGLES_SHARE = 0.1
# In standard errors. Further out, the tail probability behind an exact limit underflows.
_MOST_MARGIN = 35.0


class SimultaneousBand:
    def __init__(
        self, sample: Sample, noise: NoiseModel, level: float, seed: int, progress: Progress | None
    ) -> None:
        self.sample = sample
        self.noise = noise
        self.grid = make_grid(sample.x, most_levels=_MOST_LEVELS[sample.x.shape[1] - 1])
        self.spans = [_spans(levels, sample.handedness) for levels in self.grid.shape]
        self.with_singles = self.grid.thinned and not sample.grid.thinned
        self.error_rate = 1 - level
        self.most_margin = np.inf if sample.family.name == "gaussian" else _MOST_MARGIN

        reached(progress, 0)
        scales = noise.point_scales[sample.distinct.cell_of_row]
        cell_variances = self.grid.pool(sample.weights * scales**2)
        rows = self._sums(self.grid.pool(np.ones(len(scales))))
        self.held = rows > 0.5
        weights = self._sums(self.grid.pool(sample.weights))[self.held]
        variances = np.maximum(self._sums(cell_variances)[self.held], cell_variances.min())
        weights = np.maximum(weights, sample.weights.min())

        self.first, self.last = (self._corners(end) for end in (0, 1))
        # A lone wild value may be a mistake or real, so the limits hold either way.
        means = [
            self._sums(self.grid.pool(each.weights * each.centred))[self.held] / weights
            + each.centre
            for each in dict.fromkeys((sample, noise.sample))
        ]
        self.means = np.clip([np.min(means, axis=0), np.max(means, axis=0)], *sample.range)
        # Heavy tails have their own allowance below, so they do not cost degrees of freedom too.
        uncertainties = noise.uncertainty[sample.distinct.cell_of_row]
        uncertainties = uncertainties / noise.shape.square_variance**0.5
        own = self._sums(self.grid.pool(sample.weights * uncertainties))[self.held] / weights
        own = np.maximum(own, 1e-300)
        effects, self.uncertainties = self._dependence(weights, own)
        self.sizes = weights**2 / variances / effects
        penalties = np.sqrt(2 * np.log(np.e * variances.max() / variances))
        self.critical_value = self._calibrate(cell_variances, variances, penalties, seed, progress)
        self.margins = np.maximum(self.critical_value + penalties, special.ndtri((1 + level) / 2))
        # One wild observation moves a block's mean by less, the more rows share it.
        self.excess = noise.shape.outlier_excess / np.sqrt(rows[self.held])
        # This far out, the short side of a skewed mean is not known well enough to be shortened.
        skewness = noise.mean_skewness(rows[self.held], own)
        self.skew_factors = np.maximum(skew_factors(skewness, self.margins), 1)

    def at(self, found: Estimates, _: Progress | None) -> Interval:
        points, family = found.points, self.sample.family
        # The first term of Student's quantile is enough to choose between blocks.
        student = self.margins * (1 + (self.margins**2 + 1) * self.uncertainties / 8)
        rough_lower, rough_upper = (
            family.score_limits(
                self.means[side], self.sizes, student * self.skew_factors[side] + self.excess
            )[side]
            for side in (0, 1)
        )
        lower = self._best(self.last, rough_lower, 0)
        upper = -self._best(self.first, -rough_upper, 1)
        # Of a bin that a point lies inside, only a part is on either side of it.
        below = [
            np.searchsorted(high, points[:, k], "right") for k, high in enumerate(self.grid.high)
        ]
        above = [np.searchsorted(low, points[:, k], "left") for k, low in enumerate(self.grid.low)]
        for axis in range(lower.ndim):
            lower = np.maximum.accumulate(lower, axis)
            upper = np.flip(np.minimum.accumulate(np.flip(upper, axis), axis), axis)
        lower = np.pad(lower, (1, 0), constant_values=-np.inf)[tuple(below)]
        upper = np.pad(upper, (0, 1), constant_values=np.inf)[tuple(above)]
        if self.with_singles:
            lower, upper = self._tighten(lower, upper, found.queries)
        sigma = self.noise.scale_at(points) * family.spread(found.average)
        c = np.full(len(sigma), self.critical_value)
        return Interval(family.clip(lower), family.clip(upper), sigma, c)

    def _best(self, corners: Ints, merit: Floats, side: int) -> Floats:
        """At each corner, the exact limit of its most promising block; upper ones negated."""
        flat = np.ravel_multi_index(tuple(corners.T), self.grid.shape)
        order = np.lexsort((merit, flat))
        best = order[np.append(np.diff(flat[order]) != 0, True)]
        margins = _student(self.margins[best], self.uncertainties[best])
        margins *= self.skew_factors[side][best]
        limits = self.sample.family.exact_limits(
            self.means[side, best],
            self.sizes[best],
            np.minimum(margins + self.excess[best], self.most_margin),
        )[side]
        table = np.full(self.grid.shape, -np.inf)
        table.flat[flat[best]] = -limits if side else limits
        return table

    def _tighten(self, lower: Floats, upper: Floats, queries: Queries) -> Limits:
        """Add each observed point as a block of its own, by Bonferroni's rule."""
        sample, noise = self.sample, self.noise
        tail = _SINGLES_SHARE * self.error_rate / (2 * len(sample.points))
        sizes = sample.point_weights / noise.point_scales**2
        uncertainty = noise.uncertainty.max()
        if noise.serial is not None:
            sizes = sizes / noise.serial.inflation
        margin = _student(np.array([-special.ndtri(tail)]), np.array([max(uncertainty, 1e-300)]))
        margin = np.minimum(margin + noise.shape.outlier_excess, self.most_margin)
        means = [each.point_means + each.centre for each in (sample, noise.sample)]
        own_lower, own_upper = (
            sample.family.exact_limits(np.clip(pick(*means), *sample.range), sizes, margin)[side]
            for side, pick in enumerate((np.minimum, np.maximum))
        )
        lower = np.fmax(lower, best_below(sample.grid, own_lower, queries))
        return lower, np.fmin(upper, best_above(sample.grid, own_upper, queries))

    def _calibrate(
        self,
        cell_variances: Floats,
        variances: Floats,
        penalties: Floats,
        seed: int,
        progress: Progress | None,
    ) -> float:
        rate = self.error_rate * (1 - _SINGLES_SHARE * self.with_singles)
        replicates = max(_LEAST_REPLICATES, int(_TAIL_REPLICATES / rate))
        batch = max(1, 1_000_000 // self.held.size)
        factors, offsets = np.zeros(self.held.shape), np.full(self.held.shape, np.inf)
        factors[self.held], offsets[self.held] = variances**-0.5, penalties
        rng = np.random.default_rng(seed)
        worst = np.empty(replicates)
        for start in range(0, replicates, batch):
            count = min(batch, replicates - start)
            noise = rng.standard_normal((count, len(cell_variances)))[:, :: self.sample.handedness]
            noise = noise * np.sqrt(cell_variances)
            excess = abs(self._sums(noise.T)) * factors[..., None] - offsets[..., None]
            worst[start : start + count] = excess.reshape(-1, count).max(axis=0)
            reached(progress, (start + count) / replicates)
        return float(np.sort(worst)[int(np.ceil((replicates + 1) * (1 - rate))) - 1])

    def _sums(self, cell_values: Floats) -> Floats:
        """Sums over every block, with one array axis for each axis of the grid."""
        sums = np.zeros(self.grid.shape + cell_values.shape[1:])
        sums[tuple(self.grid.cells.T)] = cell_values
        for axis, (first, last) in enumerate(self.spans):
            running = np.cumsum(np.insert(sums, 0, 0, axis), axis)
            sums = running.take(last + 1, axis) - running.take(first, axis)
        return sums

    def _corners(self, end: int) -> Ints:
        indices = np.nonzero(self.held)
        return np.column_stack(
            [span[end][index] for span, index in zip(self.spans, indices, strict=True)]
        )

    def _dependence(self, weights: Floats, uncertainties: Floats) -> tuple[Floats, Floats]:
        """The factor on each block's variance, and the variance of its logarithm."""

        def on_fit_grid(ends: tuple[Floats, ...], corners: Ints) -> Ints:
            values = np.column_stack(
                [end[index] for end, index in zip(ends, corners.T, strict=True)]
            )
            return self.sample.grid.locate(values).below

        effects, clusters, serial = np.ones(len(weights)), self.noise.clusters, self.noise.serial
        if clusters is None and serial is None:
            return effects, uncertainties
        lower = on_fit_grid(self.grid.low, self.first)
        upper = on_fit_grid(self.grid.high, self.last)
        shared = np.zeros(1)
        if clusters is not None:
            shared = clusters.shared(lower, upper, weights)
            effects += shared
        if serial is not None:
            effects *= serial.effect(upper[:, 0] - lower[:, 0] + 1)
        return effects, self.noise.with_dependence(uncertainties, shared)


def _student(margins: Floats, uncertainties: Floats) -> Floats:
    """Student's quantiles at the tail probabilities of these normal ones."""
    return np.asarray(-special.stdtrit(2 / uncertainties, special.ndtr(-margins)))


def _spans(levels: int, handedness: int) -> Ints:
    """First and last levels of runs of 1, 2, 4, ... levels, moved by a quarter of their length."""
    spans = {(0, levels - 1)}
    for length in (1 << power for power in range((levels - 1).bit_length())):
        for first in range(0, levels - length + 1, max(1, length // 4)):
            spans.add((first, first + length - 1))
        spans.add((levels - length, levels - 1))
    ends = np.array(sorted(spans)).T
    return ends if handedness > 0 else levels - 1 - ends[::-1]
