"""Questions that make no sense for a fit."""

from collections.abc import Sequence

from isogui.engine._analysis import Analysis
from isogui.engine._errors import InputError
from isogui.engine._problem import FitProblem

_MODEL_NAMES = {
    "binomial": "a yes/no outcome",
    "current_status": "a yes/no outcome",
    "density": "a density",
    "panel_count": "a running count",
}


def refuse_models(problem: FitProblem, models: tuple[str, ...], reason: str) -> None:
    if problem.model in models:
        cause = f"is of {_MODEL_NAMES[problem.model]}, {reason}"
        raise InputError("fit", cause, code="not-offered")


def refuse_surfaces(problem: FitProblem, question: str) -> None:
    if (count := len(problem.rising)) > 1:
        cause = f"has {count} predictors, and {question} needs a single one"
        raise InputError("fit", cause, code="not-offered")


def refuse_unlike(analyses: Sequence[Analysis], argument: str) -> None:
    """Fits to be compared must be of one model, on the same kinds of column."""
    for analysis in analyses[1:]:
        for what, describe in (
            ("be of the same model", lambda each: each.model),
            ("have the same number of predictors", lambda each: len(each.rising)),
            ("have the same level", lambda each: each.level),
            ("be adjusted for the same columns", _covariate_names),
        ):
            own, first = describe(analysis.problem), describe(analyses[0].problem)
            if own != first:
                raise InputError(argument, f"must {what} as the first fit: {first}, not {own}")


def _covariate_names(problem: FitProblem) -> list[str]:
    return [] if problem.adjust is None else sorted(map(str, problem.adjust.columns))
