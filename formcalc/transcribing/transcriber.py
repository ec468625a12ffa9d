"""The way in: a file's bytes, or text, to sheets."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from formcalc.catalog import all_forms, find_form
from formcalc.core.ellipsoids import from_data
from formcalc.engine.gc_pause import collector_paused
from formcalc.errors import FormcalcError, located
from formcalc.transcribing.deriving.derived_sheets import derived_transcripts
from formcalc.transcribing.deriving.known_forms import Contest
from formcalc.transcribing.deriving.numbers import page_numbers
from formcalc.transcribing.draft import Draft
from formcalc.transcribing.figures.likeness import Lookup
from formcalc.transcribing.figures.readings import Figures, Reading, read_figures
from formcalc.transcribing.matching.candidates import Candidate
from formcalc.transcribing.matching.computations import find_computations
from formcalc.transcribing.matching.page_words import hints_from
from formcalc.transcribing.matching.pairs import joined_in_pairs
from formcalc.transcribing.matching.placing import Placing
from formcalc.transcribing.matching.repeated_rows import Found, find_tables
from formcalc.transcribing.matching.working import Working
from formcalc.transcribing.pages.page import Page
from formcalc.transcribing.read_pages import Progress, can_recognise, is_pdf, read_pages
from formcalc.transcribing.to_sheets import Placed, drafts_of, spot_of, transcripts
from formcalc.transcribing.transcript import Transcript

_ABOUT = 30  # numbers on each side


def transcribe(
    content: bytes | str, source: str = "", form: str | None = None, progress: Progress | None = None, **settings: Any
) -> list[Transcript]:
    """Every computation in a text, or in the bytes of a text file, a PDF or a picture, in the order of the pages.

    `form` and `settings` (the ellipsoid and a sheet's options) are searched for unless given. Raises
    FormcalcError if it holds no arithmetic, or does not fit the form given.
    """
    tell = progress or (lambda doing, done: None)
    try:
        given = _checked(form, settings)
        pages = read_pages(content, source, tell)
        try:
            found = transcribe_pages(pages, form, given, tell)
        except FormcalcError:
            # A library's text layer may be worse than our own reading of the picture under it.
            if not (is_pdf(content) and can_recognise() and any(page.lines and not page.recogniser for page in pages)):
                raise
            pages = read_pages(content, source, tell, recognise=True)
            found = transcribe_pages(pages, form, given, tell)
    except FormcalcError as error:
        raise located(error, source) from None
    return [replace(one, sheet=replace(one.sheet, source=_origin(source, one, found, pages))) for one in found]


def numbers_in(content: bytes | str, source: str = "", progress: Progress | None = None) -> list[dict[str, Any]]:
    """Every number as it was read, with no form and no arithmetic. In text, a box counts characters and lines."""
    try:
        figures = read_figures(read_pages(content, source, progress or (lambda doing, done: None)))
        if not figures.plain:
            raise FormcalcError(_refusal(0, None))
    except FormcalcError as error:
        raise located(error, source) from None
    spots = ((one, spot_of(figures, one)) for one in figures.plain)
    return [
        {
            "text": one.shown,
            "page": spot.page,
            "line": spot.line,
            "box": list(map(round, spot.box or one.box)),
            "source": source,
        }
        for one, spot in spots
    ]


def _checked(form: str | None, settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that were given, refused before any page is read if one is wrong."""
    given = {name: value for name, value in settings.items() if value is not None}
    forms = [find_form(form)] if form else all_forms()
    for name, value in given.items():
        if name == "ellipsoid":
            from_data(value)
        else:
            owner = next((one for one in forms if name in one.all_options), forms[0])
            if isinstance(settled := owner.settle({name: value})[name], int) or name.endswith("_unit"):
                given[name] = settled
    return given


def transcribe_pages(
    pages: Sequence[Page], form: str | None, settings: Mapping[str, Any], tell: Progress
) -> list[Transcript]:
    """A known form keeps the numbers that it explains better than the page's own steps do. The rest are derived."""
    figures = read_figures(pages)
    with np.errstate(all="ignore"), collector_paused(figures.readings):
        contest = Contest(page_numbers(figures), is_named=bool(form))
        drafts = contest.winners(_on_known_forms(figures, form, settings, tell, contest))
        derived = [] if form else list(derived_transcripts(figures, contest.outside(drafts), contest.steps))
        written = [*transcripts(figures, drafts), *derived]
    if not written:
        raise FormcalcError(_refusal(len(figures.plain), form))
    return sorted(written, key=lambda one: min(spot[:2] for spot in one.spots.values())) if derived else written


def _on_known_forms(
    figures: Figures, form: str | None, settings: Mapping[str, Any], tell: Progress, contest: Contest
) -> list[Draft]:
    forms = [find_form(form)] if form else all_forms()
    hints = hints_from(figures.pages, settings)
    spent: set[int] = set()

    def rival(working: Working) -> float:
        return contest.derived_evidence(_taken(working))

    def tick() -> None:
        tell("placing the numbers", len(spent) / (figures.plain[-1].groups.stop + 1))

    tables = list(find_tables(figures, [one for one in forms if one.rows], hints, spent, is_named=bool(form)))
    for table in tables:
        rival(table.working)  # so that no steps are sought in a long one
    lines = find_computations(figures, [one for one in forms if not one.rows], hints, spent, tick, rival)
    found = [*tables, *(Found(working, {}, {}) for working in joined_in_pairs(lines, figures))]
    workings = [Working(one.working.trial, _readings_about(one.working, figures), is_thorough=True) for one in found]
    placed: list[dict[int, Candidate]] = [{} for _ in found]
    for (number, index), candidate in Placing(workings, found).placed.items():
        placed[number][index] = candidate
    sheets = [Placed(*each) for each in zip(workings, placed, (one.names for one in found), strict=True) if each[1]]
    sheets.sort(key=lambda sheet: min(candidate.reading.rank for candidate in sheet.candidates.values()))
    return drafts_of(figures, sheets, settings)


def _taken(working: Working) -> list[Reading]:
    return [one.reading for one in working.taken.values()]


def _readings_about(working: Working, figures: Figures) -> Lookup:
    """The readings where a computation was found, with those that others took before it."""
    ranks = range(working.lookup.first - _ABOUT, working.lookup.first + working.lookup.count + _ABOUT)
    return Lookup(one for one in figures.readings if one.rank in ranks)


def _refusal(count: int, form: str | None) -> str:
    if not count:
        return "no number could be read in it"
    if form:
        return (
            f"does not fit the form {form}: the arithmetic does not join its {count:,} numbers. Try it without --form"
        )
    return f"holds no arithmetic that could be checked: no step joins its {count:,} numbers"


def _origin(source: str, one: Transcript, found: Sequence[Transcript], pages: Sequence[Page]) -> str:
    """The file, and as much more as tells this sheet from the file's others."""
    first = min(one.spots.values(), key=lambda spot: (spot.page, spot.line or 0))
    parts = [source] if source else []
    if first.box is None and len(found) > 1:
        return ", ".join([*parts, f"line {first.line}"])
    on_page = [other for other in found if min(spot.page for spot in other.spots.values()) == first.page]
    parts += [f"page {first.page}"] * (len(pages) > 1)
    parts += [f"sheet {place}" for place, other in enumerate(on_page, 1) if other is one and on_page[1:]]
    return ", ".join(parts)
