"""An answer's rows as a table that is as tall as they need, and copies as numbers."""

import math
import textwrap
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFont, QFontMetrics, QResizeEvent

from isogui.analysis.axis import Axis
from isogui.analysis.questions.answer import Answer
from isogui.presentation.tables.fields import NUMBER, Field, labels
from isogui.sheets.table import Kind
from isogui.window.components.text import one_line
from isogui.window.tables.model import DISPLAY, FieldModel
from isogui.window.tables.view import FieldView

_MOST_LINES = 12
_LEAST_WORDS_WIDTH, _ROOMY_WORDS_WIDTH = 90, 150
_PADDING = 16  # pixels beside a cell's text


def fit_to_rows(view: FieldView) -> None:
    """Keep `view` as tall as its rows, up to a limit, so that the page scrolls and it need not."""
    view.fields_model.modelReset.connect(partial(_fit_height, view))
    view.horizontalScrollBar().rangeChanged.connect(lambda *_: _fit_height(view))
    _fit_height(view)


def _fit_height(view: FieldView) -> None:
    bar, rows = view.horizontalScrollBar(), view.verticalHeader()
    line = rows.defaultSectionSize()
    rest = view.horizontalHeader().sizeHint().height() + 2 * view.frameWidth()
    rest += bar.sizeHint().height() if bar.maximum() else 0
    view.setFixedHeight(min(rows.length() or 2 * line, _MOST_LINES * line) + rest)


class _AnswerModel(FieldModel):
    """When `narrow`, headings take several lines and the last column of words says all of them."""

    narrow = False

    @property
    def word_columns(self) -> list[int]:
        return [k for k, each in enumerate(self.shown.fields) if not isinstance(each, _MixedField)]

    def cell(self, row: int, field: Field, role: int) -> object:
        if self.narrow and role == DISPLAY and not isinstance(field, _MixedField):
            texts = (self.shown.fields[k].text(row) for k in self.word_columns)
            return one_line(": ".join(filter(None, texts)))
        return super().cell(row, field, role)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> object:
        found = super().headerData(section, orientation, role)
        if self.narrow and role == DISPLAY and isinstance(found, str):
            return textwrap.fill(found, 8, break_long_words=False, break_on_hyphens=False)
        return found


class AnswerTable(FieldView):
    """Where room is short the words wrap, so that the numbers stay in view."""

    def __init__(self, name: str) -> None:
        self._model = _AnswerModel()
        super().__init__(self._model, name)
        self.verticalHeader().hide()
        self.setSortingEnabled(False)
        self.setWordWrap(True)
        fit_to_rows(self)

    def show_answer(self, answer: Answer, level: float) -> None:
        self._model.load(lambda: _fields(answer, level), len(answer.rows))
        self._share_width()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._share_width()

    def _share_width(self) -> None:
        model, words, metrics = self._model, self._model.word_columns, self.fontMetrics()
        for narrow in (False, True):
            model.narrow = narrow
            for k in range(model.columnCount()):
                self.setColumnHidden(k, narrow and k in words[:-1])
                self.setColumnWidth(k, self._needed_width(k))
            if words:
                wrapped = max(words, key=self.columnWidth)
                width = self.columnWidth(wrapped)
                room = width + self.viewport().width() - self.horizontalHeader().length()
                self.setColumnWidth(wrapped, min(width, max(room, _LEAST_WORDS_WIDTH)))
                if room >= min(width, _ROOMY_WORDS_WIDTH):
                    break
        if model.columnCount():
            model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, model.columnCount() - 1)
        # Qt's own heights leave out the style sheet's padding, and so cut off the last line.
        for line in range(model.rowCount()) if words else ():
            box = QRect(0, 0, self.columnWidth(wrapped) - _PADDING, 0)
            text = model.index(line, wrapped).data()
            height = metrics.boundingRect(box, Qt.TextFlag.TextWordWrap, text).height()
            self.setRowHeight(line, height + 8)
        self.updateGeometries()
        _fit_height(self)

    def _needed_width(self, column: int) -> int:
        texts = str(self._model.headerData(column, Qt.Orientation.Horizontal)).splitlines()
        texts += [self._model.index(line, column).data() for line in range(self._model.rowCount())]
        bold = QFont(self.font())
        bold.setBold(self._model.shown.fields[column].strong)
        return max(map(QFontMetrics(bold).horizontalAdvance, texts)) + _PADDING


@dataclass(frozen=True, eq=False)
class _MixedField(Field):
    """Each row has a scale and a precision of its own."""

    shown: tuple[str, ...] = ()
    scales: tuple[Axis, ...] = ()

    def words(self, row: int) -> str | None:
        is_number = math.isfinite(self.values[row]) and self.scales[row].kind is Kind.NUMBER
        return None if is_number else self.shown[row]

    def text(self, row: int, *, rounded: bool = True) -> str:
        if rounded or self.words(row) is not None:
            return self.shown[row]
        return self.scales[row].typed(float(self.values[row]))


def _fields(answer: Answer, level: float) -> list[Field]:
    fields = []
    for name, (title, cells) in answer.text_columns(level).items():
        values = [
            math.nan if name == "estimate" and not row.has_number else getattr(row, name)
            for row in answer.shown_rows
        ]
        if isinstance(values[0], str):
            fields.append(labels(title, cells))
        else:
            scales = tuple(NUMBER if name == "p_value" else row.scale for row in answer.shown_rows)
            field = _MixedField(title, np.array(values), shown=tuple(cells), scales=scales)
            fields.append(replace(field, strong=name == "estimate"))
    return fields
