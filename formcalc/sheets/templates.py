"""An empty sheet to type into, which says what each cell is."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import BinaryIO, NamedTuple

from formcalc.catalog import find_form
from formcalc.core.ellipsoids import ellipsoid_text
from formcalc.core.notation import ANGLES
from formcalc.core.own_name import form_cell
from formcalc.core.rows import row_and_column, split_rows
from formcalc.core.sheet import FORMAT, Sheet, option_text
from formcalc.core.units import USUAL_UNITS, unit_named
from formcalc.engine.formula import formula
from formcalc.engine.graph import Cell, Graph
from formcalc.files.spreadsheets.write_rows import write_grid
from formcalc.sheets.form_references import referred_from
from formcalc.sheets.grid_head import LEGEND

_HEADER = ("project", "computed_by", "checked_by", "date", "source")
_SHOWN_OPTIONS = ("azimuth_from", "longitude_positive", "length_unit")
_ADVICE = (
    "Type each entry as it is written. Leave a blank as it is, and put ? for an illegible entry.",
    "To fill the sheet, the cells marked given are enough. To audit it, type all that it has.",
    "Angles: {0.example} or {0.marked_example} N. Logarithms: 8.510 9150 or 9.498 3680 n.",
)


class _Line(NamedTuple):
    name: str
    entry: str
    label: str
    notation: str = ""
    places: str = ""
    equation: str = ""
    rule: str = ""

    def comment(self) -> str:
        kind = self.notation + (f" to {self.places} place{'s' * (self.places != '1')}" if self.places else "")
        rule = self.rule + (f" (equation {self.equation})" if self.equation else "")
        return "; ".join(filter(None, (self.label.rstrip("."), kind, rule)))


class _Template(NamedTuple):
    title: str
    advice: list[str]
    keys: list[_Line]
    header: list[_Line]
    cells: list[_Line]
    columns: list[_Line]
    rows: list[dict[str, str]]


def write_template(sheet: Sheet, stream: BinaryIO, format: str) -> None:
    """`sheet.entries` holds the cell ids of the wanted shape, each with "" or with what is known already."""
    template = _template(referred_from(stream, sheet))
    if format == "toml":
        stream.write("\n".join((*_toml_lines(template), "")).encode())
    else:
        write_grid(_grid_rows(template), stream, format)


def _template(sheet: Sheet) -> _Template:
    form = find_form(sheet.form)
    options = form.settle(sheet.options)
    graph = form.graph(options, sheet.entries or form.outline)
    keys = [
        _Line("form", form_cell(sheet.form), form.title),
        _Line("ellipsoid", ellipsoid_text(sheet.ellipsoid or form.ellipsoid), "`formcalc ellipsoids` lists them."),
    ]
    for name in dict.fromkeys((*_SHOWN_OPTIONS, *sheet.options)):
        option = form.all_options[name]
        choices = " or ".join(option.allowed) if isinstance(option.allowed, tuple) else ""
        choices = choices or ", ".join((*USUAL_UNITS, "and others")) * (option.parse is unit_named)
        keys.append(_Line(name, option_text(options[name]), option.help, choices))
    header = [_Line(name, text, "") for name, text in (dict.fromkeys(_HEADER, "") | dict(sheet.header)).items()]
    cells, columns = [], {}
    for cell in graph.cells:
        line = _line(cell, graph, sheet.entries.get(cell.id, ""))
        if not (place := row_and_column(cell.id)):
            cells.append(line)
        elif (column := place[1]) not in columns or place[0] == 2:
            columns[column] = line._replace(name=column)  # the first row's rules are not the usual ones
    rows = split_rows({cell.id: sheet.entries.get(cell.id, "") for cell in graph.cells})[1]
    if form.rows and (branch := form.rows.branch) and branch.name not in columns:
        columns[branch.name] = _Line(branch.name, "", branch.description, "text")
        rows = [row | {branch.name: ""} for row in rows]
    inputs_first = sorted(columns.values(), key=lambda line: line.rule not in ("given", ""))
    advice = [line.format(ANGLES[options["angles"]]) for line in _ADVICE]
    return _Template(form.title, advice, keys, header, cells, inputs_first, rows)


def _line(cell: Cell, graph: Graph, entry: str) -> _Line:
    if cell.notation.kind == "text":
        return _Line(cell.id, entry, cell.label, "text")
    rule = ("given, or " * cell.enterable + formula(cell, graph.cells)) if cell.rule else "given"
    rule += f", or blank for {cell.default}" if cell.default else ""
    return _Line(
        cell.id, entry, cell.label, cell.notation.kind, str(cell.notation.decimals(cell.places)), cell.equation, rule
    )


def _toml_lines(template: _Template) -> Iterator[str]:
    yield from (
        f"# {line}" for line in (template.title, *template.advice, 'Put an entry that has a " in single quotes.')
    )
    yield from ("", f"format = {FORMAT}", *_assignments(template.keys), "", "[header]", *_assignments(template.header))
    yield from ("", "[entries]", *_assignments(template.cells))
    for number, row in enumerate(template.rows):
        lines = [line._replace(entry=row[line.name]) for line in template.columns if line.name in row]
        yield from ("", "[[rows]]", *_assignments([_Line(*line[:2], "") for line in lines] if number else lines))


def _assignments(lines: Sequence[_Line]) -> Iterator[str]:
    import tomli_w

    for line in lines:
        assignment = tomli_w.dumps({"key": line.entry}).strip().replace("key", _key(line.name), 1)
        yield f"{assignment:<37} # {line.comment()}" if line.comment() else assignment


def _key(name: str) -> str:
    """A whole id is a dotted key, which needs no quotes."""
    return name if re.fullmatch(r"[A-Za-z0-9_.]+", name) else json.dumps(name, ensure_ascii=False)


def _grid_rows(template: _Template) -> Iterator[Sequence[str]]:
    yield ("cell", "entry", *LEGEND)
    yield ("format", str(FORMAT))
    yield from template.keys
    yield from (line._replace(name=f"header.{line.name}") for line in template.header)
    yield from template.cells
    yield ()
    yield from (("#", "", line) for line in template.advice)
    if template.columns:
        yield from ((), ("#", "", "The columns of the table below. Use as many rows as the sheet has."))
        yield from (line._replace(name=f"# {line.name}", entry="") for line in template.columns)
        yield from ((), [line.name for line in template.columns])
        yield from ([row.get(line.name, "") for line in template.columns] for row in template.rows)
