"""Telling a text file's encoding."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO, TextIO

from formcalc.errors import FormcalcError
from formcalc.files.source import CHUNK_BYTES, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_HEAD_BYTES = 4096
_SAMPLE_BYTES = 20_000


@contextmanager
def decoded(stream: BinaryIO, source: str) -> Iterator[TextIO]:
    """The stream as text from its start, with its line ends as they are."""
    encoding = _encoding(stream, source)
    stream.seek(0)
    text = io.TextIOWrapper(stream, encoding, newline="")
    try:
        yield text
    except UnicodeError:
        raise FormcalcError(f"is partly {encoding} and partly not; save it again as UTF-8") from None
    finally:
        if not stream.closed:
            text.detach()


def _encoding(stream: BinaryIO, source: str) -> str:
    stream.seek(0)
    head = stream.read(_HEAD_BYTES)
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 8 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    if b"\0" in head.rstrip(b"\0") or head.startswith(b"\0"):
        raise FormcalcError("is not a text file or a workbook")
    line = _line_not_utf8(stream)
    if line is None:
        return "utf-8"
    from formcalc.files.code_pages import likeliest

    sample = _foreign_words(stream)
    words = sample.decode(errors="replace").split(" ")
    sound = sum(not letter.isascii() for word in words if "\ufffd" not in word for letter in word)
    if sound >= sum(word.count("\ufffd") for word in words):
        raise FormcalcError(f"is UTF-8, but line {line} has a byte that is not; correct that line")
    encoding, name = likeliest(sample)
    warn(source, f"is not UTF-8, and was read as {name}; if its names look wrong, save it as UTF-8")
    return encoding


def _line_not_utf8(stream: BinaryIO) -> int | None:
    stream.seek(0)
    decoder = codecs.getincrementaldecoder("utf-8")()
    line = 1
    try:
        while chunk := stream.read(CHUNK_BYTES):
            line += decoder.decode(chunk).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object.count(b"\n", 0, error.start)
    return None


def _foreign_words(stream: BinaryIO) -> bytes:
    """A sample of the words that are not ASCII, each once. No code page has a space or a comma inside a letter."""
    stream.seek(0)
    words: dict[bytes, None] = {}
    size = 0
    while size < _SAMPLE_BYTES and (chunk := stream.read(CHUNK_BYTES) + stream.readline(CHUNK_BYTES)):
        for word in () if chunk.isascii() else re.split(rb"[\s,;]+", chunk):
            if size < _SAMPLE_BYTES and not word.isascii() and word not in words:
                words[word] = None
                size += len(word)
    return b" ".join(words)
