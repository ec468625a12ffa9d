"""Pages of logarithm tables, set here from Python's own logarithms, as text and as pictures."""

import json
import math
from importlib.resources import files
from pathlib import Path

import pytest
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from formcalc.transcribing.read_pages import can_recognise
from tests.sheets.support import run
from tests.support import SHARED, needs_shared

needs_scans = pytest.mark.skipif(not can_recognise(), reason="the extra `scan` is not installed")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def log(value, places, added=10):
    return f"{math.log10(value) + added:.{places}f}"


def six_functions(degree=23, minutes=range(16), places=5):
    """With the degree only in the title, leading figures left off, differences and the complementary argument."""
    rows = [[f"{degree} Degrees"], ["M", "Sin", "D", "Csc", "Tan", "Cot", "Sec", "Cos", "M"]]
    for minute in minutes:
        angle = math.radians(degree + minute / 60)
        sin, cos = math.sin(angle), math.cos(angle)
        entries = [log(value, places) for value in (sin, 1 / sin, sin / cos, cos / sin, 1 / cos, cos)]
        entries = [entry if minute % 5 == 0 else entry[-places + 1 :] for entry in entries]
        rows.append([str(minute), entries[0], "30", *entries[1:], str(60 - minute)])
    return rows


def numbers_across(first=312, places=5):
    """N, 0 to 9, with the first two figures only where they change, and proportional parts."""
    rows = [["N", *"0123456789", "P.P."]]
    for tens in range(first, first + 9):
        entries = [log(10 * tens + unit, places)[-places:] for unit in range(10)]
        lead = f"{entries[0][:2]} " * (tens % 4 == 0)
        rows.append(
            [str(tens), lead + entries[0][2:], *(entry[2:] for entry in entries[1:]), f"{1.4 * (tens % 9):.1f}"]
        )
    return rows


def with_no_point():
    return [[str(n), ",".join(log(n, 14, 0).replace(".", "")[at : at + 5] for at in (0, 5, 10))] for n in range(2, 20)]


def barred():
    rows = [["37"]]
    for minute in range(14):
        angle = math.radians(37 + minute / 60)
        rows.append([str(minute), *("1\u0304," + log(value, 5)[2:] for value in (math.sin(angle), math.tan(angle)))])
    return rows


def in_grades():
    return [
        [f"{n:02}", log(math.sin((41 + n / 100) * math.pi / 200), 6), log(math.cos((41 + n / 100) * math.pi / 200), 6)]
        for n in range(14)
    ]


def by_ten_seconds():
    return [[str(n % 6 * 10), log(math.tan(math.radians(12.5 + n / 360)), 7)] for n in range(18)]


def misprinted(rows, row, column):
    right = rows[row][column]
    rows[row][column] = wrong = right[:-2] + str((int(right[-2]) + 4) % 10) + right[-1]
    return "".join(filter(str.isdigit, wrong))


def typed(rows, separator):
    Path("page.txt").write_text("\n".join(separator.join(row) for row in rows), "utf-8")
    return "page.txt"


def audited(*arguments):
    (audit,) = map(json.loads, run("audit", *arguments, "--format", "json").stdout.splitlines())
    misprints = ["".join(filter(str.isdigit, one["written"])) for one in audit["findings"] if not one["misread"]]
    assert (audit["status"] == "faulty") == bool(misprints)
    return audit, misprints


@pytest.mark.parametrize("separator", [" ", "\t"])
@pytest.mark.parametrize(
    ("table", "name", "entries", "column"),
    [
        (six_functions, "trig", 96, 4),
        (numbers_across, "numbers", 90, 4),
        (with_no_point, "numbers", 18, 1),
        (barred, "trig", 28, 2),
        (in_grades, "trig", 28, 2),
        (by_ten_seconds, "trig", 18, 1),
    ],
)
def test_a_table_is_known_by_its_values(table, name, entries, column, separator):
    rows = table()
    wrong = misprinted(rows, 7, column)
    audit, misprints = audited(typed(rows, separator))
    assert (audit["table"], int(audit["checked"]), misprints) == (name, entries, [wrong])


def test_a_misprint_has_its_function_and_its_argument():
    rows = six_functions()
    right = rows[9][6]
    misprinted(rows, 9, 6)
    (finding,) = audited(typed(rows, "\t"), "--table", "trig")[0]["findings"]
    assert (finding["column"], finding["argument"], finding["line"]) == ("log_sec", "23 07 00", "10")
    assert finding["expected"].endswith(right)


