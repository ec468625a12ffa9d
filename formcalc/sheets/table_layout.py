"""A table's header row as one form reads it."""

from collections.abc import Sequence
from functools import cached_property

from formcalc.catalog.vocabulary import Vocabulary
from formcalc.core.rows import is_row_id
from formcalc.errors import FormcalcError
from formcalc.sheets.columns import Column, columns_of
from formcalc.sheets.headings import Role, folded

_IN_HEADER = (Role.HEADER, Role.CARRIED)


class Layout:
    def __init__(self, headings: Sequence[str], known: Vocabulary, as_rows: bool = False) -> None:
        self.form = known.form.id
        self.columns = columns_of(headings, known, True) if known.has_rows else []
        # Beside whole ids such as rows.1.angle, a bare `station` or `P` is not a column of the rows.
        bare = [column.meaning for column in self.columns if column.meaning.role is Role.COLUMN]
        has_ids = any(is_row_id(folded(heading).lower()) for heading in headings)
        has_inputs = any(found.cell and found.cell.notation.kind != "text" and not found.cell.rule for found in bare)
        self.has_rows = as_rows or (not has_ids and (has_inputs or len(bare) > 2))
        if not self.has_rows:
            self.columns = columns_of(headings, known, False)
        headed = {index for column in self.columns for index in (*column.cells, column.afterword)}
        self.unheaded = [index for index in range(len(headings)) if index not in headed]
        self.misspelt, self.carried = self.having(Role.MISSPELT), self.having(Role.CARRIED)
        # In a table of several forms, one's `p` may stand beside another's `P`. No row may use both.
        self.twins: list[tuple[Column, Column]] = []
        seen: dict[tuple[Role, str], Column] = {}
        for column in self.having(Role.KEY, Role.ENTRY, Role.COLUMN, Role.HEADER):
            if (twin := seen.setdefault(column.meaning[:2], column)) is not column:
                if self.has_rows or twin.heading == column.heading:
                    raise FormcalcError("two columns have this heading", column.meaning.name)
                self.twins.append((twin, column))

    def having(self, *roles: Role) -> list[Column]:
        return [column for column in self.columns if column.meaning.role in roles]

    @cached_property
    def simple(self) -> tuple[list[tuple[str, int]], ...]:
        """The names and places of the keys, the header text and the entries that each take just one cell."""
        groups = (self.having(Role.KEY), self.having(*_IN_HEADER), self.having(Role.ENTRY))
        return tuple(
            [(column.meaning.name, column.cells[0]) for column in group if column.is_simple] for group in groups
        )

    @cached_property
    def spread(self) -> list[Column]:
        return [column for column in self.having(Role.ENTRY) if not column.is_simple]

    @cached_property
    def repeats_names(self) -> bool:
        names = [column.meaning.name for column in self.having(*_IN_HEADER)]
        return len(set(names)) < len(names)

    @cached_property
    def aliases(self) -> list[Column]:
        return [column for column in self.having(Role.ENTRY) if column.meaning.is_alias]

    @cached_property
    def origins_of_azimuths(self) -> set[str]:
        return {column.meaning.azimuth_from for column in self.columns} - {""}
