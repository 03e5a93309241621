"""`isogui analyze`: call `isogui.analyze`, and print what it found."""

from argparse import Namespace
from pathlib import Path

from isogui import api
from isogui.analysis.outcome import Outcome
from isogui.cli.console import printing, say
from isogui.cli.flags import keywords_of
from isogui.headless.running import Run
from isogui.options.wording import UsageError
from isogui.project.file import SUFFIX


def run(flags: Namespace) -> int:
    paths = [Path(path) for path in flags.output or ()]
    if flags.all_analyses and {path.suffix.lower() for path in paths} - {SUFFIX} != {".xlsx"}:
        raise UsageError(
            "--all-analyses is for a report: give --output a name that ends in .xlsx. "
            "For another kind of output, choose one with --analysis."
        )
    # The files are saved before any note is shown, so that a failure is the only message.
    done = analysed(flags)
    for line in done.project.notes:
        say(f"Note: {line}")
    for name, found in done.findings.items():
        say(f"{f'{name}. ' * (len(done.findings) > 1)}{found.summary}")
        for line in (*found.notes, *found.sentences):
            say(line)
    if flags.answers or not paths:
        _print(done.outcome, answers=flags.answers)
    for path in paths:
        say(f"Saved {path}")
    return 0


def analysed(flags: Namespace) -> Run:
    return api.analyze(flags.file, **keywords_of(flags))._run


def _print(outcome: Outcome, answers: bool) -> None:
    from isogui.presentation.tables.answers import answers_frame
    from isogui.presentation.tables.results import results
    from isogui.report.csv import write_csv

    with printing() as stream:
        write_csv(answers_frame(outcome) if answers else results(outcome).frame, stream)
