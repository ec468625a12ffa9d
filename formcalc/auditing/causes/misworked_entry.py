"""Which wrong way of working its rule gives an entry."""

from formcalc.auditing import thresholds
from formcalc.auditing.causes.wrong_workings import misworkings
from formcalc.auditing.compare.evidence import Clue, difference
from formcalc.auditing.compare.search_state import SearchState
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
    for candidate, value in misworkings(
        evidence.graph, cell, state.values, evidence.bound.written, evidence.backend, evidence.constants
    ):
        state.steps += 1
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
