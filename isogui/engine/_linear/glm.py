"""Generalised linear models, with strata absorbed rather than given a column each."""

from dataclasses import dataclass

import numpy as np

from isogui.array_types import Floats, Ints
from isogui.engine._linear.irls import WorkingModel, irls
from isogui.engine._linear.splines import spline_columns, usual_terms
from isogui.engine._observations import Observations, codes_of, sums_by

# Pulling counts this far towards their mean keeps the fit finite where a stratum has no events.
_PULL = 1e-5


@dataclass(frozen=True)
class LinearDesign:
    """A free mean for each stratum, plus a coefficient for each column."""

    strata: Ints
    columns: Floats

    @classmethod
    def of(cls, rows: Observations, strata: Ints, *columns: Floats) -> "LinearDesign":
        """With the rows' covariates as the last columns."""
        covariates = np.empty((len(rows), 0)) if rows.covariates is None else rows.covariates
        return cls(strata, np.hstack([*columns, covariates]))


def any_curve_in(rows: Observations, x: Floats, *, saturated: bool) -> LinearDesign:
    """The covariates and a free function of `x`: a mean for each point, or a regression spline."""
    one = np.zeros(len(rows), np.int64)
    points = codes_of(one, *x.T)
    if saturated or not points.any():
        return LinearDesign.of(rows, points)
    # A spline as rich as the points themselves would absorb whatever varies between them.
    patterns = len(rows) if rows.covariates is None and x is rows.x else rows.pattern_count
    terms = min(usual_terms(patterns, x.shape[1]), points.max() - 1)
    return LinearDesign.of(rows, one, spline_columns(x, terms))


class Projection:
    """Weighted least squares on a design. Vectors are scaled by the weights' square roots."""

    def __init__(self, design: LinearDesign, root_weights: Floats) -> None:
        self.root_weights = root_weights
        self._strata = design.strata
        self._loadings = unit_loadings(design.strata, root_weights)
        self._basis = design.columns
        if not design.columns.size:
            return
        columns = design.columns * root_weights[:, None]
        lengths = np.linalg.norm(columns, axis=0)
        columns = self._within_strata(columns / np.where(lengths > 0, lengths, 1))
        values, vectors = np.linalg.eigh(columns.T @ columns)
        kept = values > 1e-11  # The rest are collinear.
        self._basis = columns @ (vectors[:, kept] / np.sqrt(values[kept]))

    def residuals(self, vectors: Floats) -> Floats:
        """The part of each column of (n, k) `vectors` that the design does not explain."""
        vectors = self._within_strata(vectors)
        return np.asarray(vectors - self._basis @ (self._basis.T @ vectors))

    def unexplained(self, patterns: Floats) -> tuple[Floats, Floats]:
        """The part of each pattern beyond the design, scaled to length 1, and the length it had.

        A pattern that is confounded with the design has length 0.
        """
        weighted = patterns * self.root_weights[:, None]
        contrasts = self.residuals(weighted)
        lengths = np.linalg.norm(contrasts, axis=0)
        lengths[lengths <= 1e-4 * np.linalg.norm(weighted, axis=0)] = 0
        return contrasts / np.where(lengths > 0, lengths, np.inf), lengths

    def leverages(self, units: Ints | None = None) -> Floats:
        """The share of each row's error that the fit absorbs, or of each unit's common error."""
        if units is None:
            return np.asarray(self._loadings**2 + (self._basis**2).sum(axis=1))
        loadings, cell = unit_loadings(units, self.root_weights), codes_of(units, self._strata)
        overlaps = loadings * self._loadings
        strata = sums_by(units, overlaps * sums_by(cell, overlaps)[cell])
        return np.asarray(strata + (sums_by(units, self._basis * loadings[:, None]) ** 2).sum(1))

    def _within_strata(self, vectors: Floats) -> Floats:
        means = sums_by(self._strata, self._loadings[:, None] * vectors)[self._strata]
        return np.asarray(vectors - self._loadings[:, None] * means)


def unit_loadings(units: Ints, root_weights: Floats) -> Floats:
    """Root weights, scaled so that each unit's have length 1."""
    return np.asarray(root_weights / np.sqrt(np.bincount(units, root_weights**2))[units])


@dataclass(frozen=True)
class LinearFit:
    predictor: Floats
    means: Floats
    projection: Projection
    """At the fitted means' weights."""


def fit_glm(rows: Observations, design: LinearDesign) -> LinearFit:
    """Maximum likelihood. It raises `ConvergenceError` if that is not found."""
    family, y, strata = rows.family, rows.means, design.strata
    if family.discrete:
        total = rows.weights.sum()
        y = y + _PULL * (family.with_half_event(rows.y.sum() / total, total) - y)
    projections: list[Projection] = []

    def regress(working: WorkingModel) -> Floats:
        root = np.sqrt(working.weights)
        projections[:] = [Projection(design, root)]
        # About the starting values, which the design holds, so that a far origin costs no digits.
        left = projections[0].residuals((root * (working.responses - start))[:, None])[:, 0]
        return np.asarray(working.responses - left / root)

    start = family.link(sums_by(strata, y * rows.weights) / sums_by(strata, rows.weights))[strata]
    predictor = irls(family, y, rows.weights, start, regress, tolerance=1e-7)
    means = WorkingModel.at(family, y, rows.weights, predictor).means
    return LinearFit(predictor, means, *projections)


def pearson_residuals(rows: Observations, means: Floats) -> Floats:
    """sqrt(w) (y - μ) / sqrt(V(μ))"""
    return np.asarray(np.sqrt(rows.weights) * (rows.means - means) / rows.family.spread(means))
