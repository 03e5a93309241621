import datetime as dt
from dataclasses import replace

import pandas as pd
import pyreadstat
import pytest

from isogui.sheets.options import Kind, ReadOptions
from isogui.sheets.reader import read_table
from isogui.sheets.tidying.apply import tidy
from tests.sheets.files import FIXTURES, codes, contents, note, refusal

FRAME = pd.DataFrame(
    {
        "DOSE": [0, 0.5, 2, 8],
        "SITE": ["a", "b", "", "a"],
        "DAY": [dt.date(2024, 2, 13)] * 4,
        "PAIN": [3.0, 1, 2, 1],
        "SCORE": [1.0, 3, 5, 9],
    }
)
LABELS = {"PAIN": {1: "Bearable", 2: "Nagging", 3: "Awful"}, "SCORE": {1: "Worst", 9: "Refused"}}


@pytest.mark.parametrize(
    ("writer", "program"),
    [("write_dta", "stata"), ("write_sav", "spss"), ("write_por", "spss"), ("write_xport", "sas")],
)
def test_each_format_under_any_name(tmp_path, writer, program):
    getattr(pyreadstat, writer)(FRAME, tmp_path / "t.csv")
    table = read_table(tmp_path / "t.csv")
    assert table.detected.format == program
    changed = {"SITE": ["a", "b", None, "a"], "DAY": ["2024-02-13"] * 4}
    assert contents(table) == FRAME.to_dict("list") | changed
    (tmp_path / "cut").write_bytes((tmp_path / "t.csv").read_bytes()[:300])
    assert refusal(read_table, tmp_path / "cut").code == "damaged"


@pytest.mark.parametrize("version", [114, 117, 118])
def test_stata_files_from_another_writer(tmp_path, version):
    frame = pd.DataFrame({"x": [1, 2], "g": pd.Categorical(["up", "down"], ["down", "up"])})
    frame.to_stata(tmp_path / "t.dta", write_index=False, version=version)
    table = read_table(tmp_path / "t.dta")
    assert contents(table) == {"x": [1, 2], "g": ["up", "down"]}


@pytest.mark.parametrize("program", ["stata", "spss"])
def test_value_labels_and_declared_missing_values(tmp_path, program):
    path, more = tmp_path / "t", {"column_labels": {"DOSE": "Dose in mg"}}
    if program == "spss":
        ranges = {"SCORE": [{"lo": 8, "hi": 9}]}
        pyreadstat.write_sav(
            FRAME, path, variable_value_labels=LABELS, missing_ranges=ranges, **more
        )
    else:
        labels = LABELS | {"SCORE": {1: "Worst", "a": "Refused"}}
        frame = FRAME.assign(SCORE=[1, 3, 5, "a"])
        more["missing_user_values"] = {"SCORE": ["a"]}
        pyreadstat.write_dta(frame, path, variable_value_labels=labels, **more)
    table = read_table(path)
    pain, score = table.column("pain"), table.column("score")
    assert (pain.levels, pain.ordered) == (("Bearable", "Nagging", "Awful"), True)
    assert contents(table)["PAIN"] == ["Awful", "Bearable", "Nagging", "Bearable"]
    assert (contents(table)["SCORE"], score.text(0)) == ([1, 3, 5, None], "Worst")
    assert score.why_missing(3) == 'holds "Refused", which the file declares missing'
    assert table.column("dose in mg").name == "DOSE"
    as_codes = read_table(path, ReadOptions(kinds=(("pain", Kind.NUMBER),)))
    assert contents(as_codes)["PAIN"] == [3, 1, 2, 1]


def test_sas_data_with_labels_from_the_catalog_beside_it():
    table = read_table(FIXTURES / "pain.sas7bdat")
    assert contents(table) == {
        "DOSE": [0, 0.5, 2, 8],
        "PAIN": ["Awful", "Bearable", "Nagging", None],
    }
    assert "declares missing" in table.column("PAIN").why_missing(3)


def test_reading_can_be_cancelled(tmp_path):
    pyreadstat.write_sav(FRAME, tmp_path / "t")
    with pytest.raises(ZeroDivisionError):
        read_table(tmp_path / "t", progress=lambda _: 1 / 0)


def test_a_stata_float_is_the_decimal_that_was_typed(tmp_path):
    doses = pd.Series([0.1, 0.3, None, 1e-7], dtype="float32")
    pd.DataFrame({"dose": doses, "y": 1.0}).to_stata(tmp_path / "t.dta", write_index=False)
    assert contents(read_table(tmp_path / "t.dta"))["dose"] == [0.1, 0.3, None, 1e-7]


