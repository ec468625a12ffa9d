"""Records in JSON Lines or CSV. A CSV column is named by its path in the JSON: `result.lat2`."""

import io
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import IO, Any, NamedTuple, TextIO

from formcalc.errors import FormcalcError
from formcalc.files.source import source_name
from formcalc.files.spreadsheets.delimited import delimited_rows

_LINE_CHARACTERS = 2**24
_DEEPEST = 8
_HEADING = re.compile(r'(?:^|^[^{].*[,;\t]) *"?id"? *(?:[,;\t]|\s*$)')


class Row(NamedTuple):
    """One line of a file: its fields, or why it has none that can be trusted."""

    file: str
    line: int
    fields: dict[str, Any]
    flaw: str = ""

    @property
    def place(self) -> str:
        return f"line {self.line}"

    @property
    def source(self) -> str:
        return f"{self.file}, {self.place}"


def flattened(tree: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each value that is not null, by its dotted path. A list's items are counted from 1."""
    for key, value in tree.items() if isinstance(tree, dict) else enumerate(tree, 1):
        if isinstance(value, dict | list) and prefix.count(".") < _DEEPEST:
            yield from flattened(value, f"{prefix}{key}.")
        elif value is not None:
            yield f"{prefix}{key}", value


def section(fields: Mapping[str, Any], name: str) -> dict[str, Any]:
    """What lies under a path, whether the fields are nested or flat."""
    head, prefix = name.partition(".")[0], f"{name}."
    near = {key: value for key, value in fields.items() if key.startswith(head)}
    return {path[len(prefix) :]: value for path, value in flattened(near) if path.startswith(prefix)}


def read_rows(stream: IO[bytes], name: str) -> Iterator[Row]:
    """The file from its start. It is CSV if its first line is a heading with an `id`, and otherwise JSON Lines."""
    name = source_name(name)
    stream.seek(0)
    encoding = "utf-16" if stream.read(2) in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    stream.seek(0)
    text = io.TextIOWrapper(stream, encoding, "replace", newline="")
    try:
        first = next((line for line in _lines(text) if line.strip()), "")
        text.seek(0)
        if _HEADING.match(first):
            yield from _csv_rows(text, name)
        else:
            yield from (_json_row(line, name, number) for number, line in enumerate(_lines(text), 1) if line.strip())
    finally:
        if not stream.closed:
            text.detach()


def _lines(text: TextIO) -> Iterator[str]:
    return iter(lambda: text.readline(_LINE_CHARACTERS), "")


def _json_row(line: str, name: str, number: int) -> Row:
    repeated: list[str] = []

    def checked(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(fields := dict(pairs)) < len(pairs):
            repeated.append(_first_repeated(key for key, _ in pairs))
        return fields

    try:
        fields = json.loads(line, object_pairs_hook=checked)
    except (ValueError, RecursionError):
        fields = None
    if not isinstance(fields, dict):
        return Row(name, number, {}, f"not one JSON object, nor CSV under a heading with `id`: {line.strip()[:60]!r}")
    return Row(name, number, fields, f"{repeated[0][:60]} is given twice" if repeated else "")


def _first_repeated(names: Iterable[str]) -> str:
    seen: set[str] = set()
    for name in names:
        if name in seen:
            return name
        seen.add(name)
    return ""


def _csv_rows(text: TextIO, name: str) -> Iterator[Row]:
    rows, number = delimited_rows(text), 0
    try:
        number, headings = next(rows)
        twice = _first_repeated(filter(None, headings))
        for number, cells in rows:
            flaw = f"{twice[:60]} is given twice" if twice else ""
            if len(cells) != len(headings):
                flaw = f"{len(cells)} fields stand under {len(headings)} headings"
            yield Row(name, number, {key: cell for key, cell in zip(headings, cells, strict=False) if cell}, flaw)
    except FormcalcError as error:
        yield Row(name, number + 1, {}, f"the rest cannot be read: {error}")


def csv_row(record: Mapping[str, Any]) -> tuple[tuple[str, ...], list[str]]:
    """A record's headings and cells."""
    paths, values = zip(*flattened(record), strict=True)
    return paths, [value if isinstance(value, str) else json.dumps(value) for value in values]
