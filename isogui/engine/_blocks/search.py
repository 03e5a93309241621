"""The corner search: one point at a time, in memory that follows the occupied cells.

A lower corner is ruled out by any witness: an upper corner whose block has a mean below the best so
far. Whole boxes of corners are tried against eight witnesses. A corner that survives has its least
mean found by the same branch and bound on the mirrored cells, which yields a new best or a new
witness.
"""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from isogui.array_types import Floats, Ints
from isogui.engine._blocks import boxes
from isogui.engine._blocks.boxes import HIGH, LOW, SearchPath, Strips
from isogui.engine._blocks.compiling import subroutine
from isogui.engine._blocks.lanes import LANES, first_lane, if_less, least_lane, spread
from isogui.engine._blocks.packing import Packing, bar_for, join, meet, morton_keys
from isogui.engine._blocks.problem import MaxMinResult, MaxMinTask
from isogui.engine._errors import InputError
from isogui.engine._threads import kernel

_CHUNK_WORK = 2e7
_LEAST_SIZE_COST = 20
"""The bounds cannot see that a block is too light, so far fewer boxes are dropped."""
_TINY = 1e-300
_NO_BAR = -1e150
"""Below any mean, yet finite when multiplied by a weight."""


class _Rules(NamedTuple):
    last: int
    """The greatest corner. Mirroring turns a corner c into `last - c`."""
    least_size: float
    tolerance: float


def work(shape: tuple[int, ...], cell_count: int, query_count: int) -> float:
    """About the nanoseconds that one replicate takes, for one estimator."""
    branching = math.prod(shape) ** (0.3 * (len(shape) - 2) / len(shape))
    return float(1e5 + 100 * cell_count + query_count * (3000 + 300 * cell_count**0.9 * branching))


def tasks(problem: MaxMinTask, answer: MaxMinResult) -> list[Callable[[], None]]:
    widths = [(levels - 1).bit_length() for levels in problem.shape]
    if sum(widths) + len(widths) > 63:
        cause = "cannot be used with so many predictors and distinct values"
        raise InputError("exact", f"{cause}; turn it off, or round the predictors")
    packing = Packing.of_widths(widths, gap=1)
    last = np.array(problem.shape) - 1
    below, above = packing.pack(problem.queries.below), packing.pack(problem.queries.above)

    @lru_cache(maxsize=2)
    def both_ways(replicate: int) -> tuple[Strips, Strips]:
        totals, weights = problem.totals[replicate], problem.weights
        return (
            boxes.make_strips(packing, problem.cells, totals, weights),
            boxes.make_strips(packing, last - problem.cells, -totals, weights),
        )

    def run(replicate: int, queries: Ints) -> None:
        strips, mirror = both_ways(replicate)
        rules = _Rules(int(packing.pack(last)), problem.least_size, problem.tolerances[replicate])
        values, corners = np.empty(len(queries)), np.zeros((2, len(queries)), np.int64)
        paths = boxes.make_path(strips), boxes.make_path(mirror)
        _search(strips, mirror, *paths, rules, below[queries], above[queries], values, corners)
        answer.value[replicate, queries] = values
        answer.lower[replicate, queries], answer.upper[replicate, queries] = packing.unpack(corners)

    order = np.argsort(morton_keys(packing, below), kind="stable")
    total_work = work(problem.shape, len(problem.cells), len(order))
    if problem.least_size > problem.weights.min():
        total_work *= _LEAST_SIZE_COST
    step = math.ceil(_CHUNK_WORK * len(order) / total_work)
    return [
        partial(run, replicate, order[start : start + step])
        for replicate in range(len(problem.totals))
        for start in range(0, len(order), step)
    ]


