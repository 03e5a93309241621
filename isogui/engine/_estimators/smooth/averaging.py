"""Bayesian model averaging in a normal linear model, over priors and over their strength.

One eigendecomposition for each prior gives its marginal likelihood at every strength (Demmler and
Reinsch 1975), and an unknown variance is integrated out in closed form.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from isogui.array_types import Floats, Ints

# The grid of prior variances, in units of the noise variance over the largest eigenvalue.
_STRENGTHS = np.exp(np.arange(-4.0, 33.0, 0.6))
_ROUNDING = 1e-13


@dataclass(frozen=True)
class NormalEquations:
    """X'Σ⁻¹X, X'Σ⁻¹z and z'Σ⁻¹z, from `count` observations with covariance `known` times Σ."""

    gram: Floats
    moment: Floats
    squares: float
    count: float
    known: float | None
    """None if the factor is to be estimated."""


@dataclass(frozen=True)
class Priors:
    """Normal priors on the coefficients, which are `features[i]` times independent normals.

    The first normals have the fixed precisions `ridge`. The rest share one unknown variance,
    and their features are first made orthogonal to the first ones over the data.
    """

    features: Floats
    ridge: Floats
    log_weight: Floats
    undersmoothing: float = 1.0
    """The posterior takes that variance to be this many times what the data suggest."""

    def take(self, which: Ints) -> "Priors":
        return replace(self, features=self.features[which], log_weight=self.log_weight[which])

    def with_extra(self, ridge: float) -> "Priors":
        """The same priors with a further coefficient, after the others, of this precision."""
        features = np.pad(self.features, ((0, 0), (0, 1), (1, 0)))
        features[:, -1, 0] = 1
        return replace(self, features=features, ridge=np.append(ridge, self.ridge))


