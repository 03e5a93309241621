import json
import random
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from isogui.analysis.figure_settings import FigureSettings
from isogui.analysis.settings import Predictor, RowFilter, Settings
from isogui.project import file as project_module
from isogui.project.editing import with_cells
from isogui.project.file import is_project, load_project, save_project
from isogui.project.project import Project, ProjectError
from isogui.sheets.options import Kind, ReadOptions
from tests.analysis.tables import rising, table_of

EVERYTHING = Settings(
    model="binomial",
    roles=(("adjust", "b"), ("adjust", "a"), ("response", "y"), ("trials", "ñ")),
    predictors=(Predictor("x", False, True),),
    group="arm",
    orders=(("arm", ("b", "a")),),
    sigma=0.1,
    noise="varying",
    least_block=3.0,
    shape=2.0,
    start=-1.0,
    counts="new",
    event="yes",
    level=0.9,
    interval="adjusted",
    compared="published",
    seed=7,
    exact=True,
    excluded=frozenset({1, 5}),
    guessed=frozenset({"model", "group"}),
    curve="smooth",
    serial=False,
    filters=(RowFilter("arm", "!=", ("a", "b")), RowFilter("x", ">=", (2.0,))),
    inputs=(("at", (("x", "arm"), (1 / 3, "a"))), ("later", True), ("threshold", (0.5, 1.0))),
    display_names=(("y", "Mortality"),),
    figure=FigureSettings(title="Title", labels=(("x", "Dose"),), log_axes=("x",), log_value=True),
)


@pytest.fixture
def saved(tmp_path):
    table = table_of(**rising(8), arm=["a", "n/a", "b", "a"] * 2)
    options = ReadOptions(sheet="Data", decimal=",", kinds=(("arm", Kind.TEXT),))
    project = Project.single(table, options, tmp_path / "data" / "gone.xlsx", Settings())
    project = with_cells(
        project.added(EVERYTHING), [(2, "x", "2.5"), (3, "arm", "c"), (4, "x", "")]
    )
    save_project(project, tmp_path / "work.isogui")
    return project, tmp_path / "work.isogui"


def edited(path, edit):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    document = json.loads(members["project.json"])
    edit(document)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (members | {"project.json": json.dumps(document)}).items():
            archive.writestr(name, content)
    return path


def refusal(path):
    with pytest.raises(ProjectError) as caught:
        load_project(path)
    assert path.name in caught.value.text
    return caught.value.code


def test_every_setting_survives(saved):
    project, path = saved
    loaded = load_project(path)
    assert (loaded.analyses, loaded.settings) == (project.analyses, EVERYTHING)
    assert (loaded.edits, loaded.notes) == (project.edits, ())
    assert loaded.as_read.column("x").text(2) == "3"
    assert (loaded.read_options, loaded.source) == (project.read_options, project.source)
    for column, own in zip(loaded.table.columns, project.table.columns, strict=True):
        np.testing.assert_array_equal(column.values, own.values)
    assert loaded.table.column("arm").text(1) == "n/a"


def test_a_source_beside_the_project_moves_with_it(saved, tmp_path):
    (tmp_path / "moved").mkdir()
    path = saved[1].rename(tmp_path / "moved" / "renamed.zip")
    assert is_project(path)
    assert load_project(path).source == tmp_path / "moved" / "data" / "gone.xlsx"


def test_a_newer_version_asks_for_an_update(saved):
    assert refusal(edited(saved[1], lambda d: d.update(version=4, analyses="new form"))) == "newer"


def test_unknown_and_missing_settings_are_tolerated(saved):
    def edit(document):
        document["analyses"][1]["settings"]["colour"] = "red"
        del document["analyses"][1]["settings"]["seed"]

    assert load_project(edited(saved[1], edit)).settings == replace(EVERYTHING, seed=0)


@pytest.mark.parametrize(
    "change",
    [
        {"model": "magic"},
        {"level": float("nan")},
        {"level": 10**400},
        {"excluded": [8]},
        {"roles": {"response": 3}},
        {"noise": "loud"},
        {"seed": True},
        {"inputs": [["at", [{"x": 1}]]]},
        {"filters": [{"column": "x", "operator": "~", "values": [1]}]},
    ],
)
def test_settings_that_make_no_sense_are_damage(saved, change):
    assert (
        refusal(edited(saved[1], lambda d: d["analyses"][1]["settings"].update(change)))
        == "damaged"
    )


@pytest.mark.parametrize(
    "change",
    [
        {"analyses": []},
        {"analyses": [{"name": name, "settings": {}} for name in "aA"]},
        {"current": -1},
        *(
            {"edits": [{"row": 0, "column": "x", "old": "", "new": "1"} | fault]}
            for fault in ({"row": 8}, {"column": "z"}, {"new": "a"})
        ),
    ],
)
def test_analyses_and_edits_that_make_no_sense_are_damage(saved, change):
    assert refusal(edited(saved[1], lambda d: d.update(change))) == "damaged"


def test_damaged_bytes_give_the_same_table_or_a_clear_message(saved):
    project, path = saved
    whole, rng, refused = path.read_bytes(), random.Random(0), 0
    for trial in range(300):
        place = rng.randrange(len(whole))
        rest = bytes([rng.randrange(256)]) + whole[place + 1 :] if trial % 5 else b""
        path.write_bytes(whole[:place] + rest)
        try:
            loaded = load_project(path)
        except ProjectError:
            refused += 1
        else:
            assert loaded.settings == project.settings
            assert loaded.table.column("y").values.tolist() == rising(8)["y"]
    assert refused > 150


def test_a_file_that_unpacks_past_the_limit_is_refused(saved, monkeypatch):
    monkeypatch.setattr(project_module, "_MOST_ARRAY_BYTES", 100)
    assert refusal(saved[1]) == "too-large"


def test_a_missing_file(tmp_path):
    assert refusal(tmp_path / "none.isogui") == "unreadable"


def test_a_cancelled_save_leaves_the_old_file_whole(saved):
    project, path = saved
    before = path.read_bytes()

    def cancel(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        save_project(project.with_settings(Settings()), path, cancel)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]
