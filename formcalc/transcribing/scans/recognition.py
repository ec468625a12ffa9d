"""A picture as a page, and a second look at any number in it."""

import zlib
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache

import cv2
import numpy as np

from formcalc import limits
from formcalc.errors import FormcalcError
from formcalc.transcribing.many_values import Column
from formcalc.transcribing.pages.page import Box, Line, Page, Rereading, in_rows
from formcalc.transcribing.pages.pictures import Scan
from formcalc.transcribing.scans.characters import characters_of
from formcalc.transcribing.scans.cleaning import TYPE_HEIGHT, Cleaned, cleaned
from formcalc.transcribing.scans.hands import Example, likelihood
from formcalc.transcribing.scans.handwriting import is_handwritten
from formcalc.transcribing.scans.layout import phrase_boxes
from formcalc.transcribing.scans.lines import OVERCONFIDENCE, page_from
from formcalc.transcribing.scans.phrases import Phrase, View, read_phrases

_OTHER_VIEWS = (View(0.1, 1.0), View(0.45, 1.35), View(0.25, 1.3))
_NARROWED = View(stretch=0.7)  # many hands are wider than any type
_SURE = 0.9  # a page whose lines read less surely than this may be upside down
_LEGIBLE = 0.6  # and one that reads less surely than this was not read


def recognised(scan: Scan, grey: Column, number: int, tell: Callable[[float], None]) -> Page:
    page = cleaned(grey)
    boxes = phrase_boxes(page)
    if len(boxes) > limits.PAGE_NUMBERS:
        raise FormcalcError(f"is past the limit of {limits.PAGE_NUMBERS:,} groups of characters")
    sample = sorted(boxes, key=lambda box: abs(box.right - box.left - 6 * TYPE_HEIGHT))[:10]
    if sample and (upright := _certainty(list(read_phrases(page.grey, sample)))) < _SURE:
        over, (height, width) = page.turned_over(), page.grey.shape

        def inverted(box: Box) -> Box:
            return Box(width - box.right, height - box.bottom, width - box.left, height - box.top)

        if _certainty(list(read_phrases(over.grey, list(map(inverted, sample))))) > upright:
            page, boxes = over, list(map(inverted, boxes))
    in_order = [box for row in in_rows([(box, box) for box in boxes], TYPE_HEIGHT) for box in sorted(row)]
    phrases: list[Phrase] = []
    for phrase in read_phrases(page.grey, in_order):
        tell(len(phrases) / len(boxes))
        phrases.append(phrase)
    scan.placement = page.placement._replace(matrix=scan.placement.matrix @ page.placement.matrix)
    characters = [characters_of(phrase, page.ink) for phrase in phrases]
    if by_hand := is_handwritten(page.grey, characters):
        short = [at for at, own in enumerate(characters) if len(own) < 4 or any(one.text.isdigit() for one in own)]
        narrowed = list(read_phrases(page.grey, [phrases[at].box for at in short], _NARROWED))
        if _certainty(narrowed) > _certainty([phrases[at] for at in short]):
            for at, phrase in zip(short, narrowed, strict=True):
                phrases[at] = phrase
    return Scanned(page, phrases, scan, number, by_hand).page()


def _certainty(phrases: Sequence[Phrase]) -> float:
    """Of the characters, so that specks count for little."""
    widths = [phrase.box.right - phrase.box.left for phrase in phrases]
    return float(np.average([phrase.certainty for phrase in phrases], weights=widths)) if phrases else 0.0


