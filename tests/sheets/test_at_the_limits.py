"""Each limit lets through what is just at it, and names itself one further on.

Limits that are slow to reach are lowered. test_input_limits.py goes past most of those at their real size.
"""

import io
import json
import re
import sys
import zipfile
from dataclasses import replace
from pathlib import Path
from random import Random

import click
import pypdf
import pytest
from openpyxl import Workbook
from PIL import Image

import formcalc
from formcalc import FormcalcError, Sheet, limits
from formcalc.cli.fixtures import command as fixtures_command
from formcalc.compute.bind import bind
from formcalc.core.ellipsoids import from_data
from formcalc.core.rows import joined_rows
from formcalc.files.spreadsheets.read_rows import read_grid
from formcalc.files.spreadsheets.write_rows import write_grid
from formcalc.transcribing.figures.readings import read_figures
from formcalc.transcribing.pages.pictures import open_pictures
from formcalc.transcribing.pages.plain_text import text_pages
from tests.catalog.support import defined, multiplier, ruled
from tests.sheets.test_sheet_files import HEAD, ROW, SHEET
from tests.support import changed

ROOT = Path(__file__).parents[2]
TOML = 'form = "puissant-direct"\n'
CASES = {}


def case(limit, lowered=None):
    """The function tries an input of a given size."""

    def register(attempt):
        CASES[f"{limit}-{attempt.__name__}"] = limit, lowered, attempt
        return attempt

    return register


def read(content, name="a"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return sheets_in(name)


def sheets_in(path):
    sheets = list(formcalc.read_all(path))
    for error in (item for item in sheets if isinstance(item, FormcalcError)):
        raise error
    return sheets


def grid(content):
    Path("a").write_bytes(content if isinstance(content, bytes) else content.encode())
    return list(read_grid("a"))


@case("ENTRY_CHARACTERS")
def entry(size):
    bind(changed(SHEET, {"s": "1." + "0" * (size - 2)}))


@case("EXPONENT")
def exponent(size):
    bind(changed(SHEET, {"s": f"1e-{size}"}))


@case("PLACES")
def of_a_sheet(size):
    formcalc.fill(SHEET, places=size)


@case("PLACES")
def of_a_table(size):
    list(formcalc.table("numbers", start=2, stop=2, places=size))


@case("DIGITS")
def digits(size):
    formcalc.fill(SHEET, arithmetic="exact", digits=size)


@case("PRECISION")
def precision(size):
    bind(replace(SHEET, options={"precision": size}))


@case("SHEET_CHARACTERS", 200_000)
def toml(size):
    read(TOML.ljust(size, "#"))


@case("SHEET_CHARACTERS", 200_000)
def json_object(size):
    read('{"form": "puissant-direct"'.ljust(size - 1) + "}")


@case("NESTING")
def tables(size):
    read('{"form": "puissant-direct", "header": ' + '{"a": ' * size + '"x"' + "}" * (size + 1))


@case("LINE_CHARACTERS", 1000)
def line(size):
    grid("x" * size + "\r\n")


@case("COLUMNS", 1000)
def columns(size):
    grid(",".join("x" * size))


@case("QUOTED_CHARACTERS")
def quoted_cell(size):
    grid(f'a,"{"x" * size}"')


@case("TABLE_SHEETS", 5)
def sheets(size):
    read(HEAD + f"\n{ROW}" * size)


@case("SHEET_ROWS")
def listed_rows(size):
    read("form,traverse\nstation,angle\n" + "A,1\n" * size)


@case("SHEET_ROWS", 7)
def rows_of_json(size):
    read(json.dumps({"form": "traverse", "rows": [{"angle": "1"}] * size}))


@case("STATION_TARGETS")
def targets(size):
    bind(
        Sheet("station-adjustment", joined_rows([{"from": "0", "to": str(n), "angle": str(n)} for n in range(1, size)]))
    )


def strip(triangles, repeated=0):
    """Equilateral triangles in a row, with every angle observed, and some of those twice."""
    rows = []
    for n in range(triangles):
        corners = [n, n + 1, n + 2] if n % 2 else [n, n + 2, n + 1]
        for turn in range(3):
            at, left, right = (str(corners[(turn + step) % 3]) for step in range(3))
            rows.append({"at": at, "from": left, "to": right, "angle": "60 00 00"})
    return Sheet("figure-adjustment", joined_rows(rows + rows[:repeated]))


@case("FIGURE_ANGLES", 9)
def angles(size):
    bind(strip(3, size - 9))


@case("FIGURE_CONDITIONS", 4)
def conditions(size):
    bind(strip(size))


def workbook(unpacked, filling=lambda size: b" " * size):
    book, stream = Workbook(), io.BytesIO()
    book.active["A1"] = "x"
    book.save(stream)
    with zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", filling(unpacked - sum(part.file_size for part in archive.infolist())))
    return stream.getvalue()


@case("WORKBOOK_BYTES", 2**20)
def unpacked(size):
    grid(workbook(size))


@case("PACKING")
def packed(size):
    """A part may claim more than it holds, so the padding's size can be set to the byte."""
    stream = io.BytesIO(workbook(50_000, Random(1).randbytes))
    with zipfile.ZipFile(stream, "a") as archive:
        archive.writestr("claim", b"")
        parts = archive.infolist()
        allowed = limits.FREELY_PACKED_BYTES + limits.PACKING * sum(part.compress_size for part in parts)
        parts[-1].file_size = allowed - sum(part.file_size for part in parts) + size - limits.PACKING
    grid(stream.getvalue())


@case("WORKSHEET_ROWS", 50)
def rows_read(size):
    book = Workbook()
    book.active.cell(size, 1, "x")
    book.save("a.xlsx")
    assert list(read_grid("a.xlsx")) == [(size, ["x"])]


@case("WORKSHEET_ROWS", 5)
def rows_written(size):
    write_grid([["x"]] * size, io.BytesIO(), "xlsx")


@case("WORKSHEET_COLUMNS", 50)
def columns_written(size):
    write_grid([["x"] * size], io.BytesIO(), "xlsx")


@case("CELL_CHARACTERS")
def cell_written(size):
    write_grid([["x" * size]], io.BytesIO(), "xlsx")


@case("FILE_BYTES", 100_000)
def pdf_bytes(size):
    formcalc.write(SHEET, "a.pdf")
    read(Path("a.pdf").read_bytes().ljust(size, b"\0").replace(b"%%EOF", b"     ")[:-5] + b"%%EOF", "a.pdf")


@case("FILE_BYTES", 2**20)
def xls_bytes(size):
    grid((ROOT / "tests/sheets/libreoffice/1904.xls").read_bytes().ljust(size, b"\0"))


@case("PDF_PAGES", 2)
def pdf_pages(size):
    formcalc.write([SHEET] * size, "a.pdf")
    assert len(pypdf.PdfReader("a.pdf").pages) == len(sheets_in("a.pdf")) == size


@case("SCANNED_PAGES", 3)
def scanned_pages(size):
    first, *others = [Image.new("L", (8, 8))] * size
    first.save("a.tiff", save_all=True, append_images=others)
    assert open_pictures(Path("a.tiff").read_bytes())[0] == size


@case("PAGE_PIXELS", 1000)
def pixels(size):
    Image.new("L", (size, 1)).save("a.png")
    open_pictures(Path("a.png").read_bytes())


@case("PAGE_NUMBERS", 30)
def groups_of_digits(size):
    read_figures(text_pages("12\n" * size))


@case("PIPE_BYTES", 2**21)
def standard_input(size):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TOML.ljust(size, "#").encode())))
        sheets_in("-")


