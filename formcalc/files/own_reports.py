"""Knowing the reports that formcalc itself writes, which are often left among the sheets."""

import mmap
import re
from os import PathLike
from pathlib import Path

_HEAD_BYTES = 2**16
# The headings of findings and of stations, which a spreadsheet may have saved again with its own separator.
_HEADINGS = rb"source,(form,)?cell,kind,cause,written,expected,|name,lat,lon,kind,from,"
_JSON = rb'\{"format": [0-9]+, (?:"\w+": (?:"(?:[^"\\\n]|\\.)*"|null|true|false|\{[^{}\n]*\}), )*?"status": "'
_PDF = (b"/Subject (Audit report)", b"/Keywords (formcalc table)")


def is_own_report(path: str | PathLike[str]) -> bool:
    """Whether the file lists findings or stations, as CSV or JSON, or is the PDF of an audit or a table."""
    try:
        if not Path(path).is_file():
            return False
        with Path(path).open("rb") as stream:
            line = stream.readline(_HEAD_BYTES).removeprefix(b"\xef\xbb\xbf")
            if line.startswith(b"%PDF-"):
                with mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
                    return any(content.find(mark) > 0 for mark in _PDF)
    except (OSError, ValueError):
        return False
    headings = re.sub(rb"[;\t]", b",", line[:200]).replace(b'"', b"")
    return bool(re.match(_HEADINGS, headings) or (re.match(_JSON, line) and b'"entries": {' not in line))
