"""The signatures of `isogui.analyze` and `isogui.read` are held to the declared options."""

from dataclasses import fields
from inspect import Parameter, signature
from operator import attrgetter

import pytest

import isogui
from isogui.analysis.settings import Settings
from isogui.cli.flags import keywords_of, parser
from isogui.options.catalog import OPTIONS, SECTIONS, SETTINGS, checked, with_settings
from isogui.options.declaration import Setting
from isogui.options.forms import COLUMNS, NUMBER, Tagged
from isogui.options.reading import READING_OPTIONS
from isogui.options.synonyms import without_synonyms
from isogui.sheets.options import ReadOptions
from tests.analysis.tables import table_of

# Every flag that was ever released. Add to it, and take nothing away.
RELEASED = """
    adjust all-analyses analysis answers at at-file at-sheet axis-label cluster compare counts
    coverage coverage-group coverage-interval coverage-truth cross-table day-first decimal
    decreasing difference display-name effect-dose encoding event exact exclude exposure extra-risk
    failures figure fill-down group guessed-direction header-row increasing interval least-block
    level log-axis log-value missing model month-first no-cross-table no-effect no-serial no-stack
    noise order output percent-of-control prediction reading response sample-size samples sd se seed
    separator serial shape sheet side-by-side sigma smooth stack start subject table threshold time
    title trials type unknowns value-label versus weights where
"""


def keywords(function):
    _, *rest = signature(function).parameters.values()
    return {parameter.name: parameter for parameter in rest}


def declared(options):
    """An opposite such as `no_serial` is taken too, but is not offered."""
    names = {option.keyword for option in options}
    names |= {o.opposite for o in options if o.opposite and not o.opposite.startswith("no_")}
    return names.union(*(o.form.tags for o in options if isinstance(o.form, Tagged)))


def test_analyze_has_a_keyword_for_each_option_and_no_other():
    assert set(keywords(isogui.analyze)) == declared(OPTIONS.values())


def test_read_has_the_keywords_for_reading_as_analyze_has_them():
    assert keywords(isogui.read) == {
        name: keywords(isogui.analyze)[name] for name in declared(READING_OPTIONS)
    }


def test_keywords_are_typed_and_their_defaults_give_nothing():
    parameters = keywords(isogui.analyze)
    assert {each.kind for each in parameters.values()} == {Parameter.KEYWORD_ONLY}
    assert [name for name, each in parameters.items() if each.annotation is each.empty] == []
    assert checked({name: each.default for name, each in parameters.items()}) == {}


def test_no_keyword_is_declared_twice():
    assert sum(map(len, SECTIONS.values())) == len(OPTIONS)


def test_every_field_has_an_option():
    assert {each.stored_as for each in READING_OPTIONS} == {f.name for f in fields(ReadOptions)}
    # These are filled by options with functions of their own, or only by the window.
    indirect = {"roles", "orders", "guessed", "filters", "excluded", "inputs", "display_names"}
    assert {f.name for f in fields(Settings)} - {each.stored_as for each in SETTINGS} == indirect


@pytest.mark.parametrize("name", RELEASED.split())
def test_a_released_flag_is_still_a_flag_and_a_keyword(name):
    assert f"--{name}" in parser()._option_string_actions
    assert without_synonyms({name.replace("-", "_"): True}, signature(isogui.analyze).parameters)


@pytest.mark.parametrize(
    ("new", "words", "stored"),
    [
        (Setting("novel", NUMBER, "a number", field="sigma"), ["--novel", "2.5"], 2.5),
        (Setting("novel", COLUMNS, "columns", field="figure.log_axes"), ["--novel", "x"], ("x",)),
    ],
)
def test_one_declaration_gives_the_flag_the_setting_and_the_copy(monkeypatch, new, words, stored):
    monkeypatch.setitem(SECTIONS, "new", (new,))
    monkeypatch.setitem(OPTIONS, new.keyword, new)
    monkeypatch.setattr("isogui.options.catalog.SETTINGS", [new])
    table = table_of(x=[1, 2])
    given = checked(keywords_of(parser().parse_args(["FILE", words[0], words[1].upper()])))
    settings = with_settings(table, Settings(), given)
    assert attrgetter(new.field)(settings) == stored
    assert new.words(new.recalled(table, settings)) == words
