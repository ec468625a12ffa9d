"""The slips that a programmer makes in one rule, found from the rule alone."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from formcalc.conformance.following import period, result_step
from formcalc.engine.compiler import Rule
from formcalc.engine.expression import RHO, Expr
from formcalc.engine.formula import formula
from formcalc.engine.graph import Cell, Graph
from formcalc.notation import DEGREE

_MISTAKEN_FOR = {"sin": ("cos", "tan"), "cos": ("sin", "sec"), "tan": ("sin", "cot"), "cot": ("tan",), "sec": ("cos",)}
_LONGEST_SUM = 12  # a longer one is a loop in the program, and loses no single term


def column(name: str) -> str:
    """A name without its row's number."""
    return re.sub(r"\.\d+(?=\.)", ".N", name)


@lru_cache(maxsize=32)
def misworkings(graph: Graph) -> dict[tuple[str, str], dict[str, Rule]]:
    """Each slip's cause and description, and the rules that it changes: a slip in a loop is made in every row.

    Where several give the same answers, the one that reads most naturally comes first.
    """
    found: dict[tuple[str, str], dict[str, Rule]] = {}
    for cause, description, name, expression in sorted(_in_results(graph), key=lambda slip: slip[1]):
        found.setdefault((cause, description), {})[name] = Rule(expression)
    for cell in sorted(graph.cells, key=lambda cell: cell.notation.logarithmic):
        for cause, description, expression in _in_cell(cell, graph) if cell.rule else ():
            found.setdefault((cause, description), {}).setdefault(cell.id, Rule(expression))
    return found


def _in_results(graph: Graph) -> Iterator[tuple[str, str, str, Expr]]:
    """Results that are not in GeographicLib's conventions."""
    for _, cell in graph.results:
        assert cell.rule
        name, right, quantity = result_step(cell.id), cell.rule.expression, cell.id.rpartition(".")[2]
        if quantity.startswith("lon"):
            yield "convention", "the results have west longitudes positive", name, -right
        if quantity == "azi2":
            yield "convention", "azi2 is the back azimuth, not the forward one", name, right + 180
        if quantity.startswith("azi"):
            yield "convention", "the results have azimuths counted from south", name, right + 180
        if period(cell):
            yield "unit", "the results are in radians, not degrees", name, right * DEGREE / RHO


def _in_cell(cell: Cell, graph: Graph) -> Iterator[tuple[str, str, Expr]]:
    assert cell.rule
    whole, name = cell.rule.expression, column(cell.id)
    named = f"{name} ({cell.label})"

    def spelt(part: Expr) -> str:
        if part.op == "cell":
            return column(graph.cells[part.detail].id)
        if part.op == "constant" and part.detail and part.detail % (90 * DEGREE) == 0:
            return f"{part.detail // DEGREE}°"
        return formula(replace(cell, rule=Rule(part)), graph.cells, lambda other: column(other.id))

    yield "sign", f"{named} has the wrong sign", -whole
    if not cell.notation.logarithmic:
        yield "omitted-term", f"{named} is left out", whole * 0
    for node in _own_nodes(whole):
        for term in _terms(node):
            yield "omitted-term", f"{name} lacks the term {spelt(term)}", whole.replaced(node, _with(node, term, 0))
            flipped = whole.replaced(node, _with(node, term, -term))
            yield "sign", f"{spelt(term)} has the wrong sign in {name}", flipped
        if node.op in ("mul", "div"):
            for factor in (arg for arg in node.args if arg.op not in ("mul", "div")):
                yield "omitted-term", f"{name} lacks {spelt(factor)}", whole.replaced(node, _with(node, factor, 1))
        for other in _MISTAKEN_FOR.get(node.op, ()):
            swapped = whole.replaced(node, Expr(other, *node.args))
            yield "wrong-function", f"{name} has {other} in place of {node.op}", swapped


def _own_nodes(node: Expr) -> Iterator[Expr]:
    """The rule as the form shows it: without the insides of tabulated factors, or of conditions."""
    yield node
    if node.op != "external" and len(node.args) <= _LONGEST_SUM:
        for arg in node.args[1:] if node.op in ("named", "where") else node.args:
            yield from _own_nodes(arg)


def _terms(node: Expr) -> list[Expr]:
    is_sum = node.op in ("add", "sub", "total") and len(node.args) <= _LONGEST_SUM
    return [arg for arg in node.args if arg.op not in ("add", "sub")] if is_sum else []


def _with(node: Expr, old: Expr, new: Expr | int) -> Expr:
    return Expr(node.op, *(new if arg is old else arg for arg in node.args))
