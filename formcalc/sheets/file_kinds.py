"""What a file is, however it came: by name, in a folder or on the workbench. The contents decide, and then the suffix.

This loads nothing that is slow, unless the file is binary and of no common kind.
"""

import io
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from enum import Enum, auto
from pathlib import Path
from typing import Any, BinaryIO, TextIO

from formcalc.catalog.vocabulary import vocabulary
from formcalc.core.own_name import SUFFIX
from formcalc.errors import FormcalcError
from formcalc.files.atomic import BACKUP_SUFFIX
from formcalc.files.source import STANDARD_INPUT
from formcalc.files.spreadsheets.read_rows import is_workbook
from formcalc.sheets.own_reports import is_own_report

GRID_SUFFIXES = (".csv", ".tsv", ".tab")
JSON_SUFFIXES = (".json", ".jsonl", ".ndjson")
TABLE_SUFFIXES = (*GRID_SUFFIXES, ".xlsx", ".xlsm", ".xls", ".ods")
SHEET_SUFFIXES = (".toml", *JSON_SUFFIXES, *TABLE_SUFFIXES)
TEXT_SUFFIXES = (".txt", ".text", ".md")
READING_SUFFIX = ".reading"  # what the workbench keeps beside a sheet about its scan
NO_READER = "is of a kind that cannot be opened; save it as text, a PDF, or a picture such as PNG, JPEG or TIFF"

