"""The options of the fit and of its intervals."""

from dataclasses import replace

from isogui.analysis import digits
from isogui.analysis.estimators.catalog import ESTIMATORS
from isogui.analysis.estimators.smooth import SMOOTH
from isogui.analysis.models.catalog import MODELS
from isogui.analysis.models.declaration import INTERVALS, SCALE
from isogui.analysis.settings import Settings
from isogui.options.declaration import Given, Setting, as_help
from isogui.options.forms import NUMBER, SWITCH, WHOLE_NUMBER, Form, choice
from isogui.options.wording import UsageError, mention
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


def _apply_curve(_: Table, settings: Settings, given: Given) -> Settings:
    curve = given["curve"]
    if why := MODELS[settings.model].why_not(ESTIMATORS[curve], settings):
        raise UsageError(f"{mention('curve', curve)} {why}.")
    return replace(settings, curve=curve)


def _recall_curve(_: Table, settings: Settings) -> str | None:
    curve = MODELS[settings.model].estimator(settings).key
    return None if curve == Settings.curve else curve


def _apply_smooth(_: Table, settings: Settings, given: Given) -> Settings:
    if given.get("curve", SMOOTH.key) != SMOOTH.key:
        other = mention("curve", given["curve"])
        raise UsageError(f"Give either {mention('smooth', True)} or {other}, not both.")
    return replace(settings, curve=SMOOTH.key)


def _apply_scale(table: Table, settings: Settings, given: Given) -> Settings:
    scaled = replace(settings, scale=given["scale"])
    if scaled.scale != Settings.scale and not _recall_scale(table, scaled):
        curves = digits.listed([e.noun for e in ESTIMATORS.values() if e.takes_scale], last="or")
        why = f"is for {curves} along a single numeric predictor"
        if MODELS[settings.model].steps_only:
            why = f"is not for {mention('model', settings.model)}"
        raise UsageError(f"{mention('scale')} {why}.")
    return scaled


def _recall_scale(table: Table, settings: Settings) -> str | None:
    in_force = MODELS[settings.model].takes_scale(table, settings)
    return settings.scale if in_force and settings.scale != Settings.scale else None


FIT_OPTIONS = (
    *map(_model_option, dict.fromkeys(each.key for m in MODELS.values() for each in m.options)),
    Setting(
        "curve",
        choice(ESTIMATORS),
        "the estimator; by default the first of",
        apply=_apply_curve,
        recall=_recall_curve,
    ),
    Setting(
        "smooth",
        SWITCH,
        "short for --curve smooth",
        field="curve",
        models=tuple(model for model in MODELS.values() if not model.steps_only),
        apply=_apply_smooth,
        recall=lambda *_: None,
    ),
    Setting(
        SCALE.key,
        choice(each.key for each in SCALE.choices),
        as_help(SCALE.hint),
        apply=_apply_scale,
        recall=_recall_scale,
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
