import doctest
import io
import subprocess
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest

import isogui
from isogui.analysis.preparation.prepare import Prepared
from isogui.cli.main import main
from isogui.project.file import load_project
from tests.analysis.tables import scattered

QUICK = {"interval": "published", "sigma": 1}


@pytest.fixture
def frame():
    return pd.DataFrame(scattered()).assign(site=["north", "south"] * 40)


@pytest.mark.parametrize("part", ["results", "answers"])
def test_a_frame_and_a_file_give_what_the_command_prints(frame, tmp_path, capsys, part):
    path = tmp_path / "data.csv"
    frame.to_csv(path, index=False)
    words = "--response y --increasing a --group site --threshold 1 --threshold 0.5 --level 0.9"
    more = ["--at", "0.5", "--interval", "published", *["--answers"] * (part == "answers")]
    assert main(["analyze", str(path), *words.split(), *more]) == 0
    printed = capsys.readouterr().out
    for data in (frame, path, isogui.read(path)):
        result = isogui.analyze(
            data,
            response="y",
            increasing=["a"],
            group="site",
            threshold=[1, 0.5],
            level=0.9,
            at=[0.5],
            interval="published",
        )
        written = getattr(result, part).to_csv(index=False)
        pd.testing.assert_frame_equal(
            *(pd.read_csv(io.StringIO(text)) for text in (written, printed)), check_dtype=False
        )


def test_predictors_keep_the_order_of_the_keywords_and_points_come_in_any_form(frame):
    point = (0.25, 0.75)
    for at in (point, [point], np.array([point]), pd.DataFrame({"a": [0.75], "b": [0.25]})):
        result = isogui.analyze(frame, response="y", decreasing="b", increasing="a", at=at, **QUICK)
        assert result.results.iloc[-1, :2].to_dict() == {"b": 0.25, "a": 0.75}


def test_pandas_types_keep_their_meaning():
    frame = pd.DataFrame(
        {
            "stage": pd.Categorical(["bud", "seed", "leaf"] * 2, ["seed", "leaf", "bud"], True),
            "day": pd.date_range("2024-02-01", periods=6),
            "count": pd.array([5, 1, 3, None, 2, 4], "Int64"),
            "alive": pd.array([True, False, True, True, None, False], "boolean"),
        }
    )
    by_stage = isogui.analyze(frame, response="count", increasing="stage", **QUICK)
    assert by_stage.results["stage"].tolist() == ["seed", "leaf", "bud"]
    assert by_stage.results["estimate"].tolist() == [1.5, 3.5, 5]
    assert "no value for count" in by_stage.notes[0]
    day = pd.Timestamp("2024-02-02 12:00")
    by_day = isogui.analyze(
        frame, model="binomial", response="alive", decreasing="day", event=True, at=day
    ).results
    assert (by_day["day"].iloc[-1], by_day["estimate"].iloc[0]) == (day, 1)


def test_ordered_categories_that_are_numbers_keep_their_order():
    frame = pd.DataFrame({"rank": pd.Categorical([1, 5, 10], [10, 5, 1], True), "y": [3, 2, 1]})
    results = isogui.analyze(frame, response="y", increasing="rank", **QUICK).results
    assert (results["rank"].tolist(), results["estimate"].tolist()) == (["10", "5", "1"], [1, 2, 3])


def test_dicts_lists_and_switches(frame):
    frame.loc[3, "y"] = -99
    result = isogui.analyze(
        frame,
        response="y",
        increasing="site",
        order={"site": ["south", "north"]},
        missing={"y": -99},
        where="a>=0",
        exclude=[2, "10-11"],
        exact=False,
        weights=None,
        **QUICK,
    )
    assert result.results["site"].tolist() == ["south", "north"]
    assert "76 rows used" in repr(result)


def test_saving(frame, tmp_path):
    result = isogui.analyze(frame, response="y", increasing="a", decreasing="b", **QUICK)
    for name in ("r.xlsx", "r.csv", "r.isogui"):
        result.save(tmp_path / name)
    for saved in (pd.read_csv(tmp_path / "r.csv"), isogui.analyze(tmp_path / "r.isogui").results):
        np.testing.assert_allclose(saved["upper"], result.results["upper"])
    assert load_project(tmp_path / "r.isogui").source is None
    with pytest.raises(ValueError, match="overwrite"):
        isogui.analyze(tmp_path / "r.csv", response="estimate", increasing="a", **QUICK).save(
            tmp_path / "r.csv"
        )
    with pytest.raises(OSError, match="does not exist"):
        result.save(tmp_path / "no" / "r.csv")


