"""The settings panel. It shows a `Settings` value, and emits the next one."""

from dataclasses import replace
from functools import partial
from itertools import zip_longest

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QScrollArea, QWidget

from isogui.analysis.guessing.suggestions import other_models, suggested_column
from isogui.analysis.models.catalog import MODELS
from isogui.analysis.models.declaration import SCALE, Choice, Model, Role
from isogui.analysis.problems import AnalysisError
from isogui.analysis.settings import Settings
from isogui.engine.facade import MOST_PREDICTORS
from isogui.project.project import Project
from isogui.sheets.table import Table
from isogui.window.components.fields import Fold, FormField, Menu
from isogui.window.components.text import plain
from isogui.window.components.widgets import (
    STRETCH,
    button,
    column,
    frame,
    holding,
    label,
    row,
    scroll_in,
)
from isogui.window.form.display_names import DisplayNamesDialog
from isogui.window.form.edits import Edit, candidates, confirmed, with_model, with_rate_per
from isogui.window.form.level import LevelMenu
from isogui.window.form.losses import not_kept
from isogui.window.form.options import MoreOptions, OptionField
from isogui.window.form.predictors import PredictorRow
from isogui.window.form.roles import RoleField

_MODEL_CHOICES = [Choice(model.key, model.label, model.hint) for model in MODELS.values()]
_MOST_ROLES = max(len(model.roles) for model in MODELS.values())
_MOST_SUGGESTED = 2


