"""The cheapest faults that explain one reading of a sheet.

Entries that do not fit are taken from the top. For each, every move is tried, with a look ahead at the entries that it
disturbs, and the cheapest is made.
"""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from formcalc.auditing import costs, thresholds
from formcalc.auditing.causes.diagnosis import Diagnosis, diagnose, is_of_another_line
from formcalc.auditing.compare.rework import as_values, failed_checks, rework_cells
from formcalc.auditing.compare.search_state import Kind, SearchState
from formcalc.auditing.search.fresh_starts import spare_closing_cells, spare_fresh_starts
from formcalc.auditing.search.loose_slips import settle_slips
from formcalc.auditing.search.moves import Move, moves_for, only_blurs
from formcalc.auditing.search.recover_blanks import follow_anchors, recover, tighten


class Rival(NamedTuple):
    """Another fault that would explain the same misfit."""

    cell: int
    is_blunder: bool
    diagnosis: Diagnosis
    extra_cost: float = 0.0


def budget_for(state: SearchState) -> int:
    """The rule evaluations that a search of this sheet may take."""
    base = thresholds.PRECISE_BUDGET if state.evidence.precise else thresholds.BUDGET
    return base + thresholds.BUDGET_A_CELL * len(state.cells)


class Search:
    def __init__(self, state: SearchState) -> None:
        self.state = state
        # As they stood before the search: the entries that did not fit, and the cells that those rest on directly.
        self.misfits = {index: fit for index in state.wrong if (fit := state.fits[index])}
        self.misfit_grounds = state.wrong.union(*(state.above(index, thresholds.ANCESTORS) for index in state.wrong))
        self.reversed_signs = state.reversed_signs()
        many = len(state.wrong) > thresholds.NONSENSE_MISFITS
        self.is_nonsense = many and len(state.wrong) > thresholds.NONSENSE_SHARE * state.compared
        self.budget = state.steps + budget_for(state) // (10 if self.is_nonsense else 1)
        self.rivals: dict[int, list[Rival]] = {}
        self._diagnoses: dict[tuple[int, object], Diagnosis] = {}

    def cost(self, faults: Iterable[int]) -> float:
        """Of the state, with the causes of these faults. Any others are taken to have the likeliest."""
        return self.state.least_cost + sum(self.diagnosis(index).cost - costs.SELF_EVIDENT for index in faults)

    def total(self) -> float:
        return self.cost(self.state.faults) + sum(cost for _, cost in self.failures())

    def failures(self) -> list[tuple[str, float]]:
        """What is still wrong with the inputs once the faults are put right, each with its cost."""
        state, graph = self.state, self.state.evidence.graph
        found = [(why, costs.FAILED_CHECK) for why in [state.evidence.joint_refusal(state.values)] if why]
        values = self.from_reported_inputs() if state.fault_count and (graph.checks or graph.reaches) else state.values
        found += [(one.message, costs.FAILED_CHECK) for one in failed_checks(state, values)]
        if graph.reaches:
            found += [
                (one.message, costs.PAST_REACH) for one in graph.failures(as_values(state, values), graph.reaches)
            ]
        return found

    def run(self) -> None:
        state = self.state
        spare_closing_cells(state)
        for _ in range(3):
            settled: set[tuple[int, Kind | None]] = set()
            while waiting := [index for index in state.wrong if (index, state.kind(index)) not in settled]:
                # A move may upset an entry above those that wait. Past the budget, there is no time to look.
                for index in sorted(waiting) if state.steps > self.budget else [min(waiting)]:
                    settled.add((index, state.kind(index)))
                    if index in state.wrong and state.is_fault(index):
                        self._explain(index, thresholds.LOOK_AHEAD, outermost=True)
            self._drop_needless_faults()
            if not self.is_nonsense:
                spare_fresh_starts(state)
            if not state.assumptions or state.steps > self.budget or not tighten(state):
                break
            recover(state, self.budget)
        for index in list(state.assumptions):
            # A later assumption may have left a slip with no rule's value to be judged by.
            if state.kind(index) is Kind.SLIP and state.fits[index] is None:
                state.assume(index, None)
        if state.steps < self.budget:
            settle_slips(state)

    def _drop_needless_faults(self) -> None:
        """A fault assumed early may be explained by one that was found after it."""
        state = self.state
        for index in sorted(state.faults - state.wrong) if state.fault_count > 1 else ():
            if state.steps > self.budget:
                return
            mark, faults, before = state.mark(), state.faults, self.total()
            dropped = Rival(index, False, self.diagnosis(index))
            state.assume(index, None)
            if state.values[index] is None or state.least_cost >= before or (after := self.total()) >= before:
                state.take_back(mark)
                continue
            for other in state.faults - faults:
                self.rivals.setdefault(other, []).append(dropped._replace(extra_cost=before - after))

    def diagnosis(self, index: int) -> Diagnosis:
        state, fit = self.state, self.state.fits[index]
        key = index, fit.expected if fit and not state.is_solved(index) else state.values[index]
        if key not in self._diagnoses:
            self._diagnoses[key] = diagnose(state, index)
        found = self._diagnoses[key]
        cost, is_solved, others = found.cost, state.is_solved(index), state.fault_count > 1
        if cost > costs.VAGUE and others and is_of_another_line(state, index):
            cost = costs.MISWORKING
        elif found.is_shapeless:
            cost += costs.ODD_MISCOPY if is_solved else costs.CARRIED * (state.kind(index) is Kind.SLIP)
        if state.kind(index) is Kind.MENDED and index in state.wrong:
            cost += costs.size(state.units_out(index, state.values[index]))  # of the slip, on top of the blunder
        if is_solved and others and any(index in state.above(fault, thresholds.ANCESTORS) for fault in state.faults):
            cost += costs.HALF_EXPLAINED
        return found._replace(cost=cost)

    def from_reported_inputs(self) -> list[Any]:
        """The sheet worked again, with each miscopied input at the value that its cause gives, if it has one."""
        state, values = self.state, list(self.state.values)
        for index in state.faults:
            if state.fits[index] is None and (diagnosis := self.diagnosis(index)).cause != "unknown":
                values[index] = state.evidence.number(state.cells[index], diagnosis.right)
        rework_cells(state, values, range(len(values)))
        return values

    def _explain(self, index: int, depth: int, outermost: bool = False) -> None:
        """Make the cheapest move for one entry that does not fit."""
        state = self.state
        before, fewest = state.fault_count, math.inf
        least: dict[Move, float] = {}
        disturbed: set[int] = set()
        for move in moves_for(state, index, outermost and state.steps <= self.budget):
            if move.kind is Kind.MENDED and only_blurs(state, move):
                continue
            mark = state.mark()
            touched = self._make(move)
            least[move], fewest = state.least_cost, min(fewest, state.fault_count)
            if move.kind is Kind.SLIP and state.fault_count < before and state.wrong.isdisjoint(touched):
                return  # the entries below bear the rule out, and nothing can do better
            disturbed.update(state.wrong.intersection(touched))
            state.take_back(mark)
            disturbed.update(state.wrong.intersection(touched))
        for reader in list(disturbed) if depth else ():
            disturbed.update(
                cell for cell in state.above(reader, thresholds.SUSPECTS) if cell > index and cell in state.wrong
            )
            disturbed.update(state.wrong.intersection(state.evidence.graph.readers[reader][: thresholds.SUSPECTS]))
        disturbed.discard(index)
        # Looking ahead is needless where a move makes another entry fit, and none upsets any.
        if not disturbed or (fewest < before and disturbed <= state.wrong) or state.steps >= self.budget:
            depth = 0
        moves = sorted(least, key=lambda move: round(least[move], 6))
        is_open = (depth or outermost) and state.steps < self.budget
        self._make(self._cheapest(moves, disturbed, depth, outermost) if is_open else moves[0])

    def _make(self, move: Move) -> list[int]:
        if not move.assumption:
            return []
        state = self.state
        touched = state.assume(move.cell, move.assumption)
        for index in touched[1:] if move.kind is Kind.MENDED else ():
            # An entry that was taken for a slip may be right, by the mended value above it.
            fit = state.fits[index]
            if fit and state.kind(index) is Kind.SLIP and state.admits(index, fit.expected, fit.slack):
                touched += state.assume(index, None)
        return touched + (follow_anchors(state, touched) if state.steps < self.budget else [])

    def _cheapest(self, moves: list[Move], disturbed: set[int], depth: int, outermost: bool) -> Move:
        """Causes and checks are slow, so only the outermost call finds them, by branch and bound, and notes rivals."""
        state = self.state
        changes_inputs = outermost and any(move.kind in (Kind.MENDED, Kind.RECOVERED) for move in moves)
        elsewhere = state.faults - disturbed - {move.cell for move in moves}
        found: dict[Move, float] = {}
        blamed: dict[Move, Rival] = {}
        for move in moves:
            mark = state.mark()
            self._make(move)
            for index in sorted(disturbed) if depth else ():
                if index in state.wrong and state.is_fault(index):
                    self._explain(index, depth - 1)
            if not outermost:
                found[move] = state.least_cost
            elif state.least_cost < min(found.values(), default=math.inf) + costs.NEARLY_AS_GOOD:
                faults = state.faults - elsewhere
                found[move] = self.cost(faults) + (sum(cost for _, cost in self.failures()) if changes_inputs else 0)
                # A blank that is recovered another way is no fault itself, but it shifts the blame to an entry.
                index = min(faults) if move.kind is Kind.RECOVERED and len(faults) == 1 else move.cell
                if index in faults and state.kind(index) is not Kind.HIDDEN and index not in state.evidence.identities:
                    blamed[move] = Rival(index, state.kind(index) in (None, Kind.PINNED), self.diagnosis(index))
            state.take_back(mark)
        best, *others = sorted(found, key=lambda move: round(found[move], 6))
        if outermost:
            first = blamed[best].cell if best in blamed else best.cell
            rivals = {rival.cell: rival for rival in self.rivals.get(first, ())}
            for move in others:
                if move in blamed and blamed[move].cell != first:
                    rivals.setdefault(blamed[move].cell, blamed[move]._replace(extra_cost=found[move] - found[best]))
            self.rivals[first] = list(rivals.values())
        return best

    def alternatives(self, index: int) -> list[Rival]:
        """The rivals of a fault that are near enough to be reported."""
        return [rival for rival in self.rivals.get(index, ()) if rival.extra_cost < costs.NEARLY_AS_GOOD]
