"""The estimators, by the name that the keyword `curve` takes."""

from isogui.engine._estimators.curve import Curve
from isogui.engine._estimators.smooth.curve import SmoothCurve
from isogui.engine._estimators.steps.curve import StepCurve

ESTIMATORS: dict[str, type[Curve]] = {
    "steps": StepCurve,
    "smooth": SmoothCurve,
}
