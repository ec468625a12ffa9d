"""Where each cell's entry should stand, and whether some other figure stands there."""

from collections.abc import Mapping
from typing import NamedTuple

from formcalc.engine.graph import Cell
from formcalc.transcribing.figures.readings import Reading
from formcalc.transcribing.matching.candidates import Candidate
from formcalc.transcribing.matching.cell_values import kind_of, suits
from formcalc.transcribing.matching.page_order import nearness, neighbours
from formcalc.transcribing.matching.page_words import label_evidence
from formcalc.transcribing.matching.working import Working

_BESIDE = 0.6  # the nearness of a number that is next to an entry, or a line or two from it
_NAMED = 1.2
_PLAINLY = 2.0  # the claim of a number between its neighbours, or beside one and under its label
_BETTER = 0.7


class Place(NamedTuple):
    cell: Cell
    entry: Reading | None
    candidates: list[Candidate]
    near: list[tuple[Reading, int]]  # its neighbours' entries, each with its steps after the cell

    def claim(self, reading: Reading) -> float:
        """How well a figure's look and place say that it is this cell's, whatever its digits."""
        if not (reading.is_figure and reading.kind == kind_of(self.cell) and suits(self.cell, reading)):
            return 0.0
        label = label_evidence(self.cell, reading)
        if len(reading.label.split()) > 2 and not label and not self.entry:  # a number in a sentence
            return 0.0
        others = [(other, steps) for other, steps in self.near if other is not reading]
        after = max((nearness(reading, other, steps) for other, steps in others if steps > 0), default=0)
        before = max((nearness(other, reading, -steps) for other, steps in others if steps < 0), default=0)
        return (after + before if min(after, before) > _BESIDE else max(after, before)) + (label > _NAMED)

    def wants(self, reading: Reading) -> bool:
        """A spare figure may be the entry of an empty cell, or of one that took its right value from elsewhere."""
        if not self.entry:
            return self.claim(reading) > _BESIDE
        return reading.digits != self.entry.digits and self.has_more_claim(reading, self.claim(self.entry))

    def suits(self, reading: Reading) -> bool:
        return any(candidate.reading is reading and candidate.is_exact for candidate in self.candidates)

    def has_more_claim(self, reading: Reading, than: float) -> bool:
        return self.claim(reading) > max(_PLAINLY, than + _BETTER)


def places(working: Working, readings: Mapping[str, Reading]) -> list[Place]:
    """`readings` are the entries, by cell id."""
    plan = working.plan
    near, placed = neighbours(plan.sequences), {plan.by_id[id].index: one for id, one in readings.items()}
    return [
        Place(
            cell,
            placed.get(cell.index),
            working.candidates[cell.index],
            [(placed[at], steps) for at, steps in near.get(cell.index, ()) if at in placed],
        )
        for cell in plan.cells
        if not working.leaves_out(cell.index) or cell.index in placed
    ]


def out_of_place(places: list[Place]) -> list[Reading]:
    """Entries that are right for their cell, but stand in an empty one's place: perhaps copied from the wrong line."""
    empty = [place for place in places if not place.entry]
    entries = ((place.entry, place.claim(place.entry)) for place in places if place.entry and empty)
    return [
        entry
        for entry, claim in entries
        if claim < _PLAINLY and any(place.has_more_claim(entry, claim) and not place.suits(entry) for place in empty)
    ]
