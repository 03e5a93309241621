"""An analysis in several predictors as grids of colour-scaled cells."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from isogui.analysis import digits, phrases
from isogui.analysis.axis import Axis
from isogui.analysis.models.declaration import INTERVALS
from isogui.analysis.outcome import Group, Outcome
from isogui.analysis.questions.marks import LevelMark
from isogui.analysis.questions.regions import zones
from isogui.array_types import Floats, Ints
from isogui.presentation.charts.axes import extent, padded
from isogui.presentation.charts.marks import ColourScale
from isogui.presentation.charts.palette import LIGHT_PALETTE, PALE_RAMP
from isogui.presentation.tables.columns import value_decimals
from isogui.presentation.tables.fields import Field, labels, with_ranges
from isogui.report.xlsx.document_sheet import SMALL, DocumentSheet
from isogui.report.xlsx.grid import NAME, write_grid
from isogui.sheets.table import Kind
from isogui.spacing import evenly_picked

# A lattice's axis with no more levels than the first figure is shown whole; else by the second.
_ACROSS, _DOWN = (30, 13), (40, 16)
_MOST_SLICES = {3: 8, 4: 3}
_MOST_CELLS = 30_000
_MOST_MAPS = 32
_PAGE_WIDTH = 100
_ZONES = Axis("", Kind.TEXT, ("below", "unsure", "above"))


@dataclass(frozen=True, eq=False)
class _MapSlice:
    """One group's map, at one level of each predictor past the second."""

    group: Group
    others: tuple[int, ...]


