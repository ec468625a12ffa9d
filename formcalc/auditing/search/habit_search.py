"""Finding a computer's habits: each that lets the sheet be read with fewer faults."""

from formcalc.auditing import thresholds
from formcalc.auditing.causes.habits import known_habits
from formcalc.auditing.compare.habitual_writing import in_our_terms
from formcalc.auditing.compare.rework import count_failed_checks
from formcalc.auditing.compare.search_state import Kind, SearchState
from formcalc.auditing.search.closing_inputs import with_closing_input
from formcalc.auditing.search.fewest_faults import Search, searched, troubles
from formcalc.auditing.search.habit_or_slip import (
    hides_other_sign,
    is_lapse,
    is_too_close_for_chance,
    obscures_faults,
    surprise,
)
from formcalc.auditing.search.missing_signs import without_signs
from formcalc.auditing.search.starting_state import restarted, starting_state
from formcalc.core.notation.base import UNCARRIED
from formcalc.engine.graph import Habit


def with_habits(search: Search) -> Search:
    """The search of the sheet under all the habits that it shows."""
    while search.misfits or count_failed_checks(search.state):
        had = search.state.evidence.habits
        known = known_habits(search.state.evidence.bound.graph).values()
        better = (_under(habit, search) for habit in known if habit not in had and _may_explain(habit, search))
        if not (found := without_signs(search) or next(filter(None, better), None)):
            break
        search = found
    return _without_needless(search)


def _without_needless(search: Search) -> Search:
    """A freedom or a sign that was taken early may be covered by a habit that was found after it."""
    evidence = search.state.evidence
    for habit in (habit for habit in evidence.habits[:-1] if habit.freedom or habit.negated):
        others = [other.note for other in search.state.evidence.habits if other is not habit]
        start = starting_state(evidence.bound, evidence.tolerance, others)
        most = len(search.misfits) - bool(habit.negated)  # a sign wins a tie
        if len(start.wrong) <= most and count_failed_checks(start) <= count_failed_checks(search.state):
            search = min(searched(start), search, key=lambda one: one.state.fault_count)
    return search


def _may_explain(habit: Habit, search: Search) -> bool:
    """A quick test, which most habits fail."""
    state, bound = search.state, search.state.evidence.bound
    if not habit.barred_by.isdisjoint(bound.written) or (habit.needs and habit.needs.isdisjoint(bound.written)):
        return False
    if habit.unsigned:
        return False  # these are tried together
    if habit.uncarried:
        return _leaves_uncarried(habit, search)
    if habit.any_sign:
        own = any(bound.options[name] != bound.form.defaults[name] for name in ("azimuth_from", "longitude_positive"))
        return own and search.has_reversed_signs
    if habit.rounded:
        return _looks_rounded(habit, search)
    if habit.rules and _has_own_lines(habit, state):
        return False
    if loosened := habit.freedom.keys() | habit.rules.keys():
        if search.misfits:
            return not loosened.isdisjoint(search.misfit_grounds)
        # Only a check fails, and freedom changes no value that is written.
        return bool(habit.rules) or not loosened <= bound.written.keys()
    if hides_other_sign(habit, search):
        return True
    explained = _reads_right(habit, search)
    if explained < abs(habit.power):
        return False  # one entry may be a hundred times another by chance
    if explained and habit.scaled:  # a sheet counts in one place, which is the one that fits best
        others = [other for other in known_habits(bound.graph).values() if other.scaled == habit.scaled]
        return all(other not in state.evidence.habits and _reads_right(other, search) <= explained for other in others)
    return explained > 0


def _has_own_lines(route: Habit, state: SearchState) -> bool:
    """Where a good part of the lines that another route would pass by are on the sheet, it was worked by them."""
    ancestors = state.evidence.traits.ancestors
    reads = {read for rule in route.rules.values() for read in rule.reads} - route.rules.keys()
    passed_by = (
        frozenset[int]().union(*map(ancestors, route.rules)).difference(route.rules, reads, *map(ancestors, reads))
    )
    lines = [index in state.evidence.bound.written for index in passed_by if state.cells[index].rule]
    return thresholds.HABIT_MAJORITY * sum(lines) > len(lines)


