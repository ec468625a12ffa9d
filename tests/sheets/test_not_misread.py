"""Input that could be taken for something else is read as it was meant, or with a warning."""

import json
import math
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from geographiclib.geodesic import Geodesic

import formcalc
from formcalc import FormcalcError, Sheet
from formcalc.compute.chain import fill_chain
from formcalc.core.rows import joined_rows
from formcalc.files.spreadsheets.built_in_formats import code_of
from formcalc.files.spreadsheets.read_rows import read_grid
from tests.sheets.support import run
from tests.support import changed, dms, example, seconds

LINE = {"phi1": "39 09 55.645", "lambda1": "98 49 50.128", "alpha": "341 38 12.02", "s": "34407.64"}
START = """form = "traverse"
[entries]
phi_start = "37 38 41.162"
lambda_start = "91 44 17.976"
azimuth_start = "101 30 46"
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def in_built_in_format(id, days):
    book = openpyxl.Workbook()
    book.active.append(["form", *LINE])
    book.active.append(["puissant-direct", days, *list(LINE.values())[1:]])
    book.active["B2"].number_format = "0.00"
    book.save("plain.xlsx")
    with zipfile.ZipFile("plain.xlsx") as plain, zipfile.ZipFile("a.xlsx", "w") as made:
        for name in plain.namelist():
            made.writestr(name, plain.read(name).replace(b'numFmtId="2"', f'numFmtId="{id}"'.encode()))
    return formcalc.read("a.xlsx")


@pytest.mark.parametrize("id", [33, 35, 56, 76, 79])
def test_a_time_in_a_locales_own_format(id):
    assert formcalc.fill(in_built_in_format(id, (22 * 3600 + 595) / 86400)).entries["phi1"] == "22 09 55"


@pytest.mark.parametrize(
    ("id", "said"), [(47, "may be 0° 15′ 30.5″ or 15° 30.5′"), (80, "may be 0°"), (25, "format 25")]
)
def test_a_built_in_format_that_leaves_a_doubt(id, said):
    with pytest.raises(FormcalcError, match=said):
        in_built_in_format(id, 930.5 / 86400)


def test_a_format_that_is_a_date_in_one_language_and_a_time_in_another():
    assert (code_of(55, None, 43_000), code_of(55, None, 0.9)) == ("yyyy-mm-dd", "h:mm")


@pytest.mark.parametrize(
    ("cell", "read"),
    [
        ('office:value-type="time" office:time-value="P0Y0M1DT15H9M55.645S"><text:p>15:09:56</text:p>', "39:09:55.645"),
        ('office:value-type="string" office:string-value="39 09 55.645">', "39 09 55.645"),
    ],
)
def test_values_that_an_ods_holds_beside_their_text(cell, read):
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    row = f"<table:table-row><table:table-cell {cell}</table:table-cell></table:table-row>"
    with zipfile.ZipFile("a.ods", "w") as made:
        made.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        made.writestr("content.xml", f"<office:document {spaces}><table:table>{row}</table:table></office:document>")
    assert list(read_grid("a.ods")) == [(1, [read])]


@pytest.mark.parametrize("form", ["figure-adjustment", "station-adjustment", "traverse"])
def test_names_join_in_a_form_as_in_a_survey(form):
    rows = {
        "figure-adjustment": [
            {"at": "Alder", "from": "Birch", "to": "Cédar Hill", "angle": "60 00 01"},
            {"at": "Birch", "from": "Cédar Hill", "to": "Alder", "angle": "60 00 01"},
            {"at": "{}", "from": "Alder", "to": "Birch", "angle": "60 00 01"},
        ],
        "station-adjustment": [
            {"from": "Cédar Hill", "to": "Birch", "angle": "180 00 01"},
            {"from": "Birch", "to": "{}", "angle": "180 00 01"},
        ],
        "traverse": [
            {"station": "Cédar Hill", "angle": "10 00 00", "distance": "100"},
            {"station": "Birch", "angle": "0 00 00", "distance": "100"},
            {"station": "{}", "angle": "350 00 00"},
        ],
    }[form]
    start = {"phi_start": "30", "lambda_start": "90", "azimuth_start": "10"} if form == "traverse" else {}
    same, other = (
        formcalc.fill(Sheet(form, start | {id: text.format(name) for id, text in joined_rows(rows).items()}))
        for name in ("Cédar Hill", "CEDARHILL")
    )
    assert {id: text.replace("CEDARHILL", "Cédar Hill") for id, text in other.entries.items()} == same.entries


def test_names_join_in_a_chain():
    row = {
        "station1": "B",
        "station2": "alder",
        "station3": "CEDAR",
        "observed1": "60",
        "observed2": "60",
        "observed3": "60",
    }
    chain = Sheet("puissant-direct", LINE | joined_rows([row]), header={"from": "Alder", "station": "Cedar"})
    assert fill_chain(chain)[-1].sheet.header["left_from"] == "Alder"


def traversed(rows, *flags):
    Path("t.toml").write_text(START)
    Path("rows.csv").write_text(rows)
    return json.loads(run("fill", "t.toml", "--rows", "rows.csv", "--format", "json", *flags).stdout)


@pytest.mark.parametrize(
    ("bearing", "degrees"),
    [
        ("45 00 00", 45),
        ("E", 90),
        ("West", 270),
        ("due north", 0),
        ("due S", 180),
        ("81° 30' SW", 261.5),
        ("NW 10", 350),
    ],
)
def test_a_bearing_runs_from_north(bearing, degrees, caplog):
    start, end = traversed(f"station,bearing,distance\nA,{bearing},500\nB,,\n")["result"]["stations"]
    line = Geodesic.WGS84.Inverse(*(float(point[axis]) for point in (start, end) for axis in ("lat", "lon")))
    assert math.remainder(line["azi1"] - degrees, 360) == pytest.approx(0, abs=0.01)
    assert ("read from north" in caplog.text) == (bearing == "45 00 00")


def test_a_sheet_that_counts_from_south_is_believed_and_warned(caplog):
    filled = traversed("station,bearing,distance\nA,45 00 00,500\nB,,\n", "--azimuth-from", "south")
    assert filled["entries"]["rows.1.field_azimuth"] == "45 00 00.000" and "read from south" in caplog.text


@pytest.mark.parametrize("heading", ["angle_dms", "angle (DMS)", "Angle (DDDMMSS)"])
def test_a_decimal_under_a_heading_of_three_fields_is_packed(heading):
    assert traversed(f"station,{heading},distance\nA,150.3015,100\nB,,\n")["entries"]["rows.1.angle"] == "150 30 15"


@pytest.mark.parametrize(
    ("head", "said"),
    [
        ("Angle Units: DDDMMSS\nstation,angle", "give the key angles: packed"),
        ("station,bearing (magnetic)", "taken as true"),
        ("station,Magnetic bearing", "taken as true"),
        ("All bearings are magnetic\nstation,bearing", "taken as true"),
    ],
)
def test_what_a_table_says_and_is_not_applied_is_warned_of(head, said, caplog):
    traversed(f"{head},distance\nA,70.3015,100\nB,,\n")
    assert said in caplog.text


@pytest.mark.parametrize("text", ["39◦ 09′ 55.645″", "39° 09′ 55, 645″"])
def test_marks_as_they_are_printed(text):
    assert formcalc.fill(Sheet("puissant-direct", LINE | {"phi1": text})).entries["phi2"] == "38 52 16.436"


def test_a_heading_as_a_key_and_the_ellipsoid_by_its_constants():
    row = '[[rows]]\nstation = "{}"\n"interior angle" = "60 00 00"\n'
    Path("t.toml").write_text(f'a = 6378160\nrf = "298.25"\nloop = "clockwise"\n{START}{row.format("A")}')
    sheet = formcalc.read("t.toml")
    assert sheet.entries["rows.1.angle"] == "300 00 00" and sheet.ellipsoid == formcalc.Ellipsoid(
        "6378160", rf="298.25"
    )
    assert formcalc.Ellipsoid.named("SAD-69").id == "south-american-1969"
    with pytest.raises(FormcalcError, match=r'ellipsoid = \{ a = "6378137"'):
        formcalc.fill(Sheet("puissant-direct", LINE, options={"rf": "298"}))


@pytest.mark.parametrize("letter", ["O", "T"])
@pytest.mark.parametrize("side", [1, -1])
def test_a_letter_for_either_hemisphere_is_settled_by_the_arithmetic(letter, side):
    end = Geodesic(6378206.4, 1 - 6356583.8 / 6378206.4).Direct(40, side * 10, 60, 20_000)
    line = {"phi1": "40 00 00", "lambda1": f"10 00 00 {letter}", "alpha": "240 00 00", "s": "20000"}
    written = {"phi2": dms(end["lat2"], 3), "lambda2": f"{dms(abs(end['lon2']), 3)} {letter}"}
    report = formcalc.audit(Sheet("puissant-direct", line | written))
    assert (report.findings, report.trusted, report.sheet.entries["lambda1"][-1]) == (
        [],
        True,
        "E" if side > 0 else "W",
    )
    with pytest.raises(FormcalcError, match="write E or W"):
        formcalc.fill(Sheet("puissant-direct", line))


def test_or_by_the_letter_that_the_sheet_has_for_the_other():
    ends = {"phi1": "50 00 00", "lambda1": "0 05 00 W", "phi2": "50 05 00", "lambda2": "0 04 00 O"}
    assert float(formcalc.fill(Sheet("puissant-inverse", ends)).result["lon2"]) == pytest.approx(4 / 60)


def test_an_unreadable_entry_is_named_and_the_rest_is_checked():
    sheet = example("sand-point")
    spoilt = changed(sheet, {"phi2": "28°32’25°"})
    report = formcalc.audit(spoilt)
    assert {one.cell for one in report.findings} == {"phi2", *(one.cell for one in formcalc.audit(sheet).findings)}
    (named,) = (one for one in report.findings if one.cell == "phi2")
    assert named.written == "28°32’25°" and seconds(named.expected) == pytest.approx(seconds("28 32 25.572"), abs=0.002)
    assert report.trusted is None and "28°32’25°" in report.corrected().header["unreadable_entries"]
    assert "phi2" in [one.cell for one in formcalc.survey([spoilt]).findings]
    with pytest.raises(FormcalcError, match="cannot read"):
        formcalc.audit(Sheet("puissant-direct", LINE | {"phi1": "68°42’06°"}))


def to_a_fixed_station(**options):
    """Three true geodesics, turned to the right from a mark due north."""
    lat, lon, back, rows = 40.0, 10.0, 0.0, []
    for name, angle, distance in (("A", 60, 400), ("B", 250, 300), ("C", 120, 500)):
        rows.append({"station": name, "angle": dms(angle, 1), "distance": f"{distance}.000"})
        end = Geodesic.WGS84.Direct(lat, lon, back + angle, distance)
        lat, lon, back = end["lat2"], end["lon2"], end["azi2"] + 180
    ends = {"phi_start": "40 00 00.000", "lambda_start": "10 00 00.000", "azimuth_start": "0 00 00.000"}
    ends |= {"phi_end": dms(lat, 3), "lambda_end": dms(lon, 3)}
    options |= {"azimuth_from": "north", "longitude_positive": "east"}
    return Sheet("traverse", ends | joined_rows([*rows, {"station": "D"}]), options=options)


@pytest.mark.parametrize("adjustment", ["compass", "least-squares"])
def test_a_traverse_with_no_closing_azimuth_closes_in_position(adjustment):
    sheet = to_a_fixed_station(adjustment=adjustment)
    filled = formcalc.fill(changed(sheet, {"rows.2.distance": "300.100"}))
    assert int(filled.result["misclosure_mm"]) == pytest.approx(100, abs=45) and "azimuth_closure" not in filled.entries
    assert filled.entries["rows.4.phi"] == sheet.entries["phi_end"]
    assert formcalc.audit(filled.sheet).status == "clean"
    formcalc.write(filled, "t.pdf")
    assert formcalc.read("t.pdf").entries == filled.entries
    assert formcalc.survey([replace(filled.sheet, source="t")]).status == "clean"


@pytest.mark.parametrize(("cell", "wrong"), [("rows.2.angle", "260 00 00.0"), ("rows.2.distance", "330.000")])
def test_and_its_field_blunder_is_placed(cell, wrong):
    warnings = formcalc.fill(changed(to_a_fixed_station(), {cell: wrong})).warnings
    assert any("past the limit" in warning and cell in warning for warning in warnings)


def test_a_datums_transformation_names_its_area_and_can_be_chosen(caplog):
    pytest.importorskip("pyproj")
    key_west = "--form", "puissant-direct", "phi1=24 33", "lambda1=81 48", "alpha=10", "s=1000"

    def area(*choice):
        points = json.loads(run("fill", *key_west, "--format", "geojson", "--crs", "EPSG:4267", *choice).stdout)
        assert points["features"][0]["properties"]["transformation_area"] in points["datum"]
        return points["datum"]

    assert "Cuba" in area() and "--transformation" in caplog.text
    assert "CONUS onshore" in area("--transformation", "EPSG:1173") == area("--transformation", "conus onshore")


def checked(program):
    run("fixtures", "puissant-direct", "--count", "3", "-o", "cases.jsonl")
    Path("program.py").write_text(
        "import json, sys\ncases = [json.loads(line) for line in open('cases.jsonl')]\n" + program
    )
    return run("check", "cases.jsonl", "--run", f"'{sys.executable}' program.py").stdout


@pytest.mark.parametrize("ending", ["raise KeyError('phi')", "print('no phi', file=sys.stderr)"])
def test_a_program_that_stops_short_has_its_last_words_shown(ending):
    told = checked(f"print(json.dumps({{'id': cases[0]['id'], 'result': cases[0]['exact']['result']}}))\n{ending}")
    assert "no answer" in told and "phi" in told.partition("its standard error ends")[2]


def test_a_failed_answer_that_is_nearer_the_true_geodesic():
    run("fixtures", "puissant-direct", "--count", "60", "-o", "all.jsonl")
    cases = (one for one in map(json.loads, Path("all.jsonl").read_text().splitlines()) if one.get("geodesic"))
    case = max(cases, key=lambda one: abs(float(one["geodesic"]["lat2"]) - float(one["exact"]["result"]["lat2"])))
    Path("cases.jsonl").write_text(json.dumps(case))
    true = {name: float(value) for name, value in case["geodesic"].items()}
    for share, is_nearer in ((1.6, True), (-0.8, False)):
        ours = {name: float(case["exact"]["result"][name]) for name in ("lat2", "lon2", "azi2")}
        result = {name: value + share * (true[name] - value) for name, value in ours.items()}
        Path("answers.jsonl").write_text(json.dumps({"id": case["id"], "result": result}))
        told = run("check", "cases.jsonl", "answers.jsonl").stdout
        assert "FAIL" in told and ("nearer the true geodesic" in told) == is_nearer
