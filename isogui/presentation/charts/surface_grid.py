"""The lattice on which a map is evaluated, and the planes and lines that are cut from it."""

from collections.abc import Sequence

import numpy as np

from isogui.array_types import Floats, Ints
from isogui.presentation.charts.axes import ChartAxis
from isogui.presentation.charts.scales import LabelScale

_FINE_CELLS = 240


class SurfaceGrid:
    """A cell is a level of each predictor. A continuous surface is drawn in finer strips."""

    def __init__(
        self, levels: Sequence[Floats], axes: Sequence[ChartAxis], continuous: bool
    ) -> None:
        self.levels = levels
        self.edges = [axis.cell_edges(each) for axis, each in zip(axes, levels, strict=True)]
        self.drawn_edges = list(self.edges)
        self._between: dict[int, Floats] = {}  # each strip's place among the levels
        for k, (axis, each) in enumerate(zip(axes, levels, strict=True)) if continuous else ():
            at, count = axis.scale.position(each), len(each)
            if isinstance(axis.scale, LabelScale) or count == 1:
                ends = axis.scale.position(self.edges[k])
                repeats = max(_FINE_CELLS // count, 1)
                self._between[k] = np.repeat(np.arange(float(count)), repeats)
                edges = np.interp(np.arange(count * repeats + 1) / repeats, range(count + 1), ends)
            else:
                edges = np.linspace(at[0], at[-1], _FINE_CELLS + 1)
                centres = axis.scale.value((edges[1:] + edges[:-1]) / 2)
                self._between[k] = np.interp(centres, each, np.arange(count))
            self.drawn_edges[k] = axis.scale.value(edges)

    def level_of(self, predictor: int, values: Floats) -> Ints:
        return np.searchsorted(self.edges[predictor][1:-1], values)

    def cell_near(self, point: Floats) -> tuple[int, ...]:
        return tuple(int(self.level_of(k, value)) for k, value in enumerate(point))

    def point_in(self, cell: Sequence[int]) -> Floats:
        return np.array([levels[level] for levels, level in zip(self.levels, cell, strict=True)])

    def cut(self, values: Floats, cell: Sequence[int], *along: int) -> Floats:
        """The line or the plane through `cell`, of values at all of the lattice's points."""
        where = tuple(slice(None) if k in along else level for k, level in enumerate(cell))
        return values.reshape([*map(len, self.levels)])[where].transpose(np.argsort(along))

    def plane(self, values: Floats, cell: Sequence[int], across: int, up: int) -> Floats:
        """The values between `drawn_edges`. A strip beside a blank is blank."""
        values = self.cut(values, cell, across, up)
        for k in (across, up) if self._between else ():
            place = self._between[k]
            low, high = (values[end(place).astype(np.intp)] for end in (np.floor, np.ceil))
            with np.errstate(invalid="ignore"):
                mixed = low + (place % 1)[:, np.newaxis] * (high - low)
            values = np.where(np.isinf(low), low, np.where(np.isinf(high), high, mixed)).T
        return values

    def in_slice(self, points: Floats, cell: Sequence[int], held: Sequence[int]) -> Ints:
        """The points that are nearer to the levels that `cell` holds than to any others."""
        inside = np.ones(len(points), dtype=bool)
        for k in held:
            bounds = np.r_[-np.inf, self.edges[k][1:-1], np.inf][cell[k] :]
            inside &= (points[:, k] > bounds[0]) & (points[:, k] <= bounds[1])
        return np.flatnonzero(inside)
