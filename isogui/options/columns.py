"""The options that choose the model, and give the columns their parts."""

from collections.abc import Iterable
from dataclasses import replace

from isogui.analysis.models.catalog import MODELS
from isogui.analysis.preparation.roles import named
from isogui.analysis.settings import Predictor, Settings
from isogui.options.column_texts import column_and_text
from isogui.options.declaration import Given, Setting, as_help
from isogui.options.forms import (
    COLUMN,
    COLUMNS,
    Pair,
    Pairs,
    Repeated,
    Tagged,
    choice,
    comma_separated,
    items_of,
)
from isogui.options.shell import comma_list, keyword_of
from isogui.options.wording import UsageError, mention
from isogui.sheets.table import Kind, Table

_DIRECTIONS = {
    "increasing": "a predictor that the response rises with; repeat for more",
    "decreasing": "a predictor that the response falls with; repeat for more",
}
_RESPONSE = "the measured value, successes, count or sample"


def _role_option(key: str) -> Setting:
    roles = {model.key: role for model in MODELS.values() if (role := model.role(key))}
    keyword, first = keyword_of(key), next(iter(roles.values()))

    def chosen(names: tuple[str, ...]) -> tuple[str, ...]:
        return names if first.several else names[-1:]

    def apply(table: Table, settings: Settings, given: Given) -> Settings:
        settings = settings.with_columns(
            key, [named(table, n).name for n in chosen(given[keyword])]
        )
        rival = roles[settings.model].instead_of
        return (
            settings.with_role(rival, None)
            if rival and keyword_of(rival) not in given
            else settings
        )

    return Setting(
        keyword,
        COLUMNS,
        _RESPONSE if key == "response" else as_help(first.hint),
        models=tuple(MODELS[model] for model in roles) if len(roles) < len(MODELS) else (),
        uses=chosen,
        apply=apply,
        recall=lambda _, settings: list(settings.columns(key)),
    )


def _with_predictors(table: Table, settings: Settings, given: Given) -> Settings:
    model = MODELS[settings.model]
    settings = replace(settings, guessed=settings.guessed - {"predictors"})
    first, *others = (
        Predictor(named(table, name).name, direction == "increasing")
        for name, direction in given["predictors"]
    )
    if model.axis_role is None:
        return replace(settings, predictors=(first, *others))
    # Such a model's one axis may be named as a predictor too.
    clash = model.axis_role in given and settings.column(model.axis_role) != first.column
    if others or first.increasing != model.increasing or clash:
        raise UsageError(
            f"{mention('model', model.key)} takes no predictors: it always "
            f"{'rises' if model.increasing else 'falls'} with {mention(model.axis_role)}. "
            f"To compare groups, use {mention('group')}."
        )
    return settings.with_role(model.axis_role, first.column)


def _predictors(settings: Settings) -> tuple[Predictor, ...]:
    """Those left from another model do not count."""
    return settings.predictors if MODELS[settings.model].most_predictors else ()


def _with_guessed_directions(table: Table, settings: Settings, given: Given) -> Settings:
    columns = [predictor.column for predictor in settings.predictors]
    for name in (named(table, each).name for each in given["guessed_direction"]):
        if name not in columns:
            option = mention("guessed_direction")
            raise UsageError(f"{option} is for a predictor, and {name} is not one.")
        place = columns.index(name)
        settings = settings.with_predictor(place, replace(settings.predictors[place], guessed=True))
    return settings


def _with_orders(table: Table, settings: Settings, given: Given) -> Settings:
    for entry in given["order"]:
        column, text = column_and_text(table, entry, "order", "COL=a,b,c")
        if column.kind is not Kind.TEXT:
            raise UsageError(
                f"{mention('order')} is for text, and {column.name} holds {column.kind}s. "
                f"To order it yourself, add {mention('type', f'{column.name}=text')}."
            )
        labels = items_of(entry.value) if isinstance(entry, Pair) else comma_separated(text)
        levels = [str(label).strip() for label in labels]
        if len(set(levels)) < len(levels) or not levels:
            wrong = comma_list(levels)
            raise UsageError(f'{mention("order")} needs each value once, not "{wrong}".')
        settings = settings.with_order(column.name, levels)
    return settings


def _ordered_columns(entries: Iterable[Pair | str]) -> list[str]:
    return [each.name if isinstance(each, Pair) else each.partition("=")[0] for each in entries]


def _orders(table: Table, settings: Settings) -> list[str]:
    return [
        f"{name}={comma_list(levels)}"
        for name, levels in settings.orders
        if (column := table.find(name)) and column.kind is Kind.TEXT
    ]


def _with_display_names(table: Table, settings: Settings, given: Given) -> Settings:
    for entry in given["display_name"]:
        column, name = column_and_text(table, entry, "display_name", "COL=TEXT")
        settings = settings.with_display_name(column.name, name)
    return settings


def _display_names(table: Table, settings: Settings) -> list[str]:
    return [f"{name}={text}" for name, text in settings.display_names if table.find(name)]


COLUMN_OPTIONS = (
    Setting("model", choice(MODELS, "M"), "what is measured, by default the first of"),
    *map(_role_option, dict.fromkeys(role.key for m in MODELS.values() for role in m.roles)),
    Setting(
        "predictors",
        Tagged("COL", tags=_DIRECTIONS),
        "the predictors in order, each with its direction",
        uses=lambda pairs: [name for name, _ in pairs],
        apply=_with_predictors,
        recall=lambda _, settings: [
            (each.column, "increasing" if each.increasing else "decreasing")
            for each in _predictors(settings)
        ],
    ),
    Setting(
        "guessed_direction",
        Repeated("COL"),
        "this predictor's direction was chosen by looking at the data, which p-values allow for",
        apply=_with_guessed_directions,
        recall=lambda _, settings: [each.column for each in _predictors(settings) if each.guessed],
    ),
    Setting("group", COLUMN, "fit each value of this column on its own", labels=items_of),
    Setting(
        "order",
        Pairs("COL=a,b,c", whole=True),
        "the order of a text column's values",
        labels=_ordered_columns,
        apply=_with_orders,
        recall=_orders,
    ),
    Setting(
        "display_name",
        Pairs("COL=TEXT"),
        "what to call a column in words and figures",
        apply=_with_display_names,
        recall=_display_names,
    ),
)
