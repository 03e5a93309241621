"""Every option, under its heading in --help. Scripts rely on them, so none may be renamed."""

from collections.abc import Mapping
from typing import Any

from isogui.analysis.questions.catalog import QUESTIONS
from isogui.analysis.settings import Settings
from isogui.options.columns import COLUMN_OPTIONS
from isogui.options.declaration import Given, Option, Setting, as_help
from isogui.options.figure import FIGURE_OPTIONS
from isogui.options.fitting import FIT_OPTIONS, INTERVAL_OPTIONS
from isogui.options.forms import SWITCH, Form, Repeated, path
from isogui.options.questions import options_of
from isogui.options.reading import READING_OPTIONS
from isogui.options.rows import ROW_OPTIONS
from isogui.sheets.table import Table

_OUTPUT_OPTIONS = (
    Option(
        "output",
        Repeated("PATH", path),
        ".xlsx for the report, .csv for the results, .png, .svg or .pdf for the figure, "
        ".isogui for a project; repeat for several",
    ),
    Option("answers", SWITCH, "print the answers to the questions in place of the results"),
    Option("all_analyses", SWITCH, "put every analysis of a project into the .xlsx report"),
)
_ANALYSIS = Option("analysis", Form("NAME"), "which of a project's; by default the one last shown")

# These say what the data are, so `isogui study FILE` takes them too.
DATA_SECTIONS: dict[str, tuple[Option, ...]] = {
    "model, columns and rows": (_ANALYSIS, *COLUMN_OPTIONS, *ROW_OPTIONS),
    "model options": FIT_OPTIONS,
    "reading the file (detected unless given)": READING_OPTIONS,
}
SECTIONS: dict[str, tuple[Option, ...]] = {
    "output": _OUTPUT_OPTIONS,
    **DATA_SECTIONS,
    "intervals": INTERVAL_OPTIONS,
    **{
        as_help(question.title): tuple(o for each in question.inputs for o in options_of(each))
        for question in QUESTIONS.values()
    },
    "figure": FIGURE_OPTIONS,
}
OPTIONS = {option.keyword: option for section in SECTIONS.values() for option in section}
# They are applied in this order, so each may rely on those before it.
SETTINGS = [option for option in OPTIONS.values() if isinstance(option, Setting)]


def checked(keywords: Mapping[str, Any]) -> Given:
    """Raises `UsageError`, or TypeError for a switch."""
    values = {k: OPTIONS[k].checked(value) for k, value in keywords.items() if value is not None}
    return {keyword: value for keyword, value in values.items() if value is not None}


def with_settings(table: Table, settings: Settings, given: Given) -> Settings:
    """Options overrule a project's own settings, one by one. The questions' inputs come later."""
    if given.get("stack"):
        given = {"response": (table.detected.stacked,), **given}
    for setting in SETTINGS:
        if setting.keyword in given:
            settings = setting.applied(table, settings, given)
    return settings
