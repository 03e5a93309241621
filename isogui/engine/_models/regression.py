"""A measured quantity."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from isogui.array_types import Progress
from isogui.engine import _inputs
from isogui.engine._choices import NOISES
from isogui.engine._errors import InputError
from isogui.engine._families import GAUSSIAN
from isogui.engine._fit import Fit
from isogui.engine._models.calls import fit_call
from isogui.engine._models.docstrings import documented
from isogui.engine._observations import Observations

if TYPE_CHECKING:
    import pandas as pd


@documented
def regression(
    x: ArrayLike,
    y: ArrayLike,
    *,
    increasing: bool | Sequence[bool] = True,
    weights: ArrayLike | None = None,
    sigma: float | None = None,
    noise: str = "auto",
    least_block: float = 0.0,
    exact: bool = False,
    sd: ArrayLike | None = None,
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
    """The mean of `y` as a monotone function of up to six predictors, with intervals.

    Parameters
    ----------
    $x
    y : array_like, shape (n,)
        The responses.
    weights : array_like, shape (n,), optional
        A row's variance is ``sigma**2 / weight``. Rows of weight 0 take no part.
    sd : array_like, shape (n,), optional
        For rows that are means: each is the mean of `weights` observations with this standard
        deviation. It may be missing where the weight is 1.
    sigma : float, optional
        The standard deviation of one observation, if it is known.
    noise : str, default "auto"
        How to estimate it otherwise. "auto" uses repeats where there are enough, and else
        differences between neighbours; the recommended interval then also follows the noise's
        spread and skew. "replicates" and "difference" take one sigma from that source. "varying"
        makes it a smooth function of the predictors, and so does "block", except that the
        paper's kinds of interval then take one for each block.
    least_block : float, default 0
        Pass over blocks whose total weight is less than this.
    $increasing
    $dependence
    $smooth
    $curve
    $interval
    $likelihood
    $rest

    Notes
    -----
    The estimate at a point is the average of the max-min and the min-max of the means over the
    blocks around it. With one predictor that is the isotonic least-squares fit. The published
    interval is ``estimate ± c * sigma / sqrt(block_size)``.

    $references

    Examples
    --------
    >>> from isogui import engine
    >>> engine.regression([1, 2, 3, 4], [1.0, 3.0, 2.0, 4.0], sigma=1).estimate
    array([1. , 2.5, 2.5, 4. ])
    """
    _inputs.one_of("noise", noise, NOISES)
    if (least := _inputs.number("least_block", least_block)) < 0:
        raise InputError("least_block", f"must be 0 or more, not {least_block!r}")
    rows = _inputs.predictors("x", x)
    responses = _inputs.column("y", y, len(rows))
    sizes = _inputs.weights("weights", weights, len(rows))
    squares = repeats = None
    if (sds := _inputs.standard_deviations(sd, sizes)) is not None:
        squares, repeats = (sizes - 1) * sds**2, sizes - 1
    return fit_call(
        "regression",
        Observations(GAUSSIAN, rows, responses, sizes, None, squares, repeats),
        locals(),
        known_scale=None if sigma is None else _inputs.positive_number("sigma", sigma),
        least_block=least,
    )
