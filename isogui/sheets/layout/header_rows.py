"""The rows above the data: names, groups of names, units and descriptions."""

import re
from itertools import pairwise

from isogui.sheets.layout.column_names import are_units
from isogui.sheets.layout.sheet_rows import (
    COMMENT_LINE,
    HEAD_ROWS,
    KEY_LABEL,
    PLACEHOLDER,
    RowContents,
    SheetRows,
)
from isogui.sheets.parsing.label_order import natural_order

# What Orange, R and databases write under a column's name: its type, and then its role.
_TYPE = re.compile(
    r"<?(?:continuous|discrete|numeric|number|u?int(?:eger)?\d*|float\d*|double|dbl|real|decimal"
    r"|string|str|text|char(?:acter)?|chr|factor|fct|nominal|ordinal|categor(?:y|ical)|object"
    r"|bool(?:ean)?|logical|lgl|date|time|datetime|[cdst])>?",
    re.IGNORECASE,
)
_ROLE = re.compile(r"(?:(?:class|meta|ignore|weight|[cmiw]|\w+=\S+)(?: |$))+")


def find_header(rows: SheetRows) -> int | None:
    typed = {below for index in rows.head[:20] for below in _type_rows(rows, index)}

    def names(index: int) -> int:
        return 0 if index in typed else len(rows.row(index).words & rows.filled)

    def merit(index: int) -> tuple[float, bool, int]:
        # Ties go to the lower row, as titles stand above a header and only units below it.
        return (
            names(index) - 1.5 * rows.could_be_data(index),
            not rows.row(index).values,
            index,
        )

    if not rows.numeric:
        best = max(rows.head, key=lambda index: len(rows.row(index).texts.keys() & rows.filled))
        return best if rows.row(best).words else None
    if crossed := _numbers_below_details(rows):
        return crossed
    skipped = _after_details(rows)
    data = next((i for i in rows.head[skipped:] if rows.is_data(i)), rows.head[-1] + 1)
    above = [index for index in range(skipped, data) if names(index)]
    header = max(above, key=merit, default=None)
    if header is None or 2 * names(header) < len(rows.filled) + (header + 1 < data):
        for index in range(skipped if header is None else header + 1, rows.count)[:HEAD_ROWS]:
            if index <= data and _is_numbered_header(rows, index):
                return index
    if header is None:
        return None
    if header > skipped and is_units(rows, header - 1, header):
        return header - 1
    lone_title = len(rows.row(header).texts) == 1 < len(rows.filled)
    apart = rows.gap_before(min(header + 1, rows.count - 1))
    if lone_title and (len(rows.filled) > 2 or apart or _has_twin_title(rows, header)):
        return None
    return header


def _has_twin_title(rows: SheetRows, title: int) -> bool:
    """Whether a lone word in the same column opens a further block of data."""
    return any(
        rows.row(index).texts.keys() == rows.row(title).words
        and rows.is_names(index)
        and rows.is_data(index + 1)
        for index in rows.after_gaps(title + 1)
        if index + 1 < rows.count
    )


def _numbers_below_details(rows: SheetRows) -> int | None:
    """The labels of a cross table with a blank corner, however wide the export details above."""
    named = False
    for index in rows.head:
        row = rows.row(index)
        free = not named or (index > 1 and rows.gap_before(index))
        if free and min(rows.filled) not in row.texts and _is_numbered_header(rows, index):
            return index
        if rows.is_data(index):
            break
        named |= rows.is_names(index) and len(row.words) >= max(2, len(rows.filled) - 1)
    return None


def _after_details(rows: SheetRows) -> int:
    """Where the table starts below export details such as "Rows, 120", which look like data."""
    for index in rows.head:
        row = rows.row(index)
        if index and rows.is_names(index) and len(row.words) >= max(2, len(rows.filled) - 1):
            wider = len(row.texts) > 2
            if wider or (rows.gap_before(index) and rows.count > 2 * index):
                return index - (wider and rows.is_names(index - 1))
        details = (
            index > 1 or KEY_LABEL.fullmatch(rows.row(0).label) or min(rows.filled) not in row.texts
        )
        if index and details and len(row.texts) > 2 and _is_numbered_header(rows, index):
            return index
        if len(row.texts) > 2 or (len(row.texts) == 2 and min(row.texts) not in row.words):
            break
    return 0