_MARKUP_SUFFIXES = (".html", ".htm", ".xhtml", ".xml", ".tei", ".tex")
# By these a damaged picture is still a picture.
_PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".gif", ".bmp", ".webp", ".jp2", ".j2k", ".pgm", ".tga")
_PICTURE_HEADS = (b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_UNOPENED = r"\.(hei[cf]|avif|jxl|jb2|djvu?|psd|cr[23]|nef|arw|dng|svg|e?ps|docx?|odt|rtf|epub|xlsb|numbers|pages)"
# Pillow would run Ghostscript for the first, and only recognises the others.
_NOT_PIXELS = ("EPS", "BUFR", "GRIB", "HDF5", "MPEG", "WMF")
_HEAD = 8192
_TOML = r"""(?:#.*+\s*+)*+(?:\[|(?!sep=)[\w."'-]+ *=)"""


class Content(Enum):
    SHEETS = auto()
    PDF = auto()  # only its reader can tell whether it is one of our forms or a page
    PICTURE = auto()
    TEXT = auto()  # a page of it
    UNOPENED = auto()  # may well be a page, in a format that we cannot open
    REPORT = auto()
    COMPANION = auto()  # a form's definition, a sheet's reading or a kept copy
    OTHER = auto()


class Syntax(Enum):
    PDF = auto()
    WORKBOOK = auto()
    JSON = auto()
    TOML = auto()
    DELIMITED = auto()


def content_at(path: str, form: str | None = None) -> Content:
    """What cannot be looked at beforehand, such as a named pipe, is left to the reader of sheets."""
    with suppress(OSError, ValueError, AttributeError):
        if path == STANDARD_INPUT:
            return content_of(io.BytesIO(sys.stdin.buffer.peek(_HEAD)), "", form)  # type: ignore[union-attr]
        if Path(path).is_file():
            with Path(path).open("rb") as stream:
                return content_of(stream, Path(path).name, form)
    return Content.SHEETS


def content_of(stream: BinaryIO, name: str, form: str | None = None) -> Content:
    """`form` is that of a table of sheets which names none."""
    head, suffix = stream.read(_HEAD), Path(name).suffix.lower()
    if name.lower().endswith((SUFFIX, READING_SUFFIX, BACKUP_SUFFIX)):
        return Content.COMPANION
    if is_own_report(head, stream):
        return Content.REPORT
    if _is_picture(head, stream, suffix):
        return Content.PICTURE
    if suffix == ".pdf" or head.startswith(b"%PDF-"):
        return Content.PDF
    if suffix in _PICTURE_SUFFIXES:
        return Content.PICTURE
    if suffix in SHEET_SUFFIXES:
        return Content.SHEETS
    if re.fullmatch(_UNOPENED, suffix) or re.search(b"office:spreadsheet|opendocument:xmlns", head):
        return Content.UNOPENED
    text = head.decode("utf-16" if head.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig", "replace")
    if suffix not in (*TEXT_SUFFIXES, *_MARKUP_SUFFIXES, "") or "\0" in text:
        return Content.OTHER
    if suffix not in _MARKUP_SUFFIXES and _is_sheets(text, suffix, form):
        return Content.SHEETS
    return Content.TEXT if suffix or len(re.findall(r"[0-9]{2}", text)) > 3 else Content.OTHER


def open_picture(stream: BinaryIO) -> Any:
    """By Pillow, in any format that it has pixels for. Raises what Pillow raises."""
    from PIL import Image

    Image.init()
    stream.seek(0)
    return Image.open(stream, formats=[format for format in Image.ID if format not in _NOT_PIXELS])


def _is_picture(head: bytes, stream: BinaryIO, suffix: str) -> bool:
    if head.startswith(_PICTURE_HEADS):
        return True
    # Text may start as a picture does: with BM for a bench mark, or P1 for a point.
    may_be = re.match(rb"P[1-7f]\s|#define |/\* XPM|SIMPLE ", head) and suffix not in (*SHEET_SUFFIXES, *TEXT_SUFFIXES)
    if not (may_be or b"\0" in head) or head.startswith((b"%PDF-", b"\xff\xfe", b"\xfe\xff")) or is_workbook(stream):
        return False
    import warnings

    from PIL.Image import DecompressionBombError

    try:
        with warnings.catch_warnings(action="ignore"):
            open_picture(stream)
    except Exception as error:  # each of Pillow's formats fails in its own way
        return isinstance(error, DecompressionBombError)
    return True


def _is_sheets(text: str, suffix: str, form: str | None) -> bool:
    """Lines of working such as `s = 34407.64` start as TOML does, and so does a Markdown heading."""
    keys = r"""^\s*(?:["']?form["']?\s*=|\[\[?(?:entries|header|rows)\b)|^\s*\w+ *= *"|\A\s*[{\[]\s*["{\]]"""
    is_keyed = text_syntax(io.StringIO(text), suffix) is not Syntax.DELIMITED
    return bool(is_keyed and re.search(keys, text, re.M | re.I)) or _has_headings(text.lower().splitlines()[:8], form)


def _has_headings(lines: Sequence[str], form: str | None) -> bool:
    """A table of sheets names its form, or else has cell ids along its top or down its side."""
    rows = [[field.strip(' "') for field in re.split("[,;\t]", line)] for line in lines]
    if any("form" in row for row in rows):
        return True
    with suppress(FormcalcError):
        known = vocabulary(form) if form else None
        for fields in (*rows, [row[0] for row in rows]):
            if known and sum(bool(known.spelling(one) or known.column(one)) for one in fields) > len(fields) / 2 > 1:
                return True
    return False


def binary_syntax(stream: BinaryIO, suffix: str) -> Syntax | None:
    """Of a file that is to be read as sheets. None for text."""
    head = stream.read(_HEAD)
    if b"%PDF-" in head[: 1024 if suffix == ".pdf" else 8]:
        return Syntax.PDF
    if suffix in _PICTURE_SUFFIXES or _is_picture(head, stream, suffix):
        raise FormcalcError("is a picture, not a sheet; `formcalc transcribe` reads it into one")
    if suffix == ".pdf":
        raise FormcalcError("is not a PDF, though its name says so" if head else "is empty")
    return Syntax.WORKBOOK if is_workbook(stream) else None


def text_syntax(text: TextIO, suffix: str) -> Syntax:
    head = text.read(_HEAD).replace("\r", "\n").lstrip("\ufeff \t\n")
    text.seek(0)
    if re.match(r"\{|\[\s*[{\]]", head) or (head and suffix in JSON_SUFFIXES):
        return Syntax.JSON
    if head and suffix not in GRID_SUFFIXES and (suffix == ".toml" or re.match(_TOML, head)):
        return Syntax.TOML
    return Syntax.DELIMITED
