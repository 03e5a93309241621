"""Never make these fixtures again: they stand for the files that users already have.

Each CSV file holds the results that the release which wrote the project gave for it.
"""

import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import isogui
from isogui.analysis.figure_settings import FigureSettings
from isogui.analysis.run import analyze
from isogui.analysis.settings import Predictor, RowFilter, Settings
from isogui.cli.main import main
from isogui.project.corrections import correction_notes
from isogui.project.file import load_project, save_project
from isogui.sheets.frames import to_frame
from isogui.sheets.options import Kind, ReadOptions
from tests.analysis.tables import settings_of

FIXTURES = Path(__file__).parent / "fixtures"
VERSION_2 = Settings(
    model="gamma",
    roles=(("adjust", "Column"), ("adjust", "Arm"), ("response", "Value")),
    predictors=(Predictor("Dose", increasing=False, guessed=True),),
    group="Arm",
    orders=(("Arm", ("b", "a")),),
    guessed=frozenset({"model", "group"}),
    sigma=0.5,
    sample_size=3.0,
    noise="block",
    least_block=2.0,
    shape=4.0,
    start=1.0,
    counts="new",
    event="a",
    curve="smooth",
    serial=False,
    level=0.99,
    interval="simultaneous",
    compared="recommended",
    seed=3,
    exact=True,
    filters=(RowFilter("Arm", "!=", ("c", "d")), RowFilter("Dose", "<=", (4.0,))),
    excluded=frozenset({0, 9}),
    inputs=(
        ("at", (("Dose",), (1 / 3,))),
        ("coverage", 50),
        ("no-effect", True),
        ("threshold", (3.0, 5.0)),
        ("versus", "b"),
    ),
    display_names=(("Value", "Größe"),),
    figure=FigureSettings(
        title="Simulated plate",
        labels=(("Dose", "Dose (µM)"),),
        value_label="Signal",
        legend_labels=(("Observed", ""),),
        log_axes=("Dose",),
        log_value=True,
        limits=(("Dose", (None, 5.0)),),
        value_limits=(1.0, None),
        colours=(("a", "#aa0000"),),
        colour_map="magma",
        side_by_side=True,
        show_title=False,
        show_observations=False,
        show_slices=False,
        show_steps=True,
        show_selection=True,
        width_mm=89.0,
        height_mm=60.0,
        dpi=600,
        text_pt=7.0,
    ),
)


def test_version_2_opens_whole():
    project = load_project(FIXTURES / "version-2.isogui")
    assert (project.names, project.current) == (("Every key", "Plain"), 1)
    assert project.analyses[0].settings == VERSION_2
    assert project.read_options == ReadOptions(
        stack=("Rep 1", "Rep 2"), missing=((None, "-99"),), fill_down=("Dose",), table=1
    )
    (edit,) = project.edits
    assert (project.table.address(edit.row, edit.column), edit.old, edit.new) == ("D4", "40", "4")
    assert project.table.column("Dose").text(2) == "DMSO"
    (group,) = analyze(project.table, project.settings).groups
    np.testing.assert_allclose(group.fit.estimate, [5 / 3, 4, 6, 8])


def test_version_1_opens_with_the_numbers_that_it_was_saved_with():
    project = load_project(FIXTURES / "version-1.isogui")
    outcome = analyze(project.table, project.settings)
    (group,) = outcome.groups
    assert outcome.axes[0].levels == ("low", "medium", "high")
    assert [each.code for each in outcome.left_out] == ["excluded", "missing"]
    np.testing.assert_allclose(group.fit.estimate, [2, 5, 9])
    np.testing.assert_allclose(group.fit.upper - group.fit.estimate, 2.11 * 2 / np.sqrt([2, 2, 2]))
    assert group.asked.estimate.tolist() == [5]
    assert project.settings.figure.title == "Simulated yields"


