"""The scheme that all models share: estimate, block, noise scale, critical value, interval."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from isogui.array_types import Floats, Ints, Progress
from isogui.engine._choices import NOISE_MODEL_INTERVALS, SIMULATED_INTERVALS
from isogui.engine._errors import Note
from isogui.engine._estimators.curve import Curve
from isogui.engine._estimators.line import DoseScale, Line
from isogui.engine._estimators.steps.density import density_band
from isogui.engine._estimators.steps.limits import Interval
from isogui.engine._estimators.steps.paper_intervals import PaperIntervals
from isogui.engine._estimators.steps.recommended import RecommendedBand
from isogui.engine._estimators.steps.simultaneous import SimultaneousBand
from isogui.engine._noise.estimation import NoiseSource
from isogui.engine._noise.notes import findings
from isogui.engine._observations import sums_by
from isogui.engine._problem import FitProblem
from isogui.engine._results import Band
from isogui.engine._sample import Estimates, Sample
from isogui.engine._threads import part_of

IntervalRule = Callable[[Estimates, Progress | None], Interval]


class StepCurve(Curve):
    is_continuous = False

    def __init__(self, problem: FitProblem, sample: Sample, noise: NoiseSource) -> None:
        super().__init__(problem, sample, noise)
        self._rules: dict[tuple[str, float], tuple[IntervalRule, list[Note]]] = {}

    def band(
        self, points: Floats | None, interval: str, level: float, progress: Progress | None
    ) -> Band:
        if self.problem.model != "density":
            return self._band(points, interval, level, progress)
        by_step = self._band(None, interval, level, progress).take(np.s_[::-1])
        return density_band(self.problem, by_step, points, interval)

    def line(self, band: Band) -> Line:
        """Oron and Flournoy's (2017) centred isotonic regression, kept within the band.

        Each block stands at its weighted mean x. A run of shares of 0 or 1, or of rates of 0,
        keeps its two ends.
        """
        x, y, family = band.points[:, 0], band.workings["max_min"], self.sample.family
        scale = DoseScale.of(x, y, self.problem.scale)
        if is_density := self.problem.model == "density":
            edges, scale = np.append(self.problem.start, x), DoseScale()
            places, weights, ends = (edges[1:] + edges[:-1]) / 2, np.diff(edges), edges[[0, -1]]
        else:
            weights = self.sample.point_weights[:: 1 if self.problem.rising[0] else -1]
            places, ends = x, x[[0, -1]]
        # Equal shares such as 1 in 3 and 2 in 6 may differ in their last digit.
        starts = np.append(True, abs(np.diff(y)) > 1e-13 * abs(y).max())
        first, block = np.flatnonzero(starts), np.cumsum(starts) - 1
        spans, scaled = places[[first, np.append(first[1:], len(x)) - 1]], scale.forward(places)
        from_first = scaled - scaled[first][block]
        offsets = sums_by(block, weights * from_first) / sums_by(block, weights)
        centres, heights = scale.backward(scaled[first] + offsets).clip(*spans), y[first]
        at_bound = (heights == family.lowest) | (heights == family.highest)
        corners = np.r_[ends[0], np.where(at_bound, spans, centres).T.ravel(), ends[1]]
        corners, kept = np.unique(corners, return_index=True)
        line = Line(corners, np.pad(np.repeat(heights, 2), 1, "edge")[kept], scale)
        lower, upper = np.fmin(band.lower, y), np.fmax(band.upper, y)
        if is_density or ((lower <= (own := line.at(x))) & (own <= upper)).all():
            return line
        # Beside a jump, the line between the centres of two long blocks would leave the band.
        corners = np.union1d(corners, x)
        lower, upper = (Line(x, each, scale).at(corners) for each in (lower, upper))
        return Line(corners, line.at(corners).clip(lower, upper), scale)

    def _band(
        self, points: Floats | None, kind: str, level: float, progress: Progress | None
    ) -> Band:
        sample, share = self.sample, 0.2 if kind in SIMULATED_INTERVALS else 0.8
        if points is None or kind in SIMULATED_INTERVALS:
            found = sample.observed(part_of(progress, 0, share))
        if (kind, level) not in self._rules:
            self._rules[kind, level] = self._rule(kind, level, part_of(progress, share, 0.9))
        rule, notes = self._rules[kind, level]
        if points is not None:
            found = sample.estimate(sample.orientation.inward(points), part_of(progress, 0.9, 0.95))
        # Outside the data and between steps the arithmetic meets NaN and empty blocks.
        with np.errstate(invalid="ignore", divide="ignore"):
            limits = rule(found, part_of(progress, 0.95, 1))
        band = _assembled(sample, found, limits, points)
        return replace(band, notes=(*_thinned(sample), *notes, *_on_limits(band, kind)))

    def _rule(
        self, kind: str, level: float, progress: Progress | None
    ) -> tuple[IntervalRule, list[Note]]:
        """Estimate the noise and do any simulation that the kind needs, once for all points."""
        problem, sample = self.problem, self.sample
        if kind not in NOISE_MODEL_INTERVALS:
            paper = PaperIntervals(problem, sample, kind, level, progress)
            return paper.at, paper.notes
        noise = self.noise(part_of(progress, 0, 0.2))
        notes = findings(problem, noise, "the intervals span the results with it and without it")
        if noise.is_zero:
            noiseless = replace(problem, known_scale=0.0)
            return PaperIntervals(noiseless, sample, "published", level, None).at, notes
        method = RecommendedBand if kind == "recommended" else SimultaneousBand
        return method(sample, noise, level, problem.seed, part_of(progress, 0.2, 1)).at, notes


def _assembled(sample: Sample, found: Estimates, limits: Interval, points: Floats | None) -> Band:
    """From the rising axes to the user's units."""
    outside, own, shown = np.isnan(found.average), found.blocks, limits.around or found
    any_outside = outside.any()

    def inside_only(values: Floats) -> Floats:
        return np.where(outside, np.nan, values) if any_outside else values

    def corners(lower: Ints, upper: Ints) -> Floats:
        both = np.empty((2, *lower.shape))
        for axis, (low, high) in enumerate(zip(sample.grid.low, sample.grid.high, strict=True)):
            np.take(low, lower[:, axis], out=both[0, :, axis], mode="clip")
            np.take(high, upper[:, axis], out=both[1, :, axis], mode="clip")
        if points is not None:
            # A corner beyond the point's own level is the point itself.
            np.minimum(both[0], found.points, out=both[0])
            np.maximum(both[1], found.points, out=both[1])
            both[:, outside] = np.nan
        if not sample.orientation.is_plain:
            first, second = map(sample.orientation.outward, both)
            both = np.stack([np.minimum(first, second), np.maximum(first, second)])
        return both.swapaxes(0, 1)

    block = corners(shown.blocks.lower, shown.blocks.upper)
    alike = own.max_min_upper is own.upper and own.min_max_lower is own.lower
    return Band(
        sample.orientation.outward(found.points) if points is None else points,
        shown.average,
        inside_only(limits.lower),
        inside_only(limits.upper),
        inside_only(limits.sigma),
        workings={
            "max_min": found.max_min,
            "min_max": found.min_max,
            "block_lower": block[:, 0],
            "block_upper": block[:, 1],
            "block_size": inside_only(shown.blocks.size),
            "critical_value": inside_only(limits.critical_value),
            "max_min_block": block if alike else corners(own.lower, own.max_min_upper),
            "min_max_block": block if alike else corners(own.min_max_lower, own.upper),
        },
    )


def _thinned(sample: Sample) -> list[Note]:
    text = (
        "There are too many distinct values for a quick exact fit, so the predictors were grouped "
        f"into {' × '.join(map(str, sample.grid.shape))} ranges with about equal numbers of rows. "
        "Choose to fit exactly to avoid this; it takes longer."
    )
    return [Note("thinned", text)] if sample.grid.thinned else []


def _on_limits(band: Band, kind: str) -> list[Note]:
    notes = []
    if kind == "simultaneous" and (band.lower > band.upper).any():
        text = (
            "The lower limit lies above the upper one at some points: no monotone curve stays "
            "within the band there. Check the direction, or choose a higher confidence level."
        )
        notes.append(Note("limits-cross", text))
    if kind == "simultaneous" and np.isinf(band.upper - band.lower).any():
        text = "At the edge of the data the band is open on one side: no block lies beyond it."
        notes.append(Note("open-limits", text))
    return notes
