"""The sigma of the paper's formula. These definitions are fixed, iteration counts included."""

from collections.abc import Callable

import numpy as np
from scipy import special

from isogui.array_types import Floats
from isogui.engine._estimators.steps.differences import ResidualSquares, choose_residuals
from isogui.engine._families import GAMMA, GAUSSIAN
from isogui.engine._kernels.loess import loess
from isogui.engine._noise.estimation import too_few_for_noise
from isogui.engine._observations import Observations
from isogui.engine._pilots import smoothed_rows
from isogui.engine._problem import FitProblem
from isogui.engine._sample import Estimates, Sample


class PaperSigma:
    """A `scale` on the family's spread, from `residuals` unless it is known."""

    def __init__(self, problem: FitProblem, sample: Sample) -> None:
        self.sample = sample
        self.scale = 1.0 if problem.known_scale is None else problem.known_scale
        self.residuals: ResidualSquares | None = None
        self._is_panel = self._by_block = problem.model == "panel_count"
        self._relative: Callable[[Floats], Floats] | None = None
        if problem.known_scale is not None or sample.family.discrete:
            return
        source = sample
        if sample.family is GAMMA:
            source = Sample(Observations(GAUSSIAN, sample.x, np.log(sample.means), sample.weights))
        if (residuals := choose_residuals(source, problem.noise)) is None:
            raise too_few_for_noise(sample, problem.noise)
        self.residuals, self.scale = residuals, residuals.sigma
        if sample.family is GAMMA:
            self.scale = _shape_with_log_variance(residuals.sigma**2) ** -0.5
        elif sample.is_rounding(self.scale):
            self.scale = 0.0
        elif problem.noise == "varying":
            self._relative = _varying_scale(sample, residuals)
        self._by_block = problem.noise == "block" and self.scale > 0

    def scale_at(self, points: Floats, estimate: Floats) -> Floats:
        if self._is_panel:
            base, growth = panel_dispersion(self.sample, smoothed_rows(self.sample))
            freedom = max(self.sample.rows.cluster_codes.max(), 1)
            return np.asarray(np.sqrt(1 + 1 / freedom) * np.sqrt(base + growth * estimate))
        if self._relative is None:
            return np.broadcast_to(self.scale, len(points))
        return self.scale * self._relative(self.sample.place(points))

    def at(self, found: Estimates) -> Floats:
        sample, blocks = self.sample, found.blocks
        if not self._by_block:
            return self.scale_at(found.points, found.average) * sample.family.spread(found.average)
        # The root mean squared distance from the estimate within the block.
        y, weights, estimate = sample.centred, sample.weights, found.average - sample.centre
        squares = (
            sample.block_total(weights * y**2 + sample.rows.within_squares, blocks)
            - 2 * estimate * sample.block_total(weights * y, blocks)
            + estimate**2 * blocks.size
        )
        rows = np.rint(sample.block_total(sample.rows.within_freedom + 1, blocks))
        squares[(rows == 1) & (found.max_min == found.min_max)] = 0
        sigma = np.sqrt(np.maximum(squares, 0) / np.maximum(rows, 1))
        return np.where(rows > 0, sigma, np.nan if self._is_panel else self.scale)


def _shape_with_log_variance(variance: float) -> float:
    """Invert the trigamma function, by Newton's method on its nearly straight reciprocal."""
    if variance < 1e-12:
        return 1e12
    shape = 0.5 + 1 / variance
    for _ in range(30):
        trigamma = special.polygamma(1, shape)
        shape += float(trigamma * (1 - trigamma / variance) / special.polygamma(2, shape))
    return shape


def _varying_scale(sample: Sample, residuals: ResidualSquares) -> Callable[[Floats], Floats]:
    """Over the overall sigma: a log-linear trend in the ranks, corrected by a local average."""
    overall, residuals = residuals.sigma, residuals.at_most(100_000)
    places, weights = sample.places[residuals.points], residuals.counts
    # The floor keeps a stretch of identical values from getting no noise at all.
    variances = np.maximum(residuals.squares / weights / overall**2, 1e-4)
    design = np.column_stack([np.ones(len(places)), places - 0.5])
    information = np.linalg.pinv(np.einsum("ia,ib,i->ab", design, design, weights), rcond=1e-8)

    def regress(values: Floats) -> Floats:
        return np.asarray(information @ np.einsum("ia,i->a", design, weights * values))

    def trend_at(places: Floats) -> Floats:
        return np.asarray(np.exp(trend[0] + ((places - 0.5) * trend[1:]).sum(axis=1)))

    # Eight bounded half steps from the fit to the logs towards the gamma regression.
    trend = np.zeros(design.shape[1])
    if len(places) > 3 * len(trend):
        trend = regress(np.log(variances))
        for _ in range(8):
            ratios = variances / np.exp((design * trend).sum(axis=1))
            level = np.average(ratios, weights=weights)
            trend[0] += np.log(level)
            trend += np.clip(regress(ratios / level - 1), -1, 1) / 2
    span = min(1.0, 4 * residuals.freedom**-0.4)
    rest = loess(places, variances / trend_at(places), weights, span, 0)
    return lambda places: np.sqrt(trend_at(places) * rest.at(places))


def panel_dispersion(sample: Sample, smoothed: Floats) -> tuple[float, float]:
    """Variance / mean = base + growth * mean, for Poisson processes of unlike rates."""
    means = smoothed[smoothed > 0]
    ratios = (sample.means[smoothed > 0] - means) ** 2 / means
    if not ratios.any():
        return 1.0, 0.0
    base, growth = float(ratios.mean()), 0.0
    least_base = min(base, 1.0) / 2
    for _ in range(5 if np.ptp(means) > 0 else 0):
        weights = 1 / (base + growth * means) ** 2
        mean, ratio = (float(np.average(each, weights=weights)) for each in (means, ratios))
        slope = (weights * (means - mean) * ratios).sum() / (weights * (means - mean) ** 2).sum()
        growth = max(0.0, min(float(slope), (ratio - least_base) / mean))
        base = max(ratio - growth * mean, least_base)
    return base, growth
