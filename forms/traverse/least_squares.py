"""A traverse's least-squares adjustment, by three conditions: azimuth, latitude and longitude.

The equal shares of the azimuth closure already meet the first. Counting the stations' places from their
centroid makes the other two independent of it, which leaves two normal equations however long the traverse is.
With no closing azimuth there are only those two, and the places count from the end.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from formcalc.catalog.parts.position import positive_to
from formcalc.core.notation import AZIMUTH, Length, Number
from formcalc.engine.builder import FormBuilder
from formcalc.engine.expression import RHO, Expr, as_expr, share, sign, sqrt, total, wrapped

from .courses import Factors, Station, distance_scale, distance_unit


class Errors(NamedTuple):
    """The standard errors of the observations."""

    angle: Expr
    distance: Expr
    ppm: Expr


class Shift(NamedTuple):
    """Seconds of latitude and longitude."""

    phi: Expr
    lam: Expr


class Solution(NamedTuple):
    shifts: list[Shift]  # of the end of each course
    rotations: list[Expr]  # of each row's azimuth
    sigma0: Expr


def standard_errors(form: FormBuilder) -> Errors:
    """The inputs. They are always on the form, so that one sheet can be adjusted either way."""
    unit, used = distance_unit(form), form.options["adjustment"] == "least-squares"

    def given(id: str, notation: Number, places: int, label: str, default: str, seconds: int = 0) -> Expr:
        return form.input(id, notation, places, label, default=default if used else None, seconds=seconds)

    usual_distance = "0.015" if unit.endswith("ft") else "0.005"
    errors = Errors(
        given("sigma_angle", Number(), 1, "standard error of an angle, ″", "5.0", seconds=1),
        given("sigma_distance", Length(unit=unit), 3, "standard error of a distance", usual_distance),
        given("sigma_ppm", Number(), 1, "further error of a distance, ppm", "5.0"),
    )
    form.require(errors.angle > 0, "sigma_angle", "a standard error must be more than zero")
    form.require(sign(errors.ppm) > -1, "sigma_ppm", "this cannot be negative")
    form.require(errors.distance + errors.ppm > 0, "sigma_distance", "a standard error must be more than zero")
    return errors


def adjust(
    form: FormBuilder, stations: Sequence[Station], errors: Errors, factors: Factors, span: Shift, azimuth_closure: Expr
) -> Solution:
    """`span` is from the fixed start to the fixed end."""
    courses, turning = stations[:-1], [station for station in stations if station.turns]
    levers, is_oriented = _angle_levers(form, stations), form.shape.closes_in_azimuth
    variances = {course: _distance_variance(course, errors) for course in courses}
    angle_variance = errors.angle**2

    def along(course: Station) -> tuple[Expr, Expr]:
        return course.dnorth / course.s, course.deast / course.s

    def normal(id: str, label: str, i: int, j: int) -> Expr:
        angles = total(levers[station][i] * levers[station][j] for station in turning)
        distances = total(variances[course] * along(course)[i] * along(course)[j] for course in courses)
        # These grow as the cube of the length, and an entry of more than 14 figures is slow to audit.
        places = 12 if len(stations) < 100 else 8 if len(stations) < 3000 else 5
        return form.number(id, angle_variance * angles / RHO**2 + distances, places, label)

    nn = normal("normal_nn", "[aa/p]", 0, 0)
    ne = normal("normal_ne", "[ab/p]", 0, 1)
    ee = normal("normal_ee", "[bb/p]", 1, 1)
    # Δφ and Δλ are written to 3 cm, which would pass for error in the observations: the closures are taken afresh.
    dphi = total(course.dnorth * course.M for course in courses)
    dlambda = total(course.deast * (course.P + following.P) for course, following in pairwise(stations)) / 2
    north = form.number("misclosure_north", (span.phi - dphi) / factors.M, 4, "closure to be adjusted, north")
    east = form.number("misclosure_east", wrapped(span.lam - dlambda) / factors.P, 4, "closure to be adjusted, east")
    determinant = nn * ee - ne * ne
    k_north = form.number("correlate_north", (north * ee - east * ne) / determinant, 8, "correlate, north")
    k_east = form.number("correlate_east", (east * nn - north * ne) / determinant, 8, "correlate, east")
    squares = azimuth_closure**2 / (len(turning) * angle_variance) + k_north * north + k_east * east
    sigma0 = form.number(
        "sigma0", sqrt(abs(squares) / (2 + is_oriented)), 2, "standard error of unit weight", signed=False
    )

    solution = Solution([], [], sigma0)
    rotation, shift = as_expr(0), Shift(as_expr(0), as_expr(0))
    for station in stations:
        row = station.form
        if station.turns:
            a, b = levers[station]
            before = rotation
            turned = before + angle_variance * (a * k_north + b * k_east) / RHO
            rotation = row.number("rotation", turned, 6, "further correction to the azimuth")
            residual = share(1, before, rotation, row.places(3))
            residual = station.angle_correction + residual if is_oriented else residual
            row.number("angle_residual", residual, 3, "whole correction to the angle")
        row.angle("adjusted_azimuth", station.azimuth + rotation, AZIMUTH, 3, "adjusted azimuth")
        solution.rotations.append(rotation)
        if station is not stations[-1]:
            a, b = along(station)
            stretch = row.number("s_residual", variances[station] * (a * k_north + b * k_east), 4, "correction to s")
            turn = positive_to(form, "east", rotation) / RHO
            north, east = stretch * a - station.deast * turn, stretch * b + station.dnorth * turn
            shift = Shift(
                row.number("phi_shift", shift.phi + north * factors.M, 6, "shift of φ″ so far"),
                row.number("lambda_shift", shift.lam + east * factors.P, 6, "shift of λ″ so far"),
            )
            solution.shifts.append(shift)
    return solution


def _distance_variance(course: Station, errors: Errors) -> Expr:
    row = course.form
    rule = errors.distance * distance_scale(row) + errors.ppm * course.s / 10**6
    return row.number("sigma_s", rule, 6, "standard error of s", signed=False) ** 2


def _angle_levers(form: FormBuilder, stations: Sequence[Station]) -> dict[Station, tuple[Expr, Expr]]:
    """For each angle, how far north and east a radian added to it moves the end, the azimuth staying closed."""
    places = {stations[0]: (as_expr(0), as_expr(0))}
    for course, station in pairwise(stations):
        north, east = places[course]
        places[station] = (
            station.form.number("north", north + course.dnorth, 3, "ΣΔN to this station"),
            station.form.number("east", east + course.deast, 3, "ΣΔE to this station"),
        )
    turning = [station for station in stations if station.turns]
    north, east = places[stations[-1]]
    if form.shape.closes_in_azimuth:
        north, east = (
            form.number(f"centroid_{name}", total(places[one][axis] for one in turning) / len(turning), 6, label)
            for axis, (name, label) in enumerate((("north", "mean ΣΔN"), ("east", "mean ΣΔE")))
        )
    return {
        station: (
            positive_to(form, "east", places[station][1] - east),
            positive_to(form, "east", north - places[station][0]),
        )
        for station in turning
    }
