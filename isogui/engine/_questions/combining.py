"""Limits for sums and differences of estimates, from each one's own limits.

This is the method of variance estimates recovery (Zou and Donner 2008): it keeps whatever asymmetry
and allowance for the noise the separate intervals have.
"""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
from scipy import sparse

from isogui.array_types import Floats, Ints
from isogui.engine._analysis import Analysis
from isogui.engine._observations import codes_of, joined
from isogui.engine._results import Band
from isogui.engine._sample import Sample

_MERGED_CLUSTERS = 512
# A curve's bias, and the steps' choice of their own blocks, do not cancel between two estimates as
# their noise does. So 1 - correlation is taken this many times.
_UNCANCELLED = 1.3


def limits_of(band: Band) -> Floats:
    return np.array([band.estimate, band.lower, band.upper])


def weighted_sum(
    terms: Sequence[tuple[float, Floats]], correlations: Mapping[tuple[int, int], Floats]
) -> Floats:
    """The sum of factors times (estimate, lower, upper). Other pairs are uncorrelated.

    A margin is sqrt(sum(r_ij d_i d_j)), where d_i is term i's margin on the side that counts.
    """
    estimate = sum(factor * limits[0] for factor, limits in terms)
    ends = [estimate]
    for side in (-1, 1):
        steps = [factor * (each[1 + (factor * side > 0)] - each[0]) for factor, each in terms]
        with np.errstate(invalid="ignore", over="ignore"):  # A limit may be open.
            squares = sum(step**2 for step in steps)
            shared = sum(
                2 * np.sign(terms[i][0] * terms[j][0]) * correlation * steps[i] * steps[j]
                for (i, j), correlation in correlations.items()
            )
            squares = np.where(np.isinf(squares), np.inf, np.maximum(squares + shared, 0))
        ends.append(estimate + side * np.sqrt(squares))
    return np.array(np.broadcast_arrays(*ends))


def correlation_within(analysis: Analysis, points: Floats, anchor: Floats) -> Floats:
    """Of one curve's errors at (m, d) `points` with its error at the (d,) `anchor`."""
    if analysis.problem.rows.cluster is None:
        return _discounted(analysis.curve.correlation(points, anchor))
    scores = _ClusterScores(analysis.sample, analysis.problem.rows.cluster_codes)
    blocks, own = scores.blocks(points), scores.blocks(anchor[None])
    correlation = _correlations(scores, blocks, scores, np.broadcast_to(own, blocks.shape))
    # Points in one block have one estimate but not one truth, so their errors do not cancel.
    apart = ((blocks[:, 1] < own[:, 0]) | (own[:, 1] < blocks[:, 0])).any(axis=1)
    return np.where(apart, correlation, 0)


def shared_clusters(analyses: Sequence[Analysis]) -> Ints | None:
    """Each row's cluster, if some cluster has rows in more than one of the analyses."""
    if all(each.problem.rows.cluster is None for each in analyses):
        return None
    rows = joined([each.problem.rows for each in analyses])
    codes = rows.cluster_codes
    return codes if codes_of(codes, rows.groups).max() > codes.max() else None


def correlation_between(a: Analysis, at_a: Floats, b: Analysis, at_b: Floats) -> Floats:
    """Of one curve's errors with another's, point by point, through the clusters they share."""
    if (clusters := shared_clusters([a, b])) is None:
        return np.zeros(len(at_a))
    of_each = np.split(clusters, [len(a.problem.rows)])
    first, second = map(_ClusterScores, (a.sample, b.sample), of_each)
    return _correlations(first, first.blocks(at_a), second, second.blocks(at_b))


class _ClusterScores:
    """What each cluster adds to the error of the mean of the block around a point."""

    def __init__(self, sample: Sample, clusters: Ints) -> None:
        self._sample = sample
        places = sample.grid.cell_of_row, clusters % _MERGED_CLUSTERS
        shape = len(sample.cell_weights), _MERGED_CLUSTERS
        self._weights = sparse.csr_array((sample.weights, places), shape)
        self._totals = sparse.csr_array((sample.weights * sample.centred, places), shape)
        self.direction = cache(self._direction)

    def blocks(self, points: Floats) -> Ints:
        """(m, 2, axes) the corners of the steps' block at each point, as levels."""
        sample = self._sample
        inward = sample.orientation.inward(points)
        if inward.shape[1] == 1:
            # Between two steps the block is empty, so the one below stands in.
            levels = sample.grid.low[0]
            inward = levels[(np.searchsorted(levels, inward, "right") - 1).clip(0)]
        blocks = sample.estimate(inward).blocks
        return np.stack([blocks.lower, blocks.upper], axis=1)

    def _direction(self, lower: tuple[int, ...], upper: tuple[int, ...]) -> Floats:
        cells = self._sample.grid.cells
        inside = np.flatnonzero(((cells >= lower) & (cells <= upper)).all(axis=1))
        weights, totals = self._weights[inside].sum(axis=0), self._totals[inside].sum(axis=0)
        # Two clusters always correlate perfectly, and three or four often nearly do.
        trust = 1 - 2 / max(int(np.count_nonzero(weights)) - 1, 1) ** 2
        if trust <= 0:
            return np.zeros(len(weights))
        errors = totals - weights * (totals.sum() / weights.sum())
        length = np.linalg.norm(errors)
        is_rounding = length <= 1e-9 * abs(totals).max()
        return np.asarray(errors * (0.0 if is_rounding else trust**0.5 / length))


def _correlations(a: _ClusterScores, of_a: Ints, b: _ClusterScores, of_b: Ints) -> Floats:
    pair = codes_of(*of_a.reshape(len(of_a), -1).T, *of_b.reshape(len(of_b), -1).T)
    member = np.empty(pair.max() + 1, np.int64)
    member[pair] = np.arange(len(pair))
    seen = np.array(
        [a.direction(*map(tuple, of_a[i])) @ b.direction(*map(tuple, of_b[i])) for i in member]
    )
    return _discounted(seen)[pair]


def _discounted(correlation: Floats) -> Floats:
    return np.maximum(1 - _UNCANCELLED * (1 - correlation), np.minimum(correlation, 0))
