"""Units of length, each as an exact number of metres."""

from fractions import Fraction

METRES: dict[str, Fraction] = {
    "m": Fraction(1),
    "us-ft": Fraction(1200, 3937),
    "intl-ft": Fraction("0.3048"),
    # The Indian foot of the Everest spheroid: 12 inches, of which 39.370142 make a metre.
    "indian-ft": 12 / Fraction("39.370142"),
    # The legal metre of 1799 is 443.296 lines, and the toise 864.
    "toise": 864 / Fraction("443.296"),
}
