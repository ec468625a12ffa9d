"""What a heading says of the entries under it: their unit, their hemisphere, or how they are written."""

import re

from formcalc.engine.graph import Cell

PACKED = "D.MMSS"
OTHER_NORTHS = ("magnetic", "mag", "compass", "grid", "assumed")

HEMISPHERES = {
    "N": "n|north|เหนือ|北[緯纬]?",
    "S": "s|south|ใต้|南[緯纬]?",
    "E": "e|east|ตะวันออก|[東东][經经]?",
    "W": "w|west|ตะวันตก|西[經经]?",
}
HEMISPHERE = "|".join(HEMISPHERES.values())

_OPPOSITE = {"N": "S", "S": "N", "E": "W", "W": "E"}
_FIELDS = r"d\W?m\W?s\b|d+\W?mm\W?ss\S*"
# What the entries show for themselves.
_NOTATIONS = rf"""|deg(rees?)?|[°'"′″ ]+|{_FIELDS}|dd|sec(onds?)?|s|log|n/s|s/n|e/w|w/e"""
_LETTERED = re.compile(rf"^({HEMISPHERE})(?![a-z])|(?<![a-z])({HEMISPHERE})\.?\)?$", re.IGNORECASE).search


def note_of(words: str, cell: Cell) -> str:
    """The words after a cell's name, as `with_note` takes them. A + before a hemisphere says that it is positive."""
    role, letters = getattr(cell.notation, "role", ""), getattr(cell.notation, "letters", "")
    if role and re.fullmatch(r"d+\.mmss\S*", words, re.IGNORECASE):
        return PACKED
    # Under such a heading a decimal is not degrees. A difference's may be seconds.
    if role not in ("", "difference") and re.fullmatch(_FIELDS, words, re.IGNORECASE):
        return PACKED
    if role and words.lower().rstrip(".") in ("true", *OTHER_NORTHS):
        return ""
    if role == "difference" and re.fullmatch("deg(rees?)?|°", words, re.IGNORECASE):
        return "°"
    rest = re.sub(rf"{_FIELDS}|\bdeg(rees?)?\b|\bof greenwich|[][()°'\"′″,.]", " ", words, flags=re.IGNORECASE).strip()
    if letters and (role, rest) != ("difference", "s"):
        pattern = (
            rf"(\+ ?|positive )?({HEMISPHERE})( ?\+| positive)?(?:[ /;]+(?:- ?)?(?:{HEMISPHERE})(?: ?-| negative)?)?"
        )
        said = re.fullmatch(pattern, rest, re.IGNORECASE)
        if said and (said[1] or said[3] or said[2] == rest):
            return "+" * bool(said[1] or said[3]) + _letter(said[2]) + f" {PACKED}" * (".mmss" in words.lower())
    return "" if re.fullmatch(_NOTATIONS, words, re.IGNORECASE) else words


def origin_in(words: str, cell: Cell) -> str:
    """North or south, if the words say that the cell is an azimuth counted from there."""
    said = re.fullmatch(r"(?:from )?(?:the )?(?:(n|north)|south|(?-i:S))", words, re.IGNORECASE)
    return "" if not said or getattr(cell.notation, "role", "") != "azimuth" else "north" if said[1] else "south"


def is_hemisphere(note: str) -> bool:
    return note.lstrip("+") in HEMISPHERES


def hemisphere_of(text: str) -> str:
    """An entry's own hemisphere, or nothing. The s of 9m55s is seconds."""
    if text.removeprefix("-")[:1].isdigit() and text[-1:].isdigit():
        return ""
    found = _LETTERED(re.sub(r"(m ?[0-9.,]+) ?s$|(M ?[0-9.,]+) ?S$", r"\1\2", text))
    return _letter(found[1] or found[2]) if found else ""


def with_note(text: str, note: str) -> str:
    """An entry that names its own unit or hemisphere, or is only a mark, does not take the heading's."""
    if not note or not any(map(str.isdigit, text)):
        return text
    if note.endswith(PACKED):
        if packed := re.fullmatch(r"([-+−]?[0-9]{1,3})[.,]([0-9]+)( ?[NSEW]?)", text):
            digits = packed[2].ljust(4, "0")
            text = f"{packed[1]} {digits[:2]} {digits[2:4]}.{digits[4:]}".rstrip(".") + packed[3]
        return with_note(text, note.removesuffix(PACKED).strip())
    if note == "°":
        return with_afterword(text, note) if re.fullmatch(r"[-+−]?[0-9]*[.,]?[0-9]+", text) else text
    if not is_hemisphere(note):
        return with_afterword(text, note) if text[-1].isdigit() else text
    if hemisphere_of(text):
        return text
    # Under S or W a minus may only say the same again, so it is left for the entry's reader to refuse.
    if text[0] in "-−" and note not in ("S", "W"):
        return with_afterword(type(text)(text[1:]), _OPPOSITE[note[-1]])
    return with_afterword(text, note[-1])


def with_afterword(text: str, word: str) -> str:
    if not word or text in ("", "?"):
        return text
    return type(text)(word + text if word in ("+", "-", "−") else f"{text} {word}")


def _letter(word: str) -> str:
    return next(letter for letter, words in HEMISPHERES.items() if re.fullmatch(words, word, re.IGNORECASE))
