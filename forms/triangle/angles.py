"""From the angles that a triangle is given to the plane ones, by Legendre's theorem, or back from those."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

from formcalc.catalog.parts.closures import CLOSURE_LIMIT, GROSS_CLOSURE, limit_closure, positive_option, weight
from formcalc.catalog.parts.position import HALF_CIRCLE
from formcalc.core.notation import INTERIOR, Number
from formcalc.core.phrases import Phrase
from formcalc.engine.backends import ESTIMATE
from formcalc.engine.builder import FormBuilder
from formcalc.engine.compiler import Rule
from formcalc.engine.expression import Expr, Log, Operand, as_expr, entered, share
from formcalc.engine.factors import EXCESS
from formcalc.engine.graph import Values
from formcalc.errors import FormcalcError

from .excess import NO_TRIANGLE, Angles, excess_cell, require_interior, rough_excess, third_of, worked_excess
from .shape import STATIONS

_LABELS = {"observed": "observed angle at {}", "spherical": "spherical angle at {}", "plane": "plane angle at {}"}
_ROUNDING_OF_A_SUM = 0.035  # seconds: three angles and an excess, each to 0.01″


class Base(NamedTuple):
    phi_mean: Expr
    log_side23: Log


class Solved(NamedTuple):
    excess: Expr
    spherical: Angles
    thirds: Angles
    plane: Angles


def _sum(terms: Angles) -> Expr:
    first, *others = terms.values()
    return sum(others, first)


def angle_cell(form: FormBuilder, column: str, station: int, rule: Expr) -> Expr:
    return form.angle(f"{column}{station}", rule, INTERIOR, 2, _LABELS[column].format(station))


def _given(form: FormBuilder, column: str, concluded: int | None) -> dict[int, Expr]:
    """The input cells of a column, without the concluded one. A blank observed angle keeps its cell."""
    angles = {}
    for n in STATIONS:
        if n != concluded or column == "observed":
            angle = form.input(f"{column}{n}", INTERIOR, 2, _LABELS[column].format(n))
        if n != concluded:
            require_interior(form, angle, f"{column}{n}", "each must lie between 0° and 180°")
            angles[n] = angle
    if concluded:
        form.require(_sum(angles) < HALF_CIRCLE, f"{column}{max(angles)}", f"{NO_TRIANGLE}: the two reach 180°")
    return angles


def _observed(form: FormBuilder, concluded: int | None) -> tuple[Angles, Angles, Expr]:
    """The cells, the angles as they are entered, and their sum."""
    cells = _given(form, "observed", concluded)
    angles = {n: entered(cell, form.places(2)) for n, cell in cells.items()}
    return cells, angles, form.angle("sum_observed", _sum(angles), INTERIOR, 2, "sum of the observed angles")


def _excess(form: FormBuilder, base: Base, column: str, angles: Angles, total: Expr) -> Expr:
    if not form.shape.is_plane:
        excess = worked_excess(form, column, angles, total, base.log_side23, base.phi_mean)
        if column == "observed" and len(angles) == len(STATIONS):
            note = "The triangle is worked as a plane one. With all three angles observed, its sides are the same."
            form.other_route([(excess, 0)], note)
        return excess
    rough = rough_excess(EXCESS(base.phi_mean), base.log_side23, angles)
    if column == "spherical" and len(angles) == len(STATIONS):
        excess = excess_cell(form, total - HALF_CIRCLE)
        form.identity(excess, rough / 2, Phrase("the angles exceed 180° by no more than the area allows"), rough / 2)
        return excess
    excess = excess_cell(form, as_expr(0))
    form.other_route([(excess, rough)], Phrase("The sheet allows for spherical excess, though it gives no latitude."))
    return excess


def from_observed(form: FormBuilder, base: Base, corrections_given: bool) -> Solved:
    concluded = form.shape.missing("observed")
    if concluded and form.shape.weighted:
        cause = f"with angle {concluded} concluded there is no closure to share by weights"
        raise FormcalcError(cause, form.shape.weighted)
    cells, observed, total = _observed(form, concluded)
    excess = _excess(form, base, "observed", observed, total)
    remainder = excess + HALF_CIRCLE - total
    # An adjustment of the whole net may move an angle that this triangle alone would leave.
    from_net = positive_option(form, CLOSURE_LIMIT.name) / 2
    if concluded:
        solved = _to_plane(form, "observed", {**observed, concluded: remainder}, excess)
        free = [(angle, as_expr(from_net * (1 + (n == concluded)))) for n, angle in solved.spherical.items()]
        note, chosen = "The angles have corrections from outside this triangle, as from a net.", []
    else:
        closure, corrections = _corrections(form, cells, remainder, corrections_given)
        solved = _to_plane(form, "observed", {n: observed[n] + corrections[n] for n in STATIONS}, excess)
        free = (
            [] if corrections_given else [(correction, abs(closure) + from_net) for correction in corrections.values()]
        )
        note, chosen = "The closure is not shared equally, or by the weights.", list(corrections.values())
        for n in () if corrections_given else STATIONS:
            whole = [(correction, closure * int(other == n)) for other, correction in corrections.items()]
            on_one = Phrase("The closure is not shared equally: it is all put on angle {n}.", n=n)
            form.other_route(whole, on_one, is_rare=True)
    form.free_choice(free, note, [*chosen, *solved.spherical.values(), *solved.plane.values()])
    return solved


def from_spherical(form: FormBuilder, base: Base) -> Solved:
    concluded = form.shape.missing("spherical")
    given = _given(form, "spherical", concluded)
    excess = _excess(form, base, "spherical", given, _sum(given))
    rules = {concluded: excess + HALF_CIRCLE - _sum(given)} if concluded else {}
    return _beside_observed(form, _to_plane(form, "spherical", rules, excess, given))


def given_plane(form: FormBuilder) -> Angles:
    concluded = form.shape.missing("plane")
    plane = _given(form, "plane", concluded)
    if concluded:
        plane[concluded] = angle_cell(form, "plane", concluded, HALF_CIRCLE - _sum(plane))
    else:
        _sum_is(form, plane, as_expr(HALF_CIRCLE), "the plane angles sum to 180°")
    return plane


def from_plane(form: FormBuilder, base: Base, plane: Angles) -> Solved:
    excess = _excess(form, base, "plane", plane, _sum(plane))
    thirds = {n: third_of(form, excess, n) for n in STATIONS}
    spherical = {n: angle_cell(form, "spherical", n, plane[n] + thirds[n]) for n in STATIONS}
    return _beside_observed(form, Solved(excess, spherical, thirds, plane))


def _to_plane(form: FormBuilder, start: str, rules: Angles, excess: Expr, given: Angles | None = None) -> Solved:
    """Legendre's theorem. The spherical angles are `given` cells, or have `rules`."""
    spherical, thirds, plane = dict(given or {}), {}, {}
    for n in STATIONS:
        if n in rules:
            spherical[n] = angle_cell(form, "spherical", n, rules[n])
        thirds[n] = third_of(form, excess, n)
        plane[n] = angle_cell(form, "plane", n, spherical[n] - thirds[n])
        require_interior(form, plane[n], f"{start}{n}", "this one vanishes once it is corrected")
    _sum_is(form, spherical, excess + HALF_CIRCLE, "the spherical angles sum to 180° and the excess", not rules)
    _sum_is(form, plane, as_expr(HALF_CIRCLE), "the plane angles sum to 180°", False)
    return Solved(excess, spherical, thirds, plane)


