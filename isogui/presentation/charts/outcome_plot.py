"""What every plot of an outcome has: its axes, the groups' colours and the words around it."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from isogui.analysis import digits
from isogui.analysis.models.declaration import INTERVALS
from isogui.analysis.outcome import Outcome
from isogui.analysis.phrases import default_title, split_by
from isogui.analysis.questions.marks import CrossingMark, LevelMark
from isogui.array_types import Floats
from isogui.engine import Fit
from isogui.presentation.charts.axes import (
    ChartAxis,
    axis_over,
    extent,
    inspected,
    padded,
    predictor_axis,
)
from isogui.presentation.charts.bulk import bulk
from isogui.presentation.charts.figure import Figure, LegendEntry
from isogui.presentation.charts.joining import FEW_POINTS
from isogui.presentation.charts.marks import (
    DASHED,
    SOLID,
    ErrorBars,
    Mark,
    Origin,
    Points,
    ReferenceLine,
)
from isogui.presentation.charts.palette import Palette
from isogui.presentation.charts.scales import Scale, Span
from isogui.presentation.charts.view import Layer, View
from isogui.sheets.table import Kind

_Kind = TypeVar("_Kind")
_UNIT = re.compile(r"(?<=\S) [(\[][^()\[\]]*[)\]]$")
_GROUP_DASHES = (SOLID, (3.0, 1.0), (1.0, 1.0))
# Kinds of points that are singled out: shape, size and the palette's colour.
_SYMBOLS = {
    "asked": ("diamond", 11.0, "text"),
    "excluded": ("cross", 9.0, "muted"),
    "flagged": ("triangle", 8.0, "error"),
    "selected": ("circle", 10.0, "highlight"),
}


class OutcomePlot(ABC):
    """Prepares what is costly once, so that a figure for each view and selection is cheap."""

    def __init__(self, outcome: Outcome, palette: Palette) -> None:
        self.outcome = outcome
        self.palette = palette
        self.style = outcome.settings.figure

    def figure(self, view: View) -> Figure:
        made, words = self._figure(view), dict(self.style.legend_labels)
        legend = [LegendEntry(words.get(label, label), marks) for label, marks in made.legend]
        told = [note.text for note in self.outcome.notes if note.code == "adjusted"]
        made = replace(made, footnotes=[*told * (view.layer != Layer.RESIDUALS), *made.footnotes])
        return replace(made, legend=[entry for entry in legend if entry.label], style=self.style)

    def default_legend(self, view: View) -> list[str]:
        """The legend's words before the user changed any."""
        return [entry.label for entry in self._figure(view).legend]

    @abstractmethod
    def _figure(self, view: View) -> Figure: ...

    def coordinates(self, predictor: int) -> list[Floats]:
        """All that the axis of a predictor has to span."""
        return [group.fit.points[:, predictor] for group in self.outcome.groups]

    @cached_property
    def axes(self) -> list[ChartAxis]:
        made = []
        for k, axis in enumerate(self.outcome.axes):
            drawn = predictor_axis(axis, self.coordinates(k), self.style)
            if type(drawn.scale) is Scale and (span := self.bulk_along(k)):
                drawn = replace(drawn, span=padded(span))
            made.append(self.limited(replace(drawn, predictor=k)))
        return made

    def bulk_along(self, predictor: int) -> Span | None:
        """Where a few far-off rows would squeeze the rest into a corner: the span of the rest."""
        groups = self.outcome.groups
        values = [group.fit.points[:, predictor] for group in groups]
        if not self.outcome.has_residuals or len(np.unique(inspected(values))) <= FEW_POINTS:
            return None
        span = bulk(values, [group.point_size for group in groups], reach=0.5)
        answers = [mark.estimate for mark in self.answers(CrossingMark)]
        span = extent(span, answers, self.outcome.asked_points[:, predictor])
        return span if np.ptp(span) < 0.6 * np.ptp(self._ends[predictor]) else None

    @cached_property
    def _ends(self) -> list[Span]:
        points = [group.fit.points for group in self.outcome.groups]
        return [extent(*(each[:, k] for each in points)) for k in range(len(self.outcome.axes))]

    def value_axis(self, values: list[Floats]) -> ChartAxis:
        value = self.outcome.value
        title = self.style.value_label or value.label
        return axis_over(f"value {value.name}", title, value, values, log=self.style.log_value)

    def tamed(self, values: list[Floats], read: Callable[[Fit], Floats]) -> list[Floats]:
        """A map's values, held to what `read` gives for the bulk of the rows."""
        if self.style.log_value:  # which has room for a spike
            return values
        groups = self.outcome.groups
        seen = [read(group.fit) for group in groups]
        low, high = bulk(seen, [group.point_size for group in groups], reach=0.25)
        # A side is cut only where that gives the bulk much more of the scale.
        (least, most), gain = extent(*values), (high - low) / 2 or np.inf
        low, high = low if low - least > gain else -np.inf, high if most - high > gain else np.inf
        return [np.clip(each, low, high) for each in values]

    def limited(self, axis: ChartAxis) -> ChartAxis:
        """A predictor's axis or the estimate's, with the ends that the user has set."""
        if axis.predictor is None:
            return axis.limited(self.style.value_limits)
        name = self.outcome.axes[axis.predictor].name
        return axis.limited(dict(self.style.limits).get(name, (None, None)))

    def answers(self, kind: type[_Kind], group: int | None = None) -> list[_Kind]:
        """The answers' marks of one kind, for one group or for all."""
        found = (mark for mark in self.outcome.marks if isinstance(mark, kind))
        return [mark for mark in found if group is None or vars(mark)["group"] == group]

    def level_lines(self, view: View) -> list[ReferenceLine]:
        lines = []
        for level in self.answers(LevelMark):
            value, text = level.value, level.label
            if view.dragged_level and view.dragged_level[0] == value:
                value = view.dragged_level[1]
                before, after = map(self.outcome.value.format, view.dragged_level)
                text = text.replace(before, after)
            line = ReferenceLine(value, text=text, draggable=True)
            lines.append(replace(line, colour=self.palette.text, width=1.2, dashes=DASHED))
        return lines

    def symbols(
        self, kind: str, x: Floats, y: Floats, label: str = "", origin: Origin | None = None
    ) -> Points:
        shape, size, role = _SYMBOLS[kind]
        colour, rim = getattr(self.palette, role), self.palette.surface
        return Points(x, y, shape, size, rim, origin, colour=colour, label=label)  # type: ignore[arg-type]

    def selected_marks(self, view: View, predictor: int) -> list[Mark]:
        """The selected estimate with its interval, along one predictor."""
        if view.marked is None:
            return []
        fit, row = self.outcome.fit_of(view.marked), [view.marked.index]
        x, colour = fit.points[row, predictor], self.palette.highlight
        bar = ErrorBars(x, fit.lower[row], fit.upper[row], colour=colour, width=1.5)
        # Where no row stands behind the point, a dot would pass a guess for a finding.
        estimate = np.where(fit.block_size[row] == 0, np.nan, fit.estimate[row])
        return [bar, self.symbols("selected", x, estimate)]

    def colour(self, group: int) -> str:
        usual = self.palette.series[group % len(self.palette.series)]
        return dict(self.style.colours).get(self.outcome.groups[group].label, usual)

    def dashes(self, group: int) -> tuple[float, ...]:
        """Groups past the last colour are told apart by their line."""
        return _GROUP_DASHES[group // len(self.palette.series) % len(_GROUP_DASHES)]

    def groups_shown(
        self, view: View, most: int, among: Sequence[int] = ()
    ) -> tuple[Sequence[int], list[str]]:
        """The batch of groups that holds the selected one, and a footnote if there are others."""
        among = among or range(len(self.outcome.groups))
        if chosen := [group for group in view.groups if group in among]:
            return chosen, []
        selected = view.selection.group if view.selection else -1
        first = among.index(selected) // most * most if selected in among else 0
        shown = among[first : first + most]
        note = f"Groups {first + 1} to {first + len(shown)} of {len(among)}: Page Down moves on."
        return shown, [note] * (len(among) > most)

    def legend(self, marks: Iterable[Mark], *, neutral: bool) -> list[LegendEntry]:
        """An entry for each label. If `neutral`, what all groups have is in no group's colour."""
        groups = range(len(self.outcome.groups))
        names, coloured = set(map(self.heading, groups)), set(map(self.colour, groups))
        entries: dict[str, dict[type, Mark]] = {}
        for mark in marks:
            if mark.label and not (isinstance(mark, Points) and not len(mark.x)):
                grey = neutral and mark.colour in coloured and mark.label not in names
                sample = replace(mark, colour=self.palette.muted if grey else mark.colour, shift=0)
                entries.setdefault(mark.label, {}).setdefault(type(mark), sample)
        return [LegendEntry(label, list(keys.values())) for label, keys in entries.items()]

    def title(self, ending: str = "") -> str:
        title = self.style.title or default_title(self.outcome)
        return title + ending if self.style.show_title else ""

    def difference_title(self) -> str:
        name = self.style.value_label or self.outcome.value.label
        name = name if self.style.value_label else name[0].lower() + name[1:]
        return f"Difference in {name}{' (percentage points)' * self.outcome.value.percent}"

    def heading(self, group: int) -> str:
        """Such as "Site: north", but "Site 3" for a label that already holds the name."""
        label, name = self.outcome.groups[group].label, split_by(self.outcome)
        if not label or label.casefold().startswith(f"{name.casefold()} "):
            return label
        return f"{name}: {label}"

    def at(self, predictor: int, value: float, *, brief: bool = False) -> str:
        """Such as "age = 28", without digits far finer than the axis can show."""
        axis, drawn = self.outcome.axes[predictor], self.axes[predictor]
        here = float(drawn.scale.position(value))
        if axis.kind is Kind.NUMBER and math.isfinite(here):
            fine = float(drawn.scale.value(here + drawn.length / 10_000) - value) or 1
            value = round(float(value), max(-math.floor(math.log10(abs(fine))), 0))
        name = self.style.label(axis.name, axis.title)
        return f"{without_unit(name) if brief else name} = {axis.format(value)}"

    def interval_label(self, kind: str) -> str:
        settings = self.outcome.settings
        level = digits.percent(settings.level)
        if self.outcome.provisional:
            return f"{level} interval (provisional)"
        if kind == "simultaneous":
            return f"{level} simultaneous band"
        if settings.compared or kind != "recommended":
            return f"{level} interval ({INTERVALS[kind].label.lower()})"
        return f"{level} pointwise interval"

    def axis_footnotes(self, *axes: ChartAxis) -> list[str]:
        """On log scales, and on rows that lie beyond the axes."""
        notes, excluded = [], self.outcome.excluded
        for axis in axes:
            if axis.predictor is None:
                log, values = self.style.log_value, excluded.y
            else:
                log = self.outcome.axes[axis.predictor].name in self.style.log_axes
                values = excluded.x[:, axis.predictor]
            notes += axis.log_footnotes(log)
            if axis.predictor is not None:
                notes += self._beyond(axis, axis.predictor)
            if not np.array_equal(axis.pinned(values), values, equal_nan=True):
                notes.append("Excluded rows that have no place inside the axes are at the edge.")
        return list(dict.fromkeys(notes))

    def _beyond(self, drawn: ChartAxis, predictor: int) -> list[str]:
        axis, ends = self.outcome.axes[predictor], self._ends[predictor]
        low, high = drawn.scale.position(ends)
        if drawn.span[0] - 1e-9 <= low and high <= drawn.span[1] + 1e-9:
            return []
        first, last = map(axis.format, ends)
        return [f"Some rows lie beyond the axis: {axis.title} runs from {first} to {last}."]


def without_unit(name: str) -> str:
    """A column's name less a closing unit in brackets, for where room is short."""
    return _UNIT.sub("", name)
