"""The page that shows how a file was read, or the question that stops it being read."""

from functools import partial

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QStandardItemModel
from PySide6.QtWidgets import (
    QAbstractItemView,
    QButtonGroup,
    QHeaderView,
    QPushButton,
    QScrollArea,
    QTableView,
    QWidget,
)

from isogui.sheets.message_parts import counted
from isogui.sheets.options import Detected, ReadOption, ReadOptions, SheetError
from isogui.sheets.table import Kind, Table, TableNote
from isogui.window.components.fields import Menu
from isogui.window.components.messages import Link, Message, NoteList, Tone
from isogui.window.components.widgets import (
    STRETCH,
    button,
    column,
    frame,
    holding,
    label,
    named,
    row,
    scroll_in,
)
from isogui.window.importing.choices import ANSWERS, ReadChoices
from isogui.window.importing.models import KIND_NAMES, ReadModel, show_sample

_NOTES_SHOWN = 4
_SIZED_COLUMNS = 16
_QUICK_ANSWERS = (ReadOption.DAY_FIRST, ReadOption.DECIMAL)


class ImportPreview(QWidget):
    """Passive: an edit is only announced, and the answer comes back as a table or an error."""

    options_edited = Signal(ReadOptions)
    accepted = Signal()
    cancelled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._table: Table | None = None
        self._read_model, self._source_model = ReadModel(), QStandardItemModel()
        self.title, self.summary = label(role="title"), label(role="muted", wrap=False)
        self.choices = ReadChoices()
        self.choices.edited.connect(self.options_edited)
        self._notes = named(NoteList(), "Notes on how it was read")
        self.as_read = button("Table as read", partial(self._show_source, False), "segment")
        self.as_saved = button("File as saved", partial(self._show_source, True), "segment")
        self._views = QButtonGroup(self)
        for each in (self.as_read, self.as_saved):
            self._views.addButton(each)
        self.column_box, self.kind_box = Menu("Column", 14), Menu("Read the column as", 8)
        self.column_box.currentIndexChanged.connect(self._show_kind)
        self.kind_box.chosen.connect(self._choose_kind)
        read, as_ = label("Read", wrap=False), label("as", wrap=False)
        self._kinds = holding(row(read, self.column_box, as_, self.kind_box, STRETCH))
        self._hint = label("Double-click the row that holds the column names.", "muted", wrap=False)
        self.view = _table_view()
        self.view.doubleClicked.connect(self._choose_header)
        self.view.clicked.connect(lambda index: self._follow_column(index.column()))
        self.view.horizontalHeader().sectionClicked.connect(self._follow_column)
        self.cancel = button("Cancel", self.cancelled.emit)
        self.accept = button("Use this table", self.accepted.emit, "primary")
        self._lay_out()

    def show_table(self, table: Table, options: ReadOptions) -> None:
        answered, self._table = self._table is None, table
        self.title.setText(f"Check how {table.name} was read")
        sizes = counted(table.row_count, "row"), counted(len(table.columns), "column")
        self.summary.setText(", ".join(sizes))
        self.choices.offer_columns(table)
        self.choices.show_choices(table.detected, options, None)
        notes = sorted(
            table.notes, key=lambda n: (not n.offers, n.column is not None, not n.warning)
        )
        self._notes.set_messages([self._message(*each) for each in enumerate(notes)])
        chosen = self.column_box.value
        self.column_box.offer_columns(
            table, str(chosen) if chosen in table.names else table.names[0]
        )
        self._show_kind(self.column_box.currentIndex())
        self._show(table.sample, table.detected.header_row)
        if answered or not self.isVisible():
            self.accept.setFocus()

    def show_error(self, name: str, error: SheetError, options: ReadOptions) -> None:
        self._table = None
        detected = error.detected or Detected()
        asks = error.option in _QUICK_ANSWERS
        title = "One question about" if asks else "No table could be read from"
        self.title.setText(f"{title} {name}")
        self.summary.clear()
        self.choices.show_choices(detected, options, error.option)
        answers: tuple[Link, ...] = ()
        if error.option is not None and asks:
            choose = partial(self.choices.choose, error.option)
            answers = tuple((text, partial(choose, v)) for v, text in ANSWERS[error.option].items())
        tone: Tone = "caution" if asks else "problem"
        self._notes.set_messages([Message("unread", error.text, tone, answers, pinned=True)])
        self._show(error.sample, detected.header_row)
        if error.option in self.choices.controls:
            self.choices.controls[error.option].setFocus()
            self._side.ensureWidgetVisible(self.choices.controls[error.option])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        focused = self.focusWidget()
        if event.key() == Qt.Key.Key_Escape:
            self.cancelled.emit()
        elif event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif focused not in (self.choices.header_row, self.choices.missing):
            (focused if isinstance(focused, QPushButton) else self.accept).click()

    def _lay_out(self) -> None:
        self._side = QScrollArea()
        scroll_in(self._side, column(self.choices))
        self._side.setFixedWidth(230)
        bar = row(self.as_read, self.as_saved, STRETCH)
        card = frame("card", column(bar, self.view, self._kinds, self._hint, margin=8))
        middle = row(self._side, column(self._notes, card, spacing=8, grow=card), spacing=16)
        foot = row(self.summary, STRETCH, self.cancel, self.accept)
        self.setLayout(column(self.title, middle, foot, spacing=12, margin=16, grow=middle))

    def _message(self, place: int, note: TableNote) -> Message:
        offers = tuple((each.label, partial(self.choices.accept, each)) for each in note.offers)
        tone: Tone = "caution" if note.warning else "info"
        return Message(note.code, note.text, tone, offers, pinned=place < _NOTES_SHOWN)

    def _show(self, sample: tuple[tuple[str, ...], ...], header_row: int) -> None:
        self._read_model.set_table(self._table)
        show_sample(self._source_model, sample, header_row)
        self.accept.setEnabled(self._table is not None)
        self.as_read.setEnabled(self._table is not None)
        self.as_saved.setEnabled(bool(sample))
        self._show_source(self._table is None)

    def _show_source(self, source: bool) -> None:
        (self.as_saved if source else self.as_read).setChecked(True)
        self._kinds.setVisible(not source)
        self._hint.setVisible(source and self._source_model.rowCount() > 0)
        model = self._source_model if source else self._read_model
        self.view.setModel(model)
        header = self.view.horizontalHeader()
        for section in range(min(model.columnCount(), _SIZED_COLUMNS)):
            shown = (model.index(r, section).data() for r in range(min(model.rowCount(), 20)))
            widest = max(map(self.view.fontMetrics().horizontalAdvance, shown), default=0)
            width = max(widest + 24, header.sectionSizeHint(section), 90)
            header.resizeSection(section, min(width, 260))

    def _follow_column(self, section: int) -> None:
        if self.as_read.isChecked():
            self.column_box.setCurrentIndex(section)

    def _show_kind(self, section: int) -> None:
        if self._table and section >= 0:
            self.kind_box.offer(KIND_NAMES.items(), self._table.columns[section].kind)

    def _choose_kind(self, kind: Kind) -> None:
        kinds = dict(self.choices.options.kinds) | {str(self.column_box.value): kind}
        self.choices.choose(ReadOption.KINDS, tuple(kinds.items()))

    def _choose_header(self, index: QModelIndex) -> None:
        if self.as_saved.isChecked():
            self.choices.choose(ReadOption.HEADER_ROW, index.row() + 1)


def _table_view() -> QTableView:
    view = named(QTableView(), "Preview of the file")
    view.setTabKeyNavigation(False)
    view.setWordWrap(False)
    view.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
    view.horizontalHeader().setDefaultSectionSize(130)
    view.horizontalHeader().setHighlightSections(False)
    rows = view.verticalHeader()
    rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    rows.setDefaultSectionSize(view.fontMetrics().height() + 8)
    rows.setDefaultAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return view
