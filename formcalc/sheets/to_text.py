"""A sheet as text for a terminal."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from formcalc.compute.bind import Bound, bind
from formcalc.compute.conventions import settings_text
from formcalc.compute.fill import Filled
from formcalc.core.notation import Angle, Text
from formcalc.core.rows import is_row_id, row_and_column
from formcalc.core.sheet import HALVES, Sheet
from formcalc.core.text_table import text_table
from formcalc.engine.graph import Cell

_WIDTH = 120
_AXIS = re.compile("phi|lambda|latitude|longitude|lat|lon")


def sheet_text(item: Sheet | Filled) -> str:
    # A filled sheet's entries are plain, so its rows can be read one at a time as they are shown.
    is_plain = isinstance(item, Filled)
    bound = bind(item.sheet if isinstance(item, Filled) else item, reads_rows=not is_plain)
    blocks = [f"{bound.form.title} ({bound.form.id})\n{settings_text(bound)}"]
    if bound.sheet.header:
        blocks.append(text_table(bound.sheet.header.items()))
    blocks.extend(_entry_tables(bound, is_plain))
    if places := list(_positions(bound)):
        blocks.append(text_table(places, ("position", "latitude", "longitude")))
    if isinstance(item, Filled):
        blocks.append(text_table(_leaves(item.result), ("result", ""), right=[1]))
        blocks.extend(f"Warning: {warning}" for warning in item.warnings)
    return "\n\n".join(blocks)


def _positions(bound: Bound) -> Iterator[tuple[str, str, str]]:
    """Where the stations lie, with letters that show up a sign that was not meant. Repeated rows are left out."""
    found: dict[str, list[tuple[str, str]]] = {"latitude": [], "longitude": []}
    for index, entry in sorted(bound.written.items()):
        cell = bound.graph.cells[index]
        is_legible = not (entry.flaw or entry.modulus or row_and_column(cell.id))
        if isinstance(cell.notation, Angle) and cell.notation.role in found and is_legible:
            found[cell.notation.role].append((cell.id, cell.notation.lettered(entry)))
    # A station's two cells have one name, as phi1 and lambda1 do, or lat_end and lon_end.
    latitudes = {_AXIS.sub("", id): (id, text) for id, text in found["latitude"]}
    for id, text in found["longitude"]:
        other, latitude = latitudes.get(_AXIS.sub("", id), ("", ""))
        yield ", ".join(filter(None, (other, id))), latitude, text


def _entry_tables(bound: Bound, is_plain: bool) -> Iterator[str]:
    """The halves of a pair side by side, or a heading and its repeated rows, and then the other cells."""

    def shown(cell: Cell) -> str:
        written, text = bound.written.get(cell.index), bound.texts[cell.id]
        if is_plain and is_row_id(cell.id) and not isinstance(cell.notation, Text):
            written = cell.notation.read(text, bound.style)
        paper = text if not written or written.flaw or written.modulus else cell.notation.paper(written)
        return text if paper == text else paper

    halves: dict[tuple[str, str], dict[str, str]] = {}
    columns: dict[str, dict[int, str]] = {}
    names: dict[str, None] = {}
    heading: list[tuple[str, str, str]] = []
    others: list[tuple[str, str, str]] = []
    for cell in bound.graph.cells:
        if cell.id not in bound.texts:
            continue
        head, _, rest = cell.id.partition(".")
        if head in HALVES:
            halves.setdefault((rest, cell.label), {})[head] = shown(cell)
        elif place := row_and_column(cell.id):
            if not columns:
                heading, others = others, []
            number, column = place
            columns.setdefault(column, {})[number] = shown(cell)
            if isinstance(cell.notation, Text):
                names[column] = None
        else:
            others.append((cell.id, cell.label, shown(cell)))
    if halves:
        table = [(*titles, both.get("left", ""), both.get("right", "")) for titles, both in halves.items()]
        yield text_table(table, ("cell", "", "left", "right"), right=[2, 3])
    if heading:
        yield text_table(heading, ("cell", "", "entry"), right=[2])
    yield from _row_tables(columns, list(names))
    if others:
        yield text_table(others, ("cell", "", "entry"), right=[2])


def _row_tables(columns: Mapping[str, Mapping[int, str]], names: Sequence[str]) -> Iterator[str]:
    """The columns in as many tables as fit a terminal, each led by the rows' numbers and `names`."""

    def width(column: str) -> int:
        return 2 + max(2 + max(map(len, column.split("_"))), *map(len, columns[column].values()))

    if not columns:
        return
    room = _WIDTH - len("  row") - sum(map(width, names))
    groups: list[list[str]] = [[]]
    for column in columns:
        if column not in names:
            if groups[-1] and sum(map(width, (*groups[-1], column))) > room:
                groups.append([])
            groups[-1].append(column)
    numbers = sorted({number for entries in columns.values() for number in entries})
    for group in groups:
        shown = (*names, *group)
        table = [(str(number), *(columns[column].get(number, "") for column in shown)) for number in numbers]
        headers = ("row", *(column.replace("_", "_\n") for column in shown))
        yield text_table(table, headers, right=[0, *range(1 + len(names), 1 + len(shown))])


def _leaves(result: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    # Lists repeat the rows above in other units, so the text leaves them to JSON.
    for name, value in result.items():
        if isinstance(value, dict):
            yield from _leaves(value, f"{prefix}{name}.")
        elif not isinstance(value, list):
            yield prefix + name, str(value)
