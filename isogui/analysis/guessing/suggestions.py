"""Other models, and columns for optional roles, that the data suggest. They are only offered."""

from dataclasses import replace

import numpy as np

from isogui.analysis.guessing import column_traits, rank_correlation
from isogui.analysis.guessing.sample import MOST_COLUMNS, sampled, unused_columns
from isogui.analysis.models.catalog import MODELS
from isogui.analysis.models.declaration import Model
from isogui.analysis.settings import Settings
from isogui.sheets.table import Column, Kind, Table

_MOST_GROUPS, _MOST_SCREENED = 6, 100
_FEWEST_CLUSTERS = 3
_FEWEST_FOR_DENSITY = 20


def other_models(table: Table, settings: Settings) -> tuple[Model, ...]:
    """Models that may suit the data better than the one in use, the likeliest first."""
    table = sampled(table, settings)
    response = table.find(settings.column("response") or "")
    if response is None or MODELS[settings.model].axis_role:
        return ()
    found = _models_for_response(table, settings, response)[:1]
    if holds_shares_of_n(table, settings):
        return (MODELS["binomial"],)
    if settings.model == "binomial" and _rises_with_time(table, settings):
        found.append(MODELS["current-status"])
    elif not found and len(settings.roles) == 1 and _looks_like_waits(table, settings, response):
        found.append(MODELS["density"])
    return tuple(found)


def suggested_column(table: Table, settings: Settings, role: str) -> str | None:
    """An unused column that looks like a "cluster", "sd", "se", "weights" or "group".

    None where the model has no such role, or where it is filled.
    """
    if role == "group":
        filled = settings.group is not None
    else:
        filled = not MODELS[settings.model].role(role) or bool(settings.column(role))
    if filled or (role in ("sd", "se") and (settings.column("sd") or settings.column("se"))):
        return None
    table = sampled(table, settings)
    held = [value for _, value in settings.inputs if isinstance(value, str)]
    columns = [column for column in unused_columns(table, settings) if column.name not in held]
    if role == "group":
        columns = [column for column in columns if _looks_like_group(column, table, settings)]
        columns.sort(key=column_traits.variety)
        found = column_traits.called(columns, column_traits.GROUP_NAMES) or next(
            iter(columns), None
        )
    elif role == "cluster":
        columns = [column for column in columns if _looks_like_cluster(column)]
        named = column_traits.called(columns, column_traits.CLUSTER_NAMES)
        found = named or next(iter(columns), None)
    else:
        columns = [c for c in columns if c.kind is Kind.NUMBER and not (c.values < 0).any()]
        roles = {c: column_traits.companion_roles(c, table.columns) for c in columns}
        found = next((column for column in columns if role in roles[column]), None)
    return found.name if found else None


def likely_responses(table: Table, settings: Settings) -> list[str]:
    """The unused columns that could be the response, the likeliest first."""
    columns = unused_columns(sampled(table, settings), settings)
    role = MODELS[settings.model].role("response")
    assert role is not None
    # While the model is a guess, it follows the response.
    kinds = (Kind.NUMBER, Kind.TEXT) if "model" in settings.guessed else role.kinds
    scores = column_traits.response_scores(columns, kinds, column_traits.is_yes_no)
    return [column.name for column in sorted(scores, key=lambda column: -scores[column])]


def against_dose(table: Table, settings: Settings) -> bool:
    """One of the predictors is named as a dose."""
    columns = [column for each in settings.predictors if (column := table.find(each.column))]
    return column_traits.called(columns, column_traits.DOSE_NAMES) is not None


def holds_shares_of_n(table: Table, settings: Settings) -> bool:
    """The response is a percentage, and a whole number of the weights to within its rounding."""
    share, n = (table.find(settings.column(role) or "") for role in ("response", "weights"))
    if not (share and n and share.percent and MODELS[settings.model].role("weights")):
        return False
    counts = share.values * n.values
    apart = np.abs(counts - counts.round()) > 0.0051 * n.values
    spread = settings.column("sd") or settings.column("se")
    return not (spread or apart.any() or (counts < 0).any() or (share.values > 1).any())


