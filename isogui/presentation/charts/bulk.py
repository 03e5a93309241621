"""Where most of the data lie, so that a spike does not flatten the rest of a picture."""

from collections.abc import Sequence

import numpy as np

from isogui.analysis.outcome import Group, Outcome
from isogui.array_types import Bools, Floats
from isogui.engine import Fit
from isogui.presentation.charts.axes import extent
from isogui.presentation.charts.scales import Span

_TAIL = 0.01  # of the data, at either end; so among under 100 rows, none is left out
_FEW_ROWS, _SMALL_SHARE = 10, 1 / 40
_MOST_WEIGHED = 50_000


def bulk(values: Sequence[Floats], weights: Sequence[Floats], reach: float) -> Span:
    """The values' extent, less those more than `reach` times the middle 98%'s width beyond it."""
    some = slice(None, None, sum(map(len, values)) // _MOST_WEIGHED + 1)
    sample, weight = (np.concatenate([each[some] for each in of]) for of in (values, weights))
    known = np.isfinite(sample)
    sample, weight = sample[known], weight[known]
    if not len(sample):
        return extent(*values)
    order = np.argsort(sample)
    reached = np.cumsum(weight[order]) / weight.sum()
    low, high = sample[order][np.searchsorted(reached, [_TAIL, 1 - _TAIL])]
    # Where nearly all are 0, the rest are what there is to see.
    room = reach * (high - low or abs(high)) or np.inf
    return extent(*(each[(each >= low - room) & (each <= high + room)] for each in values))


def tentative(outcome: Outcome, group: Group, fit: Fit) -> Bools:
    """The steps that rest on under ten rows, where that is also a sliver of the group's data."""
    size = group.observations.size
    row = 1.0 if outcome.model.percent else np.quantile(size[:: len(size) // 2000 + 1], 0.25)
    few = min(_FEW_ROWS * row, _SMALL_SHARE * size.sum())
    return (fit.block_size > 0) & (fit.block_size < few * (1 - 1e-9))
