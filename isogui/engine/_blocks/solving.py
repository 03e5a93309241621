"""Both estimators at any points, by whichever algorithm costs least."""

import math
from collections.abc import Callable
from dataclasses import fields

import numpy as np

from isogui.array_types import Bools, Floats, Progress
from isogui.engine._blocks import descent, hulls, search, sweep
from isogui.engine._blocks.grid import LevelGrid, Queries, make_grid
from isogui.engine._blocks.lanes import LANES
from isogui.engine._blocks.line import solve_line
from isogui.engine._blocks.orthants import best_above, best_below
from isogui.engine._blocks.problem import RELATIVE_TOLERANCE, Blocks, MaxMinResult, MaxMinTask
from isogui.engine._blocks.sums import block_totals
from isogui.engine._blocks.table import WEIGHT_RANGE
from isogui.engine._threads import kernel, run_chunks

Algorithm = Callable[[MaxMinTask, MaxMinResult], list[Callable[[], None]]]
"""Splits a problem into short tasks, each of which fills its own part of the answer."""

_LINE_WORK = 25.0
_THREADS_PAY_FROM = 1e6
_LIGHTEST = float(np.finfo(np.float64).tiny)


def solve(
    grid: LevelGrid,
    totals: Floats,
    weights: Floats,
    queries: Queries,
    *,
    least_size: float = 0.0,
    scale: float = 0.0,
    own_corners: bool = True,
    progress: Progress | None = None,
    algorithm: Algorithm | None = None,
) -> Blocks:
    """The block estimators of the cells' `totals`, (k,) or (B, k), and positive `weights` (k,).

    Blocks lighter than `least_size` are skipped; if all are, the whole is used. Ties are judged
    against the largest cell mean, or `scale` if that is larger: give the size of the rows' values
    where centring may leave the cells only rounding noise. Without `own_corners`, which is faster,
    `max_min_upper` and `min_max_lower` mean nothing. `algorithm` overrules the choice among those
    that suit the grid.
    """
    table = np.atleast_2d(np.require(totals, np.float64, ("C", "W")))
    weights = np.require(weights, np.float64, ("C", "W"))
    if not table.shape[1] == len(weights) == len(grid.cells):
        raise ValueError("solve needs one total and one weight for each cell")
    is_own = queries.below is grid.cells and queries.above is grid.cells
    covered = None if is_own else _covered(grid, queries)
    queries = queries if covered is None else queries.take(covered)
    if len(grid.shape) == 1 and not (least_size and least_size > weights.min()):
        blocks = solve_line(table, weights, None if is_own else queries, float(scale))
    else:
        least_size = min(least_size, float(weights.sum())) * (1 - RELATIVE_TOLERANCE)
        problem = MaxMinTask(
            grid.shape, grid.cells, table, weights, queries,
            _tolerances(table, weights, float(scale)), max(least_size, _LIGHTEST), own_corners,
        )  # fmt: skip
        blocks = _solve_both_ways(grid, problem, algorithm, progress)
    if progress:
        progress(1.0)

    parts = [getattr(blocks, field.name) for field in fields(blocks)]
    if covered is not None:
        blanks = (np.nan, np.nan, -1, -1, -1, -1, 0.0)
        parts = [_padded(part, covered, blank) for part, blank in zip(parts, blanks, strict=True)]
    if np.ndim(totals) == 1:
        only = {id(part): part[0] for part in parts}  # Fields that were one array stay so.
        parts = [only[id(part)] for part in parts]
    return Blocks(*parts)


def solve_work(grid: LevelGrid, n_queries: int) -> float:
    """About the nanoseconds of one core that a replicate of a batch takes, without own corners."""
    if len(grid.shape) == 1:
        return _LINE_WORK * (len(grid.cells) + n_queries) / 2
    return 2 * min(_options(grid, n_queries, LANES).values()) / LANES


