"""Opening an input, and warning about it."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import groupby
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from formcalc import limits
from formcalc.errors import FormcalcError, located
from formcalc.files.ledger import note_input

STANDARD_INPUT = "-"
CHUNK_BYTES = 2**20

# A row's number in its file, and its cells.
Row = tuple[int, list[str]]


def source_name(path: str | PathLike[str]) -> str:
    """The path as text that can be written out, though the bytes of its name are in some other encoding."""
    return "standard input" if str(path) == STANDARD_INPUT else str(path).encode(errors="backslashreplace").decode()


def files_named(source: str) -> Iterator[str]:
    """The files that a source may be in: it is a file's name, and then perhaps a worksheet, a row or a page."""
    while source:
        yield source
        source = source.rpartition(", ")[0]


def file_and_pages(file: str, pages: Sequence[int], count: int) -> str:
    """As in `book.pdf, pages 2–4, 9`. For all of its `count` pages, the file alone."""
    if len(pages) in (0, count):
        return file
    runs = ([page for _, page in run] for _, run in groupby(enumerate(pages), lambda pair: pair[1] - pair[0]))
    listed = ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs)
    return f"{file}, page{'s' * (len(pages) > 1)} {listed}"


def warn(source: str, message: str) -> None:
    """On standard error, unless the program that uses formcalc has set up logging."""
    import logging

    logging.getLogger("formcalc").warning("formcalc: warning: %s: %s", source, message)


def warn_once(told: set[str], kind: str, source: str, message: str) -> None:
    """Only the first warning of a kind is given. `told` holds the kinds that have been."""
    if kind not in told:
        told.add(kind)
        warn(source, message)


@contextmanager
def opened(path: str | PathLike[str]) -> Iterator[BinaryIO]:
    """The file as a stream that can be read twice. Errors inside the block are given its name."""
    try:
        with ExitStack() as files:
            if str(path) == STANDARD_INPUT:
                if sys.stdin is None:
                    raise FormcalcError("cannot be read: it is closed")
                with suppress(OSError, ValueError):
                    note_input(sys.stdin.fileno())
                yield _copied(sys.stdin.buffer, files)
            elif "\0" in str(path):
                raise FormcalcError("cannot be read: no file has such a name")
            elif str(path) and Path(path).is_dir():
                raise FormcalcError("this folder holds no sheet or table to read")
            else:
                stream = files.enter_context(Path(path).open("rb"))
                note_input(path)
                yield stream if Path(path).is_file() else _copied(stream, files)
    except OSError as error:
        raise FormcalcError(f"cannot be read: {error.strerror or error}", source=source_name(path)) from None
    except FormcalcError as error:
        raise located(error, source_name(path)) from None


def _copied(pipe: BinaryIO, files: ExitStack) -> BinaryIO:
    import io

    chunk = pipe.read(CHUNK_BYTES)
    # Endless zeros need not be copied to be refused.
    if len(chunk) < CHUNK_BYTES or not any(chunk):
        return io.BytesIO(chunk)
    import tempfile

    copy = files.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    while chunk:
        copy.write(chunk)
        if copy.tell() > limits.PIPE_BYTES:
            raise FormcalcError(f"is past the limit of {limits.PIPE_BYTES // 2**20:,} MB for a pipe; name the file")
        chunk = pipe.read(CHUNK_BYTES)
    copy.seek(0)
    return copy