def write_small_grids(page: DocumentSheet, outcome: Outcome) -> None:
    """The estimate alone, on a page of narrow columns: one map, or one for each of two groups."""
    count = 2 if len(outcome.groups) == 2 else 1
    across = 14 if Grids(outcome).longest <= 6 else 7
    grids = Grids(outcome, (across, min(across, 13)), (12 // count,) * 2)
    maps = grids.maps()
    middle = len(maps) // len(outcome.groups) // 2 * len(outcome.groups)
    for each in maps[middle : middle + count]:
        page.gap(6)
        page.paragraph(grids.where(each), NAME)
        page.keep_with_next()
        grids.write_grid(page, next(grids.layers(each))[1])
    caption = " ".join(grids.caption())
    page.paragraph(
        f"{caption} The Grids sheet has the limits{', and more maps' * (len(maps) > count)}.", SMALL
    )


class Grids:
    def __init__(
        self, outcome: Outcome, across: tuple[int, int] = _ACROSS, down: tuple[int, int] = _DOWN
    ) -> None:
        surface = outcome.groups[0].surface
        assert surface is not None
        self._outcome, self._levels, self._shape = outcome, surface.levels, surface.shape
        self._across = self._shown(0, *across)
        # As on a map, the second predictor grows upwards.
        self._down = self._shown(1, *down)[::-1]
        self._top, self._side = (
            _level_field(outcome, k, surface.levels[k][shown])
            for k, shown in enumerate((self._across, self._down))
        )
        self._range = extent(*(group.fit.estimate for group in outcome.groups))
        self._values = Field("", np.array(self._range), outcome.value, value_decimals(outcome))
        self.longest = max(self._values.longest + 1, min(self._top.longest, 16), 5)

    @property
    def widths(self) -> list[float]:
        """Of the page's columns, with spare ones after a narrow grid to hold the text."""
        side = max(min(self._side.longest, 30) + 2, 14)
        width = max(self.longest + 1, min(12, (_PAGE_WIDTH - side) / len(self._across)))
        return [side, *[width] * max(len(self._across), int((_PAGE_WIDTH - side) / width))]

    def write(self, page: DocumentSheet) -> None:
        everything = self.maps()
        cells = len(self._across) * len(self._down) * len(list(self.layers(everything[0])))
        maps = everything[: min(_MOST_MAPS, max(1, _MOST_CELLS // cells))]
        caption = list(self.caption())
        if len(maps) < len(everything):
            caption.append(f"The first {len(maps)} of {len(everything):,} maps are shown.")
        if len(self._across) * len(self._down) * len(maps) < math.prod(self._shape) * len(
            self._outcome.groups
        ):
            caption.append("The grids show chosen values; Results has every observed point.")
        page.title(phrases.title_of(self._outcome))
        page.paragraph(" ".join(caption), SMALL)
        for each in maps:
            for title, layer in self.layers(each):
                page.heading(": ".join(filter(None, (self.where(each), title))))
                self.write_grid(page, layer)

    def maps(self) -> list[_MapSlice]:
        most = _MOST_SLICES.get(len(self._shape), 2)
        # Scattered rows leave the ends of an axis nearly blank, so inner levels stand for it.
        slices = [
            range(n) if n <= most else evenly_picked(n, min(most, 4) + 2)[1:-1].tolist()
            for n in self._shape[2:]
        ]
        maps = [
            _MapSlice(group, others)
            for others in itertools.product(*slices)
            for group in self._outcome.groups
        ]
        return [m for m in maps if np.isfinite(next(self.layers(m))[1].values).any()] or maps[:1]

    def layers(self, shown: _MapSlice) -> Iterator[tuple[str, Field]]:
        settings, group = self._outcome.settings, shown.group
        assert group.surface is not None
        where = np.ix_(self._across, self._down, *(np.array([at]) for at in shown.others))
        cells = np.ravel_multi_index(where, self._shape).T.ravel()
        fit, level = group.surface.fit, digits.percent(settings.level)

        def layer(values: Floats) -> Field:
            return replace(self._values, values=values[cells])

        estimate, ends = layer(fit.estimate), group.surface.neighbours
        yield (
            "Estimate",
            with_ranges(estimate, ends[0][cells], ends[1][cells]) if ends else estimate,
        )
        kinds = [(settings.interval, fit)]
        if group.compared and group.compared.surface and settings.compared:
            kinds.append((settings.compared, group.compared.surface.fit))
        for key, limits in kinds:
            kind = f" ({INTERVALS[key].label.lower()})" if len(kinds) > 1 else ""
            yield f"Lower {level} limit{kind}", layer(limits.lower)
            yield f"Upper {level} limit{kind}", layer(limits.upper)
        for threshold in (m.value for m in self._outcome.marks if isinstance(m, LevelMark)):
            title = f"Surely below {self._outcome.value.format(threshold)}, unsure, or surely above"
            yield title, Field("", zones(fit, threshold)[cells], _ZONES)

    def where(self, shown: _MapSlice) -> str:
        outcome = self._outcome
        named = [phrases.group_named(outcome, shown.group.label)] if outcome.settings.group else []
        for k, at in enumerate(shown.others, 2):
            levels = _level_field(outcome, k, self._levels[k])
            named.append(f"{levels.name} = {levels.text(at)}")
        return ", ".join(named)

    def write_grid(self, page: DocumentSheet, layer: Field) -> None:
        colours: ColourScale | list[str] = ColourScale(PALE_RAMP, padded(self._range, 0))
        if layer.axis is _ZONES:
            colours = [LIGHT_PALETTE.zones[int(zone)] for zone in np.nan_to_num(layer.values)]
        write_grid(page, self._top, self._side, layer, colours)

    def caption(self) -> Iterator[str]:
        outcome = self._outcome
        name = outcome.settings.figure.value_label or outcome.value.label
        yield f"{name}, from blue at {self._values.text(0)} to yellow at {self._values.text(1)}."
        surfaces = [group.surface for group in outcome.groups if group.surface]
        if any(np.isnan(surface.fit.estimate).any() for surface in surfaces):
            yield "A blank cell is outside the data."
        if any(each.neighbours and np.less(*each.neighbours).any() for each in surfaces):
            yield "A pale cell has no rows behind it: it gives the range its neighbours allow."
        yield phrases.interval_caveat(outcome)

    def _shown(self, axis: int, whole: int, some: int) -> Ints:
        levels, groups = self._levels[axis], self._outcome.groups
        observed = np.unique(np.concatenate([np.unique(g.fit.points[:, axis]) for g in groups]))
        if len(observed) <= whole and np.isin(observed, levels).all():
            return np.searchsorted(levels, observed)
        return evenly_picked(len(levels), some)


def _level_field(outcome: Outcome, predictor: int, levels: Floats) -> Field:
    """Levels with endless digits are shown to as many as tell them apart."""
    axis = outcome.axes[predictor]
    field = Field(outcome.settings.figure.label(axis.name, axis.label), levels, axis)
    if axis.keeps_labels:
        return labels(field.name, [axis.format(level) for level in levels])
    if axis.kind is not Kind.NUMBER or field.places is not None or len(levels) < 2:
        return field
    return replace(field, decimals=digits.decimals_for(0, np.abs(np.diff(levels)).min()))
