"""The parts that the models' docstrings share, written once so that each `help()` is whole."""

from string import Template
from textwrap import dedent
from typing import TypeVar

Documented = TypeVar("Documented")

_PARTS = {
    "x": """\
x : array_like, shape (n,) or (n, d)
    Up to six predictors, in any row order.""",
    "increasing": """\
increasing : bool or sequence of bool, default True
    Whether the response rises with the predictors: once for all, or once for each.
exact : bool, default False
    Never thin the grid. Otherwise a design with very many distinct points in several
    predictors is grouped into ranges, with a note.""",
    "dependence": """\
cluster : array_like, shape (n,), optional
    Labels, as numbers or text. Rows with one label are not independent: they come from the
    same subject, litter, dish or site.
serial : bool, optional
    Whether errors are correlated along a single predictor, as in a time series. By default
    the data decide, unless there are clusters.
adjust : DataFrame or array_like of shape (n, k), optional
    Covariates with no direction. Text and categorical columns are factors. The curve is for a
    reference that a note states, and `Fit.effects` has their effects.""",
    "smooth": """\
smooth : bool, default False
    Fit a smooth monotone curve or surface in place of steps. It is sharper, and assumes that
    the truth has no jump. `interval` must be "recommended" or "simultaneous".""",
    "curve": """\
curve : {"steps", "smooth"}, default "steps"
    The estimator. ``smooth=True`` means "smooth".
scale : {"auto", "log", "plain"}, default "auto"
    The scale on which steps in one predictor are interpolated, to read a dose. "auto" takes the
    logarithm for a dilution series, unless the response is a straight line in the dose itself.""",
    "interval": """\
level : float, default 0.95
    The confidence level, from 0.5 to 0.999.
interval : str, default "recommended"
    "recommended" is calibrated on the data's own design and noise, and its limits are
    monotone. "simultaneous" is a wider band that holds at all points at once. The others are
    those of [1]_, for independent rows: "published" (its formula), "adjusted" (with simulated
    critical values), "conservative" (valid where the truth is flat) and "max-min".""",
    "likelihood": """\
    With one predictor there is also "likelihood-ratio".""",
    "rest": """\
at : array_like, shape (m,) or (m, d), optional
    The points to evaluate; by default the distinct observed ones, sorted. Outside the data
    the results are NaN. A point's numbers do not depend on the other points.
seed : int, default 0
    The same input and seed give the same numbers, on any number of threads.
progress : callable, optional
    Called with the fraction done. What it raises ends the work.

Returns
-------
Fit
    `estimate`, `lower` and `upper` at each of `points`, the blocks behind them, and `notes` on
    the data. `Fit.to_frame` gives a table.

Raises
------
InputError
    If the input cannot be analysed. It names the argument, and the row where there is one.""",
    "references": """\
References
----------
.. [1] H. Deng, Q. Han and C.-H. Zhang, "Confidence intervals for multiple isotonic regression
   and other monotone models", Annals of Statistics, 2021.""",
}


def documented(function: Documented) -> Documented:
    """Fill the docstring's `$name` lines with the shared parts."""
    if function.__doc__:
        first, rest = function.__doc__.split("\n", 1)
        function.__doc__ = Template(f"{first}\n{dedent(rest)}").substitute(_PARTS)
    return function
