"""A spreadsheet's number format, taken apart into its sections and their tokens."""

import operator
import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

DIGITS = ("0", "#", "?")
GENERAL = "General"

# LibreOffice writes a mark of seconds and a letter as ""S".
_TOKEN = re.compile(r'""[^";]+"|"[^"]*"|\\.|[_*].|\[[^]]*\]|general|am/pm|a/p|e[-+]|.', re.DOTALL | re.IGNORECASE)
_CONDITION = re.compile(r"\[(<=|>=|<>|[<>=]) *([-+]?[0-9]*\.?[0-9]+)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_CALENDAR = re.compile(r"[ydhms]|\[(h+|m+|s+)\]", re.IGNORECASE)


class UnknownFormat(Exception):
    """What the spreadsheet shows in this format cannot be told."""


class Section(NamedTuple):
    tokens: tuple[str, ...]  # without colours, locales and padding
    condition: tuple[str, Decimal] | None = None

    @property
    def is_calendar(self) -> bool:
        """Whether it shows a date or a time."""
        first = next((token for token in self.tokens if token in (*DIGITS, GENERAL) or calendar_field(token)), "")
        return bool(calendar_field(first))

    @property
    def shows_value(self) -> bool:
        return any(token in (*DIGITS, GENERAL) or calendar_field(token) for token in self.tokens)


def calendar_field(token: str) -> str:
    """One of y, d, h, m and s, or nothing for any other token."""
    return token.strip("[")[0].lower() if _CALENDAR.fullmatch(token) else ""


def literal(tokens: Sequence[str]) -> str:
    return "".join(token[1:-1] if token[0] == '"' and token[1:] else token[-1] for token in tokens)


@lru_cache(maxsize=256)
def sections_of(code: str) -> tuple[Section, ...]:
    sections = [Section(())]
    for token in _TOKEN.findall(code or GENERAL):
        if token == ";":
            sections.append(Section(()))
        elif condition := _CONDITION.fullmatch(token):
            sections[-1] = sections[-1]._replace(condition=(condition[1], Decimal(condition[2])))
        elif token.startswith("[$") or calendar_field(token) or token[0] not in "[_*":
            # A currency is a way to put any text in a format, as in [$S-409].
            token = f'"{token[2:-1].partition("-")[0]}"' if token.startswith("[$") else token
            token = GENERAL if token.lower() == "general" else token
            sections[-1] = sections[-1]._replace(tokens=(*sections[-1].tokens, token))
    return tuple(sections)


def section_for(value: Decimal, code: str) -> Section:
    """Without conditions of their own, the sections are for positive numbers, negative ones and zero."""
    sections = [section for section in sections_of(code)[:3] if "@" not in section.tokens]
    usual = {2: [">=", ""], 3: [">", "<", ""]}.get(len(sections), [""])
    for section, comparison in zip(sections, usual, strict=False):
        comparison, bound = section.condition or (comparison, Decimal(0))
        if not comparison or _COMPARISONS[comparison](value, bound):
            # A zero that is shown as a dash or a blank is still zero.
            return section if value or section.shows_value else sections[0]
    return Section((GENERAL,))


def with_sign(text: str, value: Decimal, code: str) -> str:
    """A format may show a negative number by colour or brackets alone, or by its own mark, such as S or n."""
    text = text.strip()
    text = text[1:-1].strip() if text[:1] + text[-1:] == "()" else text
    if value >= 0:
        return text
    own, positive = (set(literal(section_for(signed, code).tokens)) for signed in (value, -value))
    return text if any(mark in "-−" or mark.isalpha() for mark in (own - positive) & set(text)) else "-" + text
