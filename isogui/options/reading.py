"""The options for reading a file. Each sets one field of `ReadOptions`."""

from isogui.options.declaration import Given, Option
from isogui.options.forms import (
    COLUMNS,
    SWITCH,
    WHOLE_NUMBER,
    Form,
    Pair,
    Pairs,
    Repeated,
    choice,
)
from isogui.sheets.options import Kind, ReadOptions

_SEPARATORS = {"tab": "\t", "space": " ", r"\t": "\t"}


def _separator(value: object) -> str:
    return _SEPARATORS.get(str(value), str(value))


def _separator_name(mark: str) -> str:
    return next((name for name, each in _SEPARATORS.items() if each == mark), mark)


def _table_number(value: object) -> int | str:
    text = str(value)
    if text != "all" and not (text.isdecimal() and int(text) > 0):
        raise ValueError(f'"{text}" is neither a number from 1 nor "all"')
    return text if text == "all" else int(text)


def _column_and_word(entry: object) -> tuple[str | None, str]:
    name, word = entry if isinstance(entry, Pair) else str(entry).rpartition("=")[::2]
    return name or None, str(word)


def _column_and_kind(entry: object) -> tuple[str, Kind]:
    name, kind = _column_and_word(entry)
    if not name or kind not in tuple(Kind):
        wrong = _joined((name, kind))
        raise ValueError(f'it takes COL=number, COL=date or COL=text, not "{wrong}"')
    return name, Kind(kind)


def _joined(pair: tuple[str | None, str]) -> str:
    name, word = pair
    return word if name is None else f"{name}={word}"


READING_OPTIONS = (
    Option("sheet", Form("SHEET"), "its name, or its number from 1"),
    Option("header_row", WHOLE_NUMBER, "the row with the column names; 0 for none"),
    Option("separator", Form("MARK", _separator, _separator_name), "one character, tab or space"),
    Option("decimal", choice(".,", "MARK"), "the decimal mark"),
    Option("encoding", Form("NAME"), "such as utf-8 or cp1252"),
    Option(
        "day_first",
        SWITCH,
        "02/01/2024 is 2 January",
        opposite="month_first",
        opposite_help="02/01/2024 is 1 February",
    ),
    Option(
        "type",
        Pairs("COL=KIND", _column_and_kind, _joined),
        "read a column as number, date or text",
        field="kinds",
    ),
    Option(
        "cross_table",
        SWITCH,
        "unfold row labels, column labels and a grid of values into three columns",
        opposite="no_cross_table",
    ),
    Option("table", Form("N", _table_number), "which table on the sheet, from 1; or all"),
    Option(
        "stack",
        COLUMNS,
        "one of the replicate columns that make up the response",
        opposite="no_stack",
        opposite_help="keep all columns apart",
    ),
    Option(
        "missing",
        Pairs("[COL=]CODE", _column_and_word, _joined),
        "a value that means missing, such as 999",
    ),
    Option("fill_down", Repeated("COL"), "a blank cell in this column takes the value above it"),
)


def read_options(given: Given) -> ReadOptions:
    chosen = [option for option in READING_OPTIONS if option.keyword in given]
    return ReadOptions(**{option.stored_as: given[option.keyword] for option in chosen})


def reading_values(options: ReadOptions) -> list[tuple[Option, object]]:
    """The reverse of `read_options`."""
    values = [(option, option.value_for(options)) for option in READING_OPTIONS]
    return [(option, value) for option, value in values if value is not None]
