"""What a question has to declare. The window, the flags and the report treat all alike."""

from collections.abc import Callable, Iterator, Sized
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum, auto

from isogui.analysis.models.declaration import Role
from isogui.analysis.outcome import Group, Outcome
from isogui.analysis.phrases import for_group
from isogui.analysis.problems import AnalysisError
from isogui.analysis.questions.answer import Answer
from isogui.analysis.questions.inputs import QuestionInput, Scope, is_dose_series
from isogui.analysis.questions.turns import turn_of
from isogui.analysis.settings import Settings
from isogui.array_types import Progress
from isogui.engine import InputError

_MOST_NAMED = 3


class When(Enum):
    ALWAYS = auto()  # with every fit
    ASKED = auto()  # once one of its `asked_by` inputs is given
    ON_DEMAND = auto()  # it is slow, so only when the user starts it


@dataclass(frozen=True)
class QuestionContext:
    """One run of a question. `progress` may raise, and `interim` takes answers on the way."""

    outcome: Outcome
    progress: Progress = lambda _: None
    interim: Callable[[Answer], object] = lambda _: None
    refusals: list[tuple[Group, AnalysisError]] = field(default_factory=list)

    @contextmanager
    def skipping(self, group: Group) -> Iterator[None]:
        """A group that the engine cannot answer for does not sink the others."""
        try:
            yield
        except InputError as error:
            self.refusals.append((group, self.outcome.prepared.explain(error, group.observations)))

    @property
    def skipped(self) -> list[str]:
        """A sentence on each of the first few refusals."""
        texts = (for_group(self.outcome, group, error.text) for group, error in self.refusals)
        return list(dict.fromkeys(texts))[:_MOST_NAMED]

    @property
    def turns(self) -> list[str]:
        """A sentence on each of the first few groups whose data have a peak or a dip."""
        outcome = self.outcome
        return [
            for_group(outcome, group, f"The data have {turn}, which the fit cannot follow.")
            for group in outcome.groups
            if (turn := turn_of(outcome, group, lambda _: self.progress(1.0)))
        ][:_MOST_NAMED]

    def need(self, found: Sized) -> None:
        """Raise the first refusal where nothing at all was found."""
        if not found:
            raise (
                self.refusals[0][1] if self.refusals else AnalysisError("There is nothing to ask.")
            )

    def groups(self) -> Iterator[tuple[int, Group, Progress]]:
        """Each group with its position, and a callback for its share of the progress."""
        count = len(self.outcome.groups)
        for position, group in enumerate(self.outcome.groups):
            self.progress(position / count)
            yield position, group, stage(self.progress, position / count, (position + 1) / count)


def stage(progress: Progress, start: float, stop: float) -> Progress:
    """A callback that fills the stretch from `start` to `stop` of `progress`."""
    return lambda done: progress(start + (stop - start) * done)


@dataclass(frozen=True, kw_only=True)
class Question:
    key: str
    title: str  # in the analyst's words: "Is there a trend?"
    hint: str  # what it gives, with the technical name
    without_doses: tuple[str, str] | None = None  # its title and hint where there are no doses
    for_doses: bool = False  # the window offers it unasked only with a dose series
    when: When = When.ASKED
    asked_by: tuple[QuestionInput, ...] = ()
    options: tuple[QuestionInput, ...] = ()  # inputs that do not ask it by themselves
    also_reads: tuple[QuestionInput, ...] = ()  # other questions' inputs
    role: Role | None = None  # filling this role asks it, so it can be filled from the question
    asked_by_data: Callable[[Outcome], bool] = lambda _: False
    minds_guesses: bool = False  # its answer depends on whether the directions were guessed
    # Why it makes no sense for this analysis, as a sentence; or None.
    unavailable: Callable[[Scope], str | None] = lambda _: None
    answer: Callable[[QuestionContext], Answer]  # may raise `AnalysisError`
    listed: bool = True  # its rows are printed by `--answers` and stand on the Answers sheet

    @property
    def inputs(self) -> tuple[QuestionInput, ...]:
        return self.asked_by + self.options

    def words(self, doses: bool) -> tuple[str, str]:
        """Its title and its hint."""
        return (None if doses else self.without_doses) or (self.title, self.hint)

    def title_for(self, scope: Scope) -> str:
        return self.words(is_dose_series(scope))[0]

    def reads(self, settings: Settings) -> list[object]:
        """All that its answer depends on, beside the fit."""
        return [
            *(settings.input(each.key) for each in self.inputs + self.also_reads),
            self.minds_guesses and [predictor.guessed for predictor in settings.predictors],
        ]

    def is_asked(self, outcome: Outcome) -> bool:
        """True where it is answered along with the fit."""
        if self.when is When.ON_DEMAND or self.unavailable(outcome):
            return False
        return (
            self.when is When.ALWAYS
            or any(each.in_force(outcome) for each in self.asked_by)
            or (self.role is not None and bool(outcome.settings.columns(self.role.key)))
            or self.asked_by_data(outcome)
        )
