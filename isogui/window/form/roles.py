"""The field in which a role is given its column, or its columns."""

from functools import partial

from PySide6.QtCore import Signal

from isogui.analysis.models.declaration import Role
from isogui.analysis.settings import Settings
from isogui.sheets.table import Kind, Table
from isogui.window.components.fields import FormField, Menu, TickMenu
from isogui.window.components.text import elided_for, without_mnemonic
from isogui.window.components.widgets import button
from isogui.window.form.edits import with_role_column

_WIDEST_OFFER = 100


class RoleField(FormField):
    edited = Signal(object)  # an Edit

    def __init__(self) -> None:
        self.menu, self.several = Menu(), TickMenu()
        super().__init__("", self.menu, self.several)
        self.role: Role | None = None
        self._suggested = ""
        self.offer = button("", lambda: self._choose(self._suggested), "link")
        self.add_below(self.offer)
        self.menu.chosen.connect(self._choose)
        self.several.chosen.connect(self._choose_several)
        self.confirmed.connect(lambda: self._choose(self.menu.value))

    def show_role(
        self, role: Role | None, table: Table, settings: Settings, suggested: str | None = None
    ) -> None:
        """`suggested` is a column that looks as if it had this role."""
        self.role, self._suggested = role, suggested or ""
        self.setVisible(role is not None)
        if role is None:
            return
        self.set_title(role.label, role.hint)
        self.allow("")
        self.set_guessed(role.key in settings.guessed)
        self.menu.setVisible(not role.several)
        self.several.setVisible(role.several)
        if role.several:
            chosen = settings.columns(role.key)
            taken = {name for _, name in settings.roles} | {settings.group}
            taken |= {each.column for each in settings.predictors}
            free = [c.name for c in table.columns if c.kind in role.kinds and c.name not in taken]
            self.several.offer([(name, name, "") for name in (*chosen, *free)], chosen)
            self.allow("" if chosen or free else "Every column has a part already.")
        else:
            none = "" if role.required else "None"
            # A guessed model follows a yes/no response, so words may be chosen too.
            words = role.key == "response" and "model" in settings.guessed
            kinds = (*role.kinds, Kind.TEXT) if words else role.kinds
            self.menu.offer_columns(table, settings.column(role.key), kinds, none)
        name = elided_for(self, self._suggested, _WIDEST_OFFER)
        self.offer.setText(without_mnemonic(f"Use the column {name}"))
        self.offer.setVisible(bool(suggested))

    def _choose(self, name: object) -> None:
        self.edited.emit(partial(with_role_column, role=self.role, name=name))  # type: ignore[arg-type]

    def _choose_several(self, names: tuple[str, ...]) -> None:
        if role := self.role:
            self.edited.emit(lambda _, settings: settings.with_columns(role.key, names))
