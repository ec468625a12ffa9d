from pathlib import Path

import click

from formcalc.api import read
from formcalc.cli.flags import output_flags
from formcalc.cli.listing import print_records
from formcalc.cli.runtime import chosen_format, destination
from formcalc.core.resources import PRACTICE_PAGE, examples
from formcalc.errors import FormcalcError, suggestion
from formcalc.files.ledger import note_input
from formcalc.sheets.write_sheets import SHEET_FORMATS, write_sheets

_FORMATS = ("toml", *(format for format in SHEET_FORMATS if format != "toml"))


@click.command()
@click.argument("name", required=False)
@output_flags(_FORMATS)
def command(name: str | None, format: str | None, output: str | None) -> None:
    """List the worked examples, or print one's sheet file.

    There is also a simulated scan, to try `transcribe`, `audit` and the workbench on:

    \b
      formcalc examples practice-page -o page.jpg
    """
    paths = examples()
    if name == PRACTICE_PAGE.stem:
        _write_practice_page(format, output)
        return
    if name is None:
        sheets = {name: read(path) for name, path in paths.items()}
        records = [
            {"name": name, "form": sheet.form, "source": sheet.header.get("source", "").split(". ")[0]}
            for name, sheet in sheets.items()
        ]
        print_records(records, format, output)
        return
    if name not in paths:
        hint = suggestion(name, [*paths, PRACTICE_PAGE.stem]) or "; `formcalc examples` lists them"
        raise FormcalcError(f"no example is called {name!r}{hint}")
    format = chosen_format(format, output, _FORMATS)
    note_input(paths[name])
    with destination(output, format) as stream:
        if format == "toml":
            stream.write(paths[name].read_bytes())
        else:
            write_sheets([read(paths[name])], stream, format)


def _write_practice_page(format: str | None, output: str | None) -> None:
    if format or Path(output or "").suffix.lower() not in (".jpg", ".jpeg"):
        raise FormcalcError("the practice page is a JPEG picture; name its file, as in -o page.jpg")
    note_input(PRACTICE_PAGE)
    with destination(output, "jpg") as stream:
        stream.write(PRACTICE_PAGE.read_bytes())
