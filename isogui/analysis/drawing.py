"""The maps and curves that a figure needs, evaluated from the fits that an outcome has."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from isogui.analysis.outcome import Group, Outcome, Surface
from isogui.analysis.preparation.evaluation_points import drawing_levels, map_levels, product
from isogui.analysis.questions.answering import answered
from isogui.analysis.questions.declaration import stage
from isogui.analysis.questions.marks import DifferenceMark, RangeMark
from isogui.array_types import Floats, Progress
from isogui.engine import Fit, InputError, facade


def drawn(outcome: Outcome, progress: Progress = lambda _: None) -> Outcome:
    """The outcome, ready for a figure or a report. No number in it changes."""
    if outcome.is_drawn:
        return outcome
    levels = tuple[Floats, ...]()
    if len(outcome.axes) > 1:
        levels = map_levels([group.fit.points for group in outcome.groups])
    groups, count = [], len(outcome.groups)
    for done, group in enumerate(outcome.groups):
        part = stage(progress, done / count, (done + 1) / count)
        part(0.0)
        groups.append(_with_lines(outcome, _on_grid(outcome, group, levels, part), levels))
    # These marks lie on the points that are drawn.
    kept = {
        key: answer
        for key, answer in outcome.answers.items()
        if not any(isinstance(mark, DifferenceMark | RangeMark) for mark in answer.marks)
    }
    ready = replace(outcome, groups=tuple(groups), answers=kept, is_drawn=True)
    return answered(ready, lambda _: None) if len(kept) < len(outcome.answers) else ready


def _on_grid(
    outcome: Outcome, group: Group, levels: tuple[Floats, ...], progress: Progress
) -> Group:
    """With its map at these levels, or with no levels a continuous estimator's curve."""
    if group.compared:
        compared = _on_grid(outcome, group.compared, levels, stage(progress, 0, 0.5))
        group, progress = replace(group, compared=compared), stage(progress, 0.5, 1)
    if outcome.estimator.is_continuous:
        levels = drawing_levels(levels or [group.fit.points[:, 0]], outcome.axes)
    if not levels:
        return group
    fit = _at(group.fit, product(levels), progress)
    if len(levels) == 1:
        return replace(group, curve=fit)
    return replace(group, surface=Surface(levels, fit))


def _at(fit: Fit, points: Floats, progress: Progress) -> Fit:
    return fit if np.array_equal(points, fit.points) else facade.evaluated_at(fit, points, progress)


def _with_lines(outcome: Outcome, group: Group, levels: tuple[Floats, ...]) -> Group:
    """With the parts of its picture that take a pass over all rows, too slow for the window."""
    fit, surface, has_blocks = group.fit, group.surface, outcome.estimator.has_blocks
    if surface and has_blocks:
        return replace(group, surface=replace(surface, neighbours=group.neighbours(surface.fit)))
    with suppress(InputError):
        if has_blocks:
            on_log_scale = facade.is_interpolated_on_log_scale(fit)
            return replace(group, centred=facade.centred_curve(fit), on_log_scale=on_log_scale)
        if not surface:
            return replace(group, steps=Surface((fit.points[:, 0],), facade.steps_behind(fit)))
        if outcome.settings.needs_map_of_steps:
            return replace(group, steps=Surface(levels, facade.steps_behind(fit, product(levels))))
    return group
