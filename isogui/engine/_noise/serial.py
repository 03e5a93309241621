"""Errors that are correlated along one predictor.

Residuals about a monotone fit understate the correlation, the more so the shorter its steps. So
AR(1) noise is simulated around the fit, and the correlation is the one whose residuals look like
the observed ones (indirect inference; Gouriéroux, Monfort and Renault 1993).
"""

from dataclasses import dataclass

import numpy as np

from isogui.array_types import Floats, Ints
from isogui.engine._blocks import make_grid, solve
from isogui.engine._kernels.noise import autoregress
from isogui.engine._noise.peaks import Peak, find_peak
from isogui.engine._noise.shape import evidence_weight
from isogui.engine._noise.spread import MOST_UNCERTAINTY
from isogui.engine._sample import Sample

# Shorter series are not examined: unasked, and on request.
_LEAST_POINTS, _LEAST_POINTS_IF_STATED = 20, 8
# The correlations simulated, between which the observed statistics are interpolated.
_CORRELATIONS = np.array([0.0, 0.2, 0.4, 0.55, 0.7, 0.8, 0.88, 0.94, 0.97])
# Limits on the work: a long series is judged on some stretches, and so many values are simulated.
_STRETCHES, _STRETCH, _SIMULATED_VALUES = 8, 500, 6_000
# In standard errors: the correlation counts for nothing below the first, in full above the second.
_THRESHOLDS = (1.5, 3.0)
# Memory that grows from lag one to the window is taken to go on growing by this share.
_BEYOND_WINDOW = 0.4


@dataclass(frozen=True)
class SerialCorrelation:
    """AR(1) errors in the distinct points' means."""

    correlation: float
    inflation: float
    """Their variance, against the estimate from neighbours, which misses what those share."""
    uncertainty: float
    """The variance of the logarithm of the estimated long-run variance."""

    @property
    def long_run(self) -> float:
        return self.inflation * (1 + self.correlation) / (1 - self.correlation)

    def effect(self, lengths: Ints) -> Floats:
        """The factor on the variance of a mean of so many successive points."""
        rho = self.correlation
        ends: Floats = 2 * rho * (1 - rho**lengths) / (lengths * (1 - rho) ** 2)
        return self.long_run - self.inflation * ends

    def of_means(self, length: float) -> "SerialCorrelation":
        """For means of `length` successive points, with the same long-run variance."""
        inflation = float(self.effect(np.array(length)))
        correlation = (self.long_run - inflation) / (self.long_run + inflation)
        return SerialCorrelation(correlation, inflation, self.uncertainty)


def estimate_serial(
    sample: Sample, scales: Floats, *, stated: bool, known_scale: bool
) -> tuple[SerialCorrelation | None, Peak | None]:
    """The correlation, or else the peak that would be mistaken for one.

    `scales` are those of independent noise at the distinct points.
    """
    count = len(sample.points)
    if sample.dimension != 1 or count < (_LEAST_POINTS_IF_STATED if stated else _LEAST_POINTS):
        return None, None
    series = _ResidualSeries(sample, scales)
    if not series.residuals.any():
        return None, None
    observed = series.statistics(series.residuals[None])[:, 0]
    independent = series.simulate(0.0)
    weight = 1.0 if stated else evidence_weight(series.score(observed, independent), *_THRESHOLDS)
    if weight == 0:
        return None, None
    peak = find_peak(sample, series.all_sds)
    if peak is not None and not stated:
        weight *= 1 - peak.weight
    peak = peak if peak is not None and peak.weight > 0.5 else None
    if weight == 0:
        return None, peak

    simulated = np.stack([independent, *map(series.simulate, _CORRELATIONS[1:])], axis=1)
    expected = np.maximum.accumulate(simulated[:2].mean(axis=2), axis=1)
    # Noise that is not AR(1) can be more alike over a window than its lag-one correlation says.
    by_lag, by_window = (np.interp(observed[k], expected[k], _CORRELATIONS) for k in (0, 1))
    rho = float(min(by_window + _BEYOND_WINDOW * abs(by_window - by_lag), _CORRELATIONS[-1]))
    if rho == 0:
        return None, peak
    # The simulation's noise is scaled as the data's own, so the ratio of residuals corrects it.
    ratio = np.exp(observed[2] - np.interp(rho, _CORRELATIONS, simulated[2].mean(axis=1)))
    inflation = 1.0 if known_scale else max(1.0, float(ratio * series.variance(rho)))
    # The delta method on log(1 / (1 - rho)²), with Var(rho) = (1 - rho²) / n.
    uncertainty = 4 * (1 + rho) / (1 - rho) / max(count - 2 * series.steps, 1)
    uncertainty = min(weight * uncertainty, MOST_UNCERTAINTY)
    return SerialCorrelation(weight * rho, inflation**weight, uncertainty), peak


