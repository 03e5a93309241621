"""A yes/no outcome."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from isogui.array_types import Progress
from isogui.engine import _inputs
from isogui.engine._families import BINOMIAL
from isogui.engine._fit import Fit
from isogui.engine._models.calls import fit_call
from isogui.engine._models.docstrings import documented
from isogui.engine._observations import Observations

if TYPE_CHECKING:
    import pandas as pd


@documented
def binomial(
    x: ArrayLike,
    successes: ArrayLike,
    trials: ArrayLike | None = None,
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
    """The chance of success as a monotone function of up to six predictors, with intervals.

    Parameters
    ----------
    $x
    successes : array_like, shape (n,)
        Whole numbers; 0 or 1 where `trials` is left out.
    trials : array_like, shape (n,), optional
        Whole numbers. Rows with no trials take no part.
    $increasing
    $dependence
    $smooth
    $curve
    $interval
    $likelihood
    $rest

    Notes
    -----
    The published interval is ``p ± c * sqrt(p * (1 - p) / block_size)``, where `block_size` counts
    trials. The recommended one has Wilson's form, so it has width at a share of 0 or 1, and widens
    where the rows vary more than binomial ones.

    $references

    Examples
    --------
    >>> from isogui import engine
    >>> engine.binomial([1, 2, 3], [2, 1, 9], [10, 10, 10]).estimate
    array([0.15, 0.15, 0.9 ])
    """
    rows = _inputs.predictors("x", x)
    yes, total = _inputs.successes_and_trials("successes", successes, trials, len(rows))
    return fit_call("binomial", Observations(BINOMIAL, rows, yes, total), locals())
