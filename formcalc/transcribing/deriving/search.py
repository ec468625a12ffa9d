"""The steps of a page: for each number the likeliest, such that none rests on itself."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

from formcalc.transcribing.deriving import costs
from formcalc.transcribing.deriving.corrections import Correction, corrections
from formcalc.transcribing.deriving.expressions import from_expression
from formcalc.transcribing.deriving.numbers import Number, Value, surprise
from formcalc.transcribing.deriving.proposals import Proposal, from_layout, from_neighbours, from_runs
from formcalc.transcribing.deriving.steps import Step, shifts

_WEAK = 0.2  # the evidence for a step that counts towards a layout
_DEAREST_FAILING = 2.7  # a dearer step is not looked at when it fails
_WIDEST_SLACK = 300  # units
_DOWN = 2.0  # of the steps that say the same, the one that runs down the page goes first


@dataclass
class Steps:
    """Those chosen."""

    of: dict[Number, Step] = field(default_factory=dict)  # by its result
    values: dict[Number, list[Value]] = field(default_factory=dict)  # the ways in which they take each number
    faults: dict[Step, float] = field(default_factory=dict)  # of each that fails: the evidence that it is no accident
    evidence: dict[Number, float] = field(default_factory=dict)  # by result, net of any fault

    def evidence_for(self, numbers: Iterable[Number]) -> float:
        """But for copies, since any page repeats a number now and then."""
        return sum(self.evidence[one] for one in numbers if one in self.of and not self.of[one].operation.is_copy)

    def admits(self, step: Step) -> bool:
        """Whether it takes each number as the others do, and does not rest on its own result."""
        for value in (step.result, *step.reads):
            if not all(map(value.agrees_with, self.values.get(value.number, ()))):
                return False
        waiting, seen = [one.number for one in step.reads], set()
        for number in waiting:
            if number is step.result.number:
                return False
            if number not in seen and number in self.of:
                seen.add(number)
                waiting += (one.number for one in self.of[number].reads)
        return True

    def add(self, step: Step, evidence: float) -> None:
        self.of[step.result.number], self.evidence[step.result.number] = step, evidence
        for value in (step.result, *step.reads):
            if value not in (values := self.values.setdefault(value.number, [])):
                values.append(value)


def find_steps(numbers: Sequence[Number]) -> Steps:
    search = _Search(numbers)
    for number in numbers:
        for value in number.values:
            plain = chain(from_expression(value, numbers), from_runs(value, numbers))
            search.weigh(value, plain if search.surprises[value] > 0 else ())
        for value in number.values:
            search.weigh(value, from_neighbours(value, search.budget(value)))
    for value, proposal in list(from_layout(search.recurring(), numbers)):
        search.weigh(value, [proposal])
    return search.chosen()


class _Search:
    def __init__(self, numbers: Sequence[Number]) -> None:
        self.surprises = {value: surprise(value) for number in numbers for value in number.values}
        # By result, best first. Some hold only within the rounding of what they read: they explain it, and check nothing.
        self.held: dict[Number, list[Step]] = {}
        self.failing: dict[Number, list[Step]] = {}

    def budget(self, value: Value) -> float:
        """No step is worth trying that costs much more than one which already gives the number."""
        return min(self.surprises[value] - max(self._explained(value.number) - 1, _WEAK), costs.DEAREST)

    def weigh(self, result: Value, proposals: Iterable[Proposal]) -> None:
        digits, number = self.surprises[result], result.number
        held, failing = self.held.setdefault(number, []), self.failing.setdefault(number, [])
        least = costs.WITNESS + self._explained(number, fewest=2)
        for cost, operation, reads in proposals:
            try:
                ways = shifts(operation, result, operation.value(*[one.value for one in reads]))
            except (ArithmeticError, ValueError):
                continue
            for shift, right, more in ways:
                evidence, miss = digits - cost - more, abs(result.value - right) / result.unit
                may_fail = evidence > least and cost + more < _DEAREST_FAILING and miss < 1e15
                if not (may_fail or (miss < _WIDEST_SLACK and 2 * miss < 10 ** (evidence - _WEAK))):
                    continue
                step = Step(operation, result, reads, cost + more, shift, right, evidence)
                if miss <= costs.TOLERANCE:
                    step.evidence -= costs.miss(miss) + _idleness(step)
                    held.append(step)
                elif miss < _WIDEST_SLACK and miss <= 1 + (slack := step.slack()):
                    step.evidence -= costs.within(slack)
                    held.append(step)
                elif may_fail:
                    failing.append(step)
        held.sort(key=lambda step: -step.evidence)

    def _explained(self, number: Number, fewest: int = 1) -> float:
        """The evidence of its best step from above that reads so many numbers or more."""
        steps = (step for step in self.held[number] if len(step.reads) >= fewest and _runs_down(step))
        return max(next((step.evidence for step in steps), 0.0), 0.0)

    def _worth(self, step: Step) -> float:
        """What the page would lose without it. A look-up loses little if it can be read the other way instead."""
        if len(step.reads) > 1:
            return step.evidence
        number, others = step.result.number, self.held[step.reads[0].number]
        turned = next((one.evidence for one in others if one.numbers == step.numbers), 0.0)
        its_own = next((one.evidence for one in others if number not in one.numbers and _runs_down(one)), 0.0)
        return step.evidence - max(turned - max(its_own, 0), 0)

    def _corrections(self) -> list[Correction]:
        explained, failing = {}, []
        for number, steps in self.held.items():
            worths = ((self._worth(step), step) for step in steps[:8])
            explained[number] = sorted((pair for pair in worths if pair[0] > 0), key=lambda pair: -pair[0])
            least = costs.WITNESS + next((worth for worth, step in explained[number] if _runs_down(step)), 0.0)
            failing += [step for step in self.failing[number] if step.evidence > least]
        return corrections(failing, explained)

    def recurring(self) -> Iterator[Step]:
        """The best for each number, and those that come close."""
        for steps in self.held.values():
            yield from (step for step in steps[:4] if step.evidence > max(_WEAK, steps[0].evidence - 1.5))

    def chosen(self) -> Steps:
        sound = self._on_one_ellipsoid([step for steps in self.held.values() for step in steps if step.holds])
        queue = [(step.evidence, [step], 0) for step in sound if step.evidence > costs.STEP]
        steps, blamed = Steps(), set[Number]()
        reverses = {
            (step.result.number, step.reads[0].number): step
            for _, (step,), _ in sorted(queue, key=_first)
            if len(step.reads) == 1
        }

        def take(step: Step, evidence: float) -> bool:
            """A look-up or a copy holds both ways, so it may be turned round to leave its result to another step."""
            number = step.result.number
            if (first := steps.of.get(number)) is not None:
                other = first.reads[0].number
                turned = reverses.get((other, number)) if len(first.reads) == 1 and first.holds else None
                if not turned or other in steps.of or other in step.numbers:
                    return False
                del steps.of[number]
                if not steps.admits(turned) or not steps.admits(step):
                    steps.of[number] = first
                    return False
                steps.add(turned, min(turned.evidence, steps.evidence[number]))
                if not steps.admits(step):
                    return False
            elif not steps.admits(step):
                return False
            steps.add(step, evidence)
            return True

        found = self._corrections()
        entries = [(step.evidence, step, None) for _, (step,), _ in queue]
        for _, step, correction in sorted([*entries, *((one.evidence, None, one) for one in found)], key=_rank):
            if step:
                take(step, step.evidence)
            elif correction and correction.wrong.number not in blamed:
                usable = [
                    (gain, one) for gain, one in correction.steps if not (one.numbers & blamed) and steps.admits(one)
                ]
                usable = [(gain, one) for gain, one in usable if self._is_free(one, steps, reverses)]
                evidence = correction.evidence_of(usable)
                taken = [one for _, one in usable if evidence > costs.SUSPECT and take(one, evidence / len(usable))]
                steps.faults |= dict.fromkeys(taken, evidence)
                blamed |= {correction.wrong.number} if taken else set()
        return steps

    @staticmethod
    def _is_free(step: Step, steps: Steps, reverses: dict[tuple[Number, Number], Step]) -> bool:
        first = steps.of.get(step.result.number)
        if first is None:
            return True
        other = first.reads[0].number
        return len(first.reads) == 1 and other not in steps.of and (other, first.result.number) in reverses

    @staticmethod
    def _on_one_ellipsoid(steps: list[Step]) -> list[Step]:
        best: dict[tuple[object, Number], float] = {}
        for step in (step for step in steps if step.operation.ellipsoid):
            key = step.operation.ellipsoid, step.result.number
            best[key] = max(step.evidence, best.get(key, 0))
        totals = Counter[object]()
        for (ellipsoid, _), evidence in best.items():
            totals[ellipsoid] += evidence  # type: ignore[assignment]
        chosen = max(totals, key=totals.__getitem__, default=None)
        return [step for step in steps if step.operation.ellipsoid in (None, chosen)]


def _first(entry: tuple[float, ...]) -> float:
    return entry[0]


def _rank(entry: tuple[float, Step | None, object]) -> float:
    """A fault's own cost is set aside, so that its steps compete with others as they would on a sound page."""
    evidence, step, _ = entry
    return -evidence - (_DOWN * _runs_down(step) if step else _DOWN + costs.PEN_SLIP)


def _runs_down(step: Step) -> bool:
    return all(one.number.index < step.result.number.index for one in step.reads)


def _idleness(step: Step) -> float:
    """A step that would hold without one of its numbers, or with any value of it, says nothing of that number."""
    if len(step.reads) > 3:
        return 0.0
    moved = (abs(step.with_value(at, 1.3 * one.value + one.unit) - step.right) for at, one in enumerate(step.reads))
    return math.inf if any(move < step.result.unit for move in moved) else 0.0
