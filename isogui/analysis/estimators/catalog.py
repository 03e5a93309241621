"""Every estimator, in the order of the buttons above the plot."""

from isogui.analysis.estimators.smooth import SMOOTH
from isogui.analysis.estimators.steps import STEPS

ESTIMATORS = {estimator.key: estimator for estimator in (STEPS, SMOOTH)}
