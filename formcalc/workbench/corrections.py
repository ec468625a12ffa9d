"""What a user corrects in the draft of a handwritten page teaches the recogniser that hand."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError
from formcalc.files.confinement import is_inside
from formcalc.sheets.given_files import kept_reading
from formcalc.transcribing.pages.page import Box
from formcalc.transcribing.read_pages import PageFile, can_recognise, first_reading, page_content
from formcalc.workbench.folder import Folder

_Correction = tuple[tuple[float, ...], str]  # a box in shares of its page, and its right digits


def learn_from_corrections(folder: Folder, beside: Path) -> None:
    """Those of the scans that are in the folder `beside` are kept with it."""
    pages: dict[tuple[Path, int], list[_Correction]] = {}
    for name, sheet in folder.sheets() if can_recognise() else ():
        path = folder.located(name)[0]
        if isinstance(sheet, Sheet) and (reading := kept_reading(path)):
            scan = (path.parent / reading["scan"]).resolve()
            if scan.parent == beside and is_inside(scan, folder.root):
                with suppress(AttributeError, LookupError, TypeError, ValueError):  # a damaged reading teaches nothing
                    for page, correction in _corrections(sheet, reading):
                        pages.setdefault((scan, page), []).append(correction)
    for (scan, page), corrections in pages.items():
        with suppress(FormcalcError):
            _learn(scan, page, tuple(corrections))


def _corrections(sheet: Sheet, reading: Mapping[str, Any]) -> Iterator[tuple[int, _Correction]]:
    for id, first in reading.get("read", {}).items():
        spot, digits = reading["spots"].get(id, {}), re.sub("[^0-9]", "", sheet.entries.get(id, ""))
        if "box" in spot and digits and digits != re.sub("[^0-9]", "", first):
            yield int(spot["page"]), (tuple(map(float, spot["box"])), digits)


@lru_cache(maxsize=4096)  # a page is read again only when its corrections change
def _learn(scan: Path, number: int, corrections: tuple[_Correction, ...]) -> None:
    from formcalc.transcribing.scans.hands import is_plausible
    from formcalc.transcribing.scans.kept_hand import keep_examples
    from formcalc.transcribing.scans.recognition import Scanned

    for page in first_reading(PageFile(page_content(str(scan)), str(scan)), slice(number - 1, number)):
        if isinstance(scanned := page.recogniser, Scanned):
            found = (scanned.example(scanned.levelled(Box(*shares)), digits) for shares, digits in corrections)
            # One that looks nothing like the page put right the computer, and not our reading.
            if examples := [one for one in found if one and is_plausible(one)]:
                keep_examples(scan.parent, examples)