def test_reading_takes_the_flags_and_warns(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("day;y;grade\n02/01/2024;1,5;high\n03/01/2024;<1;low\n04/01/2024;-9;low\n")
    with pytest.raises(ValueError, match="day_first=True or month_first=True"):
        isogui.read(path)
    with pytest.warns(UserWarning, match="limit"):
        frame = isogui.read(path, day_first=False, missing=-9)
    assert frame["day"].dt.month.tolist() == [2, 3, 4]
    np.testing.assert_array_equal(frame["y"], [1.5, np.nan, np.nan])
    assert frame["grade"].max() == "high"


@pytest.mark.parametrize(
    ("keywords", "error", "text"),
    [
        ({"respones": "y"}, TypeError, "Did you mean 'response'"),
        ({"response": "y"}, ValueError, "Use increasing=COL or decreasing=COL"),
        ({"response": "y", "increasing": "a", "smooth": "yes"}, TypeError, "True or False"),
        ({"response": "y", "increasing": "a", "level": "high"}, ValueError, "`level`"),
        ({"response": "y", "increasing": "a", "type": {"z": "text"}}, ValueError, 'named "z"'),
        ({"response": "y", "increasing": "a", "sheet": 1}, ValueError, "not for a DataFrame"),
        ({"response": "y", "increasing": "a", "trials": "b"}, ValueError, 'for model="binomial"'),
        ({"response": "y", "increasing": "a", "noise": "loud"}, ValueError, '"auto", "diff'),
        ({"response": "y", "increasing": "site"}, ValueError, 'order="site=first'),
        ({"response": "y", "increasing": {"a": 1}}, ValueError, "not a dict"),
        ({"response": "y", "predictors": ["a", "b"]}, ValueError, '"increasing" or "decreasing"'),
        ({"predictors": {"a": "increasing"}, "decreasing": "b"}, ValueError, "not both"),
        ({"day_first": True, "month_first": True}, ValueError, "not both"),
        ({"no_serial": 1}, TypeError, "True or False"),
    ],
)
def test_mistakes_are_named_in_terms_of_keywords(frame, keywords, error, text):
    with pytest.raises(error, match=text) as raised:
        isogui.analyze(frame, **keywords)
    assert raised.type is error


def test_a_columns_name_is_never_taken_for_a_flag(frame):
    with pytest.raises(ValueError, match='named "--level 3"'):
        isogui.analyze(frame, response="--level 3", increasing="a")


def test_messages_name_keywords_again_after_a_command(frame, tmp_path):
    assert main(["analyze", str(tmp_path / "none.csv")]) == 2
    with pytest.raises(ValueError, match="response=COL"):
        isogui.analyze(frame)


def test_predictors_may_alternate_in_direction(frame):
    predictors = {"b": "increasing", "c": "decreasing", "a": "increasing"}
    result = isogui.analyze(
        frame.assign(c=-frame["a"]), response="y", predictors=predictors, **QUICK
    )
    assert list(result.results)[:3] == ["b", "c", "a"]
    assert [axis.increasing for axis in result._run.outcome.axes] == [True, False, True]


@pytest.mark.parametrize(
    ("usual", "other"),
    [
        ({"level": 0.9}, {"level": "90%"}),
        ({"level": 0.9}, {"level": np.float32(0.9)}),
        ({"group": "site"}, {"group": ["a", "site"]}),
        ({"exact": True}, {"exact": np.True_}),
        ({"serial": False}, {"no_serial": True}),
        ({}, {"no_serial": False, "adjust": [], "coverage": False, "answers": True}),
        ({"stack": False}, {"no_stack": True}),
        ({"day_first": True}, {"month_first": False}),
        ({"log_value": True}, {"log-value": True}),
        ({"exclude": "2-4"}, {"exclude": range(2, 5)}),
        ({"at": [0.2, 0.4]}, {"at": (0.2, 0.4)}),
        ({"threshold": [1, 2]}, {"threshold": pd.Series([1.0, 2.0])}),
        ({"where": {"site": "north"}}, {"where": "site=north"}),
        ({"order": {"site": ["south", "north"]}}, {"order": "site=south, north"}),
        ({"missing": {"y": [-9, 99]}}, {"missing": ["y=-9", "y=99"]}),
        ({"display_name": {"y": "p=q"}}, {"display_name": "y=p=q"}),
        (
            {"figure": {"value_limits": (0, None), "colour_map": "grey"}},
            {"figure": ["value_limits=[0,null]", "colour_map=grey"]},
        ),
    ],
)
def test_other_ways_to_write_a_value_mean_the_same(frame, usual, other):
    first, second = (
        isogui.analyze(frame, response="y", increasing="a", **QUICK, **keywords)._run.project
        for keywords in (usual, other)
    )
    assert (first.settings, first.read_options) == (second.settings, second.read_options)


@pytest.mark.parametrize("more", [{}, {"smooth": True}, {"decreasing": "b"}])
def test_saving_fits_nothing_again(frame, tmp_path, monkeypatch, qapp, more):
    fits, fit = [], Prepared.fit
    monkeypatch.setattr(Prepared, "fit", lambda *given, **k: fits.append(1) or fit(*given, **k))
    result = isogui.analyze(frame, response="y", increasing="a", group="site", **more)
    made = len(fits)
    for ending in ("xlsx", "csv", "svg", "isogui"):
        result.save(tmp_path / f"r.{ending}")
    assert len(fits) == made >= 2


@pytest.mark.parametrize("curve", ["steps", "smooth"])
def test_the_maps_wait_for_a_save_and_change_no_number(frame, tmp_path, curve):
    keywords = {"response": "y", "increasing": "a", "decreasing": "b", "curve": curve}
    keywords |= {"group": "site", "difference": True, "prediction": True}
    early = isogui.analyze(frame, **keywords, output=tmp_path / "early.xlsx")
    late = isogui.analyze(frame, **keywords)
    pd.testing.assert_frame_equal(early.results, late.results)
    pd.testing.assert_frame_equal(early.answers, late.answers)
    assert early.notes == late.notes
    late.save(tmp_path / "late.csv")
    assert late._run.outcome.groups[0].surface is None
    late.save(tmp_path / "late.xlsx")
    first, second = (
        pd.read_excel(tmp_path / f"{name}.xlsx", sheet_name=None, header=None, engine="openpyxl")
        for name in ("early", "late")
    )
    assert list(first) == list(second)
    for name in list(first)[1:]:
        pd.testing.assert_frame_equal(first[name], second[name])
    for one, other in zip(early._run.outcome.marks, late._run.outcome.marks, strict=True):
        np.testing.assert_equal(vars(one), vars(other))


def test_the_examples_in_the_help_run():
    assert doctest.testmod(isogui.api, optionflags=doctest.ELLIPSIS).failed == 0


def test_importing_loads_no_library():
    script = "import sys, isogui; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert not loaded & {"numpy", "pandas", "isogui.options", "inspect"}


def test_single_precision_doses_are_found_by_the_decimals_that_they_show():
    frame = pd.DataFrame({"dose": np.float32([0.1, 0.3, 1, 3]), "y": [1, 2, 3, 4]})
    where = {"dose": [0.1, 0.3, 1]}
    result = isogui.analyze(frame, response="y", increasing="dose", where=where, **QUICK)
    assert result.results["dose"].tolist() == [0.1, 0.3, 1]


def test_the_columns_of_an_aggregated_frame_go_by_their_tuples():
    long = pd.DataFrame({"dose": [1, 1, 2, 2, 3, 3], "y": [1, 2, 3, 4, 6, 7]})
    means = long.groupby("dose").agg({"y": ["mean", "count"]})
    roles = {"response": ("y", "mean"), "weights": ("y", "count"), "increasing": "dose"}
    assert isogui.analyze(means, **roles, **QUICK).results["estimate"].tolist() == [1.5, 3.5, 6.5]


def test_a_difference_of_maps_is_drawn_when_it_is_saved(frame, tmp_path):
    roles = {"response": "y", "increasing": "a", "decreasing": "b", "group": "site"}
    isogui.analyze(frame, **roles, difference=True, **QUICK).save(tmp_path / "r.xlsx")
    with zipfile.ZipFile(tmp_path / "r.xlsx") as book:
        assert any("drawing" in name for name in book.namelist())
