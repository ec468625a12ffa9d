"""What one run of a command was given, what it read, and what became of each file and page."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

File = str | int | os.PathLike[str]  # a path, or an open file's descriptor


@dataclass
class Ledger:
    inputs: set[tuple[int, int]] = field(default_factory=set)  # by device and inode, so that no other name hides one
    given: dict[str, int] = field(default_factory=dict)  # each file, with its count of pages if it was read as pages
    passed_over: dict[str, str] = field(default_factory=dict)  # why
    barren: dict[str, list[int]] = field(default_factory=dict)  # each file's pages that hold no computation
    unreadable: dict[str, list[int]] = field(default_factory=dict)  # by source, with the pages if it is a file's


class _Runs(threading.local):
    """By thread, so that the workbench's requests are no part of the command that serves them."""

    current: Ledger | None = None


_runs = _Runs()
# Files that a sheet has named, such as its list of stations. They are inputs even outside a run.
_named_by_sheets: set[str] = set()


@contextmanager
def one_run() -> Iterator[Ledger]:
    before, _runs.current = _runs.current, Ledger()
    try:
        yield ledger()
    finally:
        _runs.current = before


def ledger() -> Ledger:
    """Outside a run it is thrown away, since a program or the workbench may save over a file that it has read."""
    return _runs.current or Ledger()


def identity(file: File) -> tuple[int, int] | None:
    with suppress(OSError, ValueError):
        status = os.stat(file)  # noqa: PTH116
        # Some network drives give every file the inode 0.
        return status.st_dev, status.st_ino or hash(file if isinstance(file, int) else os.path.realpath(file))
    return None


def note_input(file: File) -> None:
    if _runs.current and (known := identity(file)):
        _runs.current.inputs.add(known)


def note_named_by_sheet(path: str | os.PathLike[str]) -> None:
    note_input(path)
    with suppress(ValueError):
        _named_by_sheets.add(os.path.realpath(path))


def is_named_by_sheet(path: str | os.PathLike[str]) -> bool:
    return os.path.realpath(path) in _named_by_sheets


def is_input(path: str | os.PathLike[str]) -> bool:
    return (known := identity(path)) is not None and (known in ledger().inputs or is_named_by_sheet(path))
