"""Angles in degrees and in grades. An entry counts its own notation's seconds, so that it is an exact decimal."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import ClassVar, TypeVar

from formcalc.core.notation.base import (
    CENTESIMAL_SECOND,
    Notation,
    Style,
    Written,
    decimals_pattern,
    in_steps,
    new_written,
    with_decimals,
    with_sign,
)
from formcalc.core.notation.digits import normalised
from formcalc.errors import FormcalcError

# In seconds of arc, as the values of all angles are.
DEGREE = 3600
CIRCLE = 360 * DEGREE

_PLAIN = re.compile(r"(-?)([0-9]{1,3}) ([0-5][0-9]) ([0-5][0-9])(?:\.([0-9]{1,200}))?(?: ([NSEW]))?").fullmatch
_PLAIN_GRADES = re.compile(r"(-?[0-9]{1,2})\.([0-9]{4,200})").fullmatch  # under 100, so within any limit
_SHORT_DIFFERENCE = re.compile(r"(-?)(\d\d?) (\d\d(?:\.\d+)?)")
_FIELDS = {f"{number:02}": number for number in range(60)}

_Some = TypeVar("_Some", bound=Notation)


@dataclass(frozen=True)
class Angle(Notation):
    """Degrees, minutes and seconds. Its class members are all that other code needs to know of an angle's unit."""

    kind = "angle"

    base: ClassVar[int] = 60  # seconds in a minute, and minutes in a degree: where a sum carries
    degree: ClassVar[int] = DEGREE  # this and the next in the notation's own seconds
    circle: ClassVar[int] = CIRCLE
    marks: ClassVar[tuple[str, str, str]] = ("°", "′", "″")
    names: ClassVar[tuple[str, str]] = ("degrees", "seconds")
    example: ClassVar[str] = "39 09 55.645"
    marked_example: ClassVar[str] = "39°09′55.645″"
    hint: ClassVar[str] = "degrees, minutes and seconds with spaces between"

    role: str = "angle"  # latitude, longitude, azimuth, difference or angle
    letters: str = ""  # the hemisphere letters: the positive one, then the negative

    @property
    def period(self) -> int:
        return CIRCLE if self.role in ("azimuth", "longitude") else 0

    def adopted(self, notation: _Some, power: int = 1) -> _Some:
        """Any notation as it is on a sheet with such angles. `power` is that of the seconds in its value."""
        if isinstance(notation, Angle):
            return type(self)(notation.role, notation.letters)  # type: ignore[return-value]
        return notation.scaled(Fraction(self.scale) ** power) if power and self.scale != 1 else notation

    def read(self, text: str, style: Style = Style()) -> Written:  # noqa: B008
        if plain := _PLAIN(text):
            minus, degrees, minutes, seconds, decimals, letter = plain.groups("")
            whole = int(degrees) * 3600 + _FIELDS[minutes] * 60 + _FIELDS[seconds]
            limit = CIRCLE // 4 if self.role == "latitude" else CIRCLE
            if whole < limit and (not letter or (letter in self.letters and not minus)):
                units = int(f"{whole}{decimals}")
                is_negative = minus or (letter and letter == self.letters[1])
                return new_written(Written, (-units if is_negative else units, len(decimals), 1, 1, 0, "", ""))
        return self._read_typed(text, style)

    def _read_typed(self, text: str, style: Style) -> Written:
        from formcalc.core.notation.directions import as_quadrant_bearing
        from formcalc.core.notation.typed_angles import read_angle

        plain = as_quadrant_bearing(normalised(text)) if self.role == "azimuth" else normalised(text)
        written, unit, letters = read_angle(plain, style, self.role == "difference", self.scale)
        if unit != self.scale:
            written = in_steps(written, Fraction(unit) / self.scale)
        if len(letters) == 2:
            return self._from_bearing(written, letters, style, text)
        if letters and letters not in self.letters:
            fitting = f"; it takes {' or '.join(self.letters)}" if self.letters else ""
            raise FormcalcError(f"the hemisphere letter in {text!r} does not fit this entry{fitting}")
        limit = self.circle // 4 if self.role == "latitude" else self.circle
        if not written.flaw and not written.modulus and abs(written.units) > limit * 10**written.places:
            written = written._replace(flaw=f"this {self.role} is past {limit // self.degree}{self.marks[0]}")
        return written._replace(units=-written.units) if letters and letters == self.letters[1] else written

    def _from_bearing(self, written: Written, letters: str, style: Style, text: str) -> Written:
        if self.role != "azimuth" or style.azimuth_from is None or written.modulus:
            raise FormcalcError(f"{text!r} is a quadrant bearing, which can stand only for an azimuth, and in full")
        quadrant = self.circle // 4 * 10**written.places
        start = 0 if letters[0] == style.azimuth_from[0].upper() else 2 * quadrant
        units = start + written.units if letters in ("NE", "SW") else start - written.units
        flaw = written.flaw or "a quadrant bearing cannot be past a right angle" * (written.units > quadrant)
        return written._replace(units=units % (4 * quadrant), flaw=flaw)

    def make(self, units: int, places: int, sign: int = 1) -> Written:
        if self.role == "azimuth":
            units = units % (self.circle * 10**places)
        elif self.role == "longitude":
            half = self.circle // 2 * 10**places
            units = half - (half - units) % (2 * half)
        return new_written(Written, (units, places, 1, 1, 0, "", ""))

    def pattern(self, places: int, is_negative: bool, sign: int) -> str:
        return "-" * is_negative + "%d %02d %02d" + decimals_pattern(places)

    def fields(self, units: int, places: int) -> tuple[int, ...]:
        seconds, *decimals = with_decimals(abs(units), places)
        return seconds // 3600, seconds // 60 % 60, seconds % 60, *decimals

    def paper(self, written: Written) -> str:
        return self.on_paper(self.write(written))

    def on_paper(self, text: str) -> str:
        """Plain text as the form shows it."""
        if self.role != "difference":
            return with_sign(text, False)
        return with_sign(re.sub(r"^(-?)0 0?", r"\1", text), True)

    def off_paper(self, text: str) -> str:
        """The text with the fields that `on_paper` left off."""
        short = _SHORT_DIFFERENCE.fullmatch(text) if self.role == "difference" else None
        return f"{short[1]}0 {short[2]:0>2} {short[3]}" if short else text

    def marked(self, written: Written, is_step: bool = False) -> str:
        """As in a sentence: 39° 05′, with no zeros at its end, nor at the start of a step."""
        shown = list(zip(self.write(written).lstrip("-").split(), self.marks, strict=True))
        while len(shown) > 1 and not float(shown[-1][0]):
            shown.pop()
        while is_step and len(shown) > 1 and not float(shown[0][0]):
            shown = [(shown[1][0].removeprefix("0"), shown[1][1]), *shown[2:]]
        return "−" * (written.units < 0) + " ".join(field + mark for field, mark in shown)

    def lettered(self, written: Written) -> str:
        """A latitude or a longitude with its hemisphere, whatever the sheet counts as positive: 100° 30′ W."""
        units = round(self.make(round(written.units), written.places).units)
        return f"{self.marked(written._replace(units=abs(units)))} {self.letters[units < 0]}"

    def table_row(self, written: Written, with_seconds: bool) -> tuple[str, str]:
        """A table's argument as its leading figures, and those that change from row to row."""
        fields = self.write(written).split()[: 2 + with_seconds]
        return " ".join(fields[:-1]) + " ", fields[-1]

    def table_head(self, with_seconds: bool) -> str:
        """The marks over a column of `table_row`."""
        return "   ".join(self.marks[: 2 + with_seconds])

    def worded(self, text: str) -> str:
        """A label that was written for degrees, as it reads on a sheet with such angles."""
        return text


