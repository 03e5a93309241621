"""The paper's estimates of sigma that need no fit: from repeats, and from differences."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from isogui.array_types import Floats, Ints
from isogui.engine._kernels.noise import line_squares
from isogui.engine._noise.residuals import enough_repeats, plane_shares
from isogui.engine._sample import Sample


@dataclass(frozen=True)
class ResidualSquares:
    """At some distinct points, a sum of `counts` squares that each estimate sigma squared."""

    points: Ints
    squares: Floats
    counts: Floats
    freedom: float

    @cached_property
    def sigma(self) -> float:
        return float(np.sqrt(self.squares.sum() / self.counts.sum()))

    def at_most(self, most: int) -> "ResidualSquares":
        """An evenly spread selection."""
        step = -(-len(self.points) // most)
        return ResidualSquares(
            self.points[::step], self.squares[::step], self.counts[::step], self.freedom / step
        )

    def __add__(self, other: "ResidualSquares") -> "ResidualSquares":
        if not other.freedom or not self.freedom:
            return self if self.freedom else other
        return ResidualSquares(
            np.concatenate([self.points, other.points]),
            np.concatenate([self.squares, other.squares]),
            np.concatenate([self.counts, other.counts]),
            self.freedom + other.freedom,
        )


_NONE = ResidualSquares(np.empty(0, np.int64), np.empty(0), np.empty(0), 0.0)


def choose_residuals(sample: Sample, method: str) -> ResidualSquares | None:
    """The residuals that the `noise` option `method` uses, or None if the data have none."""
    repeats = among_repeats(sample)
    if method == "replicates":
        return repeats if repeats.freedom else None
    if repeats.freedom and method != "difference":
        if sample.is_rounding(repeats.sigma):
            # Rows that were merely entered twice say nothing about the noise.
            neighbours = against_neighbours(sample)
            return neighbours if neighbours.freedom else repeats
        if enough_repeats(repeats.freedom, sample.rows.observation_count):
            return repeats
    residuals = against_neighbours(sample) + repeats
    return residuals if residuals.freedom else None


def among_repeats(sample: Sample) -> ResidualSquares:
    grid = sample.distinct
    if sample.rows.observation_count == len(sample.points):
        return _NONE
    deviations = sample.centred - sample.point_means[grid.cell_of_row]
    counts = grid.pool(sample.rows.within_freedom + 1) - 1
    points = np.flatnonzero(counts)
    squares = grid.pool(sample.weights * deviations**2 + sample.rows.within_squares)
    return ResidualSquares(points, squares[points], counts[points], float(counts.sum()))


def against_neighbours(sample: Sample) -> ResidualSquares:
    """Each distinct point against the plane through its neighbours, scaled to unit variance."""
    count, width = sample.points.shape
    if count < width + 2:
        return _NONE
    if width == 1:
        x = np.array(sample.points[:, 0])
        squares = line_squares(x, sample.point_means, sample.point_weights)
        return _overlapping(np.arange(1, count - 1), squares, (count - 2,))
    return _on_lattice(sample) if _is_even_lattice(sample) else _scattered(sample)


def _overlapping(points: Ints, squares: Floats, shape: tuple[int, ...]) -> ResidualSquares:
    """Satterthwaite's degrees of freedom, as adjacent differences share observations."""
    count = len(points)
    adjacent = sum(count - count / levels for levels in shape)
    correlation = 2 / (2 * len(shape) + 1)
    freedom = count**2 / (count + 2 * adjacent * correlation**2)
    return ResidualSquares(points, squares, np.broadcast_to(1.0, count), freedom)


def _is_even_lattice(sample: Sample) -> bool:
    grid = sample.distinct
    return (
        len(sample.points) == np.prod(grid.shape, dtype=float)
        and min(grid.shape) >= 3
        and np.ptp(sample.point_weights) == 0
        and all(np.ptp(steps := np.diff(low)) <= 1e-6 * steps.max() for low in grid.low)
    )


def _on_lattice(sample: Sample) -> ResidualSquares:
    """The paper's difference formulas, and their like in more predictors."""
    shape = sample.distinct.shape
    means = sample.point_means.reshape(shape)
    inner = (slice(1, -1),) * len(shape)
    laplacian = sum(
        np.diff(means[(*inner[:axis], slice(None), *inner[axis + 1 :])], 2, axis)
        for axis in range(len(shape))
    )
    neighbours = 2 * len(shape)
    squares = np.square(laplacian) * sample.point_weights[0] / (neighbours * (neighbours + 1))
    points = np.arange(means.size).reshape(shape)[inner]
    return _overlapping(points.ravel(), squares.ravel(), points.shape)


def _scattered(sample: Sample) -> ResidualSquares:
    count, width = sample.points.shape
    points, near, shares = plane_shares(sample)
    means = sample.point_means
    residuals = (shares * (means[points, None] - means[near])).sum(axis=1)
    variances = 1 / sample.point_weights[points] + (shares**2 / sample.point_weights[near]).sum(1)
    # Each residual shares observations with its neighbours' and is worth about half of one.
    freedom = min(len(points) / 2, count - width - 1)
    return ResidualSquares(points, residuals**2 / variances, np.ones(len(points)), freedom)
