"""A lone wild value, which says nothing about the noise in the other rows."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from isogui.array_types import Floats
from isogui.engine._noise.residuals import Residuals, Units
from isogui.engine._noise.spread import estimate_spread

# A wild value lies this many standard deviations out, and this many times as far as the next.
# Closer, it is a heavy tail.
_WILD, _LONE = 6.0, 2.5
# The level of the Bonferroni test on the largest studentised residual.
_FALSE_ALARMS = 0.002
# Many rows on a line leave the fit little room to follow one, so its residuals can screen.
_MANY_ROWS = 20_000


@dataclass(frozen=True)
class Outlier:
    row: int
    """Among the sample's rows."""
    departure: float
    """From the value that its repeats or neighbours suggest."""
    sds: float


def find_outlier(units: Units) -> Outlier | None:
    """The mean-shift outlier test (Cook and Weisberg 1982), on units that are single rows."""
    sample, variances = units.sample, units.variances
    if sample.rows.repeats is not None:
        return None
    if sample.family.discrete:
        # A single event is never wild, however rare events are.
        variances = np.maximum(variances, sample.weights**-2)
    is_many = len(variances) > _MANY_ROWS and sample.dimension == 1
    if is_many and not _stands_out((sample.means - sample.fitted_rows()) ** 2 / variances):
        return None
    residuals = units.residuals(variances)
    squares = residuals.values**2
    if residuals.total_freedom < 4 or not _stands_out(squares):
        return None

    explained, row, departure, rest = _best_explanation(units, residuals, variances)
    point = units.points[row]
    # A value that the steps can follow, as at an end or beside a jump, may be the trend itself.
    missed = abs(sample.means[row] - sample.observed().average[point])
    if missed < abs(departure) / 4 or rest.mean_square <= 1e-12 * residuals.mean_square:
        return None
    local, uncertainty = estimate_spread(rest, sample)[0].at(sample.places)
    # The value's own stretch looks too quiet once it is explained away, most of all in a pair.
    freedom = residuals.total_freedom
    overall = rest.mean_square * freedom / (freedom - 1)
    local = np.maximum(local, max(overall, float(sample.family.discrete)))
    sds = abs(departure) / float(np.sqrt(variances[row] * local[point]))
    next_out = (abs(rest.values) / np.sqrt(local[rest.points])).max()
    own_freedom = min(2 / uncertainty[point], freedom - 1)
    chance = -special.stdtrit(own_freedom, _FALSE_ALARMS / len(squares))
    # The departure is itself an estimate, less sure than one observation.
    score = min(sds, np.sqrt(explained / local[point]))
    wild = score > chance and sds > max(_WILD, _LONE * next_out)
    return Outlier(row, departure, sds) if wild else None


def _stands_out(squares: Floats) -> bool:
    """A screen: whether the largest residual is 1.6 times the sqrt(2 log n) of normal noise."""
    largest = squares.max()
    # One wild value also moves the residuals of the rows that it is compared with.
    others = max(squares.sum() - 2 * largest, 0.0) / len(squares)
    return bool(largest > 1.6**2 * 2 * np.log(len(squares)) * others)


def _best_explanation(
    units: Units, residuals: Residuals, variances: Floats
) -> tuple[float, int, float, Residuals]:
    """The most that one row's shift explains: that sum of squares, the row, shift and rest."""
    best = (-1.0, 0, 0.0, residuals)
    sample, suspects = units.sample, residuals.points[[abs(residuals.values).argmax()]]
    if units.by_neighbours:
        centres, near, shares = units.neighbours
        suspects = np.append(suspects, near[(centres == suspects) & (shares != 0)])
    for point in suspects:
        rows = np.flatnonzero(units.points == point)
        # Of two repeats, the wild one is the further from the other rows.
        centre = np.median(sample.means[rows] if len(rows) > 2 else sample.means)
        row = int(rows[(np.square(sample.means[rows] - centre) / variances[rows]).argmax()])
        shift = np.zeros(len(variances))
        shift[row] = 1
        effect = units.residuals(variances, shift).values
        if (size := float((residuals.freedom * effect**2).sum())) > 0:
            departure = float((residuals.freedom * effect * residuals.values).sum()) / size
            if departure**2 * size > best[0]:
                rest = replace(residuals, values=residuals.values - departure * effect)
                best = (departure**2 * size, row, departure, rest)
    return best
