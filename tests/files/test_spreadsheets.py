"""Rows of text, however the file was saved."""

import datetime
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from formcalc import FormcalcError
from formcalc.files.spreadsheets.delimited import inert
from formcalc.files.spreadsheets.read_rows import read_grid
from formcalc.files.spreadsheets.write_rows import write_grid


def grid(tmp_path, content):
    path = tmp_path / "grid"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return [cells for _, cells in read_grid(path)]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((encoding, "ป่า 東京") for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(("cp1252", name) for name in ("Müller", "São João", "39°09'55", "… 42.884", "34\xa0407")),
        *(("tis-620", name) for name in ("ป่า น้ำ", "ตาก", "ดอยสุเทพ", "๓๙ ๐๙ ๕๕.๖๕๔")),
        *(("gbk", name) for name in ("東京", "北京", "三角点", "39°09′55″")),
        *(("big5", name) for name in ("東京", "臺北", "玉山")),
        ("cp1251", "Пулково"),
    ],
)
def test_encodings(tmp_path, encoding, name):
    content = f"station,angle\r\n{name},1 02 03\r\n".encode(encoding)
    assert grid(tmp_path, content) == [["station", "angle"], [name, "1 02 03"]]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("separator", ";\t|")
def test_separators_among_decimal_commas(tmp_path, separator, end):
    rows = [["Survey, 1950, by A, B"], ["s", "log_s"], ["34407,64", "4,536 6549"]]
    assert grid(tmp_path, end.join(separator.join(row) for row in rows)) == rows


def test_rows_keep_their_numbers(tmp_path):
    (tmp_path / "a.csv").write_text('sep=;\n\na;b\n;\n"two\nlines"; x \nc;="007"\n')
    assert list(read_grid(tmp_path / "a.csv")) == [(3, ["a", "b"]), (5, ["two\nlines", "x"]), (7, ["c", "007"])]


def test_ditto_marks_and_seconds_need_no_quoting(tmp_path):
    rows = grid(tmp_path, 'a,b,c\n1,",55".6\n",",3\n4,",",6\n')
    assert rows[1:] == [["1", '"', '55".6'], ['"', '"', "3"], ["4", ",", "6"]]


def test_an_open_quotation_swallows_nothing(tmp_path):
    with pytest.raises(FormcalcError, match="row 2: a quotation mark"):
        grid(tmp_path, 'a,b\n"x,1\ny,2\n')


@pytest.mark.parametrize("text", ["=SUM(A1)", "+A1", "-1+1", "@x", "\t=1", "'=1", "-2+cmd|' /C calc'!A0"])
def test_formulas_are_made_inert(text):
    assert inert(text) == "'" + text


@pytest.mark.parametrize("text", ["-734", "-0 12 14.5", "+ 1.5", "-1e-5", "<b>&", "東京", "'t Hoge", ""])
def test_values_stay_plain(text):
    assert inert(text) == text


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (3.024871, "0.0000000", "3.0248710"),
        (3.024871, "General", "3.024871"),
        (8.510915, "0.000\\ 0000", "8.510 9150"),
        (0.1 + 0.2, "General", "0.3"),
        (1e-7, "General", "0.0000001"),
        (34407.6449, "#,##0.00", "34407.64"),
        (-3.5, "0.00_);[Red]\\(0.00\\)", "-3.50"),
        (-39.5, '0.0"N";0.0"S"', "39.5S"),
        (390905.654, "00°00\\'00.000\\\"", "39°09'05.654\""),
        (datetime.time(8, 43, 54), "h:mm:ss.0", "8:43:54.0"),
        (datetime.timedelta(hours=39, minutes=9, seconds=55.654), "[h]:mm:ss.000", "39:09:55.654"),
        (datetime.timedelta(hours=341, minutes=38, seconds=12.02), "mm:ss.0", "341:38:12.02"),
        (datetime.timedelta(hours=98, minutes=49, seconds=50), "h:mm:ss", "98:49:50"),
        (datetime.datetime(1953, 3, 5), "d/m/yyyy", "1953-03-05"),
        ("=B1*2", "General", "=B1*2"),
    ],
)
def test_a_workbook_cell_is_read_as_shown(tmp_path, value, number_format, text):
    book = Workbook()
    book.active["A1"], book.active["A1"].number_format = value, number_format
    book.save(tmp_path / "a.xlsx")
    assert list(read_grid(tmp_path / "a.xlsx")) == [(1, [text])]


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"\xd0\xcf\x11\xe0" + bytes(99), "old Office"), (b"PK\3\4junk", "xlsx"), (bytes(range(256)), "not a text file")],
)
def test_other_files_are_named(tmp_path, content, cause):
    with pytest.raises(FormcalcError, match=cause):
        grid(tmp_path, content)


@pytest.mark.parametrize(("format", "examples"), [("csv", 200), ("tsv", 100), ("xlsx", 25)])
def test_what_we_write_reads_back(tmp_path, format, examples):
    letters = st.sampled_from("=+-@'\",;|\t\n\r 1_x") | st.characters(codec="utf-8", exclude_characters="\0\x1a\ufeff")

    @settings(max_examples=examples, deadline=None, derandomize=True, database=None)
    @given(st.lists(st.lists(st.text(letters, max_size=6).map(str.strip), min_size=2, max_size=2), max_size=4))
    def check(cells):
        rows = [["one", "two", "three"], *([*row, "end"] for row in cells)]
        stream = io.BytesIO()
        write_grid(rows, stream, format)
        assert grid(tmp_path, stream.getvalue()) == rows

    check()


def test_a_stray_byte_does_not_garble_the_rest(tmp_path):
    with pytest.raises(FormcalcError, match="line 2 has a byte"):
        grid(tmp_path, "a,Müller\n".encode() + b"b,\xe9")
