"""How strongly a reading's digits say that it is the value that was expected.

Evidence is counted in digits: 3 means that an unrelated number would be as like once in a thousand times.
"""

import math
from bisect import bisect_left
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import lru_cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from formcalc.auditing.causes.pen_slips import undone
from formcalc.transcribing.figures.readings import Reading
from formcalc.transcribing.figures.spellings import ANGLE, LOG, NUMBER, SECONDS
from formcalc.transcribing.many_values import Column

ROUNDING = 1.6  # units of the last place by which a sound entry may differ
_DRIFT = 1.3  # the cost of a larger difference, as from a blunder higher up
_SLIP = 2.7  # the cost of one slip of the pen: its rarity, and the many slips that there are
_LOST_POINT = 1.5
_MIRRORED = 0.55
_WORTH_SEARCHING = 2.5
_CIRCLE = 1_296_000
_MOST = 10  # matches, other than exact ones
_NEIGHBOURS = 3  # on each side, by value


class Match(NamedTuple):
    evidence: float
    reading: Reading
    is_exact: bool
    is_slip: bool = False


def mirrored(reading: Reading) -> Reading:
    """A logarithm as its cologarithm, or an azimuth as its opposite. Its text stays the page's."""
    if not reading.mirror:
        value = -reading.value % 10 if reading.kind == LOG else (reading.value + _CIRCLE / 2) % _CIRCLE
        digits = digits_of(reading.kind, value, reading.places)
        reading.mirror = replace(
            reading, value=value, digits=digits, cost=reading.cost + _MIRRORED, worth=None, is_mirrored=True
        )
    return reading.mirror


def spread(reading: Reading) -> float:
    """The range in which an unrelated number, written like this one, might lie."""
    if reading.kind in (LOG, SECONDS):
        return 10.0 if reading.kind == LOG else 60.0
    least = reading.unit * (30 if reading.unit >= 1 else 100 if reading.unit > 0.005 else 300)
    if reading.kind == ANGLE and not reading.value % (_CIRCLE / 4):
        return least * 10**reading.dullness  # forms print 180° 00′ 00″ for their own ends
    wide = max(8 * reading.value, least)
    return min(wide, _CIRCLE) if reading.kind == ANGLE else wide


def worth(reading: Reading) -> float:
    """The evidence of an exact match."""
    if reading.worth is None:
        reading.worth = math.log10(spread(reading) / (2 * ROUNDING * reading.unit)) - reading.cost - reading.dullness
    return reading.worth


def nearness(reading: Reading, values: Column) -> Column:
    """`compared` for a column of values, but blind to slips."""
    gaps = np.abs(reading.value - values) / reading.unit
    excess = np.log10(np.maximum(gaps / ROUNDING, 1))
    evidence: Column = worth(reading) - excess - _DRIFT * np.minimum(excess, 1) + 0.3 * np.maximum(0.5 - gaps, -1)
    return evidence


def compared(reading: Reading, value: float, slips: bool = True) -> Match:
    """`value` is on the scale of the reading's own: a logarithm from 0 to 10, and else a size."""
    gap = abs(reading.value - value)
    if reading.kind in (LOG, SECONDS):
        gap = min(gap, abs(spread(reading) - gap))
    excess = math.log10(max(gap / (ROUNDING * reading.unit), 1))
    # A short entry is all last place, so one that is right to the digit says more.
    closeness = 0.3 * max(0.5 - gap / reading.unit, -1)
    near = Match(worth(reading) - excess - _DRIFT * min(excess, 1) + closeness, reading, excess < 0.3)
    if (
        slips
        and excess > 0.5
        and len(reading.digits) - 1 > near.evidence
        and (slip := slip_evidence(reading, value)) > near.evidence
    ):
        return Match(slip, reading, False, True)
    return near


