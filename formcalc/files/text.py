"""A sheet as text for a terminal."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from formcalc.binding import Bound, bind
from formcalc.engine.graph import Cell
from formcalc.filling import Filled
from formcalc.sheet import Sheet


def text_table(rows: Iterable[Sequence[str]], headers: Sequence[str] = (), right: Iterable[int] = ()) -> str:
    """Rows set in columns, with the text exactly as given. `right` lists the columns set flush right."""
    from tabulate import tabulate

    table = list(rows)
    flush_right = set(right)
    alignment = ["right" if column in flush_right else "left" for column in range(len(table[0]))] if table else None
    style = "simple" if headers else "plain"
    return str(tabulate(table, headers, style, disable_numparse=True, colalign=alignment))


def sheet_text(item: Sheet | Filled) -> str:
    bound = bind(item.sheet if isinstance(item, Filled) else item)
    options = bound.options
    settings = (
        f"{bound.ellipsoid.name}; azimuths from {options['azimuth_from']}; {options['longitude_positive']} positive; "
        f"lengths in {options['length_unit']}; {options['arithmetic']} arithmetic"
    )
    blocks = [f"{bound.method.title} ({bound.method.id})\n{settings}"]
    if bound.sheet.header:
        blocks.append(text_table(bound.sheet.header.items()))
    blocks.extend(_entry_tables(bound))
    if isinstance(item, Filled):
        blocks.append(text_table(_leaves(item.result), ("result", ""), right=[1]))
        blocks.extend(f"Warning: {warning}" for warning in item.warnings)
    return "\n\n".join(blocks)


def _entry_tables(bound: Bound) -> Iterator[str]:
    """The halves of a pair side by side, then repeated rows as a table, then the other cells."""

    def shown(cell: Cell) -> str:
        written, text = bound.written.get(cell.index), bound.texts[cell.id]
        return text if not written or written.flaw or written.modulus else cell.notation.paper(written)

    halves: dict[tuple[str, str], dict[str, str]] = {}
    rows: dict[int, dict[str, str]] = {}
    columns: dict[str, None] = {}
    others = []
    table: list[tuple[str, ...]]
    for cell in bound.graph.cells:
        if cell.id not in bound.texts:
            continue
        head, _, rest = cell.id.partition(".")
        if head in ("left", "right"):
            halves.setdefault((rest, cell.label), {})[head] = shown(cell)
        elif head == "rows":
            number, _, column = rest.partition(".")
            rows.setdefault(int(number), {})[column] = shown(cell)
            columns[column] = None
        else:
            others.append((cell.id, cell.label, shown(cell)))
    if halves:
        table = [(*names, both.get("left", ""), both.get("right", "")) for names, both in halves.items()]
        yield text_table(table, ("cell", "", "left", "right"), right=[2, 3])
    if rows:
        table = [(str(number), *(row.get(name, "") for name in columns)) for number, row in sorted(rows.items())]
        yield text_table(table, ("row", *columns), right=range(len(columns) + 1))
    if others:
        yield text_table(others, ("cell", "", "entry"), right=[2])


def _leaves(result: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    # Lists repeat the rows above in other units, so the text leaves them to JSON.
    for name, value in result.items():
        if isinstance(value, dict):
            yield from _leaves(value, f"{prefix}{name}.")
        elif not isinstance(value, list):
            yield prefix + name, str(value)
