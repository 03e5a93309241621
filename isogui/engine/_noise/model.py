"""The noise as the data show it. One of these serves an analysis's curve, limits and tests."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from isogui.array_types import Floats
from isogui.engine._families import GAMMA
from isogui.engine._kernels.loess import nearest
from isogui.engine._noise.clusters import ClusterCorrelation
from isogui.engine._noise.outliers import Outlier
from isogui.engine._noise.peaks import Peak
from isogui.engine._noise.residuals import Units
from isogui.engine._noise.serial import SerialCorrelation
from isogui.engine._noise.shape import NoiseShape
from isogui.engine._noise.spread import VarianceFunction
from isogui.engine._observations import sums_by
from isogui.engine._sample import Sample


@dataclass(frozen=True, eq=False)
class NoiseModel:
    """Var(mean of a unit) = `unit_factors` V(μ) / w, with units correlated as the rest says."""

    units: Units
    unit_factors: Floats
    uncertainty: Floats
    """At each distinct point, the variance of the log variance: 2 over its degrees of freedom."""
    spread: VarianceFunction | None = None
    """The variance of one observation of weight 1, for a family that does not fix it."""
    shape: NoiseShape = NoiseShape()  # noqa: RUF009 (it is frozen)
    within_correlation: float = 0.0
    """Between a cluster's rows at one point."""
    clusters: ClusterCorrelation | None = None
    serial: SerialCorrelation | None = None
    outlier: Outlier | None = None
    peak: Peak | None = None

    @property
    def sample(self) -> Sample:
        """The rows that this was estimated from, in which a lone wild value has been replaced."""
        return self.units.sample

    @property
    def is_zero(self) -> bool:
        return not self.unit_factors.any()

    @cached_property
    def point_scales(self) -> Floats:
        """The root of the units' mean factor at each distinct point."""
        totals = sums_by(self.units.points, self.units.rows.weights * self.unit_factors)
        return np.sqrt(totals / self.sample.point_weights)

    @cached_property
    def scale(self) -> float:
        """The root mean square, over the points, of the scale of one observation."""
        squares = self.spread.at(self.sample.places)[0] if self.spread else self.point_scales**2
        return float(np.sqrt(np.average(squares, weights=self.sample.point_weights)))

    @property
    def misfit(self) -> float:
        """The mean squared residual about the steps, over the noise's variance."""
        misses = self.units.rows.means - self.sample.observed().average[self.units.points]
        return float(
            np.mean(misses**2 / np.maximum(self.units.variances * self.unit_factors, 1e-300))
        )

    def scale_at(self, points: Floats) -> Floats:
        """The scale of one new observation, with what it shares with its neighbours in a series."""
        sample = self.sample
        if self.spread is not None and self.spread.changes:
            scales = np.sqrt(self.spread.at(self._places(points))[0])
        elif self.spread is None and np.ptp(self.unit_factors):
            scales = self.point_scales[nearest(sample.places, self._places(points))]
        else:
            scales = np.broadcast_to(self.scale, len(points))
        if self.serial is None:
            return scales
        share = len(sample.points) / sample.rows.observation_count
        return np.asarray(scales * np.sqrt(1 + share * (self.serial.inflation - 1)))

    def uncertainty_at(self, points: Floats) -> Floats:
        if not np.ptp(self.uncertainty):
            return np.broadcast_to(self.uncertainty[0], len(points))
        if self.spread is not None:
            return self.spread.at(self._places(points))[1]
        return self.uncertainty[nearest(self.sample.places, self._places(points))]

    def with_dependence(self, uncertainty: Floats, shared: Floats | float) -> Floats:
        """The uncertainty of a mean's variance, of which its clusters add the share `shared`."""
        if self.clusters is not None:
            uncertainty = self.clusters.uncertainty(uncertainty, shared)
        return uncertainty if self.serial is None else uncertainty + self.serial.uncertainty

    def mean_skewness(self, rows: Floats, uncertainty: Floats) -> Floats | float:
        """The skewness of a studentised mean of so many rows, beyond what its family gives it."""
        family, skewness = self.sample.family, self.shape.skewness
        if family is GAMMA:
            skewness = max(skewness - 2 * self.scale, 0.0)
        if skewness == 0 or family.discrete:
            return 0.0
        units = rows * len(self.units.rows) / len(self.sample.rows)
        # The rows' own share in their estimated variance: only that share follows their mean.
        own = np.minimum(units * uncertainty / (2 * self.shape.square_variance), 1)
        return np.asarray(skewness * own / np.sqrt(units))

    def _places(self, points: Floats) -> Floats:
        return self.sample.places if points is self.sample.points else self.sample.place(points)
