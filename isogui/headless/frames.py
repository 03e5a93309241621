"""From a DataFrame to a project."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from isogui.headless.opening import new_project, read_keeping_labels
from isogui.options.declaration import Given
from isogui.options.reading import read_options
from isogui.options.wording import UsageError, mention
from isogui.project.project import Project
from isogui.sheets.frames import from_frame
from isogui.sheets.options import Kind
from isogui.sheets.parsing.amounts import amounts_of

_FOR_FILES = ("sheet", "header_row", "separator", "encoding", "cross_table", "table")


def open_frame(frame: pd.DataFrame, given: Given) -> Project:
    for keyword in _FOR_FILES:
        if keyword in given:
            raise UsageError(f"{mention(keyword)} is for reading a file, not for a DataFrame.")
    options = read_options(given)
    ranked = [str(name) for name, column in frame.items() if _has_own_order(column)]
    as_text = replace(options, kinds=(*((name, Kind.TEXT) for name in ranked), *options.kinds))
    table, _ = read_keeping_labels(partial(from_frame, frame), as_text, given)
    project = new_project(table, options, None)
    for column in filter(None, map(table.find, ranked)):
        project = project.with_settings(project.settings.with_order(column.name, column.levels))
    return project


def with_flat_names(value: Any, frame: pd.DataFrame) -> Any:
    """A column with several levels, such as ("Y", "mean"), goes by the name "Y mean"."""
    if frame.columns.nlevels == 1:
        return value
    if isinstance(value, list):
        return [with_flat_names(item, frame) for item in value]
    if isinstance(value, dict):
        return {with_flat_names(key, frame): with_flat_names(v, frame) for key, v in value.items()}
    is_name = isinstance(value, tuple) and value in list[object](frame.columns)
    return " ".join(map(str, value)) if is_name else value


def _has_own_order(column: pd.Series) -> bool:
    """Categories such as 10 < 5 < 1 would lose their order if they were read as numbers."""
    if not (isinstance(column.dtype, pd.CategoricalDtype) and column.dtype.ordered):
        return False
    amounts = amounts_of([str(label) for label in column.dtype.categories])
    return amounts is not None and list(amounts.values) != sorted(amounts.values)
