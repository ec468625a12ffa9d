"""A reading of a sheet is its settings and its habits. An account is a reading with its faults, and has one cost."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from formcalc.auditing import costs, thresholds
from formcalc.auditing.causes.habit_priors import habit_prior
from formcalc.auditing.causes.habits import known_habits
from formcalc.auditing.causes.other_methods import OtherMethod
from formcalc.auditing.compare.evidence import Evidence, Supplied
from formcalc.auditing.compare.search_state import SearchState
from formcalc.auditing.search.faults import Search, budget_for
from formcalc.auditing.search.lost_zeros import restore_zeros
from formcalc.auditing.search.moves import Move
from formcalc.auditing.search.recover_blanks import recover
from formcalc.compute.bind import Bound
from formcalc.engine.graph import Habit


class Setting(NamedTuple):
    """A way in which the sheet is bound, other than as it states."""

    words: str
    prior: float
    replaces: "Account | None" = None  # the account without it, if a report must compare the two
    method: OtherMethod | None = None
    is_radius: bool = False


@dataclass(frozen=True, eq=False)
class Reading:
    bound: Bound
    tolerance: float
    settings: tuple[Setting, ...] = ()
    notes: tuple[str, ...] = ()  # they name its habits, since settings change the graph
    set_aside: frozenset[int] = frozenset()  # entries that are checked, but that no value is solved from
    first: Move | None = None  # made before any other
    supplied: Supplied = field(default_factory=dict)

    @property
    def key(self) -> object:
        return frozenset(setting.words for setting in self.settings), frozenset(self.notes), self.set_aside, self.first

    @cached_property
    def habits(self) -> tuple[Habit, ...]:
        known = known_habits(self.bound.graph) if self.notes else {}
        return tuple(known[note] for note in self.notes if note in known)

    @cached_property
    def priors(self) -> list[tuple[str, float]]:
        habits = ((habit.note, habit_prior(habit, self.habits, self.bound)) for habit in self.habits)
        return [*((setting.words, setting.prior) for setting in self.settings), *habits]

    @property
    def prior(self) -> float:
        return sum(cost for _, cost in self.priors)

    def with_habits(self, *notes: str) -> "Reading":
        return replace(self, notes=(*self.notes, *notes))

    def rebound(self, bound: Bound, *settings: Setting) -> "Reading":
        return replace(self, bound=bound, settings=(*self.settings, *settings), set_aside=frozenset(), first=None)

    def start(self) -> SearchState:
        """A state with no fault assumed, and with each blank recovered that the entries fix."""
        state = SearchState(Evidence(self.bound, self.tolerance, self.habits, self.supplied), self.set_aside)
        recover(state, budget_for(state))
        restore_zeros(state)
        return state


class Account:
    """Its faults are not sought, and it has only a `rough_cost`, until `cost` is asked for."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.state = state = reading.start()
        self.search = Search(state)
        if reading.first:
            state.assume(*reading.first)
        written = reading.bound.written
        self.impossible = [i for i, entry in written.items() if entry.flaw and state.values[i] is None]
        fits = ((index, state.fits[index]) for index in state.wrong)
        misses = (costs.size(state.units_out(index, fit.expected)) for index, fit in fits if fit)
        self._given = reading.prior + costs.FAILED_CHECK * len(self.impossible)
        self.rough_cost = self._given + state.least_cost + sum(misses)  # each misfit as a fault with no cause

    @cached_property
    def failures(self) -> list[tuple[str, float]]:
        self.search.run()
        return self.search.failures()

    @cached_property
    def cost(self) -> float:
        return sum(cost for _, cost in self.failures) + self._given + self.search.cost(self.state.faults)

    @property
    def is_widespread(self) -> bool:
        """Whether a long sheet has enough misfits to be worth building again in another shape."""
        entries = len(self.reading.bound.written) - thresholds.SHORT_SHEET_ENTRIES
        return thresholds.ENTRIES_A_MISFIT * len(self.search.misfits) >= entries