def _is_numbered_header(rows: SheetRows, index: int) -> bool:
    """Column labels that are numbers, as the years or doses of a cross table are."""
    row = rows.row(index)
    if len(row.texts.keys() & rows.filled) < len(rows.filled) - 1 or len(row.values) < 2:
        return False
    steps = [after - before for before, after in pairwise(row.values.values())]
    replicated = _are_replicated_doses(row)
    if min(steps) <= 0 <= max(steps) and not replicated:
        return False
    corner = min(rows.filled)
    if corner in row.values:
        return False
    years = all(value % 1 == 0 and 1800 <= value <= 2200 for value in row.values.values())
    below = [rows.row(i) for i in rows.head if i > index and rows.row(i).values]
    even = len(steps) > 1 and len(set(steps)) == 1
    labelled = all(corner in other.texts for other in below)
    if replicated:
        return labelled and 5 * sum(map(_are_replicated_doses, below)) < len(below)
    if not labelled or years or even or corner in rows.numeric or corner not in row.texts:
        return labelled
    # Above low, medium and high, "dose" is a name and not one more label.
    labels = [other.texts[corner] for other in below]
    stands_out = natural_order(labels) and not natural_order([row.texts[corner], *labels])
    return bool(stands_out) or "\\" in row.texts[corner]


def _are_replicated_doses(row: RowContents) -> bool:
    """A few values that recur, and first appear in order: 0, 0, 1, 1, 5, 5 or 0, 1, 5, 0, 1, 5."""
    doses = list(dict.fromkeys(row.values.values()))
    in_order = sorted(doses) in (doses, doses[::-1])
    return in_order and 3 <= len(doses) <= 2 * len(row.values) / 3


def _type_rows(rows: SheetRows, header: int) -> tuple[int, ...]:
    """The rows under a header that give each column's type and role."""
    if header + 2 >= rows.count or not rows.numeric or not _names_all(rows, header):
        return ()
    types, roles = (rows.row(header + step).texts for step in (1, 2))
    typed = {column for column, text in types.items() if _TYPE.fullmatch(text)}
    if not typed >= rows.numeric or 2 * len(typed) <= len(types):
        return ()
    return (header + 1, header + 2)[: 1 + all(map(_ROLE.fullmatch, roles.values()))]


def is_units(rows: SheetRows, header: int, index: int) -> bool:
    if index >= rows.count - 1 or not rows.numeric or rows.recurs(index):
        return False
    names, row = rows.row(header).texts, rows.row(index)
    # Below a title, "hours" is the name of a column.
    if rows.gap_before(index) or COMMENT_LINE.match(rows.row(header).label):
        return False
    labelled_dashes = row.words and not row.words & rows.numeric and "unit" not in row.label.lower()
    if labelled_dashes or row.values:
        return False
    if not row.texts.keys() <= names.keys():
        # Under merged names, a unit repeats where names of columns would differ.
        texts = list(row.texts.values())
        return (
            len(names) > 1
            and len(set(texts)) < len(texts) - 1
            and all(are_units([t]) for t in texts)
        )
    named = [names[column] for column in row.texts]
    distinct = len(set(row.texts.values()))
    if len(set(named)) < len(named) == distinct:
        return False
    # A word under every numeric column is a unit or a qualifier, unless the row could be a header.
    if len(rows.numeric) > 1 and rows.numeric <= row.words and distinct < len(names):
        return not rows.could_be_data(index) and len(set(named)) == len(named)
    return are_units([text for column, text in row.texts.items() if column in rows.numeric])


