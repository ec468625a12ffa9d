"""Proposals for cells that a trial has wrong or lacks: miswritten and illegible inputs, and carried blunders."""

import math
from collections.abc import Iterator
from itertools import islice, pairwise, permutations
from typing import Any

import numpy as np

from formcalc.core.rows import is_row_id
from formcalc.engine.graph import Cell
from formcalc.transcribing.figures.likeness import worth
from formcalc.transcribing.figures.readings import Reading
from formcalc.transcribing.figures.spellings import ANGLE, LOG, NUMBER
from formcalc.transcribing.many_values import Column, column_of, value_of
from formcalc.transcribing.matching.candidates import SIGNIFICANT
from formcalc.transcribing.matching.cell_values import kind_of, role_of, suits, value_read
from formcalc.transcribing.matching.column_scores import Trials
from formcalc.transcribing.matching.input_search import search_inputs
from formcalc.transcribing.matching.working import Trial, Working

_MOST_MENDED = 6  # readings whose every slip is tried, for one input
_MOST_TRIED = 40
_MOST_PINS = 8
_FEW = 24  # entries
_CONE = 8  # cells below a pinned one that may speak for it


def _spare(working: Working, cell: Cell) -> list[Reading]:
    """The readings of a cell's kind that no other cell has a good claim to, the nearest first."""
    claims = (
        candidate
        for index, candidate in working.taken.items()
        if index != cell.index and (candidate.is_exact or candidate.is_slip)
    )
    taken = {group for candidate in claims for group in candidate.reading.groups}
    ranks = [candidate.reading.rank for candidate in working.taken.values()] or [working.lookup.first]
    readings = working.lookup.of[kind_of(cell)].readings
    spare = [one for one in readings if one.cost < 1 and worth(one) > 1.5 and taken.isdisjoint(one.groups)]
    spare = [one for one in spare if suits(cell, one)]
    return sorted(spare, key=lambda one: (one.cost > 0.3, min(abs(one.rank - rank) for rank in ranks), -worth(one)))


def _is_confirmed(working: Working, cell: Cell, times: float = 2) -> bool:
    candidates = (working.taken.get(other.index) for other in working.plan.below(cell.index, 4))
    return sum(candidate.evidence for candidate in candidates if candidate and candidate.is_exact) > times * SIGNIFICANT


def fitted_inputs(working: Working) -> Iterator[Trial]:
    """Each input as the entries below it would have it, or as a spare number would be but for one slip."""
    plan = working.plan
    ideal, found = working.ideal, []
    for cell in (cell for cell in plan.free if not is_row_id(cell.id)):
        below = plan.below(cell.index, len(plan.cells))
        tried = [np.array([ideal[cell.index]]), _implied(working, cell, below)]
        if not _is_confirmed(working, cell):
            tried += [slips_of(cell, reading) for reading in _spare(working, cell)[:_MOST_MENDED]]
        column = np.concatenate(tried)
        trials = Trials(plan, working.lookup, ideal, working.constants, len(column))
        own = (working.taken.get(other.index) for other in plan.free if other is not cell)
        trials.spend(slice(None), np.array([candidate.reading.rank for candidate in own if candidate], dtype=int))
        trials.values[cell.index] = column
        trials.work(below)
        best = int(np.argmax(trials.score))
        if (gain := trials.score[best] - trials.score[0]) > 1.5:
            found.append((gain, cell.id, float(column[best])))
    for _, id, value in sorted(found, reverse=True):
        yield Trial(working.trial.setting, {id: value})


def _implied(working: Working, cell: Cell, below: list[Cell]) -> Column:
    """For each placed entry below an input, the input that would give it exactly, by Newton's method."""
    placed = [other for other in below if other.index in working.taken][:_MOST_TRIED]
    if not placed:
        return np.array([])
    targets = [value_read(other, working.taken[other.index].reading, working.ideal[other.index]) for other in placed]
    periods = np.array([other.notation.period or 1e30 for other in placed])
    guesses, count = np.full(len(placed), working.ideal[cell.index]), len(placed)
    step = 1e-6 * abs(working.ideal[cell.index]) + 1e-9
    for _ in range(2):
        values: list[Any] = list(working.ideal)
        values[cell.index] = np.concatenate((guesses, guesses + step))
        for other in below:
            assert other.rule
            values[other.index] = column_of(other.rule, values, working.constants)
        results = np.array([np.broadcast_to(values[other.index], 2 * count) for other in placed])
        here, beside = np.diagonal(results), np.diagonal(results, count)
        misses = here - targets
        guesses = guesses - (misses - periods * np.rint(misses / periods)) * step / (beside - here)
    finite: Column = guesses[np.isfinite(guesses)]
    return finite


