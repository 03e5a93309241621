"""The fit that the model functions hand back."""

from collections.abc import Sequence
from dataclasses import InitVar, dataclass, fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from isogui.array_types import Floats, Ints, Progress
from isogui.engine._errors import InputError, Note
from isogui.engine._results import IntervalEstimate, TrendTest

if TYPE_CHECKING:
    import pandas as pd

    from isogui.engine._analysis import Analysis


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit:
    """A monotone curve or surface with its intervals, at `m` points in `d` predictors.

    The model functions return one, such as `regression`. It is frozen and its arrays are
    read-only. Outside the data every number is NaN. It remembers the data, so its methods answer
    for the whole curve, whatever points it was made for, at its level and with its seed.

    Attributes
    ----------
    points : ndarray, shape (m, d)
        Where, in the predictors' units.
    estimate, lower, upper : ndarray, shape (m,)
        The mean, share, rate or density, and its confidence interval.
    max_min, min_max : ndarray, shape (m,)
        The two block estimators [1]_, of which `estimate` is the average.
    block_lower, block_upper : ndarray, shape (m, d)
        The corners of the block of rows behind the estimate, smaller values first.
    block_size : ndarray, shape (m,)
        The block's total weight, trials, exposure, observations or visits.
    sigma : ndarray, shape (m,)
        The standard deviation of one observation of weight 1.
    critical_value : ndarray, shape (m,)
        The multiplier of the standard error.
    max_min_block, min_max_block : ndarray, shape (m, 2, d)
        The corners of each estimator's own block.
    notes : tuple of Note
        What the reader should know.
    effects : DataFrame
        The effects of the covariates in `adjust`.

    See Also
    --------
    difference, crossing_ratio : Compare two fits.

    Notes
    -----
    A smooth fit has no blocks: `max_min`, `min_max`, `critical_value` and the block fields are NaN.

    References
    ----------
    .. [1] H. Deng, Q. Han and C.-H. Zhang, "Confidence intervals for multiple isotonic regression
       and other monotone models", Annals of Statistics 49, 2021.

    Examples
    --------
    >>> from isogui import engine
    >>> fit = engine.binomial([1, 2, 3, 4], [2, 8, 24, 36], [40] * 4)
    >>> fit
    <Fit at 4 points in 1 predictor; estimates from 0.05 to 0.9>
    >>> fit.crossing(0.5).estimate
    2.75
    """

    points: Floats
    estimate: Floats
    lower: Floats
    upper: Floats
    max_min: Floats
    min_max: Floats
    block_lower: Floats
    block_upper: Floats
    block_size: Floats
    sigma: Floats
    critical_value: Floats
    max_min_block: Floats
    min_max_block: Floats
    notes: tuple[Note, ...]
    # An InitVar, so that `replace` carries it over while `fields` and `asdict` leave it out.
    _analysis: InitVar[Any] = None

    def __post_init__(self, _analysis: Any) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        object.__setattr__(self, "_analysis", _analysis)

    def __repr__(self) -> str:
        count, predictors = self.points.shape
        parts = [f"{_counted(count, 'point')} in {_counted(predictors, 'predictor')}"]
        known = self.estimate[~np.isnan(self.estimate)]
        if known.size:
            parts.append(f"estimates from {known.min():.4g} to {known.max():.4g}")
        if self.notes:
            parts.append("notes: " + ", ".join(note.code for note in self.notes))
        return f"<Fit at {'; '.join(parts)}>"

    def to_frame(self) -> "pd.DataFrame":
        """The fit as a table.

        Returns
        -------
        DataFrame
            A row for each point. The columns are `x1` to `xd`, `estimate`, `lower`, `upper`,
            `block_size`, `max_min`, `min_max`, `sigma` and `critical_value`, then `block_lower_x1`,
            `block_upper_x1` and so on.

        Examples
        --------
        >>> from isogui import engine
        >>> engine.poisson([1, 2], [3, 7]).to_frame()[["x1", "estimate"]]
            x1  estimate
        0  1.0       3.0
        1  2.0       7.0
        """
        import pandas as pd

        axes = range(self.points.shape[1])
        columns = {f"x{axis + 1}": self.points[:, axis] for axis in axes}
        for name in (
            *("estimate", "lower", "upper", "block_size"),
            *("max_min", "min_max", "sigma", "critical_value"),
        ):
            columns[name] = getattr(self, name)
        for axis in axes:
            columns[f"block_lower_x{axis + 1}"] = self.block_lower[:, axis]
            columns[f"block_upper_x{axis + 1}"] = self.block_upper[:, axis]
        return pd.DataFrame(columns)

    def trend_test(
        self,
        predictor: int | None = None,
        *,
        guessed: bool | Sequence[bool] = False,
        progress: Progress | None = None,
    ) -> TrendTest:
        """Test for a change in the stated direction, and estimate its size.

        Parameters
        ----------
        predictor : int, optional
            A column of `x`, counted from 0, to test given the others. By default the hypothesis
            is that no predictor has any effect.
        guessed : bool or sequence of bool, default False
            Whether the direction was chosen by looking at these data, for all predictors or for
            each. The p-value is doubled for each such direction that is tested.
        progress : callable, optional
            Called with the fraction done. What it raises ends the work.

        Returns
        -------
        TrendTest
            `p_value`, one-sided; and `estimate`, `lower` and `upper` for the change in the curve
            from the point `start` to the point `end`. Those are the lowest and highest of designed
            doses. Otherwise they are the predictor's 10th and 90th percentiles, since a monotone
            fit spikes at its ends. Other predictors are held at their medians, or tested together
            between a low and a high point that have rows beyond them.

        Raises
        ------
        InputError
            For a density or a panel, and where the predictor does not vary on its own.

        Notes
        -----
        The test takes the clearest of several rising contrasts (a line, steps and ramps in the
        predictor's ranks) and allows for their number [1]_, so it finds a late or an early rise as
        well as a steady one. It allows for uneven spread, skew, overdispersion, clusters, serial
        correlation and covariates, and is the same for steps and for a smooth fit. A large p-value
        does not show that there is no trend: see the interval.

        References
        ----------
        .. [1] T. Hothorn, F. Bretz and P. Westfall, "Simultaneous inference in general parametric
           models", Biometrical Journal 50, 2008.

        Examples
        --------
        >>> from isogui import engine
        >>> trend = engine.binomial([0, 1, 2, 4], [4, 5, 9, 16], [40] * 4).trend_test()
        >>> round(trend.estimate, 2), trend.p_value < 0.01
        (0.3, True)
        """
        from isogui.engine._questions.trend import trend_test

        return trend_test(analysis_of(self), predictor, guessed, progress)

    def crossing(
        self,
        value: float,
        *,
        relative: str | None = None,
        one_sided: bool = False,
        progress: Progress | None = None,
    ) -> IntervalEstimate:
        """Where a curve in one predictor reaches a level: an effect dose, such as the LD50.

        Parameters
        ----------
        value : float
            The level, in the response's units unless `relative` is given.
        relative : {None, "range", "extra-risk", "control"}, optional
            Measure the level from the control, which is the curve at the lowest dose. "range" is
            that share of the way to the curve at the highest dose: 0.1 gives the ED10.
            "extra-risk" is that share of the way to a chance of 1, or of 0 if it falls. "control"
            is that multiple of the control: 0.8 is 80% of it. The interval includes the
            uncertainty of the level.
        one_sided : bool, default False
            Give a one-sided lower limit at the fit's level, the BMDL; `upper` is then infinite.
        progress : callable, optional
            Called with the fraction done. What it raises ends the work.

        Returns
        -------
        IntervalEstimate
            `estimate`, NaN where the curve does not reach the level within the data; `lower` and
            `upper`, infinite where the data cannot bound it.

        Raises
        ------
        InputError
            With several predictors, or a `relative` that the model does not have.

        See Also
        --------
        crossing_ratio : The relative potency of two fits.

        Notes
        -----
        The interval holds the doses at which the fit's own band does not rule the level out. For
        steps the estimate is interpolated by centred isotonic regression [1]_, on the fit's
        `scale`, but nothing is assumed between two doses, so each limit is an observed dose. With
        ``smooth=True`` the interval is much shorter.

        References
        ----------
        .. [1] A. P. Oron and N. Flournoy, "Centered isotonic regression: point and interval
           estimation for dose-response studies", Statistics in Biopharmaceutical Research 9, 2017.

        Examples
        --------
        >>> from isogui import engine
        >>> fit = engine.binomial([0, 2, 4, 6], [4, 8, 24, 36], [40] * 4)
        >>> fit.crossing(0.5)
        IntervalEstimate(estimate=3.5, lower=2.0, upper=6.0)
        >>> round(fit.crossing(0.1, relative="extra-risk").estimate, 2)
        1.8
        """
        from isogui.engine._questions.crossing import crossing

        return crossing(analysis_of(self), value, relative, one_sided, progress)

    def prediction(self) -> tuple[Floats, Floats]:
        """The range for one new observation at each point.

        Returns
        -------
        lower, upper : ndarray, shape (m,)
            Limits that hold a new observation of weight or exposure 1 at the fit's level. They are
            whole numbers for counts, and NaN outside the data.

        Raises
        ------
        InputError
            For a yes/no outcome or a density.

        Notes
        -----
        `Fit.lower` and `Fit.upper` bound the mean, and close in as the data grow; these do not.
        The range follows the local spread and the skew of the residuals, and includes the curve's
        own uncertainty. The new observation comes from a new cluster, and has its covariates at
        the reference.

        Examples
        --------
        >>> import numpy as np
        >>> from isogui import engine
        >>> x = np.repeat([1, 2, 3], 100)
        >>> fit = engine.regression(x, np.random.default_rng(0).normal(10 * x), sigma=1)
        >>> lower, upper = fit.prediction()
        >>> (upper - lower).round(), (fit.upper - fit.lower).round(1)
        (array([4., 4., 4.]), array([0.4, 0.4, 0.4]))
        """
        from isogui.engine._questions.prediction import prediction

        return prediction(analysis_of(self), self.points)

    @property
    def effects(self) -> "pd.DataFrame":
        """The effect of each covariate in `adjust`; no rows without it.

        Returns
        -------
        DataFrame
            A row for each term: a numeric covariate, or a level of a factor against its first.
            `estimate`, `lower` and `upper` are a difference for `regression`, and a ratio of odds,
            rates or amounts for the others; for a numeric covariate, that of one unit more.
            `p_value` is two-sided. `covariate` and `level` name the term, and `reference` is the
            covariate's value for which the curve is shown.

        Notes
        -----
        The effects are the same at all values of the predictors. They are estimated beside a
        flexible curve, with standard errors that allow for the noise as `trend_test` does. The
        curve, steps or smooth, is fitted to the rows with exactly these effects taken out.

        Examples
        --------
        >>> import pandas as pd
        >>> from isogui import engine
        >>> batch = pd.DataFrame({"batch": ["A"] * 3 + ["B"] * 3})
        >>> fit = engine.poisson([1, 2, 3] * 2, [10, 20, 30, 20, 40, 60], adjust=batch)
        >>> fit.effects["estimate"].round(2).to_dict()
        {'batch: B': 2.0}
        """
        analysis = analysis_of(self)
        return analysis.effects(analysis.problem.level).to_frame()


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def fit_of(analysis: "Analysis", at: Floats | None, progress: Progress | None = None) -> Fit:
    """The fit at these points, or at the observed ones. What the estimator lacks is NaN."""
    band = analysis.band(at, analysis.problem.interval, progress=progress)
    count, width = band.points.shape
    shapes: dict[str, tuple[int, ...]] = dict.fromkeys(("block_lower", "block_upper"), (width,))
    shapes |= dict.fromkeys(("max_min_block", "min_max_block"), (2, width))
    shapes |= dict.fromkeys(("max_min", "min_max", "block_size", "critical_value"), ())
    blanks = {name: np.broadcast_to(np.nan, (count, *shape)) for name, shape in shapes.items()}
    return Fit(**blanks | band.columns(), notes=band.notes, _analysis=analysis)


def analysis_of(fit: Fit, argument: str = "fit") -> "Analysis":
    """The data and the work behind a fit, which was passed as `argument`."""
    analysis: Analysis | None = vars(fit).get("_analysis") if isinstance(fit, Fit) else None
    if analysis is None:
        raise InputError(argument, "must be a Fit returned by one of the engine's model functions")
    return analysis


def evaluated_at(result: Fit, points: Floats, progress: Progress | None = None) -> Fit:
    """The same fit at other (m, d) points, without fitting again."""
    return fit_of(analysis_of(result), points, progress)


def without_rows(result: Fit) -> Fit:
    """The same numbers without the data that questions need, so that those can be freed."""
    return replace(result, _analysis=None)


def take(result: Fit, rows: Ints | slice) -> Fit:
    """The fit at some of its points."""
    names = [each.name for each in fields(Fit) if each.name != "notes"]
    return replace(result, **{name: getattr(result, name)[rows] for name in names})
