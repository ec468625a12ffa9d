"""Reading an xlsx workbook, a row at a time."""

import datetime
import re
import zipfile
from collections.abc import Iterator
from itertools import count, repeat, zip_longest
from typing import Any, BinaryIO

from openpyxl import load_workbook
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.utils.datetime import to_excel

from formcalc import limits
from formcalc.errors import FormcalcError
from formcalc.files.source import CHUNK_BYTES, Row
from formcalc.files.spreadsheets.archives import reading
from formcalc.files.spreadsheets.built_in_formats import code_of
from formcalc.files.spreadsheets.cells import BLANK, Cell, cell_of, text_rows, warn_of_hidden


def worksheets(stream: BinaryIO, source: str) -> Iterator[tuple[str, Iterator[Row]]]:
    with reading("xlsx"):
        with zipfile.ZipFile(stream) as archive:
            if "[Content_Types].xml" not in archive.namelist():
                raise FormcalcError("is an archive but not a workbook; save it as .xlsx or CSV")
            has_formulas = _has_formulas(archive)
        values = load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        formulas = load_workbook(stream, read_only=True, keep_links=False) if has_formulas else None
    # openpyxl would make dates of what it takes for them, and so round an angle or add the epoch to it.
    values._date_formats = values._timedelta_formats = frozenset()
    visible = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
    warn_of_hidden(source, (sheet.title for sheet in values.worksheets if sheet not in visible))
    for sheet in visible:
        rows = _rows(sheet, formulas[sheet.title] if formulas else None, values.epoch)
        yield sheet.title if len(visible) > 1 else "", text_rows(rows, source, sheet.title)


def _has_formulas(archive: zipfile.ZipFile) -> bool:
    for name in archive.namelist():
        if "worksheets/" in name:
            with archive.open(name) as part:
                chunk = b""
                while more := part.read(CHUNK_BYTES):
                    chunk = chunk[-2:] + more
                    if re.search(rb"[/:]f>", chunk):
                        return True
    return False


def _rows(values: Any, formulas: Any, epoch: datetime.datetime) -> Iterator[tuple[int, list[Cell]]]:
    # The size that a worksheet declares is often wrong.
    for sheet in filter(None, (values, formulas)):
        sheet.reset_dimensions()
    rows = zip(values.iter_rows(), formulas.iter_rows() if formulas else repeat(()), strict=False)
    for number in count(1):
        with reading("xlsx"):
            row, typed = next(rows, (None, ()))
            if row is None:
                return
            cells = [_cell(cell, as_typed, epoch) for cell, as_typed in zip_longest(row, typed[: len(row)])]
        if cells or number > limits.WORKSHEET_ROWS:
            yield number, cells


def _cell(cell: Any, as_typed: Any, epoch: datetime.datetime) -> Cell:
    value = cell.value
    formula = str(getattr(as_typed.value, "text", as_typed.value)) if as_typed and as_typed.data_type == "f" else ""
    if value is None:
        # A formula that was never worked out must not pass for a blank.
        return Cell(formula) if formula and cell.data_type == "n" else BLANK
    if isinstance(value, str):
        value = re.sub("_x(00[01][0-9A-F]|005F|FFF[EF])_", lambda code: chr(int(code[1], 16)), value)
    elif not isinstance(value, int | float):
        value = to_excel(value, epoch)  # the file spelt out a date or a time
    id = cell.style_array.numFmtId
    known = cell.number_format if id >= BUILTIN_FORMATS_MAX_SIZE else BUILTIN_FORMATS.get(id)
    return cell_of(value, code_of(id, known, value), formula, epoch)
