"""The state of a search: what the computer is taken to have carried in each cell, and how each entry fits.

Each entry is compared with its rule over the entries above it, as written. An entry that does not fit
counts as a blunder until an assumption explains it better. Assumptions can be tried and taken back.
"""

import heapq
import math
from collections.abc import Iterator
from enum import Enum
from typing import Any, NamedTuple

from formcalc.auditing import costs, thresholds
from formcalc.auditing.compare.evidence import NO_VALUE, Clue, Evidence, difference, is_misspelt
from formcalc.engine.graph import Cell


class Kind(Enum):
    SLIP = "the entry is wrong, and the work went on with its rule's value, or a shortcut's if one is given"
    MENDED = "the entry is wrong, and the work went on with the value that the entries below imply"
    HIDDEN = "the cell is not on the sheet, and a wrong value was carried from it"
    REFINED = "the entry is right to rounding, but the work went on with a slightly different value"
    SPARED = "the entry was worked from the right value of a blunder above, though other entries were not"
    PINNED = "the entry is wrong and was carried, and an identity gives its value better than its rule"
    RECOVERED = "the cell is blank or illegible, and the entries below fix it"
    CHOSEN = "the cell is blank and was free to choose, and an identity fixes it"


_FAULTS = (Kind.SLIP, Kind.MENDED, Kind.HIDDEN)
_PRIORS = {
    Kind.MENDED: costs.WRONG_INPUT,
    Kind.PINNED: costs.WRONG_INPUT,
    Kind.HIDDEN: costs.UNWRITTEN_LINE,
    Kind.REFINED: costs.UNSEEN_DIFFERENCE,
    Kind.SPARED: costs.UNSEEN_DIFFERENCE,
}


class Assumption(NamedTuple):
    kind: Kind
    value: Any = None
    spread: float = 0.0
    anchor: int | None = None  # the entry below that fixed the value
    is_borne_out: bool = False  # by a second entry


class Fit(NamedTuple):
    """What a cell's rule gives, and how its entry compares."""

    expected: Any
    slack: float  # how far coarse or missing entries above can move `expected`
    clue: Clue | None = None  # the entry, completed; None if there is nothing to compare
    residual: float = 0.0
    wrong: bool = False
    cost: float = 0.0  # of the residual, where the entry is not wrong
    shortcut: str = ""


