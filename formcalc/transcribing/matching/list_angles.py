"""What a miswritten angle in a list should have been. It spoils every closure, and so hides the lines below.

The search goes on from the mended value. The entry stays as it is written.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from formcalc.engine.graph import Cell
from formcalc.transcribing.figures.readings import Reading
from formcalc.transcribing.figures.spellings import ANGLE
from formcalc.transcribing.many_values import value_of
from formcalc.transcribing.matching.candidates import SIGNIFICANT
from formcalc.transcribing.matching.cell_values import value_read
from formcalc.transcribing.matching.form_plan import Closure
from formcalc.transcribing.matching.loose_cells import slips_of
from formcalc.transcribing.matching.working import Working

_ADJUSTED = 5.0  # seconds, the most that adjusting is taken to move an angle


def mended_angles(working: Working, readings: Mapping[str, Reading]) -> Iterator[dict[str, float]]:
    """Values by cell id, the likeliest first. `readings` are the list's own entries."""
    for source in (_from_the_adjusted, _from_the_next_line, _from_a_closure):
        yield from source(working, readings)


def _from_a_closure(working: Working, readings: Mapping[str, Reading]) -> Iterator[dict[str, float]]:
    """Angles that one slip of the pen would change by just as much as a gross closure."""
    gross = [one for one in working.plan.closures if abs(working.ideal[one.cell]) > 10 * _ADJUSTED]
    for closure in gross[:1]:
        for cell in (cell for cell in closure.inputs if cell.id in readings):
            slips = slips_of(cell, readings[cell.id])
            misses = np.abs(np.abs(slips - working.ideal[cell.index]) - abs(working.ideal[closure.cell]))
            fitting = (float(slip) for slip in slips[misses < 2 * _ADJUSTED] if slip > 0)
            yield from ({cell.id: slip} for slip in fitting if _closes(working, closure, cell, slip))


def _closes(working: Working, closure: Closure, cell: Cell, value: float) -> bool:
    values = [*working.ideal[: cell.index], value, *working.ideal[cell.index + 1 :]]
    for other in (other for other in working.plan.worked if other.index <= closure.cell):
        assert other.rule
        values[other.index] = value_of(other.rule, values, working.constants)
    return abs(values[closure.cell]) < 2 * _ADJUSTED


def _from_the_next_line(working: Working, readings: Mapping[str, Reading]) -> Iterator[dict[str, float]]:
    """The first angle that the line worked from it shows to be far out, with the value that this line gives it."""
    plan = working.plan
    for cell in (plan.by_id[id] for id, one in readings.items() if one.kind == ANGLE):
        for reader in (plan.all_cells[index] for index in plan.readers[cell.index][:1]):
            for candidate in (
                one for one in working.candidates[reader.index][:1] if one.is_slip and one.evidence > SIGNIFICANT
            ):
                value = working.solved(cell, reader, value_read(reader, candidate.reading, candidate.expected))
                if abs(value - working.ideal[cell.index]) > 60:
                    yield {cell.id: value}
                    return


def _from_the_adjusted(working: Working, readings: Mapping[str, Reading]) -> Iterator[dict[str, float]]:
    """Angles that one slip of the pen would bring beside the adjusted angle on their line."""
    for id, reading in ((id, one) for id, one in readings.items() if one.kind == ANGLE):
        beside = [
            one.value for one in working.lookup.of[ANGLE].telling if abs(one.row - reading.row) < 0.5 and one.cost < 0.5
        ]
        if beside and min(abs(value - reading.value) for value in beside) > _ADJUSTED:
            slips = slips_of(working.plan.by_id[id], reading)
            gaps = np.abs(np.subtract.outer(slips, beside)).min(axis=1)
            if gaps.min() < _ADJUSTED:
                yield {id: float(slips[gaps.argmin()])}
