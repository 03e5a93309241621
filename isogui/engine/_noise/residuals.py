"""Standardised residuals that need no fit: among repeats, and against neighbouring points."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from isogui.array_types import Floats, Ints
from isogui.engine._families import GAUSSIAN
from isogui.engine._kernels.noise import neighbour_residuals
from isogui.engine._linear.splines import even_scale
from isogui.engine._observations import codes_of, sums_by
from isogui.engine._sample import Sample

# Enough for sigma to within 1%; more would only cost time.
_MOST_SCATTERED = 20_000
# With more points on a line, the curve is straight between neighbours on any scale.
_MOST_COARSE = 100


def enough_repeats(freedom: float, observations: float) -> bool:
    """Repeats alone serve if they give 3 degrees of freedom, and a quarter of all there are."""
    return freedom >= max(3, observations / 4)


@dataclass(frozen=True)
class Residuals:
    """Residuals of unit variance, if the variances that they were scaled by are right.

    A residual sum(a e) with sum(a²) = 1 keeps the share `skew_kept` = sum(a³) of the errors'
    skewness, and `tails_kept` = sum(a⁴) of their excess kurtosis.
    """

    points: Ints
    values: Floats
    freedom: Floats
    skew_kept: Floats
    tails_kept: Floats

    @classmethod
    def joined(cls, parts: "list[Residuals]") -> "Residuals":
        if len(parts) == 1:
            return parts[0]
        names = [field.name for field in fields(cls)]
        if not parts:
            return cls(np.empty(0, np.int64), *(np.empty(0) for _ in names[1:]))
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))

    @cached_property
    def total_freedom(self) -> float:
        return float(self.freedom.sum())

    @cached_property
    def mean_square(self) -> float:
        total = float(self.freedom @ self.values**2)
        return total / self.total_freedom if self.total_freedom else 0.0

    def scaled(self, factors: Floats | float) -> "Residuals":
        return replace(self, values=self.values * factors)


class Units:
    """What is independent at any one point: the rows, or else each cluster's rows there, pooled.

    A unit is compared with its repeats or, where those are few, with its neighbours too. `source`
    may insist on one or the other, as "replicates" or "difference".
    """

    def __init__(self, sample: Sample, clusters: Ints | None = None, source: str = "auto") -> None:
        self.sample, self.rows, self.points = sample, sample.rows, sample.distinct.cell_of_row
        self.of_row: Ints | slice = slice(None)
        self.clusters = clusters
        if clusters is not None:
            # Ordered by cluster, then by point.
            self.of_row = codes_of(clusters, self.points)
            self.rows = replace(sample.rows, cluster=None).pooled(self.of_row)
            member = np.empty(len(self.rows), np.int64)
            member[self.of_row] = np.arange(len(clusters))
            self.points, self.clusters = self.points[member], clusters[member]

        count, total = len(sample.points), self.rows.observation_count
        has_neighbours = count >= sample.x.shape[1] + 2 and source != "replicates"
        self._repeated = np.empty(0, np.int64)
        if len(self.rows) > count:
            last = np.empty(count)
            last[self.points] = self.rows.means
            # Rows that were merely entered twice say nothing about the noise.
            copies = not sample.family.discrete and np.array_equal(last[self.points], self.rows.y)
            if copies and has_neighbours:
                total -= len(self.rows) - count
            else:
                self._repeated = np.flatnonzero(np.bincount(self.points)[self.points] > 1)
        self.by_repeats = source != "difference" and enough_repeats(total - count, total)
        self.by_neighbours = has_neighbours and not self.by_repeats

    @cached_property
    def variances(self) -> Floats:
        """V(μ) / w at the step fit: each unit's variance at a noise scale of 1, never quite 0."""
        sample, weights = self.sample, self.rows.weights
        if sample.family is GAUSSIAN:
            return 1 / weights
        variances = sample.family.spread(sample.observed().average)[self.points] ** 2 / weights
        return np.maximum(variances, 1e-6 / weights**2) if sample.family.discrete else variances

    def residuals(self, variances: Floats, values: Floats | None = None) -> Residuals:
        """Those of the units' means, or of other `values`, which have these variances."""
        values = self.rows.means - self.sample.centre if values is None else values
        precisions = 1 / variances
        point_precisions = sums_by(self.points, precisions)
        means = sums_by(self.points, precisions * values) / point_precisions
        parts = []
        if len(rows := self._repeated):
            points = self.points[rows]
            rest = np.maximum(1 - precisions[rows] / point_precisions[points], 1e-12)
            scaled = (values[rows] - means[points]) / np.sqrt(variances[rows] * rest)
            kept = (2 * rest - 1) / np.sqrt(rest), (1 - 3 * rest * (1 - rest)) / rest
            parts.append(Residuals(points, scaled, rest, *kept))
        if self.by_neighbours:
            centres = self.neighbours[0]
            found = neighbour_residuals(*self.neighbours, means, point_precisions**-0.5)
            # Neighbouring residuals share observations, so each is worth about half of one.
            freedom = min((len(centres) + 1) / 2, len(means) - self.sample.x.shape[1] - 1)
            each = np.full(len(centres), freedom / len(centres))
            parts.append(Residuals(centres, found[0], each, *found[1:]))
        if self.rows.repeats is not None:
            # Standard deviations tell of the spread, and not of the shape.
            rows = np.flatnonzero(self.rows.repeats)
            squares = self.rows.within_squares[rows] / self.rows.repeats[rows]
            sds = np.sqrt(squares / (variances * self.rows.weights)[rows])
            none = np.zeros(len(rows))
            parts.append(Residuals(self.points[rows], sds, self.rows.repeats[rows], none, none))
        return Residuals.joined(parts)

    def cluster_share_cancelled(self, variances: Floats) -> float:
        """The share of the cluster effects' variance that cancels between neighbours."""
        if self.clusters is None or not self.by_neighbours:
            return 0.0
        step = -(-len(self.neighbours[0]) // _MOST_SCATTERED)
        centres, near, shares = (each[..., ::step] for each in self.neighbours)
        count, precisions = len(self.sample.points), sums_by(self.points, 1 / variances)
        places = np.tile(np.arange(len(centres)), len(near) + 1), np.append(centres, near)
        coefficients = np.append(np.ones(len(centres)), -shares)
        contrasts = sparse.csr_array((coefficients, places), (len(centres), count))
        loadings = variances**-0.5 / precisions[self.points]
        effects = contrasts @ sparse.csr_array((loadings, (self.points, self.clusters)))
        left = effects.power(2).sum(axis=1) / (contrasts.power(2) @ (1 / precisions))
        # Repeats at one point come from different clusters, so nothing cancels between them.
        share = count / (count + 2 * (len(self.rows) - count))
        return float(np.clip(share * (1 - left.mean()), 0, 0.98))

    @cached_property
    def neighbours(self) -> tuple[Ints, Ints, Floats]:
        """(r,) points, and their (k, r) neighbours with each one's share in the prediction.

        On a line this gives the pseudo-residuals of Gasser, Sroka and Jennen-Steinmetz (1986).
        A bend would pass for noise, so the line is drawn on the plain or the even scale, whichever
        makes the data straighter.
        """
        sample = self.sample
        if sample.x.shape[1] > 1:
            centres, near, shares = plane_shares(sample)
            return centres, np.ascontiguousarray(near.T), np.ascontiguousarray(shares.T)
        x, centres = sample.points[:, 0], np.arange(1, len(sample.points) - 1)
        near, options = np.stack([centres - 1, centres + 1]), []
        for scale in (x, even_scale(x)(x)) if len(x) <= _MOST_COARSE else (x,):
            left = (scale[2:] - scale[1:-1]) / np.maximum(scale[2:] - scale[:-2], 1e-300)
            options.append(np.stack([left, 1 - left]))
        if len(options) > 1:
            means, sds = sample.point_means, sample.point_weights**-0.5
            bends = [neighbour_residuals(centres, near, each, means, sds)[0] for each in options]
            return centres, near, options[int(np.argmin(np.square(bends).sum(axis=1)))]
        return centres, near, options[0]


def plane_shares(sample: Sample) -> tuple[Ints, Ints, Floats]:
    """(r,) points, their (r, k) neighbours, and each one's share in the plane through them."""
    count, width = sample.points.shape
    points = np.arange(0, count, -(-count // _MOST_SCATTERED))
    wanted = min(2 * width, count - 1)
    distances, near = KDTree(sample.places).query(
        sample.places[points], np.arange(2, min(4 * width + 2, count + 1))
    )
    # Neighbours that tie for the last place all count, so no direction is favoured.
    chosen = distances <= distances[:, wanted - 1 : wanted] * (1 + 1e-9)
    weights = chosen * sample.point_weights[near]
    weights /= weights.sum(axis=1, keepdims=True)

    steps = (sample.points[near] - sample.points[points, None]) * chosen[..., None]
    reach = abs(steps).max(axis=1, keepdims=True)
    steps /= np.where(reach > 0, reach, 1)
    middle = np.einsum("pn,pna->pa", weights, steps)
    steps -= middle[:, None]
    scatter = np.einsum("pn,pna,pnb->pab", weights, steps, steps) + 1e-12 * np.eye(width)
    lever = np.linalg.solve(scatter, middle[..., None])[..., 0]
    return points, near, weights * (1 - np.einsum("pna,pa->pn", steps, lever))
