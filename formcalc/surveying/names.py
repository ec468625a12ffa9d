"""Stations' names: which are nearly the same."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations

from formcalc.core.names import name_key

_SHORTEST = 4  # letters, below which names differ by one letter as a matter of course
_LONGEST = 60
_SERIES = 4  # this many names that differ at one place, such as Peak A to Peak D, are a series


def near_names(keys: Iterable[str]) -> list[tuple[str, str]]:
    """Pairs that differ only in punctuation, by one letter, or by two letters that changed places."""
    alike: dict[object, list[str]] = defaultdict(list)
    for key in keys:
        for pattern in _patterns(key):
            alike[pattern].append(key)
    groups = (group for group in alike.values() if 1 < len(group) < _SERIES)
    pairs = dict.fromkeys(pair for group in groups for pair in combinations(group, 2))
    return [(one, other) for one, other in pairs if _are_near(one, other)]


def shortened_names(names: Iterable[str]) -> list[tuple[str, str]]:
    """The keys of pairs in which one name is the other's first or last words, as Stow is of Stow on the Wold.

    A number or a letter more, or many names that share those words, make a series.
    """
    words = {name_key(name): name.split() for name in names}
    longer: dict[str, list[str]] = defaultdict(list)
    for key, parts in words.items():
        for cut in range(1, min(len(parts), _LONGEST)):
            for kept, dropped in ((parts[:cut], parts[cut:]), (parts[cut:], parts[:cut])):
                short, rest = name_key("".join(kept)), "".join(dropped)
                if short in words and len(rest) > 1 and not any(map(str.isdigit, rest)):
                    longer[short].append(key)
    return [(short, key) for short, keys in longer.items() if len(keys) < _SERIES for key in keys]


def _bare(key: str) -> str:
    return key if key.isalnum() else "".join(c for c in key if unicodedata.category(c)[0] != "P")


def _patterns(key: str) -> Iterator[str]:
    """The name, and the name less each letter. Near names share one. Digits stay, as S12 is not nearly S13."""
    bare = _bare(key)
    yield bare
    letters = [place for place, character in enumerate(bare) if not character.isdigit()]
    if _SHORTEST <= len(letters) <= _LONGEST:
        yield from dict.fromkeys(bare[:place] + bare[place + 1 :] for place in letters)


def _are_near(one: str, other: str) -> bool:
    one, other = _bare(one), _bare(other)
    if len(one) != len(other):
        return True
    places = [place for place, (mine, theirs) in enumerate(zip(one, other, strict=True)) if mine != theirs]
    return len(places) < 2 or places == [places[0], places[0] + 1]
