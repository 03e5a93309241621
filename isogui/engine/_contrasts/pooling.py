"""Pooling very many rows into cells of like rows, so that a test costs little more than a sort.

A cell stands at the mean of its rows' predictors and covariates, so a contrast of the cells is as
valid as one of the rows.
"""

from dataclasses import replace

import numpy as np

from isogui.array_types import Floats, Ints
from isogui.engine._observations import Observations, binned, codes_of

MOST_ROWS = 12_000
# Merging independent clusters leaves them independent, and this many estimate a variance well.
_MERGED_CLUSTERS = 64
# With fewer cells than this, the scatter between them says too little about the noise.
_FEW_CELLS = 512


def in_cells(rows: Observations, most: int = MOST_ROWS) -> tuple[Observations, Ints]:
    """The rows if they are few, or else about `most` cells; and each row's cell."""
    if len(rows) <= most:
        return rows, np.arange(len(rows))
    numeric = list(rows.x.T)
    exact: list[Floats | Ints] = []
    if rows.cluster is not None:
        cluster = rows.cluster_codes
        merged = np.random.default_rng(0).permutation(cluster.max() + 1) % _MERGED_CLUSTERS
        rows = replace(rows, cluster=merged[cluster])
        exact.append(merged[cluster])
    for column in () if rows.covariates is None else rows.covariates.T:
        (exact if ((column == 0) | (column == 1)).all() else numeric).append(column)

    # Rows share a cell if they share group, cluster, factor levels, and bins of the rest.
    key = codes_of(rows.groups, *exact) if exact else rows.groups
    room = max(most / (key.max() + 1), 16)
    for done, column in enumerate(reversed(numeric)):
        bins = binned(column, int(np.clip(room ** (1 / (len(numeric) - done)), 2, 1024)))
        room /= bins.max() + 1
        key = key * (bins.max() + 1) + bins
        if key.max() > len(rows):
            key = codes_of(key)
    cell = np.cumsum(np.bincount(key) > 0)[key] - 1
    return rows.pooled(cell, keep_scatter=rows.cluster is None and cell.max() < _FEW_CELLS), cell
