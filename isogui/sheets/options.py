"""How a file is to be read, what was detected, and why reading can be refused."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Literal


class Kind(StrEnum):
    NUMBER = "number"
    DATE = "date"
    TEXT = "text"


class ReadOption(StrEnum):
    """The fields of `ReadOptions`, for an error or a note to point at."""

    SHEET = "sheet"
    HEADER_ROW = "header_row"
    SEPARATOR = "separator"
    DECIMAL = "decimal"
    ENCODING = "encoding"
    DAY_FIRST = "day_first"
    KINDS = "kinds"
    CROSS_TABLE = "cross_table"
    TABLE = "table"
    STACK = "stack"
    MISSING = "missing"
    FILL_DOWN = "fill_down"


@dataclass(frozen=True)
class ReadOptions:
    """What the user has overruled. None, or a column absent from `kinds`, means detect."""

    # A sheet's name in any letter case, or else its number from 1.
    sheet: str | None = None
    # The row that holds the column names, from 1 as Excel counts. 0: there is none.
    header_row: int | None = None
    # One character. A space stands for any run of spaces and tabs.
    separator: str | None = None
    # "." or ","
    decimal: str | None = None
    encoding: str | None = None
    day_first: bool | None = None
    # Pairs of a column's name and the kind to read it as.
    kinds: tuple[tuple[str, Kind], ...] = ()
    # Unfold row labels, column labels and a grid of values into three columns.
    cross_table: bool | None = None
    # Which of the tables on the sheet, from 1. "all" puts them under each other.
    table: int | Literal["all"] | None = None
    # Columns to put under each other as one. Empty: keep apart even those under one merged name.
    stack: tuple[str, ...] | None = None
    # Pairs of a column's name, or None for every column, and a value that means "missing".
    missing: tuple[tuple[str | None, str], ...] = ()
    # Columns in which a blank cell takes the value above it.
    fill_down: tuple[str, ...] = ()


@dataclass(frozen=True)
class Offer:
    """A change of one option that settles a note. `value` has the type of that option."""

    # As on a button.
    label: str
    option: ReadOption
    value: Any

    def applied_to(self, options: ReadOptions) -> ReadOptions:
        value = self.value
        if self.option in (ReadOption.MISSING, ReadOption.FILL_DOWN, ReadOption.KINDS):
            value = tuple(dict.fromkeys((*getattr(options, self.option), *value)))
        return replace(options, **{self.option.value: value})


@dataclass(frozen=True)
class Detected:
    """What reading used, whether detected or overruled. None: it does not apply to this file."""

    # "xlsx", "xls", "xlsb", "ods", "html", "xml", "text", "stata", "spss", "sas" or "frame".
    format: str = "text"
    sheets: tuple[str, ...] = ()
    hidden_sheets: tuple[str, ...] = ()
    sheet: str | None = None
    header_row: int = 1
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    day_first: bool | None = None
    cross_table: bool = False
    # The titles of the tables on the sheet, where it has several.
    tables: tuple[str, ...] = ()
    # The column that holds the values of stacked columns, if any were.
    stacked: str = ""
    # Reading made a choice that the user should see before going on.
    needs_preview: bool = False


class SheetError(Exception):
    """A file cannot be read as it stands. The text names the cause and, if any, the way out.

    The text never names a flag or a control: `option` is the setting that settles the matter.
    `detected` is what was known by then, and `sample` the first rows as they stand in the file.
    """

    def __init__(
        self,
        code: str,
        text: str,
        option: ReadOption | None = None,
        detected: Detected | None = None,
        sample: tuple[tuple[str, ...], ...] = (),
    ) -> None:
        super().__init__(text)
        self.code = code
        self.text = text
        self.option = option
        self.detected = detected
        self.sample = sample
