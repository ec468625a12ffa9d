"""Runs of a table's values, found from three entries in a row with no help from headings or arguments."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from formcalc.core.ellipsoids import from_data
from formcalc.engine.rounding import parameters
from formcalc.tables.definitions import Column, Definition
from formcalc.transcribing.many_values import Column as Array
from formcalc.transcribing.many_values import column_of
from formcalc.transcribing.tables.entries import Group

PLACES = range(4, 9)  # to which runs are looked for. A longer entry is rounded to the last but one
_KEY = 1000  # the last three figures of an entry, which are printed however many are left off
_LARGEST_NUMBER = 110_000


class Run(NamedTuple):
    """A column's function and places, and the argument of one of its entries."""

    definition: Definition
    column: Column
    places: int
    step: int  # the arguments are whole numbers, or the table's own seconds
    argument: int
    at: int  # that entry's place in the column


def logarithms(column: Column, arguments: Array) -> Array:
    """NaN where it has none."""
    with np.errstate(all="ignore"):
        values = np.abs(column_of(column.rule, [arguments.astype(float)], parameters(from_data("wgs-84"), "m")[1]))
        return np.where((values > 1e-12) & (values < 1e12), np.log10(values), np.nan)


def _grids(definition: Definition) -> Iterator[tuple[int, int, tuple[int, ...]]]:
    """The spacing and the end of each grid of arguments, and the steps that a column may take along it."""
    angles = definition.angles
    if not definition.argument.is_angle:
        yield 1, _LARGEST_NUMBER, (1, 10)
        return
    yield angles.base, angles.circle // 4, (1, 2, 5, 10, angles.base)
    yield 10, angles.circle // 4, (1,)


@cache
def _keys(definition: Definition, column: Column, places: int) -> list[tuple[int, Array, Array]]:
    """For each step: the last figures of every three entries in a row, as one number, and their first argument."""
    found = []
    for spacing, end, steps in _grids(definition):
        # A table of few places has no fine arguments.
        end = end if definition.argument.is_angle else min(end, 11 * 10 ** (places - 1) // 10)
        if spacing == 10 and places < 5:
            continue
        arguments = np.arange(0, end + 1, spacing)
        last = np.round(_on_grid(column, spacing, end) * 10**places) % _KEY
        for step in steps:
            first, second, third = last[: -2 * step], last[step:-step], last[2 * step :]
            # Where the last figures hardly move, many arguments would fit.
            moves = np.abs((second - first + _KEY / 2) % _KEY - _KEY / 2) > 3
            keys = (first * _KEY + second) * _KEY + third
            found.append(
                (step * spacing, np.nan_to_num(keys[moves], nan=-1).astype(np.int32), arguments[: -2 * step][moves])
            )
    return found


@cache
def _on_grid(column: Column, spacing: int, end: int) -> Array:
    return logarithms(column, np.arange(0, end + 1, spacing))


def runs_in(columns: Sequence[Sequence[Group]], definitions: Sequence[Definition]) -> list[list[Run]]:
    """For each column, the runs that three of its entries begin, the most often found first."""
    wanted: dict[int, list[tuple[int, int, int | None]]] = {}
    for number, column in enumerate(columns):
        for at in range(len(column) - 2):
            for key, places in _triples([one.digits for one in column[at : at + 3]]):
                wanted.setdefault(key, []).append((number, at, places))
    votes = [Counter[tuple[Definition, Column, int, int, int]]() for _ in columns]
    runs: dict[tuple[int, tuple[Definition, Column, int, int, int]], Run] = {}
    is_wanted = np.zeros(2**20, bool)
    is_wanted[np.fromiter(wanted, int) % len(is_wanted)] = True
    for definition in definitions if wanted else ():
        for function, places in ((function, places) for function in definition.columns for places in PLACES):
            for step, keys, arguments in _keys(definition, function, places):
                hits = np.flatnonzero(is_wanted[keys % len(is_wanted)])
                for key, argument in zip(keys[hits].tolist(), arguments[hits].tolist(), strict=True):
                    for number, at, whole in wanted.get(key, ()):
                        if whole is None or places == PLACES[-2]:
                            line = definition, function, whole or places, step, argument - at * step
                            votes[number][line] += 1
                            runs.setdefault((number, line), Run(*line[:4], argument, at))
    return [[runs[number, line] for line, _ in its.most_common(8)] for number, its in enumerate(votes)]


def _triples(texts: Sequence[str]) -> Iterator[tuple[int, int | None]]:
    """Their key. For long entries, one for each length that a characteristic may have, with their places."""
    if (shortest := min(map(len, texts))) <= PLACES[-1] + 2:
        yield int("".join(text[-3:] for text in texts)), None
    for places in range(max(shortest - 2, PLACES[-1] + 1), min(shortest, 15) + 1):
        cut = (round(int(text[-places:]) / 10 ** (places - PLACES[-2])) % _KEY for text in texts)
        yield int("".join(f"{one:03}" for one in cut)), places


def expected_digits(logarithm: float, places: int) -> str:
    """Its decimals."""
    return f"{round(logarithm % 1 * 10**places) % 10**places:0{places}}" if math.isfinite(logarithm) else ""
