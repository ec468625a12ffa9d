"""The search for the fewest faults that explain a sheet.

Entries that do not fit are taken from the top. For each, every explanation is tried, with a look ahead
at the entries that it disturbs. The fewest faults win; among equals, the likeliest.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from formcalc.auditing.consequences import afresh, failed_checks
from formcalc.auditing.diagnosis import Diagnosis, diagnose
from formcalc.auditing.evidence import difference
from formcalc.auditing.reading import Assumption, Kind, Reading
from formcalc.auditing.recovery import assumed, follow_anchors, recover, tighten
from formcalc.auditing.solving import Cone
from formcalc.notation import Angle, Length, Written

_LOOK_AHEAD = 2
_ANCESTORS = 200
_SUSPECTS = 8

# The odds against each assumption, as −ln; they decide only between equal numbers of faults. With no
# evidence either way a wrong entry is a slip, and an answer is wrong sooner than the input above it.
_DOUBT = {
    None: 0.5,
    Kind.SPARED: 1.0,
    Kind.SLIP: 0.0,
    Kind.MENDED: 0.8,
    Kind.HIDDEN: 9.0,
    Kind.REFINED: 1.0,
    Kind.RECOVERED: 0.0,
}
_DOUBT_OF_FAILED_CHECK = 6.0
_AS_GOOD = 1.5


class Move(NamedTuple):
    """An explanation: an assumption about a cell or, with none, that the cell is a blunder."""

    cell: int
    assumption: Assumption | None

    @property
    def kind(self) -> Kind | None:
        return self.assumption.kind if self.assumption else None


class Rival(NamedTuple):
    """Another fault that would explain the sheet as well."""

    cell: int
    is_blunder: bool
    diagnosis: Diagnosis


def budget_for(reading: Reading) -> int:
    """Rule evaluations, after which only the plainest explanations are tried. Real faults take far fewer."""
    return (8_000 if reading.evidence.precise else 25_000) + 12 * len(reading.cells)


class Search:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        # Where nearly nothing fits, a long search would only find coincidences.
        self.is_nonsense = len(reading.wrong) > 12 and len(reading.wrong) > 0.7 * reading.compared
        self.budget = reading.steps + budget_for(reading) // (10 if self.is_nonsense else 1)
        self.rivals: dict[int, list[Rival]] = {}
        self._diagnoses: dict[tuple[int, object], Diagnosis] = {}

    def run(self) -> None:
        reading = self.reading
        self._spare_closing_cells()
        for _ in range(3):
            settled: set[tuple[int, Kind | None]] = set()
            while waiting := sorted(index for index in reading.wrong if (index, reading.kind(index)) not in settled):
                for index in waiting:
                    while index in reading.wrong and (index, reading.kind(index)) not in settled:
                        settled.add((index, reading.kind(index)))
                        self._explain(index, _LOOK_AHEAD, outermost=True)
            self._drop_needless_faults()
            if not reading.assumptions or reading.steps > self.budget or not tighten(reading):
                return
            recover(reading, self.budget)

    def _spare_closing_cells(self) -> None:
        """An entry that is known from elsewhere is right, though a blunder above leads its rule astray."""
        reading = self.reading
        for index in [index for index in reading.wrong if reading.cells[index].closing and len(reading.wrong) > 1]:
            fit, value = reading.fits[index], afresh(reading)[index]
            assert fit
            if value is not None and reading.admits(index, value, fit.slack + _roundings(reading, index, value)):
                reading.assume(index, Assumption(Kind.SPARED, value))

    def _drop_needless_faults(self) -> None:
        """A fault assumed early may be explained by one that was found after it."""
        reading = self.reading
        for index in sorted(reading.faults - reading.wrong) if reading.fault_count > 1 else ():
            if reading.steps > self.budget:
                return
            mark, before = reading.mark(), reading.fault_count
            reading.assume(index, None)
            if reading.fault_count >= before or reading.values[index] is None:
                reading.take_back(mark)

    def diagnosis(self, index: int) -> Diagnosis:
        reading, fit = self.reading, self.reading.fits[index]
        key = index, fit.expected if fit and not reading.is_solved(index) else reading.values[index]
        if key not in self._diagnoses:
            self._diagnoses[key] = diagnose(reading, index)
        return self._diagnoses[key]

    def _explain(self, index: int, depth: int, outermost: bool = False) -> None:
        """Make the best move for one entry that does not fit."""
        reading = self.reading
        before = reading.fault_count
        counts: dict[Move, int] = {}
        disturbed: set[int] = set()
        for move in self._moves(index, outermost):
            mark = reading.mark()
            touched = self._make(move)
            counts[move] = reading.fault_count
            if move.kind is Kind.SLIP and counts[move] < before and reading.wrong.isdisjoint(touched):
                return  # the entries below bear the rule out, and nothing can do better
            disturbed.update(reading.wrong.intersection(touched))
            reading.take_back(mark)
            disturbed.update(reading.wrong.intersection(touched))
        for reader in list(disturbed) if depth else ():
            disturbed.update(
                cell for cell in reading.above(reader, _SUSPECTS) if cell > index and cell in reading.wrong
            )
        disturbed.discard(index)
        # A move that makes another entry fit, and upsets none, is no accident. Otherwise the neighbours decide.
        is_decisive = min(counts.values()) < before and disturbed <= reading.wrong
        if depth and disturbed and not is_decisive and reading.steps < self.budget:
            for move in counts:
                mark = reading.mark()
                self._follow(move, disturbed, depth)
                counts[move] = reading.fault_count
                reading.take_back(mark)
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
        touched = self.reading.assume(move.cell, move.assumption)
        return touched + (follow_anchors(self.reading, touched) if self.reading.steps < self.budget else [])

    def _follow(self, move: Move, disturbed: set[int], depth: int) -> None:
        self._make(move)
        for index in sorted(disturbed) if depth else ():
            if index in self.reading.wrong:
                self._explain(index, depth - 1)

    def _likeliest(self, moves: list[Move], disturbed: set[int], depth: int, outermost: bool) -> list[Move]:
        """The moves in order of likelihood. The outermost call notes those as good as the first."""
        reading = self.reading
        changes_inputs = outermost and any(move.kind in (Kind.MENDED, Kind.RECOVERED) for move in moves)
        concerned = disturbed | {move.cell for move in moves}
        weighs_causes = len(concerned) > 1 and reading.steps < self.budget
        doubts, rivals = {}, {}
        for move in moves:
            mark = reading.mark()
            self._follow(move, disturbed, depth)
            doubt = _DOUBT[move.kind] + reading.strain
            if weighs_causes:
                doubt += sum(self.diagnosis(index).surprise for index in concerned if reading.is_fault(index))
                if reading.is_fault(move.cell) and move.kind is not Kind.HIDDEN:
                    rivals[move] = Rival(move.cell, move.kind is None, self.diagnosis(move.cell))
            if changes_inputs and reading.evidence.graph.checks:
                doubt += _DOUBT_OF_FAILED_CHECK * len(failed_checks(reading, afresh(reading)))
            doubts[move] = doubt
            reading.take_back(mark)
        moves = sorted(moves, key=doubts.__getitem__)
        if outermost:
            others: dict[int, Rival] = {}
            for move in moves:
                if move in rivals and move.cell != moves[0].cell and doubts[move] < doubts[moves[0]] + _AS_GOOD:
                    others.setdefault(move.cell, rivals[move])
            self.rivals[moves[0].cell] = list(others.values())
        return moves

    def _moves(self, index: int, looks_above: bool) -> Iterator[Move]:
        reading = self.reading
        if reading.kind(index) is None:
            yield Move(index, Assumption(Kind.SLIP))
            for _, value, _ in list(reading.shortcuts(reading.cells[index])):
                yield Move(index, Assumption(Kind.SLIP, value))
        yield Move(index, None)
        if reading.kind(index) is None and reading.cells[index].notation.logarithmic:
            yield from self._other_decade(index)
        if reading.kind(index) is None and len(reading.wrong) > 1:
            yield from self._spared(index)
        if not looks_above or reading.steps > self.budget:
            return
        above = list(reading.above(index, _ANCESTORS))
        given = [cell for cell in above if reading.fits[cell] is None and reading.values[cell] is not None]
        readers, texts = reading.evidence.graph.readers, reading.evidence.bound.texts
        given = [cell for cell in given if reading.cells[cell].id in texts or reading.kind(cell) is Kind.RECOVERED]
        given.sort(key=lambda cell: reading.wrong.isdisjoint(readers[cell]))  # those that a misfit reads come first
        for cell in given[:_SUSPECTS]:
            yield from self._inputs_moves(cell, index)
        for cell in above:
            if (fit := reading.fits[cell]) and fit.clue and reading.kind(cell) is None and not fit.wrong:
                yield from self._entry_moves(cell, index)
        if len(reading.wrong) > 1:
            if reading.kind(index) is None:
                yield from self._agreed_below(index, Kind.MENDED)
            unwritten = [cell for cell in above if reading.fits[cell] and reading.evidence.clues[cell] is None]
            for cell in unwritten[:_SUSPECTS]:
                yield from self._agreed_below(cell, Kind.HIDDEN)

    def _other_decade(self, index: int) -> Iterator[Move]:
        """A wrong characteristic may have been carried with another 10 added than the nearest."""
        fit = self.reading.fits[index]
        assert fit and fit.clue
        if fit.expected and not 0.2 < (ratio := abs(fit.clue.value / fit.expected)) < 5:
            value = fit.clue.value / 10**10 if ratio > 1 else fit.clue.value * 10**10
            yield Move(index, Assumption(Kind.REFINED, value))

    def _spared(self, index: int) -> Iterator[Move]:
        """A computer may carry a blunder into one line, and take the value afresh for another."""
        reading = self.reading
        for cell in list(reading.above(index, _SUSPECTS)):
            if cell in reading.wrong and reading.kind(cell) is None:
                mark, before = reading.mark(), set(reading.wrong)
                reading.assume(cell, Assumption(Kind.SLIP))
                fit, is_carried = reading.fits[index], not reading.wrong <= before
                reading.take_back(mark)
                if fit and not fit.wrong and is_carried:
                    yield Move(index, Assumption(Kind.SPARED, fit.expected))

    def _agreed_below(self, index: int, kind: Kind) -> Iterator[Move]:
        """Several entries that do not fit agree on another value for this cell, which is not its rule's."""
        reading, cone = self.reading, Cone(self.reading, index)
        objecting = [witness for witness in cone.witnesses if witness in reading.wrong]
        if len(objecting) > 1:
            solution = cone.near(objecting[:2], reading.values[index])
            if solution and len(solution.witnesses & reading.wrong) > 1:
                yield Move(index, assumed(kind, solution))

    def _inputs_moves(self, index: int, witness: int) -> Iterator[Move]:
        """The cell has no rule to check it by, so it may itself be what is wrong."""
        reading = self.reading
        cell, clue = reading.cells[index], reading.evidence.clues[index]
        for solution in Cone(reading, index).satisfying(witness, reading.values[index]):
            if clue is None or reading.kind(index) is Kind.RECOVERED:
                yield Move(index, assumed(Kind.RECOVERED, solution))
                continue
            offset = difference(cell, solution.value, clue.value)
            if abs(offset) <= clue.unit / 2 + solution.spread and _may_be_rounded(reading, index, clue.written):
                nearest = clue.value + reading.evidence.backend.number(max(-clue.unit / 2, min(offset, clue.unit / 2)))
                yield Move(index, Assumption(Kind.REFINED, nearest, min(solution.spread, clue.unit / 2)))
            yield Move(index, assumed(Kind.MENDED, solution))

    def _entry_moves(self, index: int, witness: int) -> Iterator[Move]:
        """The entry passed its own check, but a more sensitive one below shows that it was not carried."""
        reading, fit = self.reading, self.reading.fits[index]
        assert fit and fit.clue
        cell, units = reading.cells[index], abs(fit.residual) / (fit.clue.unit or 1)
        if 0.5 < units <= reading.evidence.tolerance + 0.5:
            carried = reading.evidence.as_carried(cell, fit.expected)
            yield Move(index, Assumption(Kind.REFINED, carried, fit.clue.spread))
        # Its check proves little if it was loose, or if the entry itself fixed the cell that it was checked by.
        is_anchor = any(assumption.anchor == index for assumption in reading.assumptions.values())
        if is_anchor or fit.slack > 2 * fit.clue.unit:
            for solution in Cone(reading, index).satisfying(witness, fit.clue.value):
                yield Move(index, assumed(Kind.MENDED, solution))


def searched(reading: Reading) -> Search:
    search = Search(reading)
    search.run()
    for index in list(reading.assumptions):
        # A later assumption may have left a slip with no rule's value to be judged by.
        if reading.kind(index) is Kind.SLIP and reading.fits[index] is None:
            reading.assume(index, None)
    return search


def _roundings(reading: Reading, index: int, value: Any) -> float:
    """What the rounding of the entries that a cell reads can add up to."""
    cell = reading.cells[index]
    return len(cell.reads) * reading.evidence.unit(cell, value)


def _may_be_rounded(reading: Reading, index: int, written: Written) -> bool:
    """Whether an input looks like the rounding of a finer value, and not like a round figure chosen as such."""
    cell = reading.cells[index]
    if isinstance(cell.notation, Angle):
        return written.places < cell.places and written.fraction % 60 != 0
    if isinstance(cell.notation, Length):
        return written.fraction % 10 != 0
    return written.places < cell.places
