"""The public functions that read and write files."""

from collections.abc import Iterable, Iterator
from itertools import islice
from os import PathLike
from typing import Any

from formcalc.errors import FormcalcError
from formcalc.files.atomic import atomic_write
from formcalc.files.reading import read_sheets
from formcalc.files.writing import SHEET_FORMATS, format_of, write_sheets
from formcalc.filling import Filled
from formcalc.sheet import Sheet


def read(path: str | PathLike[str], form: str | None = None) -> Sheet:
    """The one sheet in a file. `form` is its form, where the file does not say."""
    sheets = list(islice(read_sheets([path], form), 2))
    for sheet in sheets:
        if isinstance(sheet, FormcalcError):
            raise sheet
    if len(sheets) != 1:
        raise FormcalcError("holds several sheets; use read_all" if sheets else "holds no sheet", source=str(path))
    assert isinstance(sheets[0], Sheet)
    return sheets[0]


def read_all(*paths: str | PathLike[str], form: str | None = None) -> Iterator[Sheet | FormcalcError]:
    """Every sheet in these files and folders. One that cannot be read yields its error, as `batch` expects."""
    return read_sheets(paths, form)


def write(sheets: Sheet | Filled | Iterable[Sheet | Filled], path: str | PathLike[str], **page: Any) -> None:
    """Write sheets in the format that the suffix names. A PDF takes `lang`, `paper` and `font`."""
    many = [sheets] if isinstance(sheets, Sheet | Filled) else list(sheets)
    sources = {(item.sheet if isinstance(item, Filled) else item).source for item in many}
    format = format_of(path, SHEET_FORMATS)
    with atomic_write(path, sources) as stream:
        write_sheets(many, stream, format, **page)
