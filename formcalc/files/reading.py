"""Finding and reading sheets: files, folders and standard input."""

import json
import sys
import tomllib
from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path

from formcalc.errors import FormcalcError, located
from formcalc.files.structure import sheet_from_data
from formcalc.sheet import Sheet

STANDARD_INPUT = "-"
_SUFFIXES = (".toml", ".json", ".jsonl")


def sheet_files(paths: Iterable[str | PathLike[str]]) -> Iterator[str]:
    """The paths, with each folder replaced by the sheet files under it."""
    for path in map(str, paths):
        if Path(path).is_dir():
            yield from (str(file) for file in sorted(Path(path).rglob("*")) if file.suffix.lower() in _SUFFIXES)
        else:
            yield path


def read_sheets(paths: Iterable[str | PathLike[str]], form: str | None = None) -> Iterator[Sheet | FormcalcError]:
    """Every sheet in turn, or the error that stands in its place, so that a batch can go on.

    `form` is the form of sheets that do not name their own.
    """
    for path in sheet_files(paths):
        source = "standard input" if path == STANDARD_INPUT else path
        try:
            content = sys.stdin.buffer.read() if path == STANDARD_INPUT else Path(path).read_bytes()
            text = content.decode("utf-8-sig")
            if text.lstrip().startswith("{"):
                data = json.loads(text, parse_float=str, parse_int=str)
            else:
                data = tomllib.loads(text, parse_float=str)
            yield sheet_from_data({"form": form} | data, source)
        except OSError as error:
            yield FormcalcError(f"cannot be read: {error.strerror}", source=source)
        except ValueError as error:
            yield FormcalcError(f"malformed: {error}", source=source)
        except FormcalcError as error:
            yield located(error, source)
