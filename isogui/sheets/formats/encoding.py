"""The encoding of a text file: its mark, else UTF-8 where that fits, else a Windows code page."""

import codecs
import io
import locale
import re
from collections.abc import Collection, Iterator, Sequence
from typing import BinaryIO, NamedTuple

from isogui.sheets.message_parts import quoted
from isogui.sheets.options import ReadOption, SheetError
from isogui.sheets.progress import ProgressMeter
from isogui.sheets.table import TableNote, name_key

CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
}
# What Excel saves as "CSV (Macintosh)" and "CSV (MS-DOS)": too like cp1252 to be guessed.
_OLD_CODE_PAGES = ("mac-roman", "cp850")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTES = "isogui-cp1252"
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1e]")
_NON_ASCII_WORD = re.compile(rb"[A-Za-z@-~]{0,20}[\x80-\xff][@-~\x80-\xff ]{0,60}")
# Three accented letters in a row, or a symbol inside a word, come from another code page.
_NOT_WESTERN = re.compile(r"[^\0-\x7f\xa0]{3}|[^\W\d][¹³¿¾¥£¯¼][^\W\d]|[\ufffd]")


class Encoding(NamedTuple):
    name: str
    errors: str = "strict"
    notes: tuple[TableNote, ...] = ()


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_western)


def find_encoding(file: BinaryIO, chosen: str | None, meter: ProgressMeter) -> Encoding:
    """An encoding that the whole file decodes in. Leaves the file at its start."""
    start = file.read(4096)
    name = _known(chosen) if chosen else _marked(start)
    if name is None and len(_CONTROL.findall(start)) + start.count(0) / 4 > 2 + len(start) / 20:
        raise SheetError(
            "not-a-spreadsheet",
            "The file is neither a workbook nor text. Save the table as xlsx or CSV.",
        )
    row = _first_bad_row(file, name or "utf-8", meter)
    if row is None:
        encoding = Encoding(name or "utf-8")
    elif name is None:
        encoding = _guess(file, row, meter)
    else:
        raise _undecodable(f"Row {row} of the file is not valid {name} text.")
    file.seek(0)
    return encoding


def encoding_of_texts(texts: Sequence[bytes], chosen: str | None, meter: ProgressMeter) -> Encoding:
    """For the texts that are not ASCII in a file that has no lines."""
    lines = _CONTROL.sub(b" ", b"\n".join([b"", *texts]))
    try:
        name, errors, notes = find_encoding(io.BytesIO(lines), chosen, meter)
    except SheetError as error:
        if error.code != "encoding":
            raise
        text = f"Some of the file's text is not valid {chosen or 'UTF-8'}. Choose its encoding."
        raise SheetError(error.code, text, error.option) from None
    errors = "replace" if errors == "strict" else errors
    if not notes:
        return Encoding(name, errors)
    page = name if name in CODE_PAGES else "cp1252"
    odd = next((each for each in texts if "\ufffd" in each.decode("utf-8", "replace")), texts[0])
    text = (
        f"Text that is in no encoding that the file states was read as {CODE_PAGES[page]} "
        f"({page}). If {quoted(odd.decode(name, errors))} looks wrong, choose another encoding."
    )
    return Encoding(name, errors, (_note(text),))


def code_page_spelling(start: bytes, names: Collection[str]) -> str | None:
    """The first code page in which the start of a file holds all these names."""
    for page in (*CODE_PAGES, *_OLD_CODE_PAGES):
        text = name_key(start.decode(page, "replace"))
        if all(name_key(name) in text for name in names):
            return page
    return None


def decoded(file: BinaryIO, encoding: Encoding, meter: ProgressMeter) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding.name)(encoding.errors)
    for chunk in file_chunks(file, meter):
        yield decoder.decode(chunk)
    yield decoder.decode(b"", final=True)


def file_chunks(file: BinaryIO, meter: ProgressMeter, size: int = 2**18) -> Iterator[bytes]:
    file.seek(0)
    while chunk := file.read(size):
        meter.report()
        yield chunk


def _known(name: str) -> str:
    try:
        "a".encode(name).decode(name)
    except (LookupError, ValueError):
        raise SheetError(
            "bad-option",
            f"{quoted(name)} is not an encoding. Some that are: utf-8, utf-16, cp1252, cp1251.",
            ReadOption.ENCODING,
        ) from None
    return codecs.lookup(name).name


def _marked(start: bytes) -> str | None:
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    # Digits and separators in UTF-16 leave every second byte zero.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) / 6, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _first_bad_row(file: BinaryIO, name: str, meter: ProgressMeter) -> int | None:
    done = 0
    try:
        for _ in decoded(file, Encoding(name), meter):
            done = file.tell()
    except UnicodeError as error:
        # Counting lines takes longer than decoding them, so it waits until it is needed.
        row, parts = 1, decoded(file, Encoding(name, "replace"), meter)
        file.seek(0)
        while file.tell() < done:
            row += next(parts).count("\n")
        # UTF-16 without the mark that it was said to have fails at no particular byte.
        before = error.object[: error.start] if isinstance(error, UnicodeDecodeError) else b""
        return row + before.count(b"\n")
    return None


def _guess(file: BinaryIO, row: int, meter: ProgressMeter) -> Encoding:
    words: dict[bytes, None] = {}
    for chunk in file_chunks(file, meter):
        for start in range(0, 0 if chunk.isascii() else len(chunk), 2**16):
            meter.report()
            piece = chunk[start : start + 2**16]
            if len(words) < 200 and not piece.isascii():
                words.update(dict.fromkeys(_NON_ASCII_WORD.findall(piece)[:200]))
    sample = b"\n".join(words)
    as_utf8 = sample.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd")
    file.seek(0)
    if file.read(3) == codecs.BOM_UTF8 or sum(c > "\x7f" for c in as_utf8) >= 2 * broken:
        text = (
            f"The file is UTF-8, but row {row} has bytes that are not. Such bytes were read as "
            "Western European letters (cp1252)."
        )
        return Encoding("utf-8", _STRAY_BYTES, (_note(text),))
    for name in _likely_code_pages(sample):
        if _first_bad_row(file, name, meter) is None:
            example = quoted(next(iter(words)).decode(name, "replace").strip())
            text = (
                f"The file does not state its encoding, and was read as {CODE_PAGES[name]} "
                f"({name}). If {example} looks wrong, choose another encoding."
            )
            return Encoding(name, notes=(_note(text),))
    raise _undecodable(f"Row {row} is not UTF-8, and the file's encoding could not be told.")


def _likely_code_pages(sample: bytes) -> Iterator[str]:
    # On a few short words a statistical guess is worse than the code page of this Windows
    # computer, and than the commonest one.
    own = locale.getencoding().lower().replace("cp936", "gb18030")
    if own in CODE_PAGES and own != "cp1252":
        yield own
    if not _NOT_WESTERN.search(sample.decode("cp1252", "replace")):
        yield "cp1252"
    from charset_normalizer import from_bytes

    for match in from_bytes(sample, cp_isolation=list(CODE_PAGES), preemptive_behaviour=False):
        yield from (name for name in match.could_be_from_charset if name in CODE_PAGES)
    yield from CODE_PAGES


def _note(text: str) -> TableNote:
    return TableNote("encoding-guessed", text, option=ReadOption.ENCODING)


def _undecodable(cause: str) -> SheetError:
    text = f'{cause} Choose its encoding, or save it from Excel as "CSV UTF-8".'
    return SheetError("encoding", text, ReadOption.ENCODING)
