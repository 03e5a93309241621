"""Everything that an analysis found, for the window, the report and the command line."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from isogui.analysis.axis import Axis
from isogui.analysis.estimators.declaration import Estimator
from isogui.analysis.models.data import ratio
from isogui.analysis.models.declaration import Model
from isogui.analysis.preparation.prepare import ExcludedRows, GroupData, Prepared
from isogui.analysis.problems import LeftOut, OutcomeNote, Severity
from isogui.analysis.questions.answer import Answer
from isogui.analysis.questions.marks import AnswerMark
from isogui.analysis.settings import Settings
from isogui.array_types import Floats, Ints
from isogui.engine import Fit, facade
from isogui.sheets.table import Table

Source = Literal["fit", "surface", "asked"]


@dataclass(frozen=True, eq=False)
class Surface:
    """A fit on the product of `levels`, in C order: `fit.estimate.reshape(shape)` is the map."""

    levels: tuple[Floats, ...]
    fit: Fit
    neighbours: tuple[Floats, Floats] | None = None  # steps: `Group.neighbours` at these points

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(levels) for levels in self.levels)

    def index_near(self, point: Floats) -> int:
        cell = [np.abs(levels - at).argmin() for levels, at in zip(self.levels, point, strict=True)]
        return int(np.ravel_multi_index(cell, self.shape))

    def estimates_along(self, predictor: int, point: Floats) -> Floats:
        """On the line nearest to `point`, with NaN where no row stands behind one."""
        cell = np.unravel_index(self.index_near(point), self.shape)
        line = tuple(slice(None) if k == predictor else at for k, at in enumerate(cell))
        estimate, size = (
            v.reshape(self.shape)[line] for v in (self.fit.estimate, self.fit.block_size)
        )
        return np.where(size > 0, estimate, np.nan)


@dataclass(frozen=True, eq=False, kw_only=True)
class Group:
    """The fit to one group, or to all rows."""

    observations: GroupData
    adjusted: GroupData  # those rows as they would be with any covariates at the reference
    own: Floats | None = None  # with covariates: (3, n) each row's estimate and limits
    fit: Fit  # at the m distinct observed points, in lexicographic order
    surface: Surface | None = None  # two predictors or more; all groups share its levels
    curve: Fit | None = None  # continuous, in one predictor: at enough points to draw it
    steps: Surface | None = None  # continuous: the steps, to be drawn behind it
    centred: tuple[Floats, Floats] | None = None  # steps: x and y of the line that gives crossings
    on_log_scale: bool = False  # that line is straight in the predictor's logarithm
    asked: Fit | None = None  # at `Outcome.asked_points`
    compared: "Group | None" = None  # the same fits with the second kind of interval

    @property
    def label(self) -> str:
        return self.observations.label

    def by_row(self, name: str) -> Floats:
        """(n,) each row's "estimate", "lower" or "upper", with its own covariates' effects."""
        own = None if self.own is None else self.own[("estimate", "lower", "upper").index(name)]
        return np.asarray(getattr(self.fit, name)[self.observations.point] if own is None else own)

    @cached_property
    def residuals(self) -> Floats:
        """(n,) each row's value less its estimate. NaN for a density."""
        return self.observations.y - self.by_row("estimate")

    def fit_at(self, source: Source) -> Fit | None:
        surface = self.surface.fit if self.surface else None
        return {"fit": self.fit, "surface": surface, "asked": self.asked}[source]

    def neighbours(self, fit: Fit) -> tuple[Floats, Floats]:
        """At each point of `fit` with an empty block, the estimates next below and above it.

        The paper's estimate there is only their midpoint, or near it. Elsewhere both are NaN.
        """
        low, high = np.full((2, len(fit.points)), np.nan)
        if (empty := (fit.block_size == 0) & ~np.isnan(fit.estimate)).any():
            low[empty], high[empty] = facade.neighbour_range(self.fit, fit.points[empty])
            # A neighbour in a sparse corner may lie beyond what the point's own limits allow.
            low, high = (np.clip(each, fit.lower, fit.upper) for each in (low, high))
        return low, high

    @cached_property
    def point_size(self) -> Floats:
        """(m,) the total weight, trials or exposure at each observed point."""
        seen = self.adjusted
        return np.bincount(seen.point, seen.size, len(self.fit.points)).astype(np.float64)

    @cached_property
    def point_mean(self) -> Floats:
        """(m,) the adjusted mean, share or rate at each observed point."""
        return self.pooled(self.adjusted.y, self.adjusted.size)

    def pooled(self, values: Floats, sizes: Floats) -> Floats:
        """(m,) the rows' weighted mean at each observed point; NaN where none takes part."""
        point, sizes = self.observations.point, sizes * (self.adjusted.size > 0)
        return ratio(*(np.bincount(point, v).astype(float) for v in (sizes * values, sizes)))


