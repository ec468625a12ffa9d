"""A date, or an angle that a spreadsheet took for a time."""

import datetime
import re
from decimal import ROUND_HALF_UP, Decimal

from formcalc.files.spreadsheets.format_codes import Section, UnknownFormat, calendar_field, literal

DAY = 86_400

_MARKS = r"""[-:. °º'′’"″”度时時分秒]|deg|min|sec|น\."""
_TYPED_PLACES, _COMPUTED_PLACES = 6, 3  # of a second


def is_date(section: Section) -> bool:
    fields = set(map(calendar_field, section.tokens))
    return bool(fields & {"y", "d"}) or not fields & {"h", "s"}


def date_text(days: Decimal, epoch: datetime.datetime) -> str:
    try:
        return (epoch + datetime.timedelta(seconds=round(days * DAY))).isoformat(" ").removesuffix(" 00:00:00")
    except OverflowError:
        raise UnknownFormat from None


def time_text(seconds: Decimal, section: Section, is_computed: bool) -> str:
    """The format that a spreadsheet chooses for a time hides its degrees or its decimals, so all are kept.

    So is what stands before and after it, such as a hemisphere. Raises UnknownFormat.
    """
    tokens = [token for token in section.tokens if token.upper() not in ("AM/PM", "A/P")]
    fields = [index for index, token in enumerate(tokens) if calendar_field(token) or token == "0"]
    inside = literal([token for index, token in enumerate(tokens[: fields[-1]]) if fields[0] < index not in fields])
    if not re.fullmatch(f"(?:{_MARKS}|[dm])*", inside):
        raise UnknownFormat
    # An s is seconds after an m, and else south.
    after = re.sub(f"^(?:{_MARKS}{'|s' * ('m' in inside)})*", "", literal(tokens[fields[-1] + 1 :]))

    places = max(tokens.count("0"), _COMPUTED_PLACES if is_computed else _TYPED_PLACES)
    whole, part = divmod(int(seconds.scaleb(places).to_integral_value(ROUND_HALF_UP)), 10**places)
    text = f"{literal(tokens[: fields[0]])}{whole // 3600}:{whole // 60 % 60:02}"
    decimals = f"{part:0{places}}".rstrip("0").ljust(tokens.count("0"), "0")
    if decimals or whole % 60 or "s" in map(calendar_field, tokens):
        text += f":{whole % 60:02}"
    return f"{text}{'.' * bool(decimals)}{decimals} {after}".strip()


def may_be_degrees_and_minutes(seconds: Decimal, section: Section) -> bool:
    """A spreadsheet stores 15:30.5 and 0:15:30.5 alike, and shows both as the first."""
    return seconds <= 360 * 60 and ":" in section.tokens and "h" not in map(calendar_field, section.tokens)
