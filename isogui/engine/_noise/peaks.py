"""A peak, a dip or a wrong direction, which leaves streaks in the residuals as correlation does."""

from dataclasses import dataclass

import numpy as np

from isogui.array_types import Floats
from isogui.engine._errors import Note
from isogui.engine._noise.shape import evidence_weight
from isogui.engine._sample import Sample

_DEGREE, _POINTS_A_TERM, _MOST_POINTS = 6, 4, 50_000
# A drop of this many standard deviations between neighbours breaks the polynomial.
_SUDDEN = 2.8
# Thresholds on the polynomial's sum of squares over the long-run variance of the rest. The first
# is about the 99.7% point of chi-square with 6 degrees of freedom.
_THRESHOLDS = (20.0, 40.0)

_PEAK, _DIP = "pass through a peak", "pass through a dip"
_BOTH, _REVERSED = "pass through a peak and a dip", "go against the chosen direction throughout"


@dataclass(frozen=True)
class Peak:
    kind: str
    turn: int | None
    """The distinct point at which the data turn, if they do."""
    weight: float
    """How far to believe it, from 0 to 1."""

    def note(self, sample: Sample) -> Note:
        text = (
            f"The data {self.kind}, which no monotone curve can follow. The fit is flat there, and "
            "its intervals do not hold. Check the direction, or leave those rows out."
        )
        return Note("peak", text, sample.input_rows(sample.distinct.cell_of_row == self.turn))


def find_peak(sample: Sample, sds: Floats) -> Peak | None:
    """See what a polynomial, broken at any sudden drop, explains in the worst step of the fit.

    `sds` are the standard deviations of the distinct points' means.
    """
    found, count = sample.observed(), len(sample.points)
    misses = sample.point_means - (found.average - sample.centre)
    residuals = np.divide(misses, sds, out=np.zeros(count), where=sds > 0)
    lower, upper = found.blocks.lower[:, 0], found.blocks.upper[:, 0]
    running = np.cumsum(residuals)
    heights = (running - (running - residuals)[lower]) ** 2 / (upper - lower + 1)
    worst = int(heights.argmax())
    start, stop = lower[worst], upper[worst] + 1
    degree = min(_DEGREE, (stop - start) // _POINTS_A_TERM)
    if degree < 2:
        return None

    spread = np.maximum(sds[start:stop], 1e-6 * sds.max())
    drop = _sudden_drop(misses * np.sqrt(sample.point_weights), start, stop)
    pieces = [slice(0, stop - start)] if drop is None else [slice(0, drop), slice(drop, None)]
    curve = np.concatenate([_polynomial(misses[start:stop][each], spread[each]) for each in pieces])
    degree += len(pieces) - 1
    explained = float(np.square(curve / spread).sum())
    residuals[start:stop] -= curve / spread
    held = max(np.count_nonzero(upper > lower) - degree, 1)
    squares = float(np.square(residuals).sum()) + 1e-12 * explained
    rho = max(float((residuals[1:] * residuals[:-1]).sum()) / squares, 0.0)
    # The terms and steps fitted make the rest look less correlated than it is.
    fitted_terms = degree + np.count_nonzero((lower == np.arange(count)) & (upper > lower))
    rho = min(rho + (1 + 3 * rho) * rho**0.5 * fitted_terms / held, 0.95)
    own = float(np.square(residuals[start:stop]).sum()) / (stop - start - degree - 1)
    # Correlated noise may have a longer memory than AR(1), so the power is above that model's 1.
    long_run = max(squares / held, own) * min(((1 + rho) / (1 - rho)) ** 2, 60)
    weight = evidence_weight(explained / long_run, *_THRESHOLDS)
    kind = _kind(curve, start == 0, stop == count)
    means = sample.point_means[start:stop]
    # With little noise the data place the turn better than the polynomial does.
    profile = means if squares < 0.01 * explained else curve
    turn = int(start + (profile.argmin() if kind == _DIP else profile.argmax()))
    return Peak(kind, None if kind == _REVERSED else turn, weight) if weight else None


def _sudden_drop(residuals: Floats, start: int, stop: int) -> int | None:
    """Where in a step the data fall by far more than from any other point to the next."""
    # A running median passes over single wild values, and keeps a lasting drop sharp.
    padded = np.pad(residuals[start:stop], 1, "reflect")
    changes = np.diff(np.median([padded[:-2], padded[1:-1], padded[2:]], axis=0))
    drop = int(changes.argmin()) + 1
    # The fit's own steps, and the rise after a dip, are no measure of the noise.
    usual = np.quantile(abs(np.diff(residuals)), 0.8) / 1.28
    return drop if -changes.min() > _SUDDEN * usual > 0 else None


def _polynomial(values: Floats, sds: Floats) -> Floats:
    places, degree = np.linspace(-1, 1, len(values)), min(_DEGREE, len(values) // _POINTS_A_TERM)
    some = slice(None, None, -(-len(values) // _MOST_POINTS))
    terms = np.polynomial.legendre.legfit(places[some], values[some], degree, w=1 / sds[some])
    return np.polynomial.legendre.legval(places, terms).astype(np.float64)


def _kind(curve: Floats, from_start: bool, to_end: bool) -> str:
    if from_start and to_end:
        top, bottom, notable = curve.argmax(), curve.argmin(), 0.25 * np.ptp(curve)
        from_start = curve[top] - curve[0] < notable
        to_end = curve[-1] - curve[bottom] < notable
    if from_start:
        return _REVERSED if to_end else _DIP
    return _PEAK if to_end else _BOTH
