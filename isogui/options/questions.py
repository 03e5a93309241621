"""The questions' options, which go by the kind of each input and not by its name."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from isogui.analysis import digits
from isogui.analysis.axis import Axis
from isogui.analysis.preparation.prepare import Prepared, prepare
from isogui.analysis.problems import AnalysisError
from isogui.analysis.questions import point_lists
from isogui.analysis.questions.catalog import INPUTS, QUESTIONS
from isogui.analysis.questions.declaration import When
from isogui.analysis.questions.inputs import (
    ChoiceInput,
    CountInput,
    PointsInput,
    QuestionInput,
    Scope,
    SwitchInput,
    ValuesInput,
)
from isogui.analysis.settings import ASKED_POINTS, Settings
from isogui.array_types import Floats
from isogui.options.declaration import Given, Option, as_help
from isogui.options.forms import PATH, SWITCH, Count, Form, Points, Repeated, is_frame, whole_number
from isogui.options.shell import comma_list, keyword_of
from isogui.options.wording import UsageError, mention
from isogui.project.file import is_project
from isogui.sheets.options import ReadOptions, SheetError
from isogui.sheets.reader import read_table
from isogui.sheets.table import Table

_TABLE_OF_POINTS = (
    Option(
        "at_file", PATH, "the same for each row of a table whose columns bear the predictors' names"
    ),
    Option("at_sheet", Form("SHEET"), "the sheet with them, in that file or in FILE"),
)


def options_of(each: QuestionInput) -> tuple[Option, ...]:
    """The values stay text, since what they mean depends on the data."""
    keyword, text = keyword_of(each.key), as_help(each.hint)
    if isinstance(each, SwitchInput):
        return (Option(keyword, SWITCH, text),)
    if isinstance(each, CountInput):
        form = Count("N", whole_number, usual=each.default)
        return (Option(keyword, form, f"{text}; {each.default} if no N"),)
    if isinstance(each, PointsInput):
        text += ", in their order, such as 300,28; repeat for more"
        return (Option(keyword, Points("VALUES"), text), *_TABLE_OF_POINTS)
    if isinstance(each, ChoiceInput):
        return (Option(keyword, Repeated("CHOICE"), text + "; repeat for more" * each.several),)
    return (Option(keyword, Repeated("VALUE"), f"{text}; repeat for more"),)


def given_inputs(given: Given) -> dict[str, Any]:
    """By the inputs' keys."""
    from_table = "at_file" in given or given.get("at_sheet")
    typed = {key: given[keyword_of(key)] for key in INPUTS if keyword_of(key) in given}
    return ({ASKED_POINTS: []} if from_table else {}) | typed


def with_inputs(
    prepared: Prepared, given: Given, file: Path | None, reading: ReadOptions
) -> Prepared:
    """Raises `UsageError` for an option whose question makes no sense here, and says why."""
    typed = given_inputs(given)
    # What a value means can depend on a choice, as a level's does on what it is relative to.
    for key in sorted(typed, key=lambda key: isinstance(INPUTS[key], ValuesInput)):
        each, value = INPUTS[key], typed[key]
        question = next(one for one in QUESTIONS.values() if each in one.inputs)
        if why := question.unavailable(prepared) or each.unavailable(prepared):
            raise UsageError(f"{mention(key)} cannot be used here. {why}")
        try:
            if isinstance(each, PointsInput):
                points = _points(prepared.axes, given, file, reading)
                settings = point_lists.with_points(prepared.settings, prepared.axes, points)
            else:
                if isinstance(each, ChoiceInput | ValuesInput):
                    value = each.parse(prepared, value)
                settings = prepared.settings.with_input(key, value)
            if isinstance(each, CountInput):
                each.value(settings)
        except AnalysisError as error:
            raise UsageError(f"{mention(key)}: {error.text}") from error
        prepared = replace(prepared, settings=settings)
    return prepared


def recalled_inputs(table: Table, settings: Settings) -> Iterator[tuple[str, object]]:
    """Those that the window answers with the fit. A slow one is run only when it is asked for."""
    if not settings.inputs:
        return
    try:
        scope = prepare(table, settings)
        for question in QUESTIONS.values():
            if question.when is not When.ON_DEMAND and not question.unavailable(scope):
                in_force = [each for each in question.inputs if each.in_force(scope)]
                yield from ((keyword_of(each.key), _recalled(each, scope)) for each in in_force)
    except AnalysisError:
        return


def _recalled(each: QuestionInput, scope: Scope) -> object:
    if isinstance(each, ValuesInput):
        return each.texts(scope)
    if isinstance(each, ChoiceInput):
        return list(each.chosen(scope))
    if isinstance(each, PointsInput):
        points = point_lists.stored_points(scope.settings, scope.axes).tolist()
        return [tuple(map(Axis.typed, scope.axes, point)) for point in points]
    return scope.settings.input(each.key)


def _points(axes: Sequence[Axis], given: Given, file: Path | None, like: ReadOptions) -> Floats:
    at = given.get("at", [])
    if is_frame(at):
        from isogui.sheets.frames import from_frame

        return point_lists.points_from_table(axes, from_frame(at, name="The frame of points"))
    if isinstance(at, tuple):
        at = [at] if len(axes) > 1 else [(value,) for value in at]
    points = [_typed_point(axes, values) for values in at]
    if "at_file" in given or given.get("at_sheet"):
        table = _points_table(given, file, like, [axis.name for axis in axes])
        points.append(point_lists.points_from_table(axes, table))
    return np.concatenate(points)


def _typed_point(axes: Sequence[Axis], values: Sequence[str]) -> Floats:
    if len(values) != len(axes):
        raise UsageError(
            f"In {mention('at')}, one point takes {digits.counted(len(axes), 'value')}, for "
            f'{digits.listed([axis.name for axis in axes])}, not "{comma_list(values)}". '
            f"Give more points as in {mention('at', [(1,) * len(axes), (2,) * len(axes)])}."
        )
    return np.array([[axis.parse(value) for axis, value in zip(axes, values, strict=True)]])


def _points_table(given: Given, file: Path | None, like: ReadOptions, names: list[str]) -> Table:
    options = ReadOptions(given.get("at_sheet"), decimal=like.decimal, day_first=like.day_first)
    path, way_out = given.get("at_file", file), f"Name a file of points with {mention('at_file')}."
    if path is None or is_project(path):
        raise UsageError(f"There is no sheet of points here. {way_out}")
    try:
        table = read_table(path, options, needed=names)
    except SheetError as error:
        raise UsageError(f"The points to estimate at could not be read. {error.text}") from error
    if "at_file" not in given and not table.detected.sheets:
        raise UsageError(f"{path.name} has no sheets. {way_out}")
    return table
