"""B-splines, and the scales of an axis on which they are laid out."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from isogui.array_types import Floats
from isogui.spacing import evenly_picked

# Scales are judged on this many quantiles of an axis's distinct values.
MOST_ANCHORS = 33
# Limits on the work of a regression spline.
_MOST_TERMS_AN_AXIS, _MOST_TERMS = 24, 90


def b_splines(values: Floats, knots: Floats, degree: int = 3) -> Floats:
    """The B-splines on the whole sequence of `knots`, a column each (de Boor 1978)."""
    from scipy.interpolate import BSpline  # Slow to load, and a plain fit does not need it.

    return np.asarray(BSpline(knots, np.eye(len(knots) - degree - 1), degree)(values))


@dataclass(frozen=True)
class ShiftedLog:
    """u -> log(1 + u (exp(span) - 1)) / span, which maps 0 to 0 and 1 to 1.

    It is the logarithm of the distance from an origin outside the data, so it does not depend on
    where the predictor's own zero lies. A negative `span` puts the origin beyond the upper end,
    and 0 gives the plain scale.
    """

    span: float

    def forward(self, unit: Floats) -> Floats:
        if self.span < 0:
            return 1 - ShiftedLog(-self.span).forward(1 - unit)
        return np.log1p(unit * np.expm1(self.span)) / self.span if self.span else unit

    def backward(self, scaled: Floats) -> Floats:
        if self.span < 0:
            return 1 - ShiftedLog(-self.span).backward(1 - scaled)
        return np.expm1(scaled * self.span) / np.expm1(self.span) if self.span else scaled


def candidate_scales(levels: Floats) -> tuple[list[ShiftedLog], Floats]:
    """The plain scale and three logarithms from each end, with the most even first.

    Also how far each leaves the sorted `levels` from their ranks. The nearest origin is where a
    geometric series with the first two gaps would have it, as far as a tenfold one.
    """
    picked = evenly_picked(len(levels), MOST_ANCHORS)
    unit = (levels[picked] - levels[0]) / (levels[-1] - levels[0])
    scales = [ShiftedLog(0.0)]
    for sign, gaps in ((1, np.diff(unit)), (-1, np.diff(unit)[::-1])):
        first = max(gaps[0], 1e-15)
        growth = np.clip(gaps[1] / first - 1, 1, 9) if len(gaps) > 1 else 1.0
        scales += [ShiftedLog(sign * np.log1p(growth / first) * k / 3) for k in (1, 2, 3)]
    ranks = picked / (len(levels) - 1)
    uneven = np.array([np.abs(scale.forward(unit) - ranks).max() for scale in scales])
    # Rounding must not choose between mirror images, so the plain scale wins a near tie.
    order = np.argsort(uneven.round(9), kind="stable")
    return [scales[index] for index in order], uneven[order]


def even_scale(levels: Floats) -> Callable[[Floats], Floats]:
    """The scale from 0 to 1 that spreads the sorted `levels` most evenly."""
    scale = candidate_scales(levels)[0][0]
    return lambda values: scale.forward((values - levels[0]) / (levels[-1] - levels[0]))


def usual_terms(rows: int, axes: int) -> int:
    """2 n^(1/3) terms an axis: more than the n^(1/5) of least error, so that bias is small."""
    return int(min(rows / 3, 2 * axes * rows ** (1 / 3) + 1e-9, _MOST_TERMS))


def spline_columns(x: Floats, terms: int) -> Floats:
    """About `terms` columns: a regression spline in each predictor, and products of pairs."""
    axes = [np.unique(column, return_inverse=True) for column in x.T]
    axes = [(even_scale(levels)(levels), ranks) for levels, ranks in axes if len(levels) > 1]
    if not axes:
        return np.empty((len(x), 0))
    pairs = list(combinations([scale[ranks] - 0.5 for scale, ranks in axes], 2))
    columns = []
    if 2 * len(pairs) + len(axes) <= terms:
        columns += [first * second for first, second in pairs]
    if 6 * len(pairs) + len(axes) <= terms:
        columns += [first * second * each for first, second in pairs for each in (first, second)]
    each_axis = int(np.clip((terms - len(columns)) // len(axes), 1, _MOST_TERMS_AN_AXIS))
    splines = [_at_quantile_knots(scale, each_axis)[ranks] for scale, ranks in axes]
    return np.column_stack([*splines, *columns])


def _at_quantile_knots(scale: Floats, terms: int) -> Floats:
    """Cubic B-splines without their constant, or a lower polynomial where terms are few."""
    count = min(terms + 1, len(scale))
    degree = min(3, count - 1)
    places = np.linspace(0, len(scale) - 1, count - degree + 1)
    knots = np.pad(np.interp(places, np.arange(len(scale)), scale), degree, "edge")
    return b_splines(scale, knots, degree)[:, 1:]
