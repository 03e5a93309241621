"""What an estimator gives: a curve with limits at any points."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from isogui.array_types import Floats, Progress
from isogui.engine._estimators.line import Line
from isogui.engine._noise.estimation import NoiseSource
from isogui.engine._problem import FitProblem
from isogui.engine._results import Band
from isogui.engine._sample import Sample


class Curve(ABC):
    """A monotone estimate from a sample, in which any covariates are at their reference."""

    is_continuous: ClassVar[bool]
    """Whether the limits say more between two observed points than those points' own do."""

    def __init__(self, problem: FitProblem, sample: Sample, noise: NoiseSource) -> None:
        self.problem, self.sample, self.noise = problem, sample, noise

    @abstractmethod
    def band(
        self, points: Floats | None, interval: str, level: float, progress: Progress | None
    ) -> Band:
        """At (m, d) points in the user's units, or at the sample's own in their order."""

    def line(self, band: Band) -> Line:
        """The line from which doses are read, given the band along the one predictor."""
        return Line(band.points[:, 0], band.estimate)

    def correlation(self, points: Floats, anchor: Floats) -> Floats:
        """Of the errors at (m, d) `points` with that at the (d,) `anchor`, clusters aside."""
        return np.zeros(len(points))
