"""What commands share while they run: where output goes, worker processes, and progress."""

import os
import signal
import sys
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import BinaryIO, Generic, TypeVar

import click

from formcalc.cli import UNUSABLE, report
from formcalc.compute.batch import attempt, batch
from formcalc.errors import FormcalcError
from formcalc.files.atomic import atomic_write
from formcalc.files.formats import format_named, format_of
from formcalc.files.ledger import ledger
from formcalc.files.source import files_named
from formcalc.sheets.file_kinds import Content, content_at

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_BINARY = ("pdf", "xlsx")
_PROGRESS_SECONDS = 0.5
_LINE = 79
_WINDOWS_JOBS = 61  # the most processes that Windows can wait for


def chosen_format(format: str | None, output: str | None, formats: Sequence[str]) -> str:
    """`--format`, or else what the suffix of `-o` names, or else the first of `formats`."""
    if not output or output in ("-", os.devnull, "/dev/stdout"):
        return format or formats[0]
    # No program could open a .pdf that holds JSON.
    if format and (named := format_named(Path(output).suffix[1:], _BINARY)) and named != format:
        raise FormcalcError(f"this name says {named}, but --format says {format}", source=output)
    return format or format_of(output, formats)


@contextmanager
def destination(output: str | None, format: str) -> Iterator[BinaryIO]:
    """The file of `-o`, or standard output."""
    if output and output != "-":
        with output_file(output) as stream:
            yield stream
    elif format in _BINARY and sys.stdout.isatty():
        raise FormcalcError(f"{format} is not for a terminal; name a file with -o")
    else:
        yield sys.stdout.buffer


def output_file(path: str | Path) -> AbstractContextManager[BinaryIO]:
    """Written atomically, and never over an input. A sheet, a form or a scan that would change is kept as NAME.bak."""
    is_kept = content_at(str(path)) in (Content.SHEETS, Content.PDF, Content.PICTURE, Content.COMPANION)
    return atomic_write(path, _tell_of if is_kept else None)


def _tell_of(backup: Path) -> None:
    click.echo(f"formcalc: note: the file that was there is kept as {backup.name}", err=True)


def show_progress(text: str) -> None:
    """Over the last such line. Spaces clear it, since older consoles show an escape code as it is."""
    click.echo(f"{text[:_LINE]:{_LINE}}\r", err=True, nl=False)


def with_progress(items: Iterable[Item], noun: str, total: int | None = None) -> Iterator[Item]:
    """The items, counted on standard error if that is a terminal and the run is long."""
    if not sys.stderr.isatty():
        yield from items
        return
    due, shown = time.monotonic() + _PROGRESS_SECONDS, False
    try:
        for count, item in enumerate(items, 1):
            yield item
            if time.monotonic() > due:
                due, shown = time.monotonic() + _PROGRESS_SECONDS, True
                show_progress(f"{count:,}{f' of {total:,}' if total else ''} {noun}")
    finally:
        if shown:
            show_progress("")


def _leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def in_parallel(
    job: Callable[[Item], Outcome], items: Iterable[Item | FormcalcError], jobs: int, singly: bool = False
) -> Iterator[Outcome | FormcalcError]:
    """`batch` on `jobs` processes, which end with the command even if its output is cut short.

    With `singly`, each item is slow enough to be a task by itself.
    """
    if jobs <= 1:
        return batch(job, items)
    if singly:
        return _on_processes(job, items, jobs, singly)
    return click.get_current_context().with_resource(closing(_on_processes(job, items, jobs, singly)))


def _on_processes(
    job: Callable[[Item], Outcome], items: Iterable[Item | FormcalcError], jobs: int, singly: bool = False
) -> Generator[Outcome | FormcalcError, None, None]:
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    workers = min(jobs, _WINDOWS_JOBS) if sys.platform == "win32" else jobs
    with ProcessPoolExecutor(workers, initializer=_leave_interrupts_to_the_parent) as executor:
        try:
            yield from executor.map(partial(attempt, job), items) if singly else batch(job, items, executor)
        except BrokenExecutor:
            raise FormcalcError("a worker process was ended, perhaps for lack of memory") from None


def report_unreadable(error: FormcalcError) -> None:
    report(error)
    run, source = ledger(), error.source or ""
    # The ledger has a file's pages already.
    if not any(run.given.get(file) for file in files_named(source)):
        run.unreadable.setdefault(source, [])


class Usable(Generic[Outcome]):
    """The outcomes that are not errors. Errors are reported as they come, and the batch goes on.

    If nothing at all is usable, the command ends here, before any file is opened for writing.
    """

    def __init__(self, outcomes: Iterable[Outcome | FormcalcError]) -> None:
        self.errors: list[FormcalcError] = []
        self._rest = self._sifted(with_progress(outcomes, "sheets"))
        try:
            self._first = next(self._rest)
        except StopIteration:
            if not self.errors:
                report(FormcalcError("found no sheet to read"))
            raise click.exceptions.Exit(UNUSABLE) from None

    def _sifted(self, outcomes: Iterable[Outcome | FormcalcError]) -> Iterator[Outcome]:
        for outcome in outcomes:
            if isinstance(outcome, FormcalcError):
                self.errors.append(outcome.with_traceback(None))
                report_unreadable(outcome)
            else:
                yield outcome

    def __iter__(self) -> Iterator[Outcome]:
        return chain([self._first], self._rest)
