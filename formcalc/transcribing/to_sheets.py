"""Placed readings, written out as sheets, each with what is left to check."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from formcalc.auditing.report.withheld import DRAFT, UNPLACED
from formcalc.core.phrases import Phrase
from formcalc.transcribing.draft import Draft
from formcalc.transcribing.figures.readings import Figures, Reading
from formcalc.transcribing.matching.candidates import Candidate
from formcalc.transcribing.matching.constants import shows_its_ellipsoid
from formcalc.transcribing.matching.gaps import out_of_place, places
from formcalc.transcribing.matching.significance import FEWEST, SHORT
from formcalc.transcribing.matching.working import Working
from formcalc.transcribing.pages.page import Page
from formcalc.transcribing.pruning import is_crowded, pruned
from formcalc.transcribing.second_look import NO_SIGN_SEEN, looked_again
from formcalc.transcribing.spare_figures import Spare, spare_figures
from formcalc.transcribing.station_names import station_names
from formcalc.transcribing.transcript import Spot, Transcript, Unplaced

DRAFT_NOTE = Phrase("The page is handwritten, or as hard to read. This is a draft: check every entry against it.")
UNTIL_CHECKED = "delete this once every entry is checked against the page"
_MISPLACED = Phrase("it stands where another cell’s entry should")
_KEPT = 0.6  # the share of its form's lines that a page must have, for their places to mean much
_MOST_DOUBTFUL = 0.15  # the share of a scan's entries, past which its sheet is a draft


class Placed(NamedTuple):
    working: Working
    candidates: Mapping[int, Candidate]  # by cell index
    names: Mapping[str, str]  # the text cells' entries


def drafts_of(figures: Figures, sheets: Sequence[Placed], fixed: Collection[str]) -> list[Draft]:
    """`fixed` names the settings that the user gave."""
    drafts = [
        Draft(working, looked_again(figures, working, candidates), names, working.trial.setting).as_worked(fixed)
        for working, candidates, names in sheets
    ]
    drafts = [draft for draft in drafts if draft.readings]
    spare = spare_figures(figures, drafts)
    kept = (pruned(one) if is_crowded(one, its, drafts) else one for one, its in zip(drafts, spare, strict=True))
    return [draft for draft in kept if len(draft.readings) >= FEWEST]


def transcripts(figures: Figures, drafts: Sequence[Draft]) -> Iterator[Transcript]:
    for draft, spare in zip(drafts, spare_figures(figures, drafts), strict=True):
        yield _transcript(figures, draft, spare)


def _transcript(figures: Figures, draft: Draft, spare: Sequence[Spare]) -> Transcript:
    spots = {id: spot_of(figures, reading) for id, reading in draft.readings.items()}
    pages = [figures.pages[number] for number in sorted({reading.page for reading in draft.readings.values()})]
    is_ours = [page.recogniser is not None and not page.hidden_over for page in figures.pages]
    reread = sum(is_ours[draft.readings[id].page] and why != NO_SIGN_SEEN for id, why in draft.doubtful.items())
    is_draft = any(page.is_unsteady for page in pages) or reread > max(_MOST_DOUBTFUL * len(spots), 3)
    strays = [one.reading for one in spare if one.is_stray]
    doubtful = dict(draft.doubtful)
    for id, reading in _misplaced(draft).items():
        doubtful.setdefault(id, _MISPLACED)
        strays.append(reading)
    header = station_names(figures, draft.working.plan, draft.readings) | {
        UNPLACED: "; ".join(one.shown.replace("; ", ";") for one in strays),
        DRAFT: UNTIL_CHECKED * is_draft,
    }
    return Transcript(
        replace(draft.sheet, header={key: text for key, text in header.items() if text}),
        spots,
        [Unplaced(one.reading.shown, spot_of(figures, one.reading), one.is_stray) for one in spare],
        doubtful,
        frozenset(draft.suspect.keys() & draft.doubtful.keys()),
        is_draft,
        [DRAFT_NOTE] * is_draft + hidden_text_notes(pages) + list(_assumptions(draft)),
        {page.number: page.picture for page in pages if page.picture},
    )


def hidden_text_notes(pages: Sequence[Page]) -> list[str]:
    notes = (
        Phrase("The figures are the PDF’s hidden text. Only those that did not fit were looked for in its picture.")
        if page.recogniser
        else Phrase("The figures are the PDF’s hidden text, which was not compared with its picture.")
        for page in pages
        if page.hidden_over
    )
    return list(dict.fromkeys(notes))


def _misplaced(draft: Draft) -> dict[str, Reading]:
    """An entry that is right for its cell, and stands where another cell's should. It withholds trust too."""
    working = draft.working
    if working.form.rows or len(draft.readings) < max(_KEPT * len(working.plan.cells), SHORT):
        return {}
    found = out_of_place(places(working, draft.readings))
    return {id: reading for id, reading in draft.readings.items() if reading in found}


def spot_of(figures: Figures, reading: Reading) -> Spot:
    page = figures.pages[reading.page]
    line = page.lines[reading.line].number_at(reading.start) or reading.line + 1
    return Spot(page.number, line, page.picture.in_pixels(reading.box) if page.picture else None)


def _assumptions(draft: Draft) -> Iterator[str]:
    if draft.working.plan.on_ellipsoid and not shows_its_ellipsoid(draft.working):
        name = draft.setting.ellipsoid.name or Phrase("the one given")
        yield Phrase("The digits do not settle the ellipsoid. It was taken to be {name}.", name=name)
