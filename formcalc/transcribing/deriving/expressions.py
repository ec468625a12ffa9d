"""Steps that a page spells out, as in 100 + 1200/96 = 112.50."""

import ast
import operator
import re
from collections.abc import Callable, Iterator, Sequence

from formcalc.core.phrases import Phrase
from formcalc.transcribing.deriving import costs
from formcalc.transcribing.deriving.numbers import Number, Value
from formcalc.transcribing.deriving.operations import Operation
from formcalc.transcribing.deriving.proposals import Proposal
from formcalc.transcribing.figures.spellings import ANGLE, LOG, NUMBER

_MOST_NUMBERS = 12
_SIGNS = str.maketrans({"²": "**2", "³": "**3"} | dict(zip("×x·÷:−–—[]", "***//---()", strict=True)))
_EQUALS = re.compile(r"[\s)\]²³]*=[\s(+−–-]*")
# Short digits that touch a sign, as in /96, were not read as numbers.
_BETWEEN = re.compile(r"(?:[-+*/()\s]|(?<=[+/*])[1-9][0-9]?(?![0-9]))+")
_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


def from_expression(result: Value, numbers: Sequence[Number]) -> Iterator[Proposal]:
    number, text = result.number, result.number.line.text
    before = [one for one in numbers[max(number.index - _MOST_NUMBERS, 0) : number.index] if one.line is number.line]
    _, equals, right = text[before[-1].span.stop : number.span.start].rpartition("=") if before else ("", "", "")
    if result.kind == LOG or not equals or not _EQUALS.fullmatch(equals + right):
        return
    rule, end = "", number.span.start - len(equals + right)
    reads: list[Value] = []
    for other in reversed(before):
        between, value = (
            text[other.span.stop : end].translate(_SIGNS),
            other.as_kind(ANGLE if other.family == ANGLE else NUMBER),
        )
        if not value or not (_BETWEEN.fullmatch(between) or not (reads or between)):
            break
        rule, end = f"n{len(reads)}{between}{rule}", other.span.start
        reads.append(value)
        whole = " ".join(("(" * (rule.count(")") - rule.count("(")) + rule).split())
        if operation := _operation(whole, result.kind, reads):
            yield Proposal(costs.WRITTEN + max(one.cost for one in reads), operation, tuple(reads))


def _operation(rule: str, kind: str, reads: Sequence[Value]) -> Operation | None:
    """`rule` has n0, n1 and so on for the numbers, from the right."""
    try:
        tree = ast.parse(rule, mode="eval").body
    except SyntaxError:
        return None
    allowed = (ast.BinOp, ast.Name, ast.Constant, ast.Load, *_OPERATORS)
    if not isinstance(tree, ast.BinOp) or not all(isinstance(node, allowed) for node in ast.walk(tree)):
        return None
    if rule.count("**") > 2 or re.search(r"\*\*(?![23](?![0-9*]))", rule):
        return None
    shown = re.sub(
        "n([0-9]+)", lambda name: reads[int(name[1])].number.shown, rule.replace("**", "^").replace("*", "×")
    )
    words = Phrase("the value of {expression}", expression=re.sub("[{}]", "", shown))
    kinds = tuple(one.kind for one in reads)
    return Operation(kind, kinds, re.sub("n([0-9]+)", r"{\1}", rule), lambda *values: _value(tree, values), words, 0.0)


def _value(node: ast.expr, values: Sequence[float]) -> float:
    if isinstance(node, ast.BinOp):
        return _OPERATORS[type(node.op)](_value(node.left, values), _value(node.right, values))
    return values[int(node.id[1:])] if isinstance(node, ast.Name) else float(ast.literal_eval(node))
