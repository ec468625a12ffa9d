"""Checking a transcribed table against the regenerated one."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise
from os import PathLike
from statistics import mode

from formcalc.auditing.causes.pen_slips import pen_slip
from formcalc.auditing.report.sentences import counted
from formcalc.auditing.tables.column_faults import column_findings, column_notes
from formcalc.auditing.tables.column_patterns import sort_out
from formcalc.auditing.tables.differences import check_differences
from formcalc.auditing.tables.identify_ellipsoid import Identified, identify
from formcalc.auditing.tables.residuals import Comparison
from formcalc.auditing.tables.table_audit import CheckedColumn, TableAudit, TableFinding
from formcalc.core.ellipsoids import Ellipsoid
from formcalc.core.notation import Style, Written
from formcalc.core.rows import (
    row_id,
)
from formcalc.engine.rounding import Parameters, parameters
from formcalc.tables.definitions import UNIT_SPHERE, Column, Definition
from formcalc.tables.entries import entry_text
from formcalc.tables.generate import ellipsoid_title
from formcalc.tables.transcription import Garbled, Transcription, read_transcription


def audit_table(
    path: str | PathLike[str],
    definition: Definition,
    ellipsoid: Ellipsoid | None = None,
    length_unit: str = "m",
    tolerance: float = 2,
    style: Style = Style(),  # noqa: B008
) -> TableAudit:
    table = read_transcription(path, definition, style, allow_garbled=True)
    return audit_transcription(table, ellipsoid, length_unit, tolerance)


def audit_transcription(
    table: Transcription, ellipsoid: Ellipsoid | None = None, length_unit: str = "m", tolerance: float = 2
) -> TableAudit:
    """With no `ellipsoid`, the entries are checked against the one that fits them best."""
    identified = identify(table, ellipsoid, length_unit, tolerance) if table.definition.ellipsoid else None
    findings = list(_basis_findings(identified, ellipsoid, length_unit)) if identified else []
    used, unit = identified.chosen[:2] if identified else (None, length_unit)
    constants = parameters(used or UNIT_SPHERE, unit)

    table, misnumbered = _with_arguments_mended(table, constants, tolerance)
    columns = [_checked(table, column, constants, tolerance) for column in table.columns]
    of_columns = [finding for column in columns for finding in column_findings(column, columns, tolerance)]
    differences = {column.comparison.column: check_differences(column.comparison, tolerance) for column in columns}
    of_columns += [finding for checked in differences.values() for finding in checked.findings]
    of_columns += [_garbled(table, garbled, columns) for garbled in table.garbled]
    findings += sorted(misnumbered + of_columns, key=lambda finding: (finding.kind == "slip", int(finding.line or 0)))

    notes = list(_basis_notes(identified, ellipsoid)) if identified else []
    notes += [note for column in columns for note in column_notes(column, tolerance)]
    if count := sum(column.checked for column in differences.values()):
        notes.append(f"Also checked, but for their signs: {counted(count, 'difference', 'differences')}.")
    if table.illegible > 0:
        notes.append(f"Illegible, and not checked: {counted(table.illegible, 'entry', 'entries')}.")
    unchecked = [
        column.difference_name
        for column, found in differences.items()
        if table.differences[column] and not found.checked
    ]
    if ignored := [*table.ignored, *unchecked]:
        notes.append(f"Columns that were not checked: {', '.join(ignored)}.")
    if identified:
        ranking, estimate = identified.ranking, identified.estimate
        used = estimate.rounded if estimate and used is estimate.ellipsoid else used
    else:
        ranking, estimate = [], None
    summary = _summary(columns, findings, used)
    return TableAudit(table, used, unit, tolerance, columns, findings, ranking, estimate, summary, notes)


def _checked(table: Transcription, column: Column, constants: Parameters, tolerance: float) -> CheckedColumn:
    """The column against its formula or, where that leaves more faults, against a known wrong one."""
    comparison = Comparison(table, column, constants)
    variant = None
    for description, rule in column.variants.items():
        if (out := comparison.count_out(tolerance)) > 2:
            other = Comparison(table, column, constants, rule)
            if 2 * other.count_out(tolerance) < out:
                comparison, variant = other, description
    return CheckedColumn(comparison, sort_out(comparison.residuals, tolerance), variant)


def _with_arguments_mended(
    table: Transcription, constants: Parameters, tolerance: float
) -> tuple[Transcription, list[TableFinding]]:
    """A misprinted argument would make its whole row seem wrong, so it is put back in sequence first."""
    arguments, findings = list(table.arguments), []
    if len(arguments) < 4:
        return table, []
    step = mode(after - before for before, after in pairwise(arguments))
    for row in range(len(arguments)):
        # The two nearest other rows say what this one's argument should be.
        one, other = (1, 2) if row == 0 else (row - 2, row - 1) if row == len(arguments) - 1 else (row - 1, row + 1)
        due = arguments[one] + step * (row - one)
        if due == arguments[row] or arguments[other] - arguments[one] != step * (other - one):
            continue
        if due < 0 and not table.definition.argument.signed:
            continue
        as_written, as_due = (_misfits(table, row, tried, constants, tolerance) for tried in (arguments[row], due))
        if as_due < as_written and 2 * as_due < len(table.columns):
            findings.append(_misnumbered(table, row, due))
            arguments[row] = due
    return table._replace(arguments=arguments), findings


def _misfits(table: Transcription, row: int, argument: int, constants: Parameters, tolerance: float) -> int:
    """How many of one row's entries are out, if this is its argument."""
    count = 0
    for column, entries in table.columns.items():
        first = bisect_left(entries, row, key=lambda entry: entry.row)
        own = [entry._replace(row=0) for entry in entries[first : first + 1] if entry.row == row]
        alone = table._replace(arguments=[argument], columns={column: own})
        count += Comparison(alone, column, constants).count_out(tolerance)
    return count


