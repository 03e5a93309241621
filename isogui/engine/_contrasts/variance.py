"""The sampling distribution of contrasts of Pearson residuals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import solve_banded

from isogui.array_types import Bools, Floats, Ints
from isogui.engine._contrasts.pivots import Pivots
from isogui.engine._contrasts.pooling import MOST_ROWS, in_cells
from isogui.engine._errors import InputError
from isogui.engine._linear.glm import unit_loadings
from isogui.engine._linear.sandwich import Sandwich
from isogui.engine._noise.model import NoiseModel
from isogui.engine._noise.serial import SerialCorrelation
from isogui.engine._observations import Observations, codes_of, sums_by


@dataclass(frozen=True, eq=False)
class ContrastVariance:
    """Rows, each with what its group's noise model says of it."""

    rows: Observations
    factors: Floats
    """The variance of its Pearson residual."""
    uncertainty: Floats
    skewness: float
    series: dict[int, SerialCorrelation]
    """By group."""
    checks_the_model: bool
    """Whether the sandwich is computed for independent rows too."""

    @classmethod
    def of(
        cls, rows: Observations, noises: Sequence[NoiseModel], most: int = MOST_ROWS
    ) -> "ContrastVariance":
        """`noises` has one model for each group. With none, the rows vary as their family says."""
        if not noises:
            return cls(rows, np.ones(len(rows)), np.zeros(len(rows)), 0.0, {}, False)
        cells, cell = in_cells(rows, most)

        def by_cell(values: list[Floats]) -> Floats:
            return sums_by(cell, rows.weights * np.concatenate(values)) / cells.weights

        factors = by_cell([each.unit_factors[each.units.of_row] for each in noises])
        if len(noises) > 1 and all(each.spread for each in noises):
            factors *= _moderation(noises)[cells.groups]
        # Rows with no noise still have their rounding error.
        sizes = np.sqrt(cells.weights) * (cells.means if cells.family.lowest < 0 else 1)
        rounding = max(1e-9 * np.ptp(sizes) + 1e-14 * abs(sizes).max(), 1e-150)
        series = {}
        for group, noise in enumerate(noises):
            if noise.serial is not None:
                points = codes_of(cells.x[cells.groups == group, 0]).max() + 1
                series[group] = noise.serial.of_means(max(len(noise.sample.points) / points, 1))
        return cls(
            cells,
            np.maximum(factors, rounding**2),
            by_cell([each.uncertainty[each.sample.distinct.cell_of_row] for each in noises]),
            float(np.mean([each.shape.skewness for each in noises])),
            series,
            any(each.spread or each.outlier for each in noises),
        )

    def take(self, rows: Bools) -> "ContrastVariance":
        if rows.all():
            return self
        factors, uncertainty = self.factors[rows], self.uncertainty[rows]
        return replace(self, rows=self.rows.take(rows), factors=factors, uncertainty=uncertainty)

    @cached_property
    def sandwich(self) -> Sandwich:
        return Sandwich.of(self.rows, self._clusters)

    @cached_property
    def _clusters(self) -> Ints | None:
        codes = self.rows.cluster_codes
        return codes if 1 < codes.max() + 1 < len(codes) else None

    def pivots(
        self, contrasts: Floats, means: Floats, extra: Floats | float, *, at_estimate: bool = False
    ) -> Pivots:
        """The error distribution of (n, k) contrasts of length 1, if the rows have these `means`.

        Clusters get the sandwich variance. Independent rows get the noise model's, or the
        sandwich's where that is larger (Angrist and Pischke 2009, section 8.1), as it is when the
        spread follows a covariate. `extra` is further variance for each contrast. `at_estimate`
        says that the means were fitted freely, so that a variance which follows them is estimated.
        """
        rows, family, clusters = self.rows, self.rows.family, self._clusters
        local = contrasts * np.sqrt(self.factors)[:, None]
        covariance, uncertainty = self._modelled(local)
        variance, parts = covariance.diagonal(), local**2 / (local**2).sum(axis=0)
        if clusters is not None or (self.checks_the_model and not self.series):
            parts = self.sandwich.unit_sums(parts)
            coefficients = contrasts / family.spread(means)[:, None]
            robust, freedom = self.sandwich.variance(coefficients, parts)
            if clusters is not None and freedom.max() < 0.5:
                cause = "has too few rows or clusters to tell the noise from the curve"
                raise InputError("fit", cause, code="too-few")
            if clusters is None or self.series:
                variance = np.maximum(variance, robust)
            else:
                # A contrast that rests on no cluster's residual cannot count.
                variance = np.maximum(robust, np.where(freedom > 0, 1e-12, 1e12) * variance)
                uncertainty = 2 / np.maximum(freedom, 1)

        estimated: Floats | float = np.sign(uncertainty)
        own_skew = (family.skewness(means) / np.sqrt(rows.weights)) @ contrasts**3
        if family.discrete:
            # Counts vary at least as their family says, with a negative binomial's skewness.
            variance = np.maximum(variance, 1)
            estimated, skew = 1 - 1 / variance, own_skew * (2 * variance - 1) / np.sqrt(variance)
        elif uncertainty.any():
            signs = local * self.skewness, abs(local)
            signed, whole = signs if clusters is None else map(self.sandwich.unit_sums, signs)
            skew = (signed / (whole + 1e-300) * parts * np.sqrt(parts)).sum(axis=0)
        else:
            skew = own_skew * np.sqrt(variance)
        freedom = 2 / np.maximum(uncertainty, 1e-300)
        errors = np.sqrt(variance + extra)
        return Pivots(errors, freedom, skew, 1.0 if at_estimate else estimated, covariance)

    def _modelled(self, local: Floats) -> tuple[Floats, Floats]:
        """The covariance under the noise models, and the variance of each log variance.

        Each group's noise was estimated apart, so the latter combine by Welch's formula.
        """
        rows, covariance = self.rows, local.T @ local
        parts = sums_by(rows.groups, local**2)
        uncertainty = sums_by(rows.groups, self.uncertainty[:, None] * local**2) / (parts + 1e-300)
        for group, series in self.series.items():
            if not (own := rows.groups == group).any():
                continue
            point = codes_of(rows.x[own, 0])
            loadings = unit_loadings(point, np.sqrt(rows.weights[own]))
            means = sums_by(point, loadings[:, None] * local[own])
            # sum(rho^|i - j| m_i m_j), by one pass of the recursion.
            recursion = np.repeat([[1.0], [-series.correlation]], len(means), axis=1)
            backwards, alone = means.T @ solve_banded((1, 0), recursion, means), means.T @ means
            added = series.inflation * (backwards + backwards.T - alone) - alone
            covariance += added
            parts[group] += added.diagonal()
            uncertainty[group] += series.uncertainty
        return covariance, (uncertainty * (parts / parts.sum(axis=0)) ** 2).sum(axis=0)


def _moderation(noises: Sequence[NoiseModel]) -> Floats:
    """Factors that raise each group's variance towards the mean of all, as far as chance allows.

    Under skew, the group that looks most different is often one whose variance came out low. The
    shrinkage is empirical Bayes, with the groups' true spread estimated by moments (Smyth 2004).
    """
    variances = np.array([each.scale**2 for each in noises])
    errors = np.mean([each.uncertainty.mean() for each in noises])
    shrinkage = errors / max(np.log(variances).var(ddof=1), errors, 1e-300)
    return np.asarray(np.maximum(variances.mean() / variances, 1) ** shrinkage)
