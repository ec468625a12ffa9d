"""What an audit returns."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, NamedTuple

from formcalc.core.sheet import FORMAT, Sheet

VERDICTS = ("given", "agrees", "rounding", "slip", "blunder", "carried", "unchecked")
KINDS = ("slip", "blunder", "method", "check")
CAUSES = (
    "transposition",
    "digit",
    "dropped-digit",
    "extra-digit",
    "decimal-point",
    "sign",
    "characteristic",
    "table-row",
    "wrong-function",
    "wrong-argument",
    "omitted-term",
    "sexagesimal",
    "ellipsoid",
    "unit",
    "convention",
    "variant",
    "unknown",
)


class CellVerdict(NamedTuple):
    """One entry as written, the value that the other entries give it (if any do), and the verdict."""

    written: str
    expected: str | None
    verdict: str


class Term(NamedTuple):
    words: str
    cost: float


class Costed(NamedTuple):
    """One account of a sheet, as `audit --why` shows it."""

    terms: tuple[Term, ...]

    @property
    def cost(self) -> float:
        return sum(term.cost for term in self.terms)

    def to_dict(self) -> dict[str, Any]:
        terms = [{"message": str(words), "cost": f"{cost:.1f}"} for words, cost in self.terms]
        return {"cost": f"{self.cost:.1f}", "terms": terms}


@dataclass(frozen=True)
class Finding:
    """One fault. A `method` or `check` finding concerns the whole sheet, and has no `cell`."""

    cell: str | None
    kind: str
    cause: str
    written: str | None
    expected: str | None
    effect_mm: str | None  # a decimal string; None where the sheet holds too little to tell
    message: str
    spoiled: tuple[str, ...] = ()  # the entries that follow from a blunder
    alternatives: tuple["Finding", ...] = ()  # other explanations that fit as well
    misread: bool = False  # on a scan: the page probably has the expected digits, and the recogniser erred
    minor: bool = False  # it misses by 10 units at most, and moves no answer by more than 10 of its own
    tied: bool = False  # of an alternative: it is as likely as the finding
    page: int | None = None  # where its entry stands, if the sheet was read from a page
    line: int | None = None

    @property
    def ties(self) -> list["Finding"]:
        return [other for other in self.alternatives if other.tied]

    def to_dict(self) -> dict[str, Any]:
        others = [alternative.to_dict() for alternative in self.alternatives]
        return vars(self) | {"message": str(self.message), "spoiled": list(self.spoiled), "alternatives": others}


@dataclass(frozen=True)
class Audit:
    """The audit of one sheet. Findings come gravest first.

    `answers` says of each answer's cell whether it can be relied on, or None where that cannot be told.
    `trusted` sums up those that are written, and `summary` says the same in a sentence.
    Where the form was `derived` from a page, `suspects` are like findings, but not sure. They leave the status alone.
    """

    sheet: Sheet
    findings: list[Finding]
    checked: int
    trusted: bool | None
    summary: str
    notes: list[str]
    tally: dict[str, int]  # how many entries have each verdict
    _cells: Callable[[], dict[str, CellVerdict]] = field(repr=False, compare=False)
    _corrected: Callable[[], Sheet] = field(repr=False, compare=False)
    answers: dict[str, bool | None] = field(default_factory=dict)
    _why: tuple[Costed, ...] = field(default=(), repr=False, compare=False)  # if asked for: the cheapest first
    _cost: float = field(default=0.0, repr=False, compare=False)
    derived: bool = False
    suspects: list[Finding] = field(default_factory=list)

    @property
    def status(self) -> str:
        """`clean`, `faulty`, or `unchecked` where nothing could be checked."""
        return "faulty" if self.findings else "clean" if self.checked else "unchecked"

    @cached_property
    def cells(self) -> dict[str, CellVerdict]:
        """The verdict on each entry, by cell id, in the order of computation."""
        return self._cells()

    def __getstate__(self) -> dict[str, Any]:
        # What is worked out only on demand must be worked out before it leaves this process.
        return vars(self) | {"_cells": partial(dict, self.cells), "_corrected": partial(copy, self.corrected())}

    def corrected(self) -> Sheet:
        """The sheet with its faults, and what followed from them, put right."""
        return self._corrected()

    def to_dict(self) -> dict[str, Any]:
        """What `formcalc audit --format json` prints."""
        return {
            "format": FORMAT,
            "source": self.sheet.source,
            "form": self.sheet.form,
            "derived": self.derived,
            "status": self.status,
            "checked": str(self.checked),
            "trusted": self.trusted,
            "answers": dict(self.answers),
            "summary": str(self.summary),  # not a Phrase, which a strict serialiser would refuse
            "notes": list(map(str, self.notes)),
            "findings": [finding.to_dict() for finding in self.findings],
            "suspects": [suspect.to_dict() for suspect in self.suspects],
            "cells": {id: cell._asdict() for id, cell in self.cells.items()},
        } | ({"why": [account.to_dict() for account in self._why]} if self._why else {})
