"""Estimating the noise model: a wild value, then the variance, then clusters, then a series."""

from dataclasses import replace

import numpy as np

from isogui.array_types import Progress
from isogui.engine._errors import InputError
from isogui.engine._families import BINOMIAL, GAMMA
from isogui.engine._noise.clusters import (
    ClusterCorrelation,
    correlation_across_points,
    correlation_within_units,
)
from isogui.engine._noise.dispersion import estimate_dispersion
from isogui.engine._noise.model import NoiseModel
from isogui.engine._noise.outliers import find_outlier
from isogui.engine._noise.residuals import Units
from isogui.engine._noise.serial import estimate_serial
from isogui.engine._noise.spread import MOST_UNCERTAINTY, VarianceFunction, estimate_spread
from isogui.engine._problem import FitProblem
from isogui.engine._sample import Sample
from isogui.engine._threads import reached

# Whether the variance changes, by the `noise` option. Otherwise the data decide.
_CHANGES = {"difference": False, "replicates": False, "block": True, "varying": True}


class NoiseSource:
    """Gives an analysis's noise model. The paper's kinds of interval do not wait for it."""

    def __init__(self, problem: FitProblem, sample: Sample) -> None:
        self._problem, self._sample = problem, sample
        self._model: NoiseModel | None = None

    def __call__(self, progress: Progress | None = None) -> NoiseModel:
        self._model = self._model or estimate_noise(self._problem, self._sample, progress)
        return self._model


def estimate_noise(problem: FitProblem, sample: Sample, progress: Progress | None) -> NoiseModel:
    """The noise as the data show it, within what the problem's options state."""
    clusters, known = sample.rows.cluster, problem.known_scale
    # A single yes or no can be neither overdispersed nor wild.
    is_binary = sample.family is BINOMIAL and problem.rows.weights.max() <= 1
    units, outlier = Units(sample, source=problem.noise), None
    is_stated = known is not None or problem.noise != "auto"
    if not (is_stated or is_binary or problem.model == "panel_count"):
        outlier = find_outlier(units)
    if outlier is not None:
        means, others = sample.means.copy(), np.delete(sample.means, outlier.row)
        expected = means[outlier.row] - outlier.departure
        means[outlier.row] = np.clip(expected, others.min(), others.max())
        units = Units(sample.with_means(means))
    reached(progress, 0.2)

    noise = None
    if clusters is not None and sample.rows.cluster_codes.any():
        noise = _in_clusters(problem, Units(units.sample, sample.rows.cluster_codes))
    if noise is None and (known is not None or is_binary):
        noise = _plain(units, known or 1.0)
    noise = noise or _fitted(problem, units)
    if noise is None:
        raise too_few_for_noise(sample, problem.noise)
    reached(progress, 0.8)
    if not noise.is_zero and (problem.serial or (problem.serial is None and clusters is None)):
        serial, peak = estimate_serial(
            noise.sample, noise.point_scales, stated=bool(problem.serial), known_scale=bool(known)
        )
        noise = replace(noise, serial=serial, peak=peak)
    return replace(noise, outlier=outlier)


def too_few_for_noise(sample: Sample, method: str) -> InputError:
    if sample.family is GAMMA:
        cause = "cannot be estimated from so few rows. Add rows, or give it (1 is the exponential)"
        return InputError("shape", cause, code="shape-needed")
    cause = "there are too few rows. Add rows, or"
    if method == "replicates":
        cause = "no two rows have the same predictor values. Choose another noise estimate, or"
    cause = f"cannot be estimated, because {cause} give sigma, the standard deviation of one"
    return InputError("sigma", f"{cause} observation", code="sigma-needed")


def _plain(units: Units, scale: float) -> NoiseModel:
    factors = np.broadcast_to(scale**2, len(units.rows))
    return NoiseModel(units, factors, np.broadcast_to(0.0, len(units.sample.points)))


def _fitted(problem: FitProblem, units: Units) -> NoiseModel | None:
    """The variance of each unit. None where there is no residual to estimate it from."""
    sample = units.sample
    if sample.family.discrete:
        return _of_counts(units)
    within = 0.0 if units.clusters is None else correlation_within_units(units)
    design_effects = 1 + within * (units.rows.weights - 1) if within else 1.0
    residuals = units.residuals(units.variances * design_effects)
    if not residuals.total_freedom:
        return None
    scale = residuals.mean_square**0.5
    if scale < 1e-12 if sample.family is GAMMA else sample.is_rounding(scale):
        return _plain(units, 0.0)
    changes = _CHANGES.get(problem.noise) if problem.known_scale is None else False
    spread, shape = estimate_spread(residuals, sample, changes)
    local, uncertainty = spread.at(sample.places)
    factors = design_effects * local[units.points]
    return NoiseModel(units, factors, uncertainty, spread, shape, within)


def _of_counts(units: Units) -> NoiseModel:
    if (dispersion := estimate_dispersion(units)) is None:
        return _plain(units, 1.0)
    spread, shape = estimate_spread(dispersion.residuals, units.sample)
    local, uncertainty = spread.at(units.sample.places)
    factors = np.maximum(dispersion.factors * local[units.points], 1) ** dispersion.weight
    if units.rows.family is BINOMIAL:
        factors = np.minimum(factors, np.maximum(units.rows.weights, 1))  # All trials alike.
    shape = replace(shape, outlier_excess=shape.outlier_excess * dispersion.weight)
    uncertainty = dispersion.weight**2 * np.minimum(uncertainty, MOST_UNCERTAINTY)
    return NoiseModel(units, factors, uncertainty, shape=shape)


def _in_clusters(problem: FitProblem, units: Units) -> NoiseModel | None:
    """None where the clusters are too few or too alike to show their noise."""
    noise = _fitted(problem, units)
    if noise is None or noise.is_zero:
        return None
    assert units.clusters is not None
    correlation, shortfall = correlation_across_points(units, units.variances * noise.unit_factors)
    if correlation > 0:
        # Clusters that lie apart are compared by differences, which are worth half as much.
        freedom = float(units.clusters.max()) / min(shortfall, 2)
        cells = units.sample.cell_of_point[units.points]
        sds = np.sqrt(units.rows.weights * noise.unit_factors)
        found = ClusterCorrelation(units.sample, cells, units.clusters, sds, correlation, freedom)
        noise = replace(noise, clusters=found)
    factor = shortfall
    if problem.known_scale is not None:
        factor = (problem.known_scale / noise.scale) ** 2
        noise = replace(noise, uncertainty=noise.uncertainty * noise.within_correlation**2)
    spread: VarianceFunction | None = noise.spread and noise.spread.times(factor)
    return replace(noise, unit_factors=noise.unit_factors * factor, spread=spread)
