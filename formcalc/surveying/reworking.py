"""A sheet worked again from other inputs, as its own computer would have worked it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from formcalc import limits
from formcalc.auditing.auditor import audit_bound
from formcalc.auditing.compare.evidence import NONE_SUPPLIED, Supplied
from formcalc.auditing.report.results import Audit
from formcalc.auditing.report.withheld import with_trust_withheld
from formcalc.compute.bind import Bound, bind
from formcalc.compute.fill import work_out, worked_quickly
from formcalc.core.notation import DASH, ILLEGIBLE, Angle, Written
from formcalc.core.sheet import Sheet
from formcalc.engine.gc_pause import collector_paused
from formcalc.engine.graph import Cell, Graph
from formcalc.errors import FormcalcError

_SPARE_PLACES = 5
_PLAIN = re.compile(r"-?[0-9]+(?: [0-9]{2} [0-9]{2})?(\.[0-9]+)?(?: n)?").fullmatch

_worked_cells: WeakKeyDictionary[Graph, frozenset[str]] = WeakKeyDictionary()


class Reworked(NamedTuple):
    sheet: Sheet
    bound: Bound  # of which only the tied cells are sure to be up to date


def reworked(sheet: Sheet, inputs: Mapping[str, Written], tolerance: float) -> Reworked:
    """`sheet` has no fault of its own. Its blanks stay blank. Raises FormcalcError if it cannot be worked."""
    mended = _by_differences(bind(sheet), inputs)
    # The audit restores what the rules could not reach, and mends any rounding that the differences have piled up.
    report = audited(mended, tolerance)
    if not any(finding.kind == "check" and finding.cell for finding in report.findings):
        mended = report.corrected()
    result = bind(mended)
    is_restored = list(mended.entries.values()).count(ILLEGIBLE) <= list(sheet.entries.values()).count(ILLEGIBLE)
    kept = (result.written.get(result.graph.by_id[id].index) for id in inputs)
    if not is_restored or any(
        not new or new.fraction != old.fraction for new, old in zip(kept, inputs.values(), strict=True)
    ):
        raise FormcalcError("it holds too little to be worked again", source=sheet.source)
    return Reworked(mended, result)


def worked_cells(graph: Graph) -> frozenset[str]:
    """The cells that only their rules can fill."""
    if graph not in _worked_cells:
        _worked_cells[graph] = frozenset(cell.id for cell in graph.cells if cell.rule and not cell.enterable)
    return _worked_cells[graph]


def filled_again(
    sheet: Sheet, worked: frozenset[str], inputs: Mapping[str, Written], is_exact: bool
) -> Reworked | None:
    """A quicker `reworked`, for a sheet that is just as `fill` writes it; None for any other.

    It does not read the `worked` cells. `is_exact` says that the audit found each to be what its rule gives.
    """
    try:
        bound = bind(replace(sheet, entries={id: text for id, text in sheet.entries.items() if id not in worked}))
        cells = bound.graph.by_id
        written = bound.written | {cells[id].index: entry for id, entry in inputs.items()}
        before = sheet.entries if is_exact else worked_quickly(bound).texts
        after = worked_quickly(bound._replace(written=written)).texts
    except (FormcalcError, KeyError):
        return None  # the cells left out had settled the sheet's shape
    if bound.style.decimal_mark == ",":
        return None
    changed = {id: after[id] for id in inputs if id in after}
    for id, text in sheet.entries.items():
        if id in worked or (id not in inputs and id in after and cells[id].rule):
            new = after.get(id, "")
            if before.get(id) != text or (new != text and not _is_written_alike(text, new)):
                return None
            changed[id] = new
    tied = (cells[id] for tie in bound.graph.all_ties for id in tie.cells if id in changed)
    written |= {cell.index: cell.notation.read(changed[cell.id]) for cell in tied if cell.id not in inputs}
    return Reworked(with_texts(sheet, changed), bound._replace(written=written))


def _is_written_alike(one: str, other: str) -> bool:
    ours, theirs = _PLAIN(one), _PLAIN(other)
    return bool(ours and theirs and len(ours[1] or "") == len(theirs[1] or "")) or (
        DASH in (one, other) and bool(other)
    )


def _by_differences(bound: Bound, inputs: Mapping[str, Written]) -> Sheet:
    """Move each entry by as much as the new inputs move its cell. That keeps the computer's habits and free choices."""
    sheet = bound.sheet
    places = min(bound.options["places"] + _SPARE_PLACES, limits.PLACES)
    fine = bind(replace(sheet, options={**sheet.options, "places": places}))
    given = {fine.graph.by_id[id].index: entry for id, entry in inputs.items()}
    before, after = work_out(fine).entries, work_out(fine._replace(written=fine.written | given)).entries
    texts = dict.fromkeys(_cut_off(fine, given, before), ILLEGIBLE)
    for index, written in fine.written.items():
        cell, old, new = fine.graph.cells[index], before[index], after[index]
        if index in given:
            texts[cell.id] = bound.typed(cell, given[index])
        elif old and new and old != new and cell.id in bound.texts and (entry := _moved(cell, written, old, new)):
            texts[cell.id] = bound.typed(cell, entry)
    return with_texts(sheet, texts)


