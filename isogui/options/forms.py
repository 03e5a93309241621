"""The forms that an option's value can take. A flag's text is one more way to write it."""

import csv
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from isogui.analysis import digits
from isogui.analysis.axis import Axis
from isogui.analysis.problems import AnalysisError
from isogui.options.wording import UsageError
from isogui.sheets.table import number_text


@dataclass(frozen=True)
class Form:
    """One value. Of several the last counts, as with a flag that is given twice."""

    metavar: str  # what stands for it in --help
    convert: Callable[[Any], Any] = str  # raises ValueError with what is wrong
    write: Callable[[Any], object] = str  # the reverse
    choices: tuple[str, ...] = ()

    def checked(self, value: Any) -> Any:
        """None where nothing is given. Raises ValueError."""
        items = self.converted(value)
        return items[-1] if items else None

    def written(self, stored: Any) -> object:
        """What to give for a field of the settings to hold this."""
        return self.write(stored)

    def converted(self, value: Any) -> tuple[Any, ...]:
        items = tuple(map(self.convert, self._items(value)))
        for item in items if self.choices else ():
            if item not in self.choices:
                choices = digits.listed([f'"{each}"' for each in self.choices], 20, "or")
                raise ValueError(f'it can be {choices}, not "{item}"')
        return items

    def _items(self, value: Any) -> Iterable[Any]:
        if isinstance(value, Mapping):
            raise ValueError("it takes a value or a list, not a dict")
        return items_of(value)


@dataclass(frozen=True)
class Switch(Form):
    metavar: str = ""
    write: Callable[[Any], object] = bool

    def checked(self, value: Any) -> Any:
        return True if value else None


@dataclass(frozen=True)
class Count(Form):
    """A whole number, or True for the usual one."""

    usual: int = 0

    def checked(self, value: Any) -> Any:
        if is_bool(value):
            return self.usual if value else None
        return super().checked(value)


class Repeated(Form):
    """Any number of values, as a tuple."""

    def checked(self, value: Any) -> Any:
        return self.converted(value) or None

    def written(self, stored: Any) -> object:
        return list(map(self.write, stored))


class Pair(NamedTuple):
    name: str
    value: Any


def _pair_or_text(item: object) -> Pair | str:
    return item if isinstance(item, Pair) else str(item)


@dataclass(frozen=True)
class Pairs(Repeated):
    """A dict, whose entries each become a `Pair`; or texts such as "COL=TEXT"."""

    convert: Callable[[Any], Any] = _pair_or_text
    whole: bool = False  # a list in the dict is one value, not a pair for each of its items

    def _items(self, value: Any) -> Iterable[Any]:
        if not isinstance(value, Mapping):
            return items_of(value)
        return (
            Pair(str(name), item)
            for name, entry in value.items()
            for item in ([entry] if self.whole else items_of(entry))
        )


@dataclass(frozen=True)
class Tagged(Repeated):
    """(value, tag) pairs in order. Each tag is a keyword and a flag that adds to them."""

    tags: Mapping[str, str] = field(default_factory=dict)  # with their help

    def checked(self, value: Any) -> Any:
        pairs = []
        for pair in value.items() if isinstance(value, Mapping) else items_of(value):
            if not (isinstance(pair, tuple | list) and len(pair) == 2 and pair[1] in [*self.tags]):
                tags = digits.listed([f'"{tag}"' for tag in self.tags], last="or")
                raise ValueError(f"it takes a dict that gives each column {tags}")
            pairs += [(item, pair[1]) for item in self.converted(pair[0])]
        return tuple(pairs) or None


class Points(Repeated):
    """A DataFrame, or a list of points. A flat tuple stays one, as it may be a single point."""

    def checked(self, value: Any) -> Any:
        if is_frame(value):
            return value
        if isinstance(value, tuple) and not any(map(_is_list_like, value)):
            return self.converted(value) or None
        return [self.converted(point) for point in self._items(value)] or None


def number(value: object) -> float:
    """By way of its text, so that a single-precision 0.9 is 0.9."""
    try:
        return Axis("").parse(str(value))
    except AnalysisError:
        raise ValueError(f'"{value}" is not a number such as 1200.5') from None


def whole_number(value: object) -> int:
    try:
        return int(str(value))
    except ValueError:
        raise ValueError(f'"{value}" is not a whole number') from None


def path(value: object) -> Path:
    return Path(value if isinstance(value, PathLike) else str(value))


def choice(keys: Iterable[str], metavar: str = "KIND") -> Form:
    return Form(metavar, choices=tuple(keys))


SWITCH = Switch()
PATH = Form("PATH", path)
TEXT = Form("TEXT")
NUMBER = Form("NUMBER", number, number_text)
WHOLE_NUMBER = Form("N", whole_number, int)
# A setting of these two forms is stored under the column's own name, however that was typed.
COLUMN = Form("COL")
COLUMNS = Repeated("COL")


def is_bool(value: object) -> bool:
    return isinstance(value, bool | np.bool_)


def is_frame(value: object) -> bool:
    """Without importing pandas: nobody has a DataFrame before that is done."""
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def items_of(value: Any) -> Iterable[Any]:
    return value if _is_list_like(value) else [value]


def _is_list_like(value: object) -> bool:
    is_scalar = isinstance(value, str | bytes) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not is_scalar


def comma_separated(text: str) -> list[str]:
    try:
        return next(csv.reader([text], skipinitialspace=True), [])
    except csv.Error as error:
        raise UsageError(f'"{text}" is not a list of values with commas between them.') from error
