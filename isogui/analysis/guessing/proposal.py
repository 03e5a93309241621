"""First guesses at the model, the roles and the directions, so that a plot appears at once."""

from dataclasses import replace

import numpy as np

from isogui.analysis.guessing import column_traits, rank_correlation
from isogui.analysis.guessing.follow_up import follow_up
from isogui.analysis.guessing.sample import MOST_COLUMNS, sampled, unused_columns
from isogui.analysis.guessing.suggestions import against_dose, holds_shares_of_n, suggested_column
from isogui.analysis.models.catalog import MODELS
from isogui.analysis.models.declaration import Model, Role
from isogui.analysis.preparation.coordinates import level_order
from isogui.analysis.preparation.unchecked_response import unchecked_response
from isogui.analysis.settings import Predictor, Settings
from isogui.array_types import Floats, Ints
from isogui.sheets.table import Column, Kind, Table

_MOST_PROPOSED = 2  # a map is the most that reads at a glance
_MOST_GUESSED_GROUPS = 4
_WIDEST_UNNAMED = 7  # columns, for a response that its name does not speak for
_STACKED_LABELS: tuple[str, ...] = ("Table", "Set")
_SPREADS = ("sd", "se")  # of means, so they need an n
_LEAST_GAIN = 0.04  # of the rank variance, for a further predictor
_UNDECIDED = Settings(guessed=frozenset({"model"}))


def propose(table: Table, model: str | None = None, previous: Settings | None = None) -> Settings:
    """Complete settings, as far as the table allows.

    What still applies of `previous` is kept: use it for a change of model or a reloaded table.
    The rest is marked in `Settings.guessed`. A role stays empty where there is no good guess.
    """
    excluded = previous.excluded if previous else frozenset()
    if excluded and max(excluded) >= table.row_count:
        excluded = frozenset(row for row in excluded if row < table.row_count)
    table = sampled(table, previous or Settings())
    first = table.columns[:MOST_COLUMNS]
    columns = [c for c in first if not set(column_traits.companion_roles(c, first)) & set(_SPREADS)]
    key = model or (previous.model if previous else None)
    if key is None and follow_up(columns):
        return _UNDECIDED
    if key is None:
        # The model that explains the most columns. In a tie, the more general one comes first.
        key = max(MODELS.values(), key=lambda each: len(each.recognise(columns))).key
    chosen = MODELS[key]
    fresh = previous is None or previous.model != key
    settings = _carried_over(table, chosen, previous) if previous else Settings(model=key)
    if table.find(table.detected.stacked) and not settings.column("response"):
        settings = settings.with_role("response", table.detected.stacked)
    if fresh:
        settings = _with_recognised(settings, chosen.recognise(columns), previous)
    settings = _with_bad_as_event(table, settings) if fresh else settings
    settings = _with_columns(table, settings, optional=previous is None)
    if previous is None:
        settings = with_guessed_group(table, settings)
        if model is None and _is_arbitrary(table, settings):
            return _UNDECIDED
        if model is None and holds_shares_of_n(table, settings):
            settings = _carried_over(table, chosen := MODELS["binomial"], settings)
        settings = _with_log_axes(table, settings)
    if fresh:
        guesses = {each.key: each.guess(table, settings) for each in chosen.options if each.guess}
        settings = replace(settings, **guesses)  # type: ignore[arg-type]
        settings = guessed_again(table, settings)
    offered = [choice.key for choice in chosen.intervals_for(settings)]
    return replace(
        settings,
        excluded=excluded,
        guessed=_guessed_parts(settings, previous, model_given=model is not None),
        interval=settings.interval if settings.interval in offered else offered[0],
        compared=settings.compared if settings.compared in offered else None,
    )


def with_guessed_group(table: Table, settings: Settings) -> Settings:
    """Split by a column that plainly holds groups, since pooling them would hide the point.

    That is one that names the tables or the sets of replicates that were put under each other; or,
    beside a single curve, a few labels that are named like groups or are the only ones left.
    """
    spare = {column.name: column for column in unused_columns(table, settings)}
    group = next((n for n in _STACKED_LABELS if n in spare and len(spare[n].levels) > 1), None)
    if not group and len(settings.predictors) < 2:
        column = spare.get(suggested_column(table, settings, "group") or "")
        labelled = [each for each in spare.values() if each.kind is Kind.TEXT]
        alone = [each for each in labelled if not column_traits.is_identifier(each)] == [column]
        if column:
            named = column_traits.mentions(column, column_traits.GROUP_NAMES)
            named |= column_traits.names_groups(column)
            few = table.detected.stacked or column_traits.variety(column) <= _MOST_GUESSED_GROUPS
            # A screen's compounds are never pooled, however many they are.
            screen = named and against_dose(table, settings)
            group = column.name if screen or (few and (alone or named)) else None
    if group is None or settings.group:
        return settings
    return replace(settings, group=group, guessed=settings.guessed | {"group"})


