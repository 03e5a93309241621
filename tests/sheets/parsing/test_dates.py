import pytest

from isogui.sheets.options import Kind, ReadOption
from isogui.sheets.reader import read_table
from tests.sheets.files import codes, contents, read, refusal


@pytest.mark.parametrize(
    "text",
    [
        *("2024-02-13", "2024/2/13", "13/02/2024", "2/13/2024", "13.02.2024", "13-02-24"),
        *("13 Feb 2024", "13-FEB-24", "February 13, 2024", "Tue, 13th Feb 2024", "13Feb2024"),
        *("2024-02-13T00:00:00", "2024-02-13T01:00+01:00", "2/13/2024 12:00 AM", "2024年2月13日"),
    ],
)
def test_written_dates(text):
    column = read(f"day\ty\n{text}\t1\n").column("day")
    assert (column.kind, column.values[0], column.text(0)) == (Kind.DATE, 19766, "2024-02-13")


def test_one_date_settles_the_order_for_its_column_and_the_file():
    table = read("a,b\n02/01/2024,03/04/2024\n13/02/2024 3:30 pm,05/06/2024\n")
    assert contents(table) == {
        "a": ["2024-01-02", "2024-02-13 15:30"],
        "b": ["2024-04-03", "2024-06-05"],
    }
    assert (table.detected.day_first, table.notes) == (True, ())


def test_ambiguous_dates_are_asked_about():
    text = "day,y\n02/01/2024,1\n03/01/2024,2\n"
    error = refusal(read, text)
    assert (error.code, error.option) == ("date-ambiguous", ReadOption.DAY_FIRST)
    assert (error.detected.separator, error.sample[1]) == (",", ("02/01/2024", "1"))
    assert contents(read(text, day_first=True))["day"] == ["2024-01-02", "2024-01-03"]
    assert contents(read(text, day_first=False))["day"] == ["2024-02-01", "2024-03-01"]


def test_an_ambiguous_column_stops_only_those_who_need_it(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("day,x,y\n02/01/2024,1,2\n03/01/2024,2,5\n")
    assert read_table(path, needed=["x", "y"]).column("day").kind is Kind.TEXT
    assert refusal(read_table, path, needed=[" DAY", "y"]).code == "date-ambiguous"


def test_both_orders_in_one_column_are_refused():
    assert refusal(read, "day,y\n13/01/2024,1\n01/14/2024,2\n").code == "date-mixed"


def test_impossible_dates_are_left_out():
    table = read("day,y\n2024-02-28,1\n2023-02-29,2\n2024-03-01,3\n")
    assert contents(table)["day"] == ["2024-02-28", None, "2024-03-01"]


def test_what_was_assumed_is_said():
    assert codes(read("day,y\n13/01/45,1\n")) == ["short-year"]
    assert codes(read("day,y\n2024-01-01T10:00-05:00,1\n")) == ["time-zone"]


def test_months_and_times_count_only_where_the_whole_column_agrees():
    table = read("a,b,c,d\n2024-01,2010-11,1:30,1:20\n2024-02,2012-13,10:15:00,1:160\n")
    assert contents(table) == {
        "a": ["2024-01-01", "2024-02-01"],
        "b": ["2010-11", "2012-13"],
        "c": [1.5, 10.25],
        "d": [20, 160],
    }
    assert table.column("c").label == "c (hours)"


def test_serial_numbers_become_dates_on_request():
    text = "date,y\n45335,1\n45336.5,2\n"
    assert codes(read(text)) == ["date-serials"]
    table = read(text, kinds=(("date", Kind.DATE),))
    assert contents(table)["date"] == ["2024-02-13", "2024-02-14 12:00"]


def test_a_time_after_a_date_needs_no_leading_zeros():
    table = read("t,y\n2001-1-2 7:3:1.228,1\n2001-1-2 7:3,2\n")
    assert contents(table)["t"] == ["2001-01-02 07:03:01.228", "2001-01-02 07:03"]
