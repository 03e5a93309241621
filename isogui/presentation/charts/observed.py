"""The data behind a fit, drawn as its model declares: dots, shares, a histogram or paths."""

from dataclasses import replace

import numpy as np

from isogui.analysis.models.declaration import ObservationStyle
from isogui.analysis.outcome import Group, Outcome
from isogui.array_types import Floats
from isogui.presentation.charts.axes import ChartAxis, extent
from isogui.presentation.charts.joining import FEW_POINTS
from isogui.presentation.charts.marks import (
    MOST_POINTS,
    ErrorBars,
    Line,
    Mark,
    Origin,
    Points,
    Rectangles,
    sampled,
)
from isogui.presentation.charts.scales import LogScale, round_step

_MOST_PATHS = 200
_MOST_PATH_CORNERS = 6000
_LARGEST_DOT = 22.0
_SMALLEST_DOT = 3.0
_FEWEST_BINNED, _FEWEST_IN_BIN, _MOST_BINS = 10, 20, 24


def observed_dots(outcome: Outcome) -> list[Points]:
    """Each group's rows, or for shares its points with their rows pooled, by the first predictor.

    Dots get smaller and fainter as they get more, and have their weight as their area.
    """
    pooled = outcome.model.picture is ObservationStyle.SHARES
    data = [
        (g.fit.points, g.point_mean, g.point_size)
        if pooled
        else (g.observations.x, g.adjusted.y, g.observations.size)
        for g in outcome.groups
    ]
    crowd = np.log10(sum(len(y) for _, y, _ in data))
    size, opacity = (float(np.interp(crowd, [1.5, 3.5], ends)) for ends in ([6.5, 3], [0.6, 0.4]))
    lightest, heaviest = extent(*(weight for _, _, weight in data))
    typical = np.mean([weight.mean() for _, _, weight in data])
    largest = min(_LARGEST_DOT, 1.5 * size * np.sqrt(heaviest / typical))
    plain = pooled and not outcome.prepared.covariates
    unit = outcome.model.block_unit(outcome.settings)[1] if plain else "weight"
    dots = []
    for group, (x, y, weight) in enumerate(data):
        origin = Origin("fit" if pooled else "row", group)
        mark = Points(x[:, 0], y, size=size, origin=origin, opacity=opacity, label="Observed")
        if lightest < heaviest:
            sizes = np.maximum(largest * np.sqrt(weight / heaviest), _SMALLEST_DOT)
            mark = replace(mark, size=sizes, label=f"Observed, sized by {unit}")
        dots.append(mark)
    return dots


def binned(outcome: Outcome, dots: list[Points], x: ChartAxis) -> list[Points]:
    """Shares or rates of neighbouring rows, where a row's own is all or nothing."""
    groups = outcome.groups
    if not (outcome.model.percent or outcome.settings.column("exposure")):
        return dots
    # A share is coarse for want of trials, and a rate for want of events.
    counts = [g.point_size * (1 if outcome.model.percent else g.point_mean) for g in groups]
    points, typical = max(map(len, counts)), np.nanmedian(np.concatenate(counts))
    coarse = typical < 5 or all((group.observations.size == 1).all() for group in groups)
    if not (coarse if points > FEW_POINTS else points >= _FEWEST_BINNED and typical < 2):
        return dots
    bins = [_bins(group, x) for group in groups]
    heaviest = max(size.max() for _, _, size in bins)
    label = f"Observed {'share' if outcome.model.percent else 'rate'}, in bins"
    return [
        Points(at, y, size=np.maximum(11 * np.sqrt(size / heaviest), 4), opacity=0.6, label=label)
        for at, y, size in bins
    ]


def _bins(group: Group, x: ChartAxis) -> tuple[Floats, Floats, Floats]:
    """Each bin's centre, share and size. Bins are between equally wide and equally full."""
    at, size = x.scale.position(group.fit.points[:, 0]), group.point_size
    place = np.clip((at - x.span[0]) / x.length, 0, 1) + (np.cumsum(size) - size / 2) / size.sum()
    rows = max(len(group.observations.rows), size.sum() * ("trials" in group.observations.arrays))
    count = np.clip(np.sqrt(rows), 4, _MOST_BINS)
    starts = np.flatnonzero(np.diff(np.floor(place * count / 2), prepend=-1))
    before, least = np.append(0, np.cumsum(size)), size.sum() * min(_FEWEST_IN_BIN / rows, 0.12)
    kept = [0]
    for start in starts:
        if min(before[start] - before[kept[-1]], before[-1] - before[start]) >= least:
            kept.append(int(start))
    means = np.nan_to_num(group.point_mean)
    total, moment, events = (np.add.reduceat(size * v, kept) for v in (1, at, means))
    return x.scale.value(moment / total), events / total, total


