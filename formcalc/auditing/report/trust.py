"""Whether a sheet's answers can be vouched for: only where checks that were made join them to its inputs."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from formcalc.auditing import thresholds
from formcalc.auditing.compare.rework import below
from formcalc.auditing.compare.search_state import Kind, SearchState
from formcalc.auditing.report import sentences
from formcalc.auditing.report.drift import Drift, drifts
from formcalc.auditing.report.results import Finding
from formcalc.auditing.report.verdicts import is_within_tolerance
from formcalc.auditing.search.faults import Search
from formcalc.engine.graph import Cell

_PASSED = ("agrees", "rounding")
_FAILED = ("carried", "slip", "blunder")


class Trust(NamedTuple):
    """By the index of each answer's cell. A verdict that is None has a gap: the missing link, in words."""

    answers: dict[int, bool | None]
    trusted: bool | None
    gap: str = ""
    absent: Sequence[Cell] = ()  # answers that the sheet does not give, in any cell
    drifts: Sequence[Drift] = ()


def trust(search: Search, findings: Sequence[Finding], verdicts: Mapping[int, str], reasons: Sequence[str]) -> Trust:
    """`reasons` speak against every answer."""
    state, graph = search.state, search.state.evidence.graph
    cells_of = dict(zip(graph.answers, state.evidence.traits.answers, strict=True))
    checked = [index for cells in cells_of.values() for index in cells if verdicts.get(index) in _PASSED]
    lines, starts = _above(state, checked or [cells[0] for cells in cells_of.values()])
    unfounded = dict(_unfounded(search, _but_for_twins(state, starts, checked)))
    inherited = _inherited(state, lines, unfounded)
    drifted = list(drifts(state, lines, starts, set(checked)))
    own_gaps = inherited | {drift.answer: drift.why for drift in drifted if drift.answer not in inherited}
    spoiled, passed = _spoiled(state, findings, verdicts), set(checked)
    stood_in_for = {index for pair in graph.twins if not passed.isdisjoint(pair) for index in pair}
    last_slips = _last_slips(state, verdicts) if findings else set()

    answers: dict[int, bool | None] = dict.fromkeys(cells_of)
    gaps, absent = [*reasons], []
    for answer, cells in cells_of.items():
        if answer in spoiled:
            answers[answer] = False
        elif not passed.isdisjoint(cells):
            own = [own_gaps[index] for index in cells if index in passed and index in own_gaps]
            answers[answer] = None if own or reasons else True
            gaps += own
        elif answer in stood_in_for or (checked and answer in graph.repeated_inputs and answer not in verdicts):
            continue
        elif checked and verdicts.keys().isdisjoint(cells) and answer not in last_slips:
            absent.append(state.cells[cells[-1]])
        else:
            gaps += [*unfounded.values(), _unchecked(state, cells)]
    if spoiled or (not answers and any(finding.kind != "slip" for finding in findings)):
        return Trust(answers, False, drifts=drifted)
    if gaps or not answers:
        return Trust(answers, None, gaps[0] if gaps else sentences.NO_ANSWER, drifts=drifted)
    return Trust(answers, True, absent=absent)


def _spoiled(state: SearchState, findings: Sequence[Finding], verdicts: Mapping[int, str]) -> set[int]:
    """The answers that are wrong, or would be under any explanation that fits as well."""
    graph, traits = state.evidence.graph, state.evidence.traits
    if not findings:
        return set()
    wrong = {index for index, verdict in verdicts.items() if verdict in _FAILED}
    for one in (one for finding in findings for one in (finding, *finding.alternatives)):
        index = graph.by_id[one.cell].index if one.cell in graph.by_id and one.cell else None
        wrong.update(() if index is None else (index,))
        if one.kind != "slip" and (one.effect_mm is None or float(one.effect_mm) >= thresholds.HARMLESS_MM):
            if index is None or one.kind != "blunder":
                return set(graph.answers)
            wrong.update(below(state, index))
    # A correction stands for its answer only where that is not on the sheet.
    wrong -= {correction for answer, correction in traits.corrections.items() if verdicts.get(answer) in _PASSED}
    return {answer for answer, cells in zip(graph.answers, traits.answers, strict=True) if not wrong.isdisjoint(cells)}