@case("FORM_CHARACTERS")
def definition(size):
    defined(multiplier(2).ljust(size, "#"))


@case("FORM_CELLS")
def cells(size):
    defined(multiplier(2) + "".join(f'c{n} = {{ kind = "number" }}\n' for n in range(size - 2)))


@case("RULE_CHARACTERS")
def rule(size):
    ruled("x +" + "y".rjust(size - 3))


@case("NESTING")
def brackets(size):
    ruled("(" * size + "x" + ")" * size)


@case("RULE_DEPTH")
def steps(size):
    ruled("x" + "/y" * (size - 1))


@case("RULE_OPERATIONS", 30)
def operations(size):
    ruled(("x" if size % 2 else "sqrt(x)") + "/y" * ((size - 1) // 2))


@case("POWER")
def power(size):
    ruled(f"x^{size}")


@case("TABLE_ROWS")
def generated(size):
    assert len(formcalc.table("numbers", start=1, stop=size)) == size


@pytest.mark.parametrize("name", CASES)
def test_at_a_limit_and_one_past(name, tmp_path, monkeypatch):
    limit, lowered, attempt = CASES[name]
    monkeypatch.chdir(tmp_path)
    if lowered:
        monkeypatch.setattr(limits, limit, lowered)
    attempt(getattr(limits, limit))
    with pytest.raises(FormcalcError, match="limit"):
        attempt(getattr(limits, limit) + 1)


def test_the_count_of_fixtures():
    assert fixtures_command.make_context("fixtures", ["--count", str(limits.CASES)]).params["count"] == limits.CASES
    with pytest.raises(click.BadParameter, match=str(limits.CASES)):
        fixtures_command.make_context("fixtures", ["--count", str(limits.CASES + 1)])


def test_the_fewest_places():
    assert formcalc.fill(SHEET, places=4).entries["log_s"] == "4.5367"
    with pytest.raises(FormcalcError, match="from 4 to"):
        formcalc.fill(SHEET, places=3)


@pytest.mark.parametrize(("at", "past"), [("a=10 b=9", "a=10 b=8.999999"), ("a=10 b=10", "a=10 b=10.000001")])
def test_an_ellipsoids_flattening(at, past):
    from_data(at)
    with pytest.raises(FormcalcError):
        from_data(past)


def test_the_page_gives_every_limit():
    page = (ROOT / "docs/limits.md").read_text("utf-8")
    figures = {
        int(digits.replace(",", "")) * (2**20 if unit else 1)
        for digits, unit in re.findall(r"([0-9][0-9,]*)( M[Bi])?", page)
    }
    assert {name for name, value in vars(limits).items() if name.isupper() and value not in figures} == set()
