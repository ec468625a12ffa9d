"""A workbook's cells as text, each as the spreadsheet shows it, whichever kind of workbook held them."""

import datetime
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from formcalc import limits
from formcalc.core.notation.base import Figure
from formcalc.errors import FormcalcError
from formcalc.files.source import Row, warn
from formcalc.files.spreadsheets import time_formats
from formcalc.files.spreadsheets.delimited import unguarded
from formcalc.files.spreadsheets.format_codes import UnknownFormat, literal, section_for, sections_of, with_sign
from formcalc.files.spreadsheets.number_formats import number_text

EPOCH_1900 = datetime.datetime(1899, 12, 30)
EPOCH_1904 = datetime.datetime(1904, 1, 1)

_SIGNIFICANT = 15  # all that a spreadsheet keeps
_REFERENCE = re.compile(r"[A-Za-z_][\w.$]*+(?!\()")  # a name in a formula that is not a function's


# Whether the next three matter depends on the form's cell that they come to: see sheets/workbook_doubts.py.
class RoundedFormula(Figure):
    """A formula's value, of which its format hides some digits."""


class MinutesAndSeconds(str):
    """A time such as 0:15:30.5, which may have been typed as 15:30.5."""


class Unshown(str):
    """A number and its format, where that is not one that can be rendered."""


class Cell(NamedTuple):
    text: str
    number: float | None = None  # what it holds, unless it is text, a date or a time
    formula: str = ""


BLANK = Cell("")


def cell_of(value: object, code: str | int, formula: str = "", epoch: datetime.datetime = EPOCH_1900) -> Cell:
    """A value in a number format. Dates and times come as days since the epoch. A number is an unknown format."""
    if isinstance(value, bool):
        return Cell(str(value).lower())
    if not isinstance(value, int | float):
        return Cell(_text(str(value), code if isinstance(code, str) else ""))
    if isinstance(code, int):
        return Cell(Unshown(f"{value} in the built-in format {code}"))
    number = Decimal(value if isinstance(value, int) else f"{value:.{_SIGNIFICANT}g}")
    try:
        if not number.is_finite():
            raise UnknownFormat
        section = section_for(number, code)
        if not section.is_calendar:
            return Cell(Figure(with_sign(number_text(abs(number), section), number, code)), value, formula)
        if time_formats.is_date(section):
            return Cell(time_formats.date_text(number, epoch))
        seconds = abs(number) * time_formats.DAY
        text = with_sign(time_formats.time_text(seconds, section, bool(formula)), number, code)
        return Cell(MinutesAndSeconds(text) if time_formats.may_be_degrees_and_minutes(seconds, section) else text)
    except UnknownFormat:
        return Cell(Unshown(f"{number} in the format {code}"))


def _text(text: str, code: str) -> str:
    text = unguarded(text.strip())
    tokens = sections_of(code)[-1].tokens
    if text and "@" in tokens:
        return "".join(text if token == "@" else literal([token]) for token in tokens).strip()
    return text


def text_rows(rows: Iterable[tuple[int, list[Cell]]], source: str, worksheet: str) -> Iterator[Row]:
    """The rows that are not empty. A warning names the first typed number whose format hides some of its digits."""
    has_warned = False
    for number, cells in rows:
        if number > limits.WORKSHEET_ROWS:
            raise FormcalcError(f"is past the limit of {limits.WORKSHEET_ROWS:,} rows for a worksheet")
        texts = [cell.text for cell in cells]
        for column, cell in enumerate(cells):
            if not _hides_digits(cell):
                continue
            # A formula that reads other cells is often meant to be rounded. One of bare numbers was typed as any is.
            if _REFERENCE.search(re.sub(r"(?<=[0-9])[Ee][-+]?[0-9]+", "", cell.formula)):
                texts[column] = RoundedFormula(cell.text)
            elif not has_warned:
                cause = f"holds {cell.number:.15g} but shows {cell.text}; every cell is read as it is shown"
                warn(source, f"cell {_column_name(column)}{number} of worksheet {worksheet} {cause}")
                has_warned = True
        if any(texts):
            yield number, texts


def warn_of_hidden(source: str, worksheets: Iterable[str]) -> None:
    if names := ", ".join(worksheets):
        warn(source, f"hidden worksheets were not read: {names}")


def _hides_digits(cell: Cell) -> bool:
    if cell.number is None:
        return False
    held, shown = (re.sub("[Ee][-+][0-9]+|[^0-9]", "", text) for text in (f"{cell.number:.{_SIGNIFICANT}g}", cell.text))
    return len(held.strip("0")) > len(shown.strip("0"))


def _column_name(index: int) -> str:
    before, last = divmod(index, 26)
    return (_column_name(before - 1) if before else "") + chr(ord("A") + last)
