"""Clicks or types in whatever controls a page has. pytest-qt fails a test if a slot raises."""

import re
import time
from functools import partial

from PySide6.QtCore import QCoreApplication, QEvent, QPoint, Qt
from PySide6.QtGui import QAction, QContextMenuEvent, QDesktopServices
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QCheckBox,
    QColorDialog,
    QComboBox,
    QDialog,
    QFileDialog,
    QGraphicsView,
    QHeaderView,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QScrollBar,
    QTabBar,
    QWidget,
)
from shiboken6 import isValid

from isogui.project.examples import EXAMPLES, load_example
from tests.window.user import doses

LEFT, KEY = Qt.MouseButton.LeftButton, Qt.Key
TYPED_IN = QLineEdit | QAbstractSpinBox | QPlainTextEdit
VIEWS = QAbstractItemView | QGraphicsView
CONTROLS = QAbstractButton | QComboBox | QAbstractSlider | QTabBar | TYPED_IN | VIEWS
# One control for each column, row or example is still one control. The self-test opens them all.
NAMES = ["dose", "site", "effect", *load_example("adhesive").table.names]
NAMES += [example.title for example in EXAMPLES[1:]]
OF_THE_DATA = re.compile("|".join([r"\d+", *map(re.escape, NAMES)]))
# A job that takes longer, such as a simulation, is cancelled. So is one for another page.
PATIENCE_SECONDS = 0.2


def identity(control):
    """What a control has in common with the one that replaces it when its page is rebuilt."""
    if isinstance(control, QAction):
        return (OF_THE_DATA.sub("_", control.text()),)
    name = control.accessibleName() or (isinstance(control, QAbstractButton) and control.text())
    name = OF_THE_DATA.sub("_", name or "")
    holders = []
    while control:
        holders.append(type(control).__name__)
        # Only its place tells one nameless control from the next.
        if not name and (parent := control.parentWidget()):
            holders.append(parent.children().index(control))
        control = control.parentWidget()
    return (name, *holders)


def entries(menu):
    menu.aboutToShow.emit()
    for action in menu.actions():
        if inner := action.menu():
            yield from entries(inner)
        elif action.text() and action.menuRole() != QAction.MenuRole.QuitRole:
            yield action


class Explorer:
    def __init__(self, user):
        self.user, self.page, self.used = user, None, set()

    def explore(self, arrive, *, menu_bar=False):
        """Use each control once, and go back by `arrive` whenever no new one is on the page."""
        count = None
        while count != len(self.used):
            count = len(self.used)
            arrive()
            self.user.wait()
            self.page = self.user.page
            while self.user.page is self.page and self._use_next(menu_bar):
                self._settle()

    def _use_next(self, menu_bar):
        window = self.user.window
        dialogs = [each for each in window.findChildren(QDialog) if each.isVisible()]
        front = QApplication.activePopupWidget() or (dialogs[-1] if dialogs else window)
        for control in self._controls(front, menu_bar):
            if control.isVisible() and control.isEnabled() and identity(control) not in self.used:
                self.used.add(identity(control))
                if isinstance(front, QMenu):
                    front.close()
                self._use(control)
                return True
        if front is not window:
            front.close()
        return front is not window

    def _controls(self, front, menu_bar):
        if isinstance(front, QMenu):
            return list(entries(front))
        if isinstance(front, QFileDialog | QColorDialog):
            return []
        found = [
            each
            for each in front.findChildren(QWidget)
            if each.isVisible()
            and isinstance(each, CONTROLS)
            and not isinstance(each, QScrollBar)
            and each.window() is front
        ]
        # Buttons and tabs come last, as they may lead away from the page.
        found.sort(key=lambda each: (isinstance(each, QTabBar), isinstance(each, QAbstractButton)))
        if menu_bar and front is self.user.window:
            menus = (action.menu() for action in front.menuBar().actions())
            found += [entry for menu in menus for entry in entries(menu)]
        return found

    def _use(self, control):
        if isinstance(control, QAction):
            control.trigger()
        elif isinstance(control, QAbstractButton):
            self._press(control)
        elif isinstance(control, TYPED_IN):
            control.setFocus()
            control.selectAll()
            QTest.keyClicks(control, "2")
            QTest.keyClick(control, KEY.Key_Tab)
        elif isinstance(control, QTabBar):
            for place in (*range(control.count()), control.currentIndex()):
                QTest.mouseClick(control, LEFT, pos=control.tabRect(place).center())
        elif isinstance(control, VIEWS):
            self._point_at(control)
        else:
            at_end = (
                isinstance(control, QComboBox) and control.currentIndex() == control.count() - 1
            )
            QTest.keyClick(control, KEY.Key_Up if at_end else KEY.Key_Down)

    def _press(self, button):
        if menu := getattr(button, "menu", lambda: None)():
            # A click would wait inside the menu until it closed.
            self._use_menu(menu, lambda: menu.popup(QPoint()))
            return
        was_checked = button.isChecked()
        place = QPoint(8, button.height() // 2) if isinstance(button, QCheckBox) else QPoint()
        QTest.mouseClick(button, LEFT, pos=place)
        # What a button folded away has controls too.
        if was_checked and isValid(button) and button.isVisible():
            QTest.mouseClick(button, LEFT, pos=place)

    def _point_at(self, view):
        area = view.viewport()
        place = QPoint(20, 8) if isinstance(view, QAbstractItemView) else area.rect().center()
        QTest.mouseClick(area, LEFT, pos=place)
        if not isinstance(view, QHeaderView):
            QTest.mouseDClick(area, LEFT, pos=place)
        if isValid(area):
            reason = QContextMenuEvent.Reason.Mouse
            event = QContextMenuEvent(reason, place, area.mapToGlobal(place))
            self._use_menu(view, lambda: QApplication.sendEvent(area, event))

    def _use_menu(self, owner, show):
        """Open it again for each of its entries."""
        count = None
        while count != len(self.used) and isValid(owner):
            count = len(self.used)
            show()
            if not QApplication.activePopupWidget():
                return
            self._use_next(menu_bar=False)
            self._settle()

    def _settle(self):
        session, deadline = self.user.session, time.monotonic() + PATIENCE_SECONDS
        QCoreApplication.processEvents()
        while session.busy:
            if time.monotonic() > deadline or self.user.page is not self.page:
                session.cancel()
            time.sleep(0.001)
            QCoreApplication.processEvents()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def test_no_control_raises(user, tmp_path, monkeypatch):
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: True)
    explorer, window = Explorer(user), user.window

    def arrive(project, tab):
        if user.document.project is not project or user.page is not user.workspace:
            window.close_document()
            user.document.open(project)
            window.opening.opened.emit()
        user.fitting.resume()
        user.wait()
        tab.trigger()

    def preview():
        window.close_document()
        user.open(cross)

    user.open(doses(tmp_path, site=["north", "south"] * 15))
    curves, surface = user.document.project, load_example("adhesive")
    cross = tmp_path / "cross.csv"
    cross.write_text("Temp,10,20,30\n100,1.1,2.3,3.2\n120,2.2,3.1,4.4\n140,3.3,4.2,5.6\n")
    for tab in user.commands.tabs:
        explorer.explore(partial(arrive, curves, tab))
    explorer.explore(partial(arrive, surface, user.commands.tabs[0]))
    explorer.explore(preview)
    explorer.explore(window.close_document)
    explorer.explore(partial(arrive, curves, user.commands.tabs[0]), menu_bar=True)
    # Guards against an explorer that finds nothing.
    assert "Unfold as a cross table" in {name for name, *_ in explorer.used}
    assert len(explorer.used) > 150
