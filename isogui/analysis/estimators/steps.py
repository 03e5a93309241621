"""The paper's block estimator, which every model has."""

from isogui.analysis.estimators.declaration import Circumstances, Estimator
from isogui.engine.facade import ALL_INTERVALS, LONGEST_SIMULATED_LINE

_AUTHORS = "Deng, Han and Zhang (2021)"
_INTERVALS = {
    "recommended": f"are based on the block method of {_AUTHORS}",
    "published": f"follow the block formula of {_AUTHORS}",
    "adjusted": f"follow {_AUTHORS}, with critical values simulated for each point",
    "conservative": (
        f"follow {_AUTHORS}, with the largest critical value over local degrees of smoothness"
    ),
    "max-min": f"rest on the block max-min estimator alone, as described by {_AUTHORS}",
    "likelihood-ratio": "invert the likelihood-ratio test of Banerjee and Wellner (2001)",
    "simultaneous": "come from block means whose margins were calibrated jointly",
}


def _method(fit: Circumstances) -> list[str]:
    sentences = []
    if fit.predictors > 1 and fit.interval != "max-min":
        sentences += [
            "Each estimate is the average of the block max-min and block min-max estimators."
        ]
    sentences += [f"{{intervals}} {_INTERVALS[fit.interval]}."]
    if fit.interval == "recommended":
        sentences += [
            _critical_value(fit),
            "The limits are score-type limits, corrected where needed for skew and, by Student's "
            "t, for an estimated variance, and then tightened into a monotone band.",
        ]
    return sentences


def _critical_value(fit: Circumstances) -> str:
    simulated = "The critical value was simulated on the observed design"
    if fit.predictors > 1:
        return simulated + ", and is no less than their published one" * fit.discrete + "."
    if fit.discrete:
        return "Their published critical value was used."
    if fit.points <= LONGEST_SIMULATED_LINE:
        return f"{simulated}."
    return "The critical value lies between the normal one and theirs, by how much was pooled."


STEPS = Estimator(
    key="steps",
    label="Steps",
    assumes="Assumes only the direction.",
    hint="Says little between the observed values.",
    intervals=ALL_INTERVALS,
    has_blocks=True,
    takes_scale=True,
    noun="steps",
    reading="interpolated by centred isotonic regression",
    method=_method,
)
