"""Explanations of a whole sheet: another ellipsoid, unit, convention or known variant."""

import re
from typing import NamedTuple
from weakref import WeakKeyDictionary

from formcalc.auditing import thresholds
from formcalc.auditing.causes.diagnosis import is_telling
from formcalc.auditing.causes.other_methods import OtherMethod, other_angles, other_methods
from formcalc.auditing.compare.evidence import NO_VALUE, difference
from formcalc.auditing.compare.rework import count_failed_checks
from formcalc.auditing.compare.search_state import Kind, SearchState
from formcalc.auditing.search.fewest_faults import Search, budget_for, searched
from formcalc.auditing.search.habit_search import with_habits
from formcalc.auditing.search.starting_state import is_widespread, restarted
from formcalc.compute.bind import Bound, bind
from formcalc.core.ellipsoids import ELLIPSOIDS
from formcalc.core.notation import Angle
from formcalc.core.sheet import overridden
from formcalc.engine.formula import formula
from formcalc.engine.graph import Graph
from formcalc.engine.rounding import parameters
from formcalc.errors import FormcalcError

_BARE_DECIMAL = re.compile(r"[-+−]? ?[0-9]*[.,]?[0-9]+ ?[NSEW]?").fullmatch


class MethodFit(NamedTuple):
    method: OtherMethod
    search: Search
    explained: list[str]  # the entries that it accounts for
    as_good: list[OtherMethod]


