"""The findings that a sheet was worked by another method than it states."""

from dataclasses import replace

from formcalc.auditing import notes
from formcalc.auditing.causes.diagnosis import other_units
from formcalc.auditing.compare.rework import reworked
from formcalc.auditing.compare.search_state import SearchState
from formcalc.auditing.report import sentences
from formcalc.auditing.report.effects import displacement_mm, effect_text
from formcalc.auditing.report.entry_findings import EntryFindings
from formcalc.auditing.report.results import Finding
from formcalc.auditing.search.fewest_faults import Search
from formcalc.auditing.search.method_search import MethodFit
from formcalc.core.notation import Length
from formcalc.core.phrases import joined
from formcalc.core.units import USUAL_UNITS, unit_title


def method_finding(explained: MethodFit, replaced: Search, has_other_faults: bool) -> Finding:
    """`replaced` is the search of the sheet without that method."""
    worked, method = explained.search.state, explained.method
    # Both workings start from the inputs as the other method reads them.
    declared = SearchState(replaced.state.evidence)
    theirs = {cell.id: value for cell, value in zip(worked.cells, reworked(worked), strict=True)}
    for cell in declared.cells:
        if declared.fits[cell.index] is None and method.cause != "convention" and "angles" not in method.settings:
            declared.values[cell.index] = theirs.get(cell.id)
    other = [theirs.get(cell.id) for cell in declared.cells]
    effect = displacement_mm(declared, reworked(declared), other, set(range(len(other))))

    def finding(name: str, message: str) -> Finding:
        return Finding(None, "method", method.cause, method.declared or None, name, effect_text(effect), message)

    as_good = explained.as_good
    message = sentences.method(method.description, len(explained.explained), effect, [one.name for one in as_good])
    if method.variant and has_other_faults:
        message = joined([message, sentences.WORKED_AGAIN])
    others = tuple(finding(one.name, sentences.worked(one.description)) for one in as_good)
    if len(replaced.state.faults) == 1 and not has_other_faults:
        # The method explains only one entry, so that entry may simply be wrong.
        for fault in EntryFindings(replaced).findings():
            others += (fault,)
            message = joined([message, sentences.OR_ONE_ENTRY, fault.message])
    return replace(finding(method.name, message), spoiled=tuple(explained.explained), alternatives=others)


def own_radius_note(state: SearchState, stated: Search) -> str:
    """It names the input, such as a latitude, whose miscopy would look the same on the `stated` radius."""
    note = notes.own_radius(state.evidence.bound.ellipsoid)
    explained = stated.state.faults - state.faults
    suspects = explained | {rival.cell for index in explained for rival in stated.rivals.get(index, ())}
    inputs = [state.cells[index] for index in sorted(suspects) if state.cells[index].rule is None]
    return joined([note, *map(sentences.or_miscopied, inputs[:1])])


def or_else_own_radius(state: SearchState, on_own_radius: SearchState, findings: list[Finding]) -> list[Finding]:
    """The findings, each saying so if a radius of the computer's own would account for it."""
    explained = {state.cells[index].id for index in state.faults - on_own_radius.faults}
    return [
        replace(one, message=joined([one.message, sentences.OR_OWN_RADIUS])) if one.cell in explained else one
        for one in findings
    ]


def with_lengths_in_one_unit(state: SearchState, findings: list[Finding]) -> list[Finding]:
    """Where every length is written in another unit than the work has, that is one difference of method."""
    bound = state.evidence.bound
    slips = [finding for finding in findings if finding.kind == "slip" and finding.cause == "unit"]
    if not slips:
        return findings
    lengths = [index for index in bound.written if isinstance(state.cells[index].notation, Length)]
    if {state.cells[index].id for index in lengths} != {slip.cell for slip in slips}:
        return findings
    units = [unit for unit in USUAL_UNITS if all(unit in other_units(state, index) for index in lengths)]
    if not units:
        return findings
    declared = bound.options["length_unit"]
    message = sentences.lengths_in(unit_title(units[0]), unit_title(declared), slips)
    whole = Finding(None, "method", "unit", declared, units[0], slips[0].effect_mm, message, (), tuple(slips))
    return [whole if finding is slips[0] else finding for finding in findings if finding not in slips[1:]]
