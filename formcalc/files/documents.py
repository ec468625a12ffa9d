"""TOML and JSON text as data. Numbers keep their text, and never become floats."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple, TextIO

from formcalc import limits
from formcalc.core.notation.base import Figure
from formcalc.errors import FormcalcError

_CHUNK = 2**16


class Document(NamedTuple):
    line: int
    data: Any  # or the FormcalcError that stands in its place


def too_deep() -> FormcalcError:
    return FormcalcError(f"its tables are nested past the limit of {limits.NESTING}")


def _too_long() -> FormcalcError:
    return FormcalcError(f"a sheet is limited to {limits.SHEET_CHARACTERS:,} characters")


def toml_document(stream: TextIO) -> dict[str, Any]:
    import tomllib

    text = stream.read(limits.SHEET_CHARACTERS + 1)
    if len(text) > limits.SHEET_CHARACTERS:
        raise _too_long()
    text = re.sub("\r\n?", "\n", text).rstrip("\x1a\0")
    if "\xa0" in text and '"""' not in text:
        # Text pasted from a page has no-break spaces, which TOML takes only inside quotes.
        text = re.sub("(?m)^[^\"'#\n]+", lambda start: start[0].replace("\xa0", " "), text)
    # The parser's memory grows as the square of a dotted key's length.
    if re.search(
        rf"""(?:^|[{{,])[ \t\[]*+(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+') *+\. *+){{{limits.NESTING}}}""", text, re.M
    ):
        raise too_deep()
    try:
        return tomllib.loads(text, parse_float=lambda number: Figure(number.replace("_", "")))
    except RecursionError:
        raise too_deep() from None
    except tomllib.TOMLDecodeError as error:
        raise FormcalcError(f"is not valid TOML: {error}{_toml_hint(text, str(error))}") from None
    except ValueError:
        raise FormcalcError(f"a number is past the limit of {limits.ENTRY_CHARACTERS} characters") from None


def _toml_hint(text: str, message: str) -> str:
    place = re.search(r"line ([0-9]+)", message)
    line = text.split("\n")[int(place[1]) - 1 if place else -1].strip()
    if "overwrite" in message or "twice" in message:
        return f"; {line.partition('=')[0].strip()[:60]} is given twice"
    if "=" not in line:
        return ""
    return f'; in {line[:80]!r}, put the value in straight quotes: single ones if it has a " in it'


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise FormcalcError("this key is given twice", key[:100])
            seen.add(key)
    return table


def json_documents(stream: TextIO) -> Iterator[Document]:
    """Each object of JSON Lines, of an array, or of objects one after another, without holding them all.

    After a bad one, reading goes on from the next line that opens an object.
    """
    import json

    decoder = json.JSONDecoder(object_pairs_hook=_once_each, parse_float=Figure, parse_int=str, parse_constant=str)
    window = _Window(stream)
    in_array = window.skip(r"\s*") == "["
    window.advance(window.position + in_array)
    while opening := window.skip(r"[\s,\ufeff\x1a\0]*"):
        if in_array and opening == "]":
            in_array = False
            window.advance(window.position + 1)
            continue
        line = window.line
        try:
            data, end = decoder.raw_decode(window.text, window.position)
        except json.JSONDecodeError as error:
            # No token spans lines, so an error with a line end after it is not for want of more text.
            if window.text.find("\n", error.pos) < 0 and window.extend():
                continue
            at = line + window.text.count("\n", window.position, error.pos)
            data = FormcalcError(f"is not valid JSON: {error.msg.removesuffix(' at')} (at line {at})")
        except RecursionError:
            data = too_deep()
        except FormcalcError as error:
            data = error
        else:
            data = _too_long() if end - window.position > limits.SHEET_CHARACTERS else data
            window.advance(end)
        yield Document(line, data)
        if isinstance(data, FormcalcError) or not isinstance(data, dict):
            if in_array:
                yield Document(line, FormcalcError("the rest of the array was not read"))
                return
            window.find_object()
    if in_array:
        yield Document(window.line, FormcalcError("is not valid JSON: the array is cut off"))


class _Window:
    """The part of a text that is being read."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.text = ""
        self.position = 0
        self.line = 1

    def advance(self, position: int) -> None:
        self.line += self.text.count("\n", self.position, position)
        self.position = position

    def extend(self) -> bool:
        rest = self.text[self.position :]
        if len(rest) > limits.SHEET_CHARACTERS:
            raise _too_long()
        more = self._stream.read(max(_CHUNK, len(rest)))
        if more:
            self.text, self.position = rest + more, 0
        return bool(more)

    def skip(self, pattern: str) -> str:
        """Pass over what matches, and return the next character; nothing at the end."""
        while True:
            match = re.compile(pattern).match(self.text, self.position)
            self.advance(match.end() if match else self.position)
            if self.position < len(self.text) or not self.extend():
                return self.text[self.position : self.position + 1]

    def find_object(self) -> None:
        while (found := self.text.find("\n{", self.position)) < 0:
            self.advance(max(self.position, len(self.text) - 1))
            if not self.extend():
                found = len(self.text)
                break
        self.advance(found)
