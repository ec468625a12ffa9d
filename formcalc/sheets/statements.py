"""Settings that are stated in words, as a title does: `Ellipsoid: Bessel 1841`, or `Distances in US feet`."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from formcalc.core.ellipsoids import ELLIPSOIDS, ellipsoid_text
from formcalc.core.sheet import option_text
from formcalc.engine.form import Form
from formcalc.errors import FormcalcError


class Statement(NamedTuple):
    """A plain one has the key's value. Any other has a word that the value would hold, or nothing."""

    key: str
    value: str
    is_plain: bool

    def agrees_with(self, value: str) -> bool:
        return self.value == value if self.is_plain else {*self.value.split("-")} <= {*value.split("-")}


TITLE = "title"  # where the header keeps a title that states more than was applied

_LONGEST = 2000
_FIGURE = "(?:reference )?(?:ellipsoid|spheroid|ellipso[ïi]de|sphäroid|ทรงรี|[椭橢]球[体體]?)"
_LENGTHS = "(?:distances?|lengths?|sides|courses|measurements)"
_ARE = "(?: are| is)?(?: all)?(?: given| measured| counted| reckoned| expressed| written)?"
_GRADES = "grad(?:e|ian)?s?|gons?|centesimal"
_MERIDIANS = "ferro|paris|pulkovo|washington|greenwich"  # those that books most often count from
_FAMILIES = "|".join(sorted({id.partition("-")[0] for id in ELLIPSOIDS} - {"new", "south", "australian"}))

# A whole clause of one of these kinds is plain, if what it names is a value of the key.
_PLAIN = (
    ("ellipsoid", rf"{_FIGURE}(?: ?[:=] ?| of | )(.+)"),
    ("ellipsoid", rf"(?:(?:computed|worked) )?(?:on )?(?:the )?(.+?)(?:['’]s)? {_FIGURE}"),
    ("ellipsoid", rf"(?:(?:computed|worked) )?(?:on )?(?:the )?(\w+)(?:['’]s)? {_FIGURE},? (?:of )?([0-9]{{4}})"),
    ("length_unit", rf"(?:all )?{_LENGTHS}{_ARE}(?: in | ?[:=] ?)(\D+)"),
    ("length_unit", r"(?:linear |length |distance )?units?(?: of length)? ?[:=] ?(.+)"),
    ("azimuth_from", rf"(?:all )?(?:azimuths?|bearings?){_ARE}:?(?: clockwise)? from (?:the )?(?:true )?(\w+)"),
    (
        "longitude_positive",
        rf"(?:all )?longitudes?{_ARE}:? positive (?:to(?:wards?)? )?(?:the )?(east|west)(?:wards?)?",
    ),
    ("longitude_positive", rf"(?:longitudes?{_ARE}:? )?(east|west)(?: longitudes?)?(?: is| are)? positive"),
    ("longitude_positive", rf"(?:all )?longitudes?{_ARE}:? (east|west) (?:of|from) .+"),
    ("prime_meridian", rf"(?:all )?longitudes?{_ARE}:?(?: east| west)? (?:of|from) (?:the meridian of )?(.+)"),
    ("angles", rf"(?:all )?angles{_ARE}(?: in | ?[:=] ?)({_GRADES})"),
)
# Anywhere in a line, these may bear on a key. The last two are no keys: entries say their own hemispheres,
# and every form counts from true north or south.
_HINTS = (
    (
        "ellipsoid",
        rf"\b({_FAMILIES})(?:['’]s)?(?: {_FIGURE})?(?: of)?\W{{0,2}}(1[789][0-9]{{2}}|[6-8][0-9])\b"
        rf"|\b({_FAMILIES})\b.*{_FIGURE}|{_FIGURE}(?:.*\b({_FAMILIES})(?:\W{{0,2}}([0-9]{{4}}))?)?",
    ),
    (
        "length_unit",
        r"(?:(?:\bin\b|\(|units?:)[a-z. -]{0,24}?\b|^(?=\w+$))"
        r"(f(?:ee|oo)?t|toise|yard|chain|link|mile|kilomet|km|fathom|vara)(?:e?r?e?s)?\b(?! ?[0-9]|(?-i: [A-Z][a-z]))",
    ),
    ("azimuth_from", r"\b(?:azimuth|bearing)s?\b.{0,30}\bfrom (?:the )?(?:true )?(north|south)\b"),
    (
        "longitude_positive",
        r"\b(east|west)\w*(?: is| are)? (?:positive|longitudes?)|(?:positive|longitudes?:?(?: are)?) (east|west)",
    ),
    ("prime_meridian", rf"\bmeridian of (?:the )?([a-z]+)|\blongitudes?\b.{{0,30}}\b({_MERIDIANS})\b|prime.meridian"),
    ("angles", rf"\b(?:in|units?:) ({_GRADES})\b|\b(centesimal)\b|\bd+\W?mm\W?ss"),
    ("hemisphere", r"\bsouth(?:ern)? (?:latitude|hemisphere)|\blatitudes?:?(?: are)?(?: all)? south|hemisphere: s"),
    (
        "north",
        r"\b(?:magnetic|compass|grid) (?:bearing|azimuth|north|meridian)|\b(?:bearing|azimuth)s?\b.{0,12}magnetic",
    ),
)
_WORDS = {"feet": "ft", "foot": "ft", "yard": "yd", "chain": "ch", "link": "lk", "mile": "mi", "kilomet": "km"}
_CLUE = re.compile(
    rf"{_FIGURE}|{_FAMILIES}|{_LENGTHS}|\bin\b|f[eo]{{2}}t|toise|unit|azimuth|bearing|itude|positive|meridian"
    r"|centesimal|mm\W?ss|magnetic|north|hemisph|\(.*(?:[:=]|ft|yard|chain|link|mile|km|kilomet|fathom|vara|grad|gon)",
).search


