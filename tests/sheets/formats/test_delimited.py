import pytest

from isogui.sheets.options import ReadOption
from tests.sheets.files import codes, contents, note, read, read_bytes, refusal

TEXT = "Größe,y\nklein,1.5\ngroß,2\n"
TABLE = {"Größe": ["klein", "groß"], "y": [1.5, 2]}


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_with_any_line_end(tmp_path, encoding, end):
    table = read_bytes(tmp_path, TEXT.replace("\n", end).encode(encoding))
    assert (contents(table), table.notes) == (TABLE, ())


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", ["Größe", "café €", "µg"]),
        ("cp1250", ["Wysokość", "mały żółw", "duży słoń"]),
        ("cp1251", ["Дозировка", "низкая доза", "высокая доза"]),
        ("cp1253", ["Δοσολογία", "χαμηλή δόση", "υψηλή δόση"]),
        ("cp932", ["投与量", "少ないです", "とても多い"]),
    ],
)
def test_a_code_page_is_guessed_and_said(tmp_path, encoding, words):
    data = "{};y\n{};1\n{};2\n".format(*words).encode(encoding)
    table = read_bytes(tmp_path, data)
    assert contents(table) == {words[0]: words[1:], "y": [1, 2]}
    assert note(table, "encoding-guessed").option is ReadOption.ENCODING
    assert read_bytes(tmp_path, data, encoding=encoding).notes == ()


def test_one_stray_byte_does_not_garble_the_rest(tmp_path):
    table = read_bytes(tmp_path, TEXT.encode() + b"caf\xe9,3\n")
    assert contents(table)["Größe"] == ["klein", "groß", "café"]


@pytest.mark.parametrize("encoding", ["utf-8", "klingon", "hex"])
def test_a_wrong_encoding_is_refused(tmp_path, encoding):
    error = refusal(read_bytes, tmp_path, TEXT.encode("cp1252"), encoding=encoding)
    assert error.option is ReadOption.ENCODING


@pytest.mark.parametrize(
    "text",
    [
        "x;y\n1;0,5\n2;2,87\n",
        "x\ty\n1\t0,5\n2\t2,87\n",
        "x | y\n1 | 0.5\n2 | 2.87\n",
        'x, y\n"1", "0,5"\n"2", "2,87"\n',
        "sep=:\nx:y\n1:0.5\n2:2.87\n",
        "  x    y\n  1  0.5\n  2 2.87\n",
        "x y\n1 0,5\n2 2,87\n",
        "x;y;\n1;0,5;\n2;2,87;\n;;\n",
        "x,y\n1,0.5,\n2,2.87,\n",
        "x,y\n1,0.5\0\n2,2.87",
    ],
)
def test_separators(text):
    table = read(text)
    assert (contents(table), table.notes) == ({"x": [1, 2], "y": [0.5, 2.87]}, ())
    assert table.address(1, "y") == "B3"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("dose\n0,5\n1\n2,25\n", {"dose": [0.5, 1, 2.25]}),
        ("daily dose\n1\n2.5\n", {"daily dose": [1, 2.5]}),
        ("dose\n1 200\n1 300\n", {"dose": [1200, 1300]}),
        ("at\n2024-01-02 10:00\n", {"at": ["2024-01-02 10:00"]}),
        ("a, mg;b, kg\n1,5;2,5\n", {"a, mg": [1.5], "b, kg": [2.5]}),
        ("g,y\na;b,1\nc;d,2\n", {"g": ["a;b", "c;d"], "y": [1, 2]}),
        ("A, b\nC, d\nx;y\n1;0,5\n2;2,5\n", {"x": [1, 2], "y": [0.5, 2.5]}),
        ("Title\nx,y\n1,2\n3,4\n", {"x": [1, 3], "y": [2, 4]}),
        ('g,y\n5" pipe,1\n"a ""b""\nc",2\n', {"g": ['5" pipe', 'a "b"\nc'], "y": [1, 2]}),
        ('"x" "y"\n"1" 5 6\n"2" 7 8\n', {"Column A": [1, 2], "x": [5, 7], "y": [6, 8]}),
        ("x\ty\tz\n1\t\t3\n\t5\t6\n", {"x": [1, None], "y": [None, 5], "z": [3, 6]}),
    ],
)
def test_commas_spaces_and_quotes_inside_values(text, expected):
    assert contents(read(text)) == expected


def test_the_separator_can_be_chosen():
    assert contents(read("x:y\n1:2\n", separator=":")) == {"x": [1], "y": [2]}
    assert refusal(read, "x:y\n1:2\n", separator="::").option is ReadOption.SEPARATOR


def test_a_line_with_an_unquoted_comma_is_left_out():
    table = read("x,y\n1,950\n2,1,200.5\n3,970\n")
    assert contents(table) == {"x": [1, None, 3], "y": [950, None, 970]}
    assert (codes(table), note(table, "extra-fields").rows.tolist()) == (["extra-fields"], [1])


def test_unquoted_decimal_commas_throughout_are_refused():
    text = "x,y\n1,0,435\n2,2,87\n"
    assert refusal(read, text).code == "fields-mismatch"
    assert read(text, decimal=".").names == ("x", "y", "Column C")


@pytest.mark.parametrize(
    "text", ['g,y\na,1\n"b,2\nc,3\n', 'g,y\na,1\n"b,2\nc,3\n"d,4\ne,5\n', 'g,y\na,1\nb,"2']
)
def test_an_open_quote_is_refused_rather_than_swallowing_rows(text):
    error = refusal(read, text)
    assert (error.code, error.text[:5]) == ("open-quote", "Row 3")


def test_rows_keep_their_order_and_addresses_across_batches():
    lines = [f'{i},"a\nb",{i / 8}' if i % 999 else f"{i},c,NA" for i in range(1, 20_001)]
    table = read("x,g,y\n" + "\n".join(lines))
    assert contents(table)["y"] == [i / 8 if i % 999 else None for i in range(1, 20_001)]
    assert table.address(19_999, "y") == "C20001"


def test_a_wide_table():
    rows = [[f"c{j}" for j in range(300)], *([str(i * j) for j in range(300)] for i in range(40))]
    table = read("\n".join(map(",".join, rows)))
    assert list(contents(table).values()) == [[i * j for i in range(40)] for j in range(300)]


@pytest.mark.parametrize("name", ["plate", "plate name"])
def test_numbered_labels_before_a_comma_are_no_decimals(name):
    text = f"{name},y\nBlank well,0\n" + "".join(f"Plate {n},{n + 1}\n" for n in range(8))
    assert contents(read(text))["y"] == list(range(9))
