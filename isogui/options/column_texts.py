"""Values that begin with a column's name, such as "Grade=C,B,A" and "Dose>=5"."""

import re

from isogui.analysis.preparation.roles import named
from isogui.options.forms import Pair
from isogui.options.wording import UsageError, mention
from isogui.sheets.table import Column, Table


def column_and_text(table: Table, entry: Pair | str, keyword: str, form: str) -> tuple[Column, str]:
    if isinstance(entry, Pair):
        return named(table, entry.name), str(entry.value)
    column, _, text = split_at_sign(table, entry, "=", f"{mention(keyword)} takes {form}")
    return column, text


def split_at_sign(table: Table, text: str, signs: str, usage: str) -> tuple[Column, str, str]:
    """Split at the sign that ends a column's name; either side may hold others."""
    found = list(re.finditer(signs, text))
    if not found:
        raise UsageError(f'{usage}, not "{text}".')
    sign = next((each for each in reversed(found) if table.find(text[: each.start()])), found[0])
    return named(table, text[: sign.start()]), sign[0], text[sign.end() :]
