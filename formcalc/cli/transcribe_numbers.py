"""`formcalc transcribe --numbers`."""

from formcalc.cli import CLEAN, UNUSABLE
from formcalc.cli.pages import from_pages
from formcalc.cli.runtime import Usable, chosen_format, destination
from formcalc.core.text_table import text_table
from formcalc.files.formats import json_line
from formcalc.files.spreadsheets.delimited import csv_line
from formcalc.sheets.given_files import Given
from formcalc.transcribing.transcriber import numbers_in

_FORMATS = ("json", "csv", "text")
_COLUMNS = ("source", "page", "line", "text")


def list_numbers(files: list[Given], format: str | None, output: str | None, jobs: int, ignore_text_layer: bool) -> int:
    format = chosen_format(format, output, _FORMATS)
    numbers = Usable(from_pages(numbers_in, files, jobs, ignore_text_layer))
    rows = (tuple(str(number[key]) for key in _COLUMNS) for number in numbers)
    with destination(output, format) as stream:
        if format == "json":
            stream.writelines(map(json_line, numbers))
        elif format == "csv":
            stream.writelines(csv_line(row).encode() for row in (_COLUMNS, *rows))
        elif listed := list(rows):
            stream.write(f"{text_table(listed, _COLUMNS, right=(1, 2))}\n".encode())
    return UNUSABLE if numbers.errors else CLEAN