def with_model_for_response(table: Table, settings: Settings) -> Settings:
    """A model that was only guessed follows a new response to yes/no, and back to a quantity."""
    response = table.find(settings.column("response") or "")
    if response is None or settings.model not in ("regression", "binomial"):
        return settings
    if column_traits.is_yes_no(response):
        key = "regression" if settings.column("weights") else "binomial"
        key = "binomial" if response.kind is Kind.TEXT else key
        settings = settings.with_role("trials", None).with_role("failures", None)
    elif response.kind is Kind.NUMBER and column_traits.variety(response) > 2:
        whole = table.find(settings.column("trials") or "")
        counted = settings.column("failures") or (whole and not any(response.values > whole.values))
        key = settings.model if counted and column_traits.is_counts(response) else "regression"
    else:
        return settings
    if key != settings.model:
        settings = replace(propose(table, key, settings), guessed=settings.guessed)
    return _with_bad_as_event(table, settings)


def guess_direction(table: Table, settings: Settings, column: str) -> bool:
    """Does the response seem to rise with `column`, the other predictors held still?"""
    table, settings = sampled(table, settings), replace(settings, excluded=frozenset())
    rows = np.arange(table.row_count)
    names = dict.fromkeys([column, *(predictor.column for predictor in settings.predictors)])
    found = [each for name in names if (each := table.find(name))]
    y = unchecked_response(table, settings, rows)
    if y is None or table.find(column) is None:
        return True
    x = np.column_stack([_ordered_values(each, settings, rows) for each in found])
    return bool(rank_correlation.slopes(x, y)[0] >= -1e-12)


def guessed_again(table: Table, settings: Settings) -> Settings:
    """Each direction that the user has not confirmed, guessed afresh."""
    predictors = tuple(
        replace(each, increasing=guess_direction(table, settings, each.column))
        if each.guessed
        else each
        for each in settings.predictors
    )
    return replace(settings, predictors=predictors)


def _with_columns(table: Table, settings: Settings, optional: bool) -> Settings:
    """Fill the empty roles, with or without the optional ones, and the predictors."""
    model = MODELS[settings.model]
    # The response comes last, as it has the fewest marks to know it by.
    for role in sorted(
        model.roles, key=lambda role: (role.key == "response", role.key in _SPREADS)
    ):
        if settings.column(role.key) is None and (role.required or optional):
            column = _guess_role(role, unused_columns(table, settings), settings)
            settings = settings.with_role(role.key, column.name if column else None)
    if model.most_predictors and not settings.predictors:
        settings = _with_predictors(table, settings, unused_columns(table, settings))
    elif model.axis_role and settings.column(model.axis_role) is None:
        guessed = _with_predictors(table, settings, unused_columns(table, settings)).predictors
        settings = settings.with_role(model.axis_role, guessed[0].column if guessed else None)
    return settings


def _with_bad_as_event(table: Table, settings: Settings) -> Settings:
    """Of good and bad, or pass and fail, it is the risk that analysts model."""
    response = table.find(settings.column("response") or "")
    risks = [x for x in (response.levels if response else ()) if x.casefold() in ("bad", "fail")]
    if settings.event or not (risks and MODELS[settings.model].option("event")):
        return settings
    return replace(settings, event=risks[0])


def _with_log_axes(table: Table, settings: Settings) -> Settings:
    """For values that would be a heap at one end of a linear axis. No number depends on this."""
    figure = settings.figure
    for column in (table.column(each.column) for each in settings.predictors):
        if column_traits.spans_decades(column):
            figure = figure.with_log_axis(column.name, True)
    return settings.with_figure(figure)


def _guessed_parts(
    settings: Settings, previous: Settings | None, model_given: bool
) -> frozenset[str]:
    """The parts that hold a column which the user has not chosen for any part."""

    def parts(of: Settings) -> list[tuple[str, str]]:
        predictors = [("predictors", each.column) for each in of.predictors]
        return [*of.roles, *predictors, *([("group", of.group)] if of.group else [])]

    before = previous or _UNDECIDED
    chosen = {column for key, column in parts(before) if key not in before.guessed}
    guessed = {key for key, column in parts(settings) if column not in chosen}
    return frozenset(guessed if model_given else guessed | (before.guessed & {"model"}))


