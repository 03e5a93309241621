"""How an outcome was made: a paragraph for a paper, every setting, and the citation."""

from collections.abc import Iterator

from isogui import __version__
from isogui.analysis import digits, phrases
from isogui.analysis.estimators.declaration import Circumstances
from isogui.analysis.models.declaration import CLUSTER, INTERVALS, SCALE, Option
from isogui.analysis.outcome import Outcome
from isogui.analysis.preparation.usable_rows import filter_text
from isogui.analysis.questions.catalog import QUESTIONS
from isogui.analysis.row_ranges import exclusions
from isogui.analysis.settings import Settings
from isogui.engine.facade import NOISE_MODEL_INTERVALS
from isogui.sheets.table import number_text

CITATION = (
    "Deng, H., Han, Q. and Zhang, C.-H. (2021). Confidence intervals for multiple isotonic "
    "regression and other monotone models. The Annals of Statistics, 49(4), 2021–2052. "
    "doi:10.1214/20-AOS2025"
)
_LEAST_SERIES = 20  # The engine examines no shorter one unasked.
_SEPARATORS = {"\t": "tab", " ": "spaces", ",": "comma", ";": "semicolon"}


def method_paragraph(outcome: Outcome) -> str:
    settings, model, estimator = outcome.settings, outcome.model, outcome.estimator
    words = {"directions": phrases.directions(outcome), "outcomes": model.outcomes}
    sentences = [phrases.filled(outcome, estimator.opening or model.method, **words)]
    if settings.group:
        sentences.append(f"Each value of {phrases.split_by(outcome)} was fitted separately.")
    scope = "simultaneous" if settings.interval == "simultaneous" else "pointwise"
    intervals = f"The {scope} {digits.percent(settings.level)} confidence intervals"
    points = max(len(group.fit.points) for group in outcome.groups)
    fixed = model.discrete or _is_stated(outcome, "sigma", "shape")
    fixed |= bool(settings.column(CLUSTER.key))
    fit = Circumstances(len(outcome.axes), points, model.discrete, fixed, settings.interval)
    sentences += [each.format(intervals=intervals) for each in estimator.method(fit)]
    sentences += [*_noise(outcome), *model.method_details(settings), *_log_scale(outcome)]
    if any(note.code == "thinned" for note in outcome.notes):
        sentences.append("The predictors were grouped at their quantiles before fitting.")
    sentences += [answer.method for answer in outcome.answers.values() if answer.method]
    if outcome.prepared.covariates:
        sentences.append(
            "The covariates' effects were estimated by a generalised linear model in which the "
            "curve was left free, and were taken out of the rows before the monotone fit."
        )
    used = f"The analysis used {digits.counted(outcome.rows_used, 'row')}"
    if outcome.left_out:
        reasons = [f"{each.reason}: {len(each.rows):,}" for each in outcome.left_out]
        used += f" and left out {outcome.rows_left_out:,} ({'; '.join(reasons)})"
    return " ".join([*sentences, f"{used}. It was made with isogui {__version__}."])


def _noise(outcome: Outcome) -> Iterator[str]:
    settings, model = outcome.settings, outcome.model
    if CLUSTER not in model.roles:
        return
    cluster = settings.display_name(settings.column(CLUSTER.key) or "")
    if settings.interval in NOISE_MODEL_INTERVALS:
        yield _noise_model(outcome)
    if settings.interval not in NOISE_MODEL_INTERVALS:
        yield "They assume independent rows."
        if cluster:
            yield f"The tests treated rows with the same {cluster} as a cluster."
    elif cluster:
        yield f"Rows with the same {cluster} were treated as a cluster."
    elif not model.takes_serial(settings) or settings.serial is False:
        yield "Rows were assumed independent."
    elif settings.serial:
        yield f"Errors were taken to be correlated along {outcome.axes[0].title}."
    else:
        yield _serial(outcome)
    yield from (note.text for note in outcome.notes if note.code == "allowed-for")


def _serial(outcome: Outcome) -> str:
    groups, along = outcome.groups, outcome.axes[0].title
    long = [group for group in groups if len(group.fit.points) >= _LEAST_SERIES]
    if not long:
        return "Rows were assumed independent, with too few points to test for serial correlation."
    found = [g.label for g in long if any("(serial correlation" in n.text for n in g.fit.notes)]
    where = f" in the groups with {_LEAST_SERIES} values of it or more" * (len(long) < len(groups))
    checked = f"Rows were checked for serial correlation along {along}{where}"
    if not found:
        return f"{checked}, and none of 0.1 or more was found."
    some = f" for {phrases.group_named(outcome, digits.listed(found, len(found)))}"
    return f"{checked}; it was found{some * (len(found) < len(groups))}, and allowed for."


