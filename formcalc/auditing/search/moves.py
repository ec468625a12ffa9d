"""The explanations that the search may try for an entry that does not fit."""

from collections.abc import Iterator
from typing import NamedTuple

from formcalc.auditing import thresholds
from formcalc.auditing.compare.evidence import difference
from formcalc.auditing.compare.search_state import Assumption, Kind, SearchState
from formcalc.auditing.search.recover_blanks import assumed
from formcalc.auditing.search.solve_backwards import Cone, Solution


class Move(NamedTuple):
    """An explanation: an assumption about a cell or, with none, that the cell is a blunder."""

    cell: int
    assumption: Assumption | None

    @property
    def kind(self) -> Kind | None:
        return self.assumption.kind if self.assumption else None


def moves_for(state: SearchState, index: int, looks_above: bool) -> Iterator[Move]:
    """The plainest first. Only with `looks_above` may the fault lie in another cell."""
    is_entry = state.kind(index) is None and index not in state.evidence.identities
    if is_entry:
        yield Move(index, Assumption(Kind.SLIP))
        for _, value, _ in list(state.shortcuts(state.cells[index])):
            yield Move(index, Assumption(Kind.SLIP, value))
    yield Move(index, None)
    if is_entry and len(state.wrong) > 1:
        if state.cells[index].notation.logarithmic:
            yield from _other_decade(state, index)
        yield from _spared(state, index)
    if not looks_above:
        return
    above = list(state.above(index, thresholds.ANCESTORS))
    given = [cell for cell in above if state.fits[cell] is None and state.values[cell] is not None]
    readers, texts = state.evidence.graph.readers, state.evidence.bound.texts
    given = [cell for cell in given if state.evidence.clues[cell] or cell not in state.evidence.graph.ranges]
    given = [cell for cell in given if state.cells[cell].id in texts or state.kind(cell) is Kind.RECOVERED]
    # A weight that was found to be a whole number stays so.
    given = [cell for cell in given if state.evidence.clues[cell] or state.spreads[cell] or not state.kind(cell)]
    given.sort(key=lambda cell: state.wrong.isdisjoint(readers[cell]))  # those that a misfit reads come first
    for cell in given[: thresholds.SUSPECTS]:
        yield from _inputs_moves(state, cell, index)
    for cell in above:
        if (fit := state.fits[cell]) and fit.clue and state.kind(cell) is None and not fit.wrong:
            yield from _entry_moves(state, cell, index)
    if len(state.wrong) > 1:
        if is_entry:
            yield from _agreed_below(state, index, Kind.MENDED)
        unwritten = [cell for cell in above if state.fits[cell] and state.evidence.clues[cell] is None]
        for cell in unwritten[: thresholds.SUSPECTS]:
            yield from _agreed_below(state, cell, Kind.HIDDEN)


def only_blurs(state: SearchState, move: Move) -> bool:
    """Whether a solved value is the entry itself for all that it shows, so that only its spread excuses anything."""
    clue, held = state.evidence.clues[move.cell], move.assumption
    if not (clue and held) or clue.written.flaw:
        return False
    return clue.unit < held.spread > abs(difference(state.cells[move.cell], held.value, clue.value))


def _other_decade(state: SearchState, index: int) -> Iterator[Move]:
    """A wrong characteristic may have been carried with another 10 added than the nearest."""
    fit = state.fits[index]
    assert fit and fit.clue
    if fit.expected and not 0.2 < (ratio := abs(fit.clue.value / fit.expected)) < 5:
        value = fit.clue.value / 10**10 if ratio > 1 else fit.clue.value * 10**10
        yield Move(index, Assumption(Kind.REFINED, value))


