"""What a newcomer tries first: it works, or the message says what to do."""

import csv
import json
import os

import openpyxl
import pytest

import formcalc
from formcalc import FormcalcError
from formcalc.core.notation import AZIMUTH, LATITUDE
from tests.cli.test_commands import LINE, records
from tests.support import run

ENDS = """form = "traverse"
[entries]
phi_start = "10 00 00.000"
lambda_start = "100 00 00"
azimuth_start = "0"
phi_end = "10 00 16.140"
lambda_end = "100 00 00"
azimuth_end = "180"
"""
STATIONS = "A,180 00 00.0,267.445\nB,180 00 00.0,228.796\nC,180 00 00.0,\n"
DEGREE_39 = ("puissant", "--from", "39", "--to", "40")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ends.toml").write_text(ENDS)
    (tmp_path / "stations.csv").write_text("station,angle,distance\n" + STATIONS)
    return tmp_path


def refusal(*arguments):
    done = run(*arguments)
    assert done.returncode == 2 and "Traceback" not in done.stderr
    return done.stderr


@pytest.mark.parametrize("text", ["3O 09 55", "3o 09 55", "3O°09'55\"", "2O", "nan"])
def test_a_letter_o_for_a_zero_is_no_degree_sign(text):
    with pytest.raises(FormcalcError, match="cannot read"):
        LATITUDE.read(text)


def test_a_small_o_is_a_degree_sign_before_marked_minutes():
    assert LATITUDE.write(LATITUDE.read("39o 09' 55\"")) == "39 09 55"


def test_a_bearing_is_named():
    with pytest.raises(FormcalcError, match="quadrant bearing"):
        AZIMUTH.read("S 18 21 48 E")


def test_typed_names_are_read_as_headings_are():
    typed = ["puissant-direct", "φ1=39", "LAMBDA1=98", "alpha=10", "s=1000", "length-unit=us-ft"]
    (sheet,) = records(run("fill", *typed, "--format", "JSONL"))
    assert (sheet["result"]["s12"], sheet["entries"]["phi1"]) == ("304.800610", "39 00 00")
    message = refusal("fill", *LINE, "elipsoid=wgs84", "project=Kansas")
    assert "did you mean ellipsoid?" in message and "header.project" in message


def test_flags_that_do_nothing_get_a_warning(folder):
    done = run("fill", "ends.toml", "--stations", "stations.csv", "--form", "schreiber", "--digits", "30")
    assert done.returncode == 0 and "is worked as traverse" in done.stderr and "--arithmetic exact" in done.stderr
    assert run("fill", *LINE, "--arithmetic", "exact", "--digits", "30", "-o", os.devnull).stderr == ""


@pytest.mark.parametrize(
    "headings", ["Point,Observed angle,Length (m)", "Station name,Horizontal Angle,Measured distance", "สถานี,มุม,ระยะ"]
)
def test_a_field_books_headings(folder, headings):
    (folder / "book.csv").write_text(f"{headings}\n{STATIONS}", "utf-8")
    done = run("fill", "ends.toml", "book.csv", "--format", "json")
    (sheet,) = records(done)
    assert done.returncode == 0 and "taken from book.csv" in done.stderr
    assert (sheet["entries"]["length"], sheet["entries"]["rows.3.station"]) == ("496.241", "C")


def test_a_traverses_own_length_is_not_read_back_as_a_distance(folder):
    entries = {"length": "496.241", "rows.1.angle": "180 00 00", "rows.2.angle": "170 00 00"}
    formcalc.write(formcalc.Sheet("traverse", entries), "a.csv")
    assert formcalc.read("a.csv").entries == entries


def test_a_list_headed_from_is_not_all_side_shots(folder):
    (folder / "stations.csv").write_text("from,angle,distance\n" + STATIONS)
    assert "head the column of stations `station`" in refusal("fill", "ends.toml", "--rows", "stations.csv")


def test_points_in_angles_do_not_make_metres_into_kilometres(folder):
    rows = STATIONS.replace(",", ";").replace("7.4", "7,4").replace("8.7", "8,7")
    (folder / "stations.csv").write_text("station;angle;distance\n" + rows)
    assert "could be 267445 or 267.445" in refusal("fill", "ends.toml", "--rows", "stations.csv")
    (sheet,) = records(run("fill", "ends.toml", "--rows", "stations.csv", "--decimal-mark", ",", "--format", "json"))
    assert sheet["entries"]["length"] == "496.241"


