"""Compiling every kernel before it is needed."""

from collections.abc import Callable

import numpy as np

from isogui.array_types import Progress
from isogui.engine import _blocks
from isogui.engine._models.panel_count import panel_count
from isogui.engine._models.regression import regression
from isogui.engine._threads import part_of, reached


def warm_up(progress: Progress | None = None) -> None:
    """Run a tiny case of everything that has a kernel, the most used first."""
    x = np.arange(8.0)
    y = x + x % 3
    steps: tuple[Callable[[], object], ...] = (
        lambda: regression(x, y).trend_test(),
        lambda: _blocks.compile_kernels(part_of(progress, 0.25, 0.5)),
        lambda: regression(x, y, interval="likelihood-ratio"),
        lambda: regression(x, y, smooth=True),
        lambda: regression(np.arange(40.0), np.resize(y, 40), serial=True),
        lambda: panel_count(x % 2, x, x),
    )
    for done, step in enumerate(steps, 1):
        step()
        reached(progress, done / len(steps))
