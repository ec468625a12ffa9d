"""Giving each cell its number, for all of a page's computations at once.

Digits decide most cells. Where they cannot, as for a copy, a lone 0 or an entry that is wholly wrong, the cell
takes the number that stands where it should: beside those of its neighbours, or after its label. The surest are
placed first, so that the others have neighbours to go by.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from formcalc.core.rows import row_and_column
from formcalc.engine.graph import Cell
from formcalc.transcribing.figures.readings import Reading
from formcalc.transcribing.figures.spellings import ANGLE, SECONDS
from formcalc.transcribing.matching.candidates import Candidate
from formcalc.transcribing.matching.cell_values import kind_of, suits
from formcalc.transcribing.matching.page_order import in_sequence, nearness, neighbours, page_order, runs, stands_beside
from formcalc.transcribing.matching.page_words import label_evidence
from formcalc.transcribing.matching.passes import with_passes_sorted
from formcalc.transcribing.matching.repeated_rows import Found
from formcalc.transcribing.matching.shortlists import (
    Key,
    by_its_look,
    core_of,
    drop_repeats,
    in_a_sentence,
    is_named,
    shared_entries,
    shortlist,
    spelling_cost,
)
from formcalc.transcribing.matching.working import Working

_ANY_NUMBER = 2.1  # the digits that it takes to pick one number out of a page
_SETTLED = 99.0
_FEW = 100  # spare readings that can all be proposed to every cell
_IN_SEQUENCE = 1.2
_OWN_ROW, _OTHER_ROW = 1.0, -3.0
_GIVEN = 1.5  # an angle that stands once is the input, though three later cells would suit it too
_SPARSE = 3  # how much rarer the lesser cells are on a page that has few lines
_BESIDE, _SMALL = 1.2, 16  # for an entry beside its logarithm, on a sheet of few cells
_OUTSIDE = 1.5


class Placing:
    def __init__(self, workings: Sequence[Working], found: Sequence[Found]) -> None:
        """`found` has what a table's columns and lines have settled for each."""
        self.workings = workings
        self._lines = [one.lines for one in found]
        self.placed: dict[Key, Candidate] = {}
        self._owners: dict[int, Key] = {}  # by group of digits
        self._near = [neighbours(working.plan.sequences) for working in workings]
        self._is_sparse = [len(one.working.taken) < 0.6 * len(one.working.plan.cells) for one in found]
        self._cores = [core_of(one.working) for one in found]
        self._runs: dict[int, dict[tuple[int, Reading], float]] = {}
        self._scores: dict[Key, dict[Reading, float]] = defaultdict(dict)
        self._luck: dict[tuple[int, bool], float] = {}  # by computation, for figures and for bare counts
        self._candidates = {
            (number, index): [one for one in shortlist(working, index) if self._may_be_its_row((number, index), one)]
            for number, working in enumerate(workings)
            for index in working.candidates
        }
        for number, (working, one) in enumerate(zip(workings, found, strict=True)):
            for id, reading in one.fixed.items():
                key = (number, working.plan.by_id[id].index)
                self._candidates[key] = [Candidate(_SETTLED, reading, True, False, working.ideal[key[1]])]
                self._put(key, self._candidates[key][0])
        self._exact = drop_repeats(self._candidates.values())
        self._sequences = [self._sequence(number) for number in range(len(workings))]
        self._grow()
        self._sort_passes()
        self._add_leftovers()
        self._grow()
        for _ in range(2):
            self._exchange()
            self._grow()
        self._sort_passes()
        self.placed |= dict(shared_entries(workings, self._candidates, self.placed))

    def _sort_passes(self) -> None:
        for number, working in enumerate(self.workings):
            placed = {index: candidate for (owner, index), candidate in self.placed.items() if owner == number}
            if (other := with_passes_sorted(working, placed)) != placed:
                for index in placed:
                    self._put((number, index), None)
                for index, candidate in other.items():
                    self._put((number, index), candidate)

    def _cell(self, key: Key) -> Cell:
        return self.workings[key[0]].plan.all_cells[key[1]]

    def score(self, key: Key, candidate: Candidate) -> float:
        known, reading = self._scores[key], candidate.reading
        if reading not in known:
            before, after, is_beside = [], [], False
            for index, gap in self._near[key[0]].get(key[1], ()):
                if other := self.placed.get((key[0], index)):
                    if self._is_sparse[key[0]] or len(self._near[key[0]]) < _SMALL:
                        is_beside |= stands_beside(self._cell(key), reading, self._cell((key[0], index)), other.reading)
                    if gap > 0:
                        after.append(nearness(reading, other.reading, gap))
                    else:
                        before.append(nearness(other.reading, reading, -gap))
            sides = [max(side) for side in (before, after) if side]
            # Neighbours may be in two places, so being far from one side costs nothing if the other is near.
            place = sum(side for side in sides if side > 0) or max(sides, default=0)
            place = max(place, self._runs.get(key[0], {}).get((key[1], reading), place))
            place += _BESIDE * is_beside + _IN_SEQUENCE * ((key[1], reading) in self._sequences[key[0]])
            place += self._on_its_row(key, reading) + _GIVEN * (candidate.is_exact and self._is_input(key))
            place -= self._outside(key, reading)
            label = label_evidence(self._cell(key), reading) - in_a_sentence(self._cell(key), candidate)
            luck = self._luck.get((key[0], reading.is_figure), _ANY_NUMBER)
            known[reading] = place + label - self._rarity(key) - luck
        return candidate.evidence + known[reading]

    def _rarity(self, key: Key) -> float:
        return self.workings[key[0]].plan.rarity[key[1]] * (_SPARSE if self._is_sparse[key[0]] else 1)

    def _outside(self, key: Key, reading: Reading) -> float:
        """Where a page has several computations, each keeps together."""
        first, last = self._cores[key[0]]
        return _OUTSIDE * math.log10(1 + max(first - reading.rank, reading.rank - last, 0) / 3)

    def _is_input(self, key: Key) -> bool:
        working = self.workings[key[0]]
        return key[1] in working.plan.nominal and self._cell(key).id in working.trial.given

    def _on_its_row(self, key: Key, reading: Reading) -> float:
        """A length between two stations may stand on the line of either."""
        line, own = self._lines[key[0]].get((reading.page, reading.line)), row_and_column(self._cell(key).id)
        if not line or not own:
            return _OTHER_ROW if line else -0.7 if own else 0.0
        return _OWN_ROW if line == own[0] else _OTHER_ROW / 2 if line == own[0] + 1 else _OTHER_ROW

    def _may_be_its_row(self, key: Key, candidate: Candidate) -> bool:
        return not self._lines[key[0]] or candidate.evidence + self._on_its_row(key, candidate.reading) > -0.8

    def _sequence(self, number: int) -> set[tuple[int, Reading]]:
        working = self.workings[number]
        scores = {
            (cell.index, candidate.reading): candidate.evidence
            + label_evidence(cell, candidate.reading)
            - 0.5
            - 0.1 * self._rarity((number, cell.index))
            for cell in working.plan.cells
            for candidate in self._candidates[number, cell.index]
        }
        return in_sequence(
            page_order(working), {pair: score for pair, score in scores.items() if score > 0 and pair[1].cost < 0.6}
        )

    def _is_free(self, reading: Reading, key: Key | None = None) -> bool:
        return all(self._owners.get(group, key) == key for group in reading.groups)

    def _put(self, key: Key, candidate: Candidate | None) -> None:
        if old := self.placed.pop(key, None):
            for group in old.reading.groups:
                del self._owners[group]
        if candidate:
            self.placed[key] = candidate
            self._owners.update(dict.fromkeys(candidate.reading.groups, key))
        for index, _ in self._near[key[0]].get(key[1], ()):
            self._scores.pop((key[0], index), None)

    def _grow(self) -> None:
        rivals: dict[int, list[tuple[Key, Candidate]]] = defaultdict(list)
        for key, candidates in self._candidates.items():
            for candidate in candidates if key not in self.placed else ():
                rivals[candidate.reading.rank].append((key, candidate))
        heap: list[tuple[float, int, Key]] = []
        ticket = count()

        def queue(keys: Iterable[Key]) -> None:
            for key in keys:
                if key not in self.placed and (choice := self._choice(key, rivals)):
                    heapq.heappush(heap, (-choice[0], next(ticket), key))

        queue(self._candidates)
        while heap:
            promised, _, key = heapq.heappop(heap)
            if key in self.placed or not (choice := self._choice(key, rivals)):
                continue
            if choice[0] < -promised - 1e-9:
                queue([key])
                continue
            self._put(key, choice[1])
            queue((key[0], index) for index, _ in self._near[key[0]].get(key[1], ()))
            queue(
                dict.fromkeys(
                    rival for candidate in self._candidates[key][:3] for rival, _ in rivals[candidate.reading.rank]
                )
            )

    def _choice(self, key: Key, rivals: dict[int, list[tuple[Key, Candidate]]]) -> tuple[float, Candidate] | None:
        """A cell's best number, and how sure it is: by how much it beats the next, and other cells' claims to it."""
        scored = [
            (self.score(key, candidate), candidate)
            for candidate in self._candidates[key]
            if self._is_free(candidate.reading)
        ]
        score, best = max(scored, key=lambda each: each[0], default=(0, None))
        if not best or score <= 0:
            return None
        second = max((score for score, candidate in scored if candidate.reading.rank != best.reading.rank), default=0)
        claims = (claim for claim in rivals[best.reading.rank] if claim[0] != key and claim[0] not in self.placed)
        claimed = max((self.score(*claim) for claim in claims if self._is_free(claim[1].reading)), default=0)
        return min(score - max(second, claimed, 0), 3) + 0.05 * score, best

    def _add_leftovers(self) -> None:
        """Candidate each empty cell the spare numbers near its neighbours, whatever their digits."""
        for number, working in enumerate(self.workings):
            ranks = [candidate.reading.rank for key, candidate in self.placed.items() if key[0] == number]
            spare = [
                one
                for one in working.lookup.readings
                if ranks
                and spelling_cost(one) < 0.75
                and min(ranks) - 12 < one.rank < max(ranks) + 12
                and self._is_free(one)
            ]
            # On a page that repeats nothing else, a repeat may be an entry that was copied from the wrong line.
            if len({one.rank for one in spare if one.digits in self._exact}) > 1:
                spare = [one for one in spare if one.digits not in self._exact]
            for is_figure in (True, False):
                few = len({one.rank for one in spare if one.is_figure == is_figure})
                # On a page that keeps to the form, a lone spare figure is most likely one of its entries.
                is_lone = is_figure and not self._is_sparse[number]
                self._luck[number, is_figure] = min(
                    math.log10(max(few - 1, 1) if is_lone else 2 * few + 6), _ANY_NUMBER
                )
            # Where many figures are spare, the page is not laid out as the form is, and their places say little.
            figures = len({one.rank for one in spare if one.is_figure and min(ranks) <= one.rank <= max(ranks)})
            doubt = 2 * math.log10(1 + max(4 * figures / max(len(ranks), 1) - 0.7, 0))
            self._scores.clear()
            empty = {index: candidates for (at, index), candidates in self._candidates.items() if at == number}
            empty = {index: candidates for index, candidates in empty.items() if (number, index) not in self.placed}
            self._runs[number] = runs(self._near[number], empty, set(spare))
            for cell in (cell for cell in working.plan.cells if not working.leaves_out(cell.index)):
                if (key := (number, cell.index)) not in self.placed and (near := self._spare_near(key, spare)):
                    kinds = {kind_of(cell), *self._kinds_beside(key)}
                    known = {candidate.reading for candidate in self._candidates[key]}
                    others = (one for one in near if one.kind in kinds and suits(cell, one) and one not in known)
                    candidates = [by_its_look(cell, one, working.expected[cell.index], doubt) for one in others]
                    self._candidates[key] += [
                        candidate
                        for candidate in candidates
                        if is_named(cell, candidate) and self.score(key, candidate) > -1.3
                    ]

    def _kinds_beside(self, key: Key) -> Iterator[str]:
        """An angle may be written as its seconds alone, where its neighbours are."""
        others = (self.placed.get((key[0], index)) for index, _ in self._near[key[0]].get(key[1], ()))
        if kind_of(self._cell(key)) == ANGLE and self._cell(key).rule:
            yield from (SECONDS for other in others if other and other.reading.kind == SECONDS)

    def _spare_near(self, key: Key, spare: list[Reading]) -> list[Reading]:
        others = (self.placed.get((key[0], index)) for index, _ in self._near[key[0]].get(key[1], ()))
        rows = {round(other.reading.row) + step for other in others if other for step in range(-4, 5)}
        return spare if len(spare) < _FEW else [one for one in spare if round(one.row) in rows]

    def _exchange(self) -> None:
        """With every neighbour placed, a cell may find a better number, free or in exchange for its own."""
        for key in list(self._candidates):
            for candidate in self._candidates[key]:
                own = self.placed.get(key)
                owners = {self._owners.get(group, key) for group in candidate.reading.groups} - {key}
                if len(owners) > 1 or (own and own.reading is candidate.reading):
                    continue
                if not owners:
                    if self.score(key, candidate) > (self.score(key, own) if own else 0) + 1e-6:
                        self._put(key, candidate)
                elif candidate.evidence > (own.evidence if own else 0) - 5:
                    self._trade(key, candidate, owners.pop())

    def _trade(self, key: Key, candidate: Candidate, owner: Key) -> None:
        own, theirs = self.placed.get(key), self.placed[owner]
        before = (self.score(key, own) if own else 0) + self.score(owner, theirs)
        others = (
            one for one in self._candidates[owner] if set(one.reading.groups).isdisjoint(candidate.reading.groups)
        )
        free = (one for one in others if self._is_free(one.reading, key))
        instead = max(free, key=lambda one: self.score(owner, one), default=None)
        gain = max(self.score(owner, instead), 0) if instead else 0
        if self.score(key, candidate) + gain < before - 1.5:
            return
        # The two may be each other's neighbours, so the trade is scored once it is made.
        self._put(owner, None)
        self._put(key, candidate)
        if instead and self.score(owner, instead) > 0:
            self._put(owner, instead)
        after = sum(self.score(each, self.placed[each]) for each in (key, owner) if each in self.placed)
        if after <= before + 1e-6:
            self._put(owner, None)
            self._put(key, own)
            self._put(owner, theirs)
