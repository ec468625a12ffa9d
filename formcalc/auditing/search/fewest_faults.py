"""The search for the fewest faults that explain a sheet.

Entries that do not fit are taken from the top. For each, every explanation is tried, with a look ahead
at the entries that it disturbs. The fewest faults win; among equals, the likeliest.
"""

from typing import Any, NamedTuple

from formcalc.auditing import thresholds
from formcalc.auditing.causes.diagnosis import Diagnosis, diagnose
from formcalc.auditing.causes.pen_slips import DIGIT_SLIPS
from formcalc.auditing.compare.evidence import Evidence
from formcalc.auditing.compare.rework import as_values, count_failed_checks, rework_cells
from formcalc.auditing.compare.search_state import Kind, SearchState
from formcalc.auditing.search.fresh_starts import spare_closing_cells, spare_fresh_starts
from formcalc.auditing.search.loose_slips import settle_slips
from formcalc.auditing.search.moves import Move, moves_for
from formcalc.auditing.search.recover_blanks import follow_anchors, recover, tighten

_DOUBT = {
    None: thresholds.ODDS_OF_BLUNDER,
    Kind.SPARED: thresholds.ODDS_OF_UNSEEN_DIFFERENCE,
    Kind.PINNED: thresholds.ODDS_OF_BLUNDER + thresholds.ODDS_OF_WRONG_INPUT,
    Kind.SLIP: 0.0,
    Kind.MENDED: thresholds.ODDS_OF_WRONG_INPUT,
    Kind.HIDDEN: thresholds.ODDS_OF_HIDDEN_FAULT,
    Kind.REFINED: thresholds.ODDS_OF_UNSEEN_DIFFERENCE,
    Kind.RECOVERED: 0.0,
    Kind.CHOSEN: 0.0,
}


class Rival(NamedTuple):
    """Another fault that would explain the sheet as well."""

    cell: int
    is_blunder: bool
    diagnosis: Diagnosis
    is_equal: bool = True  # or else it fits only nearly as well


def budget_for(state: SearchState) -> int:
    """The rule evaluations that a search of this sheet may take."""
    base = thresholds.PRECISE_BUDGET if state.evidence.precise else thresholds.BUDGET
    return base + thresholds.BUDGET_A_CELL * len(state.cells)


def recovered_state(evidence: Evidence, set_aside: frozenset[int] = frozenset()) -> SearchState:
    """A state with no fault assumed, and with each blank recovered that the entries fix."""
    state = SearchState(evidence, set_aside)
    recover(state, budget_for(state))
    return state


