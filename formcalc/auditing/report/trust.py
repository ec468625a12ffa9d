"""Whether a sheet's answers can be vouched for: only where checks that were made join them to its inputs."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from formcalc.auditing import thresholds
from formcalc.auditing.compare.evidence import NO_VALUE, difference
from formcalc.auditing.compare.search_state import Kind, SearchState
from formcalc.auditing.report import sentences
from formcalc.auditing.report.results import Finding
from formcalc.auditing.report.verdicts import is_within_tolerance
from formcalc.auditing.search.fewest_faults import Search
from formcalc.engine.graph import Cell, Failure

_PASSED = ("agrees", "rounding")
_FAILED = ("carried", "slip", "blunder")


class Trust(NamedTuple):
    trusted: bool | None
    gap: str = ""  # why it is None: the missing link, and the entry that would supply it


def trust(search: Search, findings: Sequence[Finding], verdicts: Mapping[int, str], past_reach: list[Failure]) -> Trust:
    state = search.state
    answers = state.evidence.traits.answers
    if _is_spoiled(state, findings, verdicts):
        return Trust(False)
    for reason in (*state.evidence.graph.cautions, *(one.message for one in past_reach if one.effect_mm)):
        return Trust(None, reason)
    checked = [index for cells in answers for index in cells if verdicts.get(index) in _PASSED]
    lines, starts = _above(state, checked or [cells[0] for cells in answers])
    twins = state.evidence.graph.twins
    passed = {*checked, *(index for pair in twins if not set(pair).isdisjoint(checked) for index in pair)}
    passed |= {index for index in state.evidence.graph.repeated_inputs if checked and index not in verdicts}
    gaps = (
        *_unfounded(search, _but_for_twins(state, starts, checked)),
        *(_unchecked(state, cells) for cells in answers if passed.isdisjoint(cells)),
    )
    if gaps or not answers:
        return Trust(None, gaps[0] if gaps else sentences.NO_ANSWER)
    return next((Trust(None, gap) for gap in _drifted(state, lines, starts, set(checked))), Trust(True))


def _is_spoiled(state: SearchState, findings: Sequence[Finding], verdicts: Mapping[int, str]) -> bool:
    """Whether an answer is wrong, or would be under any explanation that fits as well."""
    # A correction stands for its answer only where that is not on the sheet.
    corrections = state.evidence.traits.corrections
    superseded = {correction for answer, correction in corrections.items() if verdicts.get(answer) in _PASSED}
    answers = [index for cells in state.evidence.traits.answers for index in cells if index not in superseded]
    names = {state.cells[index].id for index in answers} if findings else set()
    for finding in findings:
        for one in (finding, *finding.alternatives):
            is_harmful = one.effect_mm is None or float(one.effect_mm) >= thresholds.HARMLESS_MM
            if one.cell in names or (one.kind != "slip" and is_harmful):
                return True
    return any(verdicts.get(index) in _FAILED for index in answers)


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


def _unfounded(search: Search, starts: list[int]) -> Iterator[str]:
    state, evidence = search.state, search.state.evidence
    texts = evidence.bound.texts
    for index in starts:
        cell, clue = state.cells[index], evidence.clues[index]
        if clue is None and index in evidence.graph.ranges:
            continue
        # Where the sheet shows a part of what an entry was worked from, that entry is no input.
        is_input = cell.rule is None or (cell.enterable and all(state.cells[i].id not in texts for i in cell.reads))
        if clue is None or not is_input:
            missing = _first_missing(state, cell)
            yield sentences.missing_link(missing, missing.id in texts)
        elif state.kind(index) is Kind.MENDED and not (
            is_within_tolerance(state, index) or _is_plain_slip(search, index)
        ):
            yield sentences.unsure_input(cell)


def _is_plain_slip(search: Search, index: int) -> bool:
    """Whether a miscopied input is certain. A blunder in an unwritten line below it would look much the same."""
    evidence = search.state.evidence
    is_shown = any(
        evidence.clues[reader] for reader in evidence.graph.readers[index] if reader not in evidence.identities
    )
    # An answer that alone bears on it may just as well be what is wrong.
    held, graph = search.state.assumptions[index], evidence.graph
    is_doubtful = not held.is_borne_out and held.anchor in set(graph.answers).difference(*graph.twins)
    return is_shown and not is_doubtful and search.diagnosis(index).cause != "unknown" and not search.rivals.get(index)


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


def _drifted(state: SearchState, lines: set[int], starts: list[int], answers: set[int]) -> Iterator[str]:
    """Answers that fit line by line only because a line was free or coarse, and do not follow from the inputs."""
    evidence = state.evidence
    coarse = _too_coarse(state, lines.union(starts).difference(answers))
    if not coarse and lines.isdisjoint(evidence.freedom):
        return
    values: list[Any] = list(state.values)
    errors = list(state.spreads)
    for index in coarse.keys() - lines:
        errors[index] = min(errors[index], coarse[index])
    for cell in (state.cells[index] for index in sorted(lines)):
        index, fit = cell.index, state.fits[cell.index]
        assert cell.rule and fit
        if state.is_chosen(index):
            errors[index] += fit.clue.unit / 2 if fit.clue else 0.0
            continue
        try:
            values[index], slack = cell.rule.bounded(evidence.backend)(values, errors, evidence.constants)
        except NO_VALUE:
            return
        unit = fit.clue.unit if fit.clue else 0.0
        if index in evidence.freedom and index not in evidence.chosen:
            slack += abs(fit.residual) if fit.clue else fit.slack
        if fit.clue and index in answers:
            miss = abs(difference(cell, fit.clue.value, values[index]))
            if miss > slack + (evidence.tolerance + 0.5) * unit:
                blank = (state.cells[i] for i in sorted(lines & evidence.chosen) if not state.is_chosen(i))
                culprit = next((state.cells[i] for i in coarse if i in evidence.traits.ancestors(index)), None)
                yield sentences.too_coarse(culprit) if culprit else sentences.unshown_choice(next(blank, cell))
        errors[index] = slack + max(evidence.noise(cell, values[index]), coarse.get(index, unit))


def _too_coarse(state: SearchState, indices: set[int]) -> dict[int, float]:
    """The entries that have dropped more places than a page's working precision explains, with what it would."""
    found = {}
    for index in sorted(indices):
        cell, clue = state.cells[index], state.evidence.clues[index]
        if clue and (clue.written.places < cell.places or clue.written.coarse > 1):
            allowed = thresholds.COARSE_UNITS * state.evidence.unit(cell, clue.value)
            if clue.unit > 2 * allowed:
                found[index] = allowed
    return found
