"""Sheets that remember the page that they were read from, so that a program's audit says what the command's does."""

from dataclasses import dataclass, field, fields, replace
from typing import Any

from formcalc.auditing.auditor import audit_sheet, refuse_tolerance
from formcalc.auditing.report.results import Audit
from formcalc.auditing.thresholds import TOLERANCE
from formcalc.core.sheet import Sheet, overridden
from formcalc.transcribing.page_audit import audit_transcript
from formcalc.transcribing.transcript import Transcript


@dataclass(frozen=True, eq=False, kw_only=True)
class PageSheet(Sheet):
    transcript: Transcript = field(repr=False)


def page_sheet(transcript: Transcript) -> Sheet:
    return PageSheet(**{one.name: getattr(transcript.sheet, one.name) for one in fields(Sheet)}, transcript=transcript)


def audit(sheet: Sheet, tolerance: float = TOLERANCE, **settings: Any) -> Audit:
    """Check every entry, and report the likeliest account of the sheet.

    `tolerance` is in units of the last place written. `settings` replace the sheet's ellipsoid and options.
    """
    sheet = overridden(sheet, settings)
    # Once it has been changed, the page no longer speaks for it.
    if isinstance(sheet, PageSheet) and (sheet.form, sheet.entries) == (
        sheet.transcript.sheet.form,
        sheet.transcript.sheet.entries,
    ):
        refuse_tolerance(tolerance)
        return audit_transcript(replace(sheet.transcript, sheet=sheet), tolerance)
    return audit_sheet(sheet, tolerance)
