"""Putting a sheet's report together, from the search's best explanation of it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from formcalc.auditing import notes, thresholds
from formcalc.auditing.compare.evidence import difference
from formcalc.auditing.compare.rework import as_values, reworked
from formcalc.auditing.compare.search_state import SearchState
from formcalc.auditing.report import sentences
from formcalc.auditing.report.check_findings import check_findings, refused_inputs
from formcalc.auditing.report.corrected_sheet import corrected_sheet
from formcalc.auditing.report.effects import displacement_mm
from formcalc.auditing.report.entry_findings import EntryFindings
from formcalc.auditing.report.method_findings import (
    method_finding,
    or_else_own_radius,
    own_radius_note,
    with_lengths_in_one_unit,
)
from formcalc.auditing.report.results import Audit, Finding
from formcalc.auditing.report.trust import trust
from formcalc.auditing.report.verdicts import CHECKED, cell_verdicts, checked_by_identities, verdicts
from formcalc.auditing.search.fewest_faults import Search
from formcalc.auditing.search.method_search import MethodFit
from formcalc.compute.bind import refuse_impossible_inputs
from formcalc.core.notation import Angle
from formcalc.core.notation.base import SECONDS_ALONE
from formcalc.core.phrases import sentence
from formcalc.core.sheet import Sheet
from formcalc.engine.graph import Failure
from formcalc.errors import FormcalcError

# Each other method that explains the sheet, with the search that it replaced.
Methods = Sequence[tuple[MethodFit, Search]]


def report(
    sheet: Sheet,
    search: Search,
    methods: Methods,
    on_stated_radius: Search | None = None,
    or_own_radius: Search | None = None,
) -> Audit:
    """`on_stated_radius` is the search that a radius of the computer's own replaced, if one did.

    `or_own_radius` is one on such a radius that would fit too, though a fault is likelier.
    """
    state, entries = search.state, EntryFindings(search)
    graph = state.evidence.graph
    findings = _findings(entries, methods)
    by_index = verdicts(state, entries.decided)
    tally = Counter(by_index.values())
    checked = sum(tally[verdict] for verdict in CHECKED)
    past_reach = _past_reach(entries)
    trusted, gap = trust(search, findings, by_index, past_reach)
    own_radius = [own_radius_note(state, on_stated_radius)] if on_stated_radius else []
    if trusted and on_stated_radius and not _same_answers(entries, on_stated_radius.state):
        trusted, gap = None, sentences.OWN_RADIUS
    if or_own_radius:
        findings = or_else_own_radius(state, or_own_radius.state, findings)
    findings = with_lengths_in_one_unit(state, findings)

    answers = (state.cells[index].notation for index in graph.answers)
    is_position = any(isinstance(notation, Angle) and notation.role == "latitude" for notation in answers)
    checks_inputs = bool(graph.checks or checked_by_identities(state))
    if trusted and not findings:
        summary = sentences.faultless(checked, len(by_index), is_position, checks_inputs)
    else:
        verdict = sentences.verdict(trusted, gap, is_position, checks_inputs)
        summary = sentences.summary(checked, len(by_index), findings, verdict)
    cells = partial(cell_verdicts, state, by_index, entries.mended | entries.rights)
    corrected = partial(corrected_sheet, sheet, entries, [fit for fit, _ in methods], findings, bool(trusted))
    return Audit(
        sheet,
        findings,
        checked,
        trusted,
        summary,
        own_radius + _notes(state, past_reach),
        dict(tally),
        cells,
        corrected,
    )


def _past_reach(entries: EntryFindings) -> list[Failure]:
    """By the unrounded work, since an answer that is printed to few places is no error of the method's."""
    state, graph = entries.state, entries.state.evidence.graph
    if not graph.reaches or not (entries.faults or graph.failures(as_values(state, state.values), graph.reaches)):
        return []
    return graph.failures(as_values(state, entries.sound), graph.reaches)


def _same_answers(entries: EntryFindings, other: SearchState) -> bool:
    """Whether another working of the same graph reaches the same answers, on the ground or to the tolerance."""
    evidence, ours, theirs = entries.state.evidence, entries.sound, reworked(other)
    apart = displacement_mm(entries.state, ours, theirs, set(range(len(ours))))
    is_harmless = apart is not None and apart < thresholds.HARMLESS_MM
    # The ground speaks only for the answers that the form has put on it.
    on_ground = {lever[0] for levers in evidence.graph.grounds for lever in levers} if is_harmless else set()
    answers = zip(evidence.graph.answers, evidence.traits.answers, strict=True)
    cells = (evidence.cells[answer] for answer, written_as in answers if on_ground.isdisjoint(written_as))
    return all(
        abs(difference(cell, ours[cell.index], theirs[cell.index]))
        <= evidence.tolerance * evidence.unit(cell, ours[cell.index])
        for cell in cells
        if ours[cell.index] is not None and theirs[cell.index] is not None
    )


def _findings(entries: EntryFindings, methods: Methods) -> list[Finding]:
    """The gravest first."""
    state, count = entries.state, len(entries.faults)
    compared = state.compared if count else 0
    if count >= thresholds.HOPELESS_FAULTS and 2 * count > compared:
        entries.decided = {index: "unchecked" for index, fit in enumerate(state.fits) if fit}
        return [
            Finding(None, "check", "unknown", None, None, None, sentences.no_reading(min(count, compared), compared))
        ]
    impossible = list(_impossible_inputs(state))
    findings = check_findings(entries, [replaced for _, replaced in methods])
    if findings:
        entries.excuse_closing_cells()
    findings += impossible or ([] if findings or entries.faults else refused_inputs(state))
    findings += [method_finding(*pair, bool(entries.faults)) for pair in methods] + entries.findings()
    return sorted(
        findings,
        key=lambda finding: -float(finding.effect_mm or ("inf" if finding.kind in ("check", "method") else "0")),
    )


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


def _notes(state: SearchState, past_reach: list[Failure]) -> list[str]:
    evidence = state.evidence
    has_seconds_alone = any(entry.quirk == SECONDS_ALONE for entry in evidence.bound.written.values())
    found = [
        *map(sentence, evidence.bound.doubts),
        *([notes.SECONDS_ALONE] if has_seconds_alone else []),
        *sorted({notes.shortcut(fit.shortcut) for fit in state.fits if fit and fit.shortcut}),
        *(habit.note for habit in evidence.habits),
        *([notes.FINER] if evidence.finer and not evidence.unrounded else []),
        *map(sentence, (*evidence.graph.cautions, *(failure.message for failure in past_reach))),
    ]
    return list(dict.fromkeys(found))
