"""The sheets that a command line names: files, folders, standard input, or cell=value."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from formcalc.catalog import flagged_form, form_id, is_form
from formcalc.catalog.vocabulary import vocabulary
from formcalc.core.own_name import SUFFIX
from formcalc.core.sheet import Sheet, overridden
from formcalc.errors import FormcalcError, raise_all
from formcalc.files.ledger import note_named_by_sheet
from formcalc.files.source import warn
from formcalc.sheets.cautions import Cautions
from formcalc.sheets.file_kinds import TABLE_SUFFIXES
from formcalc.sheets.given_files import Given
from formcalc.sheets.read_sheets import finished, read_sheets
from formcalc.sheets.row_lists import is_file, lacks_rows, on_leaving_rows, with_rows_from

# It reaches `named_sheets` among the settings.
rows_flag = click.option(
    "--rows", "--stations", "rows", metavar="FILE", help="A table of the sheet's rows, such as a traverse's stations."
)


def named_sheets(
    arguments: Sequence[str | Given], form: str | None, settings: Mapping[str, Any]
) -> Iterator[Sheet | FormcalcError]:
    """Each sheet with the flags' `settings`. Entries and keys given as name=value replace those in the files."""
    typed: dict[str, str] = {}
    files = [one for one in arguments if isinstance(one, Given) or not is_typed(one)]
    paths = [one.path if isinstance(one, Given) else one for one in files]
    for argument in (one for one in arguments if isinstance(one, str) and is_typed(one)):
        name, _, text = argument.partition("=")
        if re.search("[\ud800-\udfff]", argument):
            raise FormcalcError("this is not in the terminal's own encoding; put it in a sheet file", name)
        elif typed.setdefault(name, text) != text:
            raise FormcalcError("this cell is given twice", name)
    form = typed.pop("form", form)
    if typed and not form and len(paths) == 1 and _is_form(paths[0]):
        form = paths.pop()
    if not paths and not form:
        raise FormcalcError("name a sheet file (or - for standard input), or give --form FORM and cell=value entries")
    given = {name: value for name, value in settings.items() if value is not None}
    told: set[str] = set()
    rows = typed.pop("rows", given.pop("rows", None))

    if "lookup_table" in (keys := given | typed):
        note_named_by_sheet(keys["lookup_table"])  # a worker process reads it

    def amend(sheet: Sheet) -> Sheet:
        if listed := rows or (len(paths) == 2 and not form and _table_beside(sheet, paths)):
            sheet = on_leaving_rows(with_rows_from(sheet, listed))
        return overridden(_with_typed(sheet, typed) if typed else sheet, given)

    for sheet in (
        read_sheets(files, form, amend) if paths else [finished(Sheet(form_id(form or "")), amend, Cautions())]
    ):
        if isinstance(sheet, Sheet) and (form or "digits" in given):
            for cause in _idle_flags(sheet, form, given).difference(told):
                told.add(cause)
                warn(sheet.source or sheet.form, cause)
        yield sheet


def is_typed(argument: str) -> bool:
    """Whether this is cell=value, and not a file."""
    return bool(re.match(r"\w[\w.-]*=", argument)) and not is_file(Path(argument))


def _is_form(argument: str) -> bool:
    return is_form(argument) and (argument.lower().endswith(SUFFIX) or not Path(argument).exists())


def _table_beside(sheet: Sheet, paths: Sequence[str]) -> str | None:
    """In `fill traverse.toml stations.csv`, the table holds the rows that the sheet lacks."""
    others = [path for path in paths if path != sheet.source]
    if len(others) > 1 or not lacks_rows(sheet) or Path(others[0]).suffix.lower() not in TABLE_SUFFIXES:
        return None
    warn(sheet.source, f"has no rows, so they are taken from {others[0]}")
    return others[0]


def _idle_flags(sheet: Sheet, form: str | None, given: Mapping[str, Any]) -> set[str]:
    """Flags that do nothing to this sheet, where the user would think that they had."""
    causes = set()
    if form and form_id(flagged_form(form, sheet.source), sheet.source) != sheet.form:
        causes.add(f"is worked as {sheet.form}, which it names; --form is only for sheets that name no form")
    if "digits" in given and str(sheet.options.get("arithmetic")).lower() != "exact":
        causes.add("--digits does nothing without --arithmetic exact; for a longer hand computation, give --places")
    return causes


def _with_typed(sheet: Sheet, typed: Mapping[str, str]) -> Sheet:
    """Names are read as a table's headings are, but one that is not known is an error."""
    from formcalc.sheets.headings import Role, meaning

    known = vocabulary(sheet.form)
    parts: dict[Role, dict[str, str]] = {Role.KEY: {}, Role.HEADER: {}, Role.ENTRY: {}}
    problems = []
    for name, text in typed.items():
        found = meaning(name, known)
        if found.role not in parts or found.note:
            hint = f"did you mean {found.name}?"
            if found.role in (Role.CARRIED, Role.COMPUTED):
                hint = f"`formcalc forms {sheet.form}` lists them, and header text is given as header.{name[:100]}"
            problems.append(FormcalcError(f"{sheet.form} has no such cell; {hint}", name[:100]))
        elif parts[found.role].setdefault(found.name, text) != text:
            problems.append(FormcalcError("this cell is given twice", name))
    raise_all(problems)
    keys, header, entries = parts.values()
    origins = {id: origin for id, origin in sheet.origins.items() if id not in entries}
    sheet = replace(sheet, entries={**sheet.entries, **entries}, header={**sheet.header, **header}, origins=origins)
    return overridden(sheet, keys)