def _moved(cell: Cell, written: Written, old: Written, new: Written) -> Written | None:
    """None where the entry stays as it is."""
    if not (written.sign and old.sign and new.sign) or written.modulus:
        places = written.places if written.sign else max(0, cell.places - _SPARE_PLACES)
        return cell.notation.make(round(new.fraction * 10**places), places, new.sign) if new.sign else new
    if cell.closing and abs(written.fraction - new.fraction) <= abs(written.fraction - old.fraction):
        return None  # it came from elsewhere, and now the work comes back to it
    change = new.fraction - old.fraction
    if period := round(cell.notation.period / cell.notation.scale):
        change -= period * round(change / period)
    elif not cell.notation.logarithmic and abs(written.fraction + old.fraction) < abs(old.fraction) / 100:
        change = -change  # written without its sign, or with the other
    steps = round(change * 10**written.places / written.coarse)
    sign = new.sign if written.sign == old.sign else written.sign
    if not steps and sign == written.sign:
        return None
    units = round(written.units) + steps * written.coarse
    return cell.notation.make(units, written.places, sign)._replace(coarse=written.coarse)


def _cut_off(bound: Bound, given: Mapping[int, Written], entries: Sequence[object]) -> list[str]:
    """Entries that follow from the inputs, but through lines that the sheet leaves out and its rules cannot supply."""
    if None not in entries:
        return []
    cells = bound.graph.cells
    blank_readers = {reader for i, entry in enumerate(entries) if entry is None for reader in bound.graph.readers[i]}
    stranded = [cells[index] for index in blank_readers if index in bound.written and not cells[index].enterable]
    # An angle at a station was observed, however the form would have reached it.
    stranded = [cell for cell in stranded if not (isinstance(cell.notation, Angle) and cell.notation.role == "angle")]
    reached = below(bound.graph, set(given)) if stranded else set()
    return [cell.id for cell in stranded if cell.index in reached]


def below(graph: Graph, indices: set[int]) -> set[int]:
    """These cells, and all that depend on them."""
    found, waiting = set(indices), list(indices)
    while waiting:
        for reader in graph.readers[waiting.pop()]:
            if reader not in found:
                found.add(reader)
                waiting.append(reader)
    return found


def audited(sheet: Sheet | Bound, tolerance: float, supplied: Supplied = NONE_SUPPLIED) -> Audit:
    bound = bind(sheet) if isinstance(sheet, Sheet) else sheet
    try:
        with collector_paused(bound.texts):
            return with_trust_withheld(audit_bound(bound, tolerance, supplied=supplied))
    except (ArithmeticError, AssertionError, LookupError, TypeError, ValueError) as error:
        # One strange sheet must not cost the audit of a whole survey.
        cause = f"could not be audited, through a fault in formcalc itself ({type(error).__name__}: {error})"
        raise FormcalcError(cause, source=bound.sheet.source) from error


def with_texts(sheet: Sheet, texts: Mapping[str, str]) -> Sheet:
    return replace(sheet, entries={**sheet.entries, **texts})
