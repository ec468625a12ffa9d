"""CSV and its kin: any separator in, and text that no spreadsheet will run out."""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import TextIO

from formcalc import limits
from formcalc.errors import FormcalcError
from formcalc.files.source import Row

_Line = tuple[int, str]

_SEPARATORS = "\t;|,"
_SAMPLE_LINES = 60
_CELL_LINES = 20  # looked through for the end of a quotation that may be a ditto mark

# These are compiled on first use, to keep start-up quick.
_FORMULA = r"'*(?:[\t\r]|\s*[-=+@＝＋－＠])"
_SIGNED_VALUE = r"[-+][0-9 .,:°'\"′″]*(?:[eE][-+]?[0-9]+)? ?[NSEWnsew]?"
_QUOTABLE = r'[",;\t\r\n]'
# The start of any cell that `inert` might change, among cells that NULs part.
_DELICATE = r"\0[-=+@＝＋－＠'\s](?:(?<!-)|(?![0-9 .]*\0))"


def inert(text: str) -> str:
    """Text for a CSV cell: an apostrophe goes before what a spreadsheet would run. Reading takes it off."""
    return "'" + text if re.match(_FORMULA, text) and not re.fullmatch(_SIGNED_VALUE, text) else text


def csv_line(cells: Sequence[str], separator: str = ",") -> str:
    """One row of CSV, inert and quoted."""
    return separator.join(csv_cells(cells)) + "\r\n"


def csv_cells(cells: Sequence[str]) -> Sequence[str]:
    """Rows of plain numbers, which are most rows, take a short way."""
    if is_plain("\0".join(cells)):
        return cells
    return [cell if cell.replace(".", "").isalnum() else _quoted(inert(cell)) for cell in cells]


def is_plain(cells: str) -> bool:
    """Whether these cells, which NULs part, can all stand in CSV as they are."""
    return not (re.search(_DELICATE, f"\0{cells}\0") or any(map(cells.__contains__, '",;\t\r\n')))


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if re.search(_QUOTABLE, cell) else cell


def unguarded(cell: str) -> str:
    """The text without the apostrophe that `inert` gave it."""
    return cell[1:] if cell.startswith("'") and re.match(_FORMULA, cell) else cell


def _revived(cell: str) -> str:
    # The spreadsheets' own way to keep a number's zeros.
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2 else unguarded(cell)


def delimited_rows(text: TextIO) -> Iterator[Row]:
    """The rows that are not empty, each with the number of its first line."""
    lines = _numbered_lines(text)
    sample = list(islice((line for line in lines if line[1].strip(" \r\n")), 1))
    sample += islice(lines, _SAMPLE_LINES)
    if sample and (declared := re.fullmatch(r'"?sep=(.)"?[,;\s]*', sample[0][1], re.IGNORECASE)):
        separator, sample = declared[1], sample[1:]
    else:
        separator = max(_SEPARATORS, key=partial(_fit, [line for _, line in sample]))
    ahead, unread = deque(sample), lines
    width = 0
    while following := ahead.popleft() if ahead else next(unread, None):
        number, line = following
        if '"' in line:
            cells = _quoted_row(number, line, ahead, unread, separator, width)
        else:
            cells = list(map(str.strip, line.split(separator)))
        if "'" in line or '"' in line:
            cells = list(map(_revived, cells))
        if any(cells):
            width = len(cells)
            if width > limits.COLUMNS:
                raise FormcalcError(f"row {number} is past the limit of {limits.COLUMNS:,} columns")
            yield number, cells


def _numbered_lines(text: TextIO) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(iter(partial(text.readline, limits.LINE_CHARACTERS + 2), ""), 1):
        if len(line) > limits.LINE_CHARACTERS and len(line.rstrip("\r\n")) > limits.LINE_CHARACTERS:
            raise FormcalcError(f"line {number} is past the limit of {limits.LINE_CHARACTERS:,} characters")
        # Joined files leave byte-order marks inside, and old ones end in Ctrl-Z or padding.
        yield number, line.strip("\ufeff\x1a\0")


def _fit(lines: Sequence[str], separator: str) -> int:
    """How many lines the separator parts into cells that do not look like several. Titles, at the top, weigh least."""
    # Prose has a space after a semicolon, and a number has one comma at most.
    others = "|".join(rf"\S{re.escape(other)}(?! )" for other in ";|" if other != separator)
    several = re.compile(rf"\t|{others}|,[^ ,]*,\S" if separator != "," else rf"\t|{others}")
    fit = 0
    for number, line in enumerate(lines):
        unquoted = re.sub(r'(?<![^,;\t|])"(?:[^"]|"")+"(?![^,;\t|\r\n])', "text", line[:5000])
        cells = [cell.strip() for cell in unquoted.split(separator)]
        if len(cells) > 1 and not any(map(several.search, cells)):
            fit += (number + 1) * min(len(cells), 4)
    return fit


def _quoted_row(
    number: int, line: str, ahead: deque[_Line], unread: Iterator[_Line], separator: str, width: int
) -> list[str]:
    """`ahead` holds the lines that come before the `unread` ones."""
    import csv

    def following() -> Iterator[str]:
        while ahead:
            yield ahead.popleft()[1]
        yield from (text for _, text in unread)

    def parsed(lines: Iterator[str]) -> list[str]:
        return [
            cell.strip() for cell in next(csv.reader(lines, delimiter=separator, strict=True, skipinitialspace=True))
        ]

    # A ditto mark typed by hand would open a quotation. The width of the row above tells the two apart.
    edge = re.escape(separator)
    as_dittos, dittos = re.subn(rf'(?<![^{edge}]) *" *(?![^{edge}\r\n])', '""""', line)
    if dittos and line.rstrip().endswith('"'):
        ahead.extend(islice(unread, max(0, _CELL_LINES - len(ahead))))
        dittos *= not _opens_a_cell(line, [text for _, text in islice(ahead, _CELL_LINES)], separator, width)
    for candidate in (line, as_dittos) if dittos else ():
        try:
            cells = parsed(iter([candidate]))
        except csv.Error:
            continue
        if len(cells) == width or (candidate is as_dittos and line.count('"') == dittos == 1):
            return cells
    try:
        return parsed(chain([line], following()))
    except csv.Error as error:
        if "limit" in str(error):
            cause = f"a quoted cell is past the limit of {limits.QUOTED_CHARACTERS:,} characters"
        else:
            cause = 'a quotation mark opens a cell and does not close it; inside quotes, write " twice'
        raise FormcalcError(f"row {number}: {cause}") from None


def _opens_a_cell(line: str, below: Sequence[str], separator: str, width: int) -> bool:
    """Whether the quotation mark that ends a line opens a cell that starts with a line break, and is no ditto."""
    import csv

    reader = csv.reader([line, *below], delimiter=separator, strict=True, skipinitialspace=True)
    try:
        cells = next(reader)
    except csv.Error:
        return False
    quoted = next((cell for cell in cells if cell.lstrip(" ").startswith(("\r", "\n"))), "")
    # What seems to close it may be another ditto, or a mark of seconds, in a row of its own.
    is_a_row = reader.line_num > 1 and below[0].count(separator) + 1 == width
    if not quoted or quoted.rstrip(" ").endswith(separator) or (is_a_row and re.search(r"[0-9\r\n]$", quoted)):
        return False
    return len(cells) == width or not is_a_row
