"""Workbooks as LibreOffice saved them. See libreoffice/make.py for what each holds."""

import csv
import zipfile
from pathlib import Path

import pytest
from openpyxl import Workbook

import formcalc
from formcalc import FormcalcError
from formcalc.files.spreadsheets.read_rows import read_grid
from tests.sheets.libreoffice.make import KINDS, NUMBERS, days, lines

SAVED = Path(__file__).parent / "libreoffice"
every_kind = pytest.mark.parametrize("kind", KINDS)


def column(path):
    return [cells[0] for _, cells in read_grid(path)]


@every_kind
def test_numbers_are_read_as_libreoffice_shows_them(kind):
    shown = [row[0] for row in csv.reader((SAVED / "formats.csv").read_text("utf-8").splitlines())]
    assert column(SAVED / f"formats.{kind}")[: len(NUMBERS)] == shown[: len(NUMBERS)]
    assert shown[:4] == ["39.5S", "500 us-ft", "39.5S", "39.5N"]


@every_kind
def test_what_is_shown_in_a_way_of_its_own_keeps_its_value(kind):
    thousands, german, bracketed, dash, scientific, fraction, *times = column(SAVED / f"formats.{kind}")[len(NUMBERS) :]
    assert (thousands, german, bracketed, fraction) == ("34407.64", "34407.64", "-3.50", "33.25")
    assert (float(dash), float(scientific)) == (0, 34407.6)
    south = ["S 39:09:55.645", "39:09:55 S", "39:09:55 S"]
    assert times == ["98:49:50 E", *south, "-0:12:14", "341:38:12.02", "46:13", "1953-03-05"]


@every_kind
def test_a_time_on_the_1904_system(kind, caplog):
    assert formcalc.fill(formcalc.read(SAVED / f"1904.{kind}")).entries["phi2"] == "38 52 16.436"
    assert "hidden worksheets were not read: draft" in caplog.text


@every_kind
def test_our_csv_after_a_spreadsheet_has_saved_it(kind):
    sheet, doubtful = formcalc.read_all(SAVED / f"typed.{kind}")
    assert sheet.header == {"station": "=A", "from": "-B"}
    assert formcalc.fill(sheet).entries["phi2"] == "38 52 16.436"
    assert "row 3: phi1" in str(doubtful) and "0° 15′ 30.50″ or 15° 30.50′" in str(doubtful)


@every_kind
def test_digits_that_a_format_hides_are_told_of(kind, caplog):
    first, _, hidden = formcalc.read_all(SAVED / f"doubts.{kind}")
    assert first.entries["phi1"] == "41.21"
    assert "cell B2 of worksheet Sheet holds 41.2084027777778 but shows 41.21" in caplog.text
    assert ("row 3: phi1 is a formula" in caplog.text) == (kind != "xls")
    assert "row 4: s: cannot tell what the spreadsheet shows" in str(hidden)


def test_minutes_and_seconds_are_no_doubt_in_a_difference(tmp_path, caplog):
    book = lines(("alpha", days(1, 15, 30.5), "mm:ss.0"))
    book.active["F1"], book.active["F2"] = "dlambda_dms", days(0, 15, 30.5)
    book.active["F2"].number_format = "mm:ss.0"
    book.save(tmp_path / "a.xlsx")
    assert formcalc.read(tmp_path / "a.xlsx").entries["dlambda_dms"] == "0:15:30.5"
    assert "1° 15′ 30.5″ or 75° 30.5′" in caplog.text


@pytest.mark.parametrize(
    ("value", "code"), [(0.3, "# ?/4"), (12345.0, "##0.0E+0"), (0.25, 'h"h"mm"m"ss"s"'), (5, '"n/a"')]
)
def test_a_format_that_cannot_be_rendered_matters_only_in_an_entry(tmp_path, value, code):
    book = lines(("s", value, code), ("s", 100, "0"))
    book.active["F1"], book.active["F3"] = "header.note", value
    book.active["F3"].number_format = code
    book.save(tmp_path / "a.xlsx")
    refused, sheet = formcalc.read_all(tmp_path / "a.xlsx")
    assert isinstance(refused, FormcalcError) and code in str(refused)
    assert sheet.entries["s"] == "100"


def test_a_rounded_formula_in_a_computed_cell_is_as_meant(tmp_path, caplog):
    with zipfile.ZipFile(SAVED / "doubts.xlsx") as saved, zipfile.ZipFile(tmp_path / "a.xlsx", "w") as changed:
        for name in saved.namelist():
            changed.writestr(name, saved.read(name).replace(b">phi1<", b">phi2<"))
    assert len(list(formcalc.read_all(tmp_path / "a.xlsx"))) == 3
    assert "is a formula" not in caplog.text


def test_a_list_of_stations_in_a_workbook_has_its_doubts_too(tmp_path):
    book = Workbook()
    for row in (["station", "angle", "distance"], ["A", days(0, 15, 30.5), 100], ["B", "1 02 03"]):
        book.active.append(row)
    book.active["B2"].number_format = "mm:ss.0"
    book.save(tmp_path / "a.xlsx")
    (tmp_path / "a.toml").write_text('form = "traverse"\nrows = "a.xlsx"')
    with pytest.raises(FormcalcError, match=r"a.xlsx, row 2: rows.1.angle: the spreadsheet took"):
        formcalc.read(tmp_path / "a.toml")


@every_kind
def test_a_truncated_workbook(tmp_path, kind):
    (tmp_path / "a").write_bytes((SAVED / f"1904.{kind}").read_bytes()[:3000])
    with pytest.raises(FormcalcError, match="not a sound|damaged"):
        formcalc.read(tmp_path / "a")


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ('1,"\nMeades Ranch"\n', [["1", "Meades Ranch"]]),
        ('1,"\r\nMeades, Ranch"\r\n2,x\r\n', [["1", "Meades, Ranch"], ["2", "x"]]),
        ('"\nMeades",2\n', [["Meades", "2"]]),
        ('1,"\n2,"\n', [["1", '"'], ["2", '"']]),
        ('1,"\n2,10 20 30"\n', [["1", '"'], ["2", '10 20 30"']]),
        ('1,"\n",3\n', [["1", '"'], ['"', "3"]]),
        ('1,"\n2,"x, y"\n', [["1", '"'], ["2", "x, y"]]),
    ],
)
def test_a_cell_that_starts_with_a_line_break_is_no_ditto(tmp_path, text, last):
    (tmp_path / "a.csv").write_bytes(f"a,b\n{text}".encode())
    assert [cells for _, cells in read_grid(tmp_path / "a.csv")][1:] == last
