"""Counts and shares that vary more than Poisson or binomial ones.

A unit's dispersion is 1 + excess * size**power, where the size is its expected count or its trials
beyond the first. Power 0 is quasi-likelihood (Wedderburn 1974); power 1 is the negative binomial
or the beta-binomial (Williams 1982). Both numbers are posterior means.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import special

from isogui.array_types import Floats, Ints
from isogui.engine._errors import ConvergenceError
from isogui.engine._families import BINOMIAL
from isogui.engine._linear.glm import LinearDesign, fit_glm, pearson_residuals
from isogui.engine._linear.splines import spline_columns
from isogui.engine._noise.residuals import Residuals, Units
from isogui.engine._noise.shape import evidence_weight
from isogui.engine._observations import binned

# The grid of the posterior. The prior on the excess is nearly flat in its logarithm.
_POWERS = np.array([0.0, 0.5, 1.0])
_EXCESSES = np.geomspace(0.15, 1e6, 64)
_EXCESS_PRIOR = _EXCESSES**-0.25 / (_EXCESSES**-0.25).sum()
# The prior probability of overdispersion.
_OVERDISPERSED = 0.3
# Misfit beyond this multiple of the scatter about a free curve is the trend's, not the noise's.
_MOST_MISFIT = 1.3
# With more units than this, neighbours lie close enough to follow any bend.
_MOST_COARSE = 150


@dataclass(frozen=True)
class Overdispersion:
    """`factors` hold if the units are overdispersed, and `weight` says how far to believe that."""

    weight: float
    factors: Floats
    residuals: Residuals
    """Scaled by the factors."""


def estimate_dispersion(units: Units) -> Overdispersion | None:
    """None where the data lend no support to overdispersion."""
    weights = units.rows.weights
    sizes = (weights - 1).clip(0) if units.rows.family is BINOMIAL else weights**2 * units.variances
    if not (sizes.any() and judgeable(units)):
        return None
    residuals, kept = _pearson_residuals(units, sizes)
    if residuals.mean_square <= 1:
        return None
    sizes = sizes / np.average(sizes[kept], weights=residuals.freedom)
    logs = np.log(sizes[kept])
    freedom, squares, totals = (
        np.bincount(binned(logs.round(1), 16), residuals.freedom * each)
        for each in (1, residuals.values**2, logs)
    )
    # The normal likelihood of the residuals at each excess and power, over that with no excess.
    factors = 1 + _EXCESSES[:, None, None] * np.exp(totals / freedom * _POWERS[:, None])
    log_ratios = (squares * (1 - 1 / factors) - freedom * np.log(factors)).sum(axis=2) / 2
    log_ratios += np.log(_EXCESS_PRIOR / len(_POWERS))[:, None]

    probability = special.expit(special.logit(_OVERDISPERSED) + special.logsumexp(log_ratios))
    weight = float((probability - _OVERDISPERSED) / (1 - _OVERDISPERSED)) * judgeable(units)
    if weight <= 0:
        return None
    posterior = special.softmax(log_ratios)
    excess = np.exp(posterior.sum(axis=1) @ np.log(_EXCESSES))
    own = 1 + excess * sizes ** (posterior.sum(axis=0) @ _POWERS)
    return Overdispersion(weight, own, residuals.scaled(own[kept] ** -0.5))


def judgeable(units: Units) -> float:
    """From 0 to 1. Six rows without repeats cannot tell overdispersion from a wrong direction."""
    return 1.0 if units.by_repeats else evidence_weight(len(units.rows), 6, 10)


def _pearson_residuals(units: Units, sizes: Floats) -> tuple[Residuals, Ints]:
    """Residuals among repeats, or else what no monotone curve explains; and their units."""
    sample, weights = units.sample, units.rows.weights
    if units.by_repeats:
        fitted = sample.point_means
        freedom = 1 - weights / sample.point_weights[units.points]
    else:
        fitted = sample.observed().average
        leverage = weights / np.maximum(sample.observed().blocks.size[units.points], weights)
        # Choosing the blocks costs half as much again as their means (Meyer and Woodroofe 2000).
        freedom = (1 - leverage) * (1 - leverage / 2)
    misses = units.rows.means - fitted[units.points]
    values = misses / np.sqrt(units.variances * np.maximum(freedom, 1e-9))
    # The square of a Poisson residual has variance 2 + 1 / mean, where a normal one's has 2.
    expected = weights**2 * units.variances
    freedom = freedom * (sizes > 0) * expected / (expected + 0.5)
    kept = np.flatnonzero(freedom > 1e-4)
    whole = np.ones(len(kept))
    residuals = Residuals(units.points[kept], values[kept], freedom[kept], whole, whole)
    if units.by_neighbours and residuals.mean_square > _MOST_MISFIT:
        most = _MOST_MISFIT * _about_a_free_curve(units)
        residuals = residuals.scaled(min(1.0, most / residuals.mean_square) ** 0.5)
    return residuals, kept


def _about_a_free_curve(units: Units) -> float:
    """The dispersion about a curve of any direction: between neighbours, or about a cubic."""
    rows, found = units.rows, units.residuals(units.variances).mean_square
    if len(rows) <= _MOST_COARSE:
        places = units.sample.places[units.points]
        columns = spline_columns(places, min(3 * places.shape[1], (len(rows) - 1) // 2))
        with suppress(ConvergenceError):
            means = fit_glm(rows, LinearDesign(np.zeros(len(rows), np.int64), columns)).means
            freedom = max(len(rows) - 1 - columns.shape[1], 1)
            found = min(found, float(np.square(pearson_residuals(rows, means)).sum()) / freedom)
    return found
