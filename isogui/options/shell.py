"""The words of a command line: flags, their values, and quoting for a shell."""

import csv
import io
import re
import shlex
from collections.abc import Iterable


def flag_of(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def keyword_of(key: str) -> str:
    return key.replace("-", "_")


def flag_words(keyword: str, value: object) -> list[str]:
    """True is the bare flag, None or False none. A list repeats it, and a tuple is a point."""
    flag = flag_of(keyword)
    if isinstance(value, list):
        return [word for item in value for word in flag_words(keyword, item)]
    if value is None or isinstance(value, bool):
        return [flag] if value else []
    text = comma_list(map(str, value)) if isinstance(value, tuple) else str(value)
    return [f"{flag}={text}"] if text.startswith("-") else [flag, text]


def quoted(words: list[str], *, windows: bool) -> str:
    """For a POSIX shell, or for the Windows command prompt."""
    if not windows:
        return shlex.join(words)
    # The prompt expands %NAME% even within quotes, but a lone percent sign is safe.
    guard_percent = sum(word.count("%") for word in words) > 1
    return " ".join(_for_prompt(word, guard_percent) for word in words)


def _for_prompt(word: str, guard_percent: bool) -> str:
    if guard_percent and "%" in word:
        return "^%".join(piece and _for_prompt(piece, False) for piece in word.split("%"))
    if re.fullmatch(r"[\w\-.:/\\]+", word):
        return word
    # A doubled quote, unlike \", keeps the prompt's own count of quotes even.
    word = re.sub(r'(\\+)(?="|\Z)', r"\1\1", re.sub(r"[\r\n]+", " ", word))
    return '"' + word.replace('"', '""') + '"'


def comma_list(values: Iterable[str]) -> str:
    """Values joined by commas. One that holds a comma or a quote is quoted, as in CSV."""
    line = io.StringIO()
    csv.writer(line).writerow(values)
    return line.getvalue().removesuffix("\r\n")
