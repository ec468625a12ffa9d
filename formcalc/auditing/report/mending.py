"""The right values of a sheet's entries, and which of them each blunder spoiled."""

from collections.abc import Mapping

from formcalc.auditing.compare.evidence import NO_VALUE
from formcalc.auditing.compare.search_state import Kind, SearchState
from formcalc.core.notation import Written


def trace_routes(state: SearchState, faults: list[int], spoiled: dict[int, list[int]]) -> list[int]:
    """The faults that only follow from an earlier one of `faults`, by another route than their rule's.

    They are added to what that one `spoiled`.
    """
    evidence, followers = state.evidence, list[int]()
    for index in reversed(faults):
        for route in state.cells[index].routes:
            others = (fault for fault in faults if fault != index and fault not in followers)
            origins = [fault for fault in others if not {fault, *spoiled.get(fault, ())}.isdisjoint(route.reads)]
            fits = ((read, state.fits[read]) for read in route.reads)
            written = {read: fit.clue.value if fit and fit.clue else state.values[read] for read, fit in fits}
            try:
                value, slack = route.bounded(evidence.backend)(written, state.spreads, evidence.constants)
                follows = origins and state.admits(index, value, slack)
            except NO_VALUE:
                continue
            if follows:
                followers.append(index)
                spoiled[origins[0]] = sorted({*spoiled.get(origins[0], ()), index, *spoiled.pop(index, ())})
                break
    return followers


def mend(state: SearchState, rights: Mapping[int, Written]) -> tuple[dict[int, Written], dict[int, list[int]]]:
    """The entries of the sheet put right, and for each blunder the entries that it spoiled.

    `rights` holds each fault's right value. Entries that no blunder changes stay as they are written.
    """
    evidence = state.evidence
    blunders = {index for index in rights if state.kind(index) is not Kind.SLIP and not state.is_solved(index)}
    mended, values = dict(rights), list(state.values)
    spoiled: dict[int, list[int]] = {index: [] for index in blunders}
    blame: dict[int, frozenset[int]] = {}  # for each cell whose value changes, the blunders behind that
    for cell in state.cells[min(blunders, default=len(values)) : evidence.identities.start]:
        index, fit = cell.index, state.fits[cell.index]
        behind = frozenset().union(*(blame[read] for read in cell.reads if read in blame))
        if not (behind or index in blunders) or not fit or not cell.rule:
            continue
        try:
            value = cell.rule.plain(evidence.backend)(values, evidence.constants)
        except NO_VALUE:
            continue
        if index in rights:
            mended[index] = evidence.entry(cell, value, rights[index].places) if behind else rights[index]
            is_short = mended[index].places < cell.places or mended[index].coarse > 1
            if fit.clue:  # an unwritten line has no last place to be rounded to
                value = evidence.as_carried(cell, value) if is_short else evidence.number(cell, mended[index])
        elif fit.clue:
            if (cell.closing or state.kind(index) is Kind.SPARED) and state.admits(index, value, fit.slack):
                continue
            places = fit.clue.written.places if fit.clue.written.sign else cell.places
            entry = evidence.entry(cell, value, places)
            if entry[:3] in (evidence.entry(cell, fit.expected, places)[:3], fit.clue.written[:3]):
                continue
            mended[index] = entry
            value = evidence.as_carried(cell, value) if places < cell.places else evidence.number(cell, entry)
            for blunder in behind:
                spoiled[blunder].append(index)
        values[index] = value
        blame[index] = behind | {index} if index in blunders else behind
    return mended, spoiled
