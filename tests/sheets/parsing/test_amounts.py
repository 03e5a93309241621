"""Numbers that are written with units, words or other marks."""

import datetime as dt

import pytest

from isogui.project.stored_table import pack_table, unpack_table
from isogui.sheets.options import Kind
from isogui.sheets.parsing.amounts import amounts_of, as_numbers
from isogui.sheets.parsing.label_order import scale_of
from tests.sheets import files
from tests.sheets.files import codes, contents, note, read, read_bytes


def column_of(cells, name="x", **options):
    lines = "".join(f"{cell}\t{k}\n" for k, cell in enumerate(cells.split("|")))
    return read(f"{name}\ty\n{lines}", **options)


@pytest.mark.parametrize(
    ("cells", "values", "unit"),
    [
        ("100 nM|300 nM|1 uM|3 µM|10 uM|1 mM", (0.1, 0.3, 1, 3, 10, 1000), "uM"),
        ("0|0|0|0|10nM|100nM|1μM", (0, 0, 0, 0, 10, 100, 1000), "nM"),
        ("Vehicle|500 ng/mL|1 µg/ml|2 mg/L|5 mg/L", (0, 0.5, 1, 2, 5), "mg/L"),
        ("0.1% DMSO|0,5 mg/kg|2 mg/kg", (0, 0.5, 2), "mg/kg"),
        ("control|5|10", (0, 5, 10), ""),
        ("30 min|1 h|2 h|1 day", (0.5, 1, 2, 24), "h"),
        ("1.250 g|2.500 g", (1.25, 2.5), "g"),
        ("1000 nM|1 uM|2 uM", (1, 1, 2), "uM"),
        ("1,000 nM|3 uM|10 uM", (1, 3, 10), "uM"),
        ("500 mg|1,250 mg|2,500 mg", (500, 1250, 2500), "mg"),
        ("1,000 nM|10,000 nM", (1000, 10_000), "nM"),
        ("0,125 mg|1,500 mg|3 mg", (0.125, 1.5, 3), "mg"),
        ("1/1000|1/100|1/10|neat", (0.001, 0.01, 0.1, 1), ""),
        ("control|1/8|1/4|1/2", (0, 0.125, 0.25, 0.5), ""),
        ("-4 °C|20 °C|37 °C", (-4, 20, 37), "°C"),
        ("1 - Poor|2 - Fair|4 - Great", (1, 2, 4), ""),
        ("Poor (1)|Fair (2)|Great (4)", (1, 2, 4), ""),
    ],
)
def test_amounts_keep_their_spelling_and_have_values_on_one_scale(cells, values, unit):
    column = column_of(cells).column("x")
    assert (column.kind, column.ordered) == (Kind.TEXT, True)
    assert [column.text(row) for row in range(len(values))] == cells.split("|")
    numbers = as_numbers(column)
    assert (tuple(numbers.values), numbers.unit) == (values, unit)


@pytest.mark.parametrize(
    "labels",
    [
        *("5 mg|2 days", "5|2 mg", "1.500 mg|2 mg", "1st|2nd", "<5|5-9", "a|b", "5 apples|3 pears"),
        *("1 mg/kg|1 mg/L", "1a|1b", "5 mg daily|10 g weekly", "0|1|2 or more"),
        *("1,250 mg|2 mg", "1,250 g|2,500 g", "1/7|1/14|1/21", "1/3|1/10", "1/2019|1/2020"),
    ],
)
def test_other_labels_have_no_amounts(labels):
    assert amounts_of(labels.split("|")) is None


def test_a_typed_amount_is_converted():
    amounts = amounts_of(["1 uM", "3 uM"])
    assert [*map(amounts.parse, ["250 nM", "2", "DMSO", "2 mg", "x"])] == [0.25, 2, 0, None, None]


@pytest.mark.parametrize(
    ("name", "cells", "values", "code"),
    [
        *(
            ("Dose", f"{w}|{w}|1|3|10", [0, 0, 1, 3, 10], "words-as-numbers")
            for w in ("DMSO", "Untreated", "veh.", "0 (DMSO)", "No drug")
        ),
        ("Q", "1 - Not at all|2|3|4|5 = Very much", [1, 2, 3, 4, 5], "words-as-numbers"),
        ("Q", "0 (Never)|1|2|3|Extremely likely (10)", [0, 1, 2, 3, 10], "words-as-numbers"),
        ("Q", "1 Not at all|2|3|4|5 Very", [1, 2, 3, 4, 5], "words-as-numbers"),
        ("x", "1:10|1:20|1:40", [10, 20, 40], "dilutions"),
        ("x", "neat|1:2|1:50|1:1,000", [1, 2, 50, 1000], "dilutions"),
        ("Titre", "1/10|1/100|1/1000", [10, 100, 1000], "dilutions"),
        ("Time", "1:15|1:30|1:45", [1.25, 1.5, 1.75], "hours"),
        ("t", "0:00|15:00|45:00|1:00:00|1:30:00", [0, 0.25, 0.75, 1, 1.5], "hours"),
        ("t", "10:00|10:30:00|11:00", [10, 10.5, 11], "hours"),
        ("t", "22:00:00|1.02:00:00|2 days, 0:30:00|3d 01:00", [22, 26, 48.5, 73], "hours"),
        ("t", "0 h|45 min|1 h|1 h 30 min|2h15m", [0, 0.75, 1, 1.5, 2.25], "amounts"),
    ],
)
def test_numbers_spelled_otherwise_are_read_and_said(name, cells, values, code):
    table = column_of(cells, name)
    assert (contents(table)[name], codes(table)) == (values, [code])
    assert unpack_table(*pack_table(table)).columns[0].spellings == table.columns[0].spellings


