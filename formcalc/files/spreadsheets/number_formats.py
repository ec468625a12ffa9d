"""A number as the spreadsheet shows it, so that its places, its unit and its hemisphere count."""

import re
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

from formcalc.files.spreadsheets.format_codes import DIGITS, GENERAL, Section, UnknownFormat, literal

_ROUNDING = Context(prec=700, rounding=ROUND_HALF_UP)


def number_text(size: Decimal, section: Section) -> str:
    """Without its sign, and without the commas between thousands. Raises UnknownFormat."""
    tokens = section.tokens
    places = [index for index, token in enumerate(tokens) if token in (*DIGITS, GENERAL)]
    if not places or not size.is_finite():
        raise UnknownFormat
    first, last = places[0], places[-1]
    size *= 100 ** tokens.count("%")
    if GENERAL in tokens:
        if first != last:
            raise UnknownFormat
        return f"{literal(tokens[:first])}{size:f}{literal(tokens[last + 1 :])}"
    if "/" in tokens[first : last + 2]:
        last = max(index for index, token in enumerate(tokens) if token in DIGITS or token.isdigit())
        return (
            literal(tokens[:first]) + _fraction(size, literal(tokens[first : last + 1])) + literal(tokens[last + 1 :])
        )
    if any(token.upper() in ("E+", "E-") for token in tokens):
        return (
            literal(tokens[:first]) + _scientific(size, "".join(tokens[first : last + 1])) + literal(tokens[last + 1 :])
        )
    # Each comma that ends the whole part or the decimals divides by a thousand.
    outline = "".join("0" if token in DIGITS else token if token in (",", ".") else " " for token in tokens)
    thousands = sum(map(len, re.findall(r"(?<=0),++(?!0)", outline)))
    return _fixed(size.scaleb(-3 * thousands), [token for token in tokens if token != ","])


def _fraction(size: Decimal, code: str) -> str:
    """As a decimal, since 33 1/4 would be read as an angle. So the fraction must be the number itself."""
    parts = re.fullmatch(r"(?:[0#?,]+ +)?[0#?]+ */ *(?:([1-9][0-9]*)|([0#?]+))", code)
    denominator = Fraction(size).denominator
    if not parts or (int(parts[1]) % denominator if parts[1] else len(str(denominator)) > len(parts[2])):
        raise UnknownFormat
    return f"{size:f}"


def _scientific(size: Decimal, code: str) -> str:
    parts = re.fullmatch(r"[0#](?:\.([0#]*))?[Ee][-+][0#]+", code)
    if not parts:
        raise UnknownFormat
    places = len(parts[1] or "")
    return f"{Context(prec=places + 1, rounding=ROUND_HALF_UP).plus(size):.{places}E}" if size else "0"


def _fixed(size: Decimal, tokens: Sequence[str]) -> str:
    point = tokens.index(".") if "." in tokens else len(tokens)
    places = sum(token in DIGITS for token in tokens[point:])
    whole, _, decimals = f"{size.quantize(Decimal(1).scaleb(-places), context=_ROUNDING):f}".partition(".")
    decimals = decimals.rstrip("0").ljust(tokens[point:].count("0"), "0")
    printed = ["\0" if token in DIGITS else literal([token]) for token in tokens]
    before = _laid_out(whole.zfill(tokens[:point].count("0"))[::-1], "".join(printed[:point])[::-1])
    return before[::-1] + "." * bool(decimals) + _laid_out(decimals, "".join(printed[point + 1 :]))


def _laid_out(digits: str, pattern: str) -> str:
    """The digits in the places of the pattern's NULs. The last place takes any that are left over."""
    pieces = pattern.split("\0")
    if len(pieces) == 1:
        return digits + pieces[0]
    shares = [*(digits[index : index + 1] for index in range(len(pieces) - 2)), digits[len(pieces) - 2 :], ""]
    return "".join(piece + share for piece, share in zip(pieces, shares, strict=True))
