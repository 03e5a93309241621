"""A chart's axis in Excel's terms.

Excel's ticks are evenly spaced from the start of the axis. Others, such as doses, first days of
months and labels, are drawn as series.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from isogui.array_types import Floats
from isogui.presentation.charts.axes import ChartAxis
from isogui.presentation.charts.marks import Mark
from isogui.presentation.charts.palette import LIGHT_PALETTE
from isogui.presentation.charts.scales import DateScale, LogScale, Scale, Span, Tick
from isogui.report.xlsx.formats import EPOCH_SERIAL, fixed_format
from isogui.report.xlsx.labels import LETTER_PIXELS
from isogui.report.xlsx.series import Series

# Of an axis's span, the margin at its start that may be given up to start on a tick.
_MARGIN = 0.038
_MUTED = Mark(colour=LIGHT_PALETTE.muted)
# See-through, because LibreOffice draws the first series on top, and Excel the last.
_GRID = replace(_MUTED, opacity=0.13)


@dataclass(frozen=True)
class ExcelAxis:
    """With a `step` between them, the ticks are Excel's own."""

    title: str
    scale: Scale
    span: Span
    ticks: list[Tick]
    step: float | None
    number_format: str

    @property
    def is_log(self) -> bool:
        return isinstance(self.scale, LogScale)

    @property
    def ends(self) -> list[float]:
        """Short enough to be written whole, or a point on the edge could fall outside it."""
        return [float(f"{end:.15g}") for end in self._stored(np.array(self.span))]

    @property
    def written_ends(self) -> list[float]:
        """LibreOffice's logarithm can put a point on the edge outside it, and drops its label."""
        slack = 1e-9 * self.is_log
        return [end * (1 + sign * slack) for end, sign in zip(self.ends, (-1, 1), strict=True)]

    def numbers(self, positions: Floats, *, inside: bool) -> Floats:
        """What the cells hold. Unless kept `inside`, a line runs on and the chart cuts it."""
        low, high = self.span
        held = self._stored(positions.clip(2 * low - high, 2 * high - low))
        first, last = self.ends
        return held.clip(first, last) if inside else held

    def _stored(self, positions: Floats) -> Floats:
        if self.is_log:
            # Twelve digits give a dose back as it was, after the logarithm and its inverse.
            return np.array([float(f"{value:.12g}") for value in (10.0**positions).tolist()])
        return positions + EPOCH_SERIAL if isinstance(self.scale, DateScale) else positions


def excel_axis(
    axis: ChartAxis, *, upright: bool, keep_ends: bool = False, pixels: float = 620
) -> ExcelAxis:
    """To have Excel's own ticks, the axis's start moves to one, unless it has to `keep_ends`."""
    for most in range(7 if upright else 12, 1, -1):
        ticks = axis.ticks(most)
        labels = [tick.label for tick in ticks if tick.label]
        longest = max(map(len, labels), default=0)
        # A long label wraps.
        if upright or len(labels) * (min(longest, 20) + 3) <= pixels / LETTER_PIXELS:
            break
    steps, (low, high) = np.diff([tick.position for tick in ticks]), axis.span
    plain = type(axis.scale) is Scale and set("".join(labels)) <= set("0123456789.,%−")
    if plain and len(steps) and np.allclose(steps, steps[0], rtol=1e-3, atol=0):
        step, first = float(f"{steps.mean():.6g}"), ticks[0].position
        start = first - step * np.ceil((first - low - _MARGIN * axis.length) / step)
        moved = abs(start - low) > 1e-9 * axis.length
        if not (moved and keep_ends) and axis.first_tick <= start + 1e-9 * step:
            places = max(len(label.rstrip("%").partition(".")[2]) for label in labels)
            shown = fixed_format(
                places, percent=axis.scale.percent, thousands="," in "".join(labels)
            )
            return ExcelAxis(axis.title, axis.scale, (start, high), ticks, step, shown)
    # Blank labels keep room for the drawn ones.
    blank = "\u2007" * (min(longest, 30) if upright else 1)
    return ExcelAxis(axis.title, axis.scale, axis.span, ticks, None, f'"{blank}";"{blank}"')


def tick_series(x: ExcelAxis, y: ExcelAxis) -> Iterator[Series]:
    """The ticks, labels and grid lines that Excel cannot place itself."""
    left, bottom = np.array(x.span[:1]), np.array(y.span[:1])
    if y.step is None:
        named = [tick for tick in y.ticks if tick.label]
        heights = np.outer([tick.position for tick in named], [1, 1, np.nan]).ravel()
        yield Series("Grid", np.tile([*x.span, x.span[1]], len(named)), heights, _GRID, size=1)
        for tick in named:
            yield Series(tick.label, left, np.array([tick.position]), _MUTED, text_side="l")
    if x.step is None:
        at = np.repeat([tick.position for tick in x.ticks], 3)
        lengths = np.outer([2 if tick.label else 1 for tick in x.ticks], [0, 0.01, np.nan])
        yield Series("Ticks", at, bottom + np.ptp(y.span) * lengths.ravel(), _MUTED, size=1)
        for tick in x.ticks:
            if tick.label:
                yield Series(tick.label, np.array([tick.position]), bottom, _MUTED, text_side="b")
        if isinstance(x.scale, LogScale) and (gap := x.scale.break_position) is not None:
            yield Series("//", np.array([gap]), bottom, _MUTED, text_side="ctr")
