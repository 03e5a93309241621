"""Headers that are short, or that come with more rows than the names."""

import pytest

from tests.sheets.files import codes, contents, note, read

TABLE = {"x": [5, 5, 7, 9], "y": [2.5, 3, 7, 9.5]}


@pytest.mark.parametrize("separator", [",", "\t", ";", " "])
@pytest.mark.parametrize("names", ["1 2 3 4", "7 4 5 2", "Fiat Ford Audi Opel", '"1" "2" "3" "4"'])
def test_row_names_have_no_name_in_the_header(separator, names):
    rows = zip(names.split(), *TABLE.values(), strict=True)
    text = "\n".join(separator.join(map(str, row)) for row in [TABLE, *rows])
    assert contents(read(text)).items() >= TABLE.items()


@pytest.mark.parametrize("text", ["x;y\n5;2.5;a\n5;3;b\n7;7;c\n", "id;y\n1;2.5;a\n2;3;b\n3;7;c\n"])
def test_an_unnamed_last_column_shifts_nothing_but_is_questioned(text):
    table = read(text)
    assert contents(table)["y"] == [2.5, 3, 7]
    assert note(table, "header-short").warning


BODY = "11,Agree,3\n12,Disagree,2\n13,Agree,5\n14,Neutral,4\n"


@pytest.mark.parametrize(
    "header",
    [
        'id,Q1,Q2\nRespondent,It was useful,Score\n{"Id":"a"},{"Id":"b"},{"Id":"c"}\n',
        "id,Q1,Q2\nRespondent number,The course was useful,How likely are you to come again?\n",
        "id,Q1,Q2\n,Response,Open-Ended Response\n",
        "id,Q1,Q2\n,Response,Response\n",
        "Autumn survey\n\nid,Q1,Q2\n,Pick one,Enter a number\n",
    ],
)
@pytest.mark.parametrize("chosen", [False, True])
def test_the_first_row_of_a_survey_export_names_the_columns(header, chosen):
    table = read(header + BODY, header_row=1 + 2 * header.startswith("A") if chosen else None)
    assert contents(table) == contents(read("id,Q1,Q2\n" + BODY))


def test_a_question_still_finds_its_column():
    table = read("id,Q1,Q2\nRespondent number,The course was useful,Score out of ten\n" + BODY)
    assert table.column("score out of ten").name == "Q2"
    assert codes(table) == ["description-rows"]


def test_a_survey_question_with_several_parts():
    header = "id,Useful?,Rate these,\n,Response,Food,Rooms\n"
    assert read(header + BODY.replace("\n", ",1\n")).names == ("id", "Useful?", "Food", "Rooms")


@pytest.mark.parametrize(
    "details",
    [
        "First:,Alpha,,\nSecond:,Beta,,\nLine,K562,,\n",
        "Plate,7\nTemperature,37\nOperator,Kim\n",
        "Unit:,nM\n",
        "Assay,MTT\nUnit,nM\n\n",
    ],
)
@pytest.mark.parametrize("corner", ["", "A\\B"])
def test_export_details_above_a_cross_table(details, corner):
    text = f"{details}{corner},0,2,20\n0,1,12,40\n1,15,33,60\n5,48,66,90\n"
    assert "cross-table" in codes(read(text))
    rows, columns, values = contents(read(text, cross_table=True)).values()
    assert (rows[::3], columns[:3], values[::4]) == ([0, 1, 5], [0, 2, 20], [1, 33, 90])


@pytest.mark.parametrize("last", ["7.5", ""])
def test_row_names_of_a_small_sample_of_rows_do_not_shift_the_columns(last):
    numbers = [17, 3, 44, 9, 120, 5, 61, 88, 2, 77, 31, 150]
    lines = [f"{row}\t{k % 3}\t{2.5 if k else last}" for k, row in enumerate(numbers)]
    assert contents(read("\n".join(["dose\ty", *lines])))["dose"] == [0, 1, 2] * 4


def test_a_remark_after_a_closing_comma_does_not_cost_its_row():
    table = read("id,y\n1,2.5,\n2,3.5,\n3,4.5,redo\n4,5.5,\n5,6.5,\n")
    assert contents(table)["y"] == [2.5, 3.5, 4.5, 5.5, 6.5]


@pytest.mark.parametrize(
    ("head", "line"),
    [
        ("Respondent,Useful,Easy\n,Response,Response", "{k},{a},{b}"),
        ("Q1,Q2\nHow useful was it?,How easy was it?", "{a},{b}"),
        ("Respondent,Which apply?,,Score\n,Yes,No,Open-Ended Response", "{k},{a},{b},{k}"),
    ],
)
def test_a_second_header_above_labels_is_not_a_respondent(head, line):
    answers = ["Yes", "No", "No"] * 4
    body = [line.format(k=k, a=a, b=answers[k - 1]) for k, a in enumerate(answers)]
    table = read("\n".join([head, *body]))
    assert (table.row_count, table.names[0]) == (12, head.partition(",")[0])
    assert "description-rows" in codes(table)


def test_a_first_respondent_without_a_number_is_kept():
    body = [f"{k or ''},{'Yes' if k % 2 else 'No'},{'Yes' if k % 3 else 'No'}" for k in range(12)]
    assert read("\n".join(["Respondent,Useful,Easy", *body])).row_count == 12


@pytest.mark.parametrize(
    "types",
    [
        "continuous\tdiscrete\tcontinuous\n\tmeta\tclass",
        "time\tlow high\tcontinuous\n\t\t",
        "c\td\tc\nw\tm\tclass",
        "<int>\t<chr>\t<dbl>",
    ],
)
def test_rows_of_types_and_roles_are_neither_units_nor_data(types):
    table = read(f"dose\tgroup\ty\n{types}\n0\tlow\t1.5\n1\thigh\t2.5\n2\tlow\t4\n")
    assert [column.label for column in table.columns] == ["dose", "group", "y"]
    assert (contents(table)["y"], codes(table)) == ([1.5, 2.5, 4], ["description-rows"])
