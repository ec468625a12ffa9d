"""A miscopied input that explains a failed check.

Shares that are free, or not on the sheet, can take up any closure, so the entries need not object to such an input.
They still show it: they lie where the right value would put them, and a slip of the pen gives that value.
"""

from collections.abc import Iterator

from formcalc.auditing import thresholds
from formcalc.auditing.compare.rework import count_failed_checks, failed_checks
from formcalc.auditing.compare.search_state import Kind, SearchState
from formcalc.auditing.search.fewest_faults import Rival, Search, recovered_state, searched, troubles
from formcalc.auditing.search.moves import Move
from formcalc.auditing.search.recover_blanks import assumed
from formcalc.auditing.search.solve_backwards import Cone


def with_closing_input(search: Search) -> Search:
    """The search with such an input put right first, if that leaves no more troubles."""
    failing = 0 if search.is_nonsense else count_failed_checks(search.state)
    if not failing or len(failed_checks(search.state, search.from_reported_inputs())) < failing:
        return search
    state = recovered_state(search.state.evidence)
    found = sorted(_closing(Search(state), failing), key=lambda one: (one[0], one[2].diagnosis.surprise))
    if not found:
        return search
    fewest, move, _ = found[0]
    other = searched(state, first=move)
    rivals = {rival.cell: rival for left, _, rival in reversed(found) if left == fewest and rival.cell != move.cell}
    other.rivals[move.cell] = list(rivals.values())
    return other if troubles(state) <= troubles(search.state) else search


def _closing(trial: Search, failing: int) -> Iterator[tuple[int, Move, Rival]]:
    """Each named slip that lets a check pass, after the count of troubles that it leaves."""
    state = trial.state
    for move in _miscopies(state, trial.budget):
        mark = state.mark()
        state.assume(move.cell, move.assumption)
        diagnosis = trial.diagnosis(move.cell)
        if diagnosis.cause != "unknown" and (left := len(failed_checks(state, trial.from_reported_inputs()))) < failing:
            yield state.fault_count + left, move, Rival(move.cell, False, diagnosis)
        state.take_back(mark)


def _miscopies(state: SearchState, budget: int) -> Iterator[Move]:
    """Each value of an input that would put one of the entries farthest from its rule just on it."""
    evidence = state.evidence
    fits = enumerate(state.fits[: evidence.identities.start])
    units = {index: abs(fit.residual) / fit.clue.unit for index, fit in fits if fit and fit.clue and fit.clue.unit}
    far = sorted((index for index in units if units[index] > evidence.tolerance + 0.5), key=lambda i: -units[i])
    for witness in far[: thresholds.SUSPECTS]:
        for index in list(state.above(witness, thresholds.ANCESTORS)):
            if state.steps > budget:
                return
            if state.fits[index] is None and evidence.clues[index] and not state.kind(index):
                cone = Cone(state, index, is_fault=True)
                if witness in cone.witnesses and (solution := cone.near([witness], state.values[index])):
                    yield Move(index, assumed(Kind.MENDED, solution))
