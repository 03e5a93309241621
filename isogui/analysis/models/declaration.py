"""What a model has to declare. Forms, flags and report headings are built from this."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Literal

from isogui.analysis.estimators.catalog import ESTIMATORS
from isogui.analysis.estimators.declaration import Estimator
from isogui.analysis.estimators.steps import STEPS
from isogui.analysis.models.data import ModelData, UsedRows
from isogui.analysis.settings import Settings
from isogui.array_types import Bools
from isogui.engine.facade import MOST_PREDICTORS
from isogui.sheets.table import Column, Kind, Table


class ObservationStyle(Enum):
    POINTS = "points"  # the observations as dots
    SHARES = "shares"  # dots sized by their trials or exposure
    DENSITY = "density"  # a histogram and a rug
    PATHS = "paths"  # each subject's path, faint


@dataclass(frozen=True)
class Choice:
    key: str
    label: str
    hint: str  # when to choose it


@dataclass(frozen=True)
class Role:
    """A part that one column plays. `key` is also the flag: "trials" is `--trials`."""

    key: str
    label: str
    hint: str
    required: bool = True
    kinds: tuple[Kind, ...] = (Kind.NUMBER,)
    instead_of: str | None = None  # a role that cannot be filled together with this one
    names: tuple[str, ...] = ()  # words in a column's name that suggest this role
    # The response is counted against it: it is the "whole", or the "remainder" of the whole.
    per_unit: Literal["whole", "remainder"] | None = None
    several: bool = False  # it may hold more than one column
    advanced: bool = False  # belongs under "More options" until it is filled or suggested
    # The rows in which a blank does no harm, given the columns by role.
    blank_allowed: Callable[[Mapping[str, Column]], Bools] | None = None


CLUSTER = Role(
    "cluster",
    "Rows from the same",
    "The subject, litter, dish or site, where several rows come from each. Such rows are not "
    "independent, and the intervals allow for that.",
    required=False,
    kinds=tuple(Kind),
    advanced=True,
)
ADJUST = Role(
    "adjust",
    "Adjust for",
    "Batches, sites or numbers that shift the response, in no direction known beforehand.",
    required=False,
    kinds=tuple(Kind),
    several=True,
    advanced=True,
)


@dataclass(frozen=True)
class Option:
    """A model's own setting. `key` is the `Settings` field, and with dashes the flag.

    It is one of `choices`; or one of the labels that `levels` finds in the data; or else a number.
    """

    key: str
    label: str
    hint: str
    choices: tuple[Choice, ...] = ()
    # The labels on offer, the default first. Empty where the option does not apply just now.
    levels: Callable[[Table, Settings], tuple[str, ...]] | None = None
    guess: Callable[[Table, Settings], str] | None = None  # the choice that the data suggest
    blank: str | None = None  # what None means, where the number may be left blank
    least: float | None = None
    advanced: bool = False  # belongs under "More options"


@dataclass(frozen=True, kw_only=True)
class Model:
    key: str
    label: str  # the answer to "What is measured?"
    technical_name: str
    hint: str
    roles: tuple[Role, ...]
    options: tuple[Option, ...] = ()
    intervals: tuple[str, ...]
    picture: ObservationStyle
    percent: bool = False  # the estimate is a share
    in_response_units: bool = False  # the estimate has the response's unit, or its percent sign
    steps_only: bool = False
    discrete: bool = False  # the engine takes the response for a count, or a count of yes
    may_be_flat: bool = True  # False where "no trend" is impossible, as for a running total
    effects_multiply: str = ""  # what a covariate multiplies, such as "the odds"; else it adds
    steps_hold_leftwards: bool = False  # an estimate holds back to the point before it

    # A model without predictors has one role as its axis, and a fixed direction.
    axis_role: str | None = None
    increasing: bool = True

    # Words. `quantity` is a noun phrase that reads on after "the", such as "mean dist".
    quantity: Callable[[UsedRows], str]
    block_unit: Callable[[Settings], tuple[str, str]]  # what block_size counts: one, several
    sentence: str = "At {point}, the {quantity} is estimated at {estimate}"
    method: str  # the Method paragraph's opening; may use "the {quantity}" and {directions}
    outcomes: str = ""  # ends the opening of an estimator that has its own
    method_details: Callable[[Settings], list[str]] = lambda _: []  # sentences on its options

    function: str  # its name in `isogui.engine`
    read: Callable[[UsedRows], ModelData]

    # Guesses. `recognise` gives the roles, where the columns have this model's telltale look.
    recognise: Callable[[Sequence[Column]], dict[str, str]] = lambda _: {}
    fits_response: Callable[[Column], bool] | None = None  # does a response call for this model?

    @property
    def most_predictors(self) -> int:
        return 0 if self.axis_role else MOST_PREDICTORS

    def why_not(self, estimator: Estimator, settings: Settings) -> str:
        """What the estimator lacks here, as the rest of a sentence; empty if it is on offer."""
        if self.steps_only and estimator is not STEPS:
            return "is not for this model"
        several = not self.axis_role and len(settings.predictors) > 1
        return "needs a single predictor" if several and estimator.needs_one_predictor else ""

    def estimator(self, settings: Settings) -> Estimator:
        """The one chosen, or else the steps."""
        chosen = ESTIMATORS[settings.curve]
        return STEPS if self.why_not(chosen, settings) else chosen

    def takes_scale(self, table: Table, settings: Settings) -> bool:
        """Only along one numeric predictor is there a scale to choose."""
        names = [each.column for each in settings.predictors]
        names = list(settings.columns(self.axis_role)) if self.axis_role else names
        if self.steps_only or len(names) != 1 or not self.estimator(settings).takes_scale:
            return False
        column = table.find(names[0])
        return column is not None and column.kind is Kind.NUMBER

    def takes_serial(self, settings: Settings) -> bool:
        """Errors can run in a series only along a single predictor."""
        return CLUSTER in self.roles and len(settings.predictors) == 1

    def role(self, key: str) -> Role | None:
        return next((role for role in self.roles if role.key == key), None)

    def option(self, key: str) -> Option | None:
        return next((option for option in self.options if option.key == key), None)

    def intervals_for(self, settings: Settings) -> tuple[Choice, ...]:
        """The kinds of interval on offer with these predictors and this estimator."""
        one_axis = self.axis_role is not None or len(settings.predictors) <= 1
        return tuple(
            INTERVALS[kind]
            for kind in self.estimator(settings).intervals
            if kind in self.intervals and (one_axis or kind != "likelihood-ratio")
        )


SCALE = Option(
    "scale",
    "Read between values on",
    "The scale on which the steps are interpolated, for the drawn line and for doses read off it.",
    choices=(
        Choice("auto", "The scale that suits", "The log scale for a dilution series."),
        Choice("log", "The log scale", "Half-way from 1 to 100 is 10."),
        Choice("plain", "The plain scale", "Half-way from 1 to 100 is 50.5."),
    ),
    advanced=True,
)

INTERVALS = {
    choice.key: choice
    for choice in (
        Choice(
            "recommended",
            "Recommended",
            "Tuned to your own data so that it keeps its stated level. Use it unless you have a "
            "reason not to.",
        ),
        Choice(
            "published",
            "Published formula",
            "The paper's formula to the letter. Quick, but too narrow on small tables, yes/no "
            "outcomes and repeated visits.",
        ),
        Choice(
            "adjusted",
            "Adjusted",
            "The paper's adjustment, simulated for each point. Choose it to follow the paper on a "
            "small design.",
        ),
        Choice(
            "conservative",
            "Conservative",
            "Wider, to allow for flat stretches and for predictors that have no effect.",
        ),
        Choice(
            "max-min",
            "Max-min",
            "Built on one of the two block estimators alone. For comparing methods.",
        ),
        Choice(
            "likelihood-ratio",
            "Likelihood ratio",
            "Banerjee and Wellner's interval, for one predictor. Often shorter, and need not be "
            "symmetric.",
        ),
        Choice(
            "simultaneous",
            "Simultaneous",
            "Holds at all points at once, so it is wider. Choose it for claims about the whole "
            "curve or map.",
        ),
    )
}
