"""A scan made fit to read: at a known size of type, evenly lit, with level lines, and with its ruling taken out.

No shade is lost on the way. The reader sees the page's own greys, and only the layout is found from a mask of ink.
"""

import math
from typing import NamedTuple

import cv2
import numpy as np

from formcalc.transcribing.many_values import Column
from formcalc.transcribing.pages.pictures import Placement
from formcalc.transcribing.scans.levelling import levelled

TYPE_HEIGHT = 26  # pixels in the height of a digit, once a page is cleaned
_MOST_PIXELS = 12_000_000
_FAINTEST = 0.11  # the least darkness of ink, as a share of the paper's brightness
_RULED = 60  # the darkness of a rule, from 0 to 255
_INK = 0.45  # the share of the darkest stroke near it, past which a pixel is ink


class Cleaned(NamedTuple):
    grey: Column
    ink: Column  # true or false
    uprights: Column  # where upright rules were
    rules: Column  # and level ones
    placement: Placement

    def turned_over(self) -> "Cleaned":
        height, width = self.grey.shape
        grey, ink, uprights, rules = (np.ascontiguousarray(image[::-1, ::-1]) for image in self[:4])
        return Cleaned(grey, ink, uprights, rules, self.placement.turned_over(width, height))


def cleaned(scan: Column) -> Cleaned:
    first = min(1.0, math.sqrt(_MOST_PIXELS / scan.size))
    grey = _evenly_lit(_scaled(scan, first))
    back = np.diag([1 / first, 1 / first, 1])
    marks = _marks(ink_of(grey, max(grey.shape) / 60))
    if _runs_down(marks):
        back = back @ np.array([[0, -1, grey.shape[1]], [1, 0, 0], [0, 0, 1]])
        grey = np.ascontiguousarray(np.rot90(grey))
        marks = _marks(ink_of(grey, max(grey.shape) / 60))
    # Small letters are the commonest marks in prose, and digits are as tall as the tallest.
    height = float(np.percentile(marks[:, 3], 70)) if len(marks) > 2 else TYPE_HEIGHT
    scale = min(TYPE_HEIGHT / height, 4, math.sqrt(_MOST_PIXELS / grey.size))
    feet = np.column_stack((marks[:, 0] + marks[:, 2] / 2, marks[:, 1] + marks[:, 3] / 2)) * scale
    grey, placement = levelled(_scaled(grey, scale), feet, TYPE_HEIGHT, back @ np.diag([1 / scale, 1 / scale, 1]))
    grey, uprights, rules = _without_ruling(grey)
    ink = ink_of(grey, TYPE_HEIGHT)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(ink.view(np.uint8))
    unwanted = np.zeros_like(ink)
    unwanted[ink] = (_splinters(labels, stats, ink, uprights, rules) | _leaders(stats))[
        np.asarray(labels)[ink].astype(int)
    ]
    ink &= ~unwanted
    grey[cv2.dilate(unwanted.view(np.uint8), np.ones((5, 5), np.uint8)).view(bool) & ~ink] = 255
    return Cleaned(grey, ink, uprights > _RULED, rules > _RULED, placement)


def _scaled(grey: Column, scale: float) -> Column:
    size = (max(round(grey.shape[1] * scale), 1), max(round(grey.shape[0] * scale), 1))
    return cv2.resize(grey, size, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC)


def _evenly_lit(grey: Column) -> Column:
    """Paper becomes white, whatever the light and the stains. What lies round the paper does too."""
    small = _scaled(grey, min(1, 900 / max(grey.shape)))
    # Writing departs from the shade round it one way only. On a negative, as on microfilm, it is the lighter.
    departures = small.astype(np.float32) - cv2.medianBlur(small, 31)
    if np.mean(departures**3) > 0:
        grey, small = 255 - grey, 255 - small
    small = _scaled(small, min(1, 450 / max(small.shape)))
    paper = cv2.medianBlur(cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((9, 9), np.uint8)), 5)
    paper = cv2.resize(paper, grey.shape[::-1], interpolation=cv2.INTER_LINEAR)
    # Dividing by a dark border would make ink of its noise.
    light = np.maximum(paper, np.uint8(np.percentile(small, 98) / 3))
    darkness = cv2.divide(cv2.subtract(paper, grey), light, scale=255)
    grain = float(np.percentile(darkness[::3, ::3], 60))
    black = max(float(np.percentile(darkness[::2, ::2], 99.7)), grain + 60)
    table = 255 - np.clip((np.arange(256) - grain) * 255 / (black - grain), 0, 255)
    return cv2.LUT(darkness, table.astype(np.uint8))


