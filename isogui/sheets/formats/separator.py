"""Splitting lines into fields, and finding the separator that does it best."""

import csv
import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING

from isogui.sheets.parsing.cell_readings import Form, read_text

if TYPE_CHECKING:
    from _csv import Reader

# In order of preference: a comma is the likeliest to stand inside values.
_CANDIDATES = "\t;|,"
_DIGIT = re.compile(r"\d")
_SAMPLE_CELLS = 3000


def split_lines(lines: Iterable[str], separator: str, strict: bool = False) -> "Reader":
    if separator == " ":
        lines = (line.replace("\t", " ").strip(" \r\n") + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def find_separator(lines: list[str], decimal: str | None) -> str:
    """A file of one column gets a separator that does not occur in it."""
    lines = [line for line in lines if line.strip()]
    best, best_score = "", 0.0
    for separator in _CANDIDATES:
        score = _score(_rows(lines, separator))
        if score > best_score:
            best, best_score = separator, score
    spaced = _rows(lines, " ")
    # Under names that commas part too, "Plate 1,2" holds no decimal comma.
    if best == "," and decimal != "," and _is_named_throughout(_rows(lines, ",")):
        spaced = []
    # A comma in a title, or decimal commas, must not hide columns that spaces keep apart.
    if best in ("", ",") and _score(spaced) > max(best_score, 1.5) and _has_names(spaced, True):
        return " "
    if best and not (best == "," and _is_one_column(lines, decimal)):
        return best
    return next((mark for mark in ",;\t|" if not any(mark in line for line in lines)), "\x1f")


def _rows(lines: list[str], separator: str) -> list[list[str]]:
    rows, cells = list[list[str]](), 0
    with suppress(csv.Error):
        for row in split_lines(lines, separator):
            rows.append([cell.strip() for cell in row[:50]] + [""] * len(row[50:]))
            cells += min(len(row), 50)
            if cells > _SAMPLE_CELLS:
                break
    return rows


def _is_value(text: str) -> bool:
    return read_text(text)[0] not in (Form.WORDS, Form.EMPTY)


def _score(rows: list[list[str]]) -> float:
    """The share of rows of the usual width, plus the share of cells with digits that are values."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    with_digits = [row for row in rows if any(map(_DIGIT.search, row))] or rows
    if 2 * sum(len(row) > 1 for row in with_digits) < len(with_digits) and widths.total() < 3:
        return 0.0
    if 10 * widths.total() <= len(rows):
        return 0.0
    cells = [cell for row in rows for cell in row if _DIGIT.search(cell)]
    return max(widths.values()) / len(rows) + sum(map(_is_value, cells)) / max(len(cells), 1)


def _has_names(rows: list[list[str]], or_no_words: bool = False) -> bool:
    """Whether a row of words is as wide as the rows of values, or one short as R writes it."""
    width = Counter(map(len, rows)).most_common(1)[0][0]
    worded = [row for row in rows if not any(map(_is_value, row))]
    fitting = any(max(width - 1, 2) <= len(row) <= width for row in worded)
    return fitting or (or_no_words and not worded)


def _is_named_throughout(rows: list[list[str]]) -> bool:
    return len(set(map(len, rows))) == 1 and not any(map(_DIGIT.search, rows[0][-1:]))


def _is_one_column(lines: list[str], decimal: str | None) -> bool:
    """Whether the commas stand inside numbers, as in "dose", "0,5", "1,25"."""
    rows = _rows(lines, ",")
    split = [line.strip() for line, row in zip(lines, rows, strict=False) if len(row) > 1]
    if not all(map(_is_value, split)):
        return False
    return decimal == "," or len(rows[0]) == 1
