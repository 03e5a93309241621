"""Positive amounts, whose spread is in proportion to their mean."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from isogui.array_types import Progress
from isogui.engine import _inputs
from isogui.engine._families import GAMMA
from isogui.engine._fit import Fit
from isogui.engine._models.calls import fit_call
from isogui.engine._models.docstrings import documented
from isogui.engine._observations import Observations

if TYPE_CHECKING:
    import pandas as pd


@documented
def gamma(
    x: ArrayLike,
    y: ArrayLike,
    *,
    shape: float | None = None,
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
    """The mean of positive amounts as a monotone function of up to six predictors.

    Parameters
    ----------
    $x
    y : array_like, shape (n,)
        Amounts above 0, such as costs or durations.
    shape : float, optional
        The gamma distribution's shape, if it is known; 1 is the exponential.
    $increasing
    $dependence
    $smooth
    $curve
    $interval
    $rest

    Notes
    -----
    The published interval is ``mean ± c * mean / sqrt(shape * block_size)``, with the shape
    estimated from the noise in ``log(y)``. The recommended one estimates the relative spread
    itself, so the amounts need not be gamma.

    $references

    Examples
    --------
    >>> from isogui import engine
    >>> engine.gamma([1, 2, 3], [4.0, 2.0, 9.0], shape=1).estimate
    array([3., 3., 9.])
    """
    rows = _inputs.predictors("x", x)
    amounts = _inputs.column("y", y, len(rows))
    _inputs.refuse("y", amounts <= 0, "must be above 0 in a model of positive amounts", "negative")
    return fit_call(
        "gamma",
        Observations(GAMMA, rows, amounts, np.ones(len(rows))),
        locals(),
        known_scale=None if shape is None else _inputs.positive_number("shape", shape) ** -0.5,
    )
