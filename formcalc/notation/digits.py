"""The one reader of decimal numbers, under every notation."""

import re
import unicodedata
from collections.abc import Iterable

from formcalc import limits
from formcalc.errors import FormcalcError
from formcalc.notation.base import Style

_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_MARKS = str.maketrans("−–—‒―′’‘″”“º˚", "-----'''\"\"\"°°")
_NUMBER = re.compile(r"([-+]?) ?([0-9., ]*[0-9][.,]?)(?:[eE]([-+]?[0-9]+))?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([.,][0-9]{3})+")


def normalised(text: str) -> str:
    """The text with plain digits, signs and spaces, whatever script it was typed in."""
    if len(text) > limits.ENTRY_CHARACTERS:
        raise FormcalcError(f"an entry is limited to {limits.ENTRY_CHARACTERS} characters")
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_MARKS))
        text = "".join(str(unicodedata.decimal(character, character)) for character in text)
    return " ".join(text.split())


def read_decimal(text: str, style: Style, thousands: bool = True) -> tuple[int, int]:
    """Normalised text as (units, places). With `thousands`, a point or comma may group digits."""
    if _PLAIN.fullmatch(text) and style.decimal_mark != ",":
        whole, _, decimals = text.partition(".")
        return int(whole + decimals), len(decimals)
    match = _NUMBER.fullmatch(text)
    if not match:
        raise FormcalcError(f"cannot read {text!r} as a number")
    sign, body, exponent = match.groups()
    whole, decimals = _split(body.replace(" ", ""), style, thousands)
    units, places = int(sign + whole + decimals), len(decimals)
    if exponent:
        if abs(int(exponent)) > limits.EXPONENT:
            raise FormcalcError(f"the exponent of {text!r} is past the limit of {limits.EXPONENT}")
        places -= int(exponent)
    return (units, places) if places >= 0 else (units * 10**-places, 0)


def _split(body: str, style: Style, thousands: bool) -> tuple[str, str]:
    marks = re.findall(r"[.,]", body)
    if not marks:
        return body, ""
    mark = marks[-1]
    if thousands and len(set(marks)) == 1 and _THOUSANDS.fullmatch(body):
        if len(marks) > 1 or style.decimal_mark not in (None, mark):
            return body.replace(mark, ""), ""
        if mark == "," and style.decimal_mark is None:
            readings = f"{body.replace(',', '')} or {body.replace(',', '.')}"
            raise FormcalcError(f"{body!r} could be {readings}; write it so, or set decimal_mark")
    whole, _, decimals = body.rpartition(mark)
    if len(marks) > 1 and not (thousands and mark not in whole and _THOUSANDS.fullmatch(whole)):
        raise FormcalcError(f"cannot read {body!r} as a number")
    return re.sub(r"[.,]", "", whole), decimals


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that these entries show, or None if they show none or both."""
    shown = set()
    for text in texts:
        last = max(text.rfind("."), text.rfind(","))
        if last >= 0 and text[last] not in shown and not _THOUSANDS.fullmatch(text.strip("+- ")):
            shown.add(text[last])
    return shown.pop() if len(shown) == 1 else None
