from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from formcalc.catalog import flagged_form
from formcalc.cli import CLEAN, FINDINGS, UNUSABLE
from formcalc.cli.flags import SheetCommand, form_flag, jobs_flag, output_flags, page_flags, sheet_flags, tolerance_flag
from formcalc.cli.pages import from_pages, text_layer_flag
from formcalc.cli.runtime import Usable, chosen_format, destination, in_parallel
from formcalc.cli.sheets import is_typed, named_sheets, rows_flag
from formcalc.compute.batch import attempt
from formcalc.core.ellipsoids import from_data
from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError
from formcalc.files.formats import format_of
from formcalc.files.source import source_name
from formcalc.reports.digests import Summary
from formcalc.reports.write_report import AUDIT_FORMATS, Rendered, audit_for_report, rendered_table, write_report
from formcalc.sheets.file_kinds import Content
from formcalc.sheets.given_files import PAGES, Given, given_files
from formcalc.sheets.read_sheets import is_others_pdf
from formcalc.sheets.row_lists import is_file
from formcalc.sheets.write_sheets import SHEET_FORMATS, write_sheets

if TYPE_CHECKING:
    from formcalc.transcribing.read_pages import FileRead, PageFile


@click.command(cls=SheetCommand)
@click.argument("sheets", nargs=-1, metavar="SHEET...")
@tolerance_flag
@click.option("--corrected", metavar="FILE", help="Also write the corrected sheets, in the suffix's format.")
@click.option("--why", is_flag=True, help="Also show what the chosen account of each sheet costs, and its rivals.")
@click.option("--table", metavar="NAME", help="The files hold a transcription of this printed table.")
@text_layer_flag
@form_flag
@rows_flag
@output_flags(AUDIT_FORMATS)
@page_flags
@sheet_flags
@jobs_flag
def command(
    sheets: tuple[str, ...],
    tolerance: float,
    corrected: str | None,
    why: bool,
    table: str | None,
    ignore_text_layer: bool,
    form: str | None,
    format: str | None,
    output: str | None,
    lang: str,
    paper: str,
    font: tuple[str, ...],
    jobs: int,
    **settings: Any,
) -> int:
    """Check archived sheets, and name the entries that went wrong.

    A SHEET is a file, a PDF, a table of sheets, a folder, or - for standard input. It may also be a
    scan or a page of text, which is read as by `formcalc transcribe`. A PDF report shows each sheet marked
    in red; CSV lists the findings; HTML is one page to sort and filter.
    """
    read_pages = partial(from_pages, jobs=jobs, ignore_text_layer=ignore_text_layer)
    if table:
        from formcalc.cli.audit_table import audit_table

        if corrected or why or settings.pop("rows"):
            raise FormcalcError("--corrected, --why and --rows are for sheets, not for --table")
        return audit_table(
            sheets, table, settings.pop("ellipsoid"), tolerance, format, output, paper, settings, read_pages
        )
    format = chosen_format(format, output, AUDIT_FORMATS)
    if why and format not in ("text", "json"):
        raise FormcalcError(f"--why is shown as text or JSON, not as {format.upper()}")
    corrected_format = format_of(corrected, SHEET_FORMATS) if corrected else ""
    if corrected and output and Path(corrected).resolve() == Path(output).resolve():
        raise FormcalcError("-o and --corrected name the same file", source=output)
    page: dict[str, Any] = {"lang": lang, "paper": paper, "font": font}

    judge = partial(
        audit_for_report, tolerance=tolerance, format=format, with_corrected=bool(corrected), lang=lang, why=why
    )
    audits = Usable(_audits(sheets, judge, read_pages, form, settings, jobs))
    with ExitStack() as files:
        stream = files.enter_context(destination(output, format))
        if corrected:
            from formcalc.core.spool import Spool

            mended_stream = files.enter_context(destination(corrected, corrected_format))
            mended: Spool[Sheet] = files.enter_context(Spool())
        noted = _noting(audits, mended.append) if corrected else audits
        summary = write_report(noted, audits.errors, stream, format, **page)
        if corrected:
            write_sheets(mended, mended_stream, corrected_format, **page)
    if output or (format == "csv" and summary.count("unchecked")):
        _tell(summary, lang)
    if audits.errors:
        return UNUSABLE
    return FINDINGS if summary.count("faulty") or summary.count("unchecked") else CLEAN


def _audits(
    arguments: Sequence[str],
    judge: "partial[Rendered]",
    read_pages: Callable[[Any, list[Given]], Iterator[Any]],
    form: str | None,
    settings: dict[str, Any],
    jobs: int,
) -> Iterator[Rendered | FormcalcError]:
    """In the order given, but a folder's pages come last, as does a PDF that proves to be none of our forms."""
    typed = list(filter(is_typed, arguments))
    files = list(given_files((one for one in arguments if not is_typed(one)), form))
    pdfs = {source_name(file.path): file for file in files if file.content is Content.PDF and is_file(Path(file.path))}
    later = {file for file in files if file.content in PAGES and not file.is_named}
    job = partial(_page_audits, judge=judge, form=form, settings={**settings, "rows": None})
    if typed and files and all(file.content in PAGES for file in files):
        raise FormcalcError("cell=value changes a sheet, and not a page; `formcalc transcribe` makes a sheet of one")

    def sheets(run: Iterable[Given]) -> Iterator[Sheet | FormcalcError]:
        for sheet in named_sheets([*run, *typed], form, settings):
            if sheet.source in pdfs and is_others_pdf(sheet):
                later.add(pdfs[sheet.source])
            else:
                yield sheet

    runs = groupby([file for file in files if file not in later], lambda file: file.content in PAGES)
    for are_pages, run in runs if files else [(False, iter(files))]:
        yield from read_pages(job, list(run)) if are_pages else in_parallel(judge, sheets(run), jobs)
    yield from read_pages(job, [file for file in files if file in later])


def _page_audits(
    file: "PageFile", judge: "partial[Rendered]", form: str | None, settings: dict[str, Any]
) -> "FileRead[Any]":
    from formcalc.transcribing.tables.printed_table import PrintedTable
    from formcalc.transcribing.tables.table_audit import audit_printed_table
    from formcalc.transcribing.transcriber import transcribe_file

    def judged(found: Any) -> Rendered:
        if not isinstance(found, PrintedTable):
            return judge(found)
        named = from_data(settings["ellipsoid"]) if settings.get("ellipsoid") else None
        read = audit_printed_table(found, ellipsoid=named, tolerance=judge.keywords["tolerance"])
        return rendered_table(read, judge.keywords["format"], judge.keywords["lang"])

    read: FileRead[Any] = transcribe_file(file, form and flagged_form(form, file.source), settings, with_tables=True)
    return read._replace(found=[attempt(judged, found) for found in read.found])


def _noting(audits: Iterable[Rendered], keep: Callable[[Sheet], None]) -> Iterator[Rendered]:
    for audit in audits:
        if audit.corrected:  # a table has none
            keep(audit.corrected)
        yield audit


def _tell(summary: Summary, lang: str) -> None:
    from formcalc.reports.terminal import summary_text

    text = summary_text(summary, lang) if summary.is_archive else f"{summary.headline(lang)} {summary.latest}\n"
    click.echo(text, err=True, nl=False)
