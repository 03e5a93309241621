"""The arguments that the model functions share, checked and turned into a fit."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from isogui.array_types import Progress
from isogui.engine import _inputs
from isogui.engine._analysis import Analysis
from isogui.engine._errors import InputError
from isogui.engine._fit import Fit, fit_of
from isogui.engine._observations import Observations
from isogui.engine._problem import FitProblem

if TYPE_CHECKING:
    import pandas as pd


def fit_call(
    model: str,
    rows: Observations,
    *,
    at: ArrayLike | None,
    progress: Progress | None,
    increasing: bool | Sequence[bool] = True,
    cluster: ArrayLike | None = None,
    adjust: "pd.DataFrame | ArrayLike | None" = None,
    smooth: bool = False,
    curve: str = "steps",
    **options: Any,
) -> Fit:
    """`rows` may have weight 0. `options` are fields of `FitProblem`."""
    if progress is not None and not callable(progress):
        raise InputError("progress", "must be a function of the fraction done, or None")
    _inputs.flag("smooth", smooth)
    if cluster is not None:
        rows = replace(rows, cluster=_inputs.labels("cluster", cluster, len(rows)))
    frame = _inputs.covariates(adjust, len(rows))
    if rows.weights.min() == 0:
        kept = np.flatnonzero(rows.weights)
        rows = replace(rows.take(kept), index=kept)
        frame = None if frame is None else frame.iloc[kept].reset_index(drop=True)
    problem = FitProblem(
        model=model,
        rows=rows,
        rising=_inputs.directions(increasing, rows.x.shape[1]),
        adjust=frame,
        curve="smooth" if smooth and curve == "steps" else curve,
        **options,
    )
    return fit_of(Analysis(problem), _inputs.points(at, rows.x.shape[1]), progress)
