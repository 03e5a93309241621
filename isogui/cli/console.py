"""Standard output and error: messages, and streams that may be absent or closed."""

import argparse
import errno
import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NoReturn, TextIO

from isogui.atomic import WriteError
from isogui.options.wording import UsageError

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


class Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str, usage: str | None = None, epilog: str = ""):
        # An abbreviation that works today would break when a flag is added.
        super().__init__(
            prog,
            usage,
            description,
            epilog,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message[0].upper()}{message[1:]}. See {self.prog} --help.")


def set_up_streams() -> None:
    """A windowed build has no streams at all, and a console's code page may lack a letter."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def silence_output() -> None:
    """After standard output has failed, keep Python's own flush at exit from failing again."""
    with suppress(OSError, ValueError), Path(os.devnull).open("w") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())


@contextmanager
def printing() -> Iterator[TextIO]:
    """Standard output as UTF-8, with line ends as written. A closed pipe is left to `main`."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="")
    try:
        yield sys.stdout
        sys.stdout.flush()
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if error.errno == errno.EPIPE or (os.name == "nt" and error.errno == errno.EINVAL):
            raise BrokenPipeError from error
        silence_output()
        raise WriteError(f"Could not write the results: {error.strerror}.") from error


def say(text: str) -> None:
    """One line on standard error. A cell's control characters never reach the terminal."""
    with suppress(OSError):
        print(_CONTROL.sub(" ", text), file=sys.stderr, flush=True)