@kernel
def _search(
    strips: Strips,
    mirror: Strips,
    path: SearchPath,
    mirror_path: SearchPath,
    rules: _Rules,
    below: Ints,
    above: Ints,
    values: Floats,
    corners: Ints,
) -> None:
    packing, guards, uppers = strips.packing, strips.guards, path.uppers
    _, least_size, tolerance = rules
    best, lower, upper, newest = np.inf, 0, 0, 0
    for query in range(len(below)):
        point = below[query]
        # Warm start: a minimum over blocks still holds if the next point only removes blocks.
        kept = meet(packing, lower, above[query])
        within = join(packing, point, below[query - 1]) == point == meet(packing, point, upper)
        if kept != lower or not within:
            best, lower = np.inf, kept
        while best == np.inf:
            best, upper = _least_mean(mirror, mirror_path, rules, lower, point, upper)
            lower = lower if best < np.inf else 0
        for lane in range(LANES):
            uppers[lane] = join(packing, uppers[lane], point) | guards
        uppers[0] = upper | guards
        # With `least_block`, every block from a lower corner may be too light to count.
        some_are_light = _is_light(strips, mirror_path.uppers, rules, above[query])

        depth = boxes.start(path, above[query])
        while depth > 0:
            low, high = path.boxes[depth, LOW], path.boxes[depth, HIGH]
            if some_are_light and _is_light(strips, mirror_path.uppers, rules, low):
                depth = boxes.next_box(path, depth)
                continue
            total, weight = boxes.enter(strips, path, depth)
            bar = bar_for(packing, low, lower, best, tolerance)
            surplus = if_less(
                weight, spread(least_size), spread(np.inf), total - spread(bar) * weight
            )
            if low != high:
                depth = boxes.branch(strips, path, depth, bar, surplus)
                continue
            if least_lane(surplus) >= 0 and low != lower:
                mean, witness = _least_mean(mirror, mirror_path, rules, low, point, upper)
                newest = newest % (LANES - 1) + 1
                uppers[newest] = witness | guards
                if mean >= bar:
                    best, lower, upper = max(best, mean), low, witness
                    uppers[0], uppers[newest] = uppers[newest], uppers[0]
                for ancestor in range(1, depth):
                    boxes.enter(strips, path, ancestor)
            depth = boxes.next_box(path, depth)

        values[query], corners[0, query], corners[1, query] = best, lower, upper


@subroutine
def _is_light(strips: Strips, room: Ints, rules: _Rules, lower: int) -> bool:
    """Whether even the largest block from `lower` weighs less than the least size."""
    for lane in range(LANES):
        room[lane] = rules.last | strips.guards
    beyond = rules.last + (1 << strips.packing.shifts[0])
    return first_lane(boxes.sums_between(strips, room, beyond, lower)[1]) < rules.least_size


@subroutine
def _least_mean(
    mirror: Strips, path: SearchPath, rules: _Rules, lower: int, point: int, guess: int
) -> tuple[float, int]:
    """The least mean of a block from `lower` to at least `point`, and its upper corner.

    The mean is infinite if no block counts.
    """
    packing = mirror.packing
    last, least_size, tolerance = rules
    for lane in range(LANES):
        path.uppers[lane] = (last - lower) | mirror.guards
    nearest = last - join(packing, lower, point)
    corner = meet(packing, last - guess, nearest)
    totals, weights = boxes.sums_between(mirror, path.uppers, path.boxes[0, HIGH], corner)
    weight = first_lane(weights)
    best = first_lane(totals) / weight if weight >= least_size else -np.inf

    depth = boxes.start(path, nearest)
    while depth > 0:
        low, high = path.boxes[depth, LOW], path.boxes[depth, HIGH]
        totals, weights = boxes.enter(mirror, path, depth)
        total, weight = first_lane(totals), first_lane(weights)
        if weight >= least_size:
            if total / weight > bar_for(packing, high, corner, best, tolerance):
                best, corner = max(best, total / weight), high
        elif (
            first_lane(boxes.sums_between(mirror, path.uppers, high, low)[1]) + weight < least_size
        ):
            high = low
        if low == high:
            depth = boxes.next_box(path, depth)
            continue
        bar = max(bar_for(packing, low, corner, best, tolerance), _NO_BAR)
        # Empty blocks sum to exactly 0; the tiny offset keeps them from passing the bound.
        depth = boxes.branch(mirror, path, depth, bar, spread(total - bar * weight - _TINY))
    return -best, last - corner
