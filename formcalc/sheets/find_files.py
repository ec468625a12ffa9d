"""The files that a list of paths stands for."""

from collections.abc import Iterable, Iterator, Sequence
from os import PathLike
from pathlib import Path

from formcalc.core.own_name import SUFFIX
from formcalc.files.source import STANDARD_INPUT
from formcalc.sheets.file_kinds import GRID_SUFFIXES, JSON_SUFFIXES

TABLE_SUFFIXES = (*GRID_SUFFIXES, ".xlsx", ".xlsm", ".xls", ".ods")


_SUFFIXES = (".toml", *JSON_SUFFIXES, ".pdf", *TABLE_SUFFIXES)


def sheet_files(paths: Iterable[str | PathLike[str]], suffixes: Sequence[str] = _SUFFIXES) -> Iterator[str]:
    """The paths, with each folder replaced by the files under it. A folder that has none stays, to be refused."""
    for path in map(str, paths):
        yield from (_is_folder(path) and list(_files_under(Path(path), suffixes))) or [path]


def _is_folder(path: str) -> bool:
    try:
        return bool(path) and path != STANDARD_INPUT and Path(path).is_dir()
    except OSError:
        return False


def _files_under(folder: Path, suffixes: Sequence[str]) -> Iterator[str]:
    for file in sorted(folder.rglob("*")):
        # Editors and archivers leave hidden copies and lock files beside the real ones.
        is_hidden = any(part.startswith((".", "~$", "__MACOSX")) for part in file.relative_to(folder).parts)
        is_form = file.name.lower().endswith(SUFFIX)
        if file.suffix.lower() in suffixes and not is_hidden and not is_form and file.is_file():
            yield str(file)
