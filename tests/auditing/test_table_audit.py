import csv
import json
import random

import pdfplumber
import pytest

from formcalc import Ellipsoid, FormcalcError, table
from formcalc.auditing.tables.check_table import audit_table
from formcalc.tables.definitions import TABLES
from tests import table_reference as reference
from tests.support import run

CLARKE = Ellipsoid.named("clarke-1866")


def moved(text, units):
    digits = text.removesuffix(" n")
    return reference.spelt(reference.units_of(text) + units, len(digits.partition(".")[2])) + text[len(digits) :]


def simulated(seed, name="puissant", share=0.01, **settings):
    """A table with ±1 noise, and the cells in which misprints of over 3 units were planted."""
    generator = random.Random(seed)
    rows, planted = list(table(name, **settings)), set()
    for number, row in enumerate(rows, 1):
        for column in list(row)[1:]:
            if row[column] != "—":
                slip = generator.random() < share
                size = generator.choice((4, 5, 9, 30, 270, 1000)) * generator.choice((-1, 1)) if slip else 0
                row[column] = moved(row[column], size + generator.randint(-1, 1))
                planted |= {f"rows.{number}.{column}"} if slip else set()
    return rows, planted


def saved(path, rows):
    with path.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.DictWriter(stream, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    return path


@pytest.fixture
def audit(tmp_path):
    def audit(rows, name="puissant", ellipsoid=None, **settings):
        path = tmp_path / "copy.csv"
        path.write_text(rows, "utf-8") if isinstance(rows, str) else saved(path, rows)
        return audit_table(path, TABLES[name], ellipsoid, **settings)

    return audit


def degree(name="puissant", **settings):
    return list(table(name, start=39, stop=40, **settings))


def brief(report):
    return [(finding.cell or finding.column, finding.kind, finding.cause) for finding in report.findings]


@pytest.mark.parametrize(
    ("name", "ellipsoid", "settings"),
    [
        ("puissant", "clarke-1866", {"stop": 72, "step": "0 10"}),
        ("puissant", "everest-1830-1937", {"start": 5, "stop": 9}),
        ("puissant", "wgs-84", {"step": "0 30", "places": 12}),
        ("schreiber", "bessel-1841", {"start": -40, "stop": 60, "step": "0 30"}),
        ("radii", "airy-1830", {"step": 1, "places": 20}),
        ("traverse", "krassovsky-1940", {"stop": 80, "step": "0 10", "places": 9}),
        ("trig", None, {"stop": 180, "step": "0 20"}),
        ("numbers", None, {"stop": 2000}),
        ("arc-sine", None, {}),
    ],
)
def test_every_misprint_is_found_and_nothing_else_and_the_ellipsoid_is_named(audit, name, ellipsoid, settings):
    rows, planted = simulated(1, name, ellipsoid=ellipsoid, **settings)
    report = audit(rows, name)
    assert planted and {finding.cell for finding in report.findings} == planted
    assert report.to_dict()["ellipsoid"] == ellipsoid
    if ellipsoid:
        true, estimate = Ellipsoid.named(ellipsoid), report.estimate
        assert report.ranking[0].ellipsoid.id == ellipsoid
        number = reference.real
        assert abs(number(estimate.a) - number(true.a)) < 4 * number(estimate.a_error)
        assert abs(number(estimate.rf) - 1 / number(true.flattening)) < 4 * number(estimate.rf_error)


@pytest.mark.parametrize(
    ("column", "text", "cause"),
    [
        ("log_B", "8.5109194", "transposition"),
        ("log_B", "8.5169149", "digit"),
        ("log_B", "8.519149", "dropped-digit"),
        ("log_B", "8.51091149", "extra-digit"),
        ("log_B", "85.109149", "decimal-point"),
        ("log_B", "3.5109149", "characteristic"),
        ("log_B", "8.5109149 n", "sign"),
        ("log_B", "8.5109137", "table-row"),
        ("log_B", "8.5091395", "wrong-function"),
        ("log_B", "8.5177777", "unknown"),
        ("log_B", "—", "unknown"),
        ("phi", "39 01 00", "transposition"),
    ],
)
def test_causes(audit, column, text, cause):
    rows = degree()
    right, rows[10][column] = rows[10][column], text
    report = audit(rows, ellipsoid=CLARKE)
    assert brief(report) == [(f"rows.11.{column}", "slip", cause)]
    assert (report.findings[0].written, report.findings[0].expected, report.findings[0].line) == (text, right, "12")


@pytest.mark.parametrize("named", [None, CLARKE])
@pytest.mark.parametrize("column", ["log_B", "log_C"])
def test_an_offset_is_one_finding_and_hides_no_misprint(audit, column, named):
    rows, planted = simulated(2, start=38, stop=41)
    for row in rows:
        row[column] = moved(row[column], 7)
    report = audit(rows, ellipsoid=named)
    assert report.ellipsoid == CLARKE
    assert brief(report)[0] == (column, "method", "unknown") and "7 units" in report.findings[0].message
    assert {finding.cell for finding in report.findings[1:]} == planted


def test_figures_cut_off_are_noted_but_are_no_fault(audit):
    rows = [
        {key: text if key == "phi" else text[:-3] for key, text in row.items()} for row in degree("radii", places=10)
    ]
    report = audit(rows, "radii", CLARKE)
    assert not report.findings and "cut off" in " ".join(report.notes)


def test_a_faulty_stretch_is_one_finding(audit):
    rows = degree()
    for index in range(20, 40):
        rows[index]["log_B"] = rows[index + 1]["log_B"]
        rows[index]["log_A"] = moved(rows[index]["log_A"], 500 if index == 30 else 100)
    assert brief(audit(rows, ellipsoid=CLARKE)) == [
        ("log_A", "method", "unknown"),
        ("log_B", "method", "table-row"),
        ("rows.31.log_A", "slip", "digit"),
    ]


def test_a_small_offset_in_part_of_a_column_is_not_taken_for_misprints(audit):
    rows, planted = simulated(1, start=30, stop=35)
    for row in rows[150:]:
        row["log_B"] = moved(row["log_B"], 3)
    stretch, *misprints = audit(rows).findings
    assert (stretch.kind, stretch.column) == ("method", "log_B") and "3 units" in stretch.message
    assert {finding.cell for finding in misprints} <= planted


def test_a_table_of_nothing_but_wrong_entries_says_so(audit):
    generator = random.Random(1)
    rows = [{"phi": row["phi"], "log_A": f"{generator.uniform(0, 10):.7f}"} for row in degree()]
    report = audit(rows)
    assert report.findings and "No ellipsoid fits" in report.notes[0]


def test_the_wrong_ellipsoid_is_one_finding(audit):
    rows, planted = simulated(3, ellipsoid="bessel-1841", start=39, stop=41)
    whole, *misprints = audit(rows, ellipsoid=CLARKE).findings
    assert (whole.kind, whole.cause, whole.written, whole.expected) == ("method", "ellipsoid", CLARKE.id, "bessel-1841")
    assert {finding.cell for finding in misprints} == planted


@pytest.mark.parametrize("places", [None, 10, 90])
def test_an_unlisted_ellipsoid_is_estimated(audit, places):
    rows, planted = simulated(4, ellipsoid="a=6377950.5,rf=301.75", stop=72, step=3, places=places)
    report = audit(rows)
    assert brief(report)[0] == (None, "method", "ellipsoid")
    assert {finding.cell for finding in report.findings[1:]} == planted
    for value, error, true in ((*report.estimate[1:3], "6377950.5"), (*report.estimate[3:], "301.75")):
        assert abs(reference.real(value) - reference.real(true)) < 4 * reference.real(error) < 1


def test_a_table_in_feet(audit):
    rows = list(table("puissant", ellipsoid="everest-1830", step=2, length_unit="indian-ft"))
    report = audit(rows)
    assert [(finding.cause, finding.expected) for finding in report.findings] == [("unit", "indian-ft")]
    assert report.ellipsoid.id == "everest-1830"
    assert not audit(rows, length_unit="indian-ft").findings


def test_the_textbooks_f(audit):
    rows = degree()
    for minute, row in enumerate(rows):
        sin = reference.mp.sin((39 * 3600 + 60 * minute) / reference.RHO)
        row["log_F"] = reference.entry("log_F", sin / (12 * reference.RHO**2), 3)
    assert brief(audit(rows)) == [("log_F", "method", "variant")]


def test_ellipsoids_that_the_places_cannot_tell_apart_are_all_named(audit):
    report = audit(degree(ellipsoid="hayford-1910"))
    assert report.ellipsoid.id == "international-1924" and "hayford-1910" in report.notes[0]


AS_IN_A_BOOK = """\
Table 3. Factors for the computation of positions;;;;;
Latitude 39°;;;;;
Lat.;log A′;log B;LOG C;d;Remarks
diff. 1″;-0,07;-0,21;+0,43;;
26;8,509 1328;8,510 8947;1,31965;26;
27;1323;8935;990;26;smudged
;;;;;
28;1319;8922;*016;25;
29;1315;8990;041;26;
Lat.;log A′;log B;LOG C;d;Remarks
30;?;,510 8897;067;26;
60;1184;8517;1,32833;;
"""


def test_a_table_typed_as_the_book_prints_it(audit):
    report = audit(AS_IN_A_BOOK)
    assert report.ellipsoid == CLARKE and report.to_dict()["checked"] == "17"
    assert [finding[:5] + finding[6:] for finding in report.findings] == [
        ("rows.4.log_B", "slip", "transposition", "8990", "8.5108909", "log_B", "39 29 00", "9", False, None)
    ]
    assert "Remarks" in report.notes[-1] and "1 entry" in report.notes[-2]


@pytest.mark.parametrize(
    ("name", "text", "checked"),
    [
        ("puissant", "deg,min,A,B\n39,58,8.5091193,8.5108542\n,59,1189,8530\n40,0,1184,8517\n", 6),
        ("puissant", 'phi\tlog_f\n39 00\t7.872\n01\t""""\n', 2),
        ("excess", "latitude,log m\n39 30,1.40457\n40,1.40452\n40 30,1.40447\n", 3),
        ("numbers", "N,log\n2,30103\n3,47712\n20,30103\n", 3),
        ("numbers", "n,log\n999,2.9995655\n1000,3\n1001,3.0004341\n1002,3.0008677\n", 4),
        ("trig", "angle,sin,cot\n0,-∞,∞\n30,9.69897-10,10.23856\n150,9.69897,0.23856\n", 6),
    ],
)
def test_other_ways_to_type_a_table(audit, name, text, checked):
    report = audit(text, name).to_dict()
    assert (report["findings"], report["checked"]) == ([], str(checked))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("angle,log_sin\n1,8.24\n", "copy.csv: no row has the headings"),
        ("phi,log_A\n", "no legible entry"),
        ("phi,log_A\n39,8.5O91437\n", "copy.csv: line 2, log_A: "),
        ("phi,log_A\n39 61,8.5091437\n", "line 2, phi: "),
        ("phi,log_A\n,8.5091437\n", "no argument"),
        ("phi,log_A,log A\n39,8.5091437,8.5091437\n", "two columns"),
    ],
)
def test_refusals(audit, text, message):
    with pytest.raises(FormcalcError, match=message):
        audit(text)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_our_own_files_are_clean(tmp_path, suffix):
    path = tmp_path / f"table.{suffix}"
    run("table", "schreiber", "--from", -90, "--step", 5, "--differences", "-o", path)
    done = run("audit", path, "--table", "schreiber")
    assert done.returncode == 0 and "Krassovsky 1940: no misprint" in done.stdout


def test_the_command(tmp_path):
    rows = degree()
    rows[10]["log_B"] = "8.5109194"
    path = saved(tmp_path / "copy.csv", rows)
    done = run("audit", path, tmp_path / "absent.csv", "--table", "puissant", "--format", "json")
    report = json.loads(done.stdout)
    assert done.returncode == 2 and "absent.csv" in done.stderr
    assert (report["format"], report["source"], report["findings"][0]["expected"]) == (1, str(path), "8.5109149")

    done = run("audit", path, "--table", "puissant", "--format", "csv")
    assert [row["cell"] for row in csv.DictReader(done.stdout.splitlines())] == ["rows.11.log_B"]

    assert run("audit", path, "--table", "puissant", "-o", tmp_path / "report.pdf").returncode == 1
    with pdfplumber.open(tmp_path / "report.pdf") as pdf:
        text = " ".join(page.extract_text() for page in pdf.pages)
        assert "Residuals" in text and "8.5109194 8.5109149 transposition" in text
        assert sum(len(page.lines) for page in pdf.pages) > 6 * 61
