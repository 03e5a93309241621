"""What an estimator has to declare. Its button, its drawing and its words follow from this."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Circumstances:
    """What an estimator's account of itself depends on."""

    predictors: int
    points: int  # the most distinct ones in any group
    discrete: bool  # the response is a count, or a count of yes
    variance_fixed: bool  # by the family, by the user, or by the noise model of clusters
    interval: str


@dataclass(frozen=True, kw_only=True)
class Estimator:
    key: str  # the engine's `curve`
    label: str
    assumes: str  # beside its button
    hint: str  # the rest of the button's tooltip
    intervals: tuple[str, ...]
    has_blocks: bool = False
    takes_scale: bool = False
    needs_one_predictor: bool = False

    # Words
    noun: str  # "a smooth curve"
    manner: str = ""  # follows "assuming only that it rises with dose"
    reading: str  # follows "The dose at which a level is reached was"
    # The Method paragraph's opening, if not the model's own; may use {outcomes} as well.
    opening: str = ""
    # What follows it, on the estimate and its limits; {intervals} is "The pointwise 95% ...".
    method: Callable[[Circumstances], list[str]]

    @property
    def is_continuous(self) -> bool:
        """Without blocks, it has an estimate of its own between the observed points."""
        return not self.has_blocks
