"""The view of an open analysis: the settings, the tabs with their notes, and the side panel."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QLabel, QLineEdit, QTabWidget, QWidget

from isogui.analysis.estimators.smooth import SMOOTH
from isogui.analysis.outcome import Outcome
from isogui.analysis.questions.catalog import QUESTIONS
from isogui.analysis.questions.coverage import COVERAGE
from isogui.analysis.settings import Settings
from isogui.array_types import Ints
from isogui.atomic import WriteError
from isogui.window.appearance.theme import Theme
from isogui.window.components.messages import Message, NoteList
from isogui.window.components.widgets import column, follow_in_tab_order, holding
from isogui.window.coverage.tab import CoverageTab
from isogui.window.form.edits import with_intervals_on_offer
from isogui.window.form.panel import SettingsPanel
from isogui.window.questions.state import QuestionState
from isogui.window.questions.tab import QuestionsTab
from isogui.window.state.fitting import State
from isogui.window.state.session import Session
from isogui.window.tables.data_tab import DataTab
from isogui.window.tables.results_tab import ResultsTab
from isogui.window.tables.view import FieldView
from isogui.window.workspace.folding_splitter import LEFT, RIGHT, FoldingSplitter
from isogui.window.workspace.notes import NoteMessages
from isogui.window.workspace.plot_page import PlotPage
from isogui.window.workspace.point_panel import PointPanel

if TYPE_CHECKING:
    from isogui.window.plots.plot_area import PlotArea
    from isogui.window.plots.rendering.canvas import Canvas

TABS = ("Plot", "Results", "Data", "Questions", "Coverage")
_ROOMY_LINES = 32
_COLD = "The first fit takes longer, while isogui gets ready."


class Workspace(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._fitting = session, session.fitting
        self.messages = NoteMessages(session.document)
        self._outcome: Outcome | None = None
        self.form, self.point, self.notes = SettingsPanel(), PointPanel(), NoteList()
        self._plot_page, self.results, self.data = PlotPage(), ResultsTab(), DataTab()
        self.questions = QuestionsTab(each for each in QUESTIONS.values() if each is not COVERAGE)
        self.coverage = CoverageTab()
        self.placeholder, self.findings = self._plot_page.placeholder, self._plot_page.findings
        # The plot joins these once it is made.
        self._views: list[ResultsTab | DataTab | PlotArea] = [self.results, self.data]
        self._take_focus: dict[QWidget, Callable[[], None]] = {
            self._plot_page: self._plot_page.take_focus,
            self.results: self.results.view.setFocus,
            self.data: self.data.view.setFocus,
            self.questions: self.questions.focus_first,
            self.coverage: self.coverage.run.start.setFocus,
        }
        self.tabs = QTabWidget()
        self.tabs.tabBar().setAccessibleName("Views of the analysis")
        for page, title in zip(self._take_focus, TABS, strict=True):
            self.tabs.addTab(page, title)
        middle, widths = holding(column(self.tabs, self.notes)), session.preferences.panel_widths
        self.panels = FoldingSplitter(self.form, middle, self.point, widths)
        corners = (Qt.Corner.TopLeftCorner, Qt.Corner.TopRightCorner)
        for fold, corner in zip(self.panels.buttons, corners, strict=True):
            self.tabs.setCornerWidget(fold, corner)
        self.setLayout(column(self.panels))
        self.setContentsMargins(12, 6, 12, 0)
        self.form.fold.setChecked(session.preferences.more_options_open)
        self._connect()

    @property
    def plot(self) -> "PlotArea":
        """There is one from the first outcome on."""
        assert self._plot_page.plot is not None
        return self._plot_page.plot

    def set_theme(self, theme: Theme) -> None:
        if self._plot_page.plot:
            self.plot.set_theme(theme)
        self.coverage.draw()

    def show_tab(self, position: int) -> None:
        self.tabs.setCurrentIndex(position)
        self._take_focus[self.tabs.currentWidget()]()

    def start_afresh(self) -> None:
        """For data that have just been opened."""
        self.show_tab(0)
        self.form.verticalScrollBar().setValue(0)
        self.questions.close_all()
        self.notes.set_open(False)

    def focus_settings(self) -> None:
        self.panels.set_open(LEFT, True)
        self.form.model.setFocus()

    def show_rows(self, rows: Ints, title: str) -> None:
        self.show_tab(self.tabs.indexOf(self.data))
        self.data.show_rows(rows, title)

    def copy(self) -> None:
        """Copy the selected cells of the table in view, or else the figure."""
        page, focused = self.tabs.currentWidget(), self.focusWidget()
        if not self.isVisible():
            return
        if isinstance(focused, QLabel | QLineEdit) and focused.hasSelectedText():
            QGuiApplication.clipboard().setText(focused.selectedText())
        elif page in (self._plot_page, self.coverage):
            self.copy_figure()
        elif self._outcome is None or self._is_final():
            tables = [each for each in page.findChildren(FieldView) if each.isVisible()]
            if tables:
                next((each for each in tables if each is focused), tables[0]).copy()

    def copy_figure(self) -> None:
        if not self._is_final():
            return
        try:
            self.canvas().copy()
        except WriteError as error:
            self._session.said.emit(f"Nothing was copied. {error}")
        else:
            self._session.said.emit("Copied the figure. Paste it into Word, PowerPoint or Excel.")

    def canvas(self) -> "Canvas":
        """What holds the figure to copy or save."""
        in_front = self.tabs.currentWidget() is self.coverage
        return (self.coverage.canvas if in_front else None) or self.plot.canvas

    def restore_rows(self) -> None:
        self._session.document.change(lambda settings: replace(settings, excluded=frozenset()))

    def layout_preferences(self) -> dict[str, object]:
        return {"panel_widths": self.panels.widths, "more_options_open": self.form.fold.isChecked()}

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._fitting.select(None)
        else:
            super().keyPressEvent(event)

    def _connect(self) -> None:
        session = self._session
        session.document.changed.connect(self._show_document)
        self.form.edited.connect(session.document.edit)
        self.panels.folded.connect(self._share_height)
        self.point.smooth_clicked.connect(lambda: self._change({"curve": SMOOTH.key}))
        self.messages.rows_wanted.connect(self.show_rows)
        self.tabs.currentChanged.connect(self._show_questions)
        self.tabs.currentChanged.connect(self._show_messages)
        self._fitting.changed.connect(self._show_fit)
        self._fitting.selection_changed.connect(self._show_selection)
        for view in (self.results, self.data, self.questions):
            view.selected.connect(self._fitting.select)
        self._plot_page.built.connect(self._connect_plot)
        self.data.project_edited.connect(session.document.step_to)
        for asker in (self.questions, self.coverage):
            asker.settings_edited.connect(session.document.edit)
            asker.demanded.connect(session.on_demand.start)
            asker.stopped.connect(session.on_demand.cancel)
        session.on_demand.changed.connect(self._show_questions)
        session.on_demand.progressed.connect(self.questions.progressed)
        session.on_demand.progressed.connect(self.coverage.run.set_progress)

    def _connect_plot(self, plot: "PlotArea") -> None:
        self._views.append(plot)
        plot.selected.connect(self._fitting.select)
        plot.settings_edited.connect(self._take_plot_edit)
        plot.copy_requested.connect(self.copy_figure)
        follow_in_tab_order(self.tabs.tabBar(), plot)

    def _share_height(self) -> None:
        """In a low window the plot keeps its room, and its caption moves to the side panel."""
        low = self.height() < _ROOMY_LINES * self.fontMetrics().lineSpacing()
        aside = low and self.panels.is_open(RIGHT)
        self.notes.fit_height()
        self.findings.set_wanted(not aside)
        self.point.findings.set_wanted(aside)

    def _is_final(self) -> bool:
        if self._fitting.state is not State.CURRENT:
            self._session.said.emit("Nothing was copied, as the final results are not ready.")
        return self._fitting.state is State.CURRENT

    def _take_plot_edit(self, edited: Settings) -> None:
        """The plot starts from its outcome's settings, which later edits may have left behind."""
        project = self._session.document.project
        # In a table that was read again, its rows may be others.
        if self._outcome and project and self._outcome.table is project.table:
            base = vars(self._outcome.settings)
            self._change({key: new for key, new in vars(edited).items() if new != base[key]})

    def _change(self, changes: dict[str, Any]) -> None:
        if project := self._session.document.project:
            wanted = replace(project.settings, **changes)
            settled = with_intervals_on_offer(wanted)
            self._session.document.edit(settled)
            if settled != wanted:
                self._session.said.emit("The paper's kinds of interval are for steps only.")

    def _show_document(self) -> None:
        project = self._session.document.project
        if project:
            self.form.show_project(project)
            self.form.show_problem(self._fitting.error)
        else:
            self.form.let_go()
        self.data.set_project(project)
        self._show_questions()

    def _show_fit(self) -> None:
        fitting, outcome = self._fitting, self._fitting.outcome
        if outcome is not self._outcome:
            self._outcome = outcome
            for page in (self._plot_page, self.results, self.data):
                page.set_outcome(outcome)
        for view in self._views:
            view.set_stale(fitting.stale)
        self._show_questions()
        self._show_selection()
        self._show_messages()
        if fitting.error:
            self.form.show_problem(fitting.error)

    def _show_selection(self) -> None:
        selection = self._fitting.selection
        for view in (*self._views, self.questions):
            view.set_selection(selection)
        self.point.show_point(self._outcome, selection, self._fitting.stale)

    def _show_questions(self) -> None:
        project, slow = self._session.document.project, self._session.on_demand
        state = QuestionState(
            self._outcome,
            project.settings if project else None,
            stale=self._fitting.stale,
            final=self._fitting.state is State.CURRENT,
            running=slow.running,
            interim=slow.interim,
        )
        for view in (self.questions, self.coverage, self.findings, self.point.findings):
            view.show_state(state)
        # Beside the Questions tab the side panel would only repeat it.
        repeats = self.tabs.currentWidget() is self.questions
        self.point.show_state(QuestionState() if repeats else state)

    def _show_messages(self) -> None:
        fitting, resume = self._fitting, (("Resume", self._fitting.resume),)
        notices = self._outcome.notes if self._outcome else ()
        notes = self.messages.notes(notices, stale=fitting.stale)
        if fitting.error:
            title, problem = self.messages.refusal(fitting.error)
            if fitting.error.control and not self.panels.is_open(LEFT):
                link = ("Show the settings", self.focus_settings)
                problem = replace(problem, offers=(*problem.offers, link))
            self.placeholder.show_message(title, problem)
            notes = (
                []
                if self.tabs.currentWidget() is self._plot_page
                else [replace(problem, pinned=True)]
            )
        elif fitting.state is State.STOPPED:
            provisional = self._outcome and self._outcome.provisional and not fitting.stale
            what = "provisional" if provisional else "out of date"
            stopped = Message("stopped", f"Stopped. What is shown is {what}.", "caution", resume)
            notes = [replace(stopped, pinned=True), *notes] if self._outcome else []
            self.placeholder.show_message("Stopped", Message("stopped", "", offers=resume))
        else:
            working = Message("working", "" if self._session.warm else _COLD)
            self.placeholder.show_message("Fitting…", working)
        self.notes.set_messages(notes)
