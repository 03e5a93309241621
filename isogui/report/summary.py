"""The Summary, which is the one page to send, and the Method sheet."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from isogui import __version__
from isogui.analysis import digits, phrases
from isogui.analysis.outcome import Outcome
from isogui.analysis.preparation.usable_rows import filter_text
from isogui.analysis.problems import Severity
from isogui.analysis.questions.catalog import QUESTIONS
from isogui.analysis.questions.declaration import When
from isogui.presentation import method
from isogui.presentation.tables.results import results
from isogui.project.project import CellEdit
from isogui.report import answers
from isogui.report.figures import write_overview
from isogui.report.grids import write_small_grids
from isogui.report.xlsx.cells import LINE
from isogui.report.xlsx.document_sheet import CAUTION, SMALL, DocumentSheet
from isogui.report.xlsx.printing import SHRUNK_TO_ONE

_CHART_ROWS = 19
_LEAST_LINES, _MOST_LINES = 5, 16
_MOST_SENTENCES = 8


def source_line(outcome: Outcome) -> str:
    source = ", sheet ".join(filter(None, (outcome.table.name, outcome.table.sheet)))
    return " · ".join(filter(None, (source, date.today().isoformat(), f"isogui {__version__}")))


def write_summary(page: DocumentSheet, outcome: Outcome, edits: Sequence[CellEdit]) -> None:
    page.title(phrases.title_of(outcome))
    page.paragraph(f"{source_line(outcome)}\n{_rows(outcome, edits)}", SMALL)
    write_picture(page, outcome)

    page.heading(phrases.question(outcome))
    _write_findings(page, outcome)
    for note in outcome.notes:
        if note.severity is Severity.WARNING:
            page.gap(3)
            page.paragraph(note.text, CAUTION)

    notes = [note.text for note in outcome.notes if note.severity is not Severity.WARNING]
    _write_tables(page, outcome, sum(page.height_of(text, SMALL) for text in notes))
    if notes:
        page.heading("Notes")
    for text in notes:
        page.paragraph(text, SMALL)
    page.end_printing(one_page=True)


def write_picture(page: DocumentSheet, outcome: Outcome) -> None:
    if len(outcome.axes) > 1:
        write_small_grids(page, outcome)
    else:
        write_overview(page, outcome, _CHART_ROWS)


def write_method(page: DocumentSheet, outcome: Outcome) -> None:
    page.title("Method")
    page.heading("A paragraph for your paper")
    page.paragraph(method.method_paragraph(outcome))
    page.heading("Citation")
    page.paragraph(method.CITATION)
    page.heading("Settings")
    for label, text in method.settings_listed(outcome):
        page.pair(label, text)
    page.heading("The columns of the Results sheet")
    for column in results(outcome).columns:
        if column.meaning:
            page.pair(column.name, column.meaning)


def _write_findings(page: DocumentSheet, outcome: Outcome) -> None:
    for sentence in answers.overview_sentences(outcome):
        page.paragraph(sentence)
    for key, answer in outcome.answers.items():
        sentences = list(answers.sentences_of(answer))
        if len(sentences) > _MOST_SENTENCES:
            opening = [answer.headline] if answer.headline else sentences[: _MOST_SENTENCES - 1]
            sentences = [*opening, "The Answers sheet has the rest."]
        if sentences:
            page.pair(QUESTIONS[key].title_for(outcome), "\n".join(sentences))


def _write_tables(page: DocumentSheet, outcome: Outcome, reserved: float) -> None:
    """As many rows as the page has room for, starting with what the user asked."""

    def lines(pages: float) -> int:
        return int((pages * page.page_height - page.height - reserved) / (LINE + 1)) - 4

    least = int(np.clip(len(outcome.groups), _LEAST_LINES, _MOST_LINES))
    keys = [
        key
        for key, answer in outcome.answers.items()
        if QUESTIONS[key].when is When.ASKED and len(answer.rows) > len(answer.sentences)
    ]
    for key in keys:
        if (most := lines(SHRUNK_TO_ONE)) >= least or key == keys[0]:
            page.heading(QUESTIONS[key].title_for(outcome))
            answers.write_rows(page, outcome, outcome.answers[key], max(most, least))
    if not answers.has_many_groups(outcome):
        points = sum(len(group.fit.points) for group in outcome.groups)
        most = min(lines(SHRUNK_TO_ONE if points <= _MOST_LINES else 1.1), _MOST_LINES)
        if most >= min(points, 3 * len(outcome.groups)):
            page.heading("Estimates")
            answers.write_estimates(page, outcome, most)
    elif (most := lines(SHRUNK_TO_ONE)) >= len(outcome.groups) or not keys:
        page.heading("Each group")
        answers.write_groups(page, outcome, max(most, least))


def _rows(outcome: Outcome, edits: Sequence[CellEdit]) -> str:
    """Which rows were used, and what the analyst changed."""
    table, settings = outcome.table, outcome.settings
    used = f"{outcome.rows_used:,} of {digits.counted(table.row_count, 'row')} used"
    if 1 < len(outcome.groups) <= 6:
        sizes = (
            f"{len(group.observations.rows):,} for {phrases.group_briefly(outcome, group.label)}"
            for group in outcome.groups
        )
        used += f" ({', '.join(sizes)})"
    sentences = [used]
    if settings.filters:
        kept = " and ".join(filter_text(table, each) for each in settings.filters)
        count = sum(len(each.rows) for each in outcome.left_out if each.code == "filtered")
        sentences.append(f"Filtered to {kept}, which leaves out {count:,}")
    reasons = [f"{o.reason}: {len(o.rows):,}" for o in outcome.left_out if o.code != "filtered"]
    if reasons:
        sentences.append(f"Left out: {'; '.join(reasons)}")
    if edits:
        sentences.append(f"{digits.counted(len(edits), 'cell')} edited: see the Edits sheet")
    return ". ".join(sentences) + "."
