"""From the unconstrained posterior to monotone draws on a lattice (Lin and Dunson 2014)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from isogui.array_types import Floats, Progress
from isogui.engine._estimators.smooth.fitting import UnconstrainedFit
from isogui.engine._estimators.smooth.kernels.monotone import make_monotone
from isogui.engine._estimators.smooth.lattice import NodeLattice
from isogui.engine._noise.shape import skew_factors
from isogui.engine._threads import run_chunks

# The work: pairs of draws of a curve; the least and most of a surface, and its values in all.
_CURVE_PAIRS, _SURFACE_PAIRS, _SURFACE_VALUES = 1000, (200, 500), 1_200_000
# The estimate averages draws of this share of the posterior's spread. With none it would have
# terraces; with all of it, a flat truth would seem to rise.
_ESTIMATE_SPREAD = 0.5


@dataclass(frozen=True)
class MonotoneDraws:
    """The spline at the nodes of a lattice, laid out as in `UnconstrainedFit`."""

    lattice: NodeLattice
    estimate: Floats
    values: NDArray[np.float32]
    """(nodes, draws)"""
    contradiction: float
    """How far the posterior mean lies from a monotone one, in standard errors."""


def draw_monotone(fit: UnconstrainedFit, seed: int, progress: Progress | None) -> MonotoneDraws:
    rng, average = np.random.default_rng([seed, 13]), fit.average
    lattice, pairs = _lattice(fit)
    basis, shape = fit.basis(lattice.points), np.array(lattice.shape)
    deviations, centre = average.draw(rng, pairs) - average.mean, basis @ average.mean
    variance = np.maximum(((basis @ average.covariance) * basis).sum(axis=1), 1e-30)
    uncertainty, below, above = _allowances(fit, lattice.points, variance)
    scores, weights = np.tile(rng.standard_normal(pairs), 2)[:, None], variance.min() / variance
    values = np.empty((len(basis), 2 * pairs), np.float32)

    def monotone(offsets: Floats) -> Floats:
        curves = centre + offsets
        make_monotone(curves, weights, shape)
        return curves

    def finish(draws: slice) -> None:
        offsets = deviations[draws] @ basis.T
        if np.any(below != above):
            offsets *= np.where(offsets < 0, below, above)
        if uncertainty.any():
            # Student's t: divide by the root of chi-square over its degrees of freedom, which by
            # Wilson and Hilferty (1931) is the cube of a normal with variance uncertainty / 9.
            cube_root = np.maximum(1 - uncertainty / 9 + scores[draws] * uncertainty**0.5 / 3, 0.2)
            offsets /= cube_root * np.sqrt(cube_root)
        values[:, draws] = monotone(offsets).T

    step = max(300_000 // len(basis), 1)
    run_chunks(finish, [slice(at, at + step) for at in range(0, 2 * pairs, step)], progress)

    narrow = _ESTIMATE_SPREAD * deviations[:pairs:6] @ basis.T
    ordered, quarter = np.sort(monotone(np.vstack([narrow, -narrow])), axis=0), len(narrow) // 2
    apart = abs(monotone(np.zeros((1, len(basis)))) - centre) / np.maximum(variance**0.5, 1e-4)
    interquartile_mean = ordered[quarter:-quarter].mean(axis=0)
    return MonotoneDraws(lattice, interquartile_mean, values, float(apart.max()))


def _lattice(fit: UnconstrainedFit) -> tuple[NodeLattice, int]:
    """The lattice, and how many pairs of draws it can afford."""
    axes = fit.axes
    if not fit.surface:
        return NodeLattice.of_curve(axes[0]), _CURVE_PAIRS
    effects = [fit.surface.main_effect(index, fit.average.mean) for index in range(len(axes))]
    error = float(np.sqrt(fit.average.dispersion * 8 * len(axes) / fit.working.weights.sum()))
    lattice = NodeLattice.of_surface(axes, effects, error, len(fit.noise.sample.rows))
    return lattice, int(np.clip(_SURFACE_VALUES // (2 * np.prod(lattice.shape)), *_SURFACE_PAIRS))


def _allowances(
    fit: UnconstrainedFit, points: Floats, variance: Floats
) -> tuple[Floats, Floats, Floats]:
    """At each node: the noise's uncertainty beyond the posterior's own, and the skew's factors."""
    noise, points = fit.noise, fit.sign * points
    own, shared = noise.uncertainty_at(points), 0.0
    if noise.clusters is not None:
        shared = noise.clusters.correlation * (len(fit.rows) / (noise.clusters.freedom + 1) - 1)
    uncertainty = noise.with_dependence(own, shared)
    if fit.known is None:
        # The posterior has integrated over one variance for all rows.
        uncertainty = np.maximum(uncertainty - 2 / fit.average.freedom, 0)
    skewness: Floats | float = 0.0
    if noise.shape.skewness:
        relative = (noise.scale_at(points) / noise.scale) ** 2
        rows = fit.average.dispersion * relative / noise.sample.weights.mean() / variance
        skewness = fit.sign * noise.mean_skewness(np.maximum(rows, 1), own)
    return uncertainty, *skew_factors(skewness, 2.0)
