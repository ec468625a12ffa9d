"""A sheet's TOML text, edited in place so that its comments and its order stay."""

import io
import re
from collections import Counter
from collections.abc import Iterator, MutableMapping
from contextlib import suppress
from typing import Any

import tomli_w
import tomlkit
from tomlkit.exceptions import TOMLKitError

from formcalc.core.own_name import form_keys
from formcalc.core.rows import ROWS, row_and_column, row_id, split_rows
from formcalc.core.sheet import FORMAT, HALVES, Sheet
from formcalc.errors import FormcalcError
from formcalc.files.documents import toml_document
from formcalc.sheets.from_data import option_value, sheet_from_data
from formcalc.workbench.fields import ELLIPSOID, HEADER, OPTION, Fields, fields_of, is_cell, sheet_of

_Table = MutableMapping[str, Any]
_STRING_OR_COMMENT = re.compile(
    r'''"""(?:\\.|[^\\])*?"""|\'\'\'.*?\'\'\'|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|(#[^\n]*)''', re.DOTALL
)
_MOST_EDITS = 300  # tomlkit takes time as the square of the keys that are added


def literal_sheet(text: str, source: str) -> Sheet:
    """The sheet as its text has it, with no rows fetched from another file or converted from a field book's."""
    return sheet_from_data(toml_document(io.StringIO(text)), source)


class TomlFile:
    def __init__(self, text: str, form: str, fields: Fields) -> None:
        """`fields` are what `text` says."""
        self._ending = "\r\n" if "\r\n" in text else "\n"
        self._text, self._form, self._fields = text.replace("\r\n", "\n"), form, fields
        self._document: tomlkit.TOMLDocument | None = None  # slow to parse, so it is kept between edits

    def copy(self) -> "TomlFile":
        return TomlFile(self._text.replace("\n", self._ending), self._form, self._fields)

    def changed_to(self, fields: Fields, source: str) -> str:
        """The text that says these fields. It is read back first, so that nothing else is ever saved."""
        wanted = fields_of(sheet_of(self._form, fields))
        text = self._edited(fields, wanted, source)
        if text is None:
            self._document, text = None, written_anew(self._form, fields)
            if fields_of(literal_sheet(text, source)) != wanted:
                raise FormcalcError("these fields cannot all be kept in a sheet's file; look at their names")
        if lost := Counter(_comments(self._text)) - Counter(_comments(text)):
            self._document, text = None, "".join(f"{comment}\n" for comment in lost.elements()) + text
        self._text, self._fields = text, fields
        return text.replace("\n", self._ending)

    def _edited(self, fields: Fields, wanted: Fields, source: str) -> str | None:
        """None where the file is laid out in some way that cannot be edited key by key."""
        changes = {name: fields.get(name, "") for name in (*fields, *self._fields)}
        changes = {name: text for name, text in changes.items() if text != self._fields.get(name, "")}
        if not self._text or len(changes.keys() - self._fields.keys()) > _MOST_EDITS:
            return None
        with suppress(FormcalcError, TOMLKitError, LookupError, TypeError, ValueError, AttributeError):
            document, self._document = self._document or tomlkit.parse(self._text), None
            places = dict(_places(document))
            for name, text in changes.items():
                self._put(document, places, name, text)
            while document.get(ROWS) and not any(document[ROWS][-1].values()):
                del document[ROWS][-1]
            if fields_of(literal_sheet(text := document.as_string(), source)) == wanted:
                self._document = document
                return text
        return None

    def _put(self, document: _Table, places: dict[str, tuple[_Table, str]], name: str, text: str) -> None:
        table, key = places.get(name) or _new_place(document, name)
        if name.startswith(OPTION) and text:
            table[key] = option_value(self._form, key, text)
        elif text or is_cell(name):
            table[key] = text  # a cleared entry keeps its line, since it is usually typed again
        else:
            del table[key]


def _places(document: _Table) -> Iterator[tuple[str, tuple[_Table, str]]]:
    """For each field that the file has, its table and its key there."""
    for key, value in document.items():
        name = key.strip().lower()
        if name in ("header", "entries"):
            yield from _leaves(value, HEADER * (name == "header"))
        elif name == ROWS:
            for number, row in enumerate(value, 1):
                yield from _leaves(row, row_id(number, ""))
        elif name == ELLIPSOID:
            yield name, (document, key)
        else:
            yield OPTION + name, (document, key)
            yield key, (document, key)  # a cell may be written among the options


def _leaves(table: _Table, prefix: str) -> Iterator[tuple[str, tuple[_Table, str]]]:
    for key, value in table.items():
        if isinstance(value, MutableMapping):
            yield from _leaves(value, f"{prefix}{key}.")
        else:
            yield prefix + key, (table, key)


def _new_place(document: _Table, name: str) -> tuple[_Table, str]:
    if name.startswith(HEADER):
        return _subtable(document, "header"), name.removeprefix(HEADER)
    if not is_cell(name):
        return document, name.removeprefix(OPTION)
    if split_rows({name: ""})[1] and (place := row_and_column(name)):
        if not document.get(ROWS):
            document[ROWS] = tomlkit.aot()
        while len(document[ROWS]) < place[0]:
            document[ROWS].append(tomlkit.table())
        return document[ROWS][place[0] - 1], place[1]
    entries, (half, _, rest) = _subtable(document, "entries"), name.partition(".")
    return (_subtable(entries, half), rest) if half in HALVES and rest else (entries, name)


def _subtable(table: _Table, key: str) -> _Table:
    if key not in table:
        table[key] = tomlkit.table()
    found: _Table = table[key]
    return found


def written_anew(form: str, fields: Fields) -> str:
    sheet = sheet_of(form, fields)
    others, rows = split_rows(sheet.entries)
    entries: dict[str, Any] = {}
    for id, text in others.items():
        half, _, rest = id.partition(".")
        is_in_half = half in HALVES and rest and half not in others
        (entries.setdefault(half, {}) if is_in_half else entries)[rest if is_in_half else id] = text
    keys = {**sheet.options, "format": FORMAT, **form_keys(form), ELLIPSOID: fields.get(ELLIPSOID)}
    keys = {key: keys[key] for key in ("format", "form", ELLIPSOID, *keys) if keys[key] is not None}
    tables = {key: table for key, table in (("header", sheet.header), ("entries", entries)) if table}
    return tomli_w.dumps(keys | tables) + "".join(f"\n[[{ROWS}]]\n{tomli_w.dumps(row)}" for row in rows)


def _comments(text: str) -> list[str]:
    return [comment.rstrip() for comment in _STRING_OR_COMMENT.findall(text) if comment] if "#" in text else []
