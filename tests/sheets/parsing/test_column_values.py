import pytest

from isogui.sheets.options import Kind
from tests.sheets.files import accepting, codes, contents, note, read


@pytest.mark.parametrize("mark", ["", "NA", "n/a", "-", "#N/A", "#DIV/0!", "NaN", "#NV", "NULL"])
def test_missing_values_keep_their_text_and_address(mark):
    table = read(f"x,y,g\n1,2,a\n2,{mark},{mark}\n3,4,b\n")
    assert contents(table) == {"x": [1, 2, 3], "y": [2, None, 4], "g": ["a", None, "b"]}
    column = table.column("y")
    assert (column.text(1), table.address(1, column), table.notes) == (mark, "B3", ())
    assert (mark or "is empty") in column.why_missing(1)
    assert column.why_missing(0) is None


def test_a_limit_is_left_out_with_a_warning_of_bias():
    table = read("x,y\n1,<0.5\n2,<0.5\n3,0.7\n4,<LOD\n")
    assert contents(table)["y"] == [None, None, 0.7, None]
    found = note(table, "limits")
    assert (found.rows.tolist(), found.column, found.warning) == ([0, 1, 3], "y", True)
    assert '"<0.5" in B2' in found.text
    assert "bias" in found.text


@pytest.mark.parametrize(
    "labels", [["<5", "5-19", "20-99", "100+"], ["0", "1", "2", "3+"], ["Control", "5", "10", "20"]]
)
def test_bands_are_ordered_labels(labels):
    column = read("g,y\n" + "".join(f"{label},1\n" for label in labels[::-1])).column("g")
    assert (list(column.levels), column.ordered) == (labels, True)
    assert column.values.tolist() == [3, 2, 1, 0]


def test_other_labels_keep_their_first_appearance():
    column = read("g,y\npear,1\napple,2\n3,5\npear,3\n").column("g")
    assert (column.levels, column.ordered) == (("pear", "apple", "3"), False)


def test_spellings_of_one_answer_are_one_label():
    table = read("a,b,c,y\nYes,true,é,1\nyes ,False,e\u0301,2\nNO,TRUE,é,3\n")
    assert [c.levels for c in table.columns[:3]] == [("NO", "Yes"), ("FALSE", "TRUE"), ("é",)]


@pytest.mark.parametrize("other", ["aa", "Aa.", "Ａａ"])
def test_labels_that_look_alike_are_kept_apart_and_flagged(other):
    table = read(f"g,y\nAa,1\n{other},2\n")
    assert (table.column("g").levels, codes(table)) == (("Aa", other), ["labels-alike"])


def test_a_dash_beside_a_plus_is_a_result():
    assert contents(read("x,r\n1,+\n2,-\n3,NA\n"))["r"] == ["+", "-", None]


def test_kinds_can_be_overruled():
    text = "id,region,y\n007,NA,a\n1.10,EU,b\n8,NA,3\n"
    kinds = (("ID", Kind.TEXT), ("region", Kind.TEXT), ("y", Kind.NUMBER))
    assert contents(read(text, kinds=kinds)) == {
        "id": ["007", "1.10", "8"],
        "region": ["NA", "EU", "NA"],
        "y": [None, None, 3],
    }


def test_markup_and_formulas_stay_text():
    table = read('=1+1,<b>x</b>\n=A1,1\n"a\x07b",2\n')
    assert contents(table) == {"=1+1": ["=A1", "a\x07b"], "<b>x</b>": [1, 2]}


@pytest.mark.parametrize(
    ("cells", "wrong", "right"),
    [
        (["02/01/2024", "13/01/2024"], {"day_first": False}, {"day_first": True}),
        (["1,250", "0,5"], {"decimal": "."}, {"decimal": ","}),
    ],
)
def test_a_setting_that_the_column_contradicts_is_questioned(cells, wrong, right):
    text = f"x;y\n{cells[0]};1\n{cells[1]};2\n"
    found = note(read(text, **wrong), "setting-contradicted")
    assert (found.rows.tolist(), found.warning) == ([0], True)
    assert f'"{cells[1]}" in cell A3' in found.text
    assert codes(read(text, **right)) == []


@pytest.mark.parametrize(("name", "other"), [("g", "EU"), ("Sales region", "Europe")])
def test_na_that_may_be_a_place_is_named_and_can_be_kept(name, other):
    text = f"{name},y\nNA,1\n{other},2\nNA,3\n"
    assert note(read(text), "na-label").rows.tolist() == [0, 2]
    kept = accepting(text, "na-label")
    assert (contents(kept)[name], codes(kept)) == (["NA", other, "NA"], [])
    assert codes(read("sex,y\nNA,1\nM,2\nF,3\n")) == []
