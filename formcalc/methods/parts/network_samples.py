"""The inputs of realistic triangles, stations and traverses, and of hard ones.

They are drawn in whole numbers and closed with the engine's own correctly rounded work, so that one seed
gives one sheet on every platform. Angles are in seconds here, and a traverse's in its form's conventions.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING

from formcalc.ellipsoid import Ellipsoid
from formcalc.engine.arithmetic import HandWork
from formcalc.engine.method import Method
from formcalc.engine.rounding import parameters
from formcalc.methods.parts.rows import Row, joined_rows
from formcalc.notation import AZIMUTH, DEGREE, INTERIOR, LATITUDE, Notation, Number, Text, longitude
from formcalc.notation.angles import CIRCLE

if TYPE_CHECKING:
    from random import Random

Entries = dict[str, str]
Exact = Fraction | int

_LONGITUDE = longitude("west")


def _text(notation: Notation, value: Exact, places: int) -> str:
    return notation.write(notation.make(round(value * 10**places), places))


def _drawn(rng: "Random", low: int, high: int, places: int) -> Fraction:
    return Fraction(rng.randrange(low * 10**places, high * 10**places), 10**places)


def _worked(method: Method, entries: Mapping[str, str], *wanted: str) -> list[Fraction]:
    graph = method.graph(method.settle({}), entries)
    cells = ((graph.by_id[id], text) for id, text in entries.items())
    given = {cell.index: cell.notation.read(text) for cell, text in cells if not isinstance(cell.notation, Text)}
    work = HandWork(graph, parameters(Ellipsoid.named(method.ellipsoid))).run(given)
    return [entry.fraction for id in wanted if (entry := work.entries[graph.by_id[id].index])]


def triangle_sample(method: Method, rng: "Random") -> Entries:
    """A well-shaped triangle on a side of 5 to 80 km, which closes within 3″."""
    entries = {
        "phi_mean": _text(LATITUDE, 60 * rng.randrange(-3600, 3600), 0),
        "side23": _text(Number(), _drawn(rng, 5000, 80000, 2), 2),
        "observed2": _text(INTERIOR, _drawn(rng, 35 * DEGREE, 75 * DEGREE, 2), 2),
        "observed3": _text(INTERIOR, _drawn(rng, 35 * DEGREE, 75 * DEGREE, 2), 2),
    }
    kind = rng.randrange(6)
    if kind == 0:
        return entries
    (concluded,) = _worked(method, entries, "spherical1")
    entries["observed1"] = _text(INTERIOR, concluded + _drawn(rng, -3, 3, 2), 2)
    return entries | {f"weight{n}": str(rng.randrange(1, 5)) for n in (1, 2, 3) if kind == 1}


def triangle_hard_cases() -> dict[str, Entries]:
    def case(side: str, *angles: str, phi: str = "39 05 00") -> Entries:
        return {"phi_mean": phi, "side23": side} | {f"observed{n}": text for n, text in enumerate(angles, 1) if text}

    plain = case("25783.10", "38 08 34.52", "86 20 54.50", "55 30 34.23")
    return {
        "closure-not-a-multiple-of-three": plain,
        "weighted": plain | {"weight1": "1", "weight2": "4", "weight3": "0.5"},
        "share-on-a-tie": plain | {"observed1": "38 08 34.53", "weight1": "1", "weight2": "2", "weight3": "2"},
        "concluded-at-the-new-station": case("25783.10", "", "86 20 54.50", "55 30 33.73"),
        "concluded-at-a-known-station": case("25783.10", "38 08 34.02", "86 20 54.50", ""),
        "sides-of-200-km": case("200000.00", "60 00 29.31", "60 00 29.31", "60 00 29.31"),
        "right-angle": case("1000.00", "90 00 00.00", "30 00 00.00", "60 00 00.00"),
        "obtuse": case("25783.10", "150 00 00.10", "20 00 00.10", "10 00 00.10"),
        "needle": case("100.00", "0 30 00.00", "89 45 00.00", "89 45 00.00"),
        "carry-at-60": case("1000.00", "59 59 59.99", "59 59 59.99", "59 59 59.99"),
        "more-places-than-the-form": case("1000.00", "60 00 00.005", "59 59 59.995", "60 00 00.015"),
        "on-the-equator": plain | {"phi_mean": "0 00 00"},
        "southern": plain | {"phi_mean": "-33 52 00"},
    }


def _station(*angles: Sequence[str]) -> Entries:
    return joined_rows([dict(zip(("from", "to", "angle", "weight"), row, strict=False)) for row in angles])


def station_sample(rng: "Random") -> Entries:
    """A round of three to six angles that closes the horizon, and up to three of their sums."""
    count = rng.randrange(3, 7)
    directions = [n * CIRCLE // count + _drawn(rng, 0, 40 * DEGREE, 2) for n in range(count)]
    ends = [*pairwise([*range(count), 0]), *((n, n + 2) for n in range(rng.randrange(min(4, count - 1))))]
    rows = []
    for first, second in ends:
        angle = (directions[second] - directions[first]) % CIRCLE + _drawn(rng, -1, 1, 2)
        rows.append((chr(65 + first), chr(65 + second), _text(INTERIOR, angle, 2), str(rng.randrange(1, 5))))
    return _station(*rows)


def station_hard_cases() -> dict[str, Entries]:
    parts = ("A", "B", "40 10 20.30"), ("B", "C", "49 49 40.70")
    return {
        "horizon": _station(*parts, ("C", "A", "270 00 00.00")),
        "sum-of-parts": _station(*parts, ("A", "C", "89 59 59.00")),
        "sum-before-its-parts": _station(("A", "C", "89 59 59.00"), *parts),
        "weighted": _station((*parts[0], "1"), (*parts[1], "0.25"), ("A", "C", "89 59 59.00", "16")),
        "sum-across-the-first-target": _station(*parts, ("C", "A", "270 00 00.00"), ("C", "B", "310 10 18.10")),
        "angle-and-its-explement": _station(parts[0], ("B", "A", "319 49 41.20")),
        "repeated-angle-on-a-tie": _station(parts[0], ("A", "B", "40 10 20.31")),
        "closes-exactly": _station(*parts, ("A", "C", "90 00 01.00")),
        "nothing-to-adjust": _station(*parts),
        "targets-in-line": _station(("A", "B", "0 00 00.20"), ("B", "C", "75 00 00.00"), ("A", "C", "74 59 58.00")),
    }


def _start(phi: Exact, lam: Exact, azimuth: Exact, rows: Sequence[Row]) -> Entries:
    return {
        "phi_start": _text(LATITUDE, phi, 3),
        "lambda_start": _text(_LONGITUDE, lam, 3),
        "azimuth_start": _text(AZIMUTH, azimuth, 3),
    } | joined_rows([{"station": f"T{number}"} | row for number, row in enumerate(rows, 1)])


def _closed(method: Method, entries: Entries, closures: Sequence[Exact]) -> Entries:
    """The traverse, with an end that it misses by these seconds of latitude, longitude and azimuth."""
    ends = {"phi": LATITUDE, "lambda": _LONGITUDE, "azimuth": AZIMUTH}
    entries = entries | {f"{name}_end": entries[f"{name}_start"] for name in ends}
    for _ in range(3):  # the mean latitude and the angles' corrections depend on the end
        computed = _worked(method, entries, *(f"{name}_computed" for name in ends))
        for (name, notation), value, closure in zip(ends.items(), computed, closures, strict=True):
            entries[f"{name}_end"] = _text(notation, value + closure, 3)
    return entries


def traverse_sample(method: Method, rng: "Random") -> Entries:
    """Six to ten courses of 150 to 900 m, in half the samples with an on-line station and a side shot."""

    def observed(low: int, high: int) -> Row:
        angle = _text(INTERIOR, _drawn(rng, low * DEGREE, high * DEGREE, 1), 1)
        return {"angle": angle, "distance": _text(Number(), _drawn(rng, 150, 900, 3), 3)}

    rows = [observed(0, 360), *(observed(140, 220) for _ in range(rng.randrange(5, 10)))]
    if rng.randrange(2):
        rows[1]["distance"] = _text(Number(), _drawn(rng, 150, 450, 3), 3)
        rows[2] = {"distance": _text(Number(), _drawn(rng, 150, 450, 3), 3)}
        rows.insert(4, {"from": "T4"} | observed(40, 140))
    rows.append({"angle": observed(0, 360)["angle"]})
    phi, lam = _drawn(rng, -60 * DEGREE, 60 * DEGREE, 3), _drawn(rng, 0, CIRCLE, 3)
    entries = _start(phi, lam, _drawn(rng, 0, CIRCLE, 3), rows)
    entries["mean_height"] = _text(Number(), _drawn(rng, 0, 2000, 1), 1)
    closures = [Fraction(rng.randrange(-3, 4), 1000), Fraction(rng.randrange(-3, 4), 1000), _drawn(rng, -9, 9, 3)]
    return _closed(method, entries, closures)


def traverse_hard_cases(method: Method) -> dict[str, Entries]:
    def rows(*angles: str, distance: str = "612.345") -> list[Row]:
        return [*({"angle": angle, "distance": distance} for angle in angles), {"angle": "95 00 00.0"}]

    def case(phi: Exact, lam: Exact, legs: Sequence[Row], mark: Exact = 0) -> Entries:
        return _closed(method, _start(phi, lam, mark, legs), (Fraction(2, 1000), Fraction(-1, 1000), Fraction("4.001")))

    north, west = Fraction("135521.162"), Fraction("330257.976")
    # With the mark due south, the first angle is the first azimuth: these head north-east.
    bent = rows("220 10 30.5", "200 20 10.3", "150 45 59.9", "190 00 00.1")
    square = rows("180 00 00.0", "270 00 00.0", "270 00 00.0", "270 00 00.0")
    loop = [*square[:-1], {"station": "T1", "angle": "90 00 03.0"}]
    shots = [{"from": "T2", "angle": "75 00 00.0", "distance": "120.500"}, {"from": "T6"} | bent[1]]
    return {
        "north-west": case(north, west, bent),
        "north-east": case(north, -west, bent),
        "south-west": case(-north, west, bent),
        "south-east": case(-north, -west, bent),
        "across-the-equator": case(-20, west, bent),
        "along-the-equator": case(0, west, rows("90 00 00.0", "180 00 00.0")),
        "across-180": case(north, 30 - 180 * DEGREE, bent),
        "across-greenwich": case(north, 30, bent),
        "cardinal-courses": case(north, west, square[:3] + square[-1:]),
        "azimuth-through-zero": case(north, west, rows("0 00 01.0", "179 59 57.0", "180 00 05.0"), CIRCLE - 1),
        "one-course": case(north, west, rows("220 10 30.5")),
        "on-line-stations": case(north, west, [bent[0], {"distance": "100.000"}, {"distance": "200.001"}, *bent[1:]]),
        "side-shots": case(north, west, [*bent, *shots]),
        "course-over-1-km": case(north, west, rows("220 10 30.5", "200 20 10.3", distance="1500.000")),
        "below-sea-level": _closed(method, _start(north, west, 0, bent) | {"mean_height": "-85.5"}, (0, 0, 1)),
        "loop": _start(north, west, 0, loop),
    }
