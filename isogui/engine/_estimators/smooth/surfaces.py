"""Priors for a surface: products of each axis's smooth modes, weighted by marginal likelihood.

This is a smoothing-spline analysis of variance (Gu 2013), cut off at its most probable terms. The
log of a term's prior variance is linear in a few hyperparameters: how much each predictor
interacts, how much it bends, and how fast roughness and higher interactions die away.
"""

import math
from collections.abc import Sequence

import numpy as np

from isogui.array_types import Floats, Ints
from isogui.engine._estimators.smooth.averaging import NormalEquations, Priors
from isogui.engine._estimators.smooth.axes import SmoothAxis, bracket
from isogui.engine._estimators.smooth.priors import spline_features

_MOST_MODES = 16
_TERMS = (150, 200)
# Prior variances beside a straight line's: of the first bend, and of each further predictor.
_BEND, _INTERACTION = 0.1, 0.1
# As for curves, and by the number of cells that the axes' observed values span.
_UNDERSMOOTHING = (1.5, 3.0)


class SurfaceBasis:
    """The constant, a line in each predictor, and then the terms that are shrunk."""

    def __init__(self, axes: Sequence[SmoothAxis], scales: Sequence[int]) -> None:
        self.axes = axes
        modes = [_modes(axis, scale) for axis, scale in zip(axes, scales, strict=True)]
        self.tables = [table for table, _ in modes]
        self.terms, log_variances = _likeliest_terms([variances for _, variances in modes])
        self.fixed = 1 + len(axes)
        shrunk = self.terms[self.fixed :]
        order = (shrunk > 0).sum(axis=1)
        self._log_variances = log_variances[self.fixed :]
        roughness = np.log(np.maximum(shrunk - 1, 1))
        # Each column is scaled by its hyperparameter's prior standard deviation.
        self._traits = np.column_stack(
            [
                np.full(len(shrunk), 12.0),
                2.0 * (order > 1),
                1.5 * np.maximum(order - 2, 0),
                1.0 * roughness.sum(axis=1),
                1.0 * (shrunk > 1).sum(axis=1) * (order > 1),
                1.5 * (shrunk > 0),
                1.5 * (shrunk > 1),
                0.6 * roughness,
            ]
        )
        self._hyperparameters = np.zeros(self._traits.shape[1])

    def __call__(self, points: Floats) -> Floats:
        lines = np.ones((len(points), len(self.terms)))
        for index, (axis, table) in enumerate(zip(self.axes, self.tables, strict=True)):
            left, share = bracket(axis.nodes, points[:, index])
            values = table[left] + share[:, None] * (table[left + 1] - table[left])
            lines *= np.take(values, self.terms[:, index], axis=1)
        return lines

    def main_effect(self, index: int, coefficients: Floats) -> Floats:
        """The part of a surface that depends on one predictor alone, at that axis's nodes."""
        own = np.flatnonzero(self.terms.sum(axis=1) == self.terms[:, index])
        return np.asarray(self.tables[index][:, self.terms[own, index]] @ coefficients[own])

    def priors(self, evidence: NormalEquations, ridge: Floats) -> Priors:
        """The likeliest prior. `ridge` is for the constant and the lines."""
        self._maximise(evidence, ridge)
        logs = self._log_variances + self._traits @ self._hyperparameters
        features = np.diag(np.append(np.ones(self.fixed), np.exp((logs - logs.max()) / 2)))
        cells = math.prod(axis.levels for axis in self.axes)
        undersmoothing = float(np.clip(min(cells, 1000) / 60, *_UNDERSMOOTHING))
        return Priors(features[None], ridge, np.zeros(1), undersmoothing)

    def _maximise(self, evidence: NormalEquations, ridge: Floats) -> None:
        """Move the hyperparameters towards their mode, by Fisher scoring.

        Any values give a proper prior, so stopping short costs only some efficiency.
        """
        free, shrunk = np.s_[: self.fixed], np.s_[self.fixed :]
        cross = evidence.gram[free, shrunk]
        inverse = np.linalg.inv(evidence.gram[free, free] + np.diag(ridge))
        gram = evidence.gram[shrunk, shrunk] - cross.T @ inverse @ cross
        moment = evidence.moment[shrunk] - evidence.moment[free] @ inverse @ cross
        squares = evidence.squares - evidence.moment[free] @ inverse @ evidence.moment[free]
        freedom = max(evidence.count - self.fixed, 1)
        logs = self._log_variances + np.log(100 / (evidence.gram[0, 0] + 1e-300))
        most = np.log(1e11 / (np.diag(evidence.gram)[shrunk].max() + 1e-300))
        for _ in range(12):
            roots = np.exp(np.minimum(logs + self._traits @ self._hyperparameters, most) / 2)
            left = np.linalg.inv(gram * np.outer(roots, roots) + np.eye(len(roots)))
            scaled = left @ (roots * moment)
            rest = max(squares - scaled @ (roots * moment), 1e-12 * evidence.squares, 1e-100)
            factor = evidence.known or rest / freedom
            learned = np.eye(len(roots)) - left
            excess = scaled**2 / factor - np.diag(learned)
            gradient = excess @ self._traits / 2 - self._hyperparameters
            information = self._traits.T @ learned**2 @ self._traits / 2 + np.eye(len(gradient))
            # Terms far larger than their prior add curvature that the expectation lacks.
            curvature = information + (self._traits.T * np.maximum(excess, 0)) @ self._traits / 4
            step = np.linalg.solve(curvature, gradient)
            change = np.abs(self._traits @ step).max()
            self._hyperparameters = self._hyperparameters + step / max(1, change / 4)
            if gradient @ step < 0.05:
                break


def _modes(axis: SmoothAxis, scale: int) -> tuple[Floats, Floats]:
    """A constant, a line and a spline's principal components at the nodes; their log variances."""
    features = spline_features(axis.scales[scale], 2 * _MOST_MODES)
    masses = np.full(len(axis.nodes), 0.2 / len(axis.nodes))
    masses[axis.anchors] += 0.8 / len(axis.anchors)
    roots = np.sqrt(masses)[:, None]
    straight, _ = np.linalg.qr(roots * features[:, :2])
    bends = roots * features[:, 2:]
    vectors, sizes, _ = np.linalg.svd(bends - straight @ (straight.T @ bends), full_matrices=False)
    count = min(_MOST_MODES, axis.levels + 1, len(axis.nodes) - 2)
    table = np.hstack([straight, vectors[:, :count]]) / roots
    ratios = np.maximum(sizes[:count] / sizes[0], 1e-6)
    return table * np.where(table[-1] < 0, -1, 1), np.append([0, 0], np.log(_BEND * ratios**2))


def _likeliest_terms(log_variances: Sequence[Floats]) -> tuple[Ints, Floats]:
    """Each term's mode on every axis, and its log prior variance. All main effects are kept."""
    terms, logs = np.zeros((1, 0), np.int64), np.zeros(1)
    for own in log_variances:
        modes = np.tile(np.arange(len(own)), len(terms))
        terms, logs = np.repeat(terms, len(own), axis=0), np.repeat(logs, len(own)) + own[modes]
        logs += np.log(_INTERACTION) * ((modes > 0) & terms.any(axis=1))
        terms = np.column_stack([terms, modes])
        alone = (terms > 0).sum(axis=1) <= 1
        kept = np.lexsort((-logs.round(6), ~alone, np.minimum(terms.sum(axis=1), 2)))
        kept = kept[: _TERMS[len(log_variances) > 2]]
        terms, logs = terms[kept], logs[kept]
    return terms, logs
