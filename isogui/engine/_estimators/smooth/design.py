"""The model matrix: a basis at the rows' predictors, built in chunks."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from isogui.array_types import Floats, Ints
from isogui.engine._observations import sums_by

_CHUNK = 2048
# The matrix is built again for every pass once it has more entries than this.
_MOST_KEPT = 24_000_000


@dataclass(frozen=True)
class ModelMatrix:
    """Rows with the same predictors share a cell, and a line of the matrix."""

    basis: Callable[[Floats], Floats]
    points: Floats
    """(cells, d)"""
    cell_of_row: Ints
    heartbeat: Callable[[], object]
    """Called between chunks, as the caller's chance to cancel."""
    kept: Floats | None = None
    """The basis at every cell, unless that would take too much memory."""
    extra: Floats | None = None
    """A further column, after the basis."""

    def keeping_basis(self) -> "ModelMatrix":
        width = self.basis(self.points[:1]).shape[1]
        if len(self.points) * width > _MOST_KEPT:
            return self
        kept = np.empty((len(self.points), width))
        for cells, lines in self._chunks():
            kept[cells] = lines
        return replace(self, kept=kept)

    def times(self, coefficients: Floats) -> Floats:
        """The linear predictor in each cell."""
        return np.concatenate([lines @ coefficients for _, lines in self._chunks()])

    def variances(self, covariance: Floats) -> Floats:
        """The variance of the linear predictor in each cell."""
        parts = [np.einsum("ij,ij->i", lines @ covariance, lines) for _, lines in self._chunks()]
        return np.asarray(np.maximum(np.concatenate(parts), 0))

    def normal_equations(self, weights: Floats, responses: Floats) -> tuple[Floats, Floats]:
        """X'WX and X'Wz, from each row's weight and response."""
        roots = np.sqrt(sums_by(self.cell_of_row, weights))
        totals = sums_by(self.cell_of_row, weights * responses)
        gram = moment = np.zeros(1)
        for cells, lines in self._chunks():
            weighted = lines * roots[cells, None]
            gram, moment = gram + weighted.T @ weighted, moment + totals[cells] @ lines
        return gram, moment

    def group_sums(self, groups: Ints, row_values: Floats) -> Floats:
        """For each group, the sum over its rows of the value times the row's line."""
        mixing = sparse.csc_array((row_values, (groups, self.cell_of_row)))
        return np.asarray(sum(mixing[:, cells] @ lines for cells, lines in self._chunks()))

    def _chunks(self) -> Iterator[tuple[slice, Floats]]:
        for start in range(0, len(self.points), _CHUNK):
            cells = slice(start, start + _CHUNK)
            self.heartbeat()
            lines = self.basis(self.points[cells]) if self.kept is None else self.kept[cells]
            yield cells, lines if self.extra is None else np.c_[lines, self.extra[cells]]
