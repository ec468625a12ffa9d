"""Working a sheet again from its inputs, as the search now has them."""

from collections.abc import Iterable
from typing import Any

from formcalc.auditing.compare.evidence import NO_VALUE
from formcalc.auditing.compare.search_state import SearchState
from formcalc.engine.graph import Failure, Values


def reworked(state: SearchState) -> list[Any]:
    """Every cell worked again without rounding, from the inputs and the free choices as the search has them."""
    values = list(state.values)
    rework_cells(state, values, range(len(values)))
    return values


def rework_cells(state: SearchState, values: list[Any], indices: Iterable[int]) -> None:
    backend, constants = state.evidence.backend, state.evidence.constants
    for index in indices:
        rule = state.cells[index].rule
        if rule and state.fits[index] and not (state.evidence.chosen and state.is_chosen(index)):
            try:
                values[index] = rule.plain(backend)(values, constants)
            except NO_VALUE:
                values[index] = None
    state.steps += len(values)


def as_values(state: SearchState, values: list[Any]) -> Values:
    """What a form's checks are given."""
    evidence = state.evidence
    numbers = [None if value is None else float(value) for value in values] if evidence.precise else values
    clues = ((index, evidence.clues[index]) for index in evidence.bound.written if state.cells[index].rule is None)
    roundings = {index: clue.unit / 2 for index, clue in clues if clue}
    return Values(numbers, evidence.bound.ellipsoid, evidence.graph.metres, evidence.bound.texts, roundings)


def failed_checks(state: SearchState, values: list[Any]) -> list[Failure]:
    return [failure for failure in _past_limits(state, values) if not _is_excused(state, failure)]


def closures_of_coarse_work(state: SearchState, values: list[Any]) -> list[Failure]:
    """Those that are past a default limit, and suit the precision of the sheet's own readings."""
    return [failure for failure in _past_limits(state, values) if _is_excused(state, failure)]


def _past_limits(state: SearchState, values: list[Any]) -> list[Failure]:
    graph = state.evidence.graph
    return graph.failures(as_values(state, values)) if graph.checks else []


def _is_excused(state: SearchState, failure: Failure) -> bool:
    stated = state.evidence.bound.sheet.options
    return bool(failure.only_if_stated) and stated.keys().isdisjoint(failure.only_if_stated)


def gap_as_written(state: SearchState, identity: int) -> float:
    """By how much an identity misses on the entries as they are written, or 0 if it holds there."""
    evidence, cell, fit = state.evidence, state.cells[identity], state.fits[identity]
    values, waiting, blanks = list(state.values), list(cell.reads), {identity}
    while waiting:
        own = state.fits[index := waiting.pop()]
        if clue := (own and own.clue) or evidence.clues[index]:
            values[index] = clue.value
        elif own and index not in blanks:
            blanks.add(index)
            waiting += state.cells[index].reads
    rework_cells(state, values, sorted(blanks))
    is_open = fit and fit.clue and values[identity] and state.compare(cell, fit.clue, values[identity], fit.slack).wrong
    return abs(float(values[identity])) if is_open else 0.0


def below(state: SearchState, index: int) -> list[int]:
    """Every cell that depends on this one, in order."""
    readers, found, waiting = state.evidence.graph.readers, set(), [index]
    while waiting:
        for reader in readers[waiting.pop()]:
            if reader not in found:
                found.add(reader)
                waiting.append(reader)
    return sorted(found)
