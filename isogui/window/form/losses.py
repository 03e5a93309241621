"""Saying which settings a change of model or response could not keep."""

from isogui.analysis import digits
from isogui.analysis.estimators.steps import STEPS
from isogui.analysis.models.catalog import MODELS
from isogui.analysis.questions.catalog import INPUTS
from isogui.analysis.settings import Settings

_FIGURE = {"title": "title", "value_label": "axis label", "value_limits": "axis limits"}


def not_kept(before: Settings, after: Settings) -> str:
    """A sentence, or nothing where all was kept."""
    old, new = MODELS[before.model], MODELS[after.model]
    swapped = "response" in after.guessed  # and not by the user
    used = {name for _, name in after.roles} | {each.column for each in after.predictors}
    lost = [
        f"{digits.listed(list(names))} as “{role.label}”"
        for role in old.roles
        if (names := [name for name in before.columns(role.key) if name not in used])
        and (swapped if role.key == "response" else not after.column(role.key))
    ]
    if old is new and before.column("response") == after.column("response"):
        lost = []  # The user emptied the role.
    if not new.most_predictors:
        lost += [f"the predictor {p.column}" for p in before.predictors if p.column not in used]
    if before.group and before.group != after.group:
        lost.append(f"the split by {before.group}")
    lost += [
        f"the question “{each.label}”"
        for each in INPUTS.values()
        if each.given(before) and not each.given(after)
    ]
    lost += [
        f"“{option.label}”"
        for option in old.options
        if (value := getattr(before, option.key)) != getattr(Settings(), option.key)
        and option.key != "event"
        and (not new.option(option.key) or value != getattr(after, option.key))
    ]
    if (estimator := old.estimator(before)) not in (STEPS, new.estimator(after)):
        lost.append(estimator.label)
    if before.interval != after.interval or before.compared != after.compared:
        lost.append("the kind of interval")
    lost += [
        f"your {words}"
        for key, words in _FIGURE.items()
        if getattr(before.figure, key) != getattr(after.figure, key)
    ]
    if not lost:
        return ""
    return f"This change could not keep {digits.listed(lost, len(lost))}."
