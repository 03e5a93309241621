"""From contrasts and their standard errors to p-values and margins."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from isogui.array_types import Floats

# Beyond this many normal standard errors a tail probability underflows.
_FARTHEST = 37.0


@dataclass(frozen=True)
class Pivots:
    """The error distributions of some contrasts: Student's t, corrected for skew."""

    errors: Floats
    freedom: Floats
    skew: Floats
    estimated: Floats | float
    """The share of the variance that was estimated from the rows themselves."""
    covariance: Floats
    """Of the contrasts, up to a factor for each."""

    def scores(self, values: Floats, side: int) -> Floats:
        """The normal scores of `values`, in the upper tail (`side` 1) or the lower one (-1)."""
        tails = special.stdtr(self.freedom, -side * values / self.errors)
        plain = np.clip(-special.ndtri(tails), -_FARTHEST, _FARTHEST)
        square, constant = self._skew_terms(side)
        excess = np.maximum(plain - constant, 0)
        return np.asarray(np.minimum(2 * excess / (1 + np.sqrt(1 + 4 * square * excess)), plain))

    def margins(self, tail: float, side: int) -> Floats:
        """The distances that the contrasts exceed on that side with probability `tail`."""
        score = -special.ndtri(tail)
        square, constant = self._skew_terms(side)
        corrected = np.maximum(score + square * score**2 + constant, score)
        return np.asarray(-special.stdtrit(self.freedom, special.ndtr(-corrected)) * self.errors)

    def largest_p_value(
        self, values: Floats, sides: tuple[int, ...], seed: int, handicaps: Floats
    ) -> float:
        """The chance that some score, less its handicap, is as high as the highest was.

        This is the max-t test of Hothorn, Bretz and Westfall (2008), on normal scores.
        """
        scores = np.max([self.scores(values, side) for side in sides], axis=0) - handicaps
        # The sampler takes the contrasts by their scores, not as the groups happened to be named.
        order = np.argsort(-scores.round(6), kind="stable")
        signs = np.where(values < 0, -1, 1) if len(sides) == 2 else 1
        factors = signs / np.sqrt(self.covariance.diagonal())
        correlation = (self.covariance * np.outer(factors, factors))[np.ix_(order, order)]
        bars = np.minimum(scores.max() + handicaps[order], _FARTHEST)
        return _any_exceeds(correlation, bars, len(sides) == 2, np.random.default_rng(seed))

    def _skew_terms(self, side: int) -> tuple[Floats, Floats]:
        """Cornish and Fisher's terms in the square of the score and in 1, where they widen.

        A sum has its long tail on the side of its skew. Dividing by a standard error from the same
        rows moves it to the other side, and makes it longer.
        """
        skew = np.clip(side * self.skew, -3, 3) / 6
        along = np.maximum(skew, 0) * (1 - self.estimated**2)
        against = np.maximum(-skew, 0) * self.estimated
        return along + 2 * against, against - along


def _any_exceeds(correlation: Floats, bars: Floats, both: bool, rng: np.random.Generator) -> float:
    """The chance that one of some correlated normals exceeds its bar, or with `both` its size does.

    Owen, Maximov and Chertkov's (2019) importance sampler: make one of them exceed it, and count
    how many then do. Its relative error is a few per cent however small the chance.
    """
    if both and bars.min() <= 0:
        return 1.0
    count = len(correlation)
    values, vectors = np.linalg.eigh(correlation)
    draws = -(-1000 // count) * count
    root = (vectors * np.sqrt(np.where(values > 1e-9, values, 0))) @ vectors.T
    normals = rng.standard_normal((draws, count)) @ root
    each, chosen = np.arange(draws), np.arange(draws) % count
    tails = special.ndtr(-bars[chosen])
    beyond = -special.ndtri(tails * (each + 0.5) / draws)
    normals += (beyond - normals[each, chosen])[:, None] * correlation[chosen]
    exceeding = ((abs(normals) if both else normals) >= bars).sum(axis=1)
    return min(1.0, (1 + both) * count * float(np.mean(tails / np.maximum(exceeding, 1))))
