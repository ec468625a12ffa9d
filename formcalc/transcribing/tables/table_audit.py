"""The audit of a table that was read from pages, which must not blame the book for our own misreadings."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from formcalc.auditing.report.sentences import counted
from formcalc.auditing.tables.check_table import audit_transcription
from formcalc.auditing.tables.residuals import Comparison
from formcalc.auditing.tables.table_audit import TableAudit, TableFinding
from formcalc.core.notation import ILLEGIBLE, Style
from formcalc.core.rows import row_id
from formcalc.errors import FormcalcError
from formcalc.files.source import Row
from formcalc.tables.entries import entry_text
from formcalc.tables.transcription import Transcription, read_transcription
from formcalc.transcribing.pages.page import Box, Page, Picture
from formcalc.transcribing.second_look import CLOSE_SECOND
from formcalc.transcribing.tables.printed_table import PrintedTable, entry_as_shown
from formcalc.transcribing.to_sheets import hidden_text_notes
from formcalc.transcribing.transcript import Spot

_MOST_LOOKS = 80  # a page with more misfits is badly read, and the rest are called misreadings unseen
_BADLY_READ = 0.1  # the share of a column that is seen to be misread, past which no misfit in it is sure


class PageTableAudit(NamedTuple):
    audit: TableAudit
    spots: Mapping[str, tuple[Spot, str]] = {}  # each entry's place and text, by cell id
    pictures: Mapping[int, Picture] = {}


class _Misfit(NamedTuple):
    comparison: Comparison
    place: int  # among its column's entries
    key: tuple[int, str]  # its line and its text


def audit_printed_table(printed: PrintedTable, style: Style = Style(), **checking: Any) -> PageTableAudit:  # noqa: B008
    """`checking` is as for `audit_transcription`. Raises FormcalcError if most of the entries fail."""

    def audited(texts: Mapping[tuple[int, str], str], misread: int = 0) -> TableAudit:
        rows: list[Row] = [(line, [texts.get((line, text), text) for text in cells]) for line, cells in printed.rows]
        table = read_transcription(printed.source, printed.definition, style, True, rows, printed.places)
        return audit_transcription(table._replace(illegible=table.illegible - misread), **checking)

    audit = audited({})
    misfits, table = list(_misfits(audit)), audit.table
    if 2 * len(misfits) > sum(map(len, table.columns.values())):
        cause = f"the layout of this table of {printed.definition.name} was not understood, since most entries fail"
        raise FormcalcError(f"{cause}; no misprint is named. Type it into a spreadsheet", source=printed.source)
    better, misread = _looked_again(printed, misfits, audit.tolerance)
    garbled = [
        one
        for one in audit.findings
        if "not a number" in one.message and any(page.recogniser for page in printed.pages)
    ]
    if better or misread:
        audit = audited(better | {one.key: ILLEGIBLE for one in misread}, len(misread))
    spots = dict(_spots(printed, table))
    findings = [one._replace(misread=one in garbled) for one in audit.findings] + list(map(_misread, misread))
    findings = [one._replace(page=spots[one.cell][0].page) if one.cell in spots else one for one in findings]
    unsure = sum(one.misread for one in findings)
    summary = audit.summary + f" {counted(unsure, 'entry was', 'entries were')} probably misread." * bool(unsure)
    notes = [*audit.notes, *hidden_text_notes(printed.pages), *_notes(printed, len(better))]
    pictures = {page.number: page.picture for page in printed.pages if page.picture}
    return PageTableAudit(replace(audit, findings=findings, summary=summary, notes=notes), spots, pictures)


def _misfits(audit: TableAudit) -> Iterator[_Misfit]:
    for comparison, verdicts, _ in audit.columns:
        for place, (entry, residual) in enumerate(zip(comparison.entries, comparison.residuals, strict=True)):
            if residual is None or abs(residual - verdicts.offset) > audit.tolerance:
                yield _Misfit(comparison, place, (audit.table.lines[entry.row], entry.text))


def _looked_again(
    printed: PrintedTable, misfits: list[_Misfit], tolerance: float
) -> tuple[dict[tuple[int, str], str], list[_Misfit]]:
    """The entries that another view reads as they should be, and those whose digits are not sure."""
    better, unsure, sure = {}, list[_Misfit](), list[_Misfit]()
    for count, misfit in enumerate(misfits):
        page, box = printed.spots.get(misfit.key, (None, None))
        if not (page and box and page.recogniser):
            continue
        text, is_sure = _reread(misfit, page, box, tolerance) if count < _MOST_LOOKS else (None, False)
        if text:
            better[misfit.key] = text
        (sure if is_sure else unsure).append(misfit)
    # A stain, a fold or a stray stroke seldom spoils only one entry of a line.
    seen, lines = Counter(one.comparison for one in unsure), {one.key[0] for one in unsure}
    unsure += (
        one for one in sure if one.key[0] in lines or seen[one.comparison] > _BADLY_READ * len(one.comparison.entries)
    )
    return better, [one for one in unsure if one.key not in better]


def _reread(misfit: _Misfit, page: Page, box: Box, tolerance: float) -> tuple[str | None, bool]:
    """A reading that fits, if a view gives one; and whether every view bears out the first."""
    assert page.recogniser
    comparison, place, (_, first) = misfit
    right, shown = comparison.right(place), _digits(first)
    whole = _digits(entry_text(comparison.column.notation, right))
    lengths = Counter(len(_digits(entry.text)) for entry in comparison.entries)
    usual = [length for length, count in lengths.items() if count > 1]
    texts, odds, is_marred = page.recogniser.reread(box, [whole[-length:] for length in {len(shown), *usual}])
    for text in texts:
        digits = _digits(text)[-right.places - 1 :]
        if len(digits) >= min(len(shown), right.places) and abs(
            int(digits[-right.places :]) - int(whole[-min(len(digits), right.places) :])
        ) <= min(tolerance, 1):
            reading = entry_as_shown(text, float(right.fraction), right.places, comparison.column.notation.logarithmic)
            if reading != first:
                return reading, False
    is_steady = all(_digits(text).endswith(shown) for text in texts) and len(shown) in usual
    return None, bool(texts) and is_steady and odds < CLOSE_SECOND and not is_marred


def _digits(text: str) -> str:
    return re.sub("[^0-9]", "", text)


def _misread(misfit: _Misfit) -> TableFinding:
    comparison, place, (line, text) = misfit
    column, argument = comparison.column, comparison.argument(place)
    expected = entry_text(column.notation, comparison.right(place))
    message = f"Probably misread: {column.label} at {argument} was read as {text}, and should be {expected}."
    cell = row_id(comparison.entries[place].row + 1, column.name)
    return TableFinding(cell, "slip", "unknown", text, expected, message, column.name, argument, str(line), True)


def _spots(printed: PrintedTable, table: Transcription) -> Iterator[tuple[str, tuple[Spot, str]]]:
    for column, entries in table.columns.items():
        for entry in entries:
            if placed := printed.spots.get((line := table.lines[entry.row], entry.text)):
                page, box = placed
                spot = Spot(page.number, line, page.picture.in_pixels(box) if page.picture else None)
                yield row_id(entry.row + 1, column.name), (spot, entry.text)


def _notes(printed: PrintedTable, reread: int) -> Iterator[str]:
    if reread:
        yield f"Read otherwise on a second look, and then right: {counted(reread, 'entry', 'entries')}."
    if printed.places:
        yield "The entries gave their own arguments. The printed arguments and differences were not checked."
    if printed.passed_over:
        others = counted(printed.passed_over, "other number", "other numbers")
        yield f"Passed over, as no entries of the table: {others} of three digits or more."
