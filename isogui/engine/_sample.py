"""The rows to be fitted, turned so that the response rises along every axis."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from isogui.array_types import Bools, Floats, Ints, Progress
from isogui.engine._blocks import Blocks, LevelGrid, Queries, block_totals, make_grid, solve
from isogui.engine._observations import Observations


@dataclass(frozen=True)
class Estimates:
    """The block estimators at some points, which are on the sample's rising axes."""

    points: Floats
    queries: Queries
    blocks: Blocks
    max_min: Floats
    min_max: Floats
    average: Floats


@dataclass(frozen=True)
class Orientation:
    """The way between the user's predictors and the rising axes."""

    rising: Bools
    varies: Bools
    first_row: Floats

    @property
    def used(self) -> Bools:
        """The predictors that vary. With none, the first stands in as an axis of one level."""
        return self.varies if self.varies.any() else np.arange(len(self.varies)) == 0

    @property
    def is_plain(self) -> bool:
        return bool(self.varies.all() and self.rising.all())

    def inward(self, points: Floats) -> Floats:
        if self.is_plain:
            return points
        settled = np.where(self.varies, points, self.first_row)
        return np.ascontiguousarray(self._mirror(settled)[:, self.used])

    def outward(self, points: Floats) -> Floats:
        if self.is_plain:
            return points
        whole = np.tile(self._mirror(self.first_row), (len(points), 1))
        whole[:, self.used] = points
        whole[np.isnan(points[:, 0])] = np.nan
        return self._mirror(whole)

    def _mirror(self, points: Floats) -> Floats:
        return np.where(self.rising, points, 0.0 - points)


