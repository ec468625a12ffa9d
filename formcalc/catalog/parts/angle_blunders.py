"""Checking angles against the conditions that they must meet, and placing the one whose blunder would open them.

Each angle is tried in turn at the value that best closes its conditions, and judged by the largest miss that is left.
Misses are in seconds for one angle: a misclosure over the root of the sum of its squared coefficients.
"""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from formcalc.catalog.parts.closures import CLOSURE_LIMIT, suits_readings
from formcalc.core.notation.angles import CIRCLE
from formcalc.core.phrases import SEMICOLON, Phrase, joined
from formcalc.engine.builder import FormBuilder
from formcalc.engine.expression import Expr
from formcalc.engine.graph import Check, Failure, Suspect, Values, index_of

_GROSS = 100  # rough work with a small instrument may miss by a minute
_PLAIN = 15  # a smaller miss may be only poor observing, and is put down to no one angle
# A lesser miss is still a blunder if one angle accounts for all but an eighth, and enough conditions show it.
_STANDS_OUT, _ENOUGH_CONDITIONS = 8, 4
_EXPLAINS = 5  # a suspect leaves no more than a fifth of the miss
# Another angle fits equally if it leaves under three times what the best does, or no more than sound angles might.
_AS_GOOD, _SOUND = 3, 5
_STEPS = 4
_MOST_FAILURES, _MOST_NAMED = 3, 6


class Closing(NamedTuple):
    """One condition. Rows are counted from 0."""

    rows: Collection[int]
    miss: Callable[[Values, int, float], float]  # with one row's angle changed by so many seconds
    is_linear: bool
    wording: Callable[[Values], str]  # of its misclosure
    limit: Check | None = None  # the sheet's own, in place of the test for a blunder


class _Trial(NamedTuple):
    left: float
    row: int
    change: float


def closing_of_sum(misclosure: Expr, terms: Iterable[tuple[int, int]], subject: str, limit: Check | None) -> Closing:
    """`terms` are the rows, each with what a second in it adds to the misclosure."""
    turns = Counter[int]()
    for row, turn in terms:
        turns[row] += turn
    size = math.hypot(*turns.values())

    def miss(values: Values, row: int, change: float) -> float:
        return math.remainder(values.of(misclosure) + turns[row] * change, CIRCLE) / size

    def wording(values: Values) -> str:
        return Phrase("{subject} to close by {seconds:.2f}″", subject=subject, seconds=abs(values.of(misclosure)))

    return Closing({row for row, turn in turns.items() if turn}, miss, True, wording, limit)


def check_angles(form: FormBuilder, angles: Sequence[Expr], closings: Sequence[Closing]) -> None:
    """One check for all the conditions, since one wrong angle opens every condition that holds it."""
    form.check(partial(_failure, form, angles, sorted(closings, key=lambda closing: not closing.is_linear)))


def _failure(form: FormBuilder, angles: Sequence[Expr], closings: Sequence[Closing], values: Values) -> Failure | None:
    misses = []
    for closing in closings:
        with suppress(LookupError, ArithmeticError, ValueError):
            misses.append((abs(closing.miss(values, 0, 0)), closing))
    worst = max((miss for miss, _ in misses), default=0)
    trials = _best_trials(values, misses, worst) if worst > _PLAIN else []
    stands_out = trials and len(misses) >= _ENOUGH_CONDITIONS and trials[0].left * _STANDS_OUT < worst
    allowed = _PLAIN if stands_out and not any(closing.limit for closing in closings) else _GROSS
    failures, is_coarse = [], True
    for miss, closing in sorted(misses, key=lambda pair: (not pair[1].is_linear, -pair[0])):
        failure = (
            closing.limit(values) if closing.limit else Failure(closing.wording(values)) if miss > allowed else None
        )
        if failure:
            failures.append(failure.message)
            readings = [angles[row] for row in closing.rows]
            is_coarse &= suits_readings(values, readings, miss * math.sqrt(len(readings)))
    if not failures:
        return None
    trials = [] if is_coarse else trials
    suspects = tuple(
        Suspect(index_of(angles[row]), (angle + change) % CIRCLE)
        for _, row, change in trials
        if (angle := values.get(angles[row])) is not None
    )
    clauses = failures[: 1 if suspects else _MOST_FAILURES]
    if more := len(failures) - len(clauses):
        clauses.append(
            Phrase("{n} other condition fails too" if more == 1 else "{n} other conditions fail too", n=more)
        )
    if suspects:
        clauses.append(pointing_to(suspects, partial(about, form, places=0)))
    return Failure(joined(clauses, SEMICOLON), None, suspects, (CLOSURE_LIMIT.name,) * is_coarse)


def _best_trials(values: Values, misses: Sequence[tuple[float, Closing]], worst: float) -> list[_Trial]:
    """The angles that account for the misses equally well, the likeliest first."""
    most_left = min(worst / _EXPLAINS, _GROSS)
    common = set.intersection(*(set(closing.rows) for miss, closing in misses if miss > most_left))
    trials = []
    for row in common:
        with suppress(ArithmeticError, ValueError):
            holding = [closing for _, closing in misses if row in closing.rows]
            change = _closing_change(values, holding, row)
            left = max(abs(closing.miss(values, row, change)) for _, closing in misses)
            trials.append(_Trial(round(left, 6), row, change))
    trials = sorted(trial for trial in trials if trial.left <= most_left)
    return [trial for trial in trials if trial.left <= max(_AS_GOOD * trials[0].left, _SOUND)]


def _closing_change(values: Values, holding: Sequence[Closing], row: int) -> float:
    """By Gauss and Newton. The first step is on one condition, which if linear takes out a blunder of any size."""
    change = 0.0
    for closings in (holding[:1], *[holding] * _STEPS):
        misses = [closing.miss(values, row, change) for closing in closings]
        slopes = [closing.miss(values, row, change + 1) - miss for closing, miss in zip(closings, misses, strict=True)]
        change -= sum(a * w for a, w in zip(slopes, misses, strict=True)) / sum(a * a for a in slopes)
    return change


def about(form: FormBuilder, suspect: Suspect, places: int) -> str:
    cell = form.graph.cells[suspect.cell]
    value = cell.notation.write(cell.notation.rounded(suspect.value, places))
    return Phrase("{id} (about {value})", id=cell.id, value=value)


def pointing_to(suspects: Sequence[Suspect], named: Callable[[Suspect], str]) -> str:
    """A long traverse may have thousands of suspects, so only those that are shown are put in words."""
    first, *others = map(named, suspects[:_MOST_NAMED])
    if len(suspects) > _MOST_NAMED:
        others.append(Phrase("{n:,} more", n=len(suspects) - _MOST_NAMED))
    if not others:
        return Phrase("the closures point to {first}", first=first)
    choices = joined(others, Phrase(", or "))
    return Phrase("the closures point to {first}; or equally to {choices}", first=first, choices=choices)
