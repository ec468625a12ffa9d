"""Faults whose rule gives their value only roughly. What is reported of them must hold once it is written in."""

from formcalc.auditing.compare.search_state import Assumption, Kind, SearchState
from formcalc.auditing.search.solve_backwards import Cone


def settle_slips(state: SearchState) -> None:
    for index, held in list(state.assumptions.items()):
        fit = state.fits[index]
        if held.kind is Kind.SLIP and fit and fit.clue and fit.slack > 2 * fit.clue.unit:
            _pin(state, index)
    for index in state.wrong - state.assumptions.keys() - set(state.evidence.identities):
        _pin_blunder(state, index)


def _pin(state: SearchState, index: int) -> None:
    """Take the value that the entries below it fix, where they fix it better."""
    cone, fit = Cone(state, index), state.fits[index]
    assert fit
    solution = cone.near([witness for witness in cone.witnesses if witness not in state.wrong], fit.expected)
    # An identity is exact on every route, so the mended sheet must keep to it.
    if solution and solution.spread < fit.slack / (1 if solution.anchor in state.evidence.identities else 2):
        mark, faults = state.mark(), state.fault_count
        state.assume(index, Assumption(Kind.SLIP, solution.value, solution.spread))
        if state.fault_count > faults:
            state.take_back(mark)


def _pin_blunder(state: SearchState, index: int) -> None:
    """The entries below a blunder say nothing of its right value, but an identity that it has broken may fix that."""
    fit = state.fits[index]
    if not (fit and fit.clue and fit.slack > 2 * fit.clue.unit and state.evidence.identities):
        return
    cone = Cone(state, index, only_identities=True)
    solution = cone.near([witness for witness in cone.witnesses if witness in state.wrong], fit.expected)
    if solution and solution.spread < fit.slack:
        # Each of the identity's entries may lie as far from its rule as this one's may.
        allowed = len(state.cells[solution.anchor].reads) * (fit.slack + state.evidence.tolerance * fit.clue.unit)
        if abs(solution.value - fit.expected) <= allowed:
            state.assume(index, Assumption(Kind.PINNED, solution.value, solution.spread))
