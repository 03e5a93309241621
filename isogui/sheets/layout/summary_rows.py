"""Rows inside a table that are not observations: subtotals, statistics and repeated headers."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from isogui.array_types import Bools, Floats, Ints
from isogui.sheets.options import Kind
from isogui.sheets.progress import ProgressMeter
from isogui.sheets.table import Column, name_key

_Statistic = Callable[[Floats], Any]


def _variances(values: Floats) -> Floats:
    """With either divisor."""
    return np.array([values.var(ddof=lost) for lost in (0, min(1, len(values) - 1))])


_TOTAL_WORDS = (
    r"(?:grand |sub-? ?|overall )?totals?|sum|summe|gesamt\w*|insgesamt|zwischensumme|totale"
    r"|totaal|totalt|totaux|somme|suma|summa|razem|celkem|итого|всего|合计|总计|合計|합계"
)
_MEAN_WORDS = "mean|average|avg|mittelwert|durchschnitt|moyenne|promedio"
_STATISTICS: dict[str, _Statistic] = {
    _MEAN_WORDS: np.mean,
    "median": np.median,
    "min(?:imum)?": np.min,
    "max(?:imum)?": np.max,
    "range": np.ptp,
    "count|n": len,
    "var(?:iance)?": _variances,
    r"s\.?d\.?|std|(?:std?\.? ?|standard )dev[\w.]*": lambda v: np.sqrt(_variances(v)),
    r"sem?|(?:std\.? ?|standard )err\w*": lambda v: np.sqrt(_variances(v) / len(v)),
    f"all|overall|{_TOTAL_WORDS}": lambda v: np.array([v.sum(), v.mean()]),
}
TOTAL = re.compile(
    rf"(?:{_TOTAL_WORDS})(?: général| general| result)? ?(?:\(.*\))? ?:?", re.IGNORECASE
)
STATISTIC = re.compile(f"(?:{'|'.join(_STATISTICS)}) ?[:=]?", re.IGNORECASE)
_SUBTOTAL = re.compile(rf"(?:.+ )?(?:{_TOTAL_WORDS})(?: .+)?:?", re.IGNORECASE)
# "Average" by itself is more often a rating.
_GROUP_MEAN = re.compile(rf"(?!average$)(?:.+ )?(?:{_MEAN_WORDS})(?: .+)?:?", re.IGNORECASE)
_MEAN = re.compile(rf"(?:{_MEAN_WORDS})\.? ?[:=]?", re.IGNORECASE)
_BESIDE_MEAN = re.compile(rf"{STATISTIC.pattern}|%? ?(?:cv|rsd) ?\(?%?\)?", re.IGNORECASE)
# Shorter labels are often names or codes: Max, SE for Sweden, N for no.
_LONGEST_CODE = 3
_MOST_LABELS = 10_000
_MOST_CHECKED = 50
_FOOT = 12


class Summaries(NamedTuple):
    skipped: Ints
    # Labelled as a statistic though their numbers are not that.
    doubtful: Ints


def summary_rows(columns: Sequence[Column], meter: ProgressMeter) -> Summaries:
    """A label alone is not enough: "Total" can be a kind of cholesterol, and "Average" a rating.

    It must stand among numbers or dates, or its rows must really sum up the rows above them.
    """
    count = len(columns[0].values)
    numbers = [column.values for column in columns if column.kind is Kind.NUMBER]
    if not numbers:
        return Summaries(np.empty(0, np.int64), np.empty(0, np.int64))
    skipped, header = np.zeros(count, bool), np.ones(count, bool)
    subtotals, means = np.zeros(count, bool), np.zeros(count, bool)
    for column in columns:
        meter.report()
        if header.any():
            header &= _labelled(column, partial(_is_name_of, column))
        labelled = _labelled(column, _SUBTOTAL.fullmatch)
        (subtotals if column.kind is Kind.TEXT else skipped)[labelled] = True
        meter.report()
        means |= _labelled(column, _GROUP_MEAN.fullmatch)
    skipped |= header
    closing = _closing_labels(columns, meter)
    skipped |= _closing_statistics(numbers, closing, skipped | subtotals | means, meter)
    for statistic, labelled in ((np.sum, subtotals), (np.mean, means)):
        if _sum_up_groups(statistic, numbers, labelled & ~skipped, skipped, meter):
            skipped |= labelled
    unproven = np.zeros(count, bool)
    for column in columns:
        meter.report()
        bare = _labelled(column, _MEAN.fullmatch)
        averages = bare | _labelled(column, _GROUP_MEAN.fullmatch)
        if averages.any():
            statistics = averages | _labelled(column, _BESIDE_MEAN.fullmatch)
            if _average_replicates(numbers, averages, statistics | skipped, meter):
                skipped |= statistics
            elif _alone_recur(column, bare, statistics):
                unproven |= bare
    # An unlabelled total must add up in two columns, as one could match by chance.
    skipped[-1] |= _equals(np.sum, numbers, count - 1, slice(0, count - 1), skipped, 3) > 1
    doubtful = [
        row
        for row, label in closing.items()
        if len(label) > _LONGEST_CODE
        and row >= max(5, count - len(closing))
        and not (skipped[row] or np.isnan([values[row] for values in numbers]).all())
    ]
    unproven[doubtful] = True
    return Summaries(np.flatnonzero(skipped), np.flatnonzero(unproven & ~skipped))


def _is_name_of(column: Column, text: str) -> bool:
    return any(name_key(text) == name_key(name) for name in (column.name, *column.aliases))


def _labelled(column: Column, matches: Callable[[str], object]) -> Bools:
    texts = column.levels if column.kind is Kind.TEXT else column.gaps.texts
    # In a column of identifiers only the last labels, where totals stand, are worth the time.
    first = max(0, len(texts) - _MOST_LABELS)
    found = [i for i in range(first, len(texts)) if len(texts[i]) < 80 and matches(texts[i])]
    if found and column.kind is Kind.TEXT:
        return np.isin(column.values, found)
    rows = np.zeros(len(column.values), bool)
    rows[column.gaps.rows[np.isin(column.gaps.which, found)]] = True
    return rows


def _closing_labels(columns: Sequence[Column], meter: ProgressMeter) -> dict[int, str]:
    """The last rows that bear the name of a statistic, which no other row does."""
    labels = {}
    for column in columns:
        meter.report()
        values = column.values
        for row in range(max(0, len(values) - _FOOT), len(values)):
            if column.kind is not Kind.TEXT and not np.isnan(values[row]):
                continue
            label = column.text(row)
            if STATISTIC.fullmatch(label) and np.count_nonzero(values == values[row]) <= 1:
                labels[row] = label
    return dict(sorted(labels.items()))


def _statistic_named(label: str) -> _Statistic:
    name = label.rstrip(" :=")
    return next(f for words, f in _STATISTICS.items() if re.fullmatch(words, name, re.IGNORECASE))


def _closing_statistics(
    numbers: list[Floats], labels: dict[int, str], excluded: Bools, meter: ProgressMeter
) -> Bools:
    """A block such as Mean, SD, Max, in which each row describes the rows above the block."""
    block = np.zeros(len(excluded), bool)
    rows = list(labels)
    for place, start in enumerate(rows):
        agreeing, proven = 0, False
        for row in rows[place:]:
            meter.report()
            statistic = _statistic_named(labels[row])
            found = _equals(statistic, numbers, row, slice(0, start), excluded, 3)
            if found < 0 or start < 3 or np.isnan([values[row] for values in numbers]).all():
                continue
            agreeing += 1
            # A median or an extreme equals some data row anyway, so its label must be plain.
            picked = statistic in (np.median, np.min, np.max)
            proven |= len(labels[row]) > _LONGEST_CODE if picked else found > 0
        if proven or agreeing > 1:
            # A block of several may hold statistics of other names too.
            block[slice(start, None) if agreeing > 1 else rows[place:]] = True
            break
    return block


def _sum_up_groups(
    statistic: _Statistic,
    numbers: list[Floats],
    labelled: Bools,
    skipped: Bools,
    meter: ProgressMeter,
) -> bool:
    """Judged together, since among many rows some equal the sum of their neighbours by chance."""
    start, proofs, excluded = 0, 0, skipped | labelled
    # A value is the mean of just two others too often for that to prove anything.
    least_terms = 2 if statistic is np.sum else 3
    for row in np.flatnonzero(labelled)[:_MOST_CHECKED].tolist():
        meter.report()
        found = max(
            _equals(statistic, numbers, row, slice(first, row), excluded, least_terms)
            for first in (start, 0)
        )
        if found < 0:
            return False
        start, proofs = row + 1, proofs + found
    return proofs > 0


def _average_replicates(
    numbers: list[Floats], averages: Bools, parting: Bools, meter: ProgressMeter
) -> bool:
    """Whether an instrument wrote these rows above, or below, the replicates that they average."""
    if np.count_nonzero(averages) < 2:
        return False
    # The runs of rows between the parting ones, as their first rows and their stops.
    starts, stops = np.flatnonzero(np.diff(np.r_[True, parting, True])).reshape(-1, 2).T
    rows = np.flatnonzero(averages)[:_MOST_CHECKED]
    for runs in (np.searchsorted(starts, rows), np.searchsorted(starts, rows) - 1):
        proofs, misses = set(), 0
        for row, run in zip(rows.tolist(), runs.tolist(), strict=True):
            meter.report()
            over = slice(starts[run], stops[run]) if 0 <= run < len(starts) else slice(0)
            # A column such as CV% is filled on the average's row alone.
            shared = [values for values in numbers if not np.isnan(values[over]).all()]
            found = _equals(np.mean, shared, row, over, parting, 2, of_rounded=True)
            misses += found < 0 or not shared
            if found > 0:
                proofs.add(tuple(np.nan_to_num([values[row] for values in shared])))
        # A replicate that was masked as an outlier spoils a few.
        if len(proofs) >= max(2, 3 * misses):
            return True
    return False


def _alone_recur(column: Column, averages: Bools, statistics: Bools) -> bool:
    """As among wells or samples that each have a name of their own, and unlike a rating."""
    others = column.values[~statistics]
    named = column.kind is Kind.TEXT and len(np.unique(others)) == len(others) > 5
    return named and int(averages.sum()) > 1


def _rounding(value: float) -> float:
    return 0.5 * 10.0 ** -len(np.format_float_positional(value).partition(".")[2])


def _equals(
    statistic: _Statistic,
    numbers: list[Floats],
    row: int,
    over: slice,
    excluded: Bools,
    least_terms: int,
    of_rounded: bool = False,
) -> int:
    """-1 unless each number in the row is that statistic of the rows `over`, to its own digits.

    Otherwise the number of columns in which that is telling: zeros, a single row, or a value so
    rounded that it could agree by chance, are not. With `of_rounded`, those rows may have been
    rounded after the statistic was taken.
    """
    telling = 0
    for values in numbers:
        value = values[row]
        if np.isnan(value):
            continue
        above = values[over]
        above = above[~(excluded[over] | np.isnan(above))]
        if not len(above):
            return -1
        rounding = _rounding(value)
        slack = min(map(_rounding, above[:10])) if of_rounded else 0.0
        with np.errstate(over="ignore", invalid="ignore"):
            miss = np.min(np.abs(statistic(above) - value)) - 1e-6 * abs(value)
            if not miss <= rounding + slack:
                return -1
            spread = np.nanstd(values[max(0, row - 500) : row + 500]) if of_rounded else above.std()
            close = miss <= 0 or rounding + slack < spread / 20
        telling += int(close and np.count_nonzero(above) >= least_terms and value not in above)
    return telling
