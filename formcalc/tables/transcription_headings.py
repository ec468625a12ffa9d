"""The heading row of a transcribed table: which of its columns hold arguments, entries and differences."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from formcalc.core.notation.digits import normalised
from formcalc.errors import FormcalcError
from formcalc.tables.definitions import TABLES, Column, Definition

_ARGUMENT_HEADINGS = {"φ", "ϕ", "lat", "latitude", "arg", "argument", "no", "num", "diff", "difference"}
_FIELD_HEADINGS = {
    "°": ("°", "deg", "degree", "degrees"),
    "'": ("'", "m", "min", "minute", "minutes"),
    '"': ('"', "sec", "second", "seconds"),
}
# The functions as old books spell them.
_FUNCTIONS = {
    "sin": "sines?|sinus|sen",
    "cos": "cosin(es?|us)?",
    "tan": "tang(ent[es]?)?|tg",
    "cot": "cotan(g(ent[es]?)?)?|co?tg|ctn",
    "sec": "s[eé]cant[es]?",
    "csc": "cos[eé]c(ant[es]?)?",
}
_DIFFERENCE = re.compile(r"(?:d|δ|dif+(?:erences?|erenz)?|c\.? ?d)\.?(?: ?(?:for|per|pour|für)? ?[0-9]+ ?['\"]*)?")
_DEGREE = re.compile(r"(?:[^\W\d]|[ .,:=])*([0-9]{1,3}) ?(?:°|deg(?:rees?|rés?)?|grad)\.?", re.IGNORECASE)


@dataclass
class Block:
    """An argument and its columns, each by its place in the row. A page may have several blocks side by side."""

    argument: dict[int, str] = field(default_factory=dict)  # with the mark of its field, where it has several
    columns: dict[int, Column] = field(default_factory=dict)
    differences: dict[int, Column] = field(default_factory=dict)
    # In the layout N | 0 1 2, what each column adds to the argument, and where the row's leading figures stand.
    endings: dict[int, str] = field(default_factory=dict)
    leading: int | None = None


class Header(NamedTuple):
    blocks: list[Block]
    ignored: list[str]
    width: int
    degree: int | None = None  # of the page, where that heads the minutes


def degree_in(title: str) -> int | None:
    """The degree of a page, from a title such as `38 Degrees` or `Latitude 39°`."""
    found = _DEGREE.fullmatch(title)
    return int(found[1]) if found else None


def _folded(heading: str) -> str:
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", heading).replace("10", ""))


def _spellings(column: Column) -> set[str]:
    """`log_A`, `log A′`, `lg A` and `A`, folded but for their case."""
    names = {_folded(name).removeprefix("log") for name in (column.name, column.label)}
    return {prefix + name for name in names for prefix in ("log", "Log", "LOG", "lg", "")} - {""}


_EVERY_SPELLING = {spelling for table in TABLES.values() for column in table.columns for spelling in _spellings(column)}


def _column_named(heading: str, definition: Definition) -> Column | None:
    folded = re.sub("^logarithm(s|e|us)?", "log", _folded(heading), flags=re.IGNORECASE)
    for name, others in _FUNCTIONS.items():
        folded = re.sub(f"^(log|lg|l)?({name}|{others})$", name, folded, flags=re.IGNORECASE)
    exact = [column for column in definition.columns if folded in _spellings(column)]
    # log M and log m are columns of different tables, and a lone d heads differences.
    if exact or folded == "d" or (folded in _EVERY_SPELLING and not heading.isupper() and not heading.islower()):
        return next(iter(exact), None)
    return next((column for column in definition.columns if folded.lower() in map(str.lower, _spellings(column))), None)


def _words(cell: str) -> str:
    return normalised(cell[:80]).lower().rstrip(".")


def _is_argument(cell: str, definition: Definition) -> bool:
    argument = definition.argument
    return _folded(_words(cell)) in _ARGUMENT_HEADINGS | {_folded(argument.name), _folded(argument.label).lower()}


def read_header(cells: Sequence[str], definition: Definition) -> Header | None:
    if len(list(filter(None, cells))) < 2 and cells[0]:
        return None
    blocks, ignored = [Block()], []
    degree = degree_in(cells[0]) if definition.argument.is_angle else None
    # Log D is a factor, but a D after every column heads its differences.
    has_many_d = [_folded(cell) for cell in cells].count("D") > max(1, cells.count(cells[0]))
    for index, cell in enumerate(cells):
        if blocks[-1].columns and cell and blocks[0].argument and cell == cells[min(blocks[0].argument)]:
            blocks.append(Block())
        block, words = blocks[-1], _words(cell)
        mark = next((mark for mark, names in _FIELD_HEADINGS.items() if re.split("[ _]", words)[-1] in names), "")
        is_seconds = mark == '"' and not block.columns and "'" in block.argument.values() and words == "sec"
        is_name = not (words.isdigit() or is_seconds or (has_many_d and words == "d"))
        if column := _column_named(cell[:80], definition) if is_name else None:
            if column in block.columns.values():
                raise FormcalcError(f"two columns are headed {column.name}; give each its own column of arguments")
            block.columns[index] = column
        elif block.columns and (column := _differenced(cell, block)):
            block.differences[index] = column
        elif mark and definition.argument.is_angle and not block.columns:
            block.argument[index] = mark
        elif (_is_argument(cell, definition) or (degree is not None and cell == cells[0])) and not block.argument:
            block.argument[index] = ""
        elif cell:
            ignored.append(cell)
    if blocks[0].columns and not blocks[0].argument and 0 not in blocks[0].columns:
        blocks[0].argument[0] = ""
        del ignored[: bool(cells[0])]
    # The minutes at the right of a page of sines are for reading it upwards.
    ignored += [cells[index] for block in blocks[1:] if not block.columns for index in block.argument]
    blocks = [block for block in blocks if block.columns and block.argument]
    return Header(blocks, ignored, len(cells), degree) if blocks else None


def _differenced(cell: str, block: Block) -> Column | None:
    """The column whose differences this one holds: the one that it names, or the one before it."""
    columns = list(block.columns.values())
    named = next((column for column in columns if cell == column.difference_name), None)
    column = named or (columns[-1] if _DIFFERENCE.fullmatch(_words(cell)) else None)
    return None if column in block.differences.values() else column


def read_spread_header(cells: Sequence[str], definition: Definition) -> Header | None:
    """The layout N | 0 1 2, in which one column's entries run across the page."""
    if (
        len(definition.columns) > 1
        or definition.argument.is_angle
        or (cells[0] and not _is_argument(cells[0], definition))
    ):
        return None
    digits = (re.fullmatch(r"(?:l|log)?\.? ?([0-9])", _words(cell)) for cell in cells)
    endings = {index: digit[1] for index, digit in enumerate(digits) if digit and index}
    if len(endings) < 3 or "".join(endings.values()) not in "0123456789":
        return None
    block = Block({0: ""}, dict.fromkeys(endings, definition.columns[0]), {}, endings, 1 if min(endings) == 2 else None)
    ignored = []
    for index, cell in enumerate(cells):
        if index > max(endings) and _differenced(cell, block):
            block.differences[index] = definition.columns[0]
        elif cell and index not in (0, block.leading, *endings):
            ignored.append(cell)
    return Header([block], ignored, len(cells))
