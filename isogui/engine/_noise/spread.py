"""The variance function: how the noise's variance changes along the predictors.

Squared residuals, pooled in bins, follow a gamma regression with a log link (Davidian and Carroll
1987). Its predictor is a Gaussian process over the ranks: a linear trend plus local departures.
The posterior is averaged over the sizes of the two, a constant variance among them.
"""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy import special

from isogui.array_types import Floats
from isogui.engine._errors import ConvergenceError
from isogui.engine._families import GAMMA
from isogui.engine._kernels.loess import nearest
from isogui.engine._linear.irls import WorkingModel, irls
from isogui.engine._noise.residuals import Residuals
from isogui.engine._noise.shape import NoiseShape, estimate_shape
from isogui.engine._observations import sums_by
from isogui.engine._sample import Sample

# The variance of a log variance is 2 over its degrees of freedom. Whatever is modelled on top of
# the residuals' own count leaves at least 4, below which Student's t has no kurtosis.
MOST_UNCERTAINTY = 2 / 4
_MOST_BINS = 64
# Prior standard deviations of the log variance: its change along an axis, and local departures.
_SIZES = np.array(list(product((0.0, 1.5, 5.0), (0.0, 0.4, 1.0, 2.5))))
_SIZE_PRIOR = np.outer((0.15, 0.6, 0.25), (0.3, 0.35, 0.25, 0.1)).ravel()
# The prior probability that the variance changes, for symmetric and for skewed noise.
_CHANGES, _CHANGES_IF_SKEWED = 0.3, 0.9


@dataclass(frozen=True)
class VarianceFunction:
    """Known at some anchors. Any other place takes the value at the nearest."""

    anchors: Floats
    log_variances: Floats
    uncertainty: Floats
    """The variance of each anchor's log variance."""
    handedness: int = 1
    failed: bool = False
    """Whether this is a constant because the regression did not converge."""

    @property
    def changes(self) -> bool:
        return len(self.anchors) > 1

    def at(self, places: Floats) -> tuple[Floats, Floats]:
        """The variance and its uncertainty, at places as `Sample.place` gives them."""
        if not self.changes:
            both = np.exp(self.log_variances), self.uncertainty
            return np.broadcast_to(both[0], len(places)), np.broadcast_to(both[1], len(places))
        anchor = nearest(self.anchors, _centred(places, self.handedness))
        return np.exp(self.log_variances[anchor]), self.uncertainty[anchor]

    def times(self, factor: float) -> "VarianceFunction":
        return replace(self, log_variances=self.log_variances + np.log(factor))


def _centred(places: Floats, handedness: int) -> Floats:
    return (handedness * (places - 0.5)).round(12)


def estimate_spread(
    residuals: Residuals, sample: Sample, changes: bool | None = None
) -> tuple[VarianceFunction, NoiseShape]:
    """The variance function and the shape. Unless `changes` says so, the data decide."""
    freedom, failed = residuals.total_freedom, False
    if changes is not False and freedom >= 2 / MOST_UNCERTAINTY:
        try:
            if found := _changing_spread(residuals, sample, stated=bool(changes)):
                return found
        except ConvergenceError:
            failed = True  # A constant variance is the simpler model.
    shape = estimate_shape(residuals)
    uncertainty = min(2 * shape.square_variance / freedom, max(2 / freedom, MOST_UNCERTAINTY))
    level, only = np.log([residuals.mean_square]), np.zeros((1, 1))
    return VarianceFunction(only, level, np.array([uncertainty]), failed=failed), shape


