"""A fault that only an identity shows, where any of the identity's entries could as well be the wrong one."""

from collections.abc import Iterator

from formcalc.auditing import costs, thresholds
from formcalc.auditing.causes.diagnosis import Diagnosis, diagnose
from formcalc.auditing.compare.search_state import Kind, SearchState
from formcalc.auditing.search.faults import Rival, Search
from formcalc.auditing.search.moves import is_left_free
from formcalc.auditing.search.recover_blanks import assumed
from formcalc.auditing.search.solve_backwards import Cone


def leave_ties_open(search: Search) -> None:
    """Report such an identity as failing, with each entry that would close it, in place of a guess at one."""
    state = search.state
    for index, held in list(state.assumptions.items()):
        identity = held.anchor
        if held.kind not in (Kind.MENDED, Kind.PINNED) or identity is None or identity not in state.evidence.identities:
            continue
        mark, faults, slip = state.mark(), state.faults, search.diagnosis(index)
        moved = state.assume(index, None)
        shown_by = state.faults - faults
        is_lone = all(other in state.evidence.identities for other in shown_by) and faults.isdisjoint(moved[1:])
        rivals = list(_closing_entries(state, identity, shown_by)) if is_lone and identity in shown_by else []
        if any(rival.cell != index and _is_as_likely(state, rival, slip) for rival in rivals):
            search.rivals[identity] = sorted(rivals, key=lambda rival: (rival.diagnosis.cost, rival.is_blunder))
        else:
            state.take_back(mark)


def _is_as_likely(state: SearchState, rival: Rival, slip: Diagnosis) -> bool:
    """What one wrong digit does to a sum, a column that was misadded in any worked entry does too."""
    may_be_misadded = slip.cause == "digit" and state.fits[rival.cell] is not None
    return may_be_misadded or rival.diagnosis.cost < slip.cost + costs.AS_GOOD


def _closing_entries(state: SearchState, identity: int, failing: set[int]) -> Iterator[Rival]:
    """Each entry that is free to take up the whole miss. It is a blunder if the work below bears it out as written."""
    for index in list(state.above(identity, thresholds.ANCESTORS)):
        if not state.evidence.clues[index] or state.kind(index) or index in state.wrong:
            continue
        if not all(index in state.evidence.traits.ancestors(other) for other in failing):
            continue
        solution = Cone(state, index, only_identities=True).near([identity], state.values[index])
        if not solution or state.units_out(index, solution.value) < 1 or not is_left_free(state, index, solution):
            continue
        mark, wrong = state.mark(), set(state.wrong)
        state.assume(index, assumed(Kind.MENDED, solution))
        rival = Rival(index, not state.wrong <= wrong, diagnose(state, index))
        state.take_back(mark)
        yield rival