def _spared(state: SearchState, index: int) -> Iterator[Move]:
    """A computer may carry a blunder into one line, and take the value afresh for another."""
    for cell in list(state.above(index, thresholds.SUSPECTS)):
        if cell in state.wrong and state.kind(cell) is None:
            mark, before = state.mark(), set(state.wrong)
            state.assume(cell, Assumption(Kind.SLIP))
            fit, is_carried = state.fits[index], not state.wrong <= before
            state.take_back(mark)
            if fit and not fit.wrong and is_carried:
                yield Move(index, Assumption(Kind.SPARED, fit.expected))


def _agreed_below(state: SearchState, index: int, kind: Kind) -> Iterator[Move]:
    """Several entries that do not fit agree on another value for this cell, which is not its rule's."""
    cone = Cone(state, index)
    objecting = [witness for witness in cone.witnesses if witness in state.wrong]
    if len(objecting) > 1:
        solution = cone.near(objecting[:2], state.values[index])
        if solution and len(solution.witnesses & state.wrong) > 1:
            yield Move(index, assumed(kind, solution))


def _inputs_moves(state: SearchState, index: int, witness: int) -> Iterator[Move]:
    """The cell has no rule to check it by, so it may itself be what is wrong."""
    cell, clue = state.cells[index], state.evidence.clues[index]
    for solution in Cone(state, index, is_fault=clue is not None).satisfying(witness, state.values[index]):
        if clue is None or state.kind(index) is Kind.RECOVERED:
            yield Move(index, assumed(Kind.RECOVERED, solution))
            continue
        offset = difference(cell, solution.value, clue.value)
        if index in state.evidence.traits.weights and abs(offset) <= clue.unit / 2:
            continue  # a weight is not rounded, so that would be the same weight
        if abs(offset) <= clue.unit / 2 + solution.spread and state.evidence.may_be_rounded(index):
            nearest = clue.value + state.evidence.backend.number(max(-clue.unit / 2, min(offset, clue.unit / 2)))
            yield Move(index, Assumption(Kind.REFINED, nearest, min(solution.spread, clue.unit / 2)))
        yield Move(index, assumed(Kind.MENDED, solution))


def _entry_moves(state: SearchState, index: int, witness: int) -> Iterator[Move]:
    """The entry passed its own check, but a more sensitive one below shows that it was not carried."""
    fit = state.fits[index]
    assert fit and fit.clue
    cell, units = state.cells[index], abs(fit.residual) / (fit.clue.unit or 1)
    if 0.5 < units <= state.evidence.tolerance + 0.5:
        carried = state.evidence.as_carried(cell, fit.expected)
        yield Move(index, Assumption(Kind.REFINED, carried, fit.clue.spread))
    # The entry may be wrong after all if its check was loose, or was against a value recovered from itself.
    is_anchor = any(assumption.anchor == index for assumption in state.assumptions.values())
    if is_anchor or fit.slack > 2 * fit.clue.unit:
        for solution in Cone(state, index).satisfying(witness, fit.clue.value):
            if is_anchor or is_left_free(state, index, solution):
                yield Move(index, assumed(Kind.MENDED, solution))
        if witness in state.evidence.identities:
            yield from _carried_unseen(state, index, witness)


def _carried_unseen(state: SearchState, index: int, identity: int) -> Iterator[Move]:
    """A loosely checked entry may be a blunder that only identities show, if they all give it one value."""
    cone = Cone(state, index, only_identities=True)
    solution = cone.near([identity], state.values[index]) if identity in cone.witnesses else None
    objecting = state.wrong.intersection(cone.witnesses)
    if solution and objecting <= solution.witnesses and is_left_free(state, index, solution):
        yield Move(index, assumed(Kind.PINNED, solution))


def is_left_free(state: SearchState, index: int, solution: Solution) -> bool:
    """Whether an entry's own rule, if it has one, would let it have this other value."""
    fit = state.fits[index]
    if not (fit and fit.clue):
        return True
    allowed = fit.slack + solution.spread + (state.evidence.tolerance + 0.5) * fit.clue.unit
    return abs(difference(state.cells[index], solution.value, fit.expected)) <= allowed
