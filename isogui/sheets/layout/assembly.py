"""From a sheet's grid to its table, with a note on everything that was skipped or assumed."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from isogui.array_types import Ints
from isogui.sheets.grid import CellGrid, Cells, CellType
from isogui.sheets.layout import cross_table
from isogui.sheets.layout.column_names import name_columns, spanned_columns
from isogui.sheets.layout.misaligned_rows import has_row_names, misaligned_rows, short_header_note
from isogui.sheets.layout.summary_rows import summary_rows
from isogui.sheets.layout.table_bounds import TableBounds
from isogui.sheets.message_parts import counted, listed, quoted, row_span
from isogui.sheets.options import Detected, Offer, ReadOption, ReadOptions, SheetError
from isogui.sheets.parsing.table_columns import parse_columns
from isogui.sheets.progress import ProgressMeter
from isogui.sheets.table import Column, Table, TableNote, cell_address
from isogui.sheets.tidying.stacking import stack_spanned


def assemble(
    grid: CellGrid,
    layout: TableBounds,
    options: ReadOptions,
    detected: Detected,
    needed: Collection[str] | None,
    meter: ProgressMeter,
) -> Table:
    if layout.start >= layout.stop:
        raise SheetError(
            "no-rows",
            f"There are no rows of data below the column names in row {detected.header_row}.",
            ReadOption.HEADER_ROW if options.header_row else None,
        )
    shifted = has_row_names(grid, layout, options, detected.separator)
    misaligned = np.empty(0, np.int64)
    if detected.separator and not shifted:
        misaligned = misaligned_rows(grid, layout, options, detected.separator)
    columns, headings, notes, spanned = _headings(grid, layout, shifted, meter)
    if short := short_header_note(grid, layout, shifted):
        notes = [note for note in notes if note.code != "header-blank"] + short
    rows = np.arange(layout.start, layout.stop)

    def sources(rows: Ints) -> list[tuple[Column, Cells]]:
        whole = len(rows) == layout.stop - layout.start
        chosen = slice(layout.start, layout.stop) if whole else rows
        return [(h, grid.cells(int(c), chosen)) for h, c in zip(headings, columns, strict=True)]

    settings = (options, detected.separator, needed)
    typed = parse_columns(sources(rows), grid.rows[rows], *settings, meter.part(0, 0.9))
    summaries, doubtful = summary_rows(typed.columns, meter)
    doubtful = rows[doubtful]
    if 0 < len(summaries) < len(rows):
        what = "totals, averages or a repeated header"
        text = f"Skipped as {what}: {_described(grid, rows[summaries])}."
        notes.append(TableNote("summary-rows", text, warning=True))
        rows = np.delete(rows, summaries)
        typed = parse_columns(sources(rows), grid.rows[rows], *settings, meter.part(0.9, 1))
    if options.cross_table:
        unfolded, rows, margins = cross_table.unfold(
            grid, layout.header, layout.upper, rows, columns
        )
        typed = parse_columns(unfolded, grid.rows[rows], *settings, meter.part(0.9, 1))
        notes = [
            note for note in notes if note.code not in ("header-blank", "header-repeated")
        ] + margins
    else:
        notes += _merged_notes(grid, rows, columns, headings)
        named = layout.header is not None
        if options.cross_table is None and cross_table.looks_crossed(typed.columns, named):
            text = (
                "This looks like a cross table. Unfold it to use the labels along its top, and "
                "any down its side, as predictors."
            )
            offer = Offer("Unfold it", ReadOption.CROSS_TABLE, True)
            notes.append(TableNote("cross-table", text, option=offer.option, offers=(offer,)))
    notes += _row_notes(grid, rows, misaligned, doubtful)
    table = Table(
        tuple(typed.columns),
        grid.rows[rows],
        sheet=detected.sheet,
        notes=(*_layout_notes(grid, layout, options, notes), *notes, *typed.notes),
        detected=replace(
            detected,
            decimal=typed.decimal,
            day_first=typed.day_first,
            cross_table=bool(options.cross_table),
        ),
    )
    if options.cross_table or options.stack == ():
        return table
    tidied = [*(options.stack or ()), *options.fill_down, *(n for n, _ in options.missing if n)]
    return stack_spanned(table, spanned, [*(needed or ()), *tidied])


def _headings(
    grid: CellGrid, layout: TableBounds, shifted: bool, meter: ProgressMeter
) -> tuple[Ints, list[Column], list[TableNote], dict[str, list[str]]]:
    """The grid columns that belong to the table, their names, and the names that span several."""
    lower, upper, units = (
        [""] * len(grid.columns) if row is None else grid.row_texts(row)
        for row in (layout.header, layout.upper, layout.units)
    )
    meter.report()
    if shifted:
        lower = ["", *lower[:-1]]
    body = grid.tags[:, layout.start : layout.stop]
    filled = np.array(
        [np.count_nonzero(c.astype(bool) & (c != CellType.MISALIGNED.value)) for c in body]
    )
    named = np.array([bool(name) for name in lower])
    stray = ~named & (filled == 1) & (body.shape[1] > 3) & (named.any() | (filled > 1).any())
    columns = np.flatnonzero(named | ((filled > 0) & ~stray))
    if not len(columns):
        raise SheetError("empty", "There is no table in the file.")
    lower, upper, units = ([texts[c] for c in columns] for texts in (lower, upper, units))
    meter.report()
    places = grid.columns[columns].tolist()
    headings, notes, two_rows = name_columns(places, lower, upper, units)
    if two_rows and layout.header is not None:
        span = row_span(grid.rows[layout.header - 1 : layout.header + 1])
        text = f"The column names were put together from {span}."
        notes.insert(0, TableNote("two-row-header", text, option=ReadOption.HEADER_ROW))
    if stray.any():
        cells = [
            cell_address(int(grid.rows[layout.start + body[c].argmax()]), int(grid.columns[c]))
            for c in np.flatnonzero(stray)[:3]
        ]
        text = f"Skipped as lying outside the table: {listed(cells, int(stray.sum()))}."
        notes.append(TableNote("stray-cells", text))
    if layout.descriptions:
        described = grid.row_texts(layout.descriptions[0])
        headings = [
            replace(each, aliases=(*each.aliases, *filter(None, [described[column]])))
            for each, column in zip(headings, columns, strict=True)
        ]
    spanned = {
        name: [headings[place].name for place in found]
        for name, found in spanned_columns(places, lower, upper).items()
    }
    return columns, headings, notes, spanned


def _layout_notes(
    grid: CellGrid, layout: TableBounds, options: ReadOptions, others: list[TableNote]
) -> list[TableNote]:
    notes = []
    top = layout.start if layout.header is None else layout.header
    top -= any(note.code == "two-row-header" for note in others)
    if top:
        text = f"Skipped above the table: {_described(grid, np.arange(top))}."
        notes.append(TableNote("rows-above", text, option=ReadOption.HEADER_ROW))
    if layout.header is None and options.header_row is None:
        text = "No row of column names was found, so the columns are named by their letters."
        notes.append(TableNote("no-header", text, option=ReadOption.HEADER_ROW))
    if layout.units is not None:
        text = f"Read as units, not as data: {_described(grid, np.array([layout.units]))}."
        notes.append(TableNote("units-row", text))
    if layout.descriptions:
        rows = np.array(layout.descriptions)
        text = f"Read as a description of the columns, not as data: {_described(grid, rows)}."
        notes.append(TableNote("description-rows", text))
    if layout.stop < len(grid.rows):
        text = (
            f"Skipped below the table: {_described(grid, np.arange(layout.stop, len(grid.rows)))}."
        )
        notes.append(TableNote("rows-below", text))
    return notes


def _described(grid: CellGrid, rows: Ints) -> str:
    """Source rows with the first thing that they hold."""
    first = next((text for text in grid.row_texts(int(rows[0])) if text), "a formula")
    return f"{row_span(grid.rows[rows])} ({quoted(first)}{', …' if len(rows) > 1 else ''})"


def _merged_notes(
    grid: CellGrid, rows: Ints, columns: Ints, headings: list[Column]
) -> list[TableNote]:
    notes = []
    for column, heading in zip(columns.tolist(), headings, strict=True):
        if column in grid.merged:
            filled = np.flatnonzero(np.isin(rows, grid.merged[column], kind="table"))
            if len(filled):
                text = (
                    f"{quoted(heading.name)} has merged cells. Each of their rows has the value, "
                    f"which fills {counted(len(filled), 'more cell')}."
                )
                notes.append(TableNote("merged-cells", text, filled, heading.name))
    return notes


def _row_notes(grid: CellGrid, rows: Ints, misaligned: Ints, doubtful: Ints) -> list[TableNote]:
    notes = []
    if len(doubtful):
        text = (
            f"Labelled like a summary, but read as data: {_described(grid, doubtful)}. The numbers "
            "are not those of the rows beside them. Exclude what is not an observation."
        )
        found = np.flatnonzero(np.isin(rows, doubtful, kind="table"))
        notes.append(TableNote("summary-kept", text, found, warning=True))
    if len(misaligned):
        text = (
            f"Left out for having more fields than the header: {row_span(grid.rows[misaligned])}. "
            "A value there may hold the separator without quotes around it."
        )
        found = np.flatnonzero(np.isin(rows, misaligned, kind="table"))
        notes.append(
            TableNote("extra-fields", text, found, None, ReadOption.SEPARATOR, warning=True)
        )
    if len(grid.hidden_rows):
        hidden = np.flatnonzero(np.isin(grid.rows[rows], grid.hidden_rows))
        if len(hidden):
            span = row_span(np.unique(grid.rows[rows[hidden]]))
            text = f"Hidden or filtered out in the sheet, but read like the others: {span}."
            notes.append(TableNote("hidden-rows", text, hidden, warning=True))
    return notes
