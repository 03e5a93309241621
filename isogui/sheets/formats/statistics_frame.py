"""A Stata, SPSS or SAS file as pyreadstat gives it: raw numbers, decoded text and a description."""

import io
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO, NamedTuple

from isogui.sheets.formats.encoding import encoding_of_texts, file_chunks
from isogui.sheets.limits import check_extent
from isogui.sheets.options import SheetError
from isogui.sheets.progress import ProgressMeter, ReadCancelled
from isogui.sheets.table import TableNote

# Under this encoding any bytes can be read, and had back.
_BYTES = "ISO-8859-1"
_DESCRIPTIONS = (
    *("column_names_to_labels", "variable_value_labels", "variable_to_label", "variable_measure"),
    *("missing_ranges", "missing_user_values", "original_variable_types"),
    "readstat_variable_types",
)
_RECORD = 80  # bytes, in a SAS transport file


class FileKind(NamedTuple):
    start: bytes
    program: str
    function: str  # of pyreadstat's
    states_encoding: bool = True


_KINDS = (
    FileKind(rb"<stata_dta><header><release>117|[h-s][\x01\x02]\x01", "stata", "read_dta", False),
    FileKind(rb"<stata_dta>", "stata", "read_dta"),
    FileKind(rb"\$FL[23]", "spss", "read_sav"),
    FileKind(rb"(?s).{40}ASCII SPSS PORT FILE", "spss", "read_por"),
    FileKind(rb"\0{12}\xc2\xea\x81\x60", "sas", "read_sas7bdat"),
    FileKind(rb"HEADER RECORD\*{7}LIB", "sas", "read_xport", False),
)


class Contents(NamedTuple):
    frame: Any
    about: Any
    # Where it was chosen or guessed.
    encoding: str | None = None
    notes: tuple[TableNote, ...] = ()


def statistics_kind(file: BinaryIO) -> FileKind | None:
    start = file.read(128)
    file.seek(0)
    return next((kind for kind in _KINDS if re.match(kind.start, start)), None)


def read_contents(
    file: BinaryIO, kind: FileKind, chosen: str | None, meter: ProgressMeter
) -> Contents:
    if kind.function == "read_por":
        return Contents(*_read(file, kind, meter))
    if kind.states_encoding and not chosen:
        # One byte that breaks the stated encoding fails the whole file.
        with suppress(SheetError):
            return Contents(*_read(file, kind, meter))
    frame, about = _read(file, kind, meter, encoding=_BYTES)
    notes = _transport_notes(file, about, meter) if kind.function == "read_xport" else ()
    texts: dict[str, str] = {}
    _change_texts(frame, about, lambda text: texts.setdefault(text, text))
    foreign = [text.encode(_BYTES) for text in texts if not text.isascii()]
    if not foreign:
        return Contents(frame, about, None, notes)
    name, errors, guess = encoding_of_texts(foreign, chosen, meter.part(1, 1))
    _change_texts(frame, about, lambda text: text.encode(_BYTES).decode(name, errors))
    return Contents(frame, about, name, notes + guess)


class _WatchedFile:
    """The library lets go of the interpreter lock, and can be stopped, only when it reads."""

    def __init__(self, file: BinaryIO, meter: ProgressMeter) -> None:
        self._file, self._meter, self._calls = file, meter, 0
        self._size = max(file.seek(0, io.SEEK_END), 1)
        self.cancelled: ReadCancelled | None = None
        self.seek, self.tell = file.seek, file.tell
        file.seek(0)

    def read(self, count: int = -1) -> bytes:
        self._calls += 1
        try:
            if self._calls % 256 == 1:
                self._meter.report(self._file.tell() / self._size)
        except ReadCancelled as cancelled:
            self.cancelled = cancelled
        return b"" if self.cancelled else self._file.read(min(count, self._size))


def _read(file: BinaryIO, kind: FileKind, meter: ProgressMeter, **keywords: Any) -> tuple[Any, Any]:
    import pyreadstat

    read = getattr(pyreadstat, kind.function)
    if kind.function not in ("read_por", "read_xport"):
        keywords["user_missing"] = True
    watched = _WatchedFile(file, meter)
    try:
        about = read(watched, metadataonly=True, **keywords)[1]
        check_extent(rows=about.number_rows or 0, columns=about.number_columns)
        watched.seek(0)
        frame, about = read(watched, disable_datetime_conversion=True, **keywords)
    except (
        pyreadstat.ReadstatError,
        pyreadstat.PyreadstatError,
        ValueError,
        OverflowError,
    ) as error:
        program = "Stata" if kind.program == "stata" else kind.program.upper()
        code, cause = "damaged", "is damaged or was cut short. Get it again, or export"
        if re.search("not supported|unsupported (?:comp|char)", str(error)):
            code, cause = "unsupported", "has a version or a feature that cannot be read. Export"
        text = f"The file {cause} the table from {program} as CSV."
        raise watched.cancelled or SheetError(code, text) from error
    if watched.cancelled:
        raise watched.cancelled
    return frame, about


def _change_texts(frame: Any, about: Any, change: Callable[[str], str]) -> None:
    """Names, labels and the cells that are not ASCII, in place."""

    def changed(item: Any) -> Any:
        if isinstance(item, dict):
            return {changed(key): changed(value) for key, value in item.items()}
        if isinstance(item, list):
            return list(map(changed, item))
        return change(item) if isinstance(item, str) else item

    for name, kind in about.readstat_variable_types.items():
        if kind == "string":
            texts = frame[name].dropna().unique().tolist()
            if foreign := {text: change(text) for text in texts if not text.isascii()}:
                frame[name] = frame[name].map(foreign).fillna(frame[name])
    frame.columns = changed(list(frame.columns))
    for name in _DESCRIPTIONS:
        setattr(about, name, changed(getattr(about, name)))


def _transport_notes(file: BinaryIO, about: Any, meter: ProgressMeter) -> tuple[TableNote, ...]:
    """A transport file does not count its rows, but pads the last record with blanks."""
    chunks = file_chunks(file, meter.part(1, 1), _RECORD * 4096)
    if sum(chunk.count(b"HEADER RECORD*******MEMB") for chunk in chunks) > 1:
        text = "The file holds several data sets. Export the one that you need by itself."
        raise SheetError("unsupported", text)
    padding = -about.number_rows * sum(about.variable_storage_width.values()) % _RECORD
    if not (file.seek(-padding, io.SEEK_END) + padding) % _RECORD and not file.read().strip(b" \0"):
        return ()
    text = (
        f"The file was cut short, as by an unfinished download, so rows after the first "
        f"{about.number_rows:,} may be missing. Get it again."
    )
    return (TableNote("cut-short", text, warning=True),)
