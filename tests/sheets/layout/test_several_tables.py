import pytest

from isogui.sheets.options import ReadOption, ReadOptions
from isogui.sheets.reader import read_table
from tests.sheets.files import accepting, codes, contents, note, read, refusal

A, B = "1,2.5\n2,3\n4,7\n", "1,1.5\n2,6\n4,8\n8,9\n"
FIRST = {"x": [1, 2, 4], "y": [2.5, 3, 7]}
SECOND = {"x": [1, 2, 4, 8], "y": [1.5, 6, 8, 9]}
NAMED, NUMBERED = ("Lot P", "Lot Q"), ("Table 1", "Table 2")


def beside(header, gap=""):
    lines = zip([*A.split(), ","], B.split(), strict=True)
    return header + "".join(f"{a},{gap}{b}\n" for a, b in lines)


@pytest.mark.parametrize(
    ("text", "titles"),
    [
        (f"Lot P\nx,y\n{A}\nLot Q\nx,y\n{B}", NAMED),
        (f"Lot P:\n\nx,y\n{A}\n\nLot Q:\n\nx,y\n{B}", NAMED),
        (f"Lot P\nx,y\n{A}Lot Q\nx,y\n{B}", NAMED),
        (f"Lot P\nx,y\n{A}\nLot Q\n{B}", NAMED),
        (f"x,y\nLot P\n{A}Lot Q\n{B}", NAMED),
        (f"x,y\nLot P\n{A}\nLot Q\n{B}", NAMED),
        (f"Study 7\n\nLot P\nx,y\n{A}Total,12.5\n\nLot Q\nx,y\n{B}\nSource: lab\n", NAMED),
        (f"Lot P\nx,y\nmg,%\n{A}\nLot Q\nx,y\nmg,%\n{B}", NAMED),
        (f"Lot,P\nx,y\n{A}\nLot,Q\nx,y\n{B}", NAMED),
        (f"Lot P\nBy Kim\nx,y\n{A}\nLot Q\nBy Lee\nx,y\n{B}", NAMED),
        (f"2023\nx,y\n{A}\n2024\nx,y\n{B}", ("2023", "2024")),
        (f"x,y\n{A}\nx,y\n{B}", NUMBERED),
        (f"x,y\n{A}x,y\n{B}", NUMBERED),
        (f"Lot\nx,y\n{A}\nLot\nx,y\n{B}", ("Lot (1)", "Lot (2)")),
        (beside("Lot P,,Lot Q\nx,y,x,y\n"), NAMED),
        (beside("Lot P,,,Lot Q\nx,y,,x,y\n", ","), NAMED),
        (beside("x,y,,x,y\n", ","), NUMBERED),
        (beside("x A,y A,x B,y B\n"), ("A", "B")),
    ],
)
def test_each_table_or_all_as_groups(text, titles):
    table = read(text)
    assert (table.detected.tables, table.detected.needs_preview) == (titles, True)
    assert table.notes[0].warning
    assert contents(table) == FIRST or codes(table)[0] == "side-tables"
    assert contents(read(text, table=1)) == FIRST
    assert contents(read(text, table=2)) == SECOND
    together = accepting(text, codes(table)[0])
    assert contents(together) == {
        "Table": [titles[0]] * 3 + [titles[1]] * 4,
        **{name: FIRST[name] + SECOND[name] for name in "xy"},
    }
    lines = [line.split(",") for line in text.split("\n")]
    for row in range(7):
        address = together.address(row, "y")
        assert lines[int(address[1:]) - 1][ord(address[0]) - 65] == together.column("y").text(row)


@pytest.mark.parametrize("header_row", [None, 0])
@pytest.mark.parametrize("more", ["", ",9"], ids=["two columns", "three columns"])
def test_titled_tables_need_no_header(more, header_row):
    first, second = (body.replace("\n", f"{more}\n") for body in (A, B))
    text = f"Lot P\n{first}\nLot Q\n{second}"
    assert read(text, header_row=header_row).detected.tables == NAMED
    together = contents(read(text, header_row=header_row, table="all"))
    assert together["Table"] == ["Lot P"] * 3 + ["Lot Q"] * 4
    assert together["Column B"] == FIRST["y"] + SECOND["y"]


@pytest.mark.parametrize("end", ["\n", ""], ids=["title above", "title in the corner"])
def test_cross_tables_under_each_other(end):
    text = "".join(f"Plate {k}{end},1,2,4\n10,5,6,{k}\n20,8,9,3\n\n" for k in (1, 2, 3))
    table = read(text, table="all", cross_table=True)
    assert table.column("Table").levels == ("Plate 1", "Plate 2", "Plate 3")
    assert contents(table)["Value"] == [v for k in (1, 2, 3) for v in (5, 6, k, 8, 9, 3)]


def test_long_tables_are_told_apart_too():
    body = "".join(f"{k},{k / 4}\n" for k in range(300))
    assert read(f"x,y\n{body}\nx,y\n{body}\nAgain\nx,y\n{body}", table="all").row_count == 900
    assert read(f"x,y\n{body}\nx,y\n{body}").row_count == 300


def test_a_column_that_some_tables_lack_is_blank_there_and_named():
    table = read(f"x,y\n{A}\nX,z\n{B}", table="all")
    assert contents(table)["z"] == [None] * 3 + SECOND["y"]
    assert note(table, "tables-stacked").warning


def test_plain_names_find_the_first_of_tables_side_by_side(tmp_path):
    (tmp_path / "t.csv").write_text(beside("Lot P,,Lot Q\nx,y,x,y\n"))
    assert contents(read_table(tmp_path / "t.csv", ReadOptions(), needed=["x", "y"])) == FIRST
    assert len(read_table(tmp_path / "t.csv", needed=["Lot Q y"]).columns) == 4


def test_a_table_that_is_not_there():
    assert refusal(read, f"x,y\n{A}", table=2).option is ReadOption.TABLE
    assert contents(read(f"x,y\n{A}", table=1)) == FIRST
    assert read(f"x,y\n{A}", table="all").column("Table").levels == ("Table 1",)


@pytest.mark.parametrize(
    "text",
    [
        "g\na\ng\nb\n\ng\na\nb\n",
        "g,y\na,1\nb,2\n\nc,\nd,4\n",
        "id,x,,y,z\n1,2,,3,4\n2,5,,6,9\n",
        f"x,y\n{A}\n{B}",
    ],
)
def test_blank_rows_and_columns_alone_part_nothing(text):
    assert (read(text).detected.tables, read(text).notes) == ((), ())


@pytest.mark.parametrize("title", ["[Results]", "Results"])
@pytest.mark.parametrize("columns", ["Well,Task,CT,Quantity", "Well,Task,CT"])
def test_a_titled_section_needs_no_blank_row_above_it(title, columns):
    setup = "".join(f"{well},STANDARD,{10**well}\n" for well in range(1, 5))
    more = ",100" * ("Quantity" in columns)
    results = "".join(f"{well},STANDARD,{30.5 - well}{more}\n" for well in range(1, 5))
    text = f"[Setup]\nWell,Task,Quantity\n{setup}{title}\n{columns}\n{results}"
    assert (read(text).row_count, read(text).detected.tables) == (4, ("[Setup]", title))
    assert contents(read(text, table=2))["CT"] == [29.5, 28.5, 27.5, 26.5]
