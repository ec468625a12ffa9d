"""A file's grids: its one table of text, or each of its worksheets."""

from collections.abc import Iterator
from os import PathLike
from typing import BinaryIO

from formcalc.files.encoding import decoded
from formcalc.files.source import Row, opened, source_name
from formcalc.files.spreadsheets.delimited import delimited_rows

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_grid(path: str | PathLike[str]) -> Iterator[Row]:
    """The rows that are not empty, numbered as in the file, with each cell trimmed and as it is shown.

    A workbook gives its worksheets one after another. "-" is standard input. Raises FormcalcError.
    """
    with opened(path) as stream:
        for _, rows in grids(stream, source_name(path)):
            yield from rows


def is_workbook(stream: BinaryIO) -> bool:
    stream.seek(0)
    return stream.read(4) in (_ZIP, _OLD_OFFICE)


def _worksheets(stream: BinaryIO, source: str) -> Iterator[tuple[str, Iterator[Row]]]:
    """Each reader is slow to load, so only the one that is needed is."""
    import zipfile

    from formcalc.files.spreadsheets.archives import check_size, reading

    stream.seek(0)
    if stream.read(4) == _OLD_OFFICE:
        from formcalc.files.spreadsheets import xls

        return xls.worksheets(stream, source)
    with reading("xlsx or ods"), zipfile.ZipFile(stream) as archive:
        check_size(archive)
        is_ods = "mimetype" in archive.namelist() and b"opendocument.spreadsheet" in archive.read("mimetype")
    if is_ods:
        from formcalc.files.spreadsheets import ods

        return ods.worksheets(stream, source)
    from formcalc.files.spreadsheets import xlsx

    return xlsx.worksheets(stream, source)


def grids(stream: BinaryIO, source: str) -> Iterator[tuple[str, Iterator[Row]]]:
    """Each grid with its name, which is empty where the file has only one."""
    if is_workbook(stream):
        yield from _worksheets(stream, source)
    else:
        with decoded(stream, source) as text:
            yield "", delimited_rows(text)
