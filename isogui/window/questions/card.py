"""One question: its title, and once it is opened its inputs and its answer."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from isogui.analysis.problems import Severity
from isogui.analysis.questions.answer import Answer
from isogui.analysis.questions.declaration import Question, When
from isogui.analysis.questions.inputs import PointsInput
from isogui.window.components.fields import Fold
from isogui.window.components.text import with_p_values_whole
from isogui.window.components.widgets import (
    button,
    column,
    follow_in_tab_order,
    frame,
    holding,
    label,
    row,
    selectable,
    show_text,
)
from isogui.window.form.edits import with_intervals_on_offer
from isogui.window.form.roles import RoleField
from isogui.window.questions.answer_table import AnswerTable
from isogui.window.questions.input_form import InputForm, RunBar
from isogui.window.questions.points_editor import PointsEditor
from isogui.window.questions.state import QuestionState


def takes_points(question: Question) -> bool:
    return any(isinstance(each, PointsInput) for each in question.inputs)


class QuestionCard(QWidget):
    """The body is made when the card is first opened, and kept up only while it is open."""

    built = Signal(object)  # the QuestionBody

    def __init__(self, question: Question) -> None:
        super().__init__()
        self.question = question
        self.body: QuestionBody | None = None
        self._state, self._asked = QuestionState(), False
        self._room = column()
        self._holder = holding(self._room)
        self.fold = Fold(question.title, self._holder)
        self.fold.toggled.connect(self._show_body)
        self.fold.clicked.connect(self._focus_input)
        self.setLayout(column(self.fold, self._holder, frame("rule"), spacing=4))

    def show_state(self, state: QuestionState) -> None:
        self._state, question = state, self.question
        if scope := state.scope:
            self.fold.setText(question.words(state.doses)[0])
            # It opens once it is asked, even from elsewhere, as by the plot's threshold.
            asked = any(each.in_force(scope) for each in question.inputs)
            asked |= question.when is When.ASKED and question.is_asked(scope)
            if asked and not self._asked:
                self.fold.setChecked(True)
            self._asked = asked
        self._show_body()

    def close_up(self) -> None:
        self._asked = False
        self.fold.setChecked(False)

    def _show_body(self) -> None:
        opened = self.fold.isChecked()
        if opened and self.body is None:
            self.body = QuestionBody(self.question)
            self._room.addWidget(self.body)
            self.body.show()
            follow_in_tab_order(self.fold, self.body)
            self.built.emit(self.body)
        if self.body:
            self.body.show_state(self._state if opened else QuestionState())

    def _focus_input(self) -> None:
        if self.body and self.fold.isChecked():
            self.body.focus_input()


class QuestionBody(QWidget):
    edited = Signal(object)  # Settings
    demanded = Signal(object)  # Question

    def __init__(self, question: Question) -> None:
        super().__init__()
        self.question = question
        self._answer: Answer | None = None
        self.form = InputForm(question)
        self.form.edited.connect(self.edited)
        self.points = PointsEditor() if takes_points(question) else None
        self.run = RunBar("Work it out") if question.when is When.ON_DEMAND else None
        self.role = RoleField() if question.role else None
        if self.points:
            self.points.edited.connect(self.edited)
        if self.role:
            self.role.edited.connect(self.form.apply)
        if self.run:
            self.run.started.connect(partial(self.demanded.emit, question))
        self.problem, self.sentences = label(role="error"), selectable(label())
        self.status = label(role="hint")
        self.table = AnswerTable(f"Answer: {question.title}")
        self.table.said.connect(self.status.setText)
        self.copy_button = button("Copy table", self._copy_all, "link")
        self._foot = holding(row(self.status, self.copy_button, grow=self.status))
        asking = [part for part in (self.points, self.role, self.form, self.run) if part]
        self.offer = button("", self._take_offer, "link")
        self._offered = holding(row(self.offer, spare := QWidget(), grow=spare))
        answer = (self.problem, self.sentences, self._offered, self.table, self._foot)
        self._hint = label(question.hint, "hint")
        self.setLayout(column(self._hint, *asking, *answer))
        self.setContentsMargins(20, 0, 0, 8)
        self.form.setVisible(bool(self.form.editors))

    def show_state(self, state: QuestionState) -> None:
        question, scope = self.question, state.scope
        self._hint.setText(question.words(state.doses)[1])
        self.form.doses = state.doses
        self.form.show_inputs(scope)
        if self.role and scope:
            self.role.show_role(question.role, scope.table, scope.settings)
        if self.run:
            self.run.show_state(running=state.running is question, ready=state.final)
        if self.points:
            self.points.show_state(state, state.remark(question))
        self._show_answer(state)

    def focus_input(self) -> None:
        typed = self.points.entries if self.points else []
        controls = [*typed, *(each.control for each in self.form.editors.values())]
        if first := next((each for each in controls if each.isEnabled()), None):
            first.setFocus()

    def _show_answer(self, state: QuestionState) -> None:
        answer = None if self.points else state.answer(self.question)
        shown, remark = answer or Answer(), "" if self.points else state.remark(self.question)
        show_text(self.problem, shown.problem.text if shown.problem else "")
        warnings = [note.text for note in shown.notes if note.severity is Severity.WARNING]
        show_text(self.sentences, with_p_values_whole("\n".join([*shown.sentences, *warnings])))
        if answer is not self._answer and state.outcome and shown.rows:
            self.table.show_answer(shown, state.outcome.settings.level)
        self._answer = answer
        current = state.is_current(self.question)
        self.sentences.setEnabled(current)
        self.offer.setText(shown.offer[0] if shown.offer else "")
        self._offered.setVisible(bool(shown.offer))
        self.table.fields_model.set_stale(not current)
        self.table.setVisible(bool(shown.rows))
        self.copy_button.setVisible(bool(shown.rows))
        self.copy_button.setEnabled(current)
        self.status.setText(remark)
        self._foot.setVisible(bool(shown.rows or remark))

    def _take_offer(self) -> None:
        if offer := self._answer and self._answer.offer:
            self.form.apply(lambda _, settings: with_intervals_on_offer(offer[1](settings)))

    def _copy_all(self) -> None:
        self.table.clearSelection()
        self.table.copy()
