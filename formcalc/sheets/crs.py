"""Positions on a sheet's own datum, transformed to WGS 84 by PROJ. Nothing is downloaded."""

import math
from typing import Any, NamedTuple

from formcalc.core.ellipsoids import from_data
from formcalc.errors import FormcalcError
from formcalc.files.source import warn

_FLAG = "--crs"
_WGS_84 = 4326
_SAME_AXIS = 1.0  # metres. Editions of one ellipsoid differ by less, and no shift of datum is so good.


class Transformed(NamedTuple):
    lat: float
    lon: float
    transformation: str
    accuracy: float | None  # metres, as the EPSG dataset states it


class ToWgs84:
    """`name` is a geographic CRS as PROJ knows it, such as EPSG:4267."""

    def __init__(self, name: str) -> None:
        try:
            import pyproj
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
        try:
            self._transformer: Any = pyproj.Transformer.from_crs(crs, _WGS_84, always_xy=True, allow_ballpark=False)
        except pyproj.exceptions.ProjError:
            cause = (
                f"no transformation from {crs.name} to WGS 84 is installed, and a guess may be hundreds of metres out"
            )
            raise FormcalcError(cause, _FLAG) from None
        self._crs: Any = crs
        self.name = f"{crs.name} ({':'.join(code)})" if (code := crs.to_authority()) else crs.name
        self._mismatches: dict[str, str] = {}

    def transformed(self, lat: float, lon: float) -> Transformed:
        """`lat` and `lon` are in degrees, east of Greenwich. Raises FormcalcError outside the transformation's area."""
        from pyproj.exceptions import ProjError

        meridian, unit = self._crs.prime_meridian, math.degrees(self._crs.axis_info[0].unit_conversion_factor)
        own_lon = math.remainder(lon - math.degrees(meridian.longitude * meridian.unit_conversion_factor), 360)
        new_lon, new_lat = self._transformer.transform(own_lon / unit, lat / unit)
        try:
            operation = self._transformer.get_last_used_operation()
        except ProjError:  # there was only one to use
            operation = self._transformer
        if not math.isfinite(new_lat + new_lon) or not _covers(operation.area_of_use, lat, lon):
            cause = f"no installed transformation from {self.name} to WGS 84 covers {lat:.3f}°, {lon:.3f}°"
            raise FormcalcError(f"{cause}; check the CRS, and which longitudes the sheet counts as positive", _FLAG)
        steps = [step for step in operation.description.split(" + ") if "axis order" not in step.lower()]
        accuracy = operation.accuracy if operation.accuracy >= 0 else None
        return Transformed(new_lat, new_lon, " + ".join(steps) or "none needed", accuracy)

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


def _covers(area: Any, lat: float, lon: float) -> bool:
    if area is None:
        return True
    width = area.east - area.west + 360 * (area.east < area.west)
    return bool(area.south <= lat <= area.north and (lon - area.west) % 360 <= width)
