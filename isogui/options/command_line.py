"""The `isogui analyze` line that repeats an analysis."""

import sys
from pathlib import Path

from isogui.analysis.problems import AnalysisError
from isogui.options.catalog import OPTIONS, SETTINGS
from isogui.options.questions import recalled_inputs
from isogui.options.reading import reading_values
from isogui.options.shell import quoted
from isogui.project.project import Project


def command_line(project: Project, saved: Path | None = None) -> str:
    """Quoted for this platform's shell. Raises `AnalysisError` where there is no file to name.

    `saved` is a project file with the same table and settings, to name in place of the source.
    """
    return quoted(command_words(project, saved), windows=sys.platform == "win32")


def command_words(project: Project, saved: Path | None = None) -> list[str]:
    path = saved or project.source
    if path is None or not path.is_file():
        text = "A command needs a file to read, and this table has none. Save the project first."
        raise AnalysisError(text, "no-file")
    if project.edits and not saved:
        text = "The spreadsheet does not have your edits of its cells. Save the project first."
        raise AnalysisError(text, "no-file")
    table, settings = project.table, project.settings
    values = [] if saved else reading_values(project.read_options)
    if saved and project.analyses[1:]:
        values.append((OPTIONS["analysis"], project.names[project.current]))
    values += [(setting, setting.recalled(table, settings)) for setting in SETTINGS]
    values += [(OPTIONS[keyword], value) for keyword, value in recalled_inputs(table, settings)]
    file = f"./{path}" if str(path).startswith("-") else str(path)
    flags = [word for option, value in values for word in option.words(value)]
    return ["isogui", "analyze", file, *flags]
