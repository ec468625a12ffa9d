"""An impossible angle, such as 742° or 75′, gives way to a possible one that the reader also saw."""

import re
from collections.abc import Sequence
from itertools import accumulate

from formcalc.core.phrases import Phrase
from formcalc.transcribing.scans.characters import Character

# An impossible field is written about once in this many, so a reading that is less likely than that stays second.
_RARITY = 1e-3
_ANGLE = re.compile(
    r"(?<![0-9.,·])([0-9]{1,3})(?:° ?| |-)([0-9]{2})(?:['′] ?| |-)([0-9]{2})(?![0-9])"
    r"|(?<![0-9.,·])([0-9]{1,3})° ?([0-9]{2})(?![0-9])"
)


def prefer_possible_angles(words: Sequence[list[Character]]) -> None:
    text = " ".join("".join(one.text for one in word) for word in words)
    starts = accumulate((len(word) + 1 for word in words), initial=0)
    at = {start + place: one for start, word in zip(starts, words, strict=False) for place, one in enumerate(word)}
    for angle in _ANGLE.finditer(text):
        for group in (group for group in range(1, 6) if angle[group]):
            limit = 360 if group in (1, 4) else 60
            if int(angle[group]) > limit:
                _lower(at[angle.start(group)], angle[group], limit)


def _lower(first: Character, field: str, limit: int) -> None:
    """Only its first digit can make a field too large."""
    digit = max((one for one in range(10) if int(f"{one}{field[1:]}") < limit), key=lambda one: first.digits[one])
    if first.digits[digit] > _RARITY * first.digits[int(first.text)]:
        first.doubt = Phrase("read as {first} at first, which is impossible in an angle", first=field)
        first.text = str(digit)
