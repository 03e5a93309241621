"""Messages name an option as their reader writes it: a keyword in Python, a flag in a command."""

import json
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from isogui.options.shell import flag_of, flag_words, keyword_of, quoted

_IN_COMMAND = ContextVar("in_command", default=False)


class UsageError(Exception):
    """Bad input. The text is the whole message."""


@contextmanager
def as_command() -> Iterator[None]:
    """Within this, messages name flags."""
    token = _IN_COMMAND.set(True)
    try:
        yield
    finally:
        _IN_COMMAND.reset(token)


def in_command() -> bool:
    return _IN_COMMAND.get()


def mention(keyword: str, value: object = None) -> str:
    """Such as --model gamma, or model="gamma"; with no value, the name alone."""
    if in_command():
        return " ".join(map(_legible, flag_words(keyword, True if value is None else value)))
    keyword = keyword_of(keyword)
    if value is None:
        return f"`{keyword}`"
    written = value if isinstance(value, bool) else json.dumps(value, ensure_ascii=False)
    return f"{keyword}={written}"


def mention_with_column(keyword: str) -> str:
    return f"{flag_of(keyword)} COL" if in_command() else f"{keyword}=COL"


def _legible(word: str) -> str:
    if re.search(r'["$`\\!%]|^-|^[\w-]+$', word):
        return quoted([word], windows=sys.platform == "win32")
    return f'"{word}"'  # which every shell reads alike
