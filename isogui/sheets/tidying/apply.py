"""The reading options that change a table after it has been read."""

from collections.abc import Iterator
from dataclasses import replace

from isogui.sheets.message_parts import quoted
from isogui.sheets.options import ReadOption, ReadOptions, SheetError
from isogui.sheets.table import Table, TableNote, name_key, number_text
from isogui.sheets.tidying.fill_down import fill_down
from isogui.sheets.tidying.missing_codes import declare_missing, is_same_code
from isogui.sheets.tidying.replicates import replicate_offer
from isogui.sheets.tidying.review import reviewed
from isogui.sheets.tidying.rows import named_column, with_column
from isogui.sheets.tidying.stacking import stack_columns


def tidy(table: Table, options: ReadOptions) -> Table:
    """Fill down, declare missing codes and stack, as far as that has not been done already.

    Raises `SheetError` for a name that is no column's.
    """
    stale = (
        "replicates",
        "code-unused",
        *(["cross-table", "replicate-sets"] if options.stack else []),
    )
    table = replace(table, notes=tuple(note for note in table.notes if note.code not in stale))
    stacking = bool(options.stack) and not table.detected.stacked
    if options.stack and not stacking and not all(_is_known(table, n) for n in options.stack):
        text = "The table is stacked already. Read its file again to stack other columns."
        raise SheetError("stacked-already", text, ReadOption.STACK)
    for name in options.fill_down:
        if table.find(name) or not _is_known(table, name):
            table = fill_down(table, named_column(table, name, ReadOption.FILL_DOWN))
    spellings = [pair for column in table.columns for pair in column.spellings.items()]
    table = _declared(table, options)
    if stacking:
        columns = [named_column(table, name, ReadOption.STACK) for name in options.stack or ()]
        table = _declared(stack_columns(table, list(dict.fromkeys(columns))), options)
    for column, _ in options.missing:
        if column is not None and not _is_known(table, column):
            named_column(table, column, ReadOption.MISSING)
    offers = replicate_offer(table) if options.stack is None else ()
    unused = _unused_codes(table, options, spellings)
    return reviewed(replace(table, notes=(*table.notes, *offers, *unused)))


def _is_known(table: Table, name: str) -> bool:
    """Whether it names a column, or one that has been stacked."""
    sources = (c.levels for c in table.columns if table.detected.stacked and len(c.levels) < 1000)
    stacked = {name_key(label) for labels in sources for label in labels}
    return table.find(name) is not None or name_key(name) in stacked


def _declared(table: Table, options: ReadOptions) -> Table:
    named = [(name and table.find(name), name is None, code) for name, code in options.missing]
    for column in table.columns:
        if codes := [code for found, anywhere, code in named if anywhere or found is column]:
            table = with_column(table, declare_missing(column, codes))
    return table


def _unused_codes(
    table: Table, options: ReadOptions, spellings: list[tuple[float, str]]
) -> Iterator[TableNote]:
    """A mistyped code would otherwise pass for one that was applied."""
    for name, code in options.missing:
        column = table.find(name) if name else None
        reasons = (
            (text, reason)
            for each in ([column] if column else table.columns)
            for text, reason in zip(each.gaps.texts, each.gaps.reasons, strict=True)
        )
        labels = {label for value, label in spellings if is_same_code(number_text(value), code)}
        if not any(
            reason.endswith("missing") and (text in labels or is_same_code(text, code))
            for text, reason in reasons
        ):
            where = f" of {quoted(column.name)}" if column else ""
            text = f"No cell{where} holds {quoted(code)}, which was declared missing."
            yield TableNote("code-unused", text, warning=True)
