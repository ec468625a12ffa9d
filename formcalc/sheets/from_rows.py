"""The sheets in a CSV file or a workbook.

A grid has two parts, either of which may be missing: rows that each hold a name and its entry, and then
a header row with a table under it. Titles may stand anywhere above the header.
"""

from collections.abc import Iterable, Iterator

from formcalc import limits
from formcalc.catalog.vocabulary import vocabulary
from formcalc.core.rows import (
    ROWS,
    is_row_id,
    row_id,
    too_many_rows,
)
from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError, located
from formcalc.files.source import Row, warn
from formcalc.sheets.draft import Draft
from formcalc.sheets.from_data import NO_FORM
from formcalc.sheets.grid_head import Head
from formcalc.sheets.headings import Role, folded, meaning
from formcalc.sheets.statements import statements
from formcalc.sheets.table_body import Table, is_comment


def grid_sheets(
    grids: Iterable[tuple[str, Iterator[Row]]], file: str, form: str | None
) -> Iterator[Sheet | FormcalcError]:
    carried: dict[str, None] = {}
    passed_over: list[tuple[FormcalcError, Head]] = []
    waiting: tuple[Draft, str] | None = None  # a sheet whose rows may be on the next worksheet
    found = False
    for name, rows in grids:
        source = f"{file}, worksheet {name}" if name else file
        try:
            head = Head(rows, source, waiting[0].form if waiting else form)
            draft = head.draft(waiting[0] if waiting and head.header and not head.names_form else None)
        except FormcalcError as error:
            if error.cause != NO_FORM:
                raise located(error, source) from None
            passed_over.append((located(error, source), head))
            continue
        if not head.header and not draft.entries and not draft.problems and not head.names_form:
            if head.pairs:
                passed_over.append((FormcalcError(f"no row names a cell of {draft.form}", source=source), head))
            continue
        carried |= head.carried
        if waiting and draft is not waiting[0]:
            yield waiting[0].finished(waiting[1])
        waiting, found = None, True
        if head.header:
            yield from _table_sheets(Table(head.header, rows, source, draft, carried), draft)
        elif name and vocabulary(draft.form).has_rows and not any(id == ROWS or is_row_id(id) for id in draft.origins):
            waiting = draft, source
        else:
            yield draft.finished(source)
    if waiting:
        yield waiting[0].finished(waiting[1])
    if not found:
        raise passed_over[0][0] if passed_over else FormcalcError("is empty")
    for reason, head in passed_over:
        warn(reason.source or file, f"was passed over: {reason.cause}")
        _warn_of_settings(head)
    _warn_of_carried(file, carried)


def listed_rows(grids: Iterable[tuple[str, Iterator[Row]]], file: str, form: str) -> Sheet:
    """A sheet of the repeated rows that a file lists, with whatever stands above them or on the worksheets before."""
    known = vocabulary(form)
    carried: dict[str, None] = {}
    draft, sheet = Draft(form), None
    for name, rows in grids:
        source = f"{file}, worksheet {name}" if name else file
        if not known.has_rows:
            return _as_headed(rows, source, form)
        head = Head(rows, source, form)
        if sheet:
            _warn_of_settings(head)
            continue
        if head.form != form:
            raise FormcalcError(f"these are rows for {head.form}, and the sheet is {form}", "form", source)
        more = head.draft(draft.copy())
        if head.header or more.origins != draft.origins:
            draft, carried = more, carried | head.carried
        else:
            _warn_of_settings(head)
        if head.header:
            sheet = Table(head.header, rows, source, draft, carried).listed()
    if not sheet:
        given = ", ".join(column for column, cell in known.row_cells.items() if not cell.rule)
        raise FormcalcError(f"no row has the headings of {form}'s rows: {given}")
    _warn_of_carried(file, carried)
    return sheet


def _as_headed(rows: Iterator[Row], source: str, form: str) -> Sheet:
    """The rows of a chain of triangles belong to other forms than its own, so their headings are taken on trust."""
    above: list[Row] = []
    headings: list[str] = []
    for number, cells in rows:
        first, *others = filter(None, cells)
        is_setting = len(others) == 1 and (
            meaning(first, vocabulary(form)).role is Role.KEY
            or statements(f"{first}: {others[0]}", vocabulary(form).form)
        )
        if others and not is_setting and not is_comment(cells):
            headings = cells
            break
        above += [(number, cells)] * (len(above) < limits.SHEET_ROWS)
    draft = Head(iter(above), source, form).draft(None)
    for count, (number, cells) in enumerate(rows, 1):
        if count > limits.SHEET_ROWS:
            raise too_many_rows()
        if any(cells[len(headings) :]):
            raise FormcalcError(f"row {number} has more cells than there are headings")
        named = zip(headings, cells, strict=False)
        draft.entries |= {row_id(count, folded(name).lower()): text for name, text in named if text}
    if isinstance(sheet := draft.finished(source), FormcalcError):
        raise sheet
    return sheet


def _warn_of_settings(head: Head) -> None:
    if lines := "; ".join(repr(line[:120]) for line in head.stated()[:5]):
        warn(head.source, f"not applied, for it is on another worksheet than the entries: {lines}")


def _warn_of_carried(file: str, carried: Iterable[str]) -> None:
    if names := ", ".join(" ".join(name[:40].split()) for name in carried):
        warn(file, f"these are not cells, and are carried along as header text: {names}")


def _table_sheets(table: Table, shared: Draft) -> Iterator[Sheet | FormcalcError]:
    if shared.problems:
        yield from shared.problems
        return
    is_empty = True
    for sheet in table.sheets():
        is_empty = False
        yield sheet
    if is_empty:
        yield (
            shared.finished(table.source)
            if shared.origins and shared.form
            else FormcalcError("has no rows under its header")
        )
