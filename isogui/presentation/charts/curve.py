"""One predictor: the data, the fit and its band, and the answers marked on them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from isogui.analysis.models.declaration import ObservationStyle
from isogui.analysis.outcome import Outcome, Selection
from isogui.analysis.questions.marks import (
    CrossingMark,
    FlagMarks,
    LevelMark,
    PointMarks,
    PositionMark,
    RangeMark,
)
from isogui.array_types import Floats
from isogui.engine import Fit
from isogui.presentation.charts.axes import ChartAxis, extent, padded
from isogui.presentation.charts.bulk import bulk, tentative
from isogui.presentation.charts.crossings import with_crossings
from isogui.presentation.charts.figure import Chart, Figure
from isogui.presentation.charts.joining import FEW_POINTS, Joining, faint_steps
from isogui.presentation.charts.marks import (
    DOTTED,
    MOST_POINTS,
    ErrorBars,
    Line,
    Mark,
    Origin,
    Points,
    Rectangles,
    ReferenceLine,
    sampled,
)
from isogui.presentation.charts.observed import (
    bin_edges,
    binned,
    error_bar_reach,
    histogram,
    observed_dots,
    observed_marks,
)
from isogui.presentation.charts.outcome_plot import OutcomePlot
from isogui.presentation.charts.palette import Palette
from isogui.presentation.charts.scales import LabelScale, LogScale
from isogui.presentation.charts.view import View

_MOST_ASKED_BARS = 150
_DODGE_PIXELS = 7
_MOST_SIDE_BY_SIDE = 9
_MOST_OVERLAID_BANDS = 5
_TENTATIVE = "Tentative: few rows"
# A density's first step can be a spike that would flatten everything else.
_SPIKE_OVER_HISTOGRAM = 2.5


@dataclass(frozen=True)
class _GroupMarks:
    """In the order in which they are drawn."""

    band: list[Mark] = field(default_factory=list)
    observed: list[Mark] = field(default_factory=list)
    limits: list[Mark] = field(default_factory=list)
    estimate: list[Mark] = field(default_factory=list)
    answers: list[Mark] = field(default_factory=list)


class CurvePlot(OutcomePlot):
    def __init__(self, outcome: Outcome, palette: Palette) -> None:
        super().__init__(outcome, palette)
        self._density = outcome.model.picture is ObservationStyle.DENSITY
        self._x = self.limited(self.axes[0].with_room_for(outcome.excluded.x[:, 0], reach=0.15))
        self._dots = binned(outcome, observed_dots(outcome), self._x)
        y = self._density_axis() if self._density else self._value_axis()
        self._y = self.limited(y.reaching([level.value for level in self.answers(LevelMark)]))
        start = outcome.settings.start if outcome.model.steps_hold_leftwards else None
        self._joining = Joining(self._x, outcome.estimator.is_continuous, start=start)
        counts = [len(group.fit.points) for group in outcome.groups]
        on_line = not (self._density or isinstance(self._x.scale, LabelScale))
        self._dotted = on_line and outcome.estimator.has_blocks and max(counts) <= FEW_POINTS
        self._made: dict[tuple[int, tuple[int, ...]], _GroupMarks] = {}
        self._off_chart = self._off_chart_footnote()

    def coordinates(self, predictor: int) -> list[Floats]:
        log = self.outcome.axes[0].name in self.style.log_axes
        bins = [bin_edges(self.outcome, log=log)] if self._density else []
        return super().coordinates(predictor) + bins

    def _figure(self, view: View) -> Figure:
        apart = self.style.side_by_side
        most = _MOST_SIDE_BY_SIDE if apart else len(self.outcome.groups)
        groups, footnotes = self.groups_shown(view, most)
        banded = groups
        if not apart and len(groups) > _MOST_OVERLAID_BANDS:
            banded = [view.selection.group if view.selection else groups[0]]
            footnotes.append(
                f"Of so many groups, only {self.heading(banded[0])} has its data and intervals."
            )
        sets = [[group] for group in groups] if apart else [groups]
        charts = [self._chart(members, banded, view) for members in sets]

        overlaid, shown = len(sets[0]) > 1, {g: members for members in sets for g in members}
        first = self._marks(banded[0], shown[banded[0]])
        estimates = [mark for g in groups for mark in self._marks(g, shown[g]).estimate]
        keys = [*first.observed, *estimates * (not overlaid), *first.band]
        keys += [mark for chart in charts for mark in chart.marks if mark not in estimates]
        # A legend that runs out of room can spare the last of many groups best.
        keys = keys + estimates if len(groups) > _MOST_SIDE_BY_SIDE else estimates * overlaid + keys
        keys.sort(key=lambda mark: overlaid and mark.label == _TENTATIVE)
        footnotes += self.axis_footnotes(self._x, self._y) + self._off_chart
        log_axis = isinstance(self._x.scale, LogScale)
        lines = [each for g in groups if len((each := self.outcome.groups[g]).fit.points) > 1]
        if self._dotted and any(each.on_log_scale != log_axis for each in lines):
            how = "linearly" if log_axis else "on the log scale"
            footnotes.append(f"Lines are interpolated {how}, so they bend on this axis.")
        if self._dotted and not overlaid:
            footnotes.append("Shaded: what the intervals on either side allow.")
        return Figure(charts, self.title(), self.legend(keys, neutral=len(groups) > 1), footnotes)

    def _chart(self, members: Sequence[int], banded: Sequence[int], view: View) -> Chart:
        overlaid, banded = len(members) > 1, [group for group in members if group in banded]
        each = {group: self._marks(group, members) for group in members}
        marks = [mark for group in banded for mark in each[group].band]
        marks += [mark for group in banded for mark in each[group].observed]
        marks += [mark for group in banded for mark in each[group].limits]
        for group in sorted(members, key=banded.__contains__):
            marks += each[group].estimate
        marks += [mark for group in members for mark in each[group].answers]
        y, crossings = with_crossings(self, banded, self._x, self._y, view, overlaid)
        levels = map(self._with_text_clear, _sharing_texts(self.level_lines(view), y))
        marks += [self._excluded(members), *levels, *crossings]
        if view.marked and view.marked.group in members:
            shift = self._dodge(view.marked.group, members) * (view.marked.source == "fit")
            marks += self._block(view.marked)
            marks += [replace(mark, shift=shift) for mark in self.selected_marks(view, 0)]
        return Chart(self._x, y, marks, "" if overlaid else self.heading(members[0]), members)

    def _with_text_clear(self, line: ReferenceLine) -> ReferenceLine:
        """With its text over the fit's low end or, short of room there, under its high end."""
        places = []
        for group in self.outcome.groups:
            some = slice(None, None, len(group.fit.points) // 200 + 1)
            nearest = np.abs(group.fit.estimate[some] - line.value).argmin()
            places.append(group.fit.points[some][nearest, 0])
        first, last = extent(self._x.scale.position(places))
        before, after = first - self._x.span[0], self._x.span[1] - last
        rising = self.outcome.axes[0].increasing
        low, high = (before, after) if rising else (after, before)
        above = low > min(high, 0.3 * self._x.length)
        return replace(line, text_at_start=above == rising, text_above=above)

    def _fits(self) -> list[Fit]:
        groups = self.outcome.groups
        return [f for g in groups for f in (g.fit, g.compared and g.compared.fit, g.asked) if f]

    def _value_axis(self) -> ChartAxis:
        groups, seen = self.outcome.groups, [dots.y for dots in self._dots]
        pooled = all(dots.origin and dots.origin.kind == "fit" for dots in self._dots)
        weights = [g.point_size for g in groups] if pooled else list(map(np.ones_like, seen))
        span = extent(*seen) if self.style.log_value else bulk(seen, weights, reach=1.5)
        values, limits = [np.clip(each, *span) for each in seen], []
        for group in groups:
            other = group.compared.fit if group.compared else None
            for fit in filter(None, (group.fit, other, group.asked)):
                firm = ~tentative(self.outcome, group, fit) | (fit is group.asked)
                values.append(fit.estimate[firm])
                limits += [fit.lower[firm], fit.upper[firm]]
        limits += [end for m in self.answers(RangeMark) for end in (m.lower, m.upper)]
        for group, dots in zip(self.outcome.groups, self._dots, strict=True):
            if (reach := error_bar_reach(self.outcome, group)) is not None:
                limits += [dots.y - reach, dots.y + reach]
        # Excluding an outlier has to free the room that it took, so excluded rows get little.
        axis = self.value_axis(values).with_room_for(self.outcome.excluded.y, reach=0.3)
        # Tentative steps are shown whole where that costs little.
        axis = axis.with_room_for(*(fit.estimate for fit in self._fits()), reach=0.3)
        axis = axis.with_room_for(*limits)
        if not axis.scale.percent or isinstance(axis.scale, LogScale):
            return axis
        # A share that comes near to 0 or 100% is read against it.
        (low, high), near = axis.span, 0.1 * axis.length
        return axis.with_room_for([end for end in (0, 1) if low - near < end < high + near])

    def _density_axis(self) -> ChartAxis:
        edges = bin_edges(self.outcome, log=isinstance(self._x.scale, LogScale))
        bars = [histogram(group, edges) for group in self.outcome.groups]
        estimates = [fit.estimate for fit in self._fits()]
        limits = [fit.upper for fit in self._fits()]
        axis = self.value_axis([each[each > 0] for each in (*bars, *estimates)])
        if isinstance(axis.scale, LogScale):
            return axis.with_room_for(*limits, *(fit.lower for fit in self._fits()))
        tallest, highest = extent(*bars)[1], extent(*estimates)[1]
        spike = highest > _SPIKE_OVER_HISTOGRAM * tallest
        top = 1.6 * tallest if spike else max(1.6 * tallest, 1.1 * highest)
        top = min(top, extent(*bars, *estimates, *limits)[1])
        return replace(axis, scale=replace(axis.scale, whole=False), span=padded((0, top)))

    def _off_chart_footnote(self) -> list[str]:
        fits, (bottom, top) = [group.fit for group in self.outcome.groups], self._y.limits
        if self._density and (highest := max(float(fit.estimate[0]) for fit in fits)) > top:
            value = self.outcome.value.format(float(f"{highest:.3g}"))
            return [f"Near the start the estimate runs off the top of the chart, to {value}."]
        low, high = extent(*(fit.estimate for fit in fits))
        if self.style.value_limits == (None, None) and (low < bottom or high > top):
            value = self.outcome.value.format(float(f"{high if high > top else low:.3g}"))
            return [f"The estimate runs off the chart, to {value}."]
        beyond = any((fit.lower < bottom).any() or (fit.upper > top).any() for fit in fits)
        return ["Some intervals reach beyond the chart."] if beyond else []

    def _dodge(self, group: int, members: Sequence[int]) -> float:
        """How far a group's dots and bars stand aside from those of the others at one dose."""
        dodged = self._dotted and len(members) <= _MOST_OVERLAID_BANDS
        return _DODGE_PIXELS * (members.index(group) - (len(members) - 1) / 2) * dodged

    def _marks(self, group: int, members: Sequence[int]) -> _GroupMarks:
        """The same objects every time, so that a renderer can keep what it made of them."""
        if (key := (group, tuple(members))) not in self._made:
            self._made[key] = self._group_marks(group, members)
        return self._made[key]

    def _group_marks(self, position: int, members: Sequence[int]) -> _GroupMarks:
        group, overlaid = self.outcome.groups[position], len(members) > 1
        fit, colour, joining = group.curve or group.fit, self.colour(position), self._joining
        x, shift = fit.points[:, 0], self._dodge(position, members)
        name = self.heading(position) if overlaid else "Estimate"
        interval = self.interval_label(self.outcome.settings.interval)
        line = replace(joining.line(x, fit.estimate), colour=colour, width=2, label=name)
        line = replace(line, dashes=self.dashes(position))
        band = replace(joining.ribbon(x, fit.lower, fit.upper), colour=colour, label=interval)
        marks = _GroupMarks(estimate=[line])
        marks.limits.extend(self._other_lines(position, overlaid))
        marks.answers.extend(self._answer_marks(position, overlaid))
        if self._dotted:
            bars = ErrorBars(x, fit.lower, fit.upper, colour=colour, width=1.3, label=interval)
            dots = Points(x, fit.estimate, size=6.0, rim=self.palette.surface, colour=colour)
            marks.limits.append(replace(bars, shift=shift))
            marks.estimate[:] = [replace(dots, shift=shift, label=name)]
            if through := self._interpolated(position):
                label = name if overlaid else "Interpolated"
                line = replace(line, x=through.x, y=through.y, steps=False, width=1.5, label=label)
                marks.estimate.insert(0, line)
            if not overlaid:
                marks.band.append(replace(band, opacity=0.1))
        elif overlaid:
            # Two strong tints would blend into a third colour, so outlines carry these bands.
            outline = replace(line, width=0.7, opacity=0.6, label="")
            marks.band.append(replace(band, opacity=0.08))
            marks.band.extend(joining.limits(x, fit.lower, fit.upper, outline))
        else:
            marks.band.append(replace(band, opacity=0.16 if self._density else 0.2))
        if self.outcome.estimator.has_blocks and not self._density:
            marks.estimate[-1:] = self._with_tentative(position, marks.estimate[-1])
        if self.style.show_observations:
            data = observed_marks(self.outcome, self._dots[position], self._x, self._y)
            if self._dotted and isinstance(data[0], ErrorBars):
                shift -= _DODGE_PIXELS * len(members)
            elif self._dotted and self._all_covered():
                data = [replace(self._dots[position], size=4.0, label="")]
            colour = colour if overlaid else self.palette.muted
            data += self._at_the_edge(self._dots[position])
            name = "Observed" + " (adjusted)" * bool(self.outcome.prepared.covariates)
            data = [replace(mark, label=mark.label.replace("Observed", name, 1)) for mark in data]
            marks.observed.extend(replace(mark, colour=colour, shift=shift) for mark in data)
        return marks

    def _with_tentative(self, position: int, mark: Mark) -> list[Mark]:
        """Estimates that rest on few rows become dotted, or hollow."""
        group = self.outcome.groups[position]
        few = tentative(self.outcome, group, group.fit)
        if not few.any() or few.all() or not isinstance(mark, Line | Points):
            return [mark]
        faint = replace(mark, y=np.where(few, mark.y, np.nan), label=_TENTATIVE)
        if isinstance(faint, Points):
            faint = replace(faint, colour=self.palette.surface, rim=mark.colour)
        else:
            # The whole line stays beneath, lest the rises to and from such a step go missing.
            faint = replace(faint, y=mark.y, width=1.2, dashes=DOTTED)
        return [replace(mark, y=np.where(few, np.nan, mark.y)), faint]

    def _at_the_edge(self, dots: Points) -> list[Mark]:
        """Observations that the axis leaves out can still be seen, and clicked."""
        if self._density or dots.origin is None or self.style.value_limits != (None, None):
            return []
        pinned = self._y.pinned(dots.y)
        if not len(beyond := np.flatnonzero(pinned != dots.y)):
            return []
        origin, label = dots.origin._replace(indices=beyond), "Observed beyond the chart"
        return [Points(dots.x[beyond], pinned[beyond], "triangle", 7.0, None, origin, label=label)]

    def _interpolated(self, position: int) -> Line | None:
        """The line between steps from which crossings are read, if it can be told from them."""
        group = self.outcome.groups[position]
        if not group.centred or isinstance(self._x.scale, LabelScale) or len(group.fit.points) < 2:
            return None
        x, y = group.centred
        if len(x) > MOST_POINTS:
            return None
        # Beside a jump, a crossing is read between the two nearest rows and not off this line.
        found = [m for m in self.answers(CrossingMark, position) if x[0] < m.estimate < x[-1]]
        x, first = np.unique(np.append(x, [m.estimate for m in found]), return_index=True)
        return self._joining.interpolated(x, np.append(y, [m.value for m in found])[first])

    def _all_covered(self) -> bool:
        """True where each observation is its estimate, whose dot hides it."""
        return all(
            dots.y.shape == group.fit.estimate.shape
            and np.allclose(dots.y, group.fit.estimate, 1e-9, 0)
            for dots, group in zip(self._dots, self.outcome.groups, strict=True)
        )

    def _other_lines(self, position: int, overlaid: bool) -> Iterator[Line]:
        """Steps behind a curve or a line through steps, a second interval, a new case's range."""
        group, compared = self.outcome.groups[position], self.outcome.settings.compared
        colour = self.colour(position) if overlaid else self.palette.text
        like = Line(np.empty(0), np.empty(0), colour=colour, width=1.2)
        if group.steps and self.style.show_steps:
            yield faint_steps(self._x, group.steps.levels[0], group.steps.fit.estimate, colour)
        crossed = not self._dotted and self.answers(CrossingMark, position)
        if crossed and (through := self._interpolated(position)):
            yield replace(through, colour=colour, opacity=0.7, label="Interpolated")
        if (fit := group.compared and group.compared.fit) and compared:
            dotted = replace(like, dashes=DOTTED, label=self.interval_label(compared))
            yield from self._joining.limits(fit.points[:, 0], fit.lower, fit.upper, dotted)
        for case in self.answers(RangeMark, position):
            dashed = replace(like, dashes=(7.0, 3.0), width=1, opacity=0.7, label=case.label)
            yield from self._joining.limits(case.points[:, 0], case.lower, case.upper, dashed)

    def _answer_marks(self, group: int, overlaid: bool) -> Iterator[Mark]:
        for place in self.answers(PositionMark, group):
            colour = self.colour(group) if overlaid else self.palette.text
            line = ReferenceLine(place.position, vertical=True, dashes=(6.0, 2.0, 1.0, 2.0))
            yield replace(line, colour=colour, shift=2.0 * group * overlaid, label=place.label)
        for flags in self.answers(FlagMarks, group):
            x = self.outcome.groups[group].fit.points[flags.indices, 0]
            yield self.symbols("flagged", x, np.full(len(x), self._y.at_share(0.983)), flags.label)
        for asked in self.answers(PointMarks, group):
            yield from self._asked(asked)

    def _asked(self, asked: PointMarks) -> Iterator[Mark]:
        """The midpoint of two neighbours is only a guess, so their range stands for it."""
        group, ink = self.outcome.groups[asked.group], self.palette.text
        x, y = asked.points[:, 0], asked.estimate
        if len(x) <= _MOST_ASKED_BARS:
            yield ErrorBars(x, asked.lower, asked.upper, colour=ink, width=1.5)
        if group.asked and (group.asked.block_size == 0).any():
            low, high = group.neighbours(group.asked)
            y, some = np.where(high > low, np.nan, y), sampled(len(x), MOST_POINTS)
            label = f"{asked.label}: what the neighbours allow"
            yield ErrorBars(x[some], low[some], high[some], cap=0, colour=ink, width=5, label=label)
        yield self.symbols("asked", x, y, asked.label if np.isfinite(y).any() else "")

    def _excluded(self, members: Sequence[int]) -> Points:
        """A row that has no height, as in a density, lies on the floor."""
        excluded = self.outcome.excluded
        shown = np.flatnonzero(np.isin(excluded.group, (-1, *members)))
        x, y = self._x.pinned(excluded.x[shown, 0]), self._y.pinned(excluded.y[shown])
        y = np.where(np.isnan(y), self._y.at_share(0.017), y)
        return self.symbols("excluded", x, y, "Excluded row", Origin("excluded", -1, shown))

    def _block(self, selection: Selection) -> list[Mark]:
        if not self.outcome.estimator.has_blocks:
            return []
        fit, index = self.outcome.fit_of(selection), selection.index
        ends = np.array([fit.block_lower[index, 0], fit.block_upper[index, 0]])
        ends += np.array([-0.45, 0.45]) * isinstance(self._x.scale, LabelScale)
        # The mark stays where there is no block, or the legend would change with the selection.
        ends = np.where(fit.block_size[index] > 0, ends, np.nan)
        sides = np.array([[*ends, -np.inf, np.inf]])
        colour = self.palette.highlight
        return [Rectangles(sides, 0.08, 5, colour=colour, opacity=0.4, label="Selected block")]


def _sharing_texts(lines: list[ReferenceLine], y: ChartAxis) -> list[ReferenceLine]:
    """Of lines too close for a text each, the highest names them all."""
    lines = list(lines)
    for low, high in pairwise(sorted(range(len(lines)), key=lambda k: lines[k].value)):
        if np.ptp(y.scale.position([lines[low].value, lines[high].value])) < 0.05 * y.length:
            text = f"{lines[low].text}; {lines[high].text.removeprefix('Threshold ')}"
            lines[low], lines[high] = replace(lines[low], text=""), replace(lines[high], text=text)
    return lines
