"""A known form against the page's own steps. Both are scored by the digits that they explain, less their costs."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise

from formcalc.auditing.report.results import Audit
from formcalc.transcribing.deriving import costs
from formcalc.transcribing.deriving.chosen_steps import Steps
from formcalc.transcribing.deriving.numbers import Number, surprise
from formcalc.transcribing.deriving.search import find_steps
from formcalc.transcribing.draft import Draft
from formcalc.transcribing.figures.readings import Reading

_EXPLAINED = ("agrees", "rounding", "carried")
_LONG, _DENSE = 18, 0.8  # entries, and their share of the numbers among which they stand
_GAP = 10  # numbers in a row that may stand among a form's entries, and still be in its part of the page


class Contest:
    def __init__(self, numbers: Sequence[Number], is_named: bool) -> None:
        """`is_named` says that the user named the form."""
        self._numbers, self._share = numbers, costs.NAMED_FORM if is_named else 1.0
        self._holding = {group: number for number in numbers for group in number.reading.groups}
        self._conceded: set[Number] = set()

    @cached_property
    def steps(self) -> Steps:
        return find_steps(self._numbers, self._conceded)

    def concedes(self, readings: Iterable[Reading]) -> bool:
        """A long form that takes nearly every number of its part cannot be outscored: no steps are sought there."""
        held = self._held(readings := list(readings))
        if is_conceded := len(held) >= _LONG and len(held) > _DENSE * len(part := self._part(readings)):
            self._conceded.update(part)
        return is_conceded

    def winners(self, drafts: Sequence[Draft]) -> list[Draft]:
        placed = {number for draft in drafts for number in self._held(draft.readings.values())}
        conceded = [draft for draft in drafts if self.concedes(draft.readings.values())]
        drafts = [draft if draft in conceded else self._without_others_numbers(draft) for draft in drafts]
        return [draft for draft in drafts if draft in conceded or self._wins(draft, placed)]

    def _without_others_numbers(self, draft: Draft) -> Draft:
        """A misfit that follows from numbers outside the form is no entry of it."""
        report, own = draft.report, set(self._held(draft.readings.values()))
        misfits = (
            draft.readings.get(one.cell or "") for one in (report.findings if report else ()) if one.cause == "unknown"
        )
        steps = {one: self.steps.of.get(held[-1]) for one in misfits if one and (held := self._held([one]))}
        others = [
            one for one, step in steps.items() if step and step.holds and own.isdisjoint(x.number for x in step.reads)
        ]
        kept = {index: one for index, one in draft.looked.candidates.items() if one.reading not in others}
        return draft.with_candidates(kept) if others else draft

    def outside(self, drafts: Sequence[Draft]) -> list[Number]:
        """The numbers that are in no known form's part of the page. Inside it, only that form names faults."""
        inside = {number for draft in drafts for number in self._part(draft.readings.values())}
        return [number for number in self._numbers if number not in inside]

    def derived_evidence(self, readings: Sequence[Reading]) -> float:
        """For these numbers and those among them."""
        return 0.0 if self.concedes(readings) else self._share * self.steps.evidence_for(self._part(readings))

    def _held(self, readings: Iterable[Reading]) -> list[Number]:
        found = {self._holding[group] for one in readings for group in one.groups if group in self._holding}
        return sorted(found, key=lambda number: number.index)

    def _part(self, readings: Iterable[Reading]) -> list[Number]:
        held = self._held(readings)
        gaps = ((one.index + 1, other.index) for one, other in pairwise(held) if other.index - one.index <= _GAP)
        return [*held, *(number for start, stop in gaps for number in self._numbers[start:stop])]

    def _wins(self, draft: Draft, placed: set[Number]) -> bool:
        if not (report := draft.report):
            return True  # its own audit will say what is wrong with it
        entries = {id: held[-1] for id, one in draft.readings.items() if (held := self._held([one]))}
        own, steps = set(self._held(draft.readings.values())), self.steps
        # An input that the page has worked out above is explained as well on either account.
        inputs = {entries.get(id) for id, cell in report.cells.items() if cell.verdict == "given"}
        shared = {one for one in own & inputs if one in steps.of and not steps.of[one].numbers <= own}
        derived = steps.evidence_for(set(self._part(draft.readings.values())) - (placed - own) - shared)
        digits = {id: surprise(one.as_kind(draft.readings[id].kind) or one.values[0]) for id, one in entries.items()}
        # A few sines and logarithms fit any form, so the user's word counts only where the work reaches an answer.
        reaches = any(report.cells[id].verdict in _EXPLAINED for id in report.answers.keys() & report.cells.keys())
        share = self._share if reaches else 1.0
        # Like a step, it pays for the numbers that it passes over.
        ranks = (
            sum(one not in placed for one in self._numbers[a.index : b.index]) + 1
            for a, b in pairwise(self._held(draft.readings.values()))
        )
        return (
            _evidence(report, digits) - sum(costs.distance(rank) - costs.distance(1) for rank in ranks)
            > share * derived
        )


def _evidence(report: Audit, digits: Mapping[str, float]) -> float:
    checked = (digits.get(id, 0.0) for id, cell in report.cells.items() if cell.verdict in _EXPLAINED)
    faults = (
        -costs.FAULT - costs.NO_LIKENESS if one.cause == "unknown" else digits.get(one.cell or "", 0.0) - costs.PEN_SLIP
        for one in report.findings
    )
    return sum(max(each, 0) for each in checked) + sum(faults) - costs.KNOWN_FORM
