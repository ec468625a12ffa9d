"""What a fault does further down: how far it moves the result, and which entries it spoils."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from formcalc.auditing.evidence import difference
from formcalc.auditing.reading import NO_VALUE, Kind, Reading
from formcalc.engine.graph import Failure, Values
from formcalc.notation import Written


def afresh(reading: Reading) -> list[Any]:
    """Every cell worked again without rounding, from the inputs as the reading has them."""
    values = list(reading.values)
    _rework(reading, values, range(len(values)))
    return values


def _rework(reading: Reading, values: list[Any], indices: Iterable[int]) -> None:
    backend, constants = reading.evidence.backend, reading.evidence.constants
    for index in indices:
        rule = reading.cells[index].rule
        if rule and reading.fits[index]:
            try:
                values[index] = rule.plain(backend)(values, constants)
            except NO_VALUE:
                values[index] = None
    reading.steps += len(values)


def failed_checks(reading: Reading, values: list[Any]) -> list[Failure]:
    graph = reading.evidence.graph
    if not graph.checks:
        return []
    numbers = [None if value is None else float(value) for value in values] if reading.evidence.precise else values
    return graph.failures(Values(numbers, reading.evidence.bound.ellipsoid, graph.metres))


def below(reading: Reading, index: int) -> list[int]:
    """Every cell that depends on this one, in order."""
    readers, found, waiting = reading.evidence.graph.readers, set(), [index]
    while waiting:
        for reader in readers[waiting.pop()]:
            if reader not in found:
                found.add(reader)
                waiting.append(reader)
    return sorted(found)


def effect_mm(reading: Reading, sound: list[Any], index: int, wrong: Any, right: Any) -> float | None:
    """How far the result moves if a cell holds `wrong` for `right`. `sound` is the sheet worked afresh."""
    if sound[index] is None:
        return None
    moved = list(sound)
    scales = reading.cells[index].notation.logarithmic and right
    moved[index] = sound[index] * wrong / right if scales else sound[index] + (wrong - right)
    reached = below(reading, index)
    _rework(reading, moved, reached)
    return displacement_mm(reading, sound, moved, {index, *reached})


def looseness_mm(reading: Reading, sound: list[Any]) -> float:
    """How far the result may be out for want of the inputs that had to be solved for."""
    solved = ((index, held) for index, held in reading.assumptions.items() if reading.fits[index] is None)
    number = reading.evidence.backend.number
    return sum(effect_mm(reading, sound, i, held.value + number(held.spread), held.value) or 0 for i, held in solved)


def displacement_mm(reading: Reading, one: list[Any], other: list[Any], reached: set[int]) -> float | None:
    """The farthest that any of the form's points on the ground lies between two workings of it."""
    evidence = reading.evidence
    distances, unknown = [], False
    for levers in evidence.graph.grounds:
        parts = []
        for index, arm in levers:
            if index in reached:
                try:
                    length = float(arm.plain(evidence.backend)(one, evidence.constants))
                    parts.append(difference(reading.cells[index], other[index], one[index]) * length)
                except NO_VALUE:
                    unknown = True
        if parts:
            distances.append(math.hypot(*parts))
    farthest = 1000 * evidence.graph.metres * max(distances, default=0.0)
    return None if (unknown and not distances) or not math.isfinite(farthest) else farthest


def trace_routes(reading: Reading, faults: list[int], spoiled: dict[int, list[int]]) -> list[int]:
    """The faults that only follow from an earlier one of `faults`, by another route than their rule's.

    They are added to what that one `spoiled`.
    """
    evidence, followers = reading.evidence, list[int]()
    for index in reversed(faults):
        for route in reading.cells[index].routes:
            others = (fault for fault in faults if fault != index and fault not in followers)
            origins = [fault for fault in others if not {fault, *spoiled.get(fault, ())}.isdisjoint(route.reads)]
            fits = ((read, reading.fits[read]) for read in route.reads)
            written = {read: fit.clue.value if fit and fit.clue else reading.values[read] for read, fit in fits}
            try:
                value, slack = route.bounded(evidence.backend)(written, reading.spreads, evidence.constants)
                follows = origins and reading.admits(index, value, slack)
            except NO_VALUE:
                continue
            if follows:
                followers.append(index)
                spoiled[origins[0]] = sorted({*spoiled.get(origins[0], ()), index, *spoiled.pop(index, ())})
                break
    return followers


def mend(reading: Reading, rights: Mapping[int, Written]) -> tuple[dict[int, Written], dict[int, list[int]]]:
    """The entries of the sheet put right, and for each blunder the entries that it spoiled.

    `rights` holds each fault's right value. Entries that no blunder changes stay as they are written.
    """
    evidence = reading.evidence
    blunders = {index for index in rights if reading.kind(index) is not Kind.SLIP and not reading.is_solved(index)}
    mended, values = dict(rights), list(reading.values)
    spoiled: dict[int, list[int]] = {index: [] for index in blunders}
    blame: dict[int, frozenset[int]] = {}  # for each cell whose value changes, the blunders behind that
    for cell in reading.cells[min(blunders, default=len(values)) :]:
        index, fit = cell.index, reading.fits[cell.index]
        behind = frozenset().union(*(blame[read] for read in cell.reads if read in blame))
        if not (behind or index in blunders) or not fit or not cell.rule:
            continue
        try:
            value = cell.rule.plain(evidence.backend)(values, evidence.constants)
        except NO_VALUE:
            continue
        if index in rights:
            mended[index] = evidence.entry(cell, value, rights[index].places) if behind else rights[index]
            value = evidence.as_carried(cell, value)
        elif fit.clue:
            if cell.closing and reading.admits(index, value):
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