def _is_arbitrary(table: Table, settings: Settings) -> bool:
    """Only its place speaks for the response: others may be meant, or nothing goes with it."""
    response = table.find(settings.column("response") or "")
    if response is None or len(settings.roles) > 1 or table.detected.stacked:
        return False
    # In a frequency table the count says how many had each outcome, and is not itself one.
    flags = [c for c in table.columns[:MOST_COLUMNS] if column_traits.is_yes_no(c)]
    if column_traits.called([response], ("count", "freq", "frequency")) and any(
        column_traits.is_named_as_response(c) and column_traits.is_balanced(c) for c in flags
    ):
        return True
    if column_traits.is_named_as_response(response):
        return False
    if response not in flags and (len(flags) > 1 or len(table.columns) > _WIDEST_UNNAMED):
        return True
    others = [c for c in unused_columns(table, settings) if c.kind is Kind.NUMBER]
    if all(map(column_traits.is_identifier, others)):
        return False
    if not settings.predictors:
        return MODELS[settings.model].most_predictors > 0
    y = rank_correlation.scores(response.values)
    x = [rank_correlation.scores(table.column(p.column).values) for p in settings.predictors]
    # Within three standard errors of no correlation, as the best of several may be by chance.
    return max(abs(float(each @ y)) for each in x) < min(3 / np.sqrt(table.row_count), 0.5)


def _carried_over(table: Table, model: Model, previous: Settings) -> Settings:
    before = MODELS[previous.model]
    predictors = [each for each in previous.predictors if table.find(each.column)]
    shares = holds_shares_of_n(table, previous)
    stand_ins = {"trials": previous.column("weights") or ""} if shares else {}
    if before.most_predictors and model.axis_role and predictors:
        stand_ins[model.axis_role] = predictors[0].column
    elif before.axis_role and before.axis_role != "response" and model.most_predictors:
        time = table.find(previous.column(before.axis_role) or "")
        predictors = [Predictor(time.name, before.increasing)] if time else []
    settings = replace(
        previous,
        model=model.key,
        roles=(),
        predictors=tuple(predictors[: model.most_predictors]),
        group=previous.group if table.find(previous.group or "") else None,
        excluded=frozenset(),
        filters=tuple(each for each in previous.filters if table.find(each.column)),
    )
    for role in model.roles:
        found = map(table.find, previous.columns(role.key) or [stand_ins.get(role.key, "")])
        names = [column.name for column in found if column and column.kind in role.kinds]
        settings = settings.with_columns(role.key, names)
    same_response = settings.column("response") == previous.column("response")
    return replace(settings, event=previous.event if same_response else None)


def _with_recognised(
    settings: Settings, roles: dict[str, str], previous: Settings | None
) -> Settings:
    """Fill empty roles. A response that the user had is kept, unless it was merely left over."""
    if previous and settings.column("response") not in (None, *roles.values()):
        return settings
    if not roles or settings.column("response") == roles["response"]:
        roles = {key: name for key, name in roles.items() if not settings.column(key)}
    taken = set(roles.values())
    displaced = {role.instead_of for role in MODELS[settings.model].roles if role.key in roles}
    kept = [
        (key, name)
        for key, name in settings.roles
        if name not in taken and key not in roles and key not in displaced
    ]
    return replace(
        settings,
        roles=tuple(sorted([*kept, *roles.items()], key=lambda pair: pair[0])),
        predictors=tuple(each for each in settings.predictors if each.column not in taken),
        group=None if settings.group in taken else settings.group,
    )


def _guess_role(role: Role, columns: list[Column], settings: Settings) -> Column | None:
    suitable = [column for column in columns if column.kind in role.kinds]
    if role.key == "response":
        return column_traits.called(suitable, role.names) or column_traits.likely_response(
            suitable, role.kinds
        )
    if role.required:
        return column_traits.called(suitable, role.names)
    # An optional role changes the meaning of the fit, so it takes an exact name and spare columns.
    if role.per_unit:
        named = [column for column in suitable if column.name.casefold() in role.names]
    else:
        named = [c for c in suitable if column_traits.companion_roles(c, columns) == (role.key,)]
    if not named or len(columns) < 2 + (settings.column("response") is None):
        return None
    if role.key in _SPREADS:
        return named[0] if settings.column("weights") and not settings.column("sd") else None
    return None if (named[0].values <= 0).any() else named[0]


