"""Coverage and length by simulation, for any model."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from isogui.array_types import Bools, Floats, Progress
from isogui.engine._analysis import Analysis
from isogui.engine._choices import NOISE_MODEL_INTERVALS
from isogui.engine._errors import InputError
from isogui.engine._estimators.steps.critical_values import critical_value
from isogui.engine._fit import Fit, analysis_of, fit_of
from isogui.engine._observations import codes_of
from isogui.engine._problem import FitProblem
from isogui.engine._simulation.results import Coverage, CoverageTally, KnownTruth
from isogui.engine._simulation.simulators import known_truth, own_noise, resampled
from isogui.engine._threads import part_of

_MOST_POINTS = 2_500
_FIRST_REPORT = 5


def simulate_coverage(
    fit: Fit,
    *,
    intervals: Sequence[str],
    replicates: int,
    truth: KnownTruth | None = None,
    at: Floats | None = None,
    resample: int | None = None,
    progress: Progress | None = None,
    interim: Callable[[Coverage], object] | None = None,
) -> Coverage:
    """Repeat `fit`, at its level and from its seed, on new data, and count how often it covers.

    The data are noise like the user's around the smoothed fit; or normal noise around `truth`,
    judged `at` any points; or `resample` rows or clusters drawn from the fit's own. The same data
    sets serve every kind of interval. `interim` gets the result so far, at growing intervals.
    """
    if replicates < 2:
        raise InputError("replicates", "must be at least 2")
    problem = analysis_of(fit).problem
    oracle = None
    if truth is not None:
        simulator = known_truth(problem, truth, at)
        oracle = _oracle_length(truth, problem, simulator.points)
    elif resample is not None:
        simulator, oracle = resampled(problem, resample), _own_t_length(problem, resample)
    else:
        simulator = own_noise(analysis_of(fit))
    rng = np.random.default_rng(problem.seed)
    some = np.sort(rng.permutation(len(simulator.points))[:_MOST_POINTS])
    points, true_values = simulator.points[some], simulator.truth[some]
    tallies = {interval: CoverageTally() for interval in intervals}

    def result(count: int) -> Coverage | None:
        kinds = {interval: tally.result() for interval, tally in tallies.items()}
        first = kinds[intervals[0]]
        if len(first.share_by_set) < 2:
            return None
        # A point can lie beyond every simulated sample, as a density's last ones do.
        reached = tallies[intervals[0]].places_reached()
        lengths = None if oracle is None else oracle[some][reached]
        return Coverage(points[reached], true_values[reached], problem.level, count, kinds, lengths)

    next_report = _FIRST_REPORT
    for replicate in range(replicates):
        data = replace(simulator.draw(rng), seed=int(rng.integers(2**32)))
        counted = np.ones(len(points), bool)
        if simulator.observed_only and len(some) == len(simulator.points):
            counted = _among(points, data.rows.x)
        for index, (interval, tally) in enumerate(tallies.items()):
            done = (replicate + np.array([index, index + 1]) / len(tallies)) / replicates
            curve = problem.curve if interval in NOISE_MODEL_INTERVALS else "steps"
            again = Analysis(replace(data, interval=interval, curve=curve))
            found = fit_of(again, points[counted], part_of(progress, *done))
            tally.add(found, true_values[counted], np.flatnonzero(counted))
        if interim and replicate + 1 == next_report < replicates:
            next_report += max(_FIRST_REPORT, next_report // 3)
            if (so_far := result(replicate + 1)) is not None:
                interim(so_far)
    if (final := result(replicates)) is None:
        raise InputError("replicates", "must be more: too few data sets reached the points")
    return final


def _among(points: Floats, rows: Floats) -> Bools:
    codes = np.unique(np.vstack([points, rows]), axis=0, return_inverse=True)[1].ravel()
    return np.isin(codes[: len(points)], codes[len(points) :])


def _own_t_length(problem: FitProblem, size: int) -> Floats | None:
    """The length of each point's own t interval in a sample of this size, at its true spread."""
    if problem.model == "density":
        return None
    rows = problem.rows
    point, clusters = codes_of(*rows.x.T), rows.cluster_codes
    units, population = codes_of(point, clusters), clusters.max() + 1
    cells, point_of_unit = rows.pooled(point), np.zeros(units.max() + 1, np.int64)
    point_of_unit[units] = point
    misses = np.bincount(units, rows.weights * (rows.means - cells.means[point]))
    errors = np.sqrt(np.bincount(point_of_unit, misses**2) * population / size) / cells.weights
    freedom = np.maximum(np.bincount(point_of_unit) * size / population - 1, 1)
    lengths: Floats = 2 * special.stdtrit(freedom, (1 + problem.level) / 2) * errors
    return lengths


def _oracle_length(truth: KnownTruth, problem: FitProblem, points: Floats) -> Floats:
    """The paper's oracle interval, with n read as the rows per unit volume around each point."""
    x, weights = problem.rows.x, problem.rows.weights
    varying = np.flatnonzero(np.ptp(x, axis=0) > 0)
    if not len(varying):
        return np.full(len(points), np.nan)
    per_volume = np.full(len(points), weights.sum())
    for axis in varying:
        levels, level_of_row = np.unique(x[:, axis], return_inverse=True)
        shares = np.bincount(level_of_row, weights) / weights.sum()
        ranks = np.cumsum(shares) - shares / 2
        rank = np.interp(points[:, axis], levels, ranks)
        low, high = np.maximum(rank - 0.1, ranks[0]), np.minimum(rank + 0.1, ranks[-1])
        per_volume *= (high - low) / (
            np.interp(high, ranks, levels) - np.interp(low, ranks, levels)
        )
    slopes = np.prod(abs(truth.gradient(points)[:, varying]) / 2, axis=1)
    scale: Floats = (truth.sigma**2 * slopes / per_volume) ** (1 / (len(varying) + 2))
    return 2 * critical_value("oracle", len(varying), problem.level) * scale
