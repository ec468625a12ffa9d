"""Telling what kind of file holds a sheet. The contents decide, and the suffix only settles a doubt."""

import re
from enum import Enum, auto
from typing import BinaryIO, TextIO

from formcalc.errors import FormcalcError
from formcalc.files.spreadsheets.read_rows import is_workbook

GRID_SUFFIXES = (".csv", ".tsv", ".tab")
JSON_SUFFIXES = (".json", ".jsonl", ".ndjson")
PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff")
_HEAD = 8192
_TOML = r"""(?:#.*+\s*+)*+(?:\[|(?!sep=)[\w."'-]+ *=)"""


class Kind(Enum):
    PDF = auto()
    WORKBOOK = auto()
    JSON = auto()
    TOML = auto()
    DELIMITED = auto()


def is_picture(head: bytes) -> bool:
    """Whether a file starts as a PNG, a JPEG or a TIFF does."""
    return head.startswith((b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"))


def binary_kind(stream: BinaryIO, suffix: str) -> Kind | None:
    """None for text."""
    if b"%PDF-" in stream.read(1024 if suffix == ".pdf" else 8):
        return Kind.PDF
    if suffix == ".pdf":
        raise FormcalcError("is not a PDF, though its name says so" if stream.tell() else "is empty")
    stream.seek(0)
    if suffix in PICTURE_SUFFIXES or is_picture(stream.read(8)):
        raise FormcalcError("is a picture, not a sheet; `formcalc transcribe` reads it into one")
    return Kind.WORKBOOK if is_workbook(stream) else None


def text_kind(text: TextIO, suffix: str) -> Kind:
    head = text.read(_HEAD).replace("\r", "\n").lstrip("\ufeff \t\n")
    text.seek(0)
    if re.match(r"\{|\[\s*[{\]]", head) or (head and suffix in JSON_SUFFIXES):
        return Kind.JSON
    if head and suffix not in GRID_SUFFIXES and (suffix == ".toml" or re.match(_TOML, head)):
        return Kind.TOML
    return Kind.DELIMITED
