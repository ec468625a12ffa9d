"""Recovering blank and illegible cells from the entries below them."""

from formcalc.auditing.reading import Assumption, Kind, Reading
from formcalc.auditing.solving import Cone, Solution
from formcalc.notation import Text

_SOLVED = (Kind.RECOVERED, Kind.MENDED, Kind.HIDDEN)


def assumed(kind: Kind, solution: Solution) -> Assumption:
    return Assumption(kind, solution.value, solution.spread, solution.anchor, len(solution.witnesses) > 1)


def recover(reading: Reading, budget: int) -> None:
    """Fix every cell that no rule can reach from above, where the entries below leave one value."""
    progress = True
    while progress:
        progress = False
        for index in [index for index, value in enumerate(reading.values) if value is None]:
            if reading.steps > budget:
                return
            if reading.values[index] is None and _is_worth_recovering(reading, index):
                cone = Cone(reading, index)
                if cone.witnesses and (solution := cone.consensus()):
                    # An impossible entry, such as 61 minutes, is a fault whatever its value.
                    clue = reading.evidence.clues[index]
                    kind = Kind.MENDED if clue and clue.written.flaw else Kind.RECOVERED
                    reading.assume(index, assumed(kind, solution))
                    progress = True


def _is_worth_recovering(reading: Reading, index: int) -> bool:
    """Not a name, nor an input left out because the cell that it leads to was given."""
    evidence, cell = reading.evidence, reading.cells[index]
    if isinstance(cell.notation, Text):
        return False
    readers = evidence.graph.readers[index]
    stood_in_for = all(reading.cells[reader].enterable and evidence.clues[reader] for reader in readers)
    return cell.id in evidence.bound.texts or not stood_in_for


def follow_anchors(reading: Reading, touched: list[int]) -> list[int]:
    """Recover again each cell whose anchor a new assumption has just upset. Returns the cells worked again."""
    upset = reading.wrong.intersection(touched[1:])
    again = []
    for index, old in list(reading.assumptions.items()) if upset else ():
        if old.kind is Kind.RECOVERED and old.anchor in upset and old.anchor in reading.wrong and index != touched[0]:
            cone = Cone(reading, index)
            solution = cone.near([old.anchor], old.value) if old.anchor in cone.witnesses else None
            if solution:
                again += reading.assume(index, assumed(Kind.RECOVERED, solution))
    return again


def tighten(reading: Reading) -> bool:
    """Solve each solved cell again, now that slips no longer stand between it and its best witnesses."""
    tightened = False
    for index, old in list(reading.assumptions.items()):
        if old.kind not in _SOLVED or (old.kind is Kind.RECOVERED and reading.fits[index]):
            continue
        cone = Cone(reading, index)
        sound = [witness for witness in cone.witnesses if witness not in reading.wrong]
        solution = cone.near(sound, old.value)
        if solution and solution.spread <= old.spread * 1.01:
            reading.assume(index, assumed(old.kind, solution))
            tightened |= solution.spread < old.spread / 2
    return tightened
