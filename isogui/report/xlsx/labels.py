"""Places for a chart's annotations, since Excel lets labels run over each other."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.optimize import isotonic_regression

from isogui.presentation.charts.figure import Chart
from isogui.presentation.charts.marks import Annotation, ErrorBars, ReferenceLine
from isogui.report.xlsx.series import Series

LETTER_PIXELS = 6.2
_LINE_PIXELS = 11


def annotation_series(chart: Chart, pixels: tuple[float, float]) -> Iterator[Series]:
    """Those above each other keep their order, a line apart. `pixels` is the size of the plot."""
    (left, right), (bottom, top) = chart.x.span, chart.y.span
    letter = LETTER_PIXELS * chart.x.length / pixels[0]
    line = _LINE_PIXELS * chart.y.length / pixels[1]
    boxes = []
    for note in _annotations(chart):
        x, y = float(chart.x.scale.position(note.x)), float(chart.y.scale.position(note.y))
        if note.text and left <= x <= right and bottom <= y <= top:
            width = (len(note.text) + 1) * letter
            before = x + width > right or (note.anchor[0] > 0.5 and x - width >= left)
            place = np.array([x]), np.array([y + (note.anchor[1] - 0.5) * line])
            label = Series(note.text, *place, note, text_side="l" if before else "r")
            boxes.append((x - width * before, width, label))
    columns: list[list[Series]] = []
    reach = -np.inf
    for start, width, label in sorted(boxes, key=lambda box: box[0]):
        columns += [[]] * (start >= reach)
        columns[-1].append(label)
        reach = max(reach, start + width)
    for column in columns:
        column.sort(key=lambda label: float(label.y[0]))
        # The least moves that part them are a monotone fit to their heights, less the lines.
        lines = line * np.arange(len(column))
        fitted = isotonic_regression([label.y[0] for label in column] - lines).x
        heights = lines + fitted.clip(bottom + line / 2, top - line / 4 - lines[-1])
        yield from (replace(each, y=y) for each, y in zip(column, heights[:, None], strict=True))


def _annotations(chart: Chart) -> Iterator[Annotation]:
    bars = [m for m in chart.marks if isinstance(m, ErrorBars) and m.horizontal and len(m.at) == 1]
    for mark in chart.marks:
        if isinstance(mark, ReferenceLine) and not mark.vertical:
            x = float(chart.x.at_share(0.01 if mark.text_at_start else 0.99))
            anchor = float(not mark.text_at_start), 1.2 if mark.text_above else -0.2
            yield Annotation(x, mark.value, mark.text, anchor, colour=mark.colour)
        elif isinstance(mark, Annotation):
            # At the end of its own interval, no neighbour's interval strikes it through.
            own = [b for b in bars if b.at[0] == mark.y and b.low[0] <= mark.x <= b.high[0]]
            end = float((own[0].low if mark.anchor[0] > 0.5 else own[0].high)[0]) if own else np.nan
            share = (chart.x.scale.position(end) - chart.x.span[0]) / chart.x.length
            at_end = replace(mark, x=end, anchor=(mark.anchor[0], 0.5))
            yield at_end if 0.08 < share < 0.92 else mark
