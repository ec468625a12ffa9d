"""A picture as a page, and a second look at any number in it."""

from collections.abc import Callable, Sequence
from functools import cached_property
from statistics import fmean, median

import cv2
import numpy as np

from formcalc import limits
from formcalc.errors import FormcalcError
from formcalc.transcribing.many_values import Column
from formcalc.transcribing.pages.page import Box, Page, Rereading, page_of
from formcalc.transcribing.pages.pictures import Scan
from formcalc.transcribing.scans.cleaning import INK, TYPE_HEIGHT, cleaned
from formcalc.transcribing.scans.phrases import Phrase, View, phrase_boxes, read_phrase

_OTHER_VIEWS = (View(0.15, 1.0), View(0.45, 1.35), View(0.3, 0.8))
_SURE = 0.93  # a page whose longest lines read less surely than this may be upside down
# Printed digits are at least this like others of their kind, lean less, and leave their line by less of their height.
_LIKE, _SLANT, _JUMP = 0.8, 0.09, 0.045


def recognised(scan: Scan, grey: Column, number: int, tell: Callable[[float], None]) -> Page:
    page = cleaned(grey)
    boxes = phrase_boxes(page.grey)
    if len(boxes) > limits.PAGE_NUMBERS:
        raise FormcalcError(f"is past the limit of {limits.PAGE_NUMBERS:,} groups of characters")
    height, width = page.grey.shape
    sample = sorted(boxes, key=lambda box: abs(box.right - box.left - 8 * TYPE_HEIGHT))[:8]
    if sample and (upright := _certainty(page.grey, sample)) < _SURE:
        over = page.turned(2)

        def inverted(box: Box) -> Box:
            return Box(width - box.right, height - box.bottom, width - box.left, height - box.top)

        if _certainty(over.grey, list(map(inverted, sample))) > upright:
            page, boxes = over, list(map(inverted, boxes))
    phrases = []
    for count, box in enumerate(boxes):
        tell(count / len(boxes))
        phrases.append(read_phrase(page.grey, box))
    result = page_of([phrase.line for phrase in phrases], number)
    scan.back = scan.back @ page.back
    result.picture, result.recogniser = scan, _Recogniser(page.grey, boxes)
    result.is_unsteady = is_unsteady(page.grey, phrases)
    return result


def _certainty(grey: Column, boxes: Sequence[Box]) -> float:
    return float(np.mean([read_phrase(grey, box).certainty for box in boxes]))


def is_unsteady(grey: Column, phrases: Sequence[Phrase]) -> bool:
    """Whether the digits look handwritten. Type repeats itself, stands upright, and keeps to its line."""
    stats = cv2.connectedComponentsWithStats((grey < INK).astype(np.uint8))[2][1:]
    stats = stats[(stats[:, 3] > 0.6 * TYPE_HEIGHT) & (stats[:, 2] < 1.1 * stats[:, 3])]
    centres = stats[:, :2] + stats[:, 2:4] / 2
    shapes: dict[str, list[Column]] = {}
    slants, jumps = [], []
    for phrase in phrases if len(stats) else ():
        feet: dict[str, int] = {}
        for character, box in zip(*phrase.line[:2], strict=True):
            apart = np.abs(centres - ((box.left + box.right) / 2, box.middle)) if character in "02345689" else None
            if apart is None or apart[nearest := apart.sum(axis=1).argmin()].max() > 0.35 * TYPE_HEIGHT:
                continue
            left, top, width, height, _ = stats[nearest]
            ink = 255 - grey[top : top + height, left : left + width].astype(np.float32)
            shape = cv2.resize(ink, (8, 10), interpolation=cv2.INTER_AREA).ravel()
            shapes.setdefault(character, []).append(
                (shape - shape.mean()) / (np.linalg.norm(shape - shape.mean()) or 1)
            )
            if character in "08":
                moments = cv2.moments(ink)
                slants.append(abs(moments["mu11"]) / (moments["mu02"] or 1))
            # Old-style figures rise and hang, so a digit is compared only with its own kind.
            jumps += [abs(feet[character] - top - height) / height] if character in feet else []
            feet[character] = top + height
    alike = (np.array(same[:60]) for same in shapes.values() if len(same) >= 5)
    likeness = [float(one) for same in alike for one in np.median(same @ same.T, axis=1)]
    return median(likeness or [1]) < _LIKE or median(slants or [0]) > _SLANT or fmean(jumps or [0]) > _JUMP


