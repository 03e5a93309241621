"""Progress on a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from isogui.array_types import Progress


@contextmanager
def showing_progress(label: str) -> Iterator[Progress | None]:
    """A line that counts up and then clears itself; on a terminal only, to keep logs clean."""
    if not sys.stderr.isatty():
        yield None
        return
    shown = ""

    def show(done: float) -> None:
        nonlocal shown
        if (line := f"{label} {done:4.0%}") != shown:
            shown = line
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print(f"\r{' ' * len(shown)}\r", end="", file=sys.stderr, flush=True)
