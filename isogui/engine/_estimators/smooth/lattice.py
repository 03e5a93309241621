"""The lattice on which draws are made monotone, and interpolation that keeps them so."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from isogui.array_types import Floats
from isogui.engine._estimators.smooth.axes import SmoothAxis, bracket

# In two predictors; in more; and in more where the rows are many enough to show the difference.
_PLANE_NODES, _FEW_NODES, _MANY_NODES = 1100, 4100, 15700
# A main effect that rises by fewer standard errors than this shapes its ruler less than the scale.
_PLAIN = 60


@dataclass(frozen=True)
class NodeLattice:
    """Some of each axis's nodes. Between them, values move in step with the axis's ruler."""

    axes: tuple[Floats, ...]
    rulers: tuple[Floats, ...]
    """For each axis, a rising function at all its nodes."""
    picked: tuple[NDArray[np.int64], ...]

    @classmethod
    def of_curve(cls, axis: SmoothAxis) -> "NodeLattice":
        nodes = np.arange(len(axis.nodes))
        return cls((axis.nodes,), (nodes.astype(np.float64),), (nodes,))

    @classmethod
    def of_surface(
        cls, axes: Sequence[SmoothAxis], main_effects: Sequence[Floats], error: float, rows: int
    ) -> "NodeLattice":
        """The rulers follow the main effects, so that few nodes carry an additive surface."""
        budget = _PLANE_NODES if len(axes) == 2 else min(max(12 * rows, _FEW_NODES), _MANY_NODES)
        picked = {}
        for done, index in enumerate(np.argsort([axis.levels for axis in axes], kind="stable")):
            count = int(budget ** (1 / (len(axes) - done)) + 1e-9)
            picked[index] = _picked(axes[index], count)
            budget //= len(picked[index])
        rulers = []
        for axis, effect in zip(axes, main_effects, strict=True):
            rises = np.maximum(np.diff(effect), 0)
            rises += (0.02 * rises.sum() + _PLAIN * error) * (np.diff(axis.scales[0]) + 1e-9)
            rulers.append(np.append(0, np.cumsum(rises)))
        nodes = tuple(axis.nodes for axis in axes)
        return cls(nodes, tuple(rulers), tuple(picked[index] for index in range(len(axes))))

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.picked))

    @property
    def points(self) -> Floats:
        sides = [nodes[picked] for nodes, picked in zip(self.axes, self.picked, strict=True)]
        return np.stack(np.meshgrid(*sides, indexing="ij"), axis=-1).reshape(-1, len(sides))

    def interpolate(self, values: NDArray[np.floating], points: Floats) -> Floats:
        """(nodes, k) values at (m, d) points, as (m, k)."""
        sides = [
            bracket(ruler[picked], np.interp(x, nodes, ruler))
            for nodes, ruler, picked, x in zip(
                self.axes, self.rulers, self.picked, points.T, strict=True
            )
        ]

        def along(axis: int, start: NDArray[np.int64]) -> Floats:
            if axis == len(sides):
                return values[start].astype(np.float64)
            left, share = sides[axis]
            start = start * self.shape[axis] + left
            low, high = along(axis + 1, start), along(axis + 1, start + 1)
            return np.minimum(low + share[:, None] * (high - low), np.maximum(low, high))

        return along(0, np.zeros(len(points), np.int64))


def _picked(axis: SmoothAxis, count: int) -> NDArray[np.int64]:
    """About `count` nodes. Where there is room they include every observed value."""
    gaps = axis.levels - 1
    if axis.levels > min(count, len(axis.anchors)):
        places = np.linspace(0, len(axis.nodes) - 1, count)
    else:
        pieces = min((count - 1) // gaps, 6)
        places = np.interp(np.arange(gaps * pieces + 1) / pieces, np.arange(gaps + 1), axis.anchors)
    return np.unique(places.round().astype(np.int64))
