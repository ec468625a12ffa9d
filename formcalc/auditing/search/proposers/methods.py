"""Other ways to have worked a whole sheet: another ellipsoid, unit, convention or known variant."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from weakref import WeakKeyDictionary

from formcalc.auditing import costs, notes, thresholds
from formcalc.auditing.causes.other_methods import OtherMethod, other_angles, other_ellipsoids, other_workings
from formcalc.auditing.compare.evidence import NO_VALUE, difference
from formcalc.auditing.compare.search_state import SearchState
from formcalc.auditing.search.accounts import Account, Reading, Setting
from formcalc.compute.bind import Bound, bind
from formcalc.core.ellipsoids import ELLIPSOIDS
from formcalc.core.notation import Angle
from formcalc.core.sheet import overridden
from formcalc.engine.formula import formula
from formcalc.engine.graph import Graph
from formcalc.engine.rounding import parameters
from formcalc.errors import FormcalcError

_BARE_DECIMAL = re.compile(r"[-+−]? ?[0-9]*[.,]?[0-9]+ ?[NSEW]?").fullmatch


def methods(account: Account, ceiling: float) -> Iterator[Reading]:
    bound = account.reading.bound
    if ceiling > costs.METHOD:
        angles = [
            cell.id for cell in map(bound.graph.cells.__getitem__, bound.written) if isinstance(cell.notation, Angle)
        ]
        if angles and all(_BARE_DECIMAL(bound.texts.get(id, "")) for id in angles):
            yield from _readings(account, [other_angles(bound)])
        yield from _readings(account, _bearing_on(account, other_workings(bound)))


def ellipsoids(account: Account, ceiling: float) -> Iterator[Reading]:
    if ceiling > costs.USUAL_ELLIPSOID:
        yield from _readings(account, _bearing_on(account, other_ellipsoids(account.reading.bound)))


def _readings(account: Account, methods: Iterable[OtherMethod]) -> Iterator[Reading]:
    reading, bound = account.reading, account.reading.bound
    if any(setting.is_radius for setting in reading.settings):
        return  # it was fitted to the sheet as it was bound
    taken = {setting.method.cause for setting in reading.settings if setting.method}
    turns_signs = len(account.search.reversed_signs) > 1
    for method in (method for method in methods if method.cause not in taken):
        with suppress(FormcalcError):
            sheet = overridden(bound.sheet, method.settings)
            is_same_graph = method.cause == "ellipsoid"
            variant = method.variant or next((one.method.variant for one in reading.settings if one.method), None)
            other = (
                bound._replace(sheet=sheet, ellipsoid=ELLIPSOIDS[method.name])
                if is_same_graph
                else bind(sheet, variant)
            )
            yield (
                new := reading.rebound(other, Setting(notes.worked(method.description), method.prior, account, method))
            )
            # A computer may take the functions of his azimuths as they stand, and turn the signs back further down.
            if "azimuth_from" in method.settings and notes.OWN_SIGNS not in reading.notes and turns_signs:
                yield new.with_habits(notes.OWN_SIGNS)


def _bearing_on(account: Account, methods: Iterable[OtherMethod]) -> Iterator[OtherMethod]:
    """Those that change a rule which a misfit rests on. Most methods end here, cheaply."""
    state, misfits = account.state, account.search.misfits
    above = (cell for index in misfits for cell in state.above(index, thresholds.ANCESTORS))
    grounds = {*misfits, *filter(state.passes_on, above)}
    for method in methods if misfits and account.is_widespread else ():
        with suppress(FormcalcError):
            if method.cause == "ellipsoid" or "length_unit" in method.settings:
                changed = state.evidence.traits.on_ellipsoid
                bears = bool(changed & grounds) and not _only_spoils_factors(method, state)
            else:
                # Signs that were turned above may show only in an entry far below.
                is_anywhere = method.cause == "convention" and len(account.search.reversed_signs) > 1
                changed = _changed_rules(account.reading.bound, method)
                bears = bool(changed if is_anywhere else changed & grounds)
            if bears:
                yield method


def _only_spoils_factors(method: OtherMethod, state: SearchState) -> bool:
    """Whether other constants would upset factors that are written and fit, and mend none that do not."""
    evidence, bound = state.evidence, state.evidence.bound
    ellipsoid = ELLIPSOIDS[method.name] if method.cause == "ellipsoid" else bound.ellipsoid
    constants = parameters(ellipsoid, method.settings.get("length_unit", bound.options["length_unit"]))
    spoiled = 0
    for index in evidence.traits.on_ellipsoid:
        fit, cell = state.fits[index], state.cells[index]
        if fit and fit.clue and cell.rule:
            try:
                value = cell.rule.plain(evidence.backend)(state.values, evidence.usable(constants))
            except NO_VALUE:
                return False
            would_fit = (
                abs(difference(cell, fit.clue.value, value)) <= (evidence.tolerance + 1) * fit.clue.unit + fit.slack
            )
            if would_fit and state.is_fault(index):
                return False
            spoiled += not would_fit and not state.is_fault(index)
    return spoiled > 1


_FORMULAS: WeakKeyDictionary[Graph, list[str]] = WeakKeyDictionary()
_CHANGED: WeakKeyDictionary[Graph, dict[str, frozenset[int]]] = WeakKeyDictionary()


def _changed_rules(bound: Bound, method: OtherMethod) -> frozenset[int]:
    known = _CHANGED.setdefault(bound.graph, {})
    if method.name not in known:
        ours = bound.graph
        if ours not in _FORMULAS:
            _FORMULAS[ours] = [formula(cell, ours.cells) for cell in ours.cells]
        theirs = bound.form.graph({**bound.options, **method.settings}, bound.texts, method.variant)
        known[method.name] = frozenset(
            cell.index
            for cell, text in zip(ours.cells, _FORMULAS[ours], strict=True)
            if cell.id not in theirs.by_id or text != formula(theirs.by_id[cell.id], theirs.cells)
        )
    return known[method.name]
