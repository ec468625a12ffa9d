"""Which wrong way of working its rule gives an entry."""

import math
from collections.abc import Iterator
from typing import Any

from formcalc.auditing import thresholds
from formcalc.auditing.causes.wrong_workings import wrong_columns, wrong_rows, wrong_terms
from formcalc.auditing.compare.evidence import NO_VALUE, Clue, difference
from formcalc.auditing.compare.search_state import SearchState
from formcalc.core.notation import Angle
from formcalc.engine.compiler import Rule
from formcalc.engine.graph import Cell

# A value from a slightly different argument is also what a slightly different table gives.
VAGUE_CAUSES = ("unknown", "table-row", "wrong-argument")


def misworking(state: SearchState, cell: Cell, clue: Clue) -> str | None:
    """The wrong way of working the rule that comes nearest to the entry, if any comes near enough."""
    fit = state.fits[cell.index]
    assert fit
    evidence = state.evidence
    best = (1.5 if evidence.traits.looked_up[cell.index] else 0.51) + fit.slack / (clue.unit or 1)
    cause, miss, unit, tried = None, abs(fit.residual), clue.unit, set[tuple[str, float]]()
    for candidate, value in _misworkings(state, cell):
        entry = evidence.completed(cell, clue, value) if cell.notation.logarithmic else clue
        gap = abs(difference(cell, entry.value, value))
        if candidate == "wrong-function":
            # A computer who takes the wrong column still gives it the sign that he expects.
            gap = min(gap, abs(difference(cell, entry.value, -value)))
        if abs(difference(cell, value, fit.expected)) > abs(fit.residual) / 4:
            tried.add((candidate, gap))
        if entry.unit and (units := gap / entry.unit) < best:
            # A logarithm may have come out with another 10 added, and is then far larger or smaller.
            best, cause, unit = units - 0.5, candidate, entry.unit
            miss = max(abs(fit.residual), abs(difference(cell, entry.value, fit.expected)))
    if not cause:
        return None
    # Each wrong way that lands in the neighbourhood could have fitted by chance. The many vague ones are tried last,
    # and do not count against a plain one.
    gaps = {gap for candidate, gap in tried if cause in VAGUE_CAUSES or candidate not in VAGUE_CAUSES}
    window, nearby = max(unit, 2 * min(gaps, default=0.0)), sum(gap <= 2 * miss for gap in gaps)
    return cause if nearby * window <= thresholds.CHANCE * 4 * miss else None


def _misworkings(state: SearchState, cell: Cell) -> Iterator[tuple[str, Any]]:
    evidence, rule = state.evidence, cell.rule
    assert rule
    number, values = evidence.backend.number, state.values
    trials: list[tuple[str, Rule, int, Any]] = []
    operands = [state.cells[index] for index in cell.reads[: thresholds.MOST_OPERANDS] if values[index] is not None]
    for operand in operands:
        value = values[operand.index]
        if len(cell.reads) > 1:
            trials += [(cause, rule, operand.index, term) for cause, term in wrong_terms(cell, operand, value, number)]
    trials += [("wrong-function", other, -1, None) for other in wrong_columns(rule, evidence.traits.factors)]
    for operand in operands:
        trials += [("wrong-argument", rule, operand.index, other) for other in _other_arguments(state, cell, operand)]
        # Nothing shows that a table was used, where a number's logarithm is not on the page.
        is_shown = evidence.clues[operand.index] or not operand.notation.logarithmic
        if evidence.traits.looked_up[cell.index] and len(operands) <= 2 and is_shown:
            rows = wrong_rows(operand, values[operand.index], number)
            trials += [("table-row", rule, operand.index, row) for row in rows]
    state.steps += len(trials)
    for cause, tried, index, substitute in trials:
        inputs = {read: substitute if read == index else values[read] for read in cell.reads}
        try:
            value = tried.plain(evidence.backend)(inputs, evidence.constants)
            if math.isfinite(value):
                yield cause, value
        except NO_VALUE:
            continue


def _other_arguments(state: SearchState, cell: Cell, operand: Cell) -> Iterator[Any]:
    """Values that could be taken for this one: entries of its kind that were to hand, and its twins elsewhere."""
    name = operand.id.rpartition(".")[2]
    is_angle = isinstance(operand.notation, Angle)
    if not is_angle and name == operand.id:
        return
    for other in state.cells[max(0, operand.index - thresholds.NEIGHBOURS) : operand.index + thresholds.NEIGHBOURS]:
        is_twin = other.id.endswith("." + name) and other is not cell
        alike = is_twin or (is_angle and other.notation == operand.notation and other.index < cell.index)
        if alike and other is not operand and state.evidence.clues[other.index] and state.values[other.index]:
            yield state.values[other.index]
