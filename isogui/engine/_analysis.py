"""A problem with the work done on it: one adjustment, one noise model and one curve."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from isogui.array_types import Floats, Progress
from isogui.engine import _inputs
from isogui.engine._adjustment import Adjustment, Effects
from isogui.engine._choices import GREATEST_LEVEL, LEAST_LEVEL
from isogui.engine._contrasts.variance import ContrastVariance
from isogui.engine._covariates import code_covariates
from isogui.engine._errors import Note
from isogui.engine._estimators.catalog import ESTIMATORS
from isogui.engine._estimators.curve import Curve
from isogui.engine._estimators.steps.density import density_rates
from isogui.engine._families import normal_quantile
from isogui.engine._noise.estimation import NoiseSource
from isogui.engine._problem import FitProblem
from isogui.engine._results import Band
from isogui.engine._sample import Sample
from isogui.engine._threads import reached


class Analysis:
    """Each part is made when first needed, and then serves every question."""

    def __init__(self, problem: FitProblem) -> None:
        _inputs.one_of("curve", problem.curve, list(ESTIMATORS))
        self.problem, self.family = problem, problem.rows.family
        self._effects: dict[float, Effects] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Analysis, (self.problem,)

    def changed(self, **options: Any) -> "Analysis":
        """With other options, sharing the sample and the noise unless those bear on them."""
        other, own = Analysis(replace(self.problem, **options)), self.problem
        if (other.problem.noise, other.problem.exact) == (own.noise, own.exact):
            other.adjustment, other.sample, other.noise = self.adjustment, self.sample, self.noise
        return other

    @cached_property
    def adjustment(self) -> Adjustment | None:
        if self.problem.adjust is None:
            return None
        return Adjustment(self.problem.rows, code_covariates(self.problem.adjust))

    @cached_property
    def sample(self) -> Sample:
        """What the curve is fitted to."""
        problem = self.problem
        rows = self.adjustment.rows if self.adjustment else problem.rows
        rows = density_rates(problem) if problem.model == "density" else rows
        return Sample(rows, problem.rising, exact=problem.exact, least_block=problem.least_block)

    @cached_property
    def noise(self) -> NoiseSource:
        return NoiseSource(self.problem, self.sample)

    @cached_property
    def curve(self) -> Curve:
        return ESTIMATORS[self.problem.curve](self.problem, self.sample, self.noise)

    @cached_property
    def contrasts(self) -> ContrastVariance:
        rows = self.adjustment.unadjusted if self.adjustment else self.problem.rows
        return ContrastVariance.of(rows, [self.noise()])

    def effects(self, level: float) -> Effects:
        if not (self.adjustment and self.adjustment.terms):
            return Effects(self.family, [], np.empty((0, 4)))
        if level not in self._effects:
            self._effects[level] = self.adjustment.effects(self.contrasts, level)
        return self._effects[level]

    def band(
        self,
        points: Floats | None,
        interval: str = "recommended",
        level: float | None = None,
        progress: Progress | None = None,
    ) -> Band:
        """At (m, d) points in the user's units, or at the observed ones, sorted."""
        reached(progress, 0)
        asked = level or self.problem.level
        level = min(max(asked, LEAST_LEVEL), GREATEST_LEVEL)
        band = self.curve.band(points, interval, level, progress)
        orientation = self.sample.orientation
        if points is None and not orientation.rising[orientation.used].all():
            is_line = orientation.used.sum() == 1
            band = band.take(np.s_[::-1] if is_line else np.lexsort(band.points.T[::-1]))
        if (effects := self.effects(level)).terms:
            band = effects.widened(band)
        if asked != level:
            # Beyond the levels that are calibrated, the margins grow as a normal's would.
            stretch = normal_quantile(asked) / normal_quantile(level)
            lower, upper = band.estimate + stretch * ([band.lower, band.upper] - band.estimate)
            band = replace(band, lower=self.family.clip(lower), upper=self.family.clip(upper))
        reached(progress, 1)
        return replace(band, notes=tuple(self._notes(band)))

    def _notes(self, band: Band) -> Iterator[Note]:
        if self.problem.model != "density":
            for axis in np.flatnonzero(~self.sample.orientation.varies):
                text = f"Predictor {axis + 1} has the same value in every row, so it is left out."
                yield Note("constant-predictor", text)
        yield from band.notes
        if outside := int(np.isnan(band.estimate).sum()):
            text = (
                f"No estimate is given at {outside:,} of the points asked for: they lie outside "
                "the data, and a monotone fit does not extrapolate."
            )
            yield Note("outside-data", text)
        yield from self.adjustment.notes if self.adjustment else ()
