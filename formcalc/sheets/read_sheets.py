"""Reading sheets from files, folders and standard input.

A file goes one way: its bytes are decoded, its text becomes rows or keyed data, those become sheets, and each
sheet is completed from what else its file says.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from formcalc import limits
from formcalc.catalog import flagged_form, is_form
from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError, located
from formcalc.files.atomic import is_protected, protect
from formcalc.files.documents import toml_document
from formcalc.files.encoding import decoded
from formcalc.files.own_reports import is_own_report
from formcalc.files.source import Row, opened, source_name, warn
from formcalc.files.spreadsheets.delimited import delimited_rows
from formcalc.files.spreadsheets.read_rows import grids
from formcalc.sheets.cautions import Cautions, with_contrary_comments
from formcalc.sheets.decimal_marks import with_decimal_marks
from formcalc.sheets.file_kinds import Kind, binary_kind, text_kind
from formcalc.sheets.find_files import sheet_files
from formcalc.sheets.from_data import NO_FORM, json_sheets, sheet_from_data
from formcalc.sheets.row_lists import on_leaving_rows, with_named_rows
from formcalc.sheets.stand_ins import in_own_columns

Item = Sheet | FormcalcError
Amend = Callable[[Sheet], Sheet]


def read_sheets(
    paths: Iterable[str | PathLike[str]], form: str | None = None, amend: Amend | None = None
) -> Iterator[Item]:
    """Every sheet in turn, or the error that stands in its place, so that a batch can go on.

    `form` is the form of sheets that do not name their own. `amend` changes each, as flags do, before it is finished.
    """
    formless: list[tuple[str, FormcalcError]] = []
    for path in without_reports(paths):
        try:
            if Path(path).suffix.lower() != ".pdf" and is_own_report(path):
                raise FormcalcError("is a report that formcalc wrote, not a sheet", source=source_name(path))
            yield from _file_sheets(path, form, amend)
        except FormcalcError as error:
            if error.cause == NO_FORM:
                formless.append((path, error))
            else:
                yield error
    # A table without a form is in order if some sheet has named it, as its rows or its table of factors.
    yield from (error for path, error in formless if not is_protected(path))


def without_reports(paths: Iterable[str | PathLike[str]], suffixes: Sequence[str] = ()) -> Iterator[str]:
    """The files that the paths stand for. A report is passed over, unless it was asked for by name."""
    for named in map(str, paths):
        for path in sheet_files([named], suffixes) if suffixes else sheet_files([named]):
            if path != named and is_own_report(path):
                warn(source_name(path), "was passed over: it is a report that formcalc wrote")
            else:
                yield path


def _file_sheets(path: str, form: str | None, amend: Amend | None) -> Iterator[Item]:
    with opened(path) as stream:
        sheets = _parsed(stream, source_name(path), Path(path).suffix.lower(), form and flagged_form(form, path))
        folder = Path(path).parent
        sheets = (_with_its_rows(item, folder) for item in sheets)
        cautions = Cautions()
        for item in with_decimal_marks(sheets):
            item = finished(item, amend, cautions) if isinstance(item, Sheet) else item
            yield located(item, source_name(path)) if isinstance(item, FormcalcError) else item


def finished(sheet: Sheet, amend: Amend | None, cautions: Cautions) -> Item:
    """The last steps, which need all of a sheet's settings."""
    try:
        sheet = amend(sheet) if amend else sheet
        if is_form(sheet.form):
            sheet = in_own_columns(sheet)
            cautions.check(sheet)
    except FormcalcError as error:
        return located(error, sheet.source)
    return sheet


def _parsed(stream: BinaryIO, source: str, suffix: str, form: str | None) -> Iterator[Item]:
    kind = binary_kind(stream, suffix)
    if kind is Kind.PDF:
        yield from _pdf_sheets(stream, source)
    elif kind is Kind.WORKBOOK:
        yield from _workbook_sheets(stream, source, form)
    else:
        with decoded(stream, source) as text:
            kind = text_kind(text, suffix)
            if kind is Kind.JSON:
                yield from json_sheets(text, source, form)
            elif kind is Kind.TOML:
                sheet = sheet_from_data(toml_document(text), source, form)
                text.seek(0)
                yield with_contrary_comments(sheet, text)
            else:
                yield from _row_sheets([("", delimited_rows(text))], source, form)


def _with_its_rows(item: Item, folder: Path) -> Item:
    if isinstance(item, FormcalcError):
        return item
    try:
        if "lookup_table" in item.options:
            protect(folder / str(item.options["lookup_table"]))
        return on_leaving_rows(with_named_rows(item, folder) if "rows" in item.options else item)
    except FormcalcError as error:
        return located(error, item.source)


def _row_sheets(grids: Iterable[tuple[str, Iterator[Row]]], source: str, form: str | None) -> Iterator[Item]:
    from formcalc.sheets.from_rows import grid_sheets  # slow to load, and not needed for TOML

    return grid_sheets(grids, source, form)


def _workbook_sheets(stream: BinaryIO, source: str, form: str | None) -> Iterator[Item]:
    from formcalc.sheets.workbook_doubts import without_doubts

    told: set[str] = set()
    for item in _row_sheets(grids(stream, source), source, form):
        try:
            yield without_doubts(item, told) if isinstance(item, Sheet) else item
        except FormcalcError as error:
            yield error


def _pdf_sheets(stream: BinaryIO, source: str) -> Iterator[Item]:
    if stream.seek(0, 2) > limits.FILE_BYTES:
        raise FormcalcError(f"is past the limit of {limits.FILE_BYTES // 2**20} MB for a PDF")
    from formcalc.pdf.extract.read_pdf import read_pdf

    stream.seek(0)
    return read_pdf(stream.read(), source)
