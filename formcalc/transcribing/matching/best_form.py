"""The form, and the inputs, that explain the most of some numbers."""

from collections import Counter
from collections.abc import Sequence

from formcalc.core.ellipsoids import from_data
from formcalc.engine.form import Form
from formcalc.transcribing.figures.likeness import Lookup
from formcalc.transcribing.figures.readings import Reading
from formcalc.transcribing.matching.cell_values import role_of
from formcalc.transcribing.matching.improving import improved, with_inputs_mended
from formcalc.transcribing.matching.input_search import search_inputs
from formcalc.transcribing.matching.page_words import Hints
from formcalc.transcribing.matching.setting import Setting
from formcalc.transcribing.matching.significance import is_significant
from formcalc.transcribing.matching.working import Trial, Working

CONVENTIONS = ("azimuth_from", "longitude_positive", "length_unit")
_PROMISING = 3.0  # the least score from the search for inputs that is worth following
_LEADERS, _FINALISTS = 7, 3  # the forms that are looked at more closely, and most closely
_REACH = 35  # the most that mending a form's inputs may be hoped to gain
_USUAL_FORM = 4.0  # a page that shows only inputs and answers suits every form of its problem
_BARE = 16  # cells
_REDUCED = 3.0


def best_working(
    settings: Sequence[Setting], lookup: Lookup, pool: Lookup, hints: Hints, rest: list[Reading]
) -> Working | None:
    """One that luck would not make. `rest` are the figures that nothing explains yet."""
    free_unit = "length_unit" not in hints.settings
    searched = [
        search_inputs(setting, lookup, pool, free_unit and setting.option("length_unit") == "m") for setting in settings
    ]
    searched.sort(key=lambda each: -each[0])
    if searched[0][0] < _PROMISING:
        return None
    leaders = _leaders(searched, lookup, hints, {one.rank for one in rest})
    best = max(one.score for one in leaders)
    close = [one for one in _best_of_each_form(leaders)[:_FINALISTS] if one.score > min(0.85 * best, best - 12)]
    close = [_in_its_best_shape(one, settings, hints) for one in close[:1] if one.score > 0] + close[1:]
    # Another shape of the same form, from the same numbers, has been looked at.
    close[1:] = [one for one in close[1:] if one.form is not close[0].form or merit(one) > merit(close[0]) - 3]
    finalists = sorted((improved(one, hints) for one in close if one.score > _PROMISING), key=merit, reverse=True)
    near = [one for one in finalists if merit(one) > merit(finalists[0]) - 5 and is_significant(one)]
    return near[0] if near else None


def _best_of_each_form(workings: Sequence[Working]) -> list[Working]:
    """By merit, but a form's many shapes may not crowd the other forms out."""
    ranked, seen, turns = sorted(workings, key=merit, reverse=True), Counter[Form](), {}
    for working in ranked:
        turns[working] = seen[working.form] > (working.form is ranked[0].form)
        seen[working.form] += 1
    return sorted(ranked, key=turns.__getitem__)


def _in_its_best_shape(working: Working, settings: Sequence[Setting], hints: Hints) -> Working:
    """Each shape's search may have settled on another of the page's computations, so all now get this one's numbers."""
    shapes = [working.trial.setting._replace(outline=one.outline) for one in settings if one.form is working.form]
    ranks = {candidate.reading.rank for candidate in working.taken.values()}
    if len(shapes) < 2 or working.lookup.count < 1.5 * len(ranks):
        return working
    own = Lookup(one for one in working.lookup.readings if one.rank in ranks)
    best = max((Working(search_inputs(shape, own, own, False)[1], working.lookup) for shape in shapes), key=merit)
    return max(working, with_inputs_mended(best, hints), key=merit) if merit(best) > merit(working) - 4 else working


def _leaders(searched: Sequence[tuple[float, Trial]], lookup: Lookup, hints: Hints, wanted: set[int]) -> list[Working]:
    top, first = searched[0][0], Working(searched[0][1], lookup)
    leader = with_inputs_mended(first, hints) if first.score > 0 else first
    # A form that is well behind can catch up only by a mended input, where the leader explains little.
    left = wanted - {candidate.reading.rank for candidate in leader.taken.values()}
    bar, ids = 0.8 if len(left) < 0.12 * len(wanted) else 0.5, {leader.plan.all_cells[at].id for at in leader.taken}
    # A page of inputs and answers gives the search little to go by, so there every form gets the leader's start.
    is_bare = len(leader.taken) < _BARE
    starts = []
    for place, (score, trial) in enumerate(searched[1:], 1):
        is_close = (place < _LEADERS or is_bare) and score > bar * top - 4 * is_bare
        is_akin = bool(trial.setting.plan.by_id.keys() & leader.trial.given.keys())
        # The inverse of a form has most of its lines, and may have the few that it leaves.
        is_inverse = len(left) > 1 and len(ids & trial.setting.plan.by_id.keys()) > 0.5 * len(ids)
        trials = [trial] * is_close + [_with_inputs_of(leader, trial)] * (
            is_akin and (is_close or is_bare or is_inverse)
        )
        if trials:
            starts.append(max((Working(each, lookup) for each in trials), key=merit))
    reach = _REACH / 3 if is_bare else _REACH
    starts = _best_of_each_form(starts)[: _LEADERS - 3]
    if is_bare:  # its other shapes are tried later, on its own numbers
        starts = [one for place, one in enumerate(starts) if place < 2 or one.form is not leader.form]
    return [leader, *(with_inputs_mended(one, hints) for one in starts if one.score > max(leader.score - reach, -2))]


def merit(working: Working) -> float:
    # A shape that does without one of several like inputs would make that input's number count as a result.
    plan, taken = working.plan, working.taken
    is_reduced = any(
        one in plan.free and other not in plan.free and other.index in taken
        for pair in plan.like_inputs
        for one, other in (pair, pair[::-1])
    )
    is_reduced |= len(taken) >= _BARE and any(
        not cell.rule and cell not in plan.free for pair in plan.like_inputs for cell in pair
    )
    usual = _USUAL_FORM * working.form.is_default / (1 if len(taken) < _BARE else 3)
    return working.score - _REDUCED * is_reduced + usual


def _with_inputs_of(leader: Working, trial: Trial) -> Trial:
    """Forms share the ids of their main cells, so what one has found gives another a start."""
    setting, cells = leader.trial.setting, leader.plan.by_id
    known = (cell for cell in cells.values() if cell.index in leader.taken or cell.id in leader.trial.given)
    values = {cell.id: leader.used[cell.index] for cell in known}
    given = {**trial.given, **{cell.id: values[cell.id] for cell in trial.setting.plan.free if cell.id in values}}
    roles = {role_of(cell) for cell in trial.setting.plan.cells}
    shared = {
        name: setting.option(name) for name in CONVENTIONS if name == "length_unit" or name.partition("_")[0] in roles
    }
    ellipsoid = trial.setting.ellipsoid if setting.ellipsoid is from_data(setting.form.ellipsoid) else setting.ellipsoid
    return Trial(trial.setting._replace(ellipsoid=ellipsoid, options={**trial.setting.options, **shared}), given)
