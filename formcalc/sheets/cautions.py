"""Warnings of what a file says, or seems to mean, that its sheets are not worked by."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

from formcalc.catalog.vocabulary import Vocabulary, vocabulary
from formcalc.core.origins import alias_in
from formcalc.core.sheet import HALVES, Sheet
from formcalc.engine.form import Form
from formcalc.engine.graph import Cell
from formcalc.files.source import warn, warn_once
from formcalc.sheets.heading_notes import OTHER_NORTHS, hemisphere_of
from formcalc.sheets.statements import TITLE, Statement, statements, states_a_setting, value_of

_CONVENTIONS = {"azimuth": ("azimuth_from", "north"), "longitude": ("longitude_positive", "east")}
OTHER_NORTH = re.compile(rf"(?i)(?<![a-z])({'|'.join(OTHER_NORTHS)})(?![a-z])")
_TRUE_NORTH = "every azimuth and bearing is taken as true, so add the declination or the convergence first"


class Cautions:
    """It sees one file's sheets in turn, with all their settings, and gives each warning once."""

    def __init__(self) -> None:
        self._told: set[str] = set()
        self._letters: dict[str, str] = {}  # the last that each column of a table had

    def check(self, sheet: Sheet) -> None:
        known = vocabulary(sheet.form)
        for name, text in sheet.header.items():
            # In a name such as `Elevation (ft)` the unit is only that column's.
            line = text if name == TITLE else f"{name.partition('(')[0]}: {text}"
            for statement in statements(line, known.form):
                if cause := _disagreement(statement, sheet, known.form):
                    said = name if name == statement.key else repr((text if name == TITLE else f"{name}: {text}")[:120])
                    where = "" if name == TITLE else " under [header]"
                    warn_once(
                        self._told, statement.key, sheet.source or sheet.form, f"{said}{where} is only text; {cause}"
                    )
        for stand_in in known.stand_ins:
            # Converting the columns that they are for has removed them.
            for key in filter(sheet.options.__contains__, stand_in.options):
                cause = f"{key} does nothing here: it is only for a column headed {' or '.join(stand_in.headings)}"
                warn_once(self._told, key, sheet.source or sheet.form, cause)
        if sheet.source.rpartition(", row ")[2].isdigit():
            self._check_letters(sheet, known)
        for id, origin in sheet.origins.items() if not known.has_rows else ():
            if heading := alias_in(origin):
                self._check_convention(sheet, known, id, heading)

    def _check_convention(self, sheet: Sheet, known: Vocabulary, id: str, heading: str) -> None:
        """A table with headings of its own was not made for this form, and may count the usual way of today."""
        cell, text = known.cell(id), sheet.entries.get(id, "")
        key, usual = _CONVENTIONS.get(getattr(cell and cell.notation, "role", ""), ("", ""))
        if key and text and not hemisphere_of(text) and key not in sheet.options and known.form.defaults[key] != usual:
            cause = f"{heading} is read with {key} = {known.form.defaults[key]}, as {sheet.form} has it"
            warn_once(self._told, key, sheet.source, f"{cause}; give that key to confirm or change it")

    def _check_letters(self, sheet: Sheet, known: Vocabulary) -> None:
        """A book gives a column's hemisphere once, at its head. Each row here is a sheet of its own."""
        for id, role in _lettered_inputs(known):
            if not (text := sheet.entries.get(id)):
                continue
            if letter := hemisphere_of(text):
                self._letters[id] = letter
            elif id in self._letters and text[:1].isdigit():
                bare = "N" if role == "latitude" else _setting("longitude_positive", sheet, known.form)[0].upper()
                if self._letters[id] != bare:
                    cause = f"{id} has no letter, and is read as {bare}, though a row above has {self._letters[id]}"
                    hint = f"put the letter on every row, or head the column `{id} ({self._letters[id]})`"
                    warn_once(self._told, id, sheet.source, f"{cause}; {hint}")


def with_contrary_comments(sheet: Sheet, lines: Iterable[str]) -> Sheet:
    """A TOML comment that states another setting than the sheet's joins its title, and so gets its warning."""
    # One with = is a key that was commented out.
    comments = [line.strip() for line in lines if line.lstrip().startswith("#") and "=" not in line]
    if not comments:
        return sheet
    form = vocabulary(sheet.form).form
    contrary = [
        comment
        for comment in comments
        if states_a_setting(comment, form) and any(_disagreement(one, sheet, form) for one in statements(comment, form))
    ]
    if not contrary:
        return sheet
    return replace(sheet, header={**sheet.header, TITLE: "; ".join(filter(None, [sheet.header.get(TITLE), *contrary]))})


def _usual_cells(form: Form) -> Sequence[Cell]:
    return form.graph(form.defaults, form.outline).cells


def warn_of_other_north(headings: Iterable[str], source: str) -> None:
    for heading in headings:
        if OTHER_NORTH.search(heading):
            warn(source, f"a column is headed {heading[:60]!r}, but {_TRUE_NORTH}")


@lru_cache(maxsize=128)
def _lettered_inputs(known: Vocabulary) -> list[tuple[str, str]]:
    cells = _usual_cells(known.form)
    roles = ((cell.id, getattr(cell.notation, "role", "")) for cell in cells if cell.enterable)
    halves = ("", *(f"{half}." for half in HALVES))
    return [(half + id, role) for id, role in roles if role in ("latitude", "longitude") for half in halves]


def _setting(key: str, sheet: Sheet, form: Form) -> str:
    given = (
        (sheet.ellipsoid or form.ellipsoid) if key == "ellipsoid" else sheet.options.get(key, form.defaults.get(key))
    )
    return value_of(key, given, form) or str(given)


def _disagreement(statement: Statement, sheet: Sheet, form: Form) -> str:
    """How the sheet is worked, if that may not be as stated."""
    key, value, is_plain = statement
    if key == "hemisphere":
        latitudes = (
            sheet.entries.get(id, "") for id, role in _lettered_inputs(vocabulary(sheet.form)) if role == "latitude"
        )
        is_bare = any(text[:1].isdigit() and not hemisphere_of(text) for text in latitudes)
        return "a latitude is north unless it, or its column's heading, says S" * is_bare
    if key == "north":
        return _TRUE_NORTH * any(getattr(cell.notation, "role", "") == "azimuth" for cell in _usual_cells(form))
    if key != "ellipsoid" and key not in form.defaults:
        return ""
    # A form may have further units, as for its measured distances.
    alike = [name for name in sheet.options if name.endswith("_unit")] if key == "length_unit" else []
    in_use = [_setting(name, sheet, form) for name in (key, *alike)]
    if any(map(statement.agrees_with, in_use)):
        return ""
    is_given = sheet.ellipsoid is not None if key == "ellipsoid" else key in sheet.options
    # Prose may well name another ellipsoid than the sheet's own key does.
    if is_given and not is_plain and (not value or key == "ellipsoid"):
        return ""
    choice = ": us-ft, intl-ft or another foot" * (value == "ft") + ": packed, for D.MMSS" * (
        key == "angles" and not value
    )
    return f"the sheet is worked with {key} = {in_use[0]}. To change that, give the key {key}{choice}"
