"""Reading sheets from files, folders and standard input.

A file goes one way: its bytes are decoded, its text becomes rows or keyed data, those become sheets, and each
sheet is completed from what else its file says.
"""

from collections.abc import Callable, Iterable, Iterator
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from formcalc import limits
from formcalc.catalog import flagged_form, is_form
from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError, located
from formcalc.files.documents import toml_document
from formcalc.files.encoding import decoded
from formcalc.files.ledger import is_named_by_sheet, note_named_by_sheet
from formcalc.files.source import Row, opened, source_name, warn
from formcalc.files.spreadsheets.delimited import delimited_rows
from formcalc.files.spreadsheets.read_rows import grids
from formcalc.sheets.cautions import Cautions, with_contrary_comments
from formcalc.sheets.decimal_marks import with_decimal_marks
from formcalc.sheets.file_kinds import Content, Syntax, binary_syntax, text_syntax
from formcalc.sheets.from_data import NO_FORM, json_sheets, sheet_from_data
from formcalc.sheets.given_files import PAGES, Given, given_files, pass_over
from formcalc.sheets.row_lists import on_leaving_rows, with_named_rows
from formcalc.sheets.stand_ins import in_own_columns

Item = Sheet | FormcalcError
Amend = Callable[[Sheet], Sheet]


def read_sheets(
    paths: Iterable[str | PathLike[str] | Given], form: str | None = None, amend: Amend | None = None
) -> Iterator[Item]:
    """Every sheet in turn, or the error that stands in its place, so that a batch can go on.

    `form` is the form of sheets that do not name their own. `amend` changes each, as flags do, before it is finished.
    """
    formless: list[tuple[str, FormcalcError]] = []
    for file in given_files(paths, form):
        path, source = file.path, source_name(file.path)
        if file.content in PAGES and not file.is_named:
            pass_over(file, "a page, which `formcalc transcribe` reads into a sheet")
            warn(source, "was passed over: it is a page, not a sheet")
            continue
        try:
            if file.content is Content.REPORT and Path(path).suffix.lower() != ".pdf":
                raise FormcalcError("is a report that formcalc wrote, not a sheet", source=source)
            yield from _file_sheets(path, form, amend)
        except FormcalcError as error:
            if error.cause == NO_FORM:
                formless.append((path, error))
            else:
                yield error
    # A table without a form is in order if some sheet has named it, as its rows or its table of factors.
    yield from (error for path, error in formless if not is_named_by_sheet(path))


def is_others_pdf(item: Item) -> bool:
    """Whether this says that a PDF is none of our forms, and so is to be read as pages."""
    if isinstance(item, Sheet) or "`formcalc transcribe`" not in item.cause:
        return False  # and the reader of PDFs, which is slow to load, is not needed
    from formcalc.pdf.extract.read_pdf import FOREIGN, SCAN

    return item.cause in (FOREIGN, SCAN)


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
    kind = binary_syntax(stream, suffix)
    if kind is Syntax.PDF:
        yield from _pdf_sheets(stream, source)
    elif kind is Syntax.WORKBOOK:
        yield from _workbook_sheets(stream, source, form)
    else:
        with decoded(stream, source) as text:
            kind = text_syntax(text, suffix)
            if kind is Syntax.JSON:
                yield from json_sheets(text, source, form)
            elif kind is Syntax.TOML:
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
            note_named_by_sheet(folder / str(item.options["lookup_table"]))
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
