"""Values such as -99 or 9999 that stand for "missing": spotting them, and declaring them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from isogui.array_types import Floats
from isogui.sheets.message_parts import counted, listed, quoted
from isogui.sheets.options import Kind, Offer, ReadOption
from isogui.sheets.parsing.cell_readings import Form, read_text
from isogui.sheets.parsing.table_columns import parse_texts
from isogui.sheets.table import Column, Table, TableNote, date_text, name_key, number_text
from isogui.sheets.tidying.rows import cell_texts, gap_codes, gaps_from, held_labels

# Runs of nines, whose last digit may tell reasons apart; runs of eights or sevens; and -1.
_CODE = re.compile(r"-?(?:9+[6-9]?(?:\.9+)?|88+|77+)|-[1-8]|[78]")
_DATE_CODE = re.compile(r"9999-.*|1900-01-01|1899-12-3[01]|0001-01-01")
_MOST_CODES = 4
_NON_ANSWER = re.compile(
    r"\b(?:do(?:es)?n.?t know|do(?:es)? not (?:know|apply)|can(?:.?t|not) (?:choose|say)"
    r"|no (?:answer|response|reply)|not (?:answered|applicable|ascertained|asked|stated)"
    r"|prefer not|refus(?:ed|al)|inapplicable|keine angabe|wei(?:ß|ss) nicht"
    r"|verweigert|ne sait pas|no sabe|no contesta|weet niet|non sa|não sabe)\b"
    r"|^(?:missing|unknown|dk|iap|n/?a)$",
    re.IGNORECASE,
)


def declare_missing(column: Column, codes: Sequence[str]) -> Column:
    """The column without the cells that hold one of these codes. Itself, if none does."""
    keys = set(map(name_key, codes))
    gaps, which = column.gaps, gap_codes(column)
    texts = list(gaps.texts)
    reasons = [
        _reason(text) if name_key(text) in keys else reason
        for text, reason in zip(gaps.texts, gaps.reasons, strict=True)
    ]
    values = column.values.copy()
    for value in _values_meant(column, codes):
        if (rows := values == value).any():
            values[rows], which[rows] = np.nan, len(texts)
            texts.append(column.format(value))
            reasons.append(_reason(texts[-1]))
    if tuple(reasons) == gaps.reasons:
        return column
    declared = replace(column, values=values, gaps=gaps_from(which, texts, reasons))
    return _without_unused_labels(declared) if column.kind is Kind.TEXT else declared


def suspected_codes(table: Table, column: Column) -> Iterator[TableNote]:
    found = _label_codes(column) if column.kind is Kind.TEXT else _outlying_codes(column)
    found = sorted({*found, *labelled_codes(column)})
    if not found:
        return
    rows = np.flatnonzero(np.isin(column.values, found))
    spelled = [column.format(value) for value in found]
    cells = listed([table.address(row, column) for row in rows[:6].tolist()], len(rows), most=6)
    shown = [text if read_text(text)[0] != Form.WORDS else quoted(text) for text in spelled]
    text = (
        f"{quoted(column.name)} holds {listed(shown, most=_MOST_CODES, last='or')} in "
        f"{counted(len(rows), 'cell')} ({cells}), which looks like a code for a missing value. "
        "It counts as data until you declare it missing."
    )
    offer = Offer(
        f"Treat {listed(shown, most=_MOST_CODES)} as missing",
        ReadOption.MISSING,
        tuple((column.name, code) for code in spelled),
    )
    yield TableNote("missing-code", text, rows, column.name, offer.option, True, (offer,))


def labelled_codes(column: Column) -> list[float]:
    """Values of a scale whose labels say that they are no answer, or that are alone below zero."""
    labels = column.spellings
    if column.kind is Kind.TEXT:
        # Among labels with no order, "Don't know" is one more group.
        scale = column.levels if column.ordered else ()
        labels = {float(place): label for place, label in enumerate(scale)}
    codes = {value for value, label in labels.items() if _NON_ANSWER.search(label)}
    if labels and min(labels) < 0:
        below = set(np.unique(column.values[column.values < 0]).tolist())
        # A scale from -3 to 3 is as long on either side, and passes through zero.
        two_sided = np.nanmax(column.values, initial=0) in (0, -min(labels))
        if below <= labels.keys() and not (two_sided and 0 in column.values):
            codes |= below
    return [value for value in codes if (column.values == value).any()]


def is_same_code(text: str, code: str) -> bool:
    """Whether a cell's text is this code, however either spells a number or a date."""
    one, other = (set(read_text(each.strip().removesuffix("%"))[1:3]) for each in (text, code))
    return name_key(text) == name_key(code) or not all(map(np.isnan, one & other))


def _reason(text: str) -> str:
    return f"holds {quoted(text)}, which was declared missing"


