"""Write the pictures in docs/images from the real window.

    QT_SCALE_FACTOR=1.5 python scripts/make_screenshots.py

It needs a display. Without one, set QT_QPA_PLATFORM=offscreen.
"""

import os
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtTest import QTest

from isogui.analysis.outcome import Selection
from isogui.window.app import application
from isogui.window.self_test import settle
from isogui.window.shell.main_window import MainWindow
from isogui.window.state.preferences import HOME_VARIABLE
from isogui.window.workspace.view import TABS

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
AWKWARD_FILE = """Stability study (simulated)

Month;Batch;Potency
0;A;101,2
3;A;100,4
6;A;n/a
9;A;98,1
12;A;97,6
18;A;95,9
24;A;94,2
Total;;587,4
"""


def shoot(window: MainWindow, name: str, tab: str = "Plot") -> None:
    window.workspace.show_tab(TABS.index(tab))
    settle(window)
    QTest.qWait(200)  # For the layout and the scrolling.
    if not window.grab().save(str(IMAGES / f"{name}.png"), quality=0):
        raise SystemExit(f"Could not write {name}.png")


def show_example(window: MainWindow, name: str) -> None:
    window.session.document.open(None)
    window.opening.open_example(name)
    settle(window)


def take_all(window: MainWindow, folder: Path) -> None:
    document, fitting = window.session.document, window.session.fitting
    window.commands.themes["light"].trigger()
    shoot(window, "start")

    show_example(window, "adhesive")
    assert fitting.outcome
    document.edit(fitting.outcome.settings.with_input("threshold", None))
    surface = fitting.outcome.groups[0].surface.fit
    # The largest block away from the edges shows best what a block is.
    points = surface.points
    inside = (abs(points - points.mean(axis=0)) < points.std(axis=0)).all(axis=1)
    fitting.select(Selection(0, "surface", int(np.argmax(surface.block_size * inside))))
    shoot(window, "window")

    show_example(window, "adhesive")
    shoot(window, "map")

    show_example(window, "dose-response")
    shoot(window, "curve")

    show_example(window, "resistance")
    document.change(lambda settings: replace(settings, curve="smooth"))
    shoot(window, "comparison")
    shoot(window, "questions", "Questions")

    show_example(window, "standard-curve")
    shoot(window, "standard-curve")

    show_example(window, "fertiliser")
    window.workspace.coverage.run.start.click()
    shoot(window, "coverage", "Coverage")

    show_example(window, "penguins")
    window.commands.duplicate.trigger()
    document.step_to(document.project.renamed(0, "Steps").renamed(1, "Smooth"))
    document.change(lambda settings: replace(settings, curve="smooth"))
    window.commands.themes["dark"].trigger()
    shoot(window, "groups")
    window.commands.themes["light"].trigger()

    path = folder / "stability.csv"
    path.write_text(AWKWARD_FILE, encoding="utf-8")
    window.opening.open_file(path)
    settle(window)
    if window.pages.currentWidget() is not window.preview:
        window.commands.import_options.trigger()
    shoot(window, "import")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, application():
        os.environ[HOME_VARIABLE] = folder
        window = MainWindow()
        window.setFixedSize(1280, 720)
        window.show()
        try:
            take_all(window, Path(folder))
        finally:
            window.session.shut_down()


if __name__ == "__main__":
    main()