class ModelAverage:
    """The posterior of the coefficients: a mixture over prior and strength.

    Arrays are indexed by prior, then by strength, then by coordinates that are independent.
    """

    def __init__(self, evidence: NormalEquations, priors: Priors) -> None:
        self._fixed = fixed = len(priors.ridge)
        self._known, self.freedom = evidence.known, max(evidence.count - fixed, 1.0)
        flat, rough = priors.features[..., :fixed], priors.features[..., fixed:]
        pulled = evidence.gram @ flat
        gram = flat.mT @ pulled
        root = np.linalg.cholesky(gram + np.diag(priors.ridge))
        # A rough feature's straight part belongs to the fixed features, whatever their ridge.
        jitter = _ROUNDING * np.trace(gram, axis1=1, axis2=2)[:, None, None] * np.eye(fixed)
        overlap = pulled.mT @ rough
        straight = np.linalg.solve(gram + jitter, overlap)
        flat, rough = flat @ np.linalg.inv(root).mT, rough - flat @ straight
        values, vectors = np.linalg.eigh(rough.mT @ evidence.gram @ rough)
        size = (values.sum(axis=1) + (overlap * straight).sum(axis=(1, 2)))[:, None] + 1e-30
        values = np.where(values > _ROUNDING * size, values, 0)
        axes = np.concatenate([flat, rough @ vectors], axis=2)
        information = np.hstack([np.ones((len(values), fixed)), values])
        scores = evidence.moment @ axes * (information > 0)

        floor = max(_ROUNDING * evidence.squares, 1e-100)
        bent = evidence.squares - (scores[:, :fixed] ** 2).sum(axis=1, keepdims=True)
        largest = values[:, -1:]
        strengths = _STRENGTHS / np.maximum(largest, 1e-100)
        if not largest.all():
            # Two values of a predictor show no bend, so one of a tenth of the rise's is assumed.
            noise = self._known or np.maximum(bent, floor) / self.freedom
            assumed = scores[:, [fixed - 1]] ** 2 / noise / size / 10
            strengths = np.where(largest > 0, strengths, assumed)
        signal = strengths[:, :, None] * values[:, None, :]
        left = 1 / (1 + signal)
        explained = strengths * (left @ scores[:, fixed:, None] ** 2)[..., 0]
        squares = np.maximum(bent - explained, floor)
        # The prior on the strength is flat in the effective degrees of freedom.
        density = np.einsum("psk,psk->ps", signal * left, left) + 1e-100
        log_weights = (
            np.log(density / density.sum(axis=1, keepdims=True))
            + np.log(left).sum(axis=2) / 2
            - np.log(np.diagonal(root, axis1=1, axis2=2)).sum(axis=1, keepdims=True)
            - (squares / self._known if self._known else self.freedom * np.log(squares)) / 2
            + priors.log_weight[:, None]
        )
        weights = np.exp(np.maximum(log_weights - log_weights.max(), -300))
        self.log_evidence = float(log_weights.max() + np.log(weights.sum()))
        self.prior_weights: Floats = weights.sum(axis=1) / weights.sum()

        # Only the models that count are kept.
        kept = np.flatnonzero(self.prior_weights > 1e-3 * self.prior_weights.max())
        used = np.ix_(kept, np.flatnonzero((weights[kept] > 1e-6).any(axis=0)))
        self._weights, self._squares = weights[used] / weights[used].sum(), squares[used]
        self._axes, self._vectors, information = axes[kept], vectors[kept], information[kept, None]
        # Between the observed values a rougher prior would only swell the band.
        strength = np.where(information > 0, priors.undersmoothing, 1) * strengths[used][..., None]
        self._variances = strength / (1 + strength * information)
        self._variances[..., :fixed] = 1
        self._centres = self._variances * scores[kept, None]
        self._dispersions = self._known or self._squares / self.freedom
        self.dispersion = float(np.sum(self._weights * self._dispersions))
        by_prior = self._axes @ (self._weights[:, None] @ self._centres).mT
        self.mean: Floats = by_prior.sum(axis=0)[:, 0]

    @cached_property
    def covariance(self) -> Floats:
        weights, axes = self._weights, self._axes
        shares = weights.sum(axis=1, keepdims=True)
        centre = weights[:, None] @ self._centres / shares[..., None]
        within = (self._centres - centre).mT * weights[:, None] @ (self._centres - centre)
        diagonal = np.arange(within.shape[1])
        variances = (weights * self._dispersions)[:, None] @ self._variances
        within[:, diagonal, diagonal] += variances[:, 0]
        apart = (axes @ centre.mT)[..., 0] - self.mean
        total = np.hstack(list(axes @ within)) @ np.hstack(list(axes)).T
        return np.asarray(total + (shares * apart).T @ apart)

    def draw(self, rng: np.random.Generator, pairs: int) -> Floats:
        """(2 * pairs, coefficients) draws, of which the second half mirrors the first."""
        # Systematic sampling gives each model its due share of the draws.
        places = (np.arange(pairs) + 0.5) / pairs
        picked = np.searchsorted(np.cumsum(self._weights), places)
        priors, strengths = np.divmod(picked, self._weights.shape[1])
        chi_squares = 2 * special.gammaincinv(self.freedom / 2, rng.permutation(places))
        factors = np.broadcast_to(self._known or self._squares.flat[picked] / chi_squares, pairs)
        normals = rng.standard_normal((pairs, self._axes.shape[2]))
        centres, errors = np.empty((2, pairs, len(self.mean)))
        for prior in np.unique(priors):
            rows, axes = priors == prior, self._axes[prior]
            # Rotated with the eigenvectors, so that the eigensolver's free choices cancel.
            own = normals[rows]
            own[:, self._fixed :] = own[:, self._fixed :] @ self._vectors[prior]
            own *= np.sqrt(factors[rows, None] * self._variances[prior, strengths[rows]])
            centres[rows] = self._centres[prior, strengths[rows]] @ axes.T
            errors[rows] = own @ axes.T
        return np.vstack([centres + errors, centres - errors])
