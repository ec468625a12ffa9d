"""The files that a list of paths stands for. Each goes into the run's ledger, even if it is passed over."""

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from formcalc import limits
from formcalc.files.ledger import identity, ledger, note_input
from formcalc.files.source import STANDARD_INPUT, source_name, warn
from formcalc.sheets.file_kinds import READING_SUFFIX, Content, content_at

PAGES = (Content.PICTURE, Content.TEXT, Content.UNOPENED)

_WHY_PASSED_OVER = {
    Content.REPORT: "a report that formcalc wrote",
    Content.COMPANION: "a form, a kept copy or the workbench's notes",
    Content.OTHER: "neither a sheet nor a page",
}
_STANDARD_OUTPUT = 1


class Given(NamedTuple):
    path: str
    content: Content
    is_named: bool  # and not only found in a folder


def given_files(paths: Iterable[str | os.PathLike[str] | Given], form: str | None = None) -> Iterator[Given]:
    """Each folder gives way to the sheets and pages under it. One that has none stays, to be refused."""
    for path in paths:
        if isinstance(path, Given):
            yield path
        else:
            found = _is_folder(name := os.fspath(path)) and list(_in_folder(Path(name), form))
            yield from found or [_noted(Given(name, content_at(name, form), True))]


def pass_over(file: Given, why: str) -> None:
    ledger().passed_over[source_name(file.path)] = why


def files_under(folder: Path) -> Iterator[Path]:
    for file in sorted(folder.rglob("*")):
        # Editors and archivers leave hidden copies and lock files beside the real ones.
        is_hidden = any(part.startswith((".", "~$", "__MACOSX")) for part in file.relative_to(folder).parts)
        if not is_hidden and not file.is_dir():
            yield file


def kept_reading(sheet: Path) -> dict[str, Any] | None:
    """What the workbench keeps about a sheet's scan. None where the file of that name is something else."""
    path = sheet.with_suffix(READING_SUFFIX)
    with suppress(OSError, ValueError, RecursionError):
        if path.is_file() and not path.is_symlink() and path.stat().st_size <= limits.SHEET_CHARACTERS:
            reading = json.loads(path.read_bytes())
            if isinstance(reading, dict) and isinstance(reading.get("scan"), str):
                return reading
    return None


def originals_of(sheets: Iterable[Path]) -> set[Path]:
    """The pages that the workbench has linked to these sheets."""
    readings = ((path, kept_reading(path)) for path in sheets)
    return {Path(os.path.normpath(path.parent / reading["scan"])) for path, reading in readings if reading}


def _is_folder(path: str) -> bool:
    try:
        return bool(path) and path != STANDARD_INPUT and Path(path).is_dir()
    except OSError:
        return False


def _in_folder(folder: Path, form: str | None) -> Iterator[Given]:
    output = identity(_STANDARD_OUTPUT)
    paths = (path for path in files_under(folder) if not output or identity(path) != output)
    files = [_noted(Given(str(path), _content_found(path, form), False)) for path in paths]
    has_readings = any(file.path.endswith(READING_SUFFIX) for file in files)
    originals = originals_of(Path(file.path) for file in files if has_readings and file.content is Content.SHEETS)
    for file in files:
        if file.content is Content.REPORT:
            warn(source_name(file.path), f"was passed over: it is {_WHY_PASSED_OVER[file.content]}")
        if file.content in _WHY_PASSED_OVER:
            pass_over(file, _WHY_PASSED_OVER[file.content])
        elif originals and file.content is not Content.SHEETS and Path(os.path.normpath(file.path)) in originals:
            pass_over(file, "the original of a sheet that is here")
        else:
            yield file


def _content_found(path: Path, form: str | None) -> Content:
    """Opening a pipe that nobody named could wait for ever. A broken link is left for its reader to report."""
    return Content.OTHER if path.exists() and not path.is_file() else content_at(str(path), form)


def _noted(file: Given) -> Given:
    ledger().given[source_name(file.path)] = 0
    if file.content is not Content.REPORT and file.path != STANDARD_INPUT:
        note_input(file.path)
    return file
