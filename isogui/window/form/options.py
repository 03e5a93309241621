"""The fields for a model's own options, and those under "More options"."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from isogui.analysis.models.declaration import INTERVALS, Model, Option
from isogui.analysis.settings import Settings
from isogui.sheets.table import Table
from isogui.window.components.fields import FormField, Menu, NumberBox
from isogui.window.components.widgets import column

_GREATEST_SEED = 2**32 - 1
_SERIAL = ((None, "Let the data decide"), (True, "Yes, allow for it"), (False, "No, independent"))


class OptionField(FormField):
    """A list or a number box, whichever the declaration calls for."""

    def __init__(self, choose: Callable[[object], None]) -> None:
        self.menu, self.number = Menu(), NumberBox()
        super().__init__("", self.menu, self.number)
        self.menu.chosen.connect(choose)
        self.number.chosen.connect(choose)

    def show_option(self, option: Option | None, table: Table, settings: Settings) -> None:
        levels = option.levels(table, settings) if option and option.levels else ()
        self.setVisible(option is not None and bool(levels or not option.levels))
        if option is None:
            return
        value = getattr(settings, option.key)
        self.set_title(option.label, option.hint)
        listed = bool(option.choices or levels)
        self.menu.setVisible(listed)
        self.number.setVisible(not listed)
        self.set_hint(next((c.hint for c in option.choices if c.key == value), option.hint))
        if option.choices:
            self.menu.offer_choices(option.choices, value)
        elif levels:
            current = levels[0] if value is None else value
            self.menu.offer(((each, each) for each in levels), current)
        elif not option.levels:
            self.number.show_value(value, option.blank, option.least)


class MoreOptions(QWidget):
    chosen = Signal(str, object)  # a field of `Settings`, and its new value

    def __init__(self, *first: QWidget) -> None:
        super().__init__()
        self.serial, self.interval, self.compared = Menu(), Menu(), Menu()
        self.seed, self.exact = NumberBox(), QCheckBox("Fit exactly")
        self.fields = {
            "serial": FormField("Do errors run in a series?", self.serial),
            "interval": FormField("Kind of interval", self.interval),
            "compared": FormField("Compare with", self.compared),
            "seed": FormField("Random seed", self.seed),
            "exact": FormField("", self.exact),
        }
        self.fields["seed"].set_hint("The same seed always gives the same numbers.")
        self.setLayout(column(*first, *self.fields.values(), spacing=10))
        for key in ("serial", "interval", "compared"):
            getattr(self, key).chosen.connect(partial(self.chosen.emit, key))
        self.seed.chosen.connect(self._choose_seed)
        self.exact.clicked.connect(lambda: self.chosen.emit("exact", self.exact.isChecked()))

    def show_settings(self, model: Model, settings: Settings) -> None:
        offered = model.intervals_for(settings)
        has_blocks = model.estimator(settings).has_blocks
        why_not = "This needs a single predictor." if has_blocks else "This is for steps only."
        kinds = [INTERVALS[key] for key in model.intervals]
        self.interval.offer_choices(kinds, settings.interval)
        others = [each for each in kinds if each.key != settings.interval]
        self.compared.offer_choices(others, settings.compared, none="Nothing")
        for menu in (self.interval, self.compared):
            menu.rule_out({each.key: why_not for each in kinds if each not in offered})
        self.serial.offer(_SERIAL, settings.serial)
        self.fields["serial"].allow(
            _why_no_series(model, settings), "As in a time series, where neighbours err alike."
        )
        for key, kind in (("interval", settings.interval), ("compared", settings.compared)):
            self.fields[key].set_hint(INTERVALS[kind].hint if kind in INTERVALS else "")
        self.seed.show_value(settings.seed, least=0)
        self.exact.setChecked(settings.exact)
        self.fields["exact"].allow(
            "" if len(settings.predictors) > 1 else "With one predictor the fit is always exact.",
            "Never group close values into ranges. It can be slow.",
        )

    def _choose_seed(self, value: float) -> None:
        if value.is_integer() and value <= _GREATEST_SEED:
            self.chosen.emit("seed", int(value))
        else:
            self.fields["seed"].refuse(f"Give a whole number from 0 to {_GREATEST_SEED:,}.")


def _why_no_series(model: Model, settings: Settings) -> str:
    if model.takes_serial(settings):
        return ""
    several = len(settings.predictors) > 1
    return "A series runs along one predictor only." if several else "This model has no series."
