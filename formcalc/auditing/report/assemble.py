"""Putting a sheet's report together, from the search's best explanation of it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from formcalc.auditing import notes, thresholds
from formcalc.auditing.compare.evidence import difference
from formcalc.auditing.compare.rework import as_values, closures_of_coarse_work, reworked
from formcalc.auditing.compare.search_state import SearchState
from formcalc.auditing.report import sentences
from formcalc.auditing.report.check_findings import check_findings, refused_inputs
from formcalc.auditing.report.corrected_sheet import corrected_sheet
from formcalc.auditing.report.drift import from_written_inputs, rounded_inputs
from formcalc.auditing.report.effects import displacement_mm
from formcalc.auditing.report.entry_findings import EntryFindings
from formcalc.auditing.report.method_findings import (
    method_finding,
    or_else_no_fault,
    own_radius_note,
    with_lengths_in_one_unit,
)
from formcalc.auditing.report.results import Audit, Finding
from formcalc.auditing.report.trust import Trust, trust
from formcalc.auditing.report.verdicts import CHECKED, cell_verdicts, checked_by_identities, verdicts
from formcalc.auditing.report.why import costed_accounts
from formcalc.auditing.search.accounts import Account
from formcalc.auditing.search.open_identities import leave_ties_open
from formcalc.compute.bind import refuse_impossible_inputs
from formcalc.core.notation import Angle
from formcalc.core.notation.base import SECONDS_ALONE
from formcalc.core.phrases import sentence
from formcalc.core.sheet import Sheet
from formcalc.engine.graph import Failure
from formcalc.errors import FormcalcError


def report(sheet: Sheet, accounts: Sequence[Account], with_why: bool) -> Audit:
    """`accounts` come cheapest first."""
    best, why = accounts[0], costed_accounts(accounts) if with_why else ()
    search, state = best.search, best.state
    leave_ties_open(search)
    entries, graph = EntryFindings(search), state.evidence.graph
    findings = _findings(entries, accounts)
    by_index = verdicts(state, entries.decided)
    past_reach = _past_reach(entries)
    reasons = [*graph.cautions, *(one.message for one in past_reach if one.effect_mm)]
    stated_radius = next((setting.replaces for setting in best.reading.settings if setting.is_radius), None)
    if stated_radius and not _same_answers(entries, stated_radius.reading.start()):
        reasons.append(sentences.OWN_RADIUS)
    vouched = trust(search, findings, by_index, reasons)
    findings = with_lengths_in_one_unit(state, or_else_no_fault(accounts, findings))

    # Inputs are as written, whatever digits the work may have had for them.
    as_written = from_written_inputs(state, rounded_inputs(state), vouched.drifts)
    by_index |= {index: "rounding" for index in as_written if by_index.get(index) == "agrees"}
    tally = Counter(by_index.values())
    checked = sum(tally[verdict] for verdict in CHECKED)
    remarks = [own_radius_note(state, stated_radius.search)] if stated_radius else []
    remarks += _notes(entries, past_reach)
    if missed := [state.cells[drift.answer] for drift in vouched.drifts if drift.from_written is not None]:
        remarks.append(
            sentences.from_written_inputs([(c, entries.shown(c.index, as_written[c.index])) for c in missed])
        )
    return Audit(
        sheet,
        findings,
        checked,
        vouched.trusted,
        _summary(state, checked, len(by_index), findings, vouched),
        remarks,
        dict(tally),
        partial(cell_verdicts, state, by_index, as_written | entries.mended | entries.rights),
        partial(corrected_sheet, sheet, entries, best.reading, findings, bool(vouched.trusted)),
        {state.cells[index].id: verdict for index, verdict in vouched.answers.items()},
        why,
        best.cost,
        derived=graph.is_derived,
    )


def _summary(state: SearchState, checked: int, written: int, findings: list[Finding], vouched: Trust) -> str:
    graph = state.evidence.graph
    answers = (state.cells[index].notation for index in graph.answers)
    is_position = any(isinstance(notation, Angle) and notation.role == "latitude" for notation in answers)
    checks_inputs = bool(graph.checks or checked_by_identities(state))
    if vouched.trusted and not findings and not vouched.absent:
        return sentences.faultless(checked, written, is_position, checks_inputs)
    verdict = sentences.verdict(vouched.trusted, vouched.gap, is_position, checks_inputs, vouched.absent)
    return sentences.summary(checked, written, findings, verdict)


def _past_reach(entries: EntryFindings) -> list[Failure]:
    """By the unrounded work, since an answer that is printed to few places is no error of the method's."""
    state, graph = entries.state, entries.state.evidence.graph
    if any(habit.is_exact for habit in state.evidence.habits):
        return []
    if not graph.reaches or not (entries.faults or graph.failures(as_values(state, state.values), graph.reaches)):
        return []
    return graph.failures(as_values(state, entries.sound), graph.reaches)


