"""`isogui.read` and `isogui.analyze`. `isogui.options` declares what their keywords mean.

Everything else is imported on first use, to keep `import isogui` instant.
"""

from __future__ import annotations

from functools import cached_property, wraps
from typing import TYPE_CHECKING, Any, Literal, ParamSpec, TypeVar

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Mapping
    from datetime import date
    from os import PathLike

    import pandas as pd

    from isogui.headless.running import Run

    File = str | PathLike[str]
    Names = str | Iterable[str]
    Value = float | str | date  # text is read as it would be in a cell: "50%", "250 nM"
    Values = Value | Iterable[Value]

_Keywords = ParamSpec("_Keywords")
_Returned = TypeVar("_Returned")


def _with_synonyms(function: Callable[_Keywords, _Returned]) -> Callable[_Keywords, _Returned]:
    """Only out here is it known whether `increasing` or `decreasing` was given first."""

    @wraps(function)
    def call(*data: Any, **keywords: Any) -> _Returned:
        from inspect import signature

        from isogui.options.synonyms import without_synonyms

        return function(*data, **without_synonyms(keywords, signature(function).parameters))

    return call


@_with_synonyms
def read(
    path: File,
    *,
    sheet: str | int | None = None,
    header_row: int | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    day_first: bool | None = None,
    month_first: bool | None = None,
    type: Mapping[str, str] | Names | None = None,
    cross_table: bool | None = None,
    table: int | Literal["all"] | None = None,
    stack: Names | Literal[False] | None = None,
    missing: Mapping[str, Values] | Values | None = None,
    fill_down: Names | None = None,
) -> pd.DataFrame:
    """Read a spreadsheet as the isogui window does.

    Titles, totals and footnotes around the table are left out, and the encoding, the separator,
    the decimal mark and the order of day and month are detected.

    Parameters
    ----------
    path : str or path
        An Excel, OpenDocument, CSV or other text file, a Stata, SPSS or SAS file, or an isogui
        project, whose table comes with its edits.
    sheet : str or int, optional
        The sheet's name, or its number from 1.
    header_row : int, optional
        The row with the column names, from 1; 0 for none.
    separator, decimal, encoding : str, optional
        Such as ``";"``, ``","`` and ``"cp1252"``.
    day_first, month_first : bool, optional
        Whether 02/01/2024 is 2 January, or 1 February.
    type : dict, optional
        Column to ``"number"``, ``"date"`` or ``"text"``.
    cross_table : bool, optional
        Whether to unfold row labels, column labels and a grid of values into three columns.
    table : int or "all", optional
        Which of the tables on a sheet, from 1. ``"all"`` stacks them, with their titles in a
        column ``Table``.
    stack : list of str, optional
        Replicate columns to put under each other as ``Value``, with their names in ``Column``.
        False keeps apart even those under one merged name.
    missing : scalar, list or dict, optional
        Codes that mean "missing", for all columns or by column: ``{"SBP": 9999}``.
    fill_down : str or list of str, optional
        Columns in which a blank cell takes the value above it.

    Returns
    -------
    pandas.DataFrame
        Numbers are floats, and 12% is 0.12. Dates are datetime64. Text is categorical, and
        ordered where its labels have a natural order. A cell with no usable value is missing.
        ``attrs["notes"]`` lists what reading skipped, assumed or could not use.

    Raises
    ------
    ValueError
        If the file cannot be read, or is ambiguous. The message names the keyword to give.
    TypeError
        For an unknown keyword.

    Warns
    -----
    UserWarning
        For each note that could bias a result, such as cells that hold ``<0.5``.

    See Also
    --------
    analyze : Fit a model to the frame, or to the file directly.

    Examples
    --------
    >>> frame = isogui.read("trial.xlsx", sheet="Week 2", missing=-99)  # doctest: +SKIP
    """
    keywords = {name: value for name, value in locals().items() if name != "path"}
    import warnings
    from pathlib import Path

    from isogui.headless.opening import open_file
    from isogui.headless.refusals import public_errors, table_note
    from isogui.options.catalog import checked
    from isogui.sheets.frames import to_frame

    with public_errors():
        found = open_file(Path(path), checked(keywords), needed=None).table
    frame = to_frame(found)
    frame.attrs["notes"] = [table_note(note) for note in found.notes]
    for note, text in zip(found.notes, frame.attrs["notes"], strict=True):
        if note.warning:
            warnings.warn(text, stacklevel=3)
    return frame


