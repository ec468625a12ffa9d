"""The findings that no entry explains: a check that fails, or an identity that does not hold."""

from collections.abc import Sequence
from dataclasses import replace

from formcalc.auditing import thresholds
from formcalc.auditing.compare.rework import failed_checks, gap_as_written, reworked
from formcalc.auditing.compare.search_state import Kind, SearchState
from formcalc.auditing.report import sentences
from formcalc.auditing.report.effects import effect_text, looseness_mm
from formcalc.auditing.report.entry_findings import EntryFindings
from formcalc.auditing.report.results import Finding
from formcalc.auditing.search.faults import Search
from formcalc.core.phrases import Phrase, sentence
from formcalc.engine.graph import Failure


def check_findings(entries: EntryFindings, replaced: Sequence[Search]) -> list[Finding]:
    """What still fails once every fault is put right. `replaced` are the searches that other methods replaced."""
    state = entries.state
    failures = failed_checks(state, entries.sound if entries.faults else state.values)
    if failures and entries.faults and not failed_checks(state, entries.search.from_reported_inputs()):
        failures = []  # they failed only on the rough values that those inputs were solved to
    if failures and any(not failed_checks(search.state, reworked(search.state)) for search in replaced):
        failures = []  # it is the other method that fails
    if failures and state.assumptions:
        doubt = 2 * looseness_mm(state, entries.sound)
        failures = [failure for failure in failures if not 0 < (failure.effect_mm or 0) <= doubt]
    # The closures may hold more than the field work's error, or be other closures than the form's.
    is_solved = any(held.kind is not Kind.REFINED for held in state.assumptions.values())
    if is_solved or entries.faults or any(habit.rules for habit in state.evidence.habits):
        failures = [failure._replace(suspects=()) for failure in failures]
    # Checks that point to the same entries are one finding. The last says the most.
    failures = list({failure.suspects or failure.message: failure for failure in failures}.values())
    return [*(_failed_check(state, failure) for failure in failures), *_broken_identities(entries)]


def refused_inputs(state: SearchState) -> list[Finding]:
    """Inputs that are each possible, but that the form would not work from together, as sides that make no triangle."""
    why = state.evidence.joint_refusal(state.values)
    return [Finding(None, "check", "unknown", None, None, None, sentences.check(Phrase(why)))] if why else []


def _failed_check(state: SearchState, failure: Failure) -> Finding:
    effect = effect_text(failure.effect_mm)
    evidence, named = state.evidence, list[Finding]()
    for index, value in failure.suspects:
        cell, clue = state.cells[index], evidence.clues[index]
        likely = evidence.entry(cell, evidence.backend.number(value), clue.written.places if clue else cell.places)
        written, expected = evidence.bound.texts.get(cell.id), cell.notation.write(likely)
        if clue and likely[:3] == clue.written[:3]:
            continue
        named.append(
            Finding(
                cell.id,
                "check",
                "unknown",
                written,
                expected,
                effect,
                sentences.suspect(cell, expected),
                tied=bool(named),
            )
        )
    if not named:
        return Finding(None, "check", "unknown", None, None, effect, sentences.check(failure.message))
    return replace(named[0], message=sentence(failure.message), alternatives=tuple(named[1:]))


def _broken_identities(entries: EntryFindings) -> list[Finding]:
    """One finding, however many fail: they share their entries, and nothing says which of those is wrong."""
    state, evidence = entries.state, entries.state.evidence
    broken = sorted(index for index in state.faults if index in evidence.identities)
    if not broken:
        return []
    misses, listed = [], set[int]()
    for index in broken:
        identity = evidence.graph.identities[index - evidence.identities.start]
        gap = gap_as_written(state, index)
        misses.append(sentences.miss(identity, gap) if gap else sentences.once_others_corrected(identity))
        listed |= {above for above in state.above(index, thresholds.ANCESTORS) if evidence.clues[above]}
    cells = [state.cells[index] for index in sorted(listed) if state.cells[index].id in evidence.bound.texts]
    return [
        Finding(
            None,
            "check",
            "unknown",
            None,
            None,
            None,
            sentences.disagreement(misses, cells),
            (),
            entries.explaining(broken[0]),
        )
    ]
