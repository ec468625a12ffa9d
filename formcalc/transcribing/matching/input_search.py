"""A beam search for a form's inputs among the numbers of a page. It adds one input at a time."""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from formcalc.core.notation.angles import CIRCLE
from formcalc.engine.graph import Cell
from formcalc.transcribing.figures.likeness import Lookup, worth
from formcalc.transcribing.figures.readings import Reading
from formcalc.transcribing.figures.spellings import LOG
from formcalc.transcribing.many_values import Column, column_of, value_of
from formcalc.transcribing.matching.cell_values import is_signed, kind_of, role_of, suits, value_read
from formcalc.transcribing.matching.column_scores import Trials, chance, closure_evidence
from formcalc.transcribing.matching.form_plan import SUM_LIMIT, Plan, Step
from formcalc.transcribing.matching.page_words import label_evidence
from formcalc.transcribing.matching.setting import Setting
from formcalc.transcribing.matching.working import Trial

_TRIALS = 1500  # at each step
_LEADERS = 600
_MARGIN = 7.0  # a trial this far behind is dropped
_FIRST = 1.2  # the luck in a trial's first input, which may stand anywhere
_OUT_OF_ORDER = 0.15
_OTHER_UNIT = 0.7
_UNITS = ("m", "intl-ft", "toise")  # the other feet are told apart later


class Choice(NamedTuple):
    value: float
    cost: float
    rank: int
    is_spent: bool = True  # the number is the input itself


def choices(plan: Plan, cell: Cell, readings: Mapping[str, Sequence[Reading]]) -> Iterator[Choice]:
    """The values that the page candidates for a cell, in any convention."""
    role = role_of(cell)
    # A logarithm's cell holds the number, so a length that only feeds it serves as well.
    sources = [cell, *(plan.all_cells[read] for read in cell.reads if read in plan.feeders and len(cell.reads) == 1)]
    is_length = any(role_of(source) == "length" and not is_signed(source) for source in sources)
    shortest = 3.0 if cell.index in plan.lengths else 0.2  # so that a log sine is not taken for a side's logarithm
    if len(cell.reads) == 2:
        yield from _fed_values(plan, cell, readings)
    for source in sources:
        for reading in (one for one in readings[kind_of(source)] if suits(source, one)):
            value = value_read(source, reading)
            cost = reading.cost + 0.1 * max(6 - worth(reading), 0)
            cost -= label_evidence(source, reading) - 3.0 * (is_length and not shortest < abs(value) < 5e6)
            cost += 3.0 * (role in ("latitude", "longitude") and 0 < reading.value < 60)  # more likely a closure
            yield Choice(abs(value) if sources[1:] or role == "angle" else value, cost, reading.rank)
            if is_length and reading.kind == LOG and value < 0:  # a wrong n, which may have been carried down
                yield Choice(value, cost - 1.0, reading.rank)
            elif role == "azimuth":
                yield Choice((value + CIRCLE / 2) % CIRCLE, cost + 0.3, reading.rank)
            elif role in ("latitude", "longitude"):
                yield Choice(-value, cost + (0.6 if role == "longitude" else 1.5), reading.rank)


def _fed_values(plan: Plan, cell: Cell, readings: Mapping[str, Sequence[Reading]]) -> Iterator[Choice]:
    """What two numbers in a row give for a cell that they feed, since a page may show only them."""
    first, second = (plan.all_cells[read] for read in cell.reads)
    seconds = {one.rank: one for one in readings[kind_of(second)] if one.cost < 0.3 and suits(second, one)}
    for one in readings[kind_of(first)]:
        for other in (seconds[rank] for rank in range(one.rank + 1, one.rank + 4) if rank in seconds):
            if cell.rule and one.cost < 0.3 and suits(first, one):
                values = {first.index: value_read(first, one), second.index: value_read(second, other)}
                yield Choice(value_of(cell.rule, values, ()), 2.0, one.rank)


def _implied_angles(plan: Plan, step: Step, lookup: Lookup) -> Iterator[Choice]:
    """OCR ruins an angle's marks more often than its logarithm's digits, so the table is entered backwards."""
    angle, logs = step.input, [one for one in lookup.of[LOG].telling if one.cost < 0.5 and worth(one) > 4]
    tabled = [cell for cell in step.cells if cell.reads == (angle.index,) and cell.notation.logarithmic]
    if role_of(angle) != "angle" or not tabled or not tabled[0].rule or not logs:
        return
    rule = tabled[0].rule

    def table(angles: Column) -> Column:
        logs: Column = np.log10(np.abs(column_of(rule, {angle.index: angles}, ())))
        return logs

    rows = np.linspace(CIRCLE / 100, CIRCLE / 4, 200)
    entries = table(rows)
    order = np.argsort(entries)
    # A sine may be printed as its cologarithm.
    wanted = np.array([min(one.value, 10 - one.value) for one in logs]) * np.sign(entries.sum())
    angles = np.interp(wanted, entries[order], rows[order], left=np.nan, right=np.nan)
    for _ in range(3):
        angles -= (table(angles) - wanted) / (table(angles + 0.5) - table(angles - 0.5))
    for reading, value in zip(logs, angles.tolist(), strict=True):
        for each in (value, CIRCLE / 2 - value) if value > 0 else ():
            yield Choice(each, worth(reading) + 0.3 * (each > value), reading.rank, is_spent=False)


