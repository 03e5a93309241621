"""Running an analysis: a table and its settings in, an outcome out."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from isogui.analysis.drawing import drawn
from isogui.analysis.outcome import Group, Outcome
from isogui.analysis.outcome_notes import notes_on
from isogui.analysis.preparation.prepare import GroupData, Prepared, prepare
from isogui.analysis.problems import AnalysisError, LeftOut, OutcomeNote, Severity
from isogui.analysis.questions.answering import answered, still_valid
from isogui.analysis.questions.declaration import stage
from isogui.analysis.questions.point_lists import stored_points
from isogui.analysis.settings import Settings
from isogui.array_types import Floats, Progress
from isogui.engine import InputError, facade
from isogui.engine.facade import SIMULATED_INTERVALS, without_rows
from isogui.sheets.table import Table

# Where each stage ends on the progress bar. The questions have the rest.
_PREVIEWED, _FITTED = 0.1, 0.7


def analyze(
    table: Table,
    settings: Settings,
    *,
    progress: Progress | None = None,
    on_preview: Callable[[Outcome], object] | None = None,
    surfaces: bool = True,
) -> Outcome:
    """Raises `AnalysisError`, or whatever `progress` raises.

    `on_preview` gets provisional outcomes ahead of slow simulations. Without `surfaces`, the
    maps and curves are left to `drawing.drawn`.
    """
    if progress:
        progress(0.0)
    prepared = prepare(table, settings)
    return analyze_prepared(prepared, progress=progress, on_preview=on_preview, surfaces=surfaces)


def analyze_prepared(
    prepared: Prepared,
    *,
    progress: Progress | None = None,
    on_preview: Callable[[Outcome], object] | None = None,
    surfaces: bool = True,
) -> Outcome:
    """As `analyze`, for a caller that needed the axes or the groups beforehand."""
    report, settings = progress or (lambda _: None), prepared.settings

    def fitted(interval: str, compared: str | None, progress: Progress) -> Outcome:
        outcome = _fitted(prepared, interval, compared, stage(progress, 0, 0.85))
        return drawn(outcome, stage(progress, 0.85, 1)) if surfaces else outcome

    start, has_blocks = 0.0, prepared.model.estimator(settings).has_blocks
    if on_preview and has_blocks and settings.interval in SIMULATED_INTERVALS:
        start = _PREVIEWED
        on_preview(_as_preview(fitted("published", None, stage(report, 0, start))))
    compared = settings.compared if settings.compared != settings.interval else None
    outcome = fitted(settings.interval, compared, stage(report, start, _FITTED))
    if on_preview and _is_large(outcome):
        on_preview(replace(outcome, provisional=True))
    outcome = answered(outcome, stage(report, _FITTED, 1))
    report(1.0)
    return outcome


def restate(outcome: Outcome, settings: Settings, progress: Progress | None = None) -> Outcome:
    """The outcome under settings that need no new fit, such as another threshold or title.

    Only the questions whose inputs changed are asked anew.
    """
    if not settings.same_fit(outcome.settings):
        raise ValueError("these settings need a new fit")
    outcome = replace(outcome, settings=settings, answers=still_valid(outcome, settings))
    if outcome.provisional:
        return outcome
    return answered(outcome, progress or (lambda _: None))


def _as_preview(outcome: Outcome) -> Outcome:
    """Its limits stand in for the chosen kind, so notes on them would be false alarms."""
    notes = tuple(note for note in outcome.fit_notes if not note.about_intervals)
    groups = outcome.groups
    if not len(outcome.asked_points):
        # Only an asked point needs the engine's copy of the rows, which is large.
        groups = tuple(map(_without_rows, groups))
    return replace(outcome, groups=groups, fit_notes=notes, provisional=True)


def _without_rows(group: Group) -> Group:
    surface = group.surface and replace(group.surface, fit=without_rows(group.surface.fit))
    return replace(group, fit=without_rows(group.fit), surface=surface)


def _is_large(outcome: Outcome) -> bool:
    """Large enough for the answers to be a wait."""
    points = sum(len(group.fit.points) for group in outcome.groups)
    return points > (10_000 if len(outcome.axes) == 1 else 300)


def _fitted(prepared: Prepared, interval: str, compared: str | None, progress: Progress) -> Outcome:
    """A group that is too small to fit does not sink the others."""
    asked, asked_notes = _asked_points(prepared)
    groups, refused, unfitted, count = [], {}, [], len(prepared.group_data)
    for done, data in enumerate(prepared.group_data):
        start, middle, stop = ((done + part) / count for part in (0, 0.5 if compared else 1, 1))
        try:
            group = _group(prepared, data, interval, asked, stage(progress, start, middle))
        except AnalysisError as error:
            if len(error.rows):
                raise
            refused[data.label], reason = error, f"group {data.label} could not be fitted"
            unfitted.append(LeftOut("group-not-fitted", reason, data.rows))
            continue
        if compared:
            second = _group(prepared, data, compared, asked, stage(progress, middle, stop))
            group = replace(group, compared=second)
        groups.append(group)
    if not groups:
        raise next(iter(refused.values()))
    outcome = Outcome(
        prepared=prepared,
        settings=prepared.settings,
        groups=tuple(groups),
        asked_points=asked,
        left_out=(*prepared.left_out, *unfitted),
        excluded=prepared.excluded([group.label for group in groups]),
    )
    return replace(outcome, fit_notes=(*notes_on(outcome, refused), *asked_notes))


def _asked_points(prepared: Prepared) -> tuple[Floats, list[OutcomeNote]]:
    """Points left from other predictors must not stand in the way of the fit."""
    try:
        return stored_points(prepared.settings, prepared.axes), []
    except AnalysisError as error:
        text = f"{error.text} They are not shown."
        note = OutcomeNote("asked-points-unused", text, Severity.WARNING)
        return np.empty((0, len(prepared.axes))), [note]


def _group(
    prepared: Prepared, data: GroupData, interval: str, asked: Floats, progress: Progress
) -> Group:
    progress(0.0)
    try:
        fit = prepared.fit(data, stage(progress, 0, 0.9), interval=interval)
        at_asked = facade.evaluated_at(fit, asked, stage(progress, 0.9, 1)) if len(asked) else None
    except InputError as error:
        raise prepared.explain(error, data) from error
    adjusted, own = prepared.adjusted(data, fit) if prepared.covariates else (data, None)
    return Group(observations=data, adjusted=adjusted, own=own, fit=fit, asked=at_asked)
