"""Making values on a lattice rise along every axis."""

import numpy as np

from isogui.array_types import Floats, Ints
from isogui.engine._threads import kernel

# Each pass mends one axis and may disturb another, by less every time.
_PASSES = 3


@kernel
def make_monotone(draws: Floats, weights: Floats, shape: Ints) -> None:
    """Change each row of `draws`, a flattened lattice, in place. Heavy nodes move least.

    On one axis this is the weighted least-squares projection. On several, the axes are projected
    in turn, and what still falls is replaced by the mean of its two monotone envelopes.
    """
    longest = shape.max()
    means, masses, ends = np.empty(longest), np.empty(longest), np.empty(longest, np.int64)
    ceiling = np.empty(len(weights))
    for values in draws:
        for _ in range(_PASSES if len(shape) > 1 else 1):
            stride = len(values)
            for length in shape:
                stride //= length
                for slab in range(0, len(values), stride * length):
                    for start in range(slab, slab + stride):
                        _pool_violators(values, weights, start, stride, length, means, masses, ends)
        if len(shape) > 1:
            _average_envelopes(values, ceiling, shape)


@kernel
def _pool_violators(
    values: Floats,
    weights: Floats,
    start: int,
    stride: int,
    length: int,
    means: Floats,
    masses: Floats,
    ends: Ints,
) -> None:
    blocks = 0
    for step in range(length):
        mean, mass = values[start + step * stride], weights[start + step * stride]
        while blocks and means[blocks - 1] > mean:
            blocks -= 1
            mass += masses[blocks]
            mean += (means[blocks] - mean) * masses[blocks] / mass
        means[blocks], masses[blocks], ends[blocks] = mean, mass, step + 1
        blocks += 1
    if blocks < length:
        block = 0
        for step in range(length):
            block += step == ends[block]
            values[start + step * stride] = means[block]


@kernel
def _average_envelopes(values: Floats, ceiling: Floats, shape: Ints) -> None:
    last = len(values) - 1
    for node in range(len(values)):
        ceiling[node] = values[node]
    stride = len(values)
    for length in shape:
        stride //= length
        for slab in range(0, len(values), stride * length):
            for node in range(slab + stride, slab + stride * length):
                ceiling[node] = max(ceiling[node], ceiling[node - stride])
                values[last - node] = min(values[last - node], values[last - node + stride])
    for node in range(len(values)):
        values[node] = (values[node] + ceiling[node]) / 2
