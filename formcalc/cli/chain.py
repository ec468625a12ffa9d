from typing import Any

import click

from formcalc.catalog import form_for
from formcalc.cli.crs_flag import crs_flag, onto_wgs84
from formcalc.cli.flags import SheetCommand, output_flags, page_flags, sheet_flags
from formcalc.cli.runtime import chosen_format, destination
from formcalc.cli.sheets import rows_flag
from formcalc.compute.chain import fill_chain
from formcalc.compute.fill import Filled
from formcalc.core.sheet import Sheet, overridden
from formcalc.engine.form import Problem
from formcalc.errors import FormcalcError
from formcalc.files.source import warn
from formcalc.sheets.read_sheets import read_sheets
from formcalc.sheets.row_lists import with_rows_from
from formcalc.sheets.write_sheets import SHEET_FORMATS, write_sheets

# A TOML file holds one sheet, and a chain makes several.
_FORMATS = tuple(format for format in SHEET_FORMATS if format != "toml")


@click.command(cls=SheetCommand)
@click.argument("file")
@rows_flag
@output_flags(_FORMATS)
@crs_flag
@page_flags
@sheet_flags
def command(
    file: str,
    format: str | None,
    output: str | None,
    crs: str | None,
    transformation: str | None,
    lang: str,
    paper: str,
    font: tuple[str, ...],
    **settings: Any,
) -> None:
    """Work a chain of triangles, from one known line to every position.

    FILE is a position sheet for the known line, with a row for each triangle. In a row, station1 is new,
    2 to 3 is a line already known, and 1, 2, 3 run clockwise. Triangles that overlap are first adjusted together.

    \b
      [header]
      from = "A"
      station = "C"
      [entries]                   # or phi1, lambda1, phi2 and lambda2
      phi1 = "39 09 55.645 N"
      lambda1 = "98 49 50.128 W"
      alpha = "255 17 17.52"
      s = "25783.10"
      [[rows]]
      station1 = "B"
      station2 = "A"
      station3 = "C"
      observed1 = "38 08 34.02"
      observed2 = "86 20 54.50"
      observed3 = "55 30 33.73"
    """
    format = chosen_format(format, output, _FORMATS)
    to_wgs84 = onto_wgs84(crs, transformation, format)
    rows = settings.pop("rows")

    def amend(chain: Sheet) -> Sheet:
        return overridden(with_rows_from(chain, rows) if rows else chain, settings)

    sheets: list[Filled] = []
    for chain in read_sheets([file], form_for(Problem.DIRECT).id, amend):
        if isinstance(chain, FormcalcError):
            raise chain
        sheets += fill_chain(chain)
    if not sheets:
        raise FormcalcError("holds no chain", source=file)
    if output or format != "text":
        for filled in sheets:
            for warning in filled.warnings:
                warn(filled.sheet.source, warning)
    with destination(output, format) as stream:
        write_sheets(sheets, stream, format, to_wgs84, lang=lang, paper=paper, font=font)
