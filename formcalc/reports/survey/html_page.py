"""A survey's audit as one HTML page that needs nothing else."""

from collections.abc import Iterator
from html import escape
from pathlib import Path

from formcalc.auditing.report.listing import MINOR_FAULTS, numbered_findings
from formcalc.catalog.translations import translated
from formcalc.reports.survey.net_svg import net_sketch, svg_of
from formcalc.reports.templates import template
from formcalc.surveying import listings
from formcalc.surveying.results import Survey

_BODY = "<!--BODY-->"
_MOST_NAMED = 200  # of the sheets, and of the stations, that one fault reached


def survey_html(survey: Survey, lang: str) -> str:
    return template(Path(__file__).with_name("page.html"), lang).replace(_BODY, "\n".join(_body(survey, lang)))


def _body(survey: Survey, lang: str) -> Iterator[str]:
    def said(text: str) -> str:
        return escape(translated(text, lang))

    yield f'<p id="headline" class="{survey.status}">{escape(survey.summary)}</p>'
    if sketch := net_sketch(survey):
        sketch = sketch._replace(caption=translated(sketch.caption, lang))
        yield f"<figure>{svg_of(sketch)}<figcaption>{escape(sketch.caption)}</figcaption></figure>"
    if grave := numbered_findings(survey.findings, minor=False):
        yield from _table(said(listings.FINDINGS), listings.findings(survey), lang)
        yield "<ol>"
        for number, finding in grave:
            reach = (f'<p class="reach">{said(text)}</p>' for text in listings.inheritance(finding, _MOST_NAMED))
            yield f'<li id="finding-{number}">{escape(finding.message)}{"".join(reach)}</li>'
        yield "</ol>"
    yield from _table(said(MINOR_FAULTS), listings.findings(survey, minor=True), lang)
    if notes := listings.notes(survey):
        yield f"<h2>{said(listings.NOTES)}</h2><ul>{''.join(f'<li>{said(note)}</li>' for note in notes)}</ul>"
    yield from _table(said(listings.STATIONS), listings.stations(survey), lang)
    yield from _table(said(listings.CLOSURES), listings.closures(survey), lang)


def _table(title: str, listing: listings.Listing, lang: str) -> Iterator[str]:
    if not listing.rows:
        return
    aligned = ["figure" * (column in listing.right) for column in range(len(listing.headings))]
    classes = [
        f"{name.replace(' ', '-')} {align}".strip() for name, align in zip(listing.headings, aligned, strict=True)
    ]
    listing = listing.translated(lang)

    def row(tag: str, texts: tuple[str, ...], styles: list[str]) -> str:
        cells = (f'<{tag} class="{style}">{escape(text)}</{tag}>' for text, style in zip(texts, styles, strict=True))
        return f"<tr>{''.join(cells)}</tr>"

    yield f'<h2>{title}</h2><div class="listing"><table><thead>{row("th", listing.headings, aligned)}</thead><tbody>'
    yield from (row("td", texts, classes) for texts in listing.rows)
    yield "</tbody></table></div>"
