"""Which readings a cell may take at all, and what one is worth that has only the look of the cell's."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import islice

from formcalc.core.rows import row_and_column
from formcalc.engine.graph import Cell
from formcalc.transcribing.figures.likeness import compared, worth
from formcalc.transcribing.figures.readings import Reading
from formcalc.transcribing.figures.spellings import ANGLE, SECONDS, SECONDS_ALONE
from formcalc.transcribing.matching.candidates import SIGNIFICANT, Candidate
from formcalc.transcribing.matching.cell_values import misfit_of_form, shown_values
from formcalc.transcribing.matching.page_words import label_evidence
from formcalc.transcribing.matching.working import Working

Key = tuple[int, int]  # a computation's number, and a cell's index

_WHOLLY_WRONG = -0.8  # the evidence of a number that has only the look of the cell's
_AN_INPUT = 0.6
_BEHIND = 4.0  # a near number that is this far behind the best can only come in as a leftover
_MOST_CANDIDATES = 40


def shortlist(working: Working, index: int) -> list[Candidate]:
    candidates = working.candidates[index]
    likely = [
        candidate
        for candidate in candidates
        if candidate.is_slip or candidate.evidence > candidates[0].evidence - _BEHIND
    ]
    return list(
        islice((candidate for candidate in _uncut(likely) if _may_be(working, index, candidate)), _MOST_CANDIDATES)
    )


def drop_repeats(cells: Collection[list[Candidate]]) -> set[str]:
    """A number that is exactly one cell's is a repeat of it, not a wrong entry in another cell that it is near.

    Returns the digits of such numbers.
    """
    exact = {one.reading.digits for candidates in cells for one in candidates if one.is_exact and one.evidence > 3.5}
    for candidates in cells:
        candidates[:] = (
            one
            for one in candidates
            if one.is_exact or one.is_slip or one.evidence > 4.5 or one.reading.digits not in exact
        )
    return exact


def shared_entries(
    workings: Sequence[Working], candidates: Mapping[Key, list[Candidate]], placed: Mapping[Key, Candidate]
) -> Iterator[tuple[Key, Candidate]]:
    """A chain of computations may print a number once, as one's answer and the next one's input."""
    owners = {candidate.reading.groups[0]: key[0] for key, candidate in placed.items()}
    for number, working in enumerate(workings):
        plan = working.plan
        for cell in (cell for cell in plan.cells if cell in plan.free or cell.index in plan.lengths):
            keys = [(number, index) for index in (cell.index, *cell.reads[: len(cell.reads) == 1])]
            if (cell.id in working.trial.given or cell not in plan.free) and placed.keys().isdisjoint(keys):
                for key in keys:
                    right = working.ideal[cell.index]
                    sure = (
                        one
                        for one in candidates[key]
                        if one.is_exact
                        and one.evidence > SIGNIFICANT
                        and math.isclose(one.expected, right, rel_tol=1e-4)
                    )
                    if shared := next(
                        (one for one in sure if owners.get(one.reading.groups[0], number) != number), None
                    ):
                        yield key, shared


def core_of(working: Working) -> tuple[int, int]:
    """The first and last ranks of a computation's own figures, and a few more for a long one."""
    ranks = [
        candidate.reading.rank
        for candidate in working.taken.values()
        if candidate.is_exact and candidate.evidence > 1.5
    ]
    slack = len(working.taken) // 4
    is_list = any(map(row_and_column, working.trial.given))
    return (0, 10**9) if is_list or not ranks else (min(ranks) - slack, max(ranks) + slack)


def _uncut(candidates: list[Candidate]) -> Iterator[Candidate]:
    """An entry must not be made right by leaving off its wrong part. The best candidates come first."""
    for place, candidate in enumerate(candidates):
        groups = candidate.reading.groups
        wholes = (one.reading.groups for one in candidates[:place] if one.reading.cost < candidate.reading.cost)
        if not any(whole != groups and groups[0] in whole and groups[-1] in whole for whole in wholes):
            yield candidate


def _may_be(working: Working, index: int, candidate: Candidate) -> bool:
    """A number that is merely near an input's value is another number: the input itself is illegible."""
    near = (
        4.5 if candidate.reading.kind == ANGLE else 1.5
    )  # a length's fitted value takes up any error of the ellipsoid
    is_near_input = index in working.plan.nominal and not (
        candidate.is_exact or candidate.is_slip or candidate.evidence > near
    )
    is_near_input &= label_evidence(working.plan.all_cells[index], candidate.reading) < 1.2
    return not (is_near_input or working.leaves_out(index)) and is_named(working.plan.all_cells[index], candidate)


def is_named(cell: Cell, candidate: Candidate) -> bool:
    """An input that may be left out, such as a weight, is taken only where the page names it."""
    return cell.default is None or label_evidence(cell, candidate.reading) > 0.5


def in_a_sentence(cell: Cell, candidate: Candidate) -> float:
    """What it costs to take a number that is not the cell's value from among words that do not name the cell."""
    words = len(re.findall(r"(?<!\S)[^\W\d]+[,.]?(?!\S)", candidate.reading.label))
    if candidate.is_exact or words < 3 or label_evidence(cell, candidate.reading):
        return 0.0
    return 1.0 if words < 5 or candidate.evidence > SIGNIFICANT else 3.0


def spelling_cost(reading: Reading) -> float:
    return reading.cost - SECONDS_ALONE * (reading.kind == SECONDS)


def by_its_look(cell: Cell, reading: Reading, expected: float, doubt: float) -> Candidate:
    shown = next((pair for pair in shown_values(cell, expected) if pair[0] == reading.kind), None)
    evidence = (
        _WHOLLY_WRONG - doubt - spelling_cost(reading) - 2.5 * misfit_of_form(cell, reading, expected if shown else 1.0)
    )
    if not cell.rule and reading.is_figure and reading.places == cell.places:  # few pages leave out an input
        evidence += _AN_INPUT
    if not reading.is_figure:
        evidence -= 0.7
        if cell.places:
            return Candidate(-math.inf, reading, False, False, expected)
    if shown and reading.kind != "log":
        evidence -= 0.4 * min(abs(math.log10((reading.value + reading.unit) / (shown[1] + reading.unit))), 3)
    if shown and worth(reading) > 0:
        evidence = max(evidence, compared(reading, shown[1]).evidence - misfit_of_form(cell, reading, expected))
    return Candidate(evidence, reading, False, False, expected)
