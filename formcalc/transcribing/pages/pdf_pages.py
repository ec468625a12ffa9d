"""The pages of any PDF, as they are shown: the text that each holds, and its picture."""

import math
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cached_property
from threading import RLock
from typing import Any, NamedTuple

import numpy as np
import pypdfium2
from PIL import Image, ImageDraw
from pypdfium2 import raw

from formcalc.errors import FormcalcError
from formcalc.transcribing.pages.page import Box, Line, Page, around, page_of
from formcalc.transcribing.pages.pictures import Scan, refuse_past_limits

_DOTS_AN_INCH = 250  # in which boxes are given, and at which a page with no finer picture is rendered
_MOST_PIXELS = 16_000_000  # a larger page is rendered more coarsely
_SCANNED_SHARE = 0.1  # of a page. A smaller picture is an emblem
_PREVIEW_PIXELS = 700
_DAMAGED = "this PDF is damaged or encrypted, and cannot be opened"

# pdfium may not run in two threads. All that it makes is closed under this lock, and none is left to a finaliser.
_pdfium = RLock()


@contextmanager
def _opened(content: bytes) -> Iterator[Any]:
    try:
        with _pdfium, closing(pypdfium2.PdfDocument(content)) as document:
            document.init_forms()
            yield document
    except pypdfium2.PdfiumError:
        raise FormcalcError(_DAMAGED) from None


class _Contents(NamedTuple):
    words: dict[int, list[Line]]  # by the quarter turns, clockwise, at which they are shown. Their boxes are upright
    pictures: list[Box]
    finest: float  # pixels to a point, in its largest picture
    shows_text: bool


