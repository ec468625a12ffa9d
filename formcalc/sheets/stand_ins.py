"""A field book's columns, such as deflections, converted to the form's own. The form declares how."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from formcalc.catalog.vocabulary import Vocabulary, vocabulary
from formcalc.core.notation import ANGLES, ILLEGIBLE, Angle, Style, Written
from formcalc.core.notation.angles import CIRCLE
from formcalc.core.notation.digits import decimal_mark
from formcalc.core.origins import origin_of
from formcalc.core.rows import Row, row_id, split_rows
from formcalc.core.sheet import Sheet
from formcalc.engine.graph import Cell
from formcalc.engine.repeated_rows import FieldBook, StandIn
from formcalc.errors import FormcalcError, located, raise_all
from formcalc.files.source import warn_once

_SIDE = r"(r|rt|right|ขวา|右)|(l|lt|left|ซ้าย|左)"
_SIDED = re.compile(rf"(?:(?:{_SIDE})\.? ?)?(.*?)(?: ?(?<![a-z])(?:{_SIDE})\.?)?", re.IGNORECASE | re.DOTALL)
_MOST_PROBLEMS = 20


def in_own_columns(sheet: Sheet) -> Sheet:
    """Raises FormcalcError where the field book's entries do not fix the form's."""
    known = vocabulary(sheet.form)
    if not known.stand_ins:
        return sheet
    _, rows = split_rows({id: text for id, text in sheet.entries.items() if text.strip("-–— ")})
    columns = {column for row in rows for column in row}
    try:
        for stand_in in known.stand_ins:
            if not columns.isdisjoint(stand_in.headings):
                sheet = _converted(sheet, rows, stand_in, known)
    except FormcalcError as error:
        problems = error.problems[:_MOST_PROBLEMS] or (error,)
        raise_all(located(problem, origin_of(sheet, problem.cell or "")) for problem in problems)
    return sheet


class _Angles:
    """Reads entries as seconds, and writes seconds as an entry to the places that were read."""

    def __init__(self, options: Mapping[str, Any], texts: Sequence[str]) -> None:
        self._plain: Angle = ANGLES[options["angles"]]
        mark = options["decimal_mark"] or decimal_mark(texts)
        self._style = Style(mark, options["angles"] == "packed", azimuth_from=options["azimuth_from"])
        self._places = 0
        self.problems: list[FormcalcError] = []

    def read(self, text: str, cell: Cell | None, id: str) -> Fraction:
        assert cell
        try:
            written = self._plain.adopted(cell.notation).read(text, self._style)
            if written.flaw or written.modulus:
                raise FormcalcError(written.flaw or "this must be written in full")
        except FormcalcError as error:
            self.problems.append(located(error, cell=id))
            return Fraction(0)
        self._places = max(self._places, written.places)
        return written.fraction * self._plain.scale

    def write(self, seconds: Fraction) -> str:
        own = seconds % CIRCLE / self._plain.scale
        # The mean of two faces may need one place more.
        places = self._places + ((own * 10**self._places).denominator != 1)
        text = self._plain.write(Written(round(own * 10**places), places))
        return text.replace(".", self._style.decimal_mark or ".")


def _converted(sheet: Sheet, rows: Sequence[Row], stand_in: StandIn, known: Vocabulary) -> Sheet:
    form = known.form
    options = form.settle({name: value for name, value in sheet.options.items() if name != "lookup_table"})
    own = [{column: row[column].strip() for column in stand_in.headings if column in row} for row in rows]
    angles = _Angles(options, list(sheet.entries.values()))
    cell = known.row_cell(stand_in.written_as or stand_in.column)
    has_signs = any(text[0] in "+-−" for row in own for text in row.values())
    told: set[str] = set()

    def seconds(number: int, column: str, text: str) -> Fraction:
        id = row_id(number, column)
        if column in stand_in.from_north and options["azimuth_from"] == "south" and not re.search("(?i)[nsew]", text):
            # Only a sheet that says so counts even its bearings from south.
            is_stated = "azimuth_from" in sheet.options
            way = "south, as azimuth_from says" if is_stated else "north, though this form's azimuths count from south"
            cause = f"a {column} with no letters is read from {way}; azimuth_from = north would settle both"
            warn_once(told, column, sheet.source or sheet.form, cause)
            return angles.read(text, cell, id) + CIRCLE // 2 * (not is_stated)
        if column not in stand_in.sided:
            return angles.read(text, cell, id)
        sides = _SIDED.fullmatch(text)
        assert sides
        right, left = sides[1] or sides[4], sides[2] or sides[5]
        size = angles.read(sides[3], cell, id)
        if (left and right) or (size < 0 and (left or right)) or (size and not (left or right or has_signs)):
            angles.problems.append(FormcalcError("say which way it turns, with one L or R", id))
        return -size if left else size

    illegible = {number for number, row in enumerate(own, 1) if ILLEGIBLE in row.values()}
    if illegible and stand_in.given:
        raise FormcalcError("the next angle cannot be found without this", row_id(min(illegible), stand_in.column))
    read = [
        {column: seconds(number, column, text) for column, text in row.items() if number not in illegible}
        for number, row in enumerate(own, 1)
    ]
    given = {id: angles.read(sheet.entries[id], known.cell(id), id) for id in stand_in.given if sheet.entries.get(id)}
    raise_all(angles.problems)
    branch = form.rows.branch.name if form.rows and form.rows.branch else None
    book = FieldBook(read, frozenset(number for number, row in enumerate(rows, 1) if branch in row), given, options)

    entries = dict(sheet.entries)
    for number, angle in enumerate(stand_in.angles(book), 1):
        for column in stand_in.headings:
            entries.pop(row_id(number, column), None)
        if angle is not None or number in illegible:
            id = row_id(number, stand_in.column)
            if entries.get(id, "").strip("-–— "):
                raise FormcalcError(f"this is given twice, once as {next(iter(own[number - 1]))}", id)
            entries[id] = ILLEGIBLE if angle is None else angles.write(angle)
    kept = {name: value for name, value in sheet.options.items() if name not in stand_in.options}
    return replace(sheet, entries=entries, options=kept)
