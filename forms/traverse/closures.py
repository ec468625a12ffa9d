"""A closed traverse's closures in length, and what an audit holds its closures and their shares to."""

from collections.abc import Sequence
from fractions import Fraction

from formcalc.engine.builder import FormBuilder
from formcalc.engine.expression import Expr, hypot, total, where, wrapped

from .courses import Fixed, Station
from .orders import Ratio


def linear_closure(form: FormBuilder, north: Expr, east: Expr, length: Expr) -> tuple[Expr, ...]:
    sizes = []
    for name, signed in (("north", north), ("east", east)):
        sizes.append(form.number(f"closure_{name}", abs(signed), 4, f"closure in length, {name}", signed=False))
        form.allow(sizes[-1], signed, signed < 0, "written with its sign")
    linear = form.number("linear_closure", hypot(*sizes), 4, "linear closure", signed=False)
    # A traverse that closes exactly is given the best ratio that its last place can vouch for.
    least = Fraction(1, 10 ** form.places(4))
    ratio = form.cell(
        "closure_ratio", length / where(linear > 0, linear, least), Ratio(), 0, "closure, 1 in", fixed=True
    )
    form.allow(ratio, length / hypot(*sizes), hypot(*sizes) > 0, "worked from the unrounded linear closure")
    parts = 10**6 * where(ratio > 0, 1 / ratio, linear / length)
    return *sizes, linear, ratio, form.number("closure_ppm", parts, 1, "closure, mm per km", signed=False)


def declare_shares(form: FormBuilder, stations: Sequence[Station], closures: Fixed) -> None:
    """How each closure was shared out was the computer's choice, so long as the shares sum to it."""
    legs, unit = stations[:-1], Fraction(1, 10 ** form.places(3))
    angles = [station.angle_correction for station in stations if station.turns and form.shape.closes_in_azimuth]
    for closure, name, shares, in_a_second in (
        *[(closures.azimuth, "azimuth", angles, 1)] * bool(angles),
        (closures.phi, "latitude", [leg.dphi_correction for leg in legs], 1000),
        (closures.lam, "longitude", [leg.dlambda_correction for leg in legs], 1000),
    ):
        # Shares that were each rounded alone need not sum exactly.
        statement = f"the corrections sum to the {name} closure"
        form.identity(total(shares) / in_a_second, closure, statement, unit * len(shares) / 2)
        whole = abs(closure) * in_a_second
        note = f"The {name} closure is shared out in the computer's own way."
        form.free_choice(((part, whole) for part in shares), note, shares)


def declare_arrival(form: FormBuilder, stations: Sequence[Station], end: Fixed) -> None:
    """However the closures were shared, the traverse ends on its fixed end, but for the rounding of the shares."""
    last, rounding = stations[-1], Fraction(len(stations) - 1, 2 * 10 ** form.places(3))
    form.identity(last.phi, end.phi, "the last station has the fixed end’s latitude", rounding)
    form.identity(wrapped(last.lam - end.lam), 0, "the last station has the fixed end’s longitude", rounding)