class SettingsPanel(QScrollArea):
    """Every control is made once and then shown or hidden, so the keyboard focus stays put."""

    edited = Signal(Settings)
    lost = Signal(str)  # what the edit just emitted could not keep
    sheet_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Settings")
        self._table: Table | None = None
        self._settings = Settings()
        self._suggested: tuple[Model, ...] = ()
        self._spare_columns: list[str] = []
        self.sheet, self.model, self.group, self.level = Menu(), Menu(), Menu(), LevelMenu()
        # A role has a place among the first fields and one under More options, and shows in one.
        self._first_roles = [RoleField() for _ in range(_MOST_ROLES)]
        self._more_roles = [RoleField() for _ in range(_MOST_ROLES)]
        self._role_fields = self._first_roles + self._more_roles
        declared = {option.key: option for model in MODELS.values() for option in model.options}
        declared[SCALE.key] = SCALE
        self.options = {key: OptionField(partial(self._set, key)) for key in declared}
        self.predictors = [PredictorRow(position) for position in range(MOST_PREDICTORS)]
        self.add_predictor = button("+ Add a predictor", self._add_predictor, "link")
        advanced = [self.options[key] for key in declared if declared[key].advanced]
        names = button("Display names…", self.edit_display_names, "link")
        # While no predictor can be added, the link waits greyed under More options, and says why.
        self.cannot_add = FormField("", button(self.add_predictor.text(), lambda: None, "link"))
        self.more = MoreOptions(names, self.cannot_add, *self._more_roles, *advanced)
        predictors = holding(column(*self.predictors, row(self.add_predictor, STRETCH), spacing=9))
        self.fold = Fold("More options", self.more)
        self._fields = {
            "sheet": FormField("Sheet", self.sheet),
            "model": FormField("What is measured?", self.model),
            "predictors": FormField("Predictors", predictors),
            "group": FormField("Split by", self.group, tip="Fit each group of rows on its own."),
            "level": FormField("Confidence", self.level),
            **self.options,
            **self.more.fields,
        }
        self.level.refused.connect(self._fields["level"].refuse)
        last = row(column(self._fields["group"], STRETCH), column(self._fields["level"], STRETCH))
        last.setStretch(0, 3)
        last.setStretch(1, 2)
        layout = column(
            *(self._fields["sheet"], self._fields["model"], self._suggestion_card()),
            *self._first_roles,
            *(each for each in self.options.values() if each not in advanced),
            *(self._fields["predictors"], last, self.fold, self.more, STRETCH),
            spacing=11,
            margin=(0, 4, 8, 4),
        )
        layout.setStretch(layout.count() - 1, 1000)
        scroll_in(self, layout)
        self._connect()

    def field(self, control: str | None) -> FormField | None:
        """The field of a role, an option or another setting, if this model shows one."""
        found = (self._fields | self._shown_roles()).get(control or "")
        return None if found is None or found.isHidden() else found

    def show_project(self, project: Project) -> None:
        table, settings = project.table, project.settings
        self._table, self._settings = table, settings
        model, sheets = self._model, table.detected.sheets
        self._fields["sheet"].setVisible(project.source is not None and len(sheets) > 1)
        hidden = dict.fromkeys(table.detected.hidden_sheets, " (hidden)")
        self.sheet.offer(((name, name + hidden.get(name, "")) for name in sheets), table.sheet)
        self.model.offer_choices(_MODEL_CHOICES, model.key)
        self._fields["model"].set_title("What is measured?", model.hint)
        self._fields["model"].set_hint(model.technical_name[0].upper() + model.technical_name[1:])
        for part in ("model", "predictors", "group"):
            self._fields[part].set_guessed(part in settings.guessed)
        self._show_suggestion(table, settings)
        self._show_roles(table, settings)
        scale = SCALE if model.takes_scale(table, settings) else None
        for key, option_field in self.options.items():
            option = scale if key == SCALE.key else model.option(key)
            option_field.show_option(option, table, settings)
        count = len(settings.predictors) if model.most_predictors else 0
        self._fields["predictors"].setVisible(model.most_predictors > 0)
        for position, line in enumerate(self.predictors):
            line.setVisible(position < count)
            if position < count:
                line.show_predictor(table, settings)
        self._spare_columns = candidates(table, settings, "predictors")
        why_not = "" if self._spare_columns else "No column is left over."
        if count >= model.most_predictors:
            why_not = "This model takes no more."
        self.add_predictor.setVisible(not why_not)
        self.cannot_add.setVisible(bool(why_not))
        self.cannot_add.allow(why_not)
        self.group.offer_columns(table, settings.group, none="Nothing")
        self.level.show_level(settings.level)
        self.more.show_settings(model, settings)
        self.show_problem(None)

    def let_go(self) -> None:
        """So that a closed table's memory is freed."""
        self._table = None

    def edit_display_names(self) -> None:
        dialog = DisplayNamesDialog(self, self._settings)
        dialog.edited.connect(self._emit)
        dialog.open()

    def show_problem(self, error: AnalysisError | None) -> None:
        """Put the message beside the control that can mend it, and bring that into view."""
        for each in (*self._fields.values(), *self._role_fields):
            each.set_problem("")
        target = self.field(error.control) if error else None
        if error is None or target is None:
            return
        # These are asked in the plot's place, and are no fault.
        if error.code not in ("role-needed", "order-needed"):
            target.set_problem(error.text)
        if self.more.isAncestorOf(target):
            self.fold.setChecked(True)
        if error.code == "order-needed":
            for line, predictor in zip(self.predictors, self._settings.predictors, strict=False):
                if predictor.column == error.column:
                    line.ask_for_order()
        self._reveal(target)

    @property
    def _model(self) -> Model:
        return MODELS[self._settings.model]

    def _shown_roles(self) -> dict[str, RoleField]:
        return {each.role.key: each for each in self._role_fields if each.role}

    def _suggestion_card(self) -> QWidget:
        self._suggestion_text = label()
        self.switch_model = [
            button("", partial(self._take_suggestion, n), "link") for n in range(_MOST_SUGGESTED)
        ]
        for each in self.switch_model:
            each.setMinimumWidth(1)
        layout = column(self._suggestion_text, *self.switch_model, spacing=2, margin=7)
        self.suggestion = frame("info", layout)
        return self.suggestion

    def _connect(self) -> None:
        self.sheet.chosen.connect(self._choose_sheet)
        self.model.chosen.connect(self._choose_model)
        self.group.chosen.connect(self._choose_group)
        for part in ("model", "predictors", "group"):
            self._fields[part].confirmed.connect(partial(self._confirm, part))
        self.level.chosen.connect(partial(self._set, "level"))
        self.more.chosen.connect(self._set)
        self.fold.clicked.connect(self._reveal_more)
        for role_field in self._role_fields:
            role_field.edited.connect(self._apply)
        for line in self.predictors:
            line.edited.connect(self._apply)

    def _reveal(self, widget: QWidget) -> None:
        # Once the layout has made room for it.
        QTimer.singleShot(30, self, lambda: self.ensureWidgetVisible(widget, 0, 12))

    def _reveal_more(self) -> None:
        scroll = self.verticalScrollBar()
        if self.fold.isChecked():
            QTimer.singleShot(30, self, lambda: scroll.setValue(self.fold.y()))

    def _show_suggestion(self, table: Table, settings: Settings) -> None:
        self._suggested = suggested = other_models(table, settings)[:_MOST_SUGGESTED]
        self.suggestion.setVisible(bool(suggested))
        self._suggestion_text.setText(f"{settings.column('response')} could also be analysed as")
        for link, model in zip_longest(self.switch_model, suggested):
            link.setVisible(model is not None)
            if model:
                link.setText(model.label)
                link.setToolTip(plain(model.hint))

    def _show_roles(self, table: Table, settings: Settings) -> None:
        """A rare role waits under More options until it is filled, or a column looks like it."""
        focus = self.focusWidget() or self
        focused = [key for key, each in self._shown_roles().items() if each.isAncestorOf(focus)]
        roles = sorted(self._model.roles, key=lambda role: role.advanced and bool(role.instead_of))
        for first, more, role in zip_longest(self._first_roles, self._more_roles, roles):
            suggested = role and role.advanced and suggested_column(table, settings, role.key)
            waits = role and not (suggested or settings.column(role.key)) and self._is_aside(role)
            first.show_role(None if waits else role, table, settings, suggested or None)
            more.show_role(role if waits else None, table, settings)
        moved = self._shown_roles().get(focused[0]) if focused else None
        if moved and moved.isVisible() and not moved.isAncestorOf(focus):
            (moved.menu if moved.menu.isVisible() else moved.several).setFocus()
            self._reveal(moved)

    def _is_aside(self, role: Role) -> bool:
        alternative = not role.required and self._settings.column(role.instead_of or "")
        return role.advanced or bool(alternative)

    def _emit(self, settings: Settings) -> None:
        """Settle what an edit has made impossible, and pass it on."""
        offered = [choice.key for choice in MODELS[settings.model].intervals_for(settings)]
        if settings.compared not in offered or settings.compared == settings.interval:
            settings = replace(settings, compared=None)
        if settings == self._settings:
            # No change will come back to clear the refusal of what was typed before.
            for each in (self._fields["level"], self._fields["seed"], *self.options.values()):
                each.clear_refusal()
        self.edited.emit(settings)

    def _apply(self, edit: Edit) -> None:
        if self._table:
            before, after = self._settings, edit(self._table, self._settings)
            self._emit(after)
            if text := not_kept(before, after):
                self.lost.emit(text)

    def _set(self, key: str, value: object) -> None:
        if key == "per":
            self._emit(with_rate_per(self._settings, str(value)))
        else:
            self._emit(replace(self._settings, **{key: value}))  # type: ignore[arg-type]

    def _choose_sheet(self, name: str) -> None:
        if self._table and name != self._table.sheet:
            # The list names the sheet that is open, until the new one has been read.
            self.sheet.select(self._table.sheet)
            self.sheet_chosen.emit(name)

    def _confirm(self, part: str) -> None:
        self._emit(confirmed(self._settings, part))

    def _choose_group(self, name: str | None) -> None:
        self._emit(confirmed(replace(self._settings, group=name), "group"))

    def _choose_model(self, key: str) -> None:
        if self._table and key != self._settings.model:
            self._apply(partial(with_model, key=key))
        else:
            self._confirm("model")

    def _take_suggestion(self, position: int) -> None:
        self.model.setFocus()
        self._choose_model(self._suggested[position].key)

    def _add_predictor(self) -> None:
        line = self.predictors[len(self._settings.predictors)]
        line.choose_column(self._spare_columns[0])
        line.menu.setFocus()
