"""A file's pages of tables, as rows that the audit of a table reads."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from formcalc.auditing.tables.check_table import audit_transcription
from formcalc.core.notation import Style, Written
from formcalc.errors import FormcalcError
from formcalc.files.source import Row
from formcalc.tables.definitions import TABLES, Definition, tables_of_logarithms
from formcalc.tables.transcription import read_transcription
from formcalc.transcribing.figures.grids import page_grid
from formcalc.transcribing.pages.page import Box, Page, around
from formcalc.transcribing.tables.columns import FEWEST_ROWS, Entry, TableColumn, table_columns
from formcalc.transcribing.tables.entries import Group
from formcalc.transcribing.tables.factor_columns import factor_rows

_FEWEST_ENTRIES = 12  # for a page to be taken for a table unasked
_BAR = "\u0304"


@dataclass
class PrintedTable:
    definition: Definition
    places: int | None  # of every column, if they are known
    rows: list[Row] = field(default_factory=list)  # with their line numbers, under headings
    spots: dict[tuple[int, str], tuple[Page, Box]] = field(default_factory=dict)  # by an entry's line and text
    pages: list[Page] = field(default_factory=list)
    passed_over: int = 0  # groups of three digits or more that are no entries
    source: str = ""


def printed_tables(pages: Sequence[Page], named: Definition | None = None) -> list[PrintedTable]:
    """Unless a table is named, only a page that is mostly one counts."""
    tables: dict[tuple[Definition, int | None], PrintedTable] = {}
    for page in pages:
        for part in _of_logarithms(page, named) or _of_factors(page, named):
            whole = tables.setdefault((part.definition, part.places), replace(part, rows=[], pages=[], passed_over=0))
            headings = [cells for _, cells in whole.rows if cells[0] == part.definition.argument.name]
            whole.rows += part.rows[bool(headings) and part.rows[0][1] == headings[-1] :]
            whole.spots |= part.spots
            whole.pages += part.pages
            whole.passed_over += part.passed_over
    return list(tables.values())


def _of_logarithms(page: Page, named: Definition | None) -> list[PrintedTable]:
    definitions = [one for one in tables_of_logarithms() if not named or one.name == named.name]
    columns, others = table_columns(page, definitions, 3 if named else FEWEST_ROWS) if definitions else ([], 0)
    count = sum(len(column.entries) for column in columns)
    if not named and (count < _FEWEST_ENTRIES or 2 * count < others):
        return []
    tables = []
    for places in dict.fromkeys(column.places for column in columns):
        own = _to_one_scale([_with_leading_figures(column) for column in columns if column.places == places])
        tables.append(_table(own, page))
        tables[-1].passed_over = others * (len(tables) == 1)
    return tables


def _with_leading_figures(column: TableColumn) -> TableColumn:
    """A space may set an entry's first figures apart. They are its own if such groups mostly prove right."""

    def whole(entry: Entry) -> Group:
        groups = (entry.group.with_those_before(count) for count in range(4))
        return next((one for one in groups if _is_whole(one, column.places)), entry.group)

    longer = {one: one._replace(group=group) for one in column.entries if (group := whole(one)).text != one.group.text}
    if 2 * sum(map(column.fits, longer.values())) <= len(longer):
        return column
    return replace(column, entries=[longer.get(one, one) for one in column.entries])


def _is_whole(group: Group, places: int) -> bool:
    return len(group.digits) >= places and (len(group.digits) == places or any(mark in group.text for mark in ".,"))


def _to_one_scale(columns: list[TableColumn]) -> list[TableColumn]:
    """The decimals of log 25 are those of log 250. The columns beside it, or its characteristics, say which it is."""
    if columns[0].definition.argument.is_angle:
        return columns
    step, scaled = max(column.step for column in columns), []
    for column in columns:
        shown = (one for one in column.entries if len(one.group.digits) == column.places + 1)
        powers = Counter(int(one.group.digits[0]) - math.floor(one.logarithm + 1e-9) for one in shown)
        power = max(powers.most_common(1)[0][0], 0) if powers.total() > 2 else round(math.log10(step / column.step))
        entries = [
            one._replace(argument=one.argument * 10**power, logarithm=one.logarithm + power) for one in column.entries
        ]
        scaled.append(replace(column, entries=entries, step=column.step * 10**power))
    return scaled


