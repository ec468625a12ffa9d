"""What counts against a working, in digits, beside the evidence of its entries."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from formcalc.transcribing.figures.likeness import worth
from formcalc.transcribing.figures.readings import Reading
from formcalc.transcribing.figures.spellings import ANGLE
from formcalc.transcribing.matching.candidates import SIGNIFICANT, Candidate
from formcalc.transcribing.matching.cell_values import NO_SIGN, is_signed, lacks_sign
from formcalc.transcribing.matching.form_plan import Plan

_ABSENT = 0.12  # for a cell that is not on the page
_PICKED = 0.6  # of the digits that it takes to pick the few cells that are
_OUT_OF_ORDER = 0.1  # enough to choose among like readings, as of a triangle's stations
_INPUTS_OUT_OF_ORDER = 1.8
_LONG, _APART = 24, 0.35  # entries, and what then counts of that between distant ones
_ALONE = 0.2  # and between one and its neighbour in the form, that is not its neighbour on the page
_WRONG_SIGN, _MOST_WRONG_SIGNS = 1.0, 3  # more are a computer's own convention


def absence(plan: Plan, taken: Mapping[int, Candidate], is_brief: bool) -> float:
    """A long form can find a few of its lines on any page."""
    cells = len(plan.cells) - len(plan.early_iterations) * is_brief
    lesser = [candidate.evidence for index, candidate in taken.items() if index not in plan.main]
    picking = _PICKED * math.log10(max((cells - len(plan.main)) / max(len(lesser), 1), 1))
    return _ABSENT * max(cells - len(taken), 0) * len(taken) / cells + sum(min(each, picking) for each in lesser)


def disorder(plan: Plan, taken: Mapping[int, Candidate]) -> float:
    ranks = [taken[index].reading.rank for index in sorted(taken)]
    twins = ((taken.get(one.index), taken.get(other.index)) for one, other in plan.twins)
    pairs = [(one.reading, other.reading) for one, other in twins if one and other]
    # A long sheet's blocks may stand in any order.
    weights = (_APART if len(taken) > _LONG and abs(one.row - other.row) > 6 else 1 for one, other in pairs)
    inputs = sum(weight * _is_later(*pair) for weight, pair in zip(weights, pairs, strict=True))
    # There an input or an answer still stands with the lines before and after it.
    steps = pairwise(sorted(taken)) if len(taken) > _LONG else ()
    ends = (pair for pair in steps if not plan.main.isdisjoint(pair))
    inputs += _ALONE * sum(_are_apart(taken[one].reading, taken[other].reading) for one, other in ends)
    return _OUT_OF_ORDER * sum(one > other for one, other in pairwise(ranks)) + _INPUTS_OUT_OF_ORDER * inputs


def _are_apart(one: Reading, other: Reading) -> bool:
    return abs(one.rank - other.rank) > 3 and math.hypot(one.row - other.row, (one.left - other.left) / 6) > 3.5


def _is_later(first: Reading, second: Reading) -> float:
    """From 0 to 1. Numbers that share neither a line nor a column may be read in either order."""
    is_later, aside = first.rank > second.rank, max(first.left - second.right, second.left - first.right)
    if aside < 8 or abs(first.row - second.row) < 0.5:
        return is_later
    return 0.5 * is_later + 0.3 * (first.left > second.left)


def wrong_signs(plan: Plan, taken: Mapping[int, Candidate], expected: Sequence[float]) -> float:
    """For entries whose sign does not follow from those above. One who writes no signs has made no mistake."""
    sure = [
        (cell, candidate.reading)
        for index, candidate in taken.items()
        if (cell := plan.all_cells[index]).rule and is_signed(cell) and index not in plan.negated
        if candidate.is_exact and worth(candidate.reading) > SIGNIFICANT
    ]
    signed = {reading.kind for _, reading in sure if reading.sign < 0}
    count = sum(one.kind in signed and lacks_sign(cell, one, expected[cell.index]) for cell, one in sure)
    if not signed:  # then no sign was left out, and one convention suits as well as another
        return -NO_SIGN * sum(lacks_sign(cell, one, expected[cell.index]) for cell, one in sure if one.kind != ANGLE)
    return _WRONG_SIGN * min(count, _MOST_WRONG_SIGNS)
