"""What a fault does further down: how far it moves the result on the ground."""

import math
from typing import Any

from formcalc.auditing.compare.evidence import NO_VALUE, difference
from formcalc.auditing.compare.rework import below, rework_cells
from formcalc.auditing.compare.search_state import SearchState


def effect_text(millimetres: float | None) -> str | None:
    return None if millimetres is None else f"{millimetres:.3f}"


def effect_mm(state: SearchState, sound: list[Any], index: int, wrong: Any, right: Any) -> float | None:
    """How far the result moves if a cell holds `wrong` for `right`. `sound` is the sheet worked afresh."""
    if sound[index] is None:
        return None
    return displacement_mm(state, sound, *_moved(state, sound, index, wrong, right))


def units_moved(state: SearchState, sound: list[Any], index: int, wrong: Any, right: Any) -> float:
    """The most that the same change moves an answer, in units of its last place as it is written, or the form's."""
    evidence, most = state.evidence, 0.0
    if sound[index] is None:
        return math.inf
    moved, reached = _moved(state, sound, index, wrong, right)
    for cells in evidence.traits.answers:
        for at in [at for at in cells if evidence.clues[at]] or cells[-1:]:
            if at in reached and sound[at] is not None:
                unit = clue.unit if (clue := evidence.clues[at]) else evidence.unit(state.cells[at], sound[at])
                most = max(
                    most,
                    math.inf
                    if moved[at] is None or not unit
                    else abs(difference(state.cells[at], moved[at], sound[at])) / unit,
                )
    return most


def _moved(state: SearchState, sound: list[Any], index: int, wrong: Any, right: Any) -> tuple[list[Any], set[int]]:
    """The sheet worked with the wrong value, and the cells that it reaches."""
    moved = list(sound)
    scales = state.cells[index].notation.logarithmic and right
    moved[index] = sound[index] * wrong / right if scales else sound[index] + (wrong - right)
    reached = below(state, index)
    rework_cells(state, moved, reached)
    return moved, {index, *reached}


def looseness_mm(state: SearchState, sound: list[Any]) -> float:
    """How far the result may be out for want of the inputs that had to be solved for."""
    solved = ((index, held) for index, held in state.assumptions.items() if state.fits[index] is None)
    number = state.evidence.backend.number
    return sum(effect_mm(state, sound, i, held.value + number(held.spread), held.value) or 0 for i, held in solved)


def displacement_mm(state: SearchState, one: list[Any], other: list[Any], reached: set[int]) -> float | None:
    """The farthest that any of the form's points on the ground lies between two workings of it."""
    evidence = state.evidence
    distances, unknown = [], False
    for levers in evidence.graph.grounds:
        parts = []
        for index, arm in levers:
            if index in reached:
                try:
                    length = float(arm.plain(evidence.backend)(one, evidence.constants))
                    parts.append(difference(state.cells[index], other[index], one[index]) * length)
                except NO_VALUE:
                    unknown = True
        if parts:
            distances.append(math.hypot(*parts))
    farthest = 1000 * evidence.graph.metres * max(distances, default=0.0)
    if (unknown and not distances) or not evidence.graph.grounds or math.isnan(farthest):
        return None
    # No two points lie farther apart than the poles.
    ellipsoid = evidence.bound.ellipsoid
    return min(farthest, 1000 * math.pi * float(ellipsoid.a) * (1 - float(ellipsoid.flattening) / 2))
