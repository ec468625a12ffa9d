"""A step: one operation on some of a page's numbers, and how well another number fits its result."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from formcalc.core.notation.angles import CIRCLE, DEGREE
from formcalc.transcribing.deriving import costs
from formcalc.transcribing.deriving.numbers import Number, Value
from formcalc.transcribing.deriving.operations import Operation
from formcalc.transcribing.figures.spellings import ANGLE, LOG

_ITERATIONS = 7
_TURNS = (CIRCLE, 24 * DEGREE, 12 * DEGREE)  # an hour is held as a degree


@dataclass(eq=False, slots=True)
class Step:
    operation: Operation
    result: Value
    reads: tuple[Value, ...]
    cost: float
    shift: float = 0.0  # added to a logarithm or an angle; for a number, a power of ten
    right: float = 0.0  # what the result should be
    evidence: float = 0.0  # in digits, were it to hold exactly

    @property
    def miss(self) -> float:
        return abs(self.result.value - self.right) / self.result.unit

    @property
    def holds(self) -> bool:
        return self.miss <= costs.TOLERANCE

    @property
    def numbers(self) -> frozenset[Number]:
        return frozenset(value.number for value in (self.result, *self.reads))

    def worked(self, values: Sequence[float]) -> float:
        """The result from other values. Raises ArithmeticError or ValueError if they have none."""
        value = self.operation.value(*values)
        if self.result.kind == LOG:
            return value + self.shift
        return abs(value) + self.shift if self.result.kind == ANGLE else float(abs(value) * 10**self.shift)

    def with_value(self, place: int, value: float) -> float:
        try:
            return self.worked([value if at == place else one.value for at, one in enumerate(self.reads)])
        except (ArithmeticError, ValueError):
            return math.nan

    def solved(self, place: int) -> tuple[float, float]:
        """The value of one number read that gives the written result, and the result's slope there, or else 0."""
        value, goal = self.reads[place], self.result.value
        if self.operation.factors:
            slope = self.operation.factors[place] * self.sign
            return value.value + (goal - self.right) / slope, slope
        x, y, next_x = value.value, self.right, value.value + value.unit
        for _ in range(_ITERATIONS):  # the secant method
            next_y = self.with_value(place, next_x)
            if next_y == y or not abs(next_y) + abs(next_x) < 1e15:
                break
            slope = (next_y - y) / (next_x - x)
            x, y, next_x = next_x, next_y, next_x + (goal - next_y) / slope
            if abs(next_x - x) < value.unit / 4:
                return next_x, slope
        return x, 0.0

    @property
    def sign(self) -> int:
        """−1 where the rule gives the result's negative."""
        return -1 if self.result.kind != LOG and self.operation.value(*[one.value for one in self.reads]) < 0 else 1

    def slack(self) -> float:
        """How far, in the result's units, the rounding of what it reads could move it. A sum is of what is written."""
        if any(
            abs(k) < 1 or one.unit <= self.result.unit
            for k, one in zip(self.operation.factors, self.reads, strict=False)
        ):
            return 0.0
        moved = (self.with_value(at, one.value + one.unit / 2) for at, one in enumerate(self.reads) if one.is_rounded)
        return sum(abs(value - self.right) for value in moved if not math.isnan(value)) / self.result.unit


def shifts(operation: Operation, result: Value, value: float) -> list[tuple[float, float, float]]:
    """The ways to bring an operation's value to the result's notation: each shift, its value, and its cost."""
    gap = result.value - value
    if result.kind == LOG:
        # Half of a logarithm has half of its added 10.
        period = 10 * min(map(abs, (1, *operation.factors)))
        shift = period * round(gap / period)
        found = [(shift, value + shift, 0.0)]
        if operation.may_scale and round(gap) != shift:
            found.append((round(gap), value + round(gap), costs.OTHER_SCALE))
        return found
    value = abs(value)
    if result.kind == ANGLE:
        found = [(0.0, value, 0.0)]
        if len(operation.factors) > 1 and abs(gap := result.value - value) > 11 * DEGREE:
            turns = (math.copysign(turn, gap) for turn in _TURNS if abs(abs(gap) - turn) < DEGREE)
            found += [(turn, value + turn, costs.FULL_CIRCLE) for turn in turns]
        return found
    if operation.may_scale and value and result.value and (power := round(math.log10(result.value / value))):
        is_added_ten = power % 10 == 0 and LOG in operation.reads
        return [(0, value, 0.0)] * (not is_added_ten) + [
            (power, value * 10**power, costs.OTHER_SCALE * (not is_added_ten))
        ]
    return [(0, value, 0.0)]
