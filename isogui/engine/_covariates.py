"""The columns to adjust for, coded as numbers that are all 0 at the reference."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from isogui.array_types import Bools, Floats, Ints
from isogui.engine._errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_MOST_TERMS = 200
_INHERITED = "isogui reference"


@dataclass(frozen=True)
class CovariateTerm:
    """A numeric covariate, or one level of a factor against its reference level."""

    covariate: Hashable
    level: Any
    """None for a numeric covariate."""
    reference: Any

    @property
    def label(self) -> str:
        return str(self.covariate) if self.level is None else f"{self.covariate}: {self.level}"


@dataclass(frozen=True, eq=False)
class Covariates:
    """Columns to adjust for, and the value of each at which a curve is shown."""

    frame: "pd.DataFrame"
    reference: Mapping[Hashable, Any]

    def take(self, rows: Ints | Bools | slice) -> "pd.DataFrame":
        """Some rows, to pass as `adjust`. A fit to them keeps this reference where it can."""
        part = self.frame.iloc[rows].reset_index(drop=True)
        part.attrs[_INHERITED] = dict(self.reference)
        return part

    def levels(self, name: Hashable) -> list[Any]:
        """Those of a factor, in order; none for a number."""
        return [] if _is_numeric(self.frame[name]) else _factor(self.frame[name])[1]

    def lacking(self) -> dict[Hashable, Any]:
        """The levels of an inherited reference that no row here has."""
        inherited = self.frame.attrs.get(_INHERITED, {})
        return {name: level for name, level in inherited.items() if self.reference[name] != level}

    def coded(self) -> tuple[list[CovariateTerm], Floats]:
        """The terms, and their (n, k) values."""
        terms: list[CovariateTerm] = []
        columns: list[Floats] = []
        for name, reference in self.reference.items():
            column = self.frame[name]
            if _is_numeric(column):
                terms.append(CovariateTerm(name, None, reference))
                columns.append(column.to_numpy(float) - reference)
                continue
            codes, levels = _factor(column)
            if len(terms) + len(levels) - 1 > _MOST_TERMS:
                cause = (
                    f"{name} has {len(levels):,} different values, and at most {_MOST_TERMS} terms "
                    "can be adjusted for. If it names subjects or sites, use it as the cluster"
                )
                raise InputError("adjust", cause, code="too-many-terms")
            for code, level in enumerate(levels):
                if level != reference:
                    terms.append(CovariateTerm(name, level, reference))
                    columns.append((codes == code).astype(float))
        return terms, np.array(columns).reshape(len(columns), len(self.frame)).T


def code_covariates(frame: "pd.DataFrame") -> Covariates:
    """Choose the reference: the mean of a number, and the first level of a factor.

    Text, yes/no and categorical columns are factors. Rows from `Covariates.take` keep the
    reference of the whole, unless they lack its level.
    """
    if frame.columns.has_duplicates:
        twice = frame.columns[frame.columns.duplicated()][0]
        raise InputError("adjust", f"has two columns called {twice}; rename or drop one")
    inherited = frame.attrs.get(_INHERITED, {})
    reference: dict[Hashable, Any] = {}
    for name, column in frame.items():
        if column.dtype.kind in "mMc":
            cause = f"{name} holds {column.dtype} values; give it as numbers, or as text for levels"
            raise InputError("adjust", cause)
        if _is_numeric(column):
            values = column.to_numpy(float)
            mean = np.clip(values.mean(), values.min(), values.max())
            reference[name] = float(inherited.get(name, mean))
        else:
            levels = _factor(column)[1]
            reference[name] = inherited[name] if inherited.get(name) in levels else levels[0]
    return Covariates(frame, reference)


def _is_numeric(column: "pd.Series[Any]") -> bool:
    return column.dtype.kind in "iuf"


def _factor(column: "pd.Series[Any]") -> tuple[Ints, list[Any]]:
    """The levels that occur, in a categorical's own order or else sorted, and each row's level."""
    codes, levels = column.factorize(sort=True)
    return codes.astype(np.int64), levels.tolist()
