"""What every position form shares: its head and foot, its conventions, its result, and pairs.

A form works in its own conventions. Azimuths and longitudes are turned to them where they enter the
work, and back where they leave it.
"""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from operator import itemgetter
from typing import Any, NamedTuple

from formcalc.catalog.parts import geodesic_route
from formcalc.catalog.parts.geodesic import Line, separation, true_line
from formcalc.catalog.parts.line_ties import direct_ties
from formcalc.catalog.parts.result_mistakes import OF_A_LONGITUDE, OF_AN_ANGLE, OF_AN_AZIMUTH, OF_THE_FAR_AZIMUTH
from formcalc.core.ellipsoids import Ellipsoid
from formcalc.core.notation import AZIMUTH, DEGREE, DIFFERENCE, INTERIOR, LATITUDE, Length, longitude
from formcalc.core.phrases import Phrase
from formcalc.core.sheet import HALVES
from formcalc.core.units import METRES
from formcalc.engine.builder import FormBuilder
from formcalc.engine.expression import RHO, Expr, Log, antilog, cos, log, sign, wrapped
from formcalc.engine.factors import M, N
from formcalc.engine.form import Variant
from formcalc.engine.graph import Failure, Values, index_of
from formcalc.engine.options import Option

HALF_CIRCLE = 180 * DEGREE
QUADRANT = 90 * DEGREE

# A line within its form's reach is still warned of when it is this far out, as happens near a pole.
_NOTABLE_ERROR_MM = 1000
# A form whose source states no reach is past it when it is this far out: five units in 0.001″.
_UNSTATED_REACH_ERROR_MM = 150
_LINES = {"": Phrase("the line"), "left": Phrase("the left line"), "right": Phrase("the right line")}
# Every form is within its reach on a line this short, or of its stated length, up to this latitude.
_ANY_FORMS_REACH_KM, _USUAL_LATITUDES = 10, 59

EXTENDED = Option("extended", "Add the higher terms for long lines.", False, bool)
EXTENDED_VARIANTS = (
    Variant("extended", "with the higher terms for long lines", {"extended": True}),
    Variant("not-extended", "without the higher terms for long lines", {"extended": False}),
)


class Places(NamedTuple):
    """The places of a printed form's main logarithms, positions and azimuths."""

    logarithm: int
    position: int
    azimuth: int


class Start(NamedTuple):
    """The known end of a line, in the sheet's conventions."""

    phi1: Expr
    lambda1: Expr
    alpha: Expr
    log_s: Log
    s: Expr  # the cell, which may be blank: rules read `log_s`


class End(NamedTuple):
    """The new end of a line, in the sheet's conventions."""

    phi2: Expr
    lambda2: Expr
    alpha_back: Expr


# How far a form's azimuth at the start is from the geodesic's, in degrees, for one that uses another curve.
AzimuthOffset = Callable[[Ellipsoid, Line], float]


def counted_from(form: FormBuilder, origin: str, azimuth: Expr) -> Expr:
    """A sheet's azimuth as counted from `origin`, or the reverse."""
    return azimuth if form.options["azimuth_from"] == origin else azimuth + HALF_CIRCLE


def positive_to(form: FormBuilder, side: str, longitude: Expr) -> Expr:
    """A sheet's longitude, or a difference of them, as positive to `side`, or the reverse."""
    return longitude if form.options["longitude_positive"] == side else -longitude


def pair_shape(entries: Mapping[str, str]) -> bool:
    """Whether the entries are those of two lines to one new station."""
    return "." in "".join(entries) and any(cell.startswith(("left.", "right.")) for cell in entries)


def direct_form(
    form: FormBuilder,
    places: Places,
    work: Callable[[FormBuilder, Start], End],
    azimuth_offset: AzimuthOffset | None = None,
    reach_degrees: int = 90,
) -> None:
    """Declare a direct form, as one line or as a pair, around the `work` that is its own."""
    form.graph.ties += direct_ties(bool(form.shape))
    lines = []
    for half, turn in ((form.part("left"), 1), (form.part("right"), -1)) if form.shape else ((form, 1),):
        start = _head(half, places, turn)
        end = work(half, start)
        half.answer(*end)
        report_line(half, places, start, end, azimuth_offset, reach_degrees)
        _allow_the_geodesic(half, start)
        lines.append((start, end))
    if form.shape:
        _close_pair(form, places, lines, azimuth_offset)


