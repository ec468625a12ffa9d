"""Writing right values into a sheet, and leaving all else as it is written."""

from collections.abc import Mapping
from dataclasses import replace

from formcalc.auditing.habits import first_reading
from formcalc.auditing.verdicts import expected_entry
from formcalc.binding import Bound, bind
from formcalc.filling import work_out
from formcalc.notation import ILLEGIBLE, Written
from formcalc.sheet import Sheet


def with_entries(bound: Bound, entries: Mapping[int, Written]) -> Sheet:
    """The sheet with these entries in place of its own. A cell that it leaves blank stays blank."""
    cells = ((bound.graph.cells[index], entry) for index, entry in entries.items())
    texts = {cell.id: bound.typed(cell, entry) for cell, entry in cells if cell.id in bound.texts}
    return replace(bound.sheet, entries={**bound.sheet.entries, **texts})


def worked_again(sheet: Sheet) -> Sheet:
    """The sheet with each entry as its inputs give it."""
    bound = bind(sheet)
    fresh = enumerate(work_out(bound).entries)
    return with_entries(bound, {index: entry for index, entry in fresh if entry and entry != bound.written.get(index)})


def with_illegible_restored(sheet: Sheet, tolerance: float) -> Sheet:
    """A sound sheet with each illegible entry that the others fix."""
    bound = bind(sheet)
    lost = [bound.graph.by_id[id] for id, text in bound.texts.items() if text == ILLEGIBLE]
    if not lost:
        return sheet
    reading = first_reading(bound, tolerance)
    if reading.wrong:
        return sheet
    return with_entries(bound, {cell.index: entry for cell in lost if (entry := expected_entry(reading, cell))})