class _ResidualSeries:
    """The distinct points' means, or some stretches of them, in standard deviations."""

    def __init__(self, sample: Sample, scales: Floats) -> None:
        count = len(sample.points)
        some: Ints | slice = slice(None)
        if count > _STRETCHES * _STRETCH:
            starts = np.linspace(0, count - _STRETCH, _STRETCHES).round().astype(np.int64)
            some = (starts[:, None] + np.arange(_STRETCH)).ravel()
        fitted = sample.observed().average
        self.steps = 1 + int(np.count_nonzero(np.diff(fitted)))
        self.all_sds = scales * sample.family.spread(fitted) / np.sqrt(sample.point_weights)
        self.sds, self.weights = self.all_sds[some], sample.point_weights[some]
        self.inverse_sds = np.divide(1, self.sds, out=np.zeros(len(self.sds)), where=self.sds > 0)
        self.grid = sample.grid
        if len(self.sds) < count:
            self.grid = make_grid(sample.points[some])
        means = sample.point_means[some]
        self.residuals = self._residuals(means[None])[0]
        self.truth = _through_middles(fitted - sample.centre)[some]
        self.window = round(min(len(means) ** (1 / 3) * 2.5, len(means) / 5))
        self.roughness = float(np.mean(np.diff(self.residuals) ** 2)) / 2
        self.discrete = sample.family.discrete
        replicates = np.clip(_SIMULATED_VALUES // len(means), 4, 64)
        self.innovations = np.random.default_rng(0).standard_normal((replicates, len(means)))
        self.handedness = sample.handedness

    def variance(self, rho: float) -> float:
        """The variance of AR(1) noise whose successive points differ as much as the data's.

        A pseudo-residual has (1 - rho) (1 - rho / 3) of that variance.
        """
        least = 1.0 if self.discrete else 1 / (1 - rho) / (1 - rho / 3)
        return max(self.roughness / (1 - rho), least)

    def simulate(self, rho: float) -> Floats:
        noise = autoregress(self.innovations, rho)[:, :: self.handedness]
        noise = noise * self.handedness * self.variance(rho) ** 0.5
        return self.statistics(self._residuals(self.truth + noise * self.sds))

    def statistics(self, residuals: Floats) -> Floats:
        """By series: the lag-one correlation, a log variance ratio, and the log variance."""
        squares = np.mean(residuals**2, axis=1) + 1e-12
        products = np.mean(residuals[:, 1:] * residuals[:, :-1], axis=1)
        running = np.cumsum(np.pad(residuals, ((0, 0), (1, 0))), axis=1)
        windows = np.mean((running[:, self.window :] - running[:, : -self.window]) ** 2, axis=1)
        return np.stack([products / squares, np.log(windows / squares + 1e-3), np.log(squares)])

    def score(self, observed: Floats, independent: Floats) -> float:
        """By how many standard errors the residuals are more alike than independent ones."""
        residuals = self.residuals / abs(self.residuals).max()
        products = residuals[1:] * residuals[:-1]
        # Two large residuals side by side are weak evidence, however large.
        error = np.sqrt(np.square(products).sum()) / np.square(residuals).sum()
        error = max(error, len(products) ** -0.5)
        if independent.shape[1] >= 16:
            error = max(error, independent[0].std())
        return float((observed[0] - independent[0].mean()) / error)

    def _residuals(self, means: Floats) -> Floats:
        queries = self.grid.own_queries()
        fitted = solve(self.grid, means * self.weights, self.weights, queries, own_corners=False)
        residuals: Floats = (means - fitted.max_min) * self.inverse_sds
        return np.where(abs(residuals) > 1e-9, residuals, 0.0)


def _through_middles(fitted: Floats) -> Floats:
    """The line through the middles of the fit's steps."""
    first = np.flatnonzero(np.diff(fitted, prepend=-np.inf))
    last = np.append(first[1:], len(fitted)) - 1
    return np.interp(np.arange(len(fitted)), (first + last) / 2, fitted[first])
