"""What says which way a typed angle runs: a sign, a hemisphere, or the two letters of a quadrant bearing."""

import re
from typing import NamedTuple

from formcalc.core.notation.digits import left_off, unreadable
from formcalc.errors import FormcalcError

_HEMISPHERES = {
    "N": r"n|north|nord|norte|nördl(?:ich)?|n\. ?br?|с\. ?ш|เหนือ|北[緯纬]?",
    "S": r"s|south|s[uü][dr]|südl(?:ich)?|s\. ?br?|ю\. ?ш|ใต้|南[緯纬]?",
    "E": r"e|east|este?|ost|östl(?:ich)?|ö(?:\. ?l)?|в\. ?д|ตะวันออก|[東东][經经]?",
    "W": r"w|west|o[uv]est|oeste|westl(?:ich)?|w\. ?l|з\. ?д|ตะวันตก|西[經经]?",
    # Only after a mark or a space: in 39 09 5O it is a mistyped zero.
    "O": r"(?<![0-9.,])o(?![0-9])",
    "T": r"(?<![a-z])t",
}
EITHER_WAY = "OT"
_CARDINAL = {"N": "N 0° 00' 00\" E", "E": "N 90° 00' 00\" E", "S": "S 0° 00' 00\" E", "W": "N 90° 00' 00\" W"}
_QUADRANT = r"(?P<first>[NS])[. ]?(?P<second>[EW])\.?"
_ANY = "|".join(_HEMISPHERES.values())
# The s of "mils" is no hemisphere.
_LETTERED = re.compile(rf"(?:({_ANY})\.? ?)?(.*?)(?:,? ?\(?(?<!mil)({_ANY})\.?\)?)?", re.IGNORECASE)


_WHICH = "write E or W"


class Directed(NamedTuple):
    body: str  # the angle itself
    is_negative: bool
    letters: str  # none, a hemisphere's, or a bearing's two
    is_short: bool  # the leading part was left off


def directed(marked: str, text: str) -> Directed:
    """Parts an angle from its direction. `marked` is the entry `text`, with its words made marks."""
    lettered = _LETTERED.fullmatch(marked)
    assert lettered
    before, body, after = lettered.groups("")
    letters = _letter(before) + _letter(after)
    short = left_off(body)
    sign, body = short or ((body[0], body[1:].lstrip()) if body.startswith(("+", "-")) else ("", body))
    if not any(map(str.isnumeric, body)):
        raise unreadable(text, "an angle")
    for letter in set(letters).intersection(EITHER_WAY):
        languages = {"O": "German and west in French", "T": "Indonesian and west in Vietnamese"}[letter]
        raise FormcalcError(f"the {letter} in {text!r} is east in {languages}; {_WHICH}")
    if (len(letters) == 2 and not re.fullmatch("[NS][EW]", letters)) or (sign == "-" and letters):
        raise FormcalcError(f"{text!r} gives its direction twice; keep one sign or one hemisphere letter")
    return Directed(body, sign == "-", letters, bool(short))


def is_either_way(error: FormcalcError) -> bool:
    """Whether the error is only that a letter may be east or west."""
    return error.cause.endswith(_WHICH)


def as_quadrant_bearing(text: str) -> str:
    """`due east`, `81 37 52 SW` and `SW 81 37 52`, with their letters on each side. Other text is left alone."""
    if cardinal := _CARDINAL.get(_letter(re.sub(r"(?i)^due +|\.$", "", text))):
        return cardinal
    before, after = (
        re.fullmatch(order, text, re.IGNORECASE)
        for order in (rf"{_QUADRANT} ?(?P<size>[0-9].*)", rf"(?P<size>[0-9].*?) ?{_QUADRANT}")
    )
    return f"{found['first']} {found['size']} {found['second']}" if (found := before or after) else text


def _letter(word: str) -> str:
    return next((key for key, names in _HEMISPHERES.items() if re.fullmatch(names, word, re.IGNORECASE)), "")
