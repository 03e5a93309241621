"""A question's inputs under their labels, and the button that starts a slow question."""

from functools import partial

from PySide6.QtCore import QElapsedTimer, Signal
from PySide6.QtWidgets import QGridLayout, QProgressBar, QWidget

from isogui.analysis.outcome import Outcome
from isogui.analysis.questions.declaration import Question
from isogui.analysis.questions.inputs import PointsInput
from isogui.analysis.settings import InputValue
from isogui.window.components.text import plain
from isogui.window.components.widgets import (
    button,
    column,
    error_label,
    label,
    named,
    row,
    show_text,
)
from isogui.window.form.edits import Edit
from isogui.window.questions.editors import editor_for

_STEPS = 1000


class InputForm(QWidget):
    """Points are left to `PointsEditor`, as their list is also their answer."""

    edited = Signal(object)  # Settings

    def __init__(self, question: Question, columns: int = 1) -> None:
        super().__init__()
        self._scope: Outcome | None = None
        self.doses = False  # whether the inputs for doses are on offer
        inputs = [each for each in question.inputs if not isinstance(each, PointsInput)]
        self.editors = {each.key: editor_for(each) for each in inputs}
        self._labels = {each.key: label(each.label, wrap=False) for each in inputs}
        self.problem = error_label()
        grid = QGridLayout()
        grid.setVerticalSpacing(5)
        for position, (key, editor) in enumerate(self.editors.items()):
            line, place = divmod(position, columns)
            if editor.labelled:
                grid.addWidget(editor, line, 2 * place, 1, 2)
            else:
                grid.addWidget(self._labels[key], line, 2 * place)
                grid.addWidget(editor, line, 2 * place + 1)
            grid.setColumnStretch(2 * place + 1, 1)
            editor.chosen.connect(partial(self._choose, key))
            editor.refused.connect(self._refuse)
        self.setLayout(column(grid, self.problem))

    def show_inputs(self, scope: Outcome | None) -> None:
        if not (scope and self._scope and scope.settings == self._scope.settings):
            self.problem.hide()
        self._scope = scope
        for key, editor in self.editors.items():
            why_not = editor.declared.unavailable(scope) if scope else "There is no fit yet."
            given = scope is not None and editor.declared.given(scope.settings)
            hidden = editor.declared.for_doses and not (self.doses or given)
            editor.setHidden(hidden)
            if not editor.labelled:
                self._labels[key].setHidden(hidden)
            for part in (editor, self._labels[key]):
                part.setEnabled(not why_not)
                part.setToolTip(plain(why_not or editor.declared.hint))
            editor.scope = scope
            if scope:
                editor.show_input(scope)

    def apply(self, edit: Edit) -> None:
        self.problem.hide()
        if self._scope:
            self.edited.emit(edit(self._scope.table, self._scope.settings))

    def _choose(self, key: str, value: "InputValue | None") -> None:
        self.apply(lambda _, settings: settings.with_input(key, value))

    def _refuse(self, text: str) -> None:
        self.show_inputs(self._scope)
        show_text(self.problem, text)


class RunBar(QWidget):
    """Starts and stops a slow question, and says how long it has to go."""

    started = Signal()
    stopped = Signal()

    def __init__(self, text: str) -> None:
        super().__init__()
        self.start = button(text, self.started.emit, "primary")
        self.stop = button("Stop", self.stopped.emit)
        self.progress = named(QProgressBar(maximum=_STEPS, textVisible=False), f"Progress: {text}")
        self.progress.setFixedWidth(110)
        self.remark = label(role="muted")
        self._clock = QElapsedTimer()
        self._running = False
        parts = (self.start, self.stop, self.progress, self.remark)
        self.setLayout(row(*parts, spacing=10, grow=self.remark))
        self.show_state(running=False, ready=False)

    def show_state(self, *, running: bool, ready: bool) -> None:
        had_focus = self.start.hasFocus() or self.stop.hasFocus()
        if running and not self._running:
            self._clock.start()
            self.progress.reset()
            self.remark.clear()
        self._running = running
        self.start.setEnabled(ready)
        for part in (self.start, self.stop, self.progress):
            part.setVisible(running != (part is self.start))
        if not running:
            self.remark.setText("" if ready else "This can start once the fit is final.")
        if had_focus:
            (self.stop if running else self.start).setFocus()

    def set_progress(self, fraction: float) -> None:
        if self._running:
            self.progress.setValue(round(fraction * _STEPS))
            self.remark.setText(time_left(self._clock.elapsed() / 1000, fraction))


def time_left(seconds: float, fraction: float) -> str:
    """Nothing in the first seconds, which say little about the rest."""
    if seconds < 3 or fraction <= 0:
        return ""
    minutes = seconds * (1 - fraction) / fraction / 60
    return "Under a minute left" if minutes < 1 else f"About {minutes:,.0f} min left"
