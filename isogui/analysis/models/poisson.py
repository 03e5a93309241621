"""Counts, and rates where an exposure is given."""

from collections.abc import Sequence

import numpy as np

from isogui.analysis.guessing.column_traits import COUNT_NAMES, called, is_counts, mentions
from isogui.analysis.models.data import CORRECT_IT, ModelData, UsedRows, ratio
from isogui.analysis.models.declaration import (
    ADJUST,
    CLUSTER,
    Model,
    ObservationStyle,
    Option,
    Role,
)
from isogui.analysis.problems import AnalysisError
from isogui.analysis.settings import Settings
from isogui.engine.facade import ALL_INTERVALS
from isogui.sheets.table import Column, Kind

_EXPOSURE_NAMES: tuple[str, ...] = ("n", "exposure", "holders", "policies", "population")
_EXPOSURE_NAMES += ("pyears", "personyears", "policyyears", "atrisk")
_PER = {1: "", 100: "hundred ", 1000: "thousand ", 100_000: "hundred thousand "}
_PER_LABELS = tuple(map(str, _PER))


def rate_per(settings: Settings) -> int:
    """How many units of exposure a rate is per. Raises `AnalysisError`."""
    if settings.per is None or not settings.column("exposure"):
        return 1
    if str(settings.per) not in _PER_LABELS:
        text = f'A rate can be per 1, 100, 1000 or 100000, not "{settings.per}".'
        raise AnalysisError(text, "bad-value", control="per")
    return int(settings.per)


def _looks_like_counts(column: Column) -> bool:
    # Rounded measurements are whole numbers too, so ask for small ones or for a telling name.
    if not is_counts(column):
        return False
    small = np.nanmin(column.values) == 0 and np.nanmean(column.values) <= 10
    return bool(small) or mentions(column, COUNT_NAMES)


def _recognise(columns: Sequence[Column]) -> dict[str, str]:
    """Counts beside an exposure."""
    exposure = called(columns, _EXPOSURE_NAMES)
    counts = called([c for c in columns if c is not exposure], (*COUNT_NAMES, "y"))
    if exposure and exposure.kind is Kind.NUMBER and counts and is_counts(counts):
        return {"response": counts.name, "exposure": exposure.name}
    return {}


def _read(used: UsedRows) -> ModelData:
    counts, exposure = used.not_negative("response"), used.not_negative("exposure")
    why = f"yet its row has a count above 0. {CORRECT_IT}"
    used.refuse((exposure == 0) & (counts > 0), "exposure", why, "no-exposure")
    # Scaled here, so that the fit, the answers and every file are on the one scale.
    exposure = exposure / rate_per(used.settings)
    return ModelData(
        arrays={"x": used.x, "counts": counts, "exposure": exposure},
        roles={"counts": "response", "exposure": "exposure"},
        y=ratio(counts, exposure),
        size=exposure,
        size_role="exposure",
    )


def _quantity(used: UsedRows) -> str:
    if used.has("exposure"):
        per, name = rate_per(used.settings), used.response_display_name
        if name:
            return name if per == 1 else f"{name} per {per:,}"
        units = "unit of" if per == 1 else f"{per:,}"
        return f"rate of {used.name('response')} per {units} {used.title('exposure')}"
    return used.mean_of_response


def _block_unit(settings: Settings) -> tuple[str, str]:
    if exposure := settings.column("exposure"):
        exposure = settings.display_name(exposure)
        many = _PER[rate_per(settings)]
        return f"{many}unit{'s' * bool(many)} of {exposure}", f"{many}units of {exposure}"
    return "observation", "observations"


POISSON = Model(
    key="poisson",
    label="A count or a rate",
    technical_name="Poisson isotonic regression",
    hint="How many claims, deaths or defects, perhaps per year or per person.",
    roles=(
        Role("response", "Count", "How many events each row had.", names=COUNT_NAMES),
        Role(
            "exposure",
            "Exposure",
            "What the count is per, such as person-years or policies.",
            required=False,
            names=_EXPOSURE_NAMES,
            per_unit="whole",
        ),
        CLUSTER,
        ADJUST,
    ),
    options=(
        Option(
            "per",
            "Rate per",
            "How many units of exposure the rate is given for.",
            levels=lambda _, settings: _PER_LABELS if settings.column("exposure") else (),
        ),
    ),
    intervals=ALL_INTERVALS,
    effects_multiply="the rate",
    picture=ObservationStyle.SHARES,
    quantity=_quantity,
    block_unit=_block_unit,
    method=(
        "The {quantity} was estimated by isotonic regression for counts, "
        "assuming that it {directions}."
    ),
    outcomes=", fitted to the counts with a log link",
    discrete=True,
    function="poisson",
    read=_read,
    recognise=_recognise,
    fits_response=_looks_like_counts,
)
