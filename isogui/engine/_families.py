"""Exponential families: each one's variance function, link, range and confidence limits.

`size` below is a block's weight divided by the squared noise scale, so that the variance of the
block's mean is `spread(mean) ** 2 / size`.
"""

from abc import ABC, abstractmethod
from statistics import NormalDist

import numpy as np
from scipy import special

from isogui.array_types import Floats

Limits = tuple[Floats, Floats]


def normal_quantile(level: float) -> float:
    return NormalDist().inv_cdf((1 + level) / 2)


def student_quantile(uncertainty: Floats, level: float) -> Floats:
    """At 2 / `uncertainty` degrees of freedom. Interpolated, as each exact value is slow."""
    nodes = np.unique(np.linspace(uncertainty.min(), uncertainty.max(), 33))
    exact = special.stdtrit(2 / np.maximum(nodes, 1e-300), (1 + level) / 2)
    if len(nodes) == 1:
        return np.broadcast_to(exact[0], uncertainty.shape)
    return np.asarray(np.exp(np.interp(uncertainty, nodes, np.log(exact))))


class Family(ABC):
    name: str
    discrete = False
    """Whether responses are counts, whose variance is at least the family's."""
    lowest = -np.inf
    highest = np.inf

    def __reduce__(self) -> str:
        return self.name.upper()  # A copy would fail the test `family is GAUSSIAN`.

    @abstractmethod
    def spread(self, mean: Floats) -> Floats:
        """The standard deviation of an observation of weight 1, at noise scale 1."""

    @abstractmethod
    def deviance(self, y: Floats, predictor: Floats) -> Floats:
        """Minus twice the log likelihood at weight 1, but for a term in `y` alone."""

    @abstractmethod
    def skewness(self, mean: Floats) -> Floats:
        """V'(mean) / sqrt(V(mean)): that of an observation of weight 1, at noise scale 1."""

    def link(self, mean: Floats) -> Floats:
        """The scale on which effects add. It is the logarithm unless a family says otherwise."""
        with np.errstate(divide="ignore"):
            return np.log(mean)

    def inverse_link(self, predictor: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.exp(predictor)

    def mean_slope(self, mean: Floats) -> Floats:
        """The derivative of the mean in the linear predictor."""
        return mean

    def with_half_event(self, mean: Floats, weight: Floats) -> Floats:
        """The posterior mean under Jeffreys's prior, which is never at an end of the range."""
        return (mean * weight + 0.5) / (weight + (self.highest == 1)) if self.discrete else mean

    @abstractmethod
    def stabilise(self, mean: Floats) -> Floats:
        """The mean on the scale where `spread` is 1 everywhere."""

    @abstractmethod
    def exact_limits(self, mean: Floats, size: Floats, z: Floats) -> Limits:
        """Limits that each fail with at most the normal probability beyond `z`."""

    def score_limits(self, mean: Floats, size: Floats, c: Floats) -> Limits:
        """The values within `c` standard errors of `mean`, each judged by its own variance."""
        return self.exact_limits(mean, size, c)

    def clip(self, values: Floats) -> Floats:
        return np.clip(values, self.lowest, self.highest)

    def clip_difference(self, values: Floats) -> Floats:
        return np.clip(values, self.lowest - self.highest, self.highest - self.lowest)


class _Gaussian(Family):
    name = "gaussian"

    def spread(self, mean: Floats) -> Floats:
        return np.broadcast_to(1.0, mean.shape)

    def deviance(self, y: Floats, predictor: Floats) -> Floats:
        return (y - predictor) ** 2

    def skewness(self, mean: Floats) -> Floats:
        return np.broadcast_to(0.0, mean.shape)

    def link(self, mean: Floats) -> Floats:
        return mean

    def inverse_link(self, predictor: Floats) -> Floats:
        return predictor

    def mean_slope(self, mean: Floats) -> Floats:
        return self.spread(mean)

    def stabilise(self, mean: Floats) -> Floats:
        return mean

    def exact_limits(self, mean: Floats, size: Floats, z: Floats) -> Limits:
        margin = z / np.sqrt(size)
        return mean - margin, mean + margin

    def clip(self, values: Floats) -> Floats:
        return values


class _Binomial(Family):
    name = "binomial"
    discrete = True
    lowest = 0.0
    highest = 1.0

    def spread(self, mean: Floats) -> Floats:
        return np.sqrt(mean * (1 - mean))

    def deviance(self, y: Floats, predictor: Floats) -> Floats:
        return np.asarray(2 * (np.logaddexp(0, predictor) - y * predictor))

    def skewness(self, mean: Floats) -> Floats:
        return (1 - 2 * mean) / self.spread(mean)

    def link(self, mean: Floats) -> Floats:
        return np.asarray(special.logit(mean))

    def inverse_link(self, predictor: Floats) -> Floats:
        return np.asarray(special.expit(predictor))

    def mean_slope(self, mean: Floats) -> Floats:
        return mean * (1 - mean)

    def stabilise(self, mean: Floats) -> Floats:
        return 2 * np.arcsin(np.sqrt(mean))

    def exact_limits(self, mean: Floats, size: Floats, z: Floats) -> Limits:
        def lower(share: Floats) -> Floats:
            limit = special.betaincinv(share * size, (1 - share) * size + 1, special.ndtr(-z))
            return np.where(share == 0, 0.0, np.where(np.isnan(limit), 0 * share, limit))

        return lower(mean), 1 - lower(1 - mean)

    def score_limits(self, mean: Floats, size: Floats, c: Floats) -> Limits:
        k = c**2 / size

        def lower(share: Floats) -> Floats:
            # Wilson's limit, in a form that is exactly 0 at a share of 0.
            return share**2 / (share + k / 2 + np.sqrt(k * share * (1 - share) + k**2 / 4))

        return lower(mean), 1 - lower(1 - mean)


class _Poisson(Family):
    name = "poisson"
    discrete = True
    lowest = 0.0

    def spread(self, mean: Floats) -> Floats:
        return np.sqrt(mean)

    def deviance(self, y: Floats, predictor: Floats) -> Floats:
        return 2 * (self.inverse_link(predictor) - y * predictor)

    def skewness(self, mean: Floats) -> Floats:
        return 1 / self.spread(mean)

    def stabilise(self, mean: Floats) -> Floats:
        return 2 * np.sqrt(mean)

    def exact_limits(self, mean: Floats, size: Floats, z: Floats) -> Limits:
        count, tail = mean * size, special.ndtr(-z)
        lower = np.where(mean == 0, 0.0, special.gammaincinv(count, tail))
        return lower / size, special.gammainccinv(count + 1, tail) / size

    def score_limits(self, mean: Floats, size: Floats, c: Floats) -> Limits:
        k = c**2 / size
        upper = mean + k / 2 + np.sqrt(k * mean + k**2 / 4)
        return mean**2 / upper, upper


class _Gamma(Family):
    """Its score limits are the exact ones: the plain form has no upper end in small blocks."""

    name = "gamma"
    lowest = 0.0

    def spread(self, mean: Floats) -> Floats:
        return mean

    def deviance(self, y: Floats, predictor: Floats) -> Floats:
        return 2 * (y * self.inverse_link(-predictor) + predictor)

    def skewness(self, mean: Floats) -> Floats:
        return np.broadcast_to(2.0, mean.shape)

    def stabilise(self, mean: Floats) -> Floats:
        return np.log(mean)

    def exact_limits(self, mean: Floats, size: Floats, z: Floats) -> Limits:
        total, tail = mean * size, special.ndtr(-z)
        with np.errstate(divide="ignore", over="ignore"):  # Far in the tail the limit is open.
            return total / special.gammainccinv(size, tail), total / special.gammaincinv(size, tail)


GAUSSIAN = _Gaussian()
BINOMIAL = _Binomial()
POISSON = _Poisson()
GAMMA = _Gamma()
