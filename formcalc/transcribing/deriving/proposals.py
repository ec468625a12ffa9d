"""The steps that might give a number: from its neighbours, down its column, along its row, or as like lines do."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice, product
from typing import NamedTuple

from formcalc.core.phrases import Phrase
from formcalc.transcribing.deriving import costs
from formcalc.transcribing.deriving.latitude_factors import latitude_factors
from formcalc.transcribing.deriving.numbers import Number, Value, column
from formcalc.transcribing.deriving.operations import DIFFERENCE, HALF, MEAN, SUM, Operation, linear, operations
from formcalc.transcribing.deriving.steps import Step
from formcalc.transcribing.figures.spellings import LOG

_LONGEST_COLUMN, _LONGEST_ROW = 60, 14
_NEAREST = 50, 14, 7  # numbers that are tried, for a step that reads one, two or three
_LAYOUT_GAP = 200  # numbers
_ANY_SIGNS = 5  # terms, up to which every choice of signs is tried


class Proposal(NamedTuple):
    cost: float
    operation: Operation
    reads: tuple[Value, ...]


@cache
def _operations(kind: str) -> dict[tuple[str, ...], list[Operation]]:
    """Those with a result of this kind, by the kinds that they read, cheapest first."""
    table: dict[tuple[str, ...], list[Operation]] = {}
    for operation in sorted((*operations(), *(latitude_factors() if kind == LOG else ())), key=lambda one: one.cost):
        if operation.kind == kind:
            table.setdefault(operation.reads, []).append(operation)
    return table


def from_neighbours(result: Value, budget: float) -> Iterator[Proposal]:
    number = result.number
    for kinds, candidates in _operations(result.kind).items():
        priced = sorted(((one.cost - costs.NAMED * one.is_named(number.words), one) for one in candidates), key=_first)
        for distance, reads in _choices(number, kinds, budget - priced[0][0]):
            # The other order of a symmetric operation is the same step.
            is_swapped = len(reads) > 1 and reads[0].number.index > reads[1].number.index
            is_sorted = not is_swapped and (len(reads) < 3 or reads[1].number.index < reads[2].number.index)
            for cost, operation in priced:
                if cost + distance > budget:
                    break
                if is_sorted or not (operation.is_symmetric or (is_swapped and operation.factors == (1, 1, -1))):
                    yield Proposal(cost + distance, operation, reads)


def _first(pair: tuple[float, object]) -> float:
    return pair[0]


def _choices(number: Number, kinds: Sequence[str], budget: float) -> list[tuple[float, tuple[Value, ...]]]:
    """Different numbers of these kinds, with the cost of finding them."""
    found: list[tuple[float, tuple[Value, ...]]] = [(-costs.TOGETHER * (len(kinds) - 1), ())]
    for place, kind in enumerate(kinds, 1):
        most, near = budget - costs.distance(1) * (len(kinds) - place), number.near[kind][: _NEAREST[len(kinds) - 1]]
        found = [
            (total + cost, (*reads, value))
            for total, reads in found
            for cost, value in near
            if total + cost <= most and not (reads and value.number in (reads[0].number, reads[-1].number))
        ]
    return found


def from_runs(result: Value, numbers: Sequence[Number], budget: float) -> Iterator[Proposal]:
    """Sums and means of the numbers that run up to it."""
    number = result.number
    before = (one for one in numbers[max(number.index - 90, 0) : number.index][::-1] if _is_kin(one, result))
    row = [one for one in numbers[max(number.index - _LONGEST_ROW, 0) : number.index][::-1] if one.line is number.line]
    seen = set()
    for track in (column(number, "above"), column(number, "alike"), row, islice(before, _LONGEST_ROW)):
        terms: tuple[Value, ...] = ()
        for other in islice(track, _LONGEST_COLUMN):
            if not (term := _term(other, result)):
                break
            terms = (term, *terms)
            if len(terms) > 1 and terms not in seen:
                seen.add(terms)
                yield from _sums(result, terms, budget)


def _is_kin(other: Number, result: Value) -> bool:
    return other.family in (result.kind, result.number.family) and not other.is_short


def _term(number: Number, result: Value) -> Value | None:
    """A column keeps to one unit, so 48.43 under seconds is seconds."""
    values = (value for value in number.values if value.kind == result.kind)
    return min(values, key=lambda value: value.cost + 0.5 * (value.unit != result.unit), default=None)


def _sums(result: Value, terms: tuple[Value, ...], budget: float) -> Iterator[Proposal]:
    number = result.number
    start = costs.run(len(terms)) - costs.RULED * number.line.is_under_rule + max(term.cost for term in terms)
    is_column = len({id(term.number.line) for term in (*terms, result)}) > len(terms)
    for operation in _run_operations(result.kind, tuple(-1 if one.reading.sign < 0 else 1 for one in terms), is_column):
        if (cost := start + operation.cost - costs.NAMED * operation.is_named(number.words)) < budget:
            yield Proposal(cost, operation, terms)


@lru_cache(maxsize=4096)
def _run_operations(kind: str, marked: tuple[int, ...], is_column: bool) -> list[Operation]:
    """`marked` are the signs that the terms seem to show."""
    count, plain = len(marked), (1,) * len(marked)
    terms = Phrase("the {n} lines above" if is_column else "the {n} numbers before it", n=count)
    signs, found = {marked: 0.2, plain: 0.0}, []
    for others in product((1, -1), repeat=count) if count <= _ANY_SIGNS else ():
        if others[0] > 0 or kind == LOG:  # elsewhere the result's own sign is free
            signs.setdefault(others, 0.35 * count * (count > 2) + 0.4 * (others[0] < 0))
    for factors, cost in signs.items():
        is_difference = count == 2 and not sum(factors)
        words = Phrase(
            "the sum of {terms}"
            if factors == plain
            else "the difference of {terms}"
            if is_difference
            else "the sum of {terms}, with their signs",
            terms=terms,
        )
        found.append(linear(kind, factors, 1, 0, words, cost, DIFFERENCE if is_difference else SUM))
        if factors in (plain, marked):
            found.append(linear(kind, factors, count, 0, Phrase("the mean of {terms}", terms=terms), cost + 0.7, MEAN))
            found.append(linear(kind, factors, 2, 0, Phrase("half the sum of {terms}", terms=terms), cost + 1.2, HALF))
    return found


_Address = tuple[int, int, int]  # a line, a cell on it, and a place in that


class _Pattern(NamedTuple):
    operation: Operation
    offsets: tuple[_Address, ...]
    place: tuple[int | None, int]  # of its result; None for any cell


def from_layout(held: Iterable[Step], numbers: Sequence[Number]) -> Iterator[tuple[Value, Proposal]]:
    """Each step that recurs on a page, tried wherever numbers stand in the same way."""
    at = {(number.reading.page, *_address(number)): number for number in numbers}
    shown: dict[_Pattern, list[list[Step]]] = {}  # in runs, since a book's layouts change
    for step in held:
        number = step.result.number
        line, cell, place = _address(number)
        offsets = tuple((its[0] - line, its[1] - cell, its[2]) for its in (_address(one.number) for one in step.reads))
        for pattern in (_Pattern(step.operation, offsets, (where, place)) for where in (cell, None)):
            runs = shown.setdefault(pattern, [])
            if not runs or number.index - runs[-1][-1].result.number.index > _LAYOUT_GAP:
                runs.append([])
            runs[-1].append(step)
    for pattern, run in ((pattern, run) for pattern, runs in shown.items() for run in runs):
        examples = {step.result.number for step in run}
        if len(examples) < 2 or sum(step.evidence for step in run) < costs.LAYOUT:
            continue
        first, last = min(one.index for one in examples), max(one.index for one in examples)
        reach = 3 * (last - first) // (len(examples) - 1)
        places = (one for one in numbers[max(first - reach, 0) : last + reach + 1] if one.place[1] == pattern.place[1])
        fits = [
            fit for one in places if pattern.place[0] in (None, one.place[0]) and (fit := _fitted(pattern, one, at))
        ]
        for result, reads in fits:
            others = len(examples) - (result.number in examples)
            cost = costs.repeated(others, max(len(fits) - 1, others))
            yield result, Proposal(cost + max(one.cost for one in reads) / 2, pattern.operation, reads)


def _address(number: Number) -> _Address:
    return number.reading.line, *number.place


def _fitted(
    pattern: _Pattern, number: Number, at: dict[tuple[int, int, int, int], Number]
) -> tuple[Value, tuple[Value, ...]] | None:
    line, cell, _ = _address(number)
    reads = []
    for (down, across, place), kind in zip(pattern.offsets, pattern.operation.reads, strict=True):
        other = at.get((number.reading.page, line + down, cell + across, place))
        if not (other and (value := other.as_kind(kind))):
            return None
        reads.append(value)
    result = number.as_kind(pattern.operation.kind)
    return (result, tuple(reads)) if result else None
