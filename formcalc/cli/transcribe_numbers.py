"""`formcalc transcribe --numbers`."""

from typing import Any

from formcalc.cli import CLEAN, UNUSABLE
from formcalc.cli.runtime import Usable, chosen_format, destination, in_parallel
from formcalc.cli.transcribe import Status, each_of
from formcalc.core.text_table import text_table
from formcalc.files.formats import json_line
from formcalc.files.source import STANDARD_INPUT, source_name
from formcalc.files.spreadsheets.delimited import csv_line
from formcalc.transcribing.page_files import page_content
from formcalc.transcribing.transcriber import numbers_in

_FORMATS = ("json", "csv", "text")
_COLUMNS = ("source", "page", "line", "text")


def list_numbers(paths: list[str], format: str | None, output: str | None, jobs: int) -> int:
    format = chosen_format(format, output, _FORMATS)
    numbers = Usable(each_of(in_parallel(_numbers, paths, 1 if STANDARD_INPUT in paths else jobs)))
    rows = (tuple(str(number[key]) for key in _COLUMNS) for number in numbers)
    with destination(output, format, paths) as stream:
        if format == "json":
            stream.writelines(map(json_line, numbers))
        elif format == "csv":
            stream.writelines(csv_line(row).encode() for row in (_COLUMNS, *rows))
        elif listed := list(rows):
            stream.write(f"{text_table(listed, _COLUMNS, right=(1, 2))}\n".encode())
    return UNUSABLE if numbers.errors else CLEAN


def _numbers(path: str) -> list[dict[str, Any]]:
    with Status(source_name(path)) as progress:
        return numbers_in(page_content(path), source_name(path), progress)
