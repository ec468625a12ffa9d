"""A sheet's repeated rows: taken from a table of their own, and put in the form's order."""

from dataclasses import replace
from functools import cache
from pathlib import Path

from formcalc.binding.vocabulary import vocabulary
from formcalc.errors import FormcalcError
from formcalc.files.atomic import protect
from formcalc.files.decimal_marks import beside
from formcalc.files.structure import split_rows
from formcalc.grids.reading import grids
from formcalc.grids.source import opened, source_name
from formcalc.methods import find_method, form_ids
from formcalc.sheet import Sheet


def with_rows_from(sheet: Sheet, path: str) -> Sheet:
    """The sheet with the rows that a table holds, such as a traverse's stations, in place of its own."""
    from formcalc.files.grid_sheets import listed_rows

    protect(path)
    with opened(path) as stream:
        listed = listed_rows(grids(stream, source_name(path)), source_name(path), sheet.form)
    others = split_rows(sheet.entries)[0]
    # Whatever the sheet itself says comes before what the table says beside its rows.
    return replace(
        sheet,
        entries={**beside(sheet, listed), **others},
        ellipsoid=sheet.ellipsoid or listed.ellipsoid,
        options={**listed.options, **sheet.options},
        header={**listed.header, **sheet.header},
        origins={**sheet.origins, **{id: origin for id, origin in listed.origins.items() if id not in others}},
    )


def with_named_rows(sheet: Sheet, folder: Path) -> Sheet:
    """The sheet with the rows of the table that its key `rows` names, which is looked for beside it."""
    options = dict(sheet.options)
    path = folder / options.pop("rows")
    if any(id.startswith("rows.") for id in sheet.entries):
        raise FormcalcError("the sheet names a table of rows, and has rows of its own too", "rows")
    if not is_file(path):
        raise FormcalcError(f"cannot find the file {str(path)[:200]!r}", "rows")
    return with_rows_from(replace(sheet, options=options), str(path.absolute() if str(path) == "-" else path))


def is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False


@cache
def _has_rows(form: str) -> bool:
    return any(id.startswith("rows.") for id in find_method(form).outline)


def lacks_rows(sheet: Sheet) -> bool:
    """Whether the sheet's form has repeated rows, and the sheet gives none."""
    return sheet.form in form_ids() and _has_rows(sheet.form) and not split_rows(sheet.entries)[1]


def on_leaving_rows(sheet: Sheet) -> Sheet:
    """Some lists put each distance on the row that it arrives at. The forms put it on the row that it leaves.

    Such a list is known by a first row without the entry and a last row with it. Rows that are off the
    route, such as side shots, have a column that the usual row lacks, and stay as they are.
    """
    if sheet.form not in form_ids() or not _has_rows(sheet.form):
        return sheet
    known = vocabulary(sheet.form)
    _, rows = split_rows({id: text for id, text in sheet.entries.items() if text.strip("-–— ")})
    off_route = {column for row in rows for column in row} - known.row_cells.keys()
    off_route = {column for column in off_route if (cell := known.cell(f"rows.1.{column}")) and not cell.rule}
    route = [number for number, row in enumerate(rows, 1) if row and off_route.isdisjoint(row)]
    if off_route and not route and len(rows) > 1:
        cause = "every row has this, but it is only for a side shot; head the column of stations `station`"
        raise FormcalcError(cause, min(off_route))
    if len(route) < 2:
        return sheet
    first, last = rows[route[0] - 1], rows[route[-1] - 1]
    moved = [name for name in known.between_rows if name in last and not first.get(name, "").strip("0.,")]
    if all(known.row_cells[column].rule for column in moved):
        return sheet
    entries, origins = dict(sheet.entries), dict(sheet.origins)
    for column in moved:
        for leaving, arriving in zip(route, route[1:], strict=False):
            entries.pop(f"rows.{leaving}.{column}", None)
            if text := entries.pop(f"rows.{arriving}.{column}", None):
                entries[f"rows.{leaving}.{column}"] = text
            if origin := sheet.origins.get(f"rows.{arriving}"):
                origins[f"rows.{leaving}.{column}"] = origin
    return replace(sheet, entries=entries, origins=origins)
