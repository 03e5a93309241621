"""A table of results whose selected line follows the selected point."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Signal

from isogui.analysis.outcome import Outcome, Selection, Source
from isogui.presentation.tables.fields import Field
from isogui.window.tables.model import FieldModel
from isogui.window.tables.view import FieldView

if TYPE_CHECKING:
    from isogui.presentation.tables.results import Results


class _Lazy:
    """Results that are put together by whichever thread first needs them."""

    def __init__(self, outcome: Outcome, sources: tuple[Source, ...], workings: bool) -> None:
        self._outcome, self._sources, self._workings = outcome, sources, workings
        self.results: Results | None = None
        fits = [g.fit if s == "fit" else g.asked for s in sources for g in outcome.groups]
        self.row_count = sum(len(fit.points) for fit in fits if fit)

    def fields(self) -> list[Field]:
        from isogui.presentation.tables.results import results  # It loads pandas.

        self.results = results(self._outcome, self._sources)
        fields = self.results.fields(titled=True, workings=self._workings)
        if "fit" in self._sources:
            return fields
        return [_saying_outside(field) if field.strong else field for field in fields]


def _saying_outside(estimate: Field) -> Field:
    outside = np.isnan(estimate.values)
    return replace(
        estimate,
        worded=outside if estimate.worded is None else outside | estimate.worded,
        wording=lambda row: "outside the data" if outside[row] else estimate.words(row) or "",
    )


class ResultsView(FieldView):
    selected = Signal(object)

    def __init__(self, sources: tuple[Source, ...], name: str) -> None:
        super().__init__(FieldModel(), name)
        self._sources, self._workings = sources, False
        self._outcome: Outcome | None = None
        self._lazy: _Lazy | None = None
        self._selection: Selection | None = None
        self.verticalHeader().hide()
        self.row_chosen.connect(self._choose)
        self.fields_model.modelReset.connect(self._follow)

    @property
    def results(self) -> Results | None:
        """What is shown, or None while that is nothing or is being replaced."""
        return self._lazy.results if self._lazy and self.fields_model.settled else None

    def set_outcome(self, outcome: Outcome | None) -> None:
        """The selection is of the outcome before, so it ends here."""
        self._outcome, self._selection = outcome, None
        self._lazy = _Lazy(outcome, self._sources, self._workings) if outcome else None
        if self._lazy and self._lazy.row_count:
            self.fields_model.load(self._lazy.fields, self._lazy.row_count)
        else:
            self.fields_model.load(tuple, 0)

    def show_workings(self, wanted: bool) -> None:
        self._workings, selection = wanted, self._selection
        self.set_outcome(self._outcome)
        self.set_selection(selection)

    def set_selection(self, selection: Selection | None) -> None:
        self._selection = selection
        if self.results and self._row_of(self.results) is None:
            self.select_row(None)
        self._follow()

    def _choose(self, row: int) -> None:
        if table := self.results:
            self.selected.emit(table.selection(row))

    def _follow(self) -> None:
        if not (table := self.results):
            return
        row = self._row_of(table)
        self.fields_model.mark(np.array([] if row is None else [row], np.int64))
        # The user's own choice of cells stands, where it is what moved the selection.
        if row is not None and row != self.current_row():
            self.select_row(row)

    def _row_of(self, table: Results) -> int | None:
        selection, outcome = self._selection, self._outcome
        if selection is None or outcome is None:
            return None
        if selection.source != "surface":
            return table.row(selection)
        # A cell of the map has a line here if rows were observed at exactly that point.
        points = outcome.groups[selection.group].fit.points
        point = outcome.point_of(selection)
        start, stop = (np.searchsorted(points[:, 0], point[0], side) for side in ("left", "right"))
        same = np.flatnonzero((points[start:stop] == point).all(axis=1))
        if not len(same):
            return None
        return table.row(Selection(selection.group, "fit", int(start + same[0])))
