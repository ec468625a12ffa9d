"""Two lines to one new station, which a form holds as the halves of a pair."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations

from formcalc.core.sheet import HALVES
from formcalc.errors import FormcalcError
from formcalc.transcribing.figures.likeness import Lookup
from formcalc.transcribing.figures.readings import Figures
from formcalc.transcribing.matching.cell_values import in_range, role_of
from formcalc.transcribing.matching.improving import with_loose_inputs
from formcalc.transcribing.matching.working import Trial, Working

_PAIR = {f"{HALVES[0]}.": ""}  # an outline
_SAME_STATION = 2.0  # seconds


def joined_in_pairs(found: Sequence[Working], figures: Figures) -> list[Working]:
    joined: dict[Working, Working | None] = {working: working for working in found}
    for one, other in combinations(found, 2):
        if joined[one] is one and joined[other] is other and _meet(one, other):
            with suppress(FormcalcError, KeyError):
                joined[one], joined[other] = _pair(one, other, figures), None
    return [working for working in joined.values() if working]


def _meet(one: Working, other: Working) -> bool:
    form = one.form
    if form is not other.form or form.shape(_PAIR) == form.shape({}):
        return False
    cells = [one.plan.all_cells[index] for index in one.plan.answers]
    gaps = [
        (role_of(cell), abs(abs(in_range(cell, one.ideal[cell.index])) - abs(in_range(cell, other.ideal[twin.index]))))
        for cell in cells
        if (twin := other.plan.by_id.get(cell.id))
    ]
    # Where a longitude is not on the page, the latitude must do.
    roles = ("latitude", "longitude") if _has_longitudes(one) and _has_longitudes(other) else ("latitude",)
    same = [gap < _SAME_STATION for role, gap in gaps if role in roles]
    return bool(same) and all(same) and any(gap > _SAME_STATION for role, gap in gaps if role == "azimuth")


def _has_longitudes(working: Working) -> bool:
    candidates = (working.taken.get(cell.index) for cell in working.plan.cells if role_of(cell) == "longitude")
    return all(candidate and candidate.is_exact and not candidate.reading.cost > 1 for candidate in candidates)


def _pair(one: Working, other: Working, figures: Figures) -> Working:
    one, other = sorted((one, other), key=_position)
    setting = max((one, other), key=lambda working: working.score).trial.setting._replace(outline=_PAIR)
    ranks = [rank for each in (one, other) for rank in (each.lookup.first, each.lookup.first + each.lookup.count)]
    lookup = Lookup(reading for reading in figures.readings if min(ranks) <= reading.rank < max(ranks))
    pairs = []
    for halves in ((one, other), (other, one)):
        given = {
            f"{half}.{id}": value
            for half, working in zip(HALVES, halves, strict=True)
            for id, value in working.trial.given.items()
            if working.plan.by_id[id].index not in working.plan.feeders and f"{half}.{id}" in setting.plan.by_id
            if role_of(working.plan.by_id[id]) != "longitude" or _has_longitudes(working)
        }
        pairs.append(with_loose_inputs(Working(Trial(setting, given), lookup)))
    return pairs[pairs[1].score > pairs[0].score + 0.3]


def _position(working: Working) -> float:
    """Earlier on the page, or to the left, is less."""
    readings = [candidate.reading for candidate in working.taken.values()]
    return sum(one.row + one.left / 8 for one in readings) / len(readings)
