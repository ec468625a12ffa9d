"""What the audit needs to know of a graph, whatever sheet is written on it."""

from itertools import chain
from weakref import WeakKeyDictionary

from formcalc.engine.expression import Factor
from formcalc.engine.graph import Cell, Graph, Guard

_PEN_AND_PAPER = {
    "cell",
    "constant",
    "add",
    "sub",
    "neg",
    "abs",
    "total",
    "mul",
    "div",
    "pow",
    "wrapped",
    "share",
    "entered",
}


class Traits:
    def __init__(self, graph: Graph) -> None:
        self._reads = [cell.reads for cell in graph.cells]
        self._operations: list[frozenset[str]] = []
        self._ancestors: dict[int, frozenset[int]] = {}
        self.looked_up: list[bool] = []  # the cell comes from a table, whose last place is less sure than a sum's
        self.shares = set[int]()  # of a total, which may be rounded either way so as to sum to it
        on_ellipsoid = set()
        factors: dict[Factor, None] = {}
        for cell in graph.cells:
            operations = cell.rule.template.operations if cell.rule else frozenset()
            self._operations.append(operations)
            self.looked_up.append(_is_looked_up(cell, operations, graph))
            if "share" in operations:
                self.shares.add(cell.index)
            if "parameter" in operations:
                on_ellipsoid.add(cell.index)
            if cell.rule and cell.rule.template.expression.op == "named":
                factors[cell.rule.template.expression.detail] = None
        self.on_ellipsoid = frozenset(on_ellipsoid)  # the cells whose rules read a or e²
        self.factors = tuple(factors)  # those that are cells of their own
        constants = (
            (cell, cell.rule.template.expression) for cell in graph.cells if cell.rule and not cell.notation.logarithmic
        )
        # Counts, coefficients and weights, which no computer rounds.
        self.exact = {cell.index for cell, top in constants if top.op == "constant" and top.detail % 1 == 0}
        numbers = (cell for cell in graph.cells if cell.notation.kind == "number")
        self.weights = [cell.index for cell in numbers if cell.default and not cell.places]
        self.exact.update(self.weights)
        self.input_guards: dict[int, list[Guard]] = {}  # by the cell that each concerns, which may be given
        self.joint_guards: list[Guard] = []  # on several such cells together
        for guard in chain.from_iterable(graph.guards.values()):
            read = [graph.cells[index] for index in guard.condition.reads]
            if len(read) == 1 and (read[0].rule is None or read[0].enterable):
                self.input_guards.setdefault(read[0].index, []).append(guard)
            elif len(read) > 1 and all(cell.enterable for cell in read):
                self.joint_guards.append(guard)
        found = ((answer, _correction_in(graph, answer)) for answer in graph.answers)
        self.corrections = {answer: correction for answer, correction in found if correction is not None}
        self.answers = [_written_as(graph, index, self.corrections.get(index)) for index in graph.answers]

    def restates(self, index: int) -> bool:
        """Whether a cell holds another's value, in its own notation and perhaps with the other sign."""
        return self._operations[index] <= {"cell", "neg"}

    def ancestors(self, index: int) -> frozenset[int]:
        """Every cell that this one rests on, however far above."""
        if index not in self._ancestors:
            found: set[int] = set()
            waiting = [index]
            while waiting:
                fresh = [read for read in self._reads[waiting.pop()] if read not in found]
                found.update(fresh)
                waiting += fresh
            self._ancestors[index] = frozenset(found)
        return self._ancestors[index]


_KNOWN: WeakKeyDictionary[Graph, Traits] = WeakKeyDictionary()


def traits_of(graph: Graph) -> Traits:
    if graph not in _KNOWN:
        _KNOWN[graph] = Traits(graph)
    return _KNOWN[graph]


def _correction_in(graph: Graph, answer: int) -> int | None:
    """Where an answer is an input and a correction, that correction's cell."""
    cell = graph.cells[answer]
    if cell.rule and cell.rule.template.expression.op == "add" and len(cell.reads) == 2:
        given, correction = (graph.cells[read] for read in cell.reads)
        if given.rule is None and correction.rule and correction.notation.kind == "number" != given.notation.kind:
            return correction.index
    return None


def _written_as(graph: Graph, answer: int, correction: int | None) -> tuple[int, ...]:
    """The cells that hold an answer: its own, its logarithm's or antilogarithm's, or its correction's."""

    def converts(cell: Cell) -> bool:
        is_copy = cell.rule is not None and cell.rule.template.expression.op == "cell"
        return is_copy and graph.cells[cell.reads[0]].notation.logarithmic != cell.notation.logarithmic

    cell = graph.cells[answer]
    above = (correction,) if correction is not None else cell.reads if converts(cell) else ()
    return (*above, answer, *(reader for reader in graph.readers[answer] if converts(graph.cells[reader])))


def _is_looked_up(cell: Cell, operations: frozenset[str], graph: Graph) -> bool:
    if cell.notation.logarithmic and "exp10" in operations:
        return not operations <= _PEN_AND_PAPER | {"exp10"}  # a correction added in units of the last place
    converts = any(graph.cells[index].notation.logarithmic != cell.notation.logarithmic for index in cell.reads)
    return converts or not operations <= _PEN_AND_PAPER
