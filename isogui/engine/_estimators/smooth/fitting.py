"""The posterior before it is made monotone: penalised generalised least squares, by IRLS."""

from dataclasses import replace

import numpy as np

from isogui.array_types import Floats, Ints, Progress
from isogui.engine._estimators.smooth.averaging import ModelAverage, NormalEquations, Priors
from isogui.engine._estimators.smooth.axes import SmoothAxis, bracket
from isogui.engine._estimators.smooth.design import ModelMatrix
from isogui.engine._estimators.smooth.priors import curve_priors
from isogui.engine._estimators.smooth.surfaces import SurfaceBasis
from isogui.engine._families import GAUSSIAN
from isogui.engine._linear.irls import WorkingModel, irls
from isogui.engine._noise.model import NoiseModel
from isogui.engine._observations import Observations, codes_of, sums_by
from isogui.engine._sample import Sample
from isogui.engine._threads import reached

# The resolution: pieces of a curve's axis and of a surface's, and knots for few and many rows.
_CURVE_INTERVALS, _SURFACE_INTERVALS, _KNOTS, _MANY_ROWS = 112, 48, (28, 48), 3000
# A line with more distinct values than this is pooled in eight bins between each pair of nodes.
_MOST_POSITIONS = 1200
# Weakly informative priors on the log or logit scale, which matter only where the counts leave a
# coefficient unbounded: the standard deviations of the level, and of the rise over an axis.
_LEVEL, _RISE = 6.0, 20.0
# With more cells than this, no cell has the leverage to matter.
_MOST_LEVERED = 8192


