"""The lower layers' refusals and notes, each with the option that settles it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from isogui.analysis import digits
from isogui.analysis.preparation.roles import columns_listed
from isogui.analysis.problems import AnalysisError, OutcomeNote
from isogui.atomic import WriteError
from isogui.options.reading import READING_OPTIONS, reading_values
from isogui.options.wording import UsageError, in_command, mention, mention_with_column
from isogui.project.project import ProjectError
from isogui.sheets.options import Offer, ReadOption, ReadOptions, SheetError
from isogui.sheets.table import Table, TableNote

_TIDYING = (ReadOption.MISSING, ReadOption.FILL_DOWN)
_OFFERS = ("cross-table", "encoding-guessed", "date-serials")
_MAY_HIDE_COLUMNS = ("encoding-guessed", "cross-table", "second-table", "no-header", "rows-above")
# Each of these messages ends on the advice that this option, with this value, follows.
_SETTLED_BY = {
    "sigma-needed": ("sigma", None),
    "shape-needed": ("shape", None),
    "total-falls": ("counts", "new"),
    "more-than-trials": ("failures", None),
    "below-start": ("start", None),
}


@contextmanager
def public_errors() -> Iterator[None]:
    """Python gets the built-in exceptions. The command has to tell bad input from a fault."""
    try:
        with explaining():
            yield
    except (UsageError, WriteError) as error:
        if in_command():
            raise
        raise (OSError if isinstance(error, WriteError) else ValueError)(str(error)) from None


@contextmanager
def explaining(table: Table | None = None, reading: ReadOptions | None = None) -> Iterator[None]:
    """Turn refusals into `UsageError`.

    With `table`, a missing role also lists the columns. With `reading`, a missing column also
    names the other ways to read the file.
    """
    try:
        yield
    except AnalysisError as error:
        raise UsageError(f"{error.text} {_way_out(error, table, reading)}".strip()) from error
    except SheetError as error:
        option = error.option and _reading_option(error.option)
        verb = "Check" if error.code in ("unknown-column", "no-such-table") else "Use"
        raise UsageError(f"{error.text} {verb} {option}." if option else error.text) from error
    except ProjectError as error:
        raise UsageError(error.text) from error


def outcome_note(note: OutcomeNote, *, can_read: bool) -> str:
    """With its way out. Of the options for reading, a project takes only the tidying ones."""
    if note.code == "mean-spread":
        sd, se, weights, size = map(mention, ("sd", "se", "weights", "sample_size"))
        return f"{note.text} See {sd} or {se}, with {weights} or {size}."
    if note.reading and (can_read or note.reading.option in _TIDYING):
        return f"{note.text} {_remedy(note.reading)}".strip()
    return note.text


def table_note(note: TableNote) -> str:
    """A note of the reader's, and the option to use if it calls for one."""
    return f"{note.text} {_remedy(note)}".strip()


def _remedy(note: TableNote) -> str:
    if note.offers:
        return _offered(note.offers)
    if note.option and (note.warning or note.code in _OFFERS):
        return f"See {_reading_option(note.option)}."
    return ""


def _offered(offers: Sequence[Offer]) -> str:
    changes = [reading_values(offer.applied_to(ReadOptions())) for offer in offers]
    options = [option.mention(value) for change in changes for option, value in change]
    return f"See {digits.listed(options, last='or')}."


def about_sheet(table: Table, reading: ReadOptions) -> str:
    """Which sheet was read, where that is not plain from the options."""
    sheets, option = table.detected.sheets, mention("sheet")
    if reading.sheet is not None:
        return "" if sheets else f"{table.name} has no sheets, so {option} plays no part."
    passed = (table.sheet, *table.detected.hidden_sheets)
    others = digits.listed([digits.quoted(n) for n in sheets if n not in passed], last="or")
    return others and f'The sheet "{table.sheet}" was read. For {others}, use {option}.'


def _reading_option(field: ReadOption) -> str:
    if field is ReadOption.DAY_FIRST:
        return f"{mention('day_first', True)} or {mention('month_first', True)}"
    return mention(next(each.keyword for each in READING_OPTIONS if each.stored_as == field))


def _other_readings(table: Table | None, reading: ReadOptions | None) -> str:
    """What may have kept a column from being found."""
    if table is None or reading is None:
        return ""
    hints = [
        f"{note.text} {_remedy(note) or f'See {_reading_option(note.option)}.'}"
        for note in table.notes
        if note.option and (note.code in _MAY_HIDE_COLUMNS or (note.offers and not note.column))
    ]
    hints += (note.text for note in table.notes if note.code == "stacked")
    return " ".join([*hints, about_sheet(table, reading)])


def _way_out(error: AnalysisError, table: Table | None, reading: ReadOptions | None) -> str:
    if error.code == "unknown-column":
        return _other_readings(table, reading)
    if error.code == "order-needed":
        notes = [note for note in table.notes if note.column == error.column] if table else []
        order = mention("order", f"{error.column}=first,second,third")
        offers = [offer for note in notes for offer in note.offers]
        return f"{_offered(offers)} Or use {order}." if offers else f"Use {order}."
    if error.code == "role-needed":
        keywords = (
            ["increasing", "decreasing"] if error.control == "predictors" else [error.control]
        )
        options = " or ".join(mention_with_column(str(keyword)) for keyword in keywords)
        columns = columns_listed(table) if table else ""
        return f"Use {options}. {columns} {_other_readings(table, reading)}"
    if error.code in _SETTLED_BY:
        return f"The option for that is {mention(*_SETTLED_BY[error.code])}."
    return ""
