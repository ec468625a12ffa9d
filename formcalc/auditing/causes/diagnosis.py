"""Naming the likely mechanism of one fault."""

import math
from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple

from formcalc.auditing import costs, thresholds
from formcalc.auditing.causes.misworked_entry import VAGUE_CAUSES, misworking
from formcalc.auditing.causes.pen_slips import pen_slip
from formcalc.auditing.compare.evidence import Clue, difference, is_misspelt
from formcalc.auditing.compare.search_state import SearchState
from formcalc.core.notation import DEGREE, Angle, Length, Number, Written
from formcalc.core.notation.angles import CIRCLE
from formcalc.core.notation.base import UNCARRIED
from formcalc.core.units import METRES, USUAL_UNITS
from formcalc.engine.graph import Cell

_COMMON_SLIPS = ("digit", "extra-digit", "dropped-digit")


class Diagnosis(NamedTuple):
    cause: str
    right: Written
    cost: float
    is_rough: bool = False  # the last places of `right` are not fixed
    is_shapeless: bool = False  # no slip or misworking makes it any likelier


def diagnose(state: SearchState, index: int) -> Diagnosis:
    """The cause and the right value of a fault, in the places that it was meant to have."""
    evidence, cell, fit = state.evidence, state.cells[index], state.fits[index]
    solved = state.is_solved(index) or fit is None
    value, spread = (state.values[index], state.spreads[index]) if solved or not fit else (fit.expected, fit.slack)
    clue = (fit and fit.clue) or evidence.clues[index]
    no_cause = costs.no_cause(state.units_out(index, value))
    if clue is None or index in evidence.identities:
        return Diagnosis("unknown", evidence.entry(cell, value, cell.places), no_cause)
    written, is_angle = clue.written, isinstance(cell.notation, Angle)
    if solved and is_angle:
        value = _as_the_entry_has_it(value, clue)
    usual = _at_its_places(state, cell, written, value, spread)
    slips = _Slips(state, cell, written, value, spread, solved)

    exact = next(chain(slips.moved_point(), slips.exact(usual)), None)
    if exact and exact.chance <= thresholds.CHANCE:
        return Diagnosis(exact.cause, exact.right, exact.cost)
    if fit and not solved and (cause := misworking(state, cell, clue)):
        return Diagnosis(cause, usual, costs.VAGUE if cause in VAGUE_CAUSES else costs.MISWORKING)
    is_length = isinstance(cell.notation, Length) or (solved and cell.enterable and cell.notation.logarithmic)
    if is_length and _is_other_unit(clue, value, spread if solved else 0.0):
        return Diagnosis("unit", usual, costs.PEN_SLIP if is_telling(usual) else costs.MISWORKING)
    near = min(slips.near(usual), key=lambda slip: slip.chance, default=None)
    if near and near.chance <= thresholds.CHANCE:
        return Diagnosis(near.cause, near.right, near.cost)
    if written.quirk == UNCARRIED and is_misspelt(cell, written):
        return Diagnosis("sexagesimal", usual, no_cause)
    # A slip that chance could explain is not named, but it is still a way in which the entry could have come about.
    cost = min([no_cause, *(slip.cost for slip in (exact, near) if slip)])
    if not solved and not evidence.traits.looked_up[index] and _is_misadded(written, usual, spread / (clue.unit or 1)):
        cost = costs.MISADDED + costs.within_slack(0, spread / (clue.unit or 1))
    if fit and not clue.value:
        cost = costs.PEN_SLIP  # a line that was thought too small to work
    return Diagnosis("unknown", usual, cost, spread > evidence.tolerance * clue.unit, cost == no_cause)


def is_of_another_line(state: SearchState, index: int) -> bool:
    """Whether an entry has the right value of another fault, as when two have changed places."""
    cell, faults = state.cells[index], state.faults - {index}
    fits = (state.fits[other] for other in faults if state.cells[other].notation == cell.notation)
    return len(faults) < thresholds.NEIGHBOURS and any(
        state.admits(index, fit.expected) for fit in fits if fit and fit.clue and is_telling(fit.clue.written)
    )


def _as_the_entry_has_it(angle: Any, clue: Clue) -> Any:
    """The same direction within one turn, and positive if that brings it nearer to the entry's size."""
    angle -= CIRCLE * int(angle / CIRCLE)
    size = abs(clue.value)
    return angle + CIRCLE if angle < 0 and abs(angle + CIRCLE - size) < abs(angle + size) else angle


