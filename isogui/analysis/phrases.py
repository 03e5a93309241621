"""An outcome in an analyst's words."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from isogui.analysis import digits
from isogui.analysis.models.declaration import INTERVALS
from isogui.analysis.models.poisson import rate_per
from isogui.analysis.outcome import Group, Outcome, Selection
from isogui.array_types import Floats
from isogui.engine import Fit
from isogui.engine.facade import SIMULATED_INTERVALS, take


def directions(outcome: Outcome) -> str:
    """Such as "rises with cement and age, and falls with water"."""
    clauses = [
        f"{verb} with {digits.listed(names)}"
        for verb, rising in (("rises", True), ("falls", False))
        if (names := [axis.title for axis in outcome.axes if axis.increasing == rising])
    ]
    return ", and ".join(clauses)


def default_title(outcome: Outcome) -> str:
    if outcome.model.axis_role == "response":
        return outcome.value.name
    return f"{outcome.value.name} by {digits.listed([axis.title for axis in outcome.axes])}"


def title_of(outcome: Outcome) -> str:
    return outcome.settings.figure.title or default_title(outcome)


def question(outcome: Outcome) -> str:
    """What was asked."""
    split = f", for each value of {split_by(outcome)}" if outcome.settings.group else ""
    assumed = f"assuming only that it {directions(outcome)}{outcome.estimator.manner}"
    return f"What is {outcome.the_quantity}{split}, {assumed}?"


def filled(outcome: Outcome, template: str, **words: str) -> str:
    """A model's sentence, in which "the {quantity}" stands for what is estimated."""
    template = template.replace("The {quantity}", "{subject}").replace("the {quantity}", "{object}")
    return template.format(subject=outcome.subject, object=outcome.the_quantity, **words)


def rows_summary(outcome: Outcome) -> str:
    used = f"{digits.counted(outcome.rows_used, 'row')} used"
    return f"{used}, {outcome.rows_left_out:,} left out" if outcome.left_out else used


def split_by(outcome: Outcome) -> str:
    return outcome.settings.display_name(outcome.settings.group or "")


def group_named(outcome: Outcome, label: str) -> str:
    return f"{split_by(outcome)} = {label}"


def group_briefly(outcome: Outcome, label: str) -> str:
    """The label alone, unless it would read as a quantity, as in "lies 3 below 0"."""
    return label if any(map(str.isalpha, label)) else group_named(outcome, label)


def point_named(outcome: Outcome, point: Floats) -> str:
    pairs = zip(outcome.axes, point, strict=True)
    return digits.listed([f"{axis.title} = {axis.format(value)}" for axis, value in pairs])


def interval_caveat(outcome: Outcome) -> str:
    if outcome.provisional and outcome.settings.interval in SIMULATED_INTERVALS:
        return "These limits are provisional. The calibrated ones are on their way."
    if outcome.settings.interval == "simultaneous":
        return "These intervals hold at all points at once."
    whole = "curve" if len(outcome.axes) == 1 else "map"
    return f"An interval holds for its own point alone, not for the whole {whole} at once."


@dataclass(frozen=True, kw_only=True)
class PointCard:
    """The selected point in words. Its facts are pairs of a label and a text."""

    where: list[tuple[str, str]]
    estimate: str = ""  # empty outside the data
    is_range: bool = False  # no row stands behind the point, so `estimate` is its neighbours'
    interval: str
    details: list[tuple[str, str]] = field(default_factory=list)
    sentence: str


