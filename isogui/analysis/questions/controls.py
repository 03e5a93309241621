"""The control that doses are measured from: the lowest dose."""

import re
from statistics import NormalDist

from isogui.analysis import digits
from isogui.analysis.axis import Axis
from isogui.analysis.outcome import Group, Outcome
from isogui.analysis.problems import OutcomeNote, Severity
from isogui.analysis.questions.turns import contradicted
from isogui.array_types import Progress
from isogui.sheets.table import Kind

_LOGARITHM = re.compile(r"(?<![a-z])((log|ln|lg)(dose|conc[a-z]*|[ce])?|ph)(?![a-z])", re.I)


def is_amount(axis: Axis) -> bool:
    """True where 0 means none, and a ratio of two values has a meaning."""
    is_logarithm = _LOGARITHM.search(f"{axis.name} {axis.label}")
    return axis.kind is Kind.NUMBER and axis.span[0] >= 0 and not is_logarithm


def stand_ins(outcome: Outcome) -> tuple[OutcomeNote, ...]:
    """A warning where the lowest dose is not none."""
    axis = outcome.axes[0]
    lowest = {group.fit.points[0, 0] for group in outcome.groups} - (
        {0} if is_amount(axis) else set()
    )
    if axis.kind is not Kind.NUMBER or not lowest:
        return ()
    doses = digits.listed([axis.format(each) for each in sorted(lowest)], 4, "or")
    text = (
        f"There is no zero dose, so {axis.title} = {doses} stands in as the control. If it has an "
        "effect already, the doses found are too high."
    )
    if is_amount(axis):
        text += f" Give any untreated rows {axis.title} = 0."
    if not outcome.model.percent:
        text += " If the response is a percent of control already, ask where it reaches 50."
    return (OutcomeNote("no-control", text, Severity.WARNING),)


def own_control(outcome: Outcome, group: Group, progress: Progress) -> tuple[float, float] | None:
    """The control's own mean and its margin, where the fit pools it with a peak or a dip."""
    if outcome.prepared.covariates or outcome.model.axis_role or group.point_size[0] < 2:
        return None
    against = contradicted(outcome, group, progress)
    if against is None or not against[0]:
        return None
    score = NormalDist().inv_cdf((1 + outcome.settings.level) / 2)
    return group.point_mean[0], score * group.fit.sigma[0] / group.point_size[0] ** 0.5
