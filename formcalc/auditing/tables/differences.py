"""Checking the columns of differences that a book prints beside its entries."""

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from statistics import mode
from typing import NamedTuple

from formcalc.auditing.causes.pen_slips import pen_slip
from formcalc.auditing.tables.residuals import Comparison
from formcalc.auditing.tables.table_audit import TableFinding
from formcalc.core.notation import Angle, Number, Written
from formcalc.core.notation.digits import normalised
from formcalc.core.rows import row_id

_FITTING = 0.75  # the share of a column that must follow one rule, for the rest to be called misprints
_SAMPLE = 200  # of the differences, to choose that rule
_NUMBER = re.compile(r"[-+]? ?([0-9]{0,20})(?:[.,]([0-9]{1,20}))?")


class CheckedDifferences(NamedTuple):
    checked: int  # none, where they follow no rule that is known
    findings: list[TableFinding]


class _Rule(NamedTuple):
    towards: int  # 1 for the change to the next row, -1 for that from the row before
    factor: Fraction  # from that change, in units of the last place, to what is printed


class _Column:
    def __init__(self, comparison: Comparison, tolerance: float) -> None:
        table = comparison.table
        self.comparison, self.tolerance = comparison, Fraction(tolerance)
        self.step = mode(after - before for before, after in pairwise(table.arguments))
        self._indices = {table.arguments[entry.row]: index for index, entry in enumerate(comparison.entries)}

    def rules(self) -> Iterator[_Rule]:
        """For a whole step, for 1″, 10″ or 1′ of it, or as a decimal fraction."""
        table = self.comparison.table
        notation, step = table.definition.argument.notation, Fraction(abs(self.step), 10**table.argument_places)
        parts = (1, 10, notation.base) if isinstance(notation, Angle) else (1,)
        factors = (Fraction(1), *(part / step for part in parts), Fraction(1, 10**self.comparison.places))
        return (_Rule(towards, factor) for factor in factors for towards in (1, -1))

    def _entry(self, argument: int) -> tuple[int, int] | None:
        """The right entry and the printed one, in units of the last place."""
        comparison, index = self.comparison, self._indices.get(argument)
        right = comparison.at(argument) if index is None else comparison.expected(index)
        residual = 0 if index is None else comparison.residuals[index]
        return (int(right.units), int(right.units) + round(residual or 0)) if right.sign else None

    def due(self, row: int, rule: _Rule) -> list[Fraction]:
        """The difference of the right entries, and that of the printed ones. Either will do."""
        argument = self.comparison.table.arguments[row]
        here, there = self._entry(argument), self._entry(argument + rule.towards * self.step)
        return (
            [abs(one - other) * rule.factor for one, other in zip(here, there, strict=True)] if here and there else []
        )

    def fits(self, row: int, written: Written, rule: _Rule) -> bool:
        allowed = max(self.tolerance, Fraction(1)) * max(rule.factor, Fraction(1, 10**written.places))
        due = self.due(row, rule)
        return not due or any(abs(written.fraction - one) <= allowed for one in due)


def check_differences(comparison: Comparison, tolerance: float) -> CheckedDifferences:
    """Their signs are not checked, since most books leave them out."""
    table = comparison.table
    texts = table.differences.get(comparison.column, {})
    if len(set(table.arguments)) < 2 or not texts:
        return CheckedDifferences(0, [])
    column = _Column(comparison, tolerance)
    printed = {row: _size(text) for row, text in texts.items() if re.search("[0-9]", text)}
    legible = [(row, written) for row, written in printed.items() if written]
    if not legible or not column.step:
        return CheckedDifferences(0, [])
    sample = legible[:: len(legible) // _SAMPLE + 1]
    scores = {rule: sum(column.fits(row, written, rule) for row, written in sample) for rule in column.rules()}
    rule = max(scores, key=scores.__getitem__)
    if scores[rule] < _FITTING * len(sample):
        return CheckedDifferences(0, [])
    places = mode(written.places for _, written in legible)
    findings = [
        _misprint(comparison, row, written, Written(round(due[0] * 10**places), places))
        for row, written in printed.items()
        if not (written and column.fits(row, written, rule)) and (due := column.due(row, rule))
    ]
    return CheckedDifferences(len(printed), findings)


def _size(text: str) -> Written | None:
    found = _NUMBER.fullmatch(normalised(text[:50]))
    return Written(int(found[1] + (found[2] or "")), len(found[2] or "")) if found else None


def _misprint(comparison: Comparison, row: int, written: Written | None, right: Written) -> TableFinding:
    table, column = comparison.table, comparison.column
    text, argument = table.differences[column][row], table.argument_text(table.arguments[row])
    expected = text[0] * (text[0] in "-−") + Number().write(right)
    cause = (written and pen_slip(written, right, Number())) or "unknown"
    message = f"The difference of {column.label} at {argument} reads {text}, but should be {expected}."
    name = column.difference_name
    return TableFinding(
        row_id(row + 1, name), "slip", cause, text, expected, message, name, argument, str(table.lines[row])
    )
