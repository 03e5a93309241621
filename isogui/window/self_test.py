"""`isogui self-test`: the real window, driven through every example and every kind of output."""

import os
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, QMimeData, QTimer, qInstallMessageHandler
from PySide6.QtGui import QFileOpenEvent, QGuiApplication

from isogui.analysis.outcome import Outcome
from isogui.analysis.questions.coverage import COVERAGE, DATA_SETS
from isogui.bundled import resource
from isogui.project.examples import EXAMPLES
from isogui.window.app import FileOpener, application
from isogui.window.appearance.stylesheet import glyph
from isogui.window.shell.main_window import MainWindow
from isogui.window.state.fitting import State
from isogui.window.state.preferences import HOME_VARIABLE

# Long enough for a slow machine to compile the kernels.
_PATIENCE_SECONDS = 600
_SIGNATURES = {".png": b"\x89PNG", ".svg": b"<svg", ".pdf": b"%PDF"}
_CELLS = "dose\teffect\n" + "".join(f"{n}\t{n + n % 3 / 2}\n" for n in range(1, 13))
_Check = Callable[[MainWindow, Path], None]


class _Failure(Exception):
    pass


def run() -> int:
    """Print a line for each check. The exit status is 0 if all pass, and otherwise 1."""
    with (
        tempfile.TemporaryDirectory(prefix="isogui-", ignore_cleanup_errors=True) as name,
        _isolated(Path(name)),
        application(),
    ):
        window = MainWindow()
        window.show()
        checks: dict[str, _Check] = {
            f"example {each.name}": partial(_example, each.name) for each in EXAMPLES
        }
        checks |= _OTHER_CHECKS
        try:
            passed = [_passes(title, check, window, Path(name)) for title, check in checks.items()]
        finally:
            # In the order of closing: a field that loses the focus may still start a fit.
            window.hide()
            window.session.shut_down()
            window.deleteLater()
    print(f"{sum(passed)} of {len(passed)} checks passed.")
    return 0 if all(passed) else 1


def settle(window: MainWindow) -> None:
    """Run the event loop until the window has no work left."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while True:
        loop = QEventLoop()
        QTimer.singleShot(10, loop.quit)
        loop.exec()
        if not window.session.busy:
            return
        _require(time.monotonic() < deadline, "the work did not finish")


@contextmanager
def _isolated(folder: Path) -> Iterator[None]:
    """Leave the user's preferences alone, and do without a display where there is none."""
    changes = {HOME_VARIABLE: str(folder / "home")}
    shown_on = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, shown_on)):
        changes["QT_QPA_PLATFORM"] = "offscreen"
    before = {name: os.environ[name] for name in changes if name in os.environ}
    os.environ.update(changes)
    handler = qInstallMessageHandler(_print_unless_harmless)
    try:
        yield
    finally:
        qInstallMessageHandler(handler)
        for name in changes:
            del os.environ[name]
        os.environ.update(before)


def _print_unless_harmless(_kind: object, _context: object, text: str) -> None:
    # With no display, Qt says this at every change of layout.
    if "propagateSizeHints" not in text:
        print(text.encode("ascii", "backslashreplace").decode(), file=sys.stderr)


def _passes(title: str, check: _Check, window: MainWindow, folder: Path) -> bool:
    # An error in a slot does not reach its caller, but goes to this hook.
    errors: list[BaseException] = []
    previous, sys.excepthook = sys.excepthook, lambda _kind, error, _trace: errors.append(error)
    try:
        check(window, folder)
    except Exception as error:
        errors.append(error)
    finally:
        sys.excepthook = previous
    print(f"{'FAILED' if errors else 'ok':6} {title}", flush=True)
    for each in errors:
        text = (
            str(each) if isinstance(each, _Failure) else "".join(traceback.format_exception(each))
        )
        print(text.encode("ascii", "backslashreplace").decode())
    return not errors


def _require(holds: object, otherwise: str) -> None:
    if not holds:
        raise _Failure(otherwise)


def _settled(window: MainWindow) -> Outcome:
    settle(window)
    problems = [each for each in window.banner.messages if each.tone == "problem"]
    window.banner.withdraw(*(each.code for each in problems))
    _require(not problems, " ".join(each.text for each in problems))
    fitting = window.session.fitting
    if fitting.outcome is None or fitting.state is not State.CURRENT:
        raise _Failure(f"there is no fit: {fitting.error or fitting.state.name.lower()}")
    return fitting.outcome


def _open_example(window: MainWindow, name: str = EXAMPLES[0].name) -> Outcome:
    window.session.document.open(None)
    window.commands.examples.trigger()
    window.start.tiles[name].click()
    return _settled(window)


