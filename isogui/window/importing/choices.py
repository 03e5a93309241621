"""The form that shows what was detected in a file and overrules it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QSpinBox, QWidget

from isogui.sheets.formats.encoding import CODE_PAGES
from isogui.sheets.options import Detected, Offer, ReadOption, ReadOptions
from isogui.sheets.table import Table
from isogui.window.components.fields import FormField, Menu, TickMenu
from isogui.window.components.widgets import STRETCH, column, label

ANSWERS: dict[ReadOption, Mapping[Any, str]] = {
    ReadOption.SEPARATOR: {
        ",": "Comma",
        ";": "Semicolon",
        "\t": "Tab",
        "|": "Bar |",
        " ": "Spaces",
    },
    ReadOption.DECIMAL: {".": "Point: 1,234.5", ",": "Comma: 1.234,5"},
    ReadOption.DAY_FIRST: {True: "Day first: 31/01/2024", False: "Month first: 01/31/2024"},
    ReadOption.ENCODING: {
        "utf-8": "UTF-8",
        "utf-16": "UTF-16",
        **CODE_PAGES,
        "mac-roman": "Western European (old Mac)",
        "cp850": "Western European (DOS)",
    },
}
_TITLES = {
    ReadOption.SHEET: "Sheet",
    ReadOption.TABLE: "Table",
    ReadOption.HEADER_ROW: "Column names are in row",
    ReadOption.STACK: "Stack as one response",
    ReadOption.FILL_DOWN: "Fill blanks from above",
    ReadOption.MISSING: "Codes for missing values",
    ReadOption.SEPARATOR: "Separator",
    ReadOption.DECIMAL: "Decimal mark",
    ReadOption.DAY_FIRST: "Dates",
    ReadOption.ENCODING: "Encoding",
}
# These choices give other columns. Each drops the choices that name a column, and those here.
_RESET_BY: dict[ReadOption, dict[str, Any]] = {
    ReadOption.SHEET: {"header_row": None, "table": None, "kinds": (), "cross_table": None},
    ReadOption.HEADER_ROW: {"table": None},
    ReadOption.SEPARATOR: {},
    ReadOption.CROSS_TABLE: {},
}
_LAST_ROW = 2_000_000


class ReadChoices(QWidget):
    edited = Signal(ReadOptions)

    def __init__(self) -> None:
        super().__init__()
        self.options = ReadOptions()
        self._names: tuple[str, ...] = ()
        self.boxes = {option: Menu() for option in (ReadOption.SHEET, ReadOption.TABLE, *ANSWERS)}
        self.header_row = QSpinBox(maximum=_LAST_ROW)
        self.header_row.setSpecialValueText("No row has names")
        self.header_row.setKeyboardTracking(False)
        self.cross_table = QCheckBox("Unfold as a cross table")
        self.cross_table.setToolTip(
            "The labels along the top, and any down the side, become predictors."
        )
        # Each choice has the file read again, so these take all their ticks first.
        self.pickers = {
            option: TickMenu("No columns", stays_open=True)
            for option in (ReadOption.STACK, ReadOption.FILL_DOWN)
        }
        self.pickers[ReadOption.STACK].setToolTip("Put replicate columns under each other.")
        self.missing = QLineEdit(placeholderText="Such as -99; Age=999")
        typed = {ReadOption.HEADER_ROW: self.header_row, ReadOption.MISSING: self.missing}
        self.controls: dict[ReadOption, QWidget] = {**self.boxes, **self.pickers, **typed}
        self._fields = {key: FormField(title, self.controls[key]) for key, title in _TITLES.items()}
        self._mark = label("check this", "tag", wrap=False)
        fields: list[QWidget] = list(self._fields.values())
        fields.insert(list(_TITLES).index(ReadOption.STACK), self.cross_table)
        self.setLayout(column(*fields, STRETCH, spacing=10))
        for option, box in self.boxes.items():
            box.chosen.connect(partial(self.choose, option))
        for option, picker in self.pickers.items():
            picker.chosen.connect(partial(self.choose, option))
        self.missing.editingFinished.connect(self._codes_typed)
        self.header_row.valueChanged.connect(partial(self.choose, ReadOption.HEADER_ROW))
        # A partial would be called without the new state.
        self.cross_table.clicked.connect(lambda on: self.choose(ReadOption.CROSS_TABLE, on))

    def offer_columns(self, table: Table) -> None:
        """A stacked table no longer has the columns that there are to choose from."""
        if not table.detected.stacked:
            self._names = table.names
        elif not set(self._names) & set(table.names):
            self._names = tuple(name for name in table.names if name != table.detected.stacked)

    def show_choices(
        self, detected: Detected, options: ReadOptions, asked: ReadOption | None
    ) -> None:
        """`asked` is the setting that reading waits for."""
        self.options = options
        sheets = {n: f"{n} (hidden)" if n in detected.hidden_sheets else n for n in detected.sheets}
        self.boxes[ReadOption.SHEET].offer(sheets.items(), detected.sheet)
        tables = [(None, "Automatic"), *enumerate(detected.tables, 1), ("all", "All, as groups")]
        self.boxes[ReadOption.TABLE].offer(tables, options.table)
        for option, picker in self.pickers.items():
            ticked = getattr(options, option) or ()
            picker.offer([(n, n, "") for n in dict.fromkeys([*self._names, *ticked])], ticked)
        codes = (f"{name}={code}" if name else code for name, code in options.missing)
        self.missing.setText("; ".join(codes))
        for option, answers in ANSWERS.items():
            chosen, found = getattr(options, option), getattr(detected, option)
            # Nothing was detected where the user has chosen, or where reading waits for them.
            known = answers.get(found) if chosen is None and option is not asked else None
            automatic = "Choose…" if option is asked and chosen is None else "Automatic"
            entries = {None: f"Found: {known}" if known else automatic, **answers}
            entries.setdefault(chosen, str(chosen))
            self.boxes[option].offer(entries.items(), chosen)
        number = detected.header_row if options.header_row is None else options.header_row
        with QSignalBlocker(self.header_row):
            self.header_row.setValue(min(number, _LAST_ROW))
        self.cross_table.setChecked(bool(options.cross_table))
        typed = detected.format in ("stata", "spss", "sas")
        self.cross_table.setVisible(not typed)
        absent = {
            ReadOption.SHEET: not detected.sheets,
            ReadOption.TABLE: not detected.tables and options.table is None,
            ReadOption.HEADER_ROW: typed,
            ReadOption.DECIMAL: typed,
            ReadOption.DAY_FIRST: typed,
            ReadOption.SEPARATOR: detected.format != "text",
            ReadOption.ENCODING: detected.encoding is None and options.encoding is None,
        }
        for option, field in self._fields.items():
            field.setVisible(option is asked or not absent.get(option))
            if option is asked:
                field.heading.addWidget(self._mark)
        self._mark.setVisible(asked in self._fields)

    def choose(self, option: ReadOption, value: Any) -> None:
        options = replace(self.options, **{option.value: value})
        if option in _RESET_BY:
            anywhere = tuple(pair for pair in options.missing if pair[0] is None)
            options = replace(options, stack=None, fill_down=(), missing=anywhere)
            options = replace(options, **_RESET_BY[option])
        self.options = options
        self.edited.emit(options)

    def accept(self, offer: Offer) -> None:
        self.choose(offer.option, getattr(offer.applied_to(self.options), offer.option))

    def _codes_typed(self) -> None:
        if self.missing.isModified():
            self.missing.setModified(False)
            parts = (each.rpartition("=") for each in self.missing.text().split(";"))
            codes = [(name.strip() or None, code.strip()) for name, _, code in parts]
            self.choose(ReadOption.MISSING, tuple(pair for pair in codes if pair[1]))
