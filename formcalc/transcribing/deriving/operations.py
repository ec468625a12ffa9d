"""The kinds of step that a hand computation takes: each with its rule, its words and its cost."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from operator import mul

from formcalc.core.notation import DEGREE
from formcalc.core.phrases import Phrase
from formcalc.transcribing.figures.spellings import ANGLE, LOG, NUMBER

_RADIAN = math.pi / (180 * DEGREE)

SUM, MEAN, HALF = r"\bs[ou]mm?[ae]?\b|total", r"mean|mittel|moyenne|medi[ao]", r"half|halb|demi|moitié|½|1 ?/ ?2"
DIFFERENCE = r"diff|remain|\brest|leaves|unterschied"
_LOGARITHM, _COMPLEMENT = r"log|\bl\.|\bnum", r"compl|\bco\.|colog|\bar(?:ith)?\.|suppl"


@dataclass(frozen=True, eq=False)
class Operation:
    kind: str  # of its result
    reads: tuple[str, ...]
    rule: str  # in the language of forms, with {0} and {1} for the numbers that it reads
    value: Callable[..., float]  # the same in floats, with a logarithm as its figures
    words: Phrase  # with {a}, {b} and {c} for those numbers
    cost: float
    cue: str = ""  # a pattern of the words that name it
    factors: tuple[float, ...] = ()  # if it is a sum: of each term
    is_symmetric: bool = False  # the order of what it reads makes no difference
    may_scale: bool = False  # its result may be written to another power of ten
    ellipsoid: tuple[str, str] | None = None  # and unit of length, if it needs them

    @property
    def is_copy(self) -> bool:
        return self.rule in ("{0}", "1 * {0}")

    def is_named(self, words: str) -> bool:
        return bool(self.cue) and _has(self.cue, words)


@lru_cache(maxsize=4096)
def _has(cue: str, words: str) -> bool:
    return bool(re.search(cue, words))


@cache
def linear(
    kind: str, factors: tuple[int, ...], over: int, degrees: int, words: Phrase, cost: float = 0.0, cue: str = ""
) -> Operation:
    """(degrees + Σ factor × number) / over."""
    terms = (f" {'+-'[k < 0]} {f'{abs(k)} * ' * (abs(k) != 1)}{{{at}}}" for at, k in enumerate(factors))
    rule = (
        (f"{degrees}°" * bool(degrees) + "".join(terms))
        .removeprefix(" + ")
        .replace(" - ", "-", not degrees and factors[0] < 0)
    )
    rule = rule if over == 1 else f"({rule}) / {over}" if " " in rule else f"{rule} / {over}"
    shares, start = tuple(k / over for k in factors), degrees * DEGREE / over

    def value(*numbers: float) -> float:
        return start + sum(map(mul, shares, numbers))

    # Only a logarithm keeps its sign, so elsewhere a − b is b − a.
    is_symmetric = len(set(factors)) == 1 or (factors == (1, -1) and kind != LOG and not degrees)
    return Operation(kind, (kind,) * len(factors), rule, value, words, cost, cue, shares, is_symmetric)


def _sums(kind: str) -> Iterator[Operation]:
    yield linear(kind, (1,), 1, 0, Phrase("a copy of {a}"), 0.6)
    yield linear(kind, (2,), 1, 0, Phrase("twice {a}"), 1.5, r"doub|dopp|twice|\b2 ?[a-z]")
    yield linear(kind, (1,), 2, 0, Phrase("half of {a}"), 1.3, f"{HALF}|{MEAN}")
    for n in {LOG: (3, 4), NUMBER: range(3, 13), ANGLE: (*range(3, 13), 15)}[kind]:
        cost = 1.4 if n == 15 else 1.7 + math.log10(n)  # 15° are an hour
        yield linear(kind, (n,), 1, 0, Phrase("{n} times {a}", n=n, a="{a}"), cost)
        yield linear(kind, (1,), n, 0, Phrase("{a} divided by {n}", n=n, a="{a}"), cost, MEAN)
    yield linear(kind, (1, 1), 1, 0, Phrase("the sum of {a} and {b}"), 0.8, SUM)
    yield linear(kind, (1, -1), 1, 0, Phrase("the difference of {a} and {b}"), 0.8, DIFFERENCE)
    yield linear(kind, (1, 1), 2, 0, Phrase("the mean of {a} and {b}"), 1.6, f"{HALF}|{MEAN}")
    yield linear(kind, (1, -1), 2, 0, Phrase("half the difference of {a} and {b}"), 2.0, HALF)
    yield linear(kind, (2, 1), 1, 0, Phrase("twice {a}, plus {b}"), 2.4)
    yield linear(kind, (2, -1), 1, 0, Phrase("twice {a}, less {b}"), 2.4)
    yield linear(kind, (1, 1, 1), 1, 0, Phrase("the sum of {a}, {b} and {c}"), 1.2, SUM)
    yield linear(kind, (1, 1, -1), 1, 0, Phrase("the sum of {a} and {b}, less {c}"), 1.4)


def _complements() -> Iterator[Operation]:
    yield linear(LOG, (-1,), 1, 0, Phrase("the complement of {a}"), 1.4, _COMPLEMENT)
    for whole, cost in ((90, 1.2), (180, 1.3), (360, 1.7), (12, 2.2), (24, 2.2), (45, 2.4)):
        less = Phrase("the difference of {a} and {b}", a="{a}", b=f"{whole}{'h' if whole < 45 else '°'}")
        yield linear(ANGLE, (-1,), 1, whole, less, cost, _COMPLEMENT)
    for whole in (90, 180):
        yield linear(ANGLE, (1,), 1, whole, Phrase("the sum of {a} and {b}", a="{a}", b=f"{whole}°"), 1.9)
        more = Phrase("the sum of {a}, {b} and {c}", a="{a}", b="{b}", c=f"{whole}°")
        yield linear(ANGLE, (1, 1), 1, whole, more, 2.5)
        yield linear(ANGLE, (-2,), 1, whole, Phrase("twice {a}, less {b}", a="{a}", b=f"{whole}°"), 2.6)
    yield linear(ANGLE, (-1, -1), 1, 180, Phrase("180° less {a} and {b}"), 1.2)
    yield linear(ANGLE, (-1,), 2, 180, Phrase("half the difference of {a} and {b}", a="{a}", b="180°"), 2.4)


def _sin(angle: float) -> float:
    return math.sin(angle * _RADIAN)


def _cos(angle: float) -> float:
    return math.cos(angle * _RADIAN)


def _tan(angle: float) -> float:
    return math.tan(angle * _RADIAN)


def log(number: float) -> float:
    return math.log10(abs(number))


_Function = Callable[[float], float]
# Name, rule, value, the rule and value of its inverse in radians, cost, and cue.
_FUNCTIONS: tuple[tuple[Phrase, str, _Function, str, _Function, float, str], ...] = (
    (Phrase("sine"), "sin(@)", _sin, "asin(@)", math.asin, 1.2, r"(?<!co)(?<!co-)sin|\bs\."),
    (Phrase("cosine"), "cos(@)", _cos, "acos(@)", math.acos, 1.2, r"co-?[sf](?!ec)"),
    (Phrase("tangent"), "tan(@)", _tan, "atan(@)", math.atan, 1.3, r"(?<!co)(?<!co-)tan|\btg|\bt\."),
    (Phrase("cotangent"), "cot(@)", lambda x: 1 / _tan(x), "atan(1 / @)", lambda y: math.atan(1 / y), 1.5, "co-?t|ctg"),
    (
        Phrase("secant"),
        "sec(@)",
        lambda x: 1 / _cos(x),
        "acos(1 / @)",
        lambda y: math.acos(1 / y),
        1.7,
        f"sec|{_COMPLEMENT}",
    ),
    (
        Phrase("cosecant"),
        "csc(@)",
        lambda x: 1 / _sin(x),
        "asin(1 / @)",
        lambda y: math.asin(1 / y),
        1.7,
        f"sec|csc|{_COMPLEMENT}",
    ),
    (
        Phrase("haversine"),
        "sin(@ / 2)^2",
        lambda x: _sin(x / 2) ** 2,
        "2 * asin(sqrt(@))",
        lambda y: 2 * math.asin(math.sqrt(y)),
        2.3,
        "hav",
    ),
    (
        Phrase("versed sine"),
        "(1 - cos(@))",
        lambda x: 1 - _cos(x),
        "acos(1 - @)",
        lambda y: math.acos(1 - y),
        2.3,
        "ver[sf]",
    ),
)


def _look_ups(
    name: Phrase, rule: str, value: _Function, back: str, inverse: _Function, cost: float, cue: str
) -> Iterator[Operation]:
    """A table of one function, natural or logarithmic, entered from either side, by an angle or by a time."""
    of_log = Phrase("log {function}", function=name)
    for kind, function, more in ((LOG, of_log, 0.0), (NUMBER, name, 0.5)):
        is_log = kind == LOG
        for times, angle, rarity in ((1, "{0}", 0.0), (15, "15 * {0}", 1.2), (0.5, "{0} / 2", 1.5)):
            of = {1: "{a}", 15: Phrase("{a}, as a time", a="{a}"), 0.5: Phrase("half of {a}", a="{a}")}[times]
            natural = rule.replace("@", angle)

            def forward(x: float, times: float = times, is_log: bool = is_log) -> float:
                return log(value(times * x)) if is_log else value(times * x)

            words = Phrase("the {function} of {a}", function=function, a=of)
            text = f"log({natural})" if is_log else natural
            yield Operation(kind, (ANGLE,), text, forward, words, cost + more + rarity, cue, may_scale=not is_log)
        arc = back.replace("@", "antilog({0})" if is_log else "{0}")
        for start, times, text, rarity in (
            (0, 1, arc, 0.0),
            (180, -1, f"180° - {arc}", 0.7),
            (0, 1 / 15, f"{arc} / 15", 1.2),
        ):

            def backward(y: float, start: float = start, times: float = times, is_log: bool = is_log) -> float:
                return start * DEGREE + times * inverse(10**y if is_log else y) / _RADIAN

            words = Phrase("the angle whose {function} is {a}", function=function, a="{a}")
            yield Operation(ANGLE, (kind,), text, backward, words, cost + more + rarity, cue)


def _logarithms() -> Iterator[Operation]:
    of, number = Phrase("the logarithm of {a}"), Phrase("the number whose logarithm is {a}")
    for kind, cost in ((NUMBER, 1.0), (ANGLE, 2.0)):
        yield Operation(LOG, (kind,), "log({0})", log, of, cost, _LOGARITHM, may_scale=True)
        yield Operation(
            kind, (LOG,), "antilog({0})", lambda x: 10**x, number, cost, _LOGARITHM, may_scale=kind == NUMBER
        )
    colog = Phrase("the cologarithm of {a}")
    yield Operation(LOG, (NUMBER,), "colog({0})", lambda x: -log(x), colog, 1.9, _COMPLEMENT, may_scale=True)
    for whole in (DEGREE, 3 * DEGREE):  # the logistic and the proportional logarithms of almanacs

        def proportional(x: float, whole: int = whole) -> float:
            return log(whole / x)

        words = Phrase("the proportional logarithm of {a}")
        yield Operation(LOG, (ANGLE,), f"log({whole} / {{0}})", proportional, words, 2.5, r"prop|logist|p\. ?l|l\. ?l")
    # A line that was not written.
    plus, less = Phrase("{a} plus the logarithm of {b}"), Phrase("{a} less the logarithm of {b}")
    yield Operation(LOG, (LOG, NUMBER), "{0} + log({1})", lambda a, b: a + log(b), plus, 2.2)
    yield Operation(LOG, (LOG, NUMBER), "{0} - log({1})", lambda a, b: a - log(b), less, 2.2)
    words = Phrase("the number whose logarithm is {a}", a=Phrase("the sum of {a} and {b}", a="{a}", b="{b}"))
    yield Operation(
        NUMBER,
        (LOG, LOG),
        "antilog({0} + {1})",
        lambda a, b: 10 ** (a + b),
        words,
        2.0,
        is_symmetric=True,
        may_scale=True,
    )
    words = Phrase("the number whose logarithm is {a}", a=Phrase("the difference of {a} and {b}", a="{a}", b="{b}"))
    yield Operation(NUMBER, (LOG, LOG), "antilog({0} - {1})", lambda a, b: 10 ** (a - b), words, 2.0, may_scale=True)


def _products() -> Iterator[Operation]:
    one, two, three = (NUMBER,), (NUMBER, NUMBER), (NUMBER, NUMBER, NUMBER)
    copy, times, over = Phrase("a copy of {a}"), Phrase("{a} times {b}"), Phrase("{a} divided by {b}")
    yield Operation(NUMBER, (ANGLE,), "{0}", float, copy, 1.3)
    yield Operation(ANGLE, one, "{0}", float, copy, 1.5)
    yield Operation(NUMBER, (ANGLE,), "{0} / 60", lambda x: x / 60, Phrase("{a} in minutes"), 2.0)
    yield Operation(NUMBER, (ANGLE,), "{0} / 3600", lambda x: x / DEGREE, Phrase("{a} in degrees"), 2.0)
    yield Operation(NUMBER, one, "1 * {0}", float, copy, 0.7, may_scale=True)
    yield Operation(NUMBER, one, "{0}^2", lambda x: x * x, Phrase("the square of {a}"), 1.9, "squar|carré|quadrat|²")
    yield Operation(NUMBER, one, "{0}^3", lambda x: x**3, Phrase("the cube of {a}"), 2.4, "cub|³")
    yield Operation(NUMBER, one, "sqrt({0})", math.sqrt, Phrase("the square root of {a}"), 1.9, "root|racine|wurzel|√")
    yield Operation(NUMBER, one, "1 / {0}", lambda x: 1 / x, Phrase("the reciprocal of {a}"), 2.1)
    yield Operation(
        NUMBER, one, "1 - {0}", lambda x: 1 - x, Phrase("the difference of {a} and {b}", a="{a}", b="1"), 2.1
    )
    yield Operation(NUMBER, two, "{0} * {1}", mul, times, 1.4, "×|produ|times|fois", is_symmetric=True, may_scale=True)
    yield Operation(NUMBER, two, "{0} / {1}", lambda a, b: a / b, over, 1.4, "[/÷]|quot|divi", may_scale=True)
    yield Operation(ANGLE, (ANGLE, NUMBER), "{0} * {1}", mul, times, 2.0, "×|produ|times|fois")
    yield Operation(ANGLE, (ANGLE, NUMBER), "{0} / {1}", lambda a, b: a / b, over, 2.0, "[/÷]|quot|divi")
    yield Operation(NUMBER, (ANGLE, ANGLE), "{0} / {1}", lambda a, b: a / b, over, 2.2, "[/÷]|quot|divi")
    yield Operation(
        NUMBER, two, "hypot({0}, {1})", math.hypot, Phrase("the hypotenuse of {a} and {b}"), 2.5, is_symmetric=True
    )
    for name, rule, value, *_ in _FUNCTIONS[:3]:

        def projected(length: float, angle: float, value: _Function = value) -> float:
            return length * value(angle)

        words = Phrase("{a} times {b}", a="{a}", b=Phrase("the {function} of {a}", function=name, a="{b}"))
        yield Operation(NUMBER, (NUMBER, ANGLE), "{0} * " + rule.replace("@", "{1}"), projected, words, 2.0)
    words = Phrase("{a} times {b}, divided by {c}")
    yield Operation(NUMBER, three, "{0} * {1} / {2}", lambda a, b, c: a * b / c, words, 1.7, "::")
    words = Phrase("{a} plus the quotient of {b} and {c}")
    yield Operation(NUMBER, three, "{0} + {1} / {2}", lambda a, b, c: a + b / c, words, 2.5, r"\+.*/")
    words = Phrase("{a} plus the product of {b} and {c}")
    yield Operation(NUMBER, three, "{0} + {1} * {2}", lambda a, b, c: a + b * c, words, 2.5, r"\+.*×")
    words = Phrase("by the sine rule, {a} times the sine of {b}, divided by the sine of {c}")
    rule = "{0} * sin({1}) / sin({2})"
    yield Operation(NUMBER, (NUMBER, ANGLE, ANGLE), rule, lambda a, b, c: a * _sin(b) / _sin(c), words, 0.6)
    rule = "{0} + log(sin({1})) - log(sin({2}))"
    yield Operation(LOG, (LOG, ANGLE, ANGLE), rule, lambda a, b, c: a + log(_sin(b) / _sin(c)), words, 1.6)


def operations() -> Iterator[Operation]:
    yield from (*_sums(LOG), *_sums(NUMBER), *_sums(ANGLE), *_complements(), *_logarithms(), *_products())
    for function in _FUNCTIONS:
        yield from _look_ups(*function)
