"""Joining a sheet to its form: options settled, the graph built, and every entry read."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from formcalc.ellipsoid import Ellipsoid, from_data
from formcalc.engine.graph import Graph
from formcalc.engine.method import Method
from formcalc.engine.rounding import Parameters, parameters
from formcalc.errors import FormcalcError, located, raise_all, suggestion
from formcalc.methods import find_method
from formcalc.notation import ILLEGIBLE, Style, Text, Written
from formcalc.notation.digits import decimal_mark
from formcalc.sheet import Sheet


class Bound(NamedTuple):
    sheet: Sheet
    method: Method
    options: Mapping[str, Any]  # all of them, with defaults
    ellipsoid: Ellipsoid
    graph: Graph
    texts: Mapping[str, str]  # the entries that are not blank, by cell id
    written: dict[int, Written]  # the legible numeric entries and defaults, by cell index

    @property
    def constants(self) -> Parameters:
        return parameters(self.ellipsoid, self.options["length_unit"])


def bind(sheet: Sheet, variant: str | None = None) -> Bound:
    """Raises FormcalcError with every problem that the sheet's entries have."""
    try:
        method = find_method(sheet.form)
        options = method.settle(_with_files_found(sheet))
        ellipsoid = from_data(method.ellipsoid if sheet.ellipsoid is None else sheet.ellipsoid)
        texts = _texts(sheet)
        graph = method.graph(options, texts, variant)
        return Bound(sheet, method, options, ellipsoid, graph, texts, _read_entries(graph, texts, options))
    except FormcalcError as error:
        raise located(error, sheet.source) from None


def _with_files_found(sheet: Sheet) -> Mapping[str, Any]:
    """The sheet's options. A table that it names is looked for beside the sheet's own file first."""
    if "lookup_table" not in sheet.options:
        return sheet.options
    beside = Path(sheet.source).parent / str(sheet.options["lookup_table"])
    return {**sheet.options, "lookup_table": beside} if beside.is_file() else sheet.options


def _texts(sheet: Sheet) -> dict[str, str]:
    texts = {}
    for id, text in sheet.entries.items():
        if not isinstance(text, str):
            raise FormcalcError(f"an entry is text, so that its places count: write {str(text)!r}", id)
        if text := text.strip():
            texts[id] = text
    return texts


def _read_entries(graph: Graph, texts: Mapping[str, str], options: Mapping[str, Any]) -> dict[int, Written]:
    problems = []
    numeric = []
    for id, text in texts.items():
        cell = graph.by_id.get(id)
        if cell is None:
            problems.append(FormcalcError(f"{graph.form} has no such cell{suggestion(id, graph.by_id)}", id))
        elif text != ILLEGIBLE and not isinstance(cell.notation, Text):
            numeric.append((cell, text))
    mark = options["decimal_mark"] or decimal_mark(text for _, text in numeric)
    style = Style(mark, options["angles"] == "packed")
    written = {}
    for cell, text in numeric:
        try:
            written[cell.index] = cell.notation.read(text, style)
        except FormcalcError as error:
            problems.append(located(error, cell=cell.id))
    raise_all(problems)
    for id in graph.defaults.keys() - texts.keys():
        cell = graph.by_id[id]
        written[cell.index] = cell.notation.read(graph.defaults[id])
    return written