@_with_synonyms
def analyze(
    data: pd.DataFrame | File,
    *,
    # The model, its columns and its rows
    analysis: str | None = None,
    model: str | None = None,
    response: str | None = None,
    increasing: Names | None = None,
    decreasing: Names | None = None,
    predictors: Mapping[str, str] | Iterable[tuple[str, str]] | None = None,
    guessed_direction: Names | None = None,
    weights: str | None = None,
    sd: str | None = None,
    se: str | None = None,
    trials: str | None = None,
    failures: str | None = None,
    exposure: str | None = None,
    time: str | None = None,
    subject: str | None = None,
    cluster: str | None = None,
    adjust: Names | None = None,
    group: str | None = None,
    order: Mapping[str, Iterable[Value]] | Names | None = None,
    display_name: Mapping[str, str] | Names | None = None,
    where: Mapping[str, Values] | Names | None = None,
    exclude: int | str | Iterable[int | str] | None = None,
    # The fit and its intervals
    sample_size: float | None = None,
    noise: str | None = None,
    sigma: float | None = None,
    least_block: float | None = None,
    event: Value | None = None,
    per: float | None = None,
    shape: float | None = None,
    start: float | None = None,
    counts: str | None = None,
    curve: str | None = None,
    smooth: bool = False,
    scale: str | None = None,
    serial: bool | None = None,
    exact: bool = False,
    level: float | str | None = None,
    interval: str | None = None,
    compare: str | None = None,
    seed: int | None = None,
    # Questions
    versus: Value | None = None,
    difference: bool = False,
    threshold: Values | None = None,
    effect_dose: Values | None = None,
    extra_risk: Values | None = None,
    percent_of_control: Values | None = None,
    no_effect: bool = False,
    at: pd.DataFrame | Value | Iterable[Values] | None = None,
    at_file: File | None = None,
    at_sheet: str | int | None = None,
    prediction: bool = False,
    reading: Values | None = None,
    unknowns: bool = False,
    samples: str | None = None,
    coverage: bool | int = False,
    coverage_truth: str | None = None,
    coverage_interval: Names | None = None,
    coverage_group: Value | None = None,
    # As in `read`
    sheet: str | int | None = None,
    header_row: int | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    day_first: bool | None = None,
    month_first: bool | None = None,
    type: Mapping[str, str] | Names | None = None,
    cross_table: bool | None = None,
    table: int | Literal["all"] | None = None,
    stack: Names | Literal[False] | None = None,
    missing: Mapping[str, Values] | Values | None = None,
    fill_down: Names | None = None,
    # The figure
    title: str | None = None,
    axis_label: Mapping[str, str] | Names | None = None,
    value_label: str | None = None,
    log_axis: Names | None = None,
    log_value: bool = False,
    side_by_side: bool = False,
    figure: Mapping[str, object] | Names | None = None,
    # Output
    output: File | Iterable[File] | None = None,
    all_analyses: bool = False,
    answers: bool = False,
) -> Result:
    """Fit a monotone model with confidence intervals, and answer questions about it.

    Every flag of ``isogui analyze`` is a keyword, with ``_`` for ``-``. A flag that may be repeated
    takes a list, a switch takes a bool, and ``COL=TEXT`` is a dict. The usual ones are below;
    ``isogui analyze --help`` has them all. No column is guessed. A keyword left at its default
    leaves a project's own setting alone.

    Parameters
    ----------
    data : pandas.DataFrame, str or path
        The table, a file that `read` takes, or an isogui project, whose settings the keywords
        overrule one by one. An ordered categorical keeps its order.
    response : str
        The column with the measured value, the yes/no outcome, the count or the sample.
    increasing, decreasing : str or list of str
        One to six predictors in all, which the response rises or falls with. They keep the order
        in which they are given.
    predictors : dict, optional
        In their place, for any order: ``{"a": "increasing", "b": "decreasing", ...}``.
    model : str, default "regression"
        Or "binomial", "poisson", "gamma", "density", "current-status" or "panel-count".
    weights, trials, failures, exposure, time, subject : str, optional
        The model's further columns.
    sd, se : str, optional
        The rows are means with this spread, and `weights` holds their n.
    group : str, optional
        Fit each value of this column on its own, and compare the groups.
    cluster : str, optional
        Rows with one value of this column, such as a subject or a litter, are not independent.
    adjust : str or list of str, optional
        Covariates with no direction.
    curve : str, default "steps"
        Or "smooth", for a smooth monotone curve or surface. ``smooth=True`` means the same.
    scale : str, default "auto"
        Or "log" or "plain": the scale on which steps are interpolated along one numeric predictor,
        to read a dose. "auto" takes the logarithm for a dilution series.
    serial : bool, optional
        Whether errors are correlated along the one predictor. By default the data decide.
    order : dict, optional
        Text column to its labels from least to greatest.
    where : str or list of str, optional
        Keep only these rows, as in ``"supp=VC"`` or ``"dose>=1"``.
    level : float, default 0.95
        The confidence level, from 0.5 to 0.999.
    interval : str, default "recommended"
        The kind of interval; see `isogui.engine.regression`.
    seed : int, default 0
        Seeds the simulations. The same input gives the same numbers.
    at : list or pandas.DataFrame, optional
        Further points to estimate at: values of the one predictor, tuples in the predictors'
        order, or a frame whose columns bear their names.
    threshold : float, str or list, optional
        Find where the fit reaches these values, such as ``40`` or ``"50%"``.
    versus : str, optional
        The group that the others are compared with; the first by default.
    analysis : str, optional
        Which of a project's analyses; by default the one that was showing.
    output : str, path or list, optional
        Files to save at once, all or none; see `Result.save`.

    Returns
    -------
    Result
        With the DataFrames ``results`` and ``answers``, the lists ``notes`` and ``sentences``,
        and the method ``save``.

    Raises
    ------
    ValueError
        If the data or a keyword's value do not allow the analysis. The message names the cause
        and the way out.
    TypeError
        For an unknown keyword.

    See Also
    --------
    read : Only read the file.
    isogui.engine : The same fits on arrays.

    Notes
    -----
    Rows with a missing value are left out, and counted in a note. Notes and `exclude` number a
    DataFrame's rows as a spreadsheet would under its header, so the first is row 2.

    References
    ----------
    .. [1] H. Deng, Q. Han and C.-H. Zhang, "Confidence intervals for multiple isotonic regression
       and other monotone models".

    Examples
    --------
    >>> import isogui, pandas as pd
    >>> frame = pd.DataFrame({"dose": [1, 2, 4, 8], "dead": [2, 9, 7, 18], "tested": 20})
    >>> result = isogui.analyze(
    ...     frame, model="binomial", response="dead", trials="tested", increasing="dose"
    ... )
    >>> result.results["estimate"].round(2).tolist()
    [0.1, 0.4, 0.4, 0.9]
    """
    arguments = dict(locals())
    from isogui.headless.refusals import public_errors
    from isogui.headless.running import run

    with public_errors():
        return Result(run(**arguments))