def _table(columns: Sequence[TableColumn], page: Page) -> PrintedTable:
    definition, rows = columns[0].definition, dict[int, tuple[int, dict[str, str]]]()
    table = PrintedTable(definition, columns[0].places, pages=[page])
    across = sorted(columns, key=lambda one: one.entries[0].group.box.left)

    def line_of(entry: Entry) -> int:
        return page.lines[entry.group.line].number or entry.group.line + 1

    for column in across:
        counts_ten = _shows_characteristics(column)
        for entry in column.entries:
            line, texts = rows.setdefault(entry.argument, (line_of(entry), {}))
            texts.setdefault(
                column.function.name,
                text := entry_as_shown(entry.group.text, entry.logarithm, column.places, counts_ten),
            )
            table.spots[line, text] = page, entry.group.box
        for one, other in pairwise(column.entries):
            for argument in range(one.argument + column.step, other.argument, column.step):
                rows.setdefault(argument, (line_of(one), {}))[1].setdefault(column.function.name, "?")
    names = list(dict.fromkeys(column.function.name for column in across))
    table.rows.append((1, [definition.argument.name, *names]))
    for argument, (line, texts) in sorted(rows.items()):
        written = definition.argument.notation.write(Written(argument, 0))
        table.rows.append((line, [written, *(texts.get(name, "") for name in names)]))
    return table


def _shows_characteristics(column: TableColumn) -> bool:
    """Whether the figures before its decimals are mostly the characteristics of its arguments, in any notation."""
    before = [
        (one.group.digits[: -column.places], one) for one in column.entries if len(one.group.digits) > column.places
    ]
    right = (
        int(digits) in (abs(whole := _characteristic(one.logarithm, column.places)), whole + 10)
        for digits, one in before
    )
    return 2 * sum(right) > len(before)


def _characteristic(logarithm: float, places: int) -> int:
    return math.floor(round(logarithm, places))


def entry_as_shown(text: str, logarithm: float, places: int, with_characteristic: bool = True) -> str:
    """With its point, wherever the page has one or none. A characteristic that is right only if barred gets its bar."""
    digits = "".join(filter(str.isdigit, text))
    whole, decimals = digits[:-places], digits[-places:]
    if not (whole and with_characteristic and len(whole) < 3):
        return "." * (len(decimals) == places and bool(whole or text[0] in ".,")) + decimals
    is_barred = _BAR in text or int(whole) == -_characteristic(logarithm, places) > 0
    return f"{whole}{_BAR * is_barred}.{decimals}"


def _of_factors(page: Page, named: Definition | None) -> list[PrintedTable]:
    """These change too slowly to be known by their last figures, so they need their arguments."""
    grid = page_grid(page)
    if not named and sum(bool(row.cells) for row in grid) < _FEWEST_ENTRIES:
        return []
    definitions = [named] if named else [one for one in TABLES.values() if one.ellipsoid]
    found = [(factor_rows(grid, one, by_headings=bool(named)), one) for one in definitions]
    least = 0 if named else sum(len(row.cells) for row in grid) / 3
    found = [(rows, one) for rows, one in found if rows and sum(len(cells) - 1 for _, cells in rows) >= least]
    if not named:  # several factors share their first figures
        found = [max(found, key=lambda pair: _agreeing(*pair))] if found else []
    if not found or (not named and _agreeing(*found[0]) < least / 2):
        return []
    rows, definition = found[0]
    return [PrintedTable(definition, None, rows, dict(_spots(rows, page)), [page])]


def _agreeing(rows: Sequence[Row], definition: Definition) -> int:
    try:
        audit = audit_transcription(read_transcription("", definition, Style(), True, rows))
    except FormcalcError:
        return 0
    is_as_defined = not any(finding.kind == "method" and finding.cause == "unknown" for finding in audit.findings)
    return is_as_defined * sum(
        len(one.comparison.entries) - one.comparison.count_out(audit.tolerance) for one in audit.columns
    )


def _spots(rows: Sequence[Row], page: Page) -> Iterator[tuple[tuple[int, str], tuple[Page, Box]]]:
    lines = {line.number or place: line for place, line in enumerate(page.lines, 1)}
    for number, cells in rows:
        for text in filter(None, cells[1:]):
            if number in lines and (start := lines[number].text.find(text)) >= 0:
                yield (number, text), (page, around(lines[number].boxes[start : start + len(text)]))
