"""Plain numbers and lengths."""

import re
from dataclasses import dataclass

from formcalc.errors import FormcalcError
from formcalc.notation.base import Notation, Style, Written, grouped, with_sign
from formcalc.notation.digits import normalised, read_decimal
from formcalc.units import METRES

_CONVERTED_PLACES = 4


@dataclass(frozen=True)
class Number(Notation):
    kind = "number"

    signed: bool = False  # the form shows a plus sign

    def read(self, text: str, style: Style = Style()) -> Written:  # noqa: B008
        text = normalised(text)
        return Written(0, 0) if text == "-" else Written(*read_decimal(text, style))

    def paper(self, written: Written) -> str:
        return with_sign(grouped(self.write(written)), self.signed)


@dataclass(frozen=True)
class Length(Number):
    """A length that cannot be negative. An entry may name its own unit, and is then converted."""

    kind = "length"

    unit: str = "m"

    def read(self, text: str, style: Style = Style()) -> Written:  # noqa: B008
        text = normalised(text)
        unit = self.unit
        if named := re.search(r" ?([A-Za-z][A-Za-z-]*)$", text):
            text, unit = text[: named.start()], named[1].lower()
            if unit not in METRES:
                raise FormcalcError(f"unknown unit {named[1]!r}; use one of {', '.join(METRES)}")
        units, places = read_decimal(text, style)
        flaw = "a length cannot be negative" if units < 0 else ""
        if unit == self.unit:
            return Written(units, places, flaw=flaw)
        scale = METRES[unit] / METRES[self.unit] * 10**_CONVERTED_PLACES
        return Written(units * scale, places + _CONVERTED_PLACES, coarse=round(scale), flaw=flaw)