def _same_answers(entries: EntryFindings, other: SearchState) -> bool:
    """Whether another working of the same graph reaches the same answers, on the ground or to the tolerance."""
    evidence, ours, theirs = entries.state.evidence, entries.sound, reworked(other)
    apart = displacement_mm(entries.state, ours, theirs, set(range(len(ours))))
    is_harmless = apart is not None and apart < thresholds.HARMLESS_MM
    # The ground speaks only for the answers that the form has put on it.
    on_ground = {part[0] for parts in evidence.graph.sensitivities for part in parts} if is_harmless else set()
    answers = zip(evidence.graph.answers, evidence.traits.answers, strict=True)
    cells = (evidence.cells[answer] for answer, written_as in answers if on_ground.isdisjoint(written_as))
    return all(
        abs(difference(cell, ours[cell.index], theirs[cell.index]))
        <= evidence.tolerance * evidence.unit(cell, ours[cell.index])
        for cell in cells
        if ours[cell.index] is not None and theirs[cell.index] is not None
    )


def _findings(entries: EntryFindings, accounts: Sequence[Account]) -> list[Finding]:
    """The gravest first, and the minor ones last."""
    state, count = entries.state, len(entries.faults)
    compared = state.compared if count else 0
    if count >= thresholds.HOPELESS_FAULTS and 2 * count > compared:
        entries.decided = {index: "unchecked" for index, fit in enumerate(state.fits) if fit}
        return [
            Finding(None, "check", "unknown", None, None, None, sentences.no_reading(min(count, compared), compared))
        ]
    impossible = list(_impossible_inputs(state))
    methods = [setting for setting in accounts[0].reading.settings if setting.method]
    findings = check_findings(entries, [one.replaces.search for one in methods if one.replaces])
    if findings:
        entries.excuse_closing_cells()
    findings += impossible or ([] if findings or entries.faults else refused_inputs(state))
    findings += [method_finding(one, accounts, bool(entries.faults)) for one in methods] + entries.findings()
    sizes = (float(one.effect_mm or ("inf" if one.kind in ("check", "method") else "0")) for one in findings)
    return [one for _, one in sorted(zip(sizes, findings, strict=True), key=lambda pair: (pair[1].minor, -pair[0]))]


def _impossible_inputs(state: SearchState) -> Iterator[Finding]:
    """Those that the work does not put right. One that is not even a value, such as 61 minutes, is an error."""
    bound = state.evidence.bound
    for index, entry in bound.written.items():
        if state.values[index] is None and (clue := state.evidence.clues[index]) and clue.written.flaw:
            cell = state.cells[index]
            if entry.flaw:
                refuse_impossible_inputs(bound)
                raise FormcalcError(entry.flaw, cell.id, bound.sheet.source)
            written = bound.texts.get(cell.id, "")
            message = sentences.impossible(cell, written, clue.written.flaw)
            yield Finding(cell.id, "check", "unknown", written, None, None, message)


def _notes(entries: EntryFindings, past_reach: list[Failure]) -> list[str]:
    state, evidence = entries.state, entries.state.evidence
    coarse = closures_of_coarse_work(state, entries.sound if entries.faults else state.values)
    has_seconds_alone = any(entry.quirk == SECONDS_ALONE for entry in evidence.bound.written.values())
    found = [
        *map(sentence, evidence.bound.doubts),
        *([notes.SECONDS_ALONE] if has_seconds_alone else []),
        *sorted({notes.shortcut(fit.shortcut) for fit in state.fits if fit and fit.shortcut}),
        *(habit.note for habit in evidence.habits),
        *(notes.suits_readings(failure.message) for failure in coarse),
        *map(sentence, (*evidence.graph.cautions, *(failure.message for failure in past_reach))),
    ]
    return list(dict.fromkeys(found))
