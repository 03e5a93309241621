"""What an outcome has to say, as lines of text."""

from dataclasses import dataclass

from isogui.analysis import digits, phrases
from isogui.analysis.outcome import Outcome
from isogui.analysis.problems import Severity
from isogui.analysis.questions.catalog import QUESTIONS
from isogui.analysis.questions.declaration import When
from isogui.headless.refusals import about_sheet, outcome_note
from isogui.options.declaration import Given
from isogui.options.wording import mention
from isogui.sheets.options import ReadOptions


@dataclass(frozen=True)
class Findings:
    summary: str
    notes: list[str]  # each begins with "Warning:" or "Note:", and ends on its way out, if any
    sentences: list[str]


def findings(outcome: Outcome, given: Given, reading: ReadOptions | None) -> Findings:
    return Findings(
        f"{outcome.value.title}: {phrases.rows_summary(outcome)}.",
        _notes(outcome, given, reading),
        [sentence for answer in outcome.answers.values() for sentence in answer.sentences],
    )


def _notes(outcome: Outcome, given: Given, reading: ReadOptions | None) -> list[str]:
    lines = []
    if len(responses := list(dict.fromkeys(given.get("response", ())))) > 1:
        lines.append(
            f"Warning: {mention('response')} was given more than once, and only the last, "
            f"{given['response'][-1]}, was used. If {digits.listed(responses)} are replicates, "
            f"name each with {mention('stack')} instead."
        )
    for note in outcome.notes:
        severity = "Warning" if note.severity is Severity.WARNING else "Note"
        lines.append(f"{severity}: {outcome_note(note, can_read=reading is not None)}")
    lines += [f"Note: {text}" for text in _unanswered(outcome)]
    told = any(note.code == "sheet-chosen" for note in outcome.table.notes)
    if reading and not told and (sheet := about_sheet(outcome.table, reading)):
        lines.append(f"Note: {sheet}")
    return lines


def _unanswered(outcome: Outcome) -> list[str]:
    """Why questions have no answer that were asked, or that are answered without asking."""
    nothing = not any(a.rows for key, a in outcome.answers.items() if QUESTIONS[key].listed)
    lines = []
    for key, question in QUESTIONS.items():
        asked = any(each.given(outcome.settings) for each in question.asked_by)
        expected = asked or (nothing and question.listed and question.when is When.ALWAYS)
        why = question.unavailable(outcome) if expected else None
        if key in outcome.answers and (problem := outcome.answers[key].problem):
            why = problem.text
        if why:
            lines.append(f'"{question.title}" has no answer. {why}')
    return lines