def _values_meant(column: Column, codes: Sequence[str]) -> list[float]:
    keys = set(map(name_key, codes))
    if column.kind is Kind.TEXT:
        # Letter case matters only where it tells two labels apart.
        keys = {name_key(code) for code in codes if code not in column.levels}
        return [
            float(place)
            for place, label in enumerate(column.levels)
            if label in codes or (keys and name_key(label) in keys)
        ]
    meant = [value for value, label in column.spellings.items() if name_key(label) in keys]
    forms = (Form.DATE,) if column.kind is Kind.DATE else (Form.NUMBER, Form.PERCENT)
    for form, first, second, _ in (read_text(code.strip()) for code in codes):
        if form in forms:
            meant.append(second if np.isnan(first) else first)
            if column.percent and form == Form.NUMBER and abs(meant[-1]) > 1:
                meant.append(float(f"{meant[-1]!r}e-2") if abs(meant[-1]) < 1e15 else np.nan)
    return meant


def _without_unused_labels(column: Column) -> Column:
    """What is left may have an order, or be numbers, once the codes are gone."""
    codes, texts = cell_texts(column)
    codes[column.gaps.rows] = len(texts)
    parsed = parse_texts(column, [*texts, ""], codes)
    if parsed.kind is not Kind.TEXT and not len(parsed.gaps.rows):
        return replace(parsed, gaps=column.gaps)
    parsed = parse_texts(column, [*texts, ""], codes, Kind.TEXT)
    if parsed.ordered and not column.ordered:
        return replace(parsed, gaps=column.gaps)
    return column.with_levels(held_labels(column), column.ordered)


def _label_codes(column: Column) -> list[float]:
    """Codes among labels, no other of which is a number."""
    if len(column.levels) > 100:
        return []
    numbers = [i for i, label in enumerate(column.levels) if read_text(label)[0] == Form.NUMBER]
    labels = [column.levels[place] for place in numbers]
    coded = all(_CODE.fullmatch(label) and len(label) > 1 for label in labels)
    return list(map(float, numbers)) if coded and 2 * len(numbers) < len(column.levels) else []


@np.errstate(over="ignore")
def _outlying_codes(column: Column) -> list[float]:
    def is_code(value: float) -> bool:
        if column.kind is Kind.DATE:
            return bool(_DATE_CODE.fullmatch(date_text(value)))
        shown = float(f"{value * 100:.14g}") if column.percent and not 0 <= value <= 1 else value
        # "1:8" and "99 or older" are values.
        numbered = re.search(r"\d", column.spellings.get(value, ""))
        return not numbered and bool(_CODE.fullmatch(number_text(shown)))

    ends = np.fmin.reduce(column.values), np.fmax.reduce(column.values)
    if np.isnan(ends[0]) or not any(is_code(float(end)) for end in ends):
        return []
    values, counts = np.unique(column.values[~np.isnan(column.values)], return_counts=True)
    low, high = (
        next((k for k, v in enumerate(run[:_MOST_CODES].tolist()) if not is_code(v)), _MOST_CODES)
        for run in (values, values[::-1])
    )
    shown = values * 100 if column.percent else values
    # The widest choice of codes first, so that 98 does not make 99 look ordinary.
    for below, above in sorted(np.ndindex(low + 1, high + 1), key=sum, reverse=True):
        stop = len(values) - above
        others = shown[below:stop]
        # 7 and 8 are codes only beside a 9.
        if len(others) < 2 or not below + above or (above and values[-1] in (7, 8)):
            continue
        ties = int(counts[below:stop].max())
        under, over = int(counts[:below].sum()), int(counts[stop:].sum())
        if (not below or _stands_apart(shown[below - 1], under, others, ties)) and (
            not above or _stands_apart(shown[stop], over, others, ties)
        ):
            return [*values[:below].tolist(), *values[stop:].tolist()]
    return []


def _stands_apart(code: float, count: int, others: Floats, most_ties: int) -> bool:
    """Whether the step out to a code is unlike the steps between the other, sorted, values."""
    steps, span = np.diff(others), others[-1] - others[0]
    gap = max(others[0] - code, code - others[-1])
    if code < 0 <= others[0]:
        # An impossible sign says more than the distance does.
        usual = steps[:5].max()
        return bool(code <= -9 and gap > 2 * usual) or bool(count > 1 and gap > 3 * usual)
    if abs(code) < 10:
        # Beside a short scale of whole numbers, such as 0 and 1 or 1 to 5, or far smaller values.
        scale = (steps == 1).all() and others[-1] <= 5 and gap > 2 and (count > 1 or span == 1)
        return bool(code > 6 and (scale or (count > 1 and len(others) > 3 and gap > 3 * span)))
    if abs(code) >= 999 and count > 2 * most_ties:
        return True
    # Doses that triple, and prices that end in 9, reach such numbers in their own stride.
    in_stride = others[-2] > 0 and 0 < code / others[-1] <= 1.2 * others[-1] / others[-2]
    if in_stride or (len(others) > 2 and np.mean(others % 10 == 9) > 0.5):
        return False
    if abs(code) < 96 and count < 2:
        return bool(gap > 5 * span)
    return bool(gap > 3 * steps.max() and (gap > span or (count > 2 and gap > span / 5)))
