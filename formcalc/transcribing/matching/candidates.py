"""The readings that might be a cell's entry, and a quick choice among them."""

import math
from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from formcalc.core.rows import is_row_id
from formcalc.engine.graph import Cell
from formcalc.transcribing.figures.likeness import Lookup, Match
from formcalc.transcribing.figures.readings import Reading
from formcalc.transcribing.figures.spellings import ANGLE
from formcalc.transcribing.matching.cell_values import kind_of, matches_for, shown_values
from formcalc.transcribing.matching.form_plan import Plan
from formcalc.transcribing.matching.page_words import label_evidence

SIGNIFICANT = 3.0  # digits of evidence that luck seldom gives on one page
_REPEAT = 1.2  # the evidence of a number that another cell has too
_UNREPEATED = 0.25  # the share of its evidence that an early pass's entry keeps, where the last pass lacks that line


class Candidate(NamedTuple):
    """A reading that might be a cell's entry."""

    evidence: float
    reading: Reading
    is_exact: bool
    is_slip: bool
    expected: float


def candidates_for(plan: Plan, cell: Cell, expected: list[float], lookup: Lookup, is_thorough: bool) -> list[Candidate]:
    """The best first. `expected` are the values that the cell might hold, the likeliest first."""
    traits = cell.index in plan.mirrored, cell.index in plan.negated, cell.index in plan.lengths
    key = (cell.id, cell.places, cell.notation, is_thorough, traits, *expected)
    if key not in lookup.memo:
        candidates = _looked_up(plan, cell, expected, lookup, is_thorough)
        if lookup.shared:
            may_share = cell.index in plan.lengths
            candidates = [
                one for one in candidates if one.reading.groups[0] not in lookup.shared or (may_share and one.is_exact)
            ]
        lookup.memo[key] = candidates
    found: list[Candidate] = lookup.memo[key]
    return found


def _has_exact(matches: Sequence[Match]) -> bool:
    return any(one.is_exact and one.evidence > 1 for one in matches)


def _looked_up(plan: Plan, cell: Cell, expected: list[float], lookup: Lookup, is_thorough: bool) -> list[Candidate]:
    best: dict[Reading, Candidate] = {}
    tried: list[float] = []
    is_in_a_row = is_row_id(cell.id)  # slips are slow to find, and rows are many
    if cell.index in plan.negated:
        expected = [each for value in expected for each in (value, -value)]
    for value in expected:
        # Once a cell is found, values that differ only by rounding would find nothing more.
        is_found = any(one.is_exact and one.evidence > SIGNIFICANT for one in best.values())
        slack = (3 if is_found else 0.3) * 10.0**-cell.places
        slack *= 2.3 * abs(value) if cell.notation.logarithmic else 1
        is_opposite = bool(tried) and abs(value + tried[0]) <= slack  # as below a wrong sign
        if any(abs(value - other) <= slack for other in tried):
            continue
        is_full = is_thorough and not is_in_a_row
        found = list(matches_for(cell, value, lookup, is_full))
        is_missed = not (is_full or is_found or _has_exact(found))
        if is_missed and (is_thorough or not (tried[1:] or (is_in_a_row and kind_of(cell) != ANGLE))):
            found = list(matches_for(cell, value, lookup, slips=True))
        if cell.index in plan.mirrored and not (is_found or tried[1:] or _has_exact(found)):
            found += matches_for(cell, value, lookup, is_thorough, mirrored=True)
        for evidence, reading, is_exact, is_slip in found:
            evidence -= 0.8 if is_found and not is_opposite else 0.1 * bool(tried)
            if evidence > (best[reading].evidence if reading in best else 0):
                best[reading] = Candidate(evidence, reading, is_exact, is_slip, value)
        tried.append(value)
    return sorted(best.values(), key=lambda candidate: -candidate.evidence)


def quickly_placed(
    plan: Plan, candidates: Mapping[int, list[Candidate]], given: Mapping[str, float], lookup: Lookup
) -> dict[int, Candidate]:
    """By evidence alone. Each candidate's evidence is what is left once luck is allowed for."""
    cells, centre = plan.all_cells, _centre(candidates, lookup)
    ranked = []
    for index, some in candidates.items():
        cell, is_main = cells[index], index in plan.main
        turn = plan.rarity[index] + 0.5 * (index in plan.early_iterations) - 3 * (cell.id in given)
        for candidate in some[:8]:
            apart, label = abs(candidate.reading.rank - centre), label_evidence(cell, candidate.reading)
            gain = candidate.evidence + label - math.log10(apart + 2.5 if is_main else 2 * apart + 16)  # see `chance`
            if gain > 0:
                ranked.append((turn - gain, index, gain, label, candidate))
    taken: dict[int, Candidate] = {}
    groups: set[int] = set()
    seen: list[float] = []
    for _, index, gain, label, candidate in sorted(ranked, key=lambda each: each[0]):
        if index not in taken and groups.isdisjoint(candidate.reading.groups):
            most = math.inf if cells[index].id in given else _novelty(cells[index], candidate, seen, lookup) + label
            if most > 0:
                taken[index] = candidate._replace(evidence=min(gain, most))
                groups.update(candidate.reading.groups)
                insort(seen, candidate.reading.value)
    # Where the page has few of the form's lines, a number that stands twice is only being quoted.
    copies = Counter(candidate.reading.digits for candidate in taken.values())
    for index, candidate in taken.items():
        if copies[candidate.reading.digits] > 1 and candidate.evidence < SIGNIFICANT and cells[index].id not in given:
            taken[index] = candidate._replace(
                evidence=candidate.evidence * min(len(copies) / len(plan.cells) * 1.6, 1) ** 2
            )
    for index in taken.keys() & plan.early_iterations.keys():
        if not (last := taken.get(plan.early_iterations[index])) or not (
            last.is_exact or last.is_slip or last.evidence > 2
        ):
            taken[index] = taken[index]._replace(evidence=taken[index].evidence * _UNREPEATED)
    return taken


def _centre(candidates: Mapping[int, list[Candidate]], lookup: Lookup) -> float:
    """The rank about which the strong matches lie."""
    strong = sorted((some[0].reading.rank, some[0].evidence - 2) for some in candidates.values() if some)
    strong = [each for each in strong if each[1] > 0]
    if not strong:
        return lookup.first + lookup.count / 2
    sums = list(accumulate(weight for _, weight in strong))
    return strong[bisect_left(sums, sums[-1] / 2)][0]


def _novelty(cell: Cell, candidate: Candidate, values: list[float], lookup: Lookup) -> float:
    """A number that is like one already taken says only as much as it differs from that.

    One that is merely near says no more than the page's other numbers leave room for.
    """
    reading = candidate.reading
    place = bisect_left(values, reading.value)
    apart = min((abs(value - reading.value) for value in values[max(place - 1, 0) : place + 1]), default=math.inf)
    if candidate.is_exact or candidate.is_slip:
        return math.log10(apart / reading.unit + 1) + _REPEAT * candidate.is_exact
    shown = next(
        (value for kind, value in shown_values(cell, candidate.expected) if kind == reading.kind), reading.value
    )
    gap = max(abs(shown - reading.value), reading.unit)
    index = lookup.mirrors(reading.kind) if reading.is_mirrored else lookup.of[reading.kind]
    return math.log10(min(apart + reading.unit, 2 * index.room(reading, gap)) / gap)
