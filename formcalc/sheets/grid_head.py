"""What stands above a table: titles, and rows that each hold a name and its entry."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from formcalc import limits
from formcalc.catalog import form_id, is_form
from formcalc.catalog.shipped import shipped_ids
from formcalc.catalog.vocabulary import Vocabulary, vocabulary
from formcalc.core.origins import under_alias
from formcalc.core.sheet import HALVES
from formcalc.core.units import is_unit
from formcalc.errors import FormcalcError
from formcalc.files.source import Row
from formcalc.sheets.columns import angle_text, columns_of
from formcalc.sheets.draft import Draft, misspelt
from formcalc.sheets.from_data import NO_FORM
from formcalc.sheets.heading_notes import with_afterword, with_note
from formcalc.sheets.headings import Meaning, Role, carried, folded, meaning
from formcalc.sheets.statements import TITLE, statements, states_a_setting, value_of
from formcalc.sheets.table_body import is_comment

_NAMES = ("cell", "key", "id", "cell_id", "field", "name", "item", "parameter")
_ENTRIES = ("entry", "value", "written", "text", "as_written")
# What a template says about each cell.
LEGEND = ("label", "notation", "places", "equation", "rule")
_FORM_WITHIN = 2000  # rows


class Head:
    """A grid's rows down to its header row, if it has one."""

    def __init__(self, rows: Iterator[Row], source: str, form: str | None) -> None:
        self.source = source
        self.carried: dict[str, None] = {}  # the names that are not the form's
        self._comments: list[str] = []
        self.form = form_id(form or "", source)
        self.names_form = False
        self.pairs: list[Row] = []
        self.header: Row | None = None
        self._titles: list[str] = []  # of the columns of the pairs, where they have any
        for number, cells in rows:
            words = [folded(cell).lower() for cell in cells if cell]
            if is_comment(cells):
                self._comments += [", ".join(filter(None, cells))] * (len(self._comments) < _FORM_WITHIN)
                continue
            if len(words) == 1 and not self._titles:
                cells = self._as_pair(next(filter(None, cells))) or cells
            if not self._titles and _heads_pairs(words):
                self._titles = [folded(cell).lower() for cell in cells]
            elif self._is_header(cells, words):
                self.names_form |= "form" in words
                self.header = number, cells
                return
            else:
                self.pairs.append((number, cells))
                name, texts, _ = self._split(cells)
                if folded(name).lower() == "form" and any(texts.values()):
                    self.form, self.names_form = form_id(next(filter(None, texts.values())), source), True
                if not self.form and len(self.pairs) > _FORM_WITHIN:
                    return
                if len(self.pairs) > limits.COLUMNS:
                    raise FormcalcError(f"one sheet is limited to {limits.COLUMNS:,} entries")

    @property
    def _known(self) -> Vocabulary:
        """Where each row of the table names its own form, any form will do for the keys that all have."""
        return vocabulary(self.form or shipped_ids()[0])

    def _as_pair(self, title: str) -> list[str]:
        """A title such as `Form: traverse` or `Mean height: 300 m` as a name and its entry."""
        name, _, text = map(str.strip, title.replace("=", ":", 1).partition(":"))
        if text and name.lower() == "form":
            return [name, text] if is_form(form_id(text, self.source)) else []
        if not (text[:1].isdigit() and self.form and is_form(self.form)):
            return []
        found = meaning(name, self._known)
        with suppress(FormcalcError):
            if found.cell and not (found.cell.rule or found.is_alias or found.cell.notation.kind == "text"):
                found.cell.notation.read(text)
                return [name, text]
        return []

    def stated(self) -> list[str]:
        """The rows that seem to give a setting."""
        lines = (": ".join(filter(None, cells)) for _, cells in self.pairs)
        return [line for line in lines if statements(line, self._known.form)]

    def _is_header(self, cells: Sequence[str], words: Sequence[str]) -> bool:
        if len(words) < 2 or sum(word[:1].isdigit() for word in words) * 2 >= len(words):
            return False
        if "form" in words and not self._titles:
            return words[0] != "form" or (len(words) > 2 and not self._names_a_form(cells))
        if not self.form or not is_form(self.form):
            return False
        known = vocabulary(self.form)
        first = meaning(next(filter(None, cells)), known)
        if first.is_known and (self._titles or (len(words) == 2 and first.role is not Role.ENTRY)):
            return False
        if len(words) == 2 and min(map(len, words)) == 1 and not first.is_known:
            return False  # such as from,P
        return _names_columns(cells, known)

    def _names_a_form(self, cells: Sequence[str]) -> bool:
        return is_form(form_id(list(filter(None, cells))[1], self.source))

    def _split(self, cells: Sequence[str]) -> tuple[str, dict[str, str], list[tuple[str, str]]]:
        """A row's name, its entries by the prefix of their ids, and what else it holds under which title."""
        if not self._titles:
            name, text, *more = (*filter(None, cells), "")
            return name, {"": text}, [("", cell) for cell in more if cell]
        titled = list(zip([*self._titles, *[""] * len(cells)], cells, strict=False))
        name_title = next(title for title in _NAMES if title in self._titles)
        texts = {f"{title}." * (title in HALVES): cell for title, cell in titled if title in (*_ENTRIES, *HALVES)}
        rest = [
            (title, cell) for title, cell in titled if cell and title not in (name_title, *_ENTRIES, *HALVES, *LEGEND)
        ]
        return dict(titled).get(name_title, ""), texts, rest

    def draft(self, begun: Draft | None) -> Draft:
        """The keys and entries of the pairs, added to those of the worksheet before if it has `begun` the sheet."""
        if self.pairs and not self.form and not self.header:
            raise FormcalcError(NO_FORM)
        draft = begun or Draft(self.form)
        split = [(f"{self.source}, row {number}", *self._split(cells)) for number, cells in self.pairs]
        # The form's own name for a cell comes before a field book's.
        for origin, name, texts, rest in sorted(split, key=lambda pair: meaning(pair[1], self._known).is_alias):
            for prefix, text in texts.items():
                if text:
                    self._put(draft, prefix, name, text, rest, origin)
                    rest = []
        for origin, name, texts, rest in split:
            said = [*filter(None, texts.values()), *(cell for _, cell in rest)]
            if not said:
                self._put_title(draft, name, origin, is_kept=False)
            elif name in self.carried:
                self._put_title(draft, f"{name.rstrip(':')}: {', '.join(said)}", origin, is_kept=True)
        for comment in self._comments:
            # It may have been commented out, so it is not applied. As header text it gets its warning.
            if states_a_setting(comment, self._known.form):
                draft.put(Meaning(Role.CARRIED, TITLE), comment, self.source)
        return draft

    def _put_title(self, draft: Draft, line: str, origin: str, is_kept: bool) -> None:
        """What a line states plainly is applied, unless a key has said otherwise. Anything less is kept as text."""
        for key, value, is_plain in statements(line, self._known.form):
            if is_plain and not any(name.partition(".")[0] == key for name in draft.keys):
                draft.put(Meaning(Role.KEY, key), value, origin)
            elif not is_kept and not (is_plain and value_of(key, draft.keys.get(key, ""), self._known.form) == value):
                draft.put(Meaning(Role.CARRIED, TITLE), line, origin)
                is_kept = True

    def _put(self, draft: Draft, half: str, name: str, text: str, rest: list[tuple[str, str]], origin: str) -> None:
        known = self._known
        found = meaning(name, known)
        if found.is_alias and half + found.name in draft.part(found.role):
            found = carried(name)
        origin = under_alias(origin, name) if found.is_alias else origin
        if half and found.role is Role.ENTRY and not _spans_halves(found.name, known):
            found = found._replace(name=half + found.name)
        if not name:
            draft.problems.append(FormcalcError(f"{text[:40]!r} stands beside no name", source=origin))
        elif found.role is Role.MISSPELT:
            draft.problems.append(misspelt(name, found, draft.form, origin))
        elif found.role in (Role.CARRIED, Role.HEADER):
            if found.role is Role.CARRIED:
                self.carried[name] = None
            draft.put(found, ", ".join([text, *(cell for _, cell in rest)]), origin)
        else:
            self._put_entry(draft, found, text, rest, origin)

    def _put_entry(self, draft: Draft, found: Meaning, text: str, rest: list[tuple[str, str]], origin: str) -> None:
        """What follows an entry may be its minutes and seconds, its hemisphere or unit, and remarks."""
        numbers = [cell for title, cell in rest if not title and re.fullmatch(r"""[\d.,]+['"′″]?""", cell)]
        notation = found.cell.notation if found.cell else None
        if len(numbers) == 2 and notation and notation.kind == "angle":
            text = angle_text([text, *numbers], "")
        elif numbers:
            cause = f"{numbers[0]!r} follows the entry; if a comma has split it, put the entry in quotes"
            draft.problems.append(FormcalcError(cause, found.name, origin))
        unit = ""
        for title, cell in rest:
            is_letter = re.fullmatch("[NSEWnsew]", cell) and notation and notation.kind in ("angle", "logarithm")
            if is_letter or (notation and notation.kind == "length" and is_unit(cell)):
                unit = cell
            elif cell not in numbers:
                self.carried[title or "remarks"] = None
                draft.put(Meaning(Role.CARRIED, f"{title or 'remarks'} ({found.name})"), cell, origin)
        draft.put(found, with_afterword(text, unit) if unit else with_note(text, found.note), origin)


def _heads_pairs(words: Sequence[str]) -> bool:
    """Whether this row gives titles, such as `cell` and `entry`, to the rows of names and entries."""
    titles = set(words)
    return bool("form" not in titles and titles & {*_NAMES} and titles & {*_ENTRIES, *HALVES})


def _spans_halves(id: str, known: Vocabulary) -> bool:
    """Whether a cell belongs to a pair as a whole."""
    form = known.form
    return id in form.graph(form.defaults, {**form.outline, f"{HALVES[0]}.": ""}).by_id


def _names_columns(cells: Sequence[str], known: Vocabulary) -> bool:
    """Whether at least two cells are, or nearly are, the form's names."""
    columns = columns_of(cells, known, known.has_rows)
    named = [column for column in columns if column.meaning.role is not Role.CARRIED]
    return sum(len(column.cells) for column in named) >= 2 and any(column.meaning.is_known for column in named)
