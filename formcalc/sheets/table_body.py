"""The rows under a header: a sheet on each, or the repeated rows of one sheet."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

from formcalc import limits
from formcalc.catalog import find_form, form_id, is_form
from formcalc.catalog.shipped import shipped_ids
from formcalc.catalog.vocabulary import Vocabulary, vocabulary
from formcalc.compute.abbreviations import DITTOS, has_abbreviation
from formcalc.compute.bind import completed_from
from formcalc.core.origins import under_alias
from formcalc.core.rows import (
    row_id,
    row_name,
    too_many_rows,
)
from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError, located
from formcalc.files.source import Row, warn
from formcalc.sheets.cautions import warn_of_other_north
from formcalc.sheets.columns import Column, is_subheading, with_subheadings
from formcalc.sheets.draft import Draft, misspelt, problems_of, sheet_from_parts
from formcalc.sheets.from_data import NO_FORM
from formcalc.sheets.headings import Meaning, Role, folded
from formcalc.sheets.statements import statements
from formcalc.sheets.table_layout import Layout

_TOTAL = "(totals?|sum|Σ|∑|รวม|合[计計]):?"


class Table:
    """`shared` holds what stood above the header. The names of columns that hold text are added to `carried`."""

    def __init__(self, header: Row, rows: Iterator[Row], source: str, shared: Draft, carried: dict[str, None]) -> None:
        self.source, self.shared, self.carried = source, shared, carried
        self.header_origin = f"{source}, row {header[0]}"
        self._as_typed = self.headings = header[1]
        first = next(rows, None)
        if first and is_subheading(first[1]):
            self.headings = with_subheadings(self.headings, first[1])
        elif first:
            rows = chain([first], rows)
        self._rows = rows
        names = [folded(heading).lower() for heading in self.headings]
        self._form_column = names.index("form") if "form" in names else None
        self._layouts: dict[str, Layout | FormcalcError] = {}
        self._reported: set[str] = set()

    def sheets(self) -> Iterator[Sheet | FormcalcError]:
        listing: Listing | None = None
        above: Sheet | None = None
        is_alone = True
        for number, cells in self.rows():
            origin = f"{self.source}, row {number}"
            named = "" if self._form_column is None else cells[self._form_column]
            if listing and not listing.ends_before(named, cells):
                listing.add(origin, cells)
                continue
            if listing:
                yield listing.finished(listing.start)
                listing, is_alone = None, False
            try:
                layout = self._layout(named or self.shared.form)
                if layout is None:
                    continue
                if layout.has_rows:
                    listing = Listing(self, layout, origin, self._form_column)
                    listing.add(origin, cells)
                elif wrong := [column for column in layout.misspelt if cells[column.cells[0]]]:
                    yield from self.misspelt(wrong, layout)
                    yield from problems_of(self._sheet(layout, origin, cells))
                else:
                    sheet = self._sheet(layout, origin, cells)
                    if above and has_abbreviation(sheet.entries.values()):
                        sheet = completed_from(above, sheet)
                    yield (above := sheet)
            except FormcalcError as error:
                yield located(error, origin)
        if listing:
            yield listing.finished(self.source if is_alone else listing.start)

    def listed(self) -> Sheet:
        """All the rows as the repeated rows of one sheet."""
        try:
            listing = Listing(self, self._laid_out(vocabulary(self.shared.form), as_rows=True), self.source)
        except FormcalcError as error:
            raise located(error, self.header_origin) from None
        for number, cells in self.rows():
            listing.add(f"{self.source}, row {number}", cells)
        sheet = listing.finished(self.source)
        if isinstance(sheet, FormcalcError):
            raise sheet
        return sheet

    def rows(self) -> Iterator[Row]:
        """Each as wide as the header at least, with its ditto marks replaced. Comments and headers are left out."""
        width, above = len(self.headings), [""] * len(self.headings)
        for count, (number, cells) in enumerate(self._rows):
            if count >= limits.TABLE_SHEETS:
                raise FormcalcError(f"is past the limit of {limits.TABLE_SHEETS:,} rows for a table")
            is_remark = is_comment(cells)
            if (is_remark or cells.count("") >= len(cells) - 1) and self._states_a_setting(number, cells):
                continue
            if cells == self._as_typed or is_remark or _is_ruled(cells):
                continue
            cells += [""] * (width - len(cells))
            if not DITTOS.isdisjoint(cells):
                cells[:width] = [
                    over if cell in DITTOS and over else cell for cell, over in zip(cells, above, strict=False)
                ]
            above = cells[:width]
            yield number, cells

    def _states_a_setting(self, number: int, cells: Sequence[str]) -> bool:
        """Sheets are passed on as they are read, so a note among them or under them comes too late."""
        line = ", ".join(filter(None, cells))
        form = find_form(self.shared.form if self.shared.form and is_form(self.shared.form) else shipped_ids()[0])
        if not statements(line, form):
            return False
        warn(f"{self.source}, row {number}", f"{line[:120]!r} was passed over; a setting counts only above the header")
        return True

    def _layout(self, form: str) -> Layout | None:
        """None for a header that cannot be used, once that has been reported."""
        if form not in self._layouts:
            if not form:
                raise FormcalcError(NO_FORM)
            known = vocabulary(form_id(form, self.source))
            try:
                self._layouts[form] = self._laid_out(known)
            except FormcalcError as error:
                self._layouts[form] = error
                raise located(error, self.header_origin) from None
        layout = self._layouts[form]
        return layout if isinstance(layout, Layout) else None

    def _laid_out(self, known: Vocabulary, as_rows: bool = False) -> Layout:
        layout = Layout(self.headings, known, as_rows)
        warn_of_other_north((column.heading for column in layout.columns if column.meaning.cell), self.header_origin)
        return layout

    def misspelt(self, columns: Iterable[Column], layout: Layout) -> Iterator[FormcalcError]:
        """An error for each heading, the first time that an entry under it is met."""
        for column in columns:
            if column.heading not in self._reported:
                self._reported.add(column.heading)
                yield misspelt(column.heading, column.meaning, layout.form, self.header_origin)

    def unheaded(self, layout: Layout, cells: Sequence[str]) -> dict[str, str]:
        """Text under no heading. A number there is refused, for it may be the end of the entry before it."""
        texts = {}
        for column in layout.carried if len(cells) > len(self.headings) else ():
            at = column.cells[0]
            if at and cells[at].isdigit() and re.fullmatch(r"[^.]*\d", cells[at - 1]):
                split = f"{cells[at - 1]},{cells[at]}"
                raise FormcalcError(f"the row is longer than the header; if {split!r} is one entry, put it in quotes")
        for index in chain(layout.unheaded, range(len(self.headings), len(cells))):
            is_first = index == 0 and not self.headings[0]  # the row numbers that data frames write
            if cells[index] and not is_first:
                if index >= len(self.headings) or re.fullmatch(r"[-+\d.,]+|[NSEWnsew]", cells[index]):
                    cause = "has no heading; name the column or, if a comma has split an entry, put the entry in quotes"
                    raise FormcalcError(f"{cells[index][:40]!r} in column {index + 1} {cause}")
                texts[f"column {index + 1}"] = cells[index]
        self.carried.update(dict.fromkeys(texts))
        return texts

    def _sheet(self, layout: Layout, origin: str, cells: Sequence[str]) -> Sheet:
        keys, header, entries = [
            {name: text for name, at in group if (text := cells[at])} if group else {} for group in layout.simple
        ]
        for one, other in layout.twins:
            if one.text(cells) and other.text(cells):
                raise FormcalcError(f"this is given twice, under {one.heading} and {other.heading}", one.meaning.name)
        for column in layout.spread:
            if text := column.text(cells):
                entries[column.meaning.name] = text
        if header:
            self.carried.update({column.heading: None for column in layout.carried if cells[column.cells[0]]})
            for name in header if layout.repeats_names else ():
                header[name] = "; ".join(cells[at] for other, at in layout.simple[1] if other == name and cells[at])
        if layout.unheaded or len(cells) > len(self.headings):
            header |= self.unheaded(layout, cells)
        shared = self.shared
        if shared.origins or shared.header:
            keys, header, entries = shared.keys | keys, shared.header | header, shared.entries | entries
        for side in layout.origins_of_azimuths:
            if (given := keys.setdefault("azimuth_from", side)).lower() != side:
                raise FormcalcError(f"this is {given}, but a heading says {side}", "azimuth_from")
        sheet = sheet_from_parts(layout.form, keys, header, entries, origin)
        if not layout.aliases:
            return sheet
        return replace(sheet, origins={one.meaning.name: under_alias(origin, one.heading) for one in layout.aliases})


def _is_ruled(cells: Sequence[str]) -> bool:
    return not "".join(cells).strip("-–—=")


def is_comment(cells: Sequence[str]) -> bool:
    """A station may be called #5, but then more cells follow."""
    return cells[0].startswith("#") and (cells[0][1:2] in ("", " ") or not any(cells[1:]))


