"""The arguments that the model functions share, checked and turned into a fit."""

from dataclasses import replace
from typing import Any

import numpy as np

from isogui.engine import _inputs
from isogui.engine._analysis import Analysis
from isogui.engine._errors import InputError
from isogui.engine._fit import Fit, fit_of
from isogui.engine._observations import Observations
from isogui.engine._problem import FitProblem

# The keywords that are fields of `FitProblem` as they stand.
_OPTIONS = "curve", "scale", "serial", "noise", "exact", "level", "interval", "seed"


def fit_call(model: str, rows: Observations, arguments: dict[str, Any], **fields: Any) -> Fit:
    """`arguments` are the model function's, by name, and `fields` what it makes of its own."""
    progress, width = arguments["progress"], rows.x.shape[1]
    if progress is not None and not callable(progress):
        raise InputError("progress", "must be a function of the fraction done, or None")
    fields |= {name: arguments[name] for name in _OPTIONS if name in arguments}
    _inputs.flag("smooth", smooth := arguments.get("smooth", False))
    if smooth and fields["curve"] == "steps":
        fields["curve"] = "smooth"
    fields.setdefault("rising", _inputs.directions(arguments.get("increasing", True), width))
    if (cluster := arguments.get("cluster")) is not None:
        rows = replace(rows, cluster=_inputs.labels("cluster", cluster, len(rows)))
    frame = _inputs.covariates(arguments.get("adjust"), len(rows))
    if rows.weights.min() == 0:
        kept = np.flatnonzero(rows.weights)
        rows = replace(rows.take(kept), index=kept)
        frame = None if frame is None else frame.iloc[kept].reset_index(drop=True)
    analysis = Analysis(FitProblem(model=model, rows=rows, adjust=frame, **fields))
    return fit_of(analysis, _inputs.points(arguments["at"], width), progress)
