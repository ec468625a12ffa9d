"""Has LibreOffice save the workbooks in this folder again. The tests read them, and do not need it.

python tests/sheets/libreoffice/make.py
"""

import subprocess
import tempfile
from pathlib import Path

from openpyxl import Workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import formcalc

HERE = Path(__file__).parent
KINDS = ("xlsx", "xls", "ods")
AS_SHOWN = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,true"
# With English settings, and with times detected as they are when typed.
AS_TYPED = "CSV:44,34,76,1,,1033,false,true"


def days(degrees, minutes, seconds):
    return (degrees * 3600 + minutes * 60 + seconds) / 86400


NUMBERS = [
    (39.5, 'General"S"'),
    (500, 'General" us-ft"'),
    (-39.5, '[<0]0.0"S";0.0"N"'),
    (39.5, '[<0]0.0"S";0.0"N"'),
    (39.5, '[>=0]0.0"N";0.0"S"'),
    (-98.25, '0.00" E";0.00" W"'),
    (-98.25, '"E "General;"W "General'),
    (-3.5, '0.00" m"'),
    (-9.498368, '0.0000000;0.0000000" n"'),
    (3.024871, "0.0000000"),
    (8.510915, "0.000\\ 0000"),
    (390905.654, "00°00\\'00.000\\\"\\S"),
    (-390905.654, '00"°"00"′"00.000"″ N";00"°"00"′"00.000"″ S"'),
    (34407, '0.000," km"'),
    (1500, "0.0\\ [$toises-409]"),
    (0.25, "0%"),
    ("39 09 55", '@" S"'),
]
OTHERS = [
    (34407.64, "#,##0.00"),
    (34407.64, "[$-407]#,##0.00"),
    (-3.5, "0.00_);[Red]\\(0.00\\)"),
    (0, '0.00;-0.00;"-"'),
    (34407.6, "0.00000E+00"),
    (33.25, "# ?/?"),
    (days(98, 49, 50), '[h]"°"mm"\'"ss" E"'),
    (days(39, 9, 55.645), '"S "[h]:mm:ss.000'),
    (-days(39, 9, 55), '[h]:mm:ss" N";[h]:mm:ss" S"'),
    (-days(39, 9, 55), '[h]"°"mm"′"ss"″N";[h]"°"mm"′"ss"″S"'),
    (-days(0, 12, 14), "[h]:mm:ss"),
    (days(341, 38, 12.02), "mm:ss.0"),
    (days(46, 13, 0), "[h]:mm"),
    (19423, "d/m/yyyy"),
]
HEAD = ["form", "phi1", "lambda1", "alpha", "s"]
LINE = ["puissant-direct", "39 09 55.645", "98 49 50.128", "341 38 12.02", "34407.64"]


def column(cells):
    book = Workbook()
    book.active.column_dimensions["A"].width = 40
    for row, (value, code) in enumerate(cells, 1):
        book.active.cell(row, 1, value).number_format = code
    return book


def lines(*changes):
    """A line on each row, with one cell changed to a value in a format."""
    book = Workbook()
    book.active.append(HEAD)
    for row, (name, value, code) in enumerate(changes, 2):
        book.active.append(LINE)
        book.active.cell(row, HEAD.index(name) + 1, value).number_format = code
    return book


def save(source, kind, *options):
    profile = f"-env:UserInstallation={(source.parent / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", *options, "--convert-to", kind, "--outdir", HERE]
    subprocess.run([*command, *source.parent.glob(source.name)], check=True, capture_output=True)


def main():
    mac = lines(("phi1", days(39, 9, 55.645), "[h]:mm:ss.000"))
    mac.epoch = CALENDAR_MAC_1904
    mac.create_sheet("draft").sheet_state = "hidden"
    doubts = lines(("phi1", "=41+12/60+30.25/3600", "0.00"), ("phi1", "=B2+1", "0.00"), ("s", 34407.64, ";;;"))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for stem, book in {"formats": column(NUMBERS + OTHERS), "1904": mac, "doubts": doubts}.items():
            book.save(folder / f"{stem}.xlsx")
        entries = dict(zip(HEAD[1:], LINE[1:], strict=True))
        guarded = formcalc.Sheet(LINE[0], entries | {"phi1": "39:09:55.645"}, header={"station": "=A", "from": "-B"})
        formcalc.write([guarded, formcalc.Sheet(LINE[0], entries | {"phi1": "15:30.5"})], folder / "typed.csv")
        for kind in KINDS:
            save(folder / "*.xlsx", kind)
            save(folder / "typed.csv", kind, f"--infilter={AS_TYPED}")
        save(folder / "formats.xlsx", AS_SHOWN)


if __name__ == "__main__":
    main()
