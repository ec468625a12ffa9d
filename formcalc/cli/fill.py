from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from typing import Any, cast

import click

from formcalc.binding import bind, refuse_impossible_inputs
from formcalc.cli import CLEAN, UNUSABLE
from formcalc.cli.flags import form_flag, jobs_flag, output_flags, page_flags, sheet_flags
from formcalc.cli.running import Usable, chosen_format, destination, in_parallel
from formcalc.cli.sheets import named_sheets, rows_flag
from formcalc.errors import FormcalcError
from formcalc.files.reading import sheet_files
from formcalc.files.writing import SHEET_FORMATS, write_sheets
from formcalc.filling import Filled, fill
from formcalc.sheet import Sheet


@click.command()
@click.argument("sheets", nargs=-1, metavar="SHEET... [CELL=VALUE]...")
@form_flag
@rows_flag
@output_flags(SHEET_FORMATS)
@page_flags
@sheet_flags
@jobs_flag
def command(
    sheets: tuple[str, ...],
    form: str | None,
    format: str | None,
    output: str | None,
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
    shown_in_output = format == "text" and not output
    outcomes = in_parallel(_fill, named_sheets(sheets, form, settings), jobs)
    # Closing it ends the worker processes at once, should the writing be cut short.
    with closing(cast(Generator[Any, None, None], outcomes)):
        filled = Usable(outcomes)
        with destination(output, format, sheet_files(sheets)) as stream:
            told = filled if shown_in_output else _warning(filled)
            write_sheets(told, stream, format, lang=lang, paper=paper, font=font)
    return UNUSABLE if filled.errors else CLEAN


def _fill(sheet: Sheet) -> Filled:
    try:
        return fill(sheet)
    except FormcalcError:
        # The arithmetic stops at the first impossible input, but there may be more to tell of.
        refuse_impossible_inputs(bind(sheet))
        raise


def _warning(sheets: Iterable[Filled]) -> Iterator[Filled]:
    for filled in sheets:
        for warning in filled.warnings:
            click.echo(": ".join(filter(None, ("formcalc: warning", filled.sheet.source, warning))), err=True)
        yield filled
