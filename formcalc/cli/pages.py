"""The pages that a command is given: each file read on a worker, and every page of it entered in the ledger."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import groupby, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from formcalc.cli.runtime import in_parallel, show_progress
from formcalc.errors import FormcalcError, located
from formcalc.files.ledger import ledger
from formcalc.files.source import STANDARD_INPUT, source_name
from formcalc.sheets.file_kinds import Content
from formcalc.sheets.given_files import Given, given_files, pass_over

if TYPE_CHECKING:
    from formcalc.transcribing.read_pages import FileRead, PageFile

_BATCH = 32  # files

text_layer_flag = click.option(
    "--ignore-text-layer", is_flag=True, help="Read a PDF's pages as pictures, whatever text it holds."
)


def page_files(paths: Iterable[str], form: str | None = None) -> list[Given]:
    """For a command that reads only pages."""
    files = []
    for file in given_files(paths, form):
        if file.content is Content.SHEETS and not file.is_named:
            pass_over(file, "a sheet already")
        else:
            files.append(file)
    return files


def from_pages(
    job: Callable[["PageFile"], "FileRead[Any]"], files: Sequence[Given], jobs: int, ignore_text_layer: bool
) -> Iterator[Any]:
    """What `job` finds in each file, and the errors."""
    jobs = 1 if any(file.path == STANDARD_INPUT for file in files) else jobs
    # The pages of one folder may be in one hand. A batch of them is held in memory until that is learnt.
    for _, neighbours in groupby(files, lambda file: Path(file.path).parent):
        while batch := list(islice(neighbours, _BATCH)):
            read = _first_readings(batch, jobs, ignore_text_layer)
            outcomes = in_parallel(partial(_read, job, ignore_text_layer), read, min(jobs, len(batch)), singly=True)
            yield from _entered(batch, outcomes)


def _first_readings(
    files: Sequence[Given], jobs: int, ignore_text_layer: bool
) -> list[tuple[str, list[Any]] | FormcalcError]:
    """Each file with its pages. The workers share even one file's."""
    from formcalc.transcribing.read_pages import together

    count = 1 if len(files) >= 2 * jobs else jobs
    tasks = [(file.path, slice(first, None, count)) for first in range(count) for file in files]
    shares = list(in_parallel(partial(_first_reading, ignore_text_layer), tasks, jobs, singly=True))
    read: list[Any] = []
    for own in (shares[place :: len(files)] for place in range(len(files))):
        error = next((share for share in own if isinstance(share, FormcalcError)), None)
        read.append(
            error
            or sorted(
                (page for share in own if isinstance(share, list) for page in share), key=lambda page: page.number
            )
        )
    folders = [Path(files[0].path).parent] * (files[0].path != STANDARD_INPUT)
    learnt = iter(together([one for one in read if isinstance(one, list)], folders, keep=not files[0].is_named))
    return [
        one if isinstance(one, FormcalcError) else (file.path, next(learnt))
        for file, one in zip(files, read, strict=True)
    ]


def _entered(files: Sequence[Given], outcomes: Iterable["FileRead[Any] | FormcalcError"]) -> Iterator[Any]:
    for file, outcome in zip(files, outcomes, strict=True):
        if isinstance(outcome, FormcalcError):
            yield outcome
            continue
        source, run = source_name(file.path), ledger()
        run.given[source] = outcome.pages
        for entered, pages in ((run.barren, outcome.barren), (run.unreadable, list(outcome.unreadable))):
            if pages:
                entered[source] = pages
        yield from outcome.found
        yield from outcome.errors(source)
        # In a folder, a page of prose is to be expected. One that was named was thought to hold something.
        if file.is_named and not outcome.found and not outcome.unreadable:
            yield FormcalcError(outcome.why_barren, source=source)


def _first_reading(ignore_text_layer: bool, task: tuple[str, slice]) -> list[Any]:
    from formcalc.transcribing.read_pages import PageFile, first_reading, page_content

    path, share = task
    with _Status(source_name(path)) as progress:
        return first_reading(PageFile(page_content(path), source_name(path), progress, ignore_text_layer), share)


def _read(
    job: Callable[["PageFile"], "FileRead[Any]"], ignore_text_layer: bool, read: tuple[str, list[Any]]
) -> "FileRead[Any]":
    from formcalc.transcribing.read_pages import PageFile

    with _Status(source := source_name(read[0])) as progress:
        return job(PageFile(b"", source, progress, ignore_text_layer, read[1]))


class _Status:
    """Progress on standard error: one changing line on a terminal, and elsewhere a line for each further scan."""

    def __init__(self, source: str) -> None:
        self._source, self._doing = source, ""

    def __call__(self, doing: str, done: float) -> None:
        if sys.stderr.isatty():
            show_progress(f"{self._source[-40:]}: {doing}, {done:.0%}")
        elif doing != self._doing and doing.startswith("recognising") and done:
            click.echo(f"formcalc: {self._source}: {doing}", err=True)
        self._doing = doing

    def __enter__(self) -> "_Status":
        return self

    def __exit__(self, kind: object, error: object, trace: object) -> None:
        """An error gets the file's name."""
        if self._doing and sys.stderr.isatty():
            show_progress("")
        if isinstance(error, FormcalcError):
            raise located(error, self._source) from None
