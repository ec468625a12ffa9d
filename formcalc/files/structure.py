"""The structure that TOML and JSON sheets share. Numbers arrive as their text, never as floats."""

from collections.abc import Iterator, Mapping
from typing import Any

from formcalc.ellipsoid import from_data
from formcalc.errors import FormcalcError
from formcalc.sheet import FORMAT, Sheet

# What `fill` adds to a sheet. It is computed afresh, so reading passes over it.
_COMPUTED = ("result", "warnings")


def sheet_from_data(data: object, source: str) -> Sheet:
    if not isinstance(data, dict):
        raise FormcalcError("a sheet is a table of keys, with form and entries", source=source)
    options = {key: value for key, value in data.items() if key not in _COMPUTED}
    version = str(options.pop("format", FORMAT))
    if version != str(FORMAT):
        raise FormcalcError(f"this release reads format {FORMAT}, not {version[:20]}", "format", source)
    form = options.pop("form", None)
    if not isinstance(form, str):
        raise FormcalcError("the sheet does not name its form; `formcalc forms` lists them", "form", source)
    ellipsoid = options.pop("ellipsoid", None)
    header = dict(_flattened(options.pop("header", {}), "", "header"))
    entries: dict[str, str] = {}
    rows = options.pop("rows", [])
    if not isinstance(rows, list):
        raise FormcalcError("rows is a list of tables", "rows", source)
    tables = [("", options.pop("entries", {})), *((f"rows.{n}.", row) for n, row in enumerate(rows, 1))]
    for prefix, table in tables:
        for id, text in _flattened(table, prefix, prefix.rstrip(".") or "entries"):
            if entries.setdefault(id, text) != text:
                raise FormcalcError("this cell is given twice", id, source)
    return Sheet(form, entries, None if ellipsoid is None else from_data(ellipsoid), options, header, source)


def _flattened(table: object, prefix: str, name: str) -> Iterator[tuple[str, str]]:
    if not isinstance(table, dict):
        raise FormcalcError("this must be a table of keys and their text", name)
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.", prefix + key)
        elif isinstance(value, list):
            raise FormcalcError("an entry is text or a number, not a list", prefix + key)
        elif value is not None:
            yield prefix + key, str(value)


def nested(data: Mapping[str, Any]) -> dict[str, Any]:
    """A sheet's data with halves and rows as tables of their own, as people write TOML."""
    entries: dict[str, Any] = {}
    rows: list[dict[str, str]] = []
    for id, text in data["entries"].items():
        head, _, rest = id.partition(".")
        number, _, column = rest.partition(".")
        if head == "rows" and number.isdigit() and column:
            rows.extend({} for _ in range(int(number) - len(rows)))
            rows[int(number) - 1][column] = text
        elif head in ("left", "right") and rest:
            entries.setdefault(head, {})[rest] = text
        else:
            entries[id] = text
    kept = {key: value for key, value in data.items() if key not in _COMPUTED}
    return kept | {"entries": entries} | ({"rows": rows} if rows else {})
