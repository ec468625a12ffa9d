"""A radius of the computer's own: the a and e² that the entries imply, where no named ellipsoid gives them."""

import math
from typing import Any, NamedTuple

from formcalc.auditing import thresholds
from formcalc.auditing.compare.evidence import NO_VALUE, Evidence, difference
from formcalc.auditing.compare.search_state import SearchState
from formcalc.auditing.search.fewest_faults import Search, searched
from formcalc.auditing.search.habit_or_slip import is_too_close_for_chance, obscures_faults
from formcalc.auditing.search.starting_state import is_widespread, restarted
from formcalc.core.ellipsoids import Ellipsoid

_STEP = 1e-6  # of a, as a share, and of e²: the factors are straight lines over so little
_PASSES = 3  # each squares the error, which starts under 1%
_WILD = 0.1

# A witness: its misfit, and how that changes with a and with e², all in units of what it is sure to.
_Equation = tuple[float, ...]


class OwnRadius(NamedTuple):
    search: Search
    is_likelier: bool  # than the faults that it would account for


def on_own_radius(search: Search) -> OwnRadius | None:
    """The search on the constants that fit the sheet, if they explain some of its faults."""
    state = search.state
    evidence, on_ellipsoid = state.evidence, state.evidence.traits.on_ellipsoid
    if evidence.precise or on_ellipsoid.isdisjoint(search.misfit_grounds):
        return None
    if not is_widespread(len(search.misfits), evidence.bound):
        return None
    vague = {index for index in state.faults if _may_be_chance(search, index)}
    factors = sum(index not in evidence.identities for index in on_ellipsoid)
    best = (factors == 1 and _on_customary_sphere(search)) or _best_fit(state, vague, factors)
    unexplained = sum(not is_too_close_for_chance(search.diagnosis(index)) for index in state.faults)
    if unexplained > 1 and (not best or best.state.fault_count):
        best = _fit_to_every_misfit(state, factors) or best
    if best:
        return OwnRadius(best, not obscures_faults(search, best))
    # Where the form has but one factor, a miscopied latitude or a slip carried from it looks just the same.
    plain = {index for index in state.faults - vague if factors == 1 and _bears_on_radius(state, index)}
    best = _best_fit(state, vague | plain, factors) if plain else None
    return OwnRadius(best, False) if best else None


def _on_customary_sphere(search: Search) -> Search | None:
    """The search on a sphere that many computers took, if a written factor is that sphere's to the last place."""
    state, evidence = search.state, search.state.evidence
    factors = evidence.traits.on_ellipsoid & evidence.bound.written.keys()
    for metres in thresholds.CUSTOMARY_RADII if factors else ():
        misfits = _misfits(state, set(factors), (metres / evidence.graph.metres, 0.0))
        if all(abs(misfits.get(index, math.inf)) <= 1 for index in factors):
            other = searched(restarted(state, evidence.bound._replace(ellipsoid=Ellipsoid(str(metres), b=str(metres)))))
            return other if other.state.fault_count < state.fault_count else None
    return None


def _fit_to_every_misfit(state: SearchState, factors: int) -> Search | None:
    """The search on constants that leave no fault. Faults that were assumed on the wrong ones can spoil a fit."""
    start = restarted(state, state.evidence.bound)
    best = _best_fit(start, set(start.wrong), factors) if state.faults != start.faults else None
    return best if best and not best.state.fault_count else None


def _may_be_chance(search: Search, index: int) -> bool:
    state, diagnosis = search.state, search.diagnosis(index)
    if state.fits[index]:
        return not is_too_close_for_chance(diagnosis)
    # A latitude is solved for too roughly to rule chance out, so a named slip will do. Beside other faults, less will.
    is_vague = (
        diagnosis.surprise >= thresholds.ODDS_OF_BARELY if state.fault_count > 1 else diagnosis.cause == "unknown"
    )
    return is_vague and _bears_on_radius(state, index)


def _bears_on_radius(state: SearchState, index: int) -> bool:
    """Whether a cell is worked from a factor, or is an input that serves only to look one up."""
    evidence, on_ellipsoid = state.evidence, state.evidence.traits.on_ellipsoid
    if state.fits[index]:
        return not on_ellipsoid.isdisjoint((index, *state.above(index, thresholds.ANCESTORS)))
    return all(reader in on_ellipsoid or reader in evidence.identities for reader in evidence.graph.readers[index])


