"""The parts a design is made of: where the rows lie, the noise, and each model's data."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.special import ndtr

from isogui.array_types import Floats, Ints
from isogui.study.lattices import lattice

Points = Callable[[Generator], Floats]
Truth = Callable[[Floats], Floats]
Noise = Callable[[Generator, Floats], Floats]


@dataclass(frozen=True)
class Design:
    """`draw` gives keyword arguments for the engine's `model`; `truth` takes the fit's points."""

    label: str
    model: str
    draw: Callable[[Generator], dict[str, Any]]
    truth: Truth


def table(*sides: int, rows: int = 1) -> Points:
    return lambda _: np.repeat(lattice(*sides), rows, axis=0)


def scattered(rows: int, d: int, end: float = 1.0) -> Points:
    return lambda rng: rng.uniform(0, end, (rows, d))


def skewed(rows: int, d: int) -> Points:
    """Crowded near 0, with a thin tail towards 1."""
    return lambda rng: rng.beta(0.7, 3, (rows, d))


def correlated(rows: int, correlation: float) -> Points:
    """Two uniform predictors made from normal ones with this correlation."""
    mix = np.array([[1, correlation], [0, np.sqrt(1 - correlation**2)]])
    return lambda rng: ndtr(rng.standard_normal((rows, 2)) @ mix)


def normal(rng: Generator, x: Floats) -> Floats:
    return rng.standard_normal(len(x))


def heavy_tailed(rng: Generator, x: Floats) -> Floats:
    """Student's t with 3 degrees of freedom, scaled to unit variance."""
    return rng.standard_t(3, len(x)) / 3**0.5


def widening(rng: Generator, x: Floats) -> Floats:
    """Normal, with σ going from 0.2 to 2 across the design."""
    sigma: Floats = 0.2 + 1.8 * x.mean(axis=1)
    return sigma * normal(rng, x)


def serial(rng: Generator, x: Floats, correlation: float = 0.5) -> Floats:
    """Normal with unit variance, each row correlated with the one before."""
    errors = normal(rng, x)
    for row in range(1, len(errors)):
        errors[row] = correlation * errors[row - 1] + (1 - correlation**2) ** 0.5 * errors[row]
    return errors


def lognormal(rng: Generator, x: Floats) -> Floats:
    """Of mean 0 and skewness 3.7, with a spread that grows sevenfold across the design."""
    noise: Floats = np.exp(2 * x.mean(axis=1)) * (rng.lognormal(-0.32, 0.8, len(x)) - 1)
    return noise


def regression(label: str, points: Points, truth: Truth, noise: Noise) -> Design:
    def draw(rng: Generator) -> dict[str, Any]:
        x = points(rng)
        return {"x": x, "y": truth(x) + noise(rng, x)}

    return Design(label, "regression", draw, truth)


def clustered(
    label: str, points: Points, truth: Truth, clusters: Ints, share: float = 0.5
) -> Design:
    """Normal noise of variance 2, of which `share` is common to the rows of a cluster."""

    def draw(rng: Generator) -> dict[str, Any]:
        x, effects = points(rng), rng.standard_normal(clusters.max() + 1)[clusters]
        noise = (2 * share) ** 0.5 * effects + (2 - 2 * share) ** 0.5 * normal(rng, x)
        return {"x": x, "y": truth(x) + noise, "cluster": clusters}

    return Design(label, "regression", draw, truth)


def summaries(label: str, points: Points, truth: Truth, noise: Noise, size: int) -> Design:
    """Each row is the mean of `size` observations, with their standard deviation."""

    def draw(rng: Generator) -> dict[str, Any]:
        x = points(rng)
        raw = truth(x) + np.array([noise(rng, x) for _ in range(size)])
        sizes = np.full(len(x), size)
        return {"x": x, "y": raw.mean(axis=0), "sd": raw.std(axis=0, ddof=1), "weights": sizes}

    return Design(label, "regression", draw, truth)