class Scanned:
    """A scan as the reader saw it. It is the `Recogniser` of its page, which it can set again in a writer's hand."""

    def __init__(self, page: Cleaned, phrases: Sequence[Phrase], scan: Scan, number: int, by_hand: bool) -> None:
        # A long file's pages are all kept until their numbers are placed.
        self._jpeg = cv2.imencode(".jpg", page.grey, (cv2.IMWRITE_JPEG_QUALITY, 95))[1]
        self._masks = [zlib.compress(np.packbits(mask).tobytes(), 1) for mask in page[1:4]]
        self.phrases, self._scan, self._number, self._by_hand = phrases, scan, number, by_hand
        self._levels = np.array([one.box.middle for one in phrases])
        self.hand: Column | None = None
        self.examples: list[Example] = []  # the entries that its arithmetic confirms

    def page(self) -> Page:
        _, ink, uprights, rules = _unpacked(self)
        characters = [characters_of(phrase, ink, self.hand) for phrase in self.phrases]
        page = page_from(characters, ink, uprights, rules, self._number, self._by_hand)
        page.picture, page.recogniser = self._scan, self
        page.is_unsteady = self._by_hand or (bool(ink.mean() > 0.002) and _certainty(self.phrases) < _LEGIBLE)
        return page

    def levelled(self, shares: Box) -> Box:
        """From shares of the picture's width and height."""
        pixels = (share * side for share, side in zip(shares, self._scan.size * 2, strict=True))
        return self._scan.placement.levelled(Box(*pixels))

    def phrases_at(self, box: Box) -> list[Phrase]:
        level = (
            self.phrases[at] for at in np.flatnonzero(np.abs(self._levels - box.middle) < 0.6 * TYPE_HEIGHT).tolist()
        )
        return sorted(
            (one for one in level if one.box.left < box.right and box.left < one.box.right), key=lambda one: one.box
        )

    def digit_certainty(self, hand: Column | None) -> float:
        """How sure the reader is, on average, of the digits that it sees."""
        best = np.hstack([[], *(one.frames(hand).digits.max(axis=1) for one in self.phrases)])
        return float(best[best > 0.3].mean()) if (best > 0.3).any() else 0.0

    def example(self, box: Box, digits: str) -> Example | None:
        """What the reader saw in a box that is known to hold these digits."""
        seen = [
            (one.features[at], one.rivals[at, 1]) for one in self.phrases_at(box) if (at := frames_in(one, box)).any()
        ]
        if sum(len(rivals) for _, rivals in seen) < 2 * len(digits):
            return None
        return Example(np.vstack([features for features, _ in seen]), np.hstack([rivals for _, rivals in seen]), digits)

    def reread(self, box: Box, digits: Sequence[str]) -> Rereading:
        grey, ink, uprights, rules = _unpacked(self)
        # With a little on each side, for a sign or a digit that was lost.
        reach = 1.5 * TYPE_HEIGHT
        whole = (one.box for one in self.phrases_at(box))
        boxes = [
            one._replace(left=max(one.left, box.left - reach), right=min(one.right, box.right + reach)) for one in whole
        ]
        texts, odds = [], [0.0]
        for view in _OTHER_VIEWS if boxes else ():
            phrases = list(read_phrases(grey, boxes, view))
            lines = page_from(
                [characters_of(one, ink, self.hand) for one in phrases], ink, uprights, rules, 0, True
            ).lines
            texts.append(" ".join(_part(line, box) for line in lines))
            steps = np.vstack([one.frames(self.hand).digits[frames_in(one, box)] for one in phrases])
            best = likelihood(steps, "".join(filter(str.isdigit, texts[-1])))
            odds.append(max((likelihood(steps, string) for string in digits), default=0) / max(best, 1e-30))
        return Rereading(
            texts, min(max(odds), 1.0) ** (1 / OVERCONFIDENCE if self._by_hand else 1), self._is_marred(box)
        )

    def _is_marred(self, box: Box) -> bool:
        _, _, uprights, rules = _unpacked(self)
        left, top, right, bottom = (
            max(round(edge + by * TYPE_HEIGHT), 0) for edge, by in zip(box, (0.2, 0.3, -0.2, -0.3), strict=True)
        )
        is_crossed = any(image[top:bottom, left:right].any() for image in (uprights, rules))
        shown, (width, height) = self._scan.in_pixels(box), self._scan.size
        return is_crossed or min(shown.left, shown.top, width - shown.right, height - shown.bottom) < 0.2 * shown.height


@lru_cache(maxsize=2)
def _unpacked(scanned: Scanned) -> list[Column]:
    grey = np.asarray(cv2.imdecode(scanned._jpeg, cv2.IMREAD_GRAYSCALE))
    masks = (np.unpackbits(np.frombuffer(zlib.decompress(one), np.uint8), count=grey.size) for one in scanned._masks)
    return [grey, *(mask.view(bool).reshape(grey.shape) for mask in masks)]


def frames_in(phrase: Phrase, box: Box) -> Column:
    inside: Column = (phrase.centres > box.left - 0.15 * TYPE_HEIGHT) & (
        phrase.centres < box.right + 0.15 * TYPE_HEIGHT
    )
    return inside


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
        return self._page.recogniser.reread(scan.placement.levelled(layer.in_pixels(box)), digits)


def _part(line: Line, box: Box) -> str:
    """The characters in the box, with any that run on from it, and a sign before or after."""
    text, boxes = line[:2]
    inside = [place for place, one in enumerate(boxes) if box.left < (one.left + one.right) / 2 < box.right]
    if not inside:
        return ""
    start, stop = inside[0], inside[-1] + 1
    while start and (text[start - 1] in "0123456789.+-−–—" or text[max(start - 2, 0) : start] in ("- ", "+ ")):
        start -= 1
    while stop < len(text) and (text[stop] in "0123456789n" or text[stop : stop + 2] == " n"):
        stop += 1
    return text[start:stop]
