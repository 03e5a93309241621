"""From a table and its settings to the arrays of each group, with the rows left out."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from isogui import engine
from isogui.analysis.axis import Axis
from isogui.analysis.estimators.catalog import ESTIMATORS
from isogui.analysis.models.data import CORRECT_IT, ModelData, UsedRows, cell_holds
from isogui.analysis.models.declaration import Model
from isogui.analysis.preparation.coordinates import categories, coordinates, on_axis
from isogui.analysis.preparation.covariates import Adjustment, adjustment
from isogui.analysis.preparation.evaluation_points import point_of_each_row
from isogui.analysis.preparation.roles import AnalysisColumns, find_columns
from isogui.analysis.preparation.unchecked_response import unchecked_response
from isogui.analysis.preparation.usable_rows import nothing_left, usable_rows
from isogui.analysis.problems import AnalysisError, LeftOut
from isogui.analysis.settings import Settings
from isogui.array_types import Floats, Ints, Progress
from isogui.engine import Fit, InputError
from isogui.sheets.table import Column, Table

_MOST_GROUPS = 100
# The engine's arguments that would not do as the subject of a sentence.
_SUBJECTS = {
    "adjust": '"Adjust for"',
    **{key: estimator.label for key, estimator in ESTIMATORS.items()},
    "serial": "Allowing for a series",
    "sigma": "The noise (sigma)",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class GroupData(ModelData):
    """The n rows of one group, in table order."""

    label: str  # "" where the rows are not split
    rows: Ints  # (n,) table rows
    x: Floats  # (n, d)

    @cached_property
    def point(self) -> Ints:
        """(n,) each row's place among the distinct points, which are those of the group's fit."""
        return point_of_each_row(self.x)

    def take(self, index: Ints, label: str) -> Self:
        by_row: dict[str, Any] = {
            each.name: values[index]
            for each in fields(self)
            if isinstance(values := getattr(self, each.name), np.ndarray)
        }
        arrays = {name: array[index] for name, array in self.arrays.items()}
        return replace(self, label=label, arrays=arrays, **by_row)


@dataclass(frozen=True, eq=False)
class ExcludedRows:
    """Where the rows that the user excluded would lie, so that they can be seen and restored."""

    rows: Ints  # (e,) table rows
    x: Floats  # (e, d); NaN where unknown
    y: Floats  # (e,) on the estimate's scale; NaN where unknown
    group: Ints  # (e,) its position in `Outcome.groups`, or -1


@dataclass(frozen=True, eq=False)
class Prepared:
    """An analysis that is ready to be fitted."""

    table: Table
    settings: Settings
    columns: AnalysisColumns
    axes: tuple[Axis, ...]
    value: Axis
    quantity: str
    group_data: tuple[GroupData, ...]
    left_out: tuple[LeftOut, ...]
    covariates: Adjustment | None

    @property
    def model(self) -> Model:
        return self.columns.model

    @property
    def group_labels(self) -> tuple[str, ...]:
        return tuple(data.label for data in self.group_data)

    def fit(self, data: GroupData, progress: Progress | None = None, **options: Any) -> Fit:
        """One call of the engine; `options` overrule the settings. Raises `InputError`."""
        settings = self.settings
        common = {"level": settings.level, "interval": settings.interval, "seed": settings.seed}
        function: Callable[..., Fit] = getattr(engine, self.model.function)
        return function(**(self.arguments(data) | common | options), progress=progress)

    def arguments(self, data: GroupData) -> dict[str, Any]:
        """The data and the model's own options, as its engine function takes them."""
        arguments = {**data.arrays, **data.options}
        if self.columns.model.most_predictors:
            arguments["increasing"] = [axis.increasing for axis in self.axes]
            arguments["exact"] = self.settings.exact
        if cluster := self.columns.roles.get("cluster"):
            # The table's own values, so that the engine can pair what two groups share.
            arguments["cluster"] = cluster.values[data.rows]
        if self.covariates:
            arguments["adjust"] = self.covariates.frame(data.rows)
        if not self.model.steps_only:
            arguments["curve"] = self.model.estimator(self.settings).key
        if self.model.takes_scale(self.table, self.settings):
            arguments["scale"] = self.settings.scale
        if self.model.takes_serial(self.settings) and self.settings.serial is not None:
            arguments["serial"] = self.settings.serial
        return arguments

    def adjusted(self, data: GroupData, fit: Fit) -> tuple[GroupData, Floats]:
        """The rows moved to the reference, and (3, n) each one's own estimate and limits."""
        assert self.covariates is not None
        model, frame = self.model, self.covariates.frame(data.rows)
        link = np.log if model.effects_multiply else np.asarray
        curve = np.array([fit.estimate, fit.lower, fit.upper])[:, data.point]
        shift, variance = np.zeros((2, len(frame)))
        with np.errstate(all="ignore"):
            for term in fit.effects.to_dict("records"):
                column, level = frame[term["covariate"]].to_numpy(), term["level"]
                units = column - term["reference"] if level is None else column == level
                effect, low, high = link([term["estimate"], term["lower"], term["upper"]])
                shift += np.where(units, effect * units, 0)
                variance += np.where(units, (high - low) / 2 * units, 0) ** 2
            own, counts = link(curve / (1 - curve) if model.percent else curve), np.isfinite(shift)
            wider = own[0] + [[-1], [1]] * np.hypot(own[1:] - own[0], np.sqrt(variance))
            own[1:] = np.where(np.isfinite(own).all(axis=0), wider, own[1:])
            own = np.where(counts, own, np.vstack([0, np.nan, np.nan])) + shift
            if not model.effects_multiply:
                return replace(data, y=data.y - shift), own
            own = 1 / (1 + np.exp(-own)) if model.percent else np.exp(own)
        # As the engine moves them. A row with an infinite effect is left with size 0.
        ratio = np.exp(np.where(counts, shift, 0).clip(-30, 30))
        weight = data.y + (1 - data.y) * ratio if model.percent else ratio
        scale = 1 - curve[0] + ratio * curve[0] if model.percent else 1
        size = data.size * counts * weight / scale if model.discrete else data.size
        return replace(data, y=data.y / weight, size=size), own

    def excluded(self, labels: list[str]) -> ExcludedRows:
        """`labels` are those of the groups that were fitted."""
        rows = next((e.rows for e in self.left_out if e.code == "excluded"), np.empty(0, np.int64))
        axes = zip(self.columns.axes, self.axes, strict=True)
        x = np.column_stack([coordinates(column, axis, rows) for (column, _), axis in axes])
        y, group = np.full(len(rows), np.nan), np.zeros(len(rows), np.int64)
        if len(rows) and not self.covariates and all(map(self._rows_stand_alone, self.group_data)):
            y[:] = unchecked_response(self.table, self.settings, rows)
        if split := self.columns.group:
            found, which = np.unique(split.values[rows], return_inverse=True)
            places = {label: place for place, label in enumerate(labels)}
            group = np.array([places.get(split.format(v), -1) for v in found], np.int64)[which]
        return ExcludedRows(rows, x, y, group)

    def _rows_stand_alone(self, data: GroupData) -> bool:
        """False where a row's place in the picture depends on others, as in a running total."""
        own = unchecked_response(self.table, self.settings, data.rows)
        return own is not None and np.allclose(own, data.y, 1e-12, 0.006 * self.model.percent)

    def explain(self, error: InputError, data: GroupData) -> AnalysisError:
        """The engine's refusal, in terms of the user's columns and cells."""
        cause, role = error.cause.rstrip("."), data.roles.get(error.argument)
        role = role or (error.argument if self.model.role(error.argument) else None)
        column = self.columns.roles.get(role or "")
        if error.argument == "x":
            role, sizes = "predictors", np.abs(data.x[error.row or 0])
            column = self.columns.axes[int(sizes.argmax())][0]
        if error.argument == "adjust":
            column = None
        if column is None:
            subject = _SUBJECTS.get(error.argument, f"The {error.argument.replace('_', ' ')}")
            return AnalysisError(f"{subject} {cause}.", error.code, control=error.argument)
        text, rows = f"{column.name} {cause}.", None
        if error.row is not None:
            rows = data.rows[[error.row]]
            text = (
                f"Cell {cell_holds(self.table, column, int(rows[0]))}, which {cause}. {CORRECT_IT}"
            )
        return AnalysisError(text, error.code, control=role, column=column.name, rows=rows)


