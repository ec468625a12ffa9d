"""The sheets that a command line names: files, folders, standard input, or cell=value."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from formcalc.errors import FormcalcError, located
from formcalc.files.reading import read_sheets
from formcalc.files.row_lists import is_file, on_leaving_rows, with_rows_from
from formcalc.files.structure import form_id
from formcalc.methods import find_method
from formcalc.sheet import Sheet, overridden

# It reaches `named_sheets` among the settings.
rows_flag = click.option("--rows", metavar="FILE", help="A table of the sheet's rows, such as a traverse's stations.")


def named_sheets(
    arguments: Sequence[str], form: str | None, settings: Mapping[str, Any]
) -> Iterator[Sheet | FormcalcError]:
    """Each sheet with the flags' `settings`. Entries and keys given as name=value replace those in the files."""
    typed: dict[str, str] = {}
    paths = []
    for argument in arguments:
        name, _, text = argument.partition("=")
        if not re.match(r"[\w.]+=", argument) or is_file(Path(argument)):
            paths.append(argument)
        elif typed.setdefault(name, text) != text:
            raise FormcalcError("this cell is given twice", name)
    form = typed.pop("form", form)
    if not paths and not form:
        raise FormcalcError("name a sheet file, or give --form FORM and cell=value entries")
    given = {name: value for name, value in settings.items() if value is not None}
    rows = typed.pop("rows", given.pop("rows", None))
    for sheet in read_sheets(paths, form) if paths else [Sheet(form_id(form or ""))]:
        if isinstance(sheet, Sheet) and (rows or typed or given):
            try:
                whole = on_leaving_rows(with_rows_from(sheet, rows)) if rows else sheet
                sheet = overridden(_with_typed(whole, typed) if typed else whole, given)
            except FormcalcError as error:
                sheet = located(error, sheet.source)
        yield sheet


def _with_typed(sheet: Sheet, typed: Mapping[str, str]) -> Sheet:
    known = ("ellipsoid", *find_method(sheet.form).defaults)
    keys = {name: text for name, text in typed.items() if name in known}
    header = {name.removeprefix("header."): text for name, text in typed.items() if name.startswith("header.")}
    entries = {id: text for id, text in typed.items() if id not in keys and not id.startswith("header.")}
    origins = {id: origin for id, origin in sheet.origins.items() if id not in typed}
    sheet = replace(sheet, entries={**sheet.entries, **entries}, header={**sheet.header, **header}, origins=origins)
    return overridden(sheet, keys)
