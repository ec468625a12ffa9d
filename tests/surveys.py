"""Traverses and triangles observed without error along GeographicLib's geodesics on WGS 84."""

from geographiclib.geodesic import Geodesic

from formcalc import Sheet
from tests.support import dms

EARTH = Geodesic.WGS84


def rows_of(rows):
    return {f"rows.{n}.{column}": text for n, row in enumerate(rows, 1) for column, text in row.items()}


def survey(lat, lon, courses, north_east=False, mark=40.0, **options):
    """A sheet, and its stations' true positions. A course is (angle in degrees, or None on line; metres)."""
    origin, east = (0, 1) if north_east else (180, -1)
    rows, points, backsight = [], [(lat, lon)], mark
    for angle, metres in courses:
        rows.append({"station": f"S{len(rows) + 1}", "distance": f"{metres:.6f}"})
        if angle is not None:
            rows[-1]["angle"] = dms(angle)
        line = EARTH.Direct(*points[-1], backsight + (180 if angle is None else angle), metres)
        points.append((line["lat2"], line["lon2"]))
        backsight = line["azi2"] + 180
    rows.append({"station": f"S{len(rows) + 1}", "angle": "100 00 00"})
    entries = rows_of(rows)
    for end, (phi, lam), azimuth in (("start", points[0], mark), ("end", points[-1], backsight + 100)):
        entries[f"phi_{end}"], entries[f"lambda_{end}"] = dms(phi, 7), dms(east * lam, 7)
        entries[f"azimuth_{end}"] = dms((azimuth - origin) % 360, 7)
    if north_east:
        options |= {"azimuth_from": "north", "longitude_positive": "east"}
    return Sheet("traverse", entries, "wgs-84", options), points


def wandering(rng, count, longest=1000):
    courses = [(rng.uniform(140, 220), rng.uniform(longest / 4, longest)) for _ in range(count)]
    return [(rng.uniform(0, 360), longest), *courses[1:]]


def metres_apart(station, point):
    return EARTH.Inverse(float(station["lat"]), float(station["lon"]), *point)["s12"]


def interior_angle(at, first, second):
    """Clockwise at one point, from a second to a third."""
    return (EARTH.Inverse(*at, *second)["azi1"] - EARTH.Inverse(*at, *first)["azi1"]) % 360
