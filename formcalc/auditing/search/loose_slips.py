"""Faults whose rule gives their value only roughly. What is reported of them must hold once it is written in."""

import math
from collections.abc import Iterable

from formcalc.auditing import thresholds
from formcalc.auditing.compare.search_state import Assumption, Kind, SearchState
from formcalc.auditing.search.solve_backwards import Cone


def settle_slips(state: SearchState) -> None:
    for index, held in list(state.assumptions.items()):
        fit = state.fits[index]
        if held.kind is Kind.SLIP and fit and fit.clue:
            if fit.slack > 2 * fit.clue.unit:
                _pin(state, index)
                _carry_if_it_fits_better(state, index)
            elif held.value is None and state.spreads[index]:
                _carry_if_stretched(state, index)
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


def _carry_if_it_fits_better(state: SearchState, index: int) -> None:
    """It is a blunder if the entries below follow from it as written more closely than from its right value."""
    mark, faults = state.mark(), state.fault_count
    below = Cone(state, index).witnesses
    witnesses = [other for other in below if state.fits[other] and other not in state.evidence.identities]
    as_slip = _doubt(state, witnesses)
    state.assume(index, None)
    if _doubt(state, witnesses) + thresholds.ODDS_OF_BLUNDER >= as_slip or state.fault_count > faults:
        state.take_back(mark)


def _carry_if_stretched(state: SearchState, index: int) -> None:
    """It is a blunder if the entries below follow from its right value only by the noise allowed to a slip."""
    mark, faults, wrong, fit = state.mark(), state.fault_count, set(state.wrong), state.fits[index]
    assert fit
    state.assume(index, Assumption(Kind.REFINED, state.values[index], fit.slack))
    is_stretched = not state.wrong <= wrong | {index}
    state.assume(index, None)
    if not is_stretched or state.fault_count > faults:
        state.take_back(mark)


def _doubt(state: SearchState, indices: Iterable[int]) -> float:
    """The odds against these entries' lying as far from their rules as they do, within what is allowed them."""
    doubt = 0.0
    for fit in (state.fits[index] for index in indices):
        if not (fit and fit.clue and fit.clue.unit):
            return math.inf
        share = max(0.0, abs(fit.residual) - fit.clue.unit / 2) / (fit.slack + fit.clue.unit)
        doubt += (thresholds.DEVIATIONS * min(share, 1e3)) ** 2 / 2
    return doubt
