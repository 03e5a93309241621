"""The smooth monotone curve or surface."""

from isogui.analysis.estimators.declaration import Circumstances, Estimator
from isogui.engine.facade import NOISE_MODEL_INTERVALS

_CURVE = (
    "The fit is a Bayesian cubic P-spline, averaged by marginal likelihood over degrees of "
    "smoothness and scales of the axis, and then deliberately undersmoothed: the prior variance of "
    "its bends was multiplied by 4 to 10, rising with the number of distinct values. Each "
    "posterior draw was made monotone by isotonic projection."
)
_SURFACE = (
    "The fit is a Bayesian smoothing-spline analysis of variance, with each axis's scale chosen "
    "and the smoothness averaged by marginal likelihood. It was then deliberately undersmoothed: "
    "the prior variance of its bends and interactions was multiplied by 1.5 to 3. Each posterior "
    "draw was made monotone by isotonic projection along each axis in turn."
)


def _method(fit: Circumstances) -> list[str]:
    limits = "{intervals} are quantiles of these draws"
    limits += ", widened to hold at all points at once" * (fit.interval == "simultaneous")
    limits += ", with a small margin for a value at its bound" * fit.discrete
    return [
        _SURFACE if fit.predictors > 1 else _CURVE,
        f"{limits}.",
        "The estimate is the interquartile mean of monotone draws taken at half the posterior's "
        "spread.",
        *["The posterior integrates over the errors' overall variance."] * (not fit.variance_fixed),
    ]


SMOOTH = Estimator(
    key="smooth",
    label="Smooth",
    assumes="Also assumes no sudden jumps.",
    hint="Sharper, above all between the observed values.",
    intervals=NOISE_MODEL_INTERVALS,
    noun="a smooth curve",
    manner=", smoothly",
    reading="read off the smooth curve",
    opening="The {quantity} was estimated as a smooth function that {directions}{outcomes}.",
    method=_method,
)
