"""`isogui study`: coverage and length by simulation. Scripts rely on these flags."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import chain, islice
from pathlib import Path

from isogui.analysis import phrases
from isogui.analysis.questions.coverage import DATA_SETS, INTERVALS_CHECKED, TRUTH, TRUTHS
from isogui.cli.analyze import analysed
from isogui.cli.console import printing, say
from isogui.cli.flags import add_flags
from isogui.engine.facade import ALL_INTERVALS, GREATEST_LEVEL, LEAST_LEVEL
from isogui.headless.progress import showing_progress
from isogui.headless.refusals import explaining
from isogui.options.catalog import DATA_SECTIONS, OPTIONS
from isogui.options.wording import UsageError
from isogui.report.csv import quoted
from isogui.study.catalogue import CHECKS
from isogui.study.designs import DESIGNS, GROUPS
from isogui.study.own_data import own_data_study
from isogui.study.paper import PARTS, paper_study
from isogui.study.runner import design_study
from isogui.study.smooth.cross_validation import cross_validation_study
from isogui.study.tables import Row, Step, Study, csv_lines, markdown_lines

_FIRST_DESIGN = "table-5x4"
_DESIGN_REPLICATES = 100
_MOST_REPLICATES = 1_000_000  # the paper's count for critical values
_EXAMPLES = f"""\
The table goes to standard output and progress to standard error.
Given nothing to study, it runs the design {_FIRST_DESIGN}.

examples:
  isogui study mixes.xlsx --response Strength --increasing Cement --by-point
  isogui study prices.csv --response Price --increasing Size --resample 200
  isogui study --design standard --replicates 200 --format markdown
  isogui study --paper coverage --interval published"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = (
        "isogui study [FILE | --design NAME | --check NAME | --paper PART | --list] [options]"
    )
    parser.epilog = _EXAMPLES
    _add_subject(parser)
    how = parser.add_argument_group("the simulation")
    how.add_argument(
        "--interval",
        dest="intervals",
        action="append",
        choices=ALL_INTERVALS,
        metavar="KIND",
        help=f"a kind of interval to try; repeat for more: {', '.join(ALL_INTERVALS)}",
    )
    how.add_argument(
        "--replicates",
        type=int,
        metavar="N",
        help="data sets to simulate; unless given, a count that suits the cost",
    )
    how.add_argument("--level", type=OPTIONS["level"].checked, help=OPTIONS["level"].help)
    how.add_argument("--seed", type=int, metavar="N", help="0 unless given")
    how.add_argument(
        "--format", choices=["csv", "markdown"], default="csv", help="csv unless given"
    )
    _add_file_flags(parser)


def _add_subject(parser: ArgumentParser) -> None:
    what = parser.add_argument_group("what to study").add_mutually_exclusive_group()
    what.add_argument(
        "file",
        nargs="?",
        type=Path,
        metavar="FILE",
        help="a spreadsheet or a project: simulate on its own design, as the Coverage tab does",
    )
    what.add_argument(
        "--design",
        action="append",
        metavar="NAME",
        help=f"a design from --list, a group ({', '.join(GROUPS)}) or all; repeat for more",
    )
    what.add_argument(
        "--paper",
        action="append",
        choices=[*PARTS, "all"],
        metavar="PART",
        help=f"the paper's simulations: {', '.join(PARTS)} or all; repeat for more",
    )
    what.add_argument(
        "--check", choices=CHECKS, metavar="NAME", help=f"a further study: {', '.join(CHECKS)}"
    )
    what.add_argument("--list", action="store_true", help="list all that can be studied")


def _add_file_flags(parser: ArgumentParser) -> None:
    own = parser.add_argument_group("with a FILE (as are all the flags below but --smooth)")
    truths = [truth.key for truth in TRUTHS]
    own.add_argument(
        "--truth",
        choices=truths,
        metavar="NAME",
        help=f"simulate from the smoothed fit or a test function: {', '.join(truths)}",
    )
    own.add_argument(
        "--resample",
        type=int,
        metavar="N",
        help="take the table as a population, and draw N rows, or N clusters, for each data set",
    )
    own.add_argument(
        "--cross-validate",
        action="store_true",
        help="compare the smooth fit, the steps and scikit-learn's boosting on held-out rows",
    )
    own.add_argument("--by-point", action="store_true", help="a row for each point")
    add_flags(parser, DATA_SECTIONS)


def run(flags: Namespace) -> int:
    _check(flags)
    with explaining():
        study = _study(flags)
        rows = _rows(study.steps, announce=not flags.list)
        # The first step runs before the header is written, so that a refusal prints no table.
        rows = chain(list(islice(rows, 1)), rows)
        if flags.format == "csv":
            lines = csv_lines(study.columns, rows, quoted)
        else:
            lines = markdown_lines(study.columns, rows)
        with printing() as stream:
            for line in lines:
                print(line, file=stream, flush=True)
    return 0


