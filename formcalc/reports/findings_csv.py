"""An archive's findings as CSV, one a row."""

from formcalc.auditing.report.terms import TRUST
from formcalc.files.spreadsheets.delimited import csv_line
from formcalc.reports.digests import Digest

COLUMNS = (
    "source",
    "form",
    "cell",
    "kind",
    "cause",
    "written",
    "expected",
    "effect_mm",
    "spoiled",
    "trusted",
    "message",
)


def findings_csv(sheet: Digest) -> str:
    return "".join(
        csv_line(
            (
                sheet.source,
                sheet.form,
                finding.cell or "",
                finding.kind,
                finding.cause,
                finding.written or "",
                finding.expected or "",
                finding.effect_mm or "",
                " ".join(finding.spoiled),
                TRUST[sheet.trusted],
                finding.message,
            )
        )
        for finding in sheet.findings
    )