class UnconstrainedFit:
    """Fits on construction. The spline is (link(mean) - `centre`) / `unit`.

    It is laid out by the sample's handedness: `unit` has that sign, and so do the predictors.

    Attributes:
        rows: the noise model's units, or cells of them, weighted by their relative precision.
        average: the posterior of the coefficients, from `priors` and `working`.
        predictor: its mean in each cell of `matrix`.
    """

    def __init__(
        self, sample: Sample, noise: NoiseModel, scale_is_known: bool, progress: Progress | None
    ) -> None:
        self.noise, self.family, self._progress, self._rounds = noise, sample.family, progress, 0
        family, self.sign = sample.family, sample.handedness
        intervals = _CURVE_INTERVALS if sample.dimension == 1 else _SURFACE_INTERVALS
        levels = [self.sign * each[:: self.sign] for each in sample.distinct.low]
        self.axes = [SmoothAxis.of(each, intervals) for each in levels]
        self._arrange(sample)

        total = self.rows.weights.sum()
        pooled = np.clip(self.rows.weights @ self.rows.means / total, *sample.range)
        self.centre, self.unit = float(family.link(family.with_half_event(pooled, total))), 1.0
        if family is GAUSSIAN:
            self.unit = sample.range[1] - sample.range[0] or 1.0
        self.unit *= self.sign
        # The noise model's own estimate of the overall scale takes a bend for noise, so the
        # marginal likelihood estimates it again. With clusters that would rest on a guessed rho.
        self.known = None
        if scale_is_known or family.discrete or noise.is_zero or noise.clusters:
            self.known = 1.0 if family.discrete else max((noise.scale / self.unit) ** 2, 1e-20)

        self.surface = None if len(levels) == 1 else SurfaceBasis(self.axes, [0] * len(levels))
        if not self.surface:
            knots = _KNOTS[len(sample.rows) > _MANY_ROWS]
            self._curves = curve_priors(self.axes[0], knots, self._ridge(1))
        self.matrix = self._matrix()
        self._variances = np.zeros(len(self._points))
        start = family.link(family.with_half_event(self.rows.means, self.rows.weights))
        if self.surface or family is not GAUSSIAN:
            start = self._converged(start, thorough=False)
        if self.surface:
            self._choose_scales(self.surface)
        self._converged(start, thorough=True)

    def basis(self, points: Floats) -> Floats:
        return self.surface(points) if self.surface else self.axes[0].hats(points)

    @property
    def even_priors(self) -> Priors:
        """The priors that are equally rough everywhere."""
        one_a_scale = np.arange(len(self.axes[0].scales))
        return self.priors if self.surface else self._curves.take(one_a_scale)

    def evidence(self, matrix: ModelMatrix, responses: Floats) -> NormalEquations:
        """Generalised least squares, with the noise model's correlation between the rows."""
        weights, rows = self.working.weights, self.rows
        gram, moment = matrix.normal_equations(weights, responses)
        squares = weights @ responses**2
        if rows.squares is not None:
            squares += rows.squares @ self.family.spread(self.working.means) ** -2 / self.unit**2
        products, root = np.block([[gram, moment[:, None]], [moment, squares]]), np.sqrt(weights)

        def sums(groups: Ints, values: Floats) -> Floats:
            lines = matrix.group_sums(groups, values)
            return np.column_stack([lines, sums_by(groups, values * responses)])

        if rows.cluster is not None:
            # Woodbury's inverse of I + shared aa'. For counts the loadings a are those of a random
            # intercept on the link scale; with equal ones the iteration can diverge.
            loadings = root / np.sqrt(weights.mean() if self.family.discrete else weights)
            totals = sums(rows.cluster, root * loadings)
            shares = self._shared / (1 + self._shared * sums_by(rows.cluster, loadings**2))
            products -= (totals.T * shares) @ totals
        if self._series is not None:
            # Prais and Winsten's transformation of the cells' means, in place of those means.
            cell, rho = matrix.cell_of_row, self._series.correlation
            means = sums(cell, weights / np.sqrt(sums_by(cell, weights))[cell])
            white = np.vstack([means[:1], (means[1:] - rho * means[:-1]) / np.sqrt(1 - rho**2)])
            added = white.T @ white / self._series.inflation
            if rows.cluster is None:
                products = products - means.T @ means + added
            else:
                products = products / self._series.long_run
        gram, moment, squares = products[:-1, :-1], products[-1, :-1], products[-1, -1]
        return NormalEquations(gram, moment, squares, rows.observation_count, self.known)

    def _arrange(self, sample: Sample) -> None:
        """Pool the rows as far as the likelihood allows: into units, or into cells."""
        noise, units = self.noise, self.noise.units
        self._points, cell = self.sign * sample.points[:: self.sign], units.points
        cell = cell if self.sign > 0 else len(self._points) - 1 - cell
        if sample.dimension == 1 and len(self._points) > _MOST_POSITIONS:
            # The curve is straight within a bin, so its centre of weight stands for it exactly.
            x, weights = self._points[:, 0], sample.point_weights[:: self.sign]
            left, share = bracket(self.axes[0].nodes, x)
            bins = codes_of(np.floor(8 * (left + share)))
            self._points = (sums_by(bins, weights * x) / sums_by(bins, weights))[:, None]
            cell = bins[cell]
        points_a_cell = len(sample.points) / len(self._points)
        self._series = noise.serial and noise.serial.of_means(points_a_cell)

        rows = sample.rows if isinstance(units.of_row, slice) else sample.rows.pooled(units.of_row)
        factors = np.ones(1) if noise.is_zero else noise.unit_factors
        factors = factors if self.family.discrete or noise.is_zero else factors / noise.scale**2
        if noise.clusters is not None:
            # The weights hold what a cluster's rows do not share, at least the family's variance.
            rho, whole = noise.clusters.correlation, factors.mean()
            factors = np.maximum((1 - rho) * factors, 1 if self.family.discrete else 0)
            self._shared = rho * whole / factors.mean()
        self.rows = Observations(
            self.family,
            rows.x[:, :1],
            rows.y / factors if self.family.discrete else rows.y,
            rows.weights / factors,
            cluster=None if noise.clusters is None else units.clusters,
            squares=None if rows.squares is None else rows.squares / factors,
            repeats=rows.repeats,
        )
        self._cell = cell
        if len(self.rows) > len(self._points) and noise.clusters is None:
            self.rows = self.rows.pooled(cell, keep_scatter=not self.family.discrete)
            self._cell = np.arange(len(self._points))

    def _converged(self, start: Floats, *, thorough: bool) -> Floats:
        """With all the priors if `thorough`, and otherwise with the plainest."""

        def regress(working: WorkingModel) -> Floats:
            self._rounds += 1
            self.working = self._averaged(working) if self._variances.any() else working
            self.responses = (self.working.responses - self.centre) / self.unit
            evidence = self.evidence(self.matrix, self.responses)
            if self.surface:
                self.priors = self.surface.priors(evidence, self._ridge(len(self.axes)))
            else:
                self.priors = self._curves if thorough else self.even_priors
            self.average = ModelAverage(evidence, self.priors)
            self.predictor = self.matrix.times(self.average.mean)
            if self.family.discrete and len(self.predictor) <= _MOST_LEVERED:
                # The weights depend on the variances in turn, and undamped the two would cycle.
                new, old = self.matrix.variances(self.average.covariance), self._variances
                self._variances = np.sqrt(new * old) if old.any() else new
            return self.centre + self.unit * self.predictor[self._cell]

        # A step of less than about half a standard error in all ends the iteration.
        return irls(self.family, self.rows.means, self.rows.weights, start, regress, 0.25)

    def _averaged(self, working: WorkingModel) -> WorkingModel:
        """For counts, the working model averaged over the posterior, with Jeffreys's prior.

        This variational approximation (Opper and Archambeau 2009), unlike Laplace's, gives a run
        of zeros a sound upper limit. The prior is Firth's (1993) shift, h V'(μ) / 2w.
        """
        family, variances = self.family, self._variances[self._cell]
        nodes, shares = np.polynomial.hermite_e.hermegauss(15)
        predictors = working.predictor[:, None] + np.sqrt(variances)[:, None] * nodes
        means, shares = family.inverse_link(predictors.clip(max=200)), shares / shares.sum()
        least = 1e-6 * family.mean_slope(working.means)
        means, slopes = means @ shares, np.maximum(family.mean_slope(means) @ shares, least)
        firth = (variances * (0.5 - means * (family.highest == 1))).clip(-2, 2)
        residuals = (self.rows.means - means) / slopes + firth
        return WorkingModel(working.predictor, means, residuals, self.rows.weights * slopes)

    def _choose_scales(self, surface: SurfaceBasis) -> None:
        """For each axis, the scale on which its partial residuals are likeliest."""
        residuals, scales = self.responses - self.predictor[self._cell], []
        for index, axis in enumerate(self.axes):
            values = self._points[:, [index]]
            own = np.interp(values[:, 0], axis.nodes, surface.main_effect(index, self.average.mean))
            matrix = ModelMatrix(axis.hats, values, self._cell, self.matrix.heartbeat)
            evidence = self.evidence(matrix, residuals + own[self._cell])
            priors = curve_priors(axis, 16, self._ridge(1)).take(np.arange(len(axis.scales)))
            evidence = replace(evidence, known=self.average.dispersion)
            weights = ModelAverage(evidence, priors).prior_weights
            # Another scale must earn its place, as one choice stands in for the average of all.
            scales.append(int(weights.argmax()) if weights.max() > 5 * weights[0] else 0)
        if any(scales):
            self.surface = SurfaceBasis(self.axes, scales)
            self.matrix = self._matrix()

    def _ridge(self, lines: int) -> Floats:
        """Prior precisions of the constant and of `lines` straight lines."""
        if not self.family.discrete:
            return np.full(1 + lines, 1e-12 * self.rows.weights.sum())
        # A surface's lines have unit variance, where a curve's has unit range.
        return np.append(_LEVEL**-2, [(_RISE if lines == 1 else _RISE / 4) ** -2] * lines)

    def _matrix(self) -> ModelMatrix:
        def heartbeat() -> None:
            reached(self._progress, self._rounds / (self._rounds + 4))  # The last is not known.

        return ModelMatrix(self.basis, self._points, self._cell, heartbeat).keeping_basis()
