"""A middle area between two side panels, which fold away on request or for lack of room."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, QSize, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QScrollArea, QSplitter, QWidget

from isogui.window.components.widgets import icon_button

LEFT, RIGHT = SIDES = range(2)
# In characters, so that the panels grow with the font.
_USUAL_WIDTHS = (35, 31)
_LEAST_WIDTHS = (30, 25)
_LEAST_MIDDLE, _ROOMY_MIDDLE = 52, 76
_BUTTONS = (
    ("panel-left", "Show or hide the settings"),
    ("panel-right", "Show or hide the answers"),
)


class FoldingSplitter(QSplitter):
    """`buttons` fold the panels. They are in view only where room is short or a panel is folded."""

    folded = Signal()

    def __init__(
        self, left: QScrollArea, middle: QWidget, right: QScrollArea, widths: list[int]
    ) -> None:
        super().__init__(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=6)
        self._panels, self._middle = (left, right), middle
        self._letter = letter = self.fontMetrics().horizontalAdvance("0")
        # As the user last dragged them. A narrow window borrows from these, and gives it back.
        self.widths = widths if len(widths) == 2 else [n * letter for n in _USUAL_WIDTHS]
        # The first of these keeps its place where only one fits.
        self._wanted = list(SIDES)
        self.buttons = [icon_button(*_BUTTONS[s], partial(self.toggle, s)) for s in SIDES]
        for part in (left, middle, right):
            self.addWidget(part)
        for panel, least in zip(self._panels, _LEAST_WIDTHS, strict=True):
            panel.setMinimumWidth(least * letter)
            if page := panel.widget():
                page.installEventFilter(self)
        middle.setMinimumWidth(_LEAST_MIDDLE * letter)
        self.splitterMoved.connect(self._remember_widths)

    def is_open(self, side: int) -> bool:
        return not self._panels[side].isHidden()

    def toggle(self, side: int) -> None:
        self.set_open(side, not self.is_open(side))

    def set_open(self, side: int, opened: bool) -> None:
        self._wanted = [side] * opened + [each for each in self._wanted if each != side]
        self._share_out()

    def minimumSizeHint(self) -> QSize:
        return QSize(self._needed([LEFT]), super().minimumSizeHint().height())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A panel cannot scroll sideways, so it is never narrower than what it holds."""
        if event.type() == QEvent.Type.LayoutRequest and isinstance(watched, QWidget):
            side = RIGHT if self._panels[RIGHT].isAncestorOf(watched) else LEFT
            panel, least = self._panels[side], _LEAST_WIDTHS[side] * self._letter
            beside = panel.verticalScrollBar().sizeHint().width() + 2 * panel.frameWidth()
            # One long name must not take the picture's room.
            needed = min(max(least, watched.minimumSizeHint().width() + beside), 3 * least // 2)
            if needed != panel.minimumWidth():
                panel.setMinimumWidth(needed)
                self._share_out()
        return False

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_out()

    def _needed(self, sides: list[int]) -> int:
        panels = sum(self._panels[side].minimumWidth() + self.handleWidth() for side in sides)
        return self._middle.minimumWidth() + panels

    def _share_out(self) -> None:
        room = self.width()
        shown = self._wanted if self._needed(self._wanted) <= room else self._wanted[:1]
        widths = [self.widths[side] * (side in shown) for side in SIDES]
        room -= len(shown) * self.handleWidth()
        short = max(0, _ROOMY_MIDDLE * self._letter + sum(widths) - room)
        for side, panel in enumerate(self._panels):
            panel.setVisible(side in shown)
            self.buttons[side].setVisible(short > 0 or len(shown) < len(SIDES))
            if side in shown:
                widths[side] = max(panel.minimumWidth(), widths[side] - short // len(shown))
        self.setSizes([widths[LEFT], room - sum(widths), widths[RIGHT]])
        self.folded.emit()

    def _remember_widths(self) -> None:
        dragged = self.sizes()[::2]
        self.widths = [new or old for new, old in zip(dragged, self.widths, strict=True)]
