"""A survey's corrected sheets in a folder of their own, in files named and typed as the originals are."""

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError
from formcalc.files.atomic import atomic_write, is_protected
from formcalc.files.formats import format_named
from formcalc.sheets.write_sheets import write_sheets

_KEPT_FORMATS = ("json", "toml", "csv", "tsv", "xlsx", "pdf")
_FROM_NO_FILE = "sheets.json"


class CorrectedFolder:
    """`inputs` are the files that are read. Raises FormcalcError at once if any would be written over."""

    def __init__(self, folder: str, inputs: Iterable[str]) -> None:
        self.folder = Path(folder)
        if self.folder.exists() and not self.folder.is_dir():
            raise FormcalcError("--corrected needs a folder, and this is a file", source=folder)
        files = {name: Path(os.path.abspath(name)) for name in inputs if Path(name).is_file()}  # noqa: PTH100
        root = os.path.commonpath([file.parent for file in files.values()]) if files else ""
        self.targets = {name: self.folder / _writable(file.relative_to(root)) for name, file in files.items()}
        originals = {file.resolve() for file in files.values()}
        if any(target.resolve() in originals for target in self.targets.values()):
            raise FormcalcError(
                "the originals are here, and are never written over; name another folder", source=folder
            )

    def write(self, sheets: Sequence[Sheet], **page: Any) -> None:
        """`page` is as for `write_sheets`."""
        files: dict[Path, list[Sheet]] = {}
        for sheet in sheets:
            known = (self.targets[name] for name in _files_named(sheet.source) if name in self.targets)
            files.setdefault(next(known, self.folder / _FROM_NO_FILE), []).append(sheet)
        for target in filter(is_protected, files):
            raise FormcalcError("this is an input, and is never written over", source=str(target))
        for target, held in files.items():
            try:
                target.parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise FormcalcError(f"cannot be made: {error.strerror}", source=str(target.parent)) from None
            with atomic_write(target) as stream:
                write_sheets(held, stream, format_named(target.suffix[1:], _KEPT_FORMATS), **page)


def _writable(name: Path) -> Path:
    return name if format_named(name.suffix[1:], _KEPT_FORMATS) else name.with_name(f"{name.name}.json")


def _files_named(source: str) -> Iterator[str]:
    """A source is its file's name, and then perhaps a worksheet, a row or a page."""
    while source:
        yield source
        source = source.rpartition(", ")[0]