def _with_predictors(table: Table, settings: Settings, columns: list[Column]) -> Settings:
    """Forward selection on ranks. Telling names get a head start."""
    rows = np.arange(table.row_count)
    y = unchecked_response(table, settings, rows)
    if y is None:
        return settings
    response = table.column(settings.column("response") or "")
    if (pair := follow_up(table.columns[:MOST_COLUMNS])) and response in pair:
        columns = [column for column in columns if column not in pair]
    usable = [
        c
        for c in columns
        if column_traits.variety(c) > 1
        and column_traits.can_be_ordered(c)
        and (table.detected.cross_table or not column_traits.is_bookkeeping(c))
    ]
    dosed = column_traits.called(usable, column_traits.DOSE_NAMES)
    if dosed:  # An assay's unknowns have no dose, so what varies only among them says nothing.
        known = ~np.isnan(dosed.values)
        usable = [c for c in usable if len(np.unique(c.values[known])) > 1]
    for wanted in (
        column_traits.has_order,
        lambda column: table.detected.cross_table or not column_traits.is_identifier(column),
        lambda column: not column_traits.companion_roles(column, table.columns),
        lambda column: column is dosed or np.isnan(column.values).mean() < 0.25,
        lambda column: not _gives_away(column, y),
        lambda column: not column_traits.is_named_after(column, response),
        # Labels such as CPD-01 and CPD-02 sort, but nothing rises along them.
        lambda column: not (dosed and column_traits.names_groups(column)),
        # Beside a dose, whatever was not set on purpose is another endpoint.
        lambda column: not dosed or column_traits.is_planned(column),
    ):
        usable = list(filter(wanted, usable)) or usable
    if not usable:
        return settings
    if not column_traits.has_order(usable[0]):
        return _with_labels_as_predictor(settings, usable[0])
    left = rank_correlation.scores(y)
    scores = {c: rank_correlation.scores(_ordered_values(c, settings, rows)) for c in usable}
    favoured = {c: column_traits.mentions(c, column_traits.PREDICTOR_NAMES) for c in usable}
    chosen: list[Column] = []
    while scores and len(chosen) < _MOST_PROPOSED:
        gains = {c: float((s @ left) ** 2 / (s @ s)) for c, s in scores.items()}
        least = max(_LEAST_GAIN, 4 * float(left @ left) / len(rows))
        if table.detected.cross_table:  # whose two sides were varied on purpose
            least = 0
        elif not chosen:
            # The best of several that nothing speaks for would be a toss-up.
            least = 0 if len(usable) == 1 or any(favoured.values()) else min(4 / len(rows), 0.25)
        worthwhile = [column for column in gains if gains[column] >= least]
        if not worthwhile:
            break
        best = max(
            worthwhile,
            key=lambda c: (c is dosed, (gains[c] + 1 / len(rows)) * (4 if favoured[c] else 1)),
        )
        chosen.append(best)
        unit = scores[best] / np.linalg.norm(scores[best])
        left = left - (left @ unit) * unit
        # What mostly repeats a chosen column, as a decade does its year, adds nothing.
        rest = {c: s - (s @ unit) * unit for c, s in scores.items()}
        scores = {c: s for c, s in rest.items() if s @ s > 0.3}
    predictors = tuple(Predictor(c.name, guessed=True) for c in sorted(chosen, key=columns.index))
    return guessed_again(table, replace(settings, predictors=predictors))


def _with_labels_as_predictor(settings: Settings, column: Column) -> Settings:
    """Two labels need no order from the user: the other order is the other direction."""
    from isogui.sheets.parsing.amounts import UNTREATED  # Too slow to import at launch.

    if len(column.levels) == 2 and settings.order(column.name) is None:
        control_first = sorted(column.levels, key=lambda label: not UNTREATED.fullmatch(label))
        settings = settings.with_order(column.name, control_first)
    return replace(settings, predictors=(Predictor(column.name, guessed=True),))


def _gives_away(column: Column, y: Floats) -> bool:
    """A column that tells some from none without a single miss was probably made from them."""
    yes, no = column.values[y > 0], column.values[y == 0]
    if min(len(yes), len(no)) < 10 or column_traits.mentions(column, column_traits.DOSE_NAMES):
        return False
    return bool(yes.min() > no.max() or no.min() > yes.max())


def _ordered_values(column: Column, settings: Settings, rows: Ints) -> Floats:
    values = column.values[rows]
    if column.kind is not Kind.TEXT or settings.order(column.name) is None:
        return values
    places = {label: place for place, label in enumerate(level_order(column, settings))}
    return np.array([places.get(column.format(value), np.nan) for value in values], np.float64)
