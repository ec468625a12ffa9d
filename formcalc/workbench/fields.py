"""A sheet as the page holds it: one text for each field, by the field's name.

A cell's field has its id. The others are `ellipsoid`, `option.NAME` and `header.NAME`. A blank field is left out.
"""

from collections.abc import Mapping

from formcalc.core.ellipsoids import ellipsoid_text
from formcalc.core.own_name import OwnName
from formcalc.core.sheet import Sheet, option_text
from formcalc.sheets.from_data import ellipsoid_named, option_value

Fields = Mapping[str, str]

ELLIPSOID, OPTION, HEADER = "ellipsoid", "option.", "header."


def is_cell(name: str) -> bool:
    return name != ELLIPSOID and not name.startswith((OPTION, HEADER))


def carried(form: str) -> str:
    """A download may be put anywhere, so it holds the definition of a user's form, and not its path."""
    return OwnName(form, form.definition) if isinstance(form, OwnName) else form


def fields_of(sheet: Sheet) -> dict[str, str]:
    given = sheet.ellipsoid or ""
    fields = {ELLIPSOID: given if isinstance(given, str) else ellipsoid_text(given)}
    fields |= {OPTION + name: option_text(value) for name, value in sheet.options.items()}
    fields |= {HEADER + key: text for key, text in sheet.header.items()}
    return without_blanks({**fields, **sheet.entries})


def without_blanks(fields: Fields) -> dict[str, str]:
    return {name: str(text) for name, text in fields.items() if text.strip()}


def sheet_of(form: str, fields: Fields, source: str = "") -> Sheet:
    """Nothing is checked here, so that a half-typed sheet can be saved."""

    def under(prefix: str) -> dict[str, str]:
        return {name.removeprefix(prefix): text for name, text in fields.items() if name.startswith(prefix)}

    entries = {name: text for name, text in fields.items() if is_cell(name)}
    ellipsoid = ellipsoid_named(fields[ELLIPSOID]) if ELLIPSOID in fields else None
    options = {name: option_value(form, name, text) for name, text in under(OPTION).items()}
    return Sheet(form, entries, ellipsoid, options, under(HEADER), source)
