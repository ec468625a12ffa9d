"""Audits as text for a terminal."""

import math
import re
from collections.abc import Iterator, Sequence

from formcalc.auditing.report.listing import MINOR_FAULTS, SUSPECTS, finding_rows, numbered_findings
from formcalc.auditing.report.results import Costed, Finding
from formcalc.catalog.translations import translated, translated_row
from formcalc.core.phrases import Phrase
from formcalc.core.text_table import paragraph, text_table
from formcalc.reports.digests import Digest, Summary

WIDTH = 100

_HEADERS = "", Phrase("cell"), Phrase("kind"), Phrase("cause"), Phrase("written"), Phrase("expected"), Phrase("effect")
_COSTS = Phrase(
    "Why: each account of the sheet has a cost, which is −ln of its probability. The cheapest is reported, and each "
    "2.3 more makes an account ten times less likely."
)
_NO_RIVAL = Phrase("No other account came near enough to be worked out.")
_MOST_ODDS = 1e9


def audit_text(sheet: Digest, lang: str) -> str:
    blocks = [
        f"{sheet.source or 'sheet'} ({sheet.form})\n{paragraph(sheet.summary, WIDTH)}",
        *map(_wrapped, sheet.notes),
    ]
    if grave := numbered_findings(sheet.findings, minor=False):
        blocks += _table(grave, lang), "\n".join(numbered(number, one.message) for number, one in grave)
    if minor := numbered_findings(sheet.findings, minor=True):
        blocks.append(f"{translated(MINOR_FAULTS, lang)}:\n{_table(minor, lang)}")
        blocks += (numbered(number, one.message) for number, one in minor if not one.cell)  # it stands for several
    if sheet.suspects:
        lines = (_wrapped(suspect.message, "  ? ") for suspect in sheet.suspects)
        blocks.append("\n".join((f"{translated(SUSPECTS, lang)}:", *lines)))
    return "\n\n".join((*blocks, *_why(sheet.why, lang))) + "\n"


def _table(findings: Sequence[tuple[int, Finding]], lang: str) -> str:
    rows = (translated_row(row, lang) for finding in findings for row in finding_rows(*finding))
    return text_table(rows, translated_row(_HEADERS, lang), right=(0, 4, 5, 6))


def _why(accounts: Sequence[Costed], lang: str) -> Iterator[str]:
    """The chosen account in full, and of each rival the terms in which it differs."""
    if not accounts:
        return
    chosen, *rivals = accounts
    yield _wrapped(translated(_COSTS, lang))
    yield _terms(Phrase("The chosen account costs {cost:.1f}:", cost=chosen.cost), chosen.terms, lang)
    for rival in rivals:
        odds = float(f"{math.exp(min(rival.cost - chosen.cost, math.log(_MOST_ODDS))):.2g}")
        title = Phrase(
            "A rival costs {cost:.1f}, and is about as likely:"
            if odds < 2
            else "A rival costs {cost:.1f}, and is {odds:,.0f} times less likely:"
            if odds < _MOST_ODDS
            else "A rival costs {cost:.1f}, and is far less likely:",
            cost=rival.cost,
            odds=odds,
        )
        ours, theirs = ({(words, round(cost, 1)) for words, cost in one.terms} for one in (chosen, rival))
        own = [term for term in rival.terms if (term.words, round(term.cost, 1)) not in ours]
        shared = (
            translated(Phrase("All else as in the chosen account."), lang),
            rival.cost - sum(cost for _, cost in own),
        )
        yield _terms(title, [*own, *[shared] * bool(ours & theirs)], lang)
    if not rivals:
        yield translated(_NO_RIVAL, lang)


def _terms(title: str, terms: Sequence[tuple[str, float]], lang: str) -> str:
    lines = (_wrapped(words, f"{cost:7.1f}  ") for words, cost in terms)
    return "\n".join((translated(title, lang), *lines))


def numbered(number: int, message: str) -> str:
    return _wrapped(message, f"{number:2}. ")


def _wrapped(text: str, lead: str = "") -> str:
    """With no line broken inside a figure."""
    bound = re.sub(r"(?<=[0-9+−-]) (?=[0-9]|(n|mm|m|km)\b)", "\0", text)
    return paragraph(bound, WIDTH, initial_indent=lead, subsequent_indent=" " * len(lead)).replace("\0", " ")


def summary_text(summary: Summary, lang: str) -> str:
    tables = (text_table(rows, headers, right=range(1, len(headers))) for headers, rows in summary.tables(lang))
    return "\n\n".join((summary.headline(lang), *tables)) + "\n"
