from functools import partial
from itertools import islice
from typing import Any

import click

from formcalc import limits
from formcalc.cli.flags import SheetCommand, jobs_flag, output_flags, sheet_flags
from formcalc.cli.runtime import chosen_format, destination, in_parallel, with_progress
from formcalc.conformance.schema import SCHEMAS, schema_path
from formcalc.errors import FormcalcError

_FORMATS = ("json", "csv")
_RANDOM_CASES = 100
# Every case is worked in both arithmetics, from the formulas, and is written in one way.
_NOT_FOR_CASES = ("arithmetic", "digits", "precision", "angles", "decimal_mark", "lookup", "lookup_table")


@click.command(cls=SheetCommand)
@click.argument("name", metavar="FORM", required=False)
@click.option("--table", metavar="NAME", help="Cases for this table, where a form has the same name.")
@click.option(
    "--count",
    type=click.IntRange(1, limits.CASES),
    metavar="N",
    help=f"Cases in all. Default: every named case, and {_RANDOM_CASES} random ones.",
)
@click.option("--seed", type=int, default=1, metavar="S", help="Picks the random cases. Default: 1.")
@output_flags(_FORMATS)
@sheet_flags
@jobs_flag
@click.option("--schema", type=click.Choice(SCHEMAS), help="Print this JSON Schema, and no cases.")
def command(
    name: str | None,
    table: str | None,
    count: int | None,
    seed: int,
    format: str | None,
    output: str | None,
    jobs: int,
    schema: str | None,
    **settings: Any,
) -> None:
    """Write test cases for another program's version of a form or a table.

    Random cases alternate with named ones (hard cases, and the printed examples) until those run out.
    The same arguments give the same bytes on any platform. `formcalc check` judges the answers.

    \b
      formcalc fixtures puissant-direct --count 200 --seed 1 -o cases.jsonl
    """
    if [name, table, schema].count(None) != 2:
        raise FormcalcError("give one of FORM, --table NAME and --schema NAME; `formcalc forms` lists the forms")
    if schema:
        with destination(output, "json") as stream:
            stream.write(schema_path(schema).read_bytes())
        return

    from formcalc.conformance.case_inputs import endless_cases, named_cases
    from formcalc.conformance.flat_files import csv_row
    from formcalc.conformance.records import all_usable, record
    from formcalc.conformance.subjects import Subject, find_subject
    from formcalc.files.formats import json_line
    from formcalc.files.spreadsheets.write_rows import write_records
    from formcalc.tables.definitions import find_table

    format = chosen_format(format, output, _FORMATS)
    subject = find_subject(name) if name is not None else Subject("table", find_table(table or "").name)
    settings = subject.checked(settings)
    named = named_cases(subject)
    count = count or len(named) + _RANDOM_CASES
    cases = islice(endless_cases(subject, seed, named), count)
    job = partial(record, subject, settings)
    records = all_usable(with_progress(in_parallel(job, cases, jobs), "cases", count))
    with destination(output, format) as stream:
        if format == "csv":
            write_records(map(csv_row, records), stream, format)
        else:
            stream.writelines(map(json_line, records))
    if count < 2 * len(named) and output:
        note = f"these hold {count // 2} of the {len(named)} hard and printed cases; --count {2 * len(named)} holds all"
        click.echo(f"formcalc: note: {note}", err=True)


command.params = [parameter for parameter in command.params if parameter.name not in _NOT_FOR_CASES]
