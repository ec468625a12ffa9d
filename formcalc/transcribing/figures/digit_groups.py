"""A line's groups of digits, and what stands between them."""

import re
from functools import lru_cache
from typing import NamedTuple

from formcalc.core.notation.digits import normalised

BREAK = "|"  # no number runs across it
WIDE = "\t"

# Letters that OCR gives for digits. They count as digits only inside a number.
_LETTERS = "OoQIlіixZzSBбg"
_LOOKALIKES = str.maketrans(_LETTERS, "00011111225869")
_MIXED = re.compile(rf"(?<![^\W\d])[0-9{_LETTERS}]+(?:[.,'\"°][0-9{_LETTERS}]+)*(?![^\W\dn])")
_DEGREE_LETTER = re.compile(
    r"(?<=[0-9])[od⁰](?= ?[0-9]{1,2} ?['m])|(?<=[0-9] )[0o](?= [0-9]{1,2} ?')|(?<=[0-9] )o(?= [0-9]{1,2} [0-9])"
)

_FIELD_WORDS = tuple(
    (re.compile(rf"(?<=[0-9]) ?(?:{words})\b\.?", re.IGNORECASE), mark)
    for words, mark in (
        ("deg(?:rees?|rés?)?|grad(?:os|i|en)?|graus", "°"),
        ("min(?:ut(?:es?|en|os|i))?", "'"),
        ("se[ck](?:onds|ondes|unden|ondi)|segundos", '"'),
    )
)
# A time is read as an angle is, with hours for degrees.
_TIME = re.compile(
    r"(?<![0-9.,])[0-9]{1,2} ?(?:(?:h|hours?|heures?|Uhr)[.,]?[- ]{0,3}[0-9]{1,2}(?: ?[mᵐ'][.,]?[- ]{0,3}[0-9]{1,2})?"
    r"|[mᵐ]\.?[- ]{0,3}[0-9]{1,2}(?=(?:[.,][0-9]+)? ?s\b))(?:[.,][0-9]+)?(?: ?[mᵐs]\b)?"
)
# As in 39°-46'-00", with the lines under it keeping the places of its marks.
_HYPHENED = re.compile(r"(?<![0-9.,])[0-9]{1,3}(?:° ?| )- ?[0-5][0-9]'? ?- ?[0-5][0-9](?![0-9])")
_LOGARITHM = re.compile(r"(?:[089]|10)[.,][0-9]{5}")  # of a sine or a tangent, as it follows its angle

_LINE_NAME = re.compile(r"(?<![-0-9.,:])[0-9]-[0-9](?![-0-9:]|[.,][0-9])")  # as in "side 2-3"

_SEPARATORS = tuple(
    (re.compile(pattern), symbol)
    for pattern, symbol in (
        (r"""\u0304?['" ]{0,3}\.['"]{0,2}""", "."),
        (r"""\u0304?['"]{0,2},['"]{0,2}""", ","),
        (r"""['"]{0,2} ?[.,] | ,""", ";"),  # a point, if anything, with a stray space
        (r" ?°[,.:]?\s{0,9}", "°"),
        (r""" ?(?:"|'') ?""", '"'),
        (r" ?'[,.:]?\s{0,4}|m", "'"),
        (r": ?|-", ":"),
        (r"(?:g|ᵍ|gr) ?[.,]|[.,](?:g|ᵍ)|[gᵍ] ?", "g"),
        (r"c ?", "c"),
        (r" ?[mᵐtTᵗ™] ?[.,]|[.,][mᵐtTᵗ]", "."),  # the unit over the point, as in 6075ᵗ,90
        (r" ", " "),
        (r" {2,5}| ?\t ?", WIDE),
        (r" ?[»«*^™®~?¬eᵐ] ?\.?|(?: ?m|[tr]|T[Mm]|rn) ?\.? ?", "?"),  # what OCR makes of a raised mark
    )
)


