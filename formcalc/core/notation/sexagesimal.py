"""The many ways in which people type degrees, minutes and seconds."""

import re
from fractions import Fraction
from typing import NamedTuple

from formcalc.core.notation.base import UNCARRIED, Style, Written, decimal_text, in_steps
from formcalc.core.notation.digits import last_digits, read_decimal, split_fraction, with_fraction

_SECONDS = {"°": 3600, "'": 60, '"': 1}
_WORTH = tuple(_SECONDS.values())
_LONGEST_FIELD = 12

_WORDS = (
    (re.compile(r"(?<=[0-9]) ?(?:degrees?|deg\.?|[d*]|องศา)(?![a-z])", re.IGNORECASE), "°"),
    # An o stands for ° only between spaces, or before marked minutes: in 3o 09 55 it is a mistyped zero.
    (re.compile(r"(?<=[0-9])(?: ?o(?= ?[0-9.,]+ ?['m])| o(?= -?[0-9]))"), "°"),
    (re.compile(r"(?:(?<=[0-9¼-¾⅐-⅞])|(?<=[0-9][.,])) ?(?:seconds?|sec\.?|''|[พฟ]ิลิปดา)", re.IGNORECASE), '"'),
    (re.compile(r"(?<=[0-9]) ?(?:minutes?|min\.?|m(?![a-z])|ลิปดา)", re.IGNORECASE), "'"),
)
# An s is seconds after an m of the same case. Anywhere else it is south.
_LETTER_S = re.compile(r"([0-9] ?m ?[0-9.,]+) ?s(?!ec|outh)|([0-9] ?M ?[0-9.,]+) ?S(?!EC|OUTH)")
_DECIMALS = r"([.,])([0-9]{3,5}(?: [0-9]{1,5})+|[0-9]*)"
_FIELD = re.compile(rf"""([0-9]*)(?: ?([°'"]))?(?:(?!, ){_DECIMALS}(?: ?([°'"]))?)?( ?[-:/] ?|, | |)""")


class _Field(NamedTuple):
    digits: str
    decimals: str
    mark: str
    separator: str  # what follows it
    point: str  # the decimal mark, even if no decimals follow it


def with_marks(text: str) -> str:
    """Normalised text with °, ' and " in place of the words and letters for them."""
    text = _LETTER_S.sub(r'\1\2"', text)
    for word, mark in _WORDS:
        text = word.sub(mark, text)
    return text


def read_degrees(body: str, style: Style, is_difference: bool, is_negative: bool) -> Written | None:
    """Text without its leading sign, as seconds.

    Where fields are missing and no mark says which, a difference lacks its first and any other angle its last.
    """
    body, part = _less_fraction(body)
    fields = _decimals_joined(_fields(_spaced(body, style, is_difference)), is_difference)
    if not fields or (part and fields[-1].decimals):
        return None
    flaw = ""
    if len(fields) == 4 and not fields[3].decimals:
        fields[2:] = [fields[2]._replace(decimals=fields[3].digits, separator="")]
        flaw = "an angle has three fields at most; is its point missing?"
    worth, sign = _worth(fields, from_seconds=is_difference), _inner_sign(fields, is_negative)
    if not worth or not sign:
        return None
    written = _summed(fields, worth)
    if part:
        written = with_fraction(written, part)
    return written._replace(units=sign * written.units, flaw=flaw or written.flaw)


def _less_fraction(body: str) -> tuple[str, Fraction]:
    """The text without the ¼ that ends it, before or after its last mark. 1/4 is a fraction only after two fields."""
    body = re.sub(r"""^([0-9]+[ °]+[0-9]+[^/]*) ([1-7])/([2348])(?=['"]?$)""", "\\1 \\2\u2044\\3", body)
    mark = body[-1] if body[-1] in _SECONDS else ""
    rest, part = split_fraction(body.removesuffix(mark))
    return (rest or "0" * bool(part)) + mark, part


def _decimals_joined(fields: list[_Field], is_difference: bool) -> list[_Field]:
    """Takes a last field for decimals, where print sets them off: 36" 89, 15,"708 and 22 ,723."""
    if len(fields) < 2:
        return fields
    before, last = fields[-2:]
    if before.separator.strip() or (last.digits and (last.decimals or last.mark)):
        return fields
    # Three fields that may begin with degrees are degrees, minutes and seconds, whatever their other marks.
    is_seconds = len(fields) == 4 or (before.mark == '"' and (len(fields) == 2 or fields[0].mark == "'"))
    if last.digits:
        is_set_off = before.mark and (is_seconds or (before.point and not before.separator))
    else:
        is_set_off = is_seconds or (last.point == "," and not before.mark and (is_difference or len(fields) == 2))
    if not is_set_off:
        return fields
    return [*fields[:-2], before._replace(decimals=last.digits or last.decimals, mark=before.mark or last.mark)]


