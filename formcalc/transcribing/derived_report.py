"""The audit of a derived form, told by the page's lines and numbers, since its cells mean nothing to a reader."""

import re
from collections.abc import Mapping
from dataclasses import replace

from formcalc.auditing.report import sentences
from formcalc.auditing.report.results import Audit, Finding
from formcalc.core.phrases import SEMICOLON, Phrase, joined
from formcalc.transcribing.transcript import Derivation, Spot

_RIVALS = 6  # that a message lists


def located(finding: Finding, spots: Mapping[str, Spot]) -> Finding:
    """One with no entry of its own is put at the first entry that it concerns, or else at the sheet's."""
    concerned = (finding.cell or "", *(other.cell or "" for other in finding.alternatives), *finding.spoiled)
    first = min(spots.values(), key=lambda spot: (spot.page, spot.line or 0), default=None)
    if not (spot := next((spots[id] for id in concerned if id in spots), first)):
        return finding
    others = tuple(located(other, spots) for other in finding.alternatives)
    return replace(finding, page=spot.page, line=spot.line, alternatives=others)


def in_the_pages_words(report: Audit, derivation: Derivation, spots: Mapping[str, Spot]) -> Audit:
    findings = [retold(finding, derivation, spots) for finding in report.findings]
    suspects = list(derivation.suspects)
    counts = [
        Phrase("no fault" if not findings else "{n} fault" if len(findings) == 1 else "{n} faults", n=len(findings)),
        Phrase("{n} suspect" if len(suspects) == 1 else "{n} suspects", n=len(suspects)) if suspects else "",
    ]
    summary = Phrase(
        "Checked {checked:,} of the page’s {numbers:,} numbers against its own arithmetic: {found}.",
        checked=report.checked,
        numbers=derivation.numbers,
        found=joined(counts, Phrase(", and ")),
    )
    return replace(report, findings=findings, suspects=suspects, summary=summary)


def retold(finding: Finding, derivation: Derivation, spots: Mapping[str, Spot]) -> Finding:
    id = finding.cell or ""
    result = (
        id if id in derivation.failing else next((one for one, reads in derivation.failing.items() if id in reads), "")
    )
    if not (result and finding.expected):
        return located(finding, spots)
    right = _as_on_page(finding.expected) if id in derivation.thirds else finding.expected
    right = _with_added_tens(right, derivation.shown[id])
    message = Phrase(
        "Line {line} has {written}, but {step} is {right}{because}."
        if result == id
        else "Line {line} has {written}, but the work was done with {right}{because}. "
        "As it stands, {result} (line {result_line}) is not {step}."
    ).format(
        line=spots[id].line,
        written=derivation.shown[id],
        right=right,
        because=sentences.because(finding.cause),
        step=derivation.steps[result],
        result=derivation.shown[result],
        result_line=spots[result].line,
    )
    others = tuple(retold(other, derivation, spots) for other in finding.alternatives)
    if ties := [other for other in others if other.tied and other.expected]:
        each = sorted(
            [(spots[id].line, right), *((other.line, other.expected) for other in ties)], key=lambda pair: pair[0] or 0
        )
        changes = [Phrase("{right} on line {line}", line=line, right=value) for line, value in each[:_RIVALS]]
        more = [Phrase("{n} others", n=len(each) - _RIVALS)] * (len(each) > _RIVALS)
        message = Phrase(
            "{result} (line {line}) is not {step}, and nothing shows which number is wrong. "
            "Any one of these would put it right: {changes}.",
            result=derivation.shown[result],
            line=spots[result].line,
            step=derivation.steps[result],
            changes=joined([*changes, *more], SEMICOLON),
        )
    elif finding.spoiled:
        message = joined([message, sentences.consequence(True, True, len(finding.spoiled), None)])
    told = replace(finding, written=derivation.shown[id], expected=right, message=message, alternatives=others)
    return located(told, spots)


def _with_added_tens(right: str, shown: str) -> str:
    """A logarithm keeps the page's added 10, and gains or loses one where the correction carries it past 20."""
    written, due = re.match(r"([1-3][0-9])[.,·]([0-9]{4})", shown), re.match(r"([0-9])\.([0-9]{4})", right)
    if not (written and due):
        return right
    gap = float(f"{written[1]}.{written[2]}") - float(due[0])
    tens = round(gap / 10) if abs(gap - 10 * round(gap / 10)) < 1 else int(written[1]) // 10
    return f"{tens or ''}{right}"


def unexplained(id: str, derivation: Derivation, spots: Mapping[str, Spot]) -> Finding:
    """The suspect of a failing step that the audit could lay on none of its numbers."""
    message = Phrase(
        "{result} (line {line}) is not {step}, and nothing shows which number is wrong.",
        result=derivation.shown[id],
        line=spots[id].line,
        step=derivation.steps[id],
    )
    return located(Finding(id, "check", "unknown", derivation.shown[id], None, None, message), spots)


def _as_on_page(thirds: str) -> str:
    minutes, _, rest = thirds.partition(" ")
    return f"{int(minutes) // 60} {int(minutes) % 60:02} {rest}"