def _best_fit(state: SearchState, suspects: set[int], factors: int) -> Search | None:
    """The search with the fewest faults, on constants that are fitted to the `suspects` as they are written."""
    evidence, faults, best = state.evidence, state.fault_count, None
    answers = {index for cells in evidence.traits.answers for index in cells}
    mark, wrong = state.mark(), set(state.wrong)
    for index in suspects:
        if state.fits[index] is None:
            state.assume(index, None)
    fits = [(free, *_fitted(state, suspects | (state.wrong - wrong), free)) for free in ((1, 2) if suspects else ())]
    state.take_back(mark)
    for free, constants, shown_by in fits:
        # Two lines of the work must show it, unless the form has but one factor. Answers would fit a wrong length too.
        if len(shown_by - answers) >= min(2, factors) and (ellipsoid := _figure(evidence, *constants)):
            other = searched(restarted(state, evidence.bound._replace(ellipsoid=ellipsoid)))
            left = other.state.fault_count
            if left + free <= faults and (not best or left < best.state.fault_count):
                best = other
    return best


def _fitted(state: SearchState, vague: set[int], free: int) -> tuple[tuple[float, float], set[int]]:
    """a, and if two constants are free e² too, with the entries that the change moves by more than their doubt."""
    a, e2 = state.evidence.constants
    before = after = _misfits(state, vague, (a, e2))
    for _ in range(_PASSES):
        moved = [_misfits(state, vague, at) for at in ((a * (1 + _STEP), e2), (a, e2 + _STEP))]
        slopes = ([(other.get(index, misfit) - misfit) / _STEP for other in moved] for index, misfit in after.items())
        by_a, by_e2 = _solved([(misfit, *both) for misfit, both in zip(after.values(), slopes, strict=True)], free)
        if abs(by_a) + abs(by_e2) > _WILD:
            return (a, e2), set()
        a, e2 = a * (1 + by_a), e2 + by_e2
        after = _misfits(state, vague, (a, e2))
    return (a, e2), {index for index, misfit in after.items() if abs(misfit - before.get(index, misfit)) > 1}


def _misfits(state: SearchState, vague: set[int], constants: tuple[float, float]) -> dict[int, float]:
    """Each entry against its rule on other constants. The `vague` faults stand as written, and other faults aside."""
    values: list[Any] = list(state.values)
    misfits = {}
    for cell, fit in zip(state.cells, state.fits, strict=True):
        if not (fit and cell.rule) or cell.index in state.evidence.identities:
            continue
        try:
            value = cell.rule.plain(state.evidence.backend)(values, constants)
        except NO_VALUE:
            continue
        if fit.clue and (cell.index in vague or not state.is_fault(cell.index)):
            values[cell.index] = fit.clue.value
            misfits[cell.index] = difference(cell, fit.clue.value, value) / (fit.clue.unit + fit.slack / 2 or 1)
        elif cell.index in vague:  # it is not written, but the entries below it fix its value
            doubt = state.spreads[cell.index] + state.evidence.unit(cell, value)
            misfits[cell.index] = difference(cell, values[cell.index], value) / (doubt or 1)
        elif state.passes_on(cell.index):
            values[cell.index] = value
    return misfits


def _solved(equations: list[_Equation], free: int) -> tuple[float, float]:
    """By least squares: the share by which a changes, and, if two constants are free, the change in e²."""
    aa, ae, ee, am, em = (
        sum(row[i] * row[j] for row in equations) for i, j in ((1, 1), (1, 2), (2, 2), (1, 0), (2, 0))
    )
    determinant = aa * ee - ae * ae
    if free == 1 or determinant <= 0:
        return -am / aa if aa else 0.0, 0.0
    return (ae * em - ee * am) / determinant, (ae * am - aa * em) / determinant


def _figure(evidence: Evidence, a: float, e2: float) -> Ellipsoid | None:
    """None where it is no figure that anyone took for the earth's. `a` is in the sheet's unit."""
    if abs(a / evidence.constants[0] - 1) > thresholds.OWN_RADIUS or not -_STEP < e2 < thresholds.OWN_E2:
        return None
    a *= evidence.graph.metres
    return Ellipsoid(f"{a:.5f}", b=f"{a * (1 - max(e2, 0)) ** 0.5:.5f}")
