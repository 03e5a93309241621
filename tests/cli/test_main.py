import csv
import errno
import io
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from isogui import __version__, api, engine
from isogui.cli.flags import parser
from isogui.cli.main import main
from isogui.project.file import load_project, save_project
from tests.analysis.tables import rising, text_of

FIT = ["--response", "y", "--increasing", "x", "--interval", "published"]
PROGRAM = [sys.executable, "-m", "isogui"]


@pytest.fixture
def data(tmp_path):
    path = tmp_path / "data.tsv"
    path.write_text(text_of(**rising(), wood=["oak", "elm"] * 20, Größe=range(40)), "utf-8")
    return path


@pytest.fixture
def analyze(capsys):
    def run(*words):
        status = main(["analyze", *map(str, words)])
        out, err = capsys.readouterr()
        return status, list(csv.reader(io.StringIO(out))), err

    return run


def test_results_go_to_standard_output_with_all_their_digits(analyze, data):
    status, (header, *rows), _ = analyze(data, "--response", " Y ", "--increasing", "X")
    fit = engine.regression(**rising())
    assert status == 0
    assert header[:5] == ["x", "estimate", "lower", "upper", "block_size"]
    expected = np.column_stack([fit.points, fit.estimate, fit.lower, fit.upper, fit.block_size])
    np.testing.assert_allclose(np.array(rows, float)[:, :5], expected, rtol=1e-12)


def test_predictors_keep_their_order_after_the_group(analyze, data):
    _, rows, _ = analyze(data, "--decreasing", "größe", *FIT, "--group", "wood", "--sigma", 1)
    assert rows[0][:4] == ["wood", "Größe", "x", "estimate"]


def test_answers_and_notes_go_to_standard_error(analyze, data, tmp_path):
    (tmp_path / "points.csv").write_text("note,X\na,5\nb,6\n")
    more = ["--at", "-2e0", "--at-file", tmp_path / "points.csv", "--threshold", 10]
    _, rows, err = analyze(data, *FIT, *more, "--exclude", "2,4-5", "--coverage", 10)
    assert [row[0] for row in rows[1:3] + rows[-3:]] == ["2", "5", "-2", "5", "6"]
    assert rows[-3][1] == ""
    assert rows[-2][1:4] == rows[2][1:4]
    for text in ("37 rows used", "rows 2, 4 and 5", "At x = 5,", "reaches 10", "held the truth"):
        assert text in err


def test_points_can_come_from_a_second_sheet(analyze, tmp_path):
    book = openpyxl.Workbook()
    for row in (("x", "y"), *zip(*rising().values(), strict=True)):
        book.active.append(row)
    points = book.create_sheet("Points")
    for value in ("X", 7.5, 9):
        points.append([value])
    book.save(tmp_path / "book.xlsx")
    _, rows, _ = analyze(tmp_path / "book.xlsx", *FIT, "--at-sheet", "points")
    assert [(row[0], row[5]) for row in rows[-2:]] == [("7.5", "asked"), ("9", "asked")]


def test_a_project_repeats_the_analysis_without_its_source(analyze, data, tmp_path):
    _, expected, _ = analyze(data, *FIT, "--level", "90%")
    _, wider, _ = analyze(data, *FIT)
    assert analyze(data, *FIT, "--level", 0.9, "--output", tmp_path / "p.isogui")[:2] == (0, [])
    data.unlink()
    assert analyze(tmp_path / "p.isogui")[1] == expected
    assert analyze(tmp_path / "p.isogui", "--level", 0.95)[1] == wider != expected


def test_answers_take_the_place_of_the_results(analyze, data):
    _, (header, *rows), _ = analyze(data, *FIT, "--threshold", 5, "--threshold", 15, "--answers")
    assert header == [
        "question",
        "group",
        "detail",
        "estimate",
        "lower",
        "upper",
        "p_value",
        "lowest_effect",
    ]
    found = [float(row[3]) for row in rows if row[0] == "crossing"]
    np.testing.assert_allclose(found, [10, 30], atol=3)
    _, results, _ = analyze(data, *FIT, "--threshold", 5, "--threshold", 15)
    assert results == analyze(data, *FIT, "--threshold", 15)[1]


def test_filters_keep_the_rows_that_pass_them_all(analyze, data):
    _, rows, err = analyze(data, *FIT, "--where", "wood!=elm", "--where", "X <= 9", "--sigma", 1)
    assert [row[0] for row in rows[1:]] == ["1", "3", "5", "7", "9"]
    assert "wood ≠ elm" in err


