"""Audits as text for a terminal."""

import re

from formcalc.auditing.report.sentences import distance
from formcalc.auditing.report.terms import TERMS, WHOLE_SHEET
from formcalc.catalog.translations import translated_row
from formcalc.core.phrases import Phrase
from formcalc.core.text_table import paragraph, text_table
from formcalc.reports.digests import Digest, Summary

WIDTH = 100

_HEADERS = "", Phrase("cell"), Phrase("kind"), Phrase("cause"), Phrase("written"), Phrase("expected"), Phrase("effect")


def audit_text(sheet: Digest, lang: str) -> str:
    blocks = [f"{sheet.source or 'sheet'} ({sheet.form})\n{paragraph(sheet.summary, WIDTH)}", *sheet.notes]
    if sheet.findings:
        rows = [
            (
                str(number),
                finding.cell or WHOLE_SHEET,
                TERMS[finding.kind],
                TERMS[finding.cause],
                finding.written or "",
                finding.expected or "",
                distance(float(finding.effect_mm)) if finding.effect_mm else "",
            )
            for number, finding in enumerate(sheet.findings, 1)
        ]
        shown = (translated_row(row, lang) for row in rows)
        blocks.append(text_table(shown, translated_row(_HEADERS, lang), right=(0, 4, 5, 6)))
        blocks.append("\n".join(numbered(number, one.message) for number, one in enumerate(sheet.findings, 1)))
    return "\n\n".join(blocks) + "\n"


def numbered(number: int, message: str) -> str:
    """A numbered sentence, with no line broken inside a figure."""
    bound = re.sub(r"(?<=[0-9+−-]) (?=[0-9]|(n|mm|m|km)\b)", "\0", message)
    return paragraph(bound, WIDTH, initial_indent=f"{number:2}. ", subsequent_indent="    ").replace("\0", " ")


def summary_text(summary: Summary, lang: str) -> str:
    tables = (text_table(rows, headers, right=range(1, len(headers))) for headers, rows in summary.tables(lang))
    return "\n\n".join((summary.headline(lang), *tables)) + "\n"
