"""Puissant's position computation: chapter 10, sections 4 to 7, and the form of its example 1."""

from fractions import Fraction

from formcalc.engine.builder import Form
from formcalc.engine.expression import (
    RHO,
    Expr,
    Log,
    antilog,
    cos,
    exp10,
    from_units,
    in_units,
    log,
    sec,
    sign,
    sin,
)
from formcalc.engine.method import Method, Variant
from formcalc.engine.options import Option
from formcalc.factors import NU, A, B, C, D, E, F
from formcalc.methods.parts.line_samples import Lines
from formcalc.methods.parts.lookup import look_up
from formcalc.methods.parts.position import (
    HALF_CIRCLE,
    End,
    Places,
    Start,
    counted_from,
    direct_form,
    new_latitude,
    new_longitude,
    pair_shape,
)
from formcalc.notation import AZIMUTH, DIFFERENCE, LATITUDE

PLACES = Places(logarithm=7, position=3, azimuth=2)


def _work(form: Form, start: Start) -> End:
    phi1, log_s = start.phi1, start.log_s
    alpha = counted_from(form, "south", start.alpha)

    # Latitude
    log_cos_alpha = form.log("log_cos_alpha", log(cos(alpha)), 7, "log cos α", low=-9)
    log_B = form.log("log_B", log(look_up(form, B, phi1, 7)), 7, "log B")
    log_h = form.log("log_h", log_s + log_cos_alpha + log_B, 7, "log h", equation="18")
    term1 = form.number("term1", antilog(log_h), 4, "1st term", equation="18")

    log_s2 = form.log("log_s2", 2 * log_s, 5, "log s²", low=1)
    log_sin2_alpha = form.log("log_sin2_alpha", 2 * log(sin(alpha)), 5, "log sin²α", low=-9)
    log_C = form.log("log_C", log(look_up(form, C, phi1, 5)), 5, "log C", low=-14)
    log_term2 = form.log("log_term2", log_s2 + log_sin2_alpha + log_C, 5, "log 2nd term", low=-7, equation="18")
    term2 = form.number("term2", antilog(log_term2), 4, "2nd term", equation="18")
    term12 = form.number("term12", term1 + term2, 4, "1st + 2nd terms")

    log_minus_h = form.log("log_minus_h", log_h.n, 4, "log −h")
    log_x2 = form.log("log_x2", log_s2 + log_sin2_alpha, 4, "log s² sin²α", low=1)
    log_E = form.log("log_E", log(look_up(form, E, phi1, 4)), 4, "log E", low=-18)
    log_term4 = form.log("log_term4", log_minus_h + log_x2 + log_E, 4, "log 4th term", low=-9, equation="18")
    term4 = form.number("term4", antilog(log_term4), 4, "4th term", equation="18")
    form.allow(term4, 0, antilog(log_s) < exp10(Fraction("4.23")), "the E term left out, as log s < 4.23")

    log_dphi2 = form.log("log_dphi2", 2 * log(term12 + term4), 4, "log (δφ)²", low=-2)
    form.allow(log_dphi2, 2 * log_h, antilog(log_s) < exp10(Fraction("4.93")), "h² for (δφ)², as log s < 4.93")
    log_D = form.log("log_D", log(look_up(form, D, phi1, 4)), 4, "log D", low=-15)
    log_term3 = form.log("log_term3", log_dphi2 + log_D, 4, "log 3rd term", low=-9, equation="17")
    term3 = form.number("term3", antilog(log_term3), 4, "3rd term", equation="17")
    term34 = form.number("term34", term3 + term4, 4, "3rd + 4th terms")

    terms = term12 + term34
    if form.options["extended"]:
        terms += _higher_terms(form, phi1, log_s2, log_cos_alpha, log_term2, log_E)
    minus_dphi = form.number("minus_dphi", terms, 4, "−Δφ", equation="18")
    dphi = form.angle("dphi_dms", -minus_dphi, DIFFERENCE, 3, "Δφ")
    phi2 = new_latitude(form, PLACES, phi1 + dphi)
    phi_mean = form.angle("phi_mean", (phi1 + phi2) / 2, LATITUDE, 2, "½(φ + φ′)")

    # Longitude
    log_s_copy = form.log("log_s_copy", log_s, 7, "log s", low=-3)
    log_sin_alpha = form.log("log_sin_alpha", log(sin(alpha)), 7, "log sin α", low=-9)
    log_A = form.log("log_A", log(look_up(form, A, phi2, 7)), 7, "log A′")
    log_sec_phi2 = form.log("log_sec_phi2", log(sec(phi2)), 7, "log sec φ′", low=-1)
    raw = log_s_copy + log_sin_alpha + log_A + log_sec_phi2
    log_raw = form.log("log_dlambda_raw", raw, 7, "log Δλ, uncorrected", equation="24")
    unit = 10 ** form.places(7)
    arcsin_s = form.count("arcsin_s", -NU * antilog(2 * (log_s_copy + log_A)) * unit, "arc-sine for s")
    arcsin_dlambda = form.count("arcsin_dlambda", NU * antilog(2 * log_raw) * unit, "arc-sine for Δλ")
    arcsin = form.count("arcsin", arcsin_s + arcsin_dlambda, "arc-sine correction", equation="23")
    log_dlambda = form.log("log_dlambda", log_raw + from_units(arcsin, form.places(7)), 7, "log Δλ", equation="23")
    dlambda = form.number("dlambda", antilog(log_dlambda), 4, "Δλ in seconds")
    lambda2 = new_longitude(form, PLACES, start.lambda1, dlambda, "west")

    # Azimuth
    log_dlambda_copy = form.log("log_dlambda_copy", log_dlambda, 6, "log Δλ")
    log_sin_phi_mean = form.log("log_sin_phi_mean", log(sin(phi_mean)), 6, "log sin ½(φ + φ′)", low=-9)
    secant = in_units(log(sec(dphi / 2)), form.places(6))
    log_sec_half_dphi = form.count("log_sec_half_dphi", secant, "log sec ½Δφ", signed=False)
    first = log_dlambda_copy + log_sin_phi_mean + from_units(log_sec_half_dphi, form.places(6))
    log_dalpha = form.log("log_dalpha", first, 6, "log −Δα, 1st term", equation="25")

    log_dlambda3 = form.log("log_dlambda3", 3 * log_dlambda, 3, "log (Δλ)³", low=2, unsigned=True)
    factor_f = look_up(form, F, phi_mean, 3)
    if form.variant == "f-without-cos2":
        factor_f /= cos(phi_mean) ** 2
    log_F = form.log("log_F", log(factor_f), 3, "log F", low=-19, unsigned=True)
    log_F_term = form.log("log_F_term", log_dlambda3 + log_F, 3, "log F term", low=-9, unsigned=True, equation="25")
    # Both terms have the sign of Δλ sin φ.
    both = antilog(log_dalpha) + sign(antilog(log_dalpha)) * antilog(log_F_term)
    minus_dalpha = form.number("minus_dalpha", both, 2, "−Δα", equation="25")
    dalpha = form.angle("dalpha_dms", -minus_dalpha, DIFFERENCE, 2, "Δα")
    back = start.alpha + dalpha + HALF_CIRCLE
    return End(phi2, lambda2, form.angle("alpha_back", back, AZIMUTH, 2, "back azimuth α′", equation="26"))


