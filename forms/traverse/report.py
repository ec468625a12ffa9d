"""What a traverse says of itself: its result, its limits, its warnings, and what moves it on the ground."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from formcalc.catalog.parts.closures import suits_readings
from formcalc.catalog.parts.geodesic import separation, true_line
from formcalc.catalog.parts.position import positive_to
from formcalc.catalog.parts.result_mistakes import OF_A_LONGITUDE, OF_AN_ANGLE
from formcalc.core.notation import DEGREE
from formcalc.core.phrases import SEMICOLON, Phrase, joined
from formcalc.core.rows import (
    row_id,
    row_name,
)
from formcalc.core.units import METRES
from formcalc.engine.builder import FormBuilder
from formcalc.engine.expression import RHO, Expr, wrapped
from formcalc.engine.graph import Check, Failure, Values

from .blunders import Blunders
from .courses import Factors, Fixed, Station
from .orders import ORDERS, required_order

LONGEST_COURSE = 1000  # metres; the form's formulas drop their second terms

_OPEN = Phrase(
    "the traverse is open, so nothing checks its angles, distances or positions; to close it, give "
    "phi_end, lambda_end and azimuth_end"
)
_NO_CLOSING_SIGHT = Phrase("no azimuth closes the traverse, so only its end’s position checks its angles")
_MOST_WARNINGS = 10
_SECOND = 31.0  # metres on the ground, at most
_ARC = math.radians(1 / DEGREE)
# σ₀ passes this by chance once in a hundred traverses: the root of χ²(0.99)/n for n conditions.
_LARGEST_SIGMA0 = {2: 2.15, 3: 1.94}


class Closures(NamedTuple):
    length: Expr
    angle_count: Expr
    azimuth: Expr
    error_per_angle: Expr
    phi_computed: Expr
    lambda_computed: Expr
    sigma0: Expr | None
    north: Expr
    east: Expr
    linear: Expr
    ratio: Expr
    ppm: Expr


def report(
    form: FormBuilder,
    start: Fixed,
    stations: Sequence[Station],
    shots: Sequence[Station],
    factors: Factors,
    closures: Closures,
    blunders: Blunders,
) -> None:
    _ground(form, stations, shots, factors, closures.length)
    if form.shape.closes_in_azimuth:
        form.sensitivity((closures.error_per_angle, closures.length / RHO))
    else:
        form.caution(_NO_CLOSING_SIGHT)
    form.sensitivity((closures.north, 1), (closures.east, 1))
    form.sensitivity((closures.linear, 1))
    form.sensitivity((closures.ppm, closures.length / 10**6))
    _limits(form, closures, blunders)
    metres = METRES[form.options["length_unit"]]
    form.result("length", closures.length * metres, 3)
    if form.shape.closes_in_azimuth:
        form.result("azimuth_closure", closures.azimuth, 3)
    form.result("misclosure_mm", closures.linear * metres * 1000, 0)
    if closures.sigma0 is not None:
        form.result("sigma0", closures.sigma0, 2)
    _stations(form, stations, shots)

    def against_geodesics(values: Values, result: dict[str, Any], warnings: list[str]) -> None:
        metres = _geodesic_error(form, values, start, stations, closures)
        result["geodesic_error_mm"] = f"{1000 * metres:.3f}"
        # Worth a word when it is more than rounding, and a fair part of what the traverse may be out by.
        rounding = 2 * _SECOND * 10.0 ** -form.places(3) * math.sqrt(len(stations))
        allowed = values.of(closures.length) * values.metres / float(required_order(form).ratio)
        if metres > max(rounding, allowed / 10):
            advice = Phrase("shorten the courses")
            if form.options["radius"] == "mean":
                advice = Phrase('leave out radius = "mean"')
            elif form.options["factors"] == "traverse":
                advice = Phrase('set factors = "course"')
            warnings.append(
                Phrase(
                    "the form's approximations put {metres:.3f} m into the closure; {advice} to avoid that",
                    metres=metres,
                    advice=advice,
                )
            )

    form.review(against_geodesics)


def report_open(
    form: FormBuilder, stations: Sequence[Station], shots: Sequence[Station], factors: Factors, length: Expr
) -> None:
    _ground(form, stations, shots, factors, length)
    form.caution(_OPEN)
    form.result("length", length * METRES[form.options["length_unit"]], 3)
    _stations(form, stations, shots)


def _ground(
    form: FormBuilder, stations: Sequence[Station], shots: Sequence[Station], factors: Factors, length: Expr
) -> None:
    north, east, across = 1 / factors.M, 1 / factors.P, length / RHO
    for station in (*stations, *shots):
        is_fixed = station is stations[0] or (station is stations[-1] and not form.shape.is_open)
        form.answer(station.phi, station.lam, is_given=is_fixed)
        form.sensitivity((station.phi, north), (station.lam, east))
        form.sensitivity((station.azimuth, across if station is stations[-1] else station.s / RHO))


def _limits(form: FormBuilder, closures: Closures, blunders: Blunders) -> None:
    order, angles = required_order(form), [station.angle for station in blunders.stations if station.turns]

    def azimuth(values: Values) -> Failure | None:
        seconds, count = abs(values.of(closures.azimuth)), values.of(closures.angle_count)
        allowed = float(order.azimuth) * math.sqrt(abs(count))
        if seconds <= allowed:
            return None
        limit = f"{allowed:.1f}″ ({float(order.azimuth):g}″·√{count:.0f})"
        length = values.get(closures.length)
        effect = None if length is None else 1000 * seconds * _ARC * length * values.metres
        return Failure(
            Phrase("the azimuth closure of {seconds:.1f}″ is past the limit of {limit}", seconds=seconds, limit=limit),
            effect,
            only_if_stated=("order", "azimuth_limit") if suits_readings(values, angles, seconds) else (),
        )

    def position(values: Values) -> Failure | None:
        ratio = values.of(closures.ratio)
        # Fixed positions that are printed to few places can open a short traverse by themselves.
        ends = (blunders.start.phi, blunders.start.lam, blunders.end.phi, blunders.end.lam)
        rounding = _SECOND * math.hypot(*map(values.rounding, ends)) / values.metres
        if ratio >= order.ratio or (
            rounding and (values.of(closures.linear) - rounding) * float(order.ratio) <= values.of(closures.length)
        ):
            return None
        message = Phrase(
            "the position closure of 1:{ratio:,.0f} is past the limit of 1:{limit:,}",
            ratio=ratio,
            limit=int(order.ratio),
        )
        return Failure(message, 1000 * values.of(closures.linear) * values.metres)

    def review(values: Values, result: dict[str, Any], warnings: list[str]) -> None:
        met = {"position_order": [name for name, its in ORDERS.items() if values.of(closures.ratio) >= its.ratio]}
        if form.shape.closes_in_azimuth:
            seconds = abs(values.of(closures.azimuth)) / math.sqrt(values.of(closures.angle_count))
            met = {"azimuth_order": [name for name, its in ORDERS.items() if seconds <= its.azimuth]} | met
        for key, orders in (*met.items(), ("order", min(met.values(), key=len))):
            result[key] = orders[0] if orders else "none"
        if (
            closures.sigma0 is not None
            and (sigma0 := values.of(closures.sigma0)) > _LARGEST_SIGMA0[2 + form.shape.closes_in_azimuth]
        ):
            warnings.append(
                Phrase(
                    "the corrections are {sigma0:.1f} times what the standard errors allow: "
                    "look for a blunder, or raise sigma_angle and sigma_distance",
                    sigma0=sigma0,
                )
            )

    def placed(check: Check, values: Values) -> Failure | None:
        """The failure, with the inputs that could cause it. Where both closures fail, the second names them."""
        if (failure := check(values)) and not failure.only_if_stated:
            with suppress(LookupError, ArithmeticError):
                # The field work is not to blame for the form's own approximations.
                approximation = _geodesic_error(form, values, blunders.start, blunders.stations, closures)
                if position(values) and 2 * approximation > values.of(closures.linear) * values.metres:
                    return failure
                failure = failure._replace(suspects=blunders.suspects(values))
                if check is position or not position(values):
                    blame = blunders.sentence(values, failure.suspects)
                    return failure._replace(message=joined([failure.message, blame], SEMICOLON))
        return failure

    if form.shape.closes_in_azimuth:
        form.check(partial(placed, azimuth))
    form.check(partial(placed, position))
    form.review(review)


def _stations(form: FormBuilder, stations: Sequence[Station], shots: Sequence[Station]) -> None:
    fixed = (stations[0],) if form.shape.is_open else (stations[0], stations[-1])
    rows = sorted((*stations, *shots), key=lambda station: station.number)
    for station in rows:
        point = form.part(f"stations.{station.number}")
        point.result("lat", station.phi / DEGREE, 11, OF_AN_ANGLE)
        point.result(
            "lon", wrapped(form.from_greenwich(positive_to(form, "east", station.lam))) / DEGREE, 11, OF_A_LONGITUDE
        )

    def review(values: Values, result: dict[str, Any], warnings: list[str]) -> None:
        points = result["stations"] = result.pop("stations")
        for index, station in enumerate(rows):
            if station.origin:
                kind = {"kind": "side-shot", "from": _name(values, station.origin)}
            elif station in fixed:
                kind = {"kind": "fixed"}
            else:
                kind = {"kind": "traverse" if station.turns or station is stations[-1] else "on-line"}
            points[index] = {"name": _name(values, station)} | points[index] | kind
        warnings += _long_courses(values, stations, shots)

    form.review(review)


def _name(values: Values, station: Station) -> str:
    return values.texts.get(row_id(station.number, "station"), str(station.number))


def _long_courses(values: Values, stations: Sequence[Station], shots: Sequence[Station]) -> list[str]:
    lengths: dict[Station, float] = {}
    leader = stations[0]
    for station in (*stations[:-1], *shots):
        leader = leader if station.convergence is None else station
        lengths[leader] = lengths.get(leader, 0) + values.of(station.s) * values.metres
    warnings: list[str] = [
        Phrase(
            "{row}: the course to {station} is {metres:,.1f} m long, past the form's limit of 1 km"
            if station.origin
            else "{row}: the course from {station} is {metres:,.1f} m long, past the form's limit of 1 km",
            row=row_name(station.number),
            station=_name(values, station),
            metres=metres,
        )
        for station, metres in lengths.items()
        if round(metres, 3) > LONGEST_COURSE
    ]
    if len(warnings) > _MOST_WARNINGS + 1:
        warnings[_MOST_WARNINGS:] = [Phrase("{n} more courses are over 1 km", n=len(warnings) - _MOST_WARNINGS)]
    return warnings


def _geodesic_error(
    form: FormBuilder, values: Values, start: Fixed, stations: Sequence[Station], closures: Closures
) -> float:
    """Metres from the computed end to where the same corrected angles and lengths lead along true geodesics."""
    east = 1 if form.options["longitude_positive"] == "east" else -1
    origin = 0 if form.options["azimuth_from"] == "north" else 180
    lat, lon = values.of(start.phi) / DEGREE, east * values.of(start.lam) / DEGREE
    azimuth = values.of(stations[0].azimuth) / DEGREE + origin
    before = values.of(stations[0].field_azimuth)
    for station in stations[:-1]:
        if station.turns and station is not stations[0]:
            field = values.of(station.field_azimuth)
            correction = values.of(station.angle_correction) if form.shape.closes_in_azimuth else 0
            azimuth += (field - before + correction) / DEGREE
            before = field
        line = true_line(values.ellipsoid, lat, lon, azimuth, values.of(station.s) * values.metres)
        lat, lon, azimuth = line.lat2, line.lon2, line.azi2
    computed = values.of(closures.phi_computed) / DEGREE, east * values.of(closures.lambda_computed) / DEGREE
    return separation(values.ellipsoid, lat, lon, *computed)