class _Recogniser:
    def __init__(self, grey: Column, boxes: Sequence[Box]) -> None:
        self._packed = cv2.imencode(".png", grey)[1]  # a long file's pages are all kept until their numbers are placed
        self._boxes = boxes

    def reread(self, box: Box, digits: Sequence[str]) -> Rereading:
        grey = cv2.imdecode(self._packed, cv2.IMREAD_GRAYSCALE)
        level = [one for one in self._boxes if abs(one.middle - box.middle) < 0.6 * TYPE_HEIGHT]
        boxes = sorted(one for one in level if one.left < box.right and box.left < one.right)
        if grey is None or not boxes:
            return Rereading([], 0.0)
        texts, odds = [], []
        for view in _OTHER_VIEWS:
            phrases = [read_phrase(grey, one, view) for one in boxes]
            texts.append(" ".join(_part(phrase, box) for phrase in phrases))
            reach = (box.left - 0.15 * TYPE_HEIGHT, box.right + 0.15 * TYPE_HEIGHT)
            steps = np.vstack([one.frames.digits[(one.lefts > reach[0]) & (one.lefts < reach[1])] for one in phrases])
            best = likelihood(steps, "".join(filter(str.isdigit, texts[-1])))
            odds.append(max((likelihood(steps, string) for string in digits), default=0) / max(best, 1e-30))
        return Rereading(texts, min(max(odds), 1.0))


class Underneath:
    """The `Recogniser` of a PDF's hidden text. The scan under it is read only once an entry is doubted."""

    def __init__(self, layer: Page, read: Callable[[], Page]) -> None:
        self._layer, self._read = layer, read

    @cached_property
    def _page(self) -> Page:
        return self._read()

    def reread(self, box: Box, digits: Sequence[str]) -> Rereading:
        scan, layer = self._page.picture, self._layer.picture
        if not (isinstance(scan, Scan) and layer and self._page.recogniser):
            return Rereading([], 0.0)
        return self._page.recogniser.reread(scan.in_lines(layer.in_pixels(box)), digits)


def _part(phrase: Phrase, box: Box) -> str:
    """The characters in the box, with any that run on from it, and a sign before or after."""
    text, boxes = phrase.line[:2]
    inside = [place for place, one in enumerate(boxes) if box.left < (one.left + one.right) / 2 < box.right]
    if not inside:
        return ""
    start, stop = inside[0], inside[-1] + 1
    while start and (text[start - 1] in "0123456789.+-−–—" or text[max(start - 2, 0) : start] in ("- ", "+ ")):
        start -= 1
    while stop < len(text) and (text[stop] in "0123456789n" or text[stop : stop + 2] == " n"):
        stop += 1
    return text[start:stop]


def likelihood(steps: Column, digits: str) -> float:
    """That the steps spell these digits, with anything but digits between them: the forward sum of CTC."""
    other = np.maximum(1 - steps.sum(axis=1, dtype=np.float64), 1e-7)
    wanted = np.array([int(digit) for digit in digits], dtype=int)
    differs = np.concatenate(([True], wanted[1:] != wanted[:-1]))[: len(wanted)]
    between, on = np.zeros(len(wanted) + 1), np.zeros(len(wanted))
    between[0] = 1
    for step, gap in zip(steps, other, strict=True):
        previous = np.concatenate(([0], on))
        between, on = (between + previous) * gap, (on + between[:-1] + previous[:-1] * differs) * step[wanted]
    return float(between[-1] + (on[-1] if len(on) else 0))
