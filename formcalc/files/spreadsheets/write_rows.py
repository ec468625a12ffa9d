"""Writing rows as CSV, TSV or xlsx. Every cell is text, and stays text."""

import codecs
import io
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice, takewhile, zip_longest
from operator import eq
from typing import BinaryIO

from formcalc import limits
from formcalc.errors import FormcalcError
from formcalc.files.spreadsheets.delimited import csv_cells, inert, is_plain

_IN_MEMORY = 2**20
_CELL_MARKUP = 70  # bytes of XML round a cell, at most
_WIDEST = 60
_BLOCK = 50  # rows that go to the temporary file together
_SEPARATORS = {"csv": ",", "tsv": "\t"}


def write_records(records: Iterable[tuple[tuple[str, ...], Sequence[str]]], stream: BinaryIO, format: str) -> None:
    """One table from rows that each come with their own headings. A row's cells may be one text that NULs part.

    The header is known only after the last row, so the rows wait in a temporary file. They are escaped
    before that, while any worker processes are still busy.
    """
    import marshal
    import tempfile

    shapes: dict[tuple[str, ...], int] = {}
    with tempfile.SpooledTemporaryFile(_IN_MEMORY) as spool:
        blocks, is_ascii, remaining = 0, True, iter(records)
        while block := list(islice(remaining, _BLOCK)):
            waiting = [(shapes.setdefault(shape, len(shapes)), _packed(cells, format)) for shape, cells in block]
            is_ascii = is_ascii and all((row if isinstance(row, str) else "".join(row)).isascii() for _, row in waiting)
            packed = marshal.dumps(waiting)
            spool.write(len(packed).to_bytes(8) + packed)
            blocks += 1
        header = _merged(shapes)
        spread = [_spreading(shape, header, format) for shape in shapes]
        spool.seek(0)

        def rows() -> Iterator[Sequence[str]]:
            yield _escaping(format)(header)
            for _ in range(blocks):
                for shape, cells in marshal.loads(spool.read(int.from_bytes(spool.read(8)))):
                    yield spread[shape](cells)

        if blocks:
            _write_rows(rows(), stream, format, is_ascii and "".join(header).isascii())


def _packed(cells: Sequence[str], format: str) -> str | list[str]:
    """A row's cells escaped, and parted by NULs unless they hold any."""
    if isinstance(cells, str):
        if is_plain(cells):
            return cells
        cells = cells.split("\0")
    joined = "\0".join(cells := _escaping(format)(cells))
    return joined if joined.count("\0") < len(cells) else list(map(str, cells))


def _spreading(shape: Sequence[str], header: Sequence[str], format: str) -> Callable[[str | list[str]], Sequence[str]]:
    """What puts a packed row's cells under the header. In CSV, those that end both alike need not be taken apart."""
    separator = _SEPARATORS.get(format, "")
    alike = len(list(takewhile(bool, map(eq, reversed(shape), reversed(header))))) if separator else 0
    own = len(shape) - alike
    # A heading that a row lacks takes the blank that is put after the row's last cell.
    places = {heading: index for index, heading in enumerate(shape)}
    leading = [places.get(heading, -1) for heading in header[: len(header) - alike]]

    def spread(row: str | list[str]) -> Sequence[str]:
        cells = row.split("\0", own) if isinstance(row, str) else row
        rest = cells[own].replace("\0", separator) if alike and cells is not row else separator.join(cells[own:])
        cells.append("")
        return [*map(cells.__getitem__, leading), *[rest] * bool(alike)]

    return spread


def _merged(shapes: Iterable[Sequence[str]]) -> list[str]:
    """All the headings. One that is new goes after the heading that it follows in its own row."""
    following: dict[str | None, str | None] = {None: None}
    for shape in shapes:
        before = None
        for heading in shape:
            if heading not in following:
                following[heading], following[before] = following[before], heading
            before = heading
    header: list[str] = []
    while (next_heading := following[header[-1] if header else None]) is not None:
        header.append(next_heading)
    return header


