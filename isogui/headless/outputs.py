"""The files to save: checked before the work, and saved all or none."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from isogui.analysis import digits
from isogui.analysis.outcome import Outcome
from isogui.atomic import WriteError, replacing
from isogui.headless.progress import showing_progress
from isogui.options.wording import UsageError
from isogui.project.file import SUFFIX, is_project, save_project
from isogui.project.project import Project

_FIGURES = (".png", ".svg", ".pdf")
_ENDINGS = (".xlsx", ".csv", *_FIGURES, SUFFIX)


class _Abandoned(Exception):
    """Ends a trial of saving before anything is replaced."""


def is_drawn(path: Path) -> bool:
    return path.suffix.lower() in (".xlsx", *_FIGURES)


def check(path: Path, sources: Sequence[Path]) -> None:
    """Refuse before the work rather than after it."""
    suffix = path.suffix.lower()
    if suffix not in _ENDINGS:
        endings = digits.listed(list(_ENDINGS), last="or")
        raise UsageError(f'A file to save has to end in {endings}, and "{path.name}" does not.')
    with suppress(_Abandoned), replacing(path):
        if path.exists():
            for source in sources:
                same = source.exists() and path.samefile(source)
                if same and not (suffix == SUFFIX and is_project(source)):
                    raise UsageError(
                        f"Saving would overwrite the data in {source}. Use another name."
                    )
            # On Windows this fails for a file that Excel has open.
            path.open("rb+").close()
        raise _Abandoned


def save_all(paths: Sequence[Path], project: Project, outcomes: Mapping[str, Outcome]) -> None:
    """No file takes its place until all are written. `outcomes` are by their analyses' names."""
    with ExitStack() as pending:
        for path in paths:
            temporary = pending.enter_context(replacing(path))
            try:
                _save(temporary, path.suffix.lower(), project, outcomes)
            except WriteError as error:
                raise WriteError(str(error).replace(temporary.name, path.name)) from error


def _save(path: Path, suffix: str, project: Project, outcomes: Mapping[str, Outcome]) -> None:
    outcome = outcomes[project.names[project.current]]
    with showing_progress("Saving") as progress:
        if suffix == SUFFIX:
            save_project(project, path, progress)
        elif suffix == ".csv":
            from isogui.presentation.tables.results import results
            from isogui.report.csv import save_csv

            save_csv(results(outcome).frame, path, progress)
        elif suffix == ".xlsx":
            from isogui.report.workbook import save_workbook

            save_workbook(outcomes, path, edits=project.edits, progress=progress)
        else:
            from isogui.window.plots.export import save_figure

            save_figure(outcome, path)