class Result:
    """What `analyze` found.

    Attributes
    ----------
    results : pandas.DataFrame
        A row for each distinct observed point of each group, then for each asked point: the group
        and the predictors, ``estimate``, ``lower``, ``upper``, ``block_size`` and the workings.
    answers : pandas.DataFrame
        A row for each answer: ``question``, ``group``, ``detail``, ``estimate``, ``lower``,
        ``upper``, ``p_value`` and ``lowest_effect``. An open limit is infinite.
    notes : list of str
        What was left out, assumed or allowed for. Each begins with "Warning:" or "Note:".
    sentences : list of str
        The answers in words.
    """

    def __init__(self, run: Run) -> None:
        self._run, found = run, run.findings[run.name]
        self.notes = [*(f"Note: {note}" for note in run.project.notes), *found.notes]
        self.sentences = found.sentences

    @cached_property
    def results(self) -> pd.DataFrame:
        from isogui.presentation.tables.results import results

        return results(self._run.outcome).frame.copy()

    @cached_property
    def answers(self) -> pd.DataFrame:
        from isogui.presentation.tables.answers import answers_frame

        return answers_frame(self._run.outcome)

    def __repr__(self) -> str:
        lines = [*self.notes, *self.sentences]
        summary = self._run.findings[self._run.name].summary
        return "\n".join([summary, *lines[:12], *["…"] * (len(lines) > 12)])

    def save(self, path: File) -> None:
        """Write a file, whole or not at all. Nothing is fitted again.

        Parameters
        ----------
        path : str or path
            Its extension says what to write: ``.xlsx`` the report, ``.csv`` the results, ``.png``,
            ``.svg`` or ``.pdf`` the figure, and ``.isogui`` a project for the window.

        Raises
        ------
        ValueError
            For another extension, or for the file that the data came from.
        OSError
            If the file cannot be written.
        """
        from pathlib import Path

        from isogui.headless.refusals import public_errors

        with public_errors():
            self._run.save(Path(path))
