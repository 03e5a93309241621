"""A sheet laid out like a document: headings, paragraphs, small tables and charts."""

import math
import re
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from openpyxl.cell import Cell
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.hyperlink import Hyperlink

from isogui.presentation.charts.figure import Chart, Figure
from isogui.presentation.tables.fields import Field
from isogui.report.xlsx.cells import (
    ACCENT,
    FONT_SIZE,
    HEADER,
    LINE,
    MUTED,
    RULE,
    WARNING,
    CellStyle,
    line_count,
    styled_cell,
    text_cell,
)
from isogui.report.xlsx.chart import excel_chart, excel_legend
from isogui.report.xlsx.chart_data import ChartData
from isogui.report.xlsx.formats import Content, contents
from isogui.report.xlsx.printing import enlarge_if_short, page_height, paginate, set_up_printing
from isogui.report.xlsx.series import POINTS_A_PIXEL
from isogui.sheets.table import Kind

BODY = CellStyle(wrap=True, vertical="top")
SMALL = replace(BODY, size=8, colour=MUTED)
CAUTION = replace(BODY, colour=WARNING, fill="FFF4D6", vertical="center")
_TITLE = CellStyle(size=15, bold=True, wrap=True, vertical="top")
_HEADING = CellStyle(size=11, bold=True, colour=ACCENT, rule=ACCENT, wrap=True)
_LABEL = replace(BODY, size=9, colour=MUTED)
_DETAIL = replace(BODY, size=9, align="left", indent=1)
_TABLE = CellStyle(size=9, vertical="center", rule=RULE)

# Heights are in points.
_TALLEST_ROW = 409
_LONGEST_PARAGRAPH = 1_500
_CHART_PIXELS = 700  # across the page
_LABEL_WIDTH = 25
_MOST_LINES_UNBROKEN = 20
# A digit is wider than the average letter, so a line of prose holds more than its width says.
_LETTERS_PER_DIGIT = 1.16
# It gets spaces at which no line breaks.
_P_VALUE = re.compile(r"\bp ([<=≤]) (?=[01])")


class TableColumn(NamedTuple):
    header: str
    cells: Sequence[Content]
    is_text: bool = False
    strong: bool = False


def table_columns(fields: Sequence[Field], rows: Sequence[int]) -> list[TableColumn]:
    return [
        TableColumn(field.name, contents(field, rows), field.axis.kind is Kind.TEXT, field.strong)
        for field in fields
    ]


class MergedCell(NamedTuple):
    value: float | str
    style: CellStyle
    columns: int = 1


