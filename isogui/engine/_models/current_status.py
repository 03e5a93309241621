"""Subjects tested once: has it happened yet?"""

from numpy.typing import ArrayLike

from isogui.array_types import Progress
from isogui.engine import _inputs
from isogui.engine._families import BINOMIAL
from isogui.engine._fit import Fit
from isogui.engine._models.calls import fit_call
from isogui.engine._models.docstrings import documented
from isogui.engine._observations import Observations


@documented
def current_status(
    time: ArrayLike,
    happened: ArrayLike,
    trials: ArrayLike | None = None,
    *,
    smooth: bool = False,
    curve: str = "steps",
    scale: str = "auto",
    level: float = 0.95,
    interval: str = "recommended",
    at: ArrayLike | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Fit:
    """The share for whom an event has happened by each time, with intervals.

    Parameters
    ----------
    time : array_like, shape (n,)
        When each subject or group was tested.
    happened : array_like, shape (n,)
        0 or 1, or the number for whom it had happened.
    trials : array_like, shape (n,), optional
        The number tested, for grouped data.
    $smooth
    $curve
    $interval
    $likelihood
    $rest

    Notes
    -----
    The steps are the nonparametric maximum likelihood estimate of the event time's distribution
    function. The published interval is ``F ± c * sqrt(F * (1 - F) / block_size)``.

    $references

    Examples
    --------
    >>> from isogui import engine
    >>> engine.current_status([1, 2, 3, 4], [0, 1, 0, 1]).estimate
    array([0. , 0.5, 0.5, 1. ])
    """
    times = _inputs.column("time", time)
    yes, total = _inputs.successes_and_trials("happened", happened, trials, len(times))
    return fit_call(
        "current_status", Observations(BINOMIAL, times[:, None], yes, total), locals(), serial=False
    )