def _inner_sign(fields: list[_Field], is_negative: bool) -> int:
    """-1 where the sign stands on a later field, as in 0 -12 14 and 0 -30 -10. 0 where such signs make no sense."""
    separators = [field.separator for field in fields[:-1]]
    signs = [n for n, separator in enumerate(separators, 1) if separator.startswith(" -")]
    if not signs or (all("-" in separator for separator in separators) and " -" not in separators):
        return 1
    if is_negative:
        return 1 if len(signs) == len(separators) else 0
    return 0 if any(int(field.digits or 0) for field in fields[: signs[0]]) else -1


def _spaced(body: str, style: Style, is_difference: bool) -> str:
    """The ways of writing an angle without spaces, respelt with them."""
    body = re.sub(r"(?<=[0-9])\. (?=[0-9])", ".", body)
    # After degrees and minutes, a comma and a space can only set off the seconds' decimals.
    body = re.sub(r"""^([0-9]+[ °]+[0-9]+[ ']+[0-9]+), (?=[0-9]+ ?"?$)""", r"\1,", body)
    if re.fullmatch(r"[0-9.]+[eE][-+]?[0-9]+", body):
        units, places = read_decimal(body, Style("."), what="an angle")[:2]
        body = decimal_text(int(units), places)
    if style.packed and (packed := re.fullmatch(r"([0-9]{0,3})[.,]([0-9 ]+)|([0-9]{1,3})", body)):
        digits = (packed[2] or "").replace(" ", "").ljust(4, "0")
        return f"{packed[1] or packed[3] or 0} {digits[:2]} {digits[2:4]}.{digits[4:]}"
    parted = re.fullmatch(r"([0-9]{1,3})\.([0-9]{2})\.([0-9]{2}(?:[.,][0-9]+)?)", body)
    if not parted and not is_difference:
        parted = re.fullmatch(r"([0-9]{2,3})([0-5][0-9])([0-5][0-9](?:[.,][0-9]+)?)", body)
    return " ".join(parted.groups()) if parted else body


def _fields(body: str) -> list[_Field]:
    """Empty if the text is not a row of fields with decimals in the last alone."""
    fields: list[_Field] = []
    position = 0
    while position < len(body):
        match = _FIELD.match(body, position)
        assert match
        digits, mark, point, decimals, late_mark, separator = match.groups("")
        follows_decimals = bool(fields and fields[-1].decimals)
        runs_on = not (separator or mark or late_mark) and match.end() < len(body)
        if not (digits or decimals) or (mark and late_mark) or follows_decimals or runs_on:
            return []
        if len(digits) > _LONGEST_FIELD:
            return []
        fields.append(_Field(digits, decimals.replace(" ", ""), mark or late_mark, separator, point))
        position = match.end()
    return [] if fields and fields[-1].separator else fields


def _worth(fields: list[_Field], from_seconds: bool) -> tuple[int, ...]:
    """The seconds in 1 of each field. Empty if the marks make no sense."""
    marked = tuple(_SECONDS.get(field.mark, 0) for field in fields)
    count = len(fields)
    if count == 3:
        # There is one way to read three fields, so a ′ typed for a ″ does no harm.
        return _WORTH if marked[0] in (0, 3600) and marked[1] != 3600 != marked[2] else ()
    choices = [_WORTH[start : start + count] for start in range(4 - count)]
    if from_seconds:
        choices.reverse()
    if marked == (3600, 1):
        return marked
    return next((run for run in choices if all(seen in (0, size) for seen, size in zip(marked, run, strict=True))), ())


def _summed(fields: list[_Field], worth: tuple[int, ...]) -> Written:
    numbers, decimals = [int(field.digits or 0) for field in fields], fields[-1].decimals
    written = in_steps(Written(int(decimals or 0), len(decimals)), worth[-1])
    whole = sum(number * size for number, size in zip(numbers, worth, strict=True))
    flaw = "minutes and seconds must be under 60" if any(number >= 60 for number in numbers[1:]) else ""
    return written._replace(units=whole * 10**written.places + written.units, flaw=flaw, quirk=flaw and UNCARRIED)


def read_last_part(rest: str, style: Style) -> Written | None:
    """`… 42.884` is whole seconds and their decimals. `…2.884` and `…884` are only the last digits."""
    is_whole_field = bool(re.match(" [0-9]", rest))
    if re.fullmatch(r" ?[.,][0-9]+| [0-9]{3,}|[0-9]+(?:[.,][0-9]+)?", rest):
        written = last_digits("", rest, style, "an angle")
        minute = 60 * 10**written.places
        if written.modulus < minute:
            return written
        if written.modulus > 2 * minute:
            return None
        return written._replace(modulus=minute, flaw="seconds must be under 60" * (written.units >= minute))
    fields = _fields(rest.strip())
    worth = _worth(fields, from_seconds=True) if fields else ()
    if not worth:
        return None
    written, first = _summed(fields, worth), fields[0].digits or "0"
    span = 10 ** len(first) if worth[0] == 3600 or (len(first) == 1 and not is_whole_field) else 60
    flaw = written.flaw or "minutes and seconds must be under 60" * (int(first) >= span)
    return written._replace(modulus=span * worth[0] * 10**written.places, flaw=flaw)