def test_replicates_are_stacked_and_a_repeated_response_warns(analyze, tmp_path):
    path = tmp_path / "wide.csv"
    path.write_text("x,Rep 1,Rep 2\n1,1,2\n2,3,6\n3,7,8\n")
    fit = [path, *FIT[2:], "--sigma", 1]
    _, rows, _ = analyze(*fit, "--stack", "Rep 1", "--stack", "Rep 2")
    assert [row[1] for row in rows[1:]] == ["1.5", "4.5", "7.5"]
    _, rows, err = analyze(*fit, "--response", "Rep 1", "--response", "Rep 2")
    assert [row[1] for row in rows[1:]] == ["2", "6", "8"]
    assert "Warning: --response was given more than once" in err


def test_a_likely_code_is_named_with_its_flag_and_can_be_declared_in_a_project(analyze, tmp_path):
    path, saved, columns = tmp_path / "t.tsv", tmp_path / "t.isogui", rising()
    columns["y"][7] = columns["y"][20] = -99
    path.write_text(text_of(**columns))
    assert "--missing y=-99" in analyze(path, *FIT, "--output", saved)[2].replace('"', "")
    expected = analyze(path, *FIT, "--missing", "-99")[1]
    path.unlink()
    assert len(expected) == 39
    assert analyze(saved, "--missing", "y=-99")[1] == expected


def test_one_or_all_of_a_projects_analyses(analyze, data, tmp_path):
    path, report = tmp_path / "p.isogui", tmp_path / "all.xlsx"
    analyze(data, *FIT, "--output", path)
    project = load_project(path).duplicated(0).renamed(1, "Fewer")
    save_project(project.with_settings(project.settings.with_excluded(range(10))), path)
    assert len(analyze(path)[1]) == 31
    assert len(analyze(path, "--analysis", "analysis 1")[1]) == 41
    assert analyze(path, "--all-analyses", "--output", report)[0] == 0
    sheets = [sheet for sheet in openpyxl.load_workbook(report) if sheet.title.endswith("Results")]
    assert [len(list(sheet.values)) for sheet in sheets] == [41, 31]


def test_the_files_hold_the_same_rows(analyze, data, tmp_path):
    _, expected, _ = analyze(data, *FIT)
    analyze(data, *FIT, "--output", tmp_path / "r.CSV", "--output", tmp_path / "r.xlsx")
    assert list(csv.reader((tmp_path / "r.CSV").read_text("utf-8-sig").splitlines())) == expected
    header, *rows = openpyxl.load_workbook(tmp_path / "r.xlsx")["Results"].values
    assert list(header) == expected[0]
    np.testing.assert_allclose(np.array(rows, float), np.array(expected[1:], float), rtol=1e-12)


def test_a_figure_carries_its_title(analyze, data, tmp_path, qapp):
    assert analyze(data, *FIT, "--title", "Kiln 4", "--output", tmp_path / "f.svg")[0] == 0
    assert "Kiln 4" in (tmp_path / "f.svg").read_text("utf-8")


def test_the_time_may_be_named_as_a_predictor(analyze, data):
    status = ["--model", "current-status", "--response", "wood", "--interval", "published"]
    by_time = analyze(data, *status, "--time", "x")
    assert by_time[0] == 0
    assert by_time == analyze(data, *status, "--increasing", "x")


@pytest.mark.parametrize(
    ("words", "named"),
    [
        ([], "--response"),
        (["--response", "y"], "--increasing"),
        (["--response", "z", "--increasing", "x"], '"wood"'),
        (["--response", "y", "--increasing", "wood"], '--order "wood='),
        (["--response", "y", "--increasing", "x", "--model", "density"], "no predictors"),
        ([*FIT, "--level", "95"], "0.95"),
        ([*FIT, "--level", "high"], "--level"),
        ([*FIT, "--sigma", "nan"], "--sigma"),
        ([*FIT, "--seed", "-1"], "seed"),
        ([*FIT, "--lev", "0.9"], "--lev"),
        ([*FIT, "--trials", "Größe"], "--model binomial"),
        ([*FIT, "--order", "x=1,2"], "--type"),
        ([*FIT, "--order", "wood"], "COL=a,b,c"),
        ([*FIT, "--order", "wood=oak,oak"], "once"),
        ([*FIT, "--type", "x=colour"], "COL=number"),
        ([*FIT, "--exclude", "1"], "rows 2 to 41"),
        ([*FIT, "--at", "1,2"], "one point"),
        ([*FIT, "--at", "soon"], "soon"),
        ([*FIT, "--at-file", "none.csv"], "none.csv"),
        ([*FIT, "--at-sheet", "Points"], "no sheets"),
        ([*FIT, "--encoding", "klingon"], "--encoding"),
        ([*FIT, "--log-axis", "y"], "--log-value"),
        ([*FIT, "--coverage", "1"], "from 10"),
        ([*FIT, "--coverage-group", "oak"], "column to split by"),
        ([*FIT, "--where", "wood"], '"COL>=5"'),
        ([*FIT, "--where", "x>1,2"], '"COL>=5"'),
        ([*FIT, "--where", "wood=ash"], "oak"),
        ([*FIT, "--where", "x>99"], "x > 99"),
        ([*FIT, "--analysis", "Second"], '"Analysis 1"'),
        ([*FIT, "--all-analyses", "--output", "r.csv"], "--analysis"),
        ([*FIT, "--table", "0"], '"all"'),
        ([*FIT, "--fill-down", "z"], "--fill-down"),
        ([*FIT, "--figure", "beauty=1"], "NAME=VALUE"),
        ([*FIT, "--figure", "dpi=1"], "from 150"),
        ([*FIT, "--figure", "colour_map=pink"], "magma"),
        ([*FIT, "--guessed-direction", "wood"], "not one"),
        ([*FIT, "--increasing", "Größe", "--serial"], "single predictor"),
        (["--model", "density", "--response", "y", "--smooth"], "--smooth is for"),
        ([*FIT, "--output", "r.docx"], ".xlsx"),
        ([*FIT, "--output", "no/such/r.csv"], "does not exist"),
    ],
)
def test_bad_input_gives_one_message_and_no_file(analyze, data, tmp_path, words, named):
    status, rows, err = analyze(data, "--output", tmp_path / "out.xlsx", *words)
    assert (status, rows, err.count("\n")) == (2, [], 1)
    assert named in err
    assert list(tmp_path.iterdir()) == [data]