def write_grid(rows: Iterable[Sequence[str]], stream: BinaryIO, format: str, is_unmarked: bool = False) -> None:
    """The first row is the header. `is_unmarked` leaves out the byte-order mark, whatever the text."""
    _write_rows(map(_escaping(format), rows), stream, format, is_unmarked)


def write_marked(lines: Iterable[bytes], stream: BinaryIO) -> None:
    """Lines of CSV, after a byte-order mark if any goes beyond ASCII. Without one, Excel garbles such text.

    Standard output gets none, since the program that reads it would take the mark for part of the first heading.
    """
    import shutil
    import tempfile

    rest = iter(lines)
    if stream is getattr(sys.stdout, "buffer", None):
        stream.writelines(rest)
        return
    with tempfile.SpooledTemporaryFile(_IN_MEMORY) as waiting:
        for line in rest:
            waiting.write(line)
            if not line.isascii():
                stream.write(codecs.BOM_UTF8)
                break
        waiting.seek(0)
        shutil.copyfileobj(waiting, stream)
    stream.writelines(rest)


def _escaping(format: str) -> Callable[[Sequence[str]], Sequence[str]]:
    return tuple if format == "xlsx" else csv_cells


def _write_rows(rows: Iterator[Sequence[str]], stream: BinaryIO, format: str, is_unmarked: bool) -> None:
    if format == "xlsx":
        _write_workbook(rows, stream)
        return
    separator = _SEPARATORS[format]
    lines = ((separator.join(row) + "\r\n").encode(errors="backslashreplace") for row in rows)
    if is_unmarked:
        stream.writelines(lines)
    else:
        write_marked(lines, stream)


def _write_workbook(rows: Iterator[Sequence[str]], stream: BinaryIO) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    first = list(islice(rows, 200))
    if len(first[0]) > limits.WORKSHEET_COLUMNS:
        raise FormcalcError(f"a workbook is limited to {limits.WORKSHEET_COLUMNS:,} columns; write CSV or JSON")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("sheets")
    sheet.freeze_panes = "A2"
    # In a cell that is not formatted as text, a spreadsheet drops zeros and turns angles into times.
    for number, texts in enumerate(zip_longest(*first, fillvalue=""), 1):
        column = sheet.column_dimensions[get_column_letter(number)]
        column.width, column.number_format = min(max(12, *map(len, texts)) + 2, _WIDEST), "@"
    bold = Font(bold=True)

    def cell(text: str, is_heading: bool) -> object:
        made = WriteOnlyCell(sheet, _escaped(text))
        made.data_type, made.number_format = "s", "@"
        if is_heading:
            made.font = bold
        return made

    try:
        size = 0
        for number, row in enumerate(chain(first, rows), 1):
            size += sum(len(text) + _CELL_MARKUP for text in row if text)
            if number > limits.WORKSHEET_ROWS or size > limits.WORKBOOK_BYTES:
                raise FormcalcError("this is past the limit of a workbook's size; write CSV or JSON")
            sheet.append([cell(text, number == 1) if text else None for text in row])
    except BaseException:
        with suppress(Exception):  # its half-written XML would hide the cause
            sheet.close()
        raise
    # An archive that fails half-way complains again when it is collected, so it is packed in memory.
    book.save(packed := io.BytesIO())
    stream.write(packed.getbuffer())


def _escaped(text: str) -> str:
    """XML cannot hold control characters, so workbooks spell them _x001F_."""
    if len(text) > limits.CELL_CHARACTERS:
        raise FormcalcError(f"a workbook's cell is limited to {limits.CELL_CHARACTERS:,} characters; write CSV or JSON")
    text = inert(text) if text.startswith("'") else text  # or reading would take its own apostrophe for a guard
    return re.sub("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-F]{4}_)", lambda found: f"_x{ord(found[0]):04X}_", text)
