"""What a question yields: sentences, a table and marks for the plot."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from isogui.analysis import digits
from isogui.analysis.axis import Axis
from isogui.analysis.problems import AnalysisError, OutcomeNote
from isogui.analysis.questions.marks import AnswerMark
from isogui.analysis.settings import Settings

_ON_A_RATIO_SCALE = ("crossing", "ratio", "unknown")
_DIFFERENCES = ("trend", "difference", "effect")


@dataclass(frozen=True, kw_only=True)
class AnswerRow:
    """One line of an answer's table. NaN is a blank, and an open limit is infinite."""

    question: str  # the word that `--answers` prints; one question may give rows of two kinds
    group: str = ""
    detail: str = ""
    estimate: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    p_value: float = math.nan
    one_sided: float = math.nan  # the one-sided lower limit of a dose
    lowest_effect: float = math.nan  # the lowest dose with an effect
    instead: str = ""  # what people read in place of the estimate: "above 10"
    # Where no row stands behind the estimate: the range to show people in its place.
    between: tuple[float, float] | None = None
    scale: Axis  # of the estimate and the limits

    @property
    def places(self) -> int | None:
        """The decimals that suit the estimate and its limits alike. None: as the data have it."""
        if math.isnan(self.lower) and math.isnan(self.upper):
            return 3 if self.scale.percent else None
        finite = [v for v in (self.estimate, self.lower, self.upper) if math.isfinite(v)] or [0.0]
        places = digits.decimals_for(self.lower, self.upper, max(finite, key=abs))
        if self.scale.span[0] < 0 or self.question not in _ON_A_RATIO_SCALE:
            return places
        # Their intervals are lopsided, and the small end must keep its digits.
        least = min((value for value in finite if value > 0), default=math.inf)
        return max(places, digits.decimals_for(0, 2 * least))

    @property
    def is_between_shares(self) -> bool:
        return self.scale.percent and self.question in _DIFFERENCES

    def in_points(self) -> Self:
        """A difference of shares in percentage points, since -16% reads as a relative change."""
        if not self.is_between_shares:
            return self
        estimate, lower, upper = 100 * self.estimate, 100 * self.lower, 100 * self.upper
        scale = replace(self.scale, percent=False)
        return replace(self, estimate=estimate, lower=lower, upper=upper, scale=scale)

    def text(self, value: float) -> str:
        return "no limit" if math.isinf(value) else self.scale.format(value, self.places)

    @property
    def estimate_text(self) -> str:
        ends = dict.fromkeys(map(self.text, self.between or (self.estimate,)))
        return self.instead or " to ".join(ends)

    @property
    def has_number(self) -> bool:
        """False where the estimate's cell holds words or a range."""
        return not (self.instead or self.between)


@dataclass(frozen=True, eq=False, kw_only=True)
class Answer:
    headline: str = ""  # one sentence, for beside the plot
    sentences: tuple[str, ...] = ()  # the whole answer in words
    rows: tuple[AnswerRow, ...] = ()
    marks: tuple[AnswerMark, ...] = ()
    method: str = ""  # for the Method paragraph
    notes: tuple[OutcomeNote, ...] = ()  # they join the outcome's
    problem: AnalysisError | None = None  # why there is no answer; the fit stands all the same
    offer: tuple[str, Callable[[Settings], Settings]] | None = None  # a link, and what it changes
    detail: object = None  # what a question with charts of its own found

    @cached_property
    def shown_rows(self) -> tuple[AnswerRow, ...]:
        """The rows as tables for people have them. Scripts get shares from 0 to 1."""
        return tuple(row.in_points() for row in self.rows)

    def text_columns(self, level: float) -> dict[str, tuple[str, list[str]]]:
        """For each field of the rows that is not all blank: its heading, and its cells as text."""
        rows, percent = self.shown_rows, digits.percent(level)
        in_points = any(row.is_between_shares for row in self.rows)
        estimate = "Estimate (% points)" if in_points else "Estimate"
        bmdl = " (BMDL)" * any("extra risk" in row.detail for row in rows)
        columns = {
            "group": ("Group", [row.group for row in rows]),
            "detail": ("What", [row.detail for row in rows]),
            "estimate": (estimate, [row.estimate_text for row in rows]),
            "lower": (f"Lower {percent}", [row.text(row.lower) for row in rows]),
            "upper": (f"Upper {percent}", [row.text(row.upper) for row in rows]),
            "one_sided": (f"One-sided lower{bmdl}", [row.text(row.one_sided) for row in rows]),
            "lowest_effect": ("Lowest with an effect", [r.text(r.lowest_effect) for r in rows]),
            "p_value": ("p-value", [digits.p_value(row.p_value) for row in rows]),
        }
        return {name: column for name, column in columns.items() if any(column[1])}
