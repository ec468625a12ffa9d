from collections.abc import Iterable, Iterator

import click

from formcalc.catalog import find_form
from formcalc.cli import CLEAN, UNUSABLE
from formcalc.cli.flags import form_flag, output_flags, page_flags
from formcalc.cli.runtime import Usable, chosen_format, destination
from formcalc.cli.sheets import named_sheets, rows_flag
from formcalc.core.ellipsoids import from_data
from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError, located
from formcalc.sheets.write_sheets import write_sheets

_FORMATS = ("json", "toml", "csv", "tsv", "xlsx", "pdf", "text")


@click.command()
@click.argument("sheets", nargs=-1, required=True, metavar="SHEET...")
@form_flag
@rows_flag
@output_flags(_FORMATS)
@page_flags
def command(
    sheets: tuple[str, ...],
    form: str | None,
    rows: str | None,
    format: str | None,
    output: str | None,
    lang: str,
    paper: str,
    font: tuple[str, ...],
) -> int:
    """Write sheets in another format, with their entries as written.

    Nothing is computed. Several sheets, or a folder of them, become one table:

    \b
      formcalc convert archive/ -o archive.xlsx
    """
    format = chosen_format(format, output, _FORMATS)
    usable = Usable(_checked(named_sheets(sheets, form, {"rows": rows})))
    with destination(output, format) as stream:
        write_sheets(usable, stream, format, lang=lang, paper=paper, font=font)
    return UNUSABLE if usable.errors else CLEAN


def _checked(sheets: Iterable[Sheet | FormcalcError]) -> Iterator[Sheet | FormcalcError]:
    """A table would turn an unknown key into header text, so keys are checked. Entries may be unfinished."""
    for sheet in sheets:
        if isinstance(sheet, Sheet):
            try:
                form = find_form(sheet.form)
                form.settle({name: value for name, value in sheet.options.items() if name != "lookup_table"})
                from_data(sheet.ellipsoid or form.ellipsoid)
            except FormcalcError as error:
                sheet = located(error, sheet.source)
        yield sheet
