import pytest

from tests.sheets.files import codes, contents, read


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("dose\\time,1,2,4\n10,5,6,7\n20,8,9,NA\n", ("dose", "time", "Value")),
        (",1,2,4\n10,5,6,7\n20,8,9,\n", ("Row", "Column", "Value")),
        (",Time,,\ndose,1,2,4\n10,5,6,7\n20,8,9,\n", ("dose", "Time", "Value")),
        (
            "dose,1,2,4,Total\n10,5,6,7,18\n20,8,9,,17\nTotal,13,15,7,35\n",
            ("dose", "Column", "Value"),
        ),
    ],
)
def test_a_cross_table_is_offered_and_unfolds(text, names):
    offered = read(text)
    assert offered.detected.needs_preview
    assert "cross-table" in codes(offered)
    table = read(text, cross_table=True)
    expected = [[10, 10, 10, 20, 20, 20], [1, 2, 4, 1, 2, 4], [5, 6, 7, 8, 9, None]]
    assert contents(table) == dict(zip(names, expected, strict=True))


@pytest.mark.parametrize("across", ["<5,5-19,20+", "low,medium,high", "1,2,4"])
def test_labels_unfold_in_their_order_and_keep_their_cells(across):
    text = f"dose,{across}\nhigh,5,6,7\nlow,8,9,3\n"
    assert "cross-table" in codes(read(text))
    table = read(text, cross_table=True)
    assert table.column("dose").levels == ("low", "high")
    assert contents(table)["Value"] == [5, 6, 7, 8, 9, 3]
    assert [table.address(4, column) for column in table.columns] == ["A3", "C1", "C3"]


def test_any_table_unfolds_on_request_and_the_offer_can_be_declined():
    assert read("g,7,3\na,1,2\nb,5,4\n", cross_table=True).row_count == 4
    assert "cross-table" not in codes(read(",1,2\n10,5,6\n20,8,9\n", cross_table=False))


@pytest.mark.parametrize("margin", ["Total", "Mean", "Average"])
def test_a_margin_is_skipped_and_said(margin):
    text = f"dose,10,20,{margin}\n1,5,7,6\n2,8,4,6\n"
    assert "cross-table" in codes(read(text, header_row=1))
    table = read(text, cross_table=True)
    assert (contents(table)["Value"], codes(table)) == ([5, 7, 8, 4], ["margins"])


def test_a_rating_is_no_margin():
    table = read("dose,Poor,Below average,Average\n1,5,7,6\n2,8,4,6\n", cross_table=True)
    assert (table.row_count, codes(table)) == (6, [])


@pytest.mark.parametrize(
    "top",
    [
        "0 mg,1 mg,2 mg,5 mg,10 mg",
        "Control,100 nM,300 nM,1 uM,3 uM",
        "DMSO,1,2,5,10",
        "0,0.1,1,10,100",
        "1,2,3,4,5",
    ],
)
def test_doses_along_the_top_with_nothing_down_the_side(top):
    text = f"{top}\n8,5,10,27,50\n9,4,8,29,\n5,8,13,24,45\n"
    assert "cross-table" in codes(read(text))
    table = read(text, cross_table=True)
    assert table.names == ("Column", "Value")
    assert [table.columns[0].text(row) for row in range(5)] == top.split(",")
    assert contents(table)["Value"][::5] == [8, 9, 5]


@pytest.mark.parametrize("top", ["0,,1,,5,", "0,0,1,1,5,5"])
def test_a_dose_over_its_replicates(top):
    table = read(f"{top}\n1,2,3,4,5,6\n2,1,4,4,7,6\n", cross_table=True)
    assert contents(table)["Column"] == [0, 0, 1, 1, 5, 5] * 2


@pytest.mark.parametrize(
    "details",
    ["Exported,2024-01-05,by,lab\nPlate,P1\n\n", "Made by,the lab,with,a reader\nRun 2\n\n"],
)
def test_export_details_as_wide_as_a_cross_table_are_not_its_header(details):
    table = read(f"{details},0,1,10\n0,1,2,3\n5,4,5,6\n20,7,8,9\n", cross_table=True)
    assert contents(table)["Column"] == [0, 1, 10] * 3
    assert contents(table)["Value"] == list(range(1, 10))


@pytest.mark.parametrize("doses", [[0, 0, 1, 1, 5, 5], [5, 1, 0, 5, 1, 0], [0, 0, 1, 5, 0, 1, 5]])
def test_repeated_doses_above_named_rows_are_the_header(doses):
    rows = [["Gene", *doses]]
    rows += [[f"g{n}_at", *(n * 7 + k * k % 11 + k / 8 for k in range(len(doses)))] for n in (1, 2)]
    text = "\n".join(",".join(map(str, row)) for row in rows)
    assert (read(text).names[0], read(text).detected.header_row) == ("Gene", 1)
    assert contents(read(text, cross_table=True))["Column"] == doses * 2


def test_rows_that_all_repeat_their_values_have_no_header():
    assert read("ann,1,1,2,2,3,3\nbo,2,2,3,3,4,4\ncy,1,2,2,2,3,3\n").row_count == 3
