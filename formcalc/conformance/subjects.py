"""What a set of cases is about: a form, or a table."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from formcalc.catalog import find_form, form_ids, is_form
from formcalc.compute.bind import Bound, bind
from formcalc.conformance.table_forms import bind_row, table_form
from formcalc.core.ellipsoids import from_data
from formcalc.core.resources import examples
from formcalc.core.sheet import Sheet
from formcalc.engine.form import Form
from formcalc.errors import FormcalcError, suggestion
from formcalc.sheets.read_sheets import read_sheets
from formcalc.tables.definitions import TABLES, find_table

KINDS = ("form", "table")


class Subject(NamedTuple):
    kind: str
    name: str

    @property
    def form(self) -> Form:
        return find_form(self.name) if self.kind == "form" else table_form(find_table(self.name))

    @property
    def conventions(self) -> tuple[str, ...]:
        """The options that a program must know to work a case."""
        if self.kind == "table":
            return ("length_unit", "places") if find_table(self.name).has_lengths else ("places",)
        own = (option.name for option in self.form.options)
        return ("azimuth_from", "longitude_positive", "prime_meridian", "length_unit", "places", *own)

    @property
    def has_ellipsoid(self) -> bool:
        return self.kind == "form" or find_table(self.name).ellipsoid is not None

    def checked(self, flags: Mapping[str, Any]) -> dict[str, Any]:
        """The flags that were given. Raises FormcalcError for any that these cases cannot take."""
        given = {name: value for name, value in flags.items() if value is not None}
        for name, value in given.items():
            if name == "ellipsoid":
                from_data(value)
            elif name in self.conventions:
                self.form.all_options[name].read(value)
            else:
                raise FormcalcError(f"the {self.kind} {self.name} has no such option", "--" + name.replace("_", "-"))
        return given

    def bind(self, sheet: Sheet) -> Bound:
        return bind(sheet) if self.kind == "form" else bind_row(find_table(self.name), sheet)

    def examples(self) -> Iterator[tuple[str, Sheet]]:
        for name, path in examples().items() if self.kind == "form" else ():
            for sheet in read_sheets([path]):
                if isinstance(sheet, FormcalcError):
                    raise sheet
                if sheet.form == self.name:
                    yield name, sheet


def all_subjects() -> list[Subject]:
    return [Subject("form", id) for id in form_ids()] + [Subject("table", name) for name in TABLES]


def find_subject(name: str) -> Subject:
    """The form of this name, or else the table."""
    if is_form(name):
        return Subject("form", find_form(name).id)
    subjects = all_subjects()
    for subject in subjects:
        if subject.name == name:
            return subject
    hint = suggestion(name, [subject.name for subject in subjects]) or "; `formcalc forms` lists the forms"
    raise FormcalcError(f"no form or table is called {name[:60]!r}{hint}")