def _changing_spread(
    residuals: Residuals, sample: Sample, *, stated: bool
) -> tuple[VarianceFunction, NoiseShape] | None:
    count, width = sample.points.shape
    squares = residuals.freedom * residuals.values**2 / residuals.mean_square
    point_sizes = np.bincount(residuals.points, residuals.freedom, count).astype(float)
    point_squares = np.bincount(residuals.points, squares, count).astype(float)
    seen = np.flatnonzero(point_sizes)
    places = _centred(sample.places[seen], sample.handedness)
    bins = np.arange(len(seen))
    if len(seen) > _MOST_BINS:
        levels = round(_MOST_BINS ** (1 / width))
        cells = np.minimum((places + 0.5) * levels, levels - 1).astype(int)
        keys = cells @ levels ** np.arange(width)
        bins = np.cumsum(np.bincount(keys) > 0)[keys] - 1
    if len(sizes := sums_by(bins, point_sizes[seen])) < 2:
        return None
    anchors = sums_by(bins, point_sizes[seen, None] * places) / sizes[:, None]
    squares = sums_by(bins, point_squares[seen]) / sizes
    # A stretch of identical values must not be taken to have no noise at all.
    squares = np.maximum(squares, 0.02 * np.quantile(squares[squares > 1e-20], 0.1))

    def shape_given(logs: Floats) -> NoiseShape:
        factors = np.ones(count)
        factors[seen] = np.exp(-logs / 2)[bins]
        return estimate_shape(residuals.scaled(factors[residuals.points]))

    # The regression is linearised about one flexible fit, which also shows the shape.
    prior = _covariances(anchors, np.array([[5.0, 1.0]]))[0]
    smoother = np.linalg.solve(prior + np.diag(2 / sizes), prior).T
    flexible = irls(
        GAMMA, squares, sizes / 2, np.log(squares), lambda each: smoother @ each.responses, 0.01
    )
    responses = WorkingModel.at(GAMMA, squares, sizes, flexible).responses
    shape = shape_given(flexible)

    errors = 2 * shape.square_variance / sizes
    log_odds, logs, uncertainty = _posterior(anchors, responses, errors)
    chance = np.interp(abs(shape.skewness), [0, 1], [_CHANGES, _CHANGES_IF_SKEWED])
    probability = 1.0 if stated else special.expit(log_odds + special.logit(chance))
    # Data that lend no support to a change leave the variance exactly constant.
    if (weight := (probability - _CHANGES) / (1 - _CHANGES)) <= 0:
        return None
    logs = np.log(_matched(np.exp(weight * logs), squares, sizes))
    uncertainty = weight * uncertainty + (1 - weight) / (1 / errors).sum()
    if shape.kurtosis > 0:
        # The flexible fit has taken in part of each wild value, which these variances have not.
        excess = max(shape.outlier_excess, shape_given(logs).outlier_excess)
        shape = replace(shape, outlier_excess=excess)

    uncertainty = np.minimum(uncertainty, MOST_UNCERTAINTY)
    found = VarianceFunction(anchors, logs, uncertainty, sample.handedness)
    return found.times(residuals.mean_square), shape


def _matched(variances: Floats, squares: Floats, sizes: Floats) -> Floats:
    """The variances, known up to a factor, at the level where the scaled residuals have unit size.

    Wild values in a quiet stretch would make that factor huge, and with it the variance in the
    noisy stretches. So no variance may pass twice the largest seen, and a floor makes up the rest.
    """
    shares, ceiling = sizes * squares / sizes.sum(), 2 * squares.max()
    variances = variances * float((shares / variances).sum())
    if variances.max() < ceiling:
        return variances
    variances = np.minimum(variances, ceiling)
    variances = variances * min(1.0, 1 / np.average(variances, weights=sizes))
    floors = np.geomspace(1e-6, 1, 100)
    enough = (shares / (variances + floors[:, None])).sum(axis=1) <= 1
    return np.asarray(variances + floors[enough.argmax() if enough.any() else -1])


def _covariances(anchors: Floats, sizes: Floats) -> Floats:
    """For each pair of sizes: a vague constant, a plane, and a Matérn 3/2 process with a nugget."""
    distances = 3**0.5 * np.linalg.norm(anchors[:, None] - anchors, axis=2) / 0.5
    local = (1 + distances) * np.exp(-distances) + 0.1 * np.eye(len(anchors))
    trend = anchors @ anchors.T / anchors.shape[1]
    return np.asarray(1e3 + np.tensordot(sizes**2, np.stack([trend, local]), 1))


def _posterior(anchors: Floats, responses: Floats, errors: Floats) -> tuple[float, Floats, Floats]:
    """The log Bayes factor for a change and, given one, the log variances' mean and variance."""
    totals = _covariances(anchors, _SIZES) + np.diag(errors)
    precisions, responses = np.linalg.inv(totals), responses - responses.mean()
    solved = precisions @ responses
    log_evidence = -(solved @ responses + np.linalg.slogdet(totals)[1]) / 2
    log_weights = np.log(_SIZE_PRIOR[1:] / _SIZE_PRIOR[1:].sum()) + log_evidence[1:]
    total = np.logaddexp.reduce(log_weights)
    weights, means = np.exp(log_weights - total), responses - errors * solved[1:]
    variances = errors - errors**2 * np.diagonal(precisions[1:], axis1=1, axis2=2)
    mean = weights @ means
    return float(total - log_evidence[0]), mean, weights @ (variances + (means - mean) ** 2)
