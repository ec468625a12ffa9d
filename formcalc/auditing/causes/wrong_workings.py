"""The wrong ways to work one rule, found from the rule alone.

The audit, the checker and the transcriber draw on them.
"""

import math
import re
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any
from weakref import WeakKeyDictionary

from formcalc.auditing import thresholds
from formcalc.auditing.causes.pen_slips import WRONG_CARRIES
from formcalc.auditing.compare.cell_traits import traits_of
from formcalc.auditing.compare.evidence import NO_VALUE
from formcalc.core.notation import DEGREE, Angle
from formcalc.engine.compiler import Backend, Rule
from formcalc.engine.expression import Expr, Factor
from formcalc.engine.formula import formula
from formcalc.engine.graph import Cell, Graph

_MISTAKEN_FOR = {"sin": ("cos", "tan"), "cos": ("sin", "sec"), "tan": ("sin", "cot"), "cot": ("tan",), "sec": ("cos",)}
_LONGEST_SUM = 12  # a longer one is a loop in the program, and loses no single term


def column(name: str) -> str:
    """A name without its row's number."""
    return re.sub(r"\.\d+(?=\.)", ".N", name)


def wrong_rules(cell: Cell, graph: Graph) -> Iterator[tuple[str, str, Expr]]:
    """The cell's rule with one part of it wrong, each with its cause and a description."""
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
        for other, swapped in _with_function(whole, node, _MISTAKEN_FOR.get(node.op, ())):
            yield "wrong-function", f"{name} has {other} in place of {node.op}", swapped


def _with_function(whole: Expr, node: Expr, functions: Iterable[str]) -> Iterator[tuple[str, Expr]]:
    return ((other, whole.replaced(node, Expr(other, *node.args))) for other in functions if other != node.op)


def misworkings(
    graph: Graph, cell: Cell, values: Sequence[Any], shown: Container[int], backend: Backend, constants: Any
) -> Iterator[tuple[str, Any]]:
    """What a cell would hold if it were worked in each wrong way, the plainest first. `shown` are the page's cells."""
    rule, number, traits = cell.rule, backend.number, traits_of(graph)
    assert rule
    trials: list[tuple[str, Rule, int, Any]] = []
    operands = [graph.cells[index] for index in cell.reads[: thresholds.MOST_OPERANDS] if values[index] is not None]
    for operand in operands if len(cell.reads) > 1 else ():
        terms = _wrong_terms(cell, operand, values[operand.index], number)
        trials += [(cause, rule, operand.index, term) for cause, term in terms]
    trials += [("wrong-function", other, -1, None) for other in _wrong_columns(rule, traits.factors)]
    for operand in operands:
        others = (values[other] for other in _other_arguments(graph, cell, operand) if other in shown)
        trials += [("wrong-argument", rule, operand.index, other) for other in others if other]
        # Nothing shows that a table was used, where a number's logarithm is not on the page.
        is_shown = operand.index in shown or not operand.notation.logarithmic
        if traits.looked_up[cell.index] and len(operands) <= 2 and is_shown:
            trials += [
                ("table-row", rule, operand.index, row) for row in _wrong_rows(operand, values[operand.index], number)
            ]
    if isinstance(cell.notation, Angle) and cell.notation.base == 60 and len(operands) > 1:
        trials.append(("sexagesimal", rule, -1, None))
    for cause, tried, index, substitute in trials:
        try:
            value = tried.plain(backend)(
                {read: substitute if read == index else values[read] for read in cell.reads}, constants
            )
            errors = [turn * carry for carry in WRONG_CARRIES for turn in (1, -1)] if cause == "sexagesimal" else [0]
            yield from ((cause, value + error) for error in errors if math.isfinite(value))
        except NO_VALUE:
            continue


def _other_arguments(graph: Graph, cell: Cell, operand: Cell) -> Iterator[int]:
    """Cells that could be taken for this one: those of its kind that were to hand, and its twins elsewhere."""
    name = operand.id.rpartition(".")[2]
    is_angle = isinstance(operand.notation, Angle)
    if not is_angle and name == operand.id:
        return
    for other in graph.cells[max(0, operand.index - thresholds.NEIGHBOURS) : operand.index + thresholds.NEIGHBOURS]:
        is_twin = other.id.endswith("." + name) and other is not cell
        alike = is_twin or (is_angle and other.notation == operand.notation and other.index < cell.index)
        if alike and other is not operand:
            yield other.index


_WRONG_COLUMNS: WeakKeyDictionary[Rule, list[Rule]] = WeakKeyDictionary()


def _wrong_columns(rule: Rule, factors: tuple[Factor, ...]) -> list[Rule]:
    """The rule with one function taken from any other column of its table."""
    if rule not in _WRONG_COLUMNS:
        whole = rule.expression
        if whole.op == "named":
            others = [factor(whole.args[1]) for factor in factors if factor != whole.detail]
        else:
            nodes = [node for node in whole.walk() if node.op in _MISTAKEN_FOR][:2]
            others = [swapped for node in nodes for _, swapped in _with_function(whole, node, _MISTAKEN_FOR)]
        _WRONG_COLUMNS[rule] = [Rule(other) for other in others]
    return _WRONG_COLUMNS[rule]


def _wrong_terms(cell: Cell, operand: Cell, value: Any, number: Any) -> Iterator[tuple[str, Any]]:
    """What an operand amounts to where it is left out of a sum, or taken with the wrong sign."""
    in_product = operand.notation.logarithmic and cell.notation.logarithmic
    yield "omitted-term", number(1 if in_product else 0)
    yield "sign", 1 / value if in_product and value else -value


def _wrong_rows(operand: Cell, value: Any, number: Any) -> Iterator[Any]:
    """The argument one row, block or page away in a table."""
    if isinstance(operand.notation, Angle):
        minute, degree = operand.notation.base, operand.notation.degree
        steps: list[Any] = [seconds * operand.notation.scale for seconds in (minute, degree, 10, 10 * minute)]
    elif 0 < abs(float(value)) < math.inf:
        # A table of logarithms has a row for each four-figure number, and a column for the fifth figure.
        leading = math.floor(math.log10(abs(value)))
        steps = [Fraction(10) ** (leading - figure) for figure in (3, 4)]
    else:
        return
    for step in steps:
        yield value + number(step)
        yield value - number(step)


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