def _is_stated(outcome: Outcome, *options: str) -> bool:
    own = filter(outcome.model.option, options)
    return any(getattr(outcome.settings, key) != getattr(Settings, key) for key in own)


def _noise_model(outcome: Outcome) -> str:
    model, shared = outcome.model, "One noise model served both the curve and the tests"
    if _is_stated(outcome, "sigma", "shape", "noise"):
        return f"{shared}."  # The model's own sentences say what was stated.
    if model.percent and all(group.observations.size.max() <= 1 for group in outcome.groups):
        return f"{shared}, with the binomial variance."
    what = "any overdispersion" if model.discrete else "its spread and skew"
    return f"{shared}, with {what} estimated from repeats or from neighbouring points."


def _log_scale(outcome: Outcome) -> Iterator[str]:
    if logged := [group for group in outcome.groups if group.on_log_scale]:
        text = f"Between the observed values, {outcome.axes[0].title} was read on the log scale"
        if len(logged) < len(outcome.groups):
            text += f" for {digits.listed([group.label for group in logged], len(logged))}"
        from_zero = any(group.fit.points[0, 0] == 0 for group in logged)
        yield text + ", and linearly from 0 to the least positive value" * from_zero + "."


def settings_listed(outcome: Outcome) -> list[tuple[str, str]]:
    """Every setting that bears on the numbers, as label and text."""
    return [*_source(outcome), *_columns(outcome), *_options(outcome), ("isogui", __version__)]


def _source(outcome: Outcome) -> Iterator[tuple[str, str]]:
    table, read = outcome.table, outcome.table.detected
    order = None if read.day_first is None else "day first" if read.day_first else "month first"
    facts = {
        "File": table.name,
        "Sheet": table.sheet,
        "Header row": str(read.header_row or "none"),
        "Separator": _SEPARATORS.get(read.separator or "", read.separator),
        "Decimal mark": {".": "point", ",": "comma"}.get(read.decimal or ""),
        "Encoding": read.encoding,
        "Dates": order,
        "Layout": "cross table" if read.cross_table else None,
    }
    yield from ((label, text) for label, text in facts.items() if text)


def _columns(outcome: Outcome) -> Iterator[tuple[str, str]]:
    settings, model = outcome.settings, outcome.model
    yield "What is measured", f"{model.label} ({model.technical_name})"
    for role in model.roles:
        if columns := settings.columns(role.key):
            yield role.label, ", ".join(columns)
    for k, predictor in enumerate(settings.predictors if model.most_predictors else ()):
        verb = "rises" if predictor.increasing else "falls"
        guessed = " (direction guessed from the data)" if predictor.guessed else ""
        yield f"Predictor {k + 1}", f"{predictor.column}: the response {verb} with it{guessed}"
    for axis in outcome.axes:
        if axis.levels:
            yield f"Order of {axis.name}", ", ".join(axis.levels)
    if settings.group:
        yield "Split by", settings.group
    for column, name in settings.display_names:
        yield f"Name of {column}", name


def _options(outcome: Outcome) -> Iterator[tuple[str, str]]:
    settings, model = outcome.settings, outcome.model
    for option in model.options:
        if text := _option_text(outcome, option):
            yield option.label, text
    if not model.steps_only:
        yield "Fit", outcome.estimator.key
    if model.takes_scale(outcome.table, settings):
        yield SCALE.label, _option_text(outcome, SCALE) or ""
    if model.takes_serial(settings):
        yield "Errors in a series", {None: "automatic", True: "yes", False: "no"}[settings.serial]
    yield "Confidence level", digits.percent(settings.level)
    yield "Interval", INTERVALS[settings.interval].label
    if settings.compared:
        yield "Second interval", INTERVALS[settings.compared].label
    yield "Seed", str(settings.seed)
    if len(outcome.axes) > 1:
        yield "Fit exactly", "yes" if settings.exact else "no"
    for row_filter in settings.filters:
        yield "Filter", filter_text(outcome.table, row_filter)
    yield "Rows excluded", ", ".join(exclusions(outcome.table, settings.excluded)) or "none"
    for key, answer in outcome.answers.items():
        for each in () if answer.problem else QUESTIONS[key].inputs:
            if each.in_force(outcome):
                yield each.label, each.described(outcome)


def _option_text(outcome: Outcome, option: Option) -> str | None:
    value = getattr(outcome.settings, option.key)
    if option.levels:
        labels = option.levels(outcome.table, outcome.settings)
        return (value or labels[0]) if labels else None
    if option.choices:
        return next(choice.label for choice in option.choices if choice.key == value)
    return None if value is None else number_text(value)
