"""Which of a page's columns are logarithms, of what, and at which arguments.

Differences, proportional parts and the columns of arguments follow no such run, so they are passed over.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from formcalc.tables.definitions import Column, Definition
from formcalc.transcribing.many_values import Column as Array
from formcalc.transcribing.pages.page import Page
from formcalc.transcribing.tables.entries import Group, columns_of, groups_of
from formcalc.transcribing.tables.sequences import PLACES, Run, expected_digits, logarithms, runs_in

FEWEST_ROWS = 6  # of a column, for a page to be taken for a table unasked
_ROUNDING = 2  # units of the last place
_LEAST_EVIDENCE = 11  # digits. Some 10⁸ runs are tried
_LEVEL = 0.4  # of the distance between rows


class Entry(NamedTuple):
    group: Group
    argument: int
    logarithm: float


@dataclass
class TableColumn:
    definition: Definition
    function: Column
    places: int
    step: int
    entries: list[Entry]

    def fits(self, entry: Entry) -> bool:
        return _miss(entry.group.digits, entry.logarithm, self.places) <= _ROUNDING

    @property
    def evidence(self) -> float:
        """The digits that luck would not match: of each entry that fits, those that differ from the one above."""
        fitting = [one for one in self.entries if self.fits(one)]
        moves = (abs(other.logarithm - one.logarithm) * 10**self.places for one, other in pairwise(fitting))
        shown = (min(len(one.group.digits), self.places) for one in fitting[1:])
        later = sum(min(count, math.log10(1 + 30 * move)) for count, move in zip(shown, moves, strict=True))
        return (
            min(len(fitting[0].group.digits), self.places) + later - (len(self.entries) - len(fitting))
            if fitting
            else 0
        )


def _miss(digits: str, logarithm: float, places: int) -> float:
    """In units of the last place, of the decimals that are shown."""
    if not math.isfinite(logarithm):
        return math.inf
    modulus: int = 10 ** min(len(digits), places)
    return abs((int(digits) - int(expected_digits(logarithm, places)) + modulus // 2) % modulus - modulus // 2)


def table_columns(page: Page, definitions: Sequence[Definition], fewest: int = 3) -> tuple[list[TableColumn], int]:
    """The columns of one table, and how many of the page's groups of three digits or more are in none of them."""
    groups = groups_of(page)
    every = list(columns_of(groups, page))
    stacks = [stack for stack in every if len(stack) >= fewest]
    found: list[TableColumn] = []
    if not any(map(_runs_evenly, stacks)):
        stacks = []  # which spares most pages the search
    for stack, runs in zip(stacks, runs_in(stacks, definitions), strict=True):
        found += (column for run in runs if (column := _followed(stack, run)).evidence > _LEAST_EVIDENCE)
    found = _apart(found)
    # The rows of a sure column give the arguments of one that is slow, badly read, or wrong at its ends.
    stacks = [*stacks, *(stack for stack in every if 1 < len(stack) < fewest and found)]
    beside = [column for stack in stacks for column in _beside(stack, found, page)]
    found = _apart([*beside, *found])
    found = [one for one in found if one.definition is found[0].definition]
    taken = {(entry.group.line, entry.group.end) for column in found for entry in column.entries}
    return found, sum(len(one.digits) > 2 and (one.line, one.end) not in taken for one in groups)


def _runs_evenly(stack: Sequence[Group]) -> bool:
    """Whether most entries rise or fall together, or their last figures go by nearly equal steps."""
    rises = np.sign(np.diff([float(one.digits[:15]) for one in stack]))
    bends = (np.diff([int(one.digits[-3:]) for one in stack], 2) + 500) % 1000 - 500
    return bool(abs(rises.mean()) > 0.7 or np.mean(np.abs(bends) < 40) > 0.5)


def _apart(columns: Sequence[TableColumn]) -> list[TableColumn]:
    """The surest, and each other that has its own entries. Of equals, that with the smallest arguments."""
    kept: list[TableColumn] = []
    taken: set[tuple[int, int]] = set()
    for column in sorted(columns, key=lambda one: (-round(one.evidence + 1.5 * len(one.entries), 3), one.step)):
        own = [one for one in column.entries if taken.isdisjoint(_places(one.group))]
        if 2 * sum(map(column.fits, own)) > len(column.entries):
            column.entries = own
            kept.append(column)
            taken.update(place for one in own for place in _places(one.group))
    return kept


def _places(group: Group) -> Iterator[tuple[int, int]]:
    return ((group.line, at) for at in range(group.start, group.end))


