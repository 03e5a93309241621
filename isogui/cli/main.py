"""The entry point: choose the command, and turn bad input into one message and status 2."""

import gc
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from isogui import __version__
from isogui.atomic import WriteError
from isogui.cli.console import Parser, say, set_up_streams, silence_output
from isogui.options.wording import UsageError, as_command

_BAD_INPUT, _INTERRUPTED = 2, 130
_DISPLAYS = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
_USAGE = """\
isogui [FILE]
       isogui --example [NAME]
       isogui COMMAND [options]"""
_COMMANDS = """\
commands (each has its own --help):
  analyze    analyse a spreadsheet or a project without a window
  study      coverage and length of the intervals, by simulation
  self-test  drive the window through every example and an export"""


def main(arguments: Sequence[str] | None = None) -> int:
    set_up_streams()
    words = _with_negative_values_attached(sys.argv[1:] if arguments is None else arguments)
    commands = {"analyze": _analyze, "study": _study, "self-test": _self_test}
    try:
        with as_command():
            named = words and words[0] in commands
            status = commands[words[0]](words[1:]) if named else _window(words)
        sys.stdout.flush()
    except (UsageError, WriteError) as error:
        say(f"isogui: {error}")
        return _BAD_INPUT
    except MemoryError:
        say("isogui: There is not enough memory for this. Use fewer rows or predictors.")
        return _BAD_INPUT
    except KeyboardInterrupt:
        say("isogui: Stopped.")
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader has had enough, as `head` does.
        silence_output()
        return 0
    return status


def _with_negative_values_attached(words: Sequence[str]) -> list[str]:
    """argparse takes a value such as -1e3 or -2,5 for a flag, unless it follows an equals sign."""
    attached: list[str] = []
    for word in words:
        if attached and re.fullmatch(r"--[a-z-]+", attached[-1]) and re.match(r"-\.?\d", word):
            attached[-1] += f"={word}"
        else:
            attached.append(word)
    return attached


def _window(words: list[str]) -> int:
    parser = Parser("isogui", "Monotone fits with confidence intervals.", _USAGE, _COMMANDS)
    what = parser.add_mutually_exclusive_group()
    what.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="a spreadsheet or a project to open"
    )
    what.add_argument(
        "--example", nargs="?", const="", metavar="NAME", help="open a bundled example"
    )
    parser.add_argument("--version", action="version", version=f"isogui {__version__}")
    chosen, extra = parser.parse_known_args(words)
    if chosen.file and not chosen.file.suffix and not os.path.lexists(chosen.file):
        raise UsageError(
            f'"{chosen.file}" is neither a file nor a command. '
            "The commands are analyze, study and self-test."
        )
    if extra:
        parser.error(f"unrecognized arguments: {' '.join(extra)}")
    if chosen.example:
        from isogui.project.examples import EXAMPLES

        names = [example.name for example in EXAMPLES]
        if chosen.example not in names:
            raise UsageError(f'There is no example "{chosen.example}". Try {", ".join(names)}.')
    # Qt would abort the process.
    if sys.platform == "linux" and not any(map(os.environ.get, _DISPLAYS)):
        raise UsageError("There is no display for the window. isogui analyze works without one.")
    # Imports leave no garbage, and looking for it would take a tenth of the launch.
    gc.disable()
    try:
        from isogui.window import app
    finally:
        gc.freeze()
        gc.enable()
    return app.run(chosen.file, chosen.example)


def _analyze(words: list[str]) -> int:
    # Most of a command's objects come from imports, in which the collector finds nothing.
    gc.set_threshold(100_000)
    from isogui.cli import analyze, flags

    return analyze.run(flags.parser().parse_args(words))


def _study(words: list[str]) -> int:
    from isogui.cli import study

    parser = Parser("isogui study", "Coverage and length of the intervals, by simulation.")
    study.add_arguments(parser)
    return study.run(parser.parse_args(words))


def _self_test(words: list[str]) -> int:
    about = "Drive the window through every example and an export. Exit with 0 if all is well."
    Parser("isogui self-test", about).parse_args(words)
    from isogui.window import self_test

    return self_test.run()
