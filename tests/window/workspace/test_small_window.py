import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QFont, QFontDatabase, QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QLineEdit, QScrollArea, QWidget

from isogui.window.workspace.folding_splitter import LEFT, RIGHT
from tests.window.user import doses


def clipped(window):
    """The controls that stick out of what holds them, unless that scrolls up and down to them."""
    found = []
    for each in window.findChildren(QWidget):
        if isinstance(each, QAbstractButton | QComboBox | QLabel | QLineEdit) and each.isVisible():
            holder, scrolls = each.parentWidget(), False
            while holder:
                scrolls |= isinstance(holder.parentWidget(), QScrollArea)
                corner = each.mapTo(holder, QPoint(each.width(), each.height()))
                if corner.x() > holder.width() or (corner.y() > holder.height() and not scrolls):
                    found.append(each)
                holder = holder.parentWidget()
            if isinstance(each, QLabel) and each.height() < each.heightForWidth(each.width()):
                found.append(each)
    return [each.accessibleName() or each.text() for each in found]


@pytest.fixture(params=["DejaVu Sans", "Liberation Sans", None])
def font(qapp, request):
    """Liberation Sans has digits as narrow as those of Windows and macOS. None: the system's."""
    usual = qapp.font()
    if request.param and request.param not in set(QFontDatabase.families()) - {usual.family()}:
        pytest.skip(f"{request.param} is absent, or is the system's font")
    qapp.setFont(QFont(request.param or usual.family(), usual.pointSize()))
    yield
    qapp.setFont(usual)


def test_nothing_is_clipped_at_900_by_500(font, user, tmp_path, qtbot):
    def check():
        def laid_out():
            assert user.window.size().toTuple() == (900, 500)
            assert clipped(user.window) == []

        QTest.qWait(1)
        qtbot.waitUntil(laid_out)

    user.window.resize(900, 500)
    check()
    user.open(doses(tmp_path, site=["north", "south"] * 15))
    user.commands.duplicate.trigger()
    user.form.fold.click()
    user.ask("crossing")
    for card in user.workspace.questions.cards.values():
        card.fold.setChecked(True)
    for tab in user.commands.tabs:
        tab.trigger()
        check()
    assert user.form.isVisible()
    assert user.workspace.point.isVisible()
    user.commands.import_options.trigger()
    user.wait()
    check()


def test_every_number_of_an_answer_is_in_view_at_900_pixels_and_copies_as_before(user, qtbot):
    user.window.resize(900, 500)
    user.window.opening.open_example("resistance")
    user.wait()
    for key in ("trend", "difference", "crossing"):
        card = user.ask(key)
        table = card.table
        qtbot.waitUntil(lambda t=table: t.horizontalHeader().length() <= t.viewport().width())
    assert table.model().index(1, 1).data() == "Field: Level 50%"
    card.copy_button.click()
    assert "\nField\tLevel 50%\t6.16" in QGuiApplication.clipboard().text()


def test_a_panel_folds_on_request_or_for_lack_of_room_and_comes_back(user, tmp_path):
    def shown():
        QTest.qWait(1)
        assert [each.isChecked() for each in user.commands.panels] == [
            panels.is_open(side) for side in (LEFT, RIGHT)
        ]
        return user.form.isVisible(), user.workspace.point.isVisible()

    user.open(doses(tmp_path))
    panels = user.workspace.panels
    widths = panels.sizes()
    assert not panels.buttons[LEFT].isVisible()
    user.window.resize(user.window.minimumSizeHint().width(), 500)
    assert shown() == (True, False)
    panels.buttons[RIGHT].click()
    assert shown() == (False, True)
    user.window.resize(1280, 720)
    assert (shown(), panels.sizes()) == ((True, True), widths)
    user.commands.panels[LEFT].trigger()
    assert shown() == (False, True)
    user.commands.settings.trigger()
    assert shown() == (True, True)
