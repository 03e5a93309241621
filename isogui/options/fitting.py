"""The options of the fit and of its intervals."""

from isogui.analysis.models.catalog import MODELS
from isogui.analysis.models.declaration import INTERVALS
from isogui.analysis.settings import Settings
from isogui.options.declaration import Setting, as_help
from isogui.options.forms import NUMBER, SWITCH, WHOLE_NUMBER, Form, choice
from isogui.sheets.table import Table


def _event_unavailable(settings: Settings) -> str | None:
    counted = settings.column("trials") or settings.column("failures")
    return "is for one yes or no on each row, not for counts of them" if counted else None


def _serial_unavailable(settings: Settings) -> str | None:
    if MODELS[settings.model].axis_role:
        return f"is for a model with a predictor, not for {settings.model}"
    if len(settings.predictors) > 1:
        return "is for errors that are correlated along a single predictor"
    return None


def _model_option(key: str) -> Setting:
    models = tuple(model for model in MODELS.values() if model.option(key))
    option = next(each for each in models[0].options if each.key == key)
    form = Form("VALUE") if option.levels else NUMBER

    def label_in_force(table: Table, settings: Settings) -> object:
        return getattr(settings, key) if option.levels and option.levels(table, settings) else None

    return Setting(
        key,
        choice(each.key for each in option.choices) if option.choices else form,
        as_help(option.hint),
        models=models,
        unavailable=_event_unavailable if key == "event" else lambda _: None,
        recall=label_in_force if option.levels else None,
    )


FIT_OPTIONS = (
    *map(_model_option, dict.fromkeys(each.key for m in MODELS.values() for each in m.options)),
    Setting(
        "smooth",
        SWITCH,
        "a smooth monotone curve or surface in place of the steps",
        models=tuple(model for model in MODELS.values() if model.can_be_smooth),
    ),
    Setting(
        "serial",
        SWITCH,
        "whether errors are correlated along the one predictor; by default the data decide",
        opposite="no_serial",
        unavailable=_serial_unavailable,
    ),
    Setting("exact", SWITCH, "never thin the grid, however long that takes"),
)
INTERVAL_OPTIONS = (
    Setting("level", NUMBER, "from 0.5 to 0.999; 0.95 unless given"),
    Setting("interval", choice(INTERVALS), "by default the first of"),
    Setting("compare", choice(INTERVALS), "a second kind, beside the first", field="compared"),
    Setting("seed", WHOLE_NUMBER, "for the simulations; 0 unless given"),
)