def _allow_the_geodesic(form: FormBuilder, start: Start) -> None:
    from_north = counted_from(form, "north", start.alpha)
    phi2, eastward, convergence = geodesic_route.direct(start.phi1, from_north, antilog(start.log_s))
    dlambda = positive_to(form, "east", eastward)
    differences = {"dphi_dms": phi2 - start.phi1, "dlambda_dms": dlambda, "dalpha_dms": convergence}
    answers = {"phi2": phi2, "lambda2": start.lambda1 + dlambda, "alpha_back": start.alpha + convergence + HALF_CIRCLE}
    geodesic_route.declare_route(form, {**differences, **answers})


def _head(form: FormBuilder, places: Places, turn: int) -> Start:
    alpha_ref = form.input("alpha_ref", AZIMUTH, places.azimuth, "azimuth of the known line")
    angle = form.input("angle", INTERIOR, places.azimuth, "angle from the known line")
    turned = alpha_ref + angle if turn > 0 else alpha_ref - angle
    alpha = form.angle("alpha", turned, AZIMUTH, places.azimuth, "azimuth α", enterable=True)
    phi1, lambda1 = known_station(form, places, "1", "")
    s = form.input("s", Length(unit=form.options["length_unit"]), places.logarithm - 5, "length s")
    log_s = form.log("log_s", log(s), places.logarithm, "log s", low=-3, enterable=True)
    form.require(sign(antilog(log_s)) > -1, "log_s", "a length cannot be negative, so its logarithm has no n")
    poleward = antilog(log_s) * cos(counted_from(form, "north", alpha)) * sign(phi1) * RHO / M(phi1)
    form.require(abs(phi1) + poleward < QUADRANT, "phi1", "the line runs over the pole, where the form fails")
    return Start(phi1, lambda1, alpha, log_s, s)


def known_station(form: FormBuilder, places: Places, number: str, prime: str) -> tuple[Expr, Expr]:
    """The inputs `phi1` and `lambda1`, or `phi2` and `lambda2`."""
    phi = form.input(f"phi{number}", LATITUDE, places.position, f"latitude φ{prime}")
    notation = longitude(form.options["longitude_positive"])
    lam = form.input(f"lambda{number}", notation, places.position, f"longitude λ{prime}")
    form.require(abs(phi) < QUADRANT, f"phi{number}", "the station is at a pole, where azimuths have no meaning")
    return phi, lam


def _latitude(form: FormBuilder, id: str, rule: Expr, places: int, label: str, equation: str = "") -> Expr:
    phi = form.angle(id, rule, LATITUDE, places, label, equation=equation)
    form.require(abs(phi) < QUADRANT, id, "the line runs over or too near the pole, where the form fails")
    return phi


def new_latitude(form: FormBuilder, places: Places, rule: Expr) -> Expr:
    return _latitude(form, "phi2", rule, places.position, "latitude φ′")


def mean_latitude(form: FormBuilder, rule: Expr, places: int, label: str = "½(φ + φ′)") -> Expr:
    return _latitude(form, "phi_mean", rule, places, label)


def foot_latitude(form: FormBuilder, places: int, rule: Expr, equation: str = "") -> Expr:
    """Where the perpendicular from the new station meets the known one's meridian."""
    return _latitude(form, "phi0", rule, places, "latitude of the foot φ₀", equation)


def new_longitude(form: FormBuilder, places: Places, lambda1: Expr, difference: Expr, side: str) -> Expr:
    """`dlambda_dms` and `lambda2`, from a `difference` in seconds that is positive to `side`."""
    positive = form.options["longitude_positive"]
    rule = positive_to(form, side, difference)
    dlambda = form.angle("dlambda_dms", rule, longitude(positive, "difference"), places.position, "Δλ")
    return form.angle("lambda2", lambda1 + dlambda, longitude(positive), places.position, "longitude λ′")