def written(folder, writer, columns, **keywords):
    getattr(pyreadstat, f"write_{writer}")(pd.DataFrame(columns), folder / "t", **keywords)
    return folder / "t"


@pytest.mark.parametrize(
    ("writer", "shown_as", "an_hour"),
    [
        *(("sav", name, 3600) for name in ("TIME8", "DTIME11", "TIME11.2")),
        ("por", "TIME8", 3600),
        *(("xport", name, 3600) for name in ("TIME8.", "HHMM5.", "HOUR4.", "MMSS8.")),
        ("dta", "%tcHH:MM:SS", 3_600_000),
    ],
)
def test_a_duration_does_not_wrap_at_a_day(tmp_path, writer, shown_as, an_hour):
    hours = [-2, 0.5, 24, 30, 48]
    columns = {"T": [an_hour * each for each in hours]}
    table = read_table(written(tmp_path, writer, columns, variable_format={"T": shown_as}))
    assert (contents(table)["T"], table.column("T").unit) == (hours, "hours")


SPSS_DAY = (dt.date(2020, 4, 1) - dt.date(1582, 10, 14)).days * 86_400
SAS_DAY = (dt.date(2020, 4, 1) - dt.date(1960, 1, 1)).days


@pytest.mark.parametrize(
    ("writer", "shown_as", "stored", "read"),
    [
        ("dta", "%tm", 723, "2020-04-01"),
        ("dta", "%tmMon_CCYY", -1, "1959-12-01"),
        ("dta", "%tq", 241, "2020-04-01"),
        ("dta", "%th", 121, "2020-07-01"),
        ("dta", "%tw", 60 * 52 + 13, "2020-04-01"),
        ("dta", "%tdDD/NN/CCYY", SAS_DAY, "2020-04-01"),
        ("dta", "%-td", SAS_DAY, "2020-04-01"),
        ("dta", "%tcCCYY-NN-DD_HH:MM", (SAS_DAY + 0.25) * 86_400_000, "2020-04-01 06:00"),
        ("dta", "%tcHH:MM", (SAS_DAY + 0.25) * 86_400_000, "2020-04-01 06:00"),
        ("dta", "%ty", 2020, 2020),
        *(("sav", name, SPSS_DAY, "2020-04-01") for name in ("MOYR8", "QYR8", "WKYR10", "EDATE10")),
        ("sav", "MONTH3", 4, 4),
        *(("xport", name, SAS_DAY, "2020-04-01") for name in ("MONYY7.", "YYQ6.", "DATE9.")),
        ("xport", "DTDATE9.", SAS_DAY * 86_400, "2020-04-01"),
        ("xport", "DOLLAR8.", 12, 12),
    ],
)
def test_a_date_under_any_format(tmp_path, writer, shown_as, stored, read):
    columns = {"T": [float(stored), None], "Y": [1, 2]}
    path = written(tmp_path, writer, columns, variable_format={"T": shown_as})
    assert contents(read_table(path))["T"] == [read, None]


def test_dates_that_are_declared_missing_or_are_no_dates(tmp_path):
    more = {"variable_format": {"D": "DATE11"}}
    more["missing_ranges"] = {"D": [{"lo": SPSS_DAY + 1, "hi": 2 * SPSS_DAY}]}
    columns = {"D": [SPSS_DAY, SPSS_DAY + 86_400, 1e13, 1e300]}
    table = read_table(written(tmp_path, "sav", columns, **more))
    assert contents(table)["D"] == ["2020-04-01", None, None, None]
    assert table.column("D").why_missing(1).startswith('holds "2020-04-02')
    assert note(table, "unreadable").rows.tolist() == [2, 3]


