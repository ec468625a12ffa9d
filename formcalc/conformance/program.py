"""Running the program under test: without a shell, within a time limit, and on files so that no pipe can fill."""

import os
import shlex
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import IO, Any

from formcalc.errors import FormcalcError
from formcalc.files.formats import json_line

BASE_SECONDS, CASES_A_SECOND = 30, 100  # the default limit

_SPARE_BYTES, _BYTES_A_BYTE = 2**24, 200  # it may print this much, and this many times what it was fed
_POLL_SECONDS = 0.1
_TAIL_BYTES, _TAIL_LINES = 4000, 12


def run_program(
    command: str, questions: Iterable[Mapping[str, Any]], output: IO[bytes], timeout: float | None
) -> tuple[str, str]:
    """Feed it the questions, one a line, and leave what it prints in `output`.

    Returns what went wrong, if anything, and how its standard error ends.
    """
    arguments = _arguments(command)
    with tempfile.TemporaryFile() as fed, tempfile.TemporaryFile() as messages:
        count = sum(bool(fed.write(json_line(question))) for question in questions)
        most_bytes = _SPARE_BYTES + _BYTES_A_BYTE * fed.tell()
        fed.seek(0)
        try:
            process = subprocess.Popen(arguments, stdin=fed, stdout=output, stderr=messages, start_new_session=True)
        except (OSError, ValueError) as error:
            cause = f"cannot start {arguments[0]!r}: {getattr(error, 'strerror', error)}"
            raise FormcalcError(cause, source="--run") from None
        try:
            trouble = _watch(process, timeout or BASE_SECONDS + count // CASES_A_SECOND, most_bytes, (output, messages))
        finally:
            _end(process)
        output.truncate(min(_size(output), most_bytes))
        if not _size(output):
            trouble = f"{trouble}, having printed nothing" if trouble else "printed nothing"
        return trouble, _last_words(messages)


def _arguments(command: str) -> list[str]:
    try:
        words = shlex.split(command.replace("\\", "\\\\") if os.name == "nt" else command)
    except ValueError as error:
        raise FormcalcError(f"cannot split the command: {str(error).lower()}", source="--run") from None
    if not words:
        raise FormcalcError("the command is empty", source="--run")
    for word in {"|", "<", ">", "&&"}.intersection(words):
        raise FormcalcError(f"there is no shell to read {word}; put the command in a script", source="--run")
    return words


def _size(file: IO[bytes]) -> int:
    return os.fstat(file.fileno()).st_size


def _watch(process: "subprocess.Popen[bytes]", seconds: float, most_bytes: int, files: Iterable[IO[bytes]]) -> str:
    deadline = time.monotonic() + seconds
    while process.poll() is None:
        if not time.monotonic() < deadline:
            return f"was stopped at the time limit of {seconds:g} s (--timeout)"
        if sum(map(_size, files)) > most_bytes:
            return f"was stopped after printing over {most_bytes // 2**20} MB"
        with suppress(subprocess.TimeoutExpired):
            process.wait(_POLL_SECONDS)
    if process.returncode < 0:
        return f"was ended by signal {-process.returncode} ({signal.strsignal(-process.returncode)})"
    return f"ended with status {process.returncode}" if process.returncode else ""


def _end(process: "subprocess.Popen[bytes]") -> None:
    """End the program, and whatever it started."""
    with suppress(ProcessLookupError, PermissionError):
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
        else:
            process.kill()
    process.wait()


def _last_words(messages: IO[bytes]) -> str:
    messages.seek(max(0, _size(messages) - _TAIL_BYTES))
    lines = messages.read(_TAIL_BYTES).decode(errors="replace").strip().splitlines()[-_TAIL_LINES:]
    return "; its standard error ends:\n" + "\n".join(f"    {line}" for line in lines) if lines else ""
