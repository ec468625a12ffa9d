"""Reading a table that someone has copied from a book: its rows, its arguments and its entries."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from formcalc.core.notation import ILLEGIBLE, INTERIOR, Angle, Number, Style, Written
from formcalc.core.notation.digits import decimal_mark, normalised
from formcalc.errors import FormcalcError, located, raise_all
from formcalc.files.source import Row, source_name
from formcalc.files.spreadsheets.read_rows import read_grid
from formcalc.tables.definitions import Argument, Column, Definition
from formcalc.tables.transcription_rows import FILES, TableRow, read_pages
from formcalc.tables.transcription_rows import WrongTable as WrongTable

_MOST_PROBLEMS = 20
_NO_VALUE = re.compile(r"-+|[-+]? ?(∞|inf\.?|infinite)", re.IGNORECASE)
_DITTO = ('"', "''", "〃", "do.")
# An entry with its leading digits left off. A star says that they have changed.
_SHORT = re.compile(r"(\*?) ?(?:\.{2,} ?)?([.,]?) ?([0-9][0-9 ]*?) ?(n?)")
_BARE = re.compile(r"[0-9]{1,2}'?")
_MOST_GARBLED = 0.25  # of a column. With more, it is not the column that its heading says


class Entry(NamedTuple):
    row: int  # among the rows that hold entries, from 0
    text: str
    written: Written  # with any leading digits that the entries above it supply
    shown: int = 0  # where those were left off, the modulus of the digits that are there


class Garbled(NamedTuple):
    """Figures with a letter among them, as OCR leaves."""

    row: int
    column: Column | None  # None for the argument, which the rows on both sides then give
    text: str


class Transcription(NamedTuple):
    source: str
    definition: Definition
    lines: list[int]  # each row's number in the file
    arguments: list[int]  # in units of their last place
    argument_places: int
    columns: dict[Column, list[Entry]]
    places: dict[Column, int]  # what most of a column's entries have
    illegible: int
    ignored: list[str]  # the headings of other columns
    differences: dict[Column, dict[int, str]]  # by row
    garbled: list[Garbled]
    titles: list[str]

    def argument_text(self, units: int) -> str:
        return self.definition.argument.notation.write(Written(units, self.argument_places))


def read_transcription(
    path: str | PathLike[str],
    definition: Definition,
    style: Style,
    allow_garbled: bool = False,
    grid: Iterable[Row] | None = None,
    known_places: int | None = None,
) -> Transcription:
    """Raises FormcalcError, naming the line and the column of whatever cannot be read.

    With `allow_garbled`, a few entries that are nearly figures are listed instead. `grid` is the file's rows, if
    they have been read already, and `known_places` those of its columns, if the entries need not show them.
    """
    source = source_name(path)
    try:
        if grid is None and Path(path).suffix.lower() in (".pdf", ".json", ".jsonl", ".toml"):
            raise FormcalcError(f"a table is read from {FILES}; `formcalc transcribe --table` reads a page into one")
        rows, ignored, titles = read_pages(read_grid(path) if grid is None else grid, definition)
        style = style._replace(decimal_mark=style.decimal_mark or _decimal_mark(rows))
        problems: list[FormcalcError] = []
        garbled: list[Garbled] = []
        arguments = _arguments(rows, definition.argument, style, problems, garbled if allow_garbled else None)
        columns, places = {}, {}
        for column in definition.columns:
            texts = [(number, row.texts[column]) for number, row in enumerate(rows) if column in row.texts]
            if legible := [(number, text) for number, text in texts if ILLEGIBLE not in text]:
                spoiled = _garbled(column, legible, style) if allow_garbled else {}
                garbled += spoiled.values()
                legible = [(number, text) for number, text in legible if number not in spoiled]
                columns[column], places[column] = _entries(column, legible, rows, style, problems, known_places)
        raise_all(problems[:_MOST_PROBLEMS])
        if not columns:
            raise FormcalcError("the table has no legible entry")
    except WrongTable as error:
        raise WrongTable(error.cause, source=source) from None
    except FormcalcError as error:
        raise located(error, source) from None
    finest = max(argument.places for argument in arguments)
    units = [int(argument.units) * 10 ** (finest - argument.places) for argument in arguments]
    illegible = sum(ILLEGIBLE in text for row in rows for text in row.texts.values())
    lines = [row.line for row in rows]
    differences = {
        column: {
            number: text
            for number, row in enumerate(rows)
            if ILLEGIBLE not in (text := row.differences.get(column, ILLEGIBLE))
        }
        for column in columns
    }
    return Transcription(
        source, definition, lines, units, finest, columns, places, illegible, ignored, differences, garbled, titles
    )


def completed(written: Written, near: int) -> Written:
    """An entry that is known only modulo something, with the leading digits that bring it nearest to `near`."""
    half = written.modulus // 2
    return written._replace(units=near + (written.units - near + half) % written.modulus - half, modulus=0)


def _decimal_mark(rows: Sequence[TableRow]) -> str | None:
    return decimal_mark(text for row in rows[:200] for text in row.texts.values() if ".." not in text)


def _arguments(
    rows: Sequence[TableRow],
    argument: Argument,
    style: Style,
    problems: list[FormcalcError],
    garbled: list[Garbled] | None,
) -> list[Written]:
    arguments = as_they_stand = _read_arguments(rows, argument, style, minutes=False)
    if argument.is_angle and (
        bare := [row.argument for row in rows if _BARE.fullmatch(row.argument.replace("′", "'"))]
    ):
        # A book prints the degree once, and only minutes below it. Take the reading that keeps better order.
        as_minutes = _read_arguments(rows, argument, style, minutes=True)
        marked = any(re.search("^0[0-9]|['′]", text) for text in bare) or rows[0].page is not None
        if _disorder(as_minutes) < _disorder(as_they_stand) + marked:
            arguments = as_minutes
    for number, (row, error) in enumerate(zip(rows, arguments, strict=True)):
        if not isinstance(error, FormcalcError):
            continue
        if garbled is not None and _is_nearly_figures(row.argument) and (due := _between(arguments, number)):
            arguments[number] = due
            garbled.append(Garbled(number, None, row.argument))
        else:
            problems.append(error)
    return [written for written in arguments if isinstance(written, Written)]


def _between(arguments: Sequence[Written | FormcalcError], number: int) -> Written | None:
    """The argument that the step of the rows about it leaves for this one."""
    near = {
        row: one
        for row, one in enumerate(arguments[max(0, number - 2) : number + 3], max(0, number - 2))
        if isinstance(one, Written)
    }
    if not {number - 1, number + 1} < near.keys() or len({one.places for one in near.values()}) > 1:
        return None
    before = near[number - 1]
    step = (near[number + 1].units - before.units) // 2
    is_even = all(one.units == before.units + step * (row - number + 1) for row, one in near.items())
    return before._replace(units=before.units + step) if is_even else None


def _disorder(arguments: Sequence[Written | FormcalcError]) -> int:
    read = [written for written in arguments if isinstance(written, Written)]
    steps = [after.fraction - before.fraction for before, after in pairwise(read)]
    return 2 * (len(arguments) - len(read)) + min(sum(step < 0 for step in steps), sum(step > 0 for step in steps))


def _read_arguments(
    rows: Sequence[TableRow], argument: Argument, style: Style, minutes: bool
) -> list[Written | FormcalcError]:
    """With `minutes`, a lone number is minutes of the degree above it."""
    arguments: list[Written | FormcalcError] = []
    angles = argument.notation if isinstance(argument.notation, Angle) else INTERIOR
    degree = None
    for row in rows:
        degree = degree if row.page is None else row.page
        try:
            text = normalised(row.argument)
            if not text:
                raise FormcalcError("the row has entries but no argument")
            if minutes and degree is not None and _BARE.fullmatch(text):
                text = f"{degree} {text.rstrip(chr(39))}"
            elif minutes and _BARE.fullmatch(text):
                raise FormcalcError("no degree stands above these minutes")
            if argument.is_angle and (sixty := re.fullmatch(rf"([0-9]{{1,3}})[° ]+{angles.base}'?", text)):
                written = argument.notation.read(str(int(sixty[1]) + 1))  # the last row of a page
            else:
                written = argument.notation.read(text, style)
            if written.flaw or (written.units < 0 and not argument.signed):
                raise FormcalcError(written.flaw or "it cannot be negative")
        except FormcalcError as error:
            arguments.append(FormcalcError(error.cause, f"line {row.line}, {argument.name}"))
            continue
        arguments.append(written)
        degree = int(written.units // (angles.degree * 10**written.places)) if written.units >= 0 else None
    return arguments


def _entries(
    column: Column,
    texts: Sequence[tuple[int, str]],
    rows: Sequence[TableRow],
    style: Style,
    problems: list[FormcalcError],
    known_places: int | None,
) -> tuple[list[Entry], int]:
    """A column's entries, and the places that most of them have."""
    read: list[tuple[int, str, Written | re.Match[str] | None]] = []
    for row, text in texts:
        try:
            plain = normalised(text)
            read.append(
                (row, text, None if plain in _DITTO else _SHORT.fullmatch(plain) or _full(column, plain, style))
            )
        except FormcalcError as error:
            problems.append(FormcalcError(error.cause, f"line {rows[row].line}, {column.name}"))
    counts = Counter(found.places for *_, found in read if isinstance(found, Written) and found.sign)
    lengths = (len(found[3].replace(" ", "")) for *_, found in read if isinstance(found, re.Match))
    places = max(counts, key=lambda places: (counts[places], places)) if counts else max(lengths, default=column.places)
    places = known_places or places
    entries: list[Entry] = []
    for row, text, found in read:
        if isinstance(found, Written):
            entries.append(Entry(row, text, found, found.modulus))
        elif found:
            entries.append(_shortened(row, text, found, places, entries))
        elif entries:
            entries.append(entries[-1]._replace(row=row, text=text))
        else:
            problems.append(FormcalcError("no entry stands above this ditto", f"line {rows[row].line}, {column.name}"))
    return entries, places


