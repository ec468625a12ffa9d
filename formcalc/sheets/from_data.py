"""The structure of keys, header, entries and rows that every format of sheet comes down to."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import chain, islice
from typing import Any, TextIO

from formcalc import limits
from formcalc.catalog import find_form, form_id
from formcalc.catalog.vocabulary import vocabulary
from formcalc.core.ellipsoids import Ellipsoid, from_data
from formcalc.core.own_name import DEFINITION_KEY
from formcalc.core.rows import (
    row_id,
    row_name,
    too_many_rows,
)
from formcalc.core.sheet import COMPUTED, FORMAT, Sheet
from formcalc.errors import FormcalcError, located, raise_all
from formcalc.files.documents import json_documents, too_deep

NO_FORM = "the sheet does not name its form: add a key or a column `form`, or give --form (see `formcalc forms`)"


def check_format(version: object) -> None:
    if str(version) not in (str(FORMAT), f"{FORMAT}.0"):
        raise FormcalcError(f"this release reads format {FORMAT}, not {str(version)[:20]}", "format")


@lru_cache(maxsize=64)
def ellipsoid_named(name: str) -> Ellipsoid | str:
    """A name that is not known is kept, to be reported with the sheet's other problems."""
    try:
        return from_data(name)
    except FormcalcError:
        return name


def option_value(form: str, name: str, given: object) -> object:
    """A switch, a whole number or a unit as what it is, however it is spelt. Mistakes are left for the binding."""
    option = find_form(form).all_options.get(name)
    if option and (option.parse or option.allowed is bool or isinstance(option.allowed, range)):
        with suppress(FormcalcError):
            return option.read(given)
    return str(given) if isinstance(given, str) else given


def sheet_from_data(data: object, source: str, form: str | None = None) -> Sheet:
    """`form` is the form of a sheet that names none. A `rows` that names a file stays among the options."""
    if not isinstance(data, dict):
        raise FormcalcError("a sheet is a table of keys, with form and entries", source=source)
    keys = {key.strip().lower(): value for key, value in data.items() if value is not None}
    if len(keys) < sum(value is not None for value in data.values()):
        raise FormcalcError("a key is given twice, in different cases", source=source)
    check_format(keys.pop("format", FORMAT))
    if {"id", "inputs", "tolerances"} <= keys.keys():
        raise FormcalcError("this is a case from `formcalc fixtures`, not a sheet; see `formcalc check`", source=source)
    if "form" not in keys and isinstance(keys.get("cells"), dict):
        raise FormcalcError("this defines a form, and is not a sheet; see `formcalc forms` of it", source=source)
    form = keys.pop("form", form)
    if not isinstance(form, str):
        raise FormcalcError(NO_FORM, source=source)
    definition = keys.pop(DEFINITION_KEY, None)
    form = form_id(f"{form}\n{definition}" if definition else form, source)
    given = keys.pop("ellipsoid", None)
    if constants := _constants(keys, form):
        if given is not None:
            raise FormcalcError("give it by name or by its constants, and not both ways", "ellipsoid", source)
        given = constants
    ellipsoid = ellipsoid_named(str(given)) if isinstance(given, str) else None if given is None else from_data(given)
    problems: list[FormcalcError] = []
    header = dict(_flattened(keys.pop("header", {}), "header", "", problems))
    tables = [("entries", "", keys.pop("entries", {}))]
    if not isinstance(keys.get("rows"), str):
        rows = keys.pop("rows", [])
        if not isinstance(rows, list):
            raise FormcalcError("this is a list of tables, or the name of a file that holds them", "rows", source)
        if len(rows) > limits.SHEET_ROWS:
            raise too_many_rows("rows", source)
        tables += [(row_name(number), row_id(number, ""), _by_column(row, form)) for number, row in enumerate(rows, 1)]
    options, loose = _options(form, keys, problems)
    entries: dict[str, str] = {}
    for name, prefix, table in (*tables, ("entries", "", loose)):
        for id, text in _flattened(table, name, prefix, problems):
            if entries.setdefault(id, text) != text:
                problems.append(FormcalcError("this cell is given twice", id))
    raise_all(problems)
    return Sheet(form, entries, ellipsoid, options, header, source)


