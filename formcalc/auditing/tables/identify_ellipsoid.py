"""Which ellipsoid, and which unit of length, a transcribed table was computed on."""

import math
from statistics import median_low
from typing import NamedTuple

from formcalc.auditing.tables.estimate_constants import Estimate, estimate
from formcalc.auditing.tables.residuals import Comparison
from formcalc.core.ellipsoids import ELLIPSOIDS, Ellipsoid
from formcalc.core.units import USUAL_UNITS
from formcalc.engine.rounding import parameters
from formcalc.tables.definitions import Column
from formcalc.tables.entries import FLOAT_PLACES
from formcalc.tables.transcription import Transcription

# A fit's cost is a sum of squared residuals, in units of the last place. Each assumption adds to it.
_ANOTHER_COST = 20  # a known ellipsoid or unit, other than the one named
_OFFSET_COST = 30  # a column with a constant offset
_UNLISTED_COST = 45  # an ellipsoid made to fit
_EQUAL_COST = 6  # fits that differ by less cannot be told apart

_FEWEST_FOR_OFFSET = 5


class Fit(NamedTuple):
    """How well one ellipsoid and unit fit a sample of the entries."""

    ellipsoid: Ellipsoid
    length_unit: str
    cost: float
    within: float  # the share of entries within tolerance
    rms: float  # of the residuals, without the largest twentieth, which may be misprints
    offset: frozenset[Column]  # the columns that fit only with an offset

    def beats(self, other: "Fit", assumption: float) -> bool:
        """Whether this is worth its assumption. What fits within the tolerance needs no explaining."""
        return self.cost + assumption < other.cost and self.within > other.within + 0.02


class Identified(NamedTuple):
    chosen: Fit
    equals: list[Fit]  # other known ellipsoids that fit as well
    ranking: list[Fit]
    estimate: Estimate | None


def identify(table: Transcription, named: Ellipsoid | None, length_unit: str, tolerance: float) -> Identified:
    """The simplest account of the entries. `named` and `length_unit` stand unless the entries refute them."""
    sample = _sampled(table)
    favourite = named or Ellipsoid.named(table.definition.ellipsoid or "")
    ranking = _ranked(sample, favourite, length_unit, tolerance)
    chosen = _fit(sample, named, length_unit, tolerance) if named else ranking[0]
    if ranking[0].beats(chosen, _ANOTHER_COST):
        chosen = ranking[0]
    # The feet differ less than the ellipsoids do, so each unit that comes near is tried with them all.
    near = chosen.rms / 10
    for unit in USUAL_UNITS if chosen.within < 0.9 else ():
        if unit != length_unit and _fit(sample, favourite, unit, tolerance).rms < near:
            others = _ranked(sample, favourite, unit, tolerance)
            if chosen.length_unit == length_unit or others[0].cost < chosen.cost:
                chosen, ranking = others[0], others
    unit = chosen.length_unit
    estimated = estimate(sample, ranking[0].ellipsoid, unit)
    fitted = estimated and _fit(sample, estimated.ellipsoid, unit, tolerance)
    if fitted and fitted.beats(chosen, _UNLISTED_COST):
        chosen = fitted
    if chosen.offset:
        estimated = estimate(sample, chosen.ellipsoid, unit, without=chosen.offset)
    equals = [
        fit for fit in ranking if abs(fit.cost - chosen.cost) < _EQUAL_COST and fit.ellipsoid.id != chosen.ellipsoid.id
    ]
    return Identified(chosen, equals if chosen.within > 0.5 else [], ranking, estimated)


def _sampled(table: Transcription) -> Transcription:
    """Rows from all through the table, few enough to be compared with every ellipsoid."""
    most = 600 if max(table.places.values()) < FLOAT_PLACES else 24
    columns = {column: entries[:: -(-len(entries) // most)] for column, entries in table.columns.items()}
    return table._replace(columns=columns)


def _ranked(sample: Transcription, favourite: Ellipsoid, length_unit: str, tolerance: float) -> list[Fit]:
    """The known ellipsoids, best first. The favourite wins where the entries cannot decide."""
    # Of two names for one figure, the later is the better known.
    fits = [_fit(sample, ellipsoid, length_unit, tolerance) for ellipsoid in reversed(ELLIPSOIDS.values())]
    least = min(fit.cost for fit in fits)

    def order(fit: Fit) -> tuple[float, ...]:
        # Costs are capped, so among those that do not fit only the residuals' size says which is nearer.
        return (
            (0, fit.ellipsoid.id != favourite.id, fit.cost, fit.rms) if fit.cost < least + _EQUAL_COST else (1, fit.rms)
        )

    return sorted(fits, key=order)


def _fit(sample: Transcription, ellipsoid: Ellipsoid, length_unit: str, tolerance: float) -> Fit:
    cap = (max(tolerance, 2) + 1) ** 2  # a misprint weighs no more than any other entry that does not fit
    cost, offset = 0.0, set()
    sizes: list[float] = []
    for column in sample.columns:
        residuals = Comparison(sample, column, parameters(ellipsoid, length_unit)).numeric
        sizes += map(abs, residuals)
        plain = sum(min(residual * residual, cap) for residual in residuals)
        if len(residuals) >= _FEWEST_FOR_OFFSET and (centre := median_low(residuals)):
            shifted = _OFFSET_COST + sum(min((residual - centre) ** 2, cap) for residual in residuals)
            if shifted < plain:
                plain = shifted
                offset.add(column)
        cost += plain
    kept = sorted(sizes)[: len(sizes) - len(sizes) // 20] or [0]
    within = sum(size <= tolerance for size in sizes) / max(1, len(sizes))
    return Fit(ellipsoid, length_unit, cost, within, math.hypot(*kept) / math.sqrt(len(kept)), frozenset(offset))
