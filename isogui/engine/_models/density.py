"""A decreasing density: Grenander's estimator."""

import numpy as np
from numpy.typing import ArrayLike

from isogui.array_types import Progress
from isogui.engine import _inputs
from isogui.engine._errors import InputError
from isogui.engine._families import POISSON
from isogui.engine._fit import Fit
from isogui.engine._models.calls import fit_call
from isogui.engine._models.docstrings import documented
from isogui.engine._observations import Observations


@documented
def density(
    sample: ArrayLike,
    *,
    start: float = 0.0,
    level: float = 0.95,
    interval: str = "recommended",
    at: ArrayLike | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Fit:
    """A density that falls from `start`, with intervals.

    Parameters
    ----------
    sample : array_like, shape (n,)
        The values, none below `start`.
    start : float, default 0
        Where the density begins. Values exactly there count towards the first step.
    $interval
    $rest

    Notes
    -----
    This is Grenander's estimator [2]_: the left derivative of the least concave majorant of the
    empirical distribution, so the value at an observation holds back to the one before it. The
    published interval is ``f ± c * sqrt(f / (n * (block_upper - block_lower)))``, and `block_size`
    counts observations.

    $references
    .. [2] U. Grenander, "On the theory of mortality measurement. II", Skandinavisk
       Aktuarietidskrift 39, 1956.

    Examples
    --------
    >>> from isogui import engine
    >>> engine.density([1.0, 2.0, 4.0, 8.0]).estimate
    array([0.25  , 0.25  , 0.125 , 0.0625])
    """
    values = _inputs.column("sample", sample)
    start = _inputs.number("start", start)
    cause = f"is below the start of the density, {start:g}. Lower the start, or leave it out"
    _inputs.refuse("sample", values < start, cause, "below-start")
    if values.max() == start:
        raise InputError("sample", f"has no value above the start of the density, {start:g}")
    ones = np.ones(len(values))
    return fit_call(
        "density",
        Observations(POISSON, values[:, None], ones, ones),
        locals(),
        rising=np.array([False]),
        known_scale=1.0,
        serial=False,
        start=start,
    )
