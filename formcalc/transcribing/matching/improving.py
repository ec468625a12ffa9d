"""Improving a trial: its conventions, its ellipsoid, and the cells that the search for inputs could not settle.

Each step proposes other trials, and one is kept only if the whole page then matches better.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

from formcalc.core.notation import DEGREE
from formcalc.core.notation.angles import CIRCLE
from formcalc.core.rows import is_row_id
from formcalc.engine.graph import Cell
from formcalc.errors import FormcalcError
from formcalc.transcribing.figures.spellings import ANGLE
from formcalc.transcribing.matching.cell_values import lacks_sign, role_of
from formcalc.transcribing.matching.constants import other_constants
from formcalc.transcribing.matching.costs import wrong_signs
from formcalc.transcribing.matching.loose_cells import (
    exchanged_angles,
    exchanged_ends,
    exchanged_stations,
    first_of_their_kind,
    fitted_inputs,
    inputs_as_written,
    missing_inputs,
    other_ends,
    pinned_cells,
    unsettled_inputs,
)
from formcalc.transcribing.matching.page_words import Hints
from formcalc.transcribing.matching.working import Trial, Working

_GAIN = 0.25  # less is noise
_UNUSUAL = 0.3  # the cost of an option that is not the form's own; more on a long sheet, where luck gains more
_TURNED = 25  # the most that a trial loses by having the wrong conventions
_SOUND = 0.55  # the share of its cells that a quick placing finds, on a sheet whose conventions and units are right
_FRAGMENT = 35  # a score this low may come of a page without its head

Proposer = Callable[[Working], Iterator[Trial]]


def improved(working: Working, hints: Hints) -> Working:
    def constants(working: Working) -> Iterator[Trial]:
        return other_constants(working, hints, working.score < _FRAGMENT)

    start = working = _with_other_options(working, hints)
    working = _best(with_loose_inputs(_best(_best(working, fitted_inputs), inputs_as_written)), pinned_cells)
    if working.score < _FRAGMENT:
        working = max((working, *_from_one_input(working)), key=lambda one: one.score)
    if working is not start:
        working = _best(_best(working, missing_inputs), pinned_cells)
        working = _with_other_options(_best(working, constants, -0.5), hints, of_the_form=False)
        working = _from_either_end(working, hints)
    working = _best(working, lambda working: exchanged_angles(working, search=False), 0.05)
    working = _without_idle_inputs(working, working.plan.free)
    if working.plan.other_rules and not working.plan.on_ellipsoid and "length_unit" not in hints.settings:
        working = _best(working, _old_units)
    return working


def _without_idle_inputs(working: Working, cells: Sequence[Cell]) -> Working:
    """Where the lines that use an input are not on the page, the search may have taken any number for it."""
    for cell in (cell for cell in cells if cell.id in working.trial.given):
        readers = (working.taken.get(other.index) for other in working.plan.below(cell.index, 6))
        if not any(candidate and candidate.is_exact and candidate.evidence > 2 for candidate in readers):
            setting, given = working.trial
            other = Working(Trial(setting, {id: given[id] for id in given if id != cell.id}), working.lookup)
            working = other if other.score > working.score + _GAIN else working
    return working


def _old_units(working: Working) -> Iterator[Trial]:
    """A sheet with no latitude may yet show its unit, by the size of an excess."""
    setting = working.trial.setting
    for unit in ("intl-ft", "toise"):
        yield Trial(setting._replace(options={**setting.options, "length_unit": unit}), {})


def _from_one_input(working: Working) -> Iterator[Working]:
    """On a fragment, the numbers that were taken for inputs may be lines from lower down."""
    setting, given = working.trial
    for cell in (cell for cell in working.plan.free if cell.id in given and len(given) > 1):
        # An input that is not on the page was fitted to a like number that is, as a latitude to the mean one.
        value = given[cell.id]
        if role_of(cell) == "latitude" and cell.index not in working.taken:
            shown = (candidate.reading.value for candidate in working.taken.values() if candidate.reading.kind == ANGLE)
            value = next((math.copysign(one, value) for one in shown if abs(one - abs(value)) < DEGREE), value)
        start = Working(Trial(setting, {cell.id: value}), working.lookup)
        if start.score > 0.3 * working.score:
            yield _best(_best(start, pinned_cells), pinned_cells)


def with_inputs_mended(working: Working, hints: Hints) -> Working:
    """The first and cheaper steps, after which forms can be compared."""
    if working.score < _FRAGMENT:
        working = _without_idle_inputs(working, [cell for cell in working.plan.free if cell.index not in working.taken])
    working = _with_other_options(working, hints, of_the_form=False)
    working = _best(working, lambda working: other_constants(working, hints, working.score < _FRAGMENT), -0.5)
    working = _from_either_end(working, hints)
    working = _best(_best(working, exchanged_angles, 0.05), first_of_their_kind, -1)
    mended = _best(working, fitted_inputs)
    if mended is working or (whole := _best(mended, missing_inputs)) is mended:
        return mended
    return _best(whole, fitted_inputs)


def _from_either_end(working: Working, hints: Hints) -> Working:
    for trial in [*other_ends(working), *exchanged_ends(working)]:
        other = Working(Trial(working.trial.setting, {**working.trial.given, **trial.given}), working.lookup)
        if other.score > working.score - _TURNED:
            working = max(working, _with_other_options(other, hints, of_the_form=False), key=_likelihood)
    return working


def with_options_settled(working: Working, hints: Hints) -> Working:
    """For a form with rows, whose inputs its columns have given. Each trial of a long one is slow."""

    def is_sound() -> bool:
        rows = [candidate for index, candidate in working.taken.items() if is_row_id(working.plan.all_cells[index].id)]
        is_signed_so = wrong_signs(working.plan, working.taken, working.expected) == 0
        return is_signed_so and sum(candidate.is_exact for candidate in rows) > _SOUND * len(working.plan.worked)

    if not is_sound():
        working = _with_other_options(working, hints, of_the_form=False)
    for proposer in (exchanged_stations, fitted_inputs, lambda working: other_constants(working, hints, False)):
        working = _best(working, proposer)
    return _with_other_options(working if is_sound() else _best(working, _other_units, 5), hints)


def _other_units(working: Working) -> Iterator[Trial]:
    """Rows may be measured in one unit, and worked in another."""
    setting = working.trial.setting
    names = [name for name in setting.form.all_options if name.endswith("_unit")]
    for units in product(("m", "us-ft"), repeat=len(names)):
        if len(set(units)) > 1 and not setting.options.keys() & {name for name in names if setting.option(name) != "m"}:
            yield Trial(setting._replace(options={**setting.options, **dict(zip(names, units, strict=True))}), {})


def with_loose_inputs(working: Working) -> Working:
    """Such inputs add little to the score, and are proposed only on good evidence."""
    return _best(working, unsettled_inputs, -2)


def _best(working: Working, proposer: Proposer, gain: float = _GAIN) -> Working:
    """A proposal changes only some of what is given, and is tried on top of those that were kept before it."""
    for setting, changes in proposer(working):
        other = Working(Trial(setting, {**working.trial.given, **changes}), working.lookup)
        if other.score > working.score + gain:
            working = other
    return working


def _with_other_options(working: Working, hints: Hints, of_the_form: bool = True) -> Working:
    for name, value in _own_options(working) if of_the_form else _conventions(working):
        setting, given = working.trial
        if name in hints.settings or value == setting.option(name):
            continue
        other = setting._replace(options={**setting.options, name: value})
        # The same figures in the usual convention are another line, with a wrong sign somewhere else.
        is_back = not of_the_form and value == setting.form.defaults[name]
        for values in (converted(working, name, given), *[given] * is_back):
            with suppress(FormcalcError):
                if _likelihood(tried := Working(Trial(other, values), working.lookup)) > _likelihood(working) + _GAIN:
                    working = tried
    if not of_the_form and (turned := _turned_over(working, hints)):
        working = max(working, Working(turned, working.lookup), key=_likelihood)
    return working


def _turned_over(working: Working, hints: Hints) -> Trial | None:
    """With both conventions reversed, a line in the south has the very figures of one in the north."""
    (setting, given), plan = working.trial, working.plan
    latitudes = [plan.by_id[id] for id in given if role_of(plan.by_id[id]) == "latitude"]
    candidates = ((cell, candidate) for cell in latitudes for candidate in working.candidates[cell.index][:1])
    if not any(lacks_sign(cell, candidate.reading, candidate.expected) for cell, candidate in candidates):
        return None
    reversed_ = {name: value for name, value in _conventions(working) if value != setting.option(name)}
    if reversed_.keys() & hints.settings.keys():
        return None
    other = setting._replace(options={**setting.options, **reversed_})
    return Trial(other, {**given, **{cell.id: -given[cell.id] for cell in latitudes}})


def _likelihood(working: Working) -> float:
    setting = working.trial.setting
    unusual = {name for name, value in setting.options.items() if value != setting.form.defaults[name]}
    # An office that counts azimuths the other way most often counts longitudes so too.
    count = len(unusual) - ({"azimuth_from", "longitude_positive"} <= unusual)
    return working.score - (_UNUSUAL + len(working.plan.cells) / 150) * count


def _conventions(working: Working) -> Iterator[tuple[str, Any]]:
    form = working.trial.setting.form
    roles = {role_of(cell) for cell in working.plan.cells}
    for name, role in (("azimuth_from", "azimuth"), ("longitude_positive", "longitude")):
        allowed = form.all_options[name].allowed
        if role in roles and isinstance(allowed, tuple):
            yield from ((name, value) for value in allowed)


def _own_options(working: Working) -> Iterator[tuple[str, Any]]:
    form = working.trial.setting.form
    for option in form.options:
        if option.allowed is bool:
            yield option.name, not working.trial.setting.option(option.name)
        elif isinstance(option.allowed, tuple) and len(option.allowed) == 2 and not form.rows:
            yield from ((option.name, value) for value in option.allowed)
    places = working.trial.setting.option("places")
    main = (working.plan.all_cells[index] for index, candidate in working.taken.items() if candidate.evidence > 2)
    shown = Counter(
        working.taken[cell.index].reading.places for cell in main if cell.notation.logarithmic and cell.places == places
    )
    yield from (("places", count) for count, _ in shown.most_common(1))


def converted(working: Working, option: str, given: Mapping[str, float]) -> dict[str, float]:
    """The same lines on the ground, in the other convention."""
    values = dict(given)
    for id, value in given.items():
        role = role_of(working.plan.by_id[id])
        if (option, role) == ("azimuth_from", "azimuth"):
            values[id] = (value + CIRCLE / 2) % CIRCLE
        elif (option, role) == ("longitude_positive", "longitude"):
            values[id] = -value
    return values
