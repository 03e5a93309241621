"""How far each question has got with its answer."""

from dataclasses import dataclass, replace
from functools import cached_property

from isogui.analysis.outcome import Outcome
from isogui.analysis.questions.answer import Answer
from isogui.analysis.questions.declaration import Question
from isogui.analysis.settings import Settings


@dataclass(frozen=True, eq=False)
class QuestionState:
    outcome: Outcome | None = None
    settings: Settings | None = None  # those in force, which may be ahead of the outcome's
    stale: bool = False  # the outcome is of another fit
    final: bool = False  # nothing more is to come for these settings
    running: Question | None = None  # a slow question that the user has started
    interim: Answer | None = None
    doses: bool = False  # the questions and the words for doses are on offer

    @cached_property
    def scope(self) -> Outcome | None:
        """What inputs are read against, and edits start from."""
        outcome = self.outcome
        return replace(outcome, settings=self.settings or outcome.settings) if outcome else None

    def answer(self, question: Question) -> Answer | None:
        if self.running is question:
            return self.interim
        return self.outcome.answers.get(question.key) if self.outcome else None

    def is_current(self, question: Question) -> bool:
        """False where what is shown is from before the last change, or is provisional."""
        if not (self.outcome and self.scope) or self.outcome.provisional or self.stale:
            return False
        return question.reads(self.outcome.settings) == question.reads(self.scope.settings)

    def remark(self, question: Question) -> str:
        """Why there is no final answer on show, if one is to come."""
        if self.scope is None or self.is_current(question) or not question.is_asked(self.scope):
            return ""
        if self.outcome and self.outcome.provisional:
            return "Provisional, until the intervals are calibrated."
        return "Out of date: the answer to your last change is still to come."
