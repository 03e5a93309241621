"""The rows to be analysed, and ways to pool them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isogui.array_types import Bools, Floats, Ints
from isogui.engine._blocks.ranking import ranked
from isogui.engine._blocks.thinning import quantile_bins
from isogui.engine._families import Family


@dataclass(frozen=True, eq=False)
class Observations:
    """Rows of positive weight, in the user's units. A row's mean has variance φ V(μ) / w."""

    family: Family
    x: Floats
    """(n, d) predictors."""
    y: Floats
    """Responses. For a discrete family these are counts, not shares or rates."""
    weights: Floats
    """Precision weights, trials or exposure."""
    cluster: NDArray[Any] | None = None
    """The label of each row's cluster."""
    squares: Floats | None = None
    """For a row that stands for several observations, their sum of squares about its mean."""
    repeats: Floats | None = None
    """The degrees of freedom of `squares`."""
    covariates: Floats | None = None
    """(n, k), coded so that the reference is 0."""
    group: Ints | None = None
    index: Ints | None = None
    """Each row's place in the input, where rows of weight 0 were left out."""

    def __len__(self) -> int:
        return len(self.y)

    @cached_property
    def means(self) -> Floats:
        """Each row's response on the scale of the curve: a value, share or rate."""
        return self.y / self.weights if self.family.discrete else self.y

    @cached_property
    def cluster_codes(self) -> Ints:
        """The clusters, numbered from 0. Without labels, each row is its own."""
        if self.cluster is None:
            return np.arange(len(self))
        return np.unique(self.cluster, return_inverse=True)[1]

    @property
    def groups(self) -> Ints:
        return np.zeros(len(self), np.int64) if self.group is None else self.group

    @property
    def within_squares(self) -> Floats:
        return np.broadcast_to(0.0, len(self)) if self.squares is None else self.squares

    @property
    def within_freedom(self) -> Floats:
        return np.broadcast_to(0.0, len(self)) if self.repeats is None else self.repeats

    @property
    def observation_count(self) -> float:
        return len(self) + (0 if self.repeats is None else float(self.repeats.sum()))

    @property
    def pattern_count(self) -> int:
        """The number of distinct combinations of group, predictors and covariates."""
        covariates = () if self.covariates is None else self.covariates.T
        return int(codes_of(self.groups, *self.x.T, *covariates).max()) + 1

    def take(self, rows: Bools | Ints) -> "Observations":
        """Some of the rows, which may repeat."""
        names = ("x", "y", "weights", "cluster", "squares", "repeats", "covariates", "group")
        taken = {name: own[rows] for name in names if (own := getattr(self, name)) is not None}
        return replace(self, **taken, index=None)

    def pooled(self, cell: Ints, *, keep_scatter: bool = False) -> "Observations":
        """A row for each cell, at the weighted means of its rows. They share a group and cluster.

        `keep_scatter` keeps the rows' sum of squares about the cell's mean.
        """
        weights = sums_by(cell, self.weights)
        member = np.empty(len(weights), np.int64)
        member[cell] = np.arange(len(self))

        def mean(values: Floats) -> Floats:
            # Taken about a member, so that equal values keep exactly that value as their mean.
            anchor = values[member]
            return anchor + sums_by(cell, (values - anchor[cell]) * self.weights) / weights

        cells = replace(
            self.take(member),
            x=np.column_stack([mean(column) for column in self.x.T]),
            y=sums_by(cell, self.y) if self.family.discrete else mean(self.y),
            weights=weights,
            squares=None,
            repeats=None,
        )
        if self.covariates is not None:
            cells = replace(cells, covariates=np.column_stack([*map(mean, self.covariates.T)]))
        if not keep_scatter:
            return cells
        squares = self.within_squares + self.weights * (self.means - cells.means[cell]) ** 2
        repeats = sums_by(cell, self.within_freedom + 1) - 1
        return replace(cells, squares=sums_by(cell, squares), repeats=repeats)


def joined(parts: Sequence[Observations]) -> Observations:
    """The parts as the groups of one table. One label in two parts is one cluster."""
    if len(parts) == 1:
        return parts[0]

    def stacked(name: str) -> Floats:
        return np.concatenate([getattr(part, name) for part in parts])

    group = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    x, y, weights = map(stacked, ("x", "y", "weights"))
    rows = Observations(parts[0].family, x, y, weights, group=group)
    if any(part.squares is not None for part in parts):
        rows = replace(rows, squares=stacked("within_squares"), repeats=stacked("within_freedom"))
    if not (labels := [part.cluster for part in parts if part.cluster is not None]):
        return rows
    if len({each.dtype.kind in "biuf" for each in labels}) > 1:
        labels = [each.astype(str) for each in labels]
    is_named = np.array([part.cluster is not None for part in parts])[group]
    cluster = len(group) + np.arange(len(group))
    cluster[is_named] = np.unique(np.concatenate(labels), return_inverse=True)[1]
    return replace(rows, cluster=cluster)


def codes_of(*columns: Floats | Ints) -> Ints:
    """Number the distinct combinations of values from 0, in lexicographic order."""
    codes = ranked(columns[0])[1]
    for column in columns[1:]:
        levels, ranks = ranked(column)
        if len(levels) > 1:
            codes = ranked(codes * len(levels) + ranks)[1]
    return codes


def sums_by(codes: Ints, values: Floats) -> Floats:
    """The sum of the (n,) or (n, k) values with each code."""
    if values.ndim == 1:
        return np.asarray(np.bincount(codes, values), np.float64)
    width = values.shape[1]
    places = codes[:, None] * width + np.arange(width)
    return sums_by(places.ravel(), values.ravel()).reshape(codes.max() + 1, width)


def mid_ranks(values: Floats) -> Floats:
    """The share of the values below each, counting half of those equal to it."""
    ranks = codes_of(values)
    counts = np.bincount(ranks)
    return np.asarray(((np.cumsum(counts) - counts / 2) / len(values))[ranks])


def binned(values: Floats, most: int) -> Ints:
    """Each value's bin, of at most `most` with about equal counts. Equal values stay together."""
    levels, ranks = ranked(values)
    return ranks if len(levels) <= most else quantile_bins(np.bincount(ranks), most)[ranks]
