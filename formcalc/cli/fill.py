from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import click

from formcalc.cli import CLEAN, UNUSABLE
from formcalc.cli.crs_flag import crs_flag, onto_wgs84
from formcalc.cli.flags import SheetCommand, form_flag, jobs_flag, output_flags, page_flags, sheet_flags
from formcalc.cli.runtime import Usable, chosen_format, destination, in_parallel
from formcalc.cli.sheets import named_sheets, rows_flag
from formcalc.compute.batch import attempt, in_blocks, in_bulk
from formcalc.compute.fill import Filled, fill, fill_many
from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError
from formcalc.sheets.write_sheets import SHEET_FORMATS, prepared, write_sheets


@click.command(cls=SheetCommand)
@click.argument("sheets", nargs=-1, metavar="SHEET... [CELL=VALUE]...")
@form_flag
@rows_flag
@output_flags(SHEET_FORMATS)
@crs_flag
@page_flags
@sheet_flags
@jobs_flag
def command(
    sheets: tuple[str, ...],
    form: str | None,
    format: str | None,
    output: str | None,
    crs: str | None,
    transformation: str | None,
    lang: str,
    paper: str,
    font: tuple[str, ...],
    jobs: int,
    **settings: Any,
) -> int:
    """Compute sheets from their inputs.

    A SHEET is a file, a folder, or - for standard input. With --form, the entries alone will do:

    \b
      formcalc fill --form puissant-direct phi1="39 09 55.645" \\
          lambda1="98 49 50.128" alpha="341 38 12.02" s=34407.64
    """
    format = chosen_format(format, output, SHEET_FORMATS)
    to_wgs84 = onto_wgs84(crs, transformation, format)
    shown_in_output = format == "text" and not output
    filled = Usable(in_parallel(partial(_fill, format), named_sheets(sheets, form, settings), jobs))
    with destination(output, format) as stream:
        write_sheets(_warning(filled, shown_in_output), stream, format, to_wgs84, lang=lang, paper=paper, font=font)
    return UNUSABLE if filled.errors else CLEAN


def _fill_many(format: str, sheets: Sequence[Sheet]) -> list[tuple[list[str], Any] | FormcalcError]:
    ready = partial(_ready, format)
    return [attempt(ready, filled) for filled in in_blocks(fill_many(sheets))]


@in_bulk(_fill_many)
def _fill(format: str, sheet: Sheet) -> tuple[list[str], Any]:
    return _ready(format, fill(sheet))


def _ready(format: str, filled: Filled) -> tuple[list[str], Any]:
    """A sheet's warnings, and the sheet ready to be written."""
    where = f"{filled.sheet.source}: " if filled.sheet.source else ""
    return [where + warning for warning in filled.warnings], prepared(filled, format)


def _warning(sheets: Iterable[tuple[list[str], Any]], shown_in_output: bool) -> Iterator[Any]:
    for warnings, sheet in sheets:
        for warning in () if shown_in_output else warnings:
            click.echo(f"formcalc: warning: {warning}", err=True)
        yield sheet
