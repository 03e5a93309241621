"""An analysis's notes and refusals as messages, each with its one-click ways out."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from isogui.analysis.estimators.steps import STEPS
from isogui.analysis.guessing.follow_up import follow_up
from isogui.analysis.guessing.sample import MOST_COLUMNS
from isogui.analysis.guessing.suggestions import likely_responses
from isogui.analysis.preparation.coordinates import level_order
from isogui.analysis.problems import AnalysisError, OutcomeNote, Severity
from isogui.analysis.settings import Settings
from isogui.array_types import Ints
from isogui.project.project import Project
from isogui.sheets.options import Offer
from isogui.window.components.messages import Link, Message
from isogui.window.form.edits import (
    candidates,
    with_column,
    with_intervals_on_offer,
    with_level_order,
)
from isogui.window.state.document import Document

_MOST_CANDIDATES = 6
_Remedy = tuple[str, Callable[[Settings, Ints], Settings]]
_REMEDIES: dict[str, _Remedy] = {
    **dict.fromkeys(
        ("changing-spread", "overdispersion", "serial-correlation", "dependence-ignored"),
        ("Allow for it", lambda now, _: replace(now, interval="recommended", noise="auto")),
    ),
    "thinned": ("Fit exactly", lambda now, _: replace(now, exact=True)),
    "total-falls": ("Read as new at each visit", lambda now, _: replace(now, counts="new")),
    **dict.fromkeys(
        ("needs-steps", "rounded-jump", "rounded-bend"),
        ("Show steps", lambda now, _: replace(now, curve=STEPS.key)),
    ),
    "outlier": ("Exclude", Settings.with_excluded),
}


class NoteMessages(QObject):
    """A remedy that changes the settings goes to the document. The others are signals."""

    rows_wanted = Signal(object, str)
    reading_changed = Signal(object)  # a sheets.options.Offer

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document

    def notes(self, notices: Sequence[OutcomeNote], *, stale: bool) -> list[Message]:
        """A flaw in the data that one click mends leads, as the other notes may follow from it."""
        return [
            Message(
                notice.code,
                notice.text,
                "caution" if notice.severity is Severity.WARNING else "info",
                tuple(self._links(notice, notice.reading.offers if notice.reading else ())),
                stale,
            )
            for notice in sorted(notices, key=_is_mendable, reverse=True)
        ]

    def refusal(self, error: AnalysisError) -> tuple[str, Message]:
        """With a title for the plot's place. A part with no good guess is asked for."""
        project = self._document.project
        if project and error.code == "role-needed" and (part := error.control):
            return self._which_column(project, error, part)
        links = tuple(self._links(error, error.offers))
        if project and error.code == "order-needed" and (name := error.column):
            levels = level_order(project.table.column(name), project.settings)
            if len(levels) <= _MOST_CANDIDATES and not error.offers:
                order = partial(with_level_order, project.table, name=name, levels=levels)
                links += ((f"Use {' → '.join(levels)}", partial(self._document.change, order)),)
        if self._document.can_undo:
            links += (("Undo the last change", self._document.undo),)
        if error.code == "order-needed":
            return "In which order?", Message(error.code, error.text, "info", links)
        return "No fit yet", Message(error.code, error.text, "problem", links)

    def _which_column(
        self, project: Project, error: AnalysisError, part: str
    ) -> tuple[str, Message]:
        table, settings, text = project.table, project.settings, error.text
        names = candidates(table, settings, part)
        if part == "response":
            names = likely_responses(table, settings)
            text = "Which column holds the outcome that rises or falls?"
            if pair := follow_up(table.columns[:MOST_COLUMNS]):
                text = f"{pair.words} For something else, choose its column under Response."
                return "This looks like survival data", Message(error.code, text)
        if len(names) > _MOST_CANDIDATES:
            names = names[: _MOST_CANDIDATES * (part == "response")]
            text += " The list in the settings has more." * bool(names)
        choose = partial(with_column, table, part=part)
        choices: list[Link] = [
            (n, partial(self._document.change, partial(choose, name=n))) for n in names
        ]
        # The reason that no column suits may be a layout that the reader can mend.
        offers = tuple(o for note in table.notes if note.warning for o in note.offers)
        links: tuple[Link, ...] = (*self._links(error, offers[:2]), *choices)
        return "Which column?", Message(error.code, text, "info", links)

    def _links(
        self, about: OutcomeNote | AnalysisError, offers: tuple[Offer, ...]
    ) -> Iterator[Link]:
        for offer in offers:
            yield offer.label, partial(self.reading_changed.emit, offer)
        if len(about.rows):
            text = "Show the row" if len(about.rows) == 1 else "Show them"
            yield text, partial(self.rows_wanted.emit, about.rows, about.text)
        if (project := self._document.project) and about.code in _REMEDIES:
            text, mend = _REMEDIES[about.code]

            def mended(now: Settings) -> Settings:
                return with_intervals_on_offer(mend(now, about.rows))

            if mended(project.settings) != project.settings:
                yield text, partial(self._document.change, mended)


def _is_mendable(notice: OutcomeNote) -> bool:
    return notice.severity is Severity.WARNING and bool(notice.reading and notice.reading.offers)
