"""Keeping the files that sheets name inside one folder, for a server that may show no others."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from formcalc.errors import FormcalcError

_folder: ContextVar[Path | None] = ContextVar("folder", default=None)


@contextmanager
def confined_to(folder: Path) -> Iterator[None]:
    before = _folder.set(folder)
    try:
        yield
    finally:
        _folder.reset(before)


def is_inside(path: Path, folder: Path) -> bool:
    """Links are followed first."""
    return "\0" not in str(path) and Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))


def refuse_outside(path: Path, key: str) -> None:
    """`key` is the sheet's key that names the file. Outside `confined_to`, every path passes."""
    if (folder := _folder.get()) and not is_inside(path, folder):
        raise FormcalcError("this names a file outside the folder that is being served; copy it in", key)
