"""What every kind of interval gives."""

from dataclasses import dataclass

from isogui.array_types import Floats
from isogui.engine._sample import Estimates


@dataclass(frozen=True)
class Interval:
    lower: Floats
    upper: Floats
    sigma: Floats
    critical_value: Floats
    around: Estimates | None = None
    """The estimate and block that the limits go with, if not the usual ones."""
