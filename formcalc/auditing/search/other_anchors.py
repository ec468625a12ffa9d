"""Searching again where a value was solved from an entry that may itself be the fault.

A lost or miscopied input is solved from one entry, its anchor. If that is wrong, every sound entry that reads the input
seems wrong instead, and no single move of the search can undo them all.
"""

from collections import Counter

from formcalc.auditing import thresholds
from formcalc.auditing.compare.search_state import Kind, SearchState
from formcalc.auditing.search.fewest_faults import Search, recovered_state, searched, troubles


def with_other_anchors(search: Search) -> Search:
    """The search with the fewest troubles, of this one and those that each do without one of its anchors."""
    best = search
    for anchor in _doubtful_anchors(search)[: thresholds.ANCHORS_DOUBTED]:
        state = recovered_state(search.state.evidence, set_aside=frozenset({anchor}))
        other = searched(state)
        if troubles(state) < troubles(best.state) and _checks_as_much(state, search.state):
            best = other
    return best


def _doubtful_anchors(search: Search) -> list[int]:
    """Those of the solved values that several faults rest on, with the most first."""
    state = search.state
    if state.fault_count < 2 or search.is_nonsense or state.steps > search.budget:
        return []
    solved = {
        index: held.anchor
        for index, held in state.assumptions.items()
        if held.anchor is not None and held.kind in (Kind.RECOVERED, Kind.MENDED)
    }
    resting: Counter[int] = Counter()
    for fault in state.faults if solved else ():
        resting.update({solved[index] for index in state.above(fault, thresholds.ANCESTORS) if index in solved})
    return [anchor for anchor, faults in sorted(resting.items(), key=lambda item: (-item[1], item[0])) if faults > 1]


def _checks_as_much(other: SearchState, state: SearchState) -> bool:
    """Faults that can no longer be checked are not explained."""
    return all(other.fits[index] or other.kind(index) for index in state.faults if state.fits[index])