def back_azimuth(form: FormBuilder, places: Places, alpha: Expr, difference: Expr, equation: str = "") -> Expr:
    """`dalpha_dms` and `alpha_back`, from the convergence in seconds."""
    back = alpha + form.angle("dalpha_dms", difference, DIFFERENCE, places.azimuth, "Δα") + HALF_CIRCLE
    return form.angle("alpha_back", back, AZIMUTH, places.azimuth, "back azimuth α′", equation=equation)


def _line_reader(form: FormBuilder, start: Start, end: End) -> Callable[[Values], Line]:
    """What gives a sheet's line, or raises LookupError if a part of it is blank."""
    turn = 0 if form.options["azimuth_from"] == "north" else 180
    east = 1 if form.options["longitude_positive"] == "east" else -1
    angles, s = itemgetter(*map(index_of, (start.phi1, start.lambda1, start.alpha, *end))), index_of(start.s)

    def line(values: Values) -> Line:
        phi1, lambda1, alpha, phi2, lambda2, back = seconds = angles(values.numbers)
        if None in seconds:
            raise LookupError
        length = values.numbers[s]
        return Line(
            phi1 / DEGREE,
            east * lambda1 / DEGREE,
            alpha / DEGREE + turn,
            phi2 / DEGREE,
            east * lambda2 / DEGREE,
            back / DEGREE + turn + 180,
            (values.of(start.log_s) if length is None else length) * values.metres,
        )

    return line


def _geodesic_error(ellipsoid: Ellipsoid, line: Line, azimuth_offset: AzimuthOffset | None) -> float:
    """Metres from the line's end to that of the geodesic with the same start, azimuth and length."""
    azimuth = line.azi1 - (azimuth_offset(ellipsoid, line) if azimuth_offset else 0)
    true = true_line(ellipsoid, line.lat1, line.lon1, azimuth, line.s12)
    return separation(ellipsoid, true.lat2, true.lon2, line.lat2, line.lon2)


def report_line(
    form: FormBuilder,
    places: Places,
    start: Start,
    end: End,
    azimuth_offset: AzimuthOffset | None = None,
    reach_degrees: int = 90,
) -> None:
    """Declare a line's `result`, its distance from the true geodesic, and what moves it on the ground.

    `reach_degrees` is the highest latitude that the form is meant for.
    """
    decimals = places.position + 8
    for number, phi, lam, azimuth, mistakes in (
        (1, start.phi1, start.lambda1, counted_from(form, "north", start.alpha), OF_AN_AZIMUTH),
        (2, end.phi2, end.lambda2, counted_from(form, "south", end.alpha_back), OF_THE_FAR_AZIMUTH),
    ):
        form.result(f"lat{number}", phi / DEGREE, decimals, OF_AN_ANGLE)
        form.result(
            f"lon{number}",
            wrapped(form.from_greenwich(positive_to(form, "east", lam))) / DEGREE,
            decimals,
            OF_A_LONGITUDE,
        )
        form.result(f"azi{number}", wrapped(azimuth) / DEGREE, decimals, mistakes)
    # The later of two results with one name wins, so `s` is preferred to its logarithm.
    metres = Fraction(METRES[form.options["length_unit"]])
    for length in (antilog(start.log_s), start.s):
        form.result("s12", length * metres, places.position + 3)

    form.other_way([end.alpha_back], "The azimuth at the far end is the forward one, and not the back azimuth.")
    north, east = M(end.phi2) / RHO, N(end.phi2) * cos(end.phi2) / RHO
    across = antilog(start.log_s) / RHO
    form.sensitivity((end.phi2, north), (end.lambda2, east))
    form.sensitivity((end.alpha_back, across))
    # A fragment may hold a difference without the value that it is added to.
    for id, arm in (("dphi_dms", north), ("dlambda_dms", east), ("dalpha_dms", across)):
        if cell := form.graph.by_id.get(form.prefix + id):
            form.sensitivity((Expr("cell", detail=cell.index), arm))

    half, reach_km = form.prefix.rstrip("."), form.graph.reach_km
    line_of = _line_reader(form, start, end)

    def past_reach(line: Line, error_mm: float) -> Failure | None:
        subject = _LINES[half]
        if reach_km and line.s12 > 1000 * reach_km:
            reason = Phrase(
                "is {km:.1f} km long, past this form's reach of {reach_km} km", km=line.s12 / 1000, reach_km=reach_km
            )
        elif abs(line.lat1 + line.lat2) / 2 > reach_degrees:
            reason = Phrase("lies past this form's reach of {reach_degrees}° in latitude", reach_degrees=reach_degrees)
        elif error_mm > (_NOTABLE_ERROR_MM if reach_km else _UNSTATED_REACH_ERROR_MM):
            reason = Phrase("is past this form's reach at this latitude and these places")
        else:
            return None
        message = Phrase(
            "{subject} {reason}: its end is {error_mm:.1f} mm from the true geodesic's",
            subject=subject,
            reason=reason,
            error_mm=error_mm,
        )
        return Failure(message, error_mm if error_mm > _UNSTATED_REACH_ERROR_MM else None)

    def review(values: Values, result: dict[str, Any], warnings: list[str]) -> None:
        line = line_of(values)
        error_mm = 1000 * _geodesic_error(values.ellipsoid, line, azimuth_offset)
        (result[half] if half else result)["geodesic_error_mm"] = f"{error_mm:.3f}"
        if failure := past_reach(line, error_mm):
            warnings.append(failure.message)

    def reach(values: Values) -> Failure | None:
        line = line_of(values)
        if line.s12 <= 1000 * (reach_km or _ANY_FORMS_REACH_KM) and abs(line.lat1) <= _USUAL_LATITUDES:
            return None  # which saves solving the geodesic for nearly every sheet
        return past_reach(line, 1000 * _geodesic_error(values.ellipsoid, line, azimuth_offset))

    form.review(review)
    form.reach(reach)