def ink_of(grey: Column, height: float) -> Column:
    """By a local threshold, so that pencil is kept without thickening the pen beside it."""
    darkness, size = 255 - cv2.GaussianBlur(grey, (3, 3), 0.6), 2 * round(height * 0.8) + 1
    darkest = cv2.blur(cv2.dilate(darkness, np.ones((size, size), np.uint8)), (size // 2 + 1, size // 2 + 1))
    ink: Column = (darkness > cv2.convertScaleAbs(darkest, alpha=_INK)) & (darkest > 255 * 2 * _FAINTEST)
    return ink


def _marks(ink: Column) -> Column:
    """Left, top, width, height and area of each blot that could be a character."""
    stats = cv2.connectedComponentsWithStats(ink.view(np.uint8))[2][1:]
    width, height, area = stats[:, 2:].T
    marks: Column = stats[(height >= 5) & (area >= 9) & (height < 250) & (width < 4 * height) & (height < 6 * width)]
    if not len(marks):
        return marks
    # Specks may outnumber the characters, but they hold little of the ink.
    order = np.argsort(marks[:, 3])
    held = np.cumsum(np.sqrt(marks[order, 4]))
    usual = marks[order[np.searchsorted(held, held[-1] / 2)], 3]
    kept: Column = marks[(marks[:, 3] > 0.55 * usual) & (marks[:, 3] < 2.2 * usual)]
    return kept


def _runs_down(marks: Column) -> bool:
    """Whether the page lies on its side: a character's nearest neighbour is in its own line."""
    if len(marks) < 8:
        return False
    centres = marks[:, :2] + marks[:, 2:4] / 2
    steps = np.abs(centres[:: len(centres) // 200 + 1, None] - centres[None, :20_000])
    distances = np.hypot(steps[..., 0], steps[..., 1])
    nearest = steps[np.arange(len(steps)), np.where(distances > 0, distances, np.inf).argmin(axis=1)]
    return bool(np.mean(nearest[:, 1] > nearest[:, 0]) > 0.6)


def _without_ruling(grey: Column) -> tuple[Column, Column, Column]:
    """An upright rule reads as a 1, and one under a sum as a minus."""
    darkness = 255 - grey
    uprights = _rules(darkness.T.copy(), 2.6).T.copy()
    rules = _rules(darkness, 3.2)
    darkness = _less(_less(darkness, rules).T.copy(), uprights.T.copy()).T.copy()
    return 255 - darkness, uprights, rules


def _less(darkness: Column, rules: Column) -> Column:
    """What is darker than a level rule is a stroke on it. So is what joins ink on its two sides."""
    rest = cv2.divide(
        cv2.subtract(darkness, cv2.convertScaleAbs(rules, alpha=1.25)), np.maximum(255 - rules, 128), scale=255
    )
    less: Column = np.minimum(
        darkness, np.where(rules > 12, cv2.morphologyEx(rest, cv2.MORPH_CLOSE, np.ones((9, 1), np.uint8)), darkness)
    )
    return less


def _splinters(labels: Column, stats: Column, ink: Column, uprights: Column, rules: Column) -> Column:
    """What a worn rule leaves: blots that lie wholly on its line, and are thinner than any figure."""
    owners, found = labels[ink], np.zeros(len(stats), bool)
    is_thin = stats[:, 4] / np.maximum(stats[:, 2:4].max(axis=1), 1) < 0.125 * TYPE_HEIGHT
    for ruled, along, across in (
        (uprights, (4 * TYPE_HEIGHT, 3), stats[:, 2]),
        (rules, (3, 2 * TYPE_HEIGHT), stats[:, 3]),
    ):
        off_line = np.bincount(owners[cv2.dilate(ruled, np.ones(along, np.uint8))[ink] < 40], minlength=len(stats))
        found |= (off_line < 0.2 * stats[:, 4]) & (across <= 0.25 * TYPE_HEIGHT) & is_thin
    return found


def _leaders(stats: Column) -> Column:
    """The dots that stand in rows. The reader loses its place in those, and with it the number at the end."""
    sizes = stats[:, 2:4].max(axis=1)
    dots = np.flatnonzero((sizes < 0.45 * TYPE_HEIGHT) & (stats[:, 4] > np.maximum(0.45 * sizes**2, 5)))[:3000]
    x, y = (stats[dots, :2] + stats[dots, 2:4] / 2).T.astype(np.float32)
    is_next = (np.abs(x - x[:, None]) < 1.05 * TYPE_HEIGHT) & (np.abs(y - y[:, None]) < 0.12 * TYPE_HEIGHT)
    inner = is_next.sum(axis=1) > 2
    found = np.zeros(len(stats), bool)
    found[dots[is_next[:, inner & (is_next[:, inner].sum(axis=1) > 2)].sum(axis=1) > 0]] = True
    found[dots[is_next[:, found[dots]].any(axis=1)]] = True
    return found


def _rules(darkness: Column, length: float) -> Column:
    """The darkness of lines that run across for so many heights of type. They may waver, or slope by a few degrees."""
    span = round(length * TYPE_HEIGHT) | 1
    # At half the size along the line, which also bridges its small breaks.
    wide = cv2.resize(cv2.dilate(darkness, np.ones((3, 1), np.uint8)), None, fx=0.5, fy=1, interpolation=cv2.INTER_AREA)
    found = np.zeros_like(wide)
    for rise in (0, 1, -1, 2, -2, 3, -3):
        kernel = np.zeros((2 * abs(rise) + 1, span // 2 | 1), np.uint8)
        cv2.line(kernel, (0, abs(rise) - rise), (kernel.shape[1] - 1, abs(rise) + rise), (1,))
        found = np.maximum(found, cv2.dilate(cv2.erode(wide, kernel, borderValue=(0,)), kernel[::-1, ::-1]))
    # A line of close type is dark all along too, but it is not thin.
    thick = cv2.morphologyEx(found, cv2.MORPH_OPEN, np.ones((TYPE_HEIGHT // 2 + 1, 1), np.uint8))
    thin = cv2.resize(cv2.subtract(found, thick), darkness.shape[::-1], interpolation=cv2.INTER_LINEAR)
    return cv2.dilate(thin, np.ones((1, 5), np.uint8))
