"""Which plots an outcome has."""

from isogui.analysis.outcome import Outcome
from isogui.analysis.questions.crossing import THRESHOLD
from isogui.analysis.questions.groups import ALONG
from isogui.analysis.questions.marks import DifferenceMark, LevelMark
from isogui.presentation.charts.curve import CurvePlot
from isogui.presentation.charts.difference import DifferencePlot
from isogui.presentation.charts.figure import Figure
from isogui.presentation.charts.map import MapPlot
from isogui.presentation.charts.outcome_plot import OutcomePlot
from isogui.presentation.charts.palette import LIGHT_PALETTE, Palette
from isogui.presentation.charts.residuals import ResidualPlot
from isogui.presentation.charts.view import Layer, View


def why_unavailable(outcome: Outcome) -> dict[Layer, str]:
    """The layers of a curve or of a map, each with what it needs, or with "" if it can be shown."""
    marks = {type(mark) for mark in outcome.marks}
    needs = dict.fromkeys(Layer, "")
    if not outcome.estimator.has_blocks:
        needs[Layer.BLOCK_SIZE] = "for steps only"
    if LevelMark not in marks:
        needs[Layer.ZONES] = "needs a threshold"
    if DifferenceMark not in marks:
        several = len(outcome.groups) > 1
        needs[Layer.DIFFERENCE] = "no comparison to show" if several else "needs groups"
    if not outcome.has_residuals:
        needs[Layer.RESIDUALS] = "not for this model"
    on_curves = (Layer.ESTIMATE, Layer.DIFFERENCE, Layer.RESIDUALS)
    return needs if len(outcome.axes) > 1 else {layer: needs[layer] for layer in on_curves}


def layers_of(outcome: Outcome) -> list[Layer]:
    return [layer for layer, why in why_unavailable(outcome).items() if not why]


def asked_layers(outcome: Outcome) -> list[Layer]:
    """Those that answer a question that is asked, whether or not the answer has come."""
    asked = {
        Layer.ZONES: THRESHOLD.given(outcome.settings) and len(outcome.axes) > 1,
        Layer.DIFFERENCE: ALONG.given(outcome.settings) and len(outcome.groups) > 1,
    }
    return [layer for layer, given in asked.items() if given]


def plot_of(
    outcome: Outcome, layer: Layer = Layer.ESTIMATE, palette: Palette = LIGHT_PALETTE
) -> OutcomePlot:
    if layer is Layer.RESIDUALS:
        return ResidualPlot(outcome, palette)
    if len(outcome.axes) > 1:
        return MapPlot(outcome, palette)
    return (DifferencePlot if layer is Layer.DIFFERENCE else CurvePlot)(outcome, palette)


def figure_of(outcome: Outcome, view: View | None = None) -> Figure:
    """For print. With no `view`, it shows the answer to what was asked."""
    if view is None:
        answered = [layer for layer in asked_layers(outcome) if layer in layers_of(outcome)]
        view = View(answered[-1] if answered else Layer.ESTIMATE)
    return plot_of(outcome, view.layer).figure(view)