def _higher_terms(form: Form, phi1: Expr, log_s2: Log, log_cos_alpha: Log, log_k: Log, log_E: Log) -> Expr:
    """The three terms that section 7 adds for long lines. k is the 2nd term."""
    half, log_y2 = log(Fraction(1, 2)), log_s2 + 2 * log_cos_alpha
    rules = {
        5: half.n + log_s2 + log_k + log_E,
        6: log(Fraction(3, 2)) + log_y2 + log_k + log_E,
        7: half + log_y2 + log_k + 2 * log(A(phi1) * sec(phi1) / RHO),
    }
    terms = []
    for number, rule in rules.items():
        log_term = form.log(f"log_term{number}", rule, 4, f"log {number}th term", low=-9)
        terms.append(form.number(f"term{number}", antilog(log_term), 4, f"{number}th term"))
    return form.number("term567", terms[0] + terms[1] + terms[2], 4, "5th + 6th + 7th terms")


METHOD: Method = Method(
    id="puissant-direct",
    title="Position computation, Puissant's formulas",
    source="Thai geodesy textbook, chapter 10, sections 4–7",
    build=lambda form: direct_form(form, METHOD, PLACES, _work),
    shape=pair_shape,
    options=(Option("extended", "Add the higher terms for long lines.", False, bool),),
    variants=(
        Variant("extended", "with the higher terms for long lines", {"extended": True}),
        Variant("not-extended", "without the higher terms for long lines", {"extended": False}),
        Variant("f-without-cos2", "with the factor F as the textbook misprints it, lacking cos²φ"),
    ),
    reach_km=128,
    sample=lambda rng: Lines(METHOD, PLACES).sample(rng),
    hard_cases=lambda: Lines(METHOD, PLACES).hard_cases(),
)
