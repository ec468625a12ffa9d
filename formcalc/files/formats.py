"""The names of output formats, and the one line of JSON that many of them share."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from formcalc.errors import FormcalcError

_OTHER_NAMES = {"txt": "text", "jsonl": "json", "ndjson": "json", "md": "markdown", "htm": "html", "junit": "xml"}


def format_named(name: str, formats: Sequence[str]) -> str:
    """The one of `formats` that has this name or suffix, or nothing."""
    format = name.lower() if name.lower() in formats else _OTHER_NAMES.get(name.lower(), "")
    return format if format in formats else ""


def format_of(path: str | PathLike[str], formats: Sequence[str]) -> str:
    """The format that a file's suffix names."""
    format = format_named(Path(path).suffix.lstrip("."), formats)
    if not format:
        raise FormcalcError(f"the suffix must name one of these formats: {', '.join(formats)}", source=str(path))
    return format


def json_line(data: Mapping[str, Any]) -> bytes:
    import json

    return json.dumps(data, ensure_ascii=False).encode() + b"\n"
