"""Sexagesimal angles. Their values are in seconds of arc, so that every entry is an exact decimal."""

import re
from dataclasses import dataclass

from formcalc.errors import FormcalcError
from formcalc.notation.base import Notation, Style, Written, with_sign
from formcalc.notation.digits import normalised

DEGREE = 3600
CIRCLE = 360 * DEGREE

_PARTS = re.compile(r"([NSEWnsew])? ?([-+])? ?([0-9][0-9 .,°'\":-]*?) ?([NSEWnsew])?")
_FIELD = re.compile(r"([0-9]+)(?:[.,]([0-9]+))?")


@dataclass(frozen=True)
class Angle(Notation):
    kind = "angle"

    role: str = "angle"  # latitude, longitude, azimuth, difference or angle
    letters: str = ""  # the hemisphere letters: the positive one, then the negative

    @property
    def period(self) -> int:
        return CIRCLE if self.role in ("azimuth", "longitude") else 0

    def read(self, text: str, style: Style = Style()) -> Written:  # noqa: B008
        parts = _PARTS.fullmatch(normalised(text))
        if not parts:
            raise FormcalcError(f"cannot read {text!r} as an angle")
        before, sign, body, after = parts.groups()
        letter = (before or after or "").upper()
        if letter and (letter not in self.letters or (before and after) or sign == "-"):
            raise FormcalcError(f"the hemisphere letter in {text!r} does not fit this entry")
        fields = [_FIELD.fullmatch(field) for field in re.split(r"[ °'\":-]+", body.strip(" °'\""))]
        numbers = [field.groups("") for field in fields if field]
        if len(numbers) < len(fields) or len(numbers) > 3 or any(decimals for _, decimals in numbers[:-1]):
            raise FormcalcError(f"cannot read {text!r} as an angle")
        # A difference drops its leading fields; any other angle drops its trailing ones.
        worth = (3600, 60, 1)[-len(numbers) :] if self.role == "difference" else (3600, 60, 1)[: len(numbers)]
        decimals = numbers[-1][1]
        places, coarse = len(decimals), worth[-1]
        units = sum(int(whole) * size for (whole, _), size in zip(numbers, worth, strict=True)) * 10**places
        units += int(decimals or 0) * coarse
        while places and coarse % 10 == 0:
            units, places, coarse = units // 10, places - 1, coarse // 10
        if any(int(whole) >= 60 for whole, _ in numbers[1:]):
            flaw = "minutes and seconds must be under 60"
        else:
            flaw = self._out_of_range(units, places)
        negative = sign == "-" or (letter and letter == self.letters[1])
        return Written(-units if negative else units, places, coarse=coarse, flaw=flaw)

    def _out_of_range(self, units: int, places: int) -> str:
        limit = 90 if self.role == "latitude" else 360
        return f"this {self.role} is past {limit}°" if abs(units) > limit * DEGREE * 10**places else ""

    def make(self, units: int, places: int, sign: int = 1) -> Written:
        if self.role == "azimuth":
            units %= CIRCLE * 10**places
        elif self.role == "longitude":
            half = CIRCLE // 2 * 10**places
            units = half - (half - units) % (2 * half)
        return Written(units, places)

    def write(self, written: Written) -> str:
        units, places = written[:2]
        seconds, decimals = divmod(abs(int(units)), 10**places)
        text = f"{'-' if units < 0 else ''}{seconds // 3600} {seconds // 60 % 60:02} {seconds % 60:02}"
        return f"{text}.{str(decimals).zfill(places)}" if places else text

    def paper(self, written: Written) -> str:
        text = self.write(written)
        if self.role != "difference":
            return with_sign(text, False)
        return with_sign(re.sub(r"^(-?)0 0?", r"\1", text), True)


LATITUDE = Angle("latitude", "NS")
AZIMUTH = Angle("azimuth")
INTERIOR = Angle("angle")
DIFFERENCE = Angle("difference", "NS")


def longitude(positive: str, role: str = "longitude") -> Angle:
    """A longitude, or a difference of longitudes, on a sheet that counts `east` or `west` as positive."""
    return Angle(role, "EW" if positive == "east" else "WE")
