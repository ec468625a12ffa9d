"""A page's numbers as steps see them: the values that each may have, and the numbers that stand near it."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from formcalc.core.notation.angles import CIRCLE, DEGREE
from formcalc.transcribing.deriving import costs
from formcalc.transcribing.figures.digit_groups import plain_line
from formcalc.transcribing.figures.likeness import ROUNDING, worth
from formcalc.transcribing.figures.readings import Figures, Reading
from formcalc.transcribing.figures.spellings import ANGLE, LOG, NUMBER
from formcalc.transcribing.pages.page import Line

LOW = -3  # a logarithm is taken to lie from here to 7
_BEFORE, _AFTER = 90, 12  # numbers that are looked through
_COLUMN_GAP = 4.5  # lines that a column may skip
_ZERO = 0.7  # the digits that a final zero does not count for: half of them are only padding
_ODD_READING = 1.6  # a reading that costs this much more than the plainest is not tried
_SIGNS = re.compile(r"(?<![0-9.,])(1[01]|[0-9]) ?[sˢ][.,]?\s{0,3}$")  # of the zodiac, 30° each
_THIRDS = re.compile("'''|\"'|‴| ?thirds")
_LIKE_A_LOGARITHM = re.compile(r"(?:[0-9]|1[0-2]|[12][89]|20)\.[0-9]{4,}")
_ANGLE_MARK = re.compile("[″\"'′°]")
_LAST_MARK = re.compile(r"(?<=[0-9])(?:[°′″‴'\"]+|[ms]\b)")
_LESS_WHOLE = re.compile(r" ?- ?([1-9])(?![0-9.,°'])")  # as in 0,73482 − 3


@dataclass(eq=False, slots=True)
class Value:
    """One way to take a number. It has no sign, since print does not tell a minus from a dash."""

    number: "Number"
    kind: str
    value: float
    unit: float
    cost: float
    text: str  # as a sheet holds it
    reading: Reading
    scale: int = 1  # 60 for thirds, which a sheet holds as seconds, under minutes as degrees

    @property
    def is_rounded(self) -> bool:
        """Whole numbers, degrees and minutes are more often exact."""
        return self.unit < 1 or (self.kind == ANGLE and self.unit == 1)

    def agrees_with(self, other: "Value") -> bool:
        """Whether one cell could hold both, as 2.4771 is a number and a logarithm."""
        return other is self or (other.kind != self.kind and other.text.rstrip('"') == self.text.rstrip('"'))


@dataclass(eq=False)
class Number:
    index: int
    reading: Reading  # the plainest
    line: Line
    words: str  # those that may name its step
    values: list[Value] = field(default_factory=list)
    family: str = NUMBER  # the kind that it looks like
    above: "Number | None" = None  # in its column
    alike: "Number | None" = None  # on the line above, as far from the end among its family
    place: tuple[int, int] = (0, 0)  # its cell on the line, and its place in that
    others: Sequence["Number"] = field(default=(), repr=False)  # all the file's numbers

    @cached_property
    def near(self) -> dict[str, list[tuple[float, Value]]]:
        """By kind, the values that a step might read, with their costs, cheapest first."""
        return _near(self, self.others)

    @cached_property
    def is_short(self) -> bool:
        return self.reading.shown.isdigit() and len(self.reading.shown) < 3

    @cached_property
    def span(self) -> slice:
        """Its place in the line, with the mark after its last field, and without a sign or a dash before it."""
        text, shown = self.line.text, self.reading.shown.lstrip("-–—−+ ")
        found = re.compile(r"\s+".join(map(re.escape, shown.split()))).search(text, self.reading.start)
        start, end = found.span() if found else (self.reading.start, self.reading.start + len(shown))
        mark = _LAST_MARK.match(text, end)
        return slice(start, mark.end() if mark else end)

    @property
    def shown(self) -> str:
        return " ".join(self.line.text[self.span].split())

    def as_kind(self, kind: str) -> Value | None:
        return next((value for value in self.values if value.kind == kind), None)


def page_numbers(figures: Figures) -> list[Number]:
    spans: dict[range, list[Reading]] = {}
    for reading in figures.readings:
        spans.setdefault(reading.groups, []).append(reading)
    numbers: list[Number] = []
    nines = Counter(one.page for one in figures.plain if re.fullmatch(r"9\.[0-9]{4,}", one.text))
    adding_ten = {page for page, count in nines.items() if count > 1}
    for plain in figures.plain:
        lines = figures.pages[plain.page].lines
        line = lines[plain.line]
        words = line.text[max(plain.start - 70, 0) : plain.start + len(plain.shown) + 30]
        if plain.line and not re.search(r"[^\W\d]{2}", words):
            words = re.split("[0-9]{3}", lines[plain.line - 1].text)[-1]
        number = Number(len(numbers), plain, line, words.lower().replace("ſ", "s"), others=numbers)
        number.values = sorted(
            _values(number, spans[plain.groups], plain.page in adding_ten), key=lambda value: value.cost
        )
        if number.values:
            logarithm = number.as_kind(LOG)
            is_logarithm = logarithm and logarithm.cost < 0.5 and logarithm.unit < 2e-4
            number.family = LOG if is_logarithm else ANGLE if number.values[0].kind == ANGLE else NUMBER
            numbers.append(number)
    _find_columns(numbers)
    for number in numbers:
        number.values += _as_field(number)
    for number in numbers:  # 48.43 is seconds only among angles
        beside = (number.above, *numbers[max(number.index - 2, 0) : number.index + 2])
        if not (_ANGLE_MARK.search(number.shown) or any(one and one.family == ANGLE for one in beside)):
            number.values = [value for value in number.values if value.kind != ANGLE] or number.values
    return numbers


def _values(number: Number, readings: Sequence[Reading], adds_ten: bool) -> Iterator[Value]:
    seen, field_mark = set(), re.match("''|['\"]", _beside(number)[1])  # as in 4,7′ and 48″
    for reading in sorted(readings, key=lambda one: one.cost):
        cost, text = reading.cost - number.reading.cost, reading.marked or reading.text
        if cost > _ODD_READING or (reading.kind, text) in seen or len(reading.digits) > 15:
            continue
        seen.add((reading.kind, text))
        value = Value(number, reading.kind, reading.value, reading.unit, max(cost, 0), text, reading)
        if reading.kind != LOG and _LIKE_A_LOGARITHM.fullmatch(reading.text.rstrip("°")):
            if reading.kind == ANGLE and not _ANGLE_MARK.search(number.shown):
                continue
            value.cost += costs.NO_LOGARITHM if reading.value > 8 else costs.NO_LOGARITHM / 3
        if reading.kind == LOG and reading.places > 2:
            value.cost *= not (reading.shown[0] in ".,·" and reading.places > 3)  # navigators leave off the 0
            yield from _logarithms(value, adds_ten)
        elif reading.kind == ANGLE and reading.value <= CIRCLE and "gon" not in text:
            yield from () if field_mark and " " not in text else [_in_all_its_fields(value)]
        elif reading.kind == NUMBER and "km" not in text:
            if field_mark and value.value < 3600:
                size, mark = (60, "'") if field_mark[0] == "'" else (1, '"')
                yield replace(value, kind=ANGLE, value=size * value.value, unit=size * value.unit, text=text + mark)
            yield replace(value, cost=value.cost + 0.1 * bool(field_mark))


def _beside(number: Number) -> tuple[str, str]:
    """The plain text before a number, and after its last digit."""
    text, start = number.line.text, number.span.start
    end = start + len(text[number.span].rstrip("°′″‴'\"ms"))
    return plain_line(text[max(start - 8, 0) : start])[0], plain_line(text[end : end + 8])[0]


def _logarithms(value: Value, adds_ten: bool) -> Iterator[Value]:
    whole, _, decimals = value.text.partition(".")
    value.value = (value.value - LOW) % 10 + LOW

    def barred(characteristic: int, cost: float) -> Value:
        within = (float(f"0.{decimals}") - characteristic - LOW) % 10 + LOW
        return replace(value, value=within, cost=value.cost + cost, text=f"{characteristic}\u0304.{decimals}")

    if whole == "0" and (less := _LESS_WHOLE.match(_beside(value.number)[1])):
        yield barred(int(less[1]), 0)
        value.cost += 0.3
    elif len(whole) == 1 and "1" <= whole <= "7" and len(decimals) > 3 and value.reading.cost < 0.3:
        yield barred(int(whole), costs.LOST_BAR if adds_ten else costs.USUAL_BAR)
    if not whole.startswith("-") or len(decimals) > 3:
        yield replace(value, cost=value.cost + 0.5 * (len(decimals) < 4))


def _in_all_its_fields(angle: Value) -> Value:
    """With the signs before its degrees, or the thirds after its seconds."""
    before, after = _beside(angle.number)
    whole, _, last = angle.reading.text.partition(".")
    if _THIRDS.match(after) and last and len(last) < 3 and int(last) < 60:
        seconds = math.floor(angle.value)
        text = f"{seconds // 60} {seconds % 60:02} {int(last):02}"
        if seconds * 60 < CIRCLE:
            return replace(angle, value=seconds + int(last) / 60, unit=1 / 60, text=text, scale=60)
        exact = seconds + round(int(last) / 60, 2)  # too many minutes for a sheet's degrees
        return replace(angle, value=exact, unit=0.01, text=f"{whole}.{round(int(last) / 0.6):02}")
    if (signs := _SIGNS.search(before)) and angle.value < 30 * DEGREE and not angle.reading.lacks_degrees:
        text = re.sub("^[0-9]+", lambda degrees: str(int(degrees[0]) + 30 * int(signs[1])), angle.text)
        return replace(angle, value=angle.value + 30 * DEGREE * int(signs[1]), text=text)
    return angle


def _as_field(number: Number) -> Iterator[Value]:
    """One or two bare digits under the minutes or the seconds of an angle are minutes or seconds."""
    over, reading = number.above, number.reading
    if not (over and re.fullmatch(r"[-+] ?[0-9]{1,2}|[0-9]{1,2}", reading.shown) and over.reading.text.count(" ") == 2):
        return
    fields = list(re.compile("[0-9]+").finditer(over.line.text, over.span.start))[:3]
    ends = [abs(over.line.boxes[field.end() - 1].right - reading.box.right) for field in fields]
    if len(ends) == 3 and 0 < reading.value < 60 and (nearest := ends.index(min(ends))):
        size, mark = (60, "'") if nearest == 1 else (1, '"')
        yield Value(number, ANGLE, size * reading.value, size, 0.0, reading.text + mark, reading)


def _find_columns(numbers: Sequence[Number]) -> None:
    lines: dict[tuple[int, int], list[Number]] = {}
    for number in numbers:
        line = lines.setdefault((number.reading.page, number.reading.line), [])
        cell = number.line.text.count("\t", 0, number.reading.start)
        number.place = cell, sum(other.place[0] == cell for other in line)
        line.append(number)
    rows = list(lines.values())
    for count, row in enumerate(rows):
        close = [one for one in rows[max(count - 5, 0) : count][::-1] if _lines_apart(row[0], one[0]) < _COLUMN_GAP]
        for number in row:
            over = (max(line, key=lambda other: _overlap(number, other)) for line in close)
            number.above = next((other for other in over if _overlap(number, other) > 0), None)
            behind = _kin(number, row).index(number)
            number.alike = next((kin[behind] for line in close if len(kin := _kin(number, line)) > behind), None)


def _lines_apart(one: Number, other: Number) -> float:
    return abs(one.reading.row - other.reading.row)


def _overlap(one: Number, other: Number) -> float:
    if one.line.number and "\t" in one.line.text and "\t" in other.line.text:  # a table in text has true cells
        return (one.place[0] == other.place[0]) * (1 + (one.family == other.family) + (one.place == other.place))
    return min(one.reading.right, other.reading.right) - max(one.reading.left, other.reading.left)


def _kin(number: Number, line: Sequence[Number]) -> list[Number]:
    return [one for one in line[::-1] if one is number or (one.family == number.family and not one.is_short)]


def column(number: Number, way: str) -> Iterator[Number]:
    """The numbers over it, nearest first. `way` is "above" or "alike"."""
    other = getattr(number, way)
    while other:
        yield other
        other = getattr(other, way)


def _near(number: Number, numbers: Sequence[Number]) -> dict[str, list[tuple[float, Value]]]:
    at = number.index
    before, after = numbers[max(at - _BEFORE, 0) : at][::-1], numbers[at + 1 : at + 1 + _AFTER]
    above = [other for other, _ in zip(column(number, "above"), range(_AFTER), strict=False)]
    found: dict[Value, float] = {}
    for track in (before, above, after):
        passed = Counter[str]()
        for other in track:
            is_later = other.index > at and other.line is not number.line
            more = costs.LATER * (is_later + 0.4 * (other.index > at)) + costs.SHORT_NUMBER * other.is_short
            for value in other.values:
                rank = 1 + passed[other.family] + (value.kind != other.family) * passed[value.kind]
                found[value] = min(costs.distance(rank) + more + value.cost, found.get(value, math.inf))
            passed[other.family] += not other.is_short
    near: dict[str, list[tuple[float, Value]]] = {LOG: [], NUMBER: [], ANGLE: []}
    for value in sorted(found, key=found.__getitem__):
        # Three ways of counting make many numbers near, and they cannot all be likely.
        near[value.kind].append((max(found[value], costs.distance(1 + len(near[value.kind]) / 1.5)), value))
    return near


def surprise(value: Value) -> float:
    """The digits of a number that luck would not match.

    Luck draws half of all numbers from the whole range, and half from near their neighbours, as a reduced angle lies
    near the observed one. So a step earns nothing for the digits that the neighbours already show.
    """
    zeros = len(value.text) - len(value.text.rstrip("0")) if value.kind != ANGLE else 0
    digits = worth(value.reading) + value.reading.cost + math.log10(2 * ROUNDING * value.reading.unit / value.unit)
    chance = 10 ** -min(digits, digits + value.reading.dullness - _ZERO * zeros)
    for cost, other in value.number.near[value.kind][:20]:
        if (gap := abs(other.value - value.value) / value.unit) > 0.6:
            chance += 10**-cost / (14 * max(gap / 10 ** (_ZERO * zeros), 1))
    return -math.log10(chance / 2) - 0.3 - value.cost