def _constants(keys: dict[str, Any], form: str) -> dict[str, Any]:
    """Takes an ellipsoid's a, and its b or rf, from among the keys. Alone, a may be a cell."""
    names = [name for name in ("a", "b", "rf") if name in keys]
    are_cells = all(vocabulary(form).spelling(name) == name for name in names)
    return {name: keys.pop(name) for name in names} if len(names) > 1 and not are_cells else {}


def _by_column(row: object, form: str) -> object:
    """A row's keys may be headings, as in a table: "interior angle". An unknown one is left for the binding."""
    known = vocabulary(form)
    if not isinstance(row, dict) or row.keys() <= known.row_cells.keys():
        return row
    from formcalc.sheets.cautions import OTHER_NORTH
    from formcalc.sheets.heading_notes import with_note
    from formcalc.sheets.headings import Role, meaning

    columns: dict[str, object] = {}
    for key, text in row.items():
        found = meaning(key, known, True)
        is_heading = found.role is Role.COLUMN and found.name not in {*row, *columns} and isinstance(text, str)
        is_heading = is_heading and not OTHER_NORTH.search(key)
        columns[found.name if is_heading else key] = with_note(text, found.note) if is_heading else text
    return columns


def _options(form: str, keys: dict[str, Any], problems: list[FormcalcError]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The options, and the cells that were written among them, as in a flat JSON record."""
    options, cells = {}, {}
    for key, value in keys.items():
        if key.partition(".")[0] in COMPUTED:
            continue
        if key not in find_form(form).defaults and (id := vocabulary(form).spelling(key)):
            cells[id] = value
        elif isinstance(value, dict | list) and key in find_form(form).defaults:
            problems.append(FormcalcError("this takes one value, not a list or a table", key))
        else:
            options[key] = "…" if isinstance(value, dict | list) else option_value(form, key, value)
    return options, cells


def _flattened(
    table: object, name: str, prefix: str, problems: list[FormcalcError], depth: int = 1
) -> Iterator[tuple[str, str]]:
    if depth > limits.NESTING:
        raise too_deep()
    if not isinstance(table, dict):
        problems.append(FormcalcError("this must be a table of keys and their text", name))
        return
    for key, value in table.items():
        if isinstance(value, str):
            if (key + value).isascii() or not re.search("[\ud800-\udfff]", key + value):
                yield prefix + key, value
            else:
                problems.append(FormcalcError("this holds half of a character (a lone surrogate)", ascii(prefix + key)))
        elif isinstance(value, dict):
            yield from _flattened(value, name, f"{prefix}{key}.", problems, depth + 1)
        elif isinstance(value, list) and name == "header" and all(isinstance(item, str) for item in value):
            yield from _flattened({key: ", ".join(value)}, name, prefix, problems, depth)
        elif isinstance(value, list):
            problems.append(FormcalcError("an entry is text or a number, not a list", prefix + key))
        elif isinstance(value, int) and value.bit_length() > 3 * limits.ENTRY_CHARACTERS:
            problems.append(FormcalcError(f"an entry is limited to {limits.ENTRY_CHARACTERS} characters", prefix + key))
        elif isinstance(value, int) or (name == "header" and value is not None):
            yield prefix + key, str(value)
        elif value is not None:
            problems.append(FormcalcError("this was read as a date or a time; put it in quotes", prefix + key))


def json_sheets(text: TextIO, source: str, form: str | None) -> Iterator[Sheet | FormcalcError]:
    documents = json_documents(text)
    first = list(islice(documents, 2))
    if len(first) == 1 and not isinstance(first[0].data, FormcalcError):
        yield sheet_from_data(first[0].data, source, form)
        return
    if not first:
        raise FormcalcError("holds no sheet")
    previous = 0
    for count, (line, data) in enumerate(chain(first, documents), 1):
        origin = f"{source}, sheet {count}" if line == previous else f"{source}, line {line}"
        previous = line
        try:
            yield located(data, origin) if isinstance(data, FormcalcError) else sheet_from_data(data, origin, form)
        except FormcalcError as error:
            yield located(error, origin)