def _models_for_response(table: Table, settings: Settings, response: Column) -> list[Model]:
    """Such as yes/no for a column of 0 and 1."""
    current = MODELS[settings.model]
    counted = any(role.per_unit and settings.column(role.key) for role in current.roles)
    if current.fits_response and (counted or current.fits_response(response)):
        return []
    others = [model for model in MODELS.values() if model.fits_response and model is not current]
    columns = table.columns[:MOST_COLUMNS]
    fitting = [m for m in others if m.recognise(columns).get("response") == response.name]
    return fitting + [m for m in others if m.fits_response and m.fits_response(response)]


def _rises_with_time(table: Table, settings: Settings) -> bool:
    if len(settings.predictors) != 1 or not settings.predictors[0].increasing:
        return False
    time = table.find(settings.predictors[0].column)
    return time is not None and column_traits.mentions(time, column_traits.TIME_NAMES)


def _looks_like_waits(table: Table, settings: Settings, response: Column) -> bool:
    """Values that thin out from 0 upwards, and go with no predictor closely."""
    values = response.values[~np.isnan(response.values)]
    if len(np.unique(values)) < _FEWEST_FOR_DENSITY or values.min() < 0:
        return False
    counts = np.histogram(values, 4, (0, np.quantile(values, 0.9)))[0]
    if counts[0] < 1.25 * counts[1:].max():
        return False
    y = rank_correlation.scores(response.values)
    predictors = [column for each in settings.predictors if (column := table.find(each.column))]
    return all(abs(rank_correlation.scores(column.values) @ y) < 0.5 for column in predictors)


def _looks_like_group(column: Column, table: Table, settings: Settings) -> bool:
    """A few labels, each with enough values of the first predictor for a curve of its own."""
    if column_traits.has_order(column) and not column_traits.mentions(
        column, column_traits.GROUP_NAMES
    ):
        return False
    if column_traits.is_identifier(column):
        return False
    labels = np.unique(column.values[~np.isnan(column.values)])
    screen = column_traits.names_groups(column) and against_dose(table, settings)
    most = _MOST_SCREENED if screen else _MOST_GROUPS
    if not 2 <= len(labels) <= most or column_traits.mentions(column, column_traits.CLUSTER_NAMES):
        return False
    role = MODELS[settings.model].axis_role
    names = settings.columns(role) if role else [each.column for each in settings.predictors]
    axis = table.find(names[0]) if names else None
    if axis is None:
        return False
    curves = [len(np.unique(axis.values[column.values == label])) >= 3 for label in labels]
    # Among a screen's compounds stand its controls, at one dose each.
    return bool(np.mean(curves) > 0.5) if screen else all(curves)


def _looks_like_cluster(column: Column) -> bool:
    """Labels that each come several times: named like a cluster, or too many to be groups."""
    if column.kind is Kind.NUMBER and not column_traits.is_counts(column):
        return False
    # Rows drawn from all over a large table would seldom share a small cluster.
    first = replace(column, values=column.values[: rank_correlation.FIRST_ROWS])
    labels = column_traits.variety(column)
    repeated = any(
        1.5 * column_traits.variety(each) <= np.count_nonzero(~np.isnan(each.values))
        for each in (first, column)
    )
    named = column_traits.mentions(column, column_traits.CLUSTER_NAMES)
    if named or (column_traits.is_bookkeeping(column) and column.kind is Kind.NUMBER):
        return repeated and labels >= _FEWEST_CLUSTERS
    # Without a name to go by, a cluster's rows have to stand together.
    runs = 1 + np.count_nonzero(np.diff(first.values))
    together = runs == column_traits.variety(first)
    return not column_traits.has_order(column) and repeated and together and labels > _MOST_GROUPS
