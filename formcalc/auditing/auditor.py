"""The audit of one sheet, from reading it to its report."""

import math
from typing import Any

from formcalc.auditing import thresholds
from formcalc.auditing.report.assemble import report
from formcalc.auditing.report.results import Audit
from formcalc.auditing.report.withheld import with_trust_withheld
from formcalc.auditing.search.closing_inputs import with_closing_input
from formcalc.auditing.search.fewest_faults import Search, searched, troubles
from formcalc.auditing.search.habit_search import with_habits
from formcalc.auditing.search.method_search import MethodFit, explain_by_method, in_other_angles
from formcalc.auditing.search.open_identities import leave_ties_open
from formcalc.auditing.search.other_anchors import with_other_anchors
from formcalc.auditing.search.own_radius import on_own_radius
from formcalc.auditing.search.starting_state import (
    at_its_own_places,
    in_its_own_angles,
    starting_state,
    with_lost_input,
)
from formcalc.compute.bind import Bound, bind
from formcalc.core.sheet import Sheet, overridden
from formcalc.engine.gc_pause import collector_paused
from formcalc.errors import FormcalcError


def audit(sheet: Sheet, tolerance: float = thresholds.TOLERANCE, **settings: Any) -> Audit:
    """Check every entry, and report the fewest faults that explain the sheet.

    `tolerance` is in units of the last place written. `settings` replace the sheet's ellipsoid and options.
    """
    if not (math.isfinite(tolerance) and tolerance >= 0):
        raise FormcalcError("must be a number of units, 0 or more", "tolerance")
    with collector_paused(sheet.entries):
        return with_trust_withheld(audit_bound(bind(overridden(sheet, settings)), tolerance))


def audit_bound(bound: Bound, tolerance: float) -> Audit:
    """By the entries alone, whatever the header says."""
    state = at_its_own_places(in_its_own_angles(starting_state(bound, tolerance)))
    lost = with_lost_input(state)
    search = with_other_anchors(_with_habits_unless_by_method(with_closing_input(searched(state))))
    if lost and search.state.fault_count:
        search = min(search, with_habits(searched(lost)), key=lambda one: troubles(one.state))
    leave_ties_open(search)
    methods: list[tuple[MethodFit, Search]] = []
    while True:
        if search.state.fault_count and search.has_only_plain_slips():
            return report(bound.sheet, search, methods)
        explained = in_other_angles(search) or explain_by_method(search, {fit.method.cause for fit, _ in methods})
        own = on_own_radius(search) if search.misfits else None
        if own and own.is_likelier and (not explained or _fits_better(own.search, explained)):
            return report(bound.sheet, own.search, methods, on_stated_radius=search)
        if not explained:
            return report(bound.sheet, search, methods, or_own_radius=own.search if own else None)
        methods.append((explained, search))
        search = with_habits(explained.search)


def _with_habits_unless_by_method(plain: Search) -> Search:
    """A free choice that explains only a part of the sheet may hide a method that explains more."""
    search = with_habits(plain)
    if search.state.fault_count > 1 and search.state.evidence.freedom.keys() - plain.state.evidence.freedom.keys():
        method = explain_by_method(plain, set())
        if method and method.search.state.fault_count + 1 < search.state.fault_count:
            return plain
    return search


def _fits_better(own_radius: Search, method: MethodFit) -> bool:
    """So many methods are tried that one may fit a single entry by chance."""
    spare = method.search.state.fault_count - own_radius.state.fault_count
    return spare > 0 or (spare == 0 and len(method.explained) == 1)
