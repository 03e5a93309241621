"""Events counted at repeated visits of each subject."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from isogui.array_types import Floats, Ints, Progress
from isogui.engine import _inputs
from isogui.engine._errors import InputError
from isogui.engine._families import POISSON
from isogui.engine._fit import Fit
from isogui.engine._models.calls import fit_call
from isogui.engine._models.docstrings import documented
from isogui.engine._observations import Observations


@documented
def panel_count(
    subject: ArrayLike,
    time: ArrayLike,
    count: ArrayLike,
    *,
    cumulative: bool = True,
    level: float = 0.95,
    interval: str = "recommended",
    at: ArrayLike | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Fit:
    """The mean number of events by each time, with intervals.

    Parameters
    ----------
    subject : array_like, shape (n,)
        A label for each visit's subject, as a number or text.
    time : array_like, shape (n,)
        The visits' times, in any order.
    count : array_like, shape (n,)
        The subject's events so far.
    cumulative : bool, default True
        False if `count` holds the events since the subject's last visit.
    $interval
    $rest

    Notes
    -----
    This is the pseudo-likelihood estimator of Wellner and Zhang [2]_. The published interval is
    ``mean ± c * sigma / sqrt(block_size)``, with the spread and number of the visits in the block.
    The recommended one also allows for the likeness of a subject's visits.

    $references
    .. [2] J. A. Wellner and Y. Zhang, "Two estimators of the mean of a counting process with
       panel count data", Annals of Statistics 28, 2000.

    Examples
    --------
    >>> from isogui import engine
    >>> engine.panel_count(["a", "a", "b", "b"], [1, 2, 1, 2], [0, 2, 1, 4]).estimate
    array([0.5, 3. ])
    """
    _inputs.flag("cumulative", cumulative)
    times = _inputs.column("time", time)
    counts = _inputs.counts("count", count, len(times))
    labels = _inputs.labels("subject", subject, len(times))
    subjects = np.unique(labels, return_inverse=True)[1]
    order = np.lexsort((counts, times, subjects))
    if cumulative:
        _refuse_falls(counts, subjects, labels, order)
    else:
        counts[order] = _accumulate(counts[order], subjects[order], times[order])
    return fit_call(
        "panel_count",
        Observations(POISSON, times[:, None], counts, np.ones(len(times)), labels),
        locals(),
    )


def _refuse_falls(counts: Floats, subjects: Ints, labels: NDArray[Any], order: Ints) -> None:
    falls = np.flatnonzero((np.diff(subjects[order]) == 0) & (np.diff(counts[order]) < 0))
    if falls.size:
        before, row = order[falls[0] : falls[0] + 2]
        cause = (
            f"falls from {counts[before]:g} to {counts[row]:g} for subject "
            f"{labels[row]}, which a cumulative count cannot. If the counts are new "
            "at each visit, say so"
        )
        raise InputError("count", cause, int(row), "count-falls")


def _accumulate(new: Floats, subjects: Ints, times: Floats) -> Floats:
    running = np.cumsum(new)
    running -= (running - new)[np.searchsorted(subjects, subjects)]
    # Rows of one subject at one time all stand for the count at the end of that time.
    visit = np.cumsum((np.diff(subjects, prepend=-1) > 0) | (np.diff(times, prepend=0) != 0))
    totals: Floats = running[np.searchsorted(visit, visit, "right") - 1]
    return totals
