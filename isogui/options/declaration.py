"""What an option has to declare. Its keyword, its flag and "Copy as command" follow from this."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from operator import attrgetter
from typing import Any, TypeVar

from isogui.analysis import digits
from isogui.analysis.models.declaration import Model
from isogui.analysis.preparation.roles import named
from isogui.analysis.settings import Settings
from isogui.options.forms import COLUMN, COLUMNS, Form, Switch, Tagged, is_bool, items_of
from isogui.options.shell import flag_words
from isogui.options.wording import UsageError, in_command, mention
from isogui.sheets.table import Table

# The checked values of the options that were given, by keyword.
Given = Mapping[str, Any]
_Frozen = TypeVar("_Frozen")


@dataclass(frozen=True)
class Option:
    keyword: str  # with dashes, its flag
    form: Form
    help: str
    _: KW_ONLY
    field: str = ""  # where it is stored, if not under its keyword; "figure.title" is nested
    opposite: str = ""  # the flag for False, where False says more than leaving the option out
    opposite_help: str = ""  # a switch and its "no_" flag share theirs
    # The columns of its value that the analysis uses. By default those of `COLUMN` or `COLUMNS`.
    uses: Callable[[Any], Iterable[str]] | None = None
    # The columns of its value whose labels, such as 1:20, are not to be read as numbers.
    labels: Callable[[Any], Iterable[str]] = lambda _: ()

    @property
    def stored_as(self) -> str:
        return self.field or self.keyword

    @property
    def names_columns(self) -> bool:
        return self.form is COLUMN or self.form is COLUMNS

    def checked(self, value: Any) -> Any:
        """None where it is as good as not given. Raises `UsageError`, or TypeError for a switch."""
        if isinstance(self.form, Switch) and not is_bool(value):
            raise TypeError(f"{self.keyword} takes True or False, not {value!r}.")
        if self.opposite and is_bool(value) and not value:
            return False if isinstance(self.form, Switch) else ()
        try:
            return self.form.checked(value)
        except ValueError as error:
            raise UsageError(f"{mention(self.keyword)}: {error}.") from None

    def columns_used(self, value: Any) -> Iterable[str]:
        if self.uses:
            return self.uses(value)
        return items_of(value) if self.names_columns else ()

    def value_for(self, stored: object) -> object:
        """What to give for the field of `stored` to be as it is; None if that is its default."""
        value, default = map(attrgetter(self.stored_as), (stored, type(stored)()))
        if value == default:
            return None
        return False if self.opposite and not value else self.form.written(value)

    def words(self, value: Any) -> list[str]:
        """The flags that give this value."""
        if isinstance(self.form, Tagged):
            return [word for item, tag in value or () for word in flag_words(tag, item)]
        if self.opposite and value is False:
            return flag_words(self.opposite, True)
        return flag_words(self.keyword, value)

    def mention(self, value: object) -> str:
        if self.opposite and value is False and in_command():
            return mention(self.opposite)
        return mention(self.keyword, value)


@dataclass(frozen=True, kw_only=True)
class Setting(Option):
    """An option that is kept in `Settings`. One that only sets its field needs no functions."""

    models: tuple[Model, ...] = ()  # those that take it, if not all
    # Why it would do nothing with these settings, as the rest of a sentence; or None.
    unavailable: Callable[[Settings], str | None] = lambda _: None
    apply: Callable[[Table, Settings, Given], Settings] | None = None
    recall: Callable[[Table, Settings], object] | None = None  # the value that `apply` would need

    def applied(self, table: Table, settings: Settings, given: Given) -> Settings:
        """An option that would do nothing is a misunderstanding, and must not pass in silence."""
        value = given[self.keyword]
        if value is not False and (why := self._why_not(settings)):
            raise UsageError(f"{mention(self.keyword)} {why}.")
        if self.apply:
            return self.apply(table, settings, given)
        if self.names_columns:
            names = tuple(named(table, name).name for name in items_of(value))
            value = names if self.form is COLUMNS else names[0]
        confirmed = replace(settings, guessed=settings.guessed - {self.stored_as})
        return _with_field(confirmed, self.stored_as, value)

    def recalled(self, table: Table, settings: Settings) -> object:
        if self._why_not(settings):
            return None
        return self.recall(table, settings) if self.recall else self.value_for(settings)

    def _why_not(self, settings: Settings) -> str | None:
        keys = [model.key for model in self.models]
        if keys and settings.model not in keys:
            takers = digits.listed([mention("model", key) for key in keys], len(keys), "or")
            return f"is for {takers}, not {settings.model}"
        return self.unavailable(settings)


def as_help(hint: str) -> str:
    """A sentence of the window's, in the style of --help."""
    return hint[0].lower() + hint[1:].rstrip(".?")


def _with_field(owner: _Frozen, path: str, value: object) -> _Frozen:
    name, _, rest = path.partition(".")
    changed = _with_field(getattr(owner, name), rest, value) if rest else value
    return replace(owner, **{name: changed})  # type: ignore[type-var]
