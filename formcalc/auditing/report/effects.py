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


def units_moved(
    state: SearchState, sound: list[Any], index: int, wrong: Any, right: Any, cells: list[int]
) -> list[float]:
    """How far the same change moves each of these cells, in its last place as it is written, or else the form's."""
    evidence, found = state.evidence, []
    moved = _moved(state, sound, index, wrong, right)[0] if sound[index] is not None else [None] * len(sound)
    for cell in (state.cells[at] for at in cells):
        one, other, clue = moved[cell.index], sound[cell.index], evidence.clues[cell.index]
        gap = math.inf if one is None or other is None else abs(difference(cell, one, other))
        unit = clue.unit if clue else evidence.unit(cell, other or 0)
        found.append(gap / unit if unit else math.inf if gap else 0.0)
    return found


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
    for point in evidence.graph.sensitivities:
        parts = []
        for index, per_unit in point:
            if index in reached:
                try:
                    length = float(per_unit.plain(evidence.backend)(one, evidence.constants))
                    parts.append(difference(state.cells[index], other[index], one[index]) * length)
                except NO_VALUE:
                    unknown = True
        if parts:
            distances.append(math.hypot(*parts))
    farthest = 1000 * evidence.graph.metres * max(distances, default=0.0)
    if (unknown and not distances) or not evidence.graph.sensitivities or math.isnan(farthest):
        return None
    # No two points lie farther apart than the poles.
    ellipsoid = evidence.bound.ellipsoid
    return min(farthest, 1000 * math.pi * float(ellipsoid.a) * (1 - float(ellipsoid.flattening) / 2))
