"""The audit of one sheet, from reading it to its report."""

import math
from typing import Any

from formcalc.auditing.findings import Findings
from formcalc.auditing.habits import at_its_own_places, first_reading, with_lost_inputs
from formcalc.auditing.report import Audit
from formcalc.auditing.search import Search, searched
from formcalc.auditing.whole_sheet import Explained, explain_whole
from formcalc.binding import bind
from formcalc.engine.collector import collector_paused
from formcalc.errors import FormcalcError
from formcalc.sheet import Sheet, overridden

DEFAULT_TOLERANCE = 2


def audit(sheet: Sheet, tolerance: float = DEFAULT_TOLERANCE, **settings: Any) -> Audit:
    """Check every entry, and report the fewest faults that explain the sheet.

    `tolerance` is in units of the last place written. `settings` replace the sheet's ellipsoid and options.
    """
    if not (math.isfinite(tolerance) and tolerance >= 0):
        raise FormcalcError("must be a number of units, 0 or more", "tolerance")
    with collector_paused(sheet.entries):
        return _audit(overridden(sheet, settings), tolerance)


def _audit(sheet: Sheet, tolerance: float) -> Audit:
    reading = with_lost_inputs(at_its_own_places(first_reading(bind(sheet), tolerance)))
    misfits = set(reading.wrong)
    search = searched(reading)

    theories: list[tuple[Explained, Search]] = []
    while explained := explain_whole(search, misfits, {earlier.theory.cause for earlier, _ in theories}):
        theories.append((explained, search))
        search, misfits = explained.search, explained.misfits
    return Findings(sheet, search, theories).audit()
