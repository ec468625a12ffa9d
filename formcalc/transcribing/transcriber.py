"""The way in: a file's bytes, or text, to sheets."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from formcalc.catalog import all_forms, find_form
from formcalc.core.ellipsoids import from_data
from formcalc.core.phrases import Phrase
from formcalc.engine.gc_pause import collector_paused
from formcalc.errors import FormcalcError, located, raise_all
from formcalc.files.source import file_and_pages, warn
from formcalc.tables.definitions import Definition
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
from formcalc.transcribing.read_pages import (
    FileRead,
    PageFile,
    Progress,
    file_read,
    first_reading,
    read_pages,
    silently,
    together,
    with_pictures_read,
)
from formcalc.transcribing.tables.printed_table import PrintedTable, printed_tables
from formcalc.transcribing.to_sheets import Placed, drafts_of, spot_of, transcripts
from formcalc.transcribing.transcript import Transcript

_ABOUT = 30  # numbers on each side


def transcribe(
    content: bytes | str,
    source: str = "",
    form: str | None = None,
    progress: Progress | None = None,
    ignore_text_layer: bool = False,
    folder: Path | None = None,
    **settings: Any,
) -> list[Transcript]:
    """Every computation in a text, or in the bytes of a text file, a PDF or a picture, in the order of the pages.

    `form` and `settings` (the ellipsoid and a sheet's options) are searched for unless given. Raises FormcalcError if
    none is found. A page that could not be read gets a warning, and a note in every transcript.
    The `folder` keeps the hand that is learnt.
    """
    try:
        file = PageFile(content, source, progress or silently, ignore_text_layer)
        if folder:
            file = file._replace(pages=together([first_reading(file)], [folder], keep=True)[0])
        read = transcribe_file(file, form, settings)
        if not read.found:
            raise_all(list(read.errors(source)) or [FormcalcError(read.why_barren)])
    except FormcalcError as error:
        raise located(error, source) from None
    for unread in read.errors(source):
        warn(unread.source or "", unread.cause)
    notes = [Phrase("Page {page} of this file could not be read.", page=page) for page in read.unreadable]
    return [replace(one, notes=[*one.notes, *notes]) for one in read.found]


def transcribe_file(
    file: PageFile, form: str | None, settings: Mapping[str, Any], with_tables: bool = False
) -> FileRead[Any]:
    """Its transcripts, and then its printed tables. Without `with_tables`, a page of one is refused."""
    given, pages = _checked(form, settings), read_pages(file)
    tables = [] if form else _located(printed_tables(pages), file, pages)
    tabled = {page.number for table in tables for page in table.pages}

    def transcribed() -> tuple[list[Transcript], set[int], int]:
        return _transcripts(
            [Page([], one.number) if one.number in tabled else one for one in pages], form, given, file.tell
        )

    found, misfits, count = transcribed()
    if again := with_pictures_read(file, pages, _pages_of(found) | tabled):
        pages = again
        found, misfits, count = transcribed()
    found = [replace(one, sheet=replace(one.sheet, source=_origin(file.source, one, found, pages))) for one in found]
    refused = dict.fromkeys(misfits, f"does not fit the form {form}, though it holds arithmetic. Try it without --form")
    for table in () if with_tables else tables:
        cause = f"is a printed table: `formcalc audit` checks it, and --table {table.definition.name} copies it"
        refused |= {page.number: cause for page in table.pages}
    read = file_read([*found, *tables * with_tables], pages, _pages_of(found) | misfits | tabled, _refusal(count, form))
    return read._replace(unreadable=dict(sorted((refused | read.unreadable).items())))


def tables_in(file: PageFile, definition: Definition) -> FileRead[PrintedTable]:
    pages = read_pages(file)
    tables = _located(printed_tables(pages, definition), file, pages)
    why = f"has no column of the table {definition.name}: its layout was not understood, or it is another table"
    return file_read(tables, pages, {page.number for table in tables for page in table.pages}, why)


def _located(tables: Sequence[PrintedTable], file: PageFile, pages: Sequence[Page]) -> list[PrintedTable]:
    numbers = (sorted({page.number for page in table.pages}) for table in tables)
    return [
        replace(table, source=file_and_pages(file.source, its, pages[-1].number))
        for table, its in zip(tables, numbers, strict=True)
    ]


def numbers_in(file: PageFile) -> FileRead[dict[str, Any]]:
    """Every number as it was read, with no form and no arithmetic. In text, a box counts characters and lines."""
    figures = read_figures(read_pages(file))
    spots = [(one, spot_of(figures, one)) for one in figures.plain]
    numbers = [
        {
            "text": one.shown,
            "page": spot.page,
            "line": spot.line,
            "box": list(map(round, spot.box or one.box)),
            "source": file.source,
            "doubt": str(one.doubt) or None,
        }
        for one, spot in spots
    ]
    return file_read(numbers, figures.pages, {spot.page for _, spot in spots}, _refusal(0, None))


def _pages_of(transcripts: Iterable[Transcript]) -> set[int]:
    return {spot.page for one in transcripts for spot in one.spots.values()}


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


def _transcripts(
    pages: Sequence[Page], form: str | None, settings: Mapping[str, Any], tell: Progress
) -> tuple[list[Transcript], set[int], int]:
    """The sheets, the pages whose arithmetic does not fit the form that was named, and the count of numbers.

    A known form keeps the numbers that it explains better than the page's own steps do. The rest are derived.
    """
    figures = read_figures(pages)
    with np.errstate(all="ignore"), collector_paused(figures.readings):
        contest = Contest(page_numbers(figures), is_named=bool(form))
        drafts = contest.winners(_on_known_forms(figures, form, settings, tell, contest))
        known = list(transcripts(figures, drafts))
        if form and len(_pages_of(known)) == pages[-1].number:
            return known, set(), len(figures.plain)
        derived = list(derived_transcripts(figures, contest.outside(drafts), contest.steps))
    if form or not derived:
        return known, _pages_of(derived) - _pages_of(known), len(figures.plain)
    in_order = sorted([*known, *derived], key=lambda one: min(spot[:2] for spot in one.spots.values()))
    return in_order, set(), len(figures.plain)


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
    parts += [f"page {first.page}"] * (pages[-1].number > 1)
    parts += [f"sheet {place}" for place, other in enumerate(on_page, 1) if other is one and on_page[1:]]
    return ", ".join(parts)