class Sample:
    """Observations pooled on a grid, with the block estimates that the steps and the noise use."""

    def __init__(
        self,
        rows: Observations,
        rising: Bools | None = None,
        *,
        exact: bool = False,
        least_block: float = 0.0,
    ) -> None:
        self.rows, self.exact, self.least_block = rows, exact, least_block
        self.family, self.means, self.weights = rows.family, rows.means, rows.weights
        rising = np.ones(rows.x.shape[1], bool) if rising is None else rising
        self.orientation = Orientation(rising, (rows.x != rows.x[0]).any(axis=0), rows.x[0].copy())
        self.x = self.orientation.inward(rows.x)
        self.range = float(self.means.min()), float(self.means.max())
        # Cumulative sums of responses far from zero would lose their differences.
        self.centre = 0.0 if self.family.discrete else float(np.clip(0.0, *self.range))
        self.grid = make_grid(self.x, exact=exact)
        self.cell_weights = self.grid.pool(self.weights)
        # Whole numbers add up exactly, where their ratios would not.
        totals = rows.y if self.family.discrete else self.centred * self.weights
        self.cell_totals = self.grid.pool(totals)
        # Only responses of both signs can cancel, leaving cell totals that are all rounding error.
        self._rounding_scale = max(0.0, min(-self.range[0], self.range[1]))
        self._observed: Estimates | None = None

    def with_means(self, means: Floats) -> "Sample":
        rows = replace(self.rows, y=means * self.weights if self.family.discrete else means)
        return Sample(rows, self.orientation.rising, exact=self.exact, least_block=self.least_block)

    @property
    def dimension(self) -> int:
        return int(self.orientation.varies.sum())

    @cached_property
    def handedness(self) -> int:
        """The sign of the responses' third moment.

        Mirroring the response reflects the sample and reverses this sign. Random draws and bins
        are laid out in the direction that it gives, so that they are reflected too.
        """
        scaled = (self.means - self.means.mean()) / (self.range[1] - self.range[0] or 1)
        return -1 if (scaled * scaled) @ scaled < -1e-9 else 1

    @property
    def centred(self) -> Floats:
        return self.means - self.centre if self.centre else self.means

    @cached_property
    def distinct(self) -> LevelGrid:
        """The grid whose cells are the distinct observed points, never thinned."""
        return make_grid(self.x, exact=True) if self.grid.thinned else self.grid

    @cached_property
    def points(self) -> Floats:
        grid = self.distinct
        if len(grid.shape) == 1:
            return grid.low[0][:, None]
        return np.column_stack(
            [low[cell] for low, cell in zip(grid.low, grid.cells.T, strict=True)]
        )

    @cached_property
    def point_weights(self) -> Floats:
        return self.distinct.pool(self.weights) if self.grid.thinned else self.cell_weights

    @property
    def point_means(self) -> Floats:
        """The centred mean at each distinct point."""
        if not self.grid.thinned:
            return self.cell_totals / self.cell_weights
        return self.distinct.pool(self.centred * self.weights) / self.point_weights

    @cached_property
    def places(self) -> Floats:
        steps = np.maximum(np.array(self.distinct.shape) - 1, 1)
        return np.asarray(self.distinct.cells / steps)

    def place(self, points: Floats) -> Floats:
        """Points as ranks from 0 to 1, which like the estimators ignore an axis's scale."""
        return np.column_stack(
            [
                np.interp(axis, levels, np.arange(len(levels)) / max(len(levels) - 1, 1))
                for axis, levels in zip(points.T, self.distinct.low, strict=True)
            ]
        )

    def observed(self, progress: Progress | None = None) -> Estimates:
        """The estimates at the distinct observed points."""
        if self._observed is None:
            thinned = self.grid.thinned
            queries = self.grid.locate(self.points) if thinned else self.grid.own_queries()
            self._observed = self._solve(self.points, queries, progress)
        return self._observed

    def estimate(self, points: Floats, progress: Progress | None = None) -> Estimates:
        return self._solve(points, self.grid.locate(points), progress)

    @cached_property
    def cell_points(self) -> Ints | slice:
        """One distinct point from each cell of the grid."""
        if not self.grid.thinned:
            return slice(None)
        points = np.empty(len(self.cell_weights), np.int64)
        points[self.cell_of_point] = np.arange(len(self.points))
        return points

    @cached_property
    def cell_of_point(self) -> Ints:
        cells = np.empty(len(self.points), np.int64)
        cells[self.distinct.cell_of_row] = self.grid.cell_of_row
        return cells

    def at_cells(self) -> Estimates:
        """The estimates in the grid's cells, which all points of a thinned cell share."""
        found, some = self.observed(), self.cell_points
        if not self.grid.thinned:
            return found
        blocks = Blocks(*(values[some] for values in vars(found.blocks).values()))
        estimates = (each[some] for each in (found.max_min, found.min_max, found.average))
        return Estimates(found.points[some], found.queries.take(some), blocks, *estimates)

    def input_rows(self, which: Bools | int) -> tuple[int, ...]:
        """Some rows, numbered as in the input, where rows of weight 0 count too."""
        rows = np.arange(len(self.rows)) if self.rows.index is None else self.rows.index
        return tuple(np.atleast_1d(rows[which]).tolist())

    def fitted_rows(self) -> Floats:
        return self.observed().average[self.distinct.cell_of_row]

    def block_total(self, row_values: Floats, blocks: Blocks) -> Floats:
        """The sum of `row_values` over the rows in each block."""
        return block_totals(self.grid, self.grid.pool(row_values), blocks.lower, blocks.upper)

    def is_rounding(self, sigma: float) -> bool:
        """Whether noise of this size is within the rounding error of the responses."""
        return bool(sigma <= 1e-14 * max(map(abs, self.range)) * self.weights.mean() ** 0.5)

    def _solve(self, points: Floats, queries: Queries, progress: Progress | None) -> Estimates:
        blocks = solve(
            self.grid,
            self.cell_totals,
            self.cell_weights,
            queries,
            least_size=self.least_block,
            scale=self._rounding_scale,
            progress=progress,
        )
        max_min = np.clip(blocks.max_min + self.centre, *self.range)
        if blocks.min_max is blocks.max_min:
            return Estimates(points, queries, blocks, max_min, max_min, max_min)
        min_max = np.clip(blocks.min_max + self.centre, *self.range)
        return Estimates(points, queries, blocks, max_min, min_max, (max_min + min_max) / 2)
