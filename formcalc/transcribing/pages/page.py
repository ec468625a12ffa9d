"""A page as lines of characters, whether it was typed, taken from a PDF or recognised in a picture."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from statistics import median
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeVar

if TYPE_CHECKING:
    from formcalc.transcribing.pages.pdf_pages import PdfPage

# Gaps, in characters' widths, that count as a space and as a new column.
_SPACE, _COLUMN = 0.3, 2.2
Item = TypeVar("Item")


class Box(NamedTuple):
    """A rectangle on a page, from its top left corner."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2


def around(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


class Line(NamedTuple):
    """Text with a box for each character. A tab stands for a wide gap."""

    text: str
    boxes: Sequence[Box]
    number: int = 0  # in a file of text
    wraps: Sequence[int] = ()  # the places at which it goes on to the file's next line
    is_under_rule: bool = False

    def number_at(self, place: int) -> int:
        return self.number + sum(wrap < place for wrap in self.wraps)


class Picture(Protocol):
    """What a page looks like."""

    @property
    def size(self) -> tuple[int, int]:
        """In pixels: those of the file's own picture, or of a PDF's page as it is rendered."""

    def jpeg(self) -> bytes:
        """For showing. It may have fewer pixels."""

    def in_pixels(self, box: Box) -> Box:
        """Where a box of the page's lines is, since those are straightened."""


class Rereading(NamedTuple):
    """What a second look at a box showed."""

    texts: list[str]  # each is the best reading of one view of it
    odds: float  # the likelihood of the digits asked about, against that of the best reading's
    is_marred: bool = False  # a rule runs through it, or the picture's edge cuts it


class Recogniser(Protocol):
    def reread(self, box: Box, digits: Sequence[str]) -> Rereading: ...


@dataclass(eq=False)
class Page:
    lines: list[Line]
    number: int = 1
    pitch: float = 1.0  # from one line to the next
    advance: float = 1.0  # from one character to the next
    picture: Picture | None = None
    recogniser: Recogniser | None = None  # where there is a scan, in which a number can be looked at again
    is_unsteady: bool = False  # handwriting, or print as hard to read
    hidden_over: "PdfPage | None" = None  # the scan, where the lines are only a PDF's hidden text
    doubts: dict[Box, str] = field(default_factory=dict)  # why, by the box of a character
    runners_up: dict[Box, tuple[str, float]] = field(default_factory=dict)  # another digit, and its cost in digits
    unreadable: str = ""  # why

    @property
    def is_prose(self) -> bool:
        text = "".join(line.text + " " for line in self.lines)
        return 2 * sum(map(len, re.findall(r"[^\W\d_]{4,}", text))) > len(text) > 40 * sum(map(str.isdigit, text))


def page_of(words: Sequence[Line], number: int) -> Page:
    """Words or phrases, in any order, set into lines."""
    words = [word for word in words if word.text.strip()]
    if not words:
        return Page([], number)
    height = median(word.boxes[0].height for word in words) or 1.0
    advance = _advance(words) or height / 2
    placed = [(around(word.boxes), word) for word in words]
    lines = [_joined(sorted(row, key=lambda word: word.boxes[0].left), advance) for row in in_rows(placed, height)]
    return page_of_lines(lines, number, [box for box, word in placed if _digit_boxes(word)])


def page_of_lines(lines: list[Line], number: int, figures: Sequence[Box]) -> Page:
    """`figures` are the boxes of its numbers."""
    height = median([line.boxes[0].height for line in lines] or [0]) or 1.0
    return Page(lines, number, _pitch(figures, height), _advance(lines) or height / 2)


def in_rows(placed: Sequence[tuple[Box, Item]], height: float) -> list[list[Item]]:
    rows: list[list[tuple[float, Item]]] = []
    for box, item in sorted(placed, key=lambda pair: pair[0].middle):
        if not rows or box.middle - rows[-1][len(rows[-1]) // 2][0] >= 0.45 * height:
            rows.append([])
        rows[-1].append((box.middle, item))
    return [[item for _, item in row] for row in rows]


def _advance(words: Sequence[Line]) -> float:
    return median([box.right - box.left for word in words for box in _digit_boxes(word)] or [0])


def _digit_boxes(word: Line) -> list[Box]:
    return [box for character, box in zip(word.text, word.boxes, strict=True) if character.isdigit()]


def _pitch(figures: Sequence[Box], height: float) -> float:
    """The usual distance from a number to the one under it. Columns side by side need not share their lines."""
    boxes = sorted(figures, key=lambda box: box.middle)
    steps = []
    for place, box in enumerate(boxes):
        under = (other for other in boxes[place + 1 : place + 60] if other.left < box.right and box.left < other.right)
        step = next((other.middle - box.middle for other in under if other.middle - box.middle > 0.6 * height), 0)
        if step:
            steps.append(step)
    return sorted(steps)[len(steps) // 3] if steps else 1.4 * height


def _joined(row: Sequence[Line], advance: float) -> Line:
    text, boxes = row[0].text, list(row[0].boxes)
    for word in row[1:]:
        last, first = boxes[-1], word.boxes[0]
        gap = (first.left - last.right) / advance
        if gap > _SPACE or (text[-1].isdigit() and word.text[0].isdigit()):
            text += "\t" if gap > _COLUMN else " "
            boxes.append(Box(last.right, last.top, max(first.left, last.right), last.bottom))
        text += word.text
        boxes += word.boxes
    return Line(text, boxes)
