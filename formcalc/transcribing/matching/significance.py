"""Whether a working is a computation that the page holds, and not luck or a scrap of some other one."""

import math
from collections.abc import Sequence

from formcalc.transcribing.figures.likeness import ROUNDING
from formcalc.transcribing.figures.readings import Reading
from formcalc.transcribing.matching.candidates import SIGNIFICANT
from formcalc.transcribing.matching.cell_values import shown_values
from formcalc.transcribing.matching.working import Working

FEWEST = 4  # figures that could make a computation
ENOUGH = 5.0  # digits of evidence, beyond luck, that a part of a computation needs
_ENOUGH_FOR_A_WHOLE = 3.8  # which luck has far fewer ways to make
_INEXACT = 0.7
SHORT = 16  # entries, under which a computation counts as short
_FEW_NUMBERS = 15


def is_significant(working: Working) -> bool:
    """Whether rules join more of the numbers than luck, repeated numbers or a printed table of logarithms would."""
    cells, given, taken = working.plan.all_cells, working.trial.given, working.taken
    seen = {candidate.reading.digits[:5] for index, candidate in taken.items() if cells[index].id in given}
    evidence, joins = [], working.closing > 0
    for index, candidate in taken.items():
        is_new = candidate.reading.digits[:5] not in seen or (candidate.is_exact and len(cells[index].reads) > 1)
        is_given = cells[index].id in given or (index in working.plan.feeders and _is_alone(working, index))
        is_new = is_new and (candidate.reading.groups[0] not in working.lookup.shared or candidate.evidence > 4.2)
        if not is_given and is_new and candidate.evidence > 1:
            seen.add(candidate.reading.digits[:5])
            evidence.append(min(candidate.evidence, _rarity(working, index)) - _INEXACT * (not candidate.is_exact))
            joins |= evidence[-1] > 2 and len(_sources(working, index)) > 1
    is_whole = _is_whole(working)
    luck = sum((0.5 if is_whole else 1.5) if working.plan.by_id[id].enterable else 3.0 for id in given)
    is_several = len(evidence) + (working.closing > SIGNIFICANT) >= 2
    proof = min(sum(evidence) + working.closing - luck, working.score)
    proof -= math.log10(max(working.lookup.count / _FEW_NUMBERS, 1))  # more numbers give luck more places to start from
    return joins and is_several and proof > (_ENOUGH_FOR_A_WHOLE if is_whole else ENOUGH)


def _rarity(working: Working, index: int) -> float:
    """The digits that a match shows, given how thickly the page's other numbers lie about it.

    In a list of positions, some latitude is like any that can be worked out.
    """
    reading, own = working.taken[index].reading, {candidate.reading.rank for candidate in working.taken.values()}
    if len(own) >= SHORT or reading.is_mirrored:
        return math.inf
    others = (one for one in working.lookup.of[reading.kind].telling if one.rank not in own and one.cost < 0.5)
    apart = sorted(gap for one in others if (gap := abs(one.value - reading.value)) > 30 * reading.unit)
    candidate, cell = working.taken[index], working.plan.all_cells[index]
    miss = (
        0
        if candidate.is_slip
        else abs(dict(shown_values(cell, candidate.expected)).get(reading.kind, 0) - reading.value)
    )
    return math.log10(apart[2] / 3 / max(miss, ROUNDING * reading.unit)) if apart[2:] else math.inf


def _is_alone(working: Working, feeder: int) -> bool:
    """A length with no logarithm beside it is the input itself, and no check."""
    return working.plan.feeders[feeder].index not in working.taken


def _sources(working: Working, index: int) -> set[int]:
    """The nearest cells above one that the page has, or that were given."""
    cells, found, waiting, seen = working.plan.all_cells, set(), [index], set[int]()
    while waiting:
        for read in (read for read in cells[waiting.pop()].reads if read not in seen):
            seen.add(read)
            if read in working.taken or cells[read].id in working.trial.given:
                found.add(read)
            else:
                waiting.append(read)
    return found


def _is_whole(working: Working) -> bool:
    """Whether it runs from the inputs, but for one, to an answer that rests on several of them."""
    plan, taken, given = working.plan, working.taken, working.trial.given
    answers = {index for answer in plan.answers for index in (answer, *plan.readers[answer]) if index in plan.main}
    inputs = {candidate.reading.digits for index, candidate in taken.items() if plan.all_cells[index].id in given}
    reached = (
        taken[index].evidence > 2 and sum(plan.all_cells[need].id in given for need in plan.needs[index]) > 1
        for index in answers & taken.keys()
        if taken[index].reading.digits not in inputs
    )
    return sum(cell.id not in given for cell in plan.free) <= 1 and any(reached)


def share_explained(working: Working, rest: Sequence[Reading]) -> tuple[int, float]:
    """How many of the figures where it stands are its own, and what share of them that is."""
    candidates = working.taken.values()
    sure = [
        candidate.reading for candidate in candidates if candidate.evidence > (0 if candidate.is_exact else SIGNIFICANT)
    ]
    ranks, digits = [one.rank for one in sure if one.groups[0] not in working.lookup.shared], {x.digits for x in sure}
    span = range(min(ranks, default=0) - 3, max(ranks, default=0) + 4)
    among = [one.rank in ranks or one.digits in digits for one in rest if one.rank in span]
    return sum(among), sum(among) / max(len(among), 1)
