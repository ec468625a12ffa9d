"""An audit with all that it says in another language."""

from dataclasses import replace

from formcalc.auditing.report.listing import AnyFinding
from formcalc.auditing.report.results import Audit, Costed, Term
from formcalc.catalog.translations import translated
from formcalc.core.phrases import ENGLISH


def translated_audit(audit: Audit, lang: str) -> Audit:
    """Its summary, messages and notes. Ids, verdicts, causes and values stay as they are."""
    if lang == ENGLISH:
        return audit
    form = audit.sheet.form
    return replace(
        audit,
        summary=translated(audit.summary, lang, form),
        findings=[translated_finding(finding, lang, form) for finding in audit.findings],
        suspects=[translated_finding(suspect, lang, form) for suspect in audit.suspects],
        notes=[translated(note, lang, form) for note in audit.notes],
        _why=tuple(
            Costed(tuple(Term(translated(words, lang, form), cost) for words, cost in one.terms)) for one in audit._why
        ),
    )


def translated_finding(finding: AnyFinding, lang: str, form: str) -> AnyFinding:
    others = tuple(translated_finding(other, lang, form) for other in finding.alternatives)
    return replace(finding, message=translated(finding.message, lang, form), alternatives=others)
