from dataclasses import replace
from itertools import cycle, islice
from typing import Any

import click

from formcalc import limits
from formcalc.catalog import find_form
from formcalc.cli import CLEAN
from formcalc.cli.flags import SheetCommand, output_flags, page_flags, sheet_flags
from formcalc.cli.runtime import chosen_format, destination
from formcalc.core.rows import (
    joined_rows,
)
from formcalc.core.sheet import Sheet, overridden
from formcalc.engine.form import Form
from formcalc.errors import FormcalcError

_FORMATS = ("toml", "pdf", "csv", "xlsx")


@click.command(cls=SheetCommand)
@click.argument("form_id", metavar="FORM")
@click.option("--pair", is_flag=True, help="Two lines to one new station.")
@click.option("--rows", type=click.IntRange(2, limits.SHEET_ROWS), metavar="N", help="The number of repeated rows.")
@output_flags(_FORMATS)
@page_flags
@sheet_flags
def command(
    form_id: str,
    pair: bool,
    rows: int | None,
    format: str | None,
    output: str | None,
    lang: str,
    paper: str,
    font: tuple[str, ...],
    **settings: Any,
) -> int:
    """Write an empty form: a fillable PDF, or a template that explains each cell.

    Type a sheet into it, and give the file to audit or fill.

    \b
      formcalc blank puissant-direct --pair -o form.pdf
      formcalc blank traverse --rows 20 -o traverse.xlsx
    """
    format = chosen_format(format, output, _FORMATS)
    form = find_form(form_id)
    sheet = overridden(Sheet(form.id, _outline(form, pair, rows), form.ellipsoid), settings)
    graph = form.graph(form.settle(sheet.options), sheet.entries)
    if pair and not any(id.startswith("left.") for id in graph.by_id):
        raise FormcalcError(f"{form_id} is never worked as a pair", "--pair")
    with destination(output, format) as stream:
        if format == "pdf":
            from formcalc.pdf.draw.sheets import draw_blank

            draw_blank(sheet, stream, lang, paper, font)
        else:
            from formcalc.sheets.templates import write_template

            entries = {id: sheet.entries.get(id, "") for id in graph.by_id}
            write_template(replace(sheet, entries=entries), stream, format)
    return CLEAN


def _outline(form: Form, pair: bool, rows: int | None) -> dict[str, str]:
    """Entries that give the form its shape."""
    outline = dict(form.outline)
    if rows:
        if not form.rows:
            raise FormcalcError(f"{form.id} has no repeated rows", "--rows")
        outline = {**form.usual_entries, **joined_rows(list(islice(cycle(form.rows.usual), rows)))}
    return outline | {"left.phi1": ""} if pair else outline
