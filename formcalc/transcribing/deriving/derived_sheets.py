"""A page's steps as sheets. The audit names a failing step's wrong number, and what it cannot settle is a suspect."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, groupby
from typing import NamedTuple

from formcalc.auditing.auditor import audit_bound
from formcalc.auditing.report.results import Finding
from formcalc.auditing.report.withheld import DRAFT
from formcalc.auditing.thresholds import MINOR_UNITS, TOLERANCE
from formcalc.compute.bind import bind
from formcalc.errors import FormcalcError
from formcalc.transcribing.derived_report import retold, unexplained
from formcalc.transcribing.deriving import costs
from formcalc.transcribing.deriving.chosen_steps import Steps
from formcalc.transcribing.deriving.derived_form import DerivedForm, in_words
from formcalc.transcribing.deriving.numbers import Number
from formcalc.transcribing.deriving.steps import Step
from formcalc.transcribing.figures.readings import Figures
from formcalc.transcribing.second_look import CLOSE_SECOND, UNSURE
from formcalc.transcribing.to_sheets import DRAFT_NOTE, UNTIL_CHECKED, hidden_text_notes, spot_of
from formcalc.transcribing.transcript import Derivation, Spot, Transcript, Unplaced

_MOST_NUMBERS = 400  # to a sheet, which leaves room for those that it reads from others


def derived_transcripts(figures: Figures, numbers: Sequence[Number], steps: Steps) -> Iterator[Transcript]:
    """One for each page that has arithmetic among `numbers`, or for each part of a long one."""
    for _, on_page in groupby(numbers, lambda number: number.reading.page):
        for part in _parts(list(on_page), steps):
            own = {number: steps.of[number] for number in part if number in steps.of}
            # Any page repeats a number now and then.
            proofs = (steps.evidence[number] for number, step in own.items() if not step.operation.is_copy)
            if sum(max(proof - costs.STEP, 0) for proof in proofs) > costs.PAGE:
                transcript = _transcript(figures, part, own, steps)
                yield from [transcript] * bool(transcript.derivation and transcript.derivation.steps)


def _parts(numbers: list[Number], steps: Steps) -> Iterator[list[Number]]:
    """Each is cut where the fewest steps cross."""
    while len(numbers) > _MOST_NUMBERS:
        places = {number: place for place, number in enumerate(numbers[: 2 * _MOST_NUMBERS])}
        changes = [0] * (len(places) + 1)
        for step in (steps.of[number] for number in places if number in steps.of):
            ends = [places[one] for one in step.numbers if one in places]
            changes[min(ends) + 1] += 1
            changes[max(ends) + 1] -= 1
        crossing = list(accumulate(changes))
        cut = min(range(_MOST_NUMBERS, _MOST_NUMBERS // 2, -1), key=crossing.__getitem__)
        yield numbers[:cut]
        numbers = numbers[cut:]
    yield numbers


def _transcript(figures: Figures, part: Sequence[Number], own: dict[Number, Step], steps: Steps) -> Transcript:
    form = DerivedForm(own, steps.values, [number for step in own.values() for number in step.numbers])
    spots = {id: spot_of(figures, number.reading) for number, id in form.ids.items()}
    count = len({*(number for number in part if number.reading.is_figure), *form.ids})
    page = figures.pages[part[0].reading.page]
    least = costs.FINDING + costs.UNSTEADY * page.is_unsteady
    suspects: list[Finding] = []
    while form.steps and any((verdict := _verdict(form, steps, spots, least))[:2]):
        suspects += verdict.suspects
        kept = {
            one: step
            for one, step in form.steps.items()
            if one not in verdict.doubted and not step.numbers & verdict.refused
        }
        form = replace(form, steps=kept, illegible=form.illegible | verdict.refused)
    misread = dict(_misread(figures, form, verdict.findings if form.steps else ()))
    pages = [figures.pages[place] for place in sorted({number.reading.page for number in form.ids})]
    derivation = _derivation(form, count)._replace(suspects=sorted(suspects, key=lambda one: (one.page, one.line)))
    unplaced = [number for number in part if number not in form.ids and number.reading.is_figure]
    return Transcript(
        replace(form.sheet(), header={DRAFT: UNTIL_CHECKED} if page.is_unsteady else {}),
        spots,
        [Unplaced(number.shown, spot_of(figures, number.reading), False) for number in unplaced],
        {
            form.ids[number]: one.reading.doubt
            for number, one in form.cells.items()
            if page.recogniser and one.reading.doubt
        }
        | misread,
        frozenset(misread),
        is_draft=page.is_unsteady,
        notes=[DRAFT_NOTE] * page.is_unsteady + hidden_text_notes(pages),
        pictures={one.number: one.picture for one in pages if one.picture},
        derivation=derivation,
    )


def _derivation(form: DerivedForm, count: int = 0) -> Derivation:
    ids = form.ids
    return Derivation(
        {ids[number]: in_words(step) for number, step in form.steps.items()},
        {ids[number]: [ids[one.number] for one in step.reads] for number, step in form.steps.items() if not step.holds},
        {id: number.shown for number, id in ids.items()},
        frozenset(ids[number] for number, value in form.cells.items() if value.scale != 1),
        count,
    )


def _misread(figures: Figures, form: DerivedForm, findings: Sequence[Finding]) -> Iterator[tuple[str, str]]:
    """On a scan, the faults that may be the recogniser's own."""
    expected = {finding.cell: re.sub("[^0-9]", "", finding.expected or "") for finding in findings}
    for number, id in form.ids.items():
        if (digits := expected.get(id)) and (recogniser := figures.pages[number.reading.page].recogniser):
            spellings = [digits, digits.lstrip("0"), "0" + digits, "1" + digits]
            if recogniser.reread(number.reading.box, spellings).odds > CLOSE_SECOND:
                yield id, UNSURE