def _check(flags: Namespace) -> None:
    if flags.replicates is not None and not 2 <= flags.replicates <= _MOST_REPLICATES:
        raise UsageError(f"--replicates takes a count from 2 to {_MOST_REPLICATES:,}.")
    if flags.level is not None and not LEAST_LEVEL <= flags.level <= GREATEST_LEVEL:
        raise UsageError(f"--level takes a value from {LEAST_LEVEL} to {GREATEST_LEVEL}.")
    if flags.seed is not None and flags.seed < 0:
        raise UsageError("--seed takes a whole number from 0 up.")
    if flags.paper and flags.level not in (None, 0.95):
        raise UsageError("The paper's simulations are at 95%. Use --level with --design or a FILE.")
    if flags.resample is not None and not 2 <= flags.resample <= _MOST_REPLICATES:
        raise UsageError(f"--resample takes a count from 2 to {_MOST_REPLICATES:,}.")
    if flags.resample and flags.truth:
        raise UsageError("With --resample the table's own means are the truth. Leave out --truth.")
    if flags.smooth and (flags.paper or (flags.check and not CHECKS[flags.check].offers_smooth)):
        raise UsageError("This study has no --smooth. Use it with --design or a FILE.")
    simulating = flags.resample or flags.truth or flags.by_point or flags.intervals
    if flags.cross_validate and (simulating or flags.replicates):
        raise UsageError("--cross-validate simulates nothing. Leave out the simulation's flags.")
    if flags.check and flags.intervals:
        raise UsageError("A --check has its own kinds of interval. Leave out --interval.")
    file_flags = ArgumentParser()
    _add_file_flags(file_flags)
    unset = vars(file_flags.parse_args([])) | {"smooth": flags.smooth}
    if not flags.file and any(getattr(flags, key) != value for key, value in unset.items()):
        raise UsageError(
            "--truth, --resample, --cross-validate, --by-point and the flags for columns, models "
            "and reading need a FILE. A named design has its own model and data; see "
            "isogui study --list."
        )


def _study(flags: Namespace) -> Study:
    intervals = tuple(dict.fromkeys(flags.intervals or ()))
    if flags.file:
        return _own_data(flags, intervals)
    if flags.list:
        return _listing()
    if flags.paper:
        parts = list(PARTS if "all" in flags.paper else dict.fromkeys(flags.paper))
        return paper_study(
            parts, replicates=flags.replicates, intervals=intervals, seed=flags.seed or 0
        )
    replicates, level = flags.replicates or _DESIGN_REPLICATES, flags.level or 0.95
    if flags.check:
        smooth = {"smooth": True} if flags.smooth else {}
        return CHECKS[flags.check].build(replicates, level, flags.seed or 0, **smooth)
    return design_study(
        list(dict.fromkeys(chain(*map(_designs_named, flags.design or [_FIRST_DESIGN])))),
        intervals or ("recommended", "published"),
        replicates=replicates,
        level=level,
        seed=flags.seed or 0,
        smooth=bool(flags.smooth),
    )


def _own_data(flags: Namespace, intervals: tuple[str, ...]) -> Study:
    outcome = analysed(flags).outcome
    for line in (f"{phrases.rows_summary(outcome)}.", *(note.text for note in outcome.notes)):
        say(line)
    if flags.cross_validate:
        return cross_validation_study(outcome, flags.seed or 0)
    settings = outcome.settings
    if flags.replicates:
        settings = settings.with_input(DATA_SETS.key, flags.replicates)
    for choice, given in (
        (INTERVALS_CHECKED, intervals),
        (TRUTH, [flags.truth] * bool(flags.truth)),
    ):
        if given:
            settings = settings.with_input(choice.key, choice.parse(outcome, given))
    outcome = replace(outcome, settings=settings)
    return own_data_study(outcome, by_point=flags.by_point, resample=flags.resample)


def _designs_named(name: str) -> list[str]:
    groups = {**GROUPS, "all": DESIGNS}
    if name in DESIGNS or name in groups:
        return list(groups.get(name, [name]))
    near = get_close_matches(name, [*DESIGNS, *groups], n=1)
    advice = f"Did you mean {near[0]}?" if near else "See isogui study --list."
    raise UsageError(f'There is no design "{name}". {advice}')


def _listing() -> Study:
    rows: list[Row] = [("paper", name, None, part.label) for name, part in PARTS.items()]
    rows += [("check", name, None, check.label) for name, check in CHECKS.items()]
    for group, designs in GROUPS.items():
        rows += [("design", name, group, design.label) for name, design in designs.items()]
    return Study(("kind", "name", "group", "description"), [Step("", lambda _: rows)])


def _rows(steps: Sequence[Step], *, announce: bool) -> Iterator[Row]:
    for number, step in enumerate(steps, 1):
        if announce:
            say(f"{number} of {len(steps)}: {step.label}")
        with showing_progress("Simulating") as progress:
            rows = step.run(progress)
        if not rows:
            say("Left out: it has no such interval.")
        yield from rows
