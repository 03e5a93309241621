"""What curves and questions return."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from isogui.array_types import Floats, Ints
from isogui.engine._errors import Note


@dataclass(frozen=True, eq=False)
class Band:
    """A curve and its limits at (m, d) `points`. The fields are those of `Fit`."""

    points: Floats
    estimate: Floats
    lower: Floats
    upper: Floats
    sigma: Floats
    notes: tuple[Note, ...] = ()
    workings: dict[str, Floats] = field(default_factory=dict)
    """Those further fields of `Fit` that the estimator has."""

    def columns(self) -> dict[str, Floats]:
        names = ("points", "estimate", "lower", "upper", "sigma")
        return {name: getattr(self, name) for name in names} | self.workings

    def take(self, rows: Ints | slice) -> "Band":
        taken = {name: values[rows] for name, values in self.columns().items()}
        workings = {name: taken.pop(name) for name in self.workings}
        return replace(self, workings=workings, **taken)  # type: ignore[arg-type]


class IntervalEstimate(NamedTuple):
    """A number and its confidence interval.

    Attributes
    ----------
    estimate : float
        NaN where the data give none.
    lower, upper : float
        Infinite where the data cannot bound it.
    """

    estimate: float
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class TrendTest:
    """The evidence for a trend, and its size.

    Attributes
    ----------
    p_value : float
        For "the response does not change", against a change in the stated direction.
    estimate, lower, upper : float
        The curve at `end` minus the curve at `start`, and its confidence interval.
    start, end : ndarray, shape (d,)
        The two points compared.
    """

    p_value: float
    estimate: float
    lower: float
    upper: float
    start: Floats
    end: Floats


@dataclass(frozen=True, eq=False, repr=False)
class CurveDifference:
    """One curve minus another.

    Attributes
    ----------
    points : ndarray, shape (m, d)
        Where.
    estimate, lower, upper : ndarray, shape (m,)
        The difference and its interval, one point at a time. NaN outside either fit's data.
    p_value : float
        For "the two curves are the same".
    """

    points: Floats
    estimate: Floats
    lower: Floats
    upper: Floats
    p_value: float

    def __repr__(self) -> str:
        return f"<CurveDifference at {len(self.points):,} points; p_value {self.p_value:.3g}>"


@dataclass(frozen=True)
class AverageDifference:
    """A group minus the reference, averaged over the rows in their shared range."""

    estimate: float
    lower: float
    upper: float
    p_value: float
    """For "the two whole curves are the same"."""


@dataclass(frozen=True)
class GroupComparison:
    p_value: float
    """For "all the curves are the same"."""
    paired: bool
    """Whether some cluster or subject is in more than one group."""
    averages: tuple[AverageDifference | None, ...]
    """For each group; None for the reference, and for one that cannot be compared with it."""


@dataclass(frozen=True, eq=False)
class NoEffectDose:
    dose: float
    """The highest dose up to which no trend is seen; the control if every dose shows one."""
    first_effect: float
    """The next dose tested, or NaN if no trend is seen at all."""
    doses: Floats
    p_values: Floats
    """For each of `doses`, allowing for the tests of the higher ones. NaN if it was not tested."""
    test: str
    """Which was stepped down: "Cochran-Armitage" or "linear" on the doses' ranks, or "Williams"."""
