import click

from formcalc.cli.flags import ellipsoid_flag, output_flags
from formcalc.cli.listing import print_records
from formcalc.cli.running import chosen_format, destination, with_progress
from formcalc.tables.definitions import TABLES, find_table
from formcalc.tables.generating import plan
from formcalc.tables.writing import write_table
from formcalc.units import METRES

_FORMATS = ("text", "markdown", "csv", "json", "xlsx", "pdf")
_FOR_READING = ("text", "markdown", "pdf")


@click.command()
@click.argument("name", required=False)
@ellipsoid_flag
@click.option("--from", "start", metavar="ARGUMENT", help='The first row, such as 39 or "39 30".')
@click.option("--to", "stop", metavar="ARGUMENT", help="The last row.")
@click.option("--step", metavar="ARGUMENT", help='Default: "0 01", or 1 for numbers.')
@click.option("--places", metavar="N", help="Places of every column, up to 100. Default: the historical ones.")
@click.option("--length-unit", default="m", metavar=f"[{'|'.join(METRES)}]", help="Default: m.")
@click.option(
    "--differences/--no-differences",
    default=None,
    help="Add differences for 1″. Default: in text, Markdown and PDF, for tables of angles.",
)
@output_flags(_FORMATS)
@click.option("--paper", type=click.Choice(["a4", "letter"], case_sensitive=False), default="a4")
def command(
    name: str | None,
    ellipsoid: str | None,
    start: str | None,
    stop: str | None,
    step: str | None,
    places: str | None,
    length_unit: str,
    differences: bool | None,
    format: str | None,
    output: str | None,
    paper: str,
) -> None:
    """Regenerate a printed table, or list the tables.

    \b
      formcalc table puissant --from 39 --to 40 --places 10
      formcalc table puissant --ellipsoid bessel-1841 -o book.pdf
    """
    if name is None:
        print_records([_record(name) for name in TABLES], format, output)
        return
    format = chosen_format(format, output, _FORMATS)
    if differences is None:
        differences = format in _FOR_READING and find_table(name).argument.is_angle
    table = plan(name, ellipsoid, start, stop, step, places, length_unit, differences)
    with destination(output, format) as stream:
        if format == "pdf":
            from formcalc.pdf.table_book import draw_book

            draw_book(table, stream, paper, with_progress)
        else:
            rows = table.rows(paper=format in _FOR_READING)
            # Rows that go to the terminal show their own progress, and a count would be mixed in with them.
            write_table(
                table, rows if stream.isatty() else with_progress(rows, "rows", len(table.arguments)), stream, format
            )


def _record(name: str) -> dict[str, str]:
    definition = TABLES[name]
    columns = " ".join(column.name for column in definition.columns)
    return {"name": name, "title": definition.title, "argument": definition.argument.name, "columns": columns}
