"""Where the phrases of a cleaned scan are."""

from collections.abc import Iterator

import cv2
import numpy as np

from formcalc.transcribing.many_values import Column
from formcalc.transcribing.pages.page import Box, around
from formcalc.transcribing.scans.cleaning import TYPE_HEIGHT, Cleaned
from formcalc.transcribing.scans.networks import text_map

_FINDER_SCALE = 11 / TYPE_HEIGHT
_TALLEST = 3.0  # heights of a digit, as are the distances below


def blots_of(ink: Column) -> list[Box]:
    stats = cv2.connectedComponentsWithStats(ink.view(np.uint8))[2][1:]
    kept = stats[(stats[:, 4] >= 5) & (stats[:, 3] < _TALLEST * TYPE_HEIGHT)].tolist()
    return [Box(left, top, left + width, top + height) for left, top, width, height, _ in kept]


def phrase_boxes(page: Cleaned) -> list[Box]:
    """The finder's lines, each drawn out over the ink beside it. The finder misses signs and lone digits."""
    if not (blots := blots_of(page.ink)):
        return []
    cores = list(_cores(page.grey, around(blots)))
    held: list[list[Box]] = [[] for _ in cores]
    edges = np.array(cores).reshape(-1, 4)
    for blot in sorted(blots, key=lambda blot: (blot.height < 0.6 * TYPE_HEIGHT, blot.left)):
        width = blot.right - blot.left
        if width > max(1.6 * TYPE_HEIGHT, 5 * blot.height) or (width < 4 and blot.height > 1.3 * TYPE_HEIGHT):
            continue  # what is left of a rule
        aside = np.maximum(np.maximum(edges[:, 0] - blot.right, blot.left - edges[:, 2]), 0) / TYPE_HEIGHT
        down = np.abs((edges[:, 1] + edges[:, 3]) / 2 - blot.middle) / TYPE_HEIGHT
        is_mark = blot.height >= 0.6 * TYPE_HEIGHT or width >= 0.3 * TYPE_HEIGHT
        is_near = (aside < (1.6 if is_mark else 0.7)) & (down < np.where(aside > 0.5, 0.45, 0.8))
        distances = np.where(is_near, aside + 2 * down, np.inf)
        if len(distances) and np.isfinite(distances.min()):
            place = int(distances.argmin())
            held[place].append(blot)
            edges[place, ::2] = min(edges[place, 0], blot.left), max(edges[place, 2], blot.right)
        elif 0.55 * TYPE_HEIGHT <= blot.height <= 2 * TYPE_HEIGHT:
            held.append([blot])
            edges = np.vstack((edges, blot))
    return _merged([_body(blots, core) for blots, core in zip(held, edges.tolist(), strict=True) if blots])


def _body(blots: list[Box], core: list[float]) -> Box:
    """Round the blots, but for a speck or a stroke that runs on into the next line."""
    whole = around(blots)
    tall = [blot for blot in blots if blot.height > 0.45 * TYPE_HEIGHT] or blots
    top, bottom = float(np.median([blot.top for blot in tall])), float(np.median([blot.bottom for blot in tall]))
    reach = 0.4 * max(bottom - top, TYPE_HEIGHT / 2)
    return whole._replace(top=max(whole.top, top - reach), bottom=min(whole.bottom, bottom + reach))


def _cores(grey: Column, inked: Box) -> Iterator[Box]:
    left, top = (max(int(edge) - TYPE_HEIGHT, 0) for edge in inked[:2])
    part = grey[top : int(inked.bottom) + TYPE_HEIGHT, left : int(inked.right) + TYPE_HEIGHT]
    found = text_map(cv2.resize(part, None, fx=_FINDER_SCALE, fy=_FINDER_SCALE, interpolation=cv2.INTER_AREA))
    stats = cv2.connectedComponentsWithStats((found > 0.3).astype(np.uint8))[2][1:] / _FINDER_SCALE
    for x, y, width, height, _ in stats:
        # A core as tall as two lines is a column of short numbers, whose blots will make lines of their own.
        if 3 < height < 1.7 * TYPE_HEIGHT or width > 8 * height > 24:
            yield Box(left + x, top + y, left + x + width, top + y + height)


def _merged(boxes: list[Box]) -> list[Box]:
    merged: list[Box] = []
    reaching: list[int] = []  # those that a box further right could still join
    for box in sorted(boxes):
        reaching = [place for place in reaching if box.left - merged[place].right < 0.9 * TYPE_HEIGHT]
        nearest = min(reaching, key=lambda place: abs(box.middle - merged[place].middle), default=None)
        if nearest is not None and abs(box.middle - merged[nearest].middle) < 0.35 * TYPE_HEIGHT:
            merged[nearest] = around((box, merged[nearest]))
        else:
            reaching.append(len(merged))
            merged.append(box)
    return [box for box in merged if box.height > 0.4 * TYPE_HEIGHT]
