"""The zeros that a spreadsheet drops from the end of a logarithm."""

from typing import Any

from formcalc.auditing.compare.search_state import Assumption, Kind, SearchState


def restore_zeros(state: SearchState) -> None:
    """A short logarithm among long ones gets back its zeros, where the work used them."""
    evidence, places = state.evidence, state.evidence.bound.options["places"]
    for index, entry in evidence.bound.written.items():
        if entry.places < places - 1 and entry.sign and (cell := state.cells[index]).places >= places:
            fit, lost = state.fits[index], cell.places - entry.places
            if not (cell.notation.logarithmic and fit and fit.clue) or state.kind(index):
                continue
            short = fit.clue.written
            padded = evidence.clue(cell, short._replace(units=short.units * 10**lost, places=cell.places))
            if _readers_fit(state, index, padded.value) and not _readers_fit(state, index, fit.expected):
                evidence.clues[index] = padded
                state.assume(index, None)


def _readers_fit(state: SearchState, index: int, value: Any) -> bool:
    """Whether some entry of full length reads the cell, and all that do follow from this value."""
    fits = ((state.cells[reader], state.fits[reader]) for reader in state.evidence.graph.readers[index])
    readers = [cell.index for cell, fit in fits if fit and fit.clue and fit.clue.written.places >= cell.places]
    mark = state.mark()
    state.assume(index, Assumption(Kind.REFINED, value))
    all_fit = state.wrong.isdisjoint(readers)
    state.take_back(mark)
    return bool(readers) and all_fit
