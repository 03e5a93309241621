"""The one reader that the window and the command line share."""

import io
import stat
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO

from isogui.array_types import Progress
from isogui.sheets.formats.delimited import DelimitedReader
from isogui.sheets.formats.encoding import code_page_spelling
from isogui.sheets.formats.identify import open_book, refusing_damage
from isogui.sheets.formats.shared_open import open_shared
from isogui.sheets.formats.statistics_files import read_statistics_file
from isogui.sheets.formats.statistics_frame import statistics_kind
from isogui.sheets.formats.workbook import SheetName, WorkbookReader
from isogui.sheets.grid import CellGrid
from isogui.sheets.layout.sheet_table import sheet_table
from isogui.sheets.layout.table_bounds import find_layout
from isogui.sheets.limits import check_bytes
from isogui.sheets.message_parts import listed, quoted
from isogui.sheets.options import ReadOption, ReadOptions, SheetError
from isogui.sheets.progress import ProgressMeter, ReadCancelled
from isogui.sheets.table import Table, TableNote, name_key
from isogui.sheets.tidying.apply import tidy

_DETECT = ReadOptions()
_HEADER_BYTES = 2**16
_PASTED_NAME = "Pasted data"
# Notes on a guess that the user should see before going on, unless they made the choice.
_WORTH_A_LOOK = frozenset(
    (
        *("rows-above", "no-header", "two-row-header", "second-table", "cross-table"),
        *("sheet-chosen", "encoding-guessed", "decimal-assumed", "extra-fields"),
        *("replicates", "replicate-sets", "fill-down", "side-tables", "header-short"),
    )
)


def read_table(
    path: Path | str,
    options: ReadOptions | None = None,
    progress: Progress | None = None,
    *,
    needed: Collection[str] | None = None,
) -> Table:
    """Read a workbook or a text file. Raises SheetError, or whatever `progress` raises.

    `needed` names the columns that will be used, where that is known. An ambiguous column among
    the others is then kept as text instead of stopping the read, and a code page in which
    the file has those names is preferred to a guess.
    """
    path, chosen = Path(path), options or ReadOptions()
    with _cancellable(), _opened(path) as file:
        if kind := statistics_kind(file):
            table = read_statistics_file(file, path, kind, chosen, needed, ProgressMeter(progress))
            return tidy(replace(table, name=path.name), chosen)

        def read(options: ReadOptions) -> Table:
            file.seek(0)
            return _read(
                partial(open_book, file, path, options), path.name, options, progress, needed
            )

        table = read(chosen)
        guessed = any(note.code == "encoding-guessed" for note in table.notes)
        if guessed and needed and not all(map(table.find, needed)):
            file.seek(0)
            page = code_page_spelling(file.read(_HEADER_BYTES), needed)
            if page not in (None, table.detected.encoding):
                with suppress(SheetError):
                    return read(replace(chosen, encoding=page))
        return table


def read_pasted(
    text: str, options: ReadOptions | None = None, progress: Progress | None = None
) -> Table:
    """Read a range copied from a spreadsheet, or any delimited text."""
    chosen = replace(options or ReadOptions(), encoding="utf-8", sheet=None)
    file = io.BytesIO(text.encode("utf-8", "replace"))
    with _cancellable():
        table = _read(
            lambda meter: DelimitedReader(file, chosen, meter), _PASTED_NAME, chosen, progress, None
        )
    return replace(table, detected=replace(table.detected, encoding=None))


@contextmanager
def _cancellable() -> Iterator[None]:
    try:
        yield
    except ReadCancelled as stopped:
        raise stopped.reason from None


@contextmanager
def _opened(path: Path) -> Iterator[BinaryIO]:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            what = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise SheetError("not-a-file", f"{path} is {what}. Choose a saved spreadsheet.")
        check_bytes(status.st_size)
        with open_shared(path) as file:
            yield file
    except (FileNotFoundError, NotADirectoryError):
        raise SheetError("not-found", f"There is no file {path}.") from None
    except PermissionError:
        raise SheetError(
            "locked",
            f"{path.name} is locked by another program, or you have no permission to read it. "
            "Close it there, or open a copy.",
        ) from None
    except OSError as error:
        raise SheetError("unreadable", f"Could not read {path.name}: {error.strerror}.") from None


