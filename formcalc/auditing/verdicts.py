"""The verdict on each entry, and the value that the other entries give it."""

import math
from collections.abc import Mapping

from formcalc.auditing.evidence import difference
from formcalc.auditing.reading import Kind, Reading
from formcalc.auditing.report import CellVerdict
from formcalc.engine.graph import Cell
from formcalc.notation import ILLEGIBLE, Written

CHECKED = ("agrees", "rounding", "slip", "blunder", "carried")

# A value is given to the last place that its spread leaves some meaning.
_MEANINGFUL_UNITS = 15


def verdicts(reading: Reading, decided: Mapping[int, str]) -> dict[int, str]:
    """By cell index, in order. `decided` holds those of the faults, and of what follows from them."""
    texts = reading.evidence.bound.texts
    used_up = {
        assumed.anchor
        for index, assumed in reading.assumptions.items()
        if assumed.kind is Kind.RECOVERED and not assumed.is_borne_out and not reading.fits[index]
    }
    result = {}
    for cell, fit in zip(reading.cells, reading.fits, strict=True):
        index = cell.index
        if index in decided:
            if cell.id in texts:
                result[index] = decided[index]
        elif fit and fit.clue and index not in used_up:
            result[index] = "agrees" if abs(fit.residual) <= 0.50001 * fit.clue.unit else "rounding"
        elif cell.id in texts:
            result[index] = _without_comparison(reading, cell, index in used_up)
    return result


def _without_comparison(reading: Reading, cell: Cell, fixes_another: bool) -> str:
    evidence, index = reading.evidence, cell.index
    clue = evidence.clues[index]
    if evidence.bound.texts[cell.id] == ILLEGIBLE or (clue and (clue.written.modulus or not clue.written.sign)):
        return "unchecked"
    if clue and reading.kind(index) is Kind.MENDED:
        return "rounding"
    if cell.rule is None or cell.enterable:
        return "given"
    is_read = any(reading.fits[reader] for reader in evidence.graph.readers[index])
    return "given" if is_read and not fixes_another else "unchecked"


def is_within_tolerance(reading: Reading, index: int) -> bool:
    """Whether a solved cell turned out to be as written, to rounding."""
    evidence = reading.evidence
    clue = evidence.clues[index]
    if clue is None or clue.written.flaw or not reading.is_solved(index) or clue.written.coarse > 1:
        return False
    cell = reading.cells[index]
    unit = min(clue.unit, evidence.unit(cell, clue.value))
    return abs(difference(cell, reading.values[index], clue.value)) <= (evidence.tolerance + 0.5) * unit


def cell_verdicts(
    reading: Reading, verdicts: Mapping[int, str], rights: Mapping[int, Written]
) -> dict[str, CellVerdict]:
    cells = {}
    for index, verdict in verdicts.items():
        cell = reading.cells[index]
        right = rights.get(index) or expected_entry(reading, cell)
        expected = cell.notation.write(right) if right else None
        cells[cell.id] = CellVerdict(reading.evidence.bound.texts[cell.id], expected, verdict)
    return cells


def expected_entry(reading: Reading, cell: Cell) -> Written | None:
    """What the other entries make of a cell, if they fix it."""
    evidence, index = reading.evidence, cell.index
    fit = reading.fits[index]
    if fit and fit.clue:
        return evidence.entry(cell, fit.expected, fit.clue.written.places if fit.clue.written.sign else cell.places)
    if fit is None and index not in reading.assumptions:
        return None
    value, spread = (fit.expected, fit.slack) if fit else (reading.values[index], reading.spreads[index])
    unit = evidence.unit(cell, value)
    lost = math.ceil(math.log10(spread / unit / _MEANINGFUL_UNITS)) if spread and unit else 0
    return evidence.entry(cell, value, cell.places - max(0, lost)) if lost <= cell.places else None
