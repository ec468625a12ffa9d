"""`formcalc transcribe --table NAME`, and the pages that `formcalc audit --table NAME` is given."""

from functools import partial
from typing import Any

import click

from formcalc.cli import CLEAN, UNUSABLE
from formcalc.cli.pages import from_pages
from formcalc.cli.runtime import Usable, chosen_format, destination
from formcalc.files.source import Row
from formcalc.files.spreadsheets.write_rows import write_grid
from formcalc.sheets.given_files import Given
from formcalc.tables.definitions import find_table
from formcalc.transcribing.read_pages import FileRead, PageFile
from formcalc.transcribing.transcriber import tables_in

_FORMATS = ("csv", "tsv", "xlsx")


def table_rows(file: PageFile, name: str) -> FileRead[list[Row]]:
    read: FileRead[Any] = tables_in(file, find_table(name).as_printed)
    return read._replace(found=[table.rows for table in read.found])


def transcribe_table(
    files: list[Given], name: str, format: str | None, output: str | None, jobs: int, ignore_text_layer: bool
) -> int:
    """Write the pages as one table, and return the exit status."""
    job = partial(table_rows, name=name)
    find_table(name)
    format = chosen_format(format, output, _FORMATS)
    if format not in _FORMATS:
        raise click.UsageError(f"a table is written as one of {', '.join(_FORMATS)}, not as {format}")
    pages = Usable(from_pages(job, files, jobs, ignore_text_layer))
    with destination(output, format) as stream:
        write_grid((cells for rows in pages for _, cells in rows), stream, format)
    return UNUSABLE if pages.errors else CLEAN