def test_a_key_in_the_wrong_table(folder, caplog):
    (folder / "a.toml").write_text('form = "puissant-direct"\nlength_unit = "Metres"\n[header]\nellipsoid = "wgs84"')
    assert formcalc.read("a.toml").options == {"length_unit": "m"}
    assert "ellipsoid under [header] is only text" in caplog.text
    (folder / "a.toml").write_text('form = "puissant-direct"\n[entries]\nplaces = 10\n[[rows]]\nstation1 = "A"')
    message = refusal("fill", "a.toml")
    assert "belongs at the top" in message and "formcalc chain" in message


@pytest.mark.parametrize(("format", "is_told"), [("0.00", True), ("0.0000", False), ("General", False)])
def test_a_workbook_that_hides_typed_digits(folder, caplog, format, is_told):
    book = openpyxl.Workbook()
    book.active.append(["form", "puissant-direct"])
    book.active.append(["phi1", 39.165])
    book.active["B2"].number_format = format
    book.save("a.xlsx")
    formcalc.read("a.xlsx")
    assert ("cell B2 of worksheet Sheet holds 39.165 but shows 39.17" in caplog.text) == is_told


@pytest.mark.parametrize("format", ["toml", "csv"])
def test_a_traverses_template_has_a_column_for_side_shots(format):
    template = run("blank", "traverse", "--format", format).stdout
    assert "only for a side shot" in template and ".;" not in template
    assert template.count('from = ""') == 12 or "station,angle,distance,from," in template


def test_a_chains_rows_from_a_table(folder):
    line = 'phi1 = "39 09 55.645"\nlambda1 = "98 49 50.128"\nalpha = "255 17 17.52"\ns = "25783.10"'
    (folder / "line.toml").write_text(f'[header]\nfrom = "A"\nstation = "C"\n[entries]\n{line}')
    rows = "station1,station2,station3,observed1,observed2,observed3\nB,A,C,38 08 34.02,86 20 54.50,55 30 33.73"
    (folder / "triangles.csv").write_text(rows)
    pair = records(run("chain", "line.toml", "--rows", "triangles.csv", "--format", "json"))[-1]
    assert pair["entries"]["left.phi2"] == "38 52 16.436"


@pytest.mark.parametrize("command", ["forms", "ellipsoids", "examples", "table"])
def test_a_list_as_csv(command):
    listed = list(csv.DictReader(run(command, "--format", "csv").stdout.splitlines()))
    assert listed == records(run(command, "--format", "json"))


def test_a_table_is_the_same_on_several_processes():
    arguments = ("table", *DEGREE_39, "--places", "20", "--differences", "--format", "csv")
    assert run(*arguments, "--jobs", "2").stdout == run(*arguments).stdout != ""


def test_a_folder_of_tables_is_audited(folder):
    (folder / "book").mkdir()
    assert "book: this folder holds no sheet or table" in refusal("audit", "book", "--table", "puissant")
    table = run("table", *DEGREE_39, "--format", "tsv").stdout
    (folder / "book/a.tsv").write_text(table)
    (folder / "book/b.tsv").write_text(table.replace("8.5109149", "8.5109194"))
    (folder / "book/notes.toml").write_text("")
    done = run("audit", "book", "--table", "puissant", "--format", "json")
    assert done.returncode == 1 and [len(audit["findings"]) for audit in records(done)] == [0, 1]
    piped = run("audit", "-", "--table", "puissant", "--format", "json", stdin=table)
    assert json.loads(piped.stdout)["source"] == "standard input"


def test_the_wrong_kind_of_file_is_named(folder):
    run("table", *DEGREE_39, "-o", "book.pdf")
    run("fixtures", "puissant-direct", "--count", "1", "-o", "cases.jsonl")
    (folder / "scan.png").write_bytes(b"\x89PNG\r\n")
    (folder / "empty.pdf").touch()
    (folder / "nothing").mkdir()
    lines = refusal("audit", "book.pdf", "cases.jsonl", "scan.png", "empty.pdf", "nothing").splitlines()
    causes = ("a table book", "formcalc check", "a picture", "is empty", "this folder holds no sheet")
    assert all(cause in line for cause, line in zip(causes, lines[:-2], strict=True))
    assert lines[-2] == "formcalc: 5 files: 5 unreadable."
    assert "CSV, TSV or xlsx" in refusal("audit", "book.pdf", "--table", "puissant")


def test_mistaken_commands(folder):
    assert "did you mean fill?" in refusal("fil")
    assert "this name says pdf" in refusal("fill", *LINE, "--format", "json", "-o", "a.pdf")
    assert "argument is a number" in refusal("table", "numbers", "--step", "0 01")
