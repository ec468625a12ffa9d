"""An archive's findings as CSV, one a row."""

import csv
import io

from formcalc.grids import inert
from formcalc.reports.archive import TRUST, Digest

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


def csv_lines(rows: list[tuple[str, ...]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def findings_csv(sheet: Digest) -> str:
    if not sheet.findings:
        return ""
    return csv_lines(
        [
            (
                inert(sheet.source),
                sheet.form,
                finding.cell or "",
                finding.kind,
                finding.cause,
                inert(finding.written or ""),
                finding.expected or "",
                finding.effect_mm or "",
                " ".join(finding.spoiled),
                TRUST[sheet.trusted],
                finding.message,
            )
            for finding in sheet.findings
        ]
    )
