"""Choosing between a habit and a fault, where the habit would explain no more than one entry."""

from formcalc.auditing import thresholds
from formcalc.auditing.causes.diagnosis import Diagnosis
from formcalc.auditing.causes.misworked_entry import VAGUE_CAUSES
from formcalc.auditing.search.fewest_faults import Search
from formcalc.engine.graph import Habit


def is_too_close_for_chance(diagnosis: Diagnosis) -> bool:
    """Whether a fault's cause fits so well that even a habit gives way to it."""
    return diagnosis.cause not in VAGUE_CAUSES and diagnosis.chance <= thresholds.CHANCE_AGAINST_A_HABIT


def is_lapse(habit: Habit, explained: set[int], without: Search, under: Search) -> bool:
    """Whether one entry alone shows the habit, and is better taken for a slip. The habit lets `explained` fit."""
    state = without.state
    if habit.negated:
        signed = [index for index in habit.negated if (clue := state.evidence.clues[index]) and clue.value]
        turned = frozenset[int]().union(*(other.negated for other in under.state.evidence.habits))
        return len(signed) == 1 and any(state.evidence.clues[index] for index in habit.signed_like - turned)
    # A share that was chosen is made up for by another. Where that one is not on the sheet, nothing bears it out.
    excused = state.faults - under.state.faults
    if not habit.chosen or len(excused) != 1 or not (excused <= habit.chosen or len(explained) == 1):
        return False
    diagnosis = without.diagnosis(*excused)
    return diagnosis.surprise <= thresholds.ODDS_OF_EXACT and is_too_close_for_chance(diagnosis)


def obscures_faults(without: Search, under: Search) -> bool:
    """Whether the faults that a habit leaves have lost their causes, by more than the one that it saves is worth."""
    saved = without.state.fault_count - under.state.fault_count
    if saved > 1 or not under.state.fault_count:
        return False
    return surprise(under) - surprise(without) > (thresholds.AS_GOOD if saved > 0 else 0)


def hides_other_sign(habit: Habit, search: Search) -> bool:
    """Whether all the habit's entries have the other sign, and one is a fault with no cause: a slip in that habit."""
    state = search.state
    fits = (state.fits[index] for index in habit.negated)
    if not all(fit.clue.value * fit.expected < 0 for fit in fits if fit and fit.clue):
        return False
    return any(search.diagnosis(index).cause == "unknown" for index in habit.negated & state.faults)


def surprise(search: Search) -> float:
    """The odds against the causes of all its faults."""
    return sum(search.diagnosis(index).surprise for index in search.state.faults)
