"""Answers that fit line by line only through something free, coarse or rounded, and do not follow from the inputs."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from formcalc.auditing import thresholds
from formcalc.auditing.compare.evidence import NO_VALUE, difference
from formcalc.auditing.compare.search_state import Kind, SearchState
from formcalc.auditing.report import sentences
from formcalc.auditing.report.effects import displacement_mm
from formcalc.auditing.report.verdicts import is_within_tolerance
from formcalc.core.notation import Written


class Drift(NamedTuple):
    answer: int
    why: str
    from_written: Any = None  # its value from the inputs as written, where only their rounding excuses it


def rounded_inputs(state: SearchState) -> set[int]:
    """Those that the work is taken to have had with other digits than are written, and that are no finding."""
    held = (index for index in state.assumptions if state.fits[index] is None and state.evidence.clues[index])
    return {i for i in held if state.kind(i) is Kind.REFINED or is_within_tolerance(state, i)} | state.evidence.rounded


def drifts(state: SearchState, lines: set[int], starts: list[int], answers: set[int]) -> Iterator[Drift]:
    """The `answers` rest on the `lines`, and those on the `starts`."""
    evidence, rounded = state.evidence, rounded_inputs(state)
    coarse = _too_coarse(state, lines.union(starts).difference(answers))
    if not (coarse or rounded) and lines.isdisjoint(evidence.freedom):
        return
    values: list[Any] = list(state.values)
    errors = list(state.spreads)
    for index in coarse.keys() - lines:
        errors[index] = min(errors[index], coarse[index])
    for index in rounded:
        if clue := evidence.clues[index]:
            values[index], errors[index] = clue.value, 0.0
    missed = _missed(state, sorted(lines), values, errors, coarse, answers)
    written = [state.values[index] if index in missed else value for index, value in enumerate(values)]
    for index in missed:
        ancestors = evidence.traits.ancestors(index)
        if not rounded.isdisjoint(ancestors):
            yield Drift(
                index, sentences.only_by_rounding(displacement_mm(state, values, written, set(missed))), values[index]
            )
        elif culprit := next((state.cells[i] for i in coarse if i in ancestors), None):
            yield Drift(index, sentences.too_coarse(culprit))
        else:
            blank = (state.cells[i] for i in sorted(lines & evidence.chosen) if not state.is_chosen(i))
            yield Drift(index, sentences.unshown_choice(next(blank, state.cells[index])))


def from_written_inputs(state: SearchState, rounded: set[int], drifted: Sequence[Drift]) -> dict[int, Written]:
    """The right values of the sound entries that read a rounded input, where they are not what is written."""
    values = {drift.answer: drift.from_written for drift in drifted if drift.from_written is not None}
    mark = state.mark()
    touched = [index for held in sorted(rounded & state.assumptions.keys()) for index in state.assume(held, None)]
    for index in touched:
        if (fit := state.fits[index]) and fit.clue and index not in state.evidence.identities:
            values.setdefault(index, fit.expected)
    state.take_back(mark)
    clues = {index: fit.clue.written for index in values if (fit := state.fits[index]) and fit.clue}
    rights = {
        index: state.evidence.entry(state.cells[index], values[index], clue.places) for index, clue in clues.items()
    }
    return {index: right for index, right in rights.items() if right[:3] != clues[index][:3]}


def _missed(
    state: SearchState,
    lines: list[int],
    values: list[Any],
    errors: list[float],
    coarse: dict[int, float],
    answers: set[int],
) -> list[int]:
    """Work the lines again, into `values`, and give the answers that lie outside all that rounding could add up to."""
    evidence, missed = state.evidence, []
    for cell in (state.cells[index] for index in lines):
        index, fit = cell.index, state.fits[cell.index]
        assert cell.rule and fit
        if state.is_chosen(index):
            errors[index] += fit.clue.unit / 2 if fit.clue else 0.0
            continue
        try:
            values[index], slack = cell.rule.bounded(evidence.backend)(values, errors, evidence.constants)
        except NO_VALUE:
            break
        unit = fit.clue.unit if fit.clue else 0.0
        if index in evidence.freedom and index not in evidence.chosen:
            slack += abs(fit.residual) if fit.clue else fit.slack
        miss = abs(difference(cell, fit.clue.value, values[index])) if fit.clue and index in answers else 0.0
        if miss > slack + (evidence.tolerance + 0.5) * unit:
            missed.append(index)
        errors[index] = slack + max(evidence.noise(cell, values[index]), coarse.get(index, unit))
    return missed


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
