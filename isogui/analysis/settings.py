"""The one frozen value that describes an analysis completely."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, Self, TypeAlias

from isogui.analysis.estimators.steps import STEPS
from isogui.analysis.figure_settings import FigureSettings
from isogui.analysis.pairs import with_pair

# What a question's input holds. It maps to JSON one to one, with tuples as lists.
InputValue: TypeAlias = "bool | int | float | str | tuple[InputValue, ...]"
Operator = Literal["=", "!=", "<", "<=", ">", ">="]

# The asked points are evaluated with the fit. No other input of a question bears on it.
ASKED_POINTS = "at"


@dataclass(frozen=True)
class Predictor:
    """A column that the response rises or falls with. `guessed`: the user has not said which."""

    column: str
    increasing: bool = True
    guessed: bool = False


@dataclass(frozen=True)
class RowFilter:
    """Keeps the rows whose `column` compares so with `values`. Only = and != take several.

    A value is a number, a date as days since 1970-01-01, or text as it was typed.
    """

    column: str
    operator: Operator
    values: tuple[float | str, ...]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Edit with `dataclasses.replace` or a `with_` method. A model ignores options it lacks."""

    model: str = "regression"
    roles: tuple[tuple[str, str], ...] = ()  # (role, column); some roles come several times
    predictors: tuple[Predictor, ...] = ()
    group: str | None = None
    orders: tuple[tuple[str, tuple[str, ...]], ...] = ()  # (text column, its levels in order)
    # Choices that the user has not confirmed: "model", "predictors", "group" or a role's key.
    guessed: frozenset[str] = frozenset()

    sigma: float | None = None
    noise: str = "auto"
    least_block: float = 0.0
    sample_size: float | None = None  # the n of every row, where rows are means with an SD or SE
    shape: float | None = None
    start: float = 0.0
    counts: str = "cumulative"
    event: str | None = None  # the label that counts as yes; None picks the natural one
    per: str | None = None  # the units of exposure that a rate is per, such as "1000"; None is 1

    curve: str = STEPS.key  # the estimator, where the model offers it
    scale: str = "auto"  # on which one predictor is read between its values
    serial: bool | None = None  # errors correlated along one predictor; None: the data decide
    level: float = 0.95
    interval: str = "recommended"
    compared: str | None = None  # a second kind of interval, shown beside the first
    seed: int = 0
    exact: bool = False

    filters: tuple[RowFilter, ...] = ()  # a row has to pass them all
    excluded: frozenset[int] = frozenset()  # table rows, counted from 0
    inputs: tuple[tuple[str, InputValue], ...] = ()  # (a question's input, its value)
    display_names: tuple[tuple[str, str], ...] = ()  # (column, what to call it)
    figure: FigureSettings = field(default_factory=FigureSettings)

    def column(self, role: str) -> str | None:
        return next(iter(self.columns(role)), None)

    def columns(self, role: str) -> tuple[str, ...]:
        return tuple(column for key, column in self.roles if key == role)

    def order(self, column: str) -> tuple[str, ...] | None:
        return dict(self.orders).get(column)

    def display_name(self, column: str) -> str:
        return dict(self.display_names).get(column, column)

    def input(self, key: str) -> "InputValue | None":
        """None where the user has given nothing."""
        return dict(self.inputs).get(key)

    def with_role(self, role: str, column: str | None) -> Self:
        return self.with_columns(role, [column] if column else [])

    def with_columns(self, role: str, columns: Iterable[str]) -> Self:
        """Fill a role with these columns, in this order."""
        chosen = tuple(dict.fromkeys(columns))
        others = [pair for pair in self.roles if pair[0] != role]
        roles = sorted([*others, *((role, column) for column in chosen)], key=lambda pair: pair[0])
        # The event is one of the response's labels, so it goes with the response.
        event = None if role == "response" and chosen != self.columns(role) else self.event
        return replace(self, roles=tuple(roles), event=event, guessed=self.guessed - {role})

    def with_predictor(self, position: int, predictor: Predictor | None) -> Self:
        """Replace the predictor at `position`, add one past the end, or remove it with None."""
        middle = () if predictor is None else (predictor,)
        before, after = self.predictors[:position], self.predictors[position + 1 :]
        return replace(
            self, predictors=before + middle + after, guessed=self.guessed - {"predictors"}
        )

    def with_order(self, column: str, levels: Iterable[str] | None) -> Self:
        return replace(self, orders=with_pair(self.orders, column, tuple(levels or ())))

    def with_excluded(self, rows: Iterable[int], excluded: bool = True) -> Self:
        """Exclude table rows, or restore them."""
        chosen = frozenset(map(int, rows))
        return replace(
            self, excluded=self.excluded | chosen if excluded else self.excluded - chosen
        )

    def with_display_name(self, column: str, name: str) -> Self:
        name = "" if name.strip() == column else name.strip()
        return replace(self, display_names=with_pair(self.display_names, column, name))

    def with_input(self, key: str, value: "InputValue | None") -> Self:
        """Give a question's input a value, or take it back with None."""
        return replace(self, inputs=with_pair(self.inputs, key, value))

    def with_figure(self, figure: FigureSettings) -> Self:
        return replace(self, figure=figure)

    @property
    def needs_map_of_steps(self) -> bool:
        """Behind another estimator's slices. That is slow, so it is made only if shown."""
        return self.curve != STEPS.key and self.figure.show_steps and len(self.predictors) > 1

    def same_fit(self, other: "Settings") -> bool:
        """True where `run.restate` can give the new outcome without fitting again."""
        return _fit_part(self) == _fit_part(other)


def _fit_part(settings: Settings) -> Settings:
    return replace(
        settings,
        predictors=tuple(replace(each, guessed=False) for each in settings.predictors),
        guessed=frozenset(),
        inputs=tuple(pair for pair in settings.inputs if pair[0] == ASKED_POINTS),
        figure=FigureSettings(show_steps=settings.needs_map_of_steps),
    )
