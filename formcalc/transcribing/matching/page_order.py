"""What the places of numbers on a page say about their cells."""

import math
from bisect import bisect
from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise, product
from typing import NamedTuple

import numpy as np

from formcalc.engine.graph import Cell
from formcalc.transcribing.figures.readings import Reading
from formcalc.transcribing.matching.candidates import SIGNIFICANT, Candidate
from formcalc.transcribing.matching.working import Working

_MOST_PAIRS = 8000
_MOST_IN_A_RUN = 6  # readings that are tried for each cell


def neighbours(sequences: Sequence[Sequence[int]]) -> dict[int, list[tuple[int, int]]]:
    """For each cell, the cells that may be written near it, each with its steps after (or, if negative, before) it."""
    near: dict[int, dict[int, int]] = {}
    for sequence in sequences:
        pairs = [(one, other, 1) for one, other in pairwise(sequence)]
        pairs += [(one, other, gap) for gap in (2, 3) for one, other in zip(sequence, sequence[gap:], strict=False)]
        for one, other, gap in pairs:
            if gap < abs(near.setdefault(one, {}).get(other, 9)):
                near[one][other] = gap
                near.setdefault(other, {})[one] = -gap
    return {index: list(others.items()) for index, others in near.items()}


def nearness(first: Reading, second: Reading, gap: int) -> float:
    """The evidence that two numbers are entries, of which the second is `gap` lines of the form after the first."""
    down, steps = second.row - first.row, second.rank - first.rank
    aside = max(second.left - first.right, first.left - second.right, 0)
    distance = math.hypot(down, aside / 10)
    evidence = 0.45 - 0.75 * math.log10(max(distance, 1.5) / 1.5) - 0.1 * (steps < 0 and aside < 4)
    if 0.5 < down < gap + 1.6 and aside < 3:  # under it
        evidence = 1.3 - 0.4 * max(down - 1.3, 0) / gap
    elif abs(down) <= 0.5 and 0 < steps <= gap + 1:  # after it on its line
        evidence = 1.15 - 0.25 * (steps - 1)
    elif 0 < steps <= gap and down < 2.5:  # next in the text
        evidence = 0.9
    elif 0.5 < down < 1.5:
        evidence = max(evidence, 0.6 - aside / 100)
    return evidence - 0.2 * (gap - 1)


def stands_beside(cell: Cell, reading: Reading, other: Cell, its: Reading) -> bool:
    """As an angle does beside its log sine, or a side beside its logarithm."""
    is_next = abs(reading.rank - its.rank) == 1 and (reading.page, reading.line) == (its.page, its.line)
    is_table = cell.reads == (other.index,) or other.reads == (cell.index,)
    return is_next and is_table and cell.notation.logarithmic != other.notation.logarithmic


def runs(
    near: Mapping[int, list[tuple[int, int]]], candidates: Mapping[int, list[Candidate]], spare: set[Reading]
) -> dict[tuple[int, Reading], float]:
    """What empty cells gain from each other. A run of short entries has no long one to be placed from."""
    exact = {
        index: [one.reading for one in some if one.is_exact and one.reading in spare]
        for index, some in candidates.items()
    }
    found: dict[tuple[int, Reading], float] = {}
    for index, readings in exact.items():
        for other, gap in (each for each in near.get(index, ()) if 0 < each[1] < 3):
            for one, after in product(readings[:_MOST_IN_A_RUN], exact.get(other, [])[:_MOST_IN_A_RUN]):
                if one.rank != after.rank and (evidence := nearness(one, after, gap)) > 0.85:
                    for pair in ((index, one), (other, after)):
                        found[pair] = max(found.get(pair, 0), evidence)
    return found


class PageOrder(NamedTuple):
    edges: Sequence[float]  # between the columns that the work goes down; none if it goes along the lines
    is_kept: bool = True  # it keeps to the form's order

    def turn(self, reading: Reading) -> int:
        """A number's place in the order of reading."""
        return bisect(self.edges, (reading.left + reading.right) / 2) * 10**7 + reading.rank

    def precedes(self, first: Reading, second: Reading) -> bool:
        return self.turn(first) < self.turn(second)


def in_sequence(order: PageOrder, scores: Mapping[tuple[int, Reading], float]) -> set[tuple[int, Reading]]:
    """The best pairs of cells and readings in which both run forwards, where the page keeps to the form's order."""
    if not order.is_kept or not 0 < len(scores) < _MOST_PAIRS:
        return set()
    pairs = sorted(scores, key=lambda pair: pair[0])
    turns = np.array([order.turn(one) for _, one in pairs])
    cells = np.array([index for index, _ in pairs])
    totals, before = np.zeros(len(pairs)), np.full(len(pairs), -1)
    for place, pair in enumerate(pairs):
        earlier = np.where((cells[:place] < cells[place]) & (turns[:place] < turns[place]), totals[:place], 0)
        if earlier.any():
            before[place] = earlier.argmax()
        totals[place] = scores[pair] + earlier.max(initial=0)
    best, place = set(), int(totals.argmax())
    while place >= 0:
        best.add(pairs[place])
        place = before[place]
    return best


def _columns(readings: Sequence[Reading]) -> list[float]:
    """The places across the page that part its columns. Ragged lines leave gaps too, but have one number each."""
    edges, reach = [], -math.inf
    for reading in sorted(readings, key=lambda one: one.left):
        if reading.left > reach + 1 and reach > 0:
            edges.append((reach + reading.left) / 2)
        reach = max(reach, reading.right)

    def rows(edge: float, is_left: bool) -> set[int]:
        return {round(one.row - 0.01) for one in readings if (one.left < edge) == is_left}

    return [edge for edge in edges if len(rows(edge, True) & rows(edge, False)) > 1]


def page_order(working: Working) -> PageOrder:
    readings = [working.taken[index].reading for index in sorted(working.taken)]
    runs_down = sum(abs(one.row - other.row) < 0.5 for one, other in pairwise(readings)) < len(readings) / 4
    strong = [candidate.reading for candidate in working.taken.values() if candidate.evidence > 1]
    order = PageOrder(_columns(strong) if runs_down else [])
    # Of a line that every pass has, the quick placing may hold any pass's number.
    taken = [item for item in sorted(working.taken.items()) if item[1].evidence > SIGNIFICANT]
    sure = [candidate.reading for index, candidate in taken if not working.plan.repeats.get(index)] or [
        candidate.reading for _, candidate in taken
    ]
    kept = [order.precedes(one, other) for one, other in combinations(sure[:: len(sure) // 30 + 1], 2)]
    return order._replace(is_kept=sum(kept) > 0.8 * len(kept))
