"""The steps that are chosen for a page: one at most for each number, and none that rests on its own result."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from formcalc.transcribing.deriving.numbers import Number, Value
from formcalc.transcribing.deriving.steps import Step


@dataclass
class Steps:
    turned: Mapping[
        tuple[Number, Number], Step
    ]  # the look-ups and copies that hold, by their result and what they read
    of: dict[Number, Step] = field(default_factory=dict)  # by its result
    evidence: dict[Number, float] = field(default_factory=dict)  # by result, net of any fault
    values: dict[Number, list[Value]] = field(default_factory=dict)  # the ways in which they take each number
    faults: dict[Step, float] = field(default_factory=dict)  # of each that fails: the evidence that it is no accident
    blamed: dict[Step, Number] = field(default_factory=dict)  # and the number that this evidence is about

    def evidence_for(self, numbers: Iterable[Number]) -> float:
        """But for copies, since any page repeats a number now and then."""
        return sum(self.evidence[one] for one in numbers if one in self.of and not self.of[one].operation.is_copy)

    def has_room(self, step: Step) -> bool:
        return self._fits(step) and (step.result.number not in self.of or self._turned_for(step) is not None)

    def take(self, step: Step, evidence: float) -> bool:
        if not self.has_room(step):
            return False
        turned = self._turned_for(step)
        self._add(step, evidence)
        if turned and self._fits(turned):
            self._add(turned, turned.evidence)
        return True

    def _turned_for(self, step: Step) -> Step | None:
        """A look-up or a copy holds both ways, so it may be turned round to leave its result to another step."""
        first = self.of.get(step.result.number)
        if not first or len(first.reads) > 1 or not first.holds:
            return None
        other = first.reads[0].number
        return None if other in self.of or other in step.numbers else self.turned.get((other, step.result.number))

    def _fits(self, step: Step) -> bool:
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

    def _add(self, step: Step, evidence: float) -> None:
        self.of[step.result.number], self.evidence[step.result.number] = step, evidence
        for value in (step.result, *step.reads):
            if value not in (values := self.values.setdefault(value.number, [])):
                values.append(value)
