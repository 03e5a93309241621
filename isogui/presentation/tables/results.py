"""The one definition of the Results table, for the CSV, the workbook, the window and Python."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from isogui.analysis import digits
from isogui.analysis.axis import Axis
from isogui.analysis.models.declaration import INTERVALS
from isogui.analysis.outcome import Outcome, Selection, Source
from isogui.analysis.phrases import weighted
from isogui.analysis.questions.crossing import THRESHOLD
from isogui.analysis.questions.regions import ZONE_LABELS, zones
from isogui.array_types import Floats, Ints
from isogui.engine import Fit
from isogui.presentation.tables.columns import value_decimals
from isogui.presentation.tables.fields import Field, exact_places, with_ranges
from isogui.presentation.tables.frames import axis_of, coordinates, frame_column
from isogui.sheets.table import Kind, name_key

_RELIED_ON = ("estimate", "lower", "upper", "block_size")
_NO_BLOCKS = "Blank, since this kind of fit has no blocks."


@dataclass(frozen=True, eq=False)
class ResultColumn:
    name: str  # the header that scripts rely on; unique
    title: str  # the header for people
    axis: Axis
    meaning: str = ""  # empty for the user's own columns: the group and the predictors
    decimals: int | None = None
    working: bool = False  # a step on the way to the estimate or its limits


@dataclass(frozen=True, eq=False)
class Results:
    """One row a point: each group's observed points in turn, then each group's asked points.

    In `frame` labels are categorical and dates are datetime64. Its numbers may share their memory
    with the fits, so copy it before changing it.
    """

    frame: pd.DataFrame
    columns: tuple[ResultColumn, ...]
    parts: tuple[tuple[int, Source], ...]  # the group and source of each run of rows
    starts: Ints  # where each run starts, and the row count last
    ranges: tuple[Floats, Floats] | None  # with asked points: where no rows are behind them

    @property
    def row_count(self) -> int:
        return len(self.frame)

    def fields(self, *, titled: bool, workings: bool = True) -> list[Field]:
        """Under their titles for people, or else under the names that scripts rely on.

        For people, an estimate with no rows behind it gives way to the range its neighbours allow.
        """
        fields = [
            Field(
                column.title if titled else column.name,
                coordinates(self.frame[column.name]),
                axis_of(self.frame[column.name], column.axis),
                column.decimals,
                strong=column.name == "estimate",
                hint=column.meaning,
            )
            for column in self.columns
            if (workings or not column.working) and not (titled and column.meaning == _NO_BLOCKS)
        ]
        if titled and self.ranges:
            return [with_ranges(each, *self.ranges) if each.strong else each for each in fields]
        return fields

    def selection(self, row: int) -> Selection:
        part = int(np.searchsorted(self.starts, row, "right")) - 1
        return Selection(*self.parts[part], row - int(self.starts[part]))

    def row(self, selection: Selection) -> int | None:
        """None for a point that is not in this table, such as one on the map."""
        part = (selection.group, selection.source)
        if part not in self.parts:
            return None
        return int(self.starts[self.parts.index(part)]) + selection.index


class _FitRows(NamedTuple):
    group: int
    source: Source
    fit: Fit
    compared: Fit | None


_Reading = tuple[ResultColumn, Callable[[_FitRows], object]]


def results(outcome: Outcome, sources: tuple[Source, ...] = ("fit", "asked")) -> Results:
    """The whole table; or with `sources`, the observed or the asked points alone."""
    parts = [
        _FitRows(position, source, fit, outcome.compared_fit_of(Selection(position, source, 0)))
        for source in sources
        for position, group in enumerate(outcome.groups)
        if (fit := group.fit if source == "fit" else group.asked) is not None
    ]
    described, readers = zip(*_columns(outcome, parts), strict=True)
    has_blocks = outcome.estimator.has_blocks
    columns = _uniquely_named([each if has_blocks else _without_blocks(each) for each in described])
    values = {
        column.name: frame_column(_stacked(read, parts), column.axis)
        for column, read in zip(columns, readers, strict=True)
    }
    ranges = None
    if any(part.source == "asked" for part in parts):
        ends = [outcome.groups[part.group].neighbours(part.fit) for part in parts]
        ranges = tuple(np.concatenate(ends, axis=1))
    return Results(
        pd.DataFrame(values, copy=False),
        columns,
        tuple((part.group, part.source) for part in parts),
        np.cumsum([0, *(len(part.fit.points) for part in parts)]),
        ranges,
    )


def _stacked(read: Callable[[_FitRows], object], parts: list[_FitRows]) -> Floats:
    pieces = [np.broadcast_to(np.asarray(read(p), float), len(p.fit.points)) for p in parts]
    return pieces[0] if len(pieces) == 1 else np.concatenate([np.empty(0), *pieces])


def _columns(outcome: Outcome, parts: list[_FitRows]) -> Iterator[_Reading]:
    settings, level = outcome.settings, digits.percent(outcome.settings.level)
    decimals = value_decimals(outcome)

    def labels(name: str, title: str, levels: tuple[str, ...], meaning: str = "") -> ResultColumn:
        return ResultColumn(name, title, Axis(name, Kind.TEXT, levels), meaning)

    def value(name: str, title: str, meaning: str, working: bool = False) -> _Reading:
        column = ResultColumn(name, title, outcome.value, meaning, decimals, working)
        return column, lambda part: getattr(part.fit, name)

    def number(name: str, title: str, meaning: str, working: bool = True) -> _Reading:
        places = _three_digits(getattr(outcome.groups[0].fit, name))
        column = ResultColumn(name, title, Axis(name), meaning, places, working)
        return column, lambda part: getattr(part.fit, name)

    def along(k: int, field: str, name: str, title: str, meaning: str = "") -> _Reading:
        column = ResultColumn(name, title, outcome.axes[k], meaning, working=bool(meaning))
        return column, lambda part: getattr(part.fit, field)[:, k]

    def compared(limit: str) -> _Reading:
        kind = INTERVALS[str(settings.compared)].label.lower()
        meaning = f"The {limit} limit of the second kind of interval ({kind})."
        column, _ = value(f"compared_{limit}", f"{limit.capitalize()} ({kind})", meaning)
        return column, lambda part: getattr(part.compared, limit)

    if settings.group:
        title = settings.display_name(settings.group)
        yield labels(settings.group, title, outcome.group_labels), lambda part: part.group
    for k, axis in enumerate(outcome.axes):
        yield along(k, "points", axis.name, axis.title)
    yield value("estimate", "Estimate", f"The estimate of {outcome.the_quantity} at this point.")
    yield value("lower", f"Lower {level}", f"The lower limit of its {level} confidence interval.")
    yield value("upper", f"Upper {level}", f"The upper limit of its {level} confidence interval.")
    behind = f"The {outcome.model.block_unit(settings)[1]} behind the estimate: those in its block"
    yield number("block_size", "Block size", f"{behind}{weighted(outcome)}.", working=False)
    if len({part.source for part in parts}) > 1:
        meaning = "Whether rows were observed at this point, or it was asked for."
        yield labels("point", "Point", ("observed", "asked"), meaning), lambda p: p.source != "fit"
    if thresholds := THRESHOLD.usable(settings):
        threshold = thresholds[-1]
        target = outcome.value.format(threshold)
        meaning = f"Whether the whole interval is below {target}, above it, or neither."
        column = labels("threshold", f"Against {target}", ZONE_LABELS, meaning)
        yield column, lambda part: zones(part.fit, threshold)
    if outcome.groups[0].compared is not None:
        yield from map(compared, ("lower", "upper"))
    for k, axis in enumerate(outcome.axes):
        for end, word, verb in (("lower", "from", "starts"), ("upper", "to", "ends")):
            meaning = f"Where the block of data behind the estimate {verb}."
            field = f"block_{end}"
            yield along(k, field, f"{field}_{axis.name}", f"{axis.title} {word}", meaning)
    meaning = "One of two block estimators, which the estimate averages."
    yield value("max_min", "Max-min", meaning, working=True)
    yield value("min_max", "Min-max", "The other block estimator.", working=True)
    yield number("sigma", "Noise (sigma)", "The standard deviation of one observation, as used.")
    yield number("critical_value", "Critical value", "The multiplier behind the interval.")


def _without_blocks(column: ResultColumn) -> ResultColumn:
    """Scripts find the same columns as for steps, but people are spared the blank ones."""
    of_blocks = column.meaning and column.name.startswith(("block_", "max_min", "min_max"))
    return replace(column, meaning=_NO_BLOCKS) if of_blocks else column


def _three_digits(values: Floats) -> int | None:
    """The places that show a typical value to three digits. None for whole numbers."""
    values = np.ravel(values)[:: 1 + np.size(values) // 2_000]
    values = np.abs(values[np.isfinite(values) & (values != 0)])
    if not len(values) or exact_places(values) == 0:
        return None
    return max(0, 2 - math.floor(math.log10(np.median(values))))


def _uniquely_named(columns: list[ResultColumn]) -> tuple[ResultColumn, ...]:
    """Scripts rely on four names. The user's own come next, and the further columns give way."""

    def rank(position: int) -> int:
        column = columns[position]
        return 1 if not column.meaning else 0 if column.name in _RELIED_ON else 2

    taken: set[str] = set()
    for position in sorted(range(len(columns)), key=rank):
        name = columns[position].name
        while name_key(name) in taken:
            name += "_"
        taken.add(name_key(name))
        columns[position] = replace(columns[position], name=name)
    return tuple(columns)
