"""The columns to adjust for, with one reference for all groups."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from isogui.analysis import digits
from isogui.analysis.axis import Axis
from isogui.analysis.guessing.column_traits import CLUSTER_NAMES, GROUP_NAMES, is_counts, mentions
from isogui.analysis.preparation.coordinates import categories
from isogui.analysis.settings import Settings
from isogui.array_types import Ints
from isogui.engine import facade
from isogui.sheets.table import Column, Kind

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Adjustment:
    columns: tuple[Column, ...]
    rows: Ints  # the table rows that were coded, in rising order
    coded: "facade.Covariates"
    factors: frozenset[str]  # the columns whose values are categories
    references: dict[str, str]  # by column, as text: "B", or "41.5 (its mean)"

    def frame(self, rows: Ints) -> "pd.DataFrame":
        return self.coded.take(np.searchsorted(self.rows, rows))

    def step(self, name: str) -> str:
        """What one more of a numeric column is."""
        column = next(column for column in self.columns if column.name == name)
        if column.kind is Kind.DATE:
            return "day"
        return "percentage point" if column.percent else column.unit or "unit"


def adjustment(columns: tuple[Column, ...], rows: Ints, settings: Settings) -> Adjustment:
    import pandas as pd

    factors = frozenset(column.name for column in columns if _is_factor(column))
    frame = pd.DataFrame(index=range(len(rows)))
    for column in columns:
        if column.name in factors:
            labels, codes = categories(column, rows, settings)
            frame[column.name] = pd.Categorical.from_codes(codes, pd.Index(labels))
        else:
            frame[column.name] = column.values[rows] * (100 if column.percent else 1)
    coded = facade.code_covariates(frame)
    references = {column.name: _shown(column, coded.reference[column.name]) for column in columns}
    return Adjustment(columns, rows, coded, factors, references)


def _is_factor(column: Column) -> bool:
    """Batch 3 is not three times batch 1."""
    numbered = is_counts(column) and mentions(column, (*CLUSTER_NAMES, *GROUP_NAMES))
    return column.kind is Kind.TEXT or numbered


def _shown(column: Column, reference: str | float) -> str:
    if isinstance(reference, str):
        return reference
    if column.kind is Kind.DATE:
        return f"{Axis(column.name, Kind.DATE).format(round(reference))} (its mean)"
    return f"{digits.number(reference)}{'%' * column.percent} (its mean)"
