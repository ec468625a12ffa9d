"""What transcribing gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from formcalc.auditing.report.results import Finding
from formcalc.core.sheet import Sheet, sheet_data

if TYPE_CHECKING:  # every audit loads this module
    from formcalc.transcribing.pages.page import Box, Picture


class Spot(NamedTuple):
    """Where a number stands. In a picture `box` is in its pixels, and `line` counts from the page's top."""

    page: int
    line: int | None
    box: "Box | None"

    def to_dict(self) -> dict[str, Any]:
        where = {"box": [round(edge) for edge in self.box]} if self.box else {"line": self.line}
        return {"page": self.page} | where


class Unplaced(NamedTuple):
    """A number that found no cell. One that is `among_entries` may be a wrong entry, so it withholds trust."""

    text: str
    spot: Spot
    among_entries: bool


class Derivation(NamedTuple):
    """What a derived form's sheet cannot hold."""

    steps: Mapping[str, str]  # each rule in words, by cell id
    failing: Mapping[str, Sequence[str]]  # the cells that each failing step reads
    shown: Mapping[str, str]  # each entry as the page has it
    thirds: frozenset[str]  # the entries that are in minutes, seconds and thirds
    numbers: int  # on its part of the page
    suspects: Sequence[Finding] = ()


@dataclass(frozen=True)
class Transcript:
    """One sheet, and how it was read."""

    sheet: Sheet
    spots: Mapping[str, Spot]  # by cell id
    unplaced: Sequence[Unplaced] = ()
    doubtful: Mapping[str, str] = field(default_factory=dict)  # why, by cell id
    suspect: frozenset[str] = frozenset()  # the doubtful entries where the page may well show what is expected
    is_draft: bool = False  # from handwriting, or print as hard to read
    notes: Sequence[str] = ()
    pictures: Mapping[int, "Picture"] = field(default_factory=dict, repr=False, compare=False)  # by page
    derivation: Derivation | None = None

    def to_dict(self) -> dict[str, Any]:
        """What `formcalc transcribe --format json` prints, which reads back as the sheet."""
        return sheet_data(self.sheet) | self.reading()

    @property
    def suspects(self) -> Sequence[Finding]:
        return self.derivation.suspects if self.derivation else ()

    def reading(self) -> dict[str, Any]:
        """What the JSON of a sheet, or of its audit, gains by coming from a page."""
        unplaced = [
            {"text": one.text, **one.spot.to_dict(), "among_entries": one.among_entries} for one in self.unplaced
        ]
        data: dict[str, Any] = {"unplaced": unplaced, "doubtful": dict(self.doubtful)}
        if boxes := {id: spot.to_dict() for id, spot in self.spots.items() if spot.box}:
            data["boxes"] = boxes
        about: dict[str, Any] = {"source": self.sheet.source, "draft": self.is_draft, "notes": list(self.notes)}
        if self.derivation:
            suspects = [one.to_dict() for one in self.suspects]
            about |= {"derived": True, "numbers": self.derivation.numbers, "suspects": suspects}
        return data | {"transcription": about | {"suspect": sorted(self.suspect)}}
