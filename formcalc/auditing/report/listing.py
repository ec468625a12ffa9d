"""Findings as the rows of a table, which the reports of a sheet and of a survey share."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from formcalc.auditing import thresholds
from formcalc.auditing.report.results import Finding
from formcalc.auditing.report.sentences import distance
from formcalc.auditing.report.terms import OR_ELSE, TERMS, WHOLE_SHEET
from formcalc.core.phrases import Phrase

AnyFinding = TypeVar("AnyFinding", bound=Finding)

MINOR_FAULTS = Phrase("Minor faults, each of {n} units or less in the last place", n=thresholds.MINOR_UNITS)
SUSPECTS = Phrase("Suspects, which are worth a look but not sure")


def numbered_findings(findings: Sequence[AnyFinding], minor: bool) -> list[tuple[int, AnyFinding]]:
    """The minor ones, or the others, each with its number among all."""
    return [(number, finding) for number, finding in enumerate(findings, 1) if finding.minor == minor]


def finding_rows(number: int, finding: Finding) -> Iterator[tuple[str, ...]]:
    """Number, cell, kind, cause, written, expected and effect. Each explanation that ties has a row under it."""
    for one in (finding, *finding.ties):
        yield (
            str(number) if one is finding else OR_ELSE,
            one.cell or WHOLE_SHEET,
            TERMS[one.kind],
            TERMS[one.cause],
            one.written or "",
            one.expected or "",
            distance(float(one.effect_mm)) if one.effect_mm else "",
        )
