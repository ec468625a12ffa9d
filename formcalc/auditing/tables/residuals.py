"""One column of a transcribed table, set beside the regenerated one."""

from collections.abc import Iterator
from functools import cached_property

from formcalc.core.notation import Written
from formcalc.engine.rounding import Parameters
from formcalc.tables.definitions import Column
from formcalc.tables.entries import Arguments, Entries
from formcalc.tables.transcription import Entry, Transcription, completed

_BATCH = 512
_NEARBY = 3
_LARGEST = 10**120  # keeps squares within a float


class Comparison:
    """Residuals are written − expected, in units of the last place. Lists follow the column's entries."""

    def __init__(self, table: Transcription, column: Column, constants: Parameters, rule: Column | None = None) -> None:
        """`rule` is another way to compute the column."""
        self.table = table
        self.column = column
        self.entries = table.columns[column]
        self.places = table.places[column]
        self._constants = constants
        self._rule = rule or column
        self.expected = self._regenerated([table.arguments[entry.row] for entry in self.entries], self.places)

    def _regenerated(self, arguments: list[int], places: int) -> Entries:
        whole = Entries([], [], places)
        for first in range(0, len(arguments), _BATCH):
            at = Arguments(arguments[first : first + _BATCH], self.table.argument_places, self._constants)
            part = at.entries(self._rule, places)
            whole.units.extend(part.units)
            whole.signs.extend(part.signs)
        return whole

    def at(self, argument: int, places: int | None = None) -> Written:
        """The right entry at any argument."""
        return self._regenerated([argument], self.places if places is None else places)(0)

    @cached_property
    def shows_signs(self) -> bool:
        """Many books print no n, and leave the sign to the computer."""
        return any(entry.written.sign < 0 for entry in self.entries)

    def right(self, index: int) -> Written:
        """The expected entry, to the places that the table has hereabouts."""
        entry, right = self.entries[index], self.expected(index)
        places = entry.written.places
        if places != self.places and entry.written.sign:
            nearby = self.entries[max(0, index - _NEARBY) : index + _NEARBY + 1]
            if 2 * sum(other.written.places == places for other in nearby) > len(nearby):
                right = self.at(self.table.arguments[entry.row], places)
        return right

    def beside(self, entry: Entry, right: Written) -> Written:
        """The entry with whatever it leaves unsaid, such as an added 10, taken from `right`."""
        written = entry.written
        if not written.sign or not right.sign:
            return written
        if entry.shown or not self.shows_signs:
            written = written._replace(sign=-1 if written.sign < 0 else right.sign)
        one = 10**written.places
        near = int(right.units) * one // 10**right.places
        if entry.shown == 10 and written.units % 10 * one == near:
            return right  # a spreadsheet writes 3.0000000 as 3
        if entry.shown:
            return completed(written._replace(modulus=entry.shown), near)
        units = int(written.units)
        if self.column.notation.logarithmic and abs(units - near) > 5 * one and abs(units) < 20 * one:
            return completed(written._replace(modulus=10 * one), near)
        return written

    def residual(self, entry: Entry, right: Written) -> float | None:
        """None where the two differ in kind: a dash against a number, or in their n."""
        written = entry.written
        plain = int(written.units - right.units)
        if abs(plain) < 5 and written.places == right.places and written.sign == right.sign:
            return plain
        written = self.beside(entry, right)
        if written.sign != right.sign:
            return None
        if written.places == right.places:
            return max(-_LARGEST, min(_LARGEST, int(written.units - right.units)))
        return float(max(-_LARGEST, min(_LARGEST, (written.fraction - right.fraction) * 10**right.places)))

    @cached_property
    def residuals(self) -> list[float | None]:
        return [self.residual(entry, self.right(index)) for index, entry in enumerate(self.entries)]

    @cached_property
    def numeric(self) -> list[float]:
        """The residuals of the entries that are numbers, and should be."""
        pairs = zip(self.residuals, self.expected.signs, strict=True)
        return [residual for residual, sign in pairs if residual is not None and sign]

    def count_out(self, tolerance: float) -> int:
        return sum(residual is None or abs(residual) > tolerance for residual in self.residuals)

    def argument(self, index: int) -> str:
        return self.table.argument_text(self.table.arguments[self.entries[index].row])

    def unrounded(self) -> Iterator[tuple[Entry, float]]:
        """Residuals from the true values, which keep what the last place says about the next."""
        finer = self._regenerated([self.table.arguments[entry.row] for entry in self.entries], self.places + 2)
        for index, (entry, residual) in enumerate(zip(self.entries, self.residuals, strict=True)):
            if residual is not None and finer.signs[index] and entry.written.places == self.places:
                yield entry, residual + (100 * self.expected.units[index] - finer.units[index]) / 100
