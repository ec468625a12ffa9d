"""Writing a file whole or not at all, and never over an input."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from formcalc.errors import FormcalcError

# Files that a sheet has named, such as its list of stations. They are inputs that no command line shows.
_named_by_sheets: set[str] = set()


def protect(path: str | os.PathLike[str]) -> None:
    with suppress(ValueError):
        _named_by_sheets.add(os.path.realpath(path))


def is_protected(path: str | os.PathLike[str]) -> bool:
    return os.path.realpath(path) in _named_by_sheets


@contextmanager
def atomic_write(
    path: str | os.PathLike[str], inputs: Iterable[str] = (), on_backup: Callable[[Path], None] | None = None
) -> Iterator[BinaryIO]:
    """A stream that becomes the file at `path` only if the block ends well. `inputs` are paths, or sheets' sources.

    With `on_backup`, a different file that was there is first copied to NAME.bak, and that is told of the copy.
    """
    try:
        if Path(path).exists() and not Path(path).is_file():
            # A device or a pipe, which must not be replaced.
            with Path(path).open("wb") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        _refuse_input(path, inputs)
        partial = target.with_name(f".{target.name[:50]}.{os.urandom(4).hex()}.part")
        try:
            with partial.open("xb") as stream:
                if target.exists():
                    partial.chmod(target.stat().st_mode)
                yield stream
            _refuse_input(path, ())
            if on_backup and target.exists() and target.stat().st_size and not _is_same(target, partial):
                on_backup(_backed_up(target))
            partial.replace(target)
        finally:
            with suppress(OSError):
                partial.unlink()
    except OSError as error:
        raise FormcalcError(f"cannot be written: {error.strerror or error}", source=str(path)) from None


def _is_same(one: Path, other: Path) -> bool:
    return one.stat().st_size == other.stat().st_size and one.read_bytes() == other.read_bytes()


def _backed_up(path: Path) -> Path:
    import shutil

    names = (f"{path.name}.{number}.bak" if number > 1 else f"{path.name}.bak" for number in count(1))
    backup = next(path.with_name(name) for name in names if not os.path.lexists(path.with_name(name)))
    shutil.copy2(path, backup)
    return backup


def _refuse_input(path: str | os.PathLike[str], inputs: Iterable[str]) -> None:
    if not Path(path).exists():
        return
    files = {
        name for other in inputs for name in (other, re.sub(r", (row|line|page|sheet|worksheet) [^/]*$", "", other))
    }
    if is_protected(path) or any(os.path.isfile(file) and Path(path).samefile(file) for file in files):  # noqa: PTH113
        raise FormcalcError("this is an input, and is never written over", source=str(path))
