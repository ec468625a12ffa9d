"""What a PDF page shows: its characters that can be seen, and the text that a group of them makes."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from pdfminer.layout import LTChar, LTCurve, LTFigure, LTImage
from pdfminer.pdftypes import PDFStream, resolve1
from pdfminer.utils import decode_text

from formcalc.errors import FormcalcError
from formcalc.limits import NESTING

# In units of the type size. A gap between groups of digits is 0.3, and a space 0.6.
_SAME_PLACE = 0.25
_SPACE = 0.45
_SAME_LINE = 0.5
_BUCKET = 4  # points
_UNSEEN = 2 | 32  # an annotation's flags Hidden and NoView


class Character(NamedTuple):
    """Places are complex numbers, so that one product shifts, scales and turns them."""

    text: str
    origin: complex
    advance: float
    size: float
    tag: str | None


class Typed(NamedTuple):
    """The text of a form field, or of a typewriter note, which has no name."""

    name: str
    text: str
    centre: complex


class Shown(NamedTuple):
    characters: list[Character]
    pictured: float  # the share of the page that pictures cover


def shown(page: Any) -> Shown:
    """Text that is painted out is left out, and text that is printed twice in one place is there once."""
    characters: list[Character] = []
    pictured = 0.0
    for item in _flattened(page.layout):
        if isinstance(item, LTChar):
            a, b, _, _, x, y = item.matrix
            size = item.height if abs(a) >= abs(b) else item.width
            if not _is_white(item.graphicstate.ncolor):
                advance = item.adv * abs(complex(a, b))
                characters.append(Character(item.get_text(), complex(x, y), advance, size, getattr(item, "tag", None)))
        elif isinstance(item, LTImage):
            pictured += item.width * item.height
        elif isinstance(item, LTCurve) and item.fill and _is_white(item.non_stroking_color):
            characters = [character for character in characters if not _covers(item, character)]
    # pdfminer lays out the whole medium, and a viewer shows only what the crop leaves.
    if page.cropbox != page.mediabox:
        left, top, right, bottom = page.cropbox
        (x0, y0), (x1, y1) = (
            (left - page.mediabox[0], page.mediabox[3] - bottom),
            (right - page.mediabox[0], page.mediabox[3] - top),
        )
        characters = [one for one in characters if x0 <= one.origin.real <= x1 and y0 <= one.origin.imag <= y1]
    return Shown(list(_once(characters)), pictured / max(page.width * page.height, 1))


def _flattened(container: Iterable[Any]) -> Iterator[Any]:
    for item in container:
        if isinstance(item, LTFigure):
            yield from _flattened(item)
        else:
            yield item


def _is_white(colour: Any) -> bool:
    parts = colour if isinstance(colour, tuple | list) else (colour,)
    if not parts or not all(isinstance(part, int | float) for part in parts):
        return False
    return bool(max(parts) < 0.03 if len(parts) == 4 else min(parts) > 0.97)


def _covers(patch: LTCurve, character: Character) -> bool:
    middle = character.origin + complex(character.advance / 2, character.size / 3)
    return patch.x0 <= middle.real <= patch.x1 and patch.y0 <= middle.imag <= patch.y1


def _once(characters: Iterable[Character]) -> Iterator[Character]:
    seen: dict[tuple[str, int], list[complex]] = {}
    for character in characters:
        text, origin = character[:2]
        bucket, reach = int((origin.real + origin.imag) // _BUCKET), _SAME_PLACE * character.size
        if all(abs(origin - other) > reach for step in (-1, 0, 1) for other in seen.get((text, bucket + step), ())):
            seen.setdefault((text, bucket), []).append(origin)
            yield character


def text_of(characters: Iterable[Character]) -> str:
    """Upright characters read line by line, with y running down. Raises FormcalcError if they collide."""
    letters: list[Character] = []
    for character in characters:
        # A mark belongs to the letter that was drawn before it, wherever it stands.
        if letters and character.advance < 0.01 * character.size:
            letters[-1] = letters[-1]._replace(text=letters[-1].text + character.text)
        else:
            letters.append(character)
    lines: list[list[Character]] = []
    for letter in sorted(letters, key=lambda letter: letter.origin.imag):
        if not lines or letter.origin.imag - lines[-1][0].origin.imag > _SAME_LINE * letter.size:
            lines.append([])
        lines[-1].append(letter)
    text = ""
    for line in lines:
        before = None
        for letter in sorted(line, key=lambda letter: letter.origin.real):
            if before and before.text.strip() and letter.text.strip():
                gap = letter.origin.real - before.origin.real - before.advance
                if gap < -0.5 * before.advance and (before.text + letter.text).isascii():
                    raise FormcalcError("two different texts are printed one over the other here")
                text += " " * (gap > _SPACE * letter.size)
            text += letter.text
            before = letter
    if "(cid:" in text:
        raise FormcalcError("the program that saved this PDF dropped the meaning of its characters")
    return text


def typed(page: Any) -> Iterator[Typed]:
    """What was typed into the page in a viewer."""
    left, bottom, right, top = page.page_obj.mediabox
    for reference in resolve1(page.page_obj.annots) or ():
        note = resolve1(reference)
        kind = getattr(resolve1(note.get("Subtype")), "name", "") if isinstance(note, dict) else ""
        if kind not in ("Widget", "FreeText") or not _is_seen(note, page.pdf.doc.catalog):
            continue
        family = [note]
        while len(family) < NESTING and isinstance(parent := resolve1(family[-1].get("Parent")), dict):
            family.append(parent)
        if kind == "Widget":
            name = ".".join(_string(field["T"]) for field in reversed(family) if "T" in field)
            text = next((_string(field["V"]) for field in family if "V" in field), "")
        else:
            name, text = "", _string(note.get("Contents"))
        x0, y0, x1, y1 = map(resolve1, resolve1(note["Rect"]))
        x, y = (x0 + x1) / 2, (y0 + y1) / 2
        turned = {90: (y - bottom, right - x), 180: (right - x, top - y), 270: (top - y, x - left)}
        if text.strip():
            yield Typed(name, text.strip(), complex(*turned.get(page.rotation, (x - left, y - bottom))))


def _is_seen(note: dict[str, Any], catalog: dict[str, Any]) -> bool:
    """Not if it is flagged as hidden, is transparent, has no size, or is on a layer that is switched off."""
    x0, y0, x1, y1 = map(resolve1, resolve1(note["Rect"]))
    layers = resolve1(resolve1(catalog.get("OCProperties", {})).get("D", {}))
    layer = getattr(note.get("OC"), "objid", None)
    on, off = ([getattr(one, "objid", 0) for one in resolve1(layers.get(state, ()))] for state in ("ON", "OFF"))
    starts_off = getattr(resolve1(layers.get("BaseState")), "name", "") == "OFF"
    is_off = layer is not None and (layer in off or (starts_off and layer not in on))
    return not (resolve1(note.get("F", 0)) & _UNSEEN or resolve1(note.get("CA")) == 0 or x0 == x1 or y0 == y1 or is_off)


def _string(value: Any) -> str:
    value = resolve1(value)
    if isinstance(value, PDFStream):
        value = value.get_data()
    if not isinstance(value, bytes):
        return "" if value is None else str(getattr(value, "name", value))
    return value.decode("utf-8-sig", "replace") if value.startswith(b"\xef\xbb\xbf") else decode_text(value)
