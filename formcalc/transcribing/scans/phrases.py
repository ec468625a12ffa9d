"""One phrase of a cleaned scan, as the reader sees it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from formcalc.transcribing.many_values import Column
from formcalc.transcribing.pages.page import Box
from formcalc.transcribing.scans.cleaning import TYPE_HEIGHT
from formcalc.transcribing.scans.networks import FRAME_WIDTH, LINE_HEIGHT, last_layer, line_features

FITTED = 11  # the characters that a writer's hand is learnt for: the blank, and the ten digits
_STRIP_FRAMES, _MOST_FRAMES = 60, 600
_SURE_MARGIN = 4.0  # logits
_SURELY_COMMON = 14.0  # a logit past which no Chinese character is likelier


class View(NamedTuple):
    """A way to cut a phrase out for the reader."""

    margin: float = 0.25  # above and below, in heights of a digit
    stretch: float = 1.0


class Frames(NamedTuple):
    """A phrase's characters, in steps from left to right."""

    characters: list[str]  # the likeliest at each step; empty where it sees none
    certainty: Column
    digits: Column  # at each step, the probability of each of 0 to 9


class Phrase(NamedTuple):
    box: Box
    features: Column
    centres: Column  # where each of its frames is on the page
    rival: Column  # at each frame, the likeliest character that is not fitted
    rivals: Column  # its logit, and that of them all together

    def frames(self, hand: Column | None = None) -> Frames:
        """`hand` is what a writer's hand adds to the last layer."""
        layer = last_layer()
        logits = np.column_stack((self.features @ layer.weights[:, :FITTED], self.rivals[:, 0]))
        if hand is not None:
            # It was learnt from figures, and has no say over a letter or a mark that the reader is sure of.
            is_open = logits[:, FITTED] < logits[:, :FITTED].max(axis=1) + _SURE_MARGIN
            is_open &= (self.rival != FITTED) | (logits.argmax(axis=1) < FITTED)  # nor over a space
            logits[is_open, :FITTED] += self.features[is_open] @ hand
        total = np.logaddexp(np.logaddexp.reduce(logits[:, :FITTED], axis=1), self.rivals[:, 1])
        probabilities, best = np.exp(logits - total[:, None]), logits.argmax(axis=1)
        characters = [layer.characters[index] for index in np.where(best < FITTED, best, self.rival)]
        return Frames(characters, probabilities.max(axis=1), probabilities[:, 1:FITTED])

    @property
    def certainty(self) -> float:
        frames = self.frames()
        seen = [sure for sure, character in zip(frames.certainty, frames.characters, strict=True) if character]
        return float(np.mean(seen)) if seen else 0.0


def read_phrases(grey: Column, boxes: Sequence[Box], view: View = View()) -> Iterator[Phrase]:  # noqa: B008
    """Neighbours are read side by side in one strip, which is quicker, and gives a lone digit some company."""
    strip: list[tuple[Box, Column, Column]] = []
    for place, box in enumerate(boxes, 1):
        strip.append((box, *_cut_out(grey, box, view)))
        if place == len(boxes) or sum(len(centres) for *_, centres in strip) > _STRIP_FRAMES:
            features = line_features(np.hstack([cut for _, cut, _ in strip]))
            ends = np.cumsum([len(centres) for *_, centres in strip])[:-1]
            parts = zip(strip, *(np.split(each, ends) for each in (features, *_rivals(features))), strict=True)
            yield from (Phrase(its, own, centres, *rivals) for (its, _, centres), own, *rivals in parts)
            strip = []


def _cut_out(grey: Column, box: Box, view: View) -> tuple[Column, Column]:
    """A phrase at the reader's size, and where on the page each of its frames is."""
    left, top, right, bottom = map(int, box)
    cut = 255 - grey[max(top - 2, 0) : bottom + 2, max(left - 2, 0) : right + 2].astype(np.float32)
    cut = 255 - cut * (255 / max(float(np.percentile(cut, 98)), 60))  # so that pencil is as black as print
    above = round(view.margin * TYPE_HEIGHT + max(TYPE_HEIGHT - box.height, 0) / 2)
    beside = TYPE_HEIGHT // 4
    padded = np.pad(cut.clip(0, 255).astype(np.uint8), ((above, above), (beside, beside)), constant_values=255)
    height, width = padded.shape
    frames = min(max(round(width * view.stretch * LINE_HEIGHT / height / FRAME_WIDTH), 2), _MOST_FRAMES)
    centres = max(left - 2, 0) - beside + (np.arange(frames) + 0.5) * width / frames
    return cv2.resize(padded, (frames * FRAME_WIDTH, LINE_HEIGHT), interpolation=cv2.INTER_CUBIC), centres


def _rivals(features: Column) -> tuple[Column, Column]:
    """The Chinese characters are most of the last layer's work, so they are tried only where nothing else is plain."""
    layer = last_layer()
    common = features @ layer.weights[:, : layer.common]
    rival, rivals = np.zeros(len(features), int), np.zeros((len(features), 2), np.float32)
    is_plain = common.max(axis=1) > _SURELY_COMMON
    for rows, logits in ((is_plain, common[is_plain]), (~is_plain, features[~is_plain] @ layer.weights)):
        best = logits[:, FITTED:].max(axis=1)
        rival[rows] = FITTED + logits[:, FITTED:].argmax(axis=1)
        rivals[rows] = np.column_stack((best, best + np.log(np.exp(logits[:, FITTED:] - best[:, None]).sum(axis=1))))
    return rival, rivals
