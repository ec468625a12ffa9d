"""A sheet while it is being gathered from the cells of a table."""

from dataclasses import dataclass, field, replace
from typing import Any

from formcalc.catalog.vocabulary import vocabulary
from formcalc.core.rows import split_rows
from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError, located, raise_all
from formcalc.sheets.from_data import check_format, ellipsoid_named, option_value
from formcalc.sheets.headings import Meaning, Role


@dataclass
class Draft:
    form: str
    keys: dict[str, Any] = field(default_factory=dict)
    header: dict[str, str] = field(default_factory=dict)
    entries: dict[str, str] = field(default_factory=dict)
    origins: dict[str, str] = field(default_factory=dict)
    problems: list[FormcalcError] = field(default_factory=list)

    def copy(self) -> "Draft":
        parts = {name: getattr(self, name).copy() for name in ("keys", "header", "entries", "origins", "problems")}
        return replace(self, **parts)

    def part(self, role: Role) -> dict[str, str]:
        return self.keys if role is Role.KEY else self.entries if role is Role.ENTRY else self.header

    def put(self, found: Meaning, text: str, origin: str) -> None:
        """Take an entry, a key or header text. A second value for one is a problem, but for text carried along."""
        if not text or found.role is Role.COMPUTED:
            return
        if found.azimuth_from:
            self.put(Meaning(Role.KEY, "azimuth_from"), found.azimuth_from, origin)
        part = self.part(found.role)
        before = part.setdefault(found.name, text)
        if before != text and found.role is Role.CARRIED:
            part[found.name] = f"{before}; {text}"
        elif before != text:
            cause = f"this is given twice, as {before[:40]!r} and as {text[:40]!r}"
            self.problems.append(FormcalcError(cause, found.name, origin))
        elif part is not self.header:
            self.origins.setdefault(found.name, origin)

    def finished(self, source: str) -> Sheet | FormcalcError:
        try:
            sheet = sheet_from_parts(self.form, self.keys, self.header, self.entries, source)
            sheet = replace(sheet, origins=self.origins)
            if self.problems:
                raise_all([*self.problems, *problems_of(sheet)])
        except FormcalcError as error:
            return located(error, source)
        return sheet


def sheet_from_parts(
    form: str, keys: dict[str, Any], header: dict[str, str], entries: dict[str, str], source: str
) -> Sheet:
    """`keys` is used up."""
    keys.pop("form", None)
    if "format" in keys:
        check_format(keys.pop("format"))
    ellipsoid = keys.pop("ellipsoid", None)
    if keys and (constants := [key for key in keys if key.startswith("ellipsoid.")]):
        if ellipsoid:
            raise FormcalcError("give its name or its constants, not both", "ellipsoid")
        ellipsoid = " ".join(f"{key.partition('.')[2]}={keys.pop(key).replace(',', '.')}" for key in constants)
    options = {name: option_value(form, name, text) for name, text in keys.items()}
    return Sheet(form, entries, ellipsoid_named(ellipsoid) if ellipsoid else None, options, header, source)


def problems_of(sheet: Sheet) -> list[FormcalcError]:
    """What else is wrong with a sheet that is refused already, so that all of it is told at once."""
    from formcalc.compute.bind import bind

    try:
        if "rows" not in sheet.options and not _has_stand_ins(sheet):
            bind(sheet)
    except FormcalcError as error:
        return [problem for problem in error.problems or (error,) if problem.cell != "rows"]
    return []


def _has_stand_ins(sheet: Sheet) -> bool:
    stood_for = vocabulary(sheet.form).stood_for
    return any(stood_for(column) != column for row in split_rows(sheet.entries)[1] for column in row)


def misspelt(heading: str, found: Meaning, form: str, origin: str) -> FormcalcError:
    cause = f"{form} has no such cell or key; did you mean {found.name}? If it is only text, write header.{heading}"
    return FormcalcError(cause, heading, origin)
