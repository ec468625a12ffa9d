"""Finding and reading sheets: files, folders and standard input."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import BinaryIO, TextIO

from formcalc import limits
from formcalc.errors import FormcalcError, located
from formcalc.files.atomic import is_protected, protect
from formcalc.files.decimal_marks import with_decimal_marks
from formcalc.files.documents import json_documents, toml_document
from formcalc.files.row_lists import on_leaving_rows, with_named_rows
from formcalc.files.structure import NO_FORM, sheet_from_data
from formcalc.grids.delimited import delimited_rows
from formcalc.grids.encoding import decoded
from formcalc.grids.reading import grids, is_workbook
from formcalc.grids.source import STANDARD_INPUT, Row, opened, source_name
from formcalc.sheet import Sheet

__all__ = ["STANDARD_INPUT", "TABLE_SUFFIXES", "read_sheets", "sheet_files"]

_GRIDS = (".csv", ".tsv", ".tab")
_JSON = (".json", ".jsonl", ".ndjson")
# The last two cannot be read, but a folder must not seem to have been read whole without them.
TABLE_SUFFIXES = (*_GRIDS, ".xlsx", ".xlsm", ".xls", ".ods")
_SUFFIXES = (".toml", *_JSON, ".pdf", *TABLE_SUFFIXES)
_PICTURES = (".png", ".jpg", ".jpeg", ".tif", ".tiff")
_HEAD = 8192
_TOML = r"""(?:#.*+\s*+)*+(?:\[|(?!sep=)[\w."'-]+ *=)"""

Item = Sheet | FormcalcError


def sheet_files(paths: Iterable[str | PathLike[str]], suffixes: Sequence[str] = _SUFFIXES) -> Iterator[str]:
    """The paths, with each folder replaced by the files under it. A folder that has none stays, to be refused."""
    for path in map(str, paths):
        yield from (_is_folder(path) and list(_files_under(Path(path), suffixes))) or [path]


def _is_folder(path: str) -> bool:
    try:
        return bool(path) and path != STANDARD_INPUT and Path(path).is_dir()
    except OSError:
        return False


def _files_under(folder: Path, suffixes: Sequence[str]) -> Iterator[str]:
    for file in sorted(folder.rglob("*")):
        # Editors and archivers leave hidden copies and lock files beside the real ones.
        is_hidden = any(part.startswith((".", "~$", "__MACOSX")) for part in file.relative_to(folder).parts)
        if file.suffix.lower() in suffixes and not is_hidden and file.is_file():
            yield str(file)


def read_sheets(paths: Iterable[str | PathLike[str]], form: str | None = None) -> Iterator[Item]:
    """Every sheet in turn, or the error that stands in its place, so that a batch can go on.

    `form` is the form of sheets that do not name their own.
    """
    formless: list[tuple[str, FormcalcError]] = []
    for path in sheet_files(paths):
        try:
            yield from _file_sheets(path, form)
        except FormcalcError as error:
            if error.cause == NO_FORM:
                formless.append((path, error))
            else:
                yield error
    # A table without a form is in order if some sheet has named it, as its rows or its table of factors.
    yield from (error for path, error in formless if not is_protected(path))


def _file_sheets(path: str, form: str | None) -> Iterator[Item]:
    with opened(path) as stream:
        for item in with_decimal_marks(_whole(item, path) for item in _stream_sheets(stream, path, form)):
            yield located(item, source_name(path)) if isinstance(item, FormcalcError) else item


def _whole(item: Item, path: str) -> Item:
    if isinstance(item, FormcalcError):
        return item
    try:
        if "lookup_table" in item.options:
            protect(Path(path).parent / str(item.options["lookup_table"]))
        return on_leaving_rows(with_named_rows(item, Path(path).parent) if "rows" in item.options else item)
    except FormcalcError as error:
        return located(error, item.source)


def _stream_sheets(stream: BinaryIO, path: str, form: str | None) -> Iterator[Item]:
    """The contents tell the format, and the suffix only settles a doubt."""
    source, suffix = source_name(path), Path(path).suffix.lower()
    if b"%PDF-" in stream.read(1024 if suffix == ".pdf" else 8):
        yield from _pdf_sheets(stream, source)
        return
    if suffix == ".pdf":
        raise FormcalcError("is not a PDF, though its name says so" if stream.tell() else "is empty")
    if suffix in _PICTURES:
        raise FormcalcError("is a picture, which cannot be read. Type the sheet into a form from `formcalc blank`")
    if is_workbook(stream):
        yield from _grid_sheets(grids(stream, source), source, form)
        return
    with decoded(stream, source) as text:
        head = text.read(_HEAD).replace("\r", "\n").lstrip("\ufeff \t\n")
        text.seek(0)
        if re.match(r"\{|\[\s*[{\]]", head) or (head and suffix in _JSON):
            yield from _json_sheets(text, source, form)
        elif head and suffix not in _GRIDS and (suffix == ".toml" or re.match(_TOML, head)):
            yield sheet_from_data(toml_document(text), source, form)
        else:
            yield from _grid_sheets([("", delimited_rows(text))], source, form)


def _grid_sheets(grids: Iterable[tuple[str, Iterator[Row]]], source: str, form: str | None) -> Iterator[Item]:
    from formcalc.files.grid_sheets import grid_sheets

    return grid_sheets(grids, source, form)


def _pdf_sheets(stream: BinaryIO, source: str) -> Iterator[Item]:
    if stream.seek(0, 2) > limits.FILE_BYTES:
        raise FormcalcError(f"is past the limit of {limits.FILE_BYTES // 2**20} MB for a PDF")
    from formcalc.pdf.reading import read_pdf

    stream.seek(0)
    return read_pdf(stream.read(), source)


def _json_sheets(text: TextIO, source: str, form: str | None) -> Iterator[Item]:
    documents = json_documents(text)
    first = list(islice(documents, 2))
    if len(first) == 1 and not isinstance(first[0].data, FormcalcError):
        yield sheet_from_data(first[0].data, source, form)
        return
    if not first:
        raise FormcalcError("holds no sheet")
    previous = 0
    for count, (line, data) in enumerate(chain(first, documents), 1):
        origin = f"{source}, sheet {count}" if line == previous else f"{source}, line {line}"
        previous = line
        try:
            yield located(data, origin) if isinstance(data, FormcalcError) else sheet_from_data(data, origin, form)
        except FormcalcError as error:
            yield located(error, origin)