class Listing:
    """One sheet whose repeated rows are the rows of a table. Its other cells may stand on any row, or on all."""

    def __init__(self, table: Table, layout: Layout, start: str, form_column: int | None = None) -> None:
        self.table, self.layout, self.start = table, layout, start
        self.draft = table.shared.copy()
        self.draft.form = layout.form
        self.count = 0
        self._form_column = form_column
        self._form_above = ""
        self._carried: dict[str, dict[int, str]] = {}
        self._fixed = layout.having(Role.KEY, Role.ENTRY, Role.HEADER)

    def ends_before(self, form: str, cells: Sequence[str]) -> bool:
        """A row that names a form starts a new sheet, unless it only repeats what the row above said."""
        if not form or not self._form_above:
            return bool(form) and "form" in self.draft.keys and "form" not in self.table.shared.keys
        said = ((self.draft.part(column.meaning.role), column) for column in self._fixed)
        return any(
            (text := column.text(cells)) and part.get(column.meaning.name, text) != text for part, column in said
        )

    def add(self, origin: str, cells: Sequence[str]) -> None:
        draft, row = self.draft, {}
        if re.fullmatch(_TOTAL, next(filter(None, cells)), re.IGNORECASE):
            warn(origin, "this row is a total, and was passed over")
            return
        self._form_above = "" if self._form_column is None else cells[self._form_column]
        try:
            carried = self.table.unheaded(self.layout, cells)
        except FormcalcError as error:
            draft.problems.append(located(error, origin))
            carried = {}
        for column in self.layout.columns:
            role, name, *_ = column.meaning
            if not (text := column.text(cells)):
                continue
            if role is Role.COLUMN:
                row[name] = text
                if column.meaning.azimuth_from:
                    draft.put(Meaning(Role.KEY, "azimuth_from"), column.meaning.azimuth_from, origin)
            elif role is Role.MISSPELT:
                if all(problem.cell != column.heading for problem in draft.problems):
                    draft.problems.append(
                        misspelt(column.heading, column.meaning, draft.form, self.table.header_origin)
                    )
            elif role is Role.CARRIED:
                self.table.carried[column.heading] = None
                carried[name] = f"{carried[name]}; {text}" if name in carried else text
            else:
                draft.put(column.meaning, text, origin)
        if row:
            self.count += 1
            if self.count > limits.SHEET_ROWS:
                raise too_many_rows(source=origin)
            draft.entries.update((row_id(self.count, column), text) for column, text in row.items())
            draft.origins[row_name(self.count)] = origin
        for name, text in carried.items():
            self._carried.setdefault(name, {})[self.count] = text

    def finished(self, source: str) -> Sheet | FormcalcError:
        for name, texts in self._carried.items():
            if len(set(texts.values())) == 1 and (len(texts) >= self.count or max(texts) <= 1):
                self.draft.header.setdefault(name, next(iter(texts.values())))
            else:
                self.draft.header.update((f"{name} (row {number})", text) for number, text in texts.items())
        return self.draft.finished(source)
