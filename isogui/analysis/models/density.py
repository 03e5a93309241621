"""A density that falls from a stated start."""

from collections.abc import Sequence

import numpy as np

from isogui.analysis import digits
from isogui.analysis.guessing.column_traits import can_be_ordered, is_identifier
from isogui.analysis.models.data import ModelData, UsedRows
from isogui.analysis.models.declaration import Model, ObservationStyle, Option, Role
from isogui.engine.facade import INTERVALS_WITHOUT_LIKELIHOOD
from isogui.sheets.table import Column, Kind


def _read(used: UsedRows) -> ModelData:
    sample, start = used.x[:, 0], used.settings.start
    why = (
        f"which is below the density's start of {digits.as_entered(start)}. "
        "Correct the cell, exclude its row, or lower the start."
    )
    used.refuse(sample < start, "response", why, "below-start")
    return ModelData(
        arrays={"sample": sample},
        roles={"sample": "response"},
        options={"start": start},
        y=np.full(len(sample), np.nan),
        size=np.ones(len(sample)),
    )


def _recognise(columns: Sequence[Column]) -> dict[str, str]:
    """A column of numbers with nothing to set it against."""
    usable = [column for column in columns if not is_identifier(column) and can_be_ordered(column)]
    alone = len(usable) == 1 and usable[0].kind is Kind.NUMBER
    return {"response": usable[0].name} if alone else {}


DENSITY = Model(
    key="density",
    label="Values that get rarer as they grow",
    technical_name="decreasing density (Grenander)",
    hint="One column of waiting times, sizes or p-values, with small values the most common.",
    roles=(Role("response", "Values", "The sample whose distribution you want."),),
    options=(Option("start", "Starts at", "The least value that is possible."),),
    intervals=INTERVALS_WITHOUT_LIKELIHOOD,
    steps_only=True,
    discrete=True,
    may_be_flat=False,
    picture=ObservationStyle.DENSITY,
    steps_hold_leftwards=True,
    axis_role="response",
    increasing=False,
    quantity=lambda used: f"density of {used.title('response')}",
    block_unit=lambda _: ("value", "values"),
    method=(
        "The {quantity} was estimated by the Grenander estimator, which is the maximum likelihood "
        "estimator among all decreasing densities, assuming independent values."
    ),
    method_details=lambda settings: [
        f"The density was taken to start at {digits.as_entered(settings.start)}."
    ],
    function="density",
    read=_read,
    recognise=_recognise,
)
