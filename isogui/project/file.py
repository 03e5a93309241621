"""The .isogui project file: a ZIP archive of one JSON document and plain arrays."""

import json
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isogui import __version__
from isogui.analysis.estimators.catalog import ESTIMATORS
from isogui.analysis.models.catalog import MODELS
from isogui.analysis.models.declaration import INTERVALS, SCALE
from isogui.analysis.settings import Settings
from isogui.array_types import Progress
from isogui.atomic import WriteError, replacing
from isogui.project import editing
from isogui.project.corrections import correction_notes
from isogui.project.json_values import from_json, to_json
from isogui.project.migrations import migrated
from isogui.project.project import Analysis, CellEdit, Project, ProjectError
from isogui.project.stored_table import pack_options, pack_table, unpack_options, unpack_table
from isogui.sheets.options import SheetError
from isogui.sheets.table import Table, name_key

SUFFIX = ".isogui"
_FORMAT, _VERSION = "isogui-project", 3
_DOCUMENT, _ARRAYS = "project.json", "arrays/"
_TYPES = {"f64": np.dtype("<f8"), "i64": np.dtype("<i8")}
_MOST_DOCUMENT_BYTES, _MOST_ARRAY_BYTES = 256 << 20, 1280 << 20
# Each of these in the document becomes a Python object, some thirty times its size.
_MOST_CONTAINERS = 2_000_000
_PIECE = 4 << 20


def is_project(path: Path) -> bool:
    """By its extension, or by its first entry where it has been renamed."""
    if path.suffix.lower() == SUFFIX:
        return True
    if not path.is_file():
        return False
    try:
        with path.open("rb") as file:
            start = file.read(30 + len(_DOCUMENT))
    except OSError:
        return False
    return start.startswith(b"PK\x03\x04") and start[30:] == _DOCUMENT.encode()


