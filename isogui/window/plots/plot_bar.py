"""The controls above the figure: what it shows, the estimator, the threshold and the options."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QButtonGroup,
    QLineEdit,
    QMenu,
    QSizePolicy,
    QToolButton,
    QToolTip,
    QWidget,
)

from isogui.analysis.estimators.catalog import ESTIMATORS
from isogui.analysis.models.declaration import Choice
from isogui.analysis.outcome import Outcome
from isogui.analysis.problems import AnalysisError
from isogui.analysis.questions.crossing import THRESHOLD
from isogui.analysis.questions.groups import ALONG
from isogui.presentation.charts.axes import extent
from isogui.presentation.charts.plots import layers_of, why_unavailable
from isogui.presentation.charts.scales import round_step
from isogui.presentation.charts.view import Layer
from isogui.window.components.fields import Menu
from isogui.window.components.text import plain
from isogui.window.components.widgets import column, holding, label, named, row

_LAYER_HINTS = {
    Layer.ESTIMATE: "The fitted value",
    Layer.LOWER: "The interval's lower limit",
    Layer.UPPER: "The interval's upper limit",
    Layer.WIDTH: "The interval's width: where the estimate is sure, and where it is not",
    Layer.BLOCK_SIZE: "How much data lies behind each estimate",
    Layer.ZONES: "Where the value is surely below the threshold, uncertain, or surely above it",
    Layer.DIFFERENCE: "Each group less the reference group, with its interval",
    Layer.RESIDUALS: "Observed less estimate: look for patterns, changing spread and outliers",
}
_THRESHOLD_HINT = "Where is a value reached? Type it, or drag its line"


class PlotBar(QWidget):
    """`settings_edited` carries the settings of the outcome on show, with one change."""

    layer_chosen = Signal(object)
    settings_edited = Signal(object)

    def __init__(self, menu: QMenu) -> None:
        super().__init__()
        self._outcome: Outcome | None = None
        self._layers = Menu("What the figure shows")
        self._layers.chosen.connect(self._pick_layer)
        self._forms = QButtonGroup(self)
        self._estimators = list(ESTIMATORS.values())
        for index, each in enumerate(self._estimators):
            self._forms.addButton(_segment(each.label, f"{each.assumes} {each.hint}"), index)
        self._forms.idClicked.connect(self._pick_form)
        self._assumes = label(role="hint", wrap=False)
        self._assumes.setIndent(4)
        self._assumes.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._threshold = _segment("Threshold", _THRESHOLD_HINT)
        self._threshold.clicked.connect(self._toggle_threshold)
        self._typed = named(QLineEdit(), "Threshold value")
        self._typed.setToolTip("One value, or several with semicolons between them")
        self._typed.setFixedWidth(68)
        self._typed.editingFinished.connect(self._take_threshold)
        self._options = _tool_button("Options", "Words, axes, colours, size and what is shown")
        self._options.setMenu(menu)
        self._options.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        # The pointer leaves the button while the menu has it, so the button would stay lit.
        menu.aboutToHide.connect(self._unhover_options)
        switch = row(*self._forms.buttons(), spacing=0)
        self._asking = holding(row(self._threshold, self._typed, spacing=4))
        parts = (self._layers, switch, self._assumes, self._asking, self._options)
        self._line = row(*parts, spacing=2, grow=self._assumes)
        self._lines = column(self._line, spacing=2)
        self.setLayout(self._lines)
        self.setMinimumWidth(340)

    def show_outcome(self, outcome: Outcome, layer: Layer) -> None:
        before, self._outcome = self._outcome, outcome
        if outcome is not before:
            self._list_layers(outcome)
            self._offer_estimators(outcome)
            texts = THRESHOLD.texts(outcome)
            self._threshold.setChecked(bool(texts))
            self._typed.setVisible(bool(texts))
            if not self._typed.isModified() and self._typed.text() != "; ".join(texts):
                self._typed.setText("; ".join(texts))
                self._typed.home(False)
            needed = self.fontMetrics().horizontalAdvance(self._typed.text()) + 20
            self._typed.setFixedWidth(min(max(needed, 68), 170))
            self._fit()
        self._layers.select(layer.value)

    def clear(self) -> None:
        """Let go of the outcome, which may be large."""
        self._outcome = None

    def resizeEvent(self, _: object) -> None:
        self._fit()

    def _offer_estimators(self, outcome: Outcome) -> None:
        for button, each in zip(self._forms.buttons(), self._estimators, strict=True):
            why_not = outcome.model.why_not(each, outcome.settings)
            button.setChecked(each is outcome.estimator)
            button.setEnabled(not why_not)
            tip = f"{each.label} {why_not}." if why_not else button.accessibleDescription()
            button.setToolTip(tip)

    def _list_layers(self, outcome: Outcome) -> None:
        needs = {layer.value: why_not for layer, why_not in why_unavailable(outcome).items()}
        if _can_ask_difference(outcome):
            needs[Layer.DIFFERENCE.value] = ""
        choices = [
            Choice(name, f"{name} ({why_not})" if why_not else name, _LAYER_HINTS[Layer(name)])
            for name, why_not in needs.items()
        ]
        self._layers.offer_choices(choices, None)
        self._layers.rule_out(needs)
        names = [Layer.DIFFERENCE.value, *(layer.value for layer in layers_of(outcome))]
        self._layers.setFixedWidth(max(map(self.fontMetrics().horizontalAdvance, names)) + 36)

    def _fit(self) -> None:
        """Short of room, the assumption goes to the tooltips and the threshold to a second line."""
        needed = self._layers.width() + (self._typed.width() + 4) * self._threshold.isChecked()
        for button in (*self._forms.buttons(), self._threshold, self._options):
            needed += button.sizeHint().width() + 2
        if (needed > self.width()) == (self._line.indexOf(self._asking) >= 0):
            if needed > self.width():
                self._lines.addWidget(self._asking, 0, Qt.AlignmentFlag.AlignRight)
            else:
                self._line.insertWidget(3, self._asking)
        self._lines.activate()
        text = self._estimators[self._forms.checkedId()].assumes
        fits = self._assumes.fontMetrics().horizontalAdvance(text) + 4 <= self._assumes.width()
        self._assumes.setText(text * fits)

    def _unhover_options(self) -> None:
        self._options.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False)

    def _pick_layer(self, name: str) -> None:
        layer = Layer(name)
        self.layer_chosen.emit(layer)
        if layer is Layer.DIFFERENCE and self._outcome and _can_ask_difference(self._outcome):
            self.settings_edited.emit(self._outcome.settings.with_input(ALONG.key, True))

    def _pick_form(self, index: int) -> None:
        if self._outcome:
            curve = self._estimators[index].key
            self.settings_edited.emit(replace(self._outcome.settings, curve=curve))

    def _toggle_threshold(self, wanted: bool) -> None:
        if self._outcome is None:
            return
        values = (_first_threshold(self._outcome),) if wanted else None
        self._typed.setText(self._outcome.value.typed(values[0]) if values else "")
        self._typed.setVisible(wanted)
        self._fit()
        if wanted:
            self._typed.setFocus()
            self._typed.selectAll()
        self.settings_edited.emit(self._outcome.settings.with_input(THRESHOLD.key, values))

    def _take_threshold(self) -> None:
        if self._outcome is None or not self._typed.isModified():
            return
        self._typed.setModified(False)
        try:
            values = THRESHOLD.parse(self._outcome, [self._typed.text()])
        except AnalysisError as error:
            below = self._typed.mapToGlobal(self._typed.rect().bottomLeft())
            QToolTip.showText(below, plain(error.text), self._typed)
            # The field never shows a value that is not in force.
            self._typed.setText(THRESHOLD.described(self._outcome))
            self._typed.selectAll()
        else:
            self.settings_edited.emit(self._outcome.settings.with_input(THRESHOLD.key, values))


def _can_ask_difference(outcome: Outcome) -> bool:
    return len(outcome.groups) > 1 and not ALONG.given(outcome.settings)


def _first_threshold(outcome: Outcome) -> float:
    """One half for shares that pass it; else a round value in the middle of the fit."""
    low, high = extent(*(group.fit.estimate for group in outcome.groups))
    if outcome.value.percent and low < 0.5 < high:
        return 0.5
    step = round_step((high - low) / 10 or abs(high) / 100 or 1)
    return float(f"{round((low + high) / 2 / step) * step:.15g}")


def _segment(text: str, hint: str) -> QToolButton:
    button = _tool_button(text, hint)
    button.setCheckable(True)
    button.setProperty("role", "segment")
    return button


def _tool_button(text: str, hint: str) -> QToolButton:
    button = named(QToolButton(), text)
    button.setText(text)
    button.setToolTip(hint)
    button.setAccessibleDescription(hint)
    return button
