"""Printing a list of records, for the commands that only list things."""

from collections.abc import Mapping, Sequence

from formcalc.cli.runtime import chosen_format, destination
from formcalc.core.text_table import text_table
from formcalc.errors import FormcalcError
from formcalc.files.formats import json_line
from formcalc.files.spreadsheets.write_rows import write_grid

LIST_FORMATS = ("text", "json", "csv")


def print_records(records: Sequence[Mapping[str, str]], format: str | None, output: str | None) -> None:
    format = chosen_format(format, output, LIST_FORMATS)
    if format not in LIST_FORMATS:
        raise FormcalcError(f"a list is written as one of {', '.join(LIST_FORMATS)}, not as {format}")
    with destination(output, format) as stream:
        if format == "json":
            stream.writelines(map(json_line, records))
        elif format == "csv":
            write_grid([list(records[0]), *(list(record.values()) for record in records)], stream, format, not output)
        else:
            table = text_table([list(record.values()) for record in records], list(records[0]))
            stream.write(f"{table}\n".encode())
