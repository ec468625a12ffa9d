"""The ids of repeated rows, such as `rows.3.angle`. No other module builds or takes apart such an id."""

import re
from collections.abc import Mapping, Sequence

from formcalc import limits
from formcalc.errors import FormcalcError

ROWS = "rows"
Row = dict[str, str]  # entries by column

_PREFIX = ROWS + "."
_ID = re.compile(rf"{ROWS}\.([1-9][0-9]{{0,17}})\.(.+)", re.DOTALL).fullmatch


def row_name(number: int) -> str:
    """What a message calls a whole row. Rows are counted from 1."""
    return f"{_PREFIX}{number}"


def row_id(number: int, column: str) -> str:
    return f"{_PREFIX}{number}.{column}"


def is_row_id(id: str) -> bool:
    """Whether an id claims to be in the rows, well formed or not."""
    return id.startswith(_PREFIX)


def row_and_column(id: str) -> tuple[int, str] | None:
    parts = _ID(id)
    return (int(parts[1]), parts[2]) if parts else None


def without_rows_prefix(name: str) -> str:
    return name.removeprefix(_PREFIX)


def too_many_rows(cell: str | None = None, source: str | None = None) -> FormcalcError:
    return FormcalcError(f"a sheet is limited to {limits.SHEET_ROWS:,} rows", cell, source)


def split_rows(entries: Mapping[str, str]) -> tuple[dict[str, str], list[Row]]:
    """The entries outside the rows, and the rows up to the last that has any. A malformed id stays outside."""
    others: dict[str, str] = {}
    rows: list[Row] = []
    for id, text in entries.items():
        parts = _ID(id)
        if parts and (number := int(parts[1])) <= limits.SHEET_ROWS:
            rows.extend({} for _ in range(number - len(rows)))
            rows[number - 1][parts[2]] = text
        else:
            others[id] = text
    return others, rows


def rows_of(entries: Mapping[str, str]) -> list[Row]:
    """The rows alone. Raises FormcalcError for one past the limit."""
    others, rows = split_rows(entries)
    for id in filter(_ID, others):
        raise too_many_rows(id[:60])
    return rows


def joined_rows(rows: Sequence[Mapping[str, str]]) -> dict[str, str]:
    return {row_id(number, column): text for number, row in enumerate(rows, 1) for column, text in row.items()}
