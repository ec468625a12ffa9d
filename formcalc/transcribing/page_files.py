"""Telling a page to transcribe from a sheet, by its first bytes. This loads nothing that is slow."""

import io
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from formcalc import limits
from formcalc.catalog.vocabulary import vocabulary
from formcalc.errors import FormcalcError
from formcalc.files.source import STANDARD_INPUT, opened
from formcalc.sheets.file_kinds import PICTURE_SUFFIXES, Kind, is_picture, text_kind
from formcalc.sheets.find_files import sheet_files

_TEXT_SUFFIXES = (".txt", ".text", ".md")
_MARKUP_SUFFIXES = (".html", ".htm", ".xhtml", ".xml", ".tei", ".tex")
PAGE_SUFFIXES = (*PICTURE_SUFFIXES, ".pdf", *_TEXT_SUFFIXES, ".tei", ".tex")  # a folder's web pages may be reports
_HEAD = 8192


def page_content(path: str) -> bytes:
    with opened(path) as stream:
        if stream.seek(0, 2) > limits.FILE_BYTES:
            raise FormcalcError(f"is past the limit of {limits.FILE_BYTES // 2**20} MB for a file to transcribe")
        stream.seek(0)
        return stream.read()


def pages_among(path: str, form: str | None) -> Iterator[str]:
    """The pages that an argument stands for. In a folder that has sheets, the scans are their originals."""
    files = list(sheet_files([path], PAGE_SUFFIXES))
    if files == [path] or list(sheet_files([path])) == [path]:
        yield from (file for file in files if _is_page(file, form))


def is_table_page(path: str, table: str) -> bool:
    """Whether a printed table's file is a page, and not a spreadsheet's rows."""
    from formcalc.files.own_reports import is_own_report
    from formcalc.tables.definitions import find_table
    from formcalc.tables.transcription_headings import read_header

    head, suffix = _head(path), Path(path).suffix.lower()
    if is_picture(head) or head.startswith(b"%PDF-"):
        return not is_own_report(path)
    if suffix not in _TEXT_SUFFIXES:
        return False
    rows = ([cell.strip(' "') for cell in re.split("[,;\t]", line)] for line in _text(head).splitlines()[:8])
    with suppress(FormcalcError):
        return not any(len(cells) > 1 and read_header(cells, find_table(table)) for cells in rows)
    return False


def _text(head: bytes) -> str:
    return head.decode("utf-16" if head.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig", "replace")


def _is_page(path: str, form: str | None) -> bool:
    """A PDF is not told here, since only its reader knows whether it is one of our forms."""
    head, suffix = _head(path), Path(path).suffix.lower()
    if is_picture(head):
        return True
    if suffix in _MARKUP_SUFFIXES:
        return not re.search(b"urn:schemas-microsoft-com:office:spreadsheet|opendocument", head)
    if suffix not in (*_TEXT_SUFFIXES, "") or head.startswith((b"%PDF-", b"PK")):
        return False
    text = _text(head)
    if text_kind(io.StringIO(text), suffix) is not Kind.DELIMITED and not _is_working(text):
        return False
    return len(re.findall(r"[0-9]{2}", text)) > 3 and not _has_headings(text.lower().splitlines()[:8], form)


def _is_working(text: str) -> bool:
    """Lines such as `s = 34407.64` start as TOML does, and so does a Markdown heading."""
    keys = r"""^\s*(?:["']?form["']?\s*=|\[\[?(?:entries|header|rows)\b)|^\s*\w+ *= *"|\A\s*[{\[]\s*["{\]]"""
    return not re.search(keys, text, re.MULTILINE | re.IGNORECASE)


def _has_headings(lines: Sequence[str], form: str | None) -> bool:
    """A table of sheets names its form, or else has cell ids along its top or down its side."""
    rows = [[field.strip(' "') for field in re.split("[,;\t]", line)] for line in lines]
    if any("form" in row for row in rows):
        return True
    with suppress(FormcalcError):
        known = vocabulary(form) if form else None
        for fields in (*rows, [row[0] for row in rows]) if known else ():
            if (
                known
                and sum(bool(known.spelling(field) or known.column(field)) for field in fields) > len(fields) / 2 > 1
            ):
                return True
    return False


def _head(path: str) -> bytes:
    with suppress(OSError, ValueError, AttributeError):
        if path == STANDARD_INPUT:
            return bytes(sys.stdin.buffer.peek(_HEAD)[:_HEAD])  # type: ignore[union-attr]
        if Path(path).is_file():
            with Path(path).open("rb") as stream:
                return stream.read(_HEAD)
    return b""
