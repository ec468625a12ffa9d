"""The state that a search starts from, with the sheet read at its own precision."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from formcalc.auditing import notes, thresholds
from formcalc.auditing.causes.habits import known_habits
from formcalc.auditing.compare.evidence import NO_VALUE, Evidence
from formcalc.auditing.compare.rework import reworked
from formcalc.auditing.compare.search_state import Assumption, Kind, SearchState
from formcalc.auditing.search.fewest_faults import budget_for, recovered_state
from formcalc.auditing.search.recover_blanks import recover
from formcalc.compute.bind import Bound, bind
from formcalc.core.notation import AZIMUTH, ILLEGIBLE, Angle
from formcalc.core.notation.base import UNCARRIED
from formcalc.core.notation.centesimal import is_marked, with_marks
from formcalc.core.sheet import overridden
from formcalc.errors import FormcalcError


def starting_state(bound: Bound, tolerance: float, habits: Sequence[str] = ()) -> SearchState:
    """`habits` are named by their notes, since a sheet may be read against several graphs."""
    past_60 = sum(entry.quirk == UNCARRIED for entry in bound.written.values() if entry.flaw)
    if past_60 > 1 and notes.UNCARRIED not in habits:
        habits = (*habits, notes.UNCARRIED)
    state = _compared(bound, tolerance, habits)
    if _takes_azimuths_as_written(state) and notes.OWN_SIGNS not in habits:
        state = _compared(bound, tolerance, (*habits, notes.OWN_SIGNS))
    recover(state, budget_for(state))
    return _with_lost_zeros(_with_more_places(state) or state)


def restarted(state: SearchState, bound: Bound, *more: str) -> SearchState:
    """The state of another binding of the sheet, with the same habits and any `more`."""
    return starting_state(bound, state.evidence.tolerance, (*(habit.note for habit in state.evidence.habits), *more))


def _compared(bound: Bound, tolerance: float, habits: Sequence[str]) -> SearchState:
    known = known_habits(bound.graph) if habits else {}
    return SearchState(Evidence(bound, tolerance, tuple(known[note] for note in habits if note in known)))


def _with_lost_zeros(state: SearchState) -> SearchState:
    """A short logarithm among long ones gets back the zeros that a spreadsheet drops, where the work used them."""
    evidence, places = state.evidence, state.evidence.bound.options["places"]
    for index, entry in evidence.bound.written.items():
        if entry.places < places - 1 and entry.sign and (cell := state.cells[index]).places >= places:
            fit, lost = state.fits[index], cell.places - entry.places
            if not (cell.notation.logarithmic and fit and fit.clue) or state.kind(index):
                continue
            short = fit.clue.written
            padded = evidence.clue(cell, short._replace(units=short.units * 10**lost, places=cell.places))
            if _readers_fit(state, index, padded.value) and not _readers_fit(state, index, fit.expected):
                evidence.clues[index] = padded
                state.assume(index, None)
    return state


def _readers_fit(state: SearchState, index: int, value: Any) -> bool:
    """Whether some entry of full length reads the cell, and all that do follow from this value."""
    fits = ((state.cells[reader], state.fits[reader]) for reader in state.evidence.graph.readers[index])
    readers = [cell.index for cell, fit in fits if fit and fit.clue and fit.clue.written.places >= cell.places]
    mark = state.mark()
    state.assume(index, Assumption(Kind.REFINED, value))
    all_fit = state.wrong.isdisjoint(readers)
    state.take_back(mark)
    return bool(readers) and all_fit


def _with_more_places(state: SearchState) -> SearchState | None:
    """The state for a computer who carried more places than he wrote, if exact work bears that out."""
    evidence = state.evidence
    near = (
        []
        if evidence.finer
        else [index for index in state.wrong if index not in evidence.identities and _is_within_rounding(state, index)]
    )
    exact = reworked(state) if near else []
    # A form may allow a size to be written with its sign.
    if not any(exact[i] is not None and state.admits(i, sign * exact[i]) for i in near for sign in (1, -1)):
        return None
    other = recovered_state(Evidence(evidence.bound, evidence.tolerance, evidence.habits, finer=True))
    return other if len(other.wrong) < len(state.wrong) else None


def _is_within_rounding(state: SearchState, index: int) -> bool:
    """Whether a misfit is no more than rounding the entries above it could make, through any lines left blank."""
    evidence, fit = state.evidence, state.fits[index]
    assert fit and fit.clue
    if not state.wrong.isdisjoint(state.cells[index].reads):
        return False  # a slip above would look the same
    above = sorted(state.above(index, thresholds.ANCESTORS))
    spreads = defaultdict[int, float](float)
    try:
        for cell in (state.cells[at] for at in (*above, index)):
            if cell.rule and (cell.index == index or (state.fits[cell.index] and state.passes_on(cell.index))):
                spreads[cell.index] = cell.rule.bounded(evidence.backend)(state.values, spreads, evidence.constants)[1]
            else:
                spreads[cell.index] = evidence.unit(cell, state.values[cell.index] or 0) / 2
    except NO_VALUE:
        return False
    return bool(abs(fit.residual) <= spreads[index] + 2 * fit.slack + fit.clue.unit)


def _takes_azimuths_as_written(state: SearchState) -> bool:
    """Whether azimuths that the form would turn by 180° have their sine and cosine taken as they stand.

    The signs then differ from ours down to wherever that computer chose to turn them back.
    """
    bound = state.evidence.bound
    if bound.options["azimuth_from"] == bound.form.azimuth_from:
        return False
    turned = state.reversed_signs()
    return sum(any(state.cells[read].notation == AZIMUTH for read in cell.reads) for cell in turned) > 1


def is_widespread(misfits: int, bound: Bound) -> bool:
    """Whether a long sheet has enough misfits to be worth building again in another shape."""
    return thresholds.ENTRIES_A_MISFIT * misfits >= len(bound.written) - thresholds.SHORT_SHEET_ENTRIES


def with_lost_input(state: SearchState) -> SearchState | None:
    """The state with an optional input taken as illegible, if several entries show that it was used."""
    bound = state.evidence.bound
    for id in bound.form.outline if len(state.wrong) > 1 and is_widespread(len(state.wrong), bound) else ():
        cell = bound.graph.by_id.get(id)
        if cell and cell.enterable and id not in bound.texts and not bound.graph.readers[cell.index]:
            try:
                lost = bind(replace(bound.sheet, entries={**bound.sheet.entries, id: ILLEGIBLE}))
            except FormcalcError:
                continue
            other = restarted(state, lost)
            # Misfits that can no longer be checked are not explained.
            cells = (other.evidence.graph.by_id.get(state.cells[index].id) for index in state.wrong)
            fits = (other.fits[cell.index] for cell in cells if cell)
            if sum(bool(fit and not fit.wrong) for fit in fits) > 1 and 2 * len(other.wrong) < len(state.wrong):
                return other
    return None


def in_its_own_angles(state: SearchState) -> SearchState:
    """A sheet that marks every angle as grades is read in grades, so that its faults are sought in its own digits."""
    bound = state.evidence.bound
    if not state.wrong or "angles" in bound.sheet.options:
        return state
    angles = [state.cells[index].id for index in bound.written if isinstance(state.cells[index].notation, Angle)]
    if not angles or not all(is_marked(with_marks(bound.texts.get(id, ""))) for id in angles):
        return state
    try:
        other = restarted(state, bind(overridden(bound.sheet, {"angles": "grads"})))
    except FormcalcError:
        return state
    return other if len(other.wrong) <= len(state.wrong) else state


def at_its_own_places(state: SearchState) -> SearchState:
    """A sheet that does not state its places is read at those of its logarithms, unless it then fits worse."""
    bound = state.evidence.bound
    if not (state.wrong or bound.graph.checks) or "places" in bound.sheet.options:
        return state
    usual = bound.options["places"]
    logarithms = (
        index for index, entry in bound.written.items() if entry.sign and state.cells[index].notation.logarithmic
    )
    main = [index for index in logarithms if state.cells[index].places == usual]
    counts = Counter(bound.written[index].places for index in main)
    if not counts or (places := counts.most_common(1)[0][0]) == usual:
        return state
    try:
        other = restarted(state, bind(overridden(bound.sheet, {"places": places})))
    except FormcalcError:
        return state
    # More places may show a fault that fewer hid, but most of the logarithms must bear them out.
    worked = [index for index in main if other.fits[index]] if places > usual else []
    shown = len(other.wrong.intersection(worked) - state.wrong)
    before, after = (len(one.wrong.difference(one.evidence.identities)) for one in (state, other))
    return other if after <= before + min(shown, len(worked) // 2) else state
