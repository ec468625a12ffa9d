"""Records in JSON Lines or CSV. A CSV column is named by its path in the JSON: `result.lat2`."""

import csv
import io
import json
import pickle
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import IO, Any, NamedTuple

from formcalc.errors import FormcalcError
from formcalc.files.reading import STANDARD_INPUT

_LINE_CHARACTERS = 2**24
_DEEPEST = 8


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


@contextmanager
def opened(path: str) -> Iterator[IO[bytes]]:
    """A file, or standard input, that can be read more than once."""
    with ExitStack() as stack:
        try:
            stream: IO[bytes] = sys.stdin.buffer if path == STANDARD_INPUT else stack.enter_context(open(path, "rb"))  # noqa: PTH123
        except OSError as error:
            raise FormcalcError(f"cannot be read: {error.strerror}", source=path) from None
        if not stream.seekable():
            copy = stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(stream, copy)
            stream = copy
        yield stream


def read_rows(stream: IO[bytes], name: str) -> Iterator[Row]:
    """The file from its start. It is CSV if its first line is a heading with an `id`, and otherwise JSON Lines."""
    name = "standard input" if name == STANDARD_INPUT else name
    stream.seek(0)
    encoding = "utf-16" if stream.read(2) in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    stream.seek(0)
    text = io.TextIOWrapper(stream, encoding, "replace", newline="")
    try:
        first = text.readline(_LINE_CHARACTERS)
        text.seek(0)
        lines = iter(lambda: text.readline(_LINE_CHARACTERS), "")
        for delimiter in ",;\t":
            if "id" in (heading.strip('" \r\n') for heading in first.split(delimiter)):
                yield from _csv_rows(lines, delimiter, name)
                return
        yield from (_json_row(line, name, number) for number, line in enumerate(lines, 1) if line.strip())
    finally:
        if not stream.closed:
            text.detach()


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


def _csv_rows(lines: Iterable[str], delimiter: str, name: str) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=delimiter)
    try:
        headings = [heading.strip() for heading in next(reader)]
        twice = _first_repeated(filter(None, headings))
        for cells in filter(any, reader):
            fields = {key: text.strip() for key, text in zip(headings, cells, strict=False) if text.strip()}
            flaw = f"{twice[:60]} is given twice" if twice else ""
            if len(cells) != len(headings):
                flaw = f"{len(cells)} fields stand under {len(headings)} headings"
            yield Row(name, reader.line_num, fields, flaw)
    except csv.Error as error:
        yield Row(name, reader.line_num, {}, f"the CSV cannot be read from here on: {error}")


def packed_row(record: Mapping[str, Any]) -> bytes:
    """A record as `write_csv` takes it: small, since many wait between processes."""
    return pickle.dumps(
        {path: str(value).lower() if isinstance(value, bool) else str(value) for path, value in flattened(record)}
    )


def write_csv(rows: Iterable[bytes], stream: IO[bytes]) -> None:
    """The rows wait on disk until all their columns are known, as a longer traverse has more."""
    sections: dict[str, dict[str, None]] = {}
    with tempfile.TemporaryFile() as spool:
        count = 0
        for row in rows:
            count += 1
            spool.write(row)
            for path in pickle.loads(row):
                sections.setdefault(path.partition(".")[0], {})[path] = None
        spool.seek(0)
        text = io.TextIOWrapper(stream, "utf-8", newline="")
        try:
            writer = csv.DictWriter(text, [path for paths in sections.values() for path in paths], lineterminator="\n")
            writer.writeheader()
            writer.writerows(pickle.load(spool) for _ in range(count))
        finally:
            text.detach()
