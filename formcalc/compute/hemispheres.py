"""The letters that are east in one language and west in another: O for Ost or Ouest, and T for Timur or Tây."""

import re
from collections.abc import Collection
from dataclasses import replace
from math import inf

from formcalc.compute.bind import bind
from formcalc.compute.fill import fill
from formcalc.core.notation.directions import EITHER_WAY
from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError

_LETTER = re.compile(rf"(?<![^\W\d])[{EITHER_WAY}](?![^\W\d])", re.IGNORECASE)
_ROUNDING = 30  # units of the last place, within which a written entry bears a reading out


def with_hemispheres_settled(sheet: Sheet, ids: Collection[str]) -> Sheet | None:
    """With E or W in these entries: the one that its arithmetic bears out, or else that which it has no letter for."""
    if not all(_LETTER.search(sheet.entries.get(id, "")) for id in ids):
        return None
    ways = {
        side: replace(sheet, entries={**sheet.entries, **{id: _LETTER.sub(side, sheet.entries[id]) for id in ids}})
        for side in "EW"
    }
    others = " ".join(text for id, text in sheet.entries.items() if id not in ids and re.search("[0-9]", text))
    costs = {side: (*_misfits(way), bool(re.search(rf"(?<![^\W\d]){side}\b", others))) for side, way in ways.items()}
    return None if costs["E"] == costs["W"] else ways[min(costs, key=costs.__getitem__)]


def _misfits(sheet: Sheet) -> tuple[float, int]:
    """How many entries are not what the inputs give, and how many warnings those draw."""
    try:
        bound, filled = bind(sheet), fill(sheet)
        worked = bind(filled.sheet)
    except FormcalcError:
        return inf, 0
    count = 0
    for index, entry in bound.written.items():
        cell = bound.graph.cells[index]
        if (twin := worked.graph.by_id.get(cell.id)) and (right := worked.written.get(twin.index)):
            gap = abs(entry.fraction - right.fraction) * 10 ** min(entry.places, right.places) / entry.coarse
            count += gap > _ROUNDING or entry.sign != right.sign
    return count, len(filled.warnings)
