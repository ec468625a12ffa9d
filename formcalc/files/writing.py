"""Writing sheets, filled or as they stand, in any format."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO

from formcalc.errors import FormcalcError
from formcalc.files.structure import nested
from formcalc.filling import Filled, fill
from formcalc.sheet import Sheet, sheet_data

SHEET_FORMATS = ("text", "json", "toml", "csv", "tsv", "xlsx", "pdf", "geojson", "stations")
_TABLES = ("csv", "tsv", "xlsx")
_PIECEWISE = {"text": b"\n", "json": b""}  # written a sheet at a time, with this between
_OTHER_NAMES = {"txt": "text", "jsonl": "json", "ndjson": "json", "md": "markdown", "htm": "html", "junit": "xml"}


def format_named(name: str, formats: Sequence[str]) -> str:
    """The one of `formats` that has this name or suffix, or nothing."""
    format = name.lower() if name.lower() in formats else _OTHER_NAMES.get(name.lower(), "")
    return format if format in formats else ""


def format_of(path: str | PathLike[str], formats: Sequence[str]) -> str:
    """The format that a file's suffix names."""
    format = format_named(Path(path).suffix.lstrip("."), formats)
    if not format:
        raise FormcalcError(f"the suffix must name one of these formats: {', '.join(formats)}", source=str(path))
    return format


def json_line(data: Mapping[str, Any]) -> bytes:
    import json

    return json.dumps(data, ensure_ascii=False).encode() + b"\n"


def prepared(filled: Filled, format: str) -> Any:
    """What `write_sheets` can take in place of a filled sheet, with the work done that a worker process can do."""
    if format in _TABLES:
        from formcalc.files.flat import flattened

        return flattened(filled)
    return _piece(filled, format) if format in _PIECEWISE else filled


def _piece(sheet: Sheet | Filled | bytes, format: str) -> bytes:
    if isinstance(sheet, bytes):
        return sheet
    if format == "json":
        return json_line(_data(sheet))
    from formcalc.files.text import sheet_text

    return (sheet_text(sheet) + "\n").encode()


def write_sheets(sheets: Iterable[Sheet | Filled], stream: BinaryIO, format: str, **page: Any) -> None:
    """`page` holds the settings of a PDF: `lang`, `paper` and `font`."""
    if format == "pdf":
        from formcalc.pdf import draw_sheets

        draw_sheets(sheets, stream, **page)
    elif format in _TABLES:
        from formcalc.files.flat import records
        from formcalc.grids.writing import write_records

        write_records(records(sheets), stream, format)
    elif format in ("geojson", "stations"):
        from formcalc.files.stations import write_stations

        write_stations((sheet if isinstance(sheet, Filled) else fill(sheet) for sheet in sheets), stream, format)
    elif format in _PIECEWISE:
        stream.writelines(_PIECEWISE[format] * bool(n) + _piece(sheet, format) for n, sheet in enumerate(sheets))
    else:
        import tomli_w

        first = list(islice(sheets, 2))
        if len(first) > 1:
            raise FormcalcError("a TOML file holds one sheet; write several as JSON, CSV or xlsx")
        stream.writelines(tomli_w.dumps(nested(_data(sheet))).encode() for sheet in first)


def _data(sheet: Sheet | Filled) -> dict[str, Any]:
    return sheet.to_dict() if isinstance(sheet, Filled) else sheet_data(sheet)