def _garbled(column: Column, texts: Sequence[tuple[int, str]], style: Style) -> dict[int, Garbled]:
    """By row. Nothing, if there are too many for the column to be taken as figures."""
    found = {}
    for row, text in texts:
        try:
            if _is_nearly_figures(text) and not _SHORT.fullmatch(normalised(text)):
                _full(column, normalised(text), style)
        except FormcalcError:
            found[row] = Garbled(row, column, text)
    return found if len(found) <= _MOST_GARBLED * len(texts) else {}


def _is_nearly_figures(text: str) -> bool:
    return 0 < len(re.findall(r"[^0-9 .,]", text)) <= sum(map(str.isdigit, text)) < 40


def _full(column: Column, text: str, style: Style) -> Written:
    if _NO_VALUE.fullmatch(text):
        return Written(0, 0, 0)
    written = column.notation.read(text, style)
    # No logarithm is so large, but a misplaced point makes one look it. The audit needs it as it stands.
    return Number().read(text.removesuffix("n").strip(), style)._replace(sign=written.sign) if written.flaw else written


def _shortened(row: int, text: str, parts: re.Match[str], places: int, above: Sequence[Entry]) -> Entry:
    star, point, digits, negative = parts.groups()
    digits = digits.replace(" ", "")
    modulus, sign = 10 ** len(digits), -1 if negative else 1
    if point or len(digits) == places:
        return Entry(row, text, Written(int(digits), len(digits), sign, modulus=modulus), modulus)
    if len(digits) > places:
        return Entry(row, text, Written(int(digits), places, sign))
    written = Written(int(digits), places, sign, modulus=modulus)
    before = [entry.written for entry in above[-2:] if entry.written.sign and entry.written.places == places]
    if not before:
        return Entry(row, text, written, modulus)
    last = int(before[-1].units)
    units = last - last % modulus + int(digits)
    # Some books leave it to the reader to see that the leading digits have changed.
    trend = 2 * last - int(before[0].units)
    nearest = int(completed(written, trend).units)
    if star or 10 * abs(nearest - trend) < modulus:
        units = nearest
    return Entry(row, text, Written(units, places, before[-1].sign, modulus=before[-1].modulus), modulus)
