"""Angles, logarithms and numbers, read and written as on paper."""

from formcalc.notation.angles import AZIMUTH, DEGREE, DIFFERENCE, INTERIOR, LATITUDE, Angle, longitude
from formcalc.notation.base import DASH, ILLEGIBLE, Notation, Style, Text, Written
from formcalc.notation.logarithms import Logarithm
from formcalc.notation.numbers import Length, Number

__all__ = [
    "AZIMUTH",
    "DASH",
    "DEGREE",
    "DIFFERENCE",
    "ILLEGIBLE",
    "INTERIOR",
    "LATITUDE",
    "Angle",
    "Length",
    "Logarithm",
    "Notation",
    "Number",
    "Style",
    "Text",
    "Written",
    "longitude",
]
