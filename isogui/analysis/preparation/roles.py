"""Finding the columns that the settings name, and checking that they suit their parts."""

from dataclasses import dataclass

import numpy as np

from isogui.analysis import digits
from isogui.analysis.models.catalog import MODELS
from isogui.analysis.models.declaration import ADJUST, INTERVALS, Model, Role
from isogui.analysis.problems import AnalysisError
from isogui.analysis.settings import Settings
from isogui.array_types import Bools
from isogui.engine.facade import GREATEST_LEVEL, LEAST_LEVEL
from isogui.sheets.table import Column, Kind, Table

_HOLDS = {Kind.NUMBER: "numbers", Kind.DATE: "dates", Kind.TEXT: "text"}
_CALLED = {"adjust": "a column to adjust for", "sd": "the SD", "se": "the SE"}


@dataclass(frozen=True, eq=False)
class AnalysisColumns:
    """The columns that take part in an analysis."""

    model: Model
    roles: dict[str, Column]
    axes: tuple[tuple[Column, bool], ...]  # each with whether the response rises in it
    group: Column | None
    covariates: tuple[Column, ...]

    def lacks_value(self, column: Column) -> Bools:
        blank: Bools = np.isnan(column.values)
        for role in self.model.roles:
            if role.blank_allowed and self.roles.get(role.key) is column:
                blank &= ~role.blank_allowed(self.roles)
        return blank

    @property
    def used(self) -> list[Column]:
        """Each one once, the response first."""
        some = [self.roles["response"], *(column for column, _ in self.axes), *self.roles.values()]
        return list(dict.fromkeys([*some, *self.covariates, *([self.group] if self.group else [])]))


def find_columns(table: Table, settings: Settings) -> AnalysisColumns:
    """Raises `AnalysisError` for settings that cannot be analysed, whatever the rows hold."""
    model = MODELS[settings.model]
    filled = {role: _role_columns(table, settings, role) for role in model.roles}
    roles = {role.key: columns[0] for role, columns in filled.items() if columns}
    parts = [(column, role.key, _called(role)) for role in filled for column in filled[role]]
    if model.axis_role:
        axes = [(roles[model.axis_role], model.increasing)]
    else:
        _check_predictor_count(model, settings)
        axes = [(named(table, p.column, "predictors"), p.increasing) for p in settings.predictors]
        parts += [(column, "predictors", "a predictor") for column, _ in axes]
    group = None if settings.group is None else named(table, settings.group, "group")
    _check_distinct([*parts, *([(group, "group", "the column to split by")] if group else [])])
    _check_intervals(model, settings)
    return AnalysisColumns(model, roles, tuple(axes), group, filled.get(ADJUST, ()))


def named(table: Table, name: str, control: str | None = None) -> Column:
    """The column of that name. Raises `AnalysisError`, listing the columns that there are."""
    column = table.find(name)
    if column is None:
        raise AnalysisError(
            f'There is no column named "{name}". {columns_listed(table)}',
            "unknown-column",
            control=control,
            column=name,
        )
    return column


def as_amounts(column: Column) -> Column | None:
    """Labels such as "8.9 mg" as numbers in one unit; None for other labels."""
    # The reader's patterns take time to compile, which start-up need not wait for.
    from isogui.sheets.parsing.amounts import as_numbers

    return as_numbers(column)


def columns_listed(table: Table) -> str:
    names = digits.listed(list(map(digits.quoted, table.names)), 20)
    return f"The {'only column is' if len(table.columns) == 1 else 'columns are'} {names}."


def _called(role: Role) -> str:
    return _CALLED.get(role.key, f"the {role.key}")


def _role_columns(table: Table, settings: Settings, role: Role) -> tuple[Column, ...]:
    names = settings.columns(role.key)[: None if role.several else 1]
    if not names:
        if role.required:
            text = f"Choose the column that holds {_called(role)}."
            raise AnalysisError(text, "role-needed", control=role.key)
        return ()
    if role.instead_of and settings.column(role.instead_of):
        text = f"Give either the {role.key} or the {role.instead_of}, not both."
        raise AnalysisError(text, "both-roles", control=role.key)
    return tuple(_suited(table, named(table, name, role.key), role) for name in names)


def _suited(table: Table, column: Column, role: Role) -> Column:
    if column.kind is Kind.TEXT and Kind.TEXT not in role.kinds:
        column = as_amounts(column) or column
    if column.kind not in role.kinds and not (blank := np.isnan(column.values)).all():
        row = int(blank.argmin())
        wanted = " or ".join(_HOLDS[kind] for kind in role.kinds)
        text = (
            f"{column.name} holds {_HOLDS[column.kind]}, such as "
            f'"{column.text(row)}" in cell {table.address(row, column)}, '
            f"but {_called(role)} has to be {wanted}. Choose another column"
        )
        fitting = [m for m in MODELS.values() if m.fits_response and m.fits_response(column)]
        if role.key == "response" and fitting:
            text += f", or analyse it as {fitting[0].label.lower()} ({fitting[0].key})"
        raise AnalysisError(f"{text}.", "wrong-kind", control=role.key, column=column.name)
    return column


def _check_predictor_count(model: Model, settings: Settings) -> None:
    if not settings.predictors:
        text = "Choose a predictor: a column that the response rises or falls with."
        raise AnalysisError(text, "role-needed", control="predictors")
    if len(settings.predictors) > model.most_predictors:
        text = f"Choose at most {model.most_predictors} predictors, not {len(settings.predictors)}."
        raise AnalysisError(text, "too-many-predictors", control="predictors")


def _check_distinct(parts: list[tuple[Column, str, str]]) -> None:
    seen: dict[str, str] = {}
    for column, control, part in parts:
        if column.name in seen:
            first = seen[column.name]
            twice = f"twice as {part}" if first == part else f"as both {first} and {part}"
            raise AnalysisError(
                f"{column.name} is chosen {twice}. A column can play only one part.",
                "column-twice",
                control=control,
                column=column.name,
            )
        seen[column.name] = part


def _check_intervals(model: Model, settings: Settings) -> None:
    if not LEAST_LEVEL <= settings.level <= GREATEST_LEVEL:
        raise AnalysisError(
            f"The confidence level has to be from {LEAST_LEVEL} to {GREATEST_LEVEL}, such as 0.95 "
            f"for 95%, not {settings.level:g}.",
            "bad-level",
            control="level",
        )
    offered = [choice.key for choice in model.intervals_for(settings)]
    for control, kind in (("interval", settings.interval), ("compared", settings.compared)):
        if kind is not None and kind not in offered:
            why = "needs a single predictor" if kind in model.intervals else "is not for this model"
            if kind not in (estimator := model.estimator(settings)).intervals:
                why = f"is for steps, not for {estimator.noun}"
            raise AnalysisError(
                f"The {INTERVALS[kind].key} interval {why}. "
                f"Choose {digits.listed(offered, len(offered), 'or')}.",
                "interval-not-offered",
                control=control,
            )
