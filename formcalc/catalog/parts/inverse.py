"""What the inverse forms share: two known stations at the head, and a direction and a length at the foot.

They work with azimuths from south and with west positive, as the direct forms that they undo.
"""

from typing import Any, NamedTuple

from formcalc.catalog.parts import geodesic_route
from formcalc.catalog.parts.line_ties import inverse_ties
from formcalc.catalog.parts.position import (
    End,
    Places,
    Start,
    counted_from,
    known_station,
    mean_latitude,
    positive_to,
    report_line,
)
from formcalc.catalog.parts.tangents import angle_from, log_quotient
from formcalc.core.notation import AZIMUTH, DIFFERENCE, Length, longitude
from formcalc.engine.builder import FormBuilder
from formcalc.engine.expression import RHO, Expr, Log, antilog, cos, log, sin, where, wrapped
from formcalc.engine.graph import Values


class Stations(NamedTuple):
    """The two ends, and their differences in seconds."""

    phi1: Expr
    lambda1: Expr
    phi2: Expr
    lambda2: Expr
    phi_mean: Expr
    minus_dphi: Expr
    dlambda: Expr  # positive to the west


class Found(NamedTuple):
    alpha: Expr
    log_s: Log
    s: Expr


class InverseBuilder(FormBuilder):
    """A form whose seconds keep their printed places when its logarithms have fewer.

    An azimuth on a short line hangs on the last digits of the given positions, which must not be rounded away.
    """

    def __init__(self, form: FormBuilder) -> None:
        super().__init__(form.graph, form.shift, form.variant, form.prefix)
        self.in_full = FormBuilder(form.graph, max(form.shift, 0), form.variant, form.prefix)

    def number(self, *arguments: Any, **traits: Any) -> Expr:
        return self.in_full.number(*arguments, **traits)


def two_stations(sheet: InverseBuilder, places: Places) -> Stations:
    form = sheet.in_full
    phi1, lambda1 = known_station(form, places, "1", "")
    phi2, lambda2 = known_station(form, places, "2", "′")
    dphi = form.angle("dphi_dms", phi2 - phi1, DIFFERENCE, places.position, "Δφ")
    notation = longitude(form.options["longitude_positive"], "difference")
    difference = form.angle("dlambda_dms", wrapped(lambda2 - lambda1), notation, places.position, "Δλ")
    phi_mean = mean_latitude(form, (phi1 + phi2) / 2, 2)
    minus_dphi = form.number("minus_dphi", -dphi, 4, "−Δφ")
    dlambda = form.number("dlambda", positive_to(form, "west", difference), 4, "Δλ in seconds")
    return Stations(phi1, lambda1, phi2, lambda2, phi_mean, minus_dphi, dlambda)


def direction_and_length(
    form: FormBuilder,
    places: Places,
    log_x: Log,
    log_y: Log,
    id: str,
    symbol: str,
    equations: tuple[str, str] = ("", ""),
) -> Found:
    """The azimuth `id`, `log_s` and `s`, from x = s sin α and y = s cos α."""
    main = places.logarithm
    log_tan = form.log("log_tan_alpha", log_quotient(log_x, log_y), main, f"log tan {symbol}", equation=equations[0])
    turned = counted_from(form, "south", angle_from(log_tan, log_x, log_y))
    azimuth = form.angle(id, turned, AZIMUTH, places.azimuth, f"azimuth {symbol}")
    alpha = counted_from(form, "south", azimuth)
    log_sin = form.log("log_sin_alpha", log(sin(alpha)), main, f"log sin {symbol}", low=-9)
    log_cos = form.log("log_cos_alpha", log(cos(alpha)), main, f"log cos {symbol}", low=-9)

    # The larger of x and y gives the length best, but either will do where they are alike.
    x, y = abs(antilog(log_x)), abs(antilog(log_y))
    by_x, by_y = log_x - log_sin, log_y - log_cos
    larger = Log(where(x > y, antilog(by_x), antilog(by_y)))
    log_s = form.log("log_s", larger, main, "log s", low=-3, equation=equations[1])
    form.allow(log_s, by_x, 3 * x > y, "s from x, the smaller side")
    form.allow(log_s, by_y, 3 * y > x, "s from y, the smaller side")
    s = form.cell("s", antilog(log_s), Length(unit=form.options["length_unit"]), 2, "length s")
    return Found(azimuth, log_s, s)


def report_inverse(
    form: FormBuilder, places: Places, ends: Stations, found: Found, alpha_back: Expr, reach_degrees: int = 90
) -> None:
    alpha, log_s, s = found
    form.answer(alpha, alpha_back, s)
    form.graph.ties += inverse_ties()
    start = Start(ends.phi1, ends.lambda1, alpha, log_s, s)
    report_line(form, places, start, End(ends.phi2, ends.lambda2, alpha_back), None, reach_degrees)
    eastward = positive_to(form, "east", wrapped(ends.lambda2 - ends.lambda1))
    leaving, convergence, length = geodesic_route.inverse(ends.phi1, ends.phi2, eastward)
    azimuths = {
        "alpha": counted_from(form, "north", leaving),
        "alpha_back": counted_from(form, "south", leaving + convergence),
    }
    geodesic_route.declare_route(form, {**azimuths, "dalpha_dms": convergence, "log_s": length})
    form.sensitivity((alpha, antilog(log_s) / RHO), (s, 1))

    def review(values: Values, result: dict[str, Any], warnings: list[str]) -> None:
        if not values.of(log_s):
            warnings.append("the two stations coincide, so the azimuths have no meaning")

    form.review(review)
