"""Finding the signs that a computer leaves off throughout a sheet: the n of a logarithm, or the minus of a term."""

from formcalc.auditing import thresholds
from formcalc.auditing.causes.habits import known_habits
from formcalc.auditing.compare.habitual_writing import is_negative
from formcalc.auditing.compare.search_state import SearchState
from formcalc.auditing.search.fewest_faults import Search, searched, troubles
from formcalc.auditing.search.starting_state import restarted
from formcalc.engine.graph import Cell


def without_signs(search: Search) -> Search | None:
    """The search with every kind of sign that the sheet leaves off as a rule, and not once by mistake."""
    state, bound = search.state, search.state.evidence.bound
    negative = {index for index, entry in bound.written.items() if is_negative(state.cells[index], entry)}
    signed = {}
    for habit in known_habits(bound.graph).values():
        count = len(habit.unsigned & negative)
        if habit not in state.evidence.habits and thresholds.HABIT_MAJORITY * count < len(habit.unsigned):
            signed[habit] = count
    if not any(
        fit.expected < 0 and index not in negative and any(index in habit.unsigned for habit in signed)
        for index, fit in search.misfits.items()
    ):
        return None
    trial = restarted(state, bound, *(habit.note for habit in signed))
    fits = ((index, trial.fits[index]) for index in bound.written.keys() - negative)
    lacking = {index for index, fit in fits if fit and fit.clue and fit.clue.value < 0}
    kept = [
        habit
        for habit, count in signed.items()
        if len(habit.unsigned & lacking) >= max(1, thresholds.HABIT_MAJORITY * count)
    ]
    # One missing sign is a lapse, unless the sheet has no other of its sort.
    left_off = [index for habit in kept for index in habit.unsigned & lacking]
    marked = (state.cells[index] for index in negative if state.cells[index].rule and not _has_hemisphere(state, index))
    is_alone = len(left_off) == 1 and not _lacks_only_a_letter(state, left_off[0], negative)
    if not left_off or (is_alone and any(_is_signed_like(state.cells[left_off[0]], cell) for cell in marked)):
        return None
    other = searched(restarted(state, bound, *(habit.note for habit in kept)))
    return other if troubles(other.state) < troubles(state) else None


def _is_signed_like(cell: Cell, signed: Cell) -> bool:
    """A computer may sign his positions and not his terms, or his terms and not his logarithms."""
    is_position, signs_position = (
        getattr(one.notation, "role", "") in ("latitude", "longitude") for one in (cell, signed)
    )
    return cell.notation.logarithmic == signed.notation.logarithmic and (is_position or not signs_position)


def _lacks_only_a_letter(state: SearchState, index: int, negative: set[int]) -> bool:
    """Whether an unsigned answer stands under an input whose sign is a letter, such as E, and not a minus."""
    alike = [state.cells[other] for other in negative if state.cells[other].notation == state.cells[index].notation]
    return bool(alike) and all(cell.rule is None and _has_hemisphere(state, cell.index) for cell in alike)


def _has_hemisphere(state: SearchState, index: int) -> bool:
    """Whether a negative entry is so by a letter, and not by a minus."""
    cell = state.cells[index]
    text = state.evidence.bound.texts[cell.id].strip()
    return not cell.notation.logarithmic and text[-1].isalpha() and text[0].isalnum()
