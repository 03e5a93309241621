"""Positive amounts whose spread grows in proportion to their mean."""

import numpy as np

from isogui.analysis import digits
from isogui.analysis.models.data import CORRECT_IT, ModelData, UsedRows
from isogui.analysis.models.declaration import (
    ADJUST,
    CLUSTER,
    Model,
    ObservationStyle,
    Option,
    Role,
)
from isogui.engine.facade import INTERVALS_WITHOUT_LIKELIHOOD


def _read(used: UsedRows) -> ModelData:
    y = used.values("response")
    why = f"but an amount has to be above 0. {CORRECT_IT} Or analyse the column as a quantity."
    used.refuse(y <= 0, "response", why, "not-positive")
    return ModelData(
        arrays={"x": used.x, "y": y},
        roles={"y": "response"},
        options={"shape": used.settings.shape},
        y=y,
        size=np.ones(len(y)),
    )


GAMMA = Model(
    key="gamma",
    label="A positive amount",
    technical_name="gamma isotonic regression",
    hint="Costs or durations, where larger values vary more.",
    roles=(
        Role("response", "Amount", "A cost, a duration or another value above 0."),
        CLUSTER,
        ADJUST,
    ),
    options=(
        Option(
            "shape",
            "Known shape",
            "The gamma shape, if you know it. It is 1 for exponential waiting times.",
            blank="estimated",
            least=0.0,
            advanced=True,
        ),
    ),
    intervals=INTERVALS_WITHOUT_LIKELIHOOD,
    effects_multiply="the mean",
    picture=ObservationStyle.POINTS,
    in_response_units=True,
    quantity=lambda used: used.mean_of_response,
    block_unit=lambda _: ("observation", "observations"),
    method=(
        "The {quantity} was estimated by isotonic regression for positive amounts (the gamma "
        "model), assuming that it {directions}."
    ),
    outcomes=", fitted to the amounts by a gamma model with a log link",
    method_details=lambda settings: [
        f"The shape was taken to be {digits.as_entered(settings.shape)}."
        if settings.shape
        else "The shape was estimated from the data."
    ],
    function="gamma",
    read=_read,
)
