"""The answers in words and tables, for the Summary and the Answers sheet. All questions alike."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from isogui.analysis import phrases
from isogui.analysis.outcome import Outcome
from isogui.analysis.questions.answer import Answer, AnswerRow
from isogui.analysis.questions.answer_phrases import MOST_GROUPS_WORDED
from isogui.analysis.questions.catalog import QUESTIONS
from isogui.analysis.questions.coverage import COVERAGE
from isogui.analysis.questions.trend import TREND
from isogui.presentation.tables.columns import group_fields
from isogui.presentation.tables.fields import Field
from isogui.presentation.tables.results import results
from isogui.report.analysis_sheets import AnalysisSheets
from isogui.report.coverage import write_coverage
from isogui.report.xlsx.document_sheet import SMALL, DocumentSheet, TableColumn, table_columns
from isogui.report.xlsx.formats import Content, contents, text_content
from isogui.sheets.table import Kind
from isogui.spacing import evenly_picked

_MOST_ESTIMATES = 16
# By question: what gives an `Answer.detail` sheets of its own.
DETAIL_WRITERS: dict[str, Callable[[AnalysisSheets, Any], None]] = {COVERAGE.key: write_coverage}


def write_answers(page: DocumentSheet, outcome: Outcome) -> None:
    page.title("Answers")
    page.heading(phrases.question(outcome))
    for sentence in overview_sentences(outcome):
        page.paragraph(sentence)
    if has_many_groups(outcome):
        write_groups(page, outcome, len(outcome.groups))
    else:
        page.keep_with_next()
        write_estimates(page, outcome, _MOST_ESTIMATES)
    for key, answer in outcome.answers.items():
        if answer.problem or answer.sentences or answer.rows:
            page.heading(QUESTIONS[key].title_for(outcome))
        for sentence in sentences_of(answer):
            page.paragraph(sentence)
        if answer.rows:
            page.keep_with_next()
        write_rows(page, outcome, answer, len(answer.rows))


def write_details(sheets: AnalysisSheets, outcome: Outcome) -> None:
    for key, answer in outcome.answers.items():
        if answer.detail is not None and key in DETAIL_WRITERS:
            DETAIL_WRITERS[key](sheets, answer.detail)


def has_many_groups(outcome: Outcome) -> bool:
    """They get a row each, and not a paragraph each."""
    return len(outcome.groups) > MOST_GROUPS_WORDED


def sentences_of(answer: Answer) -> Sequence[str]:
    return [answer.problem.text] if answer.problem else answer.sentences


def overview_sentences(outcome: Outcome) -> list[str]:
    """From where to where each group's fit runs, unless the trend or `write_groups` says so."""
    trend = outcome.answers.get(TREND.key)
    groups = () if has_many_groups(outcome) or (trend and trend.rows) else outcome.groups
    return [phrases.overview(outcome, group) for group in groups]


def write_groups(page: DocumentSheet, outcome: Outcome, most: int) -> None:
    page.table(table_columns(group_fields(outcome), range(min(most, len(outcome.groups)))))
    _say_if_cut(page, most, len(outcome.groups))


def write_estimates(page: DocumentSheet, outcome: Outcome, most: int) -> None:
    """At most `most` of the observed points, from one end of each group to the other."""
    table, rows = results(outcome, ("fit",)), []
    is_cut = table.row_count > most
    for start, group in zip(table.starts[:-1], outcome.groups, strict=True):
        some = evenly_picked(len(group.fit.points), most // len(outcome.groups) if is_cut else most)
        if len(outcome.axes) > 1 and is_cut:
            # A map has no order of its own, so it runs from the lowest estimate to the highest.
            some = np.argsort(group.fit.estimate, kind="stable")[some]
        rows += (start + some).tolist()
    page.table(table_columns(table.fields(titled=True, workings=False), rows))
    if is_cut:
        page.paragraph(f"{len(rows)} of {table.row_count:,} points; Results has all.", SMALL)


def write_rows(page: DocumentSheet, outcome: Outcome, answer: Answer, most: int) -> None:
    rows = answer.shown_rows[:most]
    columns = [
        TableColumn(
            title,
            [_content(row, name, text) for row, text in zip(rows, texts, strict=False)],
            is_text=name in ("group", "detail"),
            strong=name == "estimate",
        )
        for name, (title, texts) in answer.text_columns(outcome.settings.level).items()
    ]
    if rows:
        page.table(columns)
    _say_if_cut(page, most, len(answer.rows))


def _content(row: AnswerRow, name: str, text: str) -> Content:
    """The whole number, in the format that shows it as `text`."""
    value = getattr(row, name)
    if isinstance(value, str) or not text or (name == "estimate" and not row.has_number):
        return text_content(text)
    if name == "p_value":
        places = "0" * len(text.partition(".")[2])
        shown = f'"{text}"' if text.startswith("<") else f"0.{places}".rstrip(".")
        return Content(value, shown, len(text))
    if row.scale.kind is Kind.TEXT:
        return text_content(text)  # it may lie between two labels
    if row.scale.kind is Kind.DATE and ":" not in text:
        value = np.round(value)
    return contents(Field(name, np.array([value]), row.scale, row.places), [0])[0]


def _say_if_cut(page: DocumentSheet, shown: int, count: int) -> None:
    if shown < count:
        page.paragraph(f"The first {shown} of {count:,} rows; the Answers sheet has all.", SMALL)
