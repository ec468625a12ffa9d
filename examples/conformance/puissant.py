"""Puissant's position computation in plain floats, as a program for `formcalc check --run`.

It uses nothing of formcalc. With --cells it shows some of its work, so that a fault can be placed.
"""

import json
import sys
from math import asin, cos, degrees, log10, pi, radians, sin, sqrt, tan

RHO = 648000 / pi


def puissant(a, e2, lat1, lon1, azi1, s):
    """The end of a line in GeographicLib's conventions, and some cells of the form."""
    phi, alpha = radians(lat1), radians(azi1 + 180)  # the form counts from south, and west is positive
    w2 = 1 - e2 * sin(phi) ** 2
    n = a / sqrt(w2)
    m = n * (1 - e2) / w2
    b = RHO / m
    c = RHO * tan(phi) / (2 * m * n)
    d = 3 * e2 * sin(phi) * cos(phi) / (2 * RHO * w2)
    e = (1 + 3 * tan(phi) ** 2) / (6 * n**2)

    h, x2 = s * cos(alpha) * b, (s * sin(alpha)) ** 2
    term2 = x2 * c
    term4 = -h * x2 * e
    term3 = (h + term2 + term4) ** 2 * d
    minus_dphi = h + term2 + term3 + term4
    phi2 = phi - minus_dphi / RHO

    n2 = a / sqrt(1 - e2 * sin(phi2) ** 2)
    dlambda = RHO * asin(sin(s / n2) * sin(alpha) / cos(phi2))

    mean = (phi + phi2) / 2
    f = sin(mean) * cos(mean) ** 2 / (12 * RHO**2)
    minus_dalpha = dlambda * sin(mean) / cos((phi2 - phi) / 2) + dlambda**3 * f

    result = {"lat2": degrees(phi2), "lon2": lon1 - dlambda / 3600, "azi2": azi1 - minus_dalpha / 3600}
    logarithms = {"log_B": b, "log_C": c, "log_D": d, "log_E": e, "log_F": f}
    cells = {"term1": h, "term2": term2, "term3": term3, "term4": term4, "minus_dphi": minus_dphi}
    cells |= {"phi2": degrees(phi2), "dlambda": dlambda, "minus_dalpha": minus_dalpha}
    return result, cells | {name: log10(abs(factor)) for name, factor in logarithms.items() if factor}


def solve(case):
    a, e2 = (float(case["ellipsoid"][name]) for name in ("a", "e2"))
    return puissant(a, e2, *(float(case["given"][name]) for name in ("lat1", "lon1", "azi1", "s12")))


if __name__ == "__main__":
    for case in map(json.loads, sys.stdin):
        result, cells = solve(case)
        print(json.dumps({"id": case["id"], "result": result, "entries": cells if "--cells" in sys.argv else {}}))
