"""Counts and rates."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from isogui.array_types import Progress
from isogui.engine import _inputs
from isogui.engine._families import POISSON
from isogui.engine._fit import Fit
from isogui.engine._models.calls import fit_call
from isogui.engine._models.docstrings import documented
from isogui.engine._observations import Observations

if TYPE_CHECKING:
    import pandas as pd


@documented
def poisson(
    x: ArrayLike,
    counts: ArrayLike,
    exposure: ArrayLike | None = None,
    *,
    increasing: bool | Sequence[bool] = True,
    exact: bool = False,
    cluster: ArrayLike | None = None,
    serial: bool | None = None,
    adjust: "pd.DataFrame | ArrayLike | None" = None,
    smooth: bool = False,
    curve: str = "steps",
    scale: str = "auto",
    level: float = 0.95,
    interval: str = "recommended",
    at: ArrayLike | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Fit:
    """The rate of events as a monotone function of up to six predictors, with intervals.

    Parameters
    ----------
    $x
    counts : array_like, shape (n,)
        Whole numbers of events.
    exposure : array_like, shape (n,), optional
        Such as years at risk; 1 by default. Rows with none take no part.
    $increasing
    $dependence
    $smooth
    $curve
    $interval
    $likelihood
    $rest

    Notes
    -----
    The published interval is ``rate ± c * sqrt(rate / block_size)``, where `block_size` is the
    block's exposure. The recommended one is a score interval, so it has width at a rate of 0, and
    widens where the counts vary more than Poisson ones.

    $references

    Examples
    --------
    >>> from isogui import engine
    >>> engine.poisson([1, 2, 3], [4, 2, 30], [2, 2, 10]).estimate
    array([1.5, 1.5, 3. ])
    """
    rows = _inputs.predictors("x", x)
    events = _inputs.counts("counts", counts, len(rows))
    at_risk = _inputs.weights("exposure", exposure, len(rows))
    _inputs.refuse("exposure", (at_risk == 0) & (events > 0), "is 0, but the row counts events")
    return fit_call("poisson", Observations(POISSON, rows, events, at_risk), locals())
