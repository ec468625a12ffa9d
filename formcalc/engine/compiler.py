"""Turns an expression into a Python function that any backend can run.

A rule compiles in two ways. The plain function gives its value. The bounded one also carries an error
through each step, which tells the engine whether a digit is certain, and tells the audit how far
coarse or missing entries can move a result. No text from a user ever reaches the generated code.
"""

from collections.abc import Callable
from functools import cached_property, lru_cache
from types import CodeType
from typing import Any, NamedTuple

from formcalc.engine.expression import Expr

# Each operation's value, and the error that it passes on. {x} and {y} are the operands, {mx} and {my}
# their sizes and {ex} and {ey} their errors; {m} is the size of the result and {d} the node's detail.
_OPERATIONS = {
    "add": ("{x} + {y}", "{ex} + {ey}"),
    "sub": ("{x} - {y}", "{ex} + {ey}"),
    "mul": ("{x} * {y}", "{mx} * {ey} + ({my} + {ey}) * {ex}"),
    "div": ("{x} / {y}", "({ex} + {m} * {ey}) / {my}"),
    "pow": ("{x} ** {d}", "{d} * ({mx} + {ex}) ** ({d} - 1) * {ex}"),
    "neg": ("-{x}", "{ex}"),
    "abs": ("abs({x})", "{ex}"),
    "sin": ("sin({x})", "(abs(1 - {m} * {m}) ** 0.5 + {ex} * ARC + NEAR_ONE) * {ex} * ARC"),
    "cos": ("cos({x})", "(abs(1 - {m} * {m}) ** 0.5 + {ex} * ARC + NEAR_ONE) * {ex} * ARC"),
    "tan": ("sin({x}) / cos({x})", "(1 + {m} * {m}) * {ex} * ARC + EPS * {m}"),
    "cot": ("cos({x}) / sin({x})", "(1 + {m} * {m}) * {ex} * ARC + EPS * {m}"),
    "sec": ("1 / cos({x})", "{m} * (abs({m} * {m} - 1) ** 0.5 + {ex} * ARC + NEAR_ONE) * {ex} * ARC"),
    "sqrt": ("sqrt({x})", "({ex} / {m} if {ex} < {mx} else {ex} ** 0.5)"),
    "log10": ("log10({x})", "0.44 * {ex} / {mx}"),
    "exp10": ("exp10({x})", "2.31 * {m} * {ex}"),
    "hypot": ("sqrt({x} * {x} + {y} * {y})", "{ex} + {ey} + EPS * {m}"),
    "atan2": ("atan2({x}, {y}, {ex})", "atan2_error({mx}, {my}, {ex}, {ey})"),
    "wrapped": ("wrapped({x}, {ex})", "{ex}"),
    "sign": ("sign({x}, {ex})", "0.0"),
    "less": ("less({x}, {y}, {ex} + {ey})", "0.0"),
    "floor": ("floor({x}, {ex})", "0.0"),
    "rounded": ("rounded({x}, {ex}, {d})", "0.0"),
    "tabulated": ("tabulated({d}, {x}, {y})", "{ey}"),
    "share": (
        "share({x}, {y}, {z}, {ex} + {mx} * ({ey} + {ez} + EPS), {d})",
        "{ex} * size({z} - {y}) + {mx} * ({ey} + {ez})",
    ),
    "entered": ("share({x}, 0, 1, {ex}, {d})", "{ex}"),
    "rho": ("RHO", "0.0"),
    "mu": ("MU", "0.0"),
    "parameter": ("k[{d}]", "0.0"),
}


class _Names(NamedTuple):
    """What the generated code calls a node's value, its size and its error."""

    value: str
    size: str
    error: str


