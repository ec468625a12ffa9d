"""`formcalc audit --table NAME`."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from formcalc.auditing.tables import check_table, table_wording
from formcalc.auditing.tables.table_audit import TableAudit, TableFinding
from formcalc.catalog import form_for
from formcalc.cli import CLEAN, FINDINGS, UNUSABLE
from formcalc.cli.runtime import Usable, chosen_format, destination
from formcalc.compute.batch import attempt
from formcalc.core.ellipsoids import from_data
from formcalc.core.notation import ANGLES, Style
from formcalc.core.text_table import text_table
from formcalc.engine.form import Problem
from formcalc.engine.options import FORM_OPTIONS, WORKING_OPTIONS
from formcalc.errors import FormcalcError
from formcalc.files.formats import json_line
from formcalc.files.source import STANDARD_INPUT, Row, warn
from formcalc.files.spreadsheets.read_rows import read_grid
from formcalc.files.spreadsheets.write_rows import write_grid
from formcalc.sheets.file_kinds import TABLE_SUFFIXES, TEXT_SUFFIXES, Content
from formcalc.sheets.given_files import PAGES, Given, given_files, pass_over
from formcalc.sheets.statements import statements
from formcalc.tables.definitions import Definition, find_table
from formcalc.tables.transcription_headings import read_header

_FORMATS = ("text", "json", "csv", "pdf")
_OPTIONS = {option.name: option for option in (*FORM_OPTIONS, *WORKING_OPTIONS)}
_APPLICABLE = ("length_unit", "angles", "decimal_mark")


def audit_table(
    paths: Sequence[str],
    name: str,
    ellipsoid: str | None,
    tolerance: float,
    format: str | None,
    output: str | None,
    paper: str,
    settings: Mapping[str, Any],
    read_pages: Callable[[Any, list[Given]], Iterator[Any]],
) -> int:
    """Check each file as a copy of the named table, and return the exit status. `read_pages` is as `from_pages`."""
    definition = find_table(name)
    if not paths:
        raise FormcalcError("name the CSV, TSV or workbook file that holds the table, or a folder of them")
    format = chosen_format(format, output, _FORMATS)
    if format not in _FORMATS:
        raise FormcalcError(f"a table's audit is written as one of {', '.join(_FORMATS)}, not as {format}")
    named = from_data(ellipsoid) if ellipsoid else None
    options = _options(settings)
    definition = definition.in_angles(ANGLES[options["angles"]])
    style = Style(options["decimal_mark"], options["angles"] == "packed")

    def audited(path: str, grid: Sequence[Row] | None = None) -> TableAudit:
        return check_table.audit_table(path, definition, named, options["length_unit"], tolerance, style, grid)

    def outcomes() -> Iterator[TableAudit | FormcalcError]:
        for file in given_files(paths):
            if _is_page(file, definition):
                from formcalc.cli.transcribe_table import table_rows

                grids = read_pages(partial(table_rows, name=name), [file])
                yield from (attempt(partial(audited, file.path), grid) for grid in grids)
            elif file.is_named or Path(file.path).suffix.lower() in (*TABLE_SUFFIXES, *TEXT_SUFFIXES):
                yield attempt(audited, file.path)
            else:
                pass_over(file, "a sheet, not a table")

    usable = Usable(outcomes())
    audits = list(usable)
    for audit in audits:
        _warn_of_titles(audit, options["angles"])
    with destination(output, format) as stream:
        if format == "pdf":
            from formcalc.pdf.books.table_report import draw_table_audits

            draw_table_audits(audits, stream, paper)
        elif format == "json":
            stream.writelines(json_line(audit.to_dict()) for audit in audits)
        elif format == "csv":
            write_grid(_finding_rows(audits), stream, format)
        else:
            stream.write(("\n\n".join(map(_text, audits)) + "\n").encode())
    return UNUSABLE if usable.errors else FINDINGS if any(audit.findings for audit in audits) else CLEAN


def _is_page(file: Given, definition: Definition) -> bool:
    """Text is a spreadsheet's rows if separators part a heading of the table."""
    if file.content is not Content.TEXT:
        return file.content in (Content.PDF, *PAGES)
    if file.path == STANDARD_INPUT:
        return False
    with suppress(FormcalcError):
        return not any(
            len(cells) > 1 and read_header(cells, definition) for _, cells in islice(read_grid(file.path), 8)
        )
    return False


def _options(settings: Mapping[str, Any]) -> dict[str, Any]:
    options = {name: _OPTIONS[name].default for name in _APPLICABLE}
    for name, value in settings.items():
        if value is not None and name in options:
            options[name] = _OPTIONS[name].read(value)
        elif value is not None and name != "places":  # the entries show their own places
            raise FormcalcError(f"--{name.replace('_', '-')} is for sheets, and does not apply to a table")
    return options


def _warn_of_titles(audit: TableAudit, angles: str) -> None:
    """The entries show what a table was computed with, so a title that says otherwise is only named."""
    used = {"length_unit": audit.length_unit} if audit.table.definition.has_lengths else {}
    used |= {"angles": angles} | ({"ellipsoid": audit.ellipsoid.id} if audit.ellipsoid else {})
    for title in audit.table.titles:
        for said in statements(title, form_for(Problem.DIRECT)):
            if said.key in used and said.value and not said.agrees_with(used[said.key]):
                warn(
                    audit.table.source,
                    f"a title says {title[:120]!r}, but it is checked with {said.key} = {used[said.key]}",
                )


def _text(audit: TableAudit) -> str:
    blocks = [
        "\n".join(
            [f"{audit.table.source} ({audit.table.definition.name}): {audit.summary}", *table_wording.statements(audit)]
        )
    ]
    for listing in (table_wording.misprints(audit), table_wording.tallies(audit), table_wording.ranking(audit)):
        if listing.rows:
            blocks.append(text_table(listing.rows, listing.headings, listing.right))
    return "\n\n".join(blocks)


def _finding_rows(audits: Iterable[TableAudit]) -> Iterator[Sequence[str]]:
    yield ("source", *TableFinding._fields)
    for audit in audits:
        yield from ([field or "" for field in (audit.table.source, *finding)] for finding in audit.findings)
