"""At what value of the predictor does the curve reach a level?"""

import numpy as np

from isogui.array_types import Floats, Progress
from isogui.engine import _inputs
from isogui.engine._analysis import Analysis
from isogui.engine._errors import InputError
from isogui.engine._estimators.line import DoseScale
from isogui.engine._families import BINOMIAL
from isogui.engine._problem import FitProblem
from isogui.engine._questions.combining import correlation_within, limits_of, weighted_sum
from isogui.engine._questions.refusals import refuse_models, refuse_surfaces
from isogui.engine._results import Band, IntervalEstimate

_RELATIVE = ("range", "extra-risk", "control")


class ResponseTarget:
    """A level of the response: a constant, plus shares of the curve at its two ends."""

    def __init__(self, problem: FitProblem, value: float, relative: str | None) -> None:
        refuse_surfaces(problem, "a crossing")
        value = _inputs.number("value", value)
        self.constant, self.of_control, self.of_far_end = value, 0.0, 0.0
        self.relative = relative
        if relative is None:
            return
        if relative not in _RELATIVE:
            cause = f"must be None, {', '.join(map(repr, _RELATIVE))}, not {relative!r}"
            raise InputError("relative", cause)
        refuse_models(problem, ("density",), "which has no control to compare with")
        if relative != "control" and not 0 < value < 1:
            raise InputError("value", f"must lie between 0 and 1, such as 0.1, not {value:g}")
        self.constant, self.of_control = 0.0, value if relative == "control" else 1 - value
        if relative == "range":
            self.of_far_end = value
        elif relative == "extra-risk":
            if problem.rows.family is not BINOMIAL:
                cause = "can be 'extra-risk' for a yes/no outcome only; use 'range' or 'control'"
                raise InputError("relative", cause, code="not-offered")
            self.constant = value * bool(problem.rising[0])

    def level(self, control: float, far_end: float) -> float:
        return self.constant + self.of_control * control + self.of_far_end * far_end


def crossing(
    analysis: Analysis,
    value: float,
    relative: str | None,
    one_sided: bool,
    progress: Progress | None,
) -> IntervalEstimate:
    problem = analysis.problem
    target = ResponseTarget(problem, value, relative)
    _inputs.flag("one_sided", one_sided)
    if one_sided:
        found = crossing_of(analysis, target, "recommended", 2 * problem.level - 1, progress)
        # The line is kept within the band, so the estimate is the one at the fit's own level.
        estimate = crossing(analysis, value, relative, False, None).estimate
        return IntervalEstimate(estimate, float(np.fmin(found.lower, estimate)), np.inf)
    interval = problem.interval if relative is None else "recommended"
    return crossing_of(analysis, target, interval, problem.level, progress)


def crossing_level(analysis: Analysis, value: float, relative: str | None = None) -> float:
    """The response at which `crossing` reads the curve."""
    target = ResponseTarget(analysis.problem, value, relative)
    if relative is None:
        return target.constant
    x = analysis.problem.rows.x
    ends = analysis.band(np.array([x.min(0), x.max(0)]), analysis.problem.interval)
    return target.level(*ends.estimate)


def band_along(
    analysis: Analysis, interval: str, level: float, progress: Progress | None, about: int = 64
) -> Band:
    """At the observed values of the one predictor, or for a continuous curve at `about` so many."""
    if not analysis.curve.is_continuous:
        return analysis.band(None, interval, level, progress)
    levels = np.sort(analysis.sample.orientation.outward(analysis.sample.points)[:, 0])
    return analysis.band(DoseScale().subdivided(levels, about)[:, None], interval, level, progress)


def drawn_line(analysis: Analysis) -> tuple[Floats, Floats]:
    """Corners to be joined by straight lines, which give the line that doses are read from."""
    problem = analysis.problem
    refuse_surfaces(problem, "a line through the steps")
    line = analysis.curve.line(band_along(analysis, problem.interval, problem.level, None))
    x = line.corners
    if line.scale.least:
        x = line.scale.subdivided(x, 16 * len(x))
    return x, line.at(x)


def crossing_of(
    analysis: Analysis,
    target: ResponseTarget,
    interval: str,
    level: float,
    progress: Progress | None,
) -> IntervalEstimate:
    """Invert the band. Steps assume nothing between doses, so their limits go out to the next."""
    curve, sign = analysis.curve, 1 if analysis.problem.rising[0] else -1
    band = band_along(analysis, interval, level, progress)
    for is_last in (not curve.is_continuous, True):
        x, excess, line = band.points[:, 0], _excess(analysis, band, target), curve.line(band)
        estimate = line.reaches(target.level(line.heights[0], line.heights[-1]), sign)
        between = line.scale if curve.is_continuous else None
        lower, upper = span_of_zero(x, excess[1], excess[2], between)
        if is_last:
            break
        inside = [each for each in (estimate, lower, upper) if x[0] < each < x[-1]]
        gaps = np.searchsorted(x, inside)
        finer = np.union1d(x, np.linspace(x[gaps - 1], x[gaps], 32))
        band = analysis.band(finer[:, None], interval, level)

    rise = np.ptp(excess[0])
    if target.relative is not None and excess[0, 0] <= 1e-12 * rise:
        # A level that is a step beyond the control cannot be reached before the control. With no
        # change from the control, the level is the control's own and marks no effect.
        lower, upper = max(lower, float(x[0])), max(upper, float(x[0]))
        estimate = estimate if excess[0, 0] < -1e-12 * rise < 0 else np.nan
    return IntervalEstimate(
        estimate, float(np.fmin(lower, estimate)), float(np.fmax(upper, estimate))
    )


def _excess(analysis: Analysis, band: Band, target: ResponseTarget) -> Floats:
    """How far the curve is past the target at the band's points: estimate, lower and upper."""
    if target.relative == "control" and band.estimate[0] < 0:
        cause = "needs a control above 0, and here it is below. Ask for a share of the range"
        raise InputError("relative", cause, code="not-offered")
    limits = limits_of(band)
    terms = [(1.0, limits)]
    correlations: dict[tuple[int, int], Floats] = {}
    for share, end in ((target.of_control, 0), (target.of_far_end, -1)):
        if share:
            correlation = correlation_within(analysis, band.points, band.points[end])
            correlations[0, len(terms)] = correlation
            if len(terms) == 2:
                correlations[1, 2] = correlation[:1]
            terms.append((-share, limits[:, [end]]))
    excess = (weighted_sum(terms, correlations) if correlations else limits) - target.constant
    return excess if analysis.problem.rising[0] else -excess[[0, 2, 1]]


def span_of_zero(
    x: Floats, lower: Floats, upper: Floats, between: DoseScale | None
) -> tuple[float, float]:
    """From the last point surely below 0 to the first surely above it; infinite without one.

    Given a scale, the limits are taken to be straight on it from each point to the next.
    """

    def zero_after(values: Floats, index: int) -> float:
        assert between is not None
        low, high = values[index : index + 2]
        return between.between(x[index], x[index + 1], 1.0 if np.isinf(low) else low / (low - high))

    short, past = np.flatnonzero(upper < 0), np.flatnonzero(lower > 0)
    start, stop = -np.inf, np.inf
    if len(short):
        last = int(short[-1])
        start = zero_after(upper, last) if between and last + 1 < len(x) else x[last]
    if len(past):
        first = int(past[0])
        stop = zero_after(lower, first - 1) if between and first else x[first]
    return float(min(start, stop)), float(max(start, stop))