@lru_cache(maxsize=4096)
def digits_of(kind: str, value: float, places: int) -> str:
    """A value's digits, as `Reading.digits` would have them."""
    if kind == LOG:
        return f"{value:.{places}f}".replace(".", "")[-places - 1 :]
    if kind == ANGLE:
        minutes, seconds = divmod(round(value, places), 60)
        value = minutes // 60 * 10_000 + minutes % 60 * 100 + seconds
    return f"{value:.{places}f}".replace(".", "").lstrip("0")


def slip_evidence(reading: Reading, value: float) -> float:
    """Of one digit changed, swapped, dropped or added, or of a misplaced point."""
    kind, shown = reading.kind, reading.digits
    if reading.text.endswith(("gon", "°", "km")):
        kind, value = NUMBER, value * 10.0**-reading.places / reading.unit
    if not shown or kind == SECONDS or not 0 < value < 1e12:
        return -math.inf
    value = round(value / 60) * 60 if kind == ANGLE and reading.unit == 60 else value
    right = digits_of(kind, value, 12 if kind != ANGLE else 8) + "0" * len(shown)
    size = len(shown) - 0.3 * (kind == ANGLE) * (len(shown) > 4) - reading.cost - reading.dullness
    if kind == ANGLE and abs((reading.value - value + 1800) % 3600 - 1800) < reading.unit < 1:  # only its degrees
        return size - _SLIP - 0.3 * (len(shown) > reading.places + 5)
    if kind == NUMBER and len(shown) > 2 and abs(int(shown[1:]) * reading.unit - value) < 1.1 * reading.unit:
        return len(shown) - reading.cost - _SLIP - 0.5  # a first digit that should not be there, before any zeros
    # One slip leaves the start of the digits whole, or else their end, give or take a place and the last one.
    if len(shown) > 6 and shown[:3] != right[:3] and shown[4:-2] not in right[2 : len(shown) + 1]:
        return -math.inf
    is_to_scale = kind == LOG or abs(len(digits_of(kind, value, reading.places)) - len(shown)) <= 1
    if _starts(right, shown, 0.6 if len(shown) < 4 else ROUNDING):
        moved = abs(math.log10(reading.value / value)) if kind == NUMBER else math.inf
        return max(size - _LOST_POINT, min(size, 1.5) if moved < 1.5 else -9) if moved < 6 else -math.inf
    if not is_to_scale or len(shown) < 3:
        return -math.inf
    at = next((place for place, digit in enumerate(shown) if digit != right[place]), len(shown) - 1)
    keeps_fields = kind == ANGLE and at < len(shown) - reading.places  # a digit more or less would move them
    texts = (text for _, text in undone(shown, right) if len(text) == len(shown) or not keeps_fields)
    if any(_starts(right, text, ROUNDING if len(text) > 4 else 0.6) for text in texts):
        return size - _SLIP
    # A first digit that should be there moves all the others.
    return size - _SLIP - 0.5 if kind == NUMBER and _starts(right[1:].lstrip("0") + "0" * 20, shown, 0.6) else -math.inf


def _starts(digits: str, start: str, units: float) -> bool:
    return abs(int(digits[: len(start) + 1].ljust(len(start) + 1, "0")) / 10 - int(start)) <= units


def _keys(digits: str) -> set[tuple[str, ...]]:
    """Strings that are one slip apart keep three of their first four digits in common."""
    return set(combinations(digits[:4], 3))


