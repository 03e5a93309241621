"""Cross tables: row labels, column labels and a grid of values, unfolded into the long form."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from isogui.array_types import Ints
from isogui.sheets.grid import CellGrid, Cells
from isogui.sheets.layout.column_names import SAYS_REPLICATE
from isogui.sheets.layout.summary_rows import STATISTIC, TOTAL
from isogui.sheets.limits import check_extent
from isogui.sheets.message_parts import listed, quoted
from isogui.sheets.options import Kind, ReadOption, SheetError
from isogui.sheets.parsing.cell_readings import Form, read_text
from isogui.sheets.parsing.label_order import natural_order
from isogui.sheets.table import Column, TableNote

# Names such as x1 and x2 have an order too, but are the names of separate variables.
_VARIABLE = re.compile(r"[^\W\d]+[_.]?\d+|\w")


def looks_crossed(columns: Sequence[Column], has_header: bool) -> bool:
    first, others = columns[0], columns[1:]
    inner = [others[place] for place in _inside_margins([column.name for column in others])]
    if len(inner) < 2 or any(column.kind is not Kind.NUMBER for column in inner):
        return False
    if not has_header:
        # Doses along the top, with nothing to tell them from a row of data but their order.
        rising = np.diff([column.values[:20] for column in columns], axis=0).min(axis=0) > 0
        return first.kind is Kind.NUMBER and len(inner) > 3 and bool(rising[0] and not rising.all())
    # A dose that stands over each of its replicates has been renamed: "5", "5 (2)".
    names = [re.sub(r" \(\d+\)$", "", column.name) for column in inner]
    if SAYS_REPLICATE.search(names[0]):
        return False
    if first.kind is Kind.NUMBER and _continues(first.name, names):
        return True
    valued, named_corner = _are_values(names), "\\" in first.name
    if not (valued or named_corner or (natural_order(names) and not _VARIABLE.fullmatch(names[0]))):
        return False
    return len(np.unique(first.values)) == len(first.values) > 1


def _continues(corner: str, labels: Sequence[str]) -> bool:
    """Whether the corner is one more of the labels along the top, so that the rows have none."""
    distinct = list(dict.fromkeys([corner, *labels]))
    if not corner or (_VARIABLE.fullmatch(corner) and not corner.isdigit()):
        return False
    return _are_values(distinct) or natural_order(distinct) is not None


def _are_values(labels: Sequence[str]) -> bool:
    return all(read_text(label)[0] in (Form.NUMBER, Form.PERCENT, Form.DATE) for label in labels)


def _inside_margins(labels: Sequence[str]) -> list[int]:
    """The places of the column labels, less totals and closing statistics such as Mean."""
    places = [place for place, label in enumerate(labels) if not TOTAL.fullmatch(label)]
    names = [labels[place] for place in places]
    end = len(names)
    while end and STATISTIC.fullmatch(names[end - 1]):
        end -= 1
    # After Poor and Fair, "Average" is one more label.
    levels = end > 1 and (_are_values(names[:end]) or natural_order(names[:end]))
    return places[:end] if levels and not natural_order(names) else places


def _has_no_row_labels(grid: CellGrid, rows: Ints, first: int, top: Sequence[str]) -> bool:
    if not _continues(top[0], [top[1 + place] for place in _inside_margins(top[1:])]):
        return False
    side = [read_text(grid.text(row, first)) for row in rows[:50].tolist()]
    if sum(form == Form.WORDS for form, *_ in side) > len(side) / 2:
        return False
    # A 0 may only fill the corner, above row labels that climb in their own order.
    climbs = len(side) > 3 and all(a[1] < b[1] for a, b in pairwise(side))
    return not (top[0] == "0" and climbs)


def unfold(
    grid: CellGrid, header: int | None, upper: int | None, rows: Ints, columns: Ints
) -> tuple[list[tuple[Column, Cells]], Ints, list[TableNote]]:
    """The new columns with their cells, the grid row of each new row, and what was skipped."""
    labels = [] if header is None else grid.row_texts(header)
    first = int(columns[0])
    # A label that was merged over its replicates, or typed once, stands for the blanks after it.
    labelled = np.arange(len(grid.columns))
    for before, column in pairwise(columns.tolist() if labels else ()):
        if (
            not labels[column]
            and labels[before]
            and grid.columns[column] - grid.columns[before] == 1
        ):
            labelled[column], labels[column] = labelled[before], labels[before]
    top = [labels[column] for column in columns if labels]
    sideless = len(top) > 1 and _has_no_row_labels(grid, rows, first, top)
    valued = columns if sideless else columns[1:]
    inner = valued[_inside_margins(top[not sideless :])]
    if header is None or not len(inner):
        raise SheetError(
            "not-cross-table",
            "A cross table needs a row of column labels and a column of row labels.",
            ReadOption.CROSS_TABLE,
        )
    check_extent(rows=len(rows) * len(inner))
    down, across = np.repeat(rows, len(inner)), np.tile(inner, len(rows))
    above = [""] if upper is None else grid.row_texts(upper)
    spanning = [above[column] for column in inner if upper is not None and above[column]]
    corner = [part.strip() for part in re.split(r"\\| / ", labels[first], maxsplit=1)]
    row_name = corner[0] or (above[first] if spanning else "") or "Row"
    column_name = corner[1] if len(corner) > 1 else spanning[0] if len(spanning) == 1 else ""
    names = [row_name, column_name or "Column", "Value"]
    if len({name.casefold() for name in names}) < 3:
        names = ["Row", "Column", "Value"]
    blank = Column("", Kind.NUMBER, np.empty(0), source_column=grid.columns[across])
    margins = [quoted(labels[column]) for column in np.setdiff1d(valued, inner)]
    text = f"Skipped as the margin of the cross table: {listed(margins)}."
    unfolded = [
        (
            replace(blank, name=names[0], source_column=int(grid.columns[first])),
            grid.cells(first, down),
        ),
        (
            replace(blank, name=names[1], source_row=int(grid.rows[header])),
            grid.cells(labelled[across], header),
        ),
        (replace(blank, name=names[2]), grid.cells(across, down)),
    ]
    return unfolded[sideless:], down, [TableNote("margins", text)] if margins else []
