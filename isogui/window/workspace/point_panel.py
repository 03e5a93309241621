"""The side panel: the selected point in numbers, and the answers to what was asked."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QScrollArea, QWidget

from isogui.analysis import phrases
from isogui.analysis.outcome import Outcome, Selection
from isogui.analysis.questions.catalog import QUESTIONS
from isogui.analysis.questions.declaration import When
from isogui.window.components.widgets import (
    STRETCH,
    button,
    column,
    frame,
    label,
    row,
    scroll_in,
    selectable,
    show_text,
)
from isogui.window.questions.state import QuestionState
from isogui.window.workspace.findings import Findings

_MOST_SENTENCES = 6
_WIDEST_VALUE = 16  # characters


class PointPanel(QScrollArea):
    help_clicked = Signal()
    smooth_clicked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("The selected point")
        self.status = label(role="tag", wrap=False)
        self.quantity = label(role="muted")
        self.estimate = label(role="figure")
        self.between, self.interval = label(role="range"), label()
        tip = "Steps say nothing between rows. A smooth fit bridges the gap."
        self.smooth = button("Estimate it with Smooth", self.smooth_clicked.emit, "link", tip)
        self.smooth.setMinimumWidth(1)
        self.answers = label()
        self._caveat = label(role="hint")
        self._invitation = label("Click the plot or a row to see its estimate here.", "muted")
        self._where, self._block = _Facts(), _Facts()
        for each in (self.estimate, self.between, self.interval, self.answers):
            selectable(each)
        self.findings = Findings("\n\n")
        numbers = (self.quantity, self.estimate, self.between, self.interval, self.smooth)
        parts = (self._where, frame("rule"), column(*numbers, spacing=1), self._block)
        self._card = frame("card", column(*parts, spacing=9, margin=12))
        asked = column(label("You asked", "heading"), self.answers, spacing=4, margin=12)
        self._answers_card = frame("card", asked)
        heading = label("At this point", "heading", wrap=False)
        heading.setMinimumHeight(heading.fontMetrics().height() + 10)
        layout = column(
            *(row(heading, STRETCH, self.status), self._invitation, self._card),
            *(self._answers_card, self.findings, self._caveat),
            button("How to read the intervals", self.help_clicked.emit, "link"),
            STRETCH,
            margin=(4, 0, 0, 0),
        )
        scroll_in(self, layout)
        self.show_point(None, None, stale=False)
        self.show_state(QuestionState())

    def show_state(self, state: QuestionState) -> None:
        """The answers to what the user asked. Asked points have the card above."""
        asked = [each for each in QUESTIONS.values() if each.when is When.ASKED and each.listed]
        answers = {each: answer for each in asked if (answer := state.answer(each))}
        lines = [line for each in answers.values() for line in each.sentences]
        if len(lines) > _MOST_SENTENCES:
            lines[_MOST_SENTENCES:] = ["The Questions tab has the rest."]
        self.answers.setText("\n\n".join(lines))
        self._answers_card.setVisible(bool(lines))
        self._answers_card.setEnabled(all(map(state.is_current, answers)))

    def show_point(self, outcome: Outcome | None, selection: Selection | None, stale: bool) -> None:
        shown = outcome is not None and selection is not None
        self._card.setVisible(shown)
        self._caveat.setVisible(shown)
        self._invitation.setVisible(outcome is not None and selection is None)
        self._card.setEnabled(not stale)
        if outcome is None or selection is None:
            self.status.hide()
            return
        from isogui.presentation.charts.outcome_plot import without_unit  # Not for the launch.

        card = phrases.point_card(outcome, selection)
        self._where.show_facts(card.where)
        self.quantity.setText(outcome.value.title)
        # A guess between rows is no finding, so it gets no bold number.
        show_text(self.estimate, "" if card.is_range else card.estimate or "–")
        show_text(self.between, card.estimate if card.is_range else "")
        self.smooth.setVisible(card.is_range and not outcome.model.steps_only)
        self.interval.setText(card.interval)
        # The units stand just above, beside the coordinates.
        self._block.show_facts([(without_unit(name), text) for name, text in card.details])
        self._caveat.setText(phrases.interval_caveat(outcome))
        self.status.setText("Out of date" if stale else "Provisional")
        self.status.setVisible(stale or outcome.provisional)


class _Fact(QWidget):
    """A name on the left, and its value on the right."""

    def __init__(self) -> None:
        super().__init__()
        self._name, self._value = label(role="muted"), label()
        self._name.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._value.setAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignRight)
        self.setLayout(row(self._name, self._value))

    def show_fact(self, name: str, value: str) -> None:
        self._name.setText(name)
        self._value.setText(value)
        width = self._value.fontMetrics().horizontalAdvance
        self._value.setFixedWidth(min(width(value) + 2, width("0") * _WIDEST_VALUE))


class _Facts(QWidget):
    """The lines are reused as the selection moves."""

    def __init__(self) -> None:
        super().__init__()
        self._lines: list[_Fact] = []
        self._layout = column(spacing=3)
        self.setLayout(self._layout)

    def show_facts(self, facts: list[tuple[str, str]]) -> None:
        while len(self._lines) < len(facts):
            self._lines.append(_Fact())
            self._layout.addWidget(self._lines[-1])
        for position, line in enumerate(self._lines):
            if position < len(facts):
                line.show_fact(*facts[position])
            line.setVisible(position < len(facts))
        self.setVisible(bool(facts))
