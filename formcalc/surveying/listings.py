"""A survey's tables as text, which every kind of report shares."""

from collections.abc import Sequence
from operator import methodcaller
from typing import NamedTuple

from formcalc.auditing.report.listing import finding_rows, numbered_findings
from formcalc.auditing.report.sentences import distance
from formcalc.auditing.report.terms import TRUST
from formcalc.catalog.translations import translated_row
from formcalc.core.notation import DEGREE, LATITUDE, Written
from formcalc.core.phrases import Phrase, changed
from formcalc.surveying import sentences
from formcalc.surveying.results import Survey, SurveyFinding

FINDINGS, NOTES, CLOSURES = Phrase("Findings"), Phrase("Notes"), Phrase("Closures")
STATIONS = Phrase("Stations, as they should be")

_SHEET, _KIND = Phrase("sheet"), Phrase("kind")
_KINDS = {"fixed": Phrase("fixed"), "computed": Phrase("computed")}


class Listing(NamedTuple):
    headings: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]
    right: tuple[int, ...]  # the columns set flush right

    def translated(self, lang: str) -> "Listing":
        return Listing(
            translated_row(self.headings, lang), [translated_row(row, lang) for row in self.rows], self.right
        )


def findings(survey: Survey, minor: bool = False) -> Listing:
    rows = [
        (number, getattr(one, "source", finding.source), *rest)
        for place, finding in numbered_findings(survey.findings, minor)
        for one, (number, *rest) in zip((finding, *finding.ties), finding_rows(place, finding), strict=True)
    ]
    values = Phrase("written"), Phrase("should be"), Phrase("effect")
    return Listing(("", _SHEET, Phrase("cell"), _KIND, Phrase("cause"), *values), rows, (0, 5, 6, 7))


def inheritance(finding: SurveyFinding, most: int) -> list[str]:
    """The stations and sheets that a fault reached, at most so many of each."""
    stations = [
        Phrase("{name} ({distance})", name=name, distance=_distance(moved)) if moved else name
        for name, moved in finding.stations
    ]
    texts: list[str] = [Phrase("Stations: {names}.", names=sentences.listed(stations, most))] if stations else []
    if finding.sheets:
        texts.append(Phrase("Other sheets: {names}.", names=sentences.sources(finding.sheets, most)))
    return texts


def notes(survey: Survey) -> list[str]:
    return [*survey.notes, *(Phrase("Not read: {error}", error=str(error)) for error in survey.unreadable)]


def worst_closures(survey: Survey, most: int) -> tuple[Phrase, Listing]:
    """With their title."""
    listing = closures(survey)
    title = CLOSURES if len(listing.rows) <= most else Phrase("The worst {n} closures", n=most)
    return title, listing._replace(rows=listing.rows[:most])


def closures(survey: Survey) -> Listing:
    rows = [
        (
            changed(sentences.quantity(closure.quantity, closure.stations), methodcaller("removeprefix", "the ")),
            *closure.sources,
            sentences.gap(closure.difference, closure.unit),
            Phrase("1 in {ratio:,}", ratio=int(closure.ratio)) if closure.ratio else "",
        )
        for closure in survey.closures
    ]
    return Listing((Phrase("quantity"), Phrase("first"), Phrase("second"), Phrase("difference"), ""), rows, (3, 4))


def stations(survey: Survey) -> Listing:
    """Those that have a position."""
    rows = [
        (
            station.name,
            _angle(station.lat, "NS"),
            _angle(station.lon, "EW"),
            _KINDS[station.kind],
            station.source,
            _distance(station.moved_mm) if float(station.moved_mm or 0) else "",
            "" if station.kind == "fixed" and station.trusted is None else TRUST[station.trusted],
        )
        for station in survey.stations
        if station.lat and station.lon
    ]
    place = Phrase("station"), Phrase("latitude"), Phrase("longitude")
    return Listing((*place, _KIND, _SHEET, Phrase("was out by"), Phrase("trusted")), rows, (1, 2, 5))


def _distance(millimetres: str | None) -> str:
    return distance(float(millimetres)) if millimetres else ""


def _angle(degrees: str, letters: str) -> str:
    thousandths = round(float(degrees) * DEGREE * 1000)
    return f"{LATITUDE.write(Written(abs(thousandths), 3))} {letters[thousandths < 0]}"