def _read(
    opener: Callable[[ProgressMeter], WorkbookReader],
    name: str,
    options: ReadOptions,
    progress: Progress | None,
    needed: Collection[str] | None,
) -> Table:
    _check(options)
    meter = ProgressMeter(progress)
    detected, grid = None, None
    try:
        with refusing_damage():
            book = opener(meter.part(0, 0.1))
        detected = book.detected
        candidates = _candidates(book, options.sheet)
        detected = replace(detected, sheet=candidates[0].name or None)
        sheet, grid = _first_with_table(book, candidates, options, meter.part(0.1, 0.7))
        detected = replace(detected, sheet=sheet.name or None)
        layout = find_layout(grid, options.header_row, meter)
        if options.cross_table and layout.header is None and options.header_row is None:
            layout = find_layout(grid, int(grid.rows[layout.start]), meter)
        detected = replace(detected, header_row=layout.header_row(grid))
        table = sheet_table(grid, layout, options, detected, needed, meter.part(0.7, 1))
        table = tidy(table, options)
    except SheetError as error:
        error.detected = error.detected or detected
        if grid is not None:
            error.sample = grid.sample()
        if detected and error.option is None and len(detected.sheets) > 1:
            error.option = ReadOption.SHEET
        raise
    except MemoryError:
        raise SheetError(
            "too-large", "There is not enough free memory for this file. Close other programs."
        ) from None
    notes = (*book.notes, *_sheet_notes(sheet, candidates, options), *table.notes)
    look = any(
        note.code in _WORTH_A_LOOK
        and note.option
        and getattr(options, note.option) == getattr(_DETECT, note.option)
        for note in notes
    )
    detected = replace(table.detected, needs_preview=look)
    meter.report(1)
    return replace(table, name=name, notes=notes, detected=detected, sample=grid.sample())


def _check(options: ReadOptions) -> None:
    separator = options.separator
    if options.header_row is not None and not 0 <= options.header_row < 2**31:
        text, option = "The header row is a row number, or 0 for none.", ReadOption.HEADER_ROW
    elif options.decimal not in (None, ".", ","):
        text, option = "The decimal mark is a point or a comma.", ReadOption.DECIMAL
    elif separator is not None and (len(separator) != 1 or separator in '"\r\n\0'):
        text, option = "The separator is one character, other than a quote.", ReadOption.SEPARATOR
    else:
        return
    raise SheetError("bad-option", text, option)


def _candidates(book: WorkbookReader, wanted: str | None) -> list[SheetName]:
    """The sheet asked for, or else all sheets, the visible ones first."""
    if not book.sheets:
        raise SheetError("empty", "The workbook has no sheet with cells.")
    if wanted is None or not book.detected.sheets:
        return sorted(book.sheets, key=lambda sheet: sheet.hidden)
    for matches in (
        [sheet for sheet in book.sheets if sheet.name == wanted],
        [sheet for sheet in book.sheets if name_key(sheet.name) == name_key(wanted)],
        [sheet for number, sheet in enumerate(book.sheets, 1) if str(number) == wanted.strip()],
    ):
        if matches:
            return matches[:1]
    names = listed([quoted(sheet.name) for sheet in book.sheets], most=20)
    raise SheetError(
        "no-such-sheet",
        f"There is no sheet {quoted(wanted)}. The workbook has {names}.",
        ReadOption.SHEET,
    )


def _first_with_table(
    book: WorkbookReader, candidates: list[SheetName], options: ReadOptions, meter: ProgressMeter
) -> tuple[SheetName, CellGrid]:
    """Passes over cover sheets and notes. A hidden sheet is read only if the others are empty."""
    fallback = None
    for sheet in candidates:
        if sheet.hidden and fallback:
            break
        with refusing_damage():
            grid = book.read(sheet, meter)
        if not len(grid.rows):
            continue
        if len(candidates) == 1 or _holds_data(grid, meter):
            return sheet, grid
        if fallback is None or grid.tags.size > fallback[1].tags.size:
            fallback = sheet, grid
    if fallback:
        return fallback
    if options.sheet is not None and candidates[0].name:
        raise SheetError("empty", f"The sheet {quoted(candidates[0].name)} is empty.")
    raise SheetError("empty", "The file is empty: it has no cells with anything in them.")


def _holds_data(grid: CellGrid, meter: ProgressMeter) -> bool:
    layout = find_layout(grid, None, meter)
    return layout.has_values and layout.stop - layout.start > 2


def _sheet_notes(
    sheet: SheetName, candidates: list[SheetName], options: ReadOptions
) -> list[TableNote]:
    if options.sheet is not None or (sheet is candidates[0] and not sheet.hidden):
        return []
    text = (
        f"Read the {'hidden ' if sheet.hidden else ''}sheet {quoted(sheet.name)}, "
        "the first that holds a table."
    )
    return [TableNote("sheet-chosen", text, option=ReadOption.SHEET)]
