"""The findings that a sheet was worked by another method than it states."""

from collections.abc import Sequence
from dataclasses import replace

from formcalc.auditing import costs, notes
from formcalc.auditing.causes.diagnosis import other_units
from formcalc.auditing.compare.rework import reworked
from formcalc.auditing.compare.search_state import SearchState
from formcalc.auditing.report import sentences
from formcalc.auditing.report.effects import displacement_mm, effect_text
from formcalc.auditing.report.entry_findings import EntryFindings
from formcalc.auditing.report.results import Finding
from formcalc.auditing.search.accounts import Account, Setting
from formcalc.auditing.search.faults import Search
from formcalc.core.notation import Length
from formcalc.core.phrases import joined
from formcalc.core.units import USUAL_UNITS, unit_title


def method_finding(setting: Setting, accounts: Sequence[Account], has_other_faults: bool) -> Finding:
    """`setting` is one of the cheapest account's."""
    assert setting.method and setting.replaces
    best, method, replaced = accounts[0], setting.method, setting.replaces.search
    worked = best.state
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

    left = {worked.cells[index].id for index in best.search.misfits}
    misfits = (replaced.state.cells[index].id for index in sorted(replaced.misfits))
    explained = tuple(id for id in misfits if id not in left and id in worked.evidence.bound.texts)
    ties = (one.reading.settings for one in accounts[1:] if one.cost < best.cost + costs.AS_GOOD)
    in_its_place = (one.method for tie in ties for one in tie if one.method and one not in best.reading.settings)
    as_good = list({one.name: one for one in in_its_place if one.name != method.name}.values())
    message = sentences.method(method.description, len(explained), effect, [one.name for one in as_good])
    if method.variant and has_other_faults:
        message = joined([message, sentences.WORKED_AGAIN])
    others = tuple(replace(finding(one.name, notes.worked(one.description)), tied=True) for one in as_good)
    if len(replaced.state.faults) == 1 and not has_other_faults:
        # The method explains only one entry, so that entry may simply be wrong.
        for fault in EntryFindings(replaced).findings():
            others += (replace(fault, tied=setting.replaces.cost < best.cost + costs.AS_GOOD),)
            message = joined([message, sentences.OR_ONE_ENTRY, fault.message])
    return replace(finding(method.name, message), spoiled=explained, alternatives=others)


def own_radius_note(state: SearchState, stated: Search) -> str:
    """It names the input, such as a latitude, whose miscopy would look the same on the `stated` radius."""
    note = notes.own_radius(state.evidence.bound.ellipsoid)
    explained = stated.state.faults - state.faults
    suspects = explained | {rival.cell for index in explained for rival in stated.alternatives(index)}
    inputs = [state.cells[index] for index in sorted(suspects) if state.cells[index].rule is None]
    return joined([note, *map(sentences.or_miscopied, inputs[:1])])


def or_else_no_fault(accounts: Sequence[Account], findings: list[Finding]) -> list[Finding]:
    """The findings, each saying so if a runner-up has a choice of the computer's in its place."""
    best, *others = accounts
    ours, instead = {words for words, _ in best.reading.priors}, dict[str | None, str]()
    for other in (other for other in others if other.cost < best.cost + costs.AS_GOOD):
        choices = [words for words, _ in other.reading.priors if words not in ours]
        is_radius = any(setting.is_radius and setting.words in choices for setting in other.reading.settings)
        if choices and other.state.fault_count < best.state.fault_count:
            theirs = {other.state.cells[index].id for index in other.state.faults}
            for id in {best.state.cells[index].id for index in best.state.faults} - theirs:
                instead.setdefault(
                    id, sentences.OR_OWN_RADIUS if is_radius else joined([sentences.OR_NO_FAULT, *choices])
                )
    return [
        replace(one, message=joined([one.message, instead[one.cell]])) if one.cell in instead else one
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
