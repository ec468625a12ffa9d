"""Steps that take a geodetic factor from a table of latitudes. Their values are the engine's own."""

from collections.abc import Iterator
from functools import lru_cache

from formcalc.catalog import find_form, own_files
from formcalc.core.ellipsoids import from_data
from formcalc.core.notation import DEGREE
from formcalc.core.phrases import Phrase
from formcalc.engine.compiler import Rule
from formcalc.engine.rounding import parameters
from formcalc.transcribing.deriving.operations import Operation, log
from formcalc.transcribing.figures.spellings import ANGLE, LOG
from formcalc.transcribing.many_values import value_of

_FACTORS = {
    "M({0})": "M",
    "N({0})": "N",
    "R({0})": "√MN",
    "A({0})": "A",
    "B({0})": "B",
    "C({0})": "C",
    "D({0})": "D",
    "excess_factor({0})": "m",
}
_SURVEYS = (
    ("clarke-1866", "m"),
    ("bessel-1841", "m"),
    ("international-1924", "m"),
    ("clarke-1880", "m"),
    ("krassovsky-1940", "m"),
    ("everest-1830-1937", "m"),
    ("everest-1830-1937", "intl-ft"),
    ("airy-1830", "intl-ft"),
    ("clarke-1866", "us-ft"),
    ("clarke-1880", "intl-ft"),
)
_COST = 2.4  # and a little more for each later survey, so that the commoner wins a tie


def latitude_factors() -> Iterator[Operation]:
    cells = (f'f{at} = {{ kind = "number", rule = "{rule.format("phi")}" }}' for at, rule in enumerate(_FACTORS))
    form = find_form(own_files.carried("factors", "\n".join(('[cells]\nphi = { kind = "latitude" }', *cells))))
    rules = [cell.rule for cell in form.graph(form.defaults, {}).cells if cell.rule]
    for place, survey in enumerate(_SURVEYS):
        constants = parameters(from_data(survey[0]), survey[1]).floats
        for (text, name), rule in zip(_FACTORS.items(), rules, strict=True):

            @lru_cache(maxsize=64)
            def value(phi: float, rule: Rule = rule, constants: tuple[float, float] = constants) -> float:
                if not 0 < phi < 90 * DEGREE:
                    raise ValueError("no latitude")
                return log(value_of(rule, [phi], constants))

            words = Phrase("log {factor} at the latitude {a}", factor=name, a="{a}")
            yield Operation(LOG, (ANGLE,), f"log({text})", value, words, _COST + place / 50, ellipsoid=survey)
