"""Messages shown in place, each with its way out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QLabel, QScrollArea, QSizePolicy, QWidget

from isogui.analysis import digits
from isogui.window.components.text import elided_for, one_line, plain
from isogui.window.components.widgets import (
    STRETCH,
    button,
    clear,
    column,
    frame,
    icon_button,
    label,
    row,
    scroll_in,
    selectable,
)

Tone = Literal["info", "caution", "problem"]
Link = tuple[str, Callable[[], object]]
_MOST_LETTERS_BESIDE = 24
_LEAST_LINK = 90
_BUTTONS_A_LINE = 2


@dataclass(frozen=True)
class Message:
    """`code` is stable, the wording is not. Each offer is a link's text and what it does."""

    code: str
    text: str
    tone: Tone = "info"
    offers: tuple[Link, ...] = ()
    stale: bool = False
    pinned: bool = False  # stands whole, outside the line of notes


class MessageLine(QFrame):
    def __init__(self, message: Message, dismiss: Callable[[], object] | None = None) -> None:
        super().__init__()
        self.setProperty("role", message.tone)
        self.setEnabled(not message.stale)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        text = selectable(label(message.text))
        links = [button(*offer, "link") for offer in message.offers]
        for link in links:
            link.setMinimumWidth(min(link.sizeHint().width(), _LEAST_LINK))
        # Beside the text, several links or a long one would squeeze it into a column.
        beside = sum(len(words) for words, _ in message.offers) <= _MOST_LETTERS_BESIDE
        parts = [text, *links] if beside else [column(text, row(*links, STRETCH), spacing=1)]
        layout = row(*parts, spacing=10 if beside else 6, margin=(10, 5, 8, 5), grow=parts[0])
        if dismiss:
            layout.addWidget(icon_button("close", "Dismiss this message", dismiss))
        self.setLayout(layout)


class Banner(QWidget):
    """What just happened to a file, across the top of the window. One message for each code."""

    def __init__(self) -> None:
        super().__init__()
        self.messages: list[Message] = []
        self._layout = column(spacing=4, margin=(12, 8, 12, 0))
        self.setLayout(self._layout)
        self.hide()

    def post(self, message: Message) -> None:
        self._show([*(each for each in self.messages if each.code != message.code), message])
        QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(self, message.text))

    def withdraw(self, *codes: str) -> None:
        if any(each.code in codes for each in self.messages):
            self._show([each for each in self.messages if each.code not in codes])

    def _show(self, messages: list[Message]) -> None:
        self.messages = messages
        clear(self._layout)
        for message in messages:
            dismiss = partial(self.withdraw, message.code)
            self._layout.addWidget(MessageLine(message, dismiss))
        self.setVisible(bool(messages))


class _OneLine(QLabel):
    """As much of the text as fits."""

    def __init__(self, text: str) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self._whole = one_line(text, 400)
        self.setToolTip(plain(text))
        self.setAccessibleName(text)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def resizeEvent(self, _: QResizeEvent) -> None:
        self.setText(elided_for(self, self._whole, self.width()))


class NoteList(QScrollArea):
    """The notes under the plot: one line that opens, so that the plot keeps its room."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Notes on this analysis")
        self.messages: list[Message] = []
        self._open = False
        self._layout = column(spacing=4)
        scroll_in(self, self._layout)
        self.hide()

    def set_messages(self, messages: Sequence[Message]) -> None:
        self.messages = list(messages)
        self.set_open(self._open)

    def set_open(self, wanted: bool) -> None:
        self._open = wanted
        clear(self._layout)
        lines: list[QWidget] = [MessageLine(each) for each in self.messages if each.pinned]
        if notes := [each for each in self.messages if not each.pinned]:
            lines += [self._head(notes), *(MessageLine(each) for each in notes if wanted)]
        for line in lines:
            self._layout.addWidget(line)
            # Until it is shown a widget takes no room, and the height would come out short.
            line.show()
        self.setVisible(bool(lines))
        self.fit_height()

    def fit_height(self) -> None:
        needed = self._layout.totalHeightForWidth(self.viewport().width())
        needed = needed if needed > 0 else self._layout.totalSizeHint().height()
        self.setFixedHeight(min(needed, self.window().height() // 3))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.fit_height()

    def _head(self, notes: list[Message]) -> QWidget:
        """Closed, it has the colour, the opening words and the way out of the first warning."""
        warnings = [each for each in notes if each.tone != "info"]
        first, others = (warnings or notes)[0], len(notes) - len(warnings)
        counts = ((len(warnings), "warning"), (others, "note"))
        words = ", ".join(digits.counted(count, noun) for count, noun in counts if count)
        self.toggle = button(f"{'▾' if self._open else '▸'} {words}", self._toggle, "link")
        text = _OneLine("" if self._open else first.text)
        ways = [button(*offer, "link") for offer in first.offers[: not self._open]]
        for each in ways:
            each.setMinimumWidth(min(each.sizeHint().width(), _LEAST_LINK))
            each.setEnabled(not first.stale)
        text.setEnabled(not first.stale)
        layout = row(self.toggle, text, *ways, spacing=10, margin=(10, 3, 8, 3), grow=text)
        return frame("" if self._open else first.tone, layout)

    def _toggle(self) -> None:
        self.set_open(not self._open)
        self.toggle.setFocus()


class Placeholder(QWidget):
    """In place of the plot, while there is none: why, and the way on."""

    def __init__(self) -> None:
        super().__init__()
        self.message = Message("", "")
        self._title, self._text, self._offers = label(role="title"), label(role="muted"), column()
        for each in (self._title, self._text):
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
        offers = row(STRETCH, self._offers, STRETCH)
        self.setLayout(
            column(STRETCH, self._title, self._text, offers, STRETCH, spacing=12, margin=24)
        )

    def show_message(self, title: str, message: Message) -> None:
        self.message = message
        self._title.setText(title)
        self._text.setText(message.text)
        clear(self._offers)
        for start in range(0, len(message.offers), _BUTTONS_A_LINE):
            line = [button(*offer) for offer in message.offers[start : start + _BUTTONS_A_LINE]]
            for each in line:
                each.setMinimumWidth(_LEAST_LINK)
            self._offers.addLayout(row(*line))
