"""Many trials at once, each scored by the digits that its cells find on the page."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from formcalc.core.notation.angles import CIRCLE
from formcalc.engine.graph import Cell
from formcalc.transcribing.figures.likeness import Lookup
from formcalc.transcribing.figures.spellings import LOG
from formcalc.transcribing.many_values import Column, column_of
from formcalc.transcribing.matching.cell_values import NO_SIGN, OTHER_SIGN, is_signed, kind_of, role_of
from formcalc.transcribing.matching.form_plan import Plan

_SPENT = 99.0
_RECIPROCAL = 0.6
_GROSS = 1.5  # the cost of a closure that only a fault could give
# An early pass may only guide the search. A page that prints the last alone would suit it exactly, from other inputs.
_EARLY_ITERATION = 2.5


def chance(distance: Any, is_main: bool) -> Any:
    """The digits that the best of the numbers within this many of a trial's own would match by luck.

    Any page has the main cells. Each of the others is one of many that were tried, and most pages lack it.
    """
    return np.log10(distance + 2.5 if is_main else 2 * distance + 16)


def closure_evidence(value: Any, limit: float, unit: float) -> Any:
    size = np.abs(value)
    return np.where(size < limit, np.log10(CIRCLE / 4 / (size + 50 * unit)) - _GROSS * (size > 90), 0)


class Trials:
    """Each value is a number that all the trials share, or a column with one for each."""

    def __init__(self, plan: Plan, lookup: Lookup, values: Sequence[Any], constants: Sequence[Any], count: int) -> None:
        self.plan, self.lookup = plan, lookup
        self.values = list(values)
        self.constants = list(constants)
        self.score = np.zeros(count)
        self.anchor = np.full(count, np.nan)  # the rank of a number that is the trial's own, once it has one
        # A number on the page counts once, however many cells are like it.
        self._credit = np.zeros((count, lookup.count), dtype=np.float16)

    def keep(self, rows: Column) -> None:
        """Go on with these trials, which may repeat."""
        self.values, self.constants = (
            [value[rows] if np.ndim(value) else value for value in columns] for columns in (self.values, self.constants)
        )
        self.score, self.anchor, self._credit = self.score[rows], self.anchor[rows], self._credit[rows]

    def spend(self, rows: Any, ranks: Any) -> None:
        """These numbers are taken, and are no evidence for anything else."""
        self._credit[rows, ranks - self.lookup.first] = _SPENT

    def work(self, cells: Iterable[Cell], floors: dict[int, float] | None = None) -> None:
        """Compute and score the cells. A cell with a floor counts only for what it gains on that."""
        for cell in cells:
            assert cell.rule
            value = self.values[cell.index] = column_of(cell.rule, self.values, self.constants)
            if np.ndim(value) and self.lookup.of[kind_of(cell)].telling:
                floor, ways = floors.get(cell.index, 0) if floors else 0, shown_columns(cell, value)
                for shown in ways:
                    self._score(cell, value, shown, floor, 0)
                if cell.index in self.plan.mirrored and cell.notation.logarithmic and cell.places > 5:
                    self._score(cell, value, 10 - ways[0], floor, _RECIPROCAL)

    def _score(self, cell: Cell, value: Column, shown: Column, floor: float, cost: float) -> None:
        index, is_main = self.lookup.of[kind_of(cell)], cell.index in self.plan.main
        evidence, places = index.nearest(shown)
        rows = np.flatnonzero(evidence > max(chance(0, is_main), floor) + cost)
        if not len(rows):
            return
        evidence, places = evidence[rows] - cost, places[rows]
        ranks, anchors = index.ranks[places], self.anchor[rows]
        if is_signed(cell) and cell.index not in self.plan.negated:
            signs = index.signs[places]
            evidence -= (signs * value[rows] < 0) * np.where(signs < 0, OTHER_SIGN, NO_SIGN)
        apart = np.where(np.isnan(anchors), self.lookup.count / 4, np.abs(ranks - anchors))
        evidence -= np.maximum(chance(apart, is_main), floor)
        if cell.index in self.plan.early_iterations:
            evidence = np.minimum(evidence, _EARLY_ITERATION)
        before = self._credit[rows, ranks - self.lookup.first]
        self.score[rows] += np.maximum(evidence - before, 0)
        self._credit[rows, ranks - self.lookup.first] = np.maximum(evidence, before)


def shown_columns(cell: Cell, value: Column) -> tuple[Column, ...]:
    """An azimuth may be counted from either end of the meridian."""
    if kind_of(cell) == LOG:
        return (np.log10(np.abs(value)) % 10,)
    if role_of(cell) == "azimuth":
        return value % CIRCLE, (value + CIRCLE / 2) % CIRCLE
    return (np.abs((value + CIRCLE / 2) % CIRCLE - CIRCLE / 2 if role_of(cell) == "longitude" else value),)
