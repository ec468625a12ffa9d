"""The pages that a command is given: each file read on a worker, and every page of it entered in the ledger."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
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

text_layer_flag = click.option(
    "--ignore-text-layer", is_flag=True, help="Read a PDF's pages as pictures, whatever text it holds."
)


def page_files(paths: Iterable[str], form: str | None = None) -> list[Given]:
    """For a command that reads only pages."""
    files = list(given_files(paths, form))
    sheets = [file for file in files if file.content is Content.SHEETS and not file.is_named]
    for file in sheets:
        pass_over(file, "a sheet already")
    return [file for file in files if file.is_named or file.content is not Content.SHEETS]


def from_pages(
    job: Callable[["PageFile"], "FileRead[Any]"], files: Sequence[Given], jobs: int, ignore_text_layer: bool
) -> Iterator[Any]:
    """What `job` finds in each file, and the errors."""
    read = partial(_read, job, ignore_text_layer)
    paths = [file.path for file in files]
    outcomes = in_parallel(read, paths, 1 if STANDARD_INPUT in paths else min(jobs, len(paths)), singly=True)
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


def _read(job: Callable[["PageFile"], "FileRead[Any]"], ignore_text_layer: bool, path: str) -> "FileRead[Any]":
    from formcalc.transcribing.read_pages import PageFile, page_content

    with _Status(source_name(path)) as progress:
        try:
            return job(PageFile(page_content(path), source_name(path), progress, ignore_text_layer))
        except FormcalcError as error:
            raise located(error, source_name(path)) from None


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

    def __exit__(self, *_: object) -> None:
        if self._doing and sys.stderr.isatty():
            show_progress("")