class _Verdict(NamedTuple):
    doubted: set[Number]  # the results whose rules must leave the form, if its audit is to report only what is sure
    refused: set[Number]  # the numbers that no sheet can hold
    suspects: list[Finding]
    findings: list[Finding]


def _verdict(form: DerivedForm, steps: Steps, spots: dict[str, Spot], least: float) -> _Verdict:
    """`least` is the evidence that a finding needs."""
    failing = {number: step for number, step in form.steps.items() if not step.holds}
    numbers, derivation = {id: number for number, id in form.ids.items()}, _derivation(form)
    try:
        findings = audit_bound(bind(form.sheet()), TOLERANCE).findings
    except FormcalcError as error:
        refused = {numbers[one.cell] for one in error.problems or (error,) if one.cell in numbers} - form.illegible
        if not refused:
            raise
        return _Verdict(set(), refused, [], [])
    doubted, suspects, unnamed = set[Number](), [], set(failing)
    for finding in (one for each in findings for one in ([each] if each.cell else each.alternatives) if one.cell):
        wrong = numbers[finding.cell or ""]
        # On a page an input is misprinted as often as a result is, so any other slip that mends the step is a tie.
        others = (replace(one, tied=one.tied or one.cause != "unknown") for one in finding.alternatives)
        finding = replace(finding, alternatives=tuple(one for one in others if one.cell != finding.cell), spoiled=())
        shown_by = {number: step for number, step in failing.items() if wrong in step.numbers}
        unnamed -= shown_by.keys()
        if not shown_by:  # the audit is stricter than the search was
            doubted |= {number for number, step in form.steps.items() if wrong in step.numbers}
        elif not _is_sure(finding, shown_by, wrong, steps, least):
            doubted |= shown_by.keys()
            suspects.append(retold(finding, derivation, spots))
    # Too many faults at once defeat the audit, so the least sure go first.
    weakest = sorted(unnamed, key=lambda number: (steps.faults[failing[number]], number.index))
    if not doubted:
        doubted = set(weakest[: (len(weakest) + 1) // 2])
        suspects += (
            unexplained(form.ids[number], derivation, spots)
            for number in weakest
            if number in doubted and steps.faults[failing[number]] >= least
        )
    return _Verdict(doubted, set(), suspects, findings)


def _is_sure(finding: Finding, failing: Mapping[Number, Step], wrong: Number, steps: Steps, least: float) -> bool:
    """One look-up that is a few units out may be a rough table's, or rest on digits that were not printed."""
    step = failing.get(wrong) or max(failing.values(), key=steps.faults.__getitem__)
    is_rough = len(failing) == 1 and not step.operation.factors and step.miss <= MINOR_UNITS + step.slack()
    # Two like numbers may be two quantities, above all if the work goes on from each.
    is_likeness = step.operation.is_copy and (
        finding.kind == "blunder" or all(one.operation.is_copy for one in failing.values())
    )
    is_guess = finding.cause == "unknown" and not (wrong in failing and steps.blamed[step] is wrong)
    return steps.faults[step] >= least and not (finding.ties or is_rough or is_likeness or is_guess)
