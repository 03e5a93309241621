"""Where the data go against the chosen direction, for every answer that this touches."""

from weakref import WeakKeyDictionary

import numpy as np

from isogui.analysis.outcome import Group, Outcome
from isogui.array_types import Bools, Progress
from isogui.engine import Fit, InputError, facade

# The share of truly monotone data sets that may get a warning about their direction.
_FALSE_ALARMS = 0.05
_MOST_POINTS = 30  # beyond this, one point's own mean says little
_checked: WeakKeyDictionary[Fit, Bools | None] = WeakKeyDictionary()


def contradicted(outcome: Outcome, group: Group, progress: Progress) -> Bools | None:
    """Simultaneous limits cross only where no monotone truth could have given the data."""
    if group.fit not in _checked:
        level = max(outcome.settings.level, 1 - _FALSE_ALARMS / len(outcome.groups))
        try:
            band = facade.direction_band(group.fit, min(level, facade.GREATEST_LEVEL), progress)
            _checked[group.fit] = band.lower > band.upper
        except InputError:
            _checked[group.fit] = None
    return _checked[group.fit]


def turn_of(outcome: Outcome, group: Group, progress: Progress) -> str:
    """Such as "a peak near dose = 2"; empty where the data do not turn."""
    if len(outcome.axes) > 1 or outcome.model.axis_role:
        return ""
    axis, seen = outcome.axes[0], group.observations
    for note in group.fit.notes:
        if note.code == "peak" and note.rows:
            kind = "peak" if group.residuals[list(note.rows)].mean() > 0 else "dip"
            return f"a {kind} near {axis.title} = {axis.format(seen.x[note.rows[0], 0])}"
    if len(group.fit.points) > _MOST_POINTS or outcome.prepared.covariates:
        return ""
    against = contradicted(outcome, group, progress)
    if against is None or not against.any():
        return ""
    means = group.point_mean * (1 if axis.increasing else -1)
    drops = np.triu(means[:, None] - means) * np.outer(against, against)
    top, bottom = np.unravel_index(drops.argmax(), drops.shape)
    # The turn is at the end of the largest drop beyond which the data move further.
    before, after = means[top] - means[: top + 1].min(), means[bottom:].max() - means[bottom]
    if max(before, after) <= drops.max() / 2:
        return ""
    kind = "peak" if (before > after) == axis.increasing else "dip"
    place = group.fit.points[top if before > after else bottom, 0]
    return f"a {kind} near {axis.title} = {axis.format(place)}"