def test_every_key_of_version_1_is_carried_over():
    project = load_project(FIXTURES / "version-1-every-key.isogui")
    assert project.settings == Settings(
        model="binomial",
        roles=(("response", "Died"),),
        predictors=(Predictor("Dose", increasing=False, guessed=True), Predictor("Day")),
        group="Arm",
        orders=(("Arm", ("a", "b")),),
        sigma=0.1,
        noise="varying",
        least_block=3.0,
        shape=2.0,
        start=-1.0,
        counts="new",
        event="non",
        level=0.9,
        interval="published",
        compared="conservative",
        seed=7,
        exact=True,
        excluded=frozenset({1, 5}),
        inputs=(("at", (("Dose", "Day"), (2.0, 19756.0))), ("threshold", (0.5,))),
        figure=FigureSettings(
            title="Simulated survival",
            labels=(("Dose", "Dose (mg)"),),
            value_label="Alive",
            log_axes=("Dose",),
            log_value=True,
            side_by_side=True,
        ),
    )
    options = ReadOptions(None, 3, ";", ",", "cp1252", True, (("Zip", Kind.TEXT),), False)
    assert (project.read_options, project.source.name) == (options, "survival.csv")
    cells = [column.text(7) for column in project.table.columns]
    assert cells == ["2.5", "2024-02-04", "b", "n/a", "00038", "47%"]
    assert project.notes == ()


@pytest.mark.parametrize(("name", "kept"), [("every-key", slice(None)), ("cross-table", slice(3))])
def test_version_1_gives_the_results_that_it_gave(capsys, name, kept):
    """The cross table used `recommended`, so only its points and estimates stay."""
    assert main(["analyze", str(FIXTURES / f"version-1-{name}.isogui")]) == 0
    now = pd.read_csv(io.StringIO(capsys.readouterr().out))
    then = pd.read_csv(FIXTURES / f"version-1-{name}.csv")
    assert list(now) == list(then)
    pd.testing.assert_frame_equal(now.iloc[:, kept], then.iloc[:, kept], rtol=1e-12)


def test_version_2_gives_the_papers_results_that_it_gave(capsys):
    assert main(["analyze", str(FIXTURES / "version-2-doses.isogui")]) == 0
    now = pd.read_csv(io.StringIO(capsys.readouterr().out))
    then = pd.read_csv(FIXTURES / "version-2-doses.csv")
    pd.testing.assert_frame_equal(now[list(then)], then, rtol=1e-12)


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("*.isogui")), ids=lambda path: path.stem)
def test_an_earlier_project_is_saved_whole_in_version_3_and_then_has_no_note(path, tmp_path):
    old = load_project(path)
    save_project(old, tmp_path / "new.isogui")
    new = load_project(tmp_path / "new.isogui")
    with zipfile.ZipFile(tmp_path / "new.isogui") as archive:
        assert json.loads(archive.read("project.json"))["version"] == 3
    for part in ("analyses", "current", "edits", "read_options"):
        assert getattr(new, part) == getattr(old, part)
    pd.testing.assert_frame_equal(to_frame(new.table), to_frame(old.table))
    assert new.notes == ()


@pytest.mark.parametrize("name", ["version-1-cross-table", "version-2"])
def test_the_command_and_python_tell_of_corrected_numbers_once(name, tmp_path, capsys):
    old, new = FIXTURES / f"{name}.isogui", tmp_path / "new.isogui"
    assert main(["analyze", str(old), "--output", str(new)]) == 0
    assert capsys.readouterr().err.count("recalculated") == 1
    for path, times in ((old, 1), (new, 0)):
        assert sum("recalculated" in note for note in isogui.analyze(path).notes) == times


@pytest.mark.parametrize(
    ("version", "analyses", "named"),
    [
        (1, [settings_of("x")], None),
        (1, [settings_of("x", compared="recommended")], "intervals"),
        (1, [settings_of("x").with_input("threshold", (1.0,))], "doses read on a dilution series"),
        (2, [settings_of(model="density")], None),
        (2, [settings_of("x", "z")], "p-values and the size of a trend"),
        (
            2,
            [settings_of("x").with_input("no-effect", True), settings_of("x", "z", curve="smooth")],
            "smooth curves, intervals, p-values, the size of a trend, the no-effect dose and "
            "doses read on a dilution series",
        ),
        (3, [settings_of("x", interval="recommended")], None),
    ],
)
def test_the_note_names_only_what_the_project_showed(version, analyses, named):
    notes = correction_notes(version, analyses)
    assert [f"before: {named}." in note for note in notes] == ([True] if named else [])
