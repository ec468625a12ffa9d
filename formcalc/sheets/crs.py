"""Positions on a sheet's own datum, transformed to WGS 84 by PROJ. Nothing is downloaded."""

import math
import re
import textwrap
import warnings
from contextlib import suppress
from typing import Any, NamedTuple

from formcalc.core.ellipsoids import from_data
from formcalc.errors import FormcalcError
from formcalc.files.source import warn, warn_once

_FLAG, _CHOICE = "--crs", "--transformation"
_LISTED = 6
_WGS_84 = 4326
_SAME_AXIS = 1.0  # metres. Editions of one ellipsoid differ by less, and no shift of datum is so good.


class Transformed(NamedTuple):
    lat: float
    lon: float
    transformation: str
    accuracy: float | None  # metres, as the EPSG dataset states it
    area: str  # that it was made for


class ToWgs84:
    """`name` is a geographic CRS as PROJ knows it, such as EPSG:4267.

    `choice` narrows the transformations: an EPSG code, or words from the name or the area of one.
    """

    def __init__(self, name: str, choice: str | None = None) -> None:
        try:
            import pyproj
            from pyproj.transformer import TransformerGroup
        except ImportError:
            cause = 'transforming positions needs pyproj; install it with: pip install "formcalc[crs]"'
            raise FormcalcError(cause, _FLAG) from None
        pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
        try:
            crs = pyproj.CRS.from_user_input(name).to_2d()
        except pyproj.exceptions.CRSError:
            raise FormcalcError(f"{name[:60]!r} is not known; give a code such as EPSG:4267", _FLAG) from None
        if not crs.is_geographic:
            base = crs.is_projected and crs.geodetic_crs and crs.geodetic_crs.to_authority()
            hint = f"; its datum's is {':'.join(base)}" if base else ""
            raise FormcalcError(f"{crs.name} is not a system of latitudes and longitudes{hint}", _FLAG)
        with warnings.catch_warnings(action="ignore"):  # that a better one needs a grid which is not installed
            group = TransformerGroup(crs, _WGS_84, always_xy=True, allow_ballpark=False)
        if not group.transformers:
            cause = f"no transformation from {crs.name} to WGS 84 is installed"
            raise FormcalcError(f"{cause}, and a guess may be hundreds of metres out", _FLAG)
        best_first = sorted(group.transformers, key=lambda one: (_accuracy(one) is None, _accuracy(one), _extent(one)))
        self._transformers = _chosen(best_first, choice) if choice else best_first
        self._told: set[str] = set()
        self._crs: Any = crs
        self.name = f"{crs.name} ({':'.join(code)})" if (code := crs.to_authority()) else crs.name
        self._mismatches: dict[str, str] = {}

    def transformed(self, lat: float, lon: float) -> Transformed:
        """`lat` and `lon` are in degrees, east of Greenwich. Raises FormcalcError outside the transformation's area."""
        meridian, unit = self._crs.prime_meridian, math.degrees(self._crs.axis_info[0].unit_conversion_factor)
        own_lon = math.remainder(lon - math.degrees(meridian.longitude * meridian.unit_conversion_factor), 360)
        used, *others = [one for one in self._transformers if _covers(one.area_of_use, lat, lon)] or [None]
        new_lon, new_lat = used.transform(own_lon / unit, lat / unit) if used else (math.inf, math.inf)
        if not math.isfinite(new_lat + new_lon):
            cause = f"no installed transformation from {self.name} to WGS 84 covers {lat:.3f}°, {lon:.3f}°"
            raise FormcalcError(f"{cause}; check the CRS, and which longitudes the sheet counts as positive", _FLAG)
        # An area is known only by the rectangle round it, which takes in parts of its neighbours.
        if rivals := [_described(one) for one in others if _area(one) != _area(used)]:
            cause = f"{_described(used)} is used; if the stations are not in that area, name another with {_CHOICE}"
            warn_once(self._told, _name(used), _FLAG, "\n  ".join([f"{cause}:", *rivals[:_LISTED]]))
        return Transformed(new_lat, new_lon, _name(used), _accuracy(used), _area(used))

    def mismatch(self, ellipsoid: str, source: str) -> str:
        """A warning, where the sheet's ellipsoid is not the datum's. It is told once on standard error."""
        if ellipsoid not in self._mismatches:
            ours, theirs = from_data(ellipsoid), self._crs.ellipsoid
            axes = float(ours.a), float(ours.a) * float(1 - ours.flattening)
            is_same = math.dist(axes, (theirs.semi_major_metre, theirs.semi_minor_metre)) < _SAME_AXIS
            text = f"the sheet's ellipsoid is {ellipsoid}, but that of {self.name} is {theirs.name}"
            self._mismatches[ellipsoid] = "" if is_same else f"{text}, so its positions may not be on that datum"
            if not is_same:
                warn(source, self._mismatches[ellipsoid])
        return self._mismatches[ellipsoid]


def _chosen(transformers: list[Any], choice: str) -> list[Any]:
    from pyproj.crs import CoordinateOperation  # type: ignore[attr-defined]
    from pyproj.exceptions import CRSError

    words = choice
    if code := re.fullmatch(r"(?i)(?:epsg:)?([0-9]{4,5})", choice):
        with suppress(CRSError):
            words = CoordinateOperation.from_epsg(code[1]).name
    if chosen := [one for one in transformers if words.casefold() in f"{_name(one)}\n{_area(one)}".casefold()]:
        return chosen
    raise FormcalcError(f"no installed transformation has {choice[:60]!r} for its code, name or area", _CHOICE)


def _name(transformer: Any) -> str:
    steps = [step for step in transformer.description.split(" + ") if "axis order" not in step.lower()]
    return " + ".join(steps) or "none needed"


def _accuracy(transformer: Any) -> float | None:
    return float(transformer.accuracy) if transformer.accuracy >= 0 else None


def _area(transformer: Any) -> str:
    return str(transformer.area_of_use.name).rstrip(".") if transformer.area_of_use else "anywhere"


def _extent(transformer: Any) -> float:
    area = transformer.area_of_use
    return float((area.north - area.south) * _width(area)) if area else math.inf


def _described(transformer: Any) -> str:
    accuracy = _accuracy(transformer)
    stated = "no stated accuracy" if accuracy is None else f"{accuracy:g} m"
    return f'"{_name(transformer)}" ({stated}, for {textwrap.shorten(_area(transformer), 90, placeholder="…")})'


def _width(area: Any) -> float:
    return float(area.east - area.west + 360 * (area.east < area.west))


def _covers(area: Any, lat: float, lon: float) -> bool:
    if area is None:
        return True
    return bool(area.south <= lat <= area.north and (lon - area.west) % 360 <= _width(area))