def save_project(project: Project, path: Path, progress: Progress | None = None) -> None:
    """Whole or not at all. Raises `WriteError`, or whatever `progress` raises."""
    table, arrays = pack_table(project.as_read)
    document = {
        "format": _FORMAT,
        "version": _VERSION,
        "written_by": __version__,
        "source": project.source and _portable(project.source, path),
        "read_options": pack_options(project.read_options),
        "analyses": to_json(project.analyses),
        "current": project.current,
        "edits": to_json(project.edits),
        "table": table,
    }
    # The encoder in pieces is slower than one call, but lets other threads run.
    text = "".join(json.JSONEncoder(indent=1, allow_nan=False).iterencode(document)).encode()
    total, done = sum(array.nbytes for array in arrays.values()), 0
    if _too_large(text, total):
        raise WriteError(
            f"Could not save {path.name}: the table is too large for a project. "
            "Remove columns that you do not need from the source, and open it again."
        )
    with (
        replacing(path) as temporary,
        zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(_DOCUMENT, text)
        for name, array in arrays.items():
            ending = "f64" if array.dtype.kind == "f" else "i64"
            content = np.ascontiguousarray(array, _TYPES[ending]).view(np.uint8)
            with archive.open(f"{_ARRAYS}{name}.{ending}", "w") as member:
                for start in range(0, len(content), _PIECE):
                    done += member.write(content[start : start + _PIECE].data)
                    if progress:
                        progress(done / total)


def load_project(path: Path, progress: Progress | None = None) -> Project:
    """Raises `ProjectError`, or whatever `progress` raises."""
    try:
        file = path.open("rb")
    except OSError as error:
        why = "it does not exist" if isinstance(error, FileNotFoundError) else error.strerror
        raise ProjectError("unreadable", f"Could not open {path.name}: {why}.") from error
    try:
        with file, zipfile.ZipFile(file) as archive:
            document = migrated(_read_document(archive, path))
            table = unpack_table(document["table"], _read_arrays(archive, progress))
        source = document["source"]
        analyses = from_json(tuple[Analysis, ...], document["analyses"])
        current = range(len(analyses)).index(from_json(int, document["current"]))
        project = Project(
            table=table,
            read_options=unpack_options(document["read_options"]),
            source=None if source is None else path.absolute().parent / source,
            analyses=analyses,
            current=current,
        )
        edits = from_json(tuple[CellEdit, ...], document["edits"])
        _check(project, edits)
        notes = correction_notes(document["version"], [each.settings for each in analyses])
        project = replace(project, notes=notes)
        cells = [(edit.row, edit.column, edit.new) for edit in edits]
        return editing.with_cells(project, cells) if cells else project
    except (
        *(zipfile.BadZipFile, zlib.error, EOFError, OSError, NotImplementedError, RecursionError),
        *(ValueError, KeyError, TypeError, AttributeError, OverflowError, SheetError),
    ) as error:
        raise ProjectError(
            "damaged",
            f"{path.name} is damaged, or is not an isogui project. "
            "Open an earlier copy, or start again from the spreadsheet.",
        ) from error


def _check(project: Project, edits: tuple[CellEdit, ...]) -> None:
    """Raises ValueError for values of the right type that make no sense."""
    table = project.table
    if not (
        len(set(map(name_key, project.names))) == len(project.analyses)
        and all(_suits(table, analysis.settings) for analysis in project.analyses)
        and all(edit.column in table.names and 0 <= edit.row < table.row_count for edit in edits)
    ):
        raise ValueError("the analyses or the edits do not suit the table")


def _suits(table: Table, settings: Settings) -> bool:
    options = [SCALE, *(o for model in MODELS.values() for o in model.options if o.choices)]
    return (
        settings.model in MODELS
        and settings.curve in ESTIMATORS
        and {settings.interval, settings.compared} <= {*INTERVALS, None}
        and all(getattr(settings, o.key) in [choice.key for choice in o.choices] for o in options)
        and all(0 <= row < table.row_count for row in settings.excluded)
    )


def _portable(source: Path, path: Path) -> str:
    """Relative where the source lies under the project's folder, so that both can move."""
    source, folder = source.absolute(), path.absolute().parent
    return (source.relative_to(folder) if source.is_relative_to(folder) else source).as_posix()


def _too_large(document: bytes, array_bytes: int) -> bool:
    if len(document) > _MOST_DOCUMENT_BYTES or array_bytes > _MOST_ARRAY_BYTES:
        return True
    return document.count(b"[") + document.count(b"{") > _MOST_CONTAINERS


def _read_document(archive: zipfile.ZipFile, path: Path) -> dict[str, Any]:
    members = archive.infolist()
    # Other methods unpack without a bound on memory. The lowest flag marks encryption.
    plain = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
    if any(member.compress_type not in plain or member.flag_bits & 1 for member in members):
        raise ValueError("unknown compression")
    size = archive.getinfo(_DOCUMENT).file_size
    with archive.open(_DOCUMENT) as member:
        text = member.read(size) if size <= _MOST_DOCUMENT_BYTES else None
    if text is None or _too_large(text, sum(each.file_size for each in members) - size):
        raise ProjectError("too-large", f"{path.name} unpacks to more than a project can hold.")
    document: dict[str, Any] = json.loads(text)
    if document["format"] != _FORMAT or document["version"] < 1:
        raise ValueError("another format")
    if document["version"] > _VERSION:
        raise ProjectError(
            "newer",
            f"{path.name} was saved by a newer isogui than this one ({__version__}). "
            "Update isogui to open it.",
        )
    return document


def _read_arrays(archive: zipfile.ZipFile, progress: Progress | None) -> dict[str, NDArray[Any]]:
    members = [each for each in archive.infolist() if each.filename.startswith(_ARRAYS)]
    total, done, arrays = sum(member.file_size for member in members), 0, {}
    for member in members:
        if member.is_dir():
            continue
        name, _, ending = member.filename.removeprefix(_ARRAYS).rpartition(".")
        content = bytearray()
        with archive.open(member) as stored:
            while piece := stored.read(_PIECE):
                content += piece
                done += len(piece)
                if progress:
                    progress(done / total)
        arrays[name] = np.frombuffer(content, _TYPES[ending])
    return arrays