def completes_header(rows: SheetRows, upper: int, index: int) -> bool:
    """Whether a row names columns that the row above it leaves blank or only groups."""
    if index >= rows.count - 1 or rows.gap_before(index) or is_units(rows, upper, index):
        return False
    if not rows.is_names(index):
        return _counts_replicates(rows, upper, index)
    named = rows.row(index).words & rows.numeric
    above = {rows.row(upper).texts.get(column) for column in named}
    return None in above or (len(above) < len(named) and not rows.could_be_data(index))


def _counts_replicates(rows: SheetRows, upper: int, index: int) -> bool:
    """Whether a row counts 1, 2, 3 afresh under each of several names above it."""
    values, above = rows.row(index).values, rows.row(upper).words
    counted = all(v == (1 if c in above else values.get(c - 1, -1) + 1) for c, v in values.items())
    return (
        counted and len(values) > len(values.keys() & above) > 1 and min(rows.filled) not in values
    )


def description_rows(rows: SheetRows, header: int) -> tuple[int, tuple[int, ...]]:
    """The row of names, and the rows below it that only say more about each column."""
    if typed := _type_rows(rows, header):
        return header, typed
    first = header
    while rows.header_row is None and first and header - first < 2 and not rows.gap_before(first):
        if rows.row(first - 1).words < rows.row(header).words or not _names_all(rows, first - 1):
            break
        first -= 1
    below = [i for i in (first + 1, first + 2) if i < rows.count - 1 and not rows.row(i).values]
    for index in below[::-1]:
        if all(text[0] + text[-1] == "{}" for text in rows.row(index).texts.values()):
            return first, tuple(range(first + 1, index + 1))
    if first + 1 not in below or rows.gap_before(first + 1) or is_units(rows, first, first + 1):
        return header, ()
    names, row = rows.row(first).texts, rows.row(first + 1)
    # Short codes above the questions that they stand for, or a remark under some names.
    coded = 3 * len("".join(names.values())) < len("".join(row.texts.values()))
    coded &= not any(" " in name for name in names.values()) and len(row.texts) == len(names)
    partial = first == header and 1 < len(row.words) < len(names) and min(names) not in row.texts
    if _names_all(rows, first) and not rows.could_be_data(first + 1):
        apart = rows.is_names(first + 1) or _stands_above_choices(rows, first + 1)
    else:
        # Under a question with a column for each answer, the answers stand as they do in the data.
        above_numbers = [row.texts[column] for column in row.words & rows.numeric]
        apart = partial = (
            first == header
            and min(names, default=None) in rows.numeric - row.texts.keys()
            and bool(row.words - names.keys() - rows.numeric)
            and not any(map(PLACEHOLDER.fullmatch, above_numbers))
            and not completes_header(rows, first, first + 1)
        )
    return (first, (first + 1,)) if apart and (coded or partial) else (header, ())


def _stands_above_choices(rows: SheetRows, index: int) -> bool:
    """Whether each of a row's words is foreign to a column whose own few labels recur."""
    row, body = rows.row(index), [rows.row(i).texts for i in rows.head if i > index]
    labels = {column: {texts.get(column) for texts in body} for column in row.words}
    few = all(2 * len(each) <= len(body) for each in labels.values())
    return few and len(labels) > 1 and not any(row.texts[c] in labels[c] for c in labels)


def is_upper_header(rows: SheetRows, index: int) -> bool:
    """Whether a row may name the columns below it, and is no line of export details."""
    row = rows.row(index)
    listed = (
        index
        and not rows.gap_before(index)
        and rows.row(index - 1).texts.keys() == row.texts.keys()
    )
    detail = len(row.texts) == 2 < len(rows.filled) and (listed or KEY_LABEL.fullmatch(row.label))
    return bool(row.words) and not detail


def _names_all(rows: SheetRows, index: int) -> bool:
    row = rows.row(index)
    return row.words >= rows.filled and len(set(row.texts.values())) == len(row.texts) > 1
