"""The first reading of a sheet, allowing for those habits of its computer that are no fault."""

from collections import Counter
from dataclasses import replace

from formcalc.auditing.consequences import afresh
from formcalc.auditing.evidence import Evidence
from formcalc.auditing.reading import NO_VALUE, Reading
from formcalc.auditing.recovery import recover
from formcalc.auditing.search import budget_for
from formcalc.binding import Bound, bind
from formcalc.errors import FormcalcError
from formcalc.notation import AZIMUTH, ILLEGIBLE
from formcalc.sheet import overridden


def first_reading(bound: Bound, tolerance: float) -> Reading:
    reading = Reading(Evidence(bound, tolerance))
    if _takes_azimuths_as_written(reading):
        reading = Reading(Evidence(bound, tolerance, free_signs=True))
    recover(reading, budget_for(reading))
    return _with_more_places(reading) or reading


def _with_more_places(reading: Reading) -> Reading | None:
    """The reading of a computer who carried more places than he wrote, if exact work bears that out."""
    evidence = reading.evidence
    near = [] if evidence.finer else [index for index in reading.wrong if _is_within_rounding(reading, index)]
    exact = afresh(reading) if near else []
    # A form may allow a size to be written with its sign.
    if not any(exact[i] is not None and reading.admits(i, sign * exact[i]) for i in near for sign in (1, -1)):
        return None
    other = Reading(Evidence(evidence.bound, evidence.tolerance, evidence.free_signs, finer=True))
    recover(other, budget_for(other))
    return other if len(other.wrong) < len(reading.wrong) else None


def _is_within_rounding(reading: Reading, index: int) -> bool:
    evidence, cell, fit = reading.evidence, reading.cells[index], reading.fits[index]
    assert cell.rule and fit and fit.clue
    if not reading.wrong.isdisjoint(cell.reads):
        return False  # a slip above would look the same
    spreads = {read: evidence.unit(reading.cells[read], reading.values[read] or 0) / 2 for read in cell.reads}
    try:
        _, slack = cell.rule.bounded(evidence.backend)(reading.values, spreads, evidence.constants)
    except NO_VALUE:
        return False
    return bool(abs(fit.residual) <= slack + 2 * fit.slack + fit.clue.unit)


def _takes_azimuths_as_written(reading: Reading) -> bool:
    """Whether azimuths that the form would turn by 180° have their sine and cosine taken as they stand.

    The signs then differ from ours down to wherever that computer chose to turn them back.
    """
    bound = reading.evidence.bound
    if bound.options["azimuth_from"] == bound.method.azimuth_from:
        return False
    turned = reading.reversed_signs()
    return sum(any(reading.cells[read].notation == AZIMUTH for read in cell.reads) for cell in turned) > 1


def is_widespread(misfits: int, bound: Bound) -> bool:
    """Whether a long sheet has enough misfits to be worth building again in another shape."""
    return 50 * misfits >= len(bound.written) - 200


def with_lost_inputs(reading: Reading) -> Reading:
    """An input that the form can do without is taken as illegible, where several entries show that it was used."""
    bound = reading.evidence.bound
    for id in bound.method.outline if len(reading.wrong) > 1 and is_widespread(len(reading.wrong), bound) else ():
        cell = bound.graph.by_id.get(id)
        if cell and cell.enterable and id not in bound.texts and not bound.graph.readers[cell.index]:
            try:
                lost = bind(replace(bound.sheet, entries={**bound.sheet.entries, id: ILLEGIBLE}))
            except FormcalcError:
                continue
            other = first_reading(lost, reading.evidence.tolerance)
            # Entries that can no longer be checked count against it.
            if len(reading.wrong) - len(other.wrong) > max(1, (reading.compared - other.compared) // 2):
                return other
    return reading


def at_its_own_places(reading: Reading) -> Reading:
    """A sheet that does not state its places is read at those of its logarithms, unless it then fits worse."""
    evidence, bound = reading.evidence, reading.evidence.bound
    if not (reading.wrong or bound.graph.checks) or "places" in bound.sheet.options:
        return reading
    usual = bound.options["places"]
    main = (index for index, entry in bound.written.items() if entry.sign and reading.cells[index].places == usual)
    counts = Counter(bound.written[index].places for index in main if reading.cells[index].notation.logarithmic)
    if not counts or (places := counts.most_common(1)[0][0]) == usual:
        return reading
    try:
        other = first_reading(bind(overridden(bound.sheet, {"places": places})), evidence.tolerance)
    except FormcalcError:
        return reading
    return other if len(other.wrong) <= len(reading.wrong) else reading
