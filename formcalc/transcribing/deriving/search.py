"""The steps of a page: for each number the likeliest, such that none rests on itself."""

import math
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import chain

from formcalc.transcribing.deriving import costs
from formcalc.transcribing.deriving.chosen_steps import Steps
from formcalc.transcribing.deriving.corrections import Correction, corrections
from formcalc.transcribing.deriving.expressions import from_expression
from formcalc.transcribing.deriving.numbers import Number, Value, surprise
from formcalc.transcribing.deriving.operations import Operation
from formcalc.transcribing.deriving.proposals import Proposal, from_layout, from_neighbours, from_runs
from formcalc.transcribing.deriving.steps import Step, shifts
from formcalc.transcribing.figures.spellings import ANGLE, LOG

_WEAK = 0.2  # the evidence for a step that counts towards a layout
_DEAREST_FAILING = 3.0  # a dearer step is not looked at when it fails
_WIDEST_SLACK = 300  # units
_ABOUT = 25  # numbers on each side, which show whether this part of a page is a computation
_DOWN = 2.0  # of the steps that say the same, the one that runs down the page goes first


def find_steps(numbers: Sequence[Number], passed: Container[Number] = ()) -> Steps:
    """None is sought for the numbers that are `passed`, though a step may read them."""
    wanted = [number for number in numbers if number not in passed]
    search = _Search(wanted)
    for number in wanted:
        for value in number.values:
            budget = search.surprises[value] - _WEAK
            search.weigh(
                value, chain(from_expression(value, numbers), from_runs(value, numbers, budget) if budget > 0 else ())
            )
        for value in number.values:
            search.weigh(value, from_neighbours(value, search.budget(value)))
    for value, proposal in list(from_layout(search.recurring(), numbers)):
        if value.number not in passed:
            search.weigh(value, [proposal])
    return search.chosen()


class _Search:
    def __init__(self, numbers: Sequence[Number]) -> None:
        self.surprises = {value: surprise(value) for number in numbers for value in number.values}
        # By result, best first. One that holds only within the rounding of what it reads explains, and does not check.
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
                value = operation.value(*[one.value for one in reads])
                if cost >= _DEAREST_FAILING and _is_far(operation, result, value):
                    continue
                ways = shifts(operation, result, value)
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
        number, others = step.result.number, self.held.get(step.reads[0].number, [])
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
        """The surest first. A fault's own cost is set aside, so that its steps compete as sound ones would."""
        sound = self._on_one_ellipsoid([step for steps in self.held.values() for step in steps if step.holds])
        sound = [step for step in sound if step.evidence > costs.STEP]
        steps = Steps(
            turned={(one.result.number, one.reads[0].number): one for one in sound[::-1] if len(one.reads) == 1}
        )
        queue: list[tuple[float, Step | Correction]] = [(one.evidence + _DOWN * _runs_down(one), one) for one in sound]
        queue += ((one.evidence + _DOWN + costs.PEN_SLIP, one) for one in self._corrections())
        worked = {step.result.number for step in sound if not step.operation.is_copy}
        mended, blamed = set[Step](), set[Number]()
        for _, one in sorted(queue, key=lambda pair: -pair[0]):
            if isinstance(one, Step):
                steps.take(one, one.evidence)
            elif one.wrong.number not in blamed:
                usable = [(gain, step) for gain, step in one.steps if step not in mended and steps.has_room(step)]
                evidence = one.evidence_of(usable) - costs.sparse(self._share_worked(one.wrong.number, worked))
                if evidence > costs.SUSPECT:
                    taken = [step for _, step in usable if steps.take(step, evidence / len(usable))]
                    steps.faults |= dict.fromkeys(taken, evidence)
                    steps.blamed |= dict.fromkeys(taken, one.wrong.number)
                    mended |= one.mends
                    blamed.add(one.wrong.number)
        return steps

    @staticmethod
    def _share_worked(number: Number, worked: Container[Number]) -> float:
        about = number.others[max(number.index - _ABOUT, 0) : number.index + _ABOUT]
        return (1 + sum(one in worked for one in about)) / (1 + sum(not one.is_short for one in about))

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


def _is_far(operation: Operation, result: Value, value: float) -> bool:
    """A quick test that spares most steps the search for a shift."""
    if result.kind == LOG:
        return 0.5 - abs((12 * (value - result.value)) % 1 - 0.5) > 12 * _WIDEST_SLACK * result.unit
    return (
        result.kind != ANGLE
        and not operation.may_scale
        and abs(abs(value) - result.value) > _WIDEST_SLACK * result.unit
    )


def _runs_down(step: Step) -> bool:
    return all(one.number.index < step.result.number.index for one in step.reads)


def _idleness(step: Step) -> float:
    """A step that would hold without one of its numbers, or with any value of it, says nothing of that number."""
    if len(step.reads) > 3:
        return 0.0
    moved = (abs(step.with_value(at, 1.3 * one.value + one.unit) - step.right) for at, one in enumerate(step.reads))
    return math.inf if any(move < step.result.unit for move in moved) else 0.0
