"""What a heading in a table of sheets stands for."""

import re
import unicodedata
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from formcalc.catalog.vocabulary import Vocabulary
from formcalc.core.rows import (
    row_and_column,
    without_rows_prefix,
)
from formcalc.core.sheet import COMPUTED, HALVES
from formcalc.engine.graph import Cell
from formcalc.sheets.heading_notes import HEMISPHERE, is_hemisphere, note_of, origin_in


class Role(Enum):
    KEY = "a key of the sheet file, or an option"
    ENTRY = "a cell, by its whole id"
    COLUMN = "a column of the repeated rows, of which each row of the table holds one"
    HEADER = "header text that says so, as in header.project"
    CARRIED = "anything else, which is carried along as header text"
    COMPUTED = "what fill adds, which is passed over"
    MISSPELT = "so near a known name that it must be meant for it"


class Meaning(NamedTuple):
    role: Role
    name: str  # for a misspelt heading, the name that it is near
    cell: Cell | None = None
    note: str = ""  # what the heading says of the entries, as in "s (m)" or "phi1 (S)"
    azimuth_from: str = ""  # as in "alpha (from north)"
    is_alias: bool = False  # a field book's name for the cell, which yields to the form's own

    @property
    def is_known(self) -> bool:
        return self.role not in (Role.CARRIED, Role.MISSPELT)


KEYS = ("format", "form", "ellipsoid", "ellipsoid.a", "ellipsoid.b", "ellipsoid.rf", "rows")
# Beside the repeated rows, for a GIS.
COORDINATES = ("lat", "lon")

_SYMBOLS = str.maketrans({"φ": "phi", "ϕ": "phi", "λ": "lambda", "α": "alpha", "Δ": "d"})
# Ordinary headings that happen to lie near a cell id or a key.
_PLAIN_WORDS = {"from", "to", "station", "place", "date", "datum", "side", "line", "source", "row", "id", "no", "log"}
_KEYS_ALSO_CALLED = {"spheroid": "ellipsoid", "reference_ellipsoid": "ellipsoid", "reference_spheroid": "ellipsoid"}


@lru_cache(maxsize=8192)
def folded(heading: str) -> str:
    """A heading as an id is spelt, but for its case."""
    text = unicodedata.normalize("NFKC", heading[:200]).translate(_SYMBOLS).strip().rstrip(":=* ")
    return re.sub(r"[\s-]+", "_", re.sub("[\u200b-\u200f\ufeff]", "", text))


@lru_cache(maxsize=32768)
def meaning(heading: str, known: Vocabulary, in_rows: bool = False) -> Meaning:
    """With `in_rows`, a name is a column of the repeated rows before it is anything else."""
    if heading[:7].lower() == "header.":
        return Meaning(Role.HEADER, heading[7:].lower() if heading.isupper() else heading[7:])
    name = folded(heading)
    if found := _exact(name, known, in_rows):
        return found
    noted = re.fullmatch(
        r"(.+?)_?[(\[](.*)[)\]]|(.+?),?_(m|ft|km|deg|dms|gon|from_(?:north|south))", name, re.IGNORECASE
    )
    found = _exact(noted[1] or noted[3], known, in_rows) if noted else None
    if noted and found and found.cell:
        # A hyphen may be a minus sign here, so the words are taken as they were typed.
        typed = re.search(r"[(\[](.*)[)\]]", unicodedata.normalize("NFKC", heading))
        words = " ".join((typed[1] if typed else noted[2] or noted[4] or "").replace("_", " ").split())
        origin = origin_in(words, found.cell)
        return found._replace(note="" if origin else note_of(words, found.cell), azimuth_from=origin)
    if found := _with_hemisphere(name, known, in_rows):
        return found
    near = _near_miss(noted[1] or noted[3] if noted else name, known, in_rows)
    return Meaning(Role.MISSPELT, near) if near else carried(heading)


def carried(heading: str) -> Meaning:
    return Meaning(Role.CARRIED, _header_key(heading))


