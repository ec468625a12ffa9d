"""The notes of an audit: what a computer did throughout a sheet, and is no fault."""

from formcalc.core.ellipsoids import Ellipsoid
from formcalc.core.phrases import Phrase, joined, sentence

NO_N = Phrase("The logarithms of negative numbers have no n.")
UNSIGNED_TERMS = Phrase("Terms and corrections are written without their signs.")
UNSIGNED_DIFFERENCES = Phrase("Differences of angles are written without their signs.")
UNSIGNED_POSITIONS = Phrase("Computed latitudes and longitudes are written without their signs.")
OWN_SIGNS = Phrase(
    "Signs follow the sheet’s own conventions as written, so they are checked only where they reach an angle."
)
UNCARRIED = Phrase("Seconds run past 60, and are not carried into the minutes.")
SECONDS_ALONE = Phrase("Some angles are written as their seconds alone, so only those are checked.")
COUNTED = Phrase("Small logarithms are written as units of their last place.")
RECIPROCAL = Phrase("The factor {factor} is written as its reciprocal.")
LONG_ANTILOGARITHMS = Phrase("Numbers have more figures than their logarithms give, and are checked only to those.")
ROUNDED_INPUTS = Phrase("The inputs seem to have been rounded for print, and the work fits them to that rounding.")
FINER = Phrase("The work was carried to more places than are written.")


def own_radius(ellipsoid: Ellipsoid) -> str:
    a, b = (f"{float(axis or 0):,.0f}" for axis in (ellipsoid.a, ellipsoid.b))
    if a == b:
        return Phrase("The factors are for a radius of the computer’s own: a sphere of about {a} m.", a=a)
    return Phrase("The factors are for a radius of the computer’s own: semi-axes of about {a} m and {b} m.", a=a, b=b)


def worked(description: str) -> str:
    return Phrase("The sheet was worked {how}.", how=Phrase(description))


def suits_readings(closure: str) -> str:
    return joined(
        [
            sentence(closure),
            Phrase("That limit is formcalc’s own, and the closure suits how coarsely the sheet was read."),
        ]
    )


def shortcut(description: str) -> str:
    return Phrase("An allowed shortcut: {shortcut}.", shortcut=Phrase(description))
