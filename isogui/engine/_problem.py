"""One call of a model function, checked and frozen, so that it can be fitted again."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from isogui.array_types import Bools, Ints
from isogui.engine import _inputs
from isogui.engine._choices import ALL_INTERVALS, INTERVALS_WITHOUT_LIKELIHOOD, SCALES
from isogui.engine._errors import InputError
from isogui.engine._observations import Observations

if TYPE_CHECKING:
    import pandas as pd

_WITH_LIKELIHOOD = ("regression", "binomial", "current_status", "poisson")


@dataclass(frozen=True, eq=False, kw_only=True)
class FitProblem:
    """All that decides a fit. `dataclasses.replace` checks the options again, but not the rows."""

    model: str
    """The name of the public function."""
    rows: Observations
    rising: Bools
    adjust: "pd.DataFrame | None" = None
    curve: str = "steps"
    """The name of the estimator."""
    scale: str = "auto"
    serial: bool | None = None
    known_scale: float | None = None
    """`sigma`, or a gamma's `shape ** -0.5`, where it is not to be estimated."""
    noise: str = "auto"
    least_block: float = 0.0
    exact: bool = False
    start: float = 0.0
    """Where a density begins."""
    level: float = 0.95
    interval: str = "recommended"
    seed: int = 0

    def __post_init__(self) -> None:
        _inputs.level(self.level)
        _inputs.seed(self.seed)
        offered = ALL_INTERVALS if self.model in _WITH_LIKELIHOOD else INTERVALS_WITHOUT_LIKELIHOOD
        _inputs.one_of("interval", self.interval, offered)
        _inputs.one_of("scale", self.scale, SCALES)
        if self.scale == "log" and self.rows.x.min() < 0:
            raise InputError("scale", "cannot be 'log' where a predictor is negative; use 'plain'")
        if self.serial is not None:
            _inputs.flag("serial", self.serial)
        if self.serial and len(self.rising) > 1:
            raise InputError("serial", "needs a single predictor, along which the rows follow")

    def with_rows(self, **columns: Any) -> "FitProblem":
        return replace(self, rows=replace(self.rows, **columns))

    def take(self, rows: Ints | Bools) -> "FitProblem":
        """The same problem on some of its rows, which may repeat."""
        adjust = None if self.adjust is None else self.adjust.iloc[rows].reset_index(drop=True)
        return replace(self, rows=self.rows.take(rows), adjust=adjust)
