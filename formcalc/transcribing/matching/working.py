"""A form worked from trial inputs, following the page wherever an entry is found.

Each cell is expected as it should be, and also from the entries above it as they are written. So a blunder that
was carried down the page hides nothing below it.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from formcalc.auditing.causes.wrong_workings import misworkings
from formcalc.engine.backends import ESTIMATE
from formcalc.engine.compiler import Rule
from formcalc.engine.graph import Cell
from formcalc.transcribing.figures.likeness import Lookup, worth
from formcalc.transcribing.figures.readings import Reading
from formcalc.transcribing.many_values import value_of
from formcalc.transcribing.matching.candidates import SIGNIFICANT, Candidate, candidates_for, quickly_placed
from formcalc.transcribing.matching.cell_values import (
    is_signed,
    kind_of,
    lacks_sign,
    matches_for,
    role_of,
    value_read,
)
from formcalc.transcribing.matching.column_scores import closure_evidence
from formcalc.transcribing.matching.costs import absence, disorder, wrong_signs
from formcalc.transcribing.matching.form_plan import SUM_LIMIT
from formcalc.transcribing.matching.setting import Setting

_ALTERNATIVES = 3
_FITTED = 7.0  # the cost of an input that was fitted, and is not on the page
_BLUNDER, _HEADLESS = 3.0, 1.0  # the cost of a cell that does not follow from those above it, or has none above it
_DRIFTED = 3.2  # the evidence that an entry loses by being a few dozen units out
_BACKWARDS = 0.5
_MISWORKED = 2.8  # as a slip costs
_IMPOSSIBLE = 10.0  # the cost of inputs that the form would refuse


class Trial(NamedTuple):
    """`given` holds values by cell id: the inputs, and any cell that does not follow from those above it."""

    setting: Setting
    given: Mapping[str, float]


class Working:
    def __init__(self, trial: Trial, lookup: Lookup, is_thorough: bool = False) -> None:
        """A thorough working also looks for entries that were worked wrongly, which takes several times as long."""
        self.trial, self.lookup, self._is_thorough = trial, lookup, is_thorough
        self.plan = plan = trial.setting.plan
        self.form, self.constants = trial.setting.form, trial.setting.constants
        self.ideal = [math.nan] * len(plan.all_cells)  # as it should be, from the inputs alone
        self.used = list(self.ideal)  # what the computer seems to have gone on with
        self.expected = list(self.ideal)  # from the used values above
        self.candidates: dict[int, list[Candidate]] = {}
        self._prices: dict[int, float] = {}  # the evidence that given cells have only because they were given
        self._others: dict[int, list[float]] = {}  # what else the computer may have gone on with
        for cell in plan.cells:
            self._work(cell)
        for cell in reversed(plan.cells):
            self._work_backwards(cell)
        for cell in (cell for cell in plan.free if self._prices.get(cell.index) == _FITTED):
            self._prices[cell.index] = min(_FITTED, self._price_of_its_source(cell))

    def _work(self, cell: Cell) -> None:
        index, given = cell.index, self.trial.given.get(cell.id)
        if index in self.plan.nominal or not cell.rule:
            self.ideal[index] = self.plan.nominal.get(index, math.nan) if given is None else given
            expected = [] if given is None and cell.default is None else [self.ideal[index]]
        else:
            self.ideal[index] = value_of(cell.rule, self.ideal, self.constants)
            expected = _distinct([*self._expectations(cell), self.ideal[index]])
        candidates = self.candidates_for(cell, expected)
        self.expected[index] = expected[0] if expected else math.nan
        if given is not None:
            foreseen = {} if self.ideal[index] == given else {one.reading: one.evidence for one in candidates}
            expected = _distinct([given, *expected])
            candidates = self.candidates_for(cell, expected)
            self._prices[index] = (
                _FITTED if self.is_lone_longitude(cell) else self._price(cell, given, candidates, foreseen)
            )
        if self._is_thorough and cell.rule and given is None and not any(map(_is_nearly_right, candidates[:1])):
            candidates = self._with_misworkings(cell, candidates)
        self.candidates[index] = candidates = [] if self.is_lone_longitude(cell) else candidates
        self._go_on(cell, expected or [self.ideal[index]], candidates)

    def is_lone_longitude(self, cell: Cell) -> bool:
        """Without the other station's longitude, the number that stands for this one is their difference."""
        if role_of(cell) != "longitude":
            return False
        others = (one if other is cell else other for one, other in self.plan.twins if cell in (one, other))
        return any(other in self.plan.free and other.id not in self.trial.given for other in others)

    def _with_misworkings(self, cell: Cell, candidates: list[Candidate]) -> list[Candidate]:
        best = {candidate.reading: candidate for candidate in candidates}
        graph = self.plan.graph
        for _, value in misworkings(graph, cell, self.used, range(len(graph.cells)), ESTIMATE, self.constants):
            for candidate in (one for one in matches_for(cell, value, self.lookup, slips=False) if one.is_exact):
                if candidate.evidence - _MISWORKED > (
                    best[candidate.reading].evidence if candidate.reading in best else 0.5
                ):
                    best[candidate.reading] = Candidate(
                        candidate.evidence - _MISWORKED, candidate.reading, False, True, value
                    )
        return sorted(best.values(), key=lambda candidate: -candidate.evidence)

    def _price(self, cell: Cell, given: float, candidates: list[Candidate], foreseen: Mapping[Reading, float]) -> float:
        """A value that was taken from the page matches it for nothing. One that was fitted costs as much."""
        if cell.index in self.plan.feeders:
            return 0.0 if cell.index == self.plan.feeders[cell.index].reads[0] else _FITTED
        exact = (one.reading for one in candidates if one.is_exact and one.expected == given)
        # A fitted value is not paid for by a few of its first digits.
        is_fine = (one for one in exact if one.unit < 2 * 10.0**-cell.places or value_read(cell, one, given) == given)
        own = next(is_fine, None)
        if cell.index in self.plan.nominal:
            unlike = max((one.evidence + (3 if one.is_slip else 5) for one in candidates), default=0)
            return worth(own) + own.cost if own else max(_FITTED, unlike)
        is_foreseen = all(self.plan.all_cells[index].id in self.trial.given for index in self.plan.needs[cell.index])
        price = max(worth(own) + own.cost - foreseen.get(own, 0), 0) if own else _FITTED
        return price + (_BLUNDER if is_foreseen else _HEADLESS)

    def _price_of_its_source(self, cell: Cell) -> float:
        """An input that is not on the page was fitted to the one number that says the same: s, or its log sine."""
        if len(cell.reads) == 1 and (candidates := self.candidates[cell.reads[0]]) and candidates[0].is_exact:
            return worth(candidates[0].reading) + candidates[0].reading.cost - _BACKWARDS
        given = {other.index for other in self.plan.free if other.id in self.trial.given}
        tabled = [
            other for other in self.plan.below(cell.index, 3) if self.plan.needs[other.index] & given == {cell.index}
        ]
        exact = [
            candidate.reading
            for other in tabled
            for candidate in self.candidates[other.index][:1]
            if candidate.is_exact
        ]
        return max(map(worth, exact), default=_FITTED)

    def _expectations(self, cell: Cell) -> Iterator[float]:
        assert cell.rule
        yield value_of(cell.rule, self.used, self.constants)
        for read in cell.reads if len(cell.reads) < 12 else ():
            first = self.used[read]
            for other in self._others.get(read, ()):
                self.used[read] = other
                yield value_of(cell.rule, self.used, self.constants)
            self.used[read] = first
        for shortcut in cell.shortcuts:
            yield value_of(shortcut.rule, self.used, self.constants)
        if rule := self.plan.other_rules.get(cell.index):
            yield value_of(rule, self.used, self.constants)

    def candidates_for(self, cell: Cell, expected: list[float]) -> list[Candidate]:
        return candidates_for(self.plan, cell, expected, self.lookup, self._is_thorough)

    def _go_on(self, cell: Cell, expected: list[float], candidates: list[Candidate]) -> None:
        likely = [candidate for candidate in candidates[:3] if candidate.evidence > 2]
        if likely and likely[0].is_exact:  # then a number that is merely near is some other entry
            likely = [candidate for candidate in likely if candidate.is_exact or candidate.is_slip]
        written = [value_read(cell, candidate.reading, candidate.expected) for candidate in likely]
        values = [expected[0], *written, *expected[1:]]
        if likely and likely[0].is_exact:
            # An entry printed shorter than it was worked must not blur the lines below.
            is_short = likely[0].reading.unit > 1.5 * 10.0**-cell.places
            values[:2] = (likely[0].expected, written[0]) if is_short else (written[0], likely[0].expected)
        elif likely and not likely[0].is_slip and likely[0].evidence > SIGNIFICANT:
            values[:2] = written[0], expected[0]
        if likely and is_signed(cell) and lacks_sign(cell, likely[0].reading, likely[0].expected):
            values.insert(2, -written[0])
        if likely and likely[0].reading.is_mirrored and cell.index not in self.plan.habitual and written[0]:
            values.insert(2, 1 / written[0])  # the cosine may have been used for the secant
        first, *others = _distinct(values) or [math.nan]
        self.used[cell.index], self._others[cell.index] = first, others[:_ALTERNATIVES]

    def _work_backwards(self, cell: Cell) -> None:
        """A cell that its own rule does not find may be found from the line that uses it."""
        candidates = self.candidates[cell.index]
        if (candidates and candidates[0].is_exact and candidates[0].evidence > 1) or self.is_lone_longitude(cell):
            return
        for index in self.plan.readers[cell.index][:3]:
            reader, found = self.plan.all_cells[index], self.candidates[index]
            is_given = reader.id in self.trial.given
            if not is_given and not (found and found[0].evidence > SIGNIFICANT and not found[0].is_slip):
                continue
            target = (
                self.trial.given[reader.id] if is_given else value_read(reader, found[0].reading, found[0].expected)
            )
            if is_given or not found[0].is_exact:
                value = self.solved(cell, reader, target)
                known = {candidate.reading: candidate.evidence for candidate in candidates}
                most = worth(found[0].reading) if found else _FITTED
                for candidate in self.candidates_for(cell, [value]):
                    evidence = min(candidate.evidence, most) - _BACKWARDS
                    if evidence > known.get(candidate.reading, 0) and not (
                        found and candidate.reading is found[0].reading
                    ):
                        candidates = [one for one in candidates if one.reading is not candidate.reading]
                        candidates.append(candidate._replace(evidence=evidence))
                if math.isnan(self.expected[cell.index]):
                    self.expected[cell.index] = value
        self.candidates[cell.index] = sorted(candidates, key=lambda candidate: -candidate.evidence)

    def solved(self, cell: Cell, reader: Cell, target: float, others: Mapping[int, float] | None = None) -> float:
        """The value of `cell` that gives its reader the target, by secants; NaN if there is none nearby."""
        assert reader.rule
        values = {read: self.used[read] for read in reader.reads} | dict(others or {})
        period, rule = reader.notation.period, reader.rule

        def miss(value: float) -> float:
            values[cell.index] = value
            gap = value_of(rule, values, self.constants) - target
            return (gap + period / 2) % period - period / 2 if period else gap

        here = values[cell.index] if math.isfinite(values[cell.index]) else target
        before = here * 1.0001 + 1e-3 * (kind_of(cell) != "log")
        missed = miss(before)
        for _ in range(8):
            misses = miss(here)
            if abs(misses) <= 1e-11 * abs(target) + 1e-300:
                return here
            if misses == missed or not math.isfinite(misses - missed):
                break
            before, missed, here = here, misses, here - misses * (here - before) / (misses - missed)
        return math.nan

    @cached_property
    def taken(self) -> dict[int, Candidate]:
        return quickly_placed(self.plan, self.candidates, self.trial.given, self.lookup)

    @cached_property
    def is_brief(self) -> bool:
        """Whether the page leaves out the early passes and trials."""
        shown = [
            candidate
            for index, candidate in self.taken.items()
            if index in self.plan.early_iterations and candidate.is_exact
        ]
        return sum(candidate.evidence > 0.5 for candidate in shown) <= len(self.plan.early_iterations) / 5

    def leaves_out(self, index: int) -> bool:
        return index in self.plan.early_iterations and self.is_brief

    @cached_property
    def closing(self) -> float:
        """The evidence that the inputs close, as three angles do on 180°."""
        whole = (one for one in self.plan.closures if all(cell.id in self.trial.given for cell in one.inputs))
        gaps = [(self.ideal[one.cell], one.limit, one.inputs) for one in whole]
        for rule in self.plan.sums:
            cells = tuple(self.plan.all_cells[read] for read in rule.reads)
            if all(cell.id in self.trial.given for cell in cells):
                gaps.append((value_of(rule, self.ideal, ()), SUM_LIMIT, cells))
        return float(sum(closure_evidence(gap, limit, self._coarsest(cells) / 50) for gap, limit, cells in gaps))

    def _coarsest(self, cells: Sequence[Cell]) -> float:
        """Angles in whole minutes close exactly far more often than those in seconds."""
        candidates = (candidate for cell in cells for candidate in self.candidates[cell.index][:1])
        return max((0.5, *(candidate.reading.unit for candidate in candidates)))

    def _guards(self) -> Iterator[Rule]:
        """The form's conditions on cells that are given."""
        cells, taken = self.plan.all_cells, self.taken
        # A length that the page itself makes negative is a fault, and no reason to doubt the trial.
        negative = {cells[index].id for index in self.plan.lengths & taken.keys() if taken[index].reading.sign < 0}
        given = self.trial.given.keys() - negative
        return (guard for guard in self.plan.guards if all(cells[read].id in given for read in guard.reads))

    @cached_property
    def score(self) -> float:
        plan, taken = self.plan, self.taken
        impossible = _IMPOSSIBLE * any(not value_of(guard, self.ideal, self.constants) for guard in self._guards())
        costs = absence(plan, taken, self.is_brief) + disorder(plan, taken) + wrong_signs(plan, taken, self.expected)
        evidence = sum(candidate.evidence for candidate in taken.values()) + self.closing
        return evidence - sum(self._prices.values()) - costs - impossible


def _is_nearly_right(candidate: Candidate) -> bool:
    """Then a number that a misworking would give is some other line's."""
    is_near = not candidate.is_slip and candidate.evidence > max(SIGNIFICANT, worth(candidate.reading) - _DRIFTED)
    return is_near or (candidate.is_exact and candidate.evidence > 1)


def _distinct(values: list[float]) -> list[float]:
    kept: list[float] = []
    for value in dict.fromkeys(values):
        if math.isfinite(value) and all(abs(value - other) > 1e-12 * abs(value) for other in kept):
            kept.append(value)
    return kept
