"""The habits that could bear on a sheet's misfits."""

from collections.abc import Iterator
from dataclasses import replace

from formcalc.auditing import thresholds
from formcalc.auditing.causes.habits import known_habits
from formcalc.auditing.compare.habitual_writing import in_our_terms
from formcalc.auditing.compare.rework import reworked
from formcalc.auditing.compare.search_state import Kind
from formcalc.auditing.search.accounts import Account, Reading
from formcalc.core.notation.base import UNCARRIED
from formcalc.engine.graph import Habit


def more_habits(account: Account, ceiling: float) -> Iterator[Reading]:
    reading = account.reading
    if not (account.search.misfits or account.failures or account.impossible):
        return
    habits = [habit for note, habit in known_habits(reading.bound.graph).items() if note not in reading.notes]
    yield from (reading.with_habits(habit.note) for habit in habits if _bears_on(habit, account))
    if any(fit.expected < 0 <= fit.clue.value for fit in account.search.misfits.values() if fit.clue):
        unsigned = (habit.note for habit in habits if habit.unsigned)
        yield from _left_off(reading, [n for n in unsigned if reading.with_habits(n).prior - reading.prior < ceiling])


def fewer_habits(account: Account, ceiling: float) -> Iterator[Reading]:
    """A later choice may have made an earlier one needless."""
    reading = account.reading
    for note in reading.notes if len(reading.priors) > 1 else ():
        yield replace(reading, notes=tuple(other for other in reading.notes if other != note))


def _left_off(reading: Reading, unsigned: list[str]) -> Iterator[Reading]:
    """Signs are left off together: with an n put back, it is the term below that lacks its minus."""
    state = reading.with_habits(*unsigned).start() if unsigned else None
    if state:
        pairs = zip(state.fits, state.evidence.clues, strict=True)
        lacking = {
            i for i, (fit, clue) in enumerate(pairs) if fit and fit.clue and clue and fit.clue.value < 0 < clue.value
        }
        known = known_habits(reading.bound.graph)
        yield reading.with_habits(*(note for note in unsigned if lacking & known[note].unsigned))


def _bears_on(habit: Habit, account: Account) -> bool:
    """A quick test, which most habits fail."""
    search, bound = account.search, account.reading.bound
    if not habit.barred_by.isdisjoint(bound.written) or (habit.needs and habit.needs.isdisjoint(bound.written)):
        return False
    if habit.uncarried:
        return _runs_past_60(account)
    if habit.any_sign:
        is_own = any(
            bound.options[name] != bound.form.defaults[name] for name in ("azimuth_from", "longitude_positive")
        )
        return is_own and bool(search.reversed_signs)
    if habit.finer:
        return _follows_unrounded(account)
    if habit.rounded:
        return any(map(search.state.evidence.may_be_rounded, habit.rounded & search.misfit_grounds))
    if loosened := habit.freedom.keys() | habit.rules.keys():
        if search.misfits:
            return not loosened.isdisjoint(search.misfit_grounds)
        # Only a check fails, and freedom changes no value that is written.
        return bool(habit.rules) or not loosened <= bound.written.keys()
    return _reads_nearer(habit, account)


def _reads_nearer(habit: Habit, account: Account) -> bool:
    """Whether a misfit would come much nearer to its rule's value, if it were read in this habit."""
    state, misfits = account.state, account.search.misfits
    concerned = habit.negated | habit.inverted | habit.scaled | habit.seconds_alone | habit.turned | habit.counted
    for index in misfits.keys() & concerned:
        cell = state.cells[index]
        clue = state.evidence.clue(cell, in_our_terms(cell, state.evidence.bound.written[index], [habit]))
        # A fault above may have hidden what the rule gives, until the search put that right.
        for fit in filter(None, (misfits[index], state.fits[index] if state.is_fault(index) else None)):
            reread = state.compare(cell, clue, fit.expected, fit.slack)
            # A zero shows nothing, where the habit only makes it coarser than the form's own places.
            if (clue.value or clue.written.coarse == 1) and (
                not reread.wrong or 2 * abs(reread.residual) < abs(fit.residual)
            ):
                return True
    return False


def _runs_past_60(account: Account) -> bool:
    """Whether seconds do so in several entries, or in one so as to keep the minutes of an entry above."""
    state, written = account.state, account.reading.bound.written
    past_60 = [index for index, entry in written.items() if entry.flaw and entry.quirk == UNCARRIED]
    if len(past_60) != 1:
        return bool(past_60)
    above = (index for index in state.above(past_60[0], thresholds.SUSPECTS) if index in written)
    angles = (written[index] for index in above if state.cells[index].notation.kind == "angle")
    return any(entry.fraction // 60 == written[past_60[0]].fraction // 60 - 1 for entry in angles)


def _follows_unrounded(account: Account) -> bool:
    """Whether a misfit that no other explains is what the inputs give unrounded. A size may have kept its sign."""
    state, misfits = account.state, account.search.misfits
    entries = (index for index in misfits if index not in state.evidence.identities and not state.evidence.finer)
    first = [index for index in entries if misfits.keys().isdisjoint(state.above(index, thresholds.ANCESTORS))]
    first += [index for index in state.assumptions if state.kind(index) is Kind.SPARED and not state.evidence.finer]
    exact = reworked(state) if first else []
    return any(exact[i] is not None and state.admits(i, sign * exact[i]) for i in first for sign in (1, -1))
