"""The kinds of input that a question can have. Forms and flags are built from these."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol, cast

from isogui.analysis import digits
from isogui.analysis.axis import Axis
from isogui.analysis.guessing.column_traits import looks_like_doses
from isogui.analysis.models.declaration import Choice, Model
from isogui.analysis.problems import AnalysisError
from isogui.analysis.settings import Settings
from isogui.sheets.table import Kind, Table, name_key

# A comma alone may be a decimal mark, so only one with a space after it parts two values.
_BETWEEN_VALUES = re.compile(r"[;\t\r\n]|,\s")


class Scope(Protocol):
    """What is known of an analysis before it is fitted. An `Outcome` is one, as is `Prepared`."""

    @property
    def table(self) -> Table: ...
    @property
    def settings(self) -> Settings: ...
    @property
    def model(self) -> Model: ...
    @property
    def axes(self) -> tuple[Axis, ...]: ...
    @property
    def value(self) -> Axis: ...
    @property
    def group_labels(self) -> tuple[str, ...]: ...


@dataclass(frozen=True, kw_only=True)
class QuestionInput:
    """`key` is its name in `Settings.inputs`, and after two dashes its flag."""

    key: str
    label: str
    hint: str
    # Why it cannot be used just now, as a sentence; or None.
    unavailable: Callable[[Scope], str | None] = lambda _: None
    for_doses: bool = False  # the window offers it unasked only with a dose series

    def given(self, settings: Settings) -> bool:
        return settings.input(self.key) is not None

    def in_force(self, scope: Scope) -> bool:
        """A value left from another model or other predictors is kept, and does nothing."""
        return self.given(scope.settings) and not self.unavailable(scope)

    def described(self, scope: Scope) -> str:
        """Its value, for the list of settings."""
        return str(scope.settings.input(self.key))

    def refusal(self, text: str) -> AnalysisError:
        return AnalysisError(text, "bad-value", control=self.key)


@dataclass(frozen=True, kw_only=True)
class SwitchInput(QuestionInput):
    """Stored as True, or not at all."""

    def described(self, scope: Scope) -> str:
        return "yes"


@dataclass(frozen=True, kw_only=True)
class CountInput(QuestionInput):
    default: int
    least: int
    most: int

    def value(self, settings: Settings) -> int:
        """Raises `AnalysisError`."""
        given = settings.input(self.key)
        count = self.default if given is None else given
        if not isinstance(count, int) or not self.least <= count <= self.most:
            raise self.refusal(f"{self.label} has to be from {self.least:,} to {self.most:,}.")
        return count


@dataclass(frozen=True, kw_only=True)
class ChoiceInput(QuestionInput):
    """Stored as a choice's key, or with `several` as a tuple of keys."""

    choices: Callable[[Scope], tuple[Choice, ...]]
    several: bool = False
    default: Callable[[Scope], tuple[str, ...]] | None = None  # else the first choice

    def chosen(self, scope: Scope) -> tuple[str, ...]:
        """The keys in force. A stored one that is no longer on offer gives way to the default."""
        given, offered = scope.settings.input(self.key), [c.key for c in self.choices(scope)]
        keys = given if isinstance(given, tuple) else (given,)
        default = self.default(scope) if self.default else tuple(offered[:1])
        return tuple(str(key) for key in keys if key in offered) or default

    def described(self, scope: Scope) -> str:
        chosen = self.chosen(scope)
        return ", ".join(choice.label for choice in self.choices(scope) if choice.key in chosen)

    def parse(self, scope: Scope, texts: Sequence[str]) -> str | tuple[str, ...]:
        """The value to store for these typed keys. Raises `AnalysisError`."""
        offered = [choice.key for choice in self.choices(scope)]
        keys = []
        for text in texts:
            matches = [key for key in offered if name_key(key) == name_key(text)]
            if not matches:
                wanted = digits.listed(offered, 12, "or")
                raise self.refusal(f'{self.label} can be {wanted}, not "{text}".')
            keys.append(text if text in matches else matches[0])
        return tuple(dict.fromkeys(keys)) if self.several else keys[-1]


@dataclass(frozen=True, kw_only=True)
class ValuesInput(QuestionInput):
    """Any number of values on one scale, stored as a tuple of numbers."""

    scale: Callable[[Scope], Axis]
    example: Callable[[Scope], str] = lambda _: ""  # for an empty field
    # What is wrong with a value, as a sentence; or None.
    check: Callable[[Scope, float], str | None] = lambda scope, value: None

    def values(self, settings: Settings) -> tuple[float, ...]:
        """Raises `AnalysisError`."""
        given = settings.input(self.key) or ()
        if not isinstance(given, tuple) or not all(isinstance(v, int | float) for v in given):
            raise self.refusal(f"{self.label} has to hold numbers. Enter them again.")
        return cast(tuple[float, ...], given)

    def usable(self, settings: Settings) -> tuple[float, ...]:
        """As `values`, but none where they are damaged: the question's answer says so."""
        try:
            return self.values(settings)
        except AnalysisError:
            return ()

    def parse(self, scope: Scope, texts: Sequence[str]) -> tuple[float, ...]:
        """The value to store for typed or pasted texts, of one or more values each."""
        scale = self.scale(scope)
        values = tuple(value for text in texts for value in _in_one_unit(scale, text))
        for value in values:
            if problem := self.check(scope, value):
                raise self.refusal(problem)
        return values

    def texts(self, scope: Scope) -> list[str]:
        """The reverse of `parse`."""
        return [self.scale(scope).typed(value) for value in self.usable(scope.settings)]

    def described(self, scope: Scope) -> str:
        return "; ".join(self.texts(scope))


@dataclass(frozen=True, kw_only=True)
class PointsInput(QuestionInput):
    """Points in the predictors. `questions.point_lists` reads and stores them."""

    def described(self, scope: Scope) -> str:
        stored = scope.settings.input(self.key)
        return f"{len(stored) - 1:,}" if isinstance(stored, tuple) else ""


def estimates(scope: Scope) -> Axis:
    """The scale of an input whose values are the response's own."""
    return scope.value


def _in_one_unit(scale: Axis, text: str) -> list[float]:
    """By itself 0.5 is 50%. In a list that holds a percentage, as "0.5; 2" does, it is one too."""
    pieces = split_values([text])
    values = [scale.parse(piece) for piece in pieces]
    if not scale.percent:
        return values
    bare = {piece: Axis(scale.name).parse(piece) for piece in pieces if "%" not in piece}
    if [bare.get(piece) for piece in pieces] == values:
        return values
    return [bare[piece] / 100 if piece in bare else scale.parse(piece) for piece in pieces]


def split_values(texts: Sequence[str]) -> list[str]:
    pieces = (piece.strip() for text in texts for piece in _BETWEEN_VALUES.split(text))
    return [piece for piece in pieces if piece]


def is_dose_series(scope: Scope) -> bool:
    column = scope.table.find(scope.axes[0].name)
    if column is None or len(scope.axes) > 1 or scope.model.axis_role:
        return False
    return looks_like_doses(column, scope.axes[0].kind is Kind.NUMBER)


def needs_one_predictor(scope: Scope) -> str | None:
    return None if len(scope.axes) == 1 else "This needs a single predictor."
