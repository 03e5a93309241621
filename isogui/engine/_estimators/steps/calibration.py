"""Critical values simulated on the data's own design.

Every model is simulated alike: normal noise around a pilot, on the scale where the
variance does not follow the mean. The result depends on the data and the seed alone, never on the
points asked for, the clock or the number of threads.
"""

from collections.abc import Callable

import numpy as np
from scipy.spatial import KDTree

from isogui.array_types import Floats, Ints, Progress
from isogui.engine._blocks import LevelGrid, block_totals, make_grid, solve, solve_work
from isogui.engine._kernels.loess import nearest
from isogui.engine._kernels.noise import band_pivots
from isogui.engine._pilots import isotonise
from isogui.engine._sample import Sample
from isogui.engine._threads import part_of, reached

# The budget, in the units of `solve_work`: about a nanosecond of one core. It is a count, so that
# results repeat on every machine.
_WORK, _WORK_PER_ROW, _MOST_WORK, _WORK_TO_DRAW, _BAND_WORK = 1e8, 200_000, 1e9, 25, 2e7
_LEAST_REPLICATES, _WANTED_REPLICATES, _MOST_REPLICATES = 64, 200, 2_000
_LEAST_PROBES, _MOST_PROBES = 64, 1_024
# A quantile is trusted at one point when this many replicates lie beyond it.
_TAIL_REPLICATES = 15
# With fewer replicates than this, neighbouring points are averaged to make up the number.
_POOLED_REPLICATES = 400
_BATCH = 8  # the kernels take this many replicates at a time


def calibrate(
    sample: Sample,
    point_scales: Floats,
    pilots: list[Floats],
    level: float,
    seed: int,
    progress: Progress | None,
    *,
    as_band: bool = False,
) -> Callable[[Floats], Floats]:
    """The `level` quantile of sqrt(block size) * |estimate - truth| / sigma, at any `Sample.place`.

    The replicates take the `pilots` in turn as their truth. `as_band` calibrates the recommended
    interval: sigma is a mean over the block, and the limits are tightened into a monotone band.
    """
    reached(progress, 0)
    rng = np.random.default_rng(seed)
    grid, probe_count, replicates = _plan(sample)
    point_of_row = sample.distinct.cell_of_row
    weights = grid.pool(sample.weights)

    def cell_means(point_values: Floats) -> Floats:
        return grid.pool(sample.weights * point_values[point_of_row]) / weights

    pooled = np.array([cell_means(pilot - pilot.min()) for pilot in pilots])
    reached(progress, 0.01)
    truths = isotonise(grid, pooled, weights, part_of(progress, 0.01, 0.1))
    scales = np.sqrt(cell_means(point_scales**2))
    # Steeper than this, in standard deviations, the noise would be lost in rounding.
    steepness = np.ptp(truths) * np.median(np.sqrt(weights) / scales)
    truths *= 1e5 / max(steepness, 1e5)

    reached(progress, 0.1)
    cells = np.arange(len(weights))[:: sample.handedness if as_band else 1]
    probes = np.sort(cells[rng.permutation(len(weights))[:probe_count]])
    simulated = _simulate(
        sample, grid, truths, scales, probes, replicates, as_band, rng, part_of(progress, 0.1, 1)
    )
    places = np.column_stack([cell_means(axis)[probes] for axis in sample.places.T])
    neighbours = int(np.clip(_POOLED_REPLICATES // replicates, 1, max(1, probe_count // 16)))
    near = KDTree(places).query(places, np.arange(1, neighbours + 1))[1]
    values = _quantiles(simulated[-1], level)[near].mean(axis=1)
    if as_band:
        values *= _band_factor(grid.cells[probes], simulated, values, level)
    return lambda at: values[nearest(places, at)]


def _band_factor(cells: Ints, simulated: Floats, values: Floats, level: float) -> float:
    """The factor on the critical values that restores the coverage lost by tightening."""
    some = slice(max(_BATCH, int(_BAND_WORK / len(cells) ** 2)))
    estimates, truths, errors = np.array(simulated[:3, some].mT, order="C")
    margins = errors * values[:, None]
    tightened = band_pivots(cells, estimates, truths, margins)
    plain = abs(estimates - truths) / margins
    return float(np.quantile(tightened, level) / np.quantile(plain, level))


def _plan(sample: Sample) -> tuple[LevelGrid, int, int]:
    """The grid to simulate on, the number of probe cells and the number of replicates.

    The fit's own grid is preferred, then fewer probes, then coarser grids. Coarser grids give
    slightly larger critical values in two or more predictors, which errs on the safe side.
    """
    grid = sample.grid
    budget = min(_WORK + _WORK_PER_ROW * len(sample.means), _MOST_WORK)
    while True:
        cells = len(grid.cells)
        last_chance = len(grid.shape) == 1 or max(grid.shape) <= 3
        for probes in (min(cells, _MOST_PROBES), min(cells, _LEAST_PROBES)):
            work = solve_work(grid, probes) + _WORK_TO_DRAW * cells
            replicates = _BATCH * int(budget / work / _BATCH)
            if replicates >= _WANTED_REPLICATES or last_chance:
                return grid, probes, int(np.clip(replicates, _LEAST_REPLICATES, _MOST_REPLICATES))
        levels = max(3, int(min(0.7 * max(grid.shape), 96)))
        grid = make_grid(sample.x, most_levels=levels)


def _simulate(
    sample: Sample,
    grid: LevelGrid,
    truths: Floats,
    scales: Floats,
    probes: Ints,
    replicates: int,
    as_band: bool,
    rng: np.random.Generator,
    progress: Progress | None,
) -> Floats:
    """By replicate and probe: the estimates, the truths, their standard errors and the pivots."""
    weights = grid.pool(sample.weights)
    by_block = as_band and np.ptp(scales) > 1e-9 * scales[0]
    queries = grid.own_queries().take(probes)
    batch = max(1, 1_000_000 // len(weights))
    batch -= batch % _BATCH if batch > _BATCH else 0
    result = np.empty((4, replicates, len(probes)))
    for start in range(0, replicates, batch):
        stop = min(start + batch, replicates)
        totals = rng.standard_normal((stop - start, len(weights)))
        if as_band and sample.handedness < 0:
            totals = -totals[:, ::-1]
        totals *= scales * np.sqrt(weights)
        truth = truths[np.arange(start, stop) % len(truths)]
        totals += truth * weights
        stage = part_of(progress, start / replicates, stop / replicates)
        blocks = solve(
            grid,
            totals,
            weights,
            queries,
            least_size=sample.least_block,
            own_corners=False,
            progress=stage,
        )
        scale, root = scales[probes], np.sqrt(blocks.size)
        if by_block:
            variances = block_totals(grid, weights * scales**2, blocks.lower, blocks.upper)
            scale = np.sqrt(variances / blocks.size)
        estimates, truth = (blocks.max_min + blocks.min_max) / 2, truth[:, probes]
        pivots = abs(estimates - truth) * root / scale
        result[:, start:stop] = estimates, truth, scale / root, pivots
    return result


def _quantiles(pivots: Floats, level: float) -> Floats:
    """Each column's quantile. Too far into the tail, the columns share the tail's shape."""
    reliable = min(level, 1 - _TAIL_REPLICATES / (len(pivots) + 1))
    # This rule makes a new draw fall below the quantile with the stated probability.
    own: Floats = np.quantile(pivots, reliable, axis=0, method="weibull")
    if reliable == level:
        return own
    near, far = np.quantile(pivots / own, [reliable, level], method="weibull")
    return own * float(far / near)
