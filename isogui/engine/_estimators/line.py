"""A line through points of one predictor, on the scale that suits its values."""

from dataclasses import dataclass

import numpy as np

from isogui.array_types import Floats
from isogui.spacing import evenly_picked


def is_dilution_series(doses: Floats) -> bool:
    """Whether sorted positive doses grow by a steady factor, as 1, 3, 10 or 1, 2, 5, 10 do.

    The factor is at least 1.4, about a square root of 2. One step in four may be out of line.
    """
    steps = np.diff(np.log(doses))
    if len(steps) < 2 or (usual := np.quantile(steps, 0.5, method="lower")) < np.log(1.4):
        return False
    return bool(np.mean(abs(np.log(steps / usual)) < np.log(1.35)) >= 0.75)


def _is_straight(levels: Floats, responses: Floats) -> bool:
    """Whether the three widest gaps have one slope, to within a quarter, as in Beer's law.

    On the log scale such a standard curve would be read 6% low midway between doubling standards.
    """
    slopes = abs(np.diff(responses[-4:]) / np.diff(levels[-4:]))
    return len(slopes) == 3 and bool(slopes.max() < 1.25 * slopes.min())


@dataclass(frozen=True)
class DoseScale:
    """The logarithm from `least` upwards, and a straight line from 0 to there."""

    least: float = 0.0
    """The smallest positive dose; 0 for the plain scale."""

    @classmethod
    def of(cls, levels: Floats, responses: Floats, choice: str) -> "DoseScale":
        doses = levels[levels > 0]
        if choice == "plain" or levels[0] < 0 or not len(doses):
            return cls()
        is_log = is_dilution_series(doses) and not _is_straight(levels, responses)
        return cls(float(doses[0])) if choice == "log" or is_log else cls()

    def forward(self, x: Floats) -> Floats:
        if not self.least:
            return x
        return np.log(np.maximum(x / self.least, 1)) + np.minimum(x / self.least, 1)

    def backward(self, scaled: Floats) -> Floats:
        if not self.least:
            return scaled
        return np.asarray(self.least * np.exp(np.maximum(scaled - 1, 0)) * np.minimum(scaled, 1))

    def between(self, low: float, high: float, share: float) -> float:
        ends = self.forward(np.array([low, high]))
        return float(np.clip(self.backward(ends[0] + share * (ends[1] - ends[0])), low, high))

    def subdivided(self, levels: Floats, about: int) -> Floats:
        """Sorted values, thinned to `about` as many or with each gap cut into equal parts."""
        levels = levels[evenly_picked(len(levels), about)]
        parts = max(about // len(levels), 1)
        places = np.arange((len(levels) - 1) * parts + 1) / parts
        x = self.backward(np.interp(places, np.arange(len(levels)), self.forward(levels)))
        x[::parts] = levels
        return x


@dataclass(frozen=True)
class Line:
    """Straight on its `scale` from each corner to the next."""

    corners: Floats
    heights: Floats
    scale: DoseScale = DoseScale()

    def at(self, x: Floats) -> Floats:
        forward = self.scale.forward
        return np.asarray(np.interp(forward(x), forward(self.corners), self.heights))

    def reaches(self, level: float, sign: int) -> float:
        """Where a line that rises (`sign` 1) or falls (-1) first has this level; NaN if nowhere."""
        # A share such as 3 in 6 has reached 50%, whatever the rounding of its sums.
        excess, slack = sign * (self.heights - level), 1e-14 * abs(level)
        if excess[0] > slack or not (excess >= -slack).any():
            return np.nan
        after = int(np.argmax(excess >= -slack))
        if excess[after] <= slack:
            return float(self.corners[after])
        share = excess[after - 1] / (excess[after - 1] - excess[after])
        return self.scale.between(self.corners[after - 1], self.corners[after], share)
