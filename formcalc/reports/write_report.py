"""Auditing sheets into a report. Each sheet is rendered where it is audited, so workers share that cost too."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple

from formcalc.auditing.auditor import audit_sheet
from formcalc.auditing.report.results import Audit
from formcalc.auditing.report.translation import translated_audit
from formcalc.catalog.translations import translation_notice
from formcalc.compute.batch import attempt, in_bulk
from formcalc.core.phrases import ENGLISH
from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError
from formcalc.files.formats import json_line
from formcalc.reports.digests import Digest, Summary, digest
from formcalc.transcribing.page_audit import audit_transcript
from formcalc.transcribing.transcript import Transcript

if TYPE_CHECKING:
    from formcalc.auditing.tables.table_audit import TableAudit
    from formcalc.pdf.draw.scan_page import MarkedScan
    from formcalc.transcribing.tables.table_audit import PageTableAudit

AUDIT_FORMATS = ("text", "json", "csv", "html", "pdf")

Marked = tuple["Audit | TableAudit", Sequence["MarkedScan"]]


class Rendered(NamedTuple):
    digest: Digest
    content: bytes | Marked  # a PDF is drawn from the audit itself
    corrected: Sheet | None = None


def rendered(
    report: Audit, format: str, with_corrected: bool = False, read: Transcript | None = None, lang: str = ENGLISH
) -> Rendered:
    """`read` says how the sheet was read, if it came from a page."""
    report = translated_audit(report, lang)
    sheet, scans = digest(report), []
    if read and format in ("pdf", "html"):
        from formcalc.reports.marked_scans import marked_scans

        scans = list(marked_scans(read, report))
    content: bytes | Marked = (report, scans)
    if format == "json":
        content = json_line(report.to_dict() | (read.reading() if read else {}))
    elif format == "csv":
        from formcalc.reports.findings_csv import findings_csv

        content = findings_csv(sheet).encode()
    elif format == "html":
        from formcalc.reports.html_page import page_rows

        content = page_rows(sheet, lang, scans).encode()
    elif format == "text":
        from formcalc.reports.terminal import audit_text

        content = audit_text(sheet, lang).encode()
    return Rendered(sheet, content, report.corrected() if with_corrected else None)


def rendered_table(read: "PageTableAudit", format: str, lang: str = ENGLISH) -> Rendered:
    from formcalc.reports.findings_csv import findings_csv
    from formcalc.reports.html_page import page_rows
    from formcalc.reports.table_reports import marked_tables, table_digest, table_text

    table = table_digest(read.audit)
    if format == "pdf":
        return Rendered(table, (read.audit, list(marked_tables(read))))
    if format == "json":
        return Rendered(table, json_line(read.audit.to_dict()))
    if format == "html":
        return Rendered(table, page_rows(table, lang, list(marked_tables(read))).encode())
    return Rendered(table, (findings_csv(table) if format == "csv" else table_text(read.audit)).encode())


def _many_for_report(
    sheets: Sequence[Sheet], tolerance: float, format: str, with_corrected: bool, lang: str = ENGLISH, why: bool = False
) -> list[Rendered | FormcalcError]:
    from formcalc.auditing.screen.many_sheets import audits_of

    if why or with_corrected or format in ("json", "pdf"):  # these show every entry, which takes the full audit
        job = partial(
            audit_for_report, tolerance=tolerance, format=format, with_corrected=with_corrected, lang=lang, why=why
        )
        return [attempt(job, sheet) for sheet in sheets]

    def reported(audited: Callable[[], Audit], sheet: Sheet) -> Rendered:
        with _own_faults(sheet):
            return rendered(audited(), format, lang=lang)

    calls = audits_of(sheets, tolerance)
    return [attempt(partial(reported, audited), sheet) for audited, sheet in zip(calls, sheets, strict=True)]


@in_bulk(_many_for_report)
def audit_for_report(
    sheet: Sheet | Transcript,
    tolerance: float,
    format: str,
    with_corrected: bool,
    lang: str = ENGLISH,
    why: bool = False,
) -> Rendered:
    if isinstance(sheet, Transcript):
        with _own_faults(sheet.sheet):
            return rendered(audit_transcript(sheet, tolerance, why), format, with_corrected, sheet, lang)
    with _own_faults(sheet):
        return rendered(audit_sheet(sheet, tolerance, why), format, with_corrected, lang=lang)


@contextmanager
def _own_faults(sheet: Sheet) -> Iterator[None]:
    try:
        yield
    except (ArithmeticError, AssertionError, LookupError, TypeError, ValueError) as error:
        # One strange sheet must not cost the audit of a whole archive.
        cause = f"could not be audited, through a fault in formcalc itself ({type(error).__name__}: {error})"
        raise FormcalcError(cause, source=sheet.source) from error


def write_report(
    sheets: Iterable[Rendered], errors: list[FormcalcError], stream: BinaryIO, format: str, **page: Any
) -> Summary:
    """`errors` are the unreadable sheets, and may grow while `sheets` is read. `page` is as for `write_sheets`."""
    summary, lang = Summary(), page.get("lang", ENGLISH)

    def contents() -> Iterator[Any]:
        for sheet in sheets:
            summary.add(sheet.digest)
            yield sheet.content
        summary.unreadable = len(errors)

    if format == "pdf":
        from formcalc.pdf.books.table_report import add_table_audit
        from formcalc.pdf.draw.sheets import draw_audits

        draw_audits(contents(), stream, **page, add_table=add_table_audit)
    elif format == "html":
        from formcalc.reports.html_page import page_head, page_tail

        stream.write(page_head(lang).encode())
        stream.writelines(contents())
        stream.write(page_tail(summary, errors, lang).encode())
    elif format == "text":
        from formcalc.reports.terminal import summary_text

        stream.writelines(b"\n" * bool(number) + text for number, text in enumerate(contents()))
        if summary.is_archive:
            stream.write(("\n" + summary_text(summary, lang)).encode())
        if notice := translation_notice(lang):
            stream.write(f"\n{notice}\n".encode())
    elif format == "csv":
        from formcalc.files.spreadsheets.write_rows import write_marked
        from formcalc.reports.findings_csv import COLUMNS

        write_marked(chain([(",".join(COLUMNS) + "\r\n").encode()], contents()), stream)
    else:
        stream.writelines(contents())
    return summary
