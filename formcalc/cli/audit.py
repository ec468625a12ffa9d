from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import chain, groupby
from pathlib import Path
from typing import Any

import click

from formcalc.cli import CLEAN, FINDINGS, UNUSABLE
from formcalc.cli.flags import SheetCommand, form_flag, jobs_flag, output_flags, page_flags, sheet_flags, tolerance_flag
from formcalc.cli.runtime import Usable, chosen_format, destination, in_parallel
from formcalc.cli.sheets import named_sheets, rows_flag
from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError
from formcalc.files.formats import format_of
from formcalc.files.source import STANDARD_INPUT, Row
from formcalc.reports.digests import Summary
from formcalc.reports.write_report import AUDIT_FORMATS, Rendered, audit_for_report, write_report
from formcalc.sheets.find_files import sheet_files
from formcalc.sheets.write_sheets import SHEET_FORMATS, write_sheets
from formcalc.transcribing.page_files import is_table_page, pages_among


@click.command(cls=SheetCommand)
@click.argument("sheets", nargs=-1, metavar="SHEET...")
@tolerance_flag
@click.option("--corrected", metavar="FILE", help="Also write the corrected sheets, in the suffix's format.")
@click.option("--why", is_flag=True, help="Also show what the chosen account of each sheet costs, and its rivals.")
@click.option("--table", metavar="NAME", help="The files hold a transcription of this printed table.")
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
    if table:
        from formcalc.cli.audit_table import audit_table

        if corrected or why or settings.pop("rows"):
            raise FormcalcError("--corrected, --why and --rows are for sheets, not for --table")
        grids = _table_pages(sheets, table)
        return audit_table(sheets, table, settings.pop("ellipsoid"), tolerance, format, output, paper, settings, grids)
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
    pages = {argument: list(pages_among(argument, form)) for argument in sheets}
    inputs = [*sheet_files(sheets), *chain.from_iterable(pages.values())]
    audits = Usable(_audits(sheets, pages, judge, form, settings, jobs))
    with ExitStack() as files:
        stream = files.enter_context(destination(output, format, inputs))
        if corrected:
            from formcalc.core.spool import Spool

            mended_stream = files.enter_context(destination(corrected, corrected_format, inputs))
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


def _table_pages(paths: Sequence[str], table: str) -> dict[str, list[Row]]:
    """The rows of the files that are pictures, PDFs, or text with no table's separators."""
    pages = [path for path in paths if is_table_page(path, table)]
    if not pages:
        return {}
    from formcalc.cli.transcribe_table import table_rows

    return {path: table_rows(path, table) for path in pages}


def _audits(
    arguments: Sequence[str],
    pages: Mapping[str, list[str]],
    judge: Callable[[Any], Rendered],
    form: str | None,
    settings: dict[str, Any],
    jobs: int,
) -> Iterator[Rendered | FormcalcError]:
    """A PDF that proves to be none of our forms is a page after all, and follows the sheets."""
    page_job = partial(_page_audits, judge=judge, form=form, settings={**settings, "rows": None})

    def sheets(names: list[str], paths: list[str]) -> Iterator[Sheet | FormcalcError]:
        for sheet in named_sheets(names, form, settings):
            if isinstance(sheet, FormcalcError) and _is_other_pdf(sheet):
                paths.append(str(sheet.source))
            else:
                yield sheet

    runs = [list(run) for _, run in groupby(arguments, lambda argument: bool(pages[argument]))]
    for names in runs or [[]]:
        if not (paths := [path for name in names for path in pages[name]]):
            yield from in_parallel(judge, sheets(names, paths), jobs)
        if paths:
            from formcalc.cli.transcribe import each_of

            yield from each_of(in_parallel(page_job, paths, 1 if STANDARD_INPUT in paths else jobs))


def _is_other_pdf(error: FormcalcError) -> bool:
    if "PDF" not in error.cause and "scan" not in error.cause:
        return False  # and the reader of PDFs, which is slow to load, is not needed
    from formcalc.pdf.extract.read_pdf import FOREIGN, SCAN

    return error.cause in (FOREIGN, SCAN) and Path(error.source or "").is_file()


def _page_audits(
    path: str, judge: Callable[[Any], Rendered], form: str | None, settings: dict[str, Any]
) -> list[Rendered]:
    from formcalc.cli.transcribe import transcribe_file

    return [judge(transcript) for transcript in transcribe_file(path, form, settings)]


def _noting(audits: Iterable[Rendered], keep: Callable[[Sheet], None]) -> Iterator[Rendered]:
    for audit in audits:
        assert audit.corrected
        keep(audit.corrected)
        yield audit


def _tell(summary: Summary, lang: str) -> None:
    from formcalc.reports.terminal import summary_text

    text = summary_text(summary, lang) if summary.is_archive else f"{summary.headline(lang)} {summary.latest}\n"
    click.echo(text, err=True, nl=False)
