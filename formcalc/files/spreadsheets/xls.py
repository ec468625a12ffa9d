"""Reading an Excel 97 workbook. Its formulas cannot be told from typed numbers."""

import io
from collections.abc import Iterator
from typing import Any, BinaryIO

import xlrd

from formcalc import limits
from formcalc.errors import FormcalcError
from formcalc.files.source import Row
from formcalc.files.spreadsheets.archives import reading
from formcalc.files.spreadsheets.built_in_formats import code_of
from formcalc.files.spreadsheets.cells import BLANK, EPOCH_1900, EPOCH_1904, Cell, cell_of, text_rows, warn_of_hidden


def worksheets(stream: BinaryIO, source: str) -> Iterator[tuple[str, Iterator[Row]]]:
    if stream.seek(0, io.SEEK_END) > limits.FILE_BYTES:
        raise FormcalcError(f"is past the limit of {limits.FILE_BYTES // 2**20} MB for an xls workbook")
    stream.seek(0)
    try:
        with reading("xls"):
            book = xlrd.open_workbook(
                file_contents=stream.read(), formatting_info=True, ragged_rows=True, logfile=io.StringIO()
            )
    except FormcalcError:
        cause = "is an old Office file that is damaged, has a password or is no workbook; save it as .xlsx or CSV"
        raise FormcalcError(cause) from None
    visible = [sheet for sheet in book.sheets() if not sheet.visibility]
    warn_of_hidden(source, (sheet.name for sheet in book.sheets() if sheet.visibility))
    for sheet in visible:
        yield sheet.name if len(visible) > 1 else "", text_rows(_rows(sheet, book), source, sheet.name)


def _rows(sheet: Any, book: Any) -> Iterator[tuple[int, list[Cell]]]:
    for index in range(sheet.nrows):
        with reading("xls"):
            cells = [_cell(cell, book) for cell in sheet.row(index)]
        yield index + 1, cells


def _cell(cell: Any, book: Any) -> Cell:
    if cell.ctype in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
        return BLANK
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Cell(xlrd.error_text_from_code[cell.value])
    id = book.xf_list[cell.xf_index].format_key
    code = code_of(id, book.format_map[id].format_str if id in book.format_map else None, cell.value)
    value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
    return cell_of(value, code, epoch=EPOCH_1904 if book.datemode else EPOCH_1900)