def test_a_control_is_not_zero_on_a_log_scale():
    assert contents(column_of("DMSO|-8|-7|-6"))["x"][0] is None
    assert contents(column_of("DMSO|0|1|2", "log dose"))["log dose"][0] is None


def test_dilutions_that_excel_took_for_times(tmp_path):
    rows = [[dt.timedelta(hours=1, minutes=factor), factor] for factor in (10, 40, 160)]
    table = read_bytes(tmp_path, files.saved(files.workbook([["Dilution", "y"], *rows])))
    assert contents(table)["Dilution"] == [10, 40, 160]


def test_many_measurements_with_a_unit_are_numbers():
    table = column_of("|".join(f"{k / 10} mg" for k in range(1200)))
    assert (table.column("x").label, contents(table)["x"][-1]) == ("x (mg)", 119.9)


@pytest.mark.parametrize(
    ("name", "form"),
    [
        ("x", "{} ± {}"),
        ("x", "{}±{}"),
        ("x", "{} +/- {}"),
        ("x", "{} ± {} (n=3)"),
        ("x (SD)", "{} ({})"),
    ],
)
def test_a_mean_and_its_spread(name, form):
    table = column_of("|".join([form.format(7.8, 2.3), form.format(-1, 0.5), "4", "NA"]), name)
    assert contents(table)[name] == [7.8, -1, 4, None]
    assert contents(table)[f"{name} spread"] == [2.3, 0.5, None, None]
    assert contents(table).get("x n") == ([3, 3, None, None] if "n=" in form else None)
    assert "(SD) or standard errors (SE)" in note(table, "mean-spread").text


def test_a_percent_sign_holds_for_mean_and_spread():
    assert list(contents(column_of("45 ± 3%|50% ± 4")).values())[:2] == [[0.45, 0.5], [0.03, 0.04]]


@pytest.mark.parametrize("word", ["OVRFLW", "OVER", "Overflow", "TNTC", "OOR >", ">max", "Sat!"])
def test_a_reading_out_of_range_warns_of_bias(word):
    table = column_of(f"1|2|4|8|20|40|70|80|{word}|90|{word}")
    assert "bias" in table.notes[0].text


@pytest.mark.parametrize(
    "pair", ["Checked|Unchecked", "Selected|Not selected", "smoker|non-smoker"]
)
def test_a_negation_comes_before_its_word(pair):
    column = column_of(pair).column("x")
    assert (column.levels[::-1], column.ordered) == (tuple(pair.split("|")), True)


def test_the_scale_of_the_labels_in_use():
    assert scale_of(["high", "low"]) == (("low", "high"), ())
    assert scale_of(["high", "?!", "low", "medium"]) == (("low", "medium", "high"), ("?!",))
    assert scale_of(["red", "green", "blue"]) is None


def test_codes_keep_their_leading_zeros():
    column = unpack_table(*pack_table(column_of("00037|10115|NA"))).column("x")
    assert (column.code_width, column.text(0), column.values[0]) == (5, "00037", 37)
    assert column_of("007|8|0.5").column("x").code_width == 0


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1:15", "1:45", "1:30"], [1.25, 1.75, 1.5]),
        (["1:10", "1:20", "1:40"], [10, 20, 40]),
        (["1h", "1h30", "2h15"], [1, 1.5, 2.25]),
        (["Not at all - 1", "2", "3", "4", "Very much - 5"], [1, 2, 3, 4, 5]),
    ],
)
def test_spelled_numbers_under_a_name_that_says_nothing(cells, values):
    assert contents(read("\n".join(["x\ty", *(f"{cell}\t1" for cell in cells)])))["x"] == values


@pytest.mark.parametrize(
    "cells",
    [
        "0.5±0.1a|3.3±1.2ab|26.7±3.1g",
        "0.5 ± 0.1 Aa|3.3 ± 1.2 Ba|26.7 ± 3.1 Cb",
        "0.5±0.1ᵃ|3.3±1.2ᵃᵇ|26.7±3.1ᶜ",
        "0.5a ± 0.1|3.3b ± 1.2|26.7c ± 3.1",
        "0.5±0.1|3.3±1.2*|26.7±3.1 **",
    ],
)
def test_marks_of_significance_are_no_units_and_their_row_is_no_header(cells):
    rows = zip(("DMSO (negative control)", 1, 10), cells.split("|"), strict=True)
    table = read("Dose,Dead\n" + "".join(f"{dose},{cell}\n" for dose, cell in rows))
    assert table.names == ("Dose", "Dead", "Dead spread")
    assert list(contents(table).values())[1:] == [[0.5, 3.3, 26.7], [0.1, 1.2, 3.1]]
    assert "marks of significance" in note(table, "mean-spread").text


@pytest.mark.parametrize("unit", ["g", "h", "A", "kDa"])
def test_a_unit_after_a_spread_is_kept(unit):
    assert column_of(f"1 ± 0.5 {unit}|2 ± 0.5 {unit}").column("x").text(0) == f"1 {unit}"
