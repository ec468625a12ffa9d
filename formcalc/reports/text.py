"""Audits as text for a terminal."""

import textwrap

from formcalc.auditing.sentences import distance
from formcalc.files.text import text_table
from formcalc.reports.archive import Digest, Summary

_WIDTH = 100


def audit_text(sheet: Digest) -> str:
    blocks = [f"{sheet.source or 'sheet'} ({sheet.form})\n{textwrap.fill(sheet.summary, _WIDTH)}", *sheet.notes]
    if sheet.findings:
        rows = [
            (
                str(number),
                finding.cell or "whole sheet",
                finding.kind,
                finding.cause,
                finding.written or "",
                finding.expected or "",
                distance(float(finding.effect_mm)) if finding.effect_mm else "",
            )
            for number, finding in enumerate(sheet.findings, 1)
        ]
        headers = ("", "cell", "kind", "cause", "written", "expected", "effect")
        blocks.append(text_table(rows, headers, right=(0, 4, 5, 6)))
        sentences = (
            textwrap.fill(finding.message, _WIDTH, initial_indent=f"{number:2}. ", subsequent_indent="    ")
            for number, finding in enumerate(sheet.findings, 1)
        )
        blocks.append("\n".join(sentences))
    return "\n\n".join(blocks) + "\n"


def summary_text(summary: Summary) -> str:
    tables = (text_table(rows, headers, right=range(1, len(headers))) for headers, rows in summary.tables())
    return "\n\n".join((summary.headline(), *tables)) + "\n"
