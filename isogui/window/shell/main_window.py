"""The main window, which assembles the parts and connects them."""

from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QMimeData, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QAbstractItemView, QLineEdit, QMainWindow, QStackedWidget

from isogui.analysis import phrases
from isogui.window.appearance.stylesheet import apply_theme, chosen_theme
from isogui.window.components.messages import Banner, Message
from isogui.window.components.widgets import column, holding, resize_within_screen
from isogui.window.dialogs import help as help_pages
from isogui.window.dialogs.prompts import ask_file_of_points, ask_file_to_open
from isogui.window.importing.preview import ImportPreview
from isogui.window.shell.actions import Actions
from isogui.window.shell.availability import unavailable
from isogui.window.shell.opening import Opening
from isogui.window.shell.saving import Saving
from isogui.window.shell.start_screen import StartScreen
from isogui.window.shell.status_bar import StatusBar
from isogui.window.state.jobs import Policy
from isogui.window.state.session import Session
from isogui.window.workspace.analysis_tabs import AnalysisTabs
from isogui.window.workspace.view import Workspace

if TYPE_CHECKING:
    from isogui.window.dialogs.about import AboutDialog

_FIRST_SIZE = (1360, 820)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.session = session = Session(self)
        self._document = session.document
        self.banner, self.status = Banner(), StatusBar()
        self.start, self.preview = StartScreen(), ImportPreview()
        self.workspace = Workspace(session)
        self.analyses = AnalysisTabs(session.document)
        self.saving = Saving(self.workspace, session, self.banner)
        self.opening = Opening(session, self.preview, self.banner, self.saving.guard)
        self.commands = Actions(self)
        self.pages = QStackedWidget()
        for page in (self.start, self.preview, self.workspace):
            self.pages.addWidget(page)
        self.setCentralWidget(holding(column(self.banner, self.pages, self.analyses, spacing=0)))
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        # Once the user has agreed to close: the count of failed writes at that moment.
        self._failures_at_close: int | None = None
        # Only now, as under a style sheet each widget is styled again whenever it changes parent.
        self._show_theme()
        self._connect_parts()
        stored = QByteArray.fromBase64(session.preferences.geometry.encode(errors="replace"))
        if not self.restoreGeometry(stored):
            resize_within_screen(self, *_FIRST_SIZE)
        self._show_recent()
        self._offer_recovery()
        self._show_state()
        self.start.open_button.setFocus()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _file_in(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _file_in(event.mimeData()):
            event.acceptProposedAction()
            self.opening.open_file(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        unasked = self._failures_at_close is None and self._document.modified
        if unasked or self.session.writing:
            event.ignore()
            if self._failures_at_close is None:
                self.saving.guard(self._agree_to_close)
            return
        geometry = bytes(self.saveGeometry().toBase64().data()).decode("ascii")
        self.session.preferences.update(geometry=geometry, **self.workspace.layout_preferences())
        # A job takes a moment to notice that it is cancelled, and the user need not watch.
        self.hide()
        self.session.shut_down()
        event.accept()

    def _agree_to_close(self) -> None:
        self._failures_at_close = self.saving.failures
        self.pages.setEnabled(False)
        self._show_state()
        self.session.work.cancel_where(lambda job: job.policy is not Policy.ALWAYS)
        QTimer.singleShot(0, self, self._show_jobs)

    def _close_when_written(self) -> None:
        if self._failures_at_close != self.saving.failures:
            self._failures_at_close = None
            self.pages.setEnabled(True)
            self._show_state()
        elif not self.session.writing:
            QTimer.singleShot(0, self, self.close)

    def _connect_parts(self) -> None:
        session, opening, workspace = self.session, self.opening, self.workspace
        self.start.open_clicked.connect(self.commands.open.trigger)
        self.start.paste_clicked.connect(self.paste)
        self.start.back_clicked.connect(self._show_home)
        self.start.file_chosen.connect(opening.open_file)
        self.start.example_chosen.connect(opening.open_example)
        opening.preview_wanted.connect(self._show_preview)
        opening.opened.connect(self._show_opened)
        workspace.form.sheet_chosen.connect(lambda name: opening.read_again(sheet=name))
        workspace.messages.reading_changed.connect(opening.take_offer)
        workspace.point.help_clicked.connect(self.commands.intervals.trigger)
        workspace.questions.points_file_requested.connect(self._ask_points_file)
        workspace.panels.folded.connect(self._show_panels)
        self.status.cancel_clicked.connect(session.cancel)
        session.said.connect(self.status.say)
        session.jobs_changed.connect(self._show_jobs)
        session.recent_changed.connect(self._show_recent)
        session.leftovers_changed.connect(self._offer_recovery)
        self._document.changed.connect(lambda: self.banner.withdraw("written", "reloaded", "lost"))
        workspace.form.lost.connect(self._say_lost)
        for changed in (self._document.changed, session.fitting.changed, self.pages.currentChanged):
            changed.connect(self._show_state)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._show_theme)

    @cached_property
    def help(self) -> help_pages.HelpDialog:
        return help_pages.HelpDialog(self, self.commands.all)

    @cached_property
    def about(self) -> "AboutDialog":
        # Not at the top: reading packages' licences needs modules that would slow the launch.
        from isogui.window.dialogs.about import AboutDialog

        return AboutDialog(self)

    def ask_file(self) -> None:
        ask_file_to_open(self, self.session.preferences.folder, self.opening.open_file)

    def _ask_points_file(self) -> None:
        read = partial(self.opening.read_points, then=self.workspace.questions.points.add_from)
        ask_file_of_points(self, self.session.preferences.folder, read)

    def cut(self) -> None:
        if isinstance(focused := self.focusWidget(), QLineEdit):
            focused.cut()

    def select_all(self) -> None:
        if isinstance(focused := self.focusWidget(), QLineEdit | QAbstractItemView):
            focused.selectAll()

    def paste(self) -> None:
        held = QGuiApplication.clipboard().mimeData()
        if isinstance(focused := self.focusWidget(), QLineEdit):
            focused.paste()
        elif path := _file_in(held):
            self.opening.open_file(path)
        elif self.workspace.questions.isVisible() and self.session.fitting.outcome:
            self.workspace.questions.points.paste()
        elif not self.workspace.data.paste():
            self.opening.open_pasted(QGuiApplication.clipboard().text())

    def close_document(self) -> None:
        self.opening.leave_preview()
        self._document.open(None)
        self._show_home()

    def choose_theme(self, choice: str) -> None:
        self.session.preferences.update(theme=choice)
        self._show_theme()

    def _show_theme(self) -> None:
        theme = chosen_theme(self.session.preferences.theme)
        apply_theme(theme)
        self.workspace.set_theme(theme)

    def show_start(self) -> None:
        self.opening.leave_preview()
        self.pages.setCurrentWidget(self.start)

    def _show_home(self) -> None:
        self.pages.setCurrentWidget(self.workspace if self._document.project else self.start)

    def _show_preview(self, wanted: bool) -> None:
        if wanted:
            self.banner.withdraw("written")
            self.pages.setCurrentWidget(self.preview)
        else:
            self._show_home()

    def _show_opened(self) -> None:
        self._show_home()
        if not self._document.can_undo:
            self.workspace.start_afresh()

    def _show_panels(self) -> None:
        for side, action in enumerate(self.commands.panels):
            action.setChecked(self.workspace.panels.is_open(side))

    def _show_recent(self) -> None:
        files = self.session.preferences.recent_files
        self.start.set_recent(files)
        self.commands.set_recent(files)

    def _say_lost(self, text: str) -> None:
        self.banner.post(Message("lost", text, "caution", (("Undo", self._document.undo),)))

    def _offer_recovery(self) -> None:
        self.banner.withdraw("recovery")
        for leftover in self.session.leftovers[:1]:
            text = (
                "isogui closed unexpectedly. It kept your unsaved work as it was on "
                f"{leftover.saved_at:%d %B at %H:%M}."
            )
            offers = (
                ("Recover it", partial(self.opening.recover, leftover)),
                ("Discard it", partial(self.session.discard, leftover)),
            )
            self.banner.post(Message("recovery", text, "caution", offers))

    def _show_state(self) -> None:
        commands, document, fitting = self.commands, self._document, self.session.fitting
        project, closing = document.project, self._failures_at_close is not None
        shown = project is not None and self.pages.currentWidget() is self.workspace and not closing
        for why_not, actions in unavailable(
            commands, self.session, shown=shown, closing=closing, pasted=bool(self.opening.source)
        ):
            commands.allow(why_not, *actions)
        self.analyses.setVisible(shown and project is not None and len(project.analyses) > 1)
        name = document.name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] — isogui" if project else "isogui[*]")
        self.setWindowModified(document.modified)
        self.start.set_open_name(document.name)
        outcome = fitting.outcome if shown else None
        summary = (phrases.rows_summary(outcome), self.opening.credit) if outcome else ()
        self.status.summary.setText("  ·  ".join(filter(None, summary)))

    def _show_jobs(self) -> None:
        runner, jobs = self.session.in_view()
        asked = [job.label for job in jobs if job.policy is not Policy.IDLE]
        self.commands.allow("" if asked else "Nothing is being worked on.", self.commands.cancel)
        if jobs:
            first, *later = asked or [jobs[0].label]
            text = ", then ".join([first, *(each[0].lower() + each[1:] for each in later)])
            self.status.show_job(f"{text}…", runner.fraction, cancellable=bool(asked))
        else:
            self.status.show_idle()
        if self._failures_at_close is not None and self.isVisible():
            self._close_when_written()


def _file_in(held: QMimeData | None) -> Path | None:
    files = [url.toLocalFile() for url in held.urls() if url.isLocalFile()] if held else []
    return Path(files[0]) if files else None
