"""The options that choose the rows. They add to what a project has."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import cast, get_args

from isogui.analysis.axis import Axis
from isogui.analysis.row_ranges import exclusions, rows_named
from isogui.analysis.settings import Operator, RowFilter, Settings
from isogui.options.column_texts import split_at_sign
from isogui.options.declaration import Given, Setting
from isogui.options.forms import Pair, Pairs, Repeated, comma_separated, items_of
from isogui.options.shell import comma_list
from isogui.options.wording import UsageError, mention
from isogui.sheets.table import Table

# As Python and Excel write them.
_SYNONYMS = {"==": "=", "<>": "!="}
_OPERATORS = "|".join(sorted((*get_args(Operator), *_SYNONYMS), key=len, reverse=True))


def _as_test(entry: object) -> str:
    """A dict's entry keeps the rows with one of its values."""
    if isinstance(entry, Pair):
        return f"{entry.name}={comma_list(map(str, items_of(entry.value)))}"
    return str(entry)


def _row_filter(table: Table, test: str) -> RowFilter:
    usage = f'{mention("where")} takes a test such as "COL=a,b" or "COL>=5"'
    column, operator, rest = split_at_sign(table, test, _OPERATORS, usage)
    operator = _SYNONYMS.get(operator, operator)
    values = [value.strip() for value in comma_separated(rest)]
    if not values or not all(values) or (values[1:] and operator not in ("=", "!=")):
        raise UsageError(f'{usage}, not "{test}".')
    return RowFilter(column.name, cast(Operator, operator), tuple(values))


def _test(table: Table, row_filter: RowFilter) -> str:
    column = table.find(row_filter.column)
    scale = Axis("", column.kind, percent=column.percent) if column else Axis("")
    texts = [value if isinstance(value, str) else scale.typed(value) for value in row_filter.values]
    return f"{row_filter.column}{row_filter.operator}{comma_list(texts)}"


def _tested_columns(tests: Iterable[str]) -> list[str]:
    return [re.split("[!<>=]", test)[0] for test in tests]


def _with_filters(table: Table, settings: Settings, given: Given) -> Settings:
    filters = [*settings.filters, *(_row_filter(table, test) for test in given["where"])]
    return replace(settings, filters=tuple(dict.fromkeys(filters)))


def _with_excluded(table: Table, settings: Settings, given: Given) -> Settings:
    names = [name for text in given["exclude"] for name in text.split(",")]
    return settings.with_excluded(rows_named(table, names))


ROW_OPTIONS = (
    Setting(
        "where",
        Pairs("TEST", _as_test, whole=True),
        'keep only these rows: "COL=a,b" or "COL>=5"; also != < <= >',
        uses=_tested_columns,
        apply=_with_filters,
        recall=lambda table, settings: [_test(table, each) for each in settings.filters],
    ),
    Setting(
        "exclude",
        Repeated("ROWS"),
        "rows to leave out, numbered as in the spreadsheet: 7,9-12",
        apply=_with_excluded,
        recall=lambda table, settings: ",".join(exclusions(table, settings.excluded)) or None,
    ),
)