def _is_misadded(written: Written, right: Written, spread_units: float) -> bool:
    """Whether an entry is out by one figure followed by zeros, to within the spread of its right value."""
    gap = abs(int(written.units - right.units))
    if written.places != right.places or gap < 10:
        return False
    step: int = 10 ** (len(str(gap)) - 1)
    return abs(gap - round(gap / step) * step) <= min(spread_units, step / 10)


def _at_its_places(state: SearchState, cell: Cell, written: Written, value: Any, spread: float) -> Written:
    """The value to the places written. For an entry in whole minutes or the like, so if that fits."""
    evidence = state.evidence
    if written.flaw and cell.notation.logarithmic:
        return evidence.entry(cell, value, cell.places)
    if written.coarse == 1 and written.sign:
        return evidence.entry(cell, value, written.places)
    fine = evidence.entry(cell, value, written.places)
    coarse = fine._replace(units=round(fine.units / written.coarse) * written.coarse, coarse=written.coarse)
    fits = abs(difference(cell, evidence.number(cell, coarse), value)) <= spread + evidence.unit(cell, value)
    return coarse if written.sign and fits else evidence.entry(cell, value, cell.places)


class _Slip(NamedTuple):
    cause: str
    right: Written
    chance: float  # that a random error of this size would be as near to a slip
    cost: float


class _Slips:
    """The slips of the pen that make an entry of a value which is known to within `spread`."""

    def __init__(
        self, state: SearchState, cell: Cell, written: Written, value: Any, spread: float, solved: bool
    ) -> None:
        self.evidence, self.cell, self.written = state.evidence, cell, written
        self.value, self.spread, self.solved = value, spread, solved
        # A table or a share may be a unit out, and a sum not: that widens a rule's value, and narrows a solved one.
        held = state.assumptions.get(cell.index)
        anchor = held.anchor if held and solved and held.anchor is not None else cell.index
        traits = state.evidence.traits
        self.margin = (traits.looked_up[anchor] or anchor in traits.shares) - solved

    def _rights(self, usual: Written) -> list[Written]:
        """A dropped or doubled digit, or a misplaced point, changes the count of places."""
        cell, places = self.cell, usual.places
        if any(cell.index in habit.scaled for habit in self.evidence.habits):
            return [usual]  # the form's places are not the sheet's
        if not self.solved and self.written.places == places == cell.places and self.evidence.keeps_places:
            return [usual]  # it has just the digits that it should
        first = (places, cell.places) if is_telling(usual) and cell.rule is None else (cell.places, places)
        counts = dict.fromkeys((*first, places + 1, places - 1))
        rights = [self.evidence.entry(cell, self.value, count) for count in counts if count >= 0]
        return [usual, *rights] if usual.coarse > 1 else rights

    def exact(self, usual: Written) -> Iterator[_Slip]:
        for right in self._rights(usual):
            is_likely = right.places in (usual.places, self.cell.places) or is_telling(right)
            if is_likely and (slip := self._slip(right, 0)):
                yield slip

    def near(self, usual: Written) -> Iterator[_Slip]:
        """Those of a value a little off."""
        evidence, cell = self.evidence, self.cell
        for right in (one for one in self._rights(usual)[:2] if one.places in (usual.places, cell.places)):
            unit = evidence.unit(cell, self.value) * 10.0 ** (cell.places - right.places)
            # Others may round a tie the other way.
            off = self.spread + abs(difference(cell, evidence.number(cell, right), self.value))
            reach = (off / unit if unit else 0) + self.margin
            for near in _near(right, self.written, reach, getattr(cell.notation, "base", 0) == 60):
                away = abs(difference(cell, evidence.number(cell, near), self.value)) / unit if unit else 1.0
                if slip := self._slip(near, away):
                    # A rule's value stands as it is, and a cause must fit it to rounding.
                    is_close = abs(int(near.units - right.units)) <= evidence.tolerance
                    chance, cost = slip.chance if is_close else 1.0, slip.cost + costs.LOOK_UP_UNIT + costs.size(away)
                    yield (slip if self.solved else _Slip(slip.cause, right, chance, cost))

    def moved_point(self) -> Iterator[_Slip]:
        """Of a solved value that is too rough to show its own digits."""
        evidence, cell = self.evidence, self.cell
        for shift in (1, -1, 2, -2) if isinstance(cell.notation, Number) and self.solved else ():
            moved = self.written._replace(places=self.written.places + shift)
            if moved.places >= 0 and abs(difference(cell, evidence.number(cell, moved), self.value)) <= self.spread:
                chance = self.spread / abs(float(self.value) or self.spread) / 10
                yield _Slip("decimal-point", moved, chance, self._cost(moved))

    def _slip(self, right: Written, offset: float) -> _Slip | None:
        """`offset` is how many units `right` lies from the value, or 0 if it is that value rounded."""
        evidence, cell = self.evidence, self.cell
        theirs, ours = evidence.as_written(cell, self.written), evidence.as_written(cell, right)
        cause = pen_slip(theirs, ours, cell.notation, evidence.bound.texts.get(cell.id))
        gap = abs(theirs.fraction - ours.fraction)
        is_a_minute_out = isinstance(cell.notation, Angle) and theirs.coarse == 1 and gap == cell.notation.base == 60
        # In an angle that was worked out, a lost carry is likelier than that one wrong digit.
        if is_a_minute_out and not self.solved and cause in (None, "digit"):
            cause = "sexagesimal"
        if not cause:
            return None
        if cause == "sign" and not offset:
            return _Slip(cause, right, 0.0, self._cost(right))
        units = max(float(gap * 10**ours.places / ours.coarse), abs(float(ours.units)) if cause == "sign" else 0, 1)
        # Of the 18 errors of one figure in a column, 9 change one digit and the rest carry into the next.
        spacing = 2 * _column(cell, units, ours)
        # Other slips can be made in fewer ways, and a random error does not change the count of places.
        is_rare = cause not in _COMMON_SLIPS or self._restores_places(right)
        window = max(1.0, 2 * offset)
        chance = 0.0 if theirs.flaw and not offset else window / spacing / (5 if is_rare else 1)
        return _Slip(cause, right, chance, self._cost(right))

    def _cost(self, right: Written) -> float:
        cell, written, number = self.cell, self.written, self.evidence.number
        is_as_long = right.places in (written.places, cell.places) or written.coarse > 1
        cost = costs.PEN_SLIP if is_as_long else costs.MISWORKING
        if right.places == cell.places != written.places and written.coarse == 1:
            cost = costs.SELF_EVIDENT
        if not self.solved:
            return cost
        error = abs(difference(cell, number(cell, written), number(cell, right)))
        return cost + costs.rough_slip(self.spread, error) if is_telling(right) else costs.VAGUE

    def _restores_places(self, right: Written) -> bool:
        """Whether the entry lacks the form's count of places on a sheet that keeps to them, and `right` has it."""
        return right.places == self.cell.places != self.written.places and self.evidence.keeps_places