@dataclass(frozen=True)
class Selection:
    """One evaluated point: a group's position, which of its fits, and the row in that fit."""

    group: int
    source: Source
    index: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome:
    prepared: Prepared
    settings: Settings  # may differ from the prepared ones in what needs no new fit
    groups: tuple[Group, ...]  # at least one
    asked_points: Floats  # (k, d)
    left_out: tuple[LeftOut, ...]
    excluded: ExcludedRows
    fit_notes: tuple[OutcomeNote, ...] = ()
    answers: Mapping[str, Answer] = field(default_factory=dict)  # by question, in their order
    is_drawn: bool = False  # the groups have their maps, curves and lines
    provisional: bool = False  # the estimates are final; the limits, notes and answers are not

    def __post_init__(self) -> None:
        if self.rows_used + self.rows_left_out != self.table.row_count:
            raise RuntimeError("the rows used and the rows left out do not add up to those read")

    @property
    def table(self) -> Table:
        return self.prepared.table

    @property
    def model(self) -> Model:
        return self.prepared.model

    @property
    def axes(self) -> tuple[Axis, ...]:
        return self.prepared.axes

    @property
    def value(self) -> Axis:
        """The estimate's scale. Its name, such as "Mean dist", suits an axis title."""
        return self.prepared.value

    @property
    def quantity(self) -> str:
        """What is estimated, within a sentence: "mean dist"."""
        return self.prepared.quantity

    @property
    def the_quantity(self) -> str:
        """With its article, which a name such as "Mortality" does not take."""
        return self.quantity if self.quantity[0].isupper() else f"the {self.quantity}"

    @property
    def subject(self) -> str:
        """`the_quantity` at the start of a sentence."""
        return self.the_quantity[0].upper() + self.the_quantity[1:]

    @property
    def estimator(self) -> Estimator:
        return self.model.estimator(self.settings)

    @property
    def has_residuals(self) -> bool:
        return self.model.axis_role != "response"

    @property
    def group_labels(self) -> tuple[str, ...]:
        return tuple(group.label for group in self.groups)

    @cached_property
    def notes(self) -> tuple[OutcomeNote, ...]:
        """Those on the intervals come first, and within each sort the warnings."""
        notes = list({n.text: n for each in self.answers.values() for n in each.notes}.values())
        # An answer that makes use of left-out rows has the better note on them.
        told = {(note.code, note.rows.tobytes()) for note in notes}
        notes += [n for n in self.fit_notes if not told or (n.code, n.rows.tobytes()) not in told]
        # The direction check tells of these too, and says where they are.
        if any(note.code == "not-monotone" for note in notes):
            notes = [note for note in notes if note.code not in ("peak", "limits-cross")]
        notes.sort(key=lambda note: (not note.about_intervals, note.severity is Severity.INFO))
        return tuple(notes)

    @property
    def marks(self) -> list[AnswerMark]:
        return [mark for answer in self.answers.values() for mark in answer.marks]

    @property
    def rows_used(self) -> int:
        return sum(len(group.observations.rows) for group in self.groups)

    @property
    def rows_left_out(self) -> int:
        return sum(len(each.rows) for each in self.left_out)

    @cached_property
    def reason_of_row(self) -> Ints:
        """For each table row, its place in `left_out`, or -1 where it was used."""
        found = np.full(self.table.row_count, -1, np.int64)
        for position, each in enumerate(self.left_out):
            found[each.rows] = position
        return found

    def by_row(self, name: str) -> Floats:
        """A `Fit` field such as "estimate" for each table row; NaN where the row was left out."""
        values = np.full(self.table.row_count, np.nan)
        for group in self.groups:
            values[group.observations.rows] = group.by_row(name)
        return values

    def why_left_out(self, row: int) -> str:
        """The reason, with the cell where one is at fault. Empty for a row that was used."""
        position = int(self.reason_of_row[row])
        if position < 0:
            return ""
        left_out = self.left_out[position]
        if left_out.column is None:
            return left_out.reason
        column = self.table.column(left_out.column)
        cell = self.table.address(row, column.name)
        if left_out.code == "missing":
            return f"{left_out.reason} ({cell} {column.why_missing(row)})"
        return f"{left_out.reason} ({cell})"

    def fit_of(self, selection: Selection) -> Fit:
        """The fit whose row `selection.index` is the selected point."""
        fit = self.groups[selection.group].fit_at(selection.source)
        if fit is None:
            raise LookupError(f"this outcome has no {selection.source} points")
        return fit

    def compared_fit_of(self, selection: Selection) -> Fit | None:
        compared = self.groups[selection.group].compared
        return compared.fit_at(selection.source) if compared else None

    def point_of(self, selection: Selection) -> Floats:
        point: Floats = self.fit_of(selection).points[selection.index]
        return point

    def rows_in_block(self, selection: Selection) -> Ints:
        """The table rows behind the selected estimate."""
        fit, seen = self.fit_of(selection), self.groups[selection.group].observations
        if not fit.block_size[selection.index] > 0:
            return seen.rows[:0]
        low, high = fit.block_lower[selection.index], fit.block_upper[selection.index]
        rows: Ints = seen.rows[((seen.x >= low) & (seen.x <= high)).all(axis=1)]
        return rows

    def select_row(self, row: int) -> Selection | None:
        """The point of a table row, or None where the row was left out."""
        for position, group in enumerate(self.groups):
            for place in np.flatnonzero(group.observations.rows == row):
                return Selection(position, "fit", int(group.observations.point[place]))
        return None

    def select_near(self, point: Floats, group: int = 0, source: Source = "fit") -> Selection:
        """The evaluated point nearest to these coordinates, each axis scaled by its range."""
        surface = self.groups[group].surface
        if source == "surface" and surface:
            return Selection(group, source, surface.index_near(point))
        points = self.fit_of(Selection(group, source, 0)).points
        distances = np.zeros(len(points))
        for values, at in zip(points.T, point, strict=True):
            distances += np.square((values - at) / (np.ptp(values) or 1.0))
        return Selection(group, source, int(distances.argmin()))

    def carry_over(self, selection: Selection | None, before: "Outcome") -> Selection | None:
        """The point nearest to a selection in an earlier outcome, if the axes are the same."""
        if selection is None or [a.name for a in self.axes] != [a.name for a in before.axes]:
            return None
        label = before.groups[selection.group].label
        position = self.group_labels.index(label) if label in self.group_labels else 0
        source = selection.source if self.groups[position].fit_at(selection.source) else "fit"
        return self.select_near(before.point_of(selection), position, source)
