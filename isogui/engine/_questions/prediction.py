"""What will one new case be, and what dose gave this reading?"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats
from scipy.interpolate import PchipInterpolator

from isogui.array_types import Floats, Progress
from isogui.engine import _inputs
from isogui.engine._analysis import Analysis
from isogui.engine._contrasts.pooling import MOST_ROWS
from isogui.engine._estimators.line import DoseScale, Line
from isogui.engine._families import GAMMA, POISSON, student_quantile
from isogui.engine._linear.sandwich import Sandwich
from isogui.engine._linear.splines import even_scale
from isogui.engine._questions.crossing import band_along, span_of_zero
from isogui.engine._questions.refusals import refuse_models, refuse_surfaces
from isogui.engine._results import Band, IntervalEstimate
from isogui.engine._threads import reached
from isogui.spacing import evenly_picked

# The residuals' own quantiles take over from Student's between these numbers in each tail.
_IN_TAIL = (1.0, 4.0)
# Between standards the curve may bend this many times as far from a line as an interpolant does.
_BEND_ALLOWANCE = 1.5


def prediction(analysis: Analysis, points: Floats) -> tuple[Floats, Floats]:
    cases = _NewCases(analysis)
    return cases.limits(analysis.band(points), 1) if len(points) else (np.empty(0), np.empty(0))


def read_unknowns(
    analysis: Analysis, readings: Sequence[ArrayLike], progress: Progress | None
) -> list[IntervalEstimate]:
    """The dose behind each sample's replicate readings, by inverting the prediction band.

    Replicates share a new cluster or streak. A standard curve is read by interpolation, so with
    steps too the curve is taken to have no jump between two standards.
    """
    problem = analysis.problem
    refuse_surfaces(problem, "reading unknowns")
    cases, sign = _NewCases(analysis), 1 if problem.rising[0] else -1
    band = band_along(analysis, "recommended", problem.level, None, 1024)
    line = analysis.curve.line(band)
    band = band.take(evenly_picked(len(band.points), 1024))
    x = line.scale.subdivided(band.points[:, 0], 1024)
    limits: dict[int, Floats] = {}
    found = []
    for done, each in enumerate(readings, 1):
        values = _inputs.column("readings", np.atleast_1d(np.asarray(each)))
        count, mean = len(values), float(values.mean())
        if count not in limits:
            limits[count] = _between_standards(band, cases.limits(band, count), x, line.scale)
        lower, upper = (sign * (limits[count] - mean))[::sign]
        (start, stop), dose = span_of_zero(x, lower, upper, line.scale), line.reaches(mean, sign)
        start, stop = float(np.fmin(start, dose)), float(np.fmax(stop, dose))
        found.append(IntervalEstimate(dose, start, stop))
        reached(progress, done / len(readings))
    return found


def _between_standards(
    band: Band, limits: tuple[Floats, Floats], x: Floats, scale: DoseScale
) -> Floats:
    """(2, len(x)) limits joined by straight lines, and widened by how far the curve may bend."""
    levels = band.points[:, 0]
    joined = np.array([Line(levels, each, scale).at(x) for each in limits])
    if len(x) > len(levels) > 1:
        even, places = map(even_scale(levels), (levels, x))
        curves = (
            np.interp(places, even, band.estimate),
            PchipInterpolator(even, band.estimate)(places),
            PchipInterpolator(scale.forward(levels), band.estimate)(scale.forward(x)),
        )
        bends = _BEND_ALLOWANCE * (np.array(curves) - Line(levels, band.estimate, scale).at(x))
        joined += [bends.min(axis=0, initial=0), bends.max(axis=0, initial=0)]
    return joined


class _NewCases:
    """How single observations scatter about the curve."""

    def __init__(self, analysis: Analysis) -> None:
        problem = analysis.problem
        yes_no = "binomial", "current_status"
        refuse_models(problem, yes_no, "for which one new case has no range")
        refuse_models(problem, ("density",), "which is itself the distribution of a new case")
        self._noise = noise = analysis.noise()
        self._family, self._tail = analysis.family, (1 - problem.level) / 2
        self._sample, rows = analysis.sample, analysis.sample.rows
        self._shared = max(
            noise.within_correlation,
            noise.clusters.correlation if noise.clusters else 0,
            noise.serial.correlation if noise.serial else 0,
        )
        self._errors = np.empty(0)
        if noise.spread and np.ptp(rows.weights) == 0 and rows.repeats is None:
            # Standardised residuals, about a flexible fit that leaves each row most of its error.
            order = np.argsort(analysis.sample.distinct.cell_of_row)
            some = order[evenly_picked(len(rows), MOST_ROWS)]
            fit = Sandwich.of(rows.take(some), None)
            scales = noise.scale_at(analysis.sample.x[some]) * self._family.spread(fit.means)
            errors = (fit.residuals / scales / np.sqrt(fit.kept.clip(0.3)))[fit.kept > 0.3]
            if errors.any():
                self._errors = errors / np.sqrt(np.mean(errors**2))

    def limits(self, band: Band, count: int) -> tuple[Floats, Floats]:
        """The range for the mean of `count` new observations, with the curve's margin added."""
        noise, points = self._noise, np.nan_to_num(self._sample.orientation.inward(band.points))
        spread = self._family.spread(band.estimate)
        scale = np.where(spread > 0, band.sigma / np.where(spread > 0, spread, 1), 1.0)
        scale *= np.sqrt(self._shared + (1 - self._shared) / count)
        uncertainty = noise.with_dependence(noise.uncertainty_at(points), 0.0)
        score = student_quantile(uncertainty, 1 - 2 * self._tail)
        score, ends = score if np.ptp(score) else score[:1], []
        for side, limit in ((-1, band.lower), (1, band.upper)):
            plain, moved = (
                self._quantile(mean, scale, side * score, count) for mean in (band.estimate, limit)
            )
            with np.errstate(invalid="ignore"):
                if self._family is GAMMA:
                    margin = np.hypot(np.log(plain / band.estimate), np.log(moved / plain))
                    ends.append(band.estimate * np.exp(side * margin))
                else:
                    margin = np.hypot(plain - band.estimate, moved - plain)
                    ends.append(band.estimate + side * margin)
        lower, upper = ends
        if self._family is POISSON:
            lower, upper = np.rint(lower * count).clip(0) / count, np.rint(upper * count) / count
        return lower, upper

    def _quantile(self, mean: Floats, scale: Floats, score: Floats, count: int) -> Floats:
        """At the probability that the normal `score` has, as far as that can be represented."""
        share, standard = special.ndtr(score.clip(-7, 7)), score
        if self._family is POISSON:
            # The negative binomial. Rates that differ add a variance that grows with exposure².
            excess = np.maximum((count * scale**2 - 1) / self._sample.weights.mean(), 1e-6)
            total = np.maximum(mean * count, 1e-12)
            # For large counts, whose exact quantile takes an endless search, it is nearly a gamma.
            found = special.gammaincinv(total / (1 + excess), share) * (1 + excess)
            share = np.broadcast_to(share, total.shape)
            few = (total + 1) * (1 + excess) < 1e5
            found[few] = stats.nbinom.ppf(share[few], (total / excess)[few], 1 / (1 + excess[few]))
            return np.asarray(found / count)
        if self._family is GAMMA:
            shape = np.maximum(scale, 1e-6) ** -2
            standard = (special.gammaincinv(shape, share) - shape) / np.sqrt(shape)
        if weight := np.interp(len(self._errors) * self._tail, _IN_TAIL, [0, 1]) / np.sqrt(count):
            ordered = np.sort(self._errors)
            seen = np.interp(share * (len(ordered) + 1) - 1, np.arange(len(ordered)), ordered)
            standard = weight * seen + (1 - weight) * standard
        if self._family is GAMMA:
            return np.asarray(mean * np.maximum(1 + scale * standard, 1e-6))
        return np.asarray(mean + scale * standard)
