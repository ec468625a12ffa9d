"""a and 1/f from the entries of a table, by least squares that misprints do not disturb."""

import math
from collections.abc import Collection, Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from statistics import median
from typing import NamedTuple

from formcalc.auditing.tables.residuals import Comparison
from formcalc.core.ellipsoids import Ellipsoid
from formcalc.core.notation.base import decimal_text
from formcalc.engine.backends import ESTIMATE
from formcalc.engine.rounding import Parameters, parameters
from formcalc.errors import FormcalcError
from formcalc.tables.definitions import Column
from formcalc.tables.transcription import Transcription

_NUDGE = 1e-6


class Estimate(NamedTuple):
    """a and 1/f by least squares, each with its standard error."""

    ellipsoid: Ellipsoid
    a: str
    a_error: str
    rf: str
    rf_error: str

    @property
    def rounded(self) -> Ellipsoid:
        return Ellipsoid(self.a, rf=self.rf)


class _Equations(NamedTuple):
    """One column's residuals, with how each entry moves with ln a and with e². All in units of the last place."""

    rows: list[tuple[float, float, float]]
    independent: float  # the share of entries that differ: where a column hardly changes, its errors repeat


class _Solution(NamedTuple):
    scale: float  # the change in ln a
    e2: float
    scale_error: float
    e2_error: float


def estimate(
    sample: Transcription, ellipsoid: Ellipsoid, length_unit: str, without: Collection[Column] = ()
) -> Estimate | None:
    """None where the entries cannot fix both constants."""
    # Each pass gains about five digits.
    for _ in range(3 + max(sample.places.values()) // 4):
        constants = parameters(ellipsoid, length_unit)
        solution = _solve([_equations(sample, column, constants) for column in sample.columns if column not in without])
        if solution is None or solution.e2_error > 1e-3 or abs(solution.scale) > 0.5:
            return None
        a = Fraction(ellipsoid.a) * (1 + Fraction(solution.scale))
        flattening = ellipsoid.flattening + Fraction(solution.e2) / (2 * (1 - ellipsoid.flattening))
        try:
            ellipsoid = Ellipsoid(_digits(a), rf=_digits(1 / flattening))
        except (FormcalcError, ZeroDivisionError):
            return None
        if abs(solution.scale) < solution.scale_error / 100 and abs(solution.e2) < solution.e2_error / 100:
            break
    assert solution
    rf_error = solution.e2_error / float(2 * (1 - flattening) * flattening**2)
    return Estimate(ellipsoid, *_with_error(a, float(a) * solution.scale_error), *_with_error(1 / flattening, rf_error))


def _digits(value: Fraction) -> str:
    with localcontext(prec=120):
        return f"{Decimal(value.numerator) / value.denominator:f}"


def _with_error(value: Fraction, error: float) -> tuple[str, str]:
    """Both to the error's second figure."""
    places = max(0, 1 - math.floor(math.log10(error)))
    return decimal_text(round(value * 10**places), places), decimal_text(math.ceil(error * 10**places), places)


def _equations(sample: Transcription, column: Column, constants: Parameters) -> _Equations:
    comparison = Comparison(sample, column, constants)
    rule, (a, e2) = column.rule.plain(ESTIMATE), constants.floats
    unit = 10.0 ** sample.places[column]
    rows = []
    for entry, residual in comparison.unrounded():
        at = [sample.arguments[entry.row] / 10**sample.argument_places]
        value, *nudged = (rule(at, pair) for pair in ((a, e2), (a * (1 + _NUDGE), e2), (a, e2 + _NUDGE / 100)))
        if value:
            by_a, by_e2 = (
                math.log10(other / value) if column.notation.logarithmic else other - value for other in nudged
            )
            rows.append((residual, by_a * unit / _NUDGE, by_e2 * unit / (_NUDGE / 100)))
    return _Equations(rows, len(set(comparison.expected.units)) / max(1, len(comparison.expected.units)))


def _solve(columns: Sequence[_Equations]) -> _Solution | None:
    """Weighted least squares, repeated with the entries that lie far from the last solution left out."""
    scale = e2 = 0.0
    for _ in range(6):
        aa = ab = bb = ar = br = 0.0
        for rows, independent in columns:
            left = [residual - by_a * scale - by_e2 * e2 for residual, by_a, by_e2 in rows]
            reach = max(2.5, 5 * median(map(abs, left))) if left else 0
            kept = [
                (rest, by_a, by_e2) for rest, (_, by_a, by_e2) in zip(left, rows, strict=True) if abs(rest) <= reach
            ]
            # Rounding alone has a variance of 1/12.
            weight = independent / max(1 / 12, sum(rest * rest for rest, _, _ in kept) / max(1, len(kept) - 1))
            for rest, by_a, by_e2 in kept:
                aa, ab, bb = aa + weight * by_a * by_a, ab + weight * by_a * by_e2, bb + weight * by_e2 * by_e2
                ar, br = ar + weight * by_a * rest, br + weight * by_e2 * rest
        if not aa or not bb:
            return None
        # Scaled to a unit diagonal, as products of these sums would overflow at many places.
        size_a, size_b = math.sqrt(aa), math.sqrt(bb)
        correlation, ar, br = ab / size_a / size_b, ar / size_a, br / size_b
        determinant = 1 - correlation**2
        if determinant < 1e-11:
            return None
        scale += (ar - correlation * br) / determinant / size_a
        e2 += (br - correlation * ar) / determinant / size_b
    return _Solution(scale, e2, *(1 / (size * math.sqrt(determinant)) for size in (size_a, size_b)))
