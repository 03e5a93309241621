"""Where a table ends: at its footer, or at the title or header of the next."""

import re

from isogui.sheets.layout.header_rows import is_units
from isogui.sheets.layout.sheet_rows import (
    COMMENT_LINE,
    HEAD_ROWS,
    KEY_LABEL,
    PLACEHOLDER,
    WIDTH,
    SheetRows,
)
from isogui.sheets.layout.summary_rows import STATISTIC, TOTAL

# How many closing rows are looked into.
_FOOT = 200
_FOOTNOTE = re.compile(r"(?:sources?|notes?|quelle|n\.?b\.?) ?:|©|\*+ ?\w|```", re.IGNORECASE)


def is_title(rows: SheetRows, index: int, header: int | None) -> bool:
    """A lone cell of words in the first column, or in any column above a blank row."""
    if not 0 <= index < rows.count - 1 or len(rows.filled) < 2:
        return False
    row = rows.row(index)
    if len(row.texts) != 1 or not row.words or COMMENT_LINE.match(row.label.rstrip(":")):
        return False
    leading = min(row.words) <= min(rows.filled)
    if header is not None and index < header:
        return leading or rows.gap_before(index + 1)
    named = (PLACEHOLDER, TOTAL, STATISTIC)
    return leading and not (
        rows.recurs(index)
        or _FOOTNOTE.match(row.label)
        or any(p.fullmatch(row.label) for p in named)
    )


def next_table(
    rows: SheetRows, header: int | None, start: int, title: int | None
) -> tuple[int | None, int | None]:
    """Where the next table starts, if one does, and its header, if it has its own."""
    near = range(start + 1, min(start + HEAD_ROWS, rows.count))
    after_gaps = {index for gap in rows.after_gaps(start) for index in range(gap, gap + 3)}
    first = start + (title == start)
    for index in sorted(after_gaps.union(near)):
        if not first < index < rows.count - 1:
            continue
        if _is_next_header(rows, index, header, first):
            top = index
            while top - 1 > first and _is_preamble(rows, top - 1, index):
                top -= 1
                if rows.gap_before(top):
                    break
            return top, index
        # Under one header, the title of each table stands where a value would.
        can_follow = header is not None or title is not None
        if can_follow and is_title(rows, index, header) and rows.is_data(index + 1):
            apart = rows.gap_before(index) and (title is not None or rows.is_names(index))
            if (apart or title == start) and not _is_next_header(rows, index + 1, header, first):
                return index, None
    return None, None


def _is_next_header(rows: SheetRows, index: int, header: int | None, first: int) -> bool:
    row, names = rows.row(index), {} if header is None else rows.row(header).texts
    # The corner of a cross table may hold its title.
    inner = [list(texts.items())[len(names) > 2 :] for texts in (row.texts, names)]
    same = bool(names) and (
        row.texts == names or (len(inner[0]) > 1 and inner[0] == inner[1] and bool(row.words))
    )
    if not same and (row.values or not rows.is_names(index) or rows.recurs(index)):
        return False
    lead = next((i for i in range(index, max(first, index - 3), -1) if rows.gap_before(i)), None)
    apart = lead is not None and not any(rows.is_data(i) for i in range(lead, index))
    if same and len(names) == 1:
        # In a lone column, the name may be one of its labels.
        return apart and bool(rows.numeric) and not rows.recurs(index)
    if same:
        # With no gap, title or fresh start, a repeated header only marks a printed report's page.
        corner = min(rows.filled)
        again = rows.row(index + 1).texts.get(corner) == rows.row(first).texts.get(corner)
        return apart or again or is_title(rows, index - 1, header)
    below = (rows.row(i) for i in range(index + 1, min(index + 3, rows.count)))
    fullest = len(rows.row(index + 1).words) < len(row.words) or not rows.is_names(index + 1)
    fullest = fullest or is_units(rows, index, index + 1)
    titled = is_title(rows, index - 1, header) and not rows.could_be_data(index)
    return (
        (apart or titled)
        and fullest
        and len(row.words) >= min(2, len(rows.filled))
        and any(each.values for each in below)
    )


def _is_preamble(rows: SheetRows, index: int, header: int) -> bool:
    """Whether a row above the next header belongs to that table, and not to this one's foot."""
    row = rows.row(index)
    lone = len(row.texts) == 1 and rows.gap_before(index)
    if rows.is_data(index) or not (row.words or lone) or _FOOTNOTE.match(row.label):
        return False
    if rows.gap_before(index + 1):
        return lone
    return not row.values or rows.gap_before(index) or index + 1 < header


def last_row(rows: SheetRows, header: int | None, start: int, end: int) -> int:
    named = rows.filled | (set() if header is None else rows.row(header).texts.keys())
    foot = range(max(start + 1, end - _FOOT), end)
    last_gap = next((index for index in reversed(foot) if rows.gap_before(index)), end)
    last = end - 1
    while last in foot and _is_footer(rows, last, named, apart=last >= last_gap):
        last -= 1
        if last < last_gap:
            earlier = range(foot.start, last + 1)
            last_gap = next((i for i in reversed(earlier) if rows.gap_before(i)), end)
            # One blank row somewhere in the body does not set all that follows it apart.
            if any(rows.is_data(i) and not rows.row(i).words for i in range(last_gap, last)):
                last_gap = end
    return last


def _is_footer(rows: SheetRows, index: int, named: set[int], apart: bool) -> bool:
    row = rows.row(index)
    inside = row.texts.keys() & named
    if not inside:
        return len(rows.grid.columns) <= WIDTH or len(named) < WIDTH
    if not row.words or rows.recurs(index):
        return False
    misplaced = bool(row.words & rows.numeric)
    if TOTAL.fullmatch(row.label) or _FOOTNOTE.match(row.label):
        return True
    if row.values.keys() & rows.numeric:
        summary = STATISTIC.fullmatch(row.label) or KEY_LABEL.fullmatch(row.label)
        return bool((summary and (misplaced or apart)) or (misplaced and apart and len(inside) < 3))
    if (row.texts.keys() - row.words) & rows.numeric:
        return False
    sparse = 2 * len(inside) <= len(rows.filled)
    remark = len(inside) == 1 and " " in row.label
    return (misplaced and (apart or remark)) or (sparse and (apart or bool(rows.numeric)))
