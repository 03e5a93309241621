"""A drafted column's values, the reason for each that is missing, and the notes on them."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from isogui.array_types import Floats
from isogui.sheets.formats.excel_values import days_from_serials
from isogui.sheets.message_parts import counted, listed, quoted
from isogui.sheets.options import Kind, Offer, ReadOption
from isogui.sheets.parsing import spelled_numbers
from isogui.sheets.parsing.cell_readings import SHIFTED_TO_UTC, SHORT_YEAR, Form
from isogui.sheets.parsing.column_kind import RawColumn
from isogui.sheets.parsing.factorize import factorize
from isogui.sheets.parsing.label_order import MOST_ORDERED_LEVELS, in_natural_order, on_one_scale
from isogui.sheets.parsing.numbers import plain_characters
from isogui.sheets.progress import ProgressMeter
from isogui.sheets.table import Column, Gaps, TableNote, name_key

GAP_REASONS = {
    Form.MISSING: "holds {}, which marks a missing value",
    Form.ERROR: "holds the error {}",
    Form.LIMIT: "holds {}, a limit rather than a value",
    Form.INFINITE: "holds {}, which is not a finite number",
    Form.NO_RESULT: "holds a formula with no stored result",
    Form.MISALIGNED: "is on a line with more fields than the header",
}
_DATE_NAME = re.compile(r"(?<![a-z])(?:date|datum|fecha|when)(?![a-z])", re.IGNORECASE)
_PLACE_NAME = re.compile(r"region|countr|continent|market|territor|geo|area|zone", re.IGNORECASE)
_NUMBERS = (Form.NUMBER, Form.PERCENT)
_DURATIONS = (Form.DURATION, Form.CLOCK)


def finish_column(
    raw: RawColumn, first_way: bool, meter: ProgressMeter
) -> tuple[Column, list[TableNote]]:
    """`first_way` means a decimal point for numbers, and the day first for dates."""
    column = replace(raw.heading, kind=raw.kind)
    readings = raw.readings
    chosen = readings.first if first_way else readings.second
    notes: list[TableNote] = []
    if raw.kind is Kind.TEXT:
        column = _with_labels(raw, column, notes, meter)
        if not raw.forced:
            column, more = spelled_numbers.labels_as_numbers(column)
            notes += more
    elif raw.kind is Kind.DATE:
        values = np.where(readings.where(Form.DATE, Form.MONTH), chosen, np.nan)
        if raw.forced:
            serials = readings.forms == Form.NUMBER
            values[serials] = days_from_serials(readings.first[serials], date1904=False)
        column = replace(column, values=values)
        notes += _date_notes(raw)
    else:
        column = _with_numbers(raw, column, chosen, notes, meter)
    meter.report()
    column = replace(column, gaps=_gaps(raw, column.values, first_way, meter))
    return column, notes + _na_as_label(column)


def _na_as_label(column: Column) -> list[TableNote]:
    """Beside EU and APAC, or among places, NA may be North America or Namibia."""
    gaps, labels = column.gaps, column.levels
    if not labels or column.ordered or "NA" not in gaps.texts:
        return []
    coded = all(re.fullmatch("[A-Z]{2,5}", label) for label in labels)
    if not (coded or _PLACE_NAME.search(column.name)):
        return []
    rows = gaps.rows[gaps.which == gaps.texts.index("NA")]
    text = (
        f'{quoted(column.name)} holds "NA" in {counted(len(rows), "cell")}, which was read as '
        f"missing. If it is a label like {quoted(labels[0])}, keep it."
    )
    offer = Offer('Keep "NA" as a label', ReadOption.KINDS, ((column.name, Kind.TEXT),))
    return [TableNote("na-label", text, rows, column.name, offer.option, True, (offer,))]


def _with_numbers(
    raw: RawColumn, column: Column, chosen: Floats, notes: list[TableNote], meter: ProgressMeter
) -> Column:
    readings, name = raw.readings, quoted(raw.name)
    numbers, durations = readings.where(*_NUMBERS), readings.where(*_DURATIONS)
    if np.count_nonzero(durations) > np.count_nonzero(numbers):
        column = replace(column, values=np.where(durations, chosen, np.nan))
        column, more = spelled_numbers.timed(raw, column, meter)
        notes += more
        return column
    values = chosen if numbers.all() else np.where(numbers, chosen, np.nan)
    if not raw.forced and _DATE_NAME.search(raw.name) and _are_serials(values):
        text = (
            f"{name} holds numbers that may be Excel's serial numbers for dates. "
            "To show them as dates, read the column as dates."
        )
        notes.append(TableNote("date-serials", text, column=raw.name, option=ReadOption.KINDS))
    percent = readings.where(Form.PERCENT)
    bare = np.flatnonzero(
        readings.where(Form.NUMBER) & (np.abs(values) > 1) if percent.any() else []
    )
    if len(bare):
        row, other = int(np.argmax(percent)), int(bare[0])
        text = (
            f"{name} mixes percentages with plain numbers: {quoted(readings.cells.text(row))} in "
            f"cell {raw.address(row)} was read as {values[row]:g}, and cell "
            f"{raw.address(other)} as {values[other]:g}."
        )
        notes.append(TableNote("percent-mixed", text, bare, raw.name, warning=True))
    currencies = sorted(readings.remarks - {SHORT_YEAR, SHIFTED_TO_UTC})
    if len(currencies) > 1:
        text = f"{name} mixes the currencies {listed(currencies)}. Nothing was converted."
        notes.append(TableNote("currency-mixed", text, column=raw.name, warning=True))
    column = replace(column, values=values, percent=bool(percent.any() and not len(bare)))
    column, more = spelled_numbers.words_as_numbers(raw, column, meter)
    notes += more
    return replace(column, code_width=spelled_numbers.code_width(raw, column, meter))


def _are_serials(values: Floats) -> bool:
    """Whether all would be dates from 1954 to 2064."""
    present = values[~np.isnan(values)]
    return len(present) > 0 and bool(((present > 20_000) & (present < 60_000)).all())


def _date_notes(raw: RawColumn) -> list[TableNote]:
    texts = {
        SHORT_YEAR: "has two-digit years, which were read as 1930 to 2029, as Excel reads them.",
        SHIFTED_TO_UTC: "has times with a time zone, which were converted to UTC.",
    }
    return [
        TableNote(code, f"{quoted(raw.name)} {text}", column=raw.name)
        for code, text in texts.items()
        if code in raw.readings.remarks
    ]


def _with_labels(
    raw: RawColumn, column: Column, notes: list[TableNote], meter: ProgressMeter
) -> Column:
    readings = raw.readings
    absent = readings.where(Form.EMPTY, Form.ERROR, Form.NO_RESULT, Form.MISALIGNED)
    marks = readings.where(Form.MISSING)
    rows = np.flatnonzero(~absent & ~marks)
    codes, labels = factorize(readings.cells, rows, meter)
    if marks.any() and (raw.forced or "+" in labels):
        # Beside "+", a "-" is a result. Whoever asks for text may mean "NA" as North America.
        marked = np.flatnonzero(marks)
        which, spellings = factorize(readings.cells, marked, meter)
        kept = np.array([raw.forced or text in ("-", "−", "–") for text in spellings])
        marks[marked[kept[which]]] = False
        rows = np.flatnonzero(~absent & ~marks)
        codes, labels = factorize(readings.cells, rows, meter)
    meter.report()
    if len(labels) <= MOST_ORDERED_LEVELS:
        same = _same_labels(labels, raw.name, notes)
        labels = list(dict.fromkeys(same))
        codes = np.array(list(map(labels.index, same)), np.int64)[codes]
    values = np.full(len(absent), np.nan)
    values[rows] = codes
    return in_natural_order(replace(column, values=values, levels=tuple(labels), ordered=False))


def _same_labels(labels: list[str], name: str, notes: list[TableNote]) -> list[str]:
    """One spelling for Yes and yes. Other labels may differ by case on purpose, as Aa and aa."""
    if on_one_scale(labels):
        spelling = {"true": "TRUE", "false": "FALSE"}
        return [spelling.setdefault(label.lower(), label) for label in labels]
    keys = [name_key(plain_characters(label)).rstrip(".") for label in labels]
    if twice := next((key for key, count in Counter(keys).items() if count > 1), None):
        alike = listed([quoted(label) for label, k in zip(labels, keys, strict=True) if k == twice])
        text = f"In {quoted(name)}, {alike} look alike, but were kept as different labels."
        notes.append(TableNote("labels-alike", text, column=name, warning=True))
    return labels


def _gaps(raw: RawColumn, values: Floats, first_way: bool, meter: ProgressMeter) -> Gaps:
    readings = raw.readings
    rows = np.flatnonzero(np.isnan(values) & ~readings.where(Form.EMPTY))
    which = np.empty(len(rows), np.int64)
    texts: list[str] = []
    reasons: list[str] = []
    for form in map(Form, np.flatnonzero(np.bincount(readings.forms[rows])).tolist()):
        chosen = readings.forms[rows] == form
        codes, found = factorize(readings.cells, rows[chosen], meter)
        which[chosen] = codes + len(texts)
        reason = (
            GAP_REASONS.get(form) or f"holds {{}}, which is not {_wanted(raw, form, first_way)}"
        )
        texts += found
        for part in meter.slices(len(found)):
            reasons += [reason.format(quoted(text)) for text in found[part]]
    return Gaps(rows, which, tuple(texts), tuple(reasons))


def _wanted(raw: RawColumn, form: Form, first_way: bool) -> str:
    if raw.kind is Kind.DATE:
        order = f" with the {'day' if first_way else 'month'} first"
        return "a date" + (order if form is Form.DATE else "")
    if raw.readings.where(*_DURATIONS).sum() > raw.readings.where(*_NUMBERS).sum():
        return "a time"
    mark = f" with a decimal {'point' if first_way else 'comma'}"
    return "a number" + (mark if form in _NUMBERS else "")