@pytest.mark.parametrize("name", ["none.csv", "none.isogui"])
def test_a_missing_file_is_named(analyze, tmp_path, name):
    status, _, err = analyze(tmp_path / name, *FIT)
    assert status == 2
    assert name in err


def test_ambiguous_dates_name_the_flags_that_settle_them(analyze, tmp_path):
    path = tmp_path / "dates.csv"
    path.write_text("x,y\n02/01/2024,1\n03/01/2024,3\n04/01/2024,2\n")
    assert "--day-first or --month-first" in analyze(path, *FIT)[2]
    assert analyze(path, *FIT, "--sigma", 1, "--month-first")[1][1][0] == "2024-02-01"


def test_the_data_are_never_overwritten(analyze, data):
    path = data.rename(data.with_suffix(".csv"))
    before = path.read_bytes()
    assert analyze(path, *FIT, "--output", path)[0] == 2
    assert path.read_bytes() == before


def test_every_output_is_checked_before_the_work(analyze, data, tmp_path):
    (tmp_path / "b.csv").mkdir()
    status, _, err = analyze(data, "--output", tmp_path / "a.csv", "--output", tmp_path / "b.csv")
    assert (status, "b.csv: a folder has that name" in err) == (2, True)
    assert {path.name for path in tmp_path.iterdir()} == {data.name, "b.csv"}


def test_a_failed_output_leaves_the_others_as_they_were(analyze, data, tmp_path, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "")

    monkeypatch.setattr("zipfile.ZipFile.__init__", full)
    first, second = tmp_path / "a.csv", tmp_path / "b.isogui"
    first.write_text("old")
    status, _, err = analyze(data, *FIT, "--output", first, "--output", second)
    assert (status, first.read_text()) == (2, "old")
    assert "b.isogui: the disk is full" in err
    assert set(tmp_path.iterdir()) == {data, first}


@pytest.mark.parametrize(
    ("encoding", "x", "y"),
    [
        ("cp1250", "Dávka", "Výtěžek"),
        ("cp1253", "Δόση", "Τιμή"),
        ("gb18030", "剂量", "反应"),
        ("mac-roman", "Größe", "Durée"),
        ("cp850", "Größe", "Durée"),
    ],
)
def test_the_names_asked_for_settle_the_code_page(analyze, tmp_path, encoding, x, y):
    path, saved = tmp_path / "t.csv", tmp_path / "t.isogui"
    path.write_text(f"{x},{y}\n1,2\n2,3\n3,5\n", encoding)
    fit = ["--response", y.lower(), "--increasing", x, "--interval", "published", "--sigma", 1]
    assert analyze(path, *fit, "--output", saved)[0] == 0
    project = load_project(saved)
    assert (project.table.names, project.read_options.encoding) == ((x, y), encoding)
    assert project.source == path


