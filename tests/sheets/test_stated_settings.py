"""Whatever a file says of its settings is applied, or named in a warning."""

import pytest
from openpyxl import Workbook

import formcalc
from formcalc import FormcalcError
from tests.sheets.support import run
from tests.sheets.test_sheet_files import HEAD, PAIRS, ROW, filled, problems

SQUARE = "station,angle,distance\nA,0 00 00,500\nB,90 00 00,500\nC,90 00 00,500\nD,90 00 00,500\nA,90 00 00,\n"
START = '[entries]\nphi_start = "39 00 00"\nlambda_start = "98 00 00"\nazimuth_start = "0 00 00"\n'


@pytest.fixture
def read(tmp_path):
    def read(text, name="a.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return list(formcalc.read_all(tmp_path / name))

    return read


@pytest.fixture
def listed(tmp_path):
    def listed(above, keys=""):
        (tmp_path / "rows.csv").write_text(above + SQUARE, "utf-8")
        (tmp_path / "a.toml").write_text(f'form = "traverse"\nrows = "rows.csv"\n{keys}\n{START}')
        return formcalc.read(tmp_path / "a.toml")

    return listed


@pytest.mark.parametrize(
    "above", ["length_unit,us-ft\nellipsoid,Bessel 1841\n", "Distances in US survey feet; Bessel spheroid\n"]
)
def test_settings_above_a_list_of_stations(listed, tmp_path, above):
    sheet = listed(above)
    assert (sheet.options, sheet.ellipsoid.id) == ({"length_unit": "us-ft"}, "bessel-1841")
    assert listed(above, 'length_unit = "US feet"') == sheet
    (tmp_path / "b.toml").write_text(f'form = "traverse"\n{START}')
    for way in (["--rows"], []):
        assert not run("convert", tmp_path / "b.toml", *way, tmp_path / "rows.csv", "-o", tmp_path / "c.json").exit_code
        assert formcalc.read(tmp_path / "c.json") == sheet


@pytest.mark.parametrize(
    ("above", "keys", "cause"),
    [
        ("length_unit,us-ft\n", 'length_unit = "m"', "rows.csv, row 1: length_unit: this table says us-ft, but"),
        ("Ellipsoid: Bessel 1841\n", 'ellipsoid = "wgs84"', "says bessel-1841, but its sheet says wgs-84"),
        ("form,station-adjustment\n", "", "rows for station-adjustment"),
        ("lenght_unit,us-ft\n", "", "did you mean length_unit"),
    ],
)
def test_a_list_that_clashes_with_its_sheet(listed, above, keys, cause):
    with pytest.raises(FormcalcError, match=cause):
        listed(above, keys)


def test_a_sheets_own_entry_comes_before_its_lists(listed, caplog):
    sheet = listed("phi_start,40 00 00\nMean height: 300\n")
    assert (sheet.entries["phi_start"], sheet.entries["mean_height"]) == ("39 00 00", "300")
    assert "phi_start is 40 00 00 here" in caplog.text


def test_settings_on_other_worksheets(tmp_path, listed, caplog):
    listed("")
    book = Workbook()
    texts = ("length_unit,us-ft", SQUARE, "Ellipsoid: Bessel 1841")
    for worksheet, text in zip((book.active, book.create_sheet(), book.create_sheet()), texts, strict=True):
        for line in text.splitlines():
            worksheet.append(line.split(","))
    book.save(tmp_path / "rows.csv")
    assert formcalc.read(tmp_path / "a.toml").options == {"length_unit": "us-ft"}
    assert "not applied" in caplog.text and "Bessel 1841" in caplog.text


@pytest.mark.parametrize(
    ("title", "key", "value"),
    [
        ("Ellipsoid: Bessel 1841", "ellipsoid", "bessel-1841"),
        ("Clarke's spheroid of 1880", "ellipsoid", "clarke-1880"),
        ("Bessel 1841", "ellipsoid", "bessel-1841"),
        ("Spheroid,Airy 1830", "ellipsoid", "airy-1830"),
        ("Survey of 1901, computed on Bessel's ellipsoid", "ellipsoid", "bessel-1841"),
        ("Lines of 1901 (distances in toises)", "length_unit", "toise"),
        ("Units,US feet", "length_unit", "us-ft"),
        ("length_unit = intl-ft", "length_unit", "intl-ft"),
        ("Azimuths are reckoned from the north.", "azimuth_from", "north"),
        ("East longitudes are positive", "longitude_positive", "east"),
        ("Longitudes east of Ferro", "longitude_positive", "east"),
        ("Longitudes east of Ferro", "prime_meridian", "ferro"),
        ("Angles in grades", "angles", "grads"),
    ],
)
def test_a_plain_title_is_applied(read, caplog, title, key, value):
    for text in (f"{title}\n{HEAD}\n{ROW}", f"{title}\n{PAIRS}", f"{PAIRS}{title}"):
        (sheet,) = read(text)
        assert (sheet.ellipsoid.id if key == "ellipsoid" else sheet.options[key]) == value
    assert "only text" not in caplog.text


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            f"Distances in feet\n{HEAD}\n{ROW}\n{ROW}",
            "'Distances in feet' is only text; the sheet is worked with length_unit = m",
        ),
        (f"Ellipsoid: Everest\n{PAIRS}", "ellipsoid = clarke-1866"),
        (f"Moved from the Bessel ellipsoid in 1920\n{PAIRS}", "ellipsoid = clarke-1866"),
        (f"Ellipsoid: Bessel 1841\n{PAIRS}ellipsoid,wgs84", "ellipsoid = wgs-84"),
        (f"Reduced to the Clarke spheroid of 1880\n{PAIRS}", "ellipsoid = clarke-1866"),
        (f"# Ellipsoid: Bessel 1841\n{PAIRS}", "ellipsoid = clarke-1866"),
        (f"# distances in feet\n{HEAD}\n{ROW}", "length_unit = m"),
        (f"All latitudes south\n{HEAD}\n{ROW}", "a latitude is north unless"),
        (f"{HEAD}\n{ROW}\nDistances in feet", "row 3: 'Distances in feet' was passed over"),
        (f"{HEAD},header.note\n{ROW},azimuths from north", "azimuth_from = south"),
        ('# Azimuths from north\n# ellipsoid = "wgs84"\nform = "puissant-direct"', "azimuth_from = south"),
        ('form = "puissant-direct"\n[header]\nunits = "feet"', "length_unit = m"),
        ('{"form": "traverse", "header": {"adjustment": "least-squares"}}', "adjustment = compass"),
    ],
)
def test_anything_less_is_named_once(read, caplog, text, said):
    assert not any(isinstance(item, FormcalcError) for item in read(text, "sheet"))
    (warning,) = caplog.messages
    assert said in warning


