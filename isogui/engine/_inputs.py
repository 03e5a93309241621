"""Checking arguments, and converting them to the one layout that the kernels are compiled for."""

from collections.abc import Sequence
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, cast, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from isogui.array_types import Bools, Floats
from isogui.engine._choices import GREATEST_LEVEL, LEAST_LEVEL, MOST_PREDICTORS
from isogui.engine._errors import InputError

if TYPE_CHECKING:
    import pandas as pd

# Squares and their sums must stay finite.
_LARGEST = 1e140


def level(value: object) -> None:
    if not isinstance(value, Real) or not LEAST_LEVEL <= float(value) <= GREATEST_LEVEL:
        cause = f"must be from {LEAST_LEVEL} to {GREATEST_LEVEL}, such as 0.95, not {value!r}"
        raise InputError("level", cause)


def is_whole(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def seed(value: object) -> None:
    if not isinstance(value, Integral) or int(value) < 0:
        raise InputError("seed", f"must be a whole number, 0 or more, not {value!r}")


def flag(name: str, value: object) -> None:
    if not isinstance(value, Integral | np.bool_) or value not in (True, False):
        raise InputError(name, f"must be True or False, not {value!r}")


def one_of(name: str, value: object, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(
            name, f"cannot be {value!r} in this model; choose from {', '.join(choices)}"
        )


def refuse(name: str, bad: Bools, cause: str, code: str = "invalid") -> None:
    """Raise for the first row marked in `bad`, if there is one."""
    if bad.any():
        raise InputError(name, cause, int(np.argmax(bad)), code)


def number(name: str, value: object) -> float:
    if not isinstance(value, Real) or not abs(float(value)) <= _LARGEST:
        raise InputError(name, f"must be a finite number, not {value!r}")
    return float(value)


def positive_number(name: str, value: object) -> float:
    if (checked := number(name, value)) <= 0:
        raise InputError(name, f"must be above 0, not {value!r}")
    return checked


def column(name: str, values: ArrayLike, rows: int | None = None) -> Floats:
    """A finite (n,) array, of `rows` values where that is given."""
    array = _floats(name, values)
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim != 1:
        raise InputError(name, f"must be one column of values, not an array of shape {array.shape}")
    if rows is not None and len(array) != rows:
        raise InputError(
            name,
            f"has length {len(array)}, but the other arguments have {rows} rows",
            code="length",
        )
    return _finite(name, array)


def weights(name: str, values: ArrayLike | None, rows: int) -> Floats:
    """A column with no negative value and some positive one; ones where it is left out."""
    if values is None:
        return np.ones(rows)
    array = _not_negative(name, values, rows)
    if not array.any():
        raise InputError(name, "is 0 in every row, so nothing is left to analyse", code="empty")
    return array


def counts(name: str, values: ArrayLike, rows: int) -> Floats:
    return whole(name, _not_negative(name, values, rows))


def successes_and_trials(
    name: str, successes: ArrayLike, trials: ArrayLike | None, rows: int
) -> tuple[Floats, Floats]:
    """For a model whose argument `name` holds the successes."""
    yes = counts(name, successes, rows)
    total = whole("trials", weights("trials", trials, rows))
    cause = "is more than its number of trials"
    if trials is None:
        cause = "must be 0 or 1 when no trials are given"
    refuse(name, yes > total, cause, "above-trials")
    return yes, total


def whole(name: str, array: Floats) -> Floats:
    fractional = abs(array - np.rint(array)) > 1e-9 * np.maximum(array, 1)
    refuse(name, fractional, "must be a whole number, not a share or a rate", "fractional")
    return array


def labels(name: str, values: ArrayLike, rows: int) -> NDArray[Any]:
    """An (n,) array of numbers or of text, with none missing."""
    array = np.asarray(values)
    if array.shape not in ((rows,), (rows, 1)):
        raise InputError(name, f"has shape {array.shape}, but must have {rows} rows", code="length")
    array = array.flatten()
    if array.dtype.kind == "O":
        missing = np.isin(array.astype(str), ["None", "nan", "<NA>", "NaT"])
        refuse(name, missing & [not isinstance(label, str) for label in array], "is missing")
        array = array.astype(str)
    refuse(name, array != array, "is NaN (missing); leave it out", "not-finite")
    return array


def standard_deviations(values: ArrayLike | None, sizes: Floats) -> Floats | None:
    """`sd` for means of `sizes` observations. A single observation needs none, and gets 0."""
    if values is None:
        return None
    whole("weights", sizes)
    if sizes.max() < 2:
        cause = "must hold the number of observations behind each mean, when sd is given"
        raise InputError("weights", cause, code="sizes-needed")
    array = _floats("sd", values)
    if array.size == len(sizes):
        array = np.where(sizes < 2, 0.0, array.ravel())
    return _not_negative("sd", array, len(sizes))


def covariates(values: "pd.DataFrame | ArrayLike | None", rows: int) -> "pd.DataFrame | None":
    """`adjust` as a frame of its own, with no missing value; None if it has no column."""
    if values is None:
        return None
    import pandas as pd

    try:
        frame = pd.DataFrame(cast(Any, values), copy=True).reset_index(drop=True).infer_objects()
    except (TypeError, ValueError) as error:
        raise InputError("adjust", f"must be a DataFrame or an (n, k) array ({error})") from error
    if frame.shape[1] == 0:
        return None
    if len(frame) != rows:
        cause = f"has length {len(frame)}, but the other arguments have {rows} rows"
        raise InputError("adjust", cause, code="length")
    missing = frame.isna().any(axis=1).to_numpy()
    refuse("adjust", missing, "is NaN (missing); leave it out", "not-finite")
    if (numbers := frame.select_dtypes("number")).shape[1]:
        _finite("adjust", numbers.to_numpy(float))
    frame.attrs = dict(getattr(values, "attrs", {}))  # They carry the reference that groups share.
    return frame


def predictors(name: str, values: ArrayLike) -> Floats:
    """A finite (n, d) array."""
    array = _floats(name, values)
    if array.ndim == 1:
        array = array[:, None]
    if array.ndim != 2:
        raise InputError(name, f"must have shape (n,) or (n, d), not {array.shape}")
    if array.shape[1] > MOST_PREDICTORS:
        raise InputError(
            name, f"has {array.shape[1]} predictors (columns); the most is {MOST_PREDICTORS}"
        )
    return _finite(name, array)


@overload
def points(values: None, width: int) -> None: ...
@overload
def points(values: ArrayLike, width: int) -> Floats: ...
def points(values: ArrayLike | None, width: int) -> Floats | None:
    """`at` as a finite (m, width) array of its own. One point may stand alone."""
    if values is None:
        return None
    array = np.array(_floats("at", values), ndmin=1)
    if array.ndim == 1 and (width == 1 or len(array) == width):
        array = array.reshape(-1, width)
    if array.ndim != 2 or array.shape[1] != width:
        raise InputError(
            "at", f"must have shape (m, {width}), a column for each predictor, not {array.shape}"
        )
    return _finite("at", array)


def directions(increasing: bool | Sequence[bool] | Bools, width: int) -> Bools:
    flags = np.asarray(increasing, dtype=object)
    if flags.shape not in ((), (width,)) or any(flag not in (True, False) for flag in flags.flat):
        raise InputError(
            "increasing", f"must be True or False, once or for each of the {width} predictors"
        )
    return np.broadcast_to(flags.astype(bool), width)


def _not_negative(name: str, values: ArrayLike, rows: int) -> Floats:
    array = column(name, values, rows)
    refuse(name, array < 0, "is negative, and must be 0 or more", "negative")
    return array


def _floats(name: str, values: ArrayLike) -> Floats:
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise InputError(name, "has masked values; leave those rows out", code="not-finite")
    try:
        array = np.asarray(values)
        if array.dtype.kind in "biufO":
            # Always a copy: the fit keeps it, and the caller may change the original.
            return np.array(array, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(name, f"must hold numbers only ({error})") from error
    raise InputError(name, f"must hold real numbers, not values of type {array.dtype}")


def _finite(name: str, array: Floats) -> Floats:
    if array.size == 0:
        raise InputError(name, "is empty", code="empty")
    if not -_LARGEST <= array.min() <= array.max() <= _LARGEST:
        largest = abs(array.reshape(len(array), -1)).max(axis=1)
        refuse(name, np.isnan(largest), "is NaN (missing); leave it out", "not-finite")
        refuse(name, np.isinf(largest), "is infinite; leave it out", "not-finite")
        refuse(name, largest > _LARGEST, "is too large; use a larger unit")
    return array