def _followed(stack: Sequence[Group], run: Run) -> TableColumn:
    """Down and up from the run's first entry. Rows may be missing, and other figures may stand among them."""
    reach = len(stack) + 12
    arguments = run.argument + run.step * np.arange(-reach, reach + 1)
    values = np.where(_is_tabulated(arguments, run.definition), logarithms(run.column, arguments), np.nan).tolist()
    rows, pitch = {run.at: reach}, median(other.box.middle - one.box.middle for one, other in pairwise(stack))

    def fits(at: int, row: int) -> bool:
        return 0 <= at < len(stack) and 0 <= row < len(values) and _miss(stack[at].digits, values[row], run.places) <= 1

    for way in (1, -1):
        last = run.at
        for at in range(run.at + way, len(stack) if way > 0 else -1, way):
            passed, room = abs(at - last), abs(stack[at].box.middle - stack[last].box.middle) / pitch + _LEVEL
            for count in sorted(range(1, passed + 5), key=lambda count: abs(count - passed))[:8] if passed < 9 else ():
                row = rows[last] + way * count
                # A misprint may be another row's entry, so a leap must have room on the page, or be borne out.
                if fits(at, row) and (passed <= count <= max(room, passed) or fits(at + way, row + way)):
                    rows[last := at] = row
                    break
    rows |= dict(_misfits(stack, rows, run.places))
    entries = (
        Entry(stack[at], int(arguments[row]), values[row]) for at, row in sorted(rows.items()) if 0 <= row < len(values)
    )
    return TableColumn(*run[:4], [one for one in entries if math.isfinite(one.logarithm)])


def _is_tabulated(arguments: Array, definition: Definition) -> Array:
    return (arguments >= 0) & (arguments <= (definition.angles.circle // 4 if definition.argument.is_angle else np.inf))


def _misfits(stack: Sequence[Group], rows: dict[int, int], places: int) -> Iterator[tuple[int, int]]:
    """The rows of the groups that fit none: between two that do, or going on from the first or the last."""
    known = sorted(rows)
    level = [one.box.middle for one in stack]
    pitches = [(level[other] - level[one]) / (rows[other] - rows[one]) for one, other in pairwise(known)]
    for one, other in pairwise(known):
        free = set(range(rows[one] + 1, rows[other]))
        for at in range(one + 1, other):
            share = (level[at] - level[one]) / (level[other] - level[one] or 1)
            row = at - one if other - one == rows[other] - rows[one] else round(share * (rows[other] - rows[one]))
            if rows[one] + row in free:
                free.remove(rows[one] + row)
                yield at, rows[one] + row
    lengths = {len(stack[at].digits) for at in known} | {places}
    for end, way in ((known[0], -1), (known[-1], 1)) if pitches else ():
        at = end + way
        is_next = 0 <= at < len(stack) and abs(abs(level[at] - level[end]) / median(pitches) - 1) < _LEVEL
        if is_next and len(stack[at].digits) in lengths:
            yield at, rows[end] + way


def _beside(stack: Sequence[Group], found: Sequence[TableColumn], page: Page) -> Iterator[TableColumn]:
    """The stack as any function, at the arguments of the nearest columns that have its rows."""
    right = median(one.box.right for one in stack)
    for other in sorted(found, key=lambda column: abs(column.entries[0].group.box.right - right))[:4]:
        levels = np.array([one.group.box.middle for one in other.entries])
        reach = _LEVEL * (float(np.median(np.diff(levels))) if len(levels) > 1 else page.pitch)
        nearest = [(one, int(np.abs(levels - one.box.middle).argmin())) for one in stack]
        level = {row: one for one, row in nearest if abs(levels[row] - one.box.middle) <= reach}
        if len(level) < 2:
            continue
        arguments = np.array([other.entries[row].argument for row in level])
        for function, step, own in _across(other, arguments):
            values = logarithms(function, own).tolist()
            entries = [
                Entry(*each)
                for each in zip(level.values(), own.tolist(), values, strict=True)
                if math.isfinite(each[2])
            ]
            for places in {other.places, *PLACES}:
                column = TableColumn(other.definition, function, places, step, entries)
                if (
                    2 * sum(map(column.fits, entries[::3])) >= len(entries[::3])
                    and column.evidence > _LEAST_EVIDENCE / 2
                ):
                    yield column


def _across(column: TableColumn, arguments: Array) -> Iterator[tuple[Column, int, Array]]:
    """What a row may also hold: the other functions of its argument, or the next arguments of its function."""
    yield from ((function, column.step, arguments) for function in column.definition.columns)
    is_angle = column.definition.argument.is_angle
    if is_angle and column.step != column.definition.angles.degree:
        return
    scale = 10 if column.step == 1 else 1
    step = column.step * scale
    for tenths in range(10):
        yield column.function, step, arguments * scale // step * step + tenths * step // 10