@dataclass(frozen=True)
class Grades(Angle):
    """400 to the circle, written as decimals. The fourth decimal is the centesimal second, from which places count."""

    base = 100
    degree = 10_000
    circle = 400 * degree
    marks = ("ᵍ", "ᶜ", "ᶜᶜ")
    names = ("grades", "centesimal seconds")
    example = "43.5171744"
    marked_example = "43g 51c 71.744cc"
    hint = "grades with their decimals"

    scale: int | Fraction = field(default=CENTESIMAL_SECOND, kw_only=True)

    def read(self, text: str, style: Style = Style()) -> Written:  # noqa: B008
        if plain := _PLAIN_GRADES(text):
            return new_written(Written, (int(plain[1] + plain[2]), len(plain[2]) - 4, 1, 1, 0, "", ""))
        return self._read_typed(text, style)

    def decimals(self, places: int) -> int:
        return places + 4

    pattern, fields = Notation.pattern, Notation.fields

    def on_paper(self, text: str) -> str:
        return with_sign(re.sub(r"(?<=\.[0-9]{4})(?=[0-9])", " ", text), self.role == "difference")

    def off_paper(self, text: str) -> str:
        return text

    def marked(self, written: Written, is_step: bool = False) -> str:
        return with_sign(self.write(written).rstrip("0").rstrip("."), False) + " gon"

    def table_row(self, written: Written, with_seconds: bool) -> tuple[str, str]:
        whole, point, decimals = self.write(written).partition(".")
        return whole + point, decimals if with_seconds else decimals[:2]

    def table_head(self, with_seconds: bool) -> str:
        return "gon"

    def worded(self, text: str) -> str:
        text = re.sub(r"\b(90|180|270|360)°", lambda angle: f"{int(angle[1]) // 9 * 10}ᵍ", text)
        return text.replace(Angle.example, self.example).replace("″", "ᶜᶜ")


LATITUDE = Angle("latitude", "NS")
AZIMUTH = Angle("azimuth")
INTERIOR = Angle("angle")
DIFFERENCE = Angle("difference", "NS")

# By the option `angles`. Packed angles are only another way to type degrees.
ANGLES: dict[str, Angle] = {"sexagesimal": INTERIOR, "packed": INTERIOR, "grads": Grades()}


def longitude(positive: str, role: str = "longitude") -> Angle:
    """A longitude, or a difference of longitudes, on a sheet that counts `east` or `west` as positive."""
    return Angle(role, "EW" if positive == "east" else "WE")
