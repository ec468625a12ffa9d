"""The audit of one sheet, from reading it to its report."""

import math

from formcalc.auditing import thresholds
from formcalc.auditing.compare.evidence import NONE_SUPPLIED, Supplied
from formcalc.auditing.report.assemble import report
from formcalc.auditing.report.results import Audit
from formcalc.auditing.report.unreadable import bound_without_unreadable, with_unreadable_named
from formcalc.auditing.report.withheld import with_trust_withheld
from formcalc.auditing.search.accounts import Reading
from formcalc.auditing.search.cheapest import cheapest_accounts
from formcalc.compute.bind import Bound, bind
from formcalc.core.sheet import Sheet
from formcalc.engine.gc_pause import collector_paused
from formcalc.errors import FormcalcError


def audit_sheet(sheet: Sheet, tolerance: float = thresholds.TOLERANCE, with_why: bool = False) -> Audit:
    refuse_tolerance(tolerance)
    with collector_paused(sheet.entries):
        try:
            bound = bind(sheet)
        except FormcalcError as error:
            bound, causes = bound_without_unreadable(sheet, error)
            if not (rest := audit_bound(bound, tolerance, with_why)).checked:
                raise
            return with_unreadable_named(rest, sheet, causes)
        return with_trust_withheld(audit_bound(bound, tolerance, with_why))


def refuse_tolerance(tolerance: float) -> None:
    if not (math.isfinite(tolerance) and tolerance >= 0):
        raise FormcalcError("must be a number of units, 0 or more", "tolerance")


def audit_bound(bound: Bound, tolerance: float, with_why: bool = False, supplied: Supplied = NONE_SUPPLIED) -> Audit:
    """By the entries alone, whatever the header says."""
    return report(bound.sheet, cheapest_accounts(Reading(bound, tolerance, supplied=supplied)), with_why)
