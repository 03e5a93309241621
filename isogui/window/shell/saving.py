"""Saving projects and exporting results. What the user asks for is written, or they are told."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QUrl
from PySide6.QtGui import QDesktopServices, QGuiApplication

from isogui.analysis.problems import AnalysisError
from isogui.atomic import WriteError
from isogui.options.command_line import command_line
from isogui.project.file import SUFFIX, save_project
from isogui.window.components.messages import Banner, Link, Message
from isogui.window.dialogs.prompts import ask_file_to_write, ask_to_save
from isogui.window.state.fitting import State
from isogui.window.state.jobs import Job, Policy, Reporter
from isogui.window.state.session import Session
from isogui.window.workspace.view import Workspace

_FIGURES = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF document"}
_NOT_IN_A_NAME = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
_Then = Callable[[], None]


class Saving(QObject):
    def __init__(self, workspace: Workspace, session: Session, banner: Banner) -> None:
        super().__init__(session)
        self._workspace, self._banner = workspace, banner
        self._session, self._document = session, session.document
        # Counts the writes that failed, so that closing can tell when to stay open.
        self.failures = 0

    def guard(self, then: _Then) -> None:
        """Run `then` once the open document's changes are saved, or given up."""
        if self._document.modified:
            # Asked again afterwards, since more may have changed during a slow save.
            save = partial(self.save, partial(self.guard, then))
            ask_to_save(self._workspace.window(), self._document.name, save, then)
        else:
            then()

    def save(self, then: _Then | None = None) -> None:
        if self._document.path:
            self.save_to(self._document.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: _Then | None = None) -> None:
        self._ask("Save project", "", {SUFFIX: "isogui project"}, partial(self.save_to, then=then))

    def export_report(self, *, every: bool = False) -> None:
        """The analysis in view, or `every` one."""
        title = "Export all analyses to Excel" if every else "Export to Excel"
        write = partial(self.export_to, every=every)
        self._ask(title, " report", {".xlsx": "Excel workbook"}, write)

    def export_results(self) -> None:
        self._ask("Export results", " results", {".csv": "CSV file"}, self.export_to)

    def save_figure(self) -> None:
        self._ask("Save figure", " figure", _FIGURES, self.save_figure_to)

    def save_to(self, path: Path, then: _Then | None = None) -> None:
        project, serial = self._document.project, self._document.serial
        if project is None:
            return

        def done() -> None:
            if serial == self._document.serial:
                self._document.mark_saved(project, path)
            self._session.remember(path)
            self._session.said.emit(f"Saved {path.name}.")
            if then:
                then()

        retry: Link = ("Save as…", self.save_as)
        job = self._job(path, lambda job: save_project(project, path, job.progress), done, retry)
        self._session.files.submit(job)

    def export_to(self, path: Path, *, every: bool = False) -> None:
        """Write the final results of the settings as they are now, whatever is edited next."""
        project, fitting = self._document.project, self._session.fitting
        if project is None:
            return
        chosen = project.analyses if every else [project.analyses[project.current]]
        ready = [fitting.at_hand(project.table, each.settings) for each in chosen]
        as_csv = path.suffix.lower() == ".csv"

        def work(job: Reporter) -> None:
            # Too slow to import at launch.
            from isogui.presentation.tables.results import results
            from isogui.report.csv import save_csv
            from isogui.report.workbook import save_workbook

            outcomes = {}
            for analysis, known in zip(chosen, ready, strict=True):
                try:
                    found = fitting.final_for(project.table, analysis.settings, job.progress, known)
                except AnalysisError as error:
                    whose = f"{analysis.name}: " if every else ""
                    raise AnalysisError(whose + error.text, error.code) from error
                outcomes[analysis.name] = found
            if as_csv:
                save_csv(results(found).frame, path, job.progress)
            else:
                save_workbook(outcomes, path, edits=project.edits, progress=job.progress)

        again = self.export_results if as_csv else partial(self.export_report, every=every)
        retry: Link = ("Try again…", again)
        self._session.work.submit(self._job(path, work, partial(self._exported, path), retry))

    def save_figure_to(self, path: Path) -> None:
        retry: Link = ("Try again…", self.save_figure)
        if self._session.fitting.state is not State.CURRENT:
            self._refuse(f"{path.name} was not saved, as the plot is out of date.", retry)
            return
        try:
            write = self._workspace.canvas().writer(path)
        except WriteError as error:
            self._refuse(str(error), retry)
        else:
            job = self._job(path, lambda _: write(), partial(self._exported, path), retry)
            self._session.files.submit(job)

    def copy_command(self) -> None:
        project = self._document.project
        if project is None:
            return
        saved = None if self._document.modified else self._document.path
        try:
            QGuiApplication.clipboard().setText(command_line(project, saved))
        except AnalysisError as error:
            offer: Link = ("Save and copy…", partial(self.save, self.copy_command))
            self._banner.post(Message("written", error.text, "info", (offer,)))
        else:
            self._session.said.emit("Copied the command that repeats this analysis.")

    def _job(self, path: Path, work: Callable[[Reporter], None], done: _Then, retry: Link) -> Job:
        def failed(error: Exception) -> None:
            if isinstance(error, WriteError):
                self._refuse(str(error), retry)
            elif isinstance(error, AnalysisError):
                self._refuse(f"{path.name} was not written. {error.text}", retry)
            else:
                self._refuse(f"{path.name} was not written, after an unexpected error.", retry)
                raise error

        self._banner.withdraw("written", "not-written")
        text = f"{path.name} was not written, as you cancelled."
        return Job(
            kind="write",
            label=f"Writing {path.name}",
            policy=Policy.ALWAYS,
            work=work,
            on_done=lambda _: done(),
            on_failed=failed,
            on_cancelled=lambda: self._banner.post(Message("not-written", text, "info", (retry,))),
        )

    def _ask(
        self, title: str, ending: str, kinds: dict[str, str], then: Callable[[Path], None]
    ) -> None:
        project = self._document.project
        if project is None:
            return
        home = self._document.path or project.source
        folder = home.parent if home else Path(self._session.preferences.folder)
        stem = _NOT_IN_A_NAME.sub(" ", Path(self._document.name).stem).strip() or "analysis"

        def chosen(path: Path) -> None:
            again: Link = ("Choose another name…", partial(self._ask, title, ending, kinds, then))
            if path.suffix.lower() not in kinds:
                # A name such as "dose 0.5" has a dot, so the dialog added no ending.
                path = path.with_name(path.name + next(iter(kinds)))
                if path.exists():
                    self._refuse(f"{path.name} is already there. Nothing was written.", again)
                    return
            if project.source and _same_file(path, project.source):
                self._refuse(f"{path.name} holds your data, so it was not replaced.", again)
            else:
                then(path)

        proposed = folder / f"{stem}{ending}{next(iter(kinds))}"
        ask_file_to_write(self._workspace.window(), title, proposed, kinds, chosen)

    def _exported(self, path: Path) -> None:
        self._session.preferences.update(folder=str(path.parent))
        offers = (
            ("Open it", partial(_launch, path)),
            ("Show folder", partial(_launch, path.parent)),
        )
        self._banner.post(Message("written", f"Saved {path.name}.", "info", offers))

    def _refuse(self, text: str, way_out: Link) -> None:
        self.failures += 1
        self._banner.post(Message("not-written", text, "problem", (way_out,)))


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False


def _launch(path: Path) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(path))
