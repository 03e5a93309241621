"""Iteratively reweighted least squares (McCullagh and Nelder 1989, section 2.5)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from isogui.array_types import Floats
from isogui.engine._errors import ConvergenceError
from isogui.engine._families import GAUSSIAN, Family

_MOST_ITERATIONS = 200


@dataclass(frozen=True)
class WorkingModel:
    """The weighted linear model that approximates a generalised one at `predictor`."""

    predictor: Floats
    means: Floats
    residuals: Floats
    """(y - μ) / μ'(η)"""
    weights: Floats
    """w μ'(η)² / V(μ)"""

    @classmethod
    def at(cls, family: Family, y: Floats, weights: Floats, predictor: Floats) -> "WorkingModel":
        means = family.inverse_link(predictor)
        if family.discrete:
            # A mean that has rounded to an end of its range would have no variance.
            least = 1e-12 * min(float(y.mean()) or 1 / weights.sum(), 1)
            means = means.clip(least, family.highest - 1e-12)
        slopes = family.mean_slope(means)
        information = (slopes / family.spread(means)) ** 2
        return cls(predictor, means, (y - means) / slopes, weights * information)

    @property
    def responses(self) -> Floats:
        return self.predictor + self.residuals


def irls(
    family: Family,
    y: Floats,
    weights: Floats,
    start: Floats,
    regress: Callable[[WorkingModel], Floats],
    tolerance: float,
) -> Floats:
    """The linear predictor that `regress`, a weighted and maybe penalised regression, reproduces.

    It has converged when a step's weighted sum of squares is at most `tolerance` times the
    dispersion. Otherwise it raises `ConvergenceError`.
    """
    predictor, share, last_step, last_size = start, 1.0, np.zeros(len(y)), np.inf
    for _ in range(_MOST_ITERATIONS):
        working = WorkingModel.at(family, y, weights, predictor)
        try:
            fitted = regress(working)
        except np.linalg.LinAlgError as error:
            raise ConvergenceError from error
        if family is GAUSSIAN:
            return fitted
        step = fitted - predictor
        size = float(working.weights @ step**2)
        # Pearson's estimate, with each term bounded so that a bad fit cannot excuse itself.
        dispersion = float(working.weights @ np.minimum(working.residuals**2, 1)) / len(y)
        if size <= tolerance * max(dispersion, 1.0 if family.discrete else 1e-14):
            return fitted
        if not np.isfinite(size):
            break
        if working.weights @ (step * last_step) > 0:
            share = min(1.25 * share, 1)
        elif size > last_size / 2:
            share /= 2  # A penalty that is chosen anew at each step can make them cycle.
        # Step halving: the deviance may exceed its quadratic model by less than the step gains.
        length, before = share, family.deviance(y, predictor)
        slope = -2 * working.weights @ (working.residuals * step)
        while length * abs(step).max() > 0.5:
            change = weights @ (family.deviance(y, predictor + length * step) - before)
            if change - length * slope - length**2 * size <= length * size / 2:
                break
            length /= 2
        predictor, last_step, last_size = predictor + length * step, step, size
    raise ConvergenceError
