"""What is kept beside a sheet about its scan: NAME.reading, in JSON.

It has `scan` (the file, beside the sheet or elsewhere in the folder), and from a transcription `spots`, `doubtful`,
`suspect`, `unplaced` and `notes`. A draft also has its entries as they were `read`.
A spot's box is in shares of its page's width and height.
"""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from formcalc.catalog.translations import translated
from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError
from formcalc.files.atomic import atomic_write
from formcalc.sheets.file_kinds import READING_SUFFIX
from formcalc.sheets.given_files import kept_reading
from formcalc.transcribing.pages.page import Box, Picture
from formcalc.transcribing.transcript import Spot, Transcript, Unplaced


def reading_path(sheet: Path) -> Path:
    return sheet.with_suffix(READING_SUFFIX)


def keep_reading(sheet: Path, reading: Any) -> None:
    """A file of that name that is no reading is left alone."""
    path, kept = reading_path(sheet), kept_reading(sheet)
    is_free = kept is not None or not (path.exists() or path.is_symlink())
    if isinstance(reading, dict) and reading != kept and is_free:
        with atomic_write(path) as stream:
            stream.write(json.dumps(reading, indent=1).encode())


def reading_of(transcript: Transcript, scan: str, lang: str) -> dict[str, Any]:
    def place(spot: Spot) -> dict[str, Any]:
        if not (spot.box and spot.page in transcript.pictures):
            return {"page": spot.page, "line": spot.line}
        sides = transcript.pictures[spot.page].size * 2
        return {"page": spot.page, "box": [round(edge / side, 5) for edge, side in zip(spot.box, sides, strict=True)]}

    suspects = [(one.cell, one.message) for one in transcript.suspects]
    return {
        "scan": scan,
        "spots": {id: place(spot) for id, spot in transcript.spots.items()},
        "doubtful": {id: translated(why, lang) for id, why in (*suspects, *transcript.doubtful.items())},
        "suspect": sorted(transcript.suspect),
        "unplaced": [
            {"text": one.text, "spot": place(one.spot), "among_entries": one.among_entries}
            for one in transcript.unplaced
        ],
        "notes": [translated(note, lang) for note in transcript.notes],
    } | ({"read": dict(transcript.sheet.entries)} if transcript.is_draft else {})


def transcript_of(sheet: Sheet, reading: Mapping[str, Any], picture_of: Callable[[int], Picture]) -> Transcript:
    """The other way, for a sheet that may have been changed since. `picture_of` gives a page of its scan."""
    pictures: dict[int, Picture] = {}

    def spot(place: Mapping[str, Any]) -> Spot:
        page = int(place["page"])
        if page not in pictures:
            pictures[page] = picture_of(page)
        edges = zip(place["box"], pictures[page].size * 2, strict=True)
        return Spot(page, None, Box(*(float(share) * side for share, side in edges)))

    try:
        spots = {id: spot(one) for id, one in reading.get("spots", {}).items() if "box" in one and id in sheet.entries}
        unplaced = [
            Unplaced(str(one["text"]), spot(one["spot"]), bool(one["among_entries"]))
            for one in reading.get("unplaced", ())
            if "box" in one["spot"]
        ]
        doubtful = {id: str(why) for id, why in reading.get("doubtful", {}).items() if id in sheet.entries}
        suspect = frozenset(doubtful.keys() & reading.get("suspect", ()))
    except (AttributeError, KeyError, TypeError, ValueError):
        raise FormcalcError("the file that says how its scan was read is damaged", source=sheet.source) from None
    return Transcript(sheet, spots, unplaced, doubtful, suspect, pictures=pictures)
