"""Explanations of a whole sheet: another ellipsoid, unit, convention or known variant."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

from formcalc.auditing.diagnosis import is_telling
from formcalc.auditing.evidence import difference
from formcalc.auditing.habits import first_reading, is_widespread
from formcalc.auditing.reading import NO_VALUE, Kind, Reading
from formcalc.auditing.search import Search, budget_for, searched
from formcalc.auditing.theories import Theory, theories
from formcalc.binding import Bound, bind
from formcalc.ellipsoid import ELLIPSOIDS
from formcalc.engine.formula import formula
from formcalc.engine.graph import Graph
from formcalc.engine.rounding import parameters
from formcalc.errors import FormcalcError
from formcalc.sheet import overridden

_FINALISTS = 3


class Explained(NamedTuple):
    theory: Theory
    search: Search
    misfits: set[int]  # the entries that did not fit under the theory, before its search
    explained: list[str]  # the entries that it accounts for
    as_good: list[Theory]


def explain_whole(search: Search, misfits: set[int], spent: set[str]) -> Explained | None:
    """The theory that explains the sheet with no more faults, itself counted as one, than `search` found.

    `misfits` are the entries that did not fit before that search; `spent` are causes already named.
    """
    reading = search.reading
    bound, faults = reading.evidence.bound, len(reading.faults)
    if not faults or not is_widespread(len(misfits), bound):
        return None
    if len(misfits) == 1 and not is_telling(bound.written[min(misfits)]):
        return None
    # There are so many ellipsoids that one may fit a single entry by chance, so that needs a fault with no other cause.
    unexplained = faults == 1 and search.diagnosis(*reading.faults).cause == "unknown"
    tries_ellipsoids = faults > 1 or unexplained or _rests_on_unwritten_cells(reading, misfits)
    grounds = [{index, *(cell for cell in reading.above(index, 200) if reading.passes_on(cell))} for index in misfits]
    hopefuls: list[tuple[Theory, Reading]] = []
    allowance = (2 if search.is_nonsense else 4) * budget_for(reading)
    has_other_signs = faults > 1 and len(reading.reversed_signs()) > 1
    for theory in theories(bound, tries_ellipsoids):
        needed = 2 if theory.cause == "ellipsoid" and not unexplained else 1
        # Once a theory leaves nothing to explain, only others of its kind can be as good.
        if allowance < 0 or (hopefuls and not hopefuls[0][1].wrong and hopefuls[0][0].cause != theory.cause):
            break
        try:
            is_likely = has_other_signs and theory.cause == "convention"
            if theory.cause in spent or not (is_likely or _may_explain(theory, reading, grounds, needed)):
                continue
            other = first_reading(_rebound(bound, theory), reading.evidence.tolerance)
        except FormcalcError:
            continue
        allowance -= other.steps
        # Among nonsense, any theory mends a few entries by chance.
        if len(other.wrong) <= (len(misfits) // 2 if search.is_nonsense else len(misfits) - needed):
            hopefuls.append((theory, other))
            hopefuls.sort(key=lambda hopeful: (len(hopeful[1].wrong), hopeful[1].strain))
            del hopefuls[2 * _FINALISTS :]
    finalists: list[Explained] = []
    for theory, other in hopefuls:
        if len(finalists) < _FINALISTS or not other.wrong:
            left = {other.cells[index].id for index in other.wrong}
            explained = [id for index in sorted(misfits) if (id := reading.cells[index].id) not in left]
            still_wrong = set(other.wrong)
            finalists.append(Explained(theory, searched(other), still_wrong, explained, []))

    def score(finalist: Explained) -> tuple[int, float]:
        return len(finalist.search.reading.faults), round(finalist.search.reading.strain, 6)

    best = min(finalists, key=score, default=None)
    # Free signs would excuse any one wrong sign, so that theory has to save a fault.
    if best is None or score(best)[0] + 1 + best.search.reading.evidence.free_signs > faults:
        return None
    best.as_good.extend(other.theory for other in finalists if other is not best and score(other) == score(best))
    return best


def _rests_on_unwritten_cells(reading: Reading, misfits: set[int]) -> bool:
    return any(
        reading.evidence.clues[read] is None and reading.kind(read) is not Kind.RECOVERED
        for index in misfits
        for read in reading.cells[index].reads
    )


def _rebound(bound: Bound, theory: Theory) -> Bound:
    sheet = overridden(bound.sheet, theory.settings)
    if theory.cause == "ellipsoid":
        return bound._replace(sheet=sheet, ellipsoid=ELLIPSOIDS[theory.name])
    return bind(sheet, theory.variant)


def _may_explain(theory: Theory, reading: Reading, grounds: list[set[int]], needed: int) -> bool:
    """Whether enough misfits rest on a rule that the theory changes. Most theories end here, cheaply."""
    evidence = reading.evidence
    if theory.cause == "ellipsoid" or "length_unit" in theory.settings:
        changed, keeps_rules = evidence.traits.on_ellipsoid, True
    else:
        changed, keeps_rules = _changed_rules(evidence.bound, theory), False
    if sum(not changed.isdisjoint(cells) for cells in grounds) < needed:
        return False
    return not (keeps_rules and _only_spoils_factors(theory, reading))


def _only_spoils_factors(theory: Theory, reading: Reading) -> bool:
    """Whether other constants would upset factors that are written and fit, and mend none that do not."""
    evidence, bound = reading.evidence, reading.evidence.bound
    ellipsoid = ELLIPSOIDS[theory.name] if theory.cause == "ellipsoid" else bound.ellipsoid
    constants = parameters(ellipsoid, theory.settings.get("length_unit", bound.options["length_unit"]))
    spoiled = 0
    for index in evidence.traits.on_ellipsoid:
        fit, cell = reading.fits[index], reading.cells[index]
        if fit and fit.clue and cell.rule:
            try:
                value = cell.rule.plain(evidence.backend)(reading.values, evidence.usable(constants))
            except NO_VALUE:
                return False
            would_fit = (
                abs(difference(cell, fit.clue.value, value)) <= (evidence.tolerance + 1) * fit.clue.unit + fit.slack
            )
            if would_fit and reading.is_fault(index):
                return False
            spoiled += not would_fit and not reading.is_fault(index)
    return spoiled > 1


_CHANGED: WeakKeyDictionary[Graph, dict[str, frozenset[int]]] = WeakKeyDictionary()


def _changed_rules(bound: Bound, theory: Theory) -> frozenset[int]:
    known = _CHANGED.setdefault(bound.graph, {})
    if theory.name not in known:
        ours = bound.graph
        theirs = bound.method.graph({**bound.options, **theory.settings}, bound.texts, theory.variant)
        known[theory.name] = frozenset(
            cell.index
            for cell in ours.cells
            if cell.id not in theirs.by_id or formula(cell, ours.cells) != formula(theirs.by_id[cell.id], theirs.cells)
        )
    return known[theory.name]
