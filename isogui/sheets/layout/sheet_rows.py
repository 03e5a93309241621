"""The rows of a sheet as words and values, and how each compares with the body of the table."""

import re
from dataclasses import dataclass

import numpy as np

from isogui.sheets.grid import CellGrid, CellType
from isogui.sheets.options import ReadOption, SheetError
from isogui.sheets.parsing.cell_readings import Form, read_text
from isogui.sheets.parsing.mean_and_spread import is_mean_and_spread
from isogui.sheets.progress import ProgressMeter
from isogui.sheets.written_values import FIRST_WRITTEN

# How much of a sheet is looked at cell by cell.
HEAD_ROWS, WIDTH = 200, 60
_MOST_GAPS = 500
_VALUES = frozenset(
    (Form.NUMBER, Form.PERCENT, Form.DATE, Form.DURATION, Form.MONTH, Form.CLOCK, Form.NO_RESULT)
)
# What people type in place of a value, which must not pass for the name of its column.
PLACEHOLDER = re.compile(
    r"(?:about|approx\.?|around|ca?\.?|[~≈]) ?[-+]?[\d.,]+|[-+]?[\d.,]+ ?[*?]+|pending"
    r"|no (?:data|result|sample|value)|not (?:measured|done|recorded|available|detected|tested)"
    r"|tb[acd]|unknown|none|nil|void|failed|invalid|lost|trace|tntc|refused",
    re.IGNORECASE,
)
COMMENT_LINE = re.compile(r"# |```|.*:$")
KEY_LABEL = re.compile(r"#.*|.*[:=]", re.DOTALL)


@dataclass(frozen=True)
class RowContents:
    """The columns of one row by what they hold."""

    texts: dict[int, str]
    words: frozenset[int]
    values: dict[int, float]

    @property
    def label(self) -> str:
        return self.texts[min(self.words)] if self.words else ""


class SheetRows:
    """`filled` are the columns that the body uses, and `numeric` those with numbers or dates."""

    def __init__(self, grid: CellGrid, header_row: int | None, meter: ProgressMeter) -> None:
        self.grid, self.header_row, self.meter = grid, header_row, meter
        self.count = len(grid.rows)
        self._rows: dict[int, RowContents] = {}
        self.top = int(np.searchsorted(grid.rows, header_row or 0))
        if header_row and (self.top == self.count or grid.rows[self.top] != header_row):
            raise SheetError(
                "header-empty",
                f"Row {header_row} is empty, so it cannot hold the column names. Choose another.",
                ReadOption.HEADER_ROW,
            )
        self.head = range(self.top, min(self.top + HEAD_ROWS, self.count))
        self.profile(self.head[1:] if header_row else self.head)

    def row(self, index: int) -> RowContents:
        if index not in self._rows:
            self.meter.report()
            texts, words, values = {}, set(), {}
            for column in np.flatnonzero(self.grid.tags[:WIDTH, index]).tolist():
                texts[column] = self.grid.text(index, column)
                form, value = int(self.grid.tags[column, index]), self.grid.values[column, index]
                if form == CellType.TEXT or form >= FIRST_WRITTEN:
                    form, value, other, _ = read_text(texts[column])
                    value = other if np.isnan(value) else value
                if form == Form.WORDS and is_mean_and_spread(texts[column]):
                    values[column] = np.nan
                elif form == Form.WORDS:
                    words.add(column)
                elif form in _VALUES:
                    values[column] = float(value)
            self._rows[index] = RowContents(texts, frozenset(words), values)
        return self._rows[index]

    def profile(self, span: range) -> None:
        """Which columns the body fills, and which of them hold numbers or dates."""
        rows = [self.row(index) for index in span]
        valued = [row for row in rows if row.values]
        if len(valued) < len(rows) / 5 and not any(row.values for row in rows[len(rows) // 2 :]):
            valued = []
        body = valued or rows
        columns = {column for row in body for column in row.texts}
        self.filled = {c for c in columns if sum(c in row.texts for row in body) > len(body) / 4}
        self.filled = self.filled or columns
        self.numeric = {
            column
            for column in self.filled
            if sum(column in row.values for row in valued)
            >= max(1, sum(column in row.words for row in valued))
        }
        self._body = valued

    def gap_before(self, index: int) -> bool:
        return index > 0 and bool(self.grid.rows[index] - self.grid.rows[index - 1] > 1)

    def after_gaps(self, start: int) -> list[int]:
        """The first rows below `start` that follow a blank one."""
        gaps = np.flatnonzero(np.diff(self.grid.rows[start:]) > 1)[:_MOST_GAPS]
        return [start + 1 + gap for gap in gaps.tolist()]

    def is_data(self, index: int) -> bool:
        row = self.row(index)
        return (
            bool(row.values.keys() & self.numeric)
            and not row.words & self.numeric
            and 2 * len(row.texts.keys() & self.filled) >= len(self.filled)
            and not KEY_LABEL.fullmatch(row.label)
            and not self._is_numbered_title(index)
        )

    def _is_numbered_title(self, index: int) -> bool:
        """A lone year or date, straight above a row of names."""
        lone = len(self.row(index).texts) == 1 and (not index or self.gap_before(index))
        below = min(index + 1, self.count - 1)
        return lone and self.is_names(below) and len(self.row(below).words) > 1

    def is_names(self, index: int) -> bool:
        """Words, and no values, where the body has values."""
        row = self.row(index)
        return bool(row.words & self.numeric) and not row.values.keys() & self.numeric

    def recurs(self, index: int) -> bool:
        """Whether rows of data have one of this row's words in the same column."""
        row = self.row(index)
        return any(
            other is not row and other.texts.get(column) == row.texts[column]
            for other in self._body
            for column in row.words
        )

    def could_be_data(self, index: int) -> bool:
        row = self.row(index)
        in_place_of_values = [row.texts[column] for column in row.words & self.numeric]
        slipped = bool(in_place_of_values) and all(map(PLACEHOLDER.fullmatch, in_place_of_values))
        return slipped or self.recurs(index)
