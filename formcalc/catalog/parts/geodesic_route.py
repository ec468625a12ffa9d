"""The true geodesic as another route to a line's answers, for pages that were worked by some other method."""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

from formcalc.core.notation import DEGREE
from formcalc.engine.builder import FormBuilder
from formcalc.engine.expression import E2, SEMI_MAJOR, Expr, External, Operand, atan2, cos, hypot, sin

NOTE = "The answers are those of the true geodesic, so the line was worked by a finer method than this form’s."
# Lines are solved on an ellipsoid of this size. A length is then about its arc in seconds, and a line goes
# in and out as its parts east and north, so that an error passes through each solution at about its own size.
_RADIAN = 206_265


@lru_cache(maxsize=16)
def _earth(e2: float) -> Any:
    from geographiclib.geodesic import Geodesic

    return Geodesic(_RADIAN, 1 - math.sqrt(1 - e2))


@lru_cache(maxsize=4)
def _direct(e2: float, phi1: float, east: float, north: float) -> tuple[float, ...]:
    azimuth = math.degrees(math.atan2(east, north))
    end = _earth(e2).Direct(phi1 / DEGREE, 0, azimuth, math.hypot(east, north))
    return end["lat2"] * DEGREE, end["lon2"] * DEGREE, math.remainder(end["azi2"] - azimuth, 360) * DEGREE


@lru_cache(maxsize=4)
def _inverse(e2: float, phi1: float, phi2: float, eastward: float) -> tuple[float, ...]:
    line = _earth(e2).Inverse(phi1 / DEGREE, 0, phi2 / DEGREE, eastward / DEGREE)
    azimuth, convergence = math.radians(line["azi1"]), math.remainder(line["azi2"] - line["azi1"], 360)
    return line["s12"] * math.sin(azimuth), line["s12"] * math.cos(azimuth), convergence * DEGREE


def _parts(solve: Callable[..., tuple[float, ...]], *operands: Operand) -> list[Expr]:
    def part(index: int, context: Any, *values: Any) -> Any:
        return context.mpf(solve(*map(float, values))[index])

    return [External("geodesic", partial(part, index))(E2, *operands) for index in range(3)]


def direct(phi1: Expr, azimuth: Expr, length: Expr) -> list[Expr]:
    """The end's latitude, its longitude east of the start, and the convergence. The azimuth is from north."""
    arc = length / SEMI_MAJOR * _RADIAN
    return _parts(_direct, phi1, arc * sin(azimuth), arc * cos(azimuth))


def inverse(phi1: Expr, phi2: Expr, eastward: Expr) -> tuple[Expr, Expr, Expr]:
    """The azimuth from north at the start, the convergence, and the length."""
    east, north, convergence = _parts(_inverse, phi1, phi2, eastward)
    return atan2(east, north), convergence, hypot(east, north) * SEMI_MAJOR / _RADIAN


def declare_route(form: FormBuilder, rules: dict[str, Operand]) -> None:
    """`rules` are by cell id, for those of the cells that this form has."""
    cells = ((form.graph.by_id.get(form.prefix + id), rule) for id, rule in rules.items())
    form.other_route(
        [(Expr("cell", detail=cell.index), rule) for cell, rule in cells if cell and cell.rule], NOTE, is_exact=True
    )