@pytest.mark.parametrize("row", [2, -1])
def test_a_misprint_in_the_first_or_the_last_row(row):
    rows = six_functions()
    wrong = misprinted(rows, row, 1)
    assert audited(typed(rows, "\t"))[1] == [wrong]


def test_a_column_that_hardly_changes_takes_its_rows_from_its_neighbours():
    audit, misprints = audited(typed(six_functions(2), "\t"))
    assert (audit["columns"]["log_cos"]["entries"], misprints) == ("16", [])


def test_a_page_that_is_not_understood_names_no_misprint():
    rows = [[str(n), f"{math.sqrt(n):.5f}", f"{1 / n:.6f}"] for n in range(40, 70)]
    for table in ("trig", "numbers"):
        done = run("audit", typed(rows, "\t"), "--table", table)
        assert (done.exit_code, done.stdout) == (2, "") and "layout was not understood" in done.stderr


def test_a_table_of_factors_is_known_too():
    e2 = 1 - (6356583.8 / 6378206.4) ** 2
    radii = [6378206.4 / math.sqrt(1 - e2 * math.sin(math.radians(n)) ** 2) for n in range(30, 50)]
    rows = [[str(n), log(radius, 7, 0)] for n, radius in enumerate(radii, 30)]
    wrong = misprinted(rows, 5, 1)
    audit, misprints = audited(typed(rows, "\t"))
    assert (audit["table"], audit["ellipsoid"], misprints) == ("radii", "clarke-1866", [wrong])


def test_a_page_of_a_table_is_copied_and_the_copy_is_audited_alike():
    rows = six_functions()
    wrong = misprinted(rows, 7, 3)
    assert "is a printed table" in run("transcribe", typed(rows, "\t")).stderr
    run("transcribe", "page.txt", "--table", "trig", "-o", "copy.csv")
    assert Path("copy.csv").read_text().startswith("angle,log_sin,log_csc,log_tan,log_cot,log_sec,log_cos")
    assert audited("copy.csv", "--table", "trig")[1] == [wrong]


def photographed(rows):
    """Ruled, turned a little, blurred, and darker towards one side."""
    font = ImageFont.truetype(str(next((files("fontpkg_cardo") / "files").glob("*Regular.ttf"))), 26)
    image = Image.new("L", (120 * len(rows[-1]) + 60, 36 * len(rows) + 70), 240)
    draw = ImageDraw.Draw(image)
    for down, row in enumerate(rows):
        for across, text in enumerate(row):
            draw.text((135 + 120 * across, 55 + 36 * down), text, 30, font, "rs")
    for across in range(len(rows[-1]) + 1):
        draw.line([(25 + 120 * across, 65), (25 + 120 * across, image.height - 20)], 40, 2)
    image = image.rotate(1.2, Image.Resampling.BICUBIC, True, fillcolor=240).filter(ImageFilter.GaussianBlur(0.6))
    shadow = Image.linear_gradient("L").rotate(90).resize(image.size).point(lambda level: level // 2)
    Image.composite(Image.new("L", image.size), image, shadow).save("page.png")
    return "page.png"


@needs_scans
def test_a_scanned_table_has_its_misprint_named_and_marked():
    rows = [row[:5] for row in six_functions(minutes=range(10))]
    wrong = misprinted(rows, 8, 4)
    audit, misprints = audited(photographed(rows))
    assert (audit["checked"], misprints) == ("30", [wrong])
    (line,) = (line for line in run("audit", "page.png", "--format", "html").stdout.splitlines() if '"jpeg":' in line)
    ((box, *_),) = (mark for mark in json.loads(line.rstrip(","))["marks"] if mark[1] == "fault")
    assert box[2] == pytest.approx(135 + 120 * 4, abs=25) and box[3] == pytest.approx(55 + 36 * 8, abs=25)


@needs_scans
@needs_shared
@pytest.mark.parametrize(
    ("file", "entries"), [("logtable.pdf", 460), ("bowditch.png", 60), ("us-num250.png", 250), ("briggs.jpg", 64)]
)
def test_real_tables(file, entries):
    (label,) = (one for one in json.loads((SHARED / "scans/labels.json").read_text()) if one["file"] == file)
    audit, misprints = audited(SHARED / "scans" / file)
    assert int(audit["checked"]) >= entries and misprints == [fault["written"] for fault in label["faults"]]
