"""Knowing the reports that formcalc itself writes, which are often left among the sheets."""

import re
from typing import BinaryIO

from formcalc.files.source import CHUNK_BYTES

_LINE_BYTES = 2**16
# The headings of findings and of stations, which a spreadsheet may have saved again with its own separator.
_HEADINGS = rb"source,(form,)?cell,kind,cause,written,expected,|name,lat,lon,kind,from,|source,page,line,text\r?$"
_JSON = rb'\{"format": [0-9]+, (?:"\w+": (?:"(?:[^"\\\n]|\\.)*"|null|true|false|\{[^{}\n]*\}), )*?"status": "'
_PDF = (b"/Subject (Audit report)", b"/Keywords (formcalc table)")
_HTML = rb"""(?s)<!doctype html>.{0,300}content="default-src 'none'; (?:img-src data:; )?style-src 'unsafe-inline'"""
# An audit of sheets, of a table or of a survey, as text in any of our languages.
_TEXT = (
    r"(?:[^\n]*\.[A-Za-z]\w{1,5}|standard input)(?:, [^\n]*)? \([\w.-]+\)(?:\r?\n[^\n]*)?[:：]"
    r"|[0-9,]+ (?:sheets? and |แผ่น |張計算表，)[0-9,]+ (?:station|สถานี|個測站)"
)


def is_own_report(head: bytes, stream: BinaryIO) -> bool:
    """`head` is the start of the file."""
    stream.seek(0)
    if head.startswith(b"%PDF-"):
        chunk = b""
        while more := stream.read(CHUNK_BYTES):
            chunk = chunk[-40:] + more
            if any(mark in chunk for mark in _PDF):
                return True
        return False
    line = stream.readline(_LINE_BYTES).removeprefix(b"\xef\xbb\xbf")
    return bool(
        re.match(_HEADINGS, re.sub(rb"[;\t]", b",", line[:200]).replace(b'"', b""))
        or (re.match(_JSON, line) and b'"entries": {' not in line)
        or re.match(_HTML, head)
        or re.match(_TEXT, head[:1000].decode(errors="ignore"))
    )