def observed_marks(outcome: Outcome, dots: Points, x: ChartAxis, y: ChartAxis) -> list[Mark]:
    """What stands for one group's `dots` beside its curve."""
    if dots.origin is None:  # bins
        return [dots]
    group = outcome.groups[dots.origin.group]
    if outcome.model.picture is ObservationStyle.PATHS:
        return _paths(group, dots)
    if (reach := error_bar_reach(outcome, group)) is not None:
        label = f"Observed mean ± {'SD' if outcome.settings.column('sd') else 'SE'}"
        some = sampled(len(reach), MOST_POINTS)
        low, high = dots.y[some] - reach[some], dots.y[some] + reach[some]
        bars = ErrorBars(dots.x[some], low, high, cap=2.5, opacity=0.8, label=label)
        return [bars, replace(dots, size=6.0, opacity=0.8, label=label)]
    if outcome.model.picture is not ObservationStyle.DENSITY:
        return [dots]
    edges = bin_edges(outcome, log=isinstance(x.scale, LogScale))
    heights = histogram(group, edges)
    sides = np.column_stack([edges[:-1], edges[1:], 0 * heights, heights])[heights > 0]
    floor = np.broadcast_to(y.at_share(0.012), len(dots.x))
    return [
        Rectangles(sides, fill=0.25, width=0.8, opacity=0.7, label="Histogram"),
        replace(dots, y=floor, shape="tick", size=8.0, opacity=0.7, label="Observed"),
    ]


def error_bar_reach(outcome: Outcome, group: Group) -> Floats | None:
    """Where each row is a mean, its SD or its SE: whichever the table gave."""
    seen = group.observations
    if seen.standard_error is None or not outcome.settings.column("sd"):
        return seen.standard_error
    return seen.standard_error * np.sqrt(seen.size)


def bin_edges(outcome: Outcome, *, log: bool) -> Floats:
    """The histogram's bins, which all groups share."""
    start, values = outcome.settings.start, [group.fit.points[:, 0] for group in outcome.groups]
    end = max(float(each[-1]) for each in values)
    bins = int(np.clip(2.5 * np.sqrt(outcome.rows_used / len(values)), 8, 60))
    if log and start >= 0:
        first = extent(*(each[each > start] for each in values))[0]
        return np.unique(np.append(start, np.geomspace(first, end, bins // 2 + 1)[1:]))
    width = round_step((end - start) / bins or 1)
    edges: Floats = start + width * np.arange(max(np.ceil((end - start) / width), 1) + 1)
    return edges


def histogram(group: Group, edges: Floats) -> Floats:
    """The group's density in each bin."""
    x = group.fit.points[:, 0]
    # Bins hold their right edge, as the steps of the estimate do.
    reached = np.append(0, np.cumsum(group.point_size))[np.searchsorted(x, edges[1:-1], "right")]
    total = group.point_size.sum()
    heights: Floats = np.diff(reached, prepend=0, append=total) / total / np.diff(edges)
    return heights


def _paths(group: Group, dots: Points) -> list[Mark]:
    subject = group.observations.subject
    assert subject is not None
    assert dots.origin is not None
    present = np.flatnonzero(np.bincount(subject))
    most = min(_MOST_PATHS, max(_MOST_PATH_CORNERS * len(present) // len(subject), 1))
    visits = np.flatnonzero(np.isin(subject, present[sampled(len(present), most)], kind="table"))
    visits = visits[np.lexsort((dots.x[visits], subject[visits]))]
    x, y = dots.x[visits], dots.y[visits]
    breaks = np.flatnonzero(np.diff(subject[visits])) + 1
    label = "Each subject" if len(present) <= most else "A sample of subjects"
    lines = Line(np.insert(x, breaks, np.nan), np.insert(y, breaks, np.nan), opacity=0.28)
    # Without dots, a subject who came once would not be seen.
    ends = Points(x, y, size=2.5, origin=dots.origin._replace(indices=visits), opacity=0.3)
    return [replace(mark, label=label) for mark in (lines, ends)]
