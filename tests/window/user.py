"""Works the real window as a person would: by its buttons, lists and dialogs."""

import threading
import time
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QFileDialog, QLabel, QLineEdit, QMessageBox

from isogui.window.self_test import settle
from isogui.window.shell.main_window import MainWindow
from isogui.window.state.jobs import Job, Policy


def write_csv(path, **columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
    return path


def doses(folder, name="doses.csv", **more):
    dose = np.arange(1, 31)
    effect = np.round(dose / 3 + np.random.default_rng(0).normal(size=30), 3)
    return write_csv(folder / name, **{"dose": dose, **more, "effect": more.get("effect", effect)})


class User:
    def __init__(self):
        self.window = MainWindow()
        self.window.resize(1280, 720)
        self.window.show()
        self.commands, self.session = self.window.commands, self.window.session
        self.workspace, self.form = self.window.workspace, self.window.workspace.form
        self.document, self.fitting = self.session.document, self.session.fitting

    @property
    def settings(self):
        return self.document.project.settings

    @property
    def page(self):
        return self.window.pages.currentWidget()

    @property
    def messages(self):
        return {each.code: each for each in self.window.banner.messages}

    @property
    def card(self):
        """The words on view in the side panel."""
        labels = self.workspace.point.findChildren(QLabel)
        return " ".join(each.text() for each in labels if each.isVisible() and each.text())

    @property
    def prompt(self):
        return self._dialog(QMessageBox)

    def wait(self):
        settle(self.window)
        return self.fitting.outcome

    def open(self, path, *, by_dialog=False):
        if by_dialog:
            self.commands.open.trigger()
            self.pick(path)
        else:
            self.window.start.file_chosen.emit(path)
        return self.wait()

    def export(self, path):
        self.commands.export.trigger()
        self.pick(path)

    def save(self, path):
        self.commands.save_as.trigger()
        self.pick(path)
        self.wait()

    def pick(self, path):
        dialog = self._dialog(QFileDialog)
        dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    def answer(self, name):
        self.prompt.button(QMessageBox.StandardButton[name]).click()

    def choose(self, menu, text):
        position = menu.findText(text)
        assert menu.isVisible()
        assert position >= 0, text
        menu.setCurrentIndex(position)
        menu.activated.emit(position)

    def tick(self, menu, text):
        assert menu.isVisible()
        menu.list.aboutToShow.emit()
        next(each for each in menu.list.actions() if each.text() == text).trigger()

    def type(self, box, text):
        box.selectAll()
        QTest.keyClicks(box, text)
        QTest.keyClick(box, Qt.Key.Key_Return)

    def ask(self, key):
        """Open a question's card, and give its body."""
        self.commands.tabs[3].trigger()
        card = self.workspace.questions.cards[key]
        if not card.fold.isChecked():
            card.fold.click()
        return card.body

    def click(self, text):
        QTest.qWait(1)
        buttons = self.window.findChildren(QAbstractButton)
        next(each for each in buttons if each.text() == text and each.isVisible()).click()

    @contextmanager
    def worker_held(self, runner=None):
        """Jobs that are asked for within the block wait until its end."""
        released = threading.Event()

        def hold(reporter):
            while not released.is_set():
                reporter.progress(0)
                time.sleep(0.001)

        job = Job(kind="hold", label="", work=hold, policy=Policy.LATEST)
        (runner or self.session.work).submit(job)
        try:
            yield
        finally:
            released.set()

    def leave(self):
        # In the order of closing: a field that loses the focus may still start a fit.
        self.window.hide()
        self.session.shut_down()
        self.window.deleteLater()

    def _dialog(self, kind):
        return next((each for each in self.window.findChildren(kind) if each.isVisible()), None)
