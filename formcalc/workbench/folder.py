"""The folder that is served: the names of its files, and the sheets in them."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError
from formcalc.files.confinement import confined_to, is_inside, refuse_outside
from formcalc.sheets.find_files import sheet_files
from formcalc.sheets.read_sheets import read_sheets

Item = Sheet | FormcalcError

_UNSAFE_IN_A_NAME = re.compile(r'[\x00-\x1f<>:"/\\|?*#\ud800-\udfff]+')
_LONGEST_STEM = 60  # characters, which in Thai or Chinese take three bytes each


class Folder:
    """A file's name is its path from the root. The second sheet of a file that has several is NAME#2."""

    def __init__(self, root: Path, only: Path | None = None) -> None:
        """With `only`, the folder lists just that file and those that the workbench adds."""
        self.root = Path(os.path.realpath(root))
        self._listed = [self.root / only.name] if only else None
        self._read: dict[Path, tuple[tuple[int, int], list[Item]]] = {}

    def path(self, name: str) -> Path:
        path = Path(os.path.normpath(self.root / name))
        if not is_inside(path, self.root) or not path.is_relative_to(self.root):
            raise FormcalcError("is outside the folder that is being served", source=name[:200])
        return path

    def name(self, path: Path | str) -> str:
        return Path(path).relative_to(self.root).as_posix()

    def located(self, name: str) -> tuple[Path, int]:
        """The file of a sheet, and the sheet's number in it."""
        numbered = re.fullmatch(r"(.+)#([1-9][0-9]{0,8})", name, re.DOTALL)
        return (self.path(numbered[1]), int(numbered[2])) if numbered else (self.path(name), 1)

    def files(self, suffixes: Sequence[str] = ()) -> list[Path]:
        """The files of sheets, or those with these suffixes, with the numbers in their names in order."""
        if self._listed is not None:
            return [] if suffixes else [path for path in self._listed if path.is_file()]
        found = map(Path, sheet_files([self.root], suffixes) if suffixes else sheet_files([self.root]))
        return sorted((path for path in found if path != self.root and is_inside(path, self.root)), key=_natural)

    def read(self, path: Path) -> list[Item]:
        with confined_to(self.root):
            return list(read_sheets([path]))

    def sheets(self) -> Iterator[tuple[str, Item]]:
        """Every sheet by name. A file is read again only when it has changed."""
        for path in self.files():
            status = path.stat()
            stamp = status.st_mtime_ns, status.st_size
            if self._read.get(path, (None,))[0] != stamp:
                self._read[path] = stamp, self.read(path)
            items = self._read[path][1]
            for number, item in enumerate(items, 1):
                yield self.name(path) + f"#{number}" * (len(items) > 1), item

    def with_own_table(self, sheet: Sheet, file: Path) -> Sheet:
        """The sheet with the whole path of the table that it names, so that it is looked for nowhere else."""
        if "lookup_table" not in sheet.options:
            return sheet
        table = file.parent / str(sheet.options["lookup_table"])
        with confined_to(self.root):
            refuse_outside(table, "lookup_table")
        return replace(sheet, options={**sheet.options, "lookup_table": str(table)})

    def unused(self, parent: Path, stem: str, suffix: str) -> Path:
        """A path that no file has yet, in a folder that exists."""
        try:
            parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise FormcalcError(f"cannot be made: {error.strerror}", source=str(parent)) from None
        stem = safe_stem(stem)
        paths = (parent / f"{stem}{f'-{number}' * (number > 1)}{suffix}" for number in count(1))
        return next(path for path in paths if not os.path.lexists(path))

    def add(self, path: Path) -> None:
        if self._listed is not None and path not in self._listed:
            self._listed.append(path)

    def shortened(self, text: str) -> str:
        """A message with the folder's own path left out of its files' names."""
        return text.replace(f"{self.root}{os.sep}", "")


def safe_stem(stem: str) -> str:
    """A name that every system allows, and that is taken neither for a hidden file nor for a form."""
    stem = _UNSAFE_IN_A_NAME.sub("-", stem)[:_LONGEST_STEM].strip(" .-~")
    return re.sub(r"(?i)\.(form)$", r"-\1", stem) or "sheet"


def _natural(path: Path) -> list[str]:
    return [
        re.sub("[0-9]+", lambda digits: digits[0].zfill(12), part.casefold()) for part in path.with_suffix("").parts
    ]