def _reads_right(habit: Habit, search: Search) -> int:
    """How many misfits would fit, if they were read in this habit."""
    state, count = search.state, 0
    concerned = habit.negated | habit.inverted | habit.scaled | habit.seconds_alone | habit.turned | habit.counted
    for index in search.misfits.keys() & concerned:
        # A fault above may have hidden what the rule gives, until the search put that right.
        cell, fit = state.cells[index], state.is_fault(index) and state.fits[index] or search.misfits[index]
        clue = state.evidence.clue(cell, in_our_terms(cell, state.evidence.bound.written[index], [habit]))
        # A zero shows nothing, where the habit only makes it coarser than the form's own places.
        count += (
            bool(clue.value or clue.written.coarse == 1)
            and not state.compare(cell, clue, fit.expected, fit.slack).wrong
        )
    return count


def _leaves_uncarried(habit: Habit, search: Search) -> bool:
    """Whether seconds run past 60 so as to keep the minutes of an entry above."""
    state, written = search.state, search.state.evidence.bound.written
    past_60 = [index for index in habit.uncarried & search.misfits.keys() if written[index].quirk == UNCARRIED]
    if len(past_60) != 1:
        return False
    above = (
        written[i]
        for i in state.above(past_60[0], thresholds.SUSPECTS)
        if i in written and state.cells[i].notation.kind == "angle"
    )
    return any(entry.fraction // 60 == written[past_60[0]].fraction // 60 - 1 for entry in above)


def _under(habit: Habit, search: Search) -> Search | None:
    """The search with one more habit, if the sheet shows the habit and then has fewer troubles."""
    start = restarted(search.state, search.state.evidence.bound, habit.note)
    gain = len(search.misfits) - len(start.wrong)
    is_slight = search.misfits and gain * thresholds.MISFITS_A_GAIN < len(search.misfits)
    if (is_slight and not _may_be_hidden(habit, search)) or _belies(habit, search, start):
        return None
    explained = search.misfits.keys() - start.wrong
    other = with_closing_input(searched(start))
    if habit.negated and other.state.fault_count:
        other = with_habits(other)  # the other sign may show only beside another habit
        if habit not in other.state.evidence.habits:
            return None  # those others must then show themselves on the signs as written
    gained = (one for one in other.state.evidence.habits if one not in search.state.evidence.habits)
    concealed = sum(_concealed(one, other.state) for one in gained)
    saved = troubles(search.state) - troubles(other.state)
    is_better = saved > concealed or (saved == concealed == 0 and _wins_a_tie(habit, search, other))
    is_kept = is_better and _is_shown(habit, explained, search, other) and not obscures_faults(search, other)
    return other if is_kept else None


def _may_be_hidden(habit: Habit, search: Search) -> bool:
    """A fault may hide a habit from every misfit: a sign in the same entry, or rounding in the same inputs."""
    return not habit.negated.isdisjoint(search.state.faults) or bool(habit.rounded and search.state.fault_count > 1)


def _wins_a_tie(habit: Habit, without: Search, under: Search) -> bool:
    """The other sign is so common that it wins a tie with a fault in its entries."""
    if habit.negated.isdisjoint(under.state.faults):
        return not habit.negated.isdisjoint(without.state.faults)
    return hides_other_sign(habit, without) and surprise(under) < surprise(without)


def _belies(habit: Habit, search: Search, start: SearchState) -> bool:
    """Whether the entries show, before any search, that the habit is not their explanation."""
    if habit.rounded:
        return _used_as_written(search, start)
    if any(index in search.misfits and not start.fits[index] for index in habit.rules):
        return True  # the other route has no value for the entry, which is not to explain it
    # One share that differs from many like ones is a lapse, though blank shares could make up for it.
    shares = habit.freedom.keys() & habit.chosen & search.state.evidence.bound.written.keys()
    misfits = search.misfits.keys()
    differing = {index for index in habit.chosen & misfits if misfits.isdisjoint(start.cells[index].reads)}
    return len(differing) == 1 and differing <= shares and thresholds.HABIT_MAJORITY < len(shares) < len(habit.freedom)


def _concealed(habit: Habit, state: SearchState) -> int:
    """The troubles that a freedom hides from the count."""
    if not habit.freedom:
        return 0
    # An input that is then taken as rounded only moves the misfit to where the freedom allows it.
    moved = sum(held.kind is Kind.REFINED and not state.fits[index] for index, held in state.assumptions.items())
    # Shares that do not add up were no choice, even where a blunder above them could excuse that.
    return moved + any(not habit.freedom.keys().isdisjoint(state.cells[index].reads) for index in state.excused())


def _is_shown(habit: Habit, explained: set[int], without: Search, under: Search) -> bool:
    """A habit that would excuse many a fault needs more to show it than that the sheet then fits."""
    if habit.any_sign:
        return sum(_is_reversed(under.state, index) for index in habit.any_sign) >= 2
    if is_lapse(habit, explained, without, under):
        return False
    if (
        not (habit.freedom or habit.rounded)
        or not habit.chosen.isdisjoint(explained)
        or _lifts_a_misfit(habit, without)
    ):
        return True
    # No entry records the choice, so it must account for all that it touches, and for no plain slip.
    state = without.state
    following = sum(bool(state.fits[index]) for index in habit.chosen & state.evidence.bound.written.keys())
    excused = state.faults - under.state.faults if habit.freedom else set()
    is_one_entry = habit.chosen and min(len(explained), len(excused)) < 2
    if following > thresholds.HABIT_MAJORITY or is_one_entry or _leaves_some_unexplained(habit, under):
        return False
    return not any(is_too_close_for_chance(without.diagnosis(index)) for index in excused)


def _lifts_a_misfit(habit: Habit, search: Search) -> bool:
    """Whether an identity fails that binds only a computer without the habit."""
    evidence = search.state.evidence
    identities = zip(evidence.identities, evidence.graph.identities, strict=True)
    return any(index in search.misfits and identity.unless == habit.note for index, identity in identities)


def _is_reversed(state: SearchState, index: int) -> bool:
    fit, clue = state.fits[index], state.evidence.clues[index]
    return bool(fit and fit.clue and clue and fit.clue.value * clue.value < 0)


def _leaves_some_unexplained(habit: Habit, search: Search) -> bool:
    """Whether an entry that the habit loosens is still a fault with no cause, so that it explains only a part."""
    state, loosened = search.state, habit.rounded | habit.freedom.keys()
    touched = (
        index for index in state.faults if not loosened.isdisjoint((index, *state.above(index, thresholds.ANCESTORS)))
    )
    return any(search.diagnosis(index).cause == "unknown" for index in touched)


def _looks_rounded(habit: Habit, search: Search) -> bool:
    return any(map(search.state.evidence.may_be_rounded, habit.rounded & search.misfit_grounds))


def _used_as_written(search: Search, loosened: SearchState) -> bool:
    """Whether the entries follow from the inputs far more closely than they would if those had been rounded."""
    chance = 1.0
    for index, (fit, loose) in enumerate(zip(search.state.fits, loosened.fits, strict=True)):
        if fit and fit.clue and loose and index not in search.misfits and not search.state.is_fault(index):
            closeness = max(abs(fit.residual), fit.clue.unit / 2)
            chance *= closeness / max(closeness, loose.slack - fit.slack) if closeness else 1.0
    return chance <= thresholds.CHANCE_AGAINST_A_HABIT
