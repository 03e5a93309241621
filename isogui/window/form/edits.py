"""What else has to change when a column is given a new part."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from isogui.analysis.guessing.column_traits import has_order, is_identifier
from isogui.analysis.guessing.proposal import (
    guessed_again,
    propose,
    with_guessed_group,
    with_model_for_response,
)
from isogui.analysis.guessing.sample import unused_columns
from isogui.analysis.models.catalog import MODELS
from isogui.analysis.models.declaration import ObservationStyle, Role
from isogui.analysis.models.poisson import rate_per
from isogui.analysis.models.shares import whole_of_shares
from isogui.analysis.questions.catalog import INPUTS
from isogui.analysis.questions.inputs import ValuesInput, estimates
from isogui.analysis.settings import Predictor, Settings
from isogui.sheets.table import Table

# What a field reports. It need not keep the table, which may be large and since closed.
Edit = Callable[[Table, Settings], Settings]
_ON_THE_SCALE = [e for e in INPUTS.values() if isinstance(e, ValuesInput) and e.scale is estimates]


def candidates(table: Table, settings: Settings, part: str) -> list[str]:
    """The unused columns that could fill a role, or "predictors". The likeliest first."""
    role = MODELS[settings.model].role(part)
    free = [each for each in unused_columns(table, settings) if not role or each.kind in role.kinds]
    free.sort(key=lambda each: (is_identifier(each), not has_order(each)))
    return [each.name for each in free]


def with_column(table: Table, settings: Settings, part: str, name: str) -> Settings:
    """Fill a role, or add to the "predictors"."""
    if role := MODELS[settings.model].role(part):
        return with_role_column(table, settings, role, name)
    return with_predictor_column(table, settings, len(settings.predictors), name)


def with_model(table: Table, settings: Settings, key: str) -> Settings:
    return _without_old_response(table, propose(table, key, settings), settings)


def with_rate_per(settings: Settings, per: str) -> Settings:
    """A level that was asked for stays the same rate."""
    edited = replace(settings, per=per)
    factor = rate_per(edited) / rate_per(settings)
    for each in _ON_THE_SCALE:
        values = tuple(float(f"{factor * value:.15g}") for value in each.usable(settings))
        edited = edited.with_input(each.key, values or None)
    low, high = (None if end is None else factor * end for end in settings.figure.value_limits)
    return edited.with_figure(replace(settings.figure, value_label="", value_limits=(low, high)))


def confirmed(settings: Settings, part: str) -> Settings:
    return replace(settings, guessed=settings.guessed - {part})


def with_intervals_on_offer(settings: Settings) -> Settings:
    """Drop the kinds of interval that an edit has made impossible."""
    offered = [choice.key for choice in MODELS[settings.model].intervals_for(settings)]
    interval = settings.interval if settings.interval in offered else offered[0]
    kept = settings.compared in offered and settings.compared != interval
    return replace(settings, interval=interval, compared=settings.compared if kept else None)


def with_level_order(
    table: Table, settings: Settings, name: str, levels: tuple[str, ...]
) -> Settings:
    return guessed_again(table, settings.with_order(name, levels))


def with_role_column(table: Table, settings: Settings, role: Role, name: str | None) -> Settings:
    """Give `name` this role. Where it had another part, the two columns change places."""
    before = settings.column(role.key)
    if name == before:
        return confirmed(settings, role.key)
    edited = settings
    if name is not None:
        edited = _stand_in(edited, name, before)
        for other in MODELS[settings.model].roles:
            if role.instead_of == other.key or other.instead_of == role.key:
                edited = edited.with_role(other.key, None)
    edited = edited.with_role(role.key, name)
    if role.key == "response" and "model" in edited.guessed:
        edited = with_model_for_response(table, edited)
    if role.required and before is None and not edited.predictors:
        # There was no good guess for this, so nothing that rests on it was guessed either.
        edited = with_guessed_group(table, propose(table, previous=edited))
    return guessed_again(table, _without_old_response(table, edited, settings))


def with_predictor_column(table: Table, settings: Settings, position: int, name: str) -> Settings:
    """Make `name` the predictor at `position`, which may be one past the last."""
    predictors = list(settings.predictors)
    names = [each.column for each in predictors]
    if name in names:
        other = names.index(name)
        predictors[position], predictors[other] = predictors[other], predictors[position]
        return confirmed(replace(settings, predictors=tuple(predictors)), "predictors")
    edited = _stand_in(settings, name, names[position] if position < len(names) else None)
    edited = edited.with_predictor(position, Predictor(name, guessed=True))
    return guessed_again(table, _without_old_response(table, edited, settings))


def _stand_in(settings: Settings, leaving: str, arriving: str | None) -> Settings:
    for role in MODELS[settings.model].roles:
        if leaving in (held := settings.columns(role.key)):
            stand_in = [arriving] if arriving and role.required else []
            others = [name for name in held if name != leaving]
            settings = settings.with_columns(role.key, others + stand_in)
    names = [each.column for each in settings.predictors]
    if leaving in names:
        other = Predictor(arriving, guessed=True) if arriving else None
        settings = settings.with_predictor(names.index(leaving), other)
    return replace(settings, group=None) if settings.group == leaving else settings


def _without_old_response(table: Table, settings: Settings, before: Settings) -> Settings:
    """Drop what was said about the old estimate, where it would be wrong about the new one."""
    same_column = before.column("response") == settings.column("response")
    shares = MODELS[before.model].percent and MODELS[settings.model].percent
    same_scale = shares or _scale(table, before) == _scale(table, settings)
    if before.column("response") is None or (same_column and same_scale):
        return settings
    figure = replace(settings.figure, title="", value_label="", value_limits=(None, None))
    for each in () if same_scale else _ON_THE_SCALE:
        settings = settings.with_input(each.key, None)
    return replace(settings, sigma=settings.sigma if same_column else None, figure=figure)


def _scale(table: Table, settings: Settings) -> list[object]:
    """Equal where a value of the estimate means the same, as 0.5 does for a mean of 0s and 1s."""
    model, response = MODELS[settings.model], table.find(settings.column("response") or "")
    per = [name for role in model.roles if role.per_unit and (name := settings.column(role.key))]
    if model.percent and response and whole_of_shares(response) == 1:
        per = []
    recoded = model.percent and not per and response and np.nanmax(response.values) > 1
    return [response, per, bool(recoded), model.picture is ObservationStyle.DENSITY]
