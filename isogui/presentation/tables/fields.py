"""A column as a reader sees it, in the workbook and in the window's tables alike."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from isogui.analysis.axis import Axis
from isogui.array_types import Bools, Floats, Ints
from isogui.sheets.table import Kind, date_text
from isogui.spacing import evenly_picked

_MOST_ALIGNED_PLACES = 6
_SAMPLE = 500
NUMBER = Axis("")


@dataclass(frozen=True, eq=False)
class Field:
    """Named values on the scale of `axis`. NaN is a blank.

    `decimals` rounds numbers for the eye only; None shows them as they were entered.
    Rows where `worded` is true show `wording(row)` in place of their value.
    """

    name: str
    values: Floats
    axis: Axis = NUMBER
    decimals: int | None = None
    strong: bool = False
    hint: str = ""  # what the column means
    alphabetical: bool = False  # its labels have no order of their own
    worded: Bools | None = None
    wording: Callable[[int], str] | None = None

    def words(self, row: int) -> str | None:
        """The cell's text, or None where it is a number, a date or a blank."""
        if self.wording and self.worded is not None and self.worded[row]:
            return self.wording(row)
        if self.axis.kind is Kind.TEXT and math.isfinite(value := self.values[row]):
            return self.axis.levels[int(value)]
        return None

    def text(self, row: int, *, rounded: bool = True) -> str:
        if (words := self.words(row)) is not None:
            return words
        value = float(self.values[row])
        if not math.isfinite(value) or (rounded and self.decimals is not None):
            return self.axis.format(value, self.decimals)
        if self.axis.kind is Kind.DATE:
            return date_text(value)
        shown, sign = (100 * value, "%") if self.axis.percent else (value, "")
        text = f"{shown:z.15g}"
        if rounded and self.places and float(padded := f"{shown:z.{self.places}f}") == float(text):
            text = padded
        return text + sign

    @cached_property
    def places(self) -> int | None:
        """The places that line up the sampled numbers without rounding one, if a few will do."""
        values = self.values[self._sampled_rows(_SAMPLE)] * (100 if self.axis.percent else 1)
        return exact_places(values[np.isfinite(values)])

    @cached_property
    def longest(self) -> int:
        """About how many characters the longest cell has."""
        return max((len(self.text(row)) for row in self._sampled_rows(60)), default=0)

    def _sampled_rows(self, spread: int) -> Ints:
        """Evenly spread rows, the extremes, and some that hold words."""
        rows = [evenly_picked(len(self.values), spread)]
        if np.isfinite(self.values).any():
            finite = np.where(np.isinf(self.values), np.nan, self.values)
            rows.append(np.array([np.nanargmin(finite), np.nanargmax(finite)]))
        if self.worded is not None:
            rows.append(np.flatnonzero(self.worded)[:20])
        return np.unique(np.concatenate(rows))


def exact_places(values: Floats) -> int | None:
    """The fewest decimal places that show every one of these finite values in full."""
    if len(values) and np.abs(values).max() >= 1e15:
        return None
    for places in range(_MOST_ALIGNED_PLACES + 1):
        if (abs(values.round(places) - values) <= 4e-16 * abs(values)).all():
            return places
    return None


def labels(name: str, texts: Sequence[str]) -> Field:
    """A column of text, one row for each of `texts`."""
    return Field(name, np.arange(len(texts), dtype=np.float64), Axis(name, Kind.TEXT, tuple(texts)))


def with_ranges(estimate: Field, low: Floats, high: Floats) -> Field:
    """Showing "45% to 65%" where `low` is below `high`: an estimate there would be a guess."""

    def wording(row: int) -> str:
        ends = (estimate.axis.format(end[row], estimate.decimals) for end in (low, high))
        return " to ".join(dict.fromkeys(ends))

    return replace(estimate, worded=low < high, wording=wording)