def _close_pair(
    form: FormBuilder, places: Places, lines: list[tuple[Start, End]], azimuth_offset: AzimuthOffset | None
) -> None:
    (left_start, left_end), (_, right_end) = lines
    form.same_answer(left_end.phi2, right_end.phi2)
    form.same_answer(left_end.lambda2, right_end.lambda2)
    third_angle = right_end.alpha_back - left_end.alpha_back
    third = form.angle("third_angle", third_angle, AZIMUTH, places.azimuth, "third angle", closing=True)
    form.sensitivity((third, antilog(left_start.log_s) / RHO))
    # Four units in the last place of a position, and what the rounding of logarithms and azimuths adds.
    shift = min(form.shift, 0)
    slack = 4 * 31 * 10.0 ** -(min(places.position, 4) + shift)
    slack_per_metre = 5 * 10.0 ** -(min(places.logarithm, 8) + shift) + 10.0 ** -(places.azimuth + shift) / 2e5

    readers = [_line_reader(form, *line) for line in lines]

    def gap(values: Values) -> tuple[float, Line, Line]:
        left, right = (line_of(values) for line_of in readers)
        return separation(values.ellipsoid, left.lat2, left.lon2, right.lat2, right.lon2), left, right

    def check(values: Values) -> Failure | None:
        metres, left, right = gap(values)
        allowed = slack + slack_per_metre * (left.s12 + right.s12)
        if metres <= allowed or math.isnan(metres):
            return None
        if metres <= allowed + sum(_geodesic_error(values.ellipsoid, half, azimuth_offset) for half in (left, right)):
            return None
        return Failure(Phrase("the two halves of the pair end {metres:.3f} m apart", metres=metres), 1000 * metres)

    def review(values: Values, result: dict[str, Any], warnings: list[str]) -> None:
        result["lat2"], result["lon2"] = result["left"]["lat2"], result["left"]["lon2"]
        errors = (result[half]["geodesic_error_mm"] for half in HALVES)
        result["geodesic_error_mm"] = max(errors, key=float)
        result["misclosure_mm"] = f"{1000 * gap(values)[0]:.3f}"

    form.check(check)
    form.review(review)
