"""Writing sheets, filled or as they stand, in any format."""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any, BinaryIO

from formcalc.compute.fill import Filled, fill
from formcalc.core.own_name import OwnName
from formcalc.core.rows import split_rows
from formcalc.core.sheet import COMPUTED, HALVES, Sheet, sheet_data
from formcalc.errors import FormcalcError
from formcalc.files.formats import json_line
from formcalc.sheets.crs import ToWgs84
from formcalc.sheets.form_references import referred_from

SHEET_FORMATS = ("text", "json", "toml", "csv", "tsv", "xlsx", "pdf", "geojson", "stations")
_TABLES = ("csv", "tsv", "xlsx")
_PIECEWISE = {"text": b"\n", "json": b""}  # written a sheet at a time, with this between


def prepared(filled: Filled, format: str) -> Any:
    """What `write_sheets` can take in place of a filled sheet, with the work done that a worker process can do."""
    if isinstance(filled.sheet.form, OwnName):
        return filled  # how it names its form depends on where it is written
    if format in _TABLES:
        from formcalc.sheets.to_rows import flattened

        return flattened(filled)
    return _piece(filled, format) if format in _PIECEWISE else filled


def _piece(sheet: Sheet | Filled | bytes, format: str) -> bytes:
    if isinstance(sheet, bytes):
        return sheet
    if format == "json":
        return json_line(_data(sheet))
    from formcalc.sheets.to_text import sheet_text

    return (sheet_text(sheet) + "\n").encode()


def write_sheets(
    sheets: Iterable[Sheet | Filled], stream: BinaryIO, format: str, crs: ToWgs84 | None = None, **page: Any
) -> None:
    """`page` holds the settings of a PDF: `lang`, `paper` and `font`. `crs` is for stations."""
    sheets = (referred_from(stream, sheet) for sheet in sheets)
    if format == "pdf":
        from formcalc.pdf.draw.sheets import draw_sheets

        draw_sheets(sheets, stream, **page)
    elif format in _TABLES:
        from formcalc.files.spreadsheets.write_rows import write_records
        from formcalc.sheets.to_rows import records

        write_records(records(sheets), stream, format)
    elif format in ("geojson", "stations"):
        from formcalc.sheets.stations import write_stations

        write_stations((sheet if isinstance(sheet, Filled) else fill(sheet) for sheet in sheets), stream, format, crs)
    elif format in _PIECEWISE:
        stream.writelines(_PIECEWISE[format] * bool(n) + _piece(sheet, format) for n, sheet in enumerate(sheets))
    else:
        import tomli_w

        first = list(islice(sheets, 2))
        if len(first) > 1:
            raise FormcalcError("a TOML file holds one sheet; write several as JSON, CSV or xlsx")
        stream.writelines(tomli_w.dumps(_nested(_data(sheet))).encode() for sheet in first)


def _data(sheet: Sheet | Filled) -> dict[str, Any]:
    return sheet.to_dict() if isinstance(sheet, Filled) else sheet_data(sheet)


def _nested(data: Mapping[str, Any]) -> dict[str, Any]:
    """A sheet's data with halves and rows as tables of their own, as people write TOML."""
    others, rows = split_rows(data["entries"])
    entries: dict[str, Any] = {}
    for id, text in others.items():
        head, _, rest = id.partition(".")
        if head in HALVES and rest and head not in others:
            entries.setdefault(head, {})[rest] = text
        else:
            entries[id] = text
    kept = {key: value for key, value in data.items() if key not in COMPUTED}
    return kept | {"entries": entries} | ({"rows": rows} if rows else {})
