"""Tables typed as books print them. The entries come from the math module."""

import math

import pytest

from formcalc import FormcalcError
from formcalc.auditing.tables.check_table import audit_table
from formcalc.tables.definitions import find_table
from tests.sheets.support import run
from tests.support import SHARED, needs_shared

REAL = SHARED / "real" / "tables"


@pytest.fixture
def audit(tmp_path):
    def audit(rows, name):
        (tmp_path / "a.csv").write_text("\n".join(",".join(map(str, row)) for row in rows), "utf-8")
        return audit_table(tmp_path / "a.csv", find_table(name))

    return audit


def faults(report):
    return [(finding.column, finding.argument, finding.written, finding.expected) for finding in report.findings]


def units(value, places=5):
    return round(math.log10(value) % 10 * 10**places)


def sines(degree, headings=("′", "Sin.", "D.", "Tang.", "D.", "′")):
    def entries(function, minute):
        here, following = (units(function(math.radians(degree + m / 60))) for m in (minute, minute + 1))
        return f"{here / 10**5:.5f}", following - here

    return [headings, *([m, *entries(math.sin, m), *entries(math.tan, m), 60 - m] for m in range(0, 12))]


@pytest.mark.parametrize("title", ["21 Degrees.", "21 deg", "Logarithmic sines, 21°", "21 Grad"])
def test_the_degree_in_a_title(audit, title):
    report = audit([[title], *sines(21), ["68 Degrees."], ["22 Degrees."], *sines(22)], "trig")
    assert report.summary == "48 entries checked: no misprint." and "48 differences" in report.notes[0]


def test_the_degree_at_the_head_of_the_minutes(audit):
    report = audit(sines(21, ("21°", "L. Sinus", "Diff.", "log tg", "d", "")), "trig")
    assert report.summary == "24 entries checked: no misprint."


def test_a_misprinted_difference_and_a_misprinted_entry_are_one_finding_each(audit):
    rows = sines(21)
    difference, entry = rows[4][2], rows[7][3]
    rows[4][2], rows[7][3] = difference + 50, f"{float(entry) + 0.003:.5f}"
    assert faults(audit([["21°"], *rows], "trig")) == [
        ("diff_sin", "21 03 00", str(difference + 50), str(difference)),
        ("log_tan", "21 06 00", rows[7][3], entry),
    ]


def test_differences_for_a_second_and_between_the_lines(audit):
    rows = [["21°"], ["′", "sin", "D. 1″"]]
    for minute, entry, difference, *_ in sines(21)[1:]:
        rows += [[minute, entry], ["", "", f"{difference / 60 + (minute == 5):.2f}"]]
    assert [fault[:2] for fault in faults(audit(rows, "trig"))] == [("diff_sin", "21 05 00")]


def test_differences_that_follow_no_rule_are_not_vouched_for(audit):
    report = audit([["21°"], ["′", "sin", "D"], *([*row[:2], 100 + 7 * row[0]] for row in sines(21)[1:])], "trig")
    assert not report.findings and report.notes == ["Columns that were not checked: diff_sin."]


def test_columns_side_by_side(audit):
    rows = [
        [cell for n in range(first, first + 30, 10) for cell in (n, units(n) % 10**5)] for first in range(2340, 2350)
    ]
    right, rows[3][3] = rows[3][3], rows[3][3] + 400
    report = audit([["N.", "Log."] * 3, *rows], "numbers")
    assert faults(report) == [("log", "2353", str(right + 400), f"3.{right}")] and "30 entries" in report.summary


@pytest.mark.parametrize("apart", [False, True])
def test_numbers_across_the_page(audit, apart):
    rows, leading = [["N", *["L"] * apart, *range(10), "D"]], ""
    for tens in range(1120, 1130):
        figures = [f"{units(10 * tens + digit, 7) % 10**7:07}" for digit in range(11)]
        shown, leading = figures[0][:3] * (figures[0][:3] != leading), figures[0][:3]
        cells = ["*" * (text[:3] != leading) + text[3:] for text in figures[:10]]
        first = [shown, cells[0]] if apart else [f"{shown} {cells[0]}"]
        rows.append([tens, *first, *cells[1:], int(figures[10]) - int(figures[9])])
    assert audit(rows, "numbers").summary == "100 entries checked: no misprint."
    rows[3][-3] = rows[3][-3][:-2] + "99"
    assert [fault[1] for fault in faults(audit(rows, "numbers"))] == ["11228"]


def test_a_letter_spoils_one_entry_or_one_argument(audit):
    rows = [[n, f"{math.log10(n):.5f}"] for n in range(205, 215)]
    rows[2][1], rows[5][0] = "2.3l597", "21O"
    report = audit([["n", "log"], *rows], "numbers")
    assert faults(report) == [("log", "207", "2.3l597", "2.31597"), ("n", "210", "21O", "210")]
    with pytest.raises(FormcalcError, match="line 2, log"):
        audit([["n", "log"], *([n, f"{text}x"] for n, text in rows[:4])], "numbers")


def test_a_title_that_names_another_ellipsoid(tmp_path, caplog):
    table = run("table", "radii", "--to", "5", "--step", "1", "--format", "csv").stdout
    (tmp_path / "a.csv").write_text(f"Radii on Bessel's spheroid\n{table}")
    assert not run("audit", tmp_path / "a.csv", "--table", "radii").exit_code
    assert "Bessel's spheroid" in caplog.text and "ellipsoid = clarke-1866" in caplog.text


def test_a_table_in_grades(tmp_path):
    rows = "".join(
        f"{40 + c / 100:.2f},{units(math.sin((40 + c / 100) * math.pi / 200)) / 10**5:.5f}\n" for c in range(95, 105)
    )
    (tmp_path / "a.csv").write_text(f"angle,sin\n{rows}")
    assert (
        "10 entries checked: no misprint"
        in run("audit", tmp_path / "a.csv", "--table", "trig", "--angles", "grads").stdout
    )


@needs_shared
def test_real_tables():
    for file, name, count in (("sines-38", "trig", 244), ("numbers-5760", "numbers", 473)):
        assert audit_table(REAL / f"{file}.csv", find_table(name)).summary == f"{count} entries checked: no misprint."
    report = audit_table(REAL / "bessel-radii.csv", find_table("radii"))
    assert report.ellipsoid.id == "bessel-1841" and ("log_N", "7 00 00", "6.804665Q", "6.8046650") in faults(report)
