"""Stata, SPSS and SAS files, whose columns have types, value labels and missing codes already."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from isogui.sheets.formats.statistics_frame import FileKind, read_contents
from isogui.sheets.formats.statistics_times import as_times
from isogui.sheets.message_parts import quoted
from isogui.sheets.options import Detected, Kind, ReadOptions, SheetError
from isogui.sheets.parsing.label_order import in_natural_order
from isogui.sheets.progress import ProgressMeter
from isogui.sheets.table import Column, Table, name_key, number_text
from isogui.sheets.tidying.missing_codes import declare_missing, labelled_codes
from isogui.sheets.tidying.rows import gap_codes, gaps_from


def read_statistics_file(
    file: BinaryIO,
    path: Path,
    kind: FileKind,
    options: ReadOptions,
    needed: Collection[str] | None,
    meter: ProgressMeter,
) -> Table:
    import pandas as pd

    from isogui.sheets.frames import frame_table

    try:
        frame, about, encoding, notes = read_contents(
            file, kind, options.encoding, meter.part(0, 0.7)
        )
    except SheetError as error:
        error.detected = Detected(kind.program)
        raise
    labels = about.variable_value_labels or _catalog_labels(path, about, kind.function)
    declared = {name: _declared_missing(frame[name], name, about) for name in frame}
    kept = pd.DataFrame(
        {name: _typed(frame[name].mask(declared[name]), about, kind.program) for name in frame}
    )
    table = frame_table(kept, options, needed, meter.part(0.7, 1))
    as_numbers = {name_key(name) for name, kind in options.kinds if kind is Kind.NUMBER}
    columns = []
    for column in table.columns:
        name = column.name
        if name in declared:
            own, stored = labels.get(name, {}), frame[name]
            timed, gone = kept[name].dtype.kind in "Mm", stored[declared[name]]
            if timed:
                times = pd.Series(_typed(pd.to_numeric(gone, "coerce"), about, kind.program))
                own = {code: str(t) for code, t in zip(gone, times, strict=True) if t == t} | own
            column = _with_gaps(column, gone, own, "the file declares missing")
            if timed:
                undated = kept[name].isna() & stored.notna() & ~declared[name]
                column = _with_gaps(column, stored[undated], own, "is not a date")
            elif own:
                # Once labels have taken their place, the codes can no longer be declared.
                codes = [c for of, c in options.missing if name_key(of or name) == name_key(name)]
                nominal = about.variable_measure.get(name) == "nominal"
                column = declare_missing(column, codes)
                column = _with_labels(column, own, nominal, name_key(name) in as_numbers)
            column = replace(
                column, aliases=tuple(filter(None, [about.column_names_to_labels[name]]))
            )
        columns.append(column)
    guessed = any(note.code == "encoding-guessed" for note in notes)
    detected = replace(
        table.detected, format=kind.program, encoding=encoding, needs_preview=guessed
    )
    return replace(table, columns=tuple(columns), notes=notes + table.notes, detected=detected)


def _typed(values: Any, about: Any, program: str) -> Any:
    stored = about.readstat_variable_types[values.name]
    if stored == "string":
        return values
    numbers = values.to_numpy(np.float64, na_value=np.nan)
    times = as_times(numbers, program, about.original_variable_types[values.name] or "")
    if times is not None:
        return times
    return numbers.astype(np.float32) if stored == "float" else numbers


def _catalog_labels(path: Path, about: Any, function: str) -> dict[str, dict[Any, str]]:
    """SAS keeps value labels in a catalog beside the data."""
    import pyreadstat

    beside = (path.with_suffix(".sas7bcat"), path.with_name("formats.sas7bcat"))
    catalog = next(filter(Path.is_file, beside), None) if function == "read_sas7bdat" else None
    if catalog is None:
        return {}
    try:
        formats = pyreadstat.read_sas7bcat(str(catalog))[1].value_labels
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError):
        return {}
    return {name: formats.get(key, {}) for name, key in about.variable_to_label.items()}


def _declared_missing(values: Any, name: str, about: Any) -> Any:
    """Stata's .a and SAS's .A come as letters, and SPSS's codes as ranges."""
    declared = values.isin(about.missing_user_values.get(name, []))
    for span in about.missing_ranges.get(name, []):
        if span["lo"] == span["hi"]:
            declared |= values == span["lo"]
        elif values.dtype.kind in "fiu":
            declared |= values.between(span["lo"], span["hi"])
    return declared


def _with_gaps(column: Column, cells: Any, labels: dict[Any, str], why: str) -> Column:
    codes, found = cells.factorize()
    texts = [
        labels.get(code) or (number_text(code) if isinstance(code, float) else str(code))
        for code in found
    ]
    reasons = [f"holds {quoted(text)}, which {why}" for text in texts]
    which, gaps = gap_codes(column), column.gaps
    which[cells.index] = codes + len(gaps.texts)
    return replace(column, gaps=gaps_from(which, (*gaps.texts, *texts), (*gaps.reasons, *reasons)))


def _with_labels(column: Column, labels: dict[Any, str], nominal: bool, keep_codes: bool) -> Column:
    """Labels in the order of their codes. Where only some values have one, the numbers stay."""
    if column.kind is Kind.DATE:
        return column
    if column.kind is Kind.TEXT:
        levels = tuple(labels.get(level) or level for level in column.levels)
        return replace(column, levels=levels) if len(set(levels)) == len(levels) else column
    present = ~np.isnan(column.values)
    used, places = np.unique(column.values[present], return_inverse=True)
    spellings = {value: labels[value] for value in used.tolist() if labels.get(value)}
    if keep_codes:
        codes = labelled_codes(replace(column, spellings=spellings))
        return replace(column, spellings={code: spellings[code] for code in codes})
    if not len(used) or len(set(spellings.values())) < len(used):
        return replace(column, spellings=spellings)
    levels, values = tuple(spellings.values()), column.values.copy()
    values[present] = places
    ordered = not nominal or used.tolist() == [0, 1]
    # Codes often run from "excellent" down to "poor", or from yes to no.
    return in_natural_order(
        replace(column, kind=Kind.TEXT, values=values, levels=levels, ordered=ordered)
    )
