"""A traverse's stations from a table."""

import csv

import pytest
from openpyxl import Workbook

import formcalc
from formcalc import FormcalcError, Sheet
from formcalc.compute.bind import bind
from tests.support import changed, example, run

ENDS = {
    "phi_start": "37 38 41.162",
    "lambda_start": "91 44 17.976",
    "azimuth_start": "101 30 46.1",
    "phi_end": "37 38 45.5",
    "lambda_end": "91 44 45.9",
    "azimuth_end": "290 00 00",
}
STATIONS = [
    ("Lenox", "359 51 59.5", "267.445"),
    ("B", "", "228.796"),
    ("C", "188 34 34.8", "209.943"),
    ("D", "0 02 30", ""),
]
COLUMNS = ("station", "angle", "distance")
ROWS = {
    f"rows.{n}.{name}": text
    for n, row in enumerate(STATIONS, 1)
    for name, text in zip(COLUMNS, row, strict=True)
    if text
}
SHEET = Sheet("traverse", ENDS | ROWS)
LIST = "".join(",".join(row) + "\n" for row in (COLUMNS, *STATIONS))
IN_THREE = "Lenox,359,51,59.5,267.445\nB,,,,228.796\nC,188,34,34.8,209.943\nD,0,2,30,\n"
ARRIVING = "station,angle,distance\nLenox,359 51 59.5,\nB,,267.445\nC,188 34 34.8,228.796\nD,0 02 30,209.943\n"
PAIRS = "form,traverse\n" + "".join(f"{id},{text}\n" for id, text in ENDS.items())


@pytest.fixture
def listed(tmp_path):
    def listed(text):
        (tmp_path / "stations.csv").write_text(text, "utf-8")
        entries = "".join(f'{id} = "{text}"\n' for id, text in ENDS.items())
        (tmp_path / "traverse.toml").write_text(f'form = "traverse"\nrows = "stations.csv"\n[entries]\n{entries}')
        return formcalc.read(tmp_path / "traverse.toml")

    return listed


@pytest.mark.parametrize(
    "text",
    [
        LIST,
        "Traverse of 1950, Missouri\n\n" + LIST.replace("station,angle,distance", "Name,ANGLE,Distance (m)"),
        LIST.replace(",", ";").replace(".", ","),
        LIST.replace("B,,", "B,—,").replace("30,\n", "30,-\n"),
        LIST.replace("C,", "station,angle,distance\nC,"),
        LIST.replace("228.796", "…28.796"),
        ARRIVING,
        ARRIVING + "Total,,706.184\n",
        LIST.replace("distance\n", "distance\n,(d m s),(m)\n"),
        ARRIVING.replace("59.5,", "59.5,0"),
        "station,deg,min,sec,distance\n" + IN_THREE,
        "Station,D,M,S,Dist\n" + IN_THREE,
        "station,angle_deg,angle_min,angle_sec,distance\n" + IN_THREE,
        "station,angle °,angle ′,angle ″,distance\n" + IN_THREE,
        "station,angle,,,distance\n" + IN_THREE,
        "station,angle,,,distance\n,°,′,″,m\n" + IN_THREE,
    ],
)
def test_the_same_traverse(listed, text):
    assert formcalc.fill(listed(text)).entries == formcalc.fill(SHEET).entries


def test_a_side_shot_keeps_its_own_distance(listed):
    sheet = listed(ARRIVING.replace("distance", "distance,from").replace("C,", "X,90 00 00,50.5,Lenox\nC,"))
    assert [sheet.entries.get(f"rows.{n}.distance") for n in range(1, 6)] == [
        "267.445",
        "228.796",
        "50.5",
        "209.943",
        None,
    ]


def test_dittos_in_rows(listed):
    assert listed(LIST.replace("228.796", '"')).entries["rows.2.distance"] == "267.445"
    assert formcalc.fill(changed(SHEET, {"rows.3.distance": "〃"})).entries["rows.3.distance"] == "228.796"


@pytest.mark.parametrize("text", ["1:2,350,000", "1 : 2 350 000", "2,350,000"])
def test_a_closure_ratio(text):
    bound = bind(changed(SHEET, {"closure_ratio": text}))
    assert bound.written[bound.graph.by_id["closure_ratio"].index].fraction == 2_350_000


def test_remarks_are_carried(listed):
    assert listed(LIST.replace("distance", "distance,notes").replace("796", "796,wet")).header == {
        "notes (row 2)": "wet"
    }


def test_problems_name_the_lists_own_rows(listed):
    with pytest.raises(FormcalcError) as caught:
        formcalc.fill(listed("Title\n" + LIST.replace("228.796", "x").replace("188 34", "188 64")))
    found = [(problem.source.rpartition("/")[2], problem.cell) for problem in caught.value.problems]
    assert found == [("stations.csv, row 4", "rows.2.distance"), ("stations.csv, row 5", "rows.3.angle")]
    with pytest.raises(FormcalcError, match="did you mean distance"):
        listed(LIST.replace("distance", "distanse"))


def test_one_file_holds_the_ends_and_the_list(tmp_path):
    (tmp_path / "a.csv").write_text(PAIRS + "\n" + LIST)
    book = Workbook()
    for worksheet, text in ((book.active, PAIRS), (book.create_sheet(), LIST), (book.create_sheet(), "Notes")):
        for line in text.splitlines():
            worksheet.append(line.split(","))
    book.save(tmp_path / "a.xlsx")
    assert formcalc.read(tmp_path / "a.csv") == formcalc.read(tmp_path / "a.xlsx") == SHEET


def test_a_list_beside_other_worksheets(tmp_path, listed):
    listed(LIST)
    book = Workbook()
    for worksheet, text in ((book.active, "Notes"), (book.create_sheet(), LIST), (book.create_sheet(), "More,notes")):
        for line in text.splitlines():
            worksheet.append(line.split(","))
    book.save(tmp_path / "stations.csv")
    assert formcalc.read(tmp_path / "traverse.toml") == SHEET


def test_a_folder_does_not_take_the_list_for_a_sheet(tmp_path, listed):
    listed(LIST)
    (tmp_path / "~$lock.xlsx").write_text("x")
    assert list(formcalc.read_all(tmp_path)) == [SHEET]


def test_the_flag_and_never_over_the_list(tmp_path, listed):
    listed(LIST)
    ends = [f"{id}={text}" for id, text in ENDS.items()]
    assert not run(
        "convert", "--form", "traverse", "--rows", "stations.csv", *ends, "-o", "a.json", cwd=tmp_path
    ).stderr
    assert formcalc.read(tmp_path / "a.json") == SHEET
    assert "never written over" in run("fill", "traverse.toml", "-o", "stations.csv", cwd=tmp_path).stderr
    assert (tmp_path / "stations.csv").read_text() == LIST


def test_a_filled_traverse_is_a_plain_table(tmp_path):
    done = formcalc.fill(example("lenox-anutt"))
    formcalc.write(done, tmp_path / "a.csv")
    lines = (tmp_path / "a.csv").read_text("utf-8-sig").splitlines()
    rows = list(csv.DictReader(lines, restval="short"))
    assert len(rows) == 27 and rows[-1]["station"] == "Anutt" and rows[-1]["warnings"] == ""
    assert float(rows[0]["lon"]) == pytest.approx(-(91 + 44 / 60 + 17.976 / 3600))
    assert formcalc.read(tmp_path / "a.csv") == done.sheet
    (tmp_path / "two.csv").write_text("\n".join(lines * 2), "utf-8")
    assert list(formcalc.read_all(tmp_path / "two.csv")) == [done.sheet] * 2
