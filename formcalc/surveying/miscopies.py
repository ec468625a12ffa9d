"""What an entry should have been, and which slip of the pen made it what it is."""

from collections.abc import Iterator
from typing import NamedTuple

from formcalc.auditing import costs
from formcalc.auditing.causes.pen_slips import pen_slip
from formcalc.core.units import METRES
from formcalc.engine.ties import Quantity
from formcalc.surveying.mentions import Mention
from formcalc.surveying.values import (
    HALF_CIRCLE,
    Value,
    Values,
    agrees,
    converted,
    copied,
    counterpart,
    difference,
    explement,
    value_of,
)

UNKNOWN = "unknown"


class Miscopy(NamedTuple):
    right: Value
    cause: str

    def units(self, wrong: Value) -> int:
        return round(abs(difference(wrong, self.right)) / max(wrong.unit, self.right.unit))

    def cost(self, wrong: Value) -> float:
        """As for a miscopied input on one sheet."""
        units = self.units(wrong)
        if self.cause != UNKNOWN:
            return costs.FAULT + costs.PEN_SLIP
        is_round = units >= 10 and len(str(units).strip("0")) == 1
        return costs.FAULT + (costs.MISADDED if is_round else costs.no_cause(units) + costs.ODD_MISCOPY)


def miscopy(copy: Mention, source: Values, text: str | None = None) -> Miscopy:
    """`text` is the wrong entry as it was typed."""
    wrong = copy.used[0]
    ways = sorted(source, key=lambda way: way is not counterpart(wrong, source))
    is_converted = ways[0].scale != wrong.scale
    rights = [right for way in (ways if is_converted else ways[:1]) for right in _right_copies(copy, way)]
    for right in rights:
        if cause := pen_slip(wrong.written, right.written, wrong.scale.notation, text):
            return Miscopy(right, cause)
    return Miscopy(rights[0], _unconverted(copy.quantity, wrong, ways[0]))


def _right_copies(copy: Mention, source: Value) -> Iterator[Value]:
    """The likeliest first. The slip may itself have changed the places, or taken an angle past 180°."""
    wrong = copy.used[0]
    scales = [wrong.scale, explement(wrong.scale)] if copy.tie.clockwise else [wrong.scale]
    for scale in scales:
        ways = [copied((source,), wrong._replace(scale=scale))]
        if scale.notation.logarithmic == source.scale.notation.logarithmic and abs(scale.factor) == source.scale.factor:
            written = converted(source, scale, source.written.places, source.written.coarse)
            is_finer = wrong.unit < source.unit or (wrong.unit <= 10.5 * source.unit and scale == source.scale)
            ways.insert(0 if is_finer else 1, value_of(wrong.cell, written, scale))
        yield from ways
    if wrong.scale != source.scale and wrong.unit < source.unit * 2:
        # A conversion to as many figures is uncertain in the last.
        nearest = copied((source,), wrong).written
        for step in (-nearest.coarse, nearest.coarse):
            right = value_of(wrong.cell, nearest._replace(units=nearest.units + step), wrong.scale)
            if agrees((right,), (source,)):
                yield right


def _unconverted(quantity: Quantity, wrong: Value, source: Value) -> str:
    """The cause, where a value was copied truly but not turned to the sheet's unit or conventions."""
    unit = max(wrong.unit, source.unit)
    if quantity is Quantity.LENGTH:
        ratios = (metres / wrong.scale.factor for metres in METRES.values())
        # Feet of two kinds are so alike that a small error would pass for their difference.
        fits = (abs(ratio - 1) > 0.01 and abs(wrong.common * ratio - source.common) < unit * ratio for ratio in ratios)
        return "unit" if any(fits) else UNKNOWN
    if quantity is Quantity.AZIMUTH and abs(abs(difference(wrong, source)) - HALF_CIRCLE) < unit:
        return "convention"
    as_written = abs(float(abs(wrong.written.fraction) - abs(source.written.fraction))) < unit
    return "convention" if as_written and quantity is Quantity.LONGITUDE else UNKNOWN
