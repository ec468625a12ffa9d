from typing import Any

import click

from formcalc.cli import CLEAN, UNUSABLE
from formcalc.cli.flags import SheetCommand, form_flag, jobs_flag, output_flags, sheet_flags
from formcalc.cli.runtime import Usable, chosen_format, destination, in_parallel
from formcalc.cli.sheets import named_sheets
from formcalc.compute.compare import compare
from formcalc.files.formats import json_line

_FORMATS = ("text", "json")


@click.command(cls=SheetCommand)
@click.argument("sheets", nargs=-1, metavar="SHEET... [CELL=VALUE]...")
@form_flag
@output_flags(_FORMATS)
@sheet_flags
@jobs_flag
def command(
    sheets: tuple[str, ...], form: str | None, format: str | None, output: str | None, jobs: int, **settings: Any
) -> int:
    """Work one line by every method, beside the true geodesic.

    Each error is the distance in millimetres from the method's end of the line to the geodesic's. It includes
    the form's rounding; --arithmetic exact leaves only the error of the formulas.
    """
    format = chosen_format(format, output, _FORMATS)
    compared = Usable(in_parallel(compare, named_sheets(sheets, form, settings), jobs))
    with destination(output, format) as stream:
        for count, comparison in enumerate(line for sheet in compared for line in sheet):
            if format == "json":
                stream.write(json_line(comparison.to_dict()))
            else:
                stream.write(("\n\n" * (count > 0) + comparison.text() + "\n").encode())
    return UNUSABLE if compared.errors else CLEAN
