"""The habits that a computer may have had: those that the form declares, and those that any form allows."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from weakref import WeakKeyDictionary

from formcalc.auditing import notes, thresholds
from formcalc.core.notation import Angle, Length, Number
from formcalc.engine.compiler import Rule
from formcalc.engine.expression import MU, Expr, Factor
from formcalc.engine.graph import Cell, Graph, Habit

_KNOWN: WeakKeyDictionary[Graph, dict[str, Habit]] = WeakKeyDictionary()


def known_habits(graph: Graph) -> dict[str, Habit]:
    """By note."""
    if graph not in _KNOWN:
        habits: dict[str, list[Habit]] = {}
        for habit in (*graph.habits, *_of_writing(graph), *_reciprocals(graph), *_of_precision(graph)):
            habits.setdefault(habit.note, []).append(habit)
        _KNOWN[graph] = {note: _joined(parts) for note, parts in habits.items()}
    return _KNOWN[graph]


def _joined(parts: list[Habit]) -> Habit:
    """One habit from its declarations in each half or row."""
    sets = [name for name, value in vars(parts[0]).items() if isinstance(value, frozenset)]
    changes = {name: frozenset[int]().union(*(getattr(part, name) for part in parts)) for name in sets}
    rules = {index: rule for part in parts for index, rule in part.rules.items()}
    freedom = {index: rule for part in parts for index, rule in part.freedom.items()}
    return replace(parts[0], rules=rules, freedom=freedom, **changes)  # type: ignore[arg-type]


def _of_writing(graph: Graph) -> Iterator[Habit]:
    computed = [cell for cell in graph.cells if cell.rule]

    def angles(*roles: str) -> frozenset[int]:
        return frozenset(
            cell.index for cell in computed if isinstance(cell.notation, Angle) and cell.notation.role in roles
        )

    logarithms = frozenset(cell.index for cell in computed if cell.notation.logarithmic)
    numbers = frozenset(cell.index for cell in computed if isinstance(cell.notation, Number))
    yield Habit(notes.NO_N, unsigned=logarithms)
    yield Habit(notes.UNSIGNED_TERMS, unsigned=numbers)
    yield Habit(notes.UNSIGNED_DIFFERENCES, unsigned=angles("difference", "angle"))
    yield Habit(notes.UNSIGNED_POSITIONS, unsigned=angles("latitude", "longitude"))
    # What could be given, such as the logarithm of a length, has one sign in every convention.
    yield Habit(notes.OWN_SIGNS, any_sign=(logarithms | numbers) - {cell.index for cell in computed if cell.enterable})
    yield Habit(notes.SECONDS_ALONE, seconds_alone=angles("latitude", "longitude", "azimuth"))
    yield Habit(notes.COUNTED, counted=logarithms)
    yield Habit(
        notes.UNCARRIED, uncarried=frozenset(cell.index for cell in graph.cells if isinstance(cell.notation, Angle))
    )


def _reciprocals(graph: Graph) -> Iterator[Habit]:
    factors: dict[int, Factor] = {}
    for cell in graph.cells:
        top = cell.rule.template.expression if cell.rule else None
        if top is not None and top.op == "named":
            factors[cell.index] = top.detail
        elif top is not None and top.op == "cell" and cell.reads[0] in factors:
            factors[cell.index] = factors[cell.reads[0]]
    for name in dict.fromkeys(factor.name for factor in factors.values()):
        cells = frozenset(index for index, factor in factors.items() if factor.name == name)
        yield Habit(notes.RECIPROCAL.format(factor=name.removeprefix("tabular ")), inverted=cells)


def _of_precision(graph: Graph) -> Iterator[Habit]:
    antilogarithms = dict(_antilogarithms(graph))
    logarithms = frozenset(graph.cells[index].reads[0] for index in antilogarithms)
    yield Habit(notes.LONG_ANTILOGARITHMS, freedom=antilogarithms, needs=logarithms)
    measured = (cell for cell in graph.cells if cell.enterable and isinstance(cell.notation, Angle | Length))
    yield Habit(notes.FINER, finer=True)
    yield Habit(notes.ROUNDED_INPUTS, rounded=frozenset(cell.index for cell in measured))


def _antilogarithms(graph: Graph) -> Iterator[tuple[int, Rule]]:
    """Each number that is taken out of a table, with what the tolerance of its logarithm is worth in it."""
    for cell in graph.cells:
        if _is_antilogarithm(cell, graph):
            (logarithm,) = cell.reads
            units = Fraction(thresholds.TOLERANCE, 10 ** graph.cells[logarithm].places)
            yield cell.index, Rule(Expr("cell", detail=logarithm) * units / MU)


def _is_antilogarithm(cell: Cell, graph: Graph) -> bool:
    is_copy = cell.rule is not None and cell.rule.template.expression.op == "cell"
    return is_copy and not cell.notation.logarithmic and graph.cells[cell.reads[0]].notation.logarithmic