def prepare(table: Table, settings: Settings) -> Prepared:
    """Raises `AnalysisError`."""
    chosen = find_columns(table, settings)
    rows, left_out = usable_rows(table, settings, chosen)
    scales = [on_axis(column, rising, rows, settings, table) for column, rising in chosen.axes]
    x = np.column_stack([coordinates for _, coordinates in scales])
    labels, group = _groups(chosen.group, rows, settings)
    used_rows = UsedRows(table, settings, chosen.roles, rows, x, group)
    whole = GroupData(**vars(chosen.model.read(used_rows)), label="", rows=rows, x=x)

    weightless = whole.size == 0
    if weightless.any():
        name = used_rows.name(str(whole.size_role))
        left_out.append(LeftOut("zero-size", f"{name} is 0", rows[weightless], name))
    if weightless.all():
        raise nothing_left(table, left_out)
    members = [np.flatnonzero((group == k) & ~weightless) for k in range(len(labels))]
    group_data = tuple(
        replace(whole, label=label) if len(index) == len(rows) else whole.take(index, label)
        for label, index in zip(labels, members, strict=True)
        if len(index)
    )
    axes = tuple(axis for axis, _ in scales)
    quantity = chosen.model.quantity(used_rows)
    value = _value_axis(chosen, quantity, whole.y)
    used = rows[~weightless]
    covariates = adjustment(chosen.covariates, used, settings) if chosen.covariates else None
    return Prepared(
        table, settings, chosen, axes, value, quantity, group_data, tuple(left_out), covariates
    )


def _value_axis(chosen: AnalysisColumns, quantity: str, y: Floats) -> Axis:
    model, response = chosen.model, chosen.roles["response"]
    value = Axis(quantity[0].upper() + quantity[1:], percent=model.percent)
    if not model.in_response_units:
        return value
    span = float(y.min()), float(y.max())
    return replace(value, percent=response.percent, unit=response.unit, span=span)


def _groups(column: Column | None, rows: Ints, settings: Settings) -> tuple[list[str], Ints]:
    if column is None:
        return [""], np.zeros(len(rows), np.int64)
    if (count := len(np.unique(column.values[rows]))) > _MOST_GROUPS:
        raise AnalysisError(
            f"{column.name} has {count:,} different values, and a split can make at most "
            f"{_MOST_GROUPS} groups. Split by another column, or use this one as a predictor.",
            "too-many-groups",
            control="group",
            column=column.name,
        )
    return categories(column, rows, settings)
