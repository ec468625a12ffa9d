"""Printing a list of records, for the commands that only list things."""

from collections.abc import Mapping, Sequence

from formcalc.cli.running import chosen_format, destination
from formcalc.files.text import text_table
from formcalc.files.writing import json_line

LIST_FORMATS = ("text", "json")


def print_records(records: Sequence[Mapping[str, str]], format: str | None, output: str | None) -> None:
    format = chosen_format(format, output, LIST_FORMATS)
    with destination(output, format) as stream:
        if format == "json":
            stream.writelines(map(json_line, records))
        else:
            table = text_table([list(record.values()) for record in records], list(records[0]))
            stream.write(f"{table}\n".encode())