def litters(label: str, points: Points, truth: Truth, size: int, correlation: float) -> Design:
    """Beta-binomial rows, one for each litter."""

    def draw(rng: Generator) -> dict[str, Any]:
        x, total = points(rng), 1 / correlation - 1
        chances = rng.beta(total * truth(x), total * (1 - truth(x)))
        return {"x": x, "successes": rng.binomial(size, chances), "trials": np.full(len(x), size)}

    return Design(label, "binomial", draw, truth)


def repeated_counts(label: str, points: Points, truth: Truth, clusters: Ints) -> Design:
    """Poisson counts of subjects whose own rates are gamma(2)."""

    def draw(rng: Generator) -> dict[str, Any]:
        x, rates = points(rng), _own_rates(rng, int(clusters.max()) + 1, 2)[clusters]
        return {"x": x, "counts": rng.poisson(truth(x) * rates), "cluster": clusters}

    return Design(label, "poisson", draw, truth)


def weighted(label: str, points: Points, truth: Truth, most: int) -> Design:
    def draw(rng: Generator) -> dict[str, Any]:
        x = points(rng)
        weights = rng.integers(1, most + 1, len(x))
        return {"x": x, "y": truth(x) + normal(rng, x) / np.sqrt(weights), "weights": weights}

    return Design(label, "regression", draw, truth)


def binomial(label: str, points: Points, truth: Truth, trials: int = 1) -> Design:
    def draw(rng: Generator) -> dict[str, Any]:
        x = points(rng)
        successes = rng.binomial(trials, truth(x))
        return {"x": x, "successes": successes, "trials": np.full(len(x), trials)}

    return Design(label, "binomial", draw, truth)


def poisson(
    label: str, points: Points, truth: Truth, exposure: float, rate_shape: float | None = None
) -> Design:
    def draw(rng: Generator) -> dict[str, Any]:
        x = points(rng)
        counts = rng.poisson(exposure * truth(x) * _own_rates(rng, len(x), rate_shape))
        return {"x": x, "counts": counts, "exposure": np.full(len(x), exposure)}

    return Design(label, "poisson", draw, truth)


def gamma(label: str, points: Points, truth: Truth, shape: float) -> Design:
    def draw(rng: Generator) -> dict[str, Any]:
        x = points(rng)
        return {"x": x, "y": rng.gamma(shape, truth(x) / shape)}

    return Design(label, "gamma", draw, truth)


def current_status(label: str, times: Points, truth: Truth) -> Design:
    def draw(rng: Generator) -> dict[str, Any]:
        time = times(rng)
        return {"time": time[:, 0], "happened": rng.binomial(1, truth(time))}

    return Design(label, "current_status", draw, truth)


def density(label: str, sample: Points, truth: Truth) -> Design:
    return Design(label, "density", lambda rng: {"sample": sample(rng)}, truth)


def panel(label: str, subjects: int, visits: int, truth: Truth, rate_shape: float | None) -> Design:
    """Poisson processes, each seen at its own uniform times in (0, 1)."""

    def draw(rng: Generator) -> dict[str, Any]:
        time = np.sort(rng.random((subjects, visits)), axis=1).ravel()
        expected = np.diff(truth(time[:, None]).reshape(subjects, visits), axis=1, prepend=0)
        new = rng.poisson(expected * _own_rates(rng, subjects, rate_shape)[:, None])
        subject = np.repeat(np.arange(subjects), visits)
        return {"subject": subject, "time": time, "count": new.cumsum(axis=1).ravel()}

    return Design(label, "panel_count", draw, truth)


def _own_rates(rng: Generator, count: int, shape: float | None) -> Floats:
    """Multipliers of mean 1 that make rows or subjects differ; all 1 without a shape."""
    return np.ones(count) if shape is None else rng.gamma(shape, 1 / shape, count)
