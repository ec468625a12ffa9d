import textwrap
from collections.abc import Mapping
from typing import Any

import click

from formcalc.auditing.explain import explain
from formcalc.cli import CLEAN, UNUSABLE
from formcalc.cli.flags import SheetCommand, form_flag, output_flags, sheet_flags
from formcalc.cli.runtime import Usable, chosen_format, destination, in_parallel
from formcalc.cli.sheets import named_sheets, rows_flag
from formcalc.core.text_table import text_table
from formcalc.files.formats import json_line

_FORMATS = ("text", "json")


@click.command(cls=SheetCommand)
@click.argument("sheet")
@click.argument("cell")
@form_flag
@rows_flag
@output_flags(_FORMATS)
@sheet_flags
def command(sheet: str, cell: str, form: str | None, format: str | None, output: str | None, **settings: Any) -> int:
    """Show how one cell is worked, and what reads it."""
    format = chosen_format(format, output, _FORMATS)
    explanations = Usable(in_parallel(lambda one: explain(one, cell), named_sheets([sheet], form, settings), 1))
    with destination(output, format) as stream:
        for explanation in explanations:
            stream.write(json_line(explanation) if format == "json" else _text(explanation).encode())
    return UNUSABLE if explanations.errors else CLEAN


def _text(explanation: Mapping[str, Any]) -> str:
    rows: list[tuple[str, Any]] = [
        ("Rule", explanation["rule"] or "none: it is given"),
        ("Source", explanation["source"]),
        ("Reads", text_table(explanation["reads"].items(), right=[1]) if explanation["reads"] else None),
        ("Worked", explanation["worked"]),
        ("Gives", explanation["expected"]),
        ("Written", explanation["written"]),
        ("Verdict", explanation["verdict"]),
        *(("Finding", textwrap.fill(message, 90)) for message in explanation["findings"]),
        *(("Allowed", shortcut) for shortcut in explanation["shortcuts"]),
        ("Read by", textwrap.fill(", ".join(explanation["read_by"]), 90) or "nothing"),
    ]
    return f"{explanation['cell']}: {explanation['label']}\n\n{text_table(row for row in rows if row[1])}\n"
