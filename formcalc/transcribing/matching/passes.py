"""Sorting the numbers of like passes, which differ only in their last digits.

Each cell alone suits any pass's number. But a sum holds exactly only with the operands of its own pass, and the
lines of a pass stand together. So the passes are worked again in order, with a beam of the likeliest choices.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from formcalc.engine.graph import Cell
from formcalc.transcribing.figures.likeness import worth
from formcalc.transcribing.figures.readings import Reading
from formcalc.transcribing.many_values import value_of
from formcalc.transcribing.matching.candidates import Candidate
from formcalc.transcribing.matching.cell_values import lacks_sign, shown_values, value_read
from formcalc.transcribing.matching.page_order import PageOrder, nearness, page_order
from formcalc.transcribing.matching.working import Working

_BEAM = 80
_ROUNDED = 2.5  # the evidence that an entry loses by being some ten units out
_PLACE = 1.5  # the weight of a number's place against its last digit
_BESIDE = 1.1  # the nearness that costs nothing
_BACKWARDS = 4.0
_FAULT, _WORST = 2.4, 4.0  # the least and the most that a fault costs


class _Choices(NamedTuple):
    score: float
    values: list[float]
    candidates: dict[int, Candidate]  # by cell index, in order
    used: frozenset[Reading]


class _Line(NamedTuple):
    cell: Cell
    candidates: list[Candidate]  # that it and the same line of the other passes hold
    movable: set[Reading]  # those that it may take
    later: int  # how many passes are still to come


def with_passes_sorted(working: Working, placed: Mapping[int, Candidate]) -> dict[int, Candidate]:
    """The same numbers on the same lines, each perhaps in another pass."""
    plan = working.plan
    if working.is_brief or not any(plan.repeats.get(index) for index in placed):
        return dict(placed)
    order, beam = page_order(working), [_Choices(0.0, list(working.used), {}, frozenset())]
    for cell in plan.cells:
        same = [cell.index, *plan.repeats.get(cell.index, ())]
        candidates = [_at_its_best(working, placed[index], same) for index in same if index in placed]
        own = placed[cell.index].reading if cell.index in placed else None
        later = sum(index > cell.index for index in same)
        # A number that is right where it is can move only to a pass that it suits as well.
        movable = {
            candidate.reading
            for candidate in candidates
            if candidate.reading is own or not candidate.is_exact or _suits(working, cell, candidate.reading)
        }
        line = _Line(cell, candidates, movable, later)
        longer = sorted(
            (each for one in beam for each in _extended(working, one, line, order)), key=lambda one: -one.score
        )
        # The order that they came in is always kept, since the beam may favour one that only puts a cost off.
        as_placed = {index: candidate.reading for index, candidate in placed.items() if index <= cell.index}
        beam = longer[:_BEAM] + [one for one in longer[_BEAM:] if _readings(one) == as_placed]
    return beam[0].candidates


def _readings(choices: _Choices) -> dict[int, Reading]:
    return {index: candidate.reading for index, candidate in choices.candidates.items()}


def _at_its_best(working: Working, candidate: Candidate, same: list[int]) -> Candidate:
    """A number that is right for another pass is no fault."""
    others = (
        one for index in same for one in working.candidates[index] if one.reading is candidate.reading and one.is_exact
    )
    return candidate if candidate.is_exact or len(same) < 2 else next(others, candidate)


def _suits(working: Working, cell: Cell, reading: Reading) -> bool:
    return any(
        candidate.reading is reading and candidate.evidence > worth(reading) - _ROUNDED
        for candidate in working.candidates[cell.index]
    )


def _extended(working: Working, so_far: _Choices, line: _Line, order: PageOrder) -> Iterator[_Choices]:
    (score, values, chosen, used), (cell, candidates, movable, later) = so_far, line
    is_worked = cell.rule and cell.index not in working.plan.nominal
    expected = value_of(cell.rule, values, working.constants) if cell.rule and is_worked else values[cell.index]
    free = [candidate for candidate in candidates if candidate.reading not in used]
    if len(free) <= later:
        yield so_far._replace(values=_with(values, cell, expected))
    last = next(reversed(chosen), None)
    for candidate in (candidate for candidate in free if candidate.reading in movable):
        reading, cost = candidate.reading, _misfit(cell, candidate.reading, expected)
        gain = -cost if candidate.is_exact else 0.0  # a fault is one in any pass
        if last is not None:
            gain += _PLACE * (max(nearness(chosen[last].reading, reading, 1), 0.3) - _BESIDE)
            gain -= _BACKWARDS * (order.is_kept and not order.precedes(chosen[last].reading, reading))
        # Below a fault, the working has seen whether it was carried.
        value = value_read(cell, reading, expected) if is_worked and cost < _FAULT else working.used[cell.index]
        yield _Choices(score + gain, _with(values, cell, value), chosen | {cell.index: candidate}, used | {reading})


def _with(values: list[float], cell: Cell, value: float) -> list[float]:
    return [*values[: cell.index], value, *values[cell.index + 1 :]] if math.isfinite(value) else values


def _misfit(cell: Cell, reading: Reading, expected: float) -> float:
    """Tables are often read a unit out, and sums seldom are."""
    shown = dict(shown_values(cell, expected)).get(reading.kind)
    if shown is None:
        return _WORST
    units = max(abs(reading.value - shown) / reading.unit - 0.5, 0)
    cost = units * 2.0 if len(cell.reads) > 1 else min(units, 0.25) * 2 + max(units - 1, 0)
    return min(min(cost, 1.5 + math.log10(1 + units)) + 0.5 * lacks_sign(cell, reading, expected), _WORST)
