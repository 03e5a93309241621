"""How the engine refuses, and how it comments."""

from dataclasses import dataclass, field


class InputError(ValueError):
    """Input that cannot be analysed, or a question that a fit cannot answer.

    Nothing is dropped silently: a missing value raises this too.

    Attributes
    ----------
    argument : str
        The name of the argument at fault.
    cause : str
        What is wrong, in words that follow the argument's name ("must be above 0"), with no final
        full stop. The wording may change.
    row : int or None
        The first row at fault, counted from 0.
    code : str
        The kind of fault, such as "not-finite" or "sigma-needed". Stable, so scripts can test for
        it. "not-offered" marks a question that makes no sense for the model, and "too-few" one
        that these data cannot answer.

    Examples
    --------
    >>> from isogui import engine
    >>> try:
    ...     engine.binomial([1, 2], [3, 12], [10, 10])
    ... except engine.InputError as error:
    ...     print(error.argument, error.row, error.code)
    successes 1 above-trials
    """

    def __init__(
        self, argument: str, cause: str, row: int | None = None, code: str = "invalid"
    ) -> None:
        super().__init__(argument, cause, row, code)
        self.argument = argument
        self.cause = cause
        self.row = row
        self.code = code

    def __str__(self) -> str:
        where = self.argument if self.row is None else f"{self.argument}[{self.row}]"
        return f"{where}: {self.cause}"


class ConvergenceError(InputError):
    """An iteration did not converge. A caller with no simpler model lets this refusal pass."""

    def __init__(self, *_: object) -> None:
        cause = "did not converge on these data. Leave out a covariate, or merge its rare levels"
        super().__init__("fit", cause, code="not-converged")


@dataclass(frozen=True)
class Note:
    """Something to know about a fit.

    Attributes
    ----------
    code : str
        What kind of note this is. Stable, so scripts can test for it.
    text : str
        The note, for people. The wording may change.
    rows : tuple of int
        The input rows that it is about, counted from 0. Empty if it is about the whole fit.
    """

    code: str
    text: str
    rows: tuple[int, ...] = field(default=(), repr=False, compare=False)
