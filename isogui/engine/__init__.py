"""Monotone estimates with confidence intervals: arrays in, a `Fit` out.

The names in `__all__` are the whole public interface.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from isogui.engine._errors import InputError, Note
from isogui.engine._fit import Fit

if _TYPE_CHECKING:
    from isogui.engine._comparing import crossing_ratio, difference
    from isogui.engine._models.binomial import binomial
    from isogui.engine._models.current_status import current_status
    from isogui.engine._models.density import density
    from isogui.engine._models.gamma import gamma
    from isogui.engine._models.panel_count import panel_count
    from isogui.engine._models.poisson import poisson
    from isogui.engine._models.regression import regression

__all__ = [
    "Fit",
    "InputError",
    "Note",
    "binomial",
    "crossing_ratio",
    "current_status",
    "density",
    "difference",
    "gamma",
    "panel_count",
    "poisson",
    "regression",
]


def __getattr__(name: str) -> object:
    # The models load numba and SciPy, which the window should not wait for when it opens.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    compares = name in ("crossing_ratio", "difference")
    module = "_comparing" if compares else f"_models.{name}"
    return getattr(_import_module(f"{__name__}.{module}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__} - {"facade"})
