"""An archive's audit as one HTML page that needs nothing else. Its rows stream out as they are found."""

import json
from base64 import b64encode
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from formcalc.auditing.report.results import Finding
from formcalc.auditing.report.terms import MINOR, OR_ELSE, TERMS, TRUST, WHOLE_SHEET
from formcalc.catalog.translations import translated
from formcalc.errors import FormcalcError
from formcalc.reports.digests import Digest, Summary
from formcalc.reports.templates import template

if TYPE_CHECKING:
    from formcalc.pdf.draw.scan_page import MarkedScan

_ROWS, _TERMS, _SUMMARY = "/*ROWS*/", "/*TERMS*/", "<!--SUMMARY-->"


def _template(lang: str) -> tuple[str, str]:
    head, _, tail = template(Path(__file__).with_name("page.html"), lang).partition(_ROWS)
    terms = {term: translated(term, lang) for term in (*TERMS, WHOLE_SHEET)}
    return head, tail.replace(_TERMS, json.dumps(terms, ensure_ascii=False))


def _item(data: object) -> str:
    # With < escaped, no text can close the script that holds it.
    return json.dumps(data, ensure_ascii=False).replace("<", "\\u003c") + ",\n"


def _row(*fields: str | float | None) -> str:
    return _item(fields)


def page_head(lang: str) -> str:
    return _template(lang)[0]


def page_rows(sheet: Digest, lang: str, scans: Sequence["MarkedScan"] = ()) -> str:
    """The sheet's rows, and an object for each of its scans."""
    pictures = (scan._asdict() | {"jpeg": b64encode(scan.jpeg).decode()} for scan in scans)
    messages = {"messages": [finding.message for finding in sheet.findings]}
    return _finding_rows(sheet, lang) + "".join(_item(picture | messages) for picture in pictures)


def _finding_rows(sheet: Digest, lang: str) -> str:
    """A row for each finding, or one for a sheet that has none, and a row for each suspect."""
    trust = TRUST[sheet.trusted]
    own = _row(sheet.source, sheet.form, "", sheet.status, "", "", "", None, trust, sheet.summary)

    def either(finding: Finding, field: str) -> str:
        """A line for the finding, and one for each explanation that ties with it."""
        first, *others = (getattr(one, field) or "" for one in (finding, *finding.ties))
        return "\n".join((first, *(f"{translated(OR_ELSE, lang)} {other}" for other in others if other))).lstrip()

    kinds = [("misread" if one.misread else MINOR if one.minor else one.kind, one) for one in sheet.findings]
    return own * (not sheet.findings) + "".join(
        _row(
            sheet.source,
            sheet.form,
            either(finding, "cell") if finding.cell else WHOLE_SHEET,
            kind,
            finding.cause,
            either(finding, "written") if finding.cell else finding.written or "",
            either(finding, "expected") if finding.expected else "",
            float(finding.effect_mm) if finding.effect_mm else None,
            trust,
            finding.message,
        )
        for kind, finding in (*kinds, *(("suspect", one) for one in sheet.suspects))
    )


def page_tail(summary: Summary, errors: list[FormcalcError], lang: str) -> str:
    unreadable = "".join(
        _row(error.source or "", "", error.cell or "", "unreadable", "", "", "", None, "unknown", str(error))
        for error in errors
    )
    tables = []
    for headers, rows in summary.tables(lang):
        head = "".join(f"<th>{escape(header)}</th>" for header in headers)
        body = "".join("<tr>" + "".join(f"<td>{escape(text)}</td>" for text in row) + "</tr>" for row in rows)
        tables.append(f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>")
    overview = f'<p id="headline">{escape(summary.headline(lang))}</p><div id="summary">{"".join(tables)}</div>'
    return unreadable + _template(lang)[1].replace(_SUMMARY, overview)
