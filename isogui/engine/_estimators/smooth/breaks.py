"""Finding a jump or a corner that the smooth fit has rounded off.

A score scan picks the likeliest place for each. The smooth model is then weighed against a
stiffer one that has the break, by their marginal likelihoods.
"""

from dataclasses import replace

import numpy as np

from isogui.array_types import Floats
from isogui.engine._estimators.smooth.averaging import ModelAverage, Priors
from isogui.engine._estimators.smooth.fitting import UnconstrainedFit

# With fewer distinct values the curve can pass through every one.
_LEAST_LEVELS = 10
# A lower score is not worth weighing: with few rows, whose fit absorbs more of a break, and many.
_LEAST_SCORE, _MANY_ROWS = (2.3, 4.0), 5000
# Log Bayes factors that smooth truths seldom reach, even at the likeliest of all places.
_CURVE_JUMP, _CURVE_CORNER, _SURFACE_JUMP = 6.5, 5.5, 9.0


def rounded_break(fit: UnconstrainedFit) -> tuple[bool, Floats] | None:
    """Whether it is a jump, and a point of the model matrix that lies next to it."""
    orderings = [
        np.interp(values, axis.nodes, axis.scales[0])
        for axis, values in zip(fit.axes, fit.matrix.points.T, strict=True)
        if axis.levels >= _LEAST_LEVELS
    ]
    if fit.surface and len(fit.predictor) >= _LEAST_LEVELS**2 and np.ptp(fit.predictor) > 0:
        orderings.append(fit.predictor)  # for a jump along a contour
    if not orderings or fit.average.dispersion < 1e-12 * fit.rows.weights.mean():
        return None
    stiff = replace(fit.even_priors, undersmoothing=1.0)
    plain = ModelAverage(fit.evidence(fit.matrix, fit.responses), stiff)
    least_score = _LEAST_SCORE[len(fit.noise.sample.rows) > _MANY_ROWS]
    needed = {True: _SURFACE_JUMP} if fit.surface else {True: _CURVE_JUMP, False: _CURVE_CORNER}
    for is_jump, log_odds in needed.items():
        scanned = [_scan(fit, plain, order, is_jump) for order in orderings]
        score, beyond = max(scanned, key=lambda each: each[0])
        if score > least_score and _is_better(fit, stiff, _shape(beyond, is_jump), log_odds):
            return is_jump, fit.matrix.points[np.abs(beyond).argmin()]
    return None


def _shape(beyond: Floats, is_jump: bool) -> Floats:
    return np.heaviside(beyond, 1) * (1 if is_jump else 2 * beyond)


def _scan(
    fit: UnconstrainedFit, plain: ModelAverage, order: Floats, is_jump: bool
) -> tuple[float, Floats]:
    """The highest score at up to 200 places, and how far each cell's `order` lies beyond it."""
    starts = np.unique(np.quantile(order, np.linspace(0, 1, 200), method="lower"))
    if len(starts) < 4:
        return 0.0, order
    cell, weights = fit.matrix.cell_of_row, fit.working.weights
    groups = (np.searchsorted(starts, order, "right") - 1)[cell]
    residuals = fit.responses - fit.matrix.times(plain.mean)[cell]
    columns = _shape(starts[:, None] - starts[1:-1], is_jump)
    overlap = columns.T @ fit.matrix.group_sums(groups, weights)
    whole = np.bincount(groups, weights) @ columns**2 * plain.dispersion
    variances = np.maximum(whole - ((overlap @ plain.covariance) * overlap).sum(1), 1e-9 * whole)
    scores = np.bincount(groups, weights * residuals) @ columns / np.sqrt(variances)
    scores = scores if is_jump else np.abs(scores)
    return float(scores.max()), order - starts[scores.argmax() + 1]


def _is_better(fit: UnconstrainedFit, stiff: Priors, column: Floats, log_odds: float) -> bool:
    """Whether the model with this column wins, and moves the fit by 1.5 standard errors."""
    matrix, noise = replace(fit.matrix, extra=column), fit.average.dispersion
    # The break's prior standard deviation is three times the fit's own.
    ridge = noise / (3**2 * (np.var(fit.predictor) + noise / fit.working.weights.sum()))
    broken = ModelAverage(fit.evidence(matrix, fit.responses), stiff.with_extra(ridge))
    if broken.log_evidence + np.log(ridge) / 2 - fit.average.log_evidence < log_odds:
        return False
    shift = matrix.times(broken.mean) - fit.predictor
    return bool((shift**2 > 1.5**2 * fit.matrix.variances(fit.average.covariance)).any())
