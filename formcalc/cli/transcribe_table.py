"""`formcalc transcribe --table NAME`, and the pages that `formcalc audit --table NAME` is given."""

from collections.abc import Sequence

import click

from formcalc.cli import CLEAN, UNUSABLE
from formcalc.cli.runtime import Usable, chosen_format, destination
from formcalc.cli.transcribe import Status
from formcalc.compute.batch import batch
from formcalc.files.source import Row, source_name
from formcalc.files.spreadsheets.write_rows import write_grid
from formcalc.tables.definitions import find_table
from formcalc.transcribing import printed_tables
from formcalc.transcribing.page_files import page_content

_FORMATS = ("csv", "tsv", "xlsx")


def table_rows(path: str, name: str) -> list[Row]:
    with Status(source_name(path)) as progress:
        return printed_tables.transcribe_table(page_content(path), find_table(name), source_name(path), progress)


def transcribe_table(paths: Sequence[str], name: str, format: str | None, output: str | None) -> int:
    """Write the pages as one table, and return the exit status."""
    find_table(name)
    format = chosen_format(format, output, _FORMATS)
    if format not in _FORMATS:
        raise click.UsageError(f"a table is written as one of {', '.join(_FORMATS)}, not as {format}")
    pages = Usable(batch(lambda path: table_rows(path, name), paths))
    with destination(output, format, paths) as stream:
        write_grid((cells for rows in pages for _, cells in rows), stream, format)
    return UNUSABLE if pages.errors else CLEAN
