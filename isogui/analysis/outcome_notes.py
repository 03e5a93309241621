"""The notes that go with an outcome."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from isogui.analysis import digits
from isogui.analysis.guessing.column_traits import is_sampling_weight
from isogui.analysis.guessing.follow_up import follow_up
from isogui.analysis.guessing.sample import MOST_COLUMNS
from isogui.analysis.outcome import Group, Outcome
from isogui.analysis.phrases import for_groups, group_named, point_named, split_by
from isogui.analysis.problems import AnalysisError, LeftOut, OutcomeNote, Severity
from isogui.array_types import Bools, Ints
from isogui.engine import Note
from isogui.sheets import message_parts
from isogui.sheets.table import Table, TableNote

# The engine knows no column names, and would count the map's points, so these are told afresh.
_TOLD_HERE = {"adjusted", "outside-data", "constant-predictor"}
_PLAIN_INFORMATION = {"allowed-for", "thinned", "value-at-start", "shape-estimated", "open-limits"}
_ABOUT_DATA = {"constant-predictor", "value-at-start", "tied-values"}
_SEVERAL_OUTLIERS = (
    "A value that lies so far from the rest of its group is part of the fit, and it widens the "
    "intervals. Check that it is not a mistake."
)
_UNINTENDED = {"missing", "group-not-fitted"}
_CELLS_NAMED = 6
_FIGURE = re.compile(r"\d+(?:\.\d+)?")


def notes_on(outcome: Outcome, refused: Mapping[str, AnalysisError]) -> Iterator[OutcomeNote]:
    """`refused` says, by label, why a group has no fit."""
    yield from _about_rows(outcome, refused)
    yield from _from_reading(outcome)
    yield from _about_design(outcome)
    yield from _about_amounts(outcome)
    yield from outcome.prepared.group_data[0].notes
    yield from _from_engine(outcome)


def _from_reading(outcome: Outcome) -> Iterator[OutcomeNote]:
    """The reader's notes on the columns and rows in use. One bad cell gets one note."""
    for note in _reading_notes(outcome):
        severity = Severity.WARNING if note.warning else Severity.INFO
        text = note.text
        if count := int(_left_out(outcome, ("missing",), note.column)[note.rows].sum()):
            text += f" {digits.counted(count, 'row is', 'rows are')} left out."
        yield OutcomeNote(note.code, text, severity, note.rows, reading=note)


def _about_design(outcome: Outcome) -> Iterator[OutcomeNote]:
    """What the columns' names say of how the data were gathered, and the fit knows nothing of."""
    columns, used = outcome.table.columns[:MOST_COLUMNS], outcome.prepared.columns.used
    if (pair := follow_up(columns)) and used[0] in pair:
        text = f"This ignores censoring, so it is no survival estimate. {pair.words}"
        yield OutcomeNote("censored-time", text, Severity.WARNING)
    roles = dict(outcome.settings.roles).values()
    for column in columns:
        if is_sampling_weight(column) and column.name not in roles:
            text = f"{column.name} is not used, so this describes the sample, not its population."
            yield OutcomeNote("sampling-weight-unused", text, Severity.WARNING)


def _about_amounts(outcome: Outcome) -> Iterator[OutcomeNote]:
    """Labels that were given values must not pass for ordinary ones."""
    converted = [(axis.name, axis.unit) for axis in outcome.axes if axis.keeps_labels]
    for column in outcome.prepared.columns.roles.values():
        if column.kind is not outcome.table.column(column.name).kind:
            converted.append((column.name, column.unit))
    for name, unit in dict.fromkeys(converted):
        scale = f"amounts in {unit}" if unit else "the numbers that they stand for"
        yield OutcomeNote("labels-as-amounts", f"The labels of {name} are taken as {scale}.")


def _reading_notes(outcome: Outcome) -> list[TableNote]:
    used = {None, *(column.name for column in outcome.prepared.columns.used)}
    set_aside = _left_out(outcome, ("filtered", "excluded"), None)
    has_spread = outcome.settings.column("sd") or outcome.settings.column("se")
    return [
        note
        for note in outcome.table.notes
        if note.column in used
        and not (len(note.rows) and set_aside[note.rows].all())
        and not (note.code == "stray-label" and outcome.settings.order(note.column or ""))
        and not (note.code == "mean-spread" and has_spread)
    ]


def _left_out(outcome: Outcome, codes: tuple[str, ...], column: str | None) -> Bools:
    """For each table row, whether it is left out for one of these reasons in that column."""
    reasons = [each.code in codes and each.column == column for each in outcome.left_out]
    return np.array([*reasons, False])[outcome.reason_of_row]


def _untold(outcome: Outcome, left_out: LeftOut) -> Ints:
    """The rows that no note of the reader's accounts for."""
    told = [note.rows for note in _reading_notes(outcome) if note.column == left_out.column]
    if left_out.code != "missing" or not told:
        return left_out.rows
    return left_out.rows[~np.isin(left_out.rows, np.concatenate(told))]


def _about_rows(outcome: Outcome, refused: Mapping[str, AnalysisError]) -> Iterator[OutcomeNote]:
    table, unfitted = outcome.table, iter(refused.items())
    for left_out in outcome.left_out:
        untold = _untold(outcome, left_out)
        if not len(untold):
            continue
        rows = digits.counted(len(untold), "row is", "rows are")
        severity = Severity.WARNING if left_out.code in _UNINTENDED else Severity.INFO
        if left_out.code == "group-not-fitted":
            label, error = next(unfitted)
            text = f"{group_named(outcome, label)} has no fit, so {rows} left out. {error.text}"
        else:
            where = "" if left_out.code == "filtered" else f" ({_places(table, left_out, untold)})"
            text = f"{rows} left out: {left_out.reason}{where}."
        yield OutcomeNote(left_out.code, text, severity, untold)


