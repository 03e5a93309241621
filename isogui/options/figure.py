"""The options of the figure."""

import json
from dataclasses import fields

from isogui.analysis import digits
from isogui.analysis.figure_settings import FigureSettings
from isogui.analysis.models.catalog import MODELS
from isogui.analysis.preparation.roles import find_columns, named
from isogui.analysis.settings import Settings
from isogui.options.column_texts import column_and_text
from isogui.options.declaration import Given, Setting
from isogui.options.forms import SWITCH, TEXT, Pair, Pairs, Repeated
from isogui.options.wording import UsageError, mention
from isogui.project.json_values import from_json, to_json
from isogui.sheets.table import Column, Table

_WITH_OWN_OPTION = ("title", "labels", "value_label", "log_axes", "log_value", "side_by_side")
_OTHERS = [each.name for each in fields(FigureSettings) if each.name not in _WITH_OWN_OPTION]
_JSON_WORDS = ("true", "false", "null")


def _axis_name(table: Table, settings: Settings, column: Column, keyword: str, instead: str) -> str:
    if column not in dict(find_columns(table, settings).axes):
        raise UsageError(
            f"{mention(keyword)} is for a predictor, and {column.name} is not one. "
            f"For the estimate's axis, use {mention(instead)}."
        )
    return column.name


def _is_axis(settings: Settings, name: str) -> bool:
    if role := MODELS[settings.model].axis_role:
        return name == settings.column(role)
    return any(name == predictor.column for predictor in settings.predictors)


def _with_axis_labels(table: Table, settings: Settings, given: Given) -> Settings:
    for entry in given["axis_label"]:
        column, label = column_and_text(table, entry, "axis_label", "COL=TEXT")
        name = _axis_name(table, settings, column, "axis_label", "value_label")
        settings = settings.with_figure(settings.figure.with_label(name, label))
    return settings


def _with_log_axes(table: Table, settings: Settings, given: Given) -> Settings:
    for typed in given["log_axis"]:
        name = _axis_name(table, settings, named(table, typed), "log_axis", "log_value")
        settings = settings.with_figure(settings.figure.with_log_axis(name, True))
    return settings


def _name_and_json(entry: object) -> tuple[str, str]:
    """Decoding JSON checks a value against its field, as it does in a project."""
    if isinstance(entry, Pair):
        name, text = entry.name, json.dumps(entry.value)
    else:
        name, _, text = str(entry).partition("=")
    if name not in _OTHERS:
        names = digits.listed(_OTHERS, 20, "or")
        raise ValueError(f'it takes NAME=VALUE, where NAME is {names}, not "{name}"')
    return name, json.dumps(text) if text.isalpha() and text not in _JSON_WORDS else text


def _with_others(table: Table, settings: Settings, given: Given) -> Settings:
    for name, text in given["figure"]:
        before = to_json(settings.figure)
        try:
            figure = from_json(FigureSettings, before | {name: json.loads(text)})
        except (ValueError, TypeError, OverflowError) as error:
            raise UsageError(
                f"{mention('figure')}: {name} cannot be {text}: {error}. "
                f"It takes JSON, and is now {json.dumps(before[name])}."
            ) from error
        settings = settings.with_figure(figure)
    return settings


def _others(table: Table, settings: Settings) -> list[str]:
    now, default = to_json(settings.figure), to_json(FigureSettings())
    changed = [name for name in _OTHERS if now[name] != default[name]]
    return [f"{name}={json.dumps(now[name], ensure_ascii=False)}" for name in changed]


FIGURE_OPTIONS = (
    Setting("title", TEXT, "the figure's title", field="figure.title"),
    Setting(
        "axis_label",
        Pairs("COL=TEXT"),
        "the label of a predictor's axis",
        apply=_with_axis_labels,
        recall=lambda _, settings: [
            f"{name}={text}" for name, text in settings.figure.labels if _is_axis(settings, name)
        ],
    ),
    Setting("value_label", TEXT, "the label of the estimate's axis", field="figure.value_label"),
    Setting(
        "log_axis",
        Repeated("COL"),
        "draw this predictor on a log scale",
        apply=_with_log_axes,
        recall=lambda _, settings: [n for n in settings.figure.log_axes if _is_axis(settings, n)],
    ),
    Setting("log_value", SWITCH, "draw the estimate on a log scale", field="figure.log_value"),
    Setting(
        "side_by_side",
        SWITCH,
        "draw the groups in panels rather than overlaid",
        field="figure.side_by_side",
    ),
    Setting(
        "figure",
        Pairs("NAME=VALUE", _name_and_json, whole=True),
        f"another setting, with its value in JSON: {', '.join(_OTHERS)}",
        apply=_with_others,
        recall=_others,
    ),
)
