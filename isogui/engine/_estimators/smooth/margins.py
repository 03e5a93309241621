"""Room for a share or rate of exactly 0, or a share of 1, which no logit or logarithm reaches."""

import numpy as np

from isogui.array_types import Bools, Floats
from isogui.engine._blocks import best_above, best_below
from isogui.engine._families import BINOMIAL
from isogui.engine._sample import Sample

# Everywhere, in events over all the rows.
_EVENTS = 0.25
# Up to a threshold below which no event was seen, as a share of the largest fitted value.
_BEFORE_ONSET = 0.04


def limit_margins(sample: Sample, nodes: Floats, fitted: Floats) -> Floats:
    """(nodes, 2) by how much to lower the lower limit and raise the upper. Both stay monotone."""
    margins = np.zeros((len(nodes), 2))
    if not sample.family.discrete:
        return margins
    margins += _EVENTS / sample.weights.sum()
    margins[:, 0] += _BEFORE_ONSET * fitted.max() * _unseen(sample, nodes, sample.means > 0, True)
    if sample.family is BINOMIAL:
        unseen = _unseen(sample, nodes, sample.means < 1, False)
        margins[:, 1] += _BEFORE_ONSET * (1 - fitted.min()) * unseen
    return margins


def _unseen(sample: Sample, nodes: Floats, seen: Bools, below: bool) -> Floats:
    """1 at nodes with no `seen` row at or below them (or above), and otherwise 0."""
    cells = np.minimum(sample.grid.pool(seen), 1)
    if sample.dimension == 1:
        found = np.maximum.accumulate(cells) if below else np.maximum.accumulate(cells[::-1])[::-1]
        # The margin fades out between two doses, and leaves no notch in the band.
        return np.asarray(1 - np.interp(nodes[:, 0], sample.grid.low[0], found))
    queries = sample.grid.locate(nodes)
    if below:
        return 1 - np.nan_to_num(best_below(sample.grid, cells, queries))
    return 1 + np.nan_to_num(best_above(sample.grid, -cells, queries))