class Index:
    """The readings of one kind, for looking up by value."""

    def __init__(self, kind: str, readings: Iterable[Reading]) -> None:
        self.kind = kind
        self.readings = sorted((one for one in readings if one.kind == kind), key=lambda one: one.value)
        self._by_value: dict[float, list[Reading]] = {}
        self._by_key: dict[tuple[str, ...], list[Reading]] = {}
        for reading in self.readings:
            self._by_value.setdefault(reading.value, []).append(reading)
            for key in _keys(reading.digits) if reading.cost < 2 and kind != SECONDS else ():
                self._by_key.setdefault(key, []).append(reading)
        self._values = list(self._by_value)
        self._found: dict[tuple[float, bool], list[Match]] = {}

        # For whole columns of values: one reading of each value, and only those that could tell much.
        best = [max(same, key=worth) for same in self._by_value.values()]
        self.telling = [one for one in best if worth(one) > _WORTH_SEARCHING and one.cost < 1.9]
        # An input is exact however few its digits are, as 40° is.
        self.inputs = [one for one in best if one.cost < (1.9 if worth(one) > _WORTH_SEARCHING else 0.5)]
        self.inputs = [one for one in self.inputs if one.value or kind == ANGLE]
        self.values = np.array([one.value for one in self.telling])
        self.ranks = np.array([one.rank for one in self.telling])
        self.signs = np.array([-1 if one.sign < 0 else 1 for one in self.telling])
        self._slack = np.array([ROUNDING * one.unit for one in self.telling])
        self._worth = np.array([worth(one) for one in self.telling])
        self._luck = 10.0**-self._worth

    def matches(self, value: float, slips: bool) -> list[Match]:
        """The readings that are at all like the value, the most like first. Looking for `slips` is slow."""
        if (value, slips) not in self._found:
            place = bisect_left(self._values, value)
            values = self._values[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS]
            values += [round(value, places) for places in range(6)]  # a short entry may be farther than those
            candidates = dict.fromkeys(reading for near in values for reading in self._by_value.get(near, ()))
            for key in sorted(_keys(digits_of(self.kind, value, 8))) if slips and value < 1e12 else ():
                candidates.update(dict.fromkeys(self._by_key.get(key, ())))
            found = [compared(reading, value, slips) for reading in candidates]
            ranked = sorted((one for one in found if one.evidence > 0.2), key=lambda one: -one.evidence)
            self._found[value, slips] = [one for place, one in enumerate(ranked) if place < _MOST or one.is_exact]
        return self._found[value, slips]

    def room(self, reading: Reading, gap: float) -> float:
        """How far it is from a reading to the next other number, beyond `gap`."""
        values = self.values
        below, above = np.searchsorted(values, (reading.value - gap, reading.value + gap + reading.unit))
        sides = (*values[max(below - 1, 0) : below], *values[above : above + 1])
        return float(min((abs(value - reading.value) for value in sides), default=math.inf))

    def nearest(self, values: Column) -> tuple[Column, Column]:
        """For each value, the evidence of the best reading beside it, and its place in `telling`. Slips are unseen."""
        above = np.minimum(np.searchsorted(self.values, values), len(self.values) - 1)
        below = np.maximum(above - 1, 0)
        under, over = (np.abs(self.values[side] - values) / self._slack[side] for side in (below, above))
        places = np.where((under + 1) * self._luck[below] < (over + 1) * self._luck[above], below, above)
        excess = np.log10(np.maximum(np.where(places == below, under, over), 1))
        return np.fmax(self._worth[places] - excess - _DRIFT * np.minimum(excess, 1), 0), places


class Lookup:
    """The readings of a part of a page, by kind."""

    def __init__(self, readings: Iterable[Reading], shared: Collection[int] = ()) -> None:
        """`shared` are the groups of digits that another computation has, and that may be a length in this one too."""
        self.readings, self.shared = list(readings), shared
        self.memo: dict[Any, Any] = {}  # for callers, of what they have looked up
        self.of = {kind: Index(kind, self.readings) for kind in (LOG, NUMBER, ANGLE, SECONDS)}
        self.first = min((one.rank for one in self.readings), default=0)
        self.count = max((one.rank for one in self.readings), default=0) - self.first + 1
        self._mirrors: dict[str, Index] = {}

    def mirrors(self, kind: str) -> Index:
        if kind not in self._mirrors:
            plain = (one for one in self.of[kind].readings if one.cost < 1 and not one.lacks_degrees)
            self._mirrors[kind] = Index(kind, map(mirrored, plain))
        return self._mirrors[kind]