def _misnumbered(table: Transcription, row: int, due: int) -> TableFinding:
    argument = table.definition.argument
    written, right = (Written(units, table.argument_places) for units in (table.arguments[row], due))
    wrong, mended = argument.notation.write(written), argument.notation.write(right)
    cause = pen_slip(written, right, argument.notation) or "unknown"
    message = f"The argument reads {wrong}, but its place in the table and its entries show that it is {mended}."
    cell = row_id(row + 1, argument.name)
    return TableFinding(cell, "slip", cause, wrong, mended, message, argument.name, mended, str(table.lines[row]))


def _garbled(table: Transcription, garbled: Garbled, columns: list[CheckedColumn]) -> TableFinding:
    row, column, text = garbled
    argument = expected = table.argument_text(table.arguments[row])
    name, subject = table.definition.argument.name, "The argument"
    if column:
        comparison = next(checked.comparison for checked in columns if checked.comparison.column is column)
        expected = entry_text(column.notation, comparison.at(table.arguments[row]))
        name, subject = column.name, f"{column.label} at {argument}"
    message = f"{subject} reads {text}, which is not a number. It should be {expected}."
    return TableFinding(
        row_id(row + 1, name), "slip", "unknown", text, expected, message, name, argument, str(table.lines[row])
    )


def _basis_findings(identified: Identified, named: Ellipsoid | None, length_unit: str) -> Iterator[TableFinding]:
    chosen, estimate = identified.chosen, identified.estimate
    if chosen.length_unit != length_unit:
        message = f"The table was computed for lengths in {chosen.length_unit}, not {length_unit}."
        yield TableFinding(None, "method", "unit", length_unit, chosen.length_unit, message)
    written = named.id if named else None
    if chosen.ellipsoid.id == "custom" and chosen.ellipsoid is not named:
        shown = estimate.rounded if estimate else chosen.ellipsoid
        message = f"The table fits no known ellipsoid. Its entries fit {ellipsoid_title(shown)}."
        yield TableFinding(None, "method", "ellipsoid", written, f"a={shown.a},rf={shown.rf}", message)
    elif named and chosen.ellipsoid != named:
        message = f"The table was computed on {chosen.ellipsoid.name}, not on {ellipsoid_title(named)}."
        yield TableFinding(None, "method", "ellipsoid", written, chosen.ellipsoid.id, message)


def _basis_notes(identified: Identified, named: Ellipsoid | None) -> Iterator[str]:
    chosen, best = identified.chosen, identified.ranking[0]
    if chosen.within < 0.5 and not chosen.offset:
        yield "No ellipsoid fits most of the entries. See that the table and its columns are rightly named."
    elif chosen.ellipsoid is not named and identified.equals:
        yield f"The entries fit these as well: {', '.join(fit.ellipsoid.id for fit in identified.equals)}."
    elif chosen.ellipsoid is named and best.cost < chosen.cost and best not in identified.equals:
        yield f"{best.ellipsoid.name} fits the last place better than {ellipsoid_title(chosen.ellipsoid)}."


def _summary(columns: list[CheckedColumn], findings: list[TableFinding], ellipsoid: Ellipsoid | None) -> str:
    entries = counted(sum(len(column.comparison.entries) for column in columns), "entry", "entries")
    slips = sum(finding.kind == "slip" for finding in findings)
    found = [counted(slips, "misprint") if slips else "no misprint"]
    if systematic := len(findings) - slips:
        found.append(counted(systematic, "systematic fault"))
    against = f" against {ellipsoid_title(ellipsoid)}" if ellipsoid else ""
    return f"{entries} checked{against}: {' and '.join(found)}."
