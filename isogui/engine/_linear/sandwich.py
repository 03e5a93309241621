"""The sandwich variance of contrasts, from the residuals of a flexible fit."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from isogui.array_types import Floats, Ints
from isogui.engine._errors import ConvergenceError
from isogui.engine._linear.glm import LinearDesign, LinearFit, Projection, fit_glm
from isogui.engine._linear.splines import spline_columns, usual_terms
from isogui.engine._observations import Observations, codes_of, sums_by

# A design must leave this share of the independent units for the noise.
_ENOUGH_FREEDOM = 0.25
# Groups share one spline where a spline for each would take more columns than this.
_MOST_COLUMNS = 120


@dataclass(frozen=True)
class Sandwich:
    """Liang and Zeger's (1986) variance, over clusters or else over rows."""

    clusters: Ints | None
    means: Floats
    residuals: Floats
    """sqrt(w) (y - μ), about a fit that assumes no hypothesis."""
    squares: Floats
    """For rows: their squared residuals, averaged with the squares within them."""
    kept: Floats
    """1 - h: the share of each unit's error variance that the fit leaves in its residual."""
    freedom: Floats
    """Each unit's residual degrees of freedom."""

    @classmethod
    def of(cls, rows: Observations, clusters: Ints | None) -> "Sandwich":
        fit = _flexible_fit(rows, clusters)
        residuals = np.sqrt(rows.weights) * (rows.means - fit.means)
        freedom = (1 - fit.projection.leverages(clusters)).clip(0)
        if clusters is not None:
            return cls(clusters, fit.means, residuals, np.empty(0), freedom, freedom)
        count, freedom = 1 + rows.within_freedom, freedom + rows.within_freedom
        squares = (residuals**2 + rows.within_squares) / count
        return cls(None, fit.means, residuals, squares, freedom / count, freedom)

    def unit_sums(self, values: Floats) -> Floats:
        return values if self.clusters is None else sums_by(self.clusters, values)

    def variance(self, coefficients: Floats, parts: Floats) -> tuple[Floats, Floats]:
        """The variance of (n, k) `coefficients` times the errors, and its degrees of freedom.

        `parts` are each unit's share of it under a working model. The sum of squared scores is
        divided by sum(parts * (1 - h)), its expected shortfall, which in a balanced design gives
        Bell and McCaffrey's (2002) CR2. The degrees of freedom are Satterthwaite's.
        """
        if self.clusters is None:
            meat = self.squares @ coefficients**2
        else:
            meat = (self.unit_sums(coefficients * self.residuals[:, None]) ** 2).sum(axis=0)
        seen = self.kept @ parts
        spread = (self.kept**2 / np.maximum(self.freedom, 1e-12)) @ parts**2
        variance = np.where(seen > 1e-6, meat / np.maximum(seen, 1e-6), 0)
        return variance, np.where(seen > 1e-6, seen**2 / np.maximum(spread, 1e-300), 0)


def _flexible_fit(rows: Observations, clusters: Ints | None) -> LinearFit:
    """The richest design that converges, and leaves enough units to estimate the noise."""
    count = len(rows) if clusters is None else clusters.max() + 1

    for design in _designs(rows, count):
        if clusters is None:
            left = rows.observation_count - design.strata.max() - 1 - design.columns.shape[1]
        else:
            left = count - Projection(design, np.sqrt(rows.weights)).leverages(clusters).sum()
        try:
            if left >= _ENOUGH_FREEDOM * count - 1e-6:
                return fit_glm(rows, design)
        except ConvergenceError:
            continue
    return fit_glm(rows, design)


def _designs(rows: Observations, units: int) -> Iterator[LinearDesign]:
    """A mean for each point of each group, then ever fewer spline terms, then one line for all."""
    group, axes = codes_of(rows.groups), rows.x.shape[1]
    yield LinearDesign.of(rows, codes_of(group, *rows.x.T))
    groups = group.max() + 1
    for terms in (usual_terms(len(rows) // groups, axes), usual_terms(units // groups, axes), 1):
        splines = spline_columns(rows.x, terms)
        if groups * splines.shape[1] <= _MOST_COLUMNS:
            splines = np.hstack([splines * (group == each)[:, None] for each in range(groups)])
        yield LinearDesign.of(rows, group, splines)
    yield LinearDesign.of(rows, group, spline_columns(rows.x, 1))