def _with_hemisphere(name: str, known: Vocabulary, in_rows: bool) -> Meaning | None:
    """As in `South latitude` or `phi1 S`."""
    for pattern in (rf"(?P<word>{HEMISPHERE})\.?_(?P<name>.+)", rf"(?P<name>.+?),?_°?(?P<word>{HEMISPHERE})\.?"):
        parts = re.fullmatch(pattern, name, re.IGNORECASE)
        found = parts and _exact(parts["name"], known, in_rows)
        # phi1_s may be seconds.
        if parts and found and found.cell and parts["word"] != "s":
            note = note_of(parts["word"], found.cell)
            if is_hemisphere(note) and note in getattr(found.cell.notation, "letters", ""):
                return found._replace(note=note)
    return None


def _header_key(heading: str) -> str:
    """`Computed by` is the header's `computed_by`. Other scripts are left as they are."""
    return folded(heading).lower() if re.fullmatch("[A-Za-z0-9_ :-]+", heading) else heading


def _exact(name: str, known: Vocabulary, in_rows: bool) -> Meaning | None:
    lower = name.lower()
    head, _, rest = name.partition(".")
    if head.lower() in COMPUTED or (in_rows and lower in COORDINATES):
        return Meaning(Role.COMPUTED, lower)
    if head.lower() == "entries" and rest:
        id = known.spelling(rest) or rest
        return Meaning(Role.ENTRY, id, known.cell(id))
    if lower in KEYS or lower in known.form.defaults:
        return Meaning(Role.KEY, lower)
    if lower in _KEYS_ALSO_CALLED:
        return Meaning(Role.KEY, _KEYS_ALSO_CALLED[lower], is_alias=True)
    bare = without_rows_prefix(lower).rstrip(".")
    if in_rows and (column := known.column(name) or known.column(bare)):
        return Meaning(Role.COLUMN, column, known.row_cell(column))
    if in_rows and (column := known.also_called(bare, in_rows=True)):
        return Meaning(Role.COLUMN, column, known.row_cell(known.stood_for(column)), is_alias=True)
    spelt = known.spelling(re.sub(f"^({'|'.join(HALVES)})_", r"\1.", name, flags=re.IGNORECASE))
    if spelt:
        return Meaning(Role.ENTRY, spelt, known.cell(spelt))
    # Whether this sheet has such a cell is for the binding to say.
    if row_and_column(lower) or re.fullmatch(rf"({'|'.join(HALVES)}|pass[0-9]+)\..+", lower):
        return Meaning(Role.ENTRY, lower if name.isupper() else name)
    if (meant := known.also_called(lower, in_rows=False)) and (cell := known.cell(meant)):
        return Meaning(Role.ENTRY, meant, cell, is_alias=True)
    return None


def _near_miss(name: str, known: Vocabulary, in_rows: bool) -> str | None:
    import difflib

    lower = name.lower()
    if lower in _PLAIN_WORDS or not lower.isascii():
        return None
    names, by_letters, by_length = _names(known, in_rows)
    swapped = (lower[:n] + lower[n + 1] + lower[n] + lower[n + 2 :] for n in range(len(lower) - 1))
    near = by_letters.get(re.sub(r"[\W_]", "", lower)) or next(filter(None, map(names.get, swapped)), None)
    if near or len(lower) < 3:
        return near
    # A name that is built like a cell id needs to be less near than a word does.
    cutoff = 0.7 if re.match(r"log_|[a-z]+[0-9]$", lower) else 0.8
    # A table of several forms has hundreds of headings that each form lacks, so only likely names are compared.
    letters = set(lower)
    lengths = range(len(lower) - 3, len(lower) + 4)
    likely = [other for length in lengths for other, its in by_length.get(length, ()) if len(letters ^ its) < 4]
    return next((names[other] for other in difflib.get_close_matches(lower, likely, 1, cutoff)), None)


class _Names(NamedTuple):
    """Every name of a form."""

    by_lower: dict[str, str]
    by_letters: dict[str, str]  # without underscores
    by_length: dict[int, list[tuple[str, set[str]]]]  # in small letters, each with the set of those


@lru_cache(maxsize=256)
def _names(known: Vocabulary, in_rows: bool) -> _Names:
    names = {name.lower(): name for name in (*KEYS, *known.form.defaults, *known.names(in_rows))}
    by_length: dict[int, list[tuple[str, set[str]]]] = {}
    for lower in names:
        by_length.setdefault(len(lower), []).append((lower, set(lower)))
    return _Names(names, {lower.replace("_", ""): name for lower, name in names.items()}, by_length)
