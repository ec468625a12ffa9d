"""What an archive's reports need of each audit, small enough to send between processes and to count."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from formcalc.auditing.report.results import CAUSES, KINDS, VERDICTS, Audit, Costed, Finding
from formcalc.auditing.report.terms import TERMS
from formcalc.catalog.translations import translated, translated_row
from formcalc.core.phrases import COMMA, Phrase, joined

STATUSES = ("clean", "faulty", "unchecked")


class Digest(NamedTuple):
    source: str
    form: str
    status: str
    checked: int
    trusted: bool | None
    summary: str
    notes: list[str]
    tally: dict[str, int]
    findings: list[Finding]
    why: tuple[Costed, ...]
    suspects: list[Finding]


def digest(audit: Audit) -> Digest:
    return Digest(
        audit.sheet.source,
        audit.sheet.form,
        audit.status,
        audit.checked,
        audit.trusted,
        audit.summary,
        audit.notes,
        audit.tally,
        audit.findings,
        audit._why,
        audit.suspects,
    )


class Table(NamedTuple):
    headers: tuple[str, ...]
    rows: list[tuple[str, ...]]


class Summary:
    """Counts over any number of sheets, in constant memory."""

    def __init__(self) -> None:
        self.sheets: Counter[tuple[str, str]] = Counter()
        self.verdicts: Counter[str] = Counter()
        self.causes: Counter[tuple[str, str]] = Counter()
        self.unreadable = 0
        self.latest = ""  # the last sheet's own summary

    def add(self, sheet: Digest) -> None:
        self.sheets[str(sheet.form), sheet.status] += 1  # by name, for each derived form is another
        self.latest = sheet.summary
        for verdict, count in sheet.tally.items():
            self.verdicts[verdict] += count
        for finding in sheet.findings:
            self.causes[finding.cause, finding.kind] += 1

    @property
    def is_archive(self) -> bool:
        return self.sheets.total() + self.unreadable > 1

    def count(self, status: str) -> int:
        return sum(count for (_, other), count in self.sheets.items() if other == status)

    def headline(self, lang: str) -> str:
        counts = {status: self.count(status) for status in STATUSES} | {"unreadable": self.unreadable}
        total = sum(counts.values())
        parts = (Phrase("{n:,} {status}", n=count, status=TERMS[status]) for status, count in counts.items() if count)
        headline = Phrase("{n:,} sheet: {parts}." if total == 1 else "{n:,} sheets: {parts}.")
        return translated(headline.format(n=total, parts=joined(parts, COMMA)), lang)

    def tables(self, lang: str) -> Iterator[Table]:
        """By form, by verdict and by cause."""
        for headers, rows in self._tables():
            yield Table(translated_row(headers, lang), [translated_row(row, lang) for row in rows])

    def _tables(self) -> Iterator[Table]:
        forms = sorted({form for form, _ in self.sheets})
        by_form = [(form, *(f"{self.sheets[form, status]:,}" for status in STATUSES)) for form in forms]
        yield Table((Phrase("form"), *(TERMS[status] for status in STATUSES)), by_form)
        by_verdict: list[tuple[str, ...]] = [(TERMS[verdict], f"{self.verdicts[verdict]:,}") for verdict in VERDICTS]
        yield Table((Phrase("verdict"), Phrase("entries")), by_verdict)
        totals = {cause: sum(self.causes[cause, kind] for kind in KINDS) for cause in CAUSES}
        causes = sorted((cause for cause in CAUSES if totals[cause]), key=lambda cause: -totals[cause])
        if causes:
            by_cause = [(TERMS[cause], *(f"{self.causes[cause, kind]:,}" for kind in KINDS)) for cause in causes]
            yield Table((Phrase("cause"), *(TERMS[kind] for kind in KINDS)), by_cause)
