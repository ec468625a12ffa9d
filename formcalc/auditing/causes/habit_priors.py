"""What a habit costs on one sheet: its prior, and a lapse for each entry that goes against it."""

from collections.abc import Sequence

from formcalc.auditing import costs
from formcalc.auditing.compare.cell_traits import traits_of
from formcalc.auditing.compare.habitual_writing import is_negative
from formcalc.compute.bind import Bound
from formcalc.engine.graph import Cell, Habit


def habit_prior(habit: Habit, habits: Sequence[Habit], bound: Bound) -> float:
    """`habits` are all those of the reading."""
    if habit.any_sign:
        return costs.OWN_SIGNS
    if habit.finer:
        return costs.MORE_PLACES
    if habit.scaled:
        return costs.RARE_HABIT * abs(habit.power)
    if habit.rounded:
        return costs.HABIT + costs.EACH_ROUNDED * len(habit.rounded & bound.written.keys())
    if habit.unsigned:
        return costs.HABIT + costs.LAPSE * _signs_kept(habit, bound)
    if habit.rules:
        return (costs.RARE_HABIT if habit.is_rare else costs.HABIT) + costs.BYPASSED_LINES * _share_bypassed(
            habit, bound
        )
    if habit.chosen and not any(bound.graph.cells[index].rule for index in habit.chosen & bound.written.keys()):
        return costs.HABIT + costs.UNSHOWN_CHOICE
    unturned = habit.signed_like.difference(*(other.negated for other in habits))
    return costs.HABIT + costs.LAPSE * (not unturned.isdisjoint(bound.written))


def _signs_kept(habit: Habit, bound: Bound) -> int:
    """The entries that have a sign all the same. If none of the habit's own has, one of a like sort counts."""
    cells = bound.graph.cells
    signed = [cells[index] for index, entry in bound.written.items() if is_negative(cells[index], entry)]
    if own := sum(cell.index in habit.unsigned for cell in signed):
        return own
    # A hemisphere's letter is no minus, and the sign of an input is not the computer's.
    texts = ((cell, bound.texts[cell.id].strip()) for cell in signed)
    minuses = [
        cell for cell, text in texts if cell.notation.logarithmic or not (text[-1].isalpha() and text[0].isalnum())
    ]
    sort, of_worked = _sort(cells[min(habit.unsigned)]), {_sort(cell) for cell in minuses if cell.rule}
    if sort == "position":  # he signs his other results, and his known positions too
        return "term" in of_worked and sort in map(_sort, minuses)
    return sort in of_worked


def _sort(cell: Cell) -> str:
    """A computer may sign his positions and not his terms, or his terms and not his logarithms."""
    is_position = getattr(cell.notation, "role", "") in ("latitude", "longitude")
    return "position" if is_position else "logarithm" if cell.notation.logarithmic else "term"


def _share_bypassed(route: Habit, bound: Bound) -> float:
    """Of the form's lines that another route has no use for, the share that are on the sheet."""
    ancestors = traits_of(bound.graph).ancestors
    reads = {read for rule in route.rules.values() for read in rule.reads} - route.rules.keys()
    bypassed = (
        frozenset[int]().union(*map(ancestors, route.rules)).difference(route.rules, reads, *map(ancestors, reads))
    )
    lines = [index in bound.written for index in bypassed if bound.graph.cells[index].rule]
    return sum(lines) / len(lines) if lines else 0.0
