"""From a file to a project, read as the options say."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from isogui.analysis.preparation.roles import named
from isogui.analysis.settings import Settings
from isogui.headless.progress import showing_progress
from isogui.options.catalog import OPTIONS
from isogui.options.declaration import Given
from isogui.options.reading import read_options, reading_values
from isogui.options.wording import UsageError
from isogui.project import editing
from isogui.project.file import is_project, load_project
from isogui.project.project import Project
from isogui.sheets.options import Kind, ReadOptions
from isogui.sheets.reader import read_table
from isogui.sheets.table import Table


def open_file(file: Path, given: Given, needed: list[str] | None) -> Project:
    """The project that it is, or its table with no settings yet. `needed` is as in `read_table`."""
    options = read_options(given)
    if is_project(file):
        if unusable := reading_values(replace(options, missing=(), fill_down=())):
            option, value = unusable[0]
            raise UsageError(
                f"A project holds its table ready read, so {option.mention(value)} does not "
                "apply. Leave it out, or analyse the spreadsheet itself."
            )
        return editing.tidied(load_project(file), options.missing, options.fill_down)
    with showing_progress("Reading") as progress:
        read = partial(read_table, file, progress=progress, needed=needed)
        table, options = read_keeping_labels(read, options, given)
    settled = not any(note.code == "encoding-guessed" for note in table.notes)
    if settled and not (table.detected.encoding or "utf").startswith("utf"):
        # The names in the options chose this code page, and reloading a project will not have them.
        options = replace(options, encoding=table.detected.encoding)
    return new_project(table, options, file.absolute())


def columns_used(given: Given) -> list[str]:
    """An ambiguous column that the analysis does not use need not stop the read."""
    return [name for key, value in given.items() for name in OPTIONS[key].columns_used(value)]


def read_keeping_labels(
    read: Callable[[ReadOptions], Table], options: ReadOptions, given: Given
) -> tuple[Table, ReadOptions]:
    """Labels such as 1:20 are read as numbers, unless the options order them or group by them."""
    table = read(options)
    names = [name for keyword, value in given.items() for name in OPTIONS[keyword].labels(value)]
    columns = filter(None, map(table.find, names))
    converted = {note.column for note in table.notes if note.code in ("dilutions", "amounts")}
    labels = dict.fromkeys((c.name, Kind.TEXT) for c in columns if c.name in converted)
    if not labels:
        return table, options
    options = replace(options, kinds=(*options.kinds, *labels))
    return read(options), options


def new_project(table: Table, options: ReadOptions, source: Path | None) -> Project:
    """With no settings yet. A type for a column that is not there must not pass in silence."""
    for name, _ in options.kinds:
        if name not in (options.stack or ()):
            named(table, name)
    return Project.single(table, options, source, Settings())
