"""Telling handwriting from print."""

from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from formcalc.transcribing.many_values import Column
from formcalc.transcribing.scans.characters import Character
from formcalc.transcribing.scans.cleaning import TYPE_HEIGHT

_LIKE = 0.875  # how well, at least, a printed digit lies over its best twin
_JUMP = 0.046  # and by how much of its height, at most, it leaves its line
_MOST = 25  # of each digit


def is_handwritten(grey: Column, phrases: Sequence[Sequence[Character]]) -> bool:
    jumps = [jump for phrase in phrases for jump in _jumps(grey, phrase)]
    is_uneven = len(jumps) > 15 and float(np.median(jumps)) > _JUMP
    return is_uneven or likeness(grey, [one for phrase in phrases for one in phrase]) < _LIKE


def _jumps(grey: Column, phrase: Sequence[Character]) -> Iterator[float]:
    """How far each digit stands above or below a like one just before it. Unlike ones may differ in any type."""
    last: dict[str, tuple[float, float]] = {}
    for one in phrase:
        if one.text in "02345689" and (rows := _darkness(grey, one).sum(axis=1)).any():
            level = float(rows @ np.arange(len(rows)) / rows.sum())
            if one.text in last and one.box.left - last[one.text][0] < 5 * TYPE_HEIGHT:
                yield abs(level - last[one.text][1]) / TYPE_HEIGHT
            last[one.text] = one.box.left, level


def _darkness(grey: Column, character: Character) -> Column:
    left, top, right, bottom = (max(round(edge), 0) for edge in character.box)
    return 255 - grey[top:bottom, left:right].astype(np.float32)


def likeness(grey: Column, characters: Sequence[Character]) -> float:
    """Type repeats itself, however worn: most digits have a twin of the same size and shape. A hand's do not."""
    shapes: dict[str, list[Column]] = {}
    for one in characters:
        if one.text in "02345689" and one.digits.max() > 0.9 and len(same := shapes.setdefault(one.text, [])) < _MOST:
            same += [_centred(cut)] if (cut := _darkness(grey, one)).any() else []
    twins = []
    for same in (same for same in shapes.values() if len(same) > 1):
        alike = np.array(same) @ np.array(same).T - 2 * np.eye(len(same))
        # Among many, a twin is likelier by chance, so each digit gets the best of about three others.
        twins += list(np.quantile(np.sort(alike, axis=1)[:, 1:], 1 - 1 / min(len(same), 4), axis=1, method="higher"))
    return float(np.median(twins)) if len(twins) > 5 else 1.0


def _centred(darkness: Column) -> Column:
    moments, size = cv2.moments(darkness), 3 * TYPE_HEIGHT // 2
    shift = np.array(
        [[1, 0, size / 2 - moments["m10"] / moments["m00"]], [0, 1, size / 2 - moments["m01"] / moments["m00"]]]
    )
    shape = cv2.GaussianBlur(cv2.warpAffine(darkness, shift, (size, size)), (0, 0), 1.0).ravel()
    centred: Column = (shape - shape.mean()) / (np.linalg.norm(shape - shape.mean()) or 1)
    return centred