@pytest.mark.parametrize(
    "above",
    [
        "Survey in Kansas, near Foot Hill",
        "Clarke Ranch to Bessel Peak",
        "Distances in feet\nlength_unit,us-ft",
        "After Clarke 1866",
        "Latitude and longitude of stations in Miles City",
    ],
)
def test_other_titles_are_no_matter(read, caplog, above):
    (sheet,) = read(f"{above}\n{HEAD}\n{ROW}")
    assert sheet.ellipsoid is None and "only text" not in caplog.text


def test_a_flag_answers_a_title(tmp_path, caplog):
    (tmp_path / "a.csv").write_text(f"Distances in feet\n{PAIRS}")
    assert not run("fill", tmp_path / "a.csv", "--length-unit", "us-ft").exit_code and not caplog.messages


@pytest.mark.parametrize(
    ("heading", "entry", "id", "read_as"),
    [
        *(
            (heading, "39 09 55.645", "phi1", "-39 09 55.645")
            for heading in (
                "phi1 (S)",
                "phi1 [S]",
                "phi1 (s)",
                "φ1 (°S)",
                "phi1 S",
                "South latitude",
                "Lat. (d m s, south)",
            )
        ),
        ("phi1 (S)", "39°09′55.645″", "phi1", "-39 09 55.645"),
        ("phi1 (S)", "39d09m55.645s", "phi1", "-39 09 55.645"),
        ("phi1 (S)", "N 39 09 55.645", "phi1", "39 09 55.645"),
        ("phi1 (N/S)", "39 09 55.645 S", "phi1", "-39 09 55.645"),
        ("phi1 (DD.MMSS)", "39.0955645", "phi1", "39 09 55.645"),
        ("lambda1 (E)", "-98 49 50.128", "lambda1", "98 49 50.128"),
        ("lambda1 (+E, -W)", "98 49 50.128", "lambda1", "-98 49 50.128"),
        ("lambda1 (west positive)", "-98 49 50.128", "lambda1", "-98 49 50.128"),
    ],
)
def test_what_a_heading_says_of_its_entries(read, heading, entry, id, read_as):
    line = dict(zip(HEAD.split(","), ROW.split(","), strict=True))
    cells = {(f'"{heading}"' if name == id else name): entry if name == id else text for name, text in line.items()}
    for text in (",".join(cells) + "\n" + ",".join(cells.values()), "\n".join(map(",".join, cells.items()))):
        assert filled(read(text)[0])[id] == read_as


@pytest.mark.parametrize(
    "text",
    [
        f"{HEAD}\n,S,W,,m\n{ROW}",
        "form,phi1 (S),,,lambda1,alpha,s\n,°,′,″\n" + ROW.replace("39 09 55", "39,09,55"),
    ],
)
def test_a_hemisphere_in_a_heading_of_several_cells(read, text):
    assert filled(read(text)[0])["phi1"] == "-39 09 55.645"


def test_a_minus_under_south_is_refused(read):
    assert "direction twice" in problems(read(f"{HEAD}\n{ROW}".replace("phi1", "phi1 (S)").replace(",39", ",-39")))


def test_a_heading_says_where_azimuths_start(read):
    text = f"{HEAD}\n{ROW}".replace("alpha", "Azimuth (from north)")
    assert read(text)[0].options == {"azimuth_from": "north"}
    assert "a heading says north" in problems(read(f"azimuth_from,south\n{text}"))


@pytest.mark.parametrize(
    ("letters", "keys", "told"), [("SE", "", 2), ("NW", "", 0), ("NE", "longitude_positive,east\n", 0)]
)
def test_letters_on_the_first_row_only(read, caplog, letters, keys, told):
    first = ROW.replace(".645", f".645 {letters[0]}").replace(".128", f".128 {letters[1]}")
    assert len(read(f"{keys}{HEAD}\n{first}\n{ROW}\n{ROW}")) == 3
    assert len(caplog.messages) == told
    assert not told or "row 3: phi1 has no letter, and is read as N, though a row above has S" in caplog.text