class DocumentSheet:
    """Written from top to bottom on a write-only sheet, in blocks that no page break cuts."""

    def __init__(
        self, sheet: Any, widths: Sequence[float], chart_data: ChartData, tick: Callable[[], None]
    ) -> None:
        self.sheet = sheet
        self.widths = list(widths)
        self.next_row = 1
        self.height = 0.0
        self.page_height = page_height(sum(widths))
        self._tick = tick
        self._chart_data = chart_data
        self._blocks: list[tuple[int, float]] = []
        self._joined = False
        for place, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(place)].width = width
        sheet.sheet_view.showGridLines = False
        set_up_printing(sheet, sum(widths))

    def title(self, text: str) -> None:
        self.paragraph(text, _TITLE)
        self.keep_with_next()

    def heading(self, text: str) -> None:
        self.start_block()
        self.gap(6)
        self.row([MergedCell(text, _HEADING, len(self.widths))])
        self.gap(3)
        self.keep_with_next()

    def paragraph(self, text: str, style: CellStyle = BODY) -> None:
        """Small print stays on the page of what it follows."""
        for part in _rows_of_text(text) if text else ():
            if style is not SMALL:
                self.start_block()
            self.row([MergedCell(part, style, len(self.widths))])

    def pair(self, label: str, text: str, *, link: str | None = None) -> None:
        """A label with its text. `link` names a sheet that a click on the label goes to."""
        style = replace(_LABEL, colour=ACCENT) if link else _LABEL
        span = math.ceil(_LABEL_WIDTH / self.widths[0])
        for part in _rows_of_text(text):
            self.start_block()
            rest = MergedCell(part, _DETAIL, len(self.widths) - span)
            self.row([MergedCell(label, style, span), rest], link=link)
            label = ""

    def table(self, columns: Sequence[TableColumn]) -> None:
        spans, count = self._spans(columns), len(columns[0].cells)
        sides: list[dict[str, Any]] = [
            {"align": "left", "indent": 1} if column.is_text else {"align": "right"}
            for column in columns
        ]
        layout = list(zip(columns, sides, spans, strict=True))
        self.start_block()
        self.row(
            [MergedCell(c.header, replace(HEADER, size=9, **side), n) for c, side, n in layout]
        )
        for line in range(count):
            if count > _MOST_LINES_UNBROKEN and 3 <= line <= count - 3:
                self.start_block()
            cells = []
            for column, side, span in layout:
                value, shown, _ = column.cells[line]
                number = replace(_TABLE, bold=column.strong, shrink=True, number_format=shown)
                style = replace(_TABLE, wrap=True) if isinstance(value, str) else number
                cells.append(MergedCell(value, replace(style, **side), span))
            self.row(cells)
        self.gap(4)

    def charts(
        self, charts: Sequence[Chart], figure: Figure, rows: int, most_dots: int, across: int = 1
    ) -> None:
        """One row of charts, on a page that is parted into `across` equal places."""
        span = len(self.widths) // across
        pixels = _CHART_PIXELS * span / len(self.widths), rows * LINE / POINTS_A_PIXEL
        made = [excel_chart(each, figure, self._chart_data, most_dots, pixels) for each in charts]
        self.start_block()
        self.gap(6)
        self._place(made, span, rows)

    def legend(self, figure: Figure) -> None:
        """It stays with the charts above it."""
        rows = 2 + len(figure.legend) // 4
        self._place([excel_legend(figure, self._chart_data)], len(self.widths), rows)

    def _place(self, charts: Sequence[Any], span: int, rows: int) -> None:
        top = self.next_row - 1
        for place, made in enumerate(charts):
            first = AnchorMarker(place * span, 0, top, 0)
            last = AnchorMarker((place + 1) * span, 0, top + rows, 0)
            made.anchor = TwoCellAnchor("oneCell", first, last)
            self.sheet.add_chart(made)
        for height in [LINE] * rows + [2]:
            self.gap(height)

    def start_block(self) -> None:
        """A page may end here, unless the last block is kept with the next."""
        if not self._joined:
            self._blocks.append((self.next_row - 1, self.height))
        self._joined = False

    def keep_with_next(self) -> None:
        self._joined = True

    def gap(self, height: float) -> None:
        self.row([], height)

    def row(
        self, parts: Sequence[MergedCell], height: float = 0, *, link: str | None = None
    ) -> None:
        """The row grows from `height` to fit its text, which Excel does not do for merged cells."""
        self._tick()
        cells: list[Cell] = []
        needed = 0.0
        for value, style, span in parts:
            first = len(cells)
            cells += [self._cell(value, style), *(self._cell("", style) for _ in range(span - 1))]
            if span > 1:
                ends = (f"{get_column_letter(c)}{self.next_row}" for c in (first + 1, len(cells)))
                # `add` would compare the range with every earlier one.
                self.sheet.merged_cells.ranges.add(CellRange(":".join(ends)))
            text = value if isinstance(value, str) and style.wrap else ""
            needed = max(
                needed, self.height_of(text, style, sum(self.widths[first : first + span]))
            )
        if link:
            cells[0].hyperlink = Hyperlink("", location=f"'{link}'!A1")
        height = min(max(height, needed), _TALLEST_ROW)
        self.sheet.row_dimensions[self.next_row].height = height
        self.sheet.append(cells)
        self.next_row += 1
        self.height += height

    def height_of(self, text: str, style: CellStyle, width: float | None = None) -> float:
        room = ((width or sum(self.widths)) - style.indent) * FONT_SIZE / style.size
        room *= 1.0 if style.bold else _LETTERS_PER_DIGIT
        return line_count(text, room) * 1.3 * style.size + 4

    def end_printing(self, *, one_page: bool = False) -> None:
        """Whatever follows is for the screen only."""
        if not self.sheet.print_area:
            last = f"{get_column_letter(len(self.widths))}{max(1, self.next_row - 1)}"
            self.sheet.print_area = f"A1:{last}"
            paginate(
                self.sheet, self._blocks, self.height, math.inf if one_page else self.page_height
            )
            if not one_page:
                enlarge_if_short(self.sheet, sum(self.widths), self.height)

    def _cell(self, value: float | str, style: CellStyle) -> Cell:
        if isinstance(value, str) and value:
            return text_cell(self.sheet, value, style)
        cell = styled_cell(self.sheet, style)
        cell.value = value if value != "" else None
        return cell

    def _spans(self, columns: Sequence[TableColumn]) -> list[int]:
        """The sheet's columns go, one at a time, to that of the table's which is most cramped."""
        needs = [
            max(
                *(min(cell.length, 36) for cell in column.cells),
                *map(len, column.header.split()),
                min(len(column.header), 12),
            )
            + 2
            for column in columns
        ]
        spans = [1] * len(columns)
        for _ in range(len(self.widths) - len(columns)):
            lack = [need / span / self.widths[-1] for need, span in zip(needs, spans, strict=True)]
            if max(lack) < 0.6:
                break
            spans[lack.index(max(lack))] += 1
        return spans


def _rows_of_text(text: str) -> list[str]:
    """A row has a greatest height, so a very long text takes several."""
    text = _P_VALUE.sub("p\u00a0\\1\u00a0", text)
    return textwrap.wrap(text, _LONGEST_PARAGRAPH) if len(text) > _LONGEST_PARAGRAPH else [text]