def free_thirds(form: FormBuilder, solved: Solved) -> None:
    excess, spherical, thirds, plane = solved
    form.identity(_sum(thirds), excess, "the shares of the excess sum to it")
    within = [(third, abs(excess)) for third in thirds.values()]
    form.free_choice(
        within, "The excess is not shared equally.", [*thirds.values(), *spherical.values(), *plane.values()]
    )


def _sum_is(form: FormBuilder, terms: Angles, total: Expr, statement: str, are_given: bool = True) -> None:
    """An identity. Where the terms are given, filling too must say if it fails."""
    failure = Phrase("it must hold that {statement}, but they miss by {{gap:.2f}}″", statement=Phrase(statement))
    form.identity(_sum(terms), total, statement, failure=failure)
    difference = Rule(_sum(terms) - total)

    def review(values: Values, result: dict[str, Any], warnings: list[str]) -> None:
        if all(values.numbers[index] is not None for index in difference.reads):
            gap = abs(difference.plain(ESTIMATE)(values.numbers, ()))
            if gap > _ROUNDING_OF_A_SUM:
                warnings.append(failure.format(gap=gap))

    if are_given:
        form.review(review)


def _corrections(form: FormBuilder, observed: Angles, remainder: Expr, are_given: bool) -> tuple[Expr, Angles]:
    """The closure, and its shares: equal, against the weights, or as given."""
    closure = form.number("closure", remainder, 2, "closure")
    message = f"{NO_TRIANGLE}: observed1, observed2 and observed3 miss 180° by more than a degree"
    form.require(abs(closure) < GROSS_CLOSURE, "sum_observed", message)
    limit_closure(form, closure, Phrase("the triangle fails"), observed.values())
    form.result("closure", closure, 2)

    bounds: Sequence[Operand] = [Fraction(n, 3) for n in range(4)]
    if form.shape.weighted:
        sums = list(accumulate(1 / weight(form, f"weight{n}", f"weight of angle {n}") for n in STATIONS))
        bounds = [0, sums[0] / sums[2], sums[1] / sums[2], 1]
    corrections = {}
    for n in STATIONS:
        rule = None if are_given else share(closure, bounds[n - 1], bounds[n], form.places(2))
        corrections[n] = form.cell(
            f"correction{n}", rule, Number(signed=True), 2, f"correction at {n}", enterable=are_given
        )
    _sum_is(form, corrections, closure, "the corrections sum to the closure", are_given)
    form.other_sign([closure], "The closure has the other sign: observed less true.")
    note = "The corrections have the other sign: they are taken off the angles."
    form.other_sign(corrections.values(), note, like=[closure])
    return closure, corrections


def _beside_observed(form: FormBuilder, solved: Solved) -> Solved:
    """The observed angles of a triangle that was not worked from them. Any that is written checks the work."""
    cells, _, total = _observed(form, None)
    _, corrections = _corrections(form, cells, solved.excess + HALF_CIRCLE - total, True)
    limit = positive_option(form, CLOSURE_LIMIT.name)
    for n in (n for n in STATIONS if f"observed{n}" in form.shape.given):
        angle = solved.spherical[n]
        statement = Phrase("the observed angle at {n} is the triangle’s own, to {limit:g}″", n=n, limit=float(limit))
        form.identity(cells[n], angle, statement, limit)
        form.identity(cells[n] + corrections[n], angle, Phrase("the corrected angle at {n} is the spherical one", n=n))
    return solved