def test_the_sheet_that_was_read_is_named(analyze, data, tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
    for sheet, name in ((book.active, "y"), (book.create_sheet("Later"), "z")):
        for row in (("x", name), *zip(*rising().values(), strict=True)):
            sheet.append(row)
    book.save(path)
    hint = 'The sheet "Sheet" was read. For "Later", use --sheet.'
    for response, status in (("y", 0), ("z", 2)):
        done = analyze(path, *FIT, "--response", response)
        assert (done[0], hint in done[2]) == (status, True)
    assert "--sheet" not in analyze(path, *FIT, "--sheet", 1)[2]
    assert "plays no part" in analyze(data, *FIT, "--sheet", 1)[2]


@pytest.mark.parametrize(
    ("text", "status", "flag"),
    [
        ("x\\y,10,20,30\n1,1,2,3\n2,2,3,4\n3,4,4,6\n", 2, "--cross-table"),
        ("1,2\n2,3\n3,5\n", 2, "--header-row"),
        ("x;y\n1;1,250\n2;2,500\n3;2,750\n", 0, "--decimal"),
    ],
)
def test_a_doubt_about_the_reading_names_its_flag(analyze, tmp_path, text, status, flag):
    (tmp_path / "t.csv").write_text(text)
    done = analyze(tmp_path / "t.csv", *FIT, "--sigma", 1)
    assert (done[0], f"See {flag}." in done[2]) == (status, True)


def test_a_windowed_build_has_no_streams(data, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        patch.setattr(sys, "stderr", None)
        statuses = [main(["analyze", str(data), *words]) for words in (FIT, [])]
        sys.stdout.close()
        sys.stderr.close()
    assert statuses == [0, 2]


def test_a_closed_pipe_ends_quietly(data):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(
        [*PROGRAM, "analyze", data, *FIT], stdout=writing, stderr=subprocess.PIPE, check=False
    )
    os.close(writing)
    assert (done.returncode, b"Error" in done.stderr) == (0, False)


def test_the_results_are_utf_8_whatever_the_console(data, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    monkeypatch.setattr(sys, "stdout", stream)
    main(["analyze", str(data), "--response", "y", "--increasing", "größe"])
    assert stream.buffer.getvalue().startswith("Größe,estimate".encode())


def test_starting_up_imports_nothing_heavy():
    script = "import sys, isogui.cli.main, isogui.cli.analyze; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert not loaded & {"numba", "scipy", "pandas", "openpyxl", "PySide6"}
    assert subprocess.check_output([*PROGRAM, "--version"], text=True) == f"isogui {__version__}\n"


@pytest.mark.parametrize(
    ("words", "opened"),
    [([], (None, None)), (["a.xlsx"], (Path("a.xlsx"), None)), (["--example"], (None, ""))],
)
def test_without_a_command_the_window_opens(monkeypatch, words, opened):
    calls = []
    monkeypatch.setattr("isogui.window.app.run", lambda *given: calls.append(given) or 0)
    assert (main(words), calls) == (0, [opened])


@pytest.mark.parametrize(
    "words", [["analyse"], ["a.csv", "--response", "y"], ["--example", "nothing"]]
)
def test_a_mistyped_command_opens_no_window(capsys, words):
    assert main(words) == 2
    assert capsys.readouterr().err.startswith("isogui: ")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_the_way_out_is_named(capsys, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert main([]) == 2
    assert "isogui analyze" in capsys.readouterr().err


def test_the_command_calls_the_public_function_with_what_was_typed(analyze, data, monkeypatch):
    calls, public = [], api.analyze
    monkeypatch.setattr(api, "analyze", lambda file, **k: calls.append(k) or public(file, **k))
    assert analyze(data, "--decreasing", "Größe", *FIT, "--no-serial")[0] == 0
    (keywords,) = calls
    assert keywords["predictors"] == [("Größe", "decreasing"), ("x", "increasing")]
    assert (keywords["serial"], "level" in keywords) == (False, False)


def test_every_flag_is_documented():
    page = (Path(__file__).parents[2] / "docs" / "commands.md").read_text("utf-8")
    flags = set(re.findall(r"--[a-z-]*[a-z]", re.sub(r"-\n *", "-", parser().format_help())))
    assert flags - set(re.findall(r"--[a-z-]*[a-z]", page)) == set()


@pytest.mark.parametrize("labels", [["1:80", "1:40", "1:20"], ["30 min", "1 h", "1 h 30 min"]])
def test_labels_that_are_ordered_or_grouped_by_keep_their_spelling(analyze, tmp_path, labels):
    path = tmp_path / "labels.csv"
    lines = [f"{labels[k % 3]},{k // 3},{k % 3 + k / 7:.2f}" for k in range(18)]
    path.write_text("\n".join(["x,day,y", *lines]))
    _, (_, *rows), _ = analyze(path, *FIT, "--order", f"x={','.join(labels)}", "--at", labels[1])
    assert [row[0] for row in rows] == [*labels, labels[1]]
    _, (_, *rows), _ = analyze(path, "--response=y", "--increasing=day", "--group=x", *FIT[-2:])
    assert {row[0] for row in rows} == set(labels)


@pytest.mark.parametrize(
    ("usual", "other"), [("wood=oak", "wood == oak"), ("wood!=oak", "wood<>oak")]
)
def test_filters_take_the_signs_of_python_and_excel(analyze, data, usual, other):
    assert analyze(data, *FIT, "--where", other) == analyze(data, *FIT, "--where", usual)
