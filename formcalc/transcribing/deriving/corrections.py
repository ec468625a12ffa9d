"""The changes to one number that would make failing steps hold. They say which failing steps are no accident."""

import math
import re
from bisect import bisect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from string import digits
from typing import NamedTuple

from formcalc.auditing.causes.pen_slips import undone
from formcalc.transcribing.deriving import costs
from formcalc.transcribing.deriving.numbers import LOW, Number, Value
from formcalc.transcribing.deriving.steps import Step
from formcalc.transcribing.figures.likeness import digits_of
from formcalc.transcribing.figures.spellings import ANGLE, LOG, NUMBER


class _Change(NamedTuple):
    wrong: Value
    right: float
    cost: float  # of the fault
    width: float  # the cost of the miss that is left


@dataclass(eq=False)
class Correction:
    wrong: Value
    right: float
    cost: float
    steps: list[tuple[float, Step]] = field(default_factory=list)  # each with what it gains
    mends: frozenset[Step] = frozenset()  # those, and the ones that only say the same again

    @property
    def evidence(self) -> float:
        return self.evidence_of(self.steps)

    def evidence_of(self, steps: Sequence[tuple[float, Step]]) -> float:
        return sum(gain for gain, _ in steps) - self.cost - costs.WITNESS * (len(steps) - 1) / 2


def corrections(failing: Iterable[Step], explained: Mapping[Number, list[tuple[float, Step]]]) -> list[Correction]:
    """`explained` has each number's steps that hold, with their worth, best first. A failing one gains what it adds."""
    found: dict[tuple[Value, int], Correction] = {}
    slips = cache(_unslipped)
    for step in failing:
        for wrong, right, cost, width in _changes(step, slips):
            others = (worth for worth, one in explained[step.result.number] if not _could_follow(one, step, wrong))
            gain = step.evidence - width - next(others, 0.0)
            if step.operation.ellipsoid:  # a factor's first digits are the same at any latitude
                gain = min(gain, 1.5 + math.log10(step.miss)) if wrong is step.result else 0
            if gain > costs.WITNESS and not _is_another_reading(wrong, right):
                near = round(right / wrong.unit)
                key = next((key for by in (0, -1, 1) if (key := (wrong, near + by)) in found), (wrong, near))
                correction = found.setdefault(key, Correction(wrong, right, cost))
                correction.cost = min(correction.cost, cost)
                correction.steps.append((gain, step))
    for correction in found.values():
        correction.mends = frozenset(step for _, step in correction.steps)
        correction.steps = _independent(correction)
    return [correction for correction in found.values() if correction.evidence > costs.SUSPECT]


def _is_another_reading(wrong: Value, right: float) -> bool:
    others = (one for one in wrong.number.values if one is not wrong and one.kind == wrong.kind)
    return any(abs(one.value - right) < 2 * wrong.unit for one in others)


def _could_follow(held: Step, failing: Step, wrong: Value) -> bool:
    """Whether a step that holds may be the failing one's consequence, read backwards, as a carried blunder's is."""
    return (
        len(held.reads) > 1
        and wrong is failing.result is held.result
        and any(one.number.index > wrong.number.index for one in held.reads)
    )


def _independent(correction: Correction) -> list[tuple[float, Step]]:
    """One step for each result. Of two that join the same values, the one that runs down the page is kept."""
    kept: list[tuple[float, Step]] = []
    results, joined = set(), set()

    def order(pair: tuple[float, Step]) -> float:
        gain, step = pair
        return -gain + 2 * any(one.number.index > step.result.number.index for one in step.reads)

    for gain, step in sorted(correction.steps, key=order):
        values = frozenset(one.reading.digits for one in (step.result, *step.reads))
        if step.result.number not in results and values not in joined:
            results.add(step.result.number)
            joined.add(values)
            kept.append((gain, step))
    return kept


def _changes(step: Step, slips: Callable[[Value], Sequence[float]]) -> Iterator[_Change]:
    """For each number of the step, the value that would mend it."""
    result, slack = step.result, step.slack()
    if step.operation.factors and slack > 20:  # nobody writes a sum to more places than its terms have
        return
    allowed = max(1.5, slack + 0.5)
    value = _nearest(slips(result), goal := _usual(result, step.right))
    if (left := abs(value - goal) / result.unit) <= allowed:
        yield _Change(result, value, costs.PEN_SLIP, _width(left, slack))
    elif step.evidence > costs.no_cause(step.miss):
        yield _Change(result, goal, costs.no_cause(step.miss), 0.0)
    for place, wrong in enumerate(step.reads):
        implied, slope = step.solved(place)
        if not slope or abs(implied - wrong.value) < 0.6 * wrong.unit:
            continue
        value = _nearest(slips(wrong), implied := _usual(wrong, implied))
        if (left := abs((value - implied) * slope) / result.unit) <= allowed:
            yield _Change(wrong, value, costs.PEN_SLIP, _width(left, slack))


def _usual(number: Value, value: float) -> float:
    return (value - LOW) % 10 + LOW if number.kind == LOG else value


def _width(left: float, slack: float) -> float:
    """A step is most often worked from the numbers as they are printed, however much their rounding would allow."""
    return min(costs.miss(left), costs.within(slack)) if slack > 1 else costs.miss(left)


def _nearest(values: Sequence[float], goal: float) -> float:
    above = bisect(values, goal, 1, len(values) - 1)
    return values[above - (goal - values[above - 1] < values[above] - goal)]


def _unslipped(wrong: Value) -> list[float]:
    """In order, the values that one slip of the pen would turn into the written one."""
    kind, places = wrong.kind, max(round(-math.log10(wrong.unit * wrong.scale)), 0)
    value = wrong.value % 10 if kind == LOG else wrong.value * wrong.scale
    shown = digits_of(kind, value, places).zfill(places + 1)
    # Seconds of one digit may have lost the other.
    is_short = kind == ANGLE and not places and re.search(r"\D[0-9]$", wrong.reading.shown)
    found = (
        {value - value % 60 + int(text) for d in digits for _, text in undone(shown[-1], d) if text}
        if is_short
        else set()
    )
    for at, due in product(range(len(shown) + 1), digits):
        for _, text in undone(shown, shown[:at] + due):
            more, is_decimal = len(text) - len(shown), at >= len(shown) - places
            if text and (not more or is_decimal or kind == NUMBER or (kind == ANGLE and at < len(shown) - places - 3)):
                found.add(_value(kind, text, places + more * (is_decimal and places > 0)))
                found.add(_value(kind, text, places + more * (at > len(shown) - places and places > 0)))
    if kind == NUMBER:  # its point may be lost or misplaced
        found |= {value * 10.0**power for power in range(-1 if len(shown) > 4 else 1, places + 1)}
    return [
        -math.inf,
        *sorted(
            one / wrong.scale
            for one in found
            if (one or kind == LOG) and abs(one / wrong.scale - wrong.value) > wrong.unit / 100
        ),
        math.inf,
    ]


def _value(kind: str, text: str, places: int) -> float:
    value = int(text) / 10.0**places
    if kind == ANGLE:
        return value // 10_000 * 3600 + value // 100 % 100 * 60 + value % 100
    return (value - LOW) % 10 + LOW if kind == LOG else value
