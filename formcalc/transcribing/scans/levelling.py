"""Making a page's lines level, though it was turned on the glass, or curled and seen aslant by a camera."""

import math

import cv2
import numpy as np

from formcalc.transcribing.many_values import Column
from formcalc.transcribing.pages.pictures import BEND_TERMS, Placement

_MOST_SKEW = 10.0  # degrees
_FEWEST_MARKS = 40  # for a curve to be told from the unevenness of a hand
_GAIN = 1.02  # of sharpness, that a term must bring


def levelled(grey: Column, marks: Column, height: float, back: Column) -> tuple[Column, Placement]:
    """`marks` are the middles of its characters, which are about `height` tall. `back` takes its points to the scan."""
    if len(marks) < 8:
        return grey, Placement(back)
    rows, columns = grey.shape
    turn = np.vstack((cv2.getRotationMatrix2D((columns / 2, rows / 2), _skew(marks, height), 1), (0, 0, 1)))
    corners = turn @ np.array([[0, columns, 0, columns], [0, 0, rows, rows], [1, 1, 1, 1]])
    turn[:2, 2] -= corners[:2].min(axis=1)
    size = tuple(int(extent) + 1 for extent in np.ptp(corners[:2], axis=1))
    grey = cv2.warpAffine(grey, turn[:2], size, flags=cv2.INTER_CUBIC, borderValue=(255,))
    placement = _bent(Placement(back @ np.linalg.inv(turn)), marks @ turn[:2, :2].T + turn[:2, 2], height)
    if any(placement.bend):
        x, y = np.meshgrid(np.arange(size[0], dtype=np.float32), np.arange(size[1], dtype=np.float32))
        shifted = (y + placement.sag(x[:1], y[:, :1])).astype(np.float32)
        grey = cv2.remap(grey, x, shifted, cv2.INTER_CUBIC, borderValue=(255,))
    return grey, placement


def _sharpness(levels: Column, height: float) -> float:
    """How many pairs of marks stand at one level."""
    rows = (levels - levels.min()) / (height / 8)
    counts = np.convolve(np.bincount(rows.astype(int)), (1, 3, 4, 3, 1))
    return float(counts @ counts)


def _skew(marks: Column, height: float) -> float:
    x, y = marks.T
    angles = sorted(np.arange(-_MOST_SKEW, _MOST_SKEW, 0.05), key=abs)
    return float(max(angles, key=lambda degrees: _sharpness(y - x * math.tan(math.radians(degrees)), height)))


def _bent(placement: Placement, marks: Column, height: float) -> Placement:
    """The curve that puts the most marks in lines, found a term at a time."""
    if len(marks) < _FEWEST_MARKS:
        return placement
    x, y = marks.T
    low, high = marks.min(axis=0), marks.max(axis=0)
    placement = placement._replace(frame=(*((low + high) / 2), *np.maximum((high - low) / 2, height)))
    units = [placement._replace(bend=tuple(row)).sag(x, y) for row in np.eye(len(BEND_TERMS))]
    bend, levels = np.zeros(len(units)), y.copy()
    best = flat = _sharpness(y, height)
    for reach in (1.5, 0.6, 0.6, 0.25):
        for term, unit in enumerate(units):
            steps = np.linspace(-reach, reach, 25) * height
            sharpest, step = max((_sharpness(levels - step * unit, height), step) for step in steps)
            if sharpest > best * (1 + 0.004):
                best, levels = sharpest, levels - step * unit
                bend[term] += step
    return placement._replace(bend=tuple(bend)) if best > _GAIN * flat else placement