def explain_by_method(search: Search, spent: set[str]) -> MethodFit | None:
    """The method that explains the sheet with no more faults, itself counted as one, than `search` found.

    `spent` are causes already named.
    """
    state, misfits = search.state, set(search.misfits)
    bound, faults = state.evidence.bound, len(state.faults)
    if not faults or not is_widespread(len(misfits), bound):
        return None
    if len(misfits) == 1 and not (min(misfits) in bound.written and is_telling(bound.written[min(misfits)])):
        return None
    # There are so many ellipsoids that one may fit a single entry by chance, so that needs a fault with no other cause.
    unexplained = faults == 1 and search.diagnosis(*state.faults).cause == "unknown"
    tries_ellipsoids = faults > 1 or unexplained or _rests_on_unwritten_cells(state, misfits)
    grounds = [
        {index, *(cell for cell in state.above(index, thresholds.ANCESTORS) if state.passes_on(cell))}
        for index in misfits
    ]
    hopefuls: list[tuple[OtherMethod, SearchState]] = []
    allowance = (2 if search.is_nonsense else 4) * budget_for(state)
    has_other_signs = faults > 1 and len(state.reversed_signs()) > 1
    for method in other_methods(bound, tries_ellipsoids):
        needed = 2 if method.cause == "ellipsoid" and not unexplained else 1
        # Once a method leaves nothing to explain, only others of its kind can be as good.
        if allowance < 0 or (hopefuls and not hopefuls[0][1].wrong and hopefuls[0][0].cause != method.cause):
            break
        try:
            is_likely = has_other_signs and method.cause == "convention"
            if method.cause in spent or not (is_likely or _may_explain(method, state, grounds, needed)):
                continue
            other = restarted(state, _rebound(bound, method))
        except FormcalcError:
            continue
        allowance -= other.steps
        # Among nonsense, any method mends a few entries by chance.
        if len(other.wrong) <= (len(misfits) // 2 if search.is_nonsense else len(misfits) - needed):
            hopefuls.append((method, other))
            hopefuls.sort(key=lambda hopeful: (len(hopeful[1].wrong), hopeful[1].strain))
            del hopefuls[2 * thresholds.METHODS_SEARCHED :]
    finalists: list[MethodFit] = []
    for method, other in hopefuls:
        if len(finalists) < thresholds.METHODS_SEARCHED or not other.wrong:
            left = {other.cells[index].id for index in other.wrong}
            explained = [
                id for index in sorted(misfits) if (id := state.cells[index].id) not in left and id in bound.texts
            ]
            finalists.append(MethodFit(method, searched(other), explained, []))

    def score(finalist: MethodFit) -> tuple[int, float]:
        return len(finalist.search.state.faults), round(finalist.search.state.strain, 6)

    best = min(finalists, key=score, default=None)
    if best is None or score(best)[0] + 1 + _must_explain_two(best, state) > faults:
        return None
    best.as_good.extend(other.method for other in finalists if other is not best and score(other) == score(best))
    return best


def _must_explain_two(fit: MethodFit, without: SearchState) -> bool:
    """Free signs would excuse any one wrong sign. A convention that leaves an entry wholly wrong only moves a fault."""
    state = fit.search.state
    if state.evidence.any_sign > without.evidence.any_sign:
        return True
    return fit.method.cause == "convention" and any(fit.search.diagnosis(i).cause == "unknown" for i in state.faults)


def in_other_angles(search: Search) -> MethodFit | None:
    """The sheet read in grades, if its angles are bare decimals that fit better so; or the reverse."""
    state, bound = search.state, search.state.evidence.bound
    angles = [cell.id for cell in map(state.cells.__getitem__, bound.written) if isinstance(cell.notation, Angle)]
    if not angles or not all(_BARE_DECIMAL(bound.texts.get(id, "")) for id in angles) or not _troubles(state):
        return None
    method = other_angles(bound)
    try:
        start = restarted(state, _rebound(bound, method))
    except FormcalcError:
        return None
    if len(start.wrong) > len(search.misfits) + _impossible(state):
        return None  # searching a nonsense reading is slow
    other = with_habits(searched(start))
    # It must leave nothing to explain, or explain more than one thing.
    if _troubles(other.state) and _troubles(other.state) + 1 >= _troubles(state):
        return None
    return MethodFit(method, other, angles, [])


def _troubles(state: SearchState) -> int:
    return state.fault_count + count_failed_checks(state) + _impossible(state)


def _impossible(state: SearchState) -> int:
    return sum(bool(entry.flaw) for entry in state.evidence.bound.written.values())


def _rests_on_unwritten_cells(state: SearchState, misfits: set[int]) -> bool:
    return any(
        state.evidence.clues[read] is None and state.kind(read) is not Kind.RECOVERED
        for index in misfits
        for read in state.cells[index].reads
    )


def _rebound(bound: Bound, method: OtherMethod) -> Bound:
    sheet = overridden(bound.sheet, method.settings)
    if method.cause == "ellipsoid":
        return bound._replace(sheet=sheet, ellipsoid=ELLIPSOIDS[method.name])
    return bind(sheet, method.variant)


def _may_explain(method: OtherMethod, state: SearchState, grounds: list[set[int]], needed: int) -> bool:
    """Whether enough misfits rest on a rule that the method changes. Most methods end here, cheaply."""
    evidence = state.evidence
    if method.cause == "ellipsoid" or "length_unit" in method.settings:
        changed, keeps_rules = evidence.traits.on_ellipsoid, True
    else:
        changed, keeps_rules = _changed_rules(evidence.bound, method), False
    if sum(not changed.isdisjoint(cells) for cells in grounds) < needed:
        return False
    return not (keeps_rules and _only_spoils_factors(method, state))


def _only_spoils_factors(method: OtherMethod, state: SearchState) -> bool:
    """Whether other constants would upset factors that are written and fit, and mend none that do not."""
    evidence, bound = state.evidence, state.evidence.bound
    ellipsoid = ELLIPSOIDS[method.name] if method.cause == "ellipsoid" else bound.ellipsoid
    constants = parameters(ellipsoid, method.settings.get("length_unit", bound.options["length_unit"]))
    spoiled = 0
    for index in evidence.traits.on_ellipsoid:
        fit, cell = state.fits[index], state.cells[index]
        if fit and fit.clue and cell.rule:
            try:
                value = cell.rule.plain(evidence.backend)(state.values, evidence.usable(constants))
            except NO_VALUE:
                return False
            would_fit = (
                abs(difference(cell, fit.clue.value, value)) <= (evidence.tolerance + 1) * fit.clue.unit + fit.slack
            )
            if would_fit and state.is_fault(index):
                return False
            spoiled += not would_fit and not state.is_fault(index)
    return spoiled > 1


_FORMULAS: WeakKeyDictionary[Graph, list[str]] = WeakKeyDictionary()
_CHANGED: WeakKeyDictionary[Graph, dict[str, frozenset[int]]] = WeakKeyDictionary()


def _changed_rules(bound: Bound, method: OtherMethod) -> frozenset[int]:
    known = _CHANGED.setdefault(bound.graph, {})
    if method.name not in known:
        ours = bound.graph
        if ours not in _FORMULAS:
            _FORMULAS[ours] = [formula(cell, ours.cells) for cell in ours.cells]
        theirs = bound.form.graph({**bound.options, **method.settings}, bound.texts, method.variant)
        known[method.name] = frozenset(
            cell.index
            for cell, text in zip(ours.cells, _FORMULAS[ours], strict=True)
            if cell.id not in theirs.by_id or text != formula(theirs.by_id[cell.id], theirs.cells)
        )
    return known[method.name]
