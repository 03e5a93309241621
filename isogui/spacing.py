"""Evenly spaced positions, for working with some of a long run of values."""

import numpy as np

from isogui.array_types import Ints


def evenly_picked(count: int, most: int) -> Ints:
    """At most `most` positions out of `count`, the first and the last among them."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)
