"""A sheet's repeated rows: taken from a table of their own, and put in the form's order."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from formcalc.catalog import find_form, is_form
from formcalc.catalog.vocabulary import vocabulary
from formcalc.core.origins import origin_of
from formcalc.core.rows import (
    is_row_id,
    row_id,
    row_name,
    split_rows,
)
from formcalc.core.sheet import Sheet
from formcalc.engine.repeated_rows import Rows
from formcalc.errors import FormcalcError, raise_all
from formcalc.files.confinement import refuse_outside
from formcalc.files.ledger import note_named_by_sheet
from formcalc.files.source import opened, source_name, warn
from formcalc.files.spreadsheets.read_rows import grids
from formcalc.sheets.decimal_marks import beside
from formcalc.sheets.statements import value_of


def with_rows_from(sheet: Sheet, path: str) -> Sheet:
    """The sheet with the rows that a table holds, such as a traverse's stations, in place of its own."""
    from formcalc.sheets.from_rows import listed_rows
    from formcalc.sheets.workbook_doubts import without_doubts

    note_named_by_sheet(path)
    with opened(path) as stream:
        listed = listed_rows(grids(stream, source_name(path)), source_name(path), sheet.form)
    listed = without_doubts(listed, set())
    others = split_rows(sheet.entries)[0]
    _check_agreement(sheet, listed, others)
    return replace(
        sheet,
        entries={**beside(sheet, listed), **others},
        ellipsoid=sheet.ellipsoid or listed.ellipsoid,
        options={**listed.options, **sheet.options},
        header={**listed.header, **sheet.header},
        origins={**sheet.origins, **{id: origin for id, origin in listed.origins.items() if id not in others}},
    )


def _check_agreement(sheet: Sheet, listed: Sheet, others: Mapping[str, str]) -> None:
    """A table's settings say what its rows mean, so they may not differ from the sheet's. Its other cells yield."""
    form = find_form(sheet.form)
    own, theirs = ({"ellipsoid": each.ellipsoid, **each.options} for each in (sheet, listed))
    clashes = []
    for key, given in theirs.items():
        if given is not None and own.get(key) is not None:
            here, there = (value_of(key, value, form) or str(value) for value in (given, own[key]))
            if here != there:
                cause = f"this table says {here}, but its sheet says {there}; make them agree"
                clashes.append(FormcalcError(cause, key, origin_of(listed, key)))
    raise_all(clashes)
    for id, text in others.items():
        cell = vocabulary(sheet.form).cell(id)
        if cell and not cell.rule and _digits(listed.entries.get(id, text)) != _digits(text):
            warn(origin_of(listed, id), f"{id} is {listed.entries[id]} here, but the sheet's own {text} is used")


def _digits(text: str) -> str:
    return "".join(filter(str.isdigit, text)).strip("0")


def with_named_rows(sheet: Sheet, folder: Path) -> Sheet:
    """The sheet with the rows of the table that its key `rows` names, which is looked for beside it."""
    options = dict(sheet.options)
    path = folder / options.pop("rows")
    refuse_outside(path, "rows")
    if any(is_row_id(id) for id in sheet.entries):
        raise FormcalcError("the sheet names a table of rows, and has rows of its own too", "rows")
    if not is_file(path):
        raise FormcalcError(f"cannot find the file {str(path)[:200]!r}", "rows")
    return with_rows_from(replace(sheet, options=options), str(path.absolute() if str(path) == "-" else path))


def is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False


def _declared_rows(sheet: Sheet) -> Rows | None:
    return find_form(sheet.form).rows if is_form(sheet.form) else None


def lacks_rows(sheet: Sheet) -> bool:
    """Whether the sheet's form has repeated rows, and the sheet gives none."""
    return bool(_declared_rows(sheet)) and not split_rows(sheet.entries)[1]


def on_leaving_rows(sheet: Sheet) -> Sheet:
    """Some lists put what lies between two rows, such as a distance, on the second. The forms put it on the first.

    Such a list is known by a first row without the entry and a last row with it. Branch rows stay as they are.
    """
    declared = _declared_rows(sheet)
    if not declared or not declared.between:
        return sheet
    known, branch = vocabulary(sheet.form), declared.branch
    _, rows = split_rows({id: text for id, text in sheet.entries.items() if text.strip("-–— ")})
    route = [number for number, row in enumerate(rows, 1) if row and not (branch and branch.name in row)]
    if branch and any(rows) and not route and len(rows) > 1:
        raise FormcalcError(branch.on_every_row, branch.name)
    if len(route) < 2:
        return sheet
    first, last = rows[route[0] - 1], rows[route[-1] - 1]
    moved = [name for name in declared.between if name in last and not first.get(name, "").strip("0.,")]
    if all(known.row_cells[column].rule for column in moved):
        return sheet
    entries, origins = dict(sheet.entries), dict(sheet.origins)
    for column in moved:
        for leaving, arriving in zip(route, route[1:], strict=False):
            entries.pop(row_id(leaving, column), None)
            if text := entries.pop(row_id(arriving, column), None):
                entries[row_id(leaving, column)] = text
            if origin := sheet.origins.get(row_name(arriving)):
                origins[row_id(leaving, column)] = origin
    return replace(sheet, entries=entries, origins=origins)
