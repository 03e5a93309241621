"""Cells such as 7.8 ± 2.3, which hold a mean and its spread."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from isogui.sheets.grid import Cells, CellType, text_cells
from isogui.sheets.message_parts import quoted
from isogui.sheets.parsing.factorize import factorize
from isogui.sheets.progress import ProgressMeter
from isogui.sheets.table import Column, TableNote, unused_name

_NUMBER = r"[-−]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?"
_UNIT = r"(?:%|[^\W\d][^\s(±]*)?"
_END = r"[ ,;]*(?:\(?n ?= ?(?P<n>\d+)\)?|\((?P<count>\d+)\))?"
_PLUS_MINUS, _BRACKETS = (
    re.compile(rf"(?P<mean>{_NUMBER}) ?(?P<own>{_UNIT}) ?{spread} ?(?P<unit>{_UNIT}){_END}")
    for spread in (rf"(?:±|\+ ?/? ?[-−]) ?(?P<spread>{_NUMBER})", rf"\((?P<spread>{_NUMBER})\)")
)
# Without such a name, 7 (35) is as likely a count and its percentage.
_NAMES_SPREAD = re.compile(r"\((?:s\.?d\.?|s\.?e\.?m?\.?)\)", re.IGNORECASE)
# A published table marks the means that differ: with stars, or with letters from "a" on.
_STARS = re.compile(r"(?<=[\w%)]) ?[*†‡#]+|(?<=\d) ?n\.?s\.?$")
_LETTERS = re.compile(r"(?<=[\d%)]) ?\^?([A-La-l](?:,? ?[A-La-l]){0,5})(?=$| ?±| ?\(n)")
_RAISED = re.compile("[ªʰʲˡᴬ-ᶠ]")
_SAMPLE = 30


def is_mean_and_spread(text: str) -> bool:
    return ("±" in text or "+" in text) and bool(_PLUS_MINUS.fullmatch(_bare(text, letters=True)))


def split_spreads(
    heading: Column, cells: Cells, taken: Sequence[str], meter: ProgressMeter
) -> tuple[list[tuple[Column, Cells]], list[TableNote]]:
    """The column as one of means, one of spreads and perhaps one of counts; else as it is."""
    pattern = _BRACKETS if _NAMES_SPREAD.search(heading.label) else _PLUS_MINUS
    first = np.flatnonzero(cells.tags[:_SAMPLE] == CellType.TEXT).tolist()
    shown = [text for row in first if pattern.fullmatch(_bare(text := cells.text(row), True))]
    if not shown or 3 * len(shown) < len(first):
        return [(heading, cells)], []
    codes, texts = factorize(cells, np.arange(len(cells.tags)), meter)
    # Without an "a", the letters are units: 5 ± 1 g.
    marks = {found[1] for text in texts if (found := _LETTERS.search(_bare(text, False)))}
    letters = marks != {"A"} and any(mark[0] in "aA" for mark in marks)
    means, spreads, counts = zip(*(_parts(pattern, t, letters) for t in texts), strict=True)
    spread, count = (unused_name(f"{heading.name} {part}", taken) for part in ("spread", "n"))
    columns = [
        (heading, text_cells(means, codes)),
        (replace(heading, name=spread, aliases=()), text_cells(spreads, codes)),
    ]
    if any(counts):
        columns.append(
            (replace(heading, name=count, aliases=(), unit=""), text_cells(counts, codes))
        )
    text = (
        f"{quoted(heading.name)} holds means with a spread, such as {quoted(shown[0])}. "
        f"The spreads are now in {quoted(spread)}. To use them, say whether they are standard "
        "deviations (SD) or standard errors (SE), and give n, the number behind each mean"
        + (f", which is in {quoted(count)}." if any(counts) else ".")
    )
    if letters or any(map(_STARS.search, texts)):
        text += " The marks of significance were not used."
    return columns, [TableNote("mean-spread", text, column=heading.name, warning=True)]


def _bare(text: str, letters: bool) -> str:
    """Without stars, and perhaps without letters, raised or not."""
    text = _RAISED.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text)
    text = _STARS.sub("", " ".join(text.split()))
    return _LETTERS.sub("", text) if letters else text


def _parts(pattern: re.Pattern[str], text: str, letters: bool) -> tuple[str, str, str]:
    match = pattern.fullmatch(_bare(text, letters))
    if match is None:
        return text, "", ""
    unit, own = match["unit"] or match["own"], match["own"] or match["unit"]
    return f"{match['mean']} {own}", f"{match['spread']} {unit}", match["n"] or match["count"] or ""
