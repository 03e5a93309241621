"""The Results tab: one line for each point, as in the report."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from isogui.analysis import digits
from isogui.analysis.outcome import Outcome, Selection
from isogui.window.components.widgets import button, column, label, row
from isogui.window.tables.results_view import ResultsView


class ResultsTab(QWidget):
    selected = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._outcome: Outcome | None = None
        self.view = ResultsView(("fit", "asked"), "Results")
        self.view.set_empty_text("The results appear here once there is a fit.")
        self.status = label(role="muted")
        tip = "Copy the selected cells, to paste into Excel or Word"
        self._copy = button("Copy", self.view.copy, tip=tip)
        self._copy_all = button("Copy all", self._copy_everything)
        self.workings = QCheckBox("Technical columns")
        self.workings.setToolTip("The steps on the way to each estimate. Exports always have them")
        self.workings.toggled.connect(self.view.show_workings)
        bar = row(self.status, self.workings, self._copy, self._copy_all, grow=self.status)
        self.setLayout(column(bar, self.view, margin=6))
        self.view.selected.connect(self.selected)
        self.view.said.connect(self.status.setText)
        self._describe()

    def set_outcome(self, outcome: Outcome | None) -> None:
        self._outcome = outcome
        self.view.set_outcome(outcome)
        self._describe()

    def set_stale(self, stale: bool) -> None:
        self.view.fields_model.set_stale(stale)
        self._describe()

    def set_selection(self, selection: Selection | None) -> None:
        self.view.set_selection(selection)
        self._describe()

    def _copy_everything(self) -> None:
        self.view.selectAll()
        self.view.copy()

    def _describe(self) -> None:
        outcome = self._outcome
        for each in (self.workings, self._copy, self._copy_all):
            each.setEnabled(outcome is not None)
        if outcome is None:
            text = ""
        elif self.view.fields_model.stale:
            text = "Out of date: these results are from before your last change."
        elif outcome.provisional:
            text = "The estimates are final. The limits are provisional until they are calibrated."
        else:
            observed = sum(len(group.fit.points) for group in outcome.groups)
            text = f"{outcome.subject} at {digits.counted(observed, 'observed point')}"
            if len(outcome.asked_points):
                text += f" and {len(outcome.asked_points):,} that you asked about"
        self.status.setText(text)
