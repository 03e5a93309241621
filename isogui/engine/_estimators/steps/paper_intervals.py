"""The paper's kinds of interval, which assume independent rows."""

from dataclasses import replace

import numpy as np

from isogui.array_types import Progress
from isogui.engine._blocks import best_above, best_below, block_totals
from isogui.engine._errors import InputError
from isogui.engine._estimators.steps.calibration import calibrate
from isogui.engine._estimators.steps.critical_values import critical_value
from isogui.engine._estimators.steps.diagnostics import broken_assumptions
from isogui.engine._estimators.steps.limits import Interval
from isogui.engine._estimators.steps.paper_sigma import PaperSigma
from isogui.engine._kernels.likelihood_ratio import likelihood_ratio_limits
from isogui.engine._pilots import papers_pilot
from isogui.engine._problem import FitProblem
from isogui.engine._sample import Estimates, Sample


class PaperIntervals:
    def __init__(
        self,
        problem: FitProblem,
        sample: Sample,
        kind: str,
        level: float,
        progress: Progress | None,
    ) -> None:
        if kind == "likelihood-ratio" and sample.dimension > 1:
            cause = "cannot be 'likelihood-ratio', which needs a single predictor; choose another"
            raise InputError("interval", cause)
        self._sample, self._kind, self._level, self._simulated = sample, kind, level, None
        self._sigma = sigma = PaperSigma(problem, sample)
        self.notes = broken_assumptions(problem, sigma, kind)
        if kind == "adjusted" and sigma.scale:
            scales = sigma.scale_at(sample.points, sample.observed().average)
            pilots = [papers_pilot(sample)]
            self._simulated = calibrate(sample, scales, pilots, level, problem.seed, progress)

    def at(self, found: Estimates, progress: Progress | None) -> Interval:
        if self._kind == "likelihood-ratio" and self._sigma.scale:
            return self._likelihood_ratio(found, progress)
        interval, sample = self._wald(found), self._sample
        empty = np.flatnonzero((found.blocks.size == 0) & ~np.isnan(found.average))
        if found.points is sample.points or not len(empty):
            return interval
        # Between two steps, take the best limits of the observed points below and above. In a
        # thinned cell, the widest of its points' limits speak for it.
        known, queries = self._wald(sample.observed()), found.queries.take(empty)
        lower, upper = np.full((2, len(sample.cell_weights)), np.nan)
        np.fmin.at(lower, sample.cell_of_point, known.lower)
        np.fmax.at(upper, sample.cell_of_point, known.upper)
        estimate = (interval.around or found).average[empty]
        interval.lower[empty] = np.minimum(best_below(sample.grid, lower, queries), estimate)
        interval.upper[empty] = np.maximum(best_above(sample.grid, upper, queries), estimate)
        return interval

    def _wald(self, found: Estimates) -> Interval:
        """estimate ± c sigma / sqrt(block size), clipped to the parameter's range."""
        sample = self._sample
        if self._kind == "max-min":
            lower, upper = found.blocks.lower, found.blocks.max_min_upper
            size = block_totals(sample.grid, sample.cell_weights, lower, upper)
            blocks = replace(found.blocks, upper=upper, size=size)
            found = replace(found, average=found.max_min, blocks=blocks)
        if self._simulated is None:
            kind = self._kind if self._sigma.scale else "published"
            tabled = critical_value(kind, sample.dimension, self._level)
            c = np.broadcast_to(tabled, len(found.points))
        else:
            c = self._simulated(sample.place(found.points))
        sigma, margin = self._sigma.at(found), np.sqrt(found.blocks.size)
        np.divide(sigma, margin, out=margin)
        margin *= c
        clip = sample.family.clip
        return Interval(clip(found.average - margin), clip(found.average + margin), sigma, c, found)

    def _likelihood_ratio(self, found: Estimates, progress: Progress | None) -> Interval:
        sample, sigma, inside = self._sample, self._sigma.at(found), ~np.isnan(found.average)
        c = critical_value("likelihood-ratio", sample.dimension, self._level)
        limits = np.full((2, len(inside)), np.nan)
        limits[:, inside] = likelihood_ratio_limits(
            sample.family.name,
            sample.cell_totals,
            sample.cell_weights,
            found.queries.below[inside, 0],
            found.queries.above[inside, 0],
            c * (1.0 if sample.family.discrete else sigma[inside] ** 2),
            progress=progress,
        )
        lower, upper = limits + sample.centre
        return Interval(lower, upper, sigma, np.full(len(inside), c))
