"""Writing a file whole or not at all, and never over an input."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from formcalc.errors import FormcalcError
from formcalc.files.ledger import is_input

BACKUP_SUFFIX = ".bak"


@contextmanager
def atomic_write(path: str | os.PathLike[str], on_backup: Callable[[Path], None] | None = None) -> Iterator[BinaryIO]:
    """A stream that becomes the file at `path` only if the block ends well.

    With `on_backup`, a different file that was there is first copied to NAME.bak, and that is told of the copy.
    """
    try:
        if Path(path).exists() and not Path(path).is_file():
            # A device or a pipe, which must not be replaced.
            with Path(path).open("wb") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        refuse_input(path)
        partial = target.with_name(f".{target.name[:50]}.{os.urandom(4).hex()}.part")
        try:
            with partial.open("xb") as stream:
                if target.exists():
                    partial.chmod(target.stat().st_mode)
                yield stream
            refuse_input(path)  # again, since inputs are opened as the output is written
            if on_backup and target.exists() and target.stat().st_size and not _is_same(target, partial):
                on_backup(_backed_up(target))
            partial.replace(target)
        finally:
            with suppress(OSError):
                partial.unlink()
    except OSError as error:
        raise FormcalcError(f"cannot be written: {error.strerror or error}", source=str(path)) from None


def refuse_input(path: str | os.PathLike[str]) -> None:
    if is_input(path):
        raise FormcalcError("this is an input, and is never written over", source=str(path))


def _is_same(one: Path, other: Path) -> bool:
    import filecmp

    return filecmp.cmp(one, other, shallow=False)


def _backed_up(path: Path) -> Path:
    import shutil

    names = (f"{path.name}{f'.{number}' * (number > 1)}{BACKUP_SUFFIX}" for number in count(1))
    backup = next(path.with_name(name) for name in names if not os.path.lexists(path.with_name(name)))
    shutil.copy2(path, backup)
    return backup