def _last_slips(state: SearchState, verdicts: Mapping[int, str]) -> set[int]:
    """The cells below each slip at which the page stops. Such an entry stands for the answers that it would give."""
    slips = (below(state, index) for index, verdict in verdicts.items() if verdict == "slip")
    return {index for cells in slips if verdicts.keys().isdisjoint(cells) for index in cells}


def _inherited(state: SearchState, lines: set[int], gaps: Mapping[int, str]) -> dict[int, str]:
    """For each line, the first gap among the cells that it rests on."""
    found = dict(gaps)
    for index in sorted(lines) if gaps else ():
        if gap := next((found[read] for read in sorted(state.cells[index].reads) if read in found), ""):
            found[index] = gap
    return found


def _above(state: SearchState, answers: list[int]) -> tuple[set[int], list[int]]:
    """The cells that the answers rest on: those that follow from others, and those that the work starts from."""
    seen, waiting, starts = set(answers), list(answers), []
    cells, fits = state.cells, state.fits
    while waiting:
        index = waiting.pop()
        if fits[index] is None:
            starts.append(index)
            continue
        for read in cells[index].reads:
            if read not in seen:
                seen.add(read)
                waiting.append(read)
    return seen.difference(starts), sorted(starts)


def _but_for_twins(state: SearchState, starts: list[int], checked: list[int]) -> list[int]:
    """One lost input is no gap where its work ends on answers that were also reached, and checked, without it."""
    evidence, twins = state.evidence, state.evidence.graph.twins
    lost = [index for index in starts if evidence.clues[index] is None]
    if len(lost) != 1 or not twins or not all(evidence.clues[index] for pair in twins for index in pair):
        return starts
    if all(any(i in checked and lost[0] not in evidence.traits.ancestors(i) for i in pair) for pair in twins):
        return [index for index in starts if index not in lost]
    return starts


def _unfounded(search: Search, starts: list[int]) -> Iterator[tuple[int, str]]:
    state, evidence = search.state, search.state.evidence
    texts = evidence.bound.texts
    for index in starts:
        cell, clue = state.cells[index], evidence.clues[index]
        if clue is None and index in evidence.graph.ranges:
            continue
        if clue is None or not evidence.is_input(cell):
            missing = _first_missing(state, cell)
            yield index, sentences.missing_link(missing, missing.id in texts)
        elif state.kind(index) is Kind.MENDED and not (
            is_within_tolerance(state, index) or _is_plain_slip(search, index)
        ):
            yield index, sentences.unsure_input(cell)


def _is_plain_slip(search: Search, index: int) -> bool:
    """Whether a miscopied input is certain. A blunder in an unwritten line below it would look much the same."""
    evidence = search.state.evidence
    is_shown = any(
        evidence.clues[reader] for reader in evidence.graph.readers[index] if reader not in evidence.identities
    )
    # An answer that alone bears on it may just as well be what is wrong.
    held, graph = search.state.assumptions[index], evidence.graph
    is_doubtful = not held.is_borne_out and held.anchor in set(graph.answers).difference(*graph.twins)
    return (
        is_shown and not is_doubtful and search.diagnosis(index).cause != "unknown" and not search.alternatives(index)
    )


def _first_missing(state: SearchState, cell: Cell) -> Cell:
    """The input that the sheet would need, for this cell to follow from its inputs."""
    clues = state.evidence.clues
    while cell.rule and not (cell.enterable and clues[cell.index] is None):
        lacking = [read for read in cell.reads if state.fits[read] is None and clues[read] is None]
        if not lacking:
            break
        cell = state.cells[lacking[0]]
    return cell


def _unchecked(state: SearchState, cells: Sequence[int]) -> str:
    texts = state.evidence.bound.texts
    cell = next((state.cells[index] for index in cells if state.cells[index].id in texts), state.cells[cells[-1]])
    if state.evidence.clues[cell.index] is None:
        return sentences.missing_answer(cell, cell.id in texts)
    # An answer that fixed a missing input has checked nothing.
    used_for = (index for index, held in state.assumptions.items() if held.anchor == cell.index)
    missing = _first_missing(state, state.cells[next(used_for, cell.index)])
    return sentences.missing_link(missing, missing.id in texts)
