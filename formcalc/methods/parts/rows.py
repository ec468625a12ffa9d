"""What the forms with repeated rows share."""

from collections.abc import Mapping

from formcalc import limits
from formcalc.errors import FormcalcError
from formcalc.notation import ILLEGIBLE

Row = dict[str, str]


def split_rows(entries: Mapping[str, str]) -> list[Row]:
    """Each row's entries by column, up to the last row that has any. Malformed ids are left to the binding."""
    rows: list[Row] = []
    for id, text in entries.items():
        head, _, rest = id.partition(".")
        number, _, column = rest.partition(".")
        if head != "rows" or not (number.isascii() and number.isdigit()) or number.startswith("0"):
            continue
        if len(number) > 9 or int(number) > limits.SHEET_ROWS:
            raise FormcalcError(f"a sheet is limited to {limits.SHEET_ROWS:,} rows", id[:60])
        rows.extend({} for _ in range(int(number) - len(rows)))
        rows[int(number) - 1][column] = text
    return rows


def joined_rows(rows: list[Row]) -> dict[str, str]:
    return {f"rows.{number}.{column}": text for number, row in enumerate(rows, 1) for column, text in row.items()}


def name_in(row: Row, column: str) -> str:
    """A name as it is matched with others; empty where it is blank or illegible."""
    name = " ".join(row.get(column, "").split())
    return "" if name == ILLEGIBLE else name
