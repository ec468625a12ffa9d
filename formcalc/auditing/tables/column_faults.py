"""One column's faults as findings, each with its likely cause."""

from collections.abc import Iterator, Sequence
from statistics import median_low

from formcalc.auditing.causes.pen_slips import pen_slip
from formcalc.auditing.tables.residuals import Comparison
from formcalc.auditing.tables.table_audit import CheckedColumn, TableFinding
from formcalc.core.notation import Written
from formcalc.core.rows import (
    row_id,
)
from formcalc.tables.entries import entry_text
from formcalc.tables.transcription import Entry


def column_findings(
    checked: CheckedColumn, columns: Sequence[CheckedColumn], tolerance: float
) -> Iterator[TableFinding]:
    comparison, verdicts, variant = checked
    name, label = comparison.column.name, comparison.column.label
    if variant:
        yield TableFinding(None, "method", "variant", None, variant, f"{label} was computed {variant}.", name)
    if _is_fault(verdicts.offset, tolerance):
        message = f"{label} has a systematic offset: it is {_units(verdicts.offset)} throughout."
        yield TableFinding(None, "method", "unknown", None, None, message, name)
    for stretch in verdicts.stretches:
        yield _stretch(comparison, stretch, verdicts.offset, tolerance)
    for index, offset in verdicts.misprints.items():
        yield _misprint(comparison, index, offset, [other.comparison for other in columns if other is not checked])


def column_notes(checked: CheckedColumn, tolerance: float) -> Iterator[str]:
    comparison, verdicts, _ = checked
    label = comparison.column.label
    if verdicts.mean and not _is_fault(verdicts.offset, tolerance):
        why = ", as if it had been cut off and not rounded" if -0.65 < verdicts.mean < -0.35 else ""
        yield f"{label} is out by {verdicts.mean:+.1f} of a unit on average{why}. That is within the tolerance."
    if not comparison.shows_signs and -1 in comparison.expected.signs:
        yield f"{label} shows no n, so its signs were not checked."


def _is_fault(offset: int, tolerance: float) -> bool:
    return bool(offset) and abs(offset) >= tolerance


def _units(count: float) -> str:
    size = round(abs(count))
    return f"{size:,} unit{'s' * (size != 1)} of the last place too {'high' if count > 0 else 'low'}"


def _stretch(comparison: Comparison, stretch: range, offset: int, tolerance: float) -> TableFinding:
    column, entries = comparison.column, comparison.entries
    residuals = [residual for index in stretch if (residual := comparison.residuals[index]) is not None]
    middle = median_low(residuals)
    cause, how = "unknown", "does not follow its formula"
    if 10 * sum(abs(residual - middle) <= max(tolerance, 1) for residual in residuals) >= 9 * len(residuals):
        how = f"has a systematic offset: it is {_units(middle)}"
    for shift, neighbour in ((-1, "above"), (1, "below")):
        inside = [index for index in stretch if 0 <= index + shift < len(entries)]
        moved = (comparison.residual(entries[index], comparison.expected(index + shift)) for index in inside)
        if 10 * sum(rest is not None and abs(rest - offset) <= 1 for rest in moved) >= 9 * len(inside):
            cause, how = "table-row", f"has slipped by a row: each entry is that of the row {neighbour}"
    first, last = comparison.argument(stretch[0]), comparison.argument(stretch[-1])
    message = f"From {first} to {last} ({len(stretch):,} entries), {column.label} {how}."
    line = str(comparison.table.lines[entries[stretch[0]].row])
    return TableFinding(None, "method", cause, None, None, message, column.name, first, line)


def _misprint(comparison: Comparison, index: int, offset: int, others: Sequence[Comparison]) -> TableFinding:
    column, entry, right = comparison.column, comparison.entries[index], comparison.right(index)
    cause = _cause(comparison, index, offset, others)
    argument, expected = comparison.argument(index), entry_text(column.notation, right)
    because = f" (likely cause: {cause})" if cause != "unknown" else ""
    message = f"{column.label} at {argument} reads {entry.text}, but should be {expected}{because}."
    if offset and right.sign:
        message += (
            f" With the offset of its neighbours it would be {entry_text(column.notation, _moved(right, offset))}."
        )
    line = str(comparison.table.lines[entry.row])
    cell = row_id(entry.row + 1, column.name)
    return TableFinding(cell, "slip", cause, entry.text, expected, message, column.name, argument, line)


def _moved(written: Written, units: int) -> Written:
    return written._replace(units=written.units + units)


def _cause(comparison: Comparison, index: int, offset: int, others: Sequence[Comparison]) -> str:
    entry, notation = comparison.entries[index], comparison.column.notation
    right = _moved(comparison.right(index), offset)
    written = comparison.beside(entry, right)
    rows = [row for row in (index - 1, index + 1) if 0 <= row < len(comparison.entries)]
    neighbours = [_moved(comparison.expected(row), offset) for row in rows]
    # The compositor's copy may itself have been a unit out, but an exact account comes first.
    for noise in (0, -1, 1):
        if any(comparison.residual(entry, neighbour) == noise for neighbour in neighbours):
            return "table-row"
        if cause := pen_slip(written, _moved(right, noise), notation):
            return cause
    return "wrong-function" if any(_belongs_in(other, entry) for other in others) else "unknown"


def _belongs_in(other: Comparison, entry: Entry) -> bool:
    right = other.at(other.table.arguments[entry.row])
    residual = other.residual(entry, right)
    return bool(right.sign) and residual is not None and abs(residual) <= 1
