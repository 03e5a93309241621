import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QPushButton

from isogui.sheets.options import Kind, ReadOption, ReadOptions, SheetError
from isogui.sheets.reader import read_pasted
from isogui.window.importing.preview import ImportPreview


@pytest.fixture
def show(qtbot):
    """A preview of some text, read again after each edit as the main window does."""

    def showing(text):
        preview = ImportPreview()
        qtbot.addWidget(preview)

        def read(options):
            try:
                preview.show_table(read_pasted(text, options), options)
            except SheetError as error:
                preview.show_error("the pasted cells", error, options)

        preview.options_edited.connect(read)
        read(ReadOptions())
        preview.show()
        return preview

    return showing


def shown(preview):
    model = preview.view.model()
    columns = range(model.columnCount())
    return [[model.index(row, c).data() for c in columns] for row in range(model.rowCount())]


def click(preview, start):
    (found,) = [
        each
        for each in preview.findChildren(QPushButton)
        if each.text().startswith(start) and each.isVisibleTo(preview)
    ]
    found.click()


def pick(box, text):
    box.setCurrentText(text)
    box.activated.emit(box.currentIndex())


def test_what_was_detected_is_shown_and_can_be_overruled(show):
    preview = show("x;y\n1;0,5\n2;1,200\n3;7\n")
    assert preview.choices.boxes[ReadOption.SEPARATOR].currentText() == "Found: Semicolon"
    assert not preview.choices.boxes[ReadOption.SHEET].isVisible()
    assert [row[1] for row in shown(preview)] == ["0.5", "1.2", "7"]
    pick(preview.choices.boxes[ReadOption.DECIMAL], "Point: 1,234.5")
    assert [row[1] for row in shown(preview)] == ["0,5", "1200", "7"]
    assert "Cell B2" in preview.view.model().index(0, 1).data(Qt.ItemDataRole.ToolTipRole)


def test_a_question_is_answered_with_one_click(show, qtbot):
    preview = show("day,y\n02/01/2024,1\n")
    assert not preview.accept.isEnabled()
    assert shown(preview) == [["day", "y"], ["02/01/2024", "1"]]
    click(preview, "Day first")
    assert shown(preview) == [["2024-01-02", "1"]]
    with qtbot.waitSignal(preview.accepted):
        click(preview, "Use this")
    with qtbot.waitSignal(preview.cancelled):
        qtbot.keyClick(preview, Qt.Key.Key_Escape)


def test_a_double_click_chooses_the_header_row(show):
    preview = show("a,b\n1,2\n3,4\n")
    click(preview, "File as saved")
    preview.view.doubleClicked.emit(preview.view.model().index(1, 0))
    assert (shown(preview), preview.choices.header_row.value()) == ([["3", "4"]], 2)
    preview.choices.header_row.setValue(0)
    assert len(shown(preview)) == 3


def test_a_column_is_read_as_another_kind(show):
    preview = show("y,id\n1,007\n2,010\n")
    preview.view.horizontalHeader().sectionClicked.emit(1)
    pick(preview.kind_box, "Text")
    assert shown(preview) == [["1", "007"], ["2", "010"]]
    assert preview.choices.options.kinds == (("id", Kind.TEXT),)
    assert (preview.column_box.currentText(), preview.kind_box.currentText()) == ("id", "Text")


def test_a_cross_table_is_unfolded_from_its_note(show):
    preview = show(",1,2\n10,5,6\n20,8,9\n")
    click(preview, "Unfold it")
    assert shown(preview)[-1] == ["20", "2", "9"]
    assert preview.choices.cross_table.isChecked()


def test_markup_in_a_file_stays_text(show):
    preview = show("<i>Title</i>\n\n<b>x</b>,y\n1,2\n")
    (label,) = [each for each in preview.findChildren(QLabel) if "<i>" in each.text()]
    assert label.textFormat() == Qt.TextFormat.PlainText
    tip = preview.view.model().headerData(0, Qt.Orientation.Horizontal, Qt.ItemDataRole.ToolTipRole)
    assert "&lt;b&gt;" in tip


def test_replicates_are_stacked_from_their_note_or_by_ticking(show):
    preview = show("x,Rep 1,Rep 2\n1,5,6\n2,7,8\n3,9,11\n")
    click(preview, "Stack them")
    assert shown(preview)[:2] == [["1", "Rep 1", "5"], ["1", "Rep 2", "6"]]
    picker = preview.choices.pickers[ReadOption.STACK]
    picker.list.popup(picker.pos())
    for action in picker.list.actions()[1:]:
        picker.list.setActiveAction(action)
        where = picker.list.actionGeometry(action).center()
        QTest.mouseRelease(picker.list, Qt.MouseButton.LeftButton, pos=where)
        assert picker.list.isVisible()
    picker.list.close()
    assert shown(preview)[0] == ["1", "5", "6"]


def test_each_table_or_all_as_groups(show):
    preview = show("P\nx,y\n1,2\n2,3\n\nQ\nx,y\n1,4\n2,6\n")
    click(preview, "Read all")
    assert [row[0] for row in shown(preview)] == ["P", "P", "Q", "Q"]
    pick(preview.choices.boxes[ReadOption.TABLE], "Q")
    assert shown(preview) == [["1", "4"], ["2", "6"]]


def test_filling_down_and_missing_codes(show, qtbot):
    preview = show("x,y\n1,2\n,3\n2,-99\n,4\n")
    click(preview, "Fill down")
    click(preview, "Treat -99")
    assert [row[0] for row in shown(preview)] == ["1", "1", "2", "2"]
    assert preview.choices.missing.text() == "y=-99"
    preview.choices.missing.setFocus()
    with qtbot.assertNotEmitted(preview.accepted):
        qtbot.keyClicks(preview.choices.missing, "; 4\r")
    assert preview.choices.options.missing == (("y", "-99"), (None, "4"))
    assert preview.minimumSizeHint().width() < 880
    assert preview.minimumSizeHint().height() < 380


def test_the_cross_table_box_unfolds_and_folds(show):
    preview = show("Temp,1,2\n10,5,6\n20,8,9\n")
    for rows in (4, 2):
        preview.choices.cross_table.click()
        assert len(shown(preview)) == rows
