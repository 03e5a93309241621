"""The public comparisons of two fits."""

from numpy.typing import ArrayLike

from isogui.array_types import Progress
from isogui.engine._fit import Fit, analysis_of
from isogui.engine._questions.comparison import Comparison
from isogui.engine._results import CurveDifference, IntervalEstimate


def difference(
    a: Fit,
    b: Fit,
    at: ArrayLike | None = None,
    *,
    comparisons: int = 1,
    progress: Progress | None = None,
) -> CurveDifference:
    """The curve of `b` minus that of `a`, with a test of whether they are the same.

    Parameters
    ----------
    a, b : Fit
        Fits of one model at one level, to different rows.
    at : array_like, shape (m,) or (m, d), optional
        Where to compare them. By default at the observed points that lie within both fits' data.
    comparisons : int, default 1
        How many comparisons are made in all, such as the number of groups less one. The intervals
        and the p-value allow for that number, by Bonferroni's rule.
    progress : callable, optional
        Called with the fraction done. What it raises ends the work.

    Returns
    -------
    CurveDifference
        `points`, then `estimate`, `lower` and `upper` at each, and one `p_value` for "the curves
        are the same". That is NaN where the rows are too few, or too far apart, for the test.

    Raises
    ------
    InputError
        If the fits are not alike, or have no range of the predictors in common.

    See Also
    --------
    crossing_ratio : Compare the doses at which they reach a level.

    Notes
    -----
    The fits are taken as independent, except that a `cluster` label or panel subject found in both
    is the same cluster, and its rows are paired. Adjusted curves are compared at the reference of
    `a`.

    The interval joins the two recommended intervals by squaring and adding their margins [1]_, and
    holds for one point at a time. The test takes the clearest of several contrasts between the
    rows, so it finds curves that cross as well as curves that are shifted. It does not depend on
    `at` or on `smooth`, and it can find a difference that no single point shows.

    References
    ----------
    .. [1] R. G. Newcombe, "Interval estimation for the difference between independent
       proportions: comparison of eleven methods", Statistics in Medicine 17, 1998.

    Examples
    --------
    >>> from isogui import engine
    >>> dose, trials = [1, 2, 4, 8], [40] * 4
    >>> a = engine.binomial(dose, [2, 8, 16, 28], trials)
    >>> b = engine.binomial(dose, [6, 18, 30, 38], trials)
    >>> found = engine.difference(a, b)
    >>> found.estimate.round(2)
    array([0.1 , 0.25, 0.35, 0.25])
    >>> found.p_value < 0.001
    True
    """
    pair = Comparison(analysis_of(a, "a"), analysis_of(b, "b"), comparisons, progress)
    return pair.difference(at)


def crossing_ratio(
    a: Fit,
    b: Fit,
    value: float,
    *,
    relative: str | None = None,
    comparisons: int = 1,
    progress: Progress | None = None,
) -> IntervalEstimate:
    """The dose at which `b` reaches a level, divided by the dose at which `a` does.

    A ratio of 2 says that `b` needs twice the dose: `a` is twice as potent.

    Parameters
    ----------
    a, b : Fit
        Fits of one model at one level, to different rows, in one predictor that is never negative.
    value : float
        The level.
    relative : {None, "range", "extra-risk", "control"}, optional
        As for `Fit.crossing`. Each curve is then measured from its own control.
    comparisons : int, default 1
        How many comparisons are made in all. The interval allows for that number.
    progress : callable, optional
        Called with the fraction done. What it raises ends the work.

    Returns
    -------
    IntervalEstimate
        `estimate`, NaN unless both curves reach the level; `lower`, 0 where the data cannot bound
        it; and `upper`, then infinite.

    Raises
    ------
    InputError
        If the fits are not alike, or have several predictors or a negative one.

    See Also
    --------
    Fit.crossing, difference

    Notes
    -----
    The two crossings' margins are squared and added on the log scale [1]_. The curves need not be
    parallel, so the ratio may change with the level. Clusters and covariates are treated as in
    `difference`. Between a few doses, ``smooth=True`` gives a much shorter interval than steps.

    References
    ----------
    .. [1] G. Y. Zou and A. Donner, "Construction of confidence limits about effect measures: a
       general approach", Statistics in Medicine 27, 2008.

    Examples
    --------
    >>> from isogui import engine
    >>> dose, trials = [1, 2, 4, 8], [40] * 4
    >>> a = engine.binomial(dose, [6, 20, 30, 38], trials)
    >>> b = engine.binomial(dose, [2, 8, 20, 28], trials)
    >>> engine.crossing_ratio(a, b, 0.5).estimate
    2.0
    """
    pair = Comparison(analysis_of(a, "a"), analysis_of(b, "b"), comparisons, progress)
    return pair.crossing_ratio(value, relative)