class Group(NamedTuple):
    digits: str
    start: int
    end: int
    separator: str  # from the group before, as one symbol


@lru_cache(maxsize=4096)
def _plain(character: str) -> str:
    plain = character if character.isascii() or character in "⁰ᵍᵐᵗ™" else normalised(character) or " "
    return plain if len(plain) == 1 else character


def plain_line(text: str) -> tuple[str, set[int]]:
    """The line with plain digits and marks, of the same length, and the places of letters taken for digits."""
    text = _DEGREE_LETTER.sub("°", "".join(map(_plain, text)))
    for words, mark in _FIELD_WORDS:
        text = words.sub(lambda found: mark.ljust(len(found[0])), text)  # noqa: B023
    text = _HYPHENED.sub(lambda angle: angle[0].replace("-", " "), _TIME.sub(_as_angle, text))
    guessed = set()
    for match in _MIXED.finditer(text):
        # A letter at either end is more often a label, a unit or a mark, as in "12g", "45.65S" and "x2".
        token = re.sub(
            r"^lo?g|^l\.|^[xZzSBбgQ]+|(?<=[0-9])[xZzSBбgQ]$|(?<=['\"])\D$", lambda ends: "#" * len(ends[0]), match[0]
        )
        token = re.sub(r"(?<=[0-9])g(?=[.,]|[0-9]{2}(?:['c]|$))|(?<=[0-9])x(?=10$)", "#", token, count=1)
        places = [place for place, character in enumerate(token, match.start()) if character in _LETTERS]
        if places and sum(map(str.isdigit, token)) >= max(len(places), 2) and len(token) > 3:
            guessed.update(places)
            for place in places:
                text = text[:place] + text[place].translate(_LOOKALIKES) + text[place + 1 :]
    return text, guessed


def _as_angle(time: re.Match[str]) -> str:
    marks = {"h": "°", "U": "°", "m": "'", "ᵐ": "'", "s": '"'}
    return re.sub(r" ?([^\W\d])[^\W\d]*-*|-", lambda word: marks.get(word[1], " ").ljust(len(word[0])), time[0])


def digit_groups(text: str) -> list[Group]:
    groups: list[Group] = []
    for match in re.finditer("[0-9]+", text):
        between = text[groups[-1].end : match.start()] if groups else BREAK
        separator = next((symbol for pattern, symbol in _SEPARATORS if pattern.fullmatch(between)), BREAK)
        # In "8.770 .005" the second point starts a number.
        if separator == "." and between.startswith(" ") and groups[-1].separator in ".,":
            separator = BREAK
        if separator in "°'" and between[-1].isspace() and _LOGARITHM.match(text, match.start()):
            separator = WIDE
        groups.append(Group(match[0], *match.span(), separator))
    return [
        group._replace(separator=BREAK) if place and _is_name(text, groups, place - 1) else group
        for place, group in enumerate(groups)
        if not _is_name(text, groups, place)
    ]


def _is_name(text: str, groups: list[Group], place: int) -> bool:
    """Whether digits are part of a label, as in sin2, (4), 1st, Sta#12 and 1+2=4."""
    digits, start, end, separator = groups[place]
    if any(found.start() <= start < found.end() for found in _LINE_NAME.finditer(text, max(start - 4, 0), end + 5)):
        return True
    follows = groups[place + 1].separator if place + 1 < len(groups) else BREAK
    if len(digits) > 2 or not {separator, follows} <= {BREAK, " ", WIDE, ";"}:
        return False
    before, after = text[max(start - 2, 0) : start], text[end : end + 2]
    is_glued = re.search(r"(?:[^\W\d_]|[#/]|[0-9][+=]|[^\W\d]-)$", before) or re.match(
        r"(?!km)[^\W\d_¼-¾⅓⅔]|[+=/][0-9(]", after
    )
    return bool(is_glued or after.startswith(")"))
