"""The names that a form knows, in any of its shapes. All of it is learnt from the form's graphs."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache, cached_property
from itertools import islice
from threading import Lock
from typing import Any

from formcalc.engine.graph import Cell
from formcalc.engine.method import Method
from formcalc.errors import FormcalcError
from formcalc.methods import find_method
from formcalc.sheet import HALVES

_ROW = re.compile(r"rows\.[0-9]+\.")
_A_ROW = "rows.1."


class Vocabulary:
    """A cell of a repeated row stands for its whole column, and a cell of a single line for both halves of a pair."""

    def __init__(self, method: Method) -> None:
        self.method = method
        self._cells: dict[str, Cell] = {}
        self._by_lower: dict[str, list[str]] = {}
        self._lock = Lock()
        self._untried = self._other_shapes()
        self._usual = self._learn({}, method.outline)

    def cell(self, id: str) -> Cell | None:
        return self._cells.get(_general(self.spelling(id) or ""))

    def spelling(self, name: str) -> str | None:
        """The cell id that is this name but for its case."""
        general = _general(name.lower())
        if general not in self._by_lower:
            self._look_for(general)
        known = self._by_lower.get(general, ())
        id = _general(name) if _general(name) in known else known[0] if len(known) == 1 else None
        if id is None:
            return None
        own = id.removeprefix(_A_ROW)
        return name[: len(name) - len(own)].lower() + own

    def column(self, name: str) -> str | None:
        """The column of the repeated rows that is this name but for its case."""
        id = self.spelling(_A_ROW + name) if self.has_rows else None
        return id and id.removeprefix(_A_ROW)

    @property
    def ids(self) -> list[str]:
        """Those learnt so far, which after a name has been missed is all of them."""
        return list(self._cells)

    @cached_property
    def row_cells(self) -> dict[str, Cell]:
        """The cells of a usual row, by column."""
        rows = (cell for cell in self._usual if _ROW.match(cell.id))
        return {id.removeprefix(_A_ROW): self._cells[id] for id in dict.fromkeys(_general(cell.id) for cell in rows)}

    @property
    def has_rows(self) -> bool:
        return bool(self.row_cells)

    @cached_property
    def between_rows(self) -> list[str]:
        """The columns that the last row lacks, since they describe the way from one row to the next."""
        numbers = [int(cell.id.split(".")[1]) for cell in self._usual if _ROW.match(cell.id)]
        ids = {cell.id for cell in self._usual}
        return [column for column in self.row_cells if f"rows.{max(numbers)}.{column}" not in ids]

    def _look_for(self, general: str) -> None:
        """Other shapes are built only for a name that the usual one lacks."""
        with self._lock:
            while general not in self._by_lower and (shape := next(self._untried, None)):
                self._learn(*shape)
            if general not in self._by_lower and general.startswith(_A_ROW) and self.has_rows:
                # Some columns, such as the station that a side shot is from, are there only on a row that has them.
                named = {id: text or "A" for id, text in self.method.outline.items()}
                self._learn({}, named | {"rows.2." + general.removeprefix(_A_ROW): "A"})

    def _learn(self, options: Mapping[str, Any], entries: Mapping[str, str]) -> list[Cell]:
        cells: list[Cell] = []
        with suppress(FormcalcError):
            cells = self.method.graph(self.method.settle(options), entries).cells
        for cell in cells:
            if (id := _general(cell.id)) not in self._cells:
                self._cells[id] = cell
                self._by_lower.setdefault(id.lower(), []).append(id)
        return cells

    def _other_shapes(self) -> Iterator[tuple[Mapping[str, Any], Mapping[str, str]]]:
        outline = self.method.outline
        yield {}, {**outline, f"{HALVES[0]}.": ""}
        for option in self.method.options:
            values = (True,) if option.allowed is bool else option.allowed if isinstance(option.allowed, tuple) else ()
            # Only a switch between two ways of working brings cells of its own.
            if len(values) <= 2:
                yield from (({option.name: value}, outline) for value in values if value != option.default)
        yield {"lookup": "interpolate"}, outline
        if not self.has_rows:
            # Entries that are left out may call for other cells, as a concluded angle does.
            yield from (({}, dict(islice(outline.items(), count))) for count in range(len(outline)))


def _general(id: str) -> str:
    head, _, rest = id.partition(".")
    if head.lower() in HALVES and rest:
        return rest
    row = _ROW.match(id.lower())
    return _A_ROW + id[row.end() :] if row else id


@cache
def vocabulary(form: str) -> Vocabulary:
    return Vocabulary(find_method(form))
