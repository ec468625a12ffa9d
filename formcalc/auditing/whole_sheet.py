"""Explanations of a whole sheet: another ellipsoid, unit, convention or known variant."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from formcalc.auditing.evidence import Evidence
from formcalc.auditing.reading import Kind, Reading
from formcalc.auditing.recovery import recover
from formcalc.auditing.search import Search, budget_for, searched
from formcalc.binding import Bound, bind
from formcalc.ellipsoid import ELLIPSOIDS
from formcalc.engine.formula import formula
from formcalc.engine.graph import Graph
from formcalc.errors import FormcalcError
from formcalc.sheet import overridden
from formcalc.units import METRES

# Of ellipsoids that a sheet's places cannot tell apart, these are named first.
_WIDELY_USED = ("wgs-84", "grs-80", "international-1924", "clarke-1866", "bessel-1841", "everest-1830-1937")
_FINALISTS = 3
_UNITS = {
    "m": "metres",
    "us-ft": "US survey feet",
    "intl-ft": "international feet",
    "indian-ft": "Indian feet",
    "toise": "toises",
}


class Theory(NamedTuple):
    """Another way in which the sheet may have been worked."""

    cause: str
    declared: str
    name: str
    description: str  # completes "The sheet was worked ..."
    settings: Mapping[str, Any]
    variant: str | None = None


class Explained(NamedTuple):
    theory: Theory
    search: Search
    misfits: set[int]  # the entries that did not fit under the theory, before its search
    explained: list[str]  # the entries that it accounts for
    as_good: list[Theory]


def first_reading(bound: Bound, tolerance: float) -> Reading:
    reading = Reading(Evidence(bound, tolerance))
    recover(reading, budget_for(reading))
    return reading


def at_its_own_places(reading: Reading) -> Reading:
    """A sheet that does not state its places is read at those of its logarithms, if it then fits better."""
    evidence, bound = reading.evidence, reading.evidence.bound
    if not reading.wrong or "places" in bound.sheet.options:
        return reading
    usual = bound.options["places"]
    main = (index for index in bound.written if reading.cells[index].places == usual)
    counts = Counter(bound.written[index].places for index in main if reading.cells[index].notation.logarithmic)
    if not counts or (places := counts.most_common(1)[0][0]) == usual:
        return reading
    try:
        other = first_reading(bind(overridden(bound.sheet, {"places": places})), evidence.tolerance)
    except FormcalcError:
        return reading
    return other if len(other.wrong) < len(reading.wrong) else reading


def explain_whole(search: Search, misfits: set[int], spent: set[str]) -> Explained | None:
    """The theory that explains the sheet with no more faults, itself counted as one, than `search` found.

    `misfits` are the entries that did not fit before that search; `spent` are causes already named.
    """
    reading = search.reading
    bound, faults = reading.evidence.bound, len(reading.faults)
    if not faults or 50 * len(misfits) < len(bound.written) - 200:
        return None
    # One fault that the entries around it pin down needs no theory.
    alone = faults == 1 and not _rests_on_unwritten_cells(reading, misfits)
    grounds = [{index, *(cell for cell in reading.above(index, 200) if reading.passes_on(cell))} for index in misfits]
    hopefuls: list[tuple[Theory, Reading]] = []
    allowance = 4 * budget_for(reading)
    for theory in _theories(bound, only_variants=alone):
        needed = 1 if theory.cause == "variant" else 2
        # Once a theory leaves nothing to explain, only others of its kind can be as good.
        if allowance < 0 or (hopefuls and not hopefuls[0][1].wrong and hopefuls[0][0].cause != theory.cause):
            break
        try:
            if theory.cause in spent or not _may_explain(theory, reading, grounds, needed):
                continue
            other = first_reading(_rebound(bound, theory), reading.evidence.tolerance)
        except FormcalcError:
            continue
        allowance -= other.steps
        if len(other.wrong) <= len(misfits) - needed:
            hopefuls.append((theory, other))
            hopefuls.sort(key=lambda hopeful: (len(hopeful[1].wrong), hopeful[1].strain))
            del hopefuls[2 * _FINALISTS :]
    finalists: list[Explained] = []
    for theory, other in hopefuls:
        if len(finalists) < _FINALISTS or not other.wrong:
            left = {other.cells[index].id for index in other.wrong}
            explained = [id for index in sorted(misfits) if (id := reading.cells[index].id) not in left]
            still_wrong = set(other.wrong)
            finalists.append(Explained(theory, searched(other), still_wrong, explained, []))

    def score(finalist: Explained) -> tuple[int, float]:
        return len(finalist.search.reading.faults), round(finalist.search.reading.strain, 6)

    best = min(finalists, key=score, default=None)
    if best is None or score(best)[0] + 1 > faults:
        return None
    best.as_good.extend(other.theory for other in finalists if other is not best and score(other) == score(best))
    return best


def _rests_on_unwritten_cells(reading: Reading, misfits: set[int]) -> bool:
    return any(
        reading.evidence.clues[read] is None and reading.kind(read) is not Kind.RECOVERED
        for index in misfits
        for read in reading.cells[index].reads
    )


def _theories(bound: Bound, only_variants: bool) -> Iterator[Theory]:
    options = bound.options
    for variant in bound.method.variants:
        if not variant.options:
            yield Theory("variant", "", variant.name, variant.description, {}, variant.name)
        elif any(options[name] != value for name, value in variant.options.items()):
            yield Theory("variant", "", variant.name, variant.description, variant.options)
    if only_variants:
        return
    origin = "north" if options["azimuth_from"] == "south" else "south"
    side = "east" if options["longitude_positive"] == "west" else "west"
    azimuths = {"azimuth_from": origin}, f"azimuths counted from {origin}"
    longitudes = {"longitude_positive": side}, f"{side} longitudes positive"
    for chosen in ([azimuths], [longitudes], [azimuths, longitudes]):
        settings = {name: value for setting, _ in chosen for name, value in setting.items()}
        declared = ", ".join(options[name] for name in settings)
        description = "with " + " and ".join(words for _, words in chosen)
        yield Theory("convention", declared, ", ".join(settings.values()), description, settings)
    for name, option in bound.method.all_options.items():
        if option.allowed == tuple(METRES):
            declared = options[name] or options["length_unit"]
            subject = name.removesuffix("_unit") + "s"
            for unit in (unit for unit in METRES if unit != declared):
                description = f"with {subject} in {_UNITS[unit]}, not {_UNITS[declared]}"
                yield Theory("unit", declared, unit, description, {name: unit})
    for id in dict.fromkeys((*_WIDELY_USED, *ELLIPSOIDS)):
        if ELLIPSOIDS[id] != bound.ellipsoid:
            description = f"on the ellipsoid {ELLIPSOIDS[id].name}, not {bound.ellipsoid.name}"
            yield Theory("ellipsoid", bound.ellipsoid.id, id, description, {"ellipsoid": id})


def _rebound(bound: Bound, theory: Theory) -> Bound:
    sheet = overridden(bound.sheet, theory.settings)
    if theory.cause == "ellipsoid":
        return bound._replace(sheet=sheet, ellipsoid=ELLIPSOIDS[theory.name])
    return bind(sheet, theory.variant)


def _may_explain(theory: Theory, reading: Reading, grounds: list[set[int]], needed: int) -> bool:
    """Whether enough misfits rest on a rule that the theory changes. Most theories end here, cheaply."""
    evidence = reading.evidence
    if theory.cause == "ellipsoid" or "length_unit" in theory.settings:
        changed = evidence.traits.on_ellipsoid
    elif theory.cause == "unit":
        return True
    else:
        changed = _changed_rules(evidence.bound, theory)
    return sum(not changed.isdisjoint(cells) for cells in grounds) >= needed


_CHANGED: WeakKeyDictionary[Graph, dict[str, frozenset[int]]] = WeakKeyDictionary()


def _changed_rules(bound: Bound, theory: Theory) -> frozenset[int]:
    known = _CHANGED.setdefault(bound.graph, {})
    if theory.name not in known:
        ours = bound.graph
        theirs = bound.method.graph({**bound.options, **theory.settings}, bound.texts, theory.variant)
        known[theory.name] = frozenset(
            cell.index
            for cell in ours.cells
            if cell.id not in theirs.by_id or formula(cell, ours.cells) != formula(theirs.by_id[cell.id], theirs.cells)
        )
    return known[theory.name]
