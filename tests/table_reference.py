"""The tables from their printed formulas in plain mpmath, sharing no code with formcalc."""

from fractions import Fraction

import mpmath

mp = mpmath.MPContext()
mp.dps = 160

# a, and b or 1/f
FIGURES = {
    "clarke-1866": ("6378206.4", "6356583.8"),
    "krassovsky-1940": ("6378245", "298.3"),
    "bessel-1841": ("6377397.155", "299.1528128"),
    "wgs-84": ("6378137", "298.257223563"),
}
RHO, MU = 648000 / mp.pi, 1 / mp.ln10
NU = MU / (6 * RHO**2)


def real(number):
    return mp.mpf(number.numerator) / number.denominator if isinstance(number, Fraction) else mp.mpf(number)


def values(name, argument, ellipsoid="clarke-1866", metres=1):
    """Each column's number, at an argument in seconds (or a plain one)."""
    x = real(argument)
    if name == "numbers":
        return {"log": x}
    if name == "arc-sine":
        arc = mp.sqrt(x / 10**7 / NU)
        return {"log_s": arc / 10 ** mp.mpf("-1.491") / real(metres), "log_dlambda": arc}
    cos, sin = mp.cos_sin(x / RHO)
    t = sin / cos
    if name == "trig":
        return {"log_sin": sin, "log_cos": cos, "log_tan": t, "log_cot": 1 / t}
    a, second = map(mp.mpf, FIGURES[ellipsoid])
    e2 = 1 - (second / a if second > 1000 else 1 - 1 / second) ** 2
    a, ep2, w2 = a / real(metres), e2 / (1 - e2), 1 - e2 * sin**2
    n = a / mp.sqrt(w2)
    m = n * (1 - e2) / w2
    return {
        "puissant": lambda: {
            "log_A": RHO / n,
            "log_B": RHO / m,
            "log_C": RHO * t / (2 * m * n),
            "log_D": 3 * e2 * sin * cos / (2 * RHO * w2),
            "log_E": (1 + 3 * t**2) / (6 * n**2),
            "log_F": sin * cos**2 / (12 * RHO**2),
        },
        "excess": lambda: {"log_m": RHO / (2 * m * n)},
        "radii": lambda: {"log_N": n, "log_M": m, "log_R": mp.sqrt(m * n)},
        "traverse": lambda: {"M": RHO / m, "P": RHO / (n * cos)},
        "schreiber": lambda: {
            "log_f1": RHO / m,
            "log_f2": RHO / n,
            "log_f3": n / (2 * RHO * m),
            "log_f4": 3 * MU * e2 * 2 * sin * cos / (4 * w2 * m),
            "log_f5": MU / (3 * m * n),
            "log_f6": -MU * e2 * (cos**2 - sin**2) / (2 * a**2),
            "log_f7": -NU * ep2 * cos**4,
            "log_f8": NU * ep2 * cos**2 * (9 * sin**2 - cos**2) / 2,
            "log_f9": MU * sin**2 * (6 + 7 * sin**2) / (90 * RHO**4),
        },
    }[name]()


def scaled(column, value, places):
    """The entry before rounding, in units of its last place."""
    return (mp.log10(abs(value)) if column.startswith("log") else value) * 10**places


def spelt(units, places):
    """Units of the last place as an entry, with 10 or 20 added to a negative logarithm."""
    whole, decimals = divmod(units % 10 ** (places + 1) if units < 0 else units, 10**places)
    return f"{whole}.{decimals:0{places}}"


def entry(column, value, places):
    return spelt(int(mp.nint(scaled(column, value, places))), places) + " n" * (value < 0)


def units_of(text):
    return int(text.removesuffix(" n").replace(".", "").replace(" ", ""))