def search_inputs(
    setting: Setting, lookup: Lookup, pool: Lookup, free_unit: bool, known: Mapping[str, float] | None = None
) -> tuple[float, Trial]:
    """The best trial, and its score. Inputs come from `pool`, which may hold numbers that others have taken."""
    plan, given = setting.plan, dict(known or {})
    values = [given.get(cell.id, plan.nominal.get(cell.index, np.nan)) for cell in plan.all_cells]
    trials = Trials(plan, lookup, values, setting.constants, 1)
    units = {setting._replace(options={"length_unit": unit}).constants[0]: unit for unit in _UNITS}
    steps = plan.steps(frozenset(plan.by_id[id].index for id in given))
    first = steps[0].input.index if steps else 0
    for step in steps:
        if free_unit and plan.on_ellipsoid.intersection(cell.index for cell in step.cells):
            _try_units(trials, list(units))
            free_unit = False
        # An angle of a figure is one computation's own, but a station or a line may be the next one's too.
        source = lookup if role_of(step.input) == "angle" else pool
        proposed = {kind: index.inputs for kind, index in source.of.items()}
        found = [*choices(plan, step.input, proposed), *_implied_angles(plan, step, lookup)]
        _extend(trials, step, plan, found, step.input.index - first)
    best = int(np.argmax(trials.score))
    for step in steps:
        if (value := float(trials.values[step.input.index][best])) != plan.nominal[step.input.index]:
            given[step.input.id] = value
    if np.ndim(trials.constants[0]) and (unit := units[trials.constants[0][best]]) != setting.option("length_unit"):
        setting = setting._replace(options={**setting.options, "length_unit": unit})
    return float(trials.score[best]), Trial(setting, given)


def _try_units(trials: Trials, sizes: list[float]) -> None:
    count = len(trials.score)
    trials.keep(np.repeat(np.arange(count), len(sizes)))
    trials.constants[0] = np.tile(sizes, count)
    trials.score -= _OTHER_UNIT * (trials.constants[0] != sizes[0])


def _extend(trials: Trials, step: Step, plan: Plan, proposed: list[Choice], order: int) -> None:
    """Every trial that is worth keeping, with each choice for one more input, and with none."""
    lookup = trials.lookup
    leaders = np.argsort(-trials.score, kind="stable")[:_LEADERS]
    leaders = leaders[trials.score[leaders] >= trials.score[leaders[0]] - _MARGIN]
    # Until an input can show its worth, going without must not seem the better course.
    without = Choice(plan.nominal[step.input.index], 0 if step.cells else 2, -1)
    values, costs, ranks, spends = np.array([without, *proposed]).T
    apart = ranks - trials.anchor[leaders, None]
    luck = np.where(np.isnan(apart), _FIRST, chance(np.abs(apart), True) + _OUT_OF_ORDER * (apart * order < 0))
    scores = (trials.score[leaders, None] - costs - (luck + 1e-4 * ranks) * (ranks >= 0)).ravel()
    # A fitted value wins its cost back from the number that it was fitted to.
    hopes = scores + np.tile((costs - 2) * (1 - spends), len(leaders))
    most = _TRIALS * (3 if len(step.cells) < 15 else 1)
    kept = np.argpartition(-hopes, most)[:most] if len(scores) > most else np.arange(len(scores))
    trials.keep(leaders[kept // len(values)])
    chosen = kept % len(values)
    trials.score, values, ranks = scores[kept], values[chosen], ranks[chosen].astype(int)

    is_chosen = ranks >= 0
    for other in plan.free:  # one number is not two inputs
        if np.ndim(trials.values[other.index]):
            trials.score -= 50 * (is_chosen & (np.abs(trials.values[other.index]) == np.abs(values)))
    trials.anchor = np.where(np.isnan(trials.anchor) & is_chosen, ranks, trials.anchor)
    inside = (ranks >= lookup.first) & (ranks < lookup.first + lookup.count) & (spends[chosen] > 0)
    trials.spend(np.flatnonzero(inside), ranks[inside])
    trials.values[step.input.index] = values
    trials.work(step.cells)
    for rule in (rule for rule in plan.sums if step.input.index in rule.reads):
        is_whole = reduce(np.logical_and, (trials.values[read] != plan.nominal[read] for read in rule.reads))
        trials.score += is_whole * closure_evidence(column_of(rule, trials.values, ()), SUM_LIMIT, 1)
    for index, limit, inputs in plan.closures:
        if plan.all_cells[index] in step.cells:
            is_whole = reduce(np.logical_and, (trials.values[one.index] != plan.nominal[one.index] for one in inputs))
            trials.score += is_whole * closure_evidence(trials.values[index], limit, 1)
