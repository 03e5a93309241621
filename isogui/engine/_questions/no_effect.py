"""Up to what dose is no effect seen? The step-down tests of OECD (2006), Series 54."""

import numpy as np

from isogui.array_types import Floats, Ints, Progress
from isogui.engine._analysis import Analysis
from isogui.engine._contrasts.inference import score_test
from isogui.engine._errors import InputError
from isogui.engine._linear.glm import LinearDesign
from isogui.engine._observations import sums_by
from isogui.engine._questions.refusals import refuse_surfaces
from isogui.engine._questions.trend import MOST_DOSES, tested_axes
from isogui.engine._results import NoEffectDose
from isogui.engine._threads import reached
from isogui.spacing import evenly_picked


def no_effect_dose(analysis: Analysis, guessed: bool, progress: Progress | None) -> NoEffectDose:
    """Test for a trend, drop the highest dose, and go on until none is seen.

    Each test is one-sided at 1 minus the fit's level. Stopping at the first that fails keeps that
    as the chance of any false finding. Of too many doses, 12 evenly ranked ones are tested.
    """
    problem = analysis.problem
    refuse_surfaces(problem, "a no-effect dose")
    tested_axes(analysis, None)
    doses = np.unique(problem.rows.x)
    doses = doses if len(doses) <= MOST_DOSES else doses[evenly_picked(len(doses), 13)]
    test = "Williams" if len(doses) == len(analysis.sample.points) else "linear"
    test = "Cochran-Armitage" if analysis.family.discrete else test
    dose = np.searchsorted(doses, analysis.contrasts.rows.x[:, 0])
    side = 1 if problem.rising[0] else -1
    p_values, running, last = np.full(len(doses), np.nan), 0.0, len(doses) - 1
    while last and len(np.unique(ranks := dose[dose <= last])) > 1:
        noise = analysis.contrasts.take(dose <= last)
        line = ranks[:, None].astype(float)
        patterns = _williams(ranks, noise.rows.weights) if test == "Williams" else line
        null = LinearDesign.of(noise.rows, 0 * ranks)
        try:
            p_value = score_test(noise, null, patterns, (side,), problem.seed, standardised=False)
        except InputError:
            if not running:
                raise
            break  # Too few clusters are left.
        if np.isnan(p_value):
            break  # The doses that are left cannot be told apart from the covariates.
        p_values[last] = running = max(running, min(1.0, p_value * (1 + guessed)))
        reached(progress, 1 - last / len(doses))
        if running > 1 - problem.level:
            break
        last -= 1
    first_effect = np.append(doses, np.nan)[last + 1]
    return NoEffectDose(float(doses[last]), float(first_effect), doses[1:], p_values[1:], test)


def _williams(ranks: Ints, weights: Floats) -> Floats:
    """Williams (1971) takes the largest mean of the top one, two, ... doses, less the control's."""
    sizes = sums_by(ranks, weights)
    tops = np.cumsum(sizes[::-1])[::-1][1:]
    in_top, in_control = ranks[:, None] > np.arange(len(tops)), ranks[:, None] == 0
    return np.asarray(in_top / tops - in_control / sizes[0])
