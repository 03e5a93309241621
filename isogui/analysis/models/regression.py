"""A measured quantity with noise."""

from collections.abc import Mapping

import numpy as np

from isogui.analysis import digits
from isogui.analysis.models.data import ModelData, UsedRows, ratio
from isogui.analysis.models.declaration import (
    ADJUST,
    CLUSTER,
    Choice,
    Model,
    ObservationStyle,
    Option,
    Role,
)
from isogui.analysis.problems import AnalysisError
from isogui.analysis.settings import Settings
from isogui.array_types import Bools, Floats
from isogui.engine.facade import ALL_INTERVALS
from isogui.sheets.table import Column

_NOISES = (
    Choice(
        "auto",
        "Automatic",
        "From repeated rows where there are enough, otherwise from neighbouring rows.",
    ),
    Choice(
        "difference",
        "From neighbouring rows",
        "For data with few repeats, where the spread is the same everywhere.",
    ),
    Choice(
        "replicates",
        "From repeated rows",
        "For designs that measure each point several times.",
    ),
    Choice(
        "block",
        "Within each block",
        "The paper's local estimate. It needs many rows in every block.",
    ),
    Choice(
        "varying",
        "Varying from place to place",
        "For spread that grows or shrinks along the curve.",
    ),
)


def _read(used: UsedRows) -> ModelData:
    settings, y = used.settings, used.values("response")
    weights, arrays = used.not_negative("weights"), {"x": used.x, "y": y}
    spread, standard_error = _spread_role(settings), None
    if spread:
        weights = _sample_sizes(used, spread)
        given = np.nan_to_num(used.not_negative(spread))
        arrays["sd"] = given * np.sqrt(weights) if spread == "se" else given
        standard_error = ratio(arrays["sd"], np.sqrt(weights))
    if spread or used.has("weights"):
        arrays["weights"] = weights
    return ModelData(
        arrays=arrays,
        roles={"y": "response", "weights": "weights", "sd": spread or "sd"},
        options={
            "sigma": settings.sigma,
            "noise": settings.noise,
            "least_block": settings.least_block,
        },
        y=y,
        size=weights,
        size_role="weights",
        standard_error=standard_error,
    )


def _spread_role(settings: Settings) -> str | None:
    """Where the rows are means: the role that holds their spread."""
    return next((role for role in ("sd", "se") if settings.column(role)), None)


def _sample_sizes(used: UsedRows, spread: str) -> Floats:
    if used.has("weights"):
        return used.not_negative("weights")
    if used.settings.sample_size:
        return np.full(len(used.rows), used.settings.sample_size)
    raise AnalysisError(
        f"Means with their {spread.upper()} also need n, the number of observations behind each. "
        "Choose its column as the weight, or give one n for all rows.",
        "n-needed",
        control="sample_size",
    )


def _single_observations(columns: Mapping[str, Column]) -> Bools:
    """A mean of one observation has no spread to give."""
    counts = columns.get("weights")
    return counts.values == 1 if counts else np.zeros(len(columns["response"].values), bool)


def _block_unit(settings: Settings) -> tuple[str, str]:
    if settings.column("weights") and not _spread_role(settings):
        return "weighted observation", "weighted observations"
    return "observation", "observations"


_NOISE_METHODS = {
    "auto": "from repeated rows where there were enough, and otherwise from neighbouring rows",
    "difference": "from differences between neighbouring rows",
    "replicates": "from the spread among repeated rows",
    "block": "within each block",
    "varying": "as a smooth function of the predictors",
}


def _method_details(settings: Settings) -> list[str]:
    how = f"estimated {_NOISE_METHODS[settings.noise]}"
    if settings.sigma is not None:
        how = f"taken to be {digits.as_entered(settings.sigma)}"
    chosen = settings.sigma is not None or settings.noise != "auto"
    follows_data = settings.interval in ("recommended", "simultaneous") and not chosen
    has_blocks = REGRESSION.estimator(settings).has_blocks
    follows_data |= not has_blocks and settings.sigma is None
    details = [] if follows_data else [f"The standard deviation of the errors was {how}."]
    if spread := _spread_role(settings):
        details = [f"Each row was a mean, given with its {spread.upper()} and sample size."]
    elif weights := settings.column("weights"):
        weights = settings.display_name(weights)
        details.append(f"Rows were weighted by {weights}, as inverse relative variances.")
    if settings.least_block and has_blocks:
        details.append(f"The least block size was {digits.as_entered(settings.least_block)}.")
    return details


REGRESSION = Model(
    key="regression",
    label="A quantity",
    technical_name="isotonic regression",
    hint="A measured value, such as a strength, a price or a score.",
    roles=(
        Role("response", "Response", "The measured value."),
        Role(
            "weights",
            "Weight",
            "How much each row counts, such as the number of observations behind a mean.",
            required=False,
            names=("n", "weights"),
        ),
        Role(
            "sd",
            "SD of each mean's data",
            "Where each row is a mean: the standard deviation of its observations.",
            required=False,
            instead_of="se",
            advanced=True,
            blank_allowed=_single_observations,
        ),
        Role(
            "se",
            "Or its standard error",
            "Where each row is a mean: its standard error (SE or SEM).",
            required=False,
            instead_of="sd",
            advanced=True,
            blank_allowed=_single_observations,
        ),
        CLUSTER,
        ADJUST,
    ),
    options=(
        Option(
            "sample_size",
            "n behind each mean",
            "For means with an SD or SE, where no column holds their n.",
            blank="from the Weight column",
            least=1.0,
            advanced=True,
        ),
        Option("noise", "Noise", "How the noise is estimated.", choices=_NOISES, advanced=True),
        Option(
            "sigma",
            "Known noise",
            "The standard deviation (sigma) of one observation about the curve, if you know it.",
            blank="estimated",
            least=0.0,
            advanced=True,
        ),
        Option(
            "least_block",
            "Least block size",
            "Rest each estimate on at least this many observations. It steadies the edges.",
            least=0.0,
            advanced=True,
        ),
    ),
    intervals=ALL_INTERVALS,
    picture=ObservationStyle.POINTS,
    in_response_units=True,
    quantity=lambda used: used.mean_of_response,
    block_unit=_block_unit,
    method=(
        "The {quantity} was estimated by isotonic regression, assuming only that it {directions}."
    ),
    method_details=_method_details,
    function="regression",
    read=_read,
)
