"""Rows from the same subject, litter, dish or site."""

from dataclasses import dataclass

import numpy as np

from isogui.array_types import Floats, Ints
from isogui.engine._families import GAUSSIAN
from isogui.engine._kernels.noise import shared_variance
from isogui.engine._noise.residuals import Units
from isogui.engine._observations import Observations, sums_by
from isogui.engine._pilots import smoothed_rows
from isogui.engine._sample import Sample

# A limit on the kernel's work. Blocks beyond it take the value of others of their size.
_MOST_VISITS, _LEAST_BLOCKS = 5e7, 32


@dataclass(frozen=True)
class ClusterCorrelation:
    """An exchangeable correlation between a cluster's units, whose totals have these `sds`."""

    sample: Sample
    cells: Ints
    clusters: Ints
    sds: Floats
    correlation: float
    freedom: float
    """The degrees of freedom for the differences between clusters."""

    def uncertainty(self, own: Floats, shared: Floats | float) -> Floats:
        """The variance of a block's log variance, given `own` for uncorrelated units.

        What the clusters share is known from no more values than there are clusters.
        """
        at_most = np.maximum(own, 2 / max(self.freedom, 1))
        share = (self.correlation + shared) / (1 + shared)
        return own + share**2 * (at_most - own)

    def shared(self, lower: Ints, upper: Ints, sizes: Floats) -> Floats:
        """Each block's design effect less 1: rho sum(sd_i sd_j, i ≠ j in a cluster) / sum(sd²)."""
        order = np.argsort(self.cells, kind="stable")
        cells = self.sample.grid.cells[self.cells[order]]
        first_level = np.arange(self.sample.grid.shape[0] + 1)
        starts = np.searchsorted(cells[:, 0], first_level)
        runs = np.column_stack([starts[lower[:, 0]], starts[upper[:, 0] + 1]])
        # Neighbouring points mostly have one block between them.
        fresh = np.append(True, ((lower[1:] != lower[:-1]) | (upper[1:] != upper[:-1])).any(axis=1))
        blocks = np.flatnonzero(fresh)
        step = min(np.diff(runs[blocks]).sum() / _MOST_VISITS, len(blocks) / _LEAST_BLOCKS)
        if step > 1:
            by_size = blocks[np.argsort(sizes[blocks], kind="stable")]
            blocks = by_size[np.linspace(0, len(blocks) - 1, int(len(blocks) / step)).astype(int)]
        ratios = self.correlation * shared_variance(
            cells, self.clusters[order], self.sds[order], runs[blocks], lower[blocks], upper[blocks]
        )
        if step > 1:
            return np.interp(sizes, sizes[blocks], ratios)
        return np.repeat(ratios, np.diff(blocks, append=len(fresh)))


def correlation_within_units(units: Units) -> float:
    """The intraclass correlation of a cluster's rows at one point, by the analysis of variance."""
    rows, pooled = units.sample.rows, units.rows
    freedom = rows.observation_count - len(pooled)
    if freedom < 1 or (between := units.residuals(units.variances).mean_square) == 0:
        return 0.0
    squares = rows.weights * (rows.means - pooled.means[units.of_row]) ** 2 + rows.within_squares
    within = (squares / (units.variances * pooled.weights)[units.of_row]).sum() / freedom
    shared = max(between - within, 0.0) / pooled.weights.mean()
    return float(shared / (shared + within))


def correlation_across_points(units: Units, variances: Floats) -> tuple[float, float]:
    """The correlation of a cluster's units, and the factor by which `variances` fall short.

    They fall short where neighbouring points are from one cluster, whose effect then cancels in
    the residuals. The clusters' own means still show it.
    """
    sample, clusters = units.sample, units.clusters
    assert clusters is not None
    sizes = np.bincount(clusters)
    if sizes.max() < 2:
        return 0.0, 1.0
    sds = np.sqrt(variances)
    if units.by_repeats:
        fitted = (sample.point_means + sample.centre)[units.points]
        sds = sds * np.sqrt(np.maximum(1 - 1 / np.bincount(units.points)[units.points], 0.5))
    else:
        fitted = np.empty(len(sds))
        fitted[units.of_row] = smoothed_rows(sample)
    standard = (units.rows.means - fitted) / sds
    # The variance of counts is not taken from neighbours.
    cancelled = 0.0 if sample.family.discrete else units.cluster_share_cancelled(variances)

    # Moments: Var(mean of a cluster) = between + within / size, and the residuals have variance
    # 1 = within + (1 - cancelled) between.
    means, inverse_size = sums_by(clusters, standard) / sizes, float(np.mean(1 / sizes))
    scatter = float(np.var(means, ddof=0 if units.by_repeats else 1))
    if cancelled > 0.5:
        # Comparing each cluster with its neighbours cancels any misfit of the curve.
        centres = sums_by(clusters, sample.places[units.points]) / sizes[:, None]
        summary = Units(Sample(Observations(GAUSSIAN, centres, means, np.ones(len(means)))))
        found = summary.residuals(summary.variances)
        scatter = found.mean_square if found.total_freedom else scatter
    between = (scatter - inverse_size) / (1 - (1 - cancelled) * inverse_size)
    between = min(max(between, 0.0), 1 / (1 - cancelled))
    total = 1 + between * cancelled
    return min(between / total, 0.99), total
