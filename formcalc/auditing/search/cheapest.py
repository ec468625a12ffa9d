"""The search for the cheapest account of a sheet. docs/architecture.md gives its steps."""

import heapq
from collections.abc import Iterable, Iterator

from formcalc.auditing import costs, thresholds
from formcalc.auditing.search.accounts import Account, Reading
from formcalc.auditing.search.faults import budget_for
from formcalc.auditing.search.proposers import habits, lost_values, methods, precision, radius

# Each takes an account, and the most that a new choice may cost.
# The first group may lower that for the slow ones.
_PROPOSERS = (
    (
        habits.more_habits,
        habits.fewer_habits,
        lost_values.other_anchors,
        lost_values.closing_inputs,
        lost_values.lost_inputs,
        methods.methods,
    ),
    (radius.own_radii, methods.ellipsoids),
)


def cheapest_accounts(as_stated: Reading) -> list[Account]:
    """Every account that was searched, the cheapest first."""
    stated = Account(as_stated)
    frontier = _Frontier(stated)
    frontier.search(precision.first_accounts(stated))
    for _ in range(thresholds.MOST_ROUNDS):
        if not (account := frontier.next()):
            break
        bar = account.rough_cost + sum(cost for _, cost in account.failures) + thresholds.SHORTLIST_MARGIN
        for group in _PROPOSERS:
            ceiling = frontier.ceiling - account.reading.prior
            candidates = frontier.compared(reading for propose in group for reading in propose(account, ceiling))
            frontier.search(candidate for candidate in candidates if candidate.rough_cost < bar)
    return frontier.accounts


class _Frontier:
    def __init__(self, stated: Account) -> None:
        self.accounts: list[Account] = []
        self._built_on: set[Account] = set()
        self._seen: set[object] = set()
        self._steps_left = (2 if stated.search.is_nonsense else 12) * budget_for(stated.state)

    @property
    def ceiling(self) -> float:
        """The prior past which a reading could not beat the cheapest account, even with no fault."""
        unavoidable = min(account.state.residual_cost for account in self.accounts)
        return self.accounts[0].cost - unavoidable

    def next(self) -> Account | None:
        """The cheapest account that has something to explain, has not been built on, and is near the best."""
        for account in self.accounts:
            is_open = account.search.misfits or account.failures or account.impossible or account.reading.notes
            if (
                is_open
                and account not in self._built_on
                and account.cost < self.accounts[0].cost + costs.NEARLY_AS_GOOD
            ):
                self._built_on.add(account)
                self._seen.add(account.reading.key)
                return account
        return None

    def compared(self, readings: Iterable[Reading]) -> Iterator[Account]:
        for reading in readings:
            if self._steps_left < 0:
                return
            if reading.key not in self._seen and reading.prior < self.ceiling + costs.AS_GOOD:
                self._seen.add(reading.key)
                account = Account(reading)
                self._steps_left -= account.state.steps + len(account.state.cells)
                yield account

    def search(self, candidates: Iterable[Account]) -> None:
        """Find the faults of the most promising."""
        for account in heapq.nsmallest(thresholds.SHORTLIST, candidates, key=lambda account: account.rough_cost):
            least = account.reading.prior + costs.LEAST_FAULT * bool(account.state.wrong)
            if not self.accounts or least < self.ceiling + costs.AS_GOOD:
                self.accounts = sorted([*self.accounts, account], key=lambda account: round(account.cost, 6))
                self._steps_left -= account.state.steps
