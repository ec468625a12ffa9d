"""The headings and columns that field books have in place of a form's own."""

import pytest

import formcalc
from formcalc import FormcalcError
from tests.sheets.support import run
from tests.sheets.test_sheet_files import LINE, problems

START = "form,traverse\nazimuth_from,north\nphi_start,39 00 00\nlambda_start,98 00 00\nazimuth_start,270 00 00\n"
# North for 300 m, east for 400 m, and back to A, whose mark lies due west.
LENGTHS = ("300", "400", "500", "")
TURNED_RIGHT = ["90 00 00", "270 00 00", "323 07 48", "216 52 12"]


@pytest.fixture
def book(tmp_path):
    def book(headings, angles, keys=""):
        rows = zip("ABCA", angles, LENGTHS, strict=True)
        text = f"{START}{keys}station,{headings},distance\n" + "\n".join(map(",".join, rows))
        (tmp_path / "a.csv").write_text(text, "utf-8")
        return formcalc.read(tmp_path / "a.csv")

    return book


def angles_of(sheet):
    return [text for id, text in sheet.entries.items() if id.endswith(".angle")]


@pytest.mark.parametrize(
    ("headings", "angles", "keys"),
    [
        ("deflection", ["90 00 00 L", "90 00 00 R", "R 143 07 48", "36°52′12″R"], ""),
        ("Defl. angle", ["-90 00 00", "90 00 00", "+143 07 48", "36 52 12"], ""),
        ("deflection,L/R", ["90 00 00,L", "90 00 00,R", "143 07 48,right", "36 52 12,Rt"], ""),
        ("Deflection (L),Deflection (R)", ["90 00 00,", ",90 00 00", ",143 07 48", ",36 52 12"], ""),
        ("Interior angle", ["270 00 00", "90 00 00", "36 52 12", "143 07 48"], "loop,clockwise\n"),
        ("exterior angle", TURNED_RIGHT, "Loop: clockwise\n"),
        ("interior angle", TURNED_RIGHT, "loop,counterclockwise\n"),
        ("bearing", ["N 0 00 00 E", "N 90° 00' E", "S 53 07 48 W", "270 00 00"], ""),
        ("Face left,Face right", ["89 59 58,90 00 02", "270 00 05,89 59 55", "323 07 48,", "216 52 10,36 52 14"], ""),
        ("angle,FL,FR", [f"{angle},1 00 00,2 00 00" for angle in TURNED_RIGHT], ""),
    ],
)
def test_the_same_loop(book, headings, angles, keys):
    sheet = book(headings, angles, keys)
    assert angles_of(sheet) == TURNED_RIGHT and sheet.options == {"azimuth_from": "north"}
    start, north, north_east, _ = formcalc.fill(sheet).result["stations"]
    assert float(north["lat"]) > float(start["lat"]) and float(north_east["lon"]) > float(start["lon"])


def test_a_mean_keeps_its_half_and_passes_zero(book):
    sheet = book("FL,FR", ["359 59 59,0 00 02", "?,1 00 00", "10 00 00.1,190 00 00.3", "5 00 00,5 00 00"])
    assert angles_of(sheet) == ["0 00 00.5", "?", "10 00 00.2", "5 00 00.0"]


def test_deflections_in_grades(book):
    sheet = book("deflection", ["100.0000 L", "100.0000 R", "159.0334 R", "40.9666 R"], "angles,grads\n")
    assert angles_of(sheet) == ["100.0000", "300.0000", "359.0334", "240.9666"]


@pytest.mark.parametrize(
    ("headings", "angles", "cause"),
    [
        ("interior angle", TURNED_RIGHT, "loop: interior angles need the way round"),
        ("deflection", ["90 00 00 L", "90 00 00", "0", "1 R"], "row 8: rows.2.deflection: say which way"),
        ("deflection", ["90 61 00 L", "1 R", "0", "1 R"], "row 7: rows.1.deflection: minutes and seconds"),
        ("FL,FR", ["1 00 00,2 00 00", "1,1", "1,1", "1,1"], "rows.1.face_right: the two faces differ"),
        ("FL,FR", [",2 00 00", "1,1", "1,1", "1,1"], "may be 180° out"),
        ("deflection,FL", ["1 R,181", "1 R,", "1 R,", "1 R,"], "given twice"),
    ],
)
def test_what_does_not_fix_an_angle(book, headings, angles, cause):
    with pytest.raises(FormcalcError, match=cause):
        book(headings, angles)


def test_the_way_round_does_not_change_plain_angles(book, caplog):
    assert angles_of(book("angle", TURNED_RIGHT, "loop,clockwise\n")) == TURNED_RIGHT
    assert "only for a column headed interior_angle" in caplog.text


def test_a_flag_gives_the_way_round(book, tmp_path):
    sheet = book("interior angle", TURNED_RIGHT, "loop,counterclockwise\n")
    (tmp_path / "b.csv").write_text((tmp_path / "a.csv").read_text().replace("loop,counterclockwise\n", ""))
    assert not run("fill", tmp_path / "b.csv", "--loop", "counterclockwise", "-o", tmp_path / "c.json").exit_code
    assert formcalc.read(tmp_path / "c.json").entries == formcalc.fill(sheet).entries


@pytest.mark.parametrize(
    "headings", ["Latitude,Longitude,Azimuth,Distance", "lat,lon,az,length (m)", "Lat 1,Long 1,Bearing,Dist."]
)
def test_a_line_under_plain_headings(tmp_path, caplog, headings):
    (tmp_path / "a.csv").write_text(f"{headings}\n{','.join(LINE.values())}")
    assert formcalc.fill(formcalc.read(tmp_path / "a.csv", "puissant-direct")).entries["phi2"] == "38 52 16.436"
    assert "azimuth_from = south" in caplog.text and "longitude_positive = west" in caplog.text


def test_a_quadrant_bearing_and_letters_leave_no_doubt(tmp_path, caplog):
    (tmp_path / "a.csv").write_text(
        "Latitude,Longitude,Bearing,Distance\n39 09 55.645,98 49 50.128 W,S 18 21 47.98 E,34407.64"
    )
    assert formcalc.fill(formcalc.read(tmp_path / "a.csv", "puissant-direct")).entries["phi2"] == "38 52 16.436"
    assert not caplog.messages


def test_a_plain_heading_yields_to_the_forms_own(tmp_path):
    cells = {"Latitude": "about 39", **LINE}
    for text in (",".join(cells) + "\n" + ",".join(cells.values()), "\n".join(map(",".join, cells.items()))):
        (tmp_path / "a.csv").write_text(text)
        sheet = formcalc.read(tmp_path / "a.csv", "puissant-direct")
        assert (sheet.entries, sheet.header) == (LINE, {"latitude": "about 39"})


def test_both_ends_of_an_inverse(tmp_path):
    (tmp_path / "a.csv").write_text("From latitude,From longitude,Latitude 2,Longitude 2\n1,2,3,4")
    assert formcalc.read(tmp_path / "a.csv", "puissant-inverse").entries == {
        "phi1": "1",
        "lambda1": "2",
        "phi2": "3",
        "lambda2": "4",
    }
    (tmp_path / "a.csv").write_text("Latitude,Longitude,Latitude,Longitude\n1,2,3,4")
    assert "two columns" in problems(formcalc.read_all(tmp_path / "a.csv", form="puissant-inverse"))
