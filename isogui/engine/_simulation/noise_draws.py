"""New responses with noise like the user's: its spread, shape, clusters and streaks."""

import numpy as np
from numpy.random import Generator
from scipy import special

from isogui.array_types import Floats, Ints
from isogui.engine._families import BINOMIAL, GAMMA
from isogui.engine._kernels.noise import autoregress
from isogui.engine._noise.model import NoiseModel
from isogui.engine._noise.shape import NoiseShape
from isogui.engine._problem import FitProblem

_LEAST_VARIANCE = 1e-9
_LEAST_AMOUNT = 1e-100


class NoiseDraws:
    """Draws `problem` anew around each row's true mean."""

    def __init__(self, problem: FitProblem, noise: NoiseModel, truth: Floats) -> None:
        self._problem, self._noise, self._truth = problem, noise, truth
        self._rows, self._units, self._within = problem.rows, noise.units, noise.within_correlation
        self._of_row, factors = np.arange(len(truth))[noise.units.of_row], noise.unit_factors
        self._weights = np.bincount(self._of_row, problem.rows.weights)
        # The variance of one observation, apart from the family's own factor.
        self._row_factors = (factors / (1 + self._within * (self._weights - 1)))[self._of_row]
        self._factors = factors * (noise.serial.inflation if noise.serial else 1.0)
        self._shared = noise.clusters.correlation if noise.clusters else 0.0
        self._serial = noise.serial.correlation if noise.serial else 0.0

    def draw(self, rng: Generator) -> FitProblem:
        problem, rows = self._problem, self._rows
        if rows.family.discrete:
            return problem.with_rows(y=self._counts(rng).astype(float))
        if rows.family is GAMMA:
            return problem.with_rows(y=np.maximum(self._amounts(rng), _LEAST_AMOUNT))
        y, squares = self._measurements(rng), None
        if rows.repeats is not None:
            squares = (1 - self._within) * self._row_factors * 2 * rng.gamma(rows.repeats / 2)
        return problem.with_rows(y=y, squares=squares)

    def _measurements(self, rng: Generator) -> Floats:
        errors = self._correlated(rng, self._noise.shape, self._shared, self._serial)
        y = self._truth + (errors * np.sqrt(self._factors / self._weights))[self._of_row]
        own = rng.normal(0, np.sqrt((1 - self._within) * self._row_factors / self._rows.weights))
        responses: Floats = y + own - self._unit_means(own)
        return responses

    def _amounts(self, rng: Generator) -> Floats:
        """Gamma amounts, or lognormal ones where the data are more skewed than a gamma."""
        scores = self._correlated(rng, NoiseShape(), self._shared, self._serial)
        variances = np.maximum(self._factors / self._weights, _LEAST_VARIANCE)
        if self._noise.shape.skewness > 2.5 * self._noise.scale:
            logs = np.log1p(variances)
            ratios = np.exp(scores * np.sqrt(logs) - logs / 2)
        else:
            ratios = special.gammaincinv(1 / variances, special.ndtr(scores)) * variances
        shapes = 1 / np.maximum((1 - self._within) * self._row_factors, _LEAST_VARIANCE)
        own = np.maximum(rng.gamma(shapes), _LEAST_AMOUNT)
        amounts: Floats = self._truth * ratios[self._of_row] * own / self._unit_means(own)
        return amounts

    def _counts(self, rng: Generator) -> Ints:
        """Each unit has its own rate or chance, which carries all of the dependence."""
        weights, binomial = self._weights, self._rows.family is BINOMIAL
        means, factors = self._unit_means(self._truth), self._factors[self._of_row]
        sizes = weights[self._of_row]
        # The share of a unit's variance that lies in its own rate or chance.
        latent = np.maximum(1 - 1 / factors, max(self._shared, self._serial**0.5))
        if (typical := float(latent.mean())) > 0:
            shared, serial = (min(each / typical, 0.99) for each in (self._shared, self._serial))
            ranks = special.ndtr(self._correlated(rng, NoiseShape(), shared, serial))[self._of_row]
            excess = np.maximum(latent * factors / sizes, _LEAST_VARIANCE)
            if binomial:
                intraclass = np.maximum((factors - 1) / np.maximum(sizes - 1, 1), excess)
                total = 1 / np.minimum(intraclass, 0.99) - 1
                drawn = special.betaincinv(total * means, total * (1 - means), ranks)
            else:
                drawn = special.gammaincinv(means / excess, ranks) * excess
            # At a mean of 0, or a chance of 1, there is nothing to draw.
            means = np.where(np.isnan(drawn), means, drawn)
        if binomial:
            return rng.binomial(np.rint(self._rows.weights).astype(np.int64), means.clip(0, 1))
        return rng.poisson(means * self._rows.weights)

    def _correlated(
        self, rng: Generator, shape: NoiseShape, shared: float, serial: float
    ) -> Floats:
        """A standardised error for each unit."""
        units = self._units
        errors = _standard_errors(rng, shape, len(units.points))
        if shared and units.clusters is not None:
            effects = _standard_errors(rng, shape, units.clusters.max() + 1)[units.clusters]
            errors = shared**0.5 * effects + (1 - shared) ** 0.5 * errors
        if serial:
            # The points' means become a series, and the units keep their places around them.
            roots = np.sqrt(self._weights / np.bincount(units.points, self._weights)[units.points])
            means = np.bincount(units.points, roots * errors).astype(float)
            errors += roots * (autoregress(means[None], serial)[0] - means)[units.points]
        return errors

    def _unit_means(self, values: Floats) -> Floats:
        """For each row, its unit's mean of `values`."""
        totals = np.bincount(self._of_row, self._rows.weights * values)
        means: Floats = (totals / self._weights)[self._of_row]
        return means


def _standard_errors(rng: Generator, shape: NoiseShape, count: int) -> Floats:
    """Normal-inverse Gaussian values of mean 0 and variance 1, with the shape's two moments."""
    normal = rng.standard_normal(count)
    # The family needs an excess kurtosis above 5/3 of the squared skewness.
    kurtosis = max(shape.kurtosis, 1.75 * shape.skewness**2)
    if kurtosis < 0.01:
        return normal
    steepness = 3 / (kurtosis - 4 / 3 * shape.skewness**2)
    asymmetry = shape.skewness * steepness**0.5 / 3
    mixing = rng.wald(1, steepness, count)
    errors: Floats = asymmetry * steepness**0.5 * (mixing - 1) + normal * np.sqrt(
        (1 - asymmetry**2) * mixing
    )
    return errors