def _column(cell: Cell, units: float, right: Written) -> float:
    """What 1 is worth, in units, in the column where an error of this size has its first figure."""
    if isinstance(cell.notation, Angle) and cell.notation.base == 60:
        second = 10.0**right.places / right.coarse
        for seconds in (100 * DEGREE, 10 * DEGREE, DEGREE, 600, 60):
            if units >= seconds * second:
                return float(seconds * second)
    return 10.0 ** math.floor(math.log10(units))


def is_telling(right: Written) -> bool:
    """Whether an entry has enough digits for a likeness to be more than chance."""
    return abs(int(right.units)) >= thresholds.TELLING_UNITS


def _near(right: Written, written: Written, reach: float, sexagesimal: bool) -> Iterator[Written]:
    """Entries within `reach` units of the right one, which the computer may have had instead."""
    offsets = [1, -1, 2, -2]
    if written.places == right.places:
        # The value that keeps the entry's last digits, where the fault lies in the first ones.
        steps = [10**power for power in range(1, right.places + (2 if sexagesimal else 8))]
        for step in steps + ([60 * 10**right.places, DEGREE * 10**right.places] if sexagesimal else []):
            offsets.append(int((written.units - right.units + step // 2) % step - step // 2))
    for offset in dict.fromkeys(offsets):
        if 0 < abs(offset) <= reach + 0.501:
            yield right._replace(units=right.units + offset)


def _is_other_unit(clue: Clue, value: Any, spread: float) -> bool:
    sizes = [float(METRES[unit]) for unit in USUAL_UNITS if unit != "m"]
    ratios = sizes + [1 / size for size in sizes]
    return any(abs(float(clue.value) - float(value) * ratio) <= 2 * clue.unit + spread * ratio for ratio in ratios)


def other_units(state: SearchState, index: int) -> list[str]:
    """The units in which a faulty length would be right as written."""
    clue, fit = state.evidence.clues[index], state.fits[index]
    assert clue
    value, spread = (fit.expected, fit.slack) if fit else (state.values[index], state.spreads[index])
    ratios = {unit: state.evidence.graph.metres / float(METRES[unit]) for unit in USUAL_UNITS}
    gaps = {unit: abs(float(clue.value) - float(value) * ratio) for unit, ratio in ratios.items()}
    return [unit for unit, ratio in ratios.items() if gaps[unit] <= 2 * clue.unit + spread * ratio]