def slips_of(cell: Cell, reading: Reading) -> Column:
    """The reading with one digit changed, or two swapped, or its point moved."""
    places = [reading.unit * 10.0**power for power in range(len(reading.digits))]
    if reading.kind == ANGLE and not reading.text.endswith(("gon", "°")):
        places = [*(place for place in places if place < 50), 60, 600, 3600, 36_000, 360_000]
    places = places[-7:]
    moves = np.outer([*places, *(high - low for low, high in pairwise(places))], np.arange(-9, 10)).ravel()
    value = value_read(cell, reading)
    mended: Column = value * 10**moves if reading.kind == LOG else value + moves
    return mended if reading.kind != NUMBER else np.concatenate((mended, value * 10.0 ** np.arange(-3, 4)))


def missing_inputs(working: Working) -> Iterator[Trial]:
    """The search for inputs again, from those that are sure."""
    setting, given = working.trial
    sure = {
        cell.id: given[cell.id]
        for cell in working.plan.free
        if cell.id in given and (is_row_id(cell.id) or _is_confirmed(working, cell, 0.5))
    }
    if 0 < len(sure) < len(working.plan.free):
        _, trial = search_inputs(setting, working.lookup, working.lookup, False, sure)
        if any(given.get(id) != value for id, value in trial.given.items()):
            yield trial


def exchanged_angles(working: Working, search: bool = True) -> Iterator[Trial]:
    """The angles of a figure in every other order, and with `search` the other inputs that suit each best."""
    setting, given = working.trial
    ids = [cell.id for cell in working.plan.free if role_of(cell) == "angle" and cell.id in given]
    for values in islice(permutations([given[id] for id in ids]), 1, 6):
        if search:
            yield search_inputs(setting, working.lookup, working.lookup, False, dict(zip(ids, values, strict=True)))[1]
        yield Trial(setting, dict(zip(ids, values, strict=True)))


def exchanged_ends(working: Working) -> Iterator[Trial]:
    """A line taken from its other end gives nearly the same digits, with other signs."""
    setting, given = working.trial
    pairs = [(one.id, other.id) for one, other in working.plan.twins if one.id in given and other.id in given]
    if len(pairs) == 2:
        for chosen in (pairs, pairs[:1], pairs[1:]):
            yield Trial(setting, {id: given[twin] for pair in chosen for id, twin in (pair, pair[::-1])})
    elif len(working.taken) < _FEW:
        yield from _from_the_answers(working)


def exchanged_stations(working: Working) -> Iterator[Trial]:
    """A long sheet's start for its end, since the lines between depend little on either."""
    given = working.trial.given
    for one, other in working.plan.twins:
        if one.id in given and other.id in given and role_of(one) in ("latitude", "longitude"):
            # Two longitudes that are exchanged and negated keep their difference.
            is_unsigned = role_of(one) == "longitude" and given[one.id] < 0
            for sign in (1, -1) if is_unsigned else (1,):
                yield Trial(working.trial.setting, {one.id: sign * given[other.id], other.id: sign * given[one.id]})


def _from_the_answers(working: Working) -> Iterator[Trial]:
    """With little but its ends on the page, a line may have been worked from the wrong one."""
    plan, changes = working.plan, {}
    for cell in (cell for cell in plan.free if cell.id in working.trial.given):
        for index in (index for index in plan.answers if role_of(plan.all_cells[index]) == role_of(cell)):
            if kind_of(cell) == ANGLE and (candidate := working.taken.get(index)):
                changes[cell.id] = value_read(plan.all_cells[index], candidate.reading, candidate.expected)
    if len(changes) > 1:
        yield Trial(working.trial.setting, changes)


def inputs_as_written(working: Working) -> Iterator[Trial]:
    """An input may have been bent to make up for another, which has since been mended."""
    for cell in working.plan.free:
        given, candidates = working.trial.given.get(cell.id), working.candidates[cell.index]
        if given is not None and candidates and not candidates[0].is_exact:
            yield Trial(working.trial.setting, {cell.id: value_read(cell, candidates[0].reading, given)})


def first_of_their_kind(working: Working) -> Iterator[Trial]:
    """An angle stands several times, a little changed. The observed one comes first."""
    changes = {}
    for cell in (cell for cell in working.plan.free if role_of(cell) == "angle" and cell.id in working.trial.given):
        candidates = (
            candidate
            for candidate in working.candidates[cell.index]
            if candidate.evidence > SIGNIFICANT and candidate.reading.cost < 1
        )
        if first := min(candidates, key=lambda candidate: candidate.reading.rank, default=None):
            changes[cell.id] = value_read(cell, first.reading, first.expected)
    if any(working.trial.given[id] != value for id, value in changes.items()):
        yield Trial(working.trial.setting, changes)


def other_ends(working: Working) -> Iterator[Trial]:
    """One difference joins two longitudes, so either may have been taken for the known one."""
    for cell in working.plan.free:
        for reader in working.plan.below(cell.index, 2) if role_of(cell) == "longitude" else ():
            if role_of(reader) == "longitude" and reader.index in working.taken:
                yield Trial(working.trial.setting, {cell.id: -working.used[reader.index]})


