import shlex
import subprocess
import sys

import pytest

from isogui.analysis.figure_settings import FigureSettings
from isogui.analysis.preparation.prepare import prepare
from isogui.analysis.problems import AnalysisError
from isogui.analysis.settings import Predictor, RowFilter
from isogui.cli.flags import keywords_of, parser
from isogui.headless.opening import open_file
from isogui.options.catalog import checked, with_settings
from isogui.options.command_line import command_line, command_words
from isogui.options.questions import with_inputs
from isogui.options.shell import quoted
from isogui.project.editing import with_cells
from isogui.project.file import save_project
from isogui.project.project import Project
from isogui.sheets.options import Kind, ReadOptions
from isogui.sheets.reader import read_table
from tests.analysis.tables import settings_of, text_of

AWKWARD = "it's $5 a=b"
COLUMNS = {
    "y": [1, 2, 3, 4, 5, 6],
    "x": [1, 2, 3, 1, 2, 3],
    "n": [9, 9, 8, 8, 7, 7],
    "ok": ["yes", "no"] * 3,
    AWKWARD: ["-a, b", 'c "d"', "e"] * 2,
    "day": ["2024-01-13", "2024-01-14 06:30"] * 3,
}
SETTINGS = [
    settings_of("x", interval="recommended"),
    settings_of(
        "-day",
        AWKWARD,
        "x",
        weights="n",
        group="ok",
        orders=((AWKWARD, ("e", "-a, b", 'c "d"')),),
        sigma=1e-7,
        noise="varying",
        least_block=2.0,
        level=0.999,
        compared="max-min",
        seed=4,
        exact=True,
        excluded=frozenset({0, 2, 3}),
        inputs=(("at", (("day", AWKWARD, "x"), (19735.25, "-a, b", -1 / 3), (0.0, "e", 200.0))),),
        filters=(RowFilter(AWKWARD, "=", ("-a, b", 'c "d"', "e")), RowFilter("x", ">=", ("-1",))),
        display_names=(("y", "a=b"),),
        figure=FigureSettings(
            title="--50% `x`",
            labels=((AWKWARD, "a=b"),),
            value_label="é",
            log_axes=("x",),
            log_value=True,
            side_by_side=True,
            limits=(("x", (None, 2.5)),),
            colours=(("yes", "#aa0000"),),
            colour_map="grey",
            show_title=False,
            dpi=600,
        ),
    ).with_input("threshold", (-1e-9, 1200.5)),
    settings_of("x", model="binomial", response="ok", event="no").with_input("threshold", (0.5,)),
    settings_of("x", model="poisson", exposure="n", inputs=(("at", (("x",), (-2.5,))),)),
    settings_of("x", model="gamma", shape=1.0),
    settings_of("x", scale="plain"),
    settings_of(interval="recommended", curve="smooth").with_predictor(
        0, Predictor("x", False, True)
    ),
    settings_of(model="density", start=-2.0),
    settings_of(model="current-status", time="x", failures="n"),
    settings_of(model="panel-count", time="x", subject="n", counts="new"),
]


def project_of(tmp_path, text, options, settings):
    path = tmp_path / "my data & more.txt"
    path.write_text(text, encoding="utf-8")
    return Project.single(read_table(path, options), options, path, settings)


def repeated(project, saved=None):
    words = shlex.split(quoted(command_words(project, saved), windows=False))
    assert words[:2] == ["isogui", "analyze"]
    flags = parser().parse_args(words[2:])
    given = checked(keywords_of(flags))
    again = open_file(flags.file, given, None)
    prepared = prepare(again.table, with_settings(again.table, again.settings, given))
    prepared = with_inputs(prepared, given, flags.file, again.read_options)
    return again.with_settings(prepared.settings)


@pytest.mark.parametrize("settings", SETTINGS)
def test_the_command_gives_back_the_same_settings(tmp_path, settings):
    options = ReadOptions(None, 1, "\t", ".", "utf-8", False, ((AWKWARD, Kind.TEXT),), False)
    project = project_of(tmp_path, text_of(**COLUMNS), options, settings)
    again = repeated(project)
    assert (again.settings, again.read_options, again.source) == (settings, options, project.source)
    save_project(project, tmp_path / "work.isogui")
    assert repeated(project, tmp_path / "work.isogui").settings == settings


def test_one_cell_of_a_cross_table_is_excluded_by_its_address(tmp_path):
    text = "age,10,20,30\n1,5,6,7\n2,6,7,9\n3,8,9,11\n"
    project = project_of(tmp_path, text, ReadOptions(cross_table=True), settings_of())
    *predictors, value = project.table.names
    settings = settings_of(*predictors, response=value).with_excluded([4])
    project = project.with_settings(settings)
    assert "C3" in command_words(project)
    assert repeated(project).settings == settings


def test_the_layout_and_the_missing_codes_are_repeated(tmp_path):
    options = ReadOptions(stack=("a", "b"), missing=((None, "-9"), ("a", "99")), fill_down=("x",))
    text = "x,a,b\n1,5,-9\n,99,7\n3,8,9\n"
    project = project_of(tmp_path, text, options, settings_of("x", response="Value"))
    assert repeated(project).read_options == options


def test_edits_and_the_choice_of_analysis_need_the_project(tmp_path):
    project = project_of(tmp_path, text_of(**COLUMNS), ReadOptions(), SETTINGS[0])
    project = with_cells(project.duplicated(0), [(0, "y", "0")])
    with pytest.raises(AnalysisError, match="edits"):
        command_line(project)
    save_project(project, tmp_path / "p.isogui")
    assert command_words(project, tmp_path / "p.isogui")[3:5] == ["--analysis", "Analysis 1 copy"]


def test_a_table_with_no_file_cannot_be_a_command(tmp_path):
    project = project_of(tmp_path, text_of(**COLUMNS), ReadOptions(), SETTINGS[0])
    project.source.unlink()
    with pytest.raises(AnalysisError, match="Save the project"):
        command_line(project)


@pytest.mark.parametrize(
    ("words", "line"),
    [
        (["a", r"C:\data\x.csv", "--level"], r"a C:\data\x.csv --level"),
        (["a b", "x&y", "<1l", "1,2", ""], '"a b" "x&y" "<1l" "1,2" ""'),
        (['say "hi"', "end \\"], r'"say ""hi""" "end \\"'),
        (["Yield %"], '"Yield %"'),
        (["%PATH% b"], '^%PATH^%" b"'),
    ],
)
def test_quoting_for_the_windows_prompt(words, line):
    assert quoted(words, windows=True) == line


def test_this_platforms_shell_gives_back_the_words():
    words = [AWKWARD, 'c "d" & e', "%PATH%", "`x`", "end \\", "<1l,>35", "*"]
    echo = [sys.executable, "-c", "import sys; print(sys.argv[1:])"]
    line = quoted([*echo, *words], windows=sys.platform == "win32")
    assert subprocess.check_output(line, shell=True, text=True).strip() == repr(words)
