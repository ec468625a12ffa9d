from dataclasses import replace
from typing import Any

import click

from formcalc import limits
from formcalc.cli import CLEAN
from formcalc.cli.flags import SheetCommand, output_flags, page_flags, sheet_flags
from formcalc.cli.running import chosen_format, destination
from formcalc.engine.method import Method
from formcalc.errors import FormcalcError
from formcalc.methods import find_method
from formcalc.methods.parts.rows import joined_rows, split_rows
from formcalc.sheet import Sheet, overridden

_FORMATS = ("toml", "pdf", "csv", "xlsx")


@click.command(cls=SheetCommand)
@click.argument("form")
@click.option("--pair", is_flag=True, help="Two lines to one new station.")
@click.option("--rows", type=click.IntRange(2, limits.SHEET_ROWS), metavar="N", help="The number of repeated rows.")
@output_flags(_FORMATS)
@page_flags
@sheet_flags
def command(
    form: str,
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
    method = find_method(form)
    sheet = overridden(Sheet(form, _outline(method, pair, rows), method.ellipsoid), settings)
    graph = method.graph(method.settle(sheet.options), sheet.entries)
    if pair and not any(id.startswith("left.") for id in graph.by_id):
        raise FormcalcError(f"{form} is never worked as a pair", "--pair")
    with destination(output, format) as stream:
        if format == "pdf":
            from formcalc.pdf import draw_blank

            draw_blank(sheet, stream, lang, paper, font)
        else:
            from formcalc.files.templates import write_template

            entries = {id: sheet.entries.get(id, "") for id in graph.by_id}
            write_template(replace(sheet, entries=entries), stream, format)
    return CLEAN


def _outline(method: Method, pair: bool, rows: int | None) -> dict[str, str]:
    """Entries that give the form its shape."""
    outline = dict(method.outline)
    if rows:
        usual = split_rows(outline)
        if not usual:
            raise FormcalcError(f"{method.id} has no repeated rows", "--rows")
        outline = {id: text for id, text in outline.items() if not id.startswith("rows.")}
        outline |= joined_rows([usual[index % len(usual)] for index in range(rows)])
    return outline | {"left.phi1": ""} if pair else outline
