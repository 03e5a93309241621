"""The questions that the application asks of a fit, beyond its public methods."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from isogui.array_types import Floats, Progress
from isogui.engine._blocks import best_above, best_below, make_grid
from isogui.engine._estimators.line import DoseScale
from isogui.engine._fit import Fit, analysis_of, fit_of
from isogui.engine._questions import crossing, groups, no_effect, prediction, trend
from isogui.engine._results import Band, GroupComparison, IntervalEstimate, NoEffectDose


def trend_p_value(
    fit: Fit, predictor: int | None = None, guessed: bool | Sequence[bool] = False
) -> float:
    return trend.trend_p_value(analysis_of(fit), predictor, guessed)


def no_effect_dose(
    fit: Fit, guessed: bool = False, progress: Progress | None = None
) -> NoEffectDose:
    return no_effect.no_effect_dose(analysis_of(fit), guessed, progress)


def crossing_level(fit: Fit, value: float, relative: str | None = None) -> float:
    return crossing.crossing_level(analysis_of(fit), value, relative)


def centred_curve(fit: Fit) -> tuple[Floats, Floats]:
    return crossing.drawn_line(analysis_of(fit))


def is_interpolated_on_log_scale(fit: Fit) -> bool:
    """Of `centred_curve`, for steps at their observed points."""
    problem = analysis_of(fit).problem
    scale = DoseScale.of(fit.points[:, 0], fit.max_min, problem.scale)
    return problem.model != "density" and scale.least > 0


def steps_behind(fit: Fit, points: Floats | None = None) -> Fit:
    """The steps through the sample of another estimator's fit, with the quickest limits."""
    return fit_of(analysis_of(fit).changed(curve="steps", interval="published"), points)


def compare_groups(
    fits: Sequence[Fit], reference: int = 0, progress: Progress | None = None
) -> GroupComparison:
    return groups.compare_groups([analysis_of(fit, "fits") for fit in fits], reference, progress)


def read_unknowns(
    fit: Fit, readings: Sequence[ArrayLike], progress: Progress | None = None
) -> list[IntervalEstimate]:
    return prediction.read_unknowns(analysis_of(fit), readings, progress)


def direction_band(fit: Fit, level: float, progress: Progress | None = None) -> Band:
    """The steps' simultaneous band at the observed points, whose limits cross on a wrong direction.

    It follows the data's own noise, since spread that grows would pass for a wrong direction too.
    """
    # A thinned band is as valid, and an exact one could take longer than the fit.
    steps = analysis_of(fit).changed(curve="steps", noise="auto", exact=False)
    return steps.band(None, "simultaneous", level, progress)


def neighbour_range(fit: Fit, points: Floats) -> tuple[Floats, Floats]:
    """The greatest estimate among the observed points below each point, and the least above.

    Below and above are in the directions in which the curve rises. NaN where there is none.
    """
    analysis = analysis_of(fit)
    observed = analysis.band(None, analysis.problem.interval)
    inward = analysis.sample.orientation.inward
    grid = make_grid(inward(observed.points), exact=True)
    estimates, queries = np.empty(len(grid.cells)), grid.locate(inward(points))
    estimates[grid.cell_of_row] = observed.estimate
    return best_below(grid, estimates, queries), best_above(grid, estimates, queries)
