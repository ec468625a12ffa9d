"""Writing sheets, filled or as they stand, in any format."""

import json
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO

from formcalc.errors import FormcalcError
from formcalc.files.structure import nested
from formcalc.filling import Filled
from formcalc.sheet import Sheet, sheet_data

SHEET_FORMATS = ("text", "json", "toml", "pdf")
_SUFFIXES = {"txt": "text", "jsonl": "json", "md": "markdown", "htm": "html"}


def format_of(path: str | PathLike[str], formats: Sequence[str]) -> str:
    """The format that a file's suffix names."""
    suffix = Path(path).suffix.lower().lstrip(".")
    format = suffix if suffix in formats else _SUFFIXES.get(suffix, "")
    if format not in formats:
        raise FormcalcError(f"the suffix must name one of these formats: {', '.join(formats)}", source=str(path))
    return format


def json_line(data: Mapping[str, Any]) -> bytes:
    return json.dumps(data, ensure_ascii=False).encode() + b"\n"


def write_sheets(sheets: Iterable[Sheet | Filled], stream: BinaryIO, format: str, **page: Any) -> None:
    """`page` holds the settings of a PDF: `lang`, `paper` and `font`."""
    if format == "pdf":
        from formcalc.pdf import draw_sheets

        draw_sheets(sheets, stream, **page)
        return
    for number, sheet in enumerate(sheets):
        if format == "text":
            from formcalc.files.text import sheet_text

            stream.write(("\n" * bool(number) + sheet_text(sheet) + "\n").encode())
            continue
        data = sheet.to_dict() if isinstance(sheet, Filled) else sheet_data(sheet)
        if format == "json":
            stream.write(json_line(data))
        elif number:
            raise FormcalcError("a TOML file holds one sheet; write several as JSON, CSV or xlsx")
        else:
            import tomli_w

            stream.write(tomli_w.dumps(nested(data)).encode())
