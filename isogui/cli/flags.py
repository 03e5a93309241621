"""The flags of `isogui analyze`. They only collect text, which `isogui.analyze` checks."""

import argparse
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from isogui.analysis import digits
from isogui.cli.console import Parser
from isogui.options.catalog import OPTIONS, SECTIONS
from isogui.options.declaration import Option, Setting
from isogui.options.forms import Count, Points, Switch, Tagged, comma_separated
from isogui.options.shell import flag_of

_ABOUT = """\
Fit a monotone model to a spreadsheet, or repeat the analysis in a project.
Without --output the results go to standard output as CSV, and notes to standard error."""
_EXAMPLES = """\
examples:
  isogui analyze mixes.xlsx --response Strength --increasing Cement --decreasing Water
  isogui analyze doses.csv --model binomial --response Dead --trials Tested \\
      --increasing Dose --threshold 50% --output report.xlsx"""


def parser() -> Parser:
    """A flag that is not given is None, so that it leaves a project's own setting alone."""
    made = Parser("isogui analyze", _ABOUT, "isogui analyze FILE [options]", _EXAMPLES)
    made.add_argument("file", type=Path, metavar="FILE", help="a spreadsheet or a project")
    add_flags(made, SECTIONS)
    return made


def keywords_of(flags: argparse.Namespace) -> dict[str, Any]:
    return {k: value for k, value in vars(flags).items() if k in OPTIONS and value is not None}


def add_flags(made: argparse.ArgumentParser, sections: Mapping[str, Sequence[Option]]) -> None:
    for title, options in sections.items():
        group = made.add_argument_group(title)
        for option in options:
            _add(group, option)


def _add(group: argparse._ActionsContainer, option: Option) -> None:
    form, flag, text = option.form, flag_of(option.keyword), _help(option)
    if isinstance(form, Switch) and option.opposite == f"no_{option.keyword}":
        group.add_argument(flag, action=argparse.BooleanOptionalAction, help=text)
        return
    if option.opposite:
        group = group.add_mutually_exclusive_group()
    add = partial(group.add_argument, dest=option.keyword, help=text)
    if isinstance(form, Switch):
        add(flag, action="store_const", const=True)
    elif isinstance(form, Count):
        add(flag, nargs="?", const=True, metavar=form.metavar)
    elif isinstance(form, Tagged):
        for tag, about in form.tags.items():
            tagged = partial(_tagged, tag=tag)
            add(flag_of(tag), action="append", type=tagged, metavar=form.metavar, help=about)
    else:
        split = comma_separated if isinstance(form, Points) else str
        add(flag, action="append", type=split, metavar=form.metavar)
    if option.opposite:
        add(flag_of(option.opposite), action="store_const", const=False, help=option.opposite_help)


def _tagged(text: str, tag: str) -> tuple[str, str]:
    return text, tag


def _help(option: Option) -> str:
    text = option.help
    if isinstance(option, Setting) and option.models:
        text += f" ({', '.join(model.key for model in option.models)})"
    if option.form.choices:
        text += f": {digits.listed(list(option.form.choices), 20, 'or')}"
    return text.replace("%", "%%")