@dataclass(eq=False)
class PdfPage:
    """It keeps the file's bytes and no open document, so that it can pass between threads and processes."""

    content: bytes
    number: int
    points: tuple[float, float]

    @cached_property
    def size(self) -> tuple[int, int]:
        scale = self._scale(_DOTS_AN_INCH / 72)
        return math.ceil(self.points[0] * scale), math.ceil(self.points[1] * scale)

    @property
    def is_scan(self) -> bool:
        pictured = sum((box.right - box.left) * box.height for box in self._contents.pictures)
        return pictured > _SCANNED_SHARE * math.prod(self.size)

    @property
    def shows_text(self) -> bool:
        return self._contents.shows_text

    def image(self, without_text: bool = False) -> Image.Image:
        own = self._contents.finest if self.is_scan else 0
        return self._rendered(self._scale(max(own, _DOTS_AN_INCH / 72)), without_text)

    def text_layers(self) -> list[Page]:
        pages = []
        for quarters, words in sorted(self._contents.words.items(), key=lambda way: -len(way[1])):
            pages.append(page_of(words, self.number))
            pages[-1].picture = _Turned(self, quarters)
        return pages

    def covers_its_ink(self) -> bool:
        """Whether the text lies over the most of what its pictures show, as a transcription of them does."""
        preview = self._rendered(self._scale(_PREVIEW_PIXELS / max(*self.points, 1)), without_text=True).convert("L")
        shrink, regions = preview.width / self.size[0], Image.new("L", preview.size)
        draw = ImageDraw.Draw(regions)
        for box in self._contents.pictures:
            draw.rectangle([edge * shrink for edge in box], fill=1)
        for quarters, words in self._contents.words.items():
            for box in (_Turned(self, quarters).in_pixels(around(word.boxes)) for word in words):
                reach = min(box.height, box.right - box.left) * np.array([-1, -1, 1, 1]) / 2
                draw.rectangle(list((np.array(box) + reach) * shrink), fill=2)
        # Writing is told by its edges, which a dark margin or a stain has few of.
        levels = np.asarray(preview, dtype=np.int16)
        edges = np.asarray(regions)[:, 1:][np.abs(np.diff(levels)) > max(np.ptp(levels) / 5, 12)]
        return bool(np.sum(edges == 2) >= np.sum(edges == 1))

    def _scale(self, wanted: float) -> float:
        return min(wanted, math.sqrt(_MOST_PIXELS / max(math.prod(self.points), 1)))

    def _rendered(self, scale: float, without_text: bool) -> Image.Image:
        with _opened(self.content) as document, closing(document[self.number - 1]) as page:
            for text in page.get_objects([raw.FPDF_PAGEOBJ_TEXT]) if without_text else ():
                raw.FPDFTextObj_SetTextRenderMode(text, raw.FPDF_TEXTRENDERMODE_INVISIBLE)
            with closing(page.render(scale, may_draw_forms=True)) as bitmap:
                image: Image.Image = bitmap.to_pil().convert("RGB")
                return image

    @cached_property
    def _contents(self) -> _Contents:
        with _opened(self.content) as document, closing(document[self.number - 1]) as page:
            to_pixels = pypdfium2.PdfPosConv(page, (0, 0, *self.size, 0))
            pictures = [
                (_shown(_bounds(one), to_pixels), one.get_px_size())
                for one in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE])
            ]
            modes = {raw.FPDFTextObj_GetTextRenderMode(one) for one in page.get_objects([raw.FPDF_PAGEOBJ_TEXT])}
            words: dict[int, list[Line]] = {}
            with closing(page.get_textpage()) as layer:
                for quarters, word in self._words(layer, to_pixels, page.get_rotation()):
                    words.setdefault(quarters, []).append(word)
        area, pixels = max(
            (((box.right - box.left) * box.height, math.prod(own)) for box, own in pictures), default=(1, 0)
        )
        finest = math.sqrt(pixels / max(area, 1)) * self.size[0] / max(self.points[0], 1)
        return _Contents(words, [box for box, _ in pictures], finest, raw.FPDF_TEXTRENDERMODE_INVISIBLE not in modes)

    def _words(self, layer: Any, to_pixels: Any, rotation: int) -> Iterator[tuple[int, Line]]:
        text, boxes, way = "", list[Box](), 0
        for index in range(layer.count_chars()):
            character = chr(min(raw.FPDFText_GetUnicode(layer, index), 0x10FFFF))
            shown = _shown(layer.get_charbox(index, loose=True), to_pixels)
            is_cropped = not (0 <= (shown.left + shown.right) / 2 <= self.size[0] and 0 <= shown.middle <= self.size[1])
            is_blank = character.isspace() or not character.isprintable() or is_cropped
            quarters = round((math.degrees(raw.FPDFText_GetCharAngle(layer, index)) + rotation) / 90) % 4
            box = _turned(shown, -quarters, self.size)
            apart = max(abs(box.left - boxes[-1].right), abs(box.middle - boxes[-1].middle) / 3) if boxes else 0
            if text and (is_blank or quarters != way or apart >= 0.2 * box.height):
                yield way, Line(text, boxes)
                text, boxes = "", []
            if not is_blank:
                text, way = text + character, quarters
                boxes.append(box)
        if text:
            yield way, Line(text, boxes)


@dataclass(eq=False)
class _Turned:
    """The `Picture` of text that is shown turned by these quarters. It is rendered only if it is wanted."""

    page: PdfPage
    quarters: int

    @property
    def size(self) -> tuple[int, int]:
        return self.page.size

    def jpeg(self) -> bytes:
        return Scan(self.page.image()).jpeg()

    def in_pixels(self, box: Box) -> Box:
        return _turned(box, self.quarters, (self.size[1], self.size[0]) if self.quarters % 2 else self.size)


def _turned(box: Box, quarters: int, size: tuple[int, int]) -> Box:
    """Where it is once its page, of this size, is turned clockwise."""
    width, height = size
    for _ in range(quarters % 4):
        box, width, height = Box(height - box.bottom, box.left, height - box.top, box.right), height, width
    return box


def _bounds(picture: Any) -> tuple[float, float, float, float]:
    """pdfium gives them within the innermost group that holds the picture."""
    bounds: tuple[float, float, float, float] = picture.get_bounds()
    while picture := picture.container:
        bounds = picture.get_matrix().on_rect(*bounds)
    return bounds


def _shown(bounds: tuple[float, float, float, float], to_pixels: Any) -> Box:
    left, bottom, right, top = bounds
    xs, ys = zip(to_pixels.to_bitmap(left, top), to_pixels.to_bitmap(right, bottom), strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def pdf_pages(content: bytes) -> list[PdfPage]:
    with _opened(content) as document:
        refuse_past_limits(len(document))
        return [PdfPage(content, index + 1, document.get_page_size(index)) for index in range(len(document))]
