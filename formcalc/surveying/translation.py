"""A survey's audit with all that it says in another language."""

from dataclasses import replace

from formcalc.auditing.report.translation import translated_finding
from formcalc.catalog.translations import translated
from formcalc.surveying.results import Survey


def translated_survey(survey: Survey, lang: str) -> Survey:
    return replace(
        survey,
        summary=translated(survey.summary, lang),
        findings=[translated_finding(finding, lang, finding.form) for finding in survey.findings],
        notes=[translated(note, lang) for note in survey.notes],
    )