def statements(line: str, form: Form) -> tuple[Statement, ...]:
    """What a line of text says of the form's keys."""
    is_likely = _key(line.partition(":")[0].partition("=")[0]) in form.defaults or _CLUE(line.lower())
    return _statements(line[:_LONGEST], form) if is_likely else ()


def states_a_setting(line: str, form: Form) -> bool:
    """Whether a line does more than hint at one. `Distances in feet` does, though it does not say which foot."""
    found = statements(line, form)
    said = (one for clause in _clauses(_bare(line[:_LONGEST])) for one in _of_clause(clause, form))
    return any(one.is_plain for one in found) or (bool(found) and any(one.value for one in said))


def value_of(key: str, given: object, form: Form) -> str | None:
    """The one spelling of a key's value, or None if it is not one."""
    with suppress(FormcalcError):
        if key == "ellipsoid":
            return ellipsoid_text(given)  # type: ignore[arg-type]
        if key in form.all_options:
            return option_text(form.all_options[key].read(given))
    return None


@lru_cache(maxsize=1024)
def _statements(line: str, form: Form) -> tuple[Statement, ...]:
    line = _bare(line)
    found: dict[str, Statement] = {}
    # An ellipsoid's name alone may be a citation, unless it is the whole line.
    if re.search("[0-9]", line) and (alone := value_of("ellipsoid", line, form)):
        return (Statement("ellipsoid", alone, True),)
    for clause in _clauses(line):
        for statement in _of_clause(clause, form):
            before = found.setdefault(statement.key, statement)
            if statement.is_plain and before.value != statement.value:
                found[statement.key] = Statement(statement.key, "", False) if before.is_plain else statement
    for key, pattern in _HINTS:
        if not (key in found and found[key].is_plain) and (hint := re.search(pattern, line, re.IGNORECASE)):
            found[key] = Statement(key, "-".join(map(_word, filter(None, hint.groups()))), False)
    return tuple(found.values())


def _bare(line: str) -> str:
    return " ".join(line.split()).strip("#.* ")


def _clauses(line: str) -> list[str]:
    clauses = [line, *re.split(r"[;,|()]|\. | [-–—] ", line)]
    return [one.strip(". ") for one in dict.fromkeys([*clauses, *(clause.partition(":")[2] for clause in clauses)])]


def _of_clause(clause: str, form: Form) -> Iterator[Statement]:
    name, *given = re.split(" ?[:=] ?", clause, maxsplit=1)
    if given and _key(name) in form.defaults and _key(name) != "lookup_table":
        value = value_of(_key(name), given[0], form)
        yield Statement(_key(name), value or "", bool(value))
    for key, pattern in _PLAIN:
        if said := re.fullmatch(pattern, clause, re.IGNORECASE):
            text = "grads" if key == "angles" else re.sub(r"(?i)\bfeet\b", "foot", " ".join(said.groups()))
            if value := value_of(key, text, form):
                yield Statement(key, value, True)
            elif key == "length_unit" and " in " in clause:
                yield Statement(key, _word(text), False)


@lru_cache(maxsize=256)
def _key(name: str) -> str:
    return re.sub(r"[\s-]+", "_", name[:40].strip().lower())


def _word(text: str) -> str:
    return "grads" if re.fullmatch(_GRADES, text.lower()) else _WORDS.get(text.lower(), text.lower())