def _example(name: str, window: MainWindow, folder: Path) -> None:
    outcome = _open_example(window, name)
    for group in outcome.groups:
        fit = group.fit
        _require(np.isfinite(fit.estimate).all(), "an estimate is missing")
        _require((fit.lower < fit.upper).all(), "an interval is missing or has no width")
    selection = outcome.select_row(int(outcome.groups[0].observations.rows[0]))
    window.workspace.plot.selected.emit(selection)
    _require(window.session.fitting.selection == selection, "the point was not selected")
    _require(window.workspace.point.interval.text(), "the side panel is empty")
    for tab in reversed(window.commands.tabs):
        tab.trigger()
        _require(not window.grab().isNull(), "the window was not drawn")
    report = folder / f"{name}.xlsx"
    window.saving.export_to(report)
    _settled(window)
    _require(report.is_file(), "no report was written")


def _project(window: MainWindow, folder: Path) -> None:
    before, path = _open_example(window), folder / "work.isogui"
    window.saving.save_to(path)
    _settled(window)
    window.commands.close.trigger()
    window.opening.open_file(path)
    after = _settled(window)
    same = np.array_equal(before.groups[0].fit.upper, after.groups[0].fit.upper)
    _require(after is not before and same, "the project opened with other numbers")


def _figures(window: MainWindow, folder: Path) -> None:
    _open_example(window)
    for suffix, signature in _SIGNATURES.items():
        path = folder / f"figure{suffix}"
        window.saving.save_figure_to(path)
        _settled(window)
        _require(signature in path.read_bytes()[:400], f"{path.name} is not what its name says")


def _coverage(window: MainWindow, folder: Path) -> None:
    _open_example(window)
    window.session.document.change(lambda now: now.with_input(DATA_SETS.key, DATA_SETS.least))
    window.commands.tabs[-1].trigger()
    window.workspace.coverage.run.start.click()
    window.saving.export_to(folder / "coverage.xlsx")
    answer = _settled(window).answers.get(COVERAGE.key)
    _require(answer and answer.detail, "the coverage check gave no answer")


def _reading(window: MainWindow, folder: Path) -> None:
    outcome, report = _open_example(window), folder / "again.xlsx"
    window.saving.export_to(report)
    _settled(window)
    window.opening.open_file(report, sheet="Results")
    settle(window)
    if window.pages.currentWidget() is window.preview:
        window.preview.accepted.emit()
        settle(window)
    project = window.session.document.project
    read = project.table.find("estimate") if project and project.source == report else None
    same = read is not None and np.allclose(read.values, outcome.groups[0].fit.estimate)
    _require(same, "the report's estimates are not those on the screen")


def _file_open_event(window: MainWindow, folder: Path) -> None:
    """As macOS hands over a double-clicked file, after the launcher script."""
    window.session.document.open(None)
    path, opener, app = folder / "clicked.csv", FileOpener(window), QGuiApplication.instance()
    path.write_text(_CELLS.replace("\t", ","), encoding="utf-8")
    assert app is not None
    app.installEventFilter(opener)
    try:
        for name in (str(path), sys.argv[0]):
            app.sendEvent(app, QFileOpenEvent(name))
    finally:
        app.removeEventFilter(opener)
    _require(_settled(window).table.name == path.name, "the file was not opened")


def _xls(window: MainWindow, folder: Path) -> None:
    """A child process reads this format, and a packaged program has its own way to start one."""
    window.session.document.open(None)
    window.opening.open_file(resource("self-test.xls"))
    _require(_settled(window).table.column("dose").values.sum() == 78, "other values were read")


def _clipboard(window: MainWindow, folder: Path) -> None:
    window.session.document.open(None)
    clipboard, kept = QGuiApplication.clipboard(), QMimeData()
    if held := clipboard.mimeData():
        for kind in held.formats():
            kept.setData(kind, held.data(kind))
    try:
        clipboard.setText(_CELLS)
        window.commands.paste.trigger()
        _require(_settled(window).rows_used == 12, "the cells were not pasted")
        window.commands.copy_figure.trigger()
        _require(not clipboard.image().isNull(), "the figure was not copied")
        window.commands.tabs[1].trigger()
        window.commands.copy.trigger()
        _require("Estimate" in clipboard.text(), "the results were not copied")
    finally:
        clipboard.clear()
        if kept.formats():
            clipboard.setMimeData(kept)


def _help_and_themes(window: MainWindow, folder: Path) -> None:
    _open_example(window)
    _require(not window.windowIcon().pixmap(32).isNull(), "the icon is missing")
    _require(not glyph("open").pixmap(32).isNull(), "the toolbar's icons are missing")
    for dialog in (window.help, window.about):
        _require(dialog.reader.text.toPlainText(), f"{dialog.windowTitle()} is empty")
    lightness = []
    for choice in ("dark", "light"):
        window.commands.themes[choice].trigger()
        settle(window)
        picture = window.grab().toImage()
        lightness.append(picture.pixelColor(2, picture.height() // 2).lightness())
    _require(lightness[0] < 128 < lightness[1], "the themes were not applied")


_OTHER_CHECKS: dict[str, _Check] = {
    "project": _project,
    "figures": _figures,
    "coverage": _coverage,
    "reading a report": _reading,
    "file-open event": _file_open_event,
    "xls in a child process": _xls,
    "clipboard": _clipboard,
    "help and themes": _help_and_themes,
}