@pytest.mark.parametrize("kinds", [(), (("S", Kind.NUMBER),)])
@pytest.mark.parametrize(
    ("labels", "top"),
    [
        ({-2: "No answer", -1: "Don't know", 1: "Bad", 5: "Good"}, 5),
        ({-2: "Nie wiem", -1: "Odmowa"}, 5),
        ({3: "Can't choose", 97: "Refused"}, 90),
        ({-2: "Refused", -1: "Don't know", 1: "Bad", 2: "Fair", 3: "Good"}, 3),
    ],
)
def test_labelled_non_answers_are_named_and_can_be_declared(tmp_path, labels, top, kinds):
    wrong = [code for code, label in labels.items() if label not in ("Bad", "Fair", "Good")]
    scores = [*wrong, *(score for score in range(1, top + 1) if score not in wrong)]
    path = written(tmp_path, "dta", {"S": scores}, variable_value_labels={"S": labels})
    options = ReadOptions(kinds=kinds)
    found = note(read_table(path, options), "missing-code")
    assert (found.rows.tolist(), found.warning) == ([0, 1], True)
    assert all(f'"{labels[code]}"' in found.text for code in wrong)
    by_code = replace(options, missing=tuple(("S", str(code)) for code in wrong))
    for declared in (found.offers[0].applied_to(options), by_code):
        table = read_table(path, declared)
        assert (table.column("S").gaps.rows.tolist(), codes(table)) == ([0, 1], [])


def test_a_labelled_code_is_declared_by_number_in_a_stored_table(tmp_path):
    labels = {"S": {-1: "Don't know"}}
    table = read_table(written(tmp_path, "dta", {"S": [-1, 2, 3]}, variable_value_labels=labels))
    table = tidy(table, ReadOptions(missing=(("S", "-1"),)))
    assert (contents(table)["S"], codes(table)) == ([None, 2, 3], [])


@pytest.mark.parametrize(
    "labels", [{-3: "Left", 3: "Right"}, {-3: "Far left", -2: "Left", -1: "Leaning left"}]
)
def test_a_two_sided_scale_has_no_codes(tmp_path, labels):
    path = written(tmp_path, "dta", {"S": range(-3, 4)}, variable_value_labels={"S": labels})
    assert codes(read_table(path)) == []


def with_bytes(path, old, new):
    path.write_bytes(path.read_bytes().replace(old, new))
    return path


@pytest.mark.parametrize("writer", ["sav", "dta", "xport"])
def test_a_stray_byte_does_not_make_a_file_damaged(tmp_path, writer):
    path = written(tmp_path, writer, {"G": ["caf# au lait", "Zürich", "Genève"], "Y": [1, 2, 3]})
    table = read_table(with_bytes(path, b"caf#", b"caf\xe9"))
    assert contents(table) == {"G": ["café au lait", "Zürich", "Genève"], "Y": [1, 2, 3]}
    assert "café au lait" in note(table, "encoding-guessed").text


@pytest.mark.parametrize("encoding", ["cp1251", None])
@pytest.mark.parametrize(("writer", "more"), [("dta", {"version": 13}), ("sav", {})])
def test_cells_and_labels_in_a_code_page(tmp_path, writer, more, encoding):
    words = {"AAAAAA": "Москва", "BBBBBBBBBBBBB": "совсем хорошо", "CCCCCCCCCCCCC": "оценка работы"}
    more = more | {"variable_value_labels": {"Y": {1: "BBBBBBBBBBBBB"}}}
    more["column_labels"] = {"Y": "CCCCCCCCCCCCC"}
    path = written(tmp_path, writer, {"G": ["AAAAAA", "b"], "Y": [1, 2]}, **more)
    for stand_in, word in words.items():
        with_bytes(path, stand_in.encode(), word.encode("cp1251"))
    table = read_table(path, ReadOptions(encoding=encoding))
    assert contents(table)["G"] == ["Москва", "b"]
    assert table.column("оценка работы").text(0) == "совсем хорошо"
    assert (table.detected.encoding, table.detected.needs_preview) == ("cp1251", not encoding)
    assert refusal(read_table, path, ReadOptions(encoding="utf-8")).option == "encoding"


@pytest.mark.parametrize("writer", ["xport", "sav", "dta", "por"])
def test_a_file_cut_among_its_rows_is_refused_or_warned_of(tmp_path, writer):
    path = written(tmp_path, writer, {name: range(1, 25) for name in "ABC"})
    whole = path.read_bytes()
    assert codes(read_table(path)) == []
    for lost in (80, 120, 163):
        path.write_bytes(whole[:-lost])
        if writer == "xport":
            assert note(read_table(path), "cut-short").warning
        else:
            assert refusal(read_table, path).code == "damaged"


def test_a_second_data_set_is_not_read_as_rows(tmp_path):
    path = written(tmp_path, "xport", {"A": [1, 2]})
    path.write_bytes(path.read_bytes() + path.read_bytes()[240:])
    assert "several data sets" in refusal(read_table, path).text