class _Writer:
    """Writes one rule's source. Cells and constants become arguments, so like rules share their code."""

    def __init__(self, bounded: bool) -> None:
        self.bounded = bounded
        self.lines: list[str] = []
        self.setup: list[str] = []
        self.arguments: list[Any] = []
        self.indent = "  "
        self.known: dict[int, _Names] = {}
        self.count = 0

    def source(self, expression: Expr) -> str:
        result = self.names(expression)
        returned = f"{result.value}, {result.error}" if self.bounded else result.value
        parameters = ", ".join(f"p{number}" for number in range(len(self.arguments)))
        header = " def rule(v, e, k):" if self.bounded else " def rule(v, k):"
        body = [*self.setup, header, *self.lines, f"  return {returned}", " return rule"]
        return "\n".join([f"def bind({parameters}):", *body])

    def argument(self, value: Any) -> str:
        self.arguments.append(value)
        return f"p{len(self.arguments) - 1}"

    def emit(self, line: str) -> None:
        self.lines.append(self.indent + line)

    def names(self, node: Expr) -> _Names:
        if node.op == "named":
            return self.names(node.args[0])
        if id(node) not in self.known:
            self.count += 1
            count = self.count
            names = _Names(f"x{count}", f"m{count}", f"e{count}") if self.bounded else _Names(f"x{count}", "0.0", "0.0")
            self.known[id(node)] = self.define(node, names)
        return self.known[id(node)]

    def define(self, node: Expr, names: _Names) -> _Names:
        value, size, error = names
        if node.op == "constant":
            self.setup.append(f" {value} = number({self.argument(node.detail)})")
            if not self.bounded:
                return names
            self.setup.append(f" {size} = size({value}); {error} = EPS * {size}")
            whole = node.detail.denominator == 1 and abs(node.detail) < 2**53
            return names._replace(error="0.0") if whole else names
        if node.op == "cell":
            index = self.argument(node.detail)
            self.emit(f"{value} = v[{index}]")
            if self.bounded:
                self.emit(f"{size} = size({value}); {error} = e[{index}]")
            return names
        if node.op == "where":
            return self.branch(node, names)
        code, passed_on = self.operation(node, size)
        self.emit(f"{value} = {code}")
        if self.bounded:
            own = "" if node.op in ("neg", "abs", "sign", "less", "floor") else f" + EPS * {size}"
            self.emit(f"{size} = size({value}); {error} = {passed_on}{own}")
        return names

    def operation(self, node: Expr, size: str) -> tuple[str, str]:
        operands = [self.names(arg) for arg in node.args]
        if node.op in ("total", "external"):
            values = "".join(f"{operand.value}," for operand in operands)
            errors = "".join(f"{operand.error}," for operand in operands)
            if node.op == "total":
                return f"total(({values}))", f"sum(({errors}))"
            detail = self.argument(node.detail)
            # Exact operands are rounded on their way to the library.
            sizes = "".join(f"{operand.size}," for operand in operands)
            return f"external({detail}, ({values}))", f"{detail}.gain * (sum(({errors})) + EPS * sum(({sizes})))"
        fields = {"m": size}
        if node.detail is not None:
            fields["d"] = str(node.detail) if isinstance(node.detail, int) else self.argument(node.detail)
        for letter, operand in zip("xyz", operands, strict=False):
            fields.update({letter: operand.value, "m" + letter: operand.size, "e" + letter: operand.error})
        code, passed_on = _OPERATIONS[node.op]
        return code.format_map(fields), passed_on.format_map(fields)

    def branch(self, node: Expr, names: _Names) -> _Names:
        condition = self.names(node.args[0])
        for opening, choice in ((f"if {condition.value}:", node.args[1]), ("else:", node.args[2])):
            self.emit(opening)
            # What one branch computes is not there for the other, nor for what follows.
            outside, self.known = self.known, dict(self.known)
            self.indent += " "
            chosen = self.names(choice)
            self.emit(f"{names.value} = {chosen.value}")
            if self.bounded:
                self.emit(f"{names.size} = {chosen.size}; {names.error} = {chosen.error}")
            self.indent, self.known = self.indent[:-1], outside
        return names


@lru_cache(maxsize=4096)
def _code(source: str) -> CodeType:
    return compile(source, "<rule>", "exec")


class Backend:
    """A kind of number, as the functions and constants that generated code calls."""

    def __init__(self, namespace: dict[str, Any]) -> None:
        self.namespace = namespace
        self.number: Callable[[Any], Any] = namespace["number"]
        self._binder = lru_cache(maxsize=4096)(self._make_binder)

    def _make_binder(self, code: CodeType) -> Any:
        defined: dict[str, Any] = {}
        exec(code, self.namespace, defined)
        return defined["bind"]

    def bind(self, code: CodeType, arguments: list[Any]) -> Callable[..., Any]:
        return self._binder(code)(*arguments)  # type: ignore[no-any-return]


class Rule:
    """An expression, the cells that it reads, and its compiled forms."""

    def __init__(self, expression: Expr) -> None:
        self.expression = expression
        self._bound: dict[tuple[Backend, bool], Callable[..., Any]] = {}

    @cached_property
    def reads(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(node.detail for node in self.expression.walk() if node.op == "cell"))

    def plain(self, backend: Backend) -> Callable[[Any, Any], Any]:
        """`function(values, parameters)`, which gives the value."""
        return self._bound.get((backend, False)) or self._bind(backend, False)

    def bounded(self, backend: Backend) -> Callable[[Any, Any, Any], tuple[Any, float]]:
        """`function(values, errors, parameters)`, which gives the value and its error."""
        return self._bound.get((backend, True)) or self._bind(backend, True)

    def _bind(self, backend: Backend, bounded: bool) -> Callable[..., Any]:
        writer = _Writer(bounded)
        function = backend.bind(_code(writer.source(self.expression)), writer.arguments)
        if len(self._bound) > 32:  # backends of threads that have ended
            self._bound = {}
        self._bound[backend, bounded] = function
        return function
