"""The Questions tab: a card for each question in the catalogue, closed until it is wanted."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QScrollArea

from isogui.analysis.outcome import Selection
from isogui.analysis.questions.declaration import Question
from isogui.analysis.questions.inputs import is_dose_series
from isogui.window.components.fields import Fold
from isogui.window.components.text import plain
from isogui.window.components.widgets import (
    STRETCH,
    button,
    column,
    label,
    precede_in_tab_order,
    scroll_in,
)
from isogui.window.questions.card import QuestionBody, QuestionCard, takes_points
from isogui.window.questions.points_editor import PointsEditor
from isogui.window.questions.state import QuestionState


class QuestionsTab(QScrollArea):
    """The cards are made when the tab is first shown, and kept up only while it is in view."""

    selected = Signal(object)
    settings_edited = Signal(object)
    demanded = Signal(object)  # a slow Question to start
    stopped = Signal()
    progressed = Signal(float)  # that question's, for its card
    points_file_requested = Signal()  # answer with `points.add_from`

    def __init__(self, questions: Iterable[Question]) -> None:
        super().__init__()
        self.setAccessibleName("Questions")
        self._questions = list(questions)
        self._state = QuestionState()
        self._selection: Selection | None = None
        self._points: PointsEditor | None = None
        self.cards: dict[str, QuestionCard] = {}
        self._no_fit = label("Questions can be asked once there is a fit.", "muted")
        self.reasons = label(role="muted")
        self.reasons.setTextFormat(Qt.TextFormat.RichText)
        self.reasons.setContentsMargins(20, 0, 0, 0)
        self._unavailable = Fold("", self.reasons)
        self._unavailable.setProperty("role", "quiet-fold")
        self._cards = column(spacing=4)
        self._doses_wanted = False
        self.more = button("Show the questions for doses", self._offer_doses, "link")
        parts = (self._no_fit, self._cards, self.more, self._unavailable, self.reasons, STRETCH)
        scroll_in(self, column(*parts, spacing=4, margin=10))

    @property
    def points(self) -> PointsEditor:
        """Opens the card that takes points."""
        card = next(each for each in self.cards.values() if takes_points(each.question))
        card.fold.setChecked(True)
        assert self._points is not None
        return self._points

    def show_state(self, state: QuestionState) -> None:
        if state.outcome is not self._state.outcome:
            self._selection = None
            # Hidden cards let go of the old outcome, which may be large.
            for card in () if self.isVisible() else self.cards.values():
                card.show_state(QuestionState())
        self._state = state
        if self.isVisible():
            self._refresh()

    def set_selection(self, selection: Selection | None) -> None:
        self._selection = selection
        if self._points and self.isVisible():
            self._points.view.set_selection(selection)

    def close_all(self) -> None:
        self._doses_wanted = False
        for card in self.cards.values():
            card.close_up()

    def focus_first(self) -> None:
        next((c.fold for c in self.cards.values() if not c.isHidden()), self).setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        if not self.cards:
            self._make_cards()
        closed = [card for card in self.cards.values() if not card.fold.isChecked()]
        self._refresh()
        # To a question that was asked elsewhere meanwhile.
        if opened := next((card for card in closed if card.fold.isChecked()), None):
            self._reveal(opened)
        super().showEvent(event)

    def _make_cards(self) -> None:
        for question in self._questions:
            self.cards[question.key] = card = QuestionCard(question)
            self._cards.addWidget(card)
            card.built.connect(self._connect)
            card.fold.clicked.connect(partial(self._reveal, card))
        precede_in_tab_order((each.fold for each in self.cards.values()), self.more)

    def _reveal(self, card: QuestionCard, _opened: bool = True) -> None:
        """Scroll as little as shows the card, once the layout has made room for it."""

        def scroll() -> None:
            bar, bottom = self.verticalScrollBar(), card.geometry().bottom()
            bar.setValue(min(card.y(), max(bar.value(), bottom - self.viewport().height())))

        QTimer.singleShot(30, self, scroll)

    def _connect(self, body: QuestionBody) -> None:
        body.edited.connect(self.settings_edited)
        body.demanded.connect(self.demanded)
        if body.run:
            body.run.stopped.connect(self.stopped)
            self.progressed.connect(body.run.set_progress)
        if body.points:
            self._points = body.points
            body.points.view.selected.connect(self.selected)
            body.points.file_clicked.connect(self.points_file_requested)

    def _offer_doses(self) -> None:
        self._doses_wanted = True
        self._refresh()
        self.focus_first()

    def _refresh(self) -> None:
        scope, reasons = self._state.scope, []
        doses = scope is not None and (self._doses_wanted or is_dose_series(scope))
        state = replace(self._state, doses=doses)
        for card in self.cards.values():
            question = card.question
            why_not = question.unavailable(scope) if scope else None
            offered = scope and (doses or not question.for_doses or question.is_asked(scope))
            card.setVisible(bool(offered) and not why_not)
            card.show_state(QuestionState() if why_not else state)
            if offered and why_not:
                reasons.append(f"<p><b>{plain(question.words(doses)[0])}</b> {plain(why_not)}</p>")
        self.more.setVisible(scope is not None and not doses and len(scope.axes) == 1)
        self.set_selection(self._selection)
        self._no_fit.setVisible(state.scope is None)
        self._unavailable.setText(f"Not for this analysis ({len(reasons)})")
        self._unavailable.setVisible(bool(reasons))
        self.reasons.setText("".join(reasons))
        self.reasons.setVisible(bool(reasons) and self._unavailable.isChecked())
