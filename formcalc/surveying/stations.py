"""The survey's stations: where each belongs, and how far the faults had moved it."""

import math
from collections.abc import Callable, Iterable
from operator import attrgetter

from formcalc.catalog.parts.geodesic import separation
from formcalc.core.ellipsoids import ellipsoid_text
from formcalc.core.notation import DEGREE
from formcalc.engine.ties import Quantity
from formcalc.surveying.mentions import POSITION, Mention
from formcalc.surveying.results import Station, millimetres
from formcalc.surveying.tracing import Trace
from formcalc.surveying.values import Values


class Stations:
    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.members = trace.joined.members
        self.spellings: dict[str, dict[str, int]] = {}  # with the number of sheets that have each
        self.first_sheet: dict[str, int] = {}
        self._halves: dict[int, dict[object, Mention]] = {}
        self._changed = {*trace.changes, *(mention for fault in trace.faults for mention in fault.results)}
        for number in trace.joined.order:
            for key, spelling in self.members[number].spellings.items():
                counts = self.spellings.setdefault(key, {})
                counts[spelling] = counts.get(spelling, 0) + 1
                self.first_sheet.setdefault(key, number)

    def name(self, key: str) -> str:
        """As most sheets spell it."""
        return max(self.spellings[key], key=self.spellings[key].__getitem__)

    def origin(self, key: str) -> tuple[Mention, Mention] | None:
        """The latitude and longitude that first fix a station."""
        latitudes, longitudes = (self.trace.joined.origins.get((quantity.value, key)) for quantity in POSITION)
        return (latitudes[0], longitudes[0]) if latitudes and longitudes else None

    def moved(
        self, mention: Mention, trace: Trace, worked: Callable[[Mention], Values] = attrgetter("written")
    ) -> float | None:
        """Metres from a position as it was `worked` to where `trace` puts it. `mention` is either half of it."""
        if mention.sheet not in self._halves:
            halves = (one for one in self.members[mention.sheet].mentions if one.quantity in POSITION)
            self._halves[mention.sheet] = {_half(one.quantity, one): one for one in halves}
        latitude, longitude = (self._halves[mention.sheet].get(_half(quantity, mention)) for quantity in POSITION)
        if not (latitude and longitude):
            return None
        written, right = (worked(latitude), worked(longitude)), tuple(map(trace.right, (latitude, longitude)))
        if written == right:
            return 0.0
        points = (_degrees(values) for values in (*written, *right))
        metres = separation(self.members[latitude.sheet].ellipsoid, *points)
        return metres if math.isfinite(metres) else None  # as from a latitude past the pole

    def listed(self, doubted: Iterable[int]) -> list[Station]:
        """`doubted` are the sheets on which something is, or may be, wrong that could not be put right."""
        sound = self._sound_sheets(set(doubted))
        return [self._station(key, sound) for key in self.spellings]

    def _sound_sheets(self, doubted: set[int]) -> set[int]:
        """Those whose answers their own audits trust, as they do those of every sheet behind them."""
        joined, sound = self.trace.joined, set[int]()
        for number in joined.order:
            is_trusted = self.members[number].trusted and number not in doubted and number not in self.trace.mended
            if is_trusted and joined.parents(number) <= sound:
                sound.add(number)
        return sound

    def _station(self, key: str, sound: set[int]) -> Station:
        origin = self.origin(key)
        member = self.members[origin[0].sheet if origin else self.first_sheet[key]]
        about = member.source, ellipsoid_text(member.ellipsoid), member.datum
        name, spellings = self.name(key), tuple(self.spellings[key])
        if not origin:
            return Station(name, None, None, "unplaced", *about, None, None, spellings)
        latitude, longitude = origin
        lat, lon = _degrees(self.trace.right(latitude)), math.remainder(_degrees(self.trace.right(longitude)), 360)
        fixings = self.trace.joined.origins[latitude.key]
        is_changed = any(mention in self._changed for half in origin for mention in self.trace.joined.origins[half.key])
        moves = [self.moved(fixing, self.trace) for fixing in fixings] if is_changed else [0.0]
        moved = max((metres for metres in moves if metres is not None), default=None)
        trusted = False if moved != 0 else True if latitude.sheet in sound and not latitude.is_given else None
        kind = "fixed" if latitude.is_given else "computed"
        return Station(name, f"{lat:.9f}", f"{lon:.9f}", kind, *about, millimetres(moved), trusted, spellings)


def _degrees(values: Values) -> float:
    return values[0].common / DEGREE


def _half(quantity: Quantity, mention: Mention) -> object:
    """A sheet may fix one station twice, in two of its parts."""
    return quantity, mention.tie.stations, mention.cell.rpartition(".")[0]