def point_card(outcome: Outcome, selection: Selection) -> PointCard:
    fit, index = outcome.fit_of(selection), selection.index
    group, settings = outcome.groups[selection.group], outcome.settings
    where = [(split_by(outcome), group.label)] if settings.group else []
    where += [
        (axis.title, axis.format(fit.points[index, k])) for k, axis in enumerate(outcome.axes)
    ]
    point = point_named(outcome, fit.points[index])
    if np.isnan(fit.estimate[index]):
        sentence = f"There is no estimate at {point}: it is outside the data."
        return PointCard(
            where=where, interval="Outside the data", sentence=for_group(outcome, group, sentence)
        )
    places = _decimals(fit, index)
    estimate, interval = _estimate_and_interval(outcome, fit, index, places)
    details = []
    if (compared := outcome.compared_fit_of(selection)) and settings.compared:
        label = INTERVALS[settings.compared].label
        details.append((label, _limits(outcome, compared, index, places)))
    stated = filled(outcome, outcome.model.sentence, point=point, estimate=estimate)
    sentence = f"{stated} ({interval})."
    if is_range := bool(fit.block_size[index] == 0):
        mapped = selection.source == "surface" and group.surface and group.surface.neighbours
        ends = (
            np.array(mapped)[:, [index]]
            if mapped
            else group.neighbours(take(fit, slice(index, index + 1)))
        )
        estimate = " to ".join(dict.fromkeys(outcome.value.format(end[0], places) for end in ends))
        sentence = (
            f"No row stands behind {point}. Its neighbours put {outcome.the_quantity} at "
            f"{estimate} ({interval})."
        )
        details.append(("Behind it", "no rows"))
    elif outcome.estimator.has_blocks:
        unit = outcome.model.block_unit(replace(settings, per=None))
        size = digits.counted(float(fit.block_size[index]) * rate_per(settings), *unit)
        size += weighted(outcome)
        sentence = f"{stated} ({interval}), from {size}."
        details.append(("Behind it", size))
        for k, axis in enumerate(outcome.axes):
            corners = (
                axis.format(corner[index, k]) for corner in (fit.block_lower, fit.block_upper)
            )
            details.append((f"Block in {axis.title}", " to ".join(dict.fromkeys(corners))))
    return PointCard(
        where=where,
        estimate=estimate,
        is_range=is_range,
        interval=f"{interval_called(outcome)}: {_limits(outcome, fit, index, places)}",
        details=details,
        sentence=for_group(outcome, group, sentence),
    )


def weighted(outcome: Outcome) -> str:
    """What follows a block's size: adjusting reweights trials and exposure."""
    is_weighted = outcome.prepared.covariates and outcome.model.discrete
    return ", weighted by the covariates' effects" if is_weighted else ""


def for_group(outcome: Outcome, group: Group, sentence: str) -> str:
    return for_groups(outcome, [group.label], sentence) if outcome.settings.group else sentence


def for_groups(outcome: Outcome, labels: list[str], sentence: str) -> str:
    # A column's name keeps its capital.
    is_name = sentence.startswith(tuple(f"{name} " for name in _column_titles(outcome)))
    opening = sentence[0] if is_name else sentence[0].lower()
    return f"For {group_named(outcome, digits.listed(labels))}: {opening}{sentence[1:]}"


def _column_titles(outcome: Outcome) -> list[str]:
    return [outcome.settings.display_name(each.name) for each in outcome.prepared.columns.used]


def interval_called(outcome: Outcome) -> str:
    return f"{digits.percent(outcome.settings.level)} interval"


def _decimals(fit: Fit, index: int) -> int:
    return digits.decimals_for(fit.lower[index], fit.upper[index], fit.estimate[index])


def _limits(outcome: Outcome, fit: Fit, index: int, places: int) -> str:
    lower, upper = float(fit.lower[index]), float(fit.upper[index])
    low, high = outcome.value.format(lower, places), outcome.value.format(upper, places)
    if lower > upper:
        return "empty, as the data go against the chosen direction here"
    if math.isfinite(lower):
        return f"{low} to {high}" if math.isfinite(upper) else f"{low} or more"
    return f"{high} or less" if math.isfinite(upper) else "not bounded by the data"


def _estimate_and_interval(outcome: Outcome, fit: Fit, index: int, places: int) -> tuple[str, str]:
    interval = f"{interval_called(outcome)} {_limits(outcome, fit, index, places)}"
    return outcome.value.format(fit.estimate[index], places) + outcome.value.unit_suffix, interval


def is_flat(fit: Fit) -> bool:
    return bool(np.ptp(fit.estimate) <= 1e-13 * abs(fit.estimate[0]))


def overview(outcome: Outcome, group: Group) -> str:
    """The fit's two ends, to one precision."""
    fit, last = group.fit, len(group.fit.points) - 1
    ends = 0, last
    if len(outcome.axes) > 1:
        ends = int(fit.estimate.argmin()), last - int(fit.estimate[::-1].argmax())
    ends = (last // 2, last // 2) if is_flat(fit) else ends
    places = max(_decimals(fit, index) for index in ends)

    def at(index: int) -> str:
        estimate, interval = _estimate_and_interval(outcome, fit, index, places)
        return f"{estimate} ({interval}) at {point_named(outcome, fit.points[index])}"

    verb = "ranges" if len(outcome.axes) > 1 else "rises" if outcome.axes[0].increasing else "falls"
    sentence = f"{outcome.subject} {verb} from {at(ends[0])} to {at(ends[1])}."
    if last == 0:
        sentence = f"{outcome.subject} is {at(0)}, the only point observed."
    elif is_flat(fit):
        sentence = f"The fit is flat. {outcome.subject} is {at(ends[0])}, and the same elsewhere."
    return for_group(outcome, group, sentence)