class SearchState:
    def __init__(self, evidence: Evidence, set_aside: frozenset[int] = frozenset()) -> None:
        self.evidence = evidence
        self.set_aside = set_aside  # entries that are checked, but that no value is solved from
        self.cells = evidence.cells
        count = len(self.cells)
        self.values: list[Any] = [None] * count
        self.spreads = [0.0] * count
        self.fits: list[Fit | None] = [None] * count
        self.assumptions: dict[int, Assumption] = {}
        self.wrong: set[int] = set()
        self._assumed_faults: set[int] = set()
        self.steps = 0
        self._undo: list[tuple[int, Any, float, Fit | None, Assumption | None]] = []
        for index, cell in enumerate(self.cells):
            self.values[index], self.spreads[index], self.fits[index] = self._step(cell)
        self.wrong.update(index for index, fit in enumerate(self.fits) if fit and fit.wrong)
        self._held = {index for index in evidence.identities if (fit := self.fits[index]) and not fit.wrong}
        self.costs = [fit.cost if fit and not fit.wrong else self._cost_at(i) for i, fit in enumerate(self.fits)]
        self._cost = sum(self.costs)

    @property
    def least_cost(self) -> float:
        """The cost if each fault has the likeliest of causes, and no check fails."""
        return self._cost + costs.LEAST_FAULT * self.fault_count + costs.OPEN_SHARES * self.has_open_shares

    @property
    def has_open_shares(self) -> bool:
        chosen = self.evidence.chosen
        return bool(chosen) and any(not chosen.isdisjoint(self.cells[index].reads) for index in self.excused())

    @property
    def residual_cost(self) -> float:
        """Of the entries that are no faults, and of which nothing is assumed but a blank's value."""
        assumed = (index for index, held in self.assumptions.items() if held.kind is not Kind.RECOVERED)
        return self._cost - sum(self.costs[index] for index in self.wrong.union(assumed))

    def _cost_at(self, index: int) -> float:
        """All that a cell costs, but for being a fault and for its cause."""
        fit, kind, cell = self.fits[index], self.kind(index), self.cells[index]
        prior = _PRIORS.get(kind, 0.0) if kind else 0.0
        if fit:
            return prior + (costs.CARRIED * (index not in self.evidence.identities) if fit.wrong else fit.cost)
        if kind is Kind.REFINED:
            return costs.ROUNDED_INPUT
        return prior + costs.UNCHECKED * (kind is Kind.RECOVERED or self.evidence.is_worked(cell))

    def units_out(self, index: int, right: Any) -> float:
        """How far an entry, or the value that was carried from a blank, lies from this one."""
        cell, fit = self.cells[index], self.fits[index]
        clue = (fit and fit.clue) or self.evidence.clues[index]
        value = clue.value if clue else self.values[index]
        unit = clue.unit if clue else self.evidence.unit(cell, value)
        if self.kind(index) in (Kind.MENDED, Kind.HIDDEN):
            unit = min(
                unit, self.spreads[index] or unit
            )  # it pays for every digit of the entry that it was solved from
        elif fit and index in self.evidence.identities:
            unit = max(unit, fit.slack)  # it has no last place of its own
        if cell.notation.logarithmic and value and right:
            in_logarithm = abs(math.log(abs(float(value / right)) or 1e-300)) + bool(value * right < 0)
            return in_logarithm * abs(float(value)) / unit
        return abs(difference(cell, value, right)) / (unit or self.evidence.unit(cell, right) or 1)

    @property
    def faults(self) -> set[int]:
        return (self.wrong | self._assumed_faults) - self.excused()

    @property
    def fault_count(self) -> int:
        return len(self.wrong) + len(self._assumed_faults) - len(self.excused())

    def excused(self) -> set[int]:
        """The identities that fail only as a wrong value was carried into them, and not as written."""
        identities = self.evidence.identities
        broken = {index for index in self.wrong if index in identities} if identities else set()
        if not broken - self._held:
            return set()
        carried = (self.wrong - broken) | {index for index in self._assumed_faults if self.kind(index) is Kind.HIDDEN}
        return {index for index in broken - self._held if not carried.isdisjoint(self.evidence.traits.ancestors(index))}

    @property
    def compared(self) -> int:
        """How many entries have a rule's value to be compared with."""
        return sum(1 for fit in self.fits[: self.evidence.identities.start] if fit and fit.clue)

    def is_chosen(self, index: int) -> bool:
        """Whether the cell holds a free choice of the computer's, so that its rule does not give its value."""
        fit = self.fits[index]
        if index not in self.evidence.chosen or not fit or self.is_fault(index) and not self.is_solved(index):
            return False
        return bool(fit.clue) or self.kind(index) is Kind.CHOSEN

    def is_fault(self, index: int) -> bool:
        return (index in self.wrong and index not in self.excused()) or index in self._assumed_faults

    def is_solved(self, index: int) -> bool:
        """Whether the entry is a slip whose right value comes from the entries below it."""
        return self.kind(index) is Kind.MENDED and index not in self.wrong

    def kind(self, index: int) -> Kind | None:
        assumed = self.assumptions.get(index)
        return assumed.kind if assumed else None

    def reversed_signs(self) -> list[Cell]:
        """The cells whose entries would fit but for their signs."""
        fits = ((self.cells[index], self.fits[index]) for index in self.wrong if index not in self.evidence.identities)
        return [
            cell
            for cell, fit in fits
            if fit and fit.clue and not self.compare(cell, fit.clue, -fit.expected, fit.slack).wrong
        ]

    def admits(self, index: int, value: Any, slack: float = 0.0) -> bool:
        """Whether a cell's entry is this value, to rounding."""
        clue = self.evidence.clues[index]
        return clue is not None and not self.compare(self.cells[index], clue, value, slack).wrong

    def passes_on(self, index: int) -> bool:
        """Whether the cell's value comes from its rule, so that a change above goes through it."""
        kind, fit = self.kind(index), self.fits[index]
        if kind is Kind.SLIP:
            return True
        unwritten = self.evidence.clues[index] is None or self.values[index] is None or (fit and not fit.clue)
        return bool(unwritten) and kind in (None, Kind.RECOVERED) and self.cells[index].rule is not None

    def above(self, index: int, limit: int) -> Iterator[int]:
        """The cells that this one rests on, nearest first, as far up as the entries that it reads."""
        seen, queue = {index}, [index]
        for current in queue:
            for read in self.cells[current].reads:
                if read not in seen:
                    if len(seen) > limit:
                        return
                    seen.add(read)
                    yield read
                    if self.fits[read] and self.passes_on(read):
                        queue.append(read)

    def assume(self, index: int, assumption: Assumption | None) -> list[int]:
        """Make an assumption, or with None drop one, and return the cells that had to be worked again."""
        readers = self.evidence.graph.dependants
        waiting, touched = [index], []
        queued = {index}
        while waiting:
            current = heapq.heappop(waiting)
            before = self.values[current], self.spreads[current]
            self._undo.append((current, *before, self.fits[current], self.assumptions.get(current)))
            if current == index:
                self._hold(index, assumption)
            value, spread, fit = self._step(self.cells[current])
            self._put(current, value, spread, fit)
            touched.append(current)
            if (value, spread) != before:
                for reader in readers[current]:
                    if reader not in queued:
                        queued.add(reader)
                        heapq.heappush(waiting, reader)
        self.steps += len(touched)
        return touched

    def mark(self) -> int:
        return len(self._undo)

    def take_back(self, mark: int) -> None:
        while len(self._undo) > mark:
            index, value, spread, fit, assumption = self._undo.pop()
            self._hold(index, assumption)
            self._put(index, value, spread, fit)

    def _hold(self, index: int, assumption: Assumption | None) -> None:
        self.assumptions.pop(index, None)
        self._assumed_faults.discard(index)
        if assumption:
            self.assumptions[index] = assumption
            if assumption.kind in _FAULTS:
                self._assumed_faults.add(index)

    def _put(self, index: int, value: Any, spread: float, fit: Fit | None) -> None:
        self.values[index], self.spreads[index], self.fits[index] = value, spread, fit
        if fit and fit.wrong:
            self.wrong.add(index)
        else:
            self.wrong.discard(index)
        cost = self._cost_at(index)
        self._cost += cost - self.costs[index]
        self.costs[index] = cost

    def _step(self, cell: Cell) -> tuple[Any, float, Fit | None]:
        """The cell's value, its spread and its fit, from the cells above as they now stand."""
        evidence = self.evidence
        clue, assumed = evidence.clues[cell.index], self.assumptions.get(cell.index)
        fit = self._fit(cell, clue) if cell.rule else None
        if assumed is None:
            if fit is None:
                usable = clue and not clue.written.modulus and not clue.written.flaw
                if clue and usable:
                    return *evidence.as_given(cell, clue), None
                middle, half_width = evidence.graph.ranges.get(cell.index, (None, 0.0)) if not clue else (None, 0.0)
                return None if middle is None else evidence.backend.number(middle), half_width, None
            if fit.clue:
                spread = fit.clue.spread
                if spread > fit.clue.unit / 4 and not fit.wrong:
                    # What he carried lies between the coarse entry and the rule's value.
                    spread = min(spread, abs(fit.residual) + fit.slack + evidence.noise(cell, fit.expected))
                return fit.clue.value, spread, fit
        elif fit is None:
            # A slip whose rule has lost its value has nothing to put in its place.
            if assumed.kind is Kind.SLIP and clue:
                return clue.value, clue.spread, None
            return assumed.value, assumed.spread, None
        elif assumed.kind is Kind.SLIP:
            if assumed.value is not None:
                fit = fit._replace(expected=assumed.value, slack=assumed.spread or fit.slack)
            spread = fit.slack + evidence.noise(cell, fit.expected)
            return evidence.as_carried(cell, fit.expected), spread, fit._replace(wrong=False, cost=0.0)
        elif assumed.kind is Kind.PINNED and fit.clue:
            return fit.clue.value, fit.clue.spread, self.compare(cell, fit.clue, assumed.value, assumed.spread)
        elif assumed.kind is Kind.SPARED and fit.clue:
            return fit.clue.value, fit.clue.spread, fit._replace(expected=assumed.value, residual=0.0, wrong=False)
        elif assumed.kind is Kind.MENDED and fit.clue:
            # It is the value that was carried, not the one written, that must follow from the rule.
            misses = abs(difference(cell, assumed.value, fit.expected)) - fit.slack - assumed.spread
            wrong = misses > (evidence.tolerance + 0.5) * evidence.unit(cell, assumed.value)
            return assumed.value, assumed.spread, fit._replace(wrong=wrong, cost=0.0)
        elif assumed.kind is not Kind.RECOVERED:
            return assumed.value, assumed.spread, fit
        return fit.expected, fit.slack + evidence.noise(cell, fit.expected), fit

    def _fit(self, cell: Cell, clue: Clue | None) -> Fit | None:
        evidence = self.evidence
        try:
            expected, slack = evidence.expected(cell, self.values, self.spreads)
            if clue and cell.index in evidence.identities:
                clue = clue._replace(unit=evidence.identity_unit(cell, self.values))
        except NO_VALUE:
            return None
        # mpmath goes on where a float would overflow or vanish, to numbers that could never be written out.
        if not math.isfinite(slack + float(expected)) or (evidence.precise and expected and not float(expected)):
            return None
        # A dash where the rule gives a number is a line left blank.
        if clue is None or (not clue.written.sign and abs(expected) > slack):
            for _, other, _ in self.shortcuts(cell):
                slack += abs(float(other - expected))
            return Fit(expected, slack)
        fit = self.compare(cell, clue, expected, slack)
        if cell.shortcuts and abs(fit.residual) > clue.unit / 2:
            for description, other, other_slack in self.shortcuts(cell):
                short = self.compare(cell, clue, other, other_slack)
                if not short.wrong and (fit.wrong or short.cost < fit.cost):
                    fit = short._replace(shortcut=description if fit.wrong else "")
        return fit

    def compare(self, cell: Cell, clue: Clue, expected: Any, slack: float) -> Fit:
        evidence = self.evidence
        residual = float(clue.value - expected)
        if abs(residual) <= clue.unit / 2 and not clue.written.modulus and not clue.written.flaw:
            is_wide = slack > clue.unit > 0 and cell.index not in evidence.identities
            cost = costs.within_slack(0, slack / clue.unit) if is_wide else 0.0
            return tuple.__new__(Fit, (expected, slack, clue, residual, False, cost, ""))  # twice as fast as Fit(...)
        clue = evidence.completed(cell, clue, expected)
        residual = difference(cell, clue.value, expected)
        beyond = abs(residual) - slack - evidence.epsilon * 4 * abs(float(expected))
        # The rule's value is unrounded, so an entry n units from its rounding lies within n + ½ of it.
        units = math.ceil(min(1e9, beyond / clue.unit) - thresholds.HALF_UNIT) if beyond > 0 and clue.unit else 0
        is_out = units > evidence.tolerance or (units and evidence.is_badly_shortened(cell, clue, beyond))
        if is_out or is_misspelt(cell, clue.written):
            return Fit(expected, slack, clue, residual, wrong=True)
        allowed, missed = (slack / clue.unit, abs(residual) / clue.unit) if clue.unit else (0.0, 0.0)
        cost = costs.past_slack(units, allowed, evidence.traits.looked_up[cell.index])
        # An identity only restates its entries, which have paid. A share of nothing is the commonest judgement.
        if cell.index not in evidence.identities and (clue.value or cell.index not in evidence.freedom):
            # A computer chooses round shares: whole seconds, or quarters.
            step = math.gcd(int(clue.written.units), 10**clue.written.places) if cell.index in evidence.chosen else 1
            cost += costs.within_slack(max(0.0, missed - 0.5) / step, allowed / step)
        return Fit(expected, slack, clue, residual, False, cost)

    def shortcuts(self, cell: Cell) -> Iterator[tuple[str, Any, float]]:
        """The allowed shortcuts that apply here, or may for all the sheet shows, each with its value and slack."""
        backend, constants = self.evidence.backend, self.evidence.constants
        for description, rule, condition in cell.shortcuts:
            try:
                is_unknown = any(self.values[read] is None for read in condition.reads)
                if is_unknown or condition.plain(backend)(self.values, constants):
                    yield description, *rule.bounded(backend)(self.values, self.spreads, constants)
            except NO_VALUE:
                continue
