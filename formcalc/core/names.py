"""Stations' names, which join in one way in every form and in a survey."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from formcalc.core.notation import ILLEGIBLE

# Only the accents of Latin, Greek and Cyrillic. The marks of Thai and other scripts tell words apart.
_ACCENTS_AND_SPACES = re.compile(r"[\u0300-\u036f\s\u200b-\u200d\ufeff]+")
_STROKED = str.maketrans("øłđħı", "oldhi")


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """What is left of a name without case, accents and spacing. Empty for a blank or illegible one."""
    key = _ACCENTS_AND_SPACES.sub("", unicodedata.normalize("NFKD", name).casefold()).translate(_STROKED)
    return "" if key == ILLEGIBLE else key


class Names:
    """One sheet's stations, each under the spelling in which it was first met."""

    def __init__(self) -> None:
        self._first = {"": ""}

    def at(self, row: Mapping[str, str], column: str) -> str:
        """Empty where it is blank or illegible."""
        name = " ".join(row.get(column, "").split())
        return self._first.setdefault(name_key(name), name)