def compile_kernels(progress: Progress | None = None) -> None:
    """Compile every kernel, or load it from the cache, the most used first."""
    line = make_grid(np.arange(3.0)[:, None])
    table = make_grid(np.array([[0.0, 0.0], [0.0, 1.0], [1.0, 1.0]]))
    large = make_grid(np.indices((100, 100)).reshape(2, -1).T.astype(np.float64))
    scattered = make_grid(np.arange(3.0 * 60).reshape(-1, 3))
    steps: list[tuple[LevelGrid, Algorithm | None]] = [
        (line, None),
        (table, sweep.tasks),
        (large, descent.tasks),
        (scattered, search.tasks),
        (line, hulls.tasks),
    ]
    for done, (grid, algorithm) in enumerate(steps):
        ones = grid.pool(np.ones(len(grid.cell_of_row)))
        first = grid.own_queries().take(slice(1))
        solve(grid, ones, ones, first, least_size=2.0 if algorithm else 0.0, algorithm=algorithm)
        best_below(grid, ones, grid.own_queries())
        if progress:
            progress((done + 1) / len(steps))


def _options(grid: LevelGrid, query_count: int, replicates: int) -> dict[Algorithm, float]:
    """The algorithms that suit the grid, each with its work for one estimator."""
    shape, cell_count = grid.shape, len(grid.cells)
    if len(shape) == 1:
        return {hulls.tasks: 10 * _LINE_WORK * cell_count * replicates}
    options: dict[Algorithm, float] = {
        search.tasks: replicates * search.work(shape, cell_count, query_count)
    }
    if grid.is_dense:
        options[sweep.tasks] = sweep.work(shape, query_count, replicates)
    if grid.is_dense and len(shape) == 2:
        options[descent.tasks] = replicates * descent.work(shape, query_count)
    return options


def _solve_both_ways(
    grid: LevelGrid, problem: MaxMinTask, algorithm: Algorithm | None, progress: Progress | None
) -> Blocks:
    options = _options(grid, len(problem.queries), len(problem.totals))
    if problem.weights.sum() > WEIGHT_RANGE * problem.weights.min():
        options.pop(descent.tasks, None)
    work = min(options.values())
    algorithm = algorithm or min(options, key=options.__getitem__)
    rising, falling = MaxMinResult.blank(problem), MaxMinResult.blank(problem)
    if rising.value.size:
        tasks = algorithm(problem, rising) + algorithm(problem.mirrored(), falling)
        if work < _THREADS_PAY_FROM:
            for task in tasks:
                task()
        else:
            run_chunks(lambda task: task(), tasks, progress)

    last = np.tile(np.array(grid.shape) - 1, (len(problem.queries), 1))
    max_min, min_max = rising.value, -falling.value
    upper, min_max_lower = last - falling.lower, falling.upper
    if problem.own_corners:
        # Summed afresh, so that not even the last bit depends on the algorithm or its path.
        min_max_lower = last - falling.upper
        lowers = np.concatenate([rising.lower, min_max_lower], axis=1)
        uppers = np.concatenate([rising.upper, upper], axis=1)
        sums = block_totals(grid, problem.totals, lowers, uppers)
        max_min, min_max = np.hsplit(sums / block_totals(grid, problem.weights, lowers, uppers), 2)
    size = block_totals(grid, problem.weights, rising.lower, upper)
    return Blocks(max_min, min_max, rising.lower, upper, rising.upper, min_max_lower, size)


def _covered(grid: LevelGrid, queries: Queries) -> Bools | None:
    """Which queries have a cell at or below and a cell at or above; None if all do."""
    if len(grid.cells) == math.prod(grid.shape):
        covered = ((queries.below >= 0) & (queries.above < grid.shape)).all(axis=1)
    else:
        zeros = np.zeros(len(grid.cells))
        covered = best_below(grid, zeros, queries) == best_above(grid, zeros, queries)
    return None if covered.all() else np.asarray(covered)


def _padded(part: Floats, covered: Bools, blank: float) -> Floats:
    whole = np.full((len(part), len(covered), *part.shape[2:]), blank, part.dtype)
    whole[:, covered] = part
    return whole


@kernel
def _tolerances(totals: Floats, weights: Floats, scale: float) -> Floats:
    tolerances = np.empty(len(totals))
    for replicate in range(len(totals)):
        largest = scale
        for cell in range(len(weights)):
            mean = abs(totals[replicate, cell]) / weights[cell]
            largest = max(largest, mean)
            if not (mean < np.inf and weights[cell] > 0):
                raise ValueError("solve needs finite totals and positive weights")
        tolerances[replicate] = RELATIVE_TOLERANCE * (largest if largest > 0 else 1.0)
    return tolerances