def unsettled_inputs(working: Working) -> Iterator[Trial]:
    """Inputs that one line alone uses, where that line or the input is miswritten, and those that only feed another."""
    plan, given = working.plan, working.trial.given
    for cell in plan.free:
        if cell.id in given and len(cell.reads) == 2 and not any(read in working.taken for read in cell.reads):
            yield from _two_feeders(working, cell)
        elif cell.id not in given:
            yield from _by_its_readers(working, cell)


def _by_its_readers(working: Working, cell: Cell) -> Iterator[Trial]:
    values, found = list(working.used), []
    claimed = {candidate.reading.rank for candidate in working.taken.values() if candidate.is_exact}
    for reading in _spare(working, cell)[:_MOST_TRIED]:
        for sign in (1, -1) if role_of(cell) == "longitude" else (1,):
            value = values[cell.index] = sign * value_read(cell, reading)
            evidence = 0.0
            for reader in working.plan.below(cell.index, 2):
                assert reader.rule
                values[reader.index] = value_of(reader.rule, values, working.constants)
                candidates = working.candidates_for(reader, [values[reader.index]])
                others = (one for one in candidates if one.reading.rank != reading.rank)
                evidence += max((one.evidence - 3 * (one.reading.rank in claimed) for one in others), default=0)
            found.append((evidence - 1e-3 * reading.rank, value))
    if found and max(found)[0] > SIGNIFICANT:
        yield Trial(working.trial.setting, {cell.id: max(found)[1]})


def _two_feeders(working: Working, cell: Cell) -> Iterator[Trial]:
    """Two spare numbers that give the cell, as the azimuth of a known line and an angle give α."""
    first, second = (working.plan.all_cells[read] for read in cell.reads)
    target, found = working.trial.given[cell.id], []
    own = working.taken.get(cell.index)
    for one, other in ((first, second), (second, first)):
        spare = set(_spare(working, other))
        for reading in _spare(working, one)[:_MOST_TRIED]:
            value = value_read(one, reading)
            solved = working.solved(other, cell, target, {one.index: value})
            for candidate in working.candidates_for(other, [solved]):
                if candidate.reading in spare and candidate.reading.rank != reading.rank:
                    ranks = (reading.rank, candidate.reading.rank)[:: 1 if one is first else -1]
                    far = math.log10(2 + abs(ranks[0] - own.reading.rank)) if own else 0
                    evidence = candidate.evidence - 0.5 * (ranks[0] > ranks[1]) - 0.5 * far - reading.cost
                    found.append((evidence, {one.id: value, other.id: solved}))
    if found and (best := max(found, key=lambda each: each[0]))[0] > SIGNIFICANT / 2:
        yield Trial(working.trial.setting, best[1])


def pinned_cells(working: Working) -> Iterator[Trial]:
    """A cell that matches nothing may be a spare number all the same, if the lines below were worked from that."""
    plan, found = working.plan, []
    floors = {index: candidate.evidence + 2 for index, candidate in working.taken.items()}
    spare: dict[str, list[Reading]] = {}
    settled = np.array(
        [candidate.reading.rank for candidate in working.taken.values() if candidate.is_exact], dtype=int
    )
    for cell in plan.worked:
        below = plan.below(cell.index, _CONE)
        if not _is_loose(working, cell.index, 4) or working.leaves_out(cell.index):
            continue
        if role_of(cell) not in spare:
            spare[role_of(cell)] = [one for one in _spare(working, cell) if worth(one) > 2.5]
        if not (readings := spare[role_of(cell)]):
            continue
        column = np.array([value_read(cell, reading, working.used[cell.index]) for reading in readings])
        ranks = np.array([reading.rank for reading in readings])
        trials = Trials(plan, working.lookup, working.used, working.constants, len(column))
        trials.values[cell.index], trials.anchor = column, ranks
        trials.spend(np.arange(len(ranks)), ranks)
        trials.spend(slice(None), settled)
        trials.work(below, floors)
        best = int(np.argmax(trials.score))
        if trials.score[best] > 2:
            found.append((float(trials.score[best]), cell.id, float(column[best])))
    for _, id, value in sorted(found, reverse=True)[:_MOST_PINS]:
        yield Trial(working.trial.setting, {id: value})


def _is_loose(working: Working, index: int, depth: int) -> bool:
    """Whether a cell is unmatched, and no line below it shows that it had the value that it should."""
    if (candidate := working.taken.get(index)) and candidate.is_exact and candidate.evidence > 1:
        return False
    readers = working.plan.readers[index]
    if not depth or not readers:
        return depth < 4
    return any(_is_loose(working, reader, depth - 1) for reader in readers[:3])
