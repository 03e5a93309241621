"""How values at points along one predictor are joined into a line or a band."""

from dataclasses import dataclass, replace

import numpy as np

from isogui.array_types import Floats
from isogui.presentation.charts.axes import ChartAxis
from isogui.presentation.charts.marks import Line, Ribbon
from isogui.presentation.charts.scales import LabelScale

# With so few points, each is drawn with its own interval, and steps between them would mislead.
FEW_POINTS = 24


@dataclass(frozen=True)
class Joining:
    """Values hold to the right, unless continuous, filling cells or holding back to `start`."""

    axis: ChartAxis
    continuous: bool = False
    cells: bool = False  # each value holds half-way to its neighbours, as labels' always do
    start: float | None = None

    def line(self, x: Floats, y: Floats) -> Line:
        if (edges := self._edges(x)) is not None:
            return Line(edges, y, steps=True)
        return Line(x, y) if self.continuous else Line(np.append(x, x[-1]), y, steps=True)

    def ribbon(self, x: Floats, lower: Floats, upper: Floats) -> Ribbon:
        if (edges := self._edges(x)) is not None:
            return Ribbon(edges, lower, upper, steps=True)
        if self.continuous:
            return Ribbon(x, lower, upper)
        # Between two points, the truth may be anywhere that either of their intervals allows.
        low, high = np.minimum(lower[:-1], lower[1:]), np.maximum(upper[:-1], upper[1:])
        return Ribbon(x, low, high, steps=True)

    def limits(self, x: Floats, lower: Floats, upper: Floats, like: Line) -> list[Line]:
        """The two borders of the ribbon, in the style of `like`."""
        band = self.ribbon(x, lower, upper)
        return [replace(like, x=band.x, y=y, steps=band.steps) for y in (band.lower, band.upper)]

    def interpolated(self, x: Floats, y: Floats) -> Line:
        """Straight in the predictor's own units, and so curved on a log axis."""
        first, last = self.axis.scale.position(x[[0, -1]])
        along = np.linspace(first, last, 200)
        dense = np.union1d(x, self.axis.scale.value(along)[1:-1])
        return Line(dense, np.interp(dense, x, y))

    def _edges(self, x: Floats) -> Floats | None:
        """Where each value starts and stops, unless the points themselves say that."""
        if self.start is not None:
            return np.append(self.start, x)
        alone = isinstance(self.axis.scale, LabelScale) or len(x) == 1
        return self.axis.cell_edges(x) if alone or (self.cells and not self.continuous) else None


def faint_steps(axis: ChartAxis, x: Floats, y: Floats, colour: str) -> Line:
    """To go behind a continuous curve, and end where it does."""
    steps = Joining(axis, cells=True).line(x, y)
    ends = np.clip(steps.x, x[0], x[-1])
    return replace(steps, x=ends, colour=colour, width=1.2, opacity=0.5, label="Steps")
