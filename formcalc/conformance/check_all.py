"""The whole check: every case judged, the causes of the failures found, and the totals kept."""

import pickle
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from formcalc.auditing.causes.wrong_workings import column
from formcalc.conformance.answers import Answers
from formcalc.conformance.cases import read_case
from formcalc.conformance.causes import CauseFinder
from formcalc.conformance.flat_files import Row
from formcalc.conformance.judge_answer import Verdict, judge
from formcalc.core.spool import Spool
from formcalc.errors import FormcalcError

_MOST_UNKNOWN = 12


class Judged(NamedTuple):
    verdict: Verdict
    row: Row | None  # kept where the cause of a failure has yet to be found


def tasks(cases: Iterable[Row], answers: Answers) -> Iterator[bytes]:
    """Each case with its answers. They are packed, since thousands wait for the worker processes."""
    for row in cases:
        if (found := answers.take(id := row.fields["id"])) is None:
            raise FormcalcError(f"the case {id[:80]!r} is in the fixtures twice", source=row.source)
        yield pickle.dumps((row, found))


def judged(task: bytes) -> Judged:
    """The part of the check that worker processes can share."""
    row, answers = pickle.loads(task)
    verdict = judge(read_case(row), answers)
    return Judged(verdict, row if verdict.answer_values else None)


@dataclass
class Totals:
    cases: int = 0
    failed: int = 0
    unanswered: int = 0
    geodesic: int = 0
    worst: dict[str, tuple[float, str]] = field(default_factory=dict)  # each result's greatest error, and its case
    unknown: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)  # of the program or the file, and of no one case
    causes: Counter[tuple[str, str]] = field(default_factory=Counter)  # complete once the verdicts have been read

    @property
    def clean(self) -> bool:
        return not self.failed and not self.problems

    def add(self, verdict: Verdict) -> None:
        self.cases += 1
        self.failed += verdict.failure is not None
        self.unanswered += bool(verdict.failure and verdict.failure.cause in ("missing", "malformed"))
        self.geodesic += verdict.geodesic and verdict.failure is None
        for name, error in verdict.errors.items():
            if error > self.worst.get(name := column(name), (-1.0, ""))[0]:
                self.worst[name] = error, verdict.id
        self.unknown = list(dict.fromkeys([*self.unknown, *map(column, verdict.unknown)]))[:_MOST_UNKNOWN]


class Outcome:
    """The verdicts wait in `spool`, since a cause is best told from several failures together."""

    def __init__(self, judgements: Iterable[Judged], spool: Spool[Judged]) -> None:
        self.totals = Totals()
        self._spool = spool
        for judgement in judgements:
            self.totals.add(judgement.verdict)
            spool.append(judgement)

    def verdicts(self) -> Iterator[Verdict]:
        """In the order of the fixtures. To be read once."""
        spooled = self._spool if self.totals.failed else ()
        finder = CauseFinder((read_case(row), verdict.answer_values) for verdict, row in spooled if row)
        for verdict, row in self._spool:
            if failure := verdict.failure:
                if row:
                    failure = finder.explain(read_case(row), verdict.answer_values, failure)
                self.totals.causes[failure.cause, failure.explanation] += 1
            yield verdict._replace(failure=failure)
