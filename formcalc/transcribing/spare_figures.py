"""The numbers that found no cell, and which of them may be a sheet's wrong entries."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from formcalc.core.notation import DEGREE
from formcalc.transcribing.draft import Draft
from formcalc.transcribing.figures.readings import Figures, Reading
from formcalc.transcribing.figures.spellings import ANGLE, LOG, NUMBER
from formcalc.transcribing.matching.gaps import Place, places
from formcalc.transcribing.matching.significance import SHORT

_MARGIN = 2.6  # lines above and below a sheet's entries that still count as among them
_ASIDE = 30  # and characters beside them
_NEAR = 40  # lines within which a figure is listed with a sheet at all


class Spare(NamedTuple):
    reading: Reading
    is_inside: bool  # it stands among the entries, though it may only repeat one
    is_stray: bool  # it may be a wrong entry


def spare_figures(figures: Figures, drafts: Sequence[Draft]) -> list[list[Spare]]:
    """For each draft."""
    areas = [_Area(draft) for draft in drafts]
    taken = {group for area in areas for reading in area.readings for group in reading.groups}
    spare: dict[_Area, list[Spare]] = {area: [] for area in areas}
    leftovers = list(_leftovers(figures, taken)) if areas else []
    # A short computation that quotes its entries more than once is no form with a line miscopied.
    quoting = [
        area for area in areas if area.is_short and sum(area.surrounds(one) and area.has(one) for one in leftovers) > 1
    ]
    for reading in leftovers:
        if not reading.is_figure:
            continue
        distances = {area: area.distance(reading) for area in areas}
        nearest = min(areas, key=distances.__getitem__)
        is_figure = not _is_printed_form(reading)
        holders = [area for area in areas if is_figure and area.surrounds(reading)]
        # A figure between two computations is the nearer one's.
        holders = [area for area in holders if distances[area] < distances[nearest] + 1]
        is_entry = bool(holders) and not any(area.has(reading) for area in areas)
        is_entry = is_entry and not any(area.sums_to(reading) for area in holders)
        # A wrong entry may repeat another, or stand at the sheet's edge.
        wanting = [area for area in areas if is_figure and area.wants(reading)]
        wanting = [area for area in wanting if not (area in quoting and (area.has(reading) or area.sums_to(reading)))]
        if wanting or distances[nearest] < _NEAR:
            for area in dict.fromkeys([*holders, *wanting] or [nearest]):
                is_inside = area in holders or area in wanting
                spare[area].append(Spare(reading, is_inside, area in wanting or (is_entry and is_inside)))
    return list(spare.values())


def _leftovers(figures: Figures, taken: set[int]) -> Iterator[Reading]:
    """The numbers that no entry covers, and the ends of those that entries cover in part."""
    pieces = {one.groups: one for one in figures.readings if len(one.groups) == 1 and one.kind == NUMBER}
    for reading in figures.plain:
        if taken.isdisjoint(reading.groups):
            yield reading
        elif reading.groups[0] not in taken and re.fullmatch(r"[0-9]+[° ]+[0-9]{2}[' ]+[0-9]{2}.*", reading.shown):
            yield reading  # an angle whose degrees no entry has
        else:
            rest = (pieces.get(range(group, group + 1)) for group in reading.groups if group not in taken)
            yield from (replace(piece, sign=1) for piece in rest if piece and len(piece.shown) > 2)


def _is_printed_form(reading: Reading) -> bool:
    """Forms print the 180° that is added to an azimuth, and old ones the logarithm of the radius."""
    if re.fullmatch(r"10[.,]0+", reading.shown):
        return True
    return reading.value in ((180 * DEGREE, 360 * DEGREE) if reading.kind == ANGLE else (180, 360))


class _Area:
    """Where a sheet's entries stand."""

    def __init__(self, draft: Draft) -> None:
        self.readings = [*draft.readings.values(), *draft.witnesses]
        self.is_short = len(self.readings) < SHORT
        self._places: dict[int, list[Place]] = {}  # by the lines on which each may be
        for place in places(draft.working, draft.readings):
            rows = {round(other.row) + step for other, _ in place.near for step in range(-3, 4)}
            for row in rows if not (place.entry and draft.working.form.rows) else ():
                self._places.setdefault(row, []).append(place)
        self._rows = min(one.row for one in self.readings), max(one.row for one in self.readings)
        self._sides = min(one.left for one in self.readings), max(one.right for one in self.readings)

    def has(self, reading: Reading) -> bool:
        """Whether a number only repeats an entry, to as many places or fewer. With another sign it does not."""
        for one in self.readings:
            value = reading.value * (DEGREE if (one.kind, reading.kind) == (ANGLE, NUMBER) else 1)  # decimal degrees
            unit = reading.unit * value / reading.value if reading.value else reading.unit
            is_rounded = len(reading.digits) > 1 and (one.unit <= unit < 0.5 or (value != reading.value and unit < 1))
            is_same = one.text == reading.text or (is_rounded and abs(one.value - value) < 0.6 * max(unit, one.unit))
            is_same |= one.kind == LOG and one.digits == reading.digits.zfill(len(one.digits))
            if is_same and (one.sign < 0) == (reading.sign < 0):
                return True
        return False

    def wants(self, reading: Reading) -> bool:
        return any(place.wants(reading) for place in self._places.get(round(reading.row), ()))

    def sums_to(self, reading: Reading) -> bool:
        """Whether a logarithm is the sum or the difference of two entries, which a form adds to a third at once."""
        logs = [one.value for one in self.readings if one.kind == LOG and one.unit == reading.unit]
        if not self.is_short or reading.kind == ANGLE or reading.unit > 2e-5 or reading.value > 20:
            return False
        sums = (each for one, other in combinations(logs, 2) for each in (one + other, one - other, other - one))
        return any(abs((each - reading.value + 5) % 10 - 5) < 0.5 * reading.unit for each in sums)

    def distance(self, reading: Reading) -> float:
        return min(abs(one.row - reading.row) + abs(one.left - reading.left) / 20 for one in self.readings)

    def surrounds(self, reading: Reading) -> bool:
        is_level = self._rows[0] - _MARGIN < reading.row < self._rows[1] + _MARGIN
        return is_level and self._sides[0] - _ASIDE < reading.right and reading.left < self._sides[1] + _ASIDE