def _places(table: Table, left_out: LeftOut, rows: Ints) -> str:
    first, column = rows[:_CELLS_NAMED].tolist(), left_out.column or table.unfolded
    places = [
        table.address(row, column) if column else str(table.source_rows[row]) for row in first
    ]
    noun = ("cell" if column else "row") + "s" * (len(rows) > 1)
    return f"{noun} {message_parts.listed(places, len(rows), _CELLS_NAMED)}"


def _from_engine(outcome: Outcome) -> Iterator[OutcomeNote]:
    """Each note once, with the groups that it is about unless that is all of them."""
    about: dict[tuple[str, str], list[tuple[str, Ints]]] = {}
    for group in outcome.groups:
        own = [note for note in group.fit.notes if note.code not in _TOLD_HERE]
        for note in (*own, *_constant_predictors(outcome, group)):
            rows = group.observations.rows[list(note.rows)]
            text = _within_a_group(note.text) if outcome.settings.group else note.text
            about.setdefault((note.code, text), []).append((group.label, rows))
    coded = _rows_named_as_codes(outcome)
    if len(allowances := [key for key in about if key[0] == "allowed-for"]) > 1:
        yield _one_allowance(outcome, {text: about.pop((code, text)) for code, text in allowances})
    if outliers := [key for key in about if key[0] == "outlier"]:
        rows = np.concatenate([rows for key in outliers for _, rows in about.pop(key)])
        if len(rows := np.sort(rows[~coded[rows]])):
            text = outliers[0][1] if len(rows) == len(outliers) == 1 else _SEVERAL_OUTLIERS
            yield OutcomeNote("outlier", f"{_cells(outcome, rows)}. {text}", Severity.WARNING, rows)
    for (code, text), found in about.items():
        labels, rows = [label for label, _ in found], np.concatenate([rows for _, rows in found])
        if code == "changing-spread" and coded.any():
            continue
        if code.startswith("rounded-"):
            text = text.replace("that place", _place(outcome, int(rows[0])))
        if len(labels) < len(outcome.groups):
            text = for_groups(outcome, labels, text)
        severity = Severity.INFO if code in _PLAIN_INFORMATION else Severity.WARNING
        yield OutcomeNote(code, text, severity, rows, about_intervals=code not in _ABOUT_DATA)


def _within_a_group(text: str) -> str:
    """The engine counts the clusters of one group, which are not all that there are."""
    text = re.sub(r"each of the (\d+),?(\d*) clusters", r"each cluster (\1\2 in a group)", text)
    return re.sub(r"With only \d+ (clusters|subjects?)", r"\g<0> in a group", text)


def _one_allowance(outcome: Outcome, about: Mapping[str, list[tuple[str, Ints]]]) -> OutcomeNote:
    """One line, however many groups have noise of their own."""
    opening = "The intervals allow for "
    labels = {label for found in about.values() for label, _ in found}
    if len(labels) == len(outcome.groups) and (shared := _with_ranges(list(about))):
        text = f"{shared.rstrip('.')}, depending on {split_by(outcome)}."
        return OutcomeNote("allowed-for", text, about_intervals=True)
    parts = [
        f"{text.removeprefix(opening).rstrip('.')} for "
        f"{group_named(outcome, digits.listed([label for label, _ in found]))}"
        for text, found in about.items()
    ]
    listed = (
        "; and ".join(parts) if len(parts) == 2 else f"each group's own noise, such as {parts[0]}"
    )
    return OutcomeNote("allowed-for", f"{opening}{listed}.", about_intervals=True)


def _with_ranges(texts: list[str]) -> str | None:
    """Texts that differ only in their figures as one, with "2.5 to 4" in each figure's place."""
    if len({_FIGURE.sub("", text) for text in texts}) > 1:
        return None
    figures = (sorted(each, key=float) for each in zip(*map(_FIGURE.findall, texts), strict=True))
    ranges = (" to ".join(dict.fromkeys((each[0], each[-1]))) for each in figures)
    return _FIGURE.sub(lambda _: next(ranges), texts[0])


def _place(outcome: Outcome, row: int) -> str:
    selection = outcome.select_row(row)
    assert selection is not None
    return point_named(outcome, outcome.point_of(selection))


def _rows_named_as_codes(outcome: Outcome) -> Bools:
    """A likely code for "missing" has its own note, and is not blamed on the noise as well."""
    named = np.zeros(outcome.table.row_count, bool)
    for note in _reading_notes(outcome):
        named[note.rows] |= note.code == "missing-code"
    return named


def _cells(outcome: Outcome, rows: Ints) -> str:
    table, column = outcome.table, outcome.prepared.columns.roles["response"]
    cells = [
        f"{table.address(row, column)} holds {column.text(row)}" for row in rows[:_CELLS_NAMED]
    ]
    return f"Cell {message_parts.listed(cells, len(rows), _CELLS_NAMED)}"


def _constant_predictors(outcome: Outcome, group: Group) -> Iterator[Note]:
    for axis, values in zip(outcome.axes, group.fit.points.T, strict=True):
        if outcome.model.axis_role != "response" and values.min() == values.max():
            text = (
                f"{axis.title} is {axis.format(values[0])} in every row used, "
                "so it plays no part in the fit."
            )
            yield Note("constant-predictor", text)
