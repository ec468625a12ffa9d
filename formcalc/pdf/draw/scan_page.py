"""A scan with an audit's marks on it, as a page of the report."""

import io
from collections.abc import Sequence
from typing import Any, NamedTuple

from PIL import Image, ImageStat

from formcalc.catalog.translations import translated_row
from formcalc.core.phrases import Phrase
from formcalc.pdf.draw.document import Document
from formcalc.pdf.draw.pen import GREY, PRINT, RED, Pen, line
from formcalc.pdf.layout.paper import paper_size

FAULT, MISREAD, SPOILED, UNPLACED, DOUBT, READ = "fault", "misread", "spoiled", "unplaced", "doubt", "read"
MEANINGS = {
    FAULT: Phrase("fault on the page"),
    SPOILED: Phrase("follows from a fault"),
    MISREAD: Phrase("probably misread"),
    DOUBT: Phrase("doubtful reading"),
    UNPLACED: Phrase("found no cell"),
    READ: Phrase("read"),
}

_BLUE, _AMBER, _GREEN, _WHITE = "0.05 0.35 0.75", "0.8 0.45 0", "0.15 0.55 0.3", "1 1 1"
_STROKES = {
    FAULT: (RED, 1.2, ""),
    SPOILED: (RED, 0.6, "1.5 1.5"),
    MISREAD: (_BLUE, 1.2, ""),
    DOUBT: (_BLUE, 0.6, "1.5 1.5"),
    UNPLACED: (_AMBER, 1.0, "3 1.5"),
    READ: (_GREEN, 0.4, ""),
}
_MARGIN, _FOOT, _SIZE = 36, 62, 7.5
_DARK = 0.7  # of the paper's brightness

Box = tuple[float, float, float, float]  # left, top, right and bottom


class Mark(NamedTuple):
    box: Box  # in the scan's pixels
    kind: str
    number: str  # of its finding
    expected: str
    reading: str


class MarkedScan(NamedTuple):
    source: str
    summary: str
    jpeg: bytes
    size: tuple[int, int]
    marks: Sequence[Mark]


def add_scan(document: Document, scan: MarkedScan, paper: str) -> None:
    width, height = paper_size(paper, landscape=scan.size[0] > 1.15 * scan.size[1])
    pen, room = Pen(document.press.setter), width - 2 * _MARGIN
    pen.text(_MARGIN, _MARGIN, pen.setter.shortened(scan.source or "Scan", "bold", 10, room), "bold", 10)
    top = _MARGIN + 2.0
    for text in pen.setter.wrap(scan.summary, "print", 9, room):
        pen.text(_MARGIN, top := top + 11.5, text, "print", 9)
    top += 9
    scale = min(room / scan.size[0], (height - top - _FOOT) / scan.size[1])
    left, across, down = (width - scale * scan.size[0]) / 2, scale * scan.size[0], scale * scan.size[1]
    pen.stroke(_rectangle(left, top, left + across, top + down), GREY, 0.3)
    ink = _Ink(scan, (left, top, left + across, top + down))
    for mark in sorted(scan.marks, key=lambda mark: bool(mark.number)):
        x0, y0, x1, y1 = (origin + scale * edge for origin, edge in zip((left, top) * 2, mark.box, strict=True))
        _outline(pen, mark.kind, box := (x0 - 1.5, y0 - 1.5, x1 + 1.5, y1 + 1.5))
        if mark.number:
            _tag(pen, mark, box, ink)
    x, baseline = float(_MARGIN), top + down + 15
    for kind, meaning in zip(MEANINGS, translated_row(MEANINGS.values(), document.press.lang), strict=True):
        _outline(pen, kind, (x, baseline - 6, x + 13, baseline + 1))
        pen.text(x + 17, baseline, meaning, "italic", 8, PRINT)
        x += 28 + pen.setter.width(meaning, "italic", 8)

    def paint(canvas: Any) -> None:
        from reportlab.lib.utils import ImageReader

        canvas.drawImage(ImageReader(io.BytesIO(scan.jpeg)), left, height - top - down, across, down)
        canvas.addLiteral(f"q 1 0 0 1 0 {height:.2f} cm\n{pen.code()}\nQ")

    document.add_painted((width, height), _MARGIN, paint)


def _outline(pen: Pen, kind: str, box: Box) -> None:
    left, _, right, bottom = box
    pen.stroke(line((left, bottom), (right, bottom)) if kind == READ else _rectangle(*box), *_STROKES[kind])


class _Ink:
    """Where the scan, which fills `frame` on the page, has writing. It has a pixel for each point."""

    def __init__(self, scan: MarkedScan, frame: Box) -> None:
        self.frame = left, top, right, bottom = frame
        grey = Image.open(io.BytesIO(scan.jpeg)).convert("L")
        dark = _DARK * ImageStat.Stat(grey).median[0]
        written = grey.point([255 * (shade < dark) for shade in range(256)])
        self.image = written.resize((max(1, round(right - left)), max(1, round(bottom - top))), Image.Resampling.BOX)

    def _pixels(self, box: Box) -> tuple[int, int, int, int]:
        left, top, right, bottom = (round(edge - origin) for edge, origin in zip(box, self.frame[:2] * 2, strict=True))
        return left, top, right, bottom

    def under(self, box: Box) -> int:
        """In whole square points, so that specks count for nothing."""
        return int(ImageStat.Stat(self.image.crop(self._pixels(box))).sum[0] // 255)

    def add(self, box: Box) -> None:
        self.image.paste(255, self._pixels(box))


def _tag(pen: Pen, mark: Mark, box: Box, ink: _Ink) -> None:
    """A finding's number and right value stand by its entry on a slip of white, where they hide the least."""
    left, top, right, bottom = box
    text, colour = f"({mark.number})  {mark.expected}".strip(), _STROKES[mark.kind][0]
    length, depth = pen.setter.width(text, "bold", _SIZE) + 4, _SIZE + 1.5
    level = (top + bottom - depth) / 2
    corners = [(right + 2, level), (left - length - 2, level), (right - length, top - depth), (right - length, bottom)]
    within = ((max(ink.frame[0], min(x, ink.frame[2] - length)), min(y, ink.frame[3] - depth)) for x, y in corners)
    ink.add(box)
    slip = min(((x, y, x + length, y + depth) for x, y in within), key=ink.under)
    ink.add(slip)
    pen.stroke(_rectangle(*slip), colour, 0.3, fill=_WHITE)
    pen.text(slip[0] + 2, slip[3] - 2, text, "bold", _SIZE, colour)


def _rectangle(left: float, top: float, right: float, bottom: float) -> str:
    return line((left, top), (right, top), (right, bottom), (left, bottom)) + " h"