class Search:
    def __init__(self, state: SearchState) -> None:
        self.state = state
        # As they stood before the search: the entries that did not fit, and the cells that those rest on directly.
        self.misfits = {index: fit for index in state.wrong if (fit := state.fits[index])}
        self.misfit_grounds = {
            cell for index in state.wrong for cell in (index, *state.above(index, thresholds.ANCESTORS))
        }
        self.has_reversed_signs = bool(state.reversed_signs())
        self.is_nonsense = len(state.wrong) > max(
            thresholds.NONSENSE_MISFITS, thresholds.NONSENSE_SHARE * state.compared
        )
        self.budget = state.steps + budget_for(state) // (10 if self.is_nonsense else 1)
        self.rivals: dict[int, list[Rival]] = {}
        self._diagnoses: dict[tuple[int, object], Diagnosis] = {}

    def run(self) -> None:
        state = self.state
        spare_closing_cells(state)
        for _ in range(3):
            settled: set[tuple[int, Kind | None]] = set()
            while waiting := sorted(index for index in state.wrong if (index, state.kind(index)) not in settled):
                for index in waiting:
                    while index in state.wrong and (index, state.kind(index)) not in settled:
                        settled.add((index, state.kind(index)))
                        if state.is_fault(index):
                            self._explain(index, thresholds.LOOK_AHEAD, outermost=True)
            self._drop_needless_faults()
            if not self.is_nonsense:
                spare_fresh_starts(state)
            if not state.assumptions or state.steps > self.budget or not tighten(state):
                return
            recover(state, self.budget)

    def _drop_needless_faults(self) -> None:
        """A fault assumed early may be explained by one that was found after it."""
        state = self.state
        for index in sorted(state.faults - state.wrong) if state.fault_count > 1 else ():
            if state.steps > self.budget:
                return
            mark, before = state.mark(), state.fault_count
            state.assume(index, None)
            if state.fault_count >= before or state.values[index] is None:
                state.take_back(mark)

    def diagnosis(self, index: int) -> Diagnosis:
        state, fit = self.state, self.state.fits[index]
        key = index, fit.expected if fit and not state.is_solved(index) else state.values[index]
        if key not in self._diagnoses:
            self._diagnoses[key] = diagnose(state, index)
        return self._diagnoses[key]

    def from_reported_inputs(self) -> list[Any]:
        """The sheet worked again, with each miscopied input at the value that its cause gives, if it has one."""
        state, values = self.state, list(self.state.values)
        for index in state.faults:
            if state.fits[index] is None and (diagnosis := self.diagnosis(index)).cause != "unknown":
                values[index] = state.evidence.number(state.cells[index], diagnosis.right)
        rework_cells(state, values, range(len(values)))
        return values

    def has_only_plain_slips(self) -> bool:
        """Whether each fault is in an entry's digits alone, and the work below went on as the form has it."""
        state, readers = self.state, self.state.evidence.graph.readers

        def is_borne_out(index: int) -> bool:
            if state.kind(index) is Kind.SLIP:
                return any(reader in self.misfits and not state.is_fault(reader) for reader in readers[index])
            return state.is_solved(index) and state.assumptions[index].is_borne_out

        return all(is_borne_out(index) and self.diagnosis(index).cause in DIGIT_SLIPS for index in state.faults)

    def _explain(self, index: int, depth: int, outermost: bool = False) -> None:
        """Make the best move for one entry that does not fit."""
        state = self.state
        before = state.fault_count
        counts: dict[Move, int] = {}
        disturbed: set[int] = set()
        for move in moves_for(state, index, outermost and state.steps <= self.budget):
            mark = state.mark()
            touched = self._make(move)
            counts[move] = state.fault_count
            if move.kind is Kind.SLIP and counts[move] < before and state.wrong.isdisjoint(touched):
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
        # Take a move that makes another entry fit and upsets none. Otherwise look ahead at the entries it disturbs.
        is_decisive = min(counts.values()) < before and disturbed <= state.wrong
        if depth and disturbed and not is_decisive and state.steps < self.budget:
            for move in counts:
                mark = state.mark()
                self._follow(move, disturbed, depth)
                counts[move] = state.fault_count
                state.take_back(mark)
        else:
            depth = 0
        fewest = min(counts.values())
        best = [move for move, count in counts.items() if count == fewest]
        if len(best) > 1:
            best = self._likeliest(best, disturbed, depth, outermost)
        self._make(best[0])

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

    def _follow(self, move: Move, disturbed: set[int], depth: int) -> None:
        self._make(move)
        for index in sorted(disturbed) if depth else ():
            if index in self.state.wrong and self.state.is_fault(index):
                self._explain(index, depth - 1)

    def _likeliest(self, moves: list[Move], disturbed: set[int], depth: int, outermost: bool) -> list[Move]:
        """The moves in order of likelihood. The outermost call notes the rivals of the first."""
        state, graph = self.state, self.state.evidence.graph
        changes_inputs = outermost and any(move.kind in (Kind.MENDED, Kind.RECOVERED) for move in moves)
        concerned = disturbed | {move.cell for move in moves}
        weighs_causes = len(concerned) > 1 and state.steps < self.budget
        doubts, blamed = {}, {}
        for move in moves:
            mark = state.mark()
            self._follow(move, disturbed, depth)
            doubt = _DOUBT[move.kind] + state.strain
            if weighs_causes:
                faults = [index for index in concerned if state.is_fault(index)]
                doubt += sum(self.diagnosis(index).surprise for index in faults)
                # A blank that is recovered another way is no fault itself, but it shifts the blame to an entry.
                index = faults[0] if move.kind is Kind.RECOVERED and len(faults) == 1 else move.cell
                if index in faults and state.kind(index) is not Kind.HIDDEN and index not in state.evidence.identities:
                    blamed[move] = Rival(index, state.kind(index) in (None, Kind.PINNED), self.diagnosis(index))
            if move.kind is Kind.MENDED and not state.fits[move.cell] and self._leaves_witnesses_wrong(move.cell):
                doubt += thresholds.ODDS_OF_HALF_EXPLAINED
            if changes_inputs and (tests := [*graph.checks, *graph.reaches]):
                failures = graph.failures(as_values(state, self.from_reported_inputs()), tests)
                doubt += thresholds.ODDS_OF_FAILED_CHECK * len(failures)
            if changes_inputs and state.evidence.joint_refusal(state.values):
                doubt += thresholds.ODDS_OF_FAILED_CHECK
            doubts[move] = doubt
            state.take_back(mark)
        moves = sorted(moves, key=doubts.__getitem__)
        if outermost:
            first = blamed[moves[0]].cell if moves[0] in blamed else moves[0].cell
            others = {rival.cell: rival for rival in self.rivals.get(first, ())}
            for move in moves:
                worse = doubts[move] - doubts[moves[0]]
                if move in blamed and blamed[move].cell != first and worse < thresholds.NEARLY_AS_GOOD:
                    others.setdefault(blamed[move].cell, blamed[move]._replace(is_equal=worse < thresholds.AS_GOOD))
            self.rivals[first] = list(others.values())
        return moves

    def _leaves_witnesses_wrong(self, index: int) -> bool:
        """Whether an entry that depends on an input is still a fault, with the input's new value."""
        state = self.state
        if state.kind(index) is not Kind.MENDED:
            return False
        return any(index in state.above(fault, thresholds.ANCESTORS) for fault in state.faults if fault != index)


def troubles(state: SearchState) -> float:
    """A fault in an unwritten line could explain nearly anything, so it loses a tie."""
    has_hidden = any(held.kind is Kind.HIDDEN for held in state.assumptions.values())
    return state.fault_count + count_failed_checks(state) + has_hidden / 2


def searched(state: SearchState, first: Move | None = None) -> Search:
    search = Search(state)
    if first:
        state.assume(first.cell, first.assumption)
    search.run()
    for index in list(state.assumptions):
        # A later assumption may have left a slip with no rule's value to be judged by.
        if state.kind(index) is Kind.SLIP and state.fits[index] is None:
            state.assume(index, None)
    if state.steps < search.budget:
        settle_slips(state)
    return search
